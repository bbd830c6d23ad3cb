//! Scenario pre-filtering (Dutta, Goel and Heidemann): a cheap engine screens every point of a sweep, and a detailed one
//! confirms those that could be good.
//!
//! The `campaign` chooses points in rounds, each from the runs of the rounds before alone. So the outcome depends
//! neither on the threads nor on which runs the `ledger` already had, and a sweep resumes by simply starting again.

mod campaign;
mod findings;
mod forecast;
mod interval;
mod ledger;
mod pool;
mod screen;
mod verdict;

pub use self::campaign::{Campaign, Plan};
pub use self::findings::{Effect, Findings, Kept, Learnt, SweepCost, SweepSummary};
pub use self::forecast::Forecast;
pub use self::ledger::{Ledger, Record, Stage};
pub use self::pool::{Stopped, Witness};
pub use self::verdict::{Point, Verdict};
