//! The receiving end of a demand.

use netladder_kernel::Outbox;
use netladder_model::GroupId;
use netladder_tcp::{Receiver, Reply, Segment};

use crate::packet::{LazyTimer, Packet, Timer};
use crate::plan::{Plan, Protocol};

#[derive(Default)]
struct Lane {
    receiver: Receiver,
    timer: LazyTimer,
}

pub(crate) struct Sink {
    pub group: GroupId,
    /// Payload bytes, since the run began.
    pub delivered: u64,
    first: Lane,
    /// Boxed, since most demands never have two connections at once.
    #[allow(clippy::box_collection)]
    others: Option<Box<Vec<Lane>>>,
}

impl Sink {
    pub fn new(group: GroupId) -> Sink {
        Sink { group, delivered: 0, first: Lane::default(), others: None }
    }

    /// Takes a segment.
    #[inline(always)]
    pub fn receive(&mut self, plan: &Plan, packet: &Packet, outbox: &mut Outbox<Packet>) -> Reply {
        let reply = match &plan.protocol {
            Protocol::Udp(_) => Reply { delivered: (packet.segment.bytes - plan.group.header).into(), ack: None },
            Protocol::Tcp(config) => {
                let lane = self.lane(packet.lane);
                let reply = lane.receiver.on_segment(config, packet.time, packet.segment);
                if reply.ack.is_none() {
                    lane.watch_deadline(packet, outbox);
                }
                reply
            }
        };
        self.delivered += reply.delivered;
        reply
    }

    /// Takes a timer, and gives the delayed ACK if one is due.
    pub fn wake(&mut self, plan: &Plan, timer: &Packet, outbox: &mut Outbox<Packet>) -> Option<Segment> {
        let (Protocol::Tcp(config), lane) = (&plan.protocol, self.lane(timer.lane)) else { return None };
        if !lane.timer.fires(timer.time) {
            return None;
        }
        let ack = lane.receiver.on_deadline(config, timer.time);
        lane.watch_deadline(timer, outbox);
        ack
    }

    #[inline(always)]
    fn lane(&mut self, number: u32) -> &mut Lane {
        let Some(place) = (number as usize).checked_sub(1) else { return &mut self.first };
        let others = self.others.get_or_insert_default();
        if place >= others.len() {
            others.resize_with(place + 1, Lane::default);
        }
        &mut others[place]
    }
}

impl Lane {
    #[inline]
    fn watch_deadline(&mut self, at: &Packet, outbox: &mut Outbox<Packet>) {
        let deadline = self.receiver.deadline();
        if self.timer.needs_event(deadline) {
            outbox.schedule(Packet::timer(Timer::Deadline, deadline, at.hop, at.lane));
        }
    }
}
