//! What each table of a scenario may say, and what it means. One file a table.

mod estimate;
pub mod flow;
pub mod fluid;
pub mod link;
mod queue;
pub mod run;
mod size;
pub mod transport;
mod window;
