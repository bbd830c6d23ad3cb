//! Runs that are ended from outside.

use std::process::Child;
use std::thread::sleep;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

use crate::support::{Ended, Shell, assert_between, assert_near, one_link_text, rows};

/// A link that is full from its first milliseconds on, for longer than any test waits.
fn endless() -> Shell {
    let link = "rate = '1200Mbps', delay = '10us', buffer = '100p'";
    Shell::with(&one_link_text("1000000s", link, &["max_window = 50", "arrivals = '1000/s', size = '1kB'"]))
}

/// A run into `out`, once it has streamed some rows.
fn under_way(shell: &Shell) -> Child {
    let mut child = shell.command("run s.toml --json --out out").spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(60);
    while !shell.path("out/.netladder-unfinished/flows.csv").metadata().is_ok_and(|file| file.len() > 0) {
        if Instant::now() > deadline || child.try_wait().unwrap().is_some() {
            child.kill().unwrap();
            panic!("no rows came: {:?}", child.wait_with_output());
        }
        sleep(Duration::from_millis(5));
    }
    child
}

#[test]
fn ctrl_c_leaves_the_results_so_far_marked_as_partial() {
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let shell = endless();
        let child = under_way(&shell);
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        let ended = Ended::from(child.wait_with_output().unwrap());
        assert_eq!(ended.status, Some(1));
        assert!(ended.stderr.contains("interrupted"), "{}", ended.stderr);
        assert_eq!(shell.read("out/summary.json"), ended.stdout);

        let summary: Value = serde_json::from_str(&ended.stdout).unwrap();
        assert_eq!(summary["partial"], true);
        assert_between(summary["duration_s"].as_f64(), 0.1, 999_999.0);
        assert_near(summary["totals"]["max_utilization"].as_f64(), 1.0, 0.01);
        assert_near(summary["totals"]["goodput_bps"].as_f64(), 1168e6, 12e6);
        assert!(rows(&shell.path("out/flows.csv")).iter().any(|row| row["group"] == "g0"));
    }
}

#[test]
fn a_killed_run_spoils_neither_the_earlier_results_nor_the_next_run() {
    let shell = endless();
    let earlier = shell.run("run s.toml --json --set duration=10ms --out out").ok();
    let mut child = under_way(&shell);
    let second = shell.run("run s.toml --set duration=10ms --out out");
    child.kill().unwrap();
    child.wait().unwrap();
    second.fails(2, &["another run is writing"]);
    assert_eq!(shell.read("out/summary.json"), earlier);
    shell.run("run s.toml --set duration=10ms --out out").ok();
    assert!(!shell.path("out/.netladder-unfinished").exists());
}
