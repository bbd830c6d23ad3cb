//! The mode `fixed`.

use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::*;

const SECTION_4_1: &str = include_str!("../../../../scenarios/fixed-windows.toml");
const HEAD: &str = "duration = '100s'\nwarmup = '20s'\nwindow.mode = 'fixed'\ntcp.cc = 'newreno'\n";

#[test]
fn the_example_of_section_4_1_queues_at_the_link_that_seems_less_congested() {
    let summary = window(SECTION_4_1, &[]);
    assert_within(0.003, summary.flows[0].goodput_bps / 7680.0, 162.5);
    assert_within(0.003, summary.flows[1].goodput_bps / 7680.0, 37.5);
    assert_within(0.003, link(&summary, "r", "b").queue_mean_packets, 17.5);
    assert_eq!(link(&summary, "b", "c").queue_mean_packets, 0.0);
    assert_eq!(summary.flows[1].limited_by.as_deref(), Some("link r>b"));
    assert_eq!((summary.run.events, summary.warnings.len()), (1, 0));
}

/// Links are `(from, to, Mb/s)`, and flows `(from, to, more keys)`.
pub fn scenario(links: &[(usize, usize, f64)], flows: &[(usize, usize, String)]) -> String {
    let link = |(a, b, rate): &(usize, usize, f64)| {
        format!("{{ from = {a}, to = {b}, rate = '{rate}Mbps', delay = '{}ms', buffer = '1e9p' }},\n", 3 + a * b % 11)
    };
    let flow = |(a, b, keys): &(usize, usize, String)| format!("{{ from = {a}, to = {b}, {keys} }},\n");
    let (links, flows): (String, String) = (links.iter().map(link).collect(), flows.iter().map(flow).collect());
    format!("{HEAD}link = [{links}]\nflow = [{flows}]")
}

fn queues(links: &[(usize, usize, f64)], flows: &[(usize, usize, u32)]) -> Vec<bool> {
    let flows: Vec<_> = flows.iter().map(|&(a, b, window)| (a, b, format!("max_window = {window}"))).collect();
    let summary = window(&scenario(links, &flows), &[]);
    links.iter().map(|(a, b, _)| link(&summary, &a.to_string(), &b.to_string()).queue_mean_packets > 0.0).collect()
}

#[test]
fn dependent_links_queue_upstream() {
    // Figure 5-1, listed from the far end.
    assert_eq!(queues(&[(2, 3, 5.0), (0, 2, 2.0), (1, 2, 3.0)], &[(0, 3, 90), (1, 3, 99)]), [false, true, true]);
    // Equal links, with another queue between them.
    let line = [(0, 1, 4.0), (1, 2, 6.0), (2, 3, 4.0)];
    assert_eq!(queues(&line, &[(0, 3, 200), (1, 2, 20)]), [true, true, false]);
    // A link that is slower by a hair is no tie.
    assert_eq!(queues(&[(0, 1, 4.0), (1, 2, 3.99999)], &[(0, 2, 200)]), [false, true]);
}

#[test]
fn a_group_that_stops_leaves_its_share_to_the_others() {
    let flows = [(0, 1, "max_window = 50".into()), (0, 1, "max_window = 150, stop = '60s'".into())];
    let summary = window(&scenario(&[(0, 1, 3.0)], &flows), &[]);
    assert_within(1e-9, summary.flows[0].goodput_bps, 2.92e6 * (0.25 + 1.0) / 2.0);
    assert_within(1e-9, summary.flows[1].goodput_bps, 2.92e6 * 0.75 / 2.0);
}

/// Checks equations 3.4 to 3.8 from the summary alone.
fn assert_yangs_conditions(text: &str) {
    let (network, summary) = (network(text, &[]), window(text, &[]));
    let (mut bits, mut packets) = (vec![0.0; network.port_count()], vec![0.0; network.port_count()]);
    let rate_of = |demand: netladder_model::Demand| {
        let members = network.members(demand.group).len() as f64;
        summary.flows[demand.group.index()].goodput_bps / members / (8.0 * f64::from(network.group(demand).mss))
    };
    for &demand in &network.demands {
        let group = network.group(demand);
        let data = network.path(demand).iter().map(|&port| (port, group.packet_bytes()));
        for (port, bytes) in data.chain(network.return_path(demand).map(|port| (port, group.header))) {
            bits[port.index()] += rate_of(demand) * 8.0 * f64::from(bytes);
            packets[port.index()] += rate_of(demand);
        }
    }
    for &demand in &network.demands {
        let mut rtt = network.base_round_trip(demand).seconds();
        for port in network.path(demand).iter().copied().chain(network.return_path(demand)) {
            let (from, to) = network.end_names(port);
            let (queue, load) =
                (link(&summary, from, to).queue_mean_packets, bits[port.index()] / network.spec(port).rate.bps());
            assert!(
                queue >= 0.0 && load < 1.0 + 1e-7 && (queue == 0.0 || load > 1.0 - 1e-7),
                "{from}>{to}: {queue} {load}"
            );
            rtt += queue / packets[port.index()];
        }
        if let Some(tcp) = network.group(demand).tcp() {
            assert_within(1e-7, rate_of(demand) * rtt, tcp.max_window.unwrap().into());
        }
    }
}

/// A ring with chords. Few distinct rates and windows make many ties.
fn any_network() -> impl Strategy<Value = String> {
    (3..30usize).prop_flat_map(|nodes| {
        let rate = || select(vec![1.0, 2.0, 2.0, 3.0, 10.0, 10.0, 1000.0]);
        let keys = prop_oneof![
            8 => (select(vec![1, 5, 20, 20, 21, 300, 10_000]), 1..4, select(vec![200, 960, 1460, 1460]))
                .prop_map(|(window, count, mss)| format!("max_window = {window}, count = {count}, mss = {mss}")),
            1 => Just("rate = '50kbps'".to_owned()),
        ];
        let flows = vec((0..nodes, 1..nodes, keys), 1..60);
        (vec(rate(), nodes), vec(proptest::option::weighted(0.3, rate()), nodes / 2 - 1), flows).prop_map(
            move |(ring, chords, flows)| {
                let ring = ring.into_iter().enumerate().map(|(a, rate)| (a, (a + 1) % nodes, rate));
                let chords = chords.into_iter().enumerate().filter_map(|(a, rate)| Some((a, a + nodes / 2, rate?)));
                let flows: Vec<_> = flows.into_iter().map(|(a, hop, keys)| (a, (a + hop) % nodes, keys)).collect();
                scenario(&ring.chain(chords).collect::<Vec<_>>(), &flows)
            },
        )
    })
}

/// Links in a row, and flows that all go the same way.
pub fn line(windows: Range<u32>, sizes: &'static [u16]) -> impl Strategy<Value = String> {
    (1..7usize).prop_flat_map(move |hops| {
        let flows = vec((0..hops, 0..hops, windows.clone(), select(sizes)), 1..8);
        (vec(1.0..8.0f64, hops), flows).prop_map(|(rates, flows)| {
            let links: Vec<_> = rates.into_iter().enumerate().map(|(a, rate)| (a, a + 1, rate)).collect();
            let flow = |(a, b, window, mss): (usize, usize, u32, u16)| {
                (a.min(b), a.max(b) + 1, format!("max_window = {window}, mss = {mss}"))
            };
            scenario(&links, &flows.into_iter().map(flow).collect::<Vec<_>>())
        })
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_network_satisfies_yangs_equations_and_inequalities(text in any_network()) {
        assert_yangs_conditions(&text);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    /// Windows are large enough to queue. Packets also meet at links that are not full, which the model leaves out:
    /// that costs about a packet a link, and so more than 2% of a small window.
    #[test]
    fn with_large_buffers_it_is_within_two_percent_of_the_packet_engine(text in line(50..150, &[500, 960, 1460])) {
        let (ours, truth) = (window(&text, &[]), packet(&text, &["duration=400s"]));
        for (ours, truth) in ours.flows.iter().zip(&truth.flows) {
            assert_within(0.02, ours.goodput_bps, truth.goodput_bps);
            assert_within(0.02, ours.rtt_mean_s.unwrap(), truth.rtt_mean_s.unwrap());
        }
    }
}
