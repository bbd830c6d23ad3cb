//! TCP senders, receivers and congestion controls, with no clock or network inside.

mod control;

pub use control::{CONTROLS, ControlInfo, Parameter, Values};
