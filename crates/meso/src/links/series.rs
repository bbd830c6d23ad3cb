//! Samples the time series, at pauses.

use netladder_model::{
    FlowSample, GroupId, GroupSample, LinkSample, Network, Observer, PortFigures, PortId, Time, bits_a_second,
};

use super::connection::Phase;
use super::port::Totals;
use super::world::World;

/// What is watched, each with its sums at the last sample.
pub(super) struct Sampler<'a> {
    network: &'a Network,
    last: Time,
    groups: Vec<u64>,
    demands: Vec<(usize, u64)>,
    ports: Vec<(PortId, Totals)>,
}

/// The open connections of a demand.
#[derive(Clone, Copy, Default)]
struct Open {
    window: Option<f64>,
    round_trips: f64,
    timed: u32,
}

impl<'a> Sampler<'a> {
    pub fn new(network: &'a Network) -> Self {
        let demands = network.watched_demands().into_iter().map(|demand| (demand, 0)).collect();
        let ports = network.watched_ports().into_iter().map(|port| (port, Totals::default())).collect();
        Sampler { network, last: Time::ZERO, groups: vec![0; network.groups.len()], demands, ports }
    }

    pub fn due(&self) -> Time {
        self.last.saturating_add(self.network.series.interval)
    }

    pub fn sample(&mut self, world: &World, time: Time, observer: &mut dyn Observer) {
        let span = time - std::mem::replace(&mut self.last, time);
        let rate = |bytes: u64, before: &mut u64| bits_a_second(bytes - std::mem::replace(before, bytes), span);
        let (mut counts, mut watched) = (vec![0; self.groups.len()], vec![Open::default(); self.demands.len()]);
        for connection in world.connections.iter().filter(|connection| connection.phase != Phase::Closed) {
            let demand = connection.demand as usize;
            counts[self.network.demands[demand].group.index()] += 1;
            if let (Ok(place), Some(sender)) =
                (self.demands.binary_search_by_key(&demand, |own| own.0), &connection.sender)
            {
                let open = &mut watched[place];
                *open.window.get_or_insert(0.0) += sender.window.size;
                open.round_trips += sender.rto.latest().seconds();
                open.timed += u32::from(connection.phase == Phase::Open);
            }
        }
        for ((before, connections), group) in self.groups.iter_mut().zip(counts).zip((0..).map(GroupId)) {
            let goodput_bps = rate(world.delivered[self.network.members(group)].iter().sum(), before);
            observer.group_sample(&GroupSample { time, group, goodput_bps, connections });
        }
        for (&mut (demand, ref mut before), open) in self.demands.iter_mut().zip(watched) {
            let goodput_bps = rate(world.delivered[demand], before);
            let rtt_s = (open.timed > 0).then(|| open.round_trips / f64::from(open.timed));
            observer.flow_sample(&FlowSample { time, demand, goodput_bps, window_packets: open.window, rtt_s });
        }
        for &mut (port, ref mut before) in &mut self.ports {
            let server = &world.circuits.ports[port.index()];
            let totals = server.totals(time);
            let figures = totals.since(before, span, port).unwrap_or(PortFigures { port, ..PortFigures::default() });
            *before = totals;
            observer.link_sample(&LinkSample { time, queue_packets: server.waiting(time) as f64, figures });
        }
    }
}
