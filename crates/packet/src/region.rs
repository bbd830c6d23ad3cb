//! The part of a network that one thread simulates at a time.

use netladder_kernel::{Outbox, Partition, prefetch};

use crate::fabric::Fabric;
use crate::packet::Packet;
use crate::source::{Record, Source, Surroundings};
use crate::step::Place;

/// With fewer steps than this in all its routes, a network stays in the cache and prefetching only costs.
const STEPS_IN_CACHE: usize = 16_384;

pub(crate) struct Region<'a> {
    pub fabric: Fabric<'a>,
    pub sources: Vec<Source>,
    /// The connections that have closed since the run last took them, in order of time.
    pub records: Vec<Record>,
    has_begun: bool,
    is_large: bool,
}

impl<'a> Region<'a> {
    pub fn new(fabric: Fabric<'a>, sources: Vec<Source>) -> Self {
        let is_large = fabric.steps.len() > STEPS_IN_CACHE;
        Region { fabric, sources, records: Vec::new(), has_begun: false, is_large }
    }
}

impl Partition for Region<'_> {
    type Event = Packet;

    #[inline(always)]
    fn handle(&mut self, packet: Packet, outbox: &mut Outbox<Packet>) {
        match (self.fabric.steps[packet.hop as usize].place(), packet.as_timer()) {
            (Place::Source(source), timer) => {
                let source = &mut self.sources[source];
                let plan = &self.fabric.plans[source.address.group.index()];
                let around = &mut Surroundings { fabric: &mut self.fabric, outbox, records: &mut self.records };
                match timer {
                    None => source.on_ack(plan, packet, around),
                    Some(timer) => source.on_timer(plan, timer, packet.at(), around),
                }
            }
            (Place::Sink(sink), Some(_)) => self.fabric.wake_sink(sink, packet.at(), outbox),
            _ => self.fabric.carry(packet, outbox),
        }
    }

    fn resume(&mut self, outbox: &mut Outbox<Packet>) {
        if !std::mem::replace(&mut self.has_begun, true) {
            for source in &self.sources {
                source.begin(&self.fabric.plans[source.address.group.index()], outbox);
            }
        }
        self.fabric.unpark(outbox);
    }

    #[inline(always)]
    fn anticipate(&self, upcoming: &[Packet]) {
        if self.is_large {
            self.fabric.anticipate(upcoming, |source| prefetch(&self.sources[source]));
        }
    }
}
