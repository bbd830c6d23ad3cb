//! `[mesonet]` through the command: its engine, its table, its files and its sweeps.

use std::fs;

use serde_json::Value;

use crate::support::{Shell, column, rows};

const SMALL: &str = "[mesonet]\nMI = 20\nMB = 10\nexID = 7\nbaseSources = 2\n";
const MANUAL: &str = include_str!("../../docs/mesonet.md");

fn figure(summary: &Value, name: &str) -> f64 {
    summary["mesonet"][name].as_f64().unwrap()
}

/// The words of each line of the text file of a measure.
fn measure(shell: &Shell, name: &str) -> Vec<Vec<String>> {
    let text = shell.read(&format!("out/{name}Run7TimeStamp0.txt"));
    text.lines().map(|line| line.split(' ').map(String::from).collect()).collect()
}

fn sweep_example(name: &str) -> Value {
    Shell::with(netladder::example(name).unwrap().text).run("sweep s.toml --out out --json").json()
}

#[test]
fn meso_answers_by_default_and_the_other_engines_refuse_by_name() {
    let shell = Shell::with(SMALL);
    let table = shell.run("run s.toml").ok();
    // 105 × 1 + 28 × 7 + 6 × 4, and 105 × 38 + 34 × 5.
    assert!(table.starts_with("meso engine") && table.contains("325 sources, 4,160 receivers"), "{table}");
    for engine in ["estimate", "window", "fluid", "packet"] {
        shell.run(&format!("run s.toml --engine {engine}")).fails(2, &[engine, "[mesonet]", "`meso`"]);
    }
    assert_eq!(shell.run("compare s.toml --json").json().as_array().unwrap().len(), 1);
    shell.run("run s.toml --set mesonet.prTCP=0.5").fails(2, &["sum to 0.5"]);
}

#[test]
fn the_files_have_the_reports_shapes_and_agree_with_the_summary() {
    let shell = Shell::with(SMALL);
    let summary = shell.run("run s.toml --out out --json").json();
    for (name, lines, columns) in [
        ("ActiveFlows", 20, 2),
        ("ActiveFlowsByType", 20, 7),
        ("BackboneRouterUtil", 20, 12),
        ("SubnetRouterLosses", 20, 23),
        ("LeafRoutersQLength", 20, 140),
        ("TotalPackets", 4, 6),
        ("FlowThroughputsByType", 4, 12),
    ] {
        let rows = measure(&shell, name);
        assert_eq!((rows.len(), rows.iter().all(|row| row.len() == columns)), (lines, true), "{name}");
    }
    assert_eq!(
        measure(&shell, "LeafRouterPacketsForwarded").iter().map(Vec::len).collect::<Vec<_>>(),
        [3, 139, 3, 139]
    );
    let sent = measure(&shell, "PacketsIn");
    assert_eq!(sent.iter().map(|row| row[1].parse::<f64>().unwrap()).sum::<f64>(), figure(&summary, "data_packets_in"));
    let csv = shell.read("out/series/PacketsIn.csv");
    assert!(csv.lines().skip(1).eq(sent.iter().map(|row| row.join(","))), "{csv}");
    assert_eq!(column(&rows(&shell.path("out/series/LeafRouterUtil.csv")), "K2d").len(), 20);
    assert!(shell.read("out/ConfigurationSettingsForRun7TimeStamp0.txt").contains("lambdaOFF"));
}

#[test]
fn a_second_run_replaces_the_measures_of_the_first() {
    let shell = Shell::with(SMALL);
    let names =
        || fs::read_dir(shell.path("out")).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    shell.run("run s.toml --out out --set mesonet.TRACE_TCP=true --set mesonet.BB_LINK_TO_MONITOR=1").ok();
    assert_eq!(names().filter(|name| name.starts_with("TCP") || name.starts_with("Monitored")).count(), 3);
    shell.run("run s.toml --out out --set mesonet.exID=8").ok();
    assert!(names().all(|name| !name.contains("Run7") && !name.starts_with("TCP")));
}

#[test]
fn the_folder_of_a_run_on_the_manuals_topology_repeats_it() {
    let shell = Shell::with(SMALL);
    let topology = MANUAL.split("```toml\n").nth(2).unwrap().split("```").next().unwrap();
    shell.write("map.toml", topology);
    let first = shell.run("run s.toml --set mesonet.topology=map.toml --seed 3 --out out --json").answer();
    assert_eq!(figure(&first, "rtt_mean_steps"), (4.0 + 6.0 + 25.0) / 3.0);
    assert!(figure(&first, "flows_completed") > 0.0);
    fs::remove_file(shell.path("map.toml")).unwrap();
    assert_eq!(shell.run("run out/scenario.toml --json").answer(), first);
}

#[test]
fn the_manual_names_every_parameter() {
    let shell = Shell::with(SMALL);
    shell.run("run s.toml --out out").ok();
    for (key, _) in shell.read("out/scenario.toml").lines().filter_map(|line| line.split_once(" = ")) {
        assert!(MANUAL.contains(&format!("`{key}`")), "{key}");
    }
}

#[test]
fn of_the_seven_controls_most_carry_more_than_reno() {
    let outcome = sweep_example("isp-controls");
    assert_eq!((&outcome["confirmed"], &outcome["screened_out"]), (&7.into(), &0.into()));
    assert_eq!(outcome["warnings"], Value::Array(vec![]));
    let ranked = outcome["kept"].as_array().unwrap();
    assert!(ranked.iter().position(|point| point["params"]["cc"] == "reno") > Some(3), "{ranked:?}");
}

#[test]
fn a_sweep_cannot_ask_for_totals_that_mesonet_lacks() {
    let sweep = "[params]\nx = 1\n[sweep]\nvary = { x = [1, 2] }\nkeep = [\"totals.max_utilization > 0.5\"]\n";
    Shell::with(&format!("{SMALL}\n{sweep}")).run("sweep s.toml --out out").fails(2, &["no links", "mesonet.flows"]);
}

#[test]
fn the_sensitivity_sweep_finds_that_users_add_flows_and_thinking_takes_them_away() {
    let outcome = sweep_example("isp-sensitivity");
    let effect = |factor: &str| {
        let is_wanted = |effect: &&Value| effect["factor"] == factor && effect["figure"] == "mesonet.flows_completed";
        let effect = outcome["effects"].as_array().unwrap().iter().find(is_wanted).unwrap();
        effect["effect"].as_f64().unwrap() / effect["mean"].as_f64().unwrap()
    };
    assert!(effect("users") > 0.4 && effect("think") < -0.4 && effect("fast_hosts").abs() < 0.1, "{outcome}");
}
