//! When connections open, and what they send.

use crate::support::{PAYLOAD_BITS, assert_between, assert_near, column, flow, forward, mean, one_link, run, saved};

/// Nothing waits here, and a transfer of one segment takes two round trips of 20 ms.
const IDLE: &str = "rate = '100Gbps', delay = '10ms'";

#[test]
fn udp_sends_at_its_rate_with_headers_and_gets_no_acks() {
    let summary = run(one_link("11s", "rate = '12Mbps', delay = '10ms'", &["rate = '3Mbps'"]).set("warmup=1s"));
    assert_near(summary.flows[0].goodput_bps, 250.0 * PAYLOAD_BITS, 1.0);
    assert_near(forward(&summary).utilization, 0.25, 1e-6);
    assert_eq!(summary.links.len(), 1);
    assert_near(summary.totals.packet_hops.unwrap() as f64, 11.0 * 250.0, 1.0);
}

#[test]
fn udp_does_not_yield_to_tcp() {
    // A window of 20 at 250 packets a second makes a round trip of 80 ms, and a queue of 59: nothing is dropped.
    let link = "rate = '12Mbps', delay = '10ms', buffer = '100p'";
    let flows = run(one_link("21s", link, &["rate = '9Mbps'", "max_window = 20"]).set("warmup=1s")).flows;
    assert_near(flows[0].goodput_bps, 750.0 * PAYLOAD_BITS, 5e4);
    assert_near(flows[1].goodput_bps, 250.0 * PAYLOAD_BITS, 5e4);
}

#[test]
fn groups_send_only_between_start_and_stop() {
    // Either sends 1,000 packets a second, for 3 s of the 10.
    for keys in ["rate = '12Mbps'", "max_window = 20, initial_window = 20"] {
        let flow = flow(one_link("10s", IDLE, &[&format!("{keys}, start = '2s', stop = '5s'")]));
        assert_near(flow.goodput_bps * 10.0 / PAYLOAD_BITS, 3000.0, 21.0);
    }
}

#[test]
fn starts_spread_evenly() {
    let group = "count = 2000, size = '1kB', start = '1s', start_spread = '4s'";
    let starts = column(&saved(one_link("10s", IDLE, &[group]), "flows.csv"), "start_s");
    assert_eq!(starts.len(), 2000);
    for second in 1..5 {
        assert_near(starts.iter().filter(|&&start| start as u32 == second).count() as f64, 500.0, 80.0);
    }
    assert!(starts.iter().all(|start| (1.0..5.0).contains(start)));
}

#[test]
fn arrivals_are_a_poisson_process_that_ends_at_stop() {
    let group = "arrivals = '100/s', size = '1kB', stop = '100s'";
    let mut starts = column(&saved(one_link("150s", IDLE, &[group]), "flows.csv"), "start_s");
    starts.sort_by(f64::total_cmp);
    assert_near(starts.len() as f64, 10_000.0, 400.0);
    assert_between(starts.last().copied(), 99.9, 100.0);
    let long_gaps = starts.windows(2).filter(|pair| pair[1] - pair[0] > 0.01).count();
    assert_near(long_gaps as f64 / starts.len() as f64, (-1f64).exp(), 0.02);
}

#[test]
fn users_think_between_transfers() {
    // A cycle is a transfer of 40 ms and a mean thought of 60 ms.
    let flow = flow(one_link("110s", IDLE, &["count = 10, think = '60ms', size = '1kB'"]).set("warmup=10s"));
    assert_near(flow.completed.unwrap() as f64, 10_000.0, 240.0);
    assert_near(flow.fct_mean_s, 0.040, 1e-6);
}

#[test]
fn sizes_follow_their_distribution() {
    for (size, median) in [
        ("{ kind = 'exponential', mean = '10kB' }", 1e4 * 2f64.ln()),
        ("{ kind = 'pareto', mean = '10kB', shape = 3 }", 1e4 * 2.0 / 3.0 * 2f64.cbrt()),
        ("{ kind = 'lognormal', mean = '10kB', sigma = 1 }", 1e4 * (-0.5f64).exp()),
    ] {
        let rows = saved(one_link("20s", IDLE, &[&format!("arrivals = '1000/s', size = {size}")]), "flows.csv");
        let mut sizes = column(&rows, "size_bytes");
        sizes.sort_by(f64::total_cmp);
        assert_near(mean(&sizes), 1e4, 400.0);
        assert_near(sizes[sizes.len() / 2], median, 300.0);
    }
}

#[test]
fn completion_figures_count_only_transfers_that_start_after_the_warm_up() {
    let groups = ["size = '1kB', start = '990ms'", "size = '1kB', start = '1010ms'", "size = '1kB', start = '1990ms'"];
    let flows = run(one_link("2s", IDLE, &groups).set("warmup=1s")).flows;
    assert_eq!(flows.iter().map(|flow| flow.completed).collect::<Vec<_>>(), [Some(0), Some(1), Some(0)]);
}

#[test]
fn a_delayed_ack_of_a_lone_segment_waits_40_ms() {
    assert_near(flow(one_link("1s", IDLE, &["size = '1kB', delayed_ack = true"])).fct_mean_s, 0.080, 1e-6);
    assert_near(flow(one_link("1s", IDLE, &["size = '2920B', delayed_ack = true"])).fct_mean_s, 0.040, 1e-6);
}

#[test]
fn jitter_holds_each_packet_for_half_its_bound_on_average() {
    // The SYN and the one segment are each held.
    let rows = saved(one_link("10s", IDLE, &["count = 2000, size = '1kB', jitter = '4ms'"]), "flows.csv");
    let times = column(&rows, "fct_s");
    assert_near(mean(&times), 0.044, 0.0002);
    assert!(times.iter().all(|time| (0.040..0.0481).contains(time)));
}

#[test]
fn jitter_frees_a_flow_that_exact_timing_starves() {
    // Each stream alone fills the link, and the first always comes just after a place has become free.
    let first_share = |jitter: &str| {
        let group = |start| format!("rate = '12Mbps', start = '{start}', jitter = '{jitter}'");
        let link = "rate = '12Mbps', delay = '1ms', buffer = '10p'";
        let summary = run(one_link("21s", link, &[&group("0us"), &group("10us")]).set("warmup=1s"));
        summary.flows[0].goodput_bps / summary.totals.goodput_bps
    };
    assert_near(first_share("0ms"), 1.0, 1e-9);
    assert_near(first_share("1ms"), 0.5, 0.03);
}

#[test]
fn fast_keeps_alpha_packets_queued_at_any_round_trip() {
    for (duration, warmup, delay) in [("4s", "2s", "10us"), ("10s", "5s", "20ms"), ("200s", "100s", "500ms")] {
        let link = format!("rate = '10Mbps', delay = '{delay}', buffer = '1000p'");
        let summary = run(one_link(duration, &link, &["cc = 'fast', count = 2"]).set(format!("warmup={warmup}")));
        let port = summary.links.iter().find(|link| link.from == "a").unwrap();
        assert_near(port.queue_mean_packets, 2.0 * 20.0, 4.0);
        assert_near(port.utilization, 1.0, 0.001);
    }
}
