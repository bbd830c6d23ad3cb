//! The sources and receivers of one domain (sections 3.1.1.1 and 3.1.1.2). Only those in a flow have any state.

use netladder_kernel::prefetch;
use netladder_model::Time;

use super::clock::{Pace, Tick, Wheel};
use super::flow::{Flow, Incidents, Notice, Phase, Transfer};
use super::packet::{Address, Packet};
use super::plan::Plan;
use super::queue::Queue;
use super::trace::Trace;
use crate::transport::{Effect, Expected, Kind, Sender};

/// The steps that a source waits after each of its SYNs.
const SYN_WAITS: [f64; 3] = [3000.0, 6000.0, 12_000.0];
const NEVER: Tick = Tick::MAX;
/// The class of the flows that may be jumbo.
const DD: u8 = 0;
/// Alarms are checked so many at a time, which the compiler does in a few wide instructions.
const ALARMS_A_LOOK: usize = 32;
/// How many packets ahead to ask for a flow's memory.
const FORESIGHT: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Receiver {
    /// When its flow started; never, while it is idle.
    since: Tick,
    expected: Expected,
    source: Address,
    pace: Pace,
    class: u8,
    /// Data packets, since a measurement last cleared it.
    pub received: u64,
}

/// Slots that are used again, so that the busy ones stay close together.
#[derive(Debug)]
pub(super) struct Slots<T> {
    pub items: Vec<T>,
    free: Vec<u32>,
}

impl<T> Slots<T> {
    /// The slot that the next item gets.
    pub fn vacancy(&self) -> u32 {
        self.free.last().copied().unwrap_or(self.items.len() as u32)
    }

    fn insert(&mut self, item: T) {
        match self.free.pop() {
            Some(slot) => self.items[slot as usize] = item,
            None => self.items.push(item),
        }
    }
}

#[derive(Debug)]
pub(super) struct Hosts<'a> {
    plan: &'a Plan<'a>,
    first_access: usize,
    pub flows: Slots<Flow>,
    pub receivers: Slots<Receiver>,
    /// By flow, when it next has something to do of its own accord. Reading them all costs less than ordering them.
    alarms: Vec<[Tick; ALARMS_A_LOOK]>,
    /// The answers that wait for their receivers, each with the place of its access router.
    answers: Wheel<(usize, Packet)>,
    pub notices: Vec<Notice>,
    pub trace: Trace,
    pub data_in: u64,
    pub data_out: u64,
    /// Without what comes after its flow's end.
    pub data_out_by_class: [u64; 6],
}

impl<'a> Hosts<'a> {
    pub fn new(plan: &'a Plan, domain: usize) -> Self {
        Hosts {
            plan,
            first_access: plan.access_in(domain).start,
            flows: Slots { items: Vec::new(), free: Vec::new() },
            receivers: Slots { items: Vec::new(), free: Vec::new() },
            alarms: Vec::new(),
            answers: Wheel::new(),
            notices: Vec::new(),
            trace: Trace::default(),
            data_in: 0,
            data_out: 0,
            data_out_by_class: [0; 6],
        }
    }

    pub fn open_source(&mut self, transfer: Transfer, receiver: Address) {
        let (plan, slot) = (self.plan, self.flows.vacancy() as usize);
        let rules = &plan.rules[usize::from(transfer.control)];
        let mut sender = Sender::new(rules, transfer.packets);
        let round_trip = plan.mesonet.round_trip(plan.domain_of(transfer.from), plan.domain_of(transfer.to));
        sender
            .rto
            .guess(plan.mesonet.time(round_trip + plan.mesonet.estimated_buffer_delay).min(Time::DAY), rules.min_rto);
        self.flows.insert(Flow {
            sender,
            transfer,
            receiver,
            pace: self.pace(transfer.is_fast[0]),
            incidents: Incidents::default(),
            phase: Phase::Unstarted,
            syns: 0,
            connected: NEVER,
            deadline: NEVER,
            calm_since: NEVER,
        });
        self.alarms.resize(self.flows.items.len().div_ceil(ALARMS_A_LOOK), [NEVER; ALARMS_A_LOOK]);
        self.alarms.as_flattened_mut()[slot] = transfer.start;
    }

    pub fn open_receiver(&mut self, transfer: &Transfer, source: Address) {
        let (since, class, pace) = (transfer.start, transfer.class, self.pace(transfer.is_fast[1]));
        self.receivers.insert(Receiver { since, expected: Expected::default(), source, pace, class, received: 0 });
    }

    pub fn release_receiver(&mut self, slot: u32) {
        self.receivers.items[slot as usize].since = NEVER;
        self.receivers.free.push(slot);
    }

    fn pace(&self, is_fast: bool) -> Pace {
        let hosts = &self.plan.mesonet.hosts;
        Pace::new(&self.plan.clock, if is_fast { hosts.fast_speed } else { hosts.base_speed })
    }

    /// Takes the packets `delivered` in a tick, and puts all that the hosts send into the `up` queues.
    pub fn tick(&mut self, now: Tick, delivered: &[Packet], up: &mut [Queue]) {
        self.answers.turn(|(access, packet)| up[access].push(packet));
        for (place, packet) in delivered.iter().enumerate() {
            if let Some(coming) = delivered.get(place + FORESIGHT) {
                self.anticipate(coming);
            }
            match packet.kind() {
                Kind::Data | Kind::Syn => self.receive(now, packet, up),
                _ => self.hear(now, packet, up),
            }
        }
        for look in 0..self.alarms.len() {
            if self.alarms[look].iter().fold(false, |rings, &alarm| rings | (alarm == now)) {
                for place in 0..ALARMS_A_LOOK {
                    if self.alarms[look][place] == now {
                        self.wake(now, look * ALARMS_A_LOOK + place, up);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn anticipate(&self, packet: &Packet) {
        let (source, receiver) = if packet.kind() > Kind::Syn { (packet.slot(), 0) } else { (0, packet.slot()) };
        self.flows.items.get(source).map(prefetch);
        self.receivers.items.get(receiver).map(prefetch);
    }

    #[inline(always)]
    fn receive(&mut self, now: Tick, packet: &Packet, up: &mut [Queue]) {
        let (receiver, data) = (&mut self.receivers.items[packet.slot()], u64::from(packet.is_data()));
        self.data_out += data;
        if packet.sent < receiver.since {
            return;
        }
        self.data_out_by_class[usize::from(receiver.class)] += data;
        receiver.received += data;
        let (kind, number) = receiver.expected.answer(packet.kind(), packet.number);
        let answer = Packet::new(receiver.source, kind, number, packet.sent);
        let (access, turn) = (usize::from(packet.access) - self.first_access, receiver.pace.book(now));
        if turn == now {
            up[access].push(answer);
        } else if turn < self.plan.clock.end {
            self.answers.push(turn, (access, answer));
        }
    }

    /// A source hears from its receiver.
    #[inline(always)]
    fn hear(&mut self, now: Tick, packet: &Packet, up: &mut [Queue]) {
        let (plan, slot, kind) = (self.plan, packet.slot(), packet.kind());
        let flow = &mut self.flows.items[slot];
        let awaited = if kind == Kind::SynAck { Phase::Connecting } else { Phase::Active };
        if flow.phase != awaited || packet.sent < flow.transfer.start {
            return;
        }
        self.trace.packet(plan, flow, now, kind, packet.number);
        if kind == Kind::SynAck {
            return self.connect(now, slot, up);
        }
        let (rules, clock) = (&plan.rules[usize::from(flow.transfer.control)], &plan.clock);
        let effect = flow.sender.on_answer(rules, kind, packet.number, clock.time(packet.sent), clock.time(now));
        flow.incidents.naks += u64::from(kind == Kind::Nak);
        flow.incidents.increases += u64::from(effect == Effect::Increased);
        flow.deadline = clock.after(now, flow.sender.rto.timeout());
        self.trace.answer(plan, flow, now, effect);
        match effect {
            Effect::Completed => return self.close(now, slot, Phase::Completed),
            Effect::Cut => flow.calm_since = now,
            _ => {}
        }
        self.send(now, slot, up);
    }

    /// Sends what the window and the source's speed allow, and sets the alarm.
    #[inline(always)]
    fn send(&mut self, now: Tick, slot: usize, up: &mut [Queue]) {
        let flow = &mut self.flows.items[slot];
        let (queue, mut allowance) =
            (&mut up[usize::from(flow.transfer.from) - self.first_access], flow.sender.allowance());
        while allowance > 0 && flow.pace.free_at() <= now {
            flow.pace.book(now);
            let number = flow.sender.send();
            queue.push(Packet::new(flow.receiver, Kind::Data, number, now));
            self.trace.packet(self.plan, flow, now, Kind::Data, number);
            self.data_in += 1;
            allowance -= 1;
        }
        let next_turn = if allowance > 0 { flow.pace.free_at() } else { NEVER };
        self.alarms.as_flattened_mut()[slot] = flow.deadline.min(next_turn);
    }

    fn wake(&mut self, now: Tick, slot: usize, up: &mut [Queue]) {
        let (plan, flow) = (self.plan, &mut self.flows.items[slot]);
        if flow.phase == Phase::Active {
            if now >= flow.deadline {
                let is_timeout = flow.sender.in_flight() > 0;
                if is_timeout {
                    flow.sender.on_timeout(&plan.rules[usize::from(flow.transfer.control)], plan.clock.time(now));
                    flow.incidents.timeouts += 1;
                    flow.calm_since = now;
                }
                flow.deadline = plan.clock.after(now, flow.sender.rto.timeout());
                if is_timeout {
                    self.trace.state(plan, flow, now, "TIMEOUT");
                }
            }
            self.send(now, slot, up);
        } else if flow.transfer.is_long_lived {
            self.connect(now, slot, up);
        } else if let Some(&wait) = SYN_WAITS.get(usize::from(flow.syns)) {
            (flow.phase, flow.syns) = (Phase::Connecting, flow.syns + 1);
            up[usize::from(flow.transfer.from) - self.first_access].push(Packet::new(flow.receiver, Kind::Syn, 0, now));
            self.trace.packet(plan, flow, now, Kind::Syn, 0);
            self.alarms.as_flattened_mut()[slot] = now + plan.clock.ticks(wait);
        } else {
            self.close(now, slot, Phase::Failed);
        }
    }

    #[inline(never)]
    fn connect(&mut self, now: Tick, slot: usize, up: &mut [Queue]) {
        let (plan, flow) = (self.plan, &mut self.flows.items[slot]);
        let transfer = &mut flow.transfer;
        if transfer.class == DD && plan.jumbo.contains(&now) && !transfer.is_long_lived {
            transfer.packets = ((transfer.packets as f64 * plan.mesonet.users.jumbo_factor).round() as u64).max(1);
            flow.sender.undelivered = transfer.packets;
        }
        (flow.connected, flow.calm_since) = (now, now);
        flow.deadline = plan.clock.after(now, flow.sender.rto.timeout());
        self.notices.push(flow.enter(Phase::Active, now));
        self.trace.state(plan, flow, now, "INITIAL_CWND");
        self.send(now, slot, up);
    }

    #[inline(never)]
    fn close(&mut self, now: Tick, slot: usize, phase: Phase) {
        self.notices.push(self.flows.items[slot].enter(phase, now));
        self.alarms.as_flattened_mut()[slot] = NEVER;
        self.flows.free.push(slot as u32);
    }
}
