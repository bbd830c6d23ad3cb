//! Samples the time series, at pauses.

use netladder_kernel::Kernel;
use netladder_model::{FlowSample, GroupId, GroupSample, LinkSample, Network, Observer, PortId, Time};

use crate::layout::Layout;
use crate::port::PortTotals;
use crate::region::Region;
use crate::tally::bits_a_second;

/// What is watched, each with its sums at the last sample.
pub(crate) struct Sampler<'a> {
    network: &'a Network,
    layout: &'a Layout<'a>,
    last: Time,
    groups: Vec<u64>,
    demands: Vec<(usize, u64)>,
    ports: Vec<(PortId, PortTotals)>,
}

impl<'a> Sampler<'a> {
    pub fn new(network: &'a Network, layout: &'a Layout<'a>) -> Self {
        Sampler {
            network,
            layout,
            last: Time::ZERO,
            groups: vec![0; network.groups.len()],
            demands: network.watched_demands().into_iter().map(|demand| (demand, 0)).collect(),
            ports: network.watched_ports().into_iter().map(|port| (port, PortTotals::default())).collect(),
        }
    }

    /// When the next sample is due.
    pub fn due(&self) -> Time {
        self.last.saturating_add(self.network.series.interval)
    }

    pub fn sample(&mut self, time: Time, kernel: &mut Kernel<Region>, observer: &mut dyn Observer) {
        let span = time - std::mem::replace(&mut self.last, time);
        let goodput =
            |delivered: u64, before: &mut u64| bits_a_second(delivered - std::mem::replace(before, delivered), span);
        for (number, before) in self.groups.iter_mut().enumerate() {
            let goodput_bps = goodput(
                kernel.partitions().map(|region| region.fabric.sinks.delivered_to_groups[number]).sum(),
                before,
            );
            let connections = kernel.partitions().map(|region| region.fabric.open[number]).sum();
            observer.group_sample(&GroupSample { time, group: GroupId(number as u32), goodput_bps, connections });
        }
        for (demand, before) in &mut self.demands {
            let (region, sink) = self.layout.sink(*demand);
            let goodput_bps = goodput(kernel.partition(region).fabric.sinks.delivered(sink), before);
            let (region, source) = self.layout.source(*demand);
            let (mut window_packets, mut rtt_sum, mut rtts) = (None, 0.0, 0);
            for sender in kernel.partition(region).sources[source].senders() {
                *window_packets.get_or_insert(0.0) += sender.window();
                rtt_sum += sender.latest_rtt().map_or(0.0, Time::seconds);
                rtts += u32::from(sender.latest_rtt().is_some());
            }
            let rtt_s = (rtts > 0).then(|| rtt_sum / f64::from(rtts));
            observer.flow_sample(&FlowSample { time, demand: *demand, goodput_bps, window_packets, rtt_s });
        }
        for (port, before) in &mut self.ports {
            let Some((region, index)) = self.layout.port(*port) else { continue };
            let ports = &mut kernel.partition(region).fabric.ports;
            let totals = ports.totals(index, time);
            let figures = totals.since(&std::mem::replace(before, totals), span, self.network, *port);
            observer.link_sample(&LinkSample { time, queue_packets: ports.waiting(index, time) as f64, figures });
        }
    }
}
