//! The built-in scenarios run, and show what they say that they show.

use netladder::{Scenario, Summary, example, examples};

use crate::support::{Shell, assert_between, assert_near, run};

fn run_example(name: &str, changes: &[&str]) -> Summary {
    run(changes.iter().copied().fold(Scenario::text(name, example(name).unwrap().text), Scenario::set))
}

#[test]
fn every_scenario_file_is_listed_and_runs_without_a_warning() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios")).unwrap();
    assert_eq!(files.count(), examples().len());
    let list = Shell::new().run("example").ok();
    for example in examples() {
        assert!(list.lines().any(|line| line.starts_with(example.name) && line.ends_with(example.about())));
        let summary = run_example(example.name, &[]);
        assert_eq!(summary.warnings, [""; 0], "{}", example.name);
        assert!(summary.flows.iter().all(|flow| flow.goodput_bps > 0.0), "{}", example.name);
    }
}

#[test]
fn every_change_that_an_example_suggests_is_sound() {
    for example in examples() {
        for suggestion in example.text.split("--set ").skip(1) {
            let change = suggestion.split([' ', ',', '\n']).next().unwrap();
            Scenario::text(example.name, example.text).set(change).check().unwrap();
        }
    }
}

#[test]
fn the_dumbbell_fills_its_bottleneck() {
    assert_near(run_example("dumbbell", &[]).totals.goodput_bps, 20e6 * 1460.0 / 1500.0, 0.1e6);
}

#[test]
fn the_long_path_of_the_parking_lot_gets_least() {
    let flows = run_example("parking-lot", &[]).flows;
    assert!(flows[1..].iter().all(|cross| cross.goodput_bps > 2.0 * flows[0].goodput_bps));
}

#[test]
fn a_bloated_buffer_adds_most_of_its_800_ms() {
    assert_between(run_example("bufferbloat", &[]).flows[0].rtt_mean_s, 0.7 * 0.8, 0.83);
    assert_between(run_example("bufferbloat", &["params.buffer=1bdp"]).flows[0].rtt_mean_s, 0.022, 0.052);
}

#[test]
fn incast_waits_for_timeouts_unless_the_buffer_holds_it_all() {
    assert_between(run_example("incast", &[]).flows[0].fct_p99_s, 0.2, 10.0);
    assert_near(run_example("incast", &["params.buffer=2000p"]).flows[0].fct_p99_s, 1.7e-3, 0.1e-3);
}

#[test]
fn the_readmes_scenario_runs() {
    let (_, rest) = include_str!("../../README.md").split_once("```toml\n").unwrap();
    let summary = run(Scenario::text("README.md", rest.split_once("```").unwrap().0));
    assert_near(summary.totals.goodput_bps, 20e6 * 1460.0 / 1500.0, 0.1e6);
}
