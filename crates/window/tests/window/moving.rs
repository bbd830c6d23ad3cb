//! The modes `event` and `time`.

use proptest::prelude::*;
use proptest::sample::subsequence;

use crate::*;

fn in_both_modes(set: &[&str]) -> [Summary; 2] {
    ["window.mode=event", "window.mode=time"].map(|mode| window(DUMBBELL, &[set, &[mode]].concat()))
}

#[test]
fn one_flow_saws_between_an_empty_and_a_full_buffer_of_one_bdp() {
    for summary in in_both_modes(&["flow.0.count=1", "link.1.buffer=54p"]) {
        // The window goes from B to 2B, and stays at each value w for a time in proportion to w: the queue averages
        // 14B/9 − B, and one packet is lost in 3B²/2.
        let bottleneck = link(&summary, "r", "b");
        assert_within(0.005, bottleneck.utilization, 1.0);
        assert_within(0.07, bottleneck.queue_mean_packets, 54.0 * 5.0 / 9.0);
        assert_within(0.15, bottleneck.drop_ratio, 2.0 / (3.0 * 54.0 * 54.0));
        assert_eq!(summary.flows[0].limited_by.as_deref(), Some("link r>b"));
    }
}

#[test]
fn random_loss_gives_the_square_root_law() {
    for summary in in_both_modes(&["link.1.loss=0.001", "link.0.rate=1Gbps", "link.1.rate=1Gbps", "flow.0.count=8"]) {
        // For losses that are independent, the constant is 1.31 (Ott, Kemperman and Mathis).
        assert_within(0.06, summary.flows[0].goodput_bps / 8.0 / 7680.0, 1.31 / 0.042 / 0.001f64.sqrt());
        assert_eq!(summary.flows[0].limited_by.as_deref(), Some("loss"));
        assert_eq!(summary.totals.max_drop_ratio, 0.0);
    }
}

#[test]
fn red_agrees_with_the_packet_engine() {
    let udp = "flow=[{ from = 'a', to = 'b', count = 4 }, { from = 'a', to = 'b', rate = '3Mbps' }]";
    let brief =
        "flow=[{ from = 'a', to = 'b', count = 3 }, { from = 'r', to = 'b', count = 4, start = '40s', stop = '80s' }]";
    for set in [
        &[RED, "flow.0.count=6"][..],
        &[RED, "flow.0.count=6", "tcp.ecn=true", "link.1.queue.ecn=true"],
        &[RED, "flow.0.count=6", "tcp.sack=false"],
        &[RED, "flow.0.count=6", "tcp.sack=false", "tcp.cc=tahoe"],
        &[RED, udp],
        &[RED, brief],
    ] {
        let truth = packet(DUMBBELL, set);
        for ours in in_both_modes(set) {
            for (ours, truth) in ours.flows.iter().zip(&truth.flows) {
                assert_within(0.07, ours.goodput_bps, truth.goodput_bps);
            }
            let (ours, truth) = (link(&ours, "r", "b"), link(&truth, "r", "b"));
            assert_within(0.15, ours.queue_mean_packets, truth.queue_mean_packets);
            assert_within(0.25, ours.drop_ratio, truth.drop_ratio);
            assert_within(0.25, ours.mark_ratio.unwrap_or(0.0), truth.mark_ratio.unwrap_or(0.0));
        }
    }
}

#[test]
fn the_bursts_of_slow_start_wake_red_long_before_a_fast_link_is_full() {
    let set = [
        RED,
        "link.0.rate=100Gbps",
        "link.1.rate=10Gbps",
        "link.1.buffer=1bdp",
        "flow.0.count=1",
        "duration=20s",
        "warmup=10s",
    ];
    for summary in in_both_modes(&set) {
        assert_within(0.3, summary.totals.goodput_bps, packet(DUMBBELL, &set).totals.goodput_bps);
    }
}

#[test]
fn udp_above_the_capacity_loses_the_excess() {
    let udp = "flow=[{ from = 'a', to = 'b', rate = '11.25Mbps' }]";
    // RED must drop a ninth, which is twice its probability at 10 + 20 × (1/18) ÷ 0.1 packets.
    for (set, queue) in [(&[udp][..], 100.0), (&[udp, RED], 10.0 + 200.0 / 18.0)] {
        for summary in in_both_modes(set) {
            assert_within(0.002, summary.flows[0].goodput_bps, 9.6e6);
            assert_within(0.01, link(&summary, "r", "b").drop_ratio, 1.0 / 9.0);
            assert_within(0.01, link(&summary, "r", "b").queue_mean_packets, queue);
        }
    }
}

#[test]
fn windows_that_reach_their_limit_give_the_fixed_answer() {
    let fixed = window(DUMBBELL, &["tcp.max_window=50", "window.mode=fixed"]);
    for summary in in_both_modes(&["tcp.max_window=50"]) {
        assert_within(1e-6, link(&summary, "r", "b").queue_mean_packets, link(&fixed, "r", "b").queue_mean_packets);
        assert_eq!(summary.flows[0].retransmissions, Some(0));
    }
}

#[test]
fn the_seed_decides_the_drops() {
    let drops = |seed| window(DUMBBELL, &[RED, "flow.0.start_spread=0s", seed]).totals.max_drop_ratio;
    assert_eq!(drops("seed=1"), drops("seed=1"));
    assert_ne!(drops("seed=1"), drops("seed=2"));
}

const EXTREMES: &[&str] = &[
    "flow=[{ from = 'a', to = 'b' }, { from = 'a', to = 'b', rate = '30Mbps' }, { from = 'b', to = 'a' }]",
    "flow=[{ from = 'a', to = 'b', count = 3 }, { from = 'b', to = 'r', rate = '10Mbps', stop = '3s' }]",
    "flow.0.count=40",
    "flow.0.stop=1.5s",
    "flow.0.jitter=1s",
    "link.0.loss=1",
    "link.0.rate=100bps",
    "link.1.buffer=0p",
    "link.1.buffer=1B",
    "link.1.loss=0.3",
    "link.1.queue={ kind = 'red', min = 0, max = 1, max_p = 1, weight = 1 }",
    "link.1.queue={ kind = 'red', min = 5, max = 5, ecn = true, weight = 1e-9 }",
    "link.1.rate=100Tbps",
    "tcp={ cc = 'tahoe', min_rto = '1ps', initial_window = 1000000 }",
    "tcp={ cc = 'reno', ecn = true, mss = 1 }",
    "tcp.max_window=1",
    "warmup=0s",
    "window.mode=event",
    "window={ mode = 'time', step = '1h' }",
];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn extreme_settings_give_figures_that_are_possible(set in subsequence(EXTREMES, 0..7)) {
        let summary = window(DUMBBELL, &[&["duration=6s", "warmup=1s"], &set[..]].concat());
        let capacity = if set.contains(&"link.1.rate=100Tbps") { 100e6 } else { 10e6 };
        assert!((0.0..=1.01 * capacity).contains(&summary.flows[0].goodput_bps), "{summary:?}");
        for link in &summary.links {
            assert!((0.0..=1.0).contains(&link.drop_ratio), "{link:?}");
            assert!((0.0..=1001.0).contains(&link.queue_mean_packets), "{link:?}");
        }
    }
}
