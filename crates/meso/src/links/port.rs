//! One direction of a link: a drop-tail server of equal packets. It holds none, only the time when it is next free.

use netladder_model::{Network, PortFigures, PortId, Stream, Time};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub accepted: u64,
    dropped: u64,
    busy: Time,
    /// Seconds, summed over the packets.
    waited: f64,
}

impl Totals {
    /// None if nothing came or went in the `span` since `before`.
    pub fn since(&self, before: &Totals, span: Time, port: PortId) -> Option<PortFigures> {
        let (dropped, busy) = (self.dropped - before.dropped, self.busy - before.busy);
        let arrivals = self.accepted - before.accepted + dropped;
        (arrivals > 0 || busy > Time::ZERO).then(|| PortFigures {
            port,
            utilization: busy.seconds() / span.seconds(),
            queue_mean_packets: (self.waited - before.waited).max(0.0) / span.seconds(),
            drop_ratio: dropped as f64 / arrivals.max(1) as f64,
            mark_ratio: None,
        })
    }
}

/// What is lost on the wire.
#[derive(Debug)]
struct Losses {
    probability: f64,
    listed: Vec<u64>,
    draws: Stream,
}

#[derive(Debug)]
pub(super) struct Port {
    free: Time,
    delay: Time,
    /// The time that its largest packet takes.
    slot: Time,
    /// An arrival that would wait longer finds the buffer full.
    longest_wait: Time,
    totals: Totals,
    losses: Option<Box<Losses>>,
}

impl Port {
    pub fn new(network: &Network, port: PortId, packet_bytes: u16) -> Port {
        let spec = network.spec(port);
        let losses = (port.is_forward() && (spec.loss > 0.0 || !spec.drop.is_empty())).then(|| {
            let (from, to) = network.end_names(port);
            let draws = Stream::new(network.seed).named("loss").named(from).named(to);
            Box::new(Losses { probability: spec.loss, listed: spec.drop.clone(), draws })
        });
        let slot = spec.rate.time_to_send(packet_bytes.into()).max(Time::TICK);
        let longest_wait = (slot * spec.buffer.packets(packet_bytes)).min(network.duration);
        Port { free: Time::ZERO, delay: spec.delay, slot, longest_wait, totals: Totals::default(), losses }
    }

    /// Takes a packet that needs `service`, and returns when it reaches the far end, if it does.
    #[inline(always)]
    pub fn pass(&mut self, now: Time, service: Time) -> Option<Time> {
        let wait = self.free.saturating_sub(now);
        if wait > self.longest_wait {
            self.totals.dropped += 1;
            return None;
        }
        self.free = now + wait + service;
        self.totals.accepted += 1;
        self.totals.busy += service;
        self.totals.waited += wait.quick_seconds();
        let number = self.totals.accepted;
        let is_lost = |losses: &Losses| {
            losses.draws.uniform(number) < losses.probability || losses.listed.binary_search(&number).is_ok()
        };
        (!self.losses.as_deref().is_some_and(is_lost)).then(|| self.free + self.delay)
    }

    pub fn waiting(&self, now: Time) -> u64 {
        self.free.saturating_sub(now).0.div_ceil(self.slot.0).saturating_sub(1)
    }

    /// Without the service and the waits that lie after `now`.
    pub fn totals(&self, now: Time) -> Totals {
        let (backlog, waiting) = (self.free.saturating_sub(now), self.waiting(now) as f64);
        let to_wait = waiting * (backlog.seconds() - self.slot.seconds() * (waiting + 1.0) / 2.0);
        Totals { busy: self.totals.busy - backlog, waited: self.totals.waited - to_wait, ..self.totals }
    }
}
