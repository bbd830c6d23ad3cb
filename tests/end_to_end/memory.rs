//! A run that cannot fit is refused before it begins.

use std::process::Command;

use crate::support::{Ended, Shell, one_link_text};

/// Runs `s.toml` within 200 MB of address space.
fn run_confined(shell: &Shell, options: &str) -> Ended {
    let script = format!("ulimit -v 200000 && exec \"$0\" run s.toml --threads 1 {options}");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_netladder")]).current_dir(shell.path(""));
    command.output().unwrap().into()
}

#[test]
fn a_run_beyond_the_address_space_says_what_it_needs_and_writes_nothing() {
    let shell = Shell::with(&one_link_text("1s", "rate = '1Gbps', delay = '1ms'", &["count = 600000"]));
    run_confined(&shell, "--out results").fails(2, &["would need about", "MB are free"]);
    assert!(!shell.path("results").exists());
    run_confined(&shell, "--set flow.0.count=50000 --set duration=10ms").ok();
}

#[test]
fn a_network_too_large_to_build_is_refused_unbuilt() {
    let shell = Shell::with(netladder::example("tree").unwrap().text);
    run_confined(&shell, "--set topology.fanout=64").fails(2, &["16,777,216 hosts", "would need over"]);
}

#[test]
fn the_check_can_be_waived() {
    // The path holds 16 million packets, which heavy loss keeps the sender from sending.
    let shell = Shell::with(&one_link_text("10s", "rate = '1Tbps', delay = '100ms', loss = 0.1", &["count = 1"]));
    run_confined(&shell, "").fails(2, &["--no-memory-check"]);
    run_confined(&shell, "--no-memory-check").ok();
}
