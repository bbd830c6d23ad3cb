//! The receiving ends of a region's demands.

use netladder_kernel::{Outbox, prefetch};
use netladder_model::GroupId;
use netladder_tcp::{Receiver, Reply, Segment};

use crate::packet::{At, LazyTimer, Packet};
use crate::plan::{Plan, Protocol};

const NO_OVERFLOW: u32 = u32::MAX;

#[derive(Default)]
struct Lane {
    receiver: Receiver,
    timer: LazyTimer,
}

/// One cache line.
#[repr(align(64))]
struct Sink {
    first: Lane,
    /// Payload bytes, since the run began.
    delivered: u64,
    group: GroupId,
    /// An index into [`Sinks::overflows`], or [`NO_OVERFLOW`].
    overflow: u32,
}

const _: () = assert!(size_of::<Sink>() == 64);

pub(crate) struct Sinks {
    sinks: Vec<Sink>,
    /// The lanes after the first, of the demands whose connections overlap.
    overflows: Vec<Vec<Lane>>,
    /// Payload bytes since the run began, by group.
    pub delivered_to_groups: Vec<u64>,
}

impl Sinks {
    /// A sink for each of `members`, which name their groups.
    pub fn new(members: &[GroupId], groups: usize) -> Sinks {
        let sink = |&group| Sink { first: Lane::default(), delivered: 0, group, overflow: NO_OVERFLOW };
        Sinks { sinks: members.iter().map(sink).collect(), overflows: Vec::new(), delivered_to_groups: vec![0; groups] }
    }

    pub fn count(&self) -> usize {
        self.sinks.len()
    }

    /// Payload bytes since the run began.
    pub fn delivered(&self, index: usize) -> u64 {
        self.sinks[index].delivered
    }

    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        prefetch(&self.sinks[index]);
    }

    /// Takes a segment, and gives the ACK to send at once, if any.
    #[inline(always)]
    pub fn receive(
        &mut self,
        index: usize,
        plans: &[Plan],
        packet: Packet,
        outbox: &mut Outbox<Packet>,
    ) -> Option<Segment> {
        let sink = &mut self.sinks[index];
        let plan = &plans[sink.group.index()];
        let Reply { delivered, ack } = match &plan.protocol {
            Protocol::Udp(_) => Reply { delivered: (packet.segment.bytes - plan.group.header).into(), ack: None },
            Protocol::Tcp(config) => {
                let lane = sink.lane(packet.lane, &mut self.overflows);
                let reply = lane.receiver.on_segment(config, packet.time, packet.segment);
                if reply.ack.is_none() {
                    lane.timer.watch(lane.receiver.deadline(), packet.at(), outbox);
                }
                reply
            }
        };
        sink.delivered += delivered;
        self.delivered_to_groups[sink.group.index()] += delivered;
        ack
    }

    /// Takes a timer, and gives the delayed ACK if one is due.
    pub fn wake(&mut self, index: usize, plans: &[Plan], at: At, outbox: &mut Outbox<Packet>) -> Option<Segment> {
        let sink = &mut self.sinks[index];
        let Protocol::Tcp(config) = &plans[sink.group.index()].protocol else { return None };
        let lane = sink.lane(at.lane, &mut self.overflows);
        if !lane.timer.fires(at.time) {
            return None;
        }
        let ack = lane.receiver.on_deadline(config, at.time);
        lane.timer.watch(lane.receiver.deadline(), at, outbox);
        ack
    }
}

impl Sink {
    #[inline(always)]
    fn lane<'s>(&'s mut self, number: u32, overflows: &'s mut Vec<Vec<Lane>>) -> &'s mut Lane {
        let Some(place) = (number as usize).checked_sub(1) else { return &mut self.first };
        if overflows.get(self.overflow as usize).is_none_or(|lanes| place >= lanes.len()) {
            self.add_lanes(place + 1, overflows);
        }
        &mut overflows[self.overflow as usize][place]
    }

    #[cold]
    fn add_lanes(&mut self, count: usize, overflows: &mut Vec<Vec<Lane>>) {
        if self.overflow == NO_OVERFLOW {
            self.overflow = overflows.len() as u32;
            overflows.push(Vec::new());
        }
        overflows[self.overflow as usize].resize_with(count, Lane::default);
    }
}
