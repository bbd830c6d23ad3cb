//! One transfer between the two ends of a demand.

use netladder_model::{Group, Time};

use crate::transport::{ENDLESS, Expected, Kind, Rules, Sender};

/// What a connection did since the warm-up.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counters {
    pub answers: u64,
    /// Seconds, summed over the answers.
    pub round_trips: f64,
    pub acked_bytes: u64,
    pub retransmissions: u64,
    pub timeouts: u64,
}

impl Counters {
    pub fn add(&mut self, other: &Counters) {
        self.answers += other.answers;
        self.round_trips += other.round_trips;
        self.acked_bytes += other.acked_bytes;
        self.retransmissions += other.retransmissions;
        self.timeouts += other.timeouts;
    }

    pub fn rtt_mean(&self) -> Option<f64> {
        (self.answers > 0).then(|| self.round_trips / self.answers as f64)
    }
}

/// A TCP connection that has ended, or that the end of the run found open.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub demand: usize,
    pub transfer: u64,
    pub start: Time,
    pub end: Time,
    pub size: Option<u64>,
    pub is_complete: bool,
    pub counters: Counters,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Connecting,
    Open,
    Closed,
}

#[derive(Debug)]
pub(super) struct Connection {
    pub demand: u32,
    transfer: u64,
    pub start: Time,
    /// Bytes.
    pub size: u64,
    pub phase: Phase,
    /// None for UDP.
    pub sender: Option<Sender>,
    /// When its wait ends: for an answer, or for the next datagram's turn.
    pub deadline: Time,
    /// The earliest timer event that is on its way.
    pub alarm: Time,
    /// When jitter lets its last packet go.
    pub released: Time,
    /// The packets of the file that have been answered, and that have been sent at least once.
    answered: u64,
    pub sent: u64,
    expected: Expected,
    /// The bytes that the receiver, and that the sender, has yet to see arrive.
    unreceived: u64,
    unacked: u64,
    pub counters: Counters,
}

impl Connection {
    pub fn new(group: &Group, rules: Option<&Rules>, demand: u32, transfer: u64, start: Time, size: u64) -> Self {
        let packets = if size == ENDLESS { ENDLESS } else { size.div_ceil(group.mss.into()) };
        Connection {
            demand,
            transfer,
            start,
            size,
            phase: if rules.is_some() { Phase::Connecting } else { Phase::Open },
            sender: rules.map(|rules| Sender::new(rules, packets)),
            deadline: start,
            alarm: Time::NEVER,
            released: start,
            answered: 0,
            sent: 0,
            expected: Expected::default(),
            unreceived: size,
            unacked: size,
            counters: Counters::default(),
        }
    }

    /// At the receiver: the kind and number of the answer, and the bytes that are new.
    #[inline]
    pub fn receive(&mut self, kind: Kind, number: u32, mss: u16) -> (Kind, u32, u64) {
        let bytes = if kind == Kind::Data { self.unreceived.min(mss.into()) } else { 0 };
        self.unreceived -= bytes;
        let (kind, number) = self.expected.answer(kind, number);
        (kind, number, bytes)
    }

    /// At the sender. Returns whether the answer was one that it awaited.
    #[inline]
    pub fn hear(&mut self, rules: &Rules, mss: u16, (kind, number): (Kind, u32), sent: Time, now: Time) -> bool {
        let Some(sender) = &mut self.sender else { return false };
        match (self.phase, kind) {
            (Phase::Connecting, Kind::SynAck) => {
                sender.rto.sample(now, sent, rules.min_rto);
                self.phase = Phase::Open;
            }
            (Phase::Open, Kind::Ack | Kind::Nak) => {
                sender.on_answer(rules, kind, number, sent, now);
                let bytes = self.unacked.min(mss.into());
                self.unacked -= bytes;
                self.answered += 1;
                self.counters.acked_bytes += bytes;
                self.counters.answers += 1;
                self.counters.round_trips += (now - sent).quick_seconds();
            }
            _ => return false,
        }
        self.deadline = now.saturating_add(sender.rto.timeout());
        true
    }

    /// Its wait for an answer ended, or it has just opened.
    pub fn expire(&mut self, rules: &Rules, now: Time) {
        let Some(sender) = &mut self.sender else { return };
        if self.phase == Phase::Open {
            sender.on_timeout(rules, now);
        } else if now > self.start {
            sender.rto.back_off();
            self.counters.retransmissions += 1;
        }
        self.counters.timeouts += u64::from(now > self.start);
        self.deadline = now.saturating_add(sender.rto.timeout());
    }

    /// Sends nothing new from now on.
    pub fn stop(&mut self) {
        if let Some(sender) = &mut self.sender {
            sender.undelivered = sender.undelivered.min(self.sent.saturating_sub(self.answered));
        }
    }

    pub fn is_done(&self) -> bool {
        self.sender.as_ref().is_some_and(|sender| sender.undelivered == 0)
    }

    /// The number of the next data packet, if one may go.
    #[inline]
    pub fn next_packet(&mut self) -> Option<u32> {
        let sender = self.sender.as_mut().filter(|sender| sender.allowance() > 0)?;
        if self.answered + sender.in_flight() < self.sent {
            self.counters.retransmissions += 1;
        } else {
            self.sent += 1;
        }
        Some(sender.send())
    }

    /// None for UDP, whose sender cannot know what arrived.
    pub fn record(&self, end: Time) -> Option<Record> {
        let Connection { transfer, start, counters, .. } = *self;
        let (demand, size) = (self.demand as usize, Some(self.size).filter(|&size| size != ENDLESS));
        self.sender.is_some().then_some(Record {
            demand,
            transfer,
            start,
            end,
            size,
            is_complete: self.unacked == 0,
            counters,
        })
    }
}
