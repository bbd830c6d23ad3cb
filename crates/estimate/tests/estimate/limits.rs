//! What the engine refuses, warns of, and tells an observer.

use std::ops::ControlFlow;

use netladder_model::{ConnectionRow, Observer, PortFigures};

use crate::*;

#[test]
fn what_has_no_steady_state_is_refused_with_its_key_and_another_engine() {
    for (set, cause) in [
        (&["flow.f.size=96kB", "flow.f.arrivals=12/s"][..], "`arrivals`, `size`) need 120% of link a>b"),
        (&["flow.f.size=1B", "flow.f.arrivals=1/min", "link.0.loss=0.999"], "lose nearly every packet"),
        (&["flow.f.size=100MB", "flow.f.start=950s"], "(`size`) lasts past `duration`"),
        (&["flow.f.size=100MB", "warmup=5s"], "(`size`) lasts past `warmup`"),
        (&["flow.f.size=100MB", "flow.f.stop=5s"], "(`size`) lasts past `stop`"),
    ] {
        let Refusal(text) = run(&load(LINE, set).unwrap()).unwrap_err();
        assert!(text.contains(cause) && text.contains("--engine packet"), "{text}");
    }
}

#[test]
fn what_is_left_out_or_rough_is_said() {
    let unlike = "flow=[{ from = 'a', to = 'b' }, { from = 'a', to = 'b', mss = 500 }]";
    for (set, warning) in [
        (&["link.0.drop=[3]"][..], "link a>b: `drop` is left out"),
        (&["flow.f.size=1MB"], "flow f: a single transfer"),
        (&["flow.f.size=1MB", "flow.f.rate=1Mbps", "flow.f.think=1s"], "mean rate"),
        (&["link.0.loss=0.3"], "heavy timeouts"),
        (&["duration=5s"], "too short a run"),
        (&[unlike], "unlike round trips"),
    ] {
        let warnings = line(set).warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(warning), "{warnings:?}");
    }
    assert_eq!(line(&[]).warnings, [""; 0]);
}

#[test]
fn an_unknown_model_is_an_error_that_suggests_the_nearest() {
    let error = load(LINE, &["estimate.red=poison"]).unwrap_err().to_string();
    assert!(error.contains("estimate.red") && error.contains("poisson"), "{error}");
}

#[derive(Default)]
struct Rows {
    connections: Vec<ConnectionRow>,
    ports: Vec<PortFigures>,
    interrupts: bool,
}

impl Observer for Rows {
    fn wants_details(&self) -> bool {
        true
    }

    fn progress(&mut self, _: f64) -> ControlFlow<()> {
        if self.interrupts { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn connection(&mut self, row: &ConnectionRow) {
        self.connections.push(*row);
    }

    fn port(&mut self, figures: &PortFigures) {
        self.ports.push(*figures);
    }
}

#[test]
fn an_observer_gets_a_row_a_demand_and_a_port() {
    let (network, mut rows) = (load(LINE, &["flow.f.count=3"]).unwrap(), Rows::default());
    let summary = EstimateEngine.run(&network, &RunOptions::default(), &mut rows).unwrap();
    assert_eq!((rows.connections.len(), rows.ports.len()), (3, 2));
    assert_near(rows.connections.iter().map(|row| row.goodput_bps).sum(), summary.totals.goodput_bps, 1e-12);
}

#[test]
fn an_interrupted_run_gives_no_figure() {
    let mut rows = Rows { interrupts: true, ..Rows::default() };
    let summary = EstimateEngine.run(&load(LINE, &[]).unwrap(), &RunOptions::default(), &mut rows).unwrap();
    assert!(summary.partial && summary.flows.is_empty() && summary.links.is_empty());
}
