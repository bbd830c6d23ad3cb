//! When each source wants a file, how large, and to whom it goes (sections 3.1.1.1, 3.2.2, 3.2.4 and 3.2.5).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use netladder_model::{AccessClass, Mesonet, Size, Stream};

use super::clock::Tick;
use super::flow::Transfer;
use super::ledger::Ledger;
use super::plan::Plan;
use crate::transport::ENDLESS;

/// A source that finds so many access routers in a row without an idle receiver thinks again.
const MOST_TRIES: u64 = 32;

/// Six of the report's seven streams; that of the first starts is used up at once. A draw depends on its stream, its
/// host and the number of the host's file alone.
struct Streams {
    control: Stream,
    think: Stream,
    speed: Stream,
    size: Stream,
    file_type: Stream,
    receiver: Stream,
}

/// The hosts of one sort, numbered in order of access router.
struct Census {
    /// By access router, the number of its first; and then the count of all.
    firsts: Vec<u64>,
}

impl Census {
    fn new(mesonet: &Mesonet, under: impl Fn(AccessClass) -> u64) -> Census {
        let mut firsts = vec![0];
        mesonet.tiers.access.iter().for_each(|router| firsts.push(firsts[firsts.len() - 1] + under(router.class)));
        Census { firsts }
    }

    fn under(&self, routers: Range<usize>) -> Range<u64> {
        self.firsts[routers.start]..self.firsts[routers.end]
    }

    fn count(&self) -> u64 {
        self.firsts[self.firsts.len() - 1]
    }

    /// A host's access router, and a name for it that does not depend on how many hosts other routers have.
    fn locate(&self, host: u64) -> (usize, u64) {
        let router = self.firsts.partition_point(|&first| first <= host) - 1;
        (router, (router as u64) << 40 | (host - self.firsts[router]))
    }
}

pub(super) struct Users<'a> {
    plan: &'a Plan<'a>,
    streams: Streams,
    sources: Census,
    receivers: Census,
    /// The backbone routers that have receivers, each with their numbers.
    destinations: Vec<(usize, Range<u64>)>,
    /// By access router.
    idle_receivers: Vec<u64>,
    /// By source, how many files it has wanted.
    files: Vec<u32>,
    /// The sources that are off, by when they come on.
    thinking: BinaryHeap<Reverse<(Tick, u32)>>,
    wants_trace: bool,
}

impl<'a> Users<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let mesonet = plan.mesonet;
        let [control, think, speed, start, size, file_type, receiver] =
            ["control", "think", "speed", "start", "size", "file type", "receiver"].map(|name| plan.root.named(name));
        let sources = Census::new(mesonet, |class| mesonet.sources_under(class));
        let receivers = Census::new(mesonet, |class| mesonet.receivers_under(class));
        let domains = (0..mesonet.tiers.backbone.len()).map(|domain| (domain, receivers.under(plan.access_in(domain))));
        let waves = (0..sources.count()).map(|source| {
            let draws = start.child(sources.locate(source).1);
            let wave = pick(&mesonet.users.waves, draws.uniform(0)).unwrap_or(3);
            plan.clock.ticks(wave as f64 / 3.0 * mesonet.users.think_steps * draws.exponential(1))
        });
        let long_lived = mesonet.long_lived.iter().map(|flow| plan.clock.share(flow.start));
        Users {
            plan,
            streams: Streams { control, think, speed, size, file_type, receiver },
            destinations: domains.filter(|(_, receivers)| !receivers.is_empty()).collect(),
            idle_receivers: receivers.firsts.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            files: vec![0; sources.count() as usize],
            thinking: waves.chain(long_lived).zip(0..).map(Reverse).collect(),
            wants_trace: plan.watch.trace_states || plan.watch.trace_packets,
            sources,
            receivers,
        }
    }

    /// The next flow that starts in the window `now..until`.
    pub fn next_transfer(&mut self, now: Tick, until: Tick, ledger: &mut Ledger) -> Option<Transfer> {
        loop {
            let &Reverse((due, source)) = self.thinking.peek().filter(|Reverse((due, _))| *due < until)?;
            self.thinking.pop();
            let transfer = match u64::from(source).checked_sub(self.sources.count()) {
                Some(number) => Some(self.long_lived(number as usize, source, due)),
                None => self.file(source, due.max(now), ledger),
            };
            let Some(mut transfer) = transfer else {
                self.think(source, until);
                continue;
            };
            transfer.is_traced = std::mem::take(&mut self.wants_trace);
            ledger.started += 1;
            return Some(transfer);
        }
    }

    /// A flow ended.
    pub fn release(&mut self, transfer: &Transfer, at: Tick) {
        self.idle_receivers[usize::from(transfer.to)] += 1;
        self.wants_trace |= transfer.is_traced;
        self.think(transfer.source, at);
    }

    fn think(&mut self, source: u32, from: Tick) {
        let draws = self.streams.think.child(self.sources.locate(source.into()).1);
        let steps = self.plan.mesonet.users.think_steps * draws.exponential(self.files[source as usize].into());
        self.thinking.push(Reverse((from.saturating_add(self.plan.clock.ticks(steps)), source)));
    }

    fn file(&mut self, source: u32, start: Tick, ledger: &mut Ledger) -> Option<Transfer> {
        let (users, (from, name)) = (&self.plan.mesonet.users, self.sources.locate(source.into()));
        let file = u64::from(self.files[source as usize]);
        self.files[source as usize] += 1;
        let receiver = self.choose_receiver(from, self.streams.receiver.child(name).child(file), ledger)?;
        let (to, receiver_name) = self.receivers.locate(receiver);
        self.idle_receivers[to] -= 1;

        let mut packets =
            Size::Pareto { mean: users.file_packets, shape: users.shape }.draw(self.streams.size.child(name), file);
        if self.streams.file_type.child(name).uniform(file) < users.linked_probability {
            packets = ((packets as f64 * users.linked_factor).round() as u64).max(1);
        }
        Some(Transfer {
            packets,
            start,
            source,
            receiver: receiver as u32,
            ..self.between([from, to], [name, receiver_name])
        })
    }

    fn long_lived(&self, number: usize, source: u32, start: Tick) -> Transfer {
        let flow = self.plan.mesonet.long_lived[number];
        let drawn = self.between([flow.source, flow.receiver], [!(number as u64); 2]);
        let control = flow.control.map_or(drawn.control, |control| control as u8);
        let receiver = (self.receivers.count() + number as u64) as u32;
        Transfer { start, source, receiver, control, is_long_lived: true, ..drawn }
    }

    /// What follows from a flow's access routers and the names of its hosts.
    fn between(&self, [from, to]: [usize; 2], names: [u64; 2]) -> Transfer {
        let (mesonet, streams) = (self.plan.mesonet, &self.streams);
        let is_fast = |end: usize| streams.speed.child(end as u64).uniform(names[end]) < mesonet.hosts.fast_probability;
        let shares = &mesonet.control_shares;
        let control = pick(shares, streams.control.uniform(names[0]) * shares.iter().sum::<f64>());
        Transfer {
            packets: ENDLESS,
            start: 0,
            source: 0,
            receiver: 0,
            from: from as u16,
            to: to as u16,
            class: mesonet.tiers.access[from].class.flow_class(mesonet.tiers.access[to].class) as u8,
            control: control.unwrap_or(0) as u8,
            is_fast: [0, 1].map(is_fast),
            is_long_lived: false,
            is_traced: false,
        }
    }

    /// Any other backbone router alike, and then any receiver under it alike, which weighs each POP and access router
    /// by its receivers.
    fn choose_receiver(&self, from: usize, draws: Stream, ledger: &mut Ledger) -> Option<u64> {
        let own = self.destinations.binary_search_by_key(&self.plan.domain_of(from as u16), |&(domain, _)| domain).ok();
        let others = self.destinations.len() - usize::from(own.is_some());
        for attempt in 0..MOST_TRIES {
            let place = draws.below(2 * attempt, others as u64) as usize;
            let (_, receivers) = self.destinations.get(place + usize::from(own.is_some_and(|own| place >= own)))?;
            let receiver = receivers.start + draws.below(2 * attempt + 1, receivers.end - receivers.start);
            let router = self.receivers.locate(receiver).0;
            if self.idle_receivers[router] > 0 {
                return Some(receiver);
            }
            ledger.note_no_receiver(router);
        }
        None
    }
}

/// The share into which `draw` falls when they are laid end to end.
fn pick(shares: &[f64], draw: f64) -> Option<usize> {
    let mut sum = 0.0;
    shares.iter().position(|share| {
        sum += share;
        draw < sum
    })
}
