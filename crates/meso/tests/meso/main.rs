//! The engine against arithmetic and the report, through scenarios.

mod isp;
mod links;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use netladder_meso::MesoEngine;
use netladder_model::{Cell, Engine, Measure, Observer, Refusal, RunCost, RunOptions, Summary};
use netladder_scenario::{Input, Overrides};

/// Keeps every table, and breaks once a share of the run is done.
#[derive(Debug, Default, PartialEq)]
struct Recorder {
    heads: Vec<Measure>,
    rows: BTreeMap<&'static str, Vec<Vec<String>>>,
    stop_at: Option<f64>,
}

impl Recorder {
    fn column(&self, table: &str, column: &str) -> Vec<f64> {
        let head = self.heads.iter().find(|head| head.name == table).expect(table);
        let place = head.columns.iter().position(|name| name == column).expect(column);
        self.rows[table].iter().map(|row| row[place].parse().unwrap()).collect()
    }

    fn sum(&self, table: &str, column: &str) -> f64 {
        self.column(table, column).iter().sum()
    }
}

impl Observer for Recorder {
    fn wants_details(&self) -> bool {
        true
    }

    fn progress(&mut self, done: f64) -> ControlFlow<()> {
        if self.stop_at.is_some_and(|share| done >= share) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn measure(&mut self, measure: &Measure) {
        self.heads.push(measure.clone());
    }

    fn measure_row(&mut self, measure: usize, row: &[Cell]) {
        assert_eq!(row.len(), self.heads[measure].columns.len());
        let text = |cell: &Cell| match cell {
            Cell::Count(count) => count.to_string(),
            Cell::Number(number) => Some(number).filter(|number| number.is_finite()).unwrap().to_string(),
            Cell::Word(word) => word.to_string(),
        };
        self.rows.entry(self.heads[measure].name).or_default().push(row.iter().map(text).collect());
    }
}

/// The summary, without its cost.
fn simulate(text: &str, threads: usize, observer: &mut dyn Observer) -> Result<Summary, Refusal> {
    let input = Input::Text { name: "test.toml".into(), text: format!("format = 1\n{text}") };
    let scenario = netladder_scenario::load(&input, &Overrides::default()).unwrap();
    let options = RunOptions { threads: NonZeroUsize::new(threads), ..RunOptions::default() };
    let mut summary = MesoEngine.run(scenario.network(), &options, observer)?;
    summary.run = RunCost::default();
    Ok(summary)
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!((value - expected).abs() <= share * expected, "{value} is not within {share} of {expected}");
}
