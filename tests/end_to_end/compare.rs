//! `netladder compare`.

use serde_json::Value;

use crate::support::{Shell, one_link_text};

/// A window of 10 segments on a round trip of 100 ms sends 10 × 1,460 × 8 ÷ 0.1 bits a second.
fn window_limited() -> Shell {
    Shell::with(&one_link_text("60s", "rate = '1Gbps', delay = '50ms'", &["max_window = 10, cc = 'newreno'"]))
}

fn engines(summaries: &Value) -> Vec<&str> {
    summaries.as_array().unwrap().iter().map(|summary| summary["engine"].as_str().unwrap()).collect()
}

#[test]
fn every_engine_answers_from_the_least_detailed_to_the_most() {
    let summaries = window_limited().run("compare s.toml --set warmup=10s --json").json();
    let names = engines(&summaries);
    assert_eq!((names[0], names[1], names[names.len() - 1]), ("estimate", "window", "packet"));
    for summary in summaries.as_array().unwrap() {
        let goodput = summary["totals"]["goodput_bps"].as_f64().unwrap();
        assert!((goodput / 1.168e6 - 1.0).abs() < 0.03, "{summary}");
    }
}

#[test]
fn the_table_has_figures_distances_and_costs() {
    let table = window_limited().run("compare s.toml --set warmup=10s --engines packet,window").ok();
    let goodput = table.lines().find(|line| line.contains("goodput")).unwrap();
    assert_eq!(goodput.matches("1.17 Mb/s").count(), 2, "{table}");
    assert!(goodput.contains("0.0%") && table.contains("cost") && !table.contains("disagree"), "{table}");
    assert!(!table.contains("estimate"), "{table}");
}

#[test]
fn each_engine_has_its_folder_with_the_summary_of_a_run_of_its_own() {
    let shell = window_limited();
    let listed = shell.run("compare s.toml --engines estimate,packet --out c --json").json();
    assert_eq!(serde_json::from_str::<Value>(&shell.read("c/comparison.json")).unwrap(), listed);
    for (number, engine) in engines(&listed).into_iter().enumerate() {
        let again = shell.run(&format!("run c/{engine}/scenario.toml --engine {engine} --json")).json();
        assert_eq!(again["flows"], listed[number]["flows"]);
    }
}

#[test]
fn a_misspelt_engine_is_refused() {
    window_limited().run("compare s.toml --engines packet,estimat").fails(2, &["did you mean `estimate`"]);
}

#[test]
fn an_engine_that_declines_says_why() {
    let shell = Shell::with(&one_link_text("10s", "rate = '10Mbps', delay = '5ms'", &["cc = 'cubic'"]));
    assert!(shell.run("compare s.toml --set window.mode=fixed").ok().contains("window declined: "));
    shell.run("compare s.toml --set window.mode=fixed --engines window").fails(2, &["window: ", "max_window"]);
}

#[test]
fn a_run_that_ends_in_slow_start_is_pointed_out() {
    let shell = Shell::with(&one_link_text("2s", "rate = '1Gbps', delay = '100ms'", &["cc = 'newreno'"]));
    let table = shell.run("compare s.toml --engines estimate,packet").ok();
    assert!(table.contains("disagree on its goodput") && table.contains("too short to settle"), "{table}");
}
