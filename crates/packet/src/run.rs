//! Drives a run from pause to pause. At a pause (a sample, the end of the warm-up, the end) every event before it
//! has run and none after it, so whatever is measured there costs the events nothing.

use std::time::Instant;

use netladder_kernel::Kernel;
use netladder_model::{GroupId, Network, Observer, PortId, Refusal, RunOptions, Summary, Synchronization, Time};

use crate::layout::{Layout, Seat};
use crate::plan::Plan;
use crate::port::PortTotals;
use crate::region::Region;
use crate::series::Sampler;
use crate::tally::Tally;
use crate::threads;

/// The events that a thread runs between reports of progress: some hundredths of a second.
const EVENTS_A_REPORT: u64 = 1 << 18;

pub(crate) fn simulate(
    engine: &str,
    network: &Network,
    options: &RunOptions,
    observer: &mut dyn Observer,
) -> Result<Summary, Refusal> {
    let began = Instant::now();
    let plans = Plan::all(network)?;
    let (layout, contents) = Layout::new(network, threads::split(network, options))?;
    let regions = contents.into_iter().map(|contents| layout.region(&plans, contents)).collect();
    std::thread::scope(|scope| {
        let kernel = match options.sync {
            Synchronization::Optimistic => Kernel::optimistic(scope, regions, &layout.split),
            Synchronization::Check => Kernel::checking(scope, regions, &layout.split),
            _ => Kernel::new(scope, regions, &layout.split),
        };
        let sampler = observer.wants_details().then(|| Sampler::new(network, &layout));
        let (tally, baseline) = (Tally::new(network, Time::ZERO), Baseline::default());
        let mut run = Run { network, layout: &layout, kernel, observer, tally, baseline, end: network.duration };
        let setup_s = began.elapsed().as_secs_f64();
        run.finish(sampler);
        let mut summary = run.summary(engine);
        summary.run.setup_s = setup_s;
        Ok(summary)
    })
}

/// The sums at the end of the warm-up, by region; empty before it.
#[derive(Default)]
struct Baseline {
    ports: Vec<Vec<PortTotals>>,
    sinks: Vec<Vec<u64>>,
    groups: Vec<Vec<u64>>,
}

fn at<T: Copy + Default>(by_region: &[Vec<T>], (region, index): Seat) -> T {
    by_region.get(region).map_or_else(T::default, |values| values[index])
}

struct Run<'a> {
    network: &'a Network,
    layout: &'a Layout<'a>,
    kernel: Kernel<Region<'a>>,
    observer: &'a mut dyn Observer,
    tally: Tally<'a>,
    baseline: Baseline,
    /// The scenario's duration, unless the observer ends the run sooner.
    end: Time,
}

impl Run<'_> {
    fn finish(&mut self, mut sampler: Option<Sampler>) {
        let mut now = Time::ZERO;
        while now < self.end {
            let warmup = Some(self.network.warmup).filter(|&warmup| warmup > now);
            now = self.advance(sampler.iter().map(Sampler::due).chain(warmup).fold(self.end, Time::min));
            if let Some(sampler) = sampler.as_mut().filter(|sampler| sampler.due() == now || now == self.end) {
                sampler.sample(now, &mut self.kernel, self.observer);
            }
            if now == self.network.warmup && now < self.end {
                self.end_warmup();
            }
        }
    }

    /// Runs to `pause`, or to an earlier end, and returns which.
    fn advance(&mut self, mut pause: Time) -> Time {
        loop {
            self.kernel.partitions().for_each(|region| region.fabric.set_pause(pause));
            let reached = Time(self.kernel.advance(pause.0, EVENTS_A_REPORT));
            self.take_records(reached);
            if self.observer.progress(reached.seconds() / self.network.duration.seconds()).is_break() {
                // The earliest instant that nothing has run past.
                let latest = Time(self.kernel.latest());
                let latest = self.kernel.partitions().map(|region| region.fabric.furthest).fold(latest, Time::max);
                pause = pause.min(reached.max(latest + Time::TICK));
                self.end = pause;
            }
            if reached == pause {
                return pause;
            }
        }
    }

    fn take_records(&mut self, before: Time) {
        let mut records = Vec::new();
        for region in self.kernel.partitions() {
            records.extend(region.records.drain(..region.records.partition_point(|record| record.end < before)));
        }
        records.sort_unstable_by_key(|record| (record.end, record.demand, record.transfer));
        records.iter().for_each(|record| self.tally.add_connection(record, self.observer));
    }

    fn end_warmup(&mut self) {
        let now = self.network.warmup;
        self.tally = Tally::new(self.network, now);
        for Region { fabric, sources, .. } in self.kernel.partitions() {
            self.baseline.ports.push((0..fabric.ports.count()).map(|port| fabric.ports.totals(port, now)).collect());
            self.baseline.sinks.push((0..fabric.sinks.count()).map(|sink| fabric.sinks.delivered(sink)).collect());
            self.baseline.groups.push(fabric.sinks.delivered_to_groups.clone());
            sources.iter_mut().for_each(|source| source.reset_counters());
        }
    }

    fn tally_open_connections(&mut self) {
        for (number, &demand) in self.network.demands.iter().enumerate() {
            if self.network.group(demand).tcp().is_some() {
                let (region, source) = self.layout.source(number);
                let open = self.kernel.partition(region).sources[source].open_records(self.end);
                open.for_each(|record| self.tally.add_connection(&record, self.observer));
            } else {
                let seat = self.layout.sink(number);
                let delivered =
                    self.kernel.partition(seat.0).fabric.sinks.delivered(seat.1) - at(&self.baseline.sinks, seat);
                self.tally.add_stream(number, delivered, self.end, self.observer);
            }
        }
    }

    fn summary(mut self, engine: &str) -> Summary {
        self.tally_open_connections();
        let (events, rolled_back) = (self.kernel.events(), self.kernel.rolled_back());
        let Run { network, layout, tally, baseline, end, .. } = self;
        let fabrics: Vec<_> = self.kernel.partitions().map(|region| &region.fabric).collect();
        let totals = |seat: Seat| (fabrics[seat.0].ports.totals(seat.1, end), at(&baseline.ports, seat));
        let figures =
            |port: PortId, (now, before): (PortTotals, PortTotals)| now.since(&before, end - tally.from, network, port);

        let flows = (0..network.groups.len()).map(|group| {
            let regions = fabrics.iter().enumerate();
            let delivered = regions.map(|(region, fabric)| {
                fabric.sinks.delivered_to_groups[group] - at(&baseline.groups, (region, group))
            });
            let of_port = |port| figures(port, layout.port(port).map(totals).unwrap_or_default());
            tally.summary(GroupId(group as u32), delivered.sum(), end, of_port)
        });
        let mut packet_hops = 0;
        let active = layout.used_ports().filter_map(|(port, seat)| {
            let (now, before) = totals(seat);
            packet_hops += now.packets;
            now.is_active_since(&before).then(|| figures(port, (now, before)))
        });
        let wants_details = self.observer.wants_details();
        let active = active.inspect(|port| {
            if wants_details {
                self.observer.port(port);
            }
        });
        let mut summary = Summary::new(engine, network, flows.collect(), active);
        summary.totals.packet_hops = Some(packet_hops);
        (summary.run.events, summary.run.threads) = (events, layout.split.threads);
        summary.run.rolled_back = rolled_back;
        if end < network.duration {
            summary.mark_partial(tally.from, end);
        }
        summary
    }
}
