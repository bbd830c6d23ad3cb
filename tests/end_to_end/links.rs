//! Queues, buffers and losses.

use netladder::Summary;

use crate::support::{PAYLOAD_BITS, assert_between, assert_near, controls, flow, forward, one_link, run};

/// The keys of a UDP group that sends one packet, at `start` seconds.
fn one_packet(start: u32) -> String {
    format!("rate = '1kbps', start = '{start}s', stop = '{start}.5s'")
}

fn packets_delivered(summary: &Summary) -> f64 {
    (summary.totals.goodput_bps * summary.duration_s / PAYLOAD_BITS).round()
}

/// Yaun, Carothers and Kalyanaraman: arrivals at 1, 2, 3 and 3, a service time of 2, and one place to wait.
#[test]
fn the_papers_queue_sends_at_3_5_and_7_and_drops_the_last_arrival() {
    let groups = [1, 2, 3, 3].map(one_packet);
    let groups = groups.each_ref().map(String::as_str);
    let until = |end: &str| run(one_link(end, "rate = '6kbps', delay = '0s', buffer = '1p'", &groups));
    let delivered = ["3.001s", "4.999s", "5.001s", "6.999s", "7.001s", "20s"].map(|end| packets_delivered(&until(end)));
    assert_eq!(delivered, [1.0, 1.0, 2.0, 2.0, 3.0, 3.0]);

    let summary = until("10s");
    assert_near(forward(&summary).drop_ratio, 1.0 / 4.0, 1e-12);
    assert_near(forward(&summary).utilization, 6.0 / 10.0, 1e-12);
    assert_near(forward(&summary).queue_mean_packets, (1.0 + 2.0) / 10.0, 1e-12);
    assert_eq!(summary.totals.packet_hops, Some(3));
}

#[test]
fn a_burst_fills_the_buffer_behind_the_packet_being_sent() {
    // A packet takes 1 ms, so the round trip of 101.03 ms holds as many.
    for (link, places) in [
        ("delay = '50ms', buffer = '20p'", 20.0),
        ("delay = '50ms', buffer = '30kB'", 20.0),
        ("delay = '50ms', buffer = '29999B'", 19.0),
        ("delay = '50ms', buffer = '2bdp'", 202.0),
        ("delay = '50ms'", 101.0),
        ("delay = '1ms'", 10.0),
    ] {
        let burst = format!("count = 500, {}", one_packet(0));
        let summary = run(one_link("1s", &format!("rate = '12Mbps', {link}"), &[&burst]));
        assert_eq!(packets_delivered(&summary), places + 1.0, "{link}");
        assert_near(forward(&summary).drop_ratio, 1.0 - (places + 1.0) / 500.0, 1e-12);
        assert_near(forward(&summary).queue_mean_packets, 0.001 * places * (places + 1.0) / 2.0, 1e-9);
    }
}

#[test]
fn a_buffer_in_bytes_holds_more_small_packets_and_one_in_packets_does_not() {
    for (buffer, accepted) in [("30kB", 301), ("20p", 21)] {
        let burst = format!("count = 500, mss = 60, {}", one_packet(0));
        let summary = run(one_link("1s", &format!("rate = '12Mbps', delay = '1ms', buffer = '{buffer}'"), &[&burst]));
        assert_eq!(summary.totals.packet_hops, Some(accepted));
    }
}

fn red_under_udp(settings: &str, rate: &str) -> Summary {
    let queue = format!("{{ kind = 'red', min = 20, max = 120, max_p = 0.1, {settings} }}");
    let link = format!("rate = '12Mbps', delay = '1ms', buffer = '1000p', queue = {queue}");
    run(one_link("250s", &link, &[&format!("rate = '{rate}'")]).set("warmup=50s"))
}

#[test]
fn red_settles_where_it_drops_the_overload() {
    // The count rule spaces drops evenly up to 1 ÷ p_b apart, so their rate is about 2 p_b. UDP cannot be marked.
    for settings in ["ecn = false", "ecn = true"] {
        let summary = red_under_udp(settings, "12.5Mbps");
        assert_near(forward(&summary).drop_ratio, 0.04, 0.001);
        assert_near(forward(&summary).queue_mean_packets, 20.0 + 100.0 * 0.02 / 0.1, 2.0);
    }
}

#[test]
fn gentle_red_settles_above_max() {
    // A third is dropped. Gaps of 1 to 5 packets need a p_b of 1/6 or 1/5, by where the count begins.
    let queue_at = |p_b: f64| 120.0 + 120.0 * (p_b - 0.1) / 0.9;
    let summary = red_under_udp("gentle = true", "18Mbps");
    assert_near(forward(&summary).drop_ratio, 1.0 / 3.0, 0.001);
    assert_between(forward(&summary).queue_mean_packets, queue_at(1.0 / 6.0) - 2.0, queue_at(1.0 / 5.0) + 2.0);
}

#[test]
fn ecn_slows_senders_without_a_loss() {
    let queue = "{ kind = 'red', min = 20, max = 60, max_p = 0.1, ecn = true }";
    let link = format!("rate = '12Mbps', delay = '10ms', buffer = '1000p', queue = {queue}");
    for control in controls() {
        let with_ecn =
            |ecn| run(one_link("60s", &link, &[&format!("count = 4, ecn = {ecn}, {control}")]).set("warmup=20s"));
        let (capable, deaf) = (with_ecn(true), with_ecn(false));
        assert_eq!((forward(&capable).drop_ratio, capable.flows[0].retransmissions), (0.0, Some(0)));
        assert_between(forward(&capable).mark_ratio, 1e-4, 0.1);
        assert_between(forward(&capable).queue_mean_packets, 10.0, 60.0);
        assert_between(forward(&capable).utilization, 0.95, 1.0);
        assert!(forward(&deaf).drop_ratio > 0.0 && forward(&deaf).mark_ratio.unwrap_or(0.0) == 0.0);
    }
}

#[test]
fn loss_takes_its_share_after_sending_and_is_no_queue_drop() {
    let summary = run(one_link("100s", "rate = '12Mbps', delay = '1ms', loss = 0.2", &["rate = '6Mbps'"]));
    assert_near(packets_delivered(&summary), 40_000.0, 360.0);
    assert_near(forward(&summary).utilization, 0.5, 1e-4);
    assert_eq!(forward(&summary).drop_ratio, 0.0);
}

#[test]
fn loss_and_drop_spare_the_reverse_direction() {
    let text = "format = 1
        duration = '10s'
        link = [{ from = 'a', to = 'b', rate = '12Mbps', delay = '1ms', loss = 0.5, drop = [1] }]
        flow = [{ name = 'back', from = 'b', to = 'a', rate = '1.2Mbps', stop = '995ms' }]";
    assert_eq!(packets_delivered(&run(netladder::Scenario::text("test", text))), 100.0);
}

#[test]
fn drop_loses_exactly_the_listed_packets() {
    let link = "rate = '12Mbps', delay = '1ms', drop = [1, 20, 100, 101]";
    let summary = run(one_link("10s", link, &["rate = '1.2Mbps', stop = '995ms'"]));
    assert_eq!((packets_delivered(&summary), forward(&summary).drop_ratio), (97.0, 0.0));
}

#[test]
fn random_loss_gives_renos_square_root_law() {
    // Mathis, Semke, Mahdavi and Ott: C ÷ √p segments a round trip, with C = 1.31 for random loss.
    let link = "rate = '1Gbps', delay = '25ms', loss = 0.001";
    let flow = flow(one_link("220s", link, &["count = 4, cc = 'newreno', sack = true"]).set("warmup=20s"));
    assert_near(flow.goodput_bps / 4.0 * 0.050 / PAYLOAD_BITS * 0.001f64.sqrt(), 1.31, 0.1);
}
