//! Which mode is chosen, what is refused, and what draws a warning.

use crate::*;

#[test]
fn fixed_is_chosen_only_where_windows_stay_at_their_limit() {
    // Two windows of 50 leave 46 packets in the queue.
    let is_fixed = |change| window(DUMBBELL, &["tcp.max_window=50", change]).run.events == 1;
    for change in ["seed=1", "tcp.cc=cubic", "link.1.queue={ kind = 'red', min = 60 }"] {
        assert!(is_fixed(change), "{change}");
    }
    for change in [
        "link.1.buffer=40p",
        "link.1.buffer=40kB",
        RED,
        "link.0.loss=0.01",
        "flow.0.stop=50s",
        "flow.0.start_spread=50s",
    ] {
        assert!(!is_fixed(change), "{change}");
    }
    // The link has room for the window, but its buffer none for slow start.
    let bursty = ["tcp.max_window=1000", "link.0.rate=10Gbps", "link.1.rate=1Gbps"];
    assert!(window(DUMBBELL, &bursty).run.events > 1);
}

#[test]
fn a_refusal_names_the_key_and_a_way_out() {
    for (set, key) in [
        (&["flow.0.size=1MB"][..], "`size`"),
        (&["flow.0.size=1MB", "flow.0.arrivals=1/s"], "`arrivals`"),
        (&["flow.0.size=1MB", "flow.0.think=1s"], "`think`"),
        (&["tcp.cc=cubic"], "`cc`"),
        (&["tcp.cc=cubic", "tcp.max_window=500"], "`cc`"),
        (&["tcp.cc=cubic", "tcp.max_window=5", "window.mode=time"], "`cc`"),
        (&["window.mode=fixed"], "`max_window`"),
        (&["window.mode=fixed", "tcp.max_window=5", "link.1.loss=0.01"], "`loss`"),
        (&["window.mode=fixed", "flow.0.rate=6Mbps"], "`rate`"),
        (&["window.mode=event", "flow.0.count=20000"], "`window.mode`"),
    ] {
        let Refusal(text) = attempt(DUMBBELL, set).unwrap_err();
        assert!(text.contains(key) && text.contains("; use "), "{text}");
    }
}

#[test]
fn what_is_left_out_draws_a_warning() {
    assert_eq!(window(DUMBBELL, &[]).warnings, [""; 0]);
    for (set, words) in [
        (&["link.1.drop=[5]"][..], "`drop`"),
        (&["tcp.delayed_ack=true"], "`delayed_ack`"),
        (&["window.step=1s"], "`window.step`"),
        (&["flow.0.count=100"], "timeouts"),
        (&["flow=[{ from = 'a', to = 'b' }, { from = 'b', to = 'a' }]"], "ACKs queue"),
        (&["flow=[{ from = 'a', to = 'b' }, { from = 'r', to = 'b' }]"], "phase"),
        (
            &[
                RED,
                "link.0.rate=1Tbps",
                "link.1.rate=100Gbps",
                "flow=[{ from = 'a', to = 'b' }, { from = 'r', to = 'b' }]",
            ],
            "bursts at RED",
        ),
        (&["window.mode=fixed", "tcp.max_window=500"], "`buffer`"),
        (&["window.mode=fixed", "tcp.max_window=50", RED], "`min`"),
        (&["window.mode=fixed", "tcp.max_window=50", "flow.0.start_spread=50s"], "`warmup`"),
    ] {
        let warnings = window(DUMBBELL, set).warnings;
        assert!(warnings.iter().any(|warning| warning.contains(words)), "{words}: {warnings:?}");
    }
}

#[test]
fn jitter_adds_its_mean_to_the_round_trip() {
    let rtt = |jitter| window(DUMBBELL, &["tcp.max_window=2", jitter]).flows[0].rtt_mean_s.unwrap();
    assert_within(1e-9, rtt("tcp.jitter=2ms") - rtt("tcp.jitter=0s"), 0.001);
}
