//! Studies that take more than one run. They see engines through their trait and their summaries alone.

mod comparison;
mod disagreement;
pub mod sweep;

pub use comparison::{Comparison, Declined, Figure, Row};
pub use disagreement::{Cause, Disagreement};
