//! Tables and result files of netladder.

mod comparison;
mod folder;
mod grid;
mod recorder;
mod sheet;
mod table;
mod text;
mod units;

pub use comparison::{ComparisonFolder, comparison_table};
pub use folder::FolderError;
pub use recorder::{Recorder, SavedScenario};
pub use table::table;
pub use text::printable;

use netladder_model::Summary;

/// The summary as `--json` prints it and `summary.json` holds it.
pub fn json(summary: &Summary) -> String {
    serde_json::to_string_pretty(summary).expect("a summary has only text keys") + "\n"
}

/// Summaries as `compare --json` prints them.
pub fn json_list(summaries: &[Summary]) -> String {
    serde_json::to_string_pretty(summaries).expect("a summary has only text keys") + "\n"
}
