//! Guesses where a network's traffic will be, so that the kernel can split it among threads.

use std::num::NonZeroUsize;

use netladder_kernel::{Edge, Graph, Split, cores};
use netladder_model::{Demand, Launch, Network, PortId, Transport};

/// Rough processor seconds for a packet at a port, and at the two ends of its connection.
const PORT_COST: f32 = 8e-9;
const SINK_COST: f32 = 5e-9;
const SOURCE_COST: f32 = 20e-9;
/// A run expected to take fewer seconds than this is not worth a second thread.
const BRIEF: f32 = 0.05;

/// Splits among `threads`, or among as many as pay.
pub(crate) fn split(network: &Network, threads: Option<NonZeroUsize>) -> Split {
    if threads == Some(NonZeroUsize::MIN) {
        return Split::whole();
    }
    let graph = graph(network);
    match threads {
        Some(threads) => graph.split(threads.get()),
        None if graph.work.iter().sum::<f32>() < BRIEF => Split::whole(),
        None => graph.split_if_it_pays(cores()),
    }
}

fn graph(network: &Network) -> Graph {
    let mut sharers = vec![0u32; network.port_count()];
    for port in network.demands.iter().flat_map(|&demand| network.path(demand)) {
        sharers[port.index()] += 1;
    }
    let (mut work, mut events) = (vec![0.0; network.nodes.count()], vec![0.0f32; network.links.len()]);
    for &demand in &network.demands {
        let packets = packets(network, demand, &sharers).max(1.0) as f32;
        let (from, to) = network.endpoints(demand);
        work[from.index()] += SOURCE_COST * packets;
        work[to.index()] += SINK_COST * packets;
        for port in network.path(demand).iter().copied().chain(network.return_path(demand)) {
            work[network.ends(port).0.index()] += PORT_COST * packets;
            events[port.link()] += packets;
        }
    }
    let used = network.links.iter().zip(events).enumerate().filter(|(_, (_, events))| *events > 0.0);
    let edges = used.map(|(number, (link, events))| Edge {
        ends: [link.from.0, link.to.0],
        delay: network.spec(PortId::forward(number)).delay.0,
        events,
    });
    Graph { work, edges: edges.collect(), duration: network.duration.0 }
}

/// The data packets that a demand may send in the whole run, if each link is shared equally.
fn packets(network: &Network, demand: Demand, sharers: &[u32]) -> f64 {
    let group = network.group(demand);
    let seconds = group.stop.min(network.duration).saturating_sub(group.start).seconds();
    let packets_at = |bps: f64| seconds * bps / (8.0 * f64::from(group.packet_bytes()));
    let shares =
        network.path(demand).iter().map(|&port| network.spec(port).rate.bps() / f64::from(sharers[port.index()]));
    let by_links = packets_at(shares.fold(f64::INFINITY, f64::min));
    let by_transport = match &group.transport {
        Transport::Udp(rate) => packets_at(rate.bps()),
        Transport::Tcp(_) => f64::INFINITY,
    };
    let transfers = match group.launch {
        Launch::Once => 1.0,
        Launch::Arrivals(rate) => rate * seconds,
        Launch::Think(mean) => 1.0 + seconds / mean.seconds(),
    };
    let by_size =
        group.size.as_ref().map_or(f64::INFINITY, |size| transfers * (size.mean() / f64::from(group.mss)).ceil());
    by_links.min(by_transport).min(by_size)
}
