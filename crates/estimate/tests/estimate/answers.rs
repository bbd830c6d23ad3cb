//! Figures that arithmetic or a paper gives.

use crate::*;

fn packets(summary: &Summary, flow: usize) -> f64 {
    summary.flows[flow].goodput_bps / PAYLOAD_BITS
}

fn limit(summary: &Summary, flow: usize) -> &str {
    summary.flows[flow].limited_by.as_deref().unwrap()
}

#[test]
fn a_small_window_goes_once_a_round_trip() {
    let summary = line(&["tcp.max_window=20"]);
    assert_near(packets(&summary, 0), 20.0 / BASE_RTT, 1e-9);
    assert_eq!((limit(&summary, 0), forward(&summary).queue_mean_packets), ("window", 0.0));
    assert!(summary.warnings.is_empty(), "{:?}", summary.warnings);
    assert_near(packets(&line(&["tcp.max_window=20", "tcp.jitter=20ms"]), 0), 20.0 / (BASE_RTT + 0.01), 1e-9);
}

#[test]
fn what_the_path_cannot_hold_of_fixed_windows_queues() {
    let summary = line(&["tcp.max_window=50", "flow.f.count=3"]);
    assert_near(forward(&summary).queue_mean_packets, 150.0 - 1000.0 * BASE_RTT, 1e-3);
    assert_eq!((limit(&summary, 0), forward(&summary).drop_ratio), ("link a>b", 0.0));
}

#[test]
fn one_reno_flow_needs_a_buffer_of_one_pipe_and_gets_three_quarters_without() {
    assert_near(forward(&line(&[])).utilization, 1.0, 0.005);
    assert_near(forward(&line(&["link.0.buffer=0p"])).utilization, 0.75, 0.02);
    // A cycle from 100 to 200 segments sends 3/8 × 200² packets.
    assert_near(forward(&line(&[])).drop_ratio, 1.0 / 15_000.0, 0.1);
}

#[test]
fn padhyes_formula_gives_its_published_send_rates() {
    let set = [PAPER, "link.0.rate=100Gbps", "tcp.min_rto=1s", "estimate.droptail=sawtooth"];
    for (loss, window, rate) in [(0.001, 1000, 376.6), (0.01, 1000, 98.83), (0.1, 1000, 12.46), (0.001, 20, 182.0)] {
        let more = [format!("link.0.loss={loss}"), format!("tcp.max_window={window}")];
        let summary = line(&[&set[..], &[&more[0], &more[1]]].concat());
        assert_near(packets(&summary, 0) / (1.0 - loss), rate, 1e-3);
        assert_eq!(limit(&summary, 0), if window == 20 { "window" } else { "loss" });
    }
}

#[test]
fn the_papers_drop_tail_is_m_m_1_k() {
    // ρ = 0.9 and K = 10.
    let summary = line(&[PAPER, "link.0.buffer=9p", "flow.f.rate=7.2Mbps"]);
    assert_near(forward(&summary).drop_ratio, 0.050_814, 1e-3);
    assert_near(forward(&summary).queue_mean_packets + forward(&summary).utilization, 3.969_44, 1e-3);
}

#[test]
fn the_papers_red_holds_its_theorem_and_the_count_rule_halves_the_excess() {
    let set = ["link.0.queue={ kind = 'red', min = 5, max = 15, max_p = 0.1 }", "flow.f.rate=8.4Mbps"];
    let summary = line(&[set[0], "flow.f.rate=7.6Mbps", PAPER]);
    let p = forward(&summary).drop_ratio;
    let carried = 0.95 * (1.0 - p);
    assert_near(p, (carried / (1.0 - carried) - 5.0) * 0.1 / 10.0, 5e-3);
    // One packet in 21 must go, at twice p_b.
    assert_near(forward(&line(&set)).queue_mean_packets, 5.0 + 100.0 / 42.0, 1e-3);
}

#[test]
fn gentle_red_lets_the_average_pass_max() {
    let queue = |gentle| {
        let red = format!("link.0.queue={{ kind = 'red', min = 5, max = 15, gentle = {gentle} }}");
        forward(&line(&[&red, "flow.f.rate=16Mbps"])).queue_mean_packets
    };
    assert_near(queue(false), 15.0, 1e-3);
    assert_near(queue(true), 15.0 + 15.0 * (0.25 - 0.1) / 0.9, 1e-3);
}

#[test]
fn marks_hold_capable_flows_back_without_loss() {
    let summary = line(&["link.0.queue={ kind = 'red', min = 20, ecn = true }", "tcp.ecn=true", "flow.f.count=10"]);
    assert_eq!((forward(&summary).drop_ratio, summary.flows[0].retransmissions), (0.0, Some(0)));
    // Windows of about 12 segments.
    assert_near(forward(&summary).mark_ratio.unwrap(), 1.5 / 144.0, 0.3);
}

#[test]
fn udp_above_capacity_loses_the_excess() {
    let summary = line(&["flow.f.rate=32Mbps"]);
    assert_near(packets(&summary, 0), 1000.0, 1e-3);
    assert_near(forward(&summary).drop_ratio, 0.75, 1e-3);
    assert_eq!(limit(&summary, 0), "link a>b");
}

#[test]
fn a_short_transfer_takes_a_handshake_and_its_rounds_of_slow_start() {
    // 2 + 4 + 8 segments.
    let set = ["link.0.rate=100Gbps", "tcp.initial_window=2", "flow.f.size=13440B"];
    for launch in ["flow.f.arrivals=5/s", "flow.f.think=1s", "flow.f.start=1s"] {
        let summary = line(&[&set[..], &[launch]].concat());
        assert_near(summary.flows[0].fct_mean_s.unwrap(), 0.4, 1e-3);
        assert_eq!(limit(&summary, 0), "size");
    }
    assert_near(packets(&line(&[&set[..], &["flow.f.arrivals=5/s"]].concat()), 0), 70.0, 1e-9);
    assert_near(packets(&line(&[&set[..], &["flow.f.think=1s"]].concat()), 0), 10.0, 1e-3);
    // Cardwell's rounds: log₂(14 ÷ 2 + 1).
    let published = line(&[&set[..], &["flow.f.arrivals=5/s", PAPER]].concat());
    assert_near(published.flows[0].fct_mean_s.unwrap(), 0.4, 1e-3);
}

#[test]
fn long_transfers_share_the_link_as_a_processor() {
    // 10 s each alone, at a load of a half.
    let summary = line(&["flow.f.size=9.6MB", "flow.f.arrivals=0.05/s", "link.0.delay=1ms", "link.0.buffer=1000p"]);
    assert_near(summary.flows[0].fct_mean_s.unwrap(), 20.0, 0.3);
}

#[test]
fn groups_that_start_and_stop_count_for_their_part_of_the_span() {
    let flows = "flow=[{ from = 'a', to = 'b', stop = '750s' }, { from = 'a', to = 'b', start = '500s' }]";
    let summary = line(&[flows, "link.0.buffer=300p"]);
    assert_near(packets(&summary, 0), 500.0 + 125.0, 1e-3);
    assert_near(packets(&summary, 1), 125.0 + 250.0, 1e-3);
    let ramp = line(&["flow.f.count=1000", "flow.f.rate=4kbps", "flow.f.start_spread=1000s"]);
    assert_near(forward(&ramp).utilization, 0.25, 0.05);
}

#[test]
fn acks_load_the_way_back() {
    let back = |set: &[&str]| line(set).links[1].utilization;
    assert_near(back(&["link.0.buffer=300p"]), 0.04, 1e-3);
    assert_near(back(&["link.0.buffer=300p", "tcp.delayed_ack=true"]), 0.02, 1e-3);
}
