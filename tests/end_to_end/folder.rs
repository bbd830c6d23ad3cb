//! What `--out` writes, and what it leaves alone.

use std::fs::{self, File};

use serde_json::Value;

use crate::support::{
    Ended, PAYLOAD_BITS, Shell, assert_between, assert_near, column, mean, one_link, one_link_text, rows, saved,
};

const SHEETS: [&str; 5] = ["flows.csv", "links.csv", "series/groups.csv", "series/flows.csv", "series/links.csv"];

fn contents(shell: &Shell) -> Vec<String> {
    SHEETS.iter().chain(&["summary.json", "scenario.toml"]).map(|name| shell.read(&format!("out/{name}"))).collect()
}

/// With a scenario that names a topology file in another folder.
fn with_topology() -> Shell {
    let shell = Shell::with(
        "format = 1
        duration = '2s'
        topology = { file = 'maps/line.graphml', rate = '10Mbps', delay = '1ms' }
        flow = [{ name = 'some', pattern = 'random', count = 5 }]",
    );
    let nodes = r#"<node id="x"/><node id="y"/><node id="z"/>"#;
    let edges = r#"<edge source="x" target="y"/><edge source="y" target="z"/>"#;
    shell.write(
        "maps/line.graphml",
        &format!(r#"<graphml><graph edgedefault="undirected">{nodes}{edges}</graph></graphml>"#),
    );
    shell
}

#[test]
fn the_files_agree_with_the_summary() {
    let shell = Shell::new();
    let printed = shell.run("run s.toml --json --out deep/out").ok();
    assert_eq!(shell.read("deep/out/summary.json"), printed);
    let summary: Value = serde_json::from_str(&printed).unwrap();

    let (bulk, short): (Vec<_>, Vec<_>) =
        rows(&shell.path("deep/out/flows.csv")).into_iter().partition(|row| row["group"] == "g0");
    assert_eq!((bulk.len(), column(&bulk, "member").iter().sum()), (2, 1.0));
    // Rows count what is acknowledged. The ACKs of the last 10 ms are still on their way: 9 segments at most.
    let acknowledged: f64 = column(&bulk, "goodput_bps").iter().sum();
    assert_between(summary["flows"][0]["goodput_bps"].as_f64(), acknowledged, acknowledged + 9.0 * PAYLOAD_BITS / 5.0);
    assert_eq!(summary["flows"][1]["completed"], column(&short, "fct_s").len());
    assert_near(summary["flows"][1]["fct_mean_s"].as_f64(), mean(&column(&short, "fct_s")), 1e-9);
    assert!(short.iter().all(|row| [&row["from"], &row["to"], &row["size_bytes"]] == ["a", "b", "10000"]));

    let utilizations = column(&rows(&shell.path("deep/out/links.csv")), "utilization");
    assert_eq!(utilizations, [0, 1].map(|row| summary["links"][row]["utilization"].as_f64().unwrap()));
}

#[test]
fn saving_does_not_change_the_answer() {
    let shell = Shell::new();
    assert_eq!(shell.run("run s.toml --json --out out").answer(), shell.run("run s.toml --json").answer());
}

#[test]
fn series_show_a_steady_window_and_its_queue() {
    // A packet takes 1 ms. The path holds 21.03 of the window's 50; the rest wait.
    let series = |file| {
        let scenario =
            one_link("10s", "rate = '12Mbps', delay = '10ms', buffer = '100p'", &["max_window = 50, cc = 'reno'"]);
        let mut rows = saved(scenario, file);
        assert!(column(&rows, "time_s").is_sorted());
        rows.retain(|row| {
            row["time_s"].parse::<f64>().unwrap() > 2.0 && row.get("from").is_none_or(|from| from == "a")
        });
        move |name| mean(&column(&rows, name))
    };
    let (groups, flows, links) = (series("series/groups.csv"), series("series/flows.csv"), series("series/links.csv"));
    assert_near(groups("goodput_bps"), 11.68e6, 1e4);
    assert_near(groups("connections"), 1.0, 0.0);
    assert_near(flows("goodput_bps"), 11.68e6, 1e4);
    assert_near(flows("window_packets"), 50.0, 0.0);
    assert_near(flows("rtt_s"), 0.050, 1e-6);
    assert_near(links("utilization"), 1.0, 1e-3);
    assert_near(links("queue_mean_packets"), 28.97, 0.05);
    assert_near(links("queue_packets"), 28.97, 1.0);
}

#[test]
fn the_saved_scenario_repeats_the_run_without_the_originals() {
    for shell in [Shell::new(), with_topology()] {
        let first = shell.run("run s.toml --json --seed 5 --set tcp.cc=reno --out first").answer();
        fs::remove_file(shell.path("s.toml")).unwrap();
        let _ = fs::remove_dir_all(shell.path("maps"));
        fs::rename(shell.path("first"), shell.path("moved")).unwrap();
        assert_eq!(shell.run("run moved/scenario.toml --json --out second").answer(), first);
        assert_eq!(shell.read("second/flows.csv"), shell.read("moved/flows.csv"));
    }
}

#[test]
fn a_second_run_leaves_nothing_of_the_first_but_keeps_the_users_files() {
    let shell = with_topology();
    shell.write("plain.toml", &Shell::new().read("s.toml"));
    shell.run("run s.toml --out out").ok();
    for folder in ["out", "fresh"] {
        shell.write(&format!("{folder}/notes.txt"), "mine");
        shell.run(&format!("run plain.toml --out {folder}")).ok();
    }
    let count = |folder| fs::read_dir(shell.path(folder)).unwrap().count();
    assert_eq!(count("out"), count("fresh"));
    assert_eq!(shell.read("out/flows.csv"), shell.read("fresh/flows.csv"));
    assert_eq!(shell.read("out/notes.txt"), "mine");
}

#[test]
fn bad_input_touches_no_folder() {
    let shell = Shell::new();
    shell.run("run s.toml --out out").ok();
    let before = contents(&shell);
    for folder in ["out", "new"] {
        shell.run(&format!("run s.toml --set duration=0s --out {folder}")).fails(2, &["duration"]);
        shell.run(&format!("run s.toml --engine none --out {folder}")).fails(2, &["engine"]);
    }
    assert_eq!(contents(&shell), before);
    assert!(!shell.path("new").exists());
}

#[test]
fn the_input_is_never_replaced() {
    let shell = with_topology();
    let first = shell.run("run s.toml --json --out out").answer();
    assert_eq!(shell.run("run out/scenario.toml --json --out out").answer(), first);

    shell.write("out/scenario.toml", &format!("# My notes.\n{}", shell.read("out/scenario.toml")));
    let before = contents(&shell);
    shell.run("run out/scenario.toml --out ./out/").fails(2, &["scenario.toml", "input", "another folder"]);
    assert_eq!(contents(&shell), before);
}

#[test]
#[cfg(target_os = "linux")]
fn nor_is_a_file_on_standard_input() {
    let shell = Shell::new();
    shell.run("run s.toml --out out").ok();
    let input = File::open(shell.path("out/scenario.toml")).unwrap();
    Ended::from(shell.command("run - --seed 9 --out out").stdin(input).output().unwrap()).fails(2, &["input"]);
}

#[test]
fn a_users_file_in_the_way_stops_the_run() {
    let shell = Shell::new();
    shell.write("data/links.csv", "mine");
    shell.run("run s.toml --out data").fails(2, &["links.csv", "another folder"]);
    shell.run("run s.toml --out data/links.csv").fails(2, &["not a folder"]);
    assert_eq!(shell.read("data/links.csv"), "mine");
    assert_eq!(fs::read_dir(shell.path("data")).unwrap().count(), 1);
}

#[test]
fn an_unwritable_folder_fails_before_the_run() {
    let shell = Shell::with(&one_link_text("100000s", "rate = '10Gbps', delay = '1ms'", &["count = 1"]));
    shell.run("run s.toml --out s.toml/out").fails(1, &["cannot write", "s.toml/out"]);
}

#[test]
#[cfg(unix)]
fn a_failed_write_ends_the_run_and_keeps_the_earlier_results() {
    let shell = Shell::new();
    shell.run("run s.toml --out out").ok();
    let before = contents(&shell);
    // A limit on the size of files stands in for a full disk.
    let script = r#"ulimit -f 100 && exec "$0" run s.toml --set duration=1000000s --out out"#;
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", script, env!("CARGO_BIN_EXE_netladder")]).current_dir(shell.path(""));
    Ended::from(limited.output().unwrap()).fails(1, &["cannot write", "flows.csv"]);
    assert_eq!(contents(&shell), before);
}

#[test]
fn names_like_formulas_stay_text_in_every_sheet() {
    let text = Shell::new().read("s.toml").replace("'a'", "'=1+1'").replace("'b'", "'@b,\"c\"'");
    let shell = Shell::with(&text.replace("'g0'", "'+x'").replace("'g1'", "'-y'"));
    assert_eq!(shell.run("run s.toml --json --out out").json()["flows"][0]["name"], "+x");
    for sheet in SHEETS {
        let rows = rows(&shell.path("out").join(sheet));
        let names: Vec<_> =
            rows.iter().flat_map(|row| ["group", "from", "to"].map(|key| row.get(key))).flatten().collect();
        assert!(!names.is_empty(), "{sheet}");
        assert!(names.iter().all(|name| ["'=1+1", "'@b,\"c\"", "'+x", "'-y"].contains(&name.as_str())), "{sheet}");
    }
}
