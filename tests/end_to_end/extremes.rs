//! The corners in which simulators tend to go wrong.

use netladder::{FlowSummary, Scenario};

use crate::support::{
    HEADER_BITS, PACKET_BITS, PAYLOAD_BITS, WITH_SACK, assert_between, assert_near, controls, flow, one_link, run,
};

/// On this link a full packet takes 1.2 ms to send, and a header 32 µs.
const LINK: &str = "rate = '10Mbps', delay = '10ms', buffer = '100p'";
const PACKET_S: f64 = 0.0012;
const HANDSHAKE_S: f64 = 0.020_064;
const ROUND_TRIP_S: f64 = 0.021_232;
const NANOSECOND: f64 = 1e-9;

/// One transfer of so many full segments, which must finish and deliver each byte once.
#[track_caller]
fn transfer(link: &str, segments: u32, keys: &str) -> FlowSummary {
    let flow = flow(one_link("1000000s", link, &[&format!("size = '{}B', {keys}", segments * 1460)]));
    assert_eq!(flow.completed, Some(1));
    assert_near(flow.goodput_bps * 1e6 / PAYLOAD_BITS, segments.into(), 1e-6);
    flow
}

/// [`LINK`], losing these packets. The SYN is number 1.
fn dropping(packets: impl IntoIterator<Item = u32>) -> String {
    format!("{LINK}, drop = {:?}", Vec::from_iter(packets))
}

#[test]
fn a_short_transfer_is_timed_exactly() {
    for control in controls() {
        // Two full packets and one of 80 + 40 bytes.
        let flow = flow(one_link("1s", LINK, &[&format!("size = '3000B', start = '123456us', {control}")]));
        assert_near(flow.fct_mean_s, HANDSHAKE_S + ROUND_TRIP_S + PACKET_S + 96e-6, NANOSECOND);
        assert_near(flow.goodput_bps, 3000.0 * 8.0, 1e-6);
        // Slow start sends 1, 2 and 4.
        let flow = transfer(LINK, 7, &format!("initial_window = 1, {control}"));
        assert_near(flow.fct_mean_s, HANDSHAKE_S + 3.0 * ROUND_TRIP_S + 3.0 * PACKET_S, NANOSECOND);
    }
}

#[test]
fn a_short_transfer_over_three_hops_is_timed_exactly() {
    let text = "format = 1
        duration = '1s'
        link = [
            { from = 'a', to = 'x', rate = '100Mbps', delay = '1ms' },
            { from = 'y', to = 'x', rate = '10Mbps', delay = '10ms' },
            { from = 'y', to = 'b', rate = '1Gbps', delay = '3us' },
        ]
        flow = [{ name = 'five', from = 'a', to = 'b', size = '7300B' }]";
    let summary = run(Scenario::text("test", text));
    let (propagation, seconds_a_bit) = (2.0 * 0.011_003, 1e-8 + 1e-7 + 1e-9);
    let sending = (3.0 * HEADER_BITS + PACKET_BITS) * seconds_a_bit + 4.0 * PACKET_S;
    assert_near(summary.flows[0].fct_mean_s, 2.0 * propagation + sending, NANOSECOND);
    assert_eq!(summary.totals.packet_hops, Some(3 * 2 * (1 + 5)));
}

#[test]
fn a_transfer_of_more_than_2_to_the_32_bytes() {
    for control in controls() {
        let group = format!("size = '8.96GB', mss = 8960, max_window = 20, {control}");
        let flow = flow(one_link("1s", "rate = '100Gbps', delay = '1us', buffer = '100p'", &[&group]));
        assert_near(flow.goodput_bps, 8.96e9 * 8.0, 1e-3);
        assert_near(flow.fct_mean_s, (1e6 * 9000.0 * 8.0 + 3.0 * HEADER_BITS) / 100e9 + 4e-6, NANOSECOND);
    }
}

#[test]
fn lost_syns_are_sent_again_after_1_2_and_4_seconds() {
    for control in controls() {
        for (lost, wait_s) in [(1, 1.0), (2, 3.0), (3, 7.0)] {
            let flow = transfer(&dropping(1..=lost), 1, control);
            assert_near(flow.fct_mean_s, wait_s + HANDSHAKE_S + ROUND_TRIP_S, NANOSECOND);
            assert_eq!([flow.timeouts, flow.retransmissions], [Some(lost.into()); 2]);
        }
    }
}

#[test]
fn a_round_trip_above_the_first_timeout() {
    for control in controls() {
        // The SYN is sent again at 1, 3 and 7 s, so slow start begins from one segment: 127 take 7 rounds.
        for (round_trip_s, syns_again) in [(1.5, 1), (4.0, 2), (10.0, 3)] {
            let link = format!("rate = '1Gbps', delay = '{}s'", round_trip_s / 2.0);
            let flow = transfer(&link, 127, control);
            assert_between(flow.fct_mean_s, 5.0 * round_trip_s, 8.01 * round_trip_s);
            assert_near(flow.rtt_mean_s, round_trip_s, 0.001);
            // The timer of the first segment starts at 3 s, and may expire twice before its ACK.
            assert_between(flow.retransmissions.unwrap() as f64, syns_again.into(), f64::from(syns_again + 2));
        }
    }
}

#[test]
fn a_sending_time_above_the_first_timeout() {
    for control in controls() {
        for bps in [9600.0, 2400.0] {
            // Timeouts at the start are unavoidable, but must not keep the link busy with copies.
            let link = format!("rate = '{bps}bps', delay = '10ms', buffer = '1000p'");
            let sending_s = 200.0 * PACKET_BITS / bps;
            assert_between(transfer(&link, 200, control).fct_mean_s, sending_s, 1.1 * sending_s);
        }
    }
}

#[test]
fn a_lost_tail_costs_at_most_one_timeout() {
    for control in controls() {
        for lost in [1, 5, 20] {
            let flow = transfer(&dropping(42 - lost..=41), 40, &format!("initial_window = 40, {control}"));
            assert_between(flow.timeouts.unwrap() as f64, 0.0, 1.0);
            assert_eq!(flow.retransmissions, Some(lost.into()));
            // The window, the least timeout, and slow start over 20 segments.
            assert_between(flow.fct_mean_s, 0.0, HANDSHAKE_S + 40.0 * PACKET_S + 0.2 + 7.0 * ROUND_TRIP_S);
        }
    }
}

#[test]
fn with_sack_a_probe_finds_a_lost_tail_without_a_timeout() {
    for control in WITH_SACK {
        assert_eq!(transfer(&dropping(7..=11), 10, control).timeouts, Some(0));
    }
}

#[test]
fn a_lost_retransmission_costs_one_timeout() {
    // The second of ten segments is lost, and so is its fast retransmission, which is packet 12.
    for control in controls() {
        let flow = transfer(&dropping([3, 12]), 10, control);
        assert_between(flow.timeouts.unwrap() as f64, 0.0, 1.0);
        assert_eq!(flow.retransmissions, Some(2));
        assert_between(flow.fct_mean_s, 0.0, HANDSHAKE_S + 10.0 * PACKET_S + 0.2 + 3.0 * ROUND_TRIP_S);
    }
}

#[test]
fn a_lost_retransmission_among_many_holes_costs_one_timeout() {
    // Every fourth of 40 segments is lost, and the first retransmission too. With SACK, later ones reveal that.
    let link = dropping((3..40).step_by(4).chain([42]));
    for control in controls() {
        let flow = transfer(&link, 40, &format!("initial_window = 40, {control}"));
        assert_eq!(flow.timeouts, Some(u64::from(!WITH_SACK.contains(&control))));
        assert_between(flow.fct_mean_s, 0.0, HANDSHAKE_S + 80.0 * PACKET_S + 0.2 + 12.0 * ROUND_TRIP_S);
    }
}

#[test]
fn every_transfer_finishes_under_heavy_loss() {
    for control in controls() {
        for loss in [0.10, 0.15] {
            let group = format!("count = 300, size = '146kB', start_spread = '300s', {control}");
            let flow = flow(one_link("2000s", &format!("{LINK}, loss = {loss}"), &[&group]));
            assert_eq!(flow.completed, Some(300));
            assert_near(flow.goodput_bps * 2000.0, 300.0 * 146e3 * 8.0, 1e-3);
            // Each of the 101 packets needs 1 ÷ (1 − p) tries. Without SACK some that arrived are sent again too.
            let needed = 300.0 * 101.0 * loss / (1.0 - loss);
            let most = if WITH_SACK.contains(&control) { 1.15 } else { 2.0 };
            assert_between(flow.retransmissions.unwrap() as f64 / needed, 0.93, most);
        }
    }
}

#[test]
fn a_window_on_a_path_of_about_a_second_never_times_out() {
    for control in controls() {
        for round_trip_s in [0.9, 1.0, 1.1] {
            let link = format!("rate = '100Mbps', delay = '{}s'", round_trip_s / 2.0);
            let flow = flow(one_link("600s", &link, &[&format!("max_window = 100, {control}")]).set("warmup=100s"));
            assert_near(flow.goodput_bps * round_trip_s / PAYLOAD_BITS, 100.0, 0.3);
            assert_eq!([flow.timeouts, flow.retransmissions], [Some(0); 2]);
        }
    }
}

#[test]
fn a_long_transfer_fills_a_path_of_a_second() {
    // Without SACK, CUBIC loses more in a burst than can be repaired before a timeout, here as in ns-2.
    for control in controls().filter(|&control| control != "cc = 'cubic', sack = false") {
        // With a buffer of one bandwidth-delay product, half the largest window still fills the link.
        let scenario = one_link("3000s", "rate = '2Mbps', delay = '500ms'", &[control]).set("warmup=1000s");
        // Up to a window, two seconds' worth, may be waiting behind a hole as the 2000 s begin.
        assert_between(flow(scenario).goodput_bps / (2e6 * PAYLOAD_BITS / PACKET_BITS), 0.95, 1.001);
    }
}

#[test]
fn no_rate_drifts() {
    // Few of these send a packet in a whole number of picoseconds.
    for bps in [2.4e3, 33.6e3, 1.544e6, 7e9, 333e9, 700e9, 1e12] {
        let link = format!("rate = '{bps}bps', delay = '1ns', buffer = '100p'");
        let flow = transfer(&link, 100_000, "cc = 'newreno', max_window = 4, min_rto = '60s'");
        let expected_s = (100_000.0 * PACKET_BITS + 3.0 * HEADER_BITS) / bps + 4e-9;
        assert_near(flow.fct_mean_s, expected_s, 1e-11 + expected_s * 1e-9);
    }
}

#[test]
fn no_udp_rate_drifts() {
    for bps in [2.4e3, 1.544e6, 333e9, 700e9] {
        let duration = format!("{:.0}ns", 100_000.5 * PACKET_BITS / bps * 1e9);
        let summary = run(one_link(&duration, "rate = '1Tbps', delay = '1ns'", &[&format!("rate = '{bps}bps'")]));
        assert_eq!(summary.totals.packet_hops, Some(100_001), "{bps}");
    }
}

#[test]
fn a_link_with_no_delay() {
    let link = "rate = '10Mbps', delay = '0s'";
    for control in controls() {
        assert_near(transfer(link, 5, control).fct_mean_s, 5.0 * PACKET_S + 3.0 * 32e-6, NANOSECOND);
        let endless = run(one_link("20s", link, &[control]).set("warmup=5s"));
        assert_between(endless.totals.max_utilization, 0.95, 1.0);
    }
}
