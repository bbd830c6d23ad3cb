//! The sending end of a demand: it opens connections when its group says, and drives their senders.

use netladder_kernel::Outbox;
use netladder_model::{GroupId, Launch, Rate, Time};
use netladder_tcp::{Config, Counters, Flags, Segment, Sender};

use crate::fabric::Fabric;
use crate::packet::{At, LazyTimer, Packet, Timer};
use crate::plan::{Draw, Plan, Protocol};

/// A TCP connection that has closed, or that the end of the run found open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub end: Time,
    pub demand: u32,
    pub transfer: u64,
    pub start: Time,
    pub size: Option<u64>,
    /// Whether all of its size was acknowledged.
    pub is_complete: bool,
    pub never_left_slow_start: bool,
    pub counters: Counters,
}

/// What a source acts on.
pub(crate) struct Surroundings<'s, 'a> {
    pub fabric: &'s mut Fabric<'a>,
    pub outbox: &'s mut Outbox<Packet>,
    pub records: &'s mut Vec<Record>,
}

#[expect(clippy::large_enum_variant, reason = "a boxed sender would cost each ACK a cache miss")]
enum Transfer {
    /// None, and the first segment number that the next may use. Numbers go on rising from one connection to the
    /// next, so that the stragglers of one look like old duplicates to its successor.
    Idle(u64),
    Tcp(Sender),
    /// The packets sent so far.
    Udp(u64),
}

/// The room for one connection at a time.
struct Lane {
    transfer: Transfer,
    timer: LazyTimer,
    /// When jitter lets the last packet go.
    released: Time,
    /// Which of the demand's transfers this is.
    number: u64,
    start: Time,
    /// Zero for no end.
    size: u64,
    is_cut_short: bool,
}

impl Lane {
    fn new() -> Lane {
        let (timer, zero) = (LazyTimer::default(), Time::ZERO);
        Lane {
            transfer: Transfer::Idle(0),
            timer,
            released: zero,
            number: 0,
            start: zero,
            size: 0,
            is_cut_short: false,
        }
    }

    fn size(&self) -> Option<u64> {
        Some(self.size).filter(|&bytes| bytes > 0)
    }

    fn record(&mut self, demand: u32, end: Time) -> Option<Record> {
        let size = self.size();
        let Transfer::Tcp(sender) = &mut self.transfer else { return None };
        Some(Record {
            end,
            demand,
            transfer: self.number,
            start: self.start,
            size,
            is_complete: sender.is_closed() && !self.is_cut_short,
            never_left_slow_start: sender.is_starting(),
            counters: sender.take_counters(),
        })
    }
}

/// The lanes after the first, for connections that overlap.
#[derive(Default)]
struct Overflow {
    lanes: Vec<Lane>,
    idle: Vec<u32>,
}

/// Where a source is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Address {
    pub demand: u32,
    pub group: GroupId,
    /// The step of its first port.
    pub first_hop: u32,
    /// Its own step.
    pub hop: u32,
}

pub(crate) struct Source {
    pub address: Address,
    first: Lane,
    overflow: Option<Box<Overflow>>,
    launched: u64,
}

impl Source {
    pub fn new(address: Address) -> Source {
        Source { address, first: Lane::new(), overflow: None, launched: 0 }
    }

    /// Schedules its first connection and its stop.
    pub fn begin(&self, plan: &Plan, outbox: &mut Outbox<Packet>) {
        let start = plan.group.start_time(plan.demand_stream(self.address.demand));
        match plan.group.launch {
            Launch::Arrivals(rate) => self.launch_after(plan, start, 1.0 / rate, outbox),
            Launch::Once | Launch::Think(_) => self.launch_at(plan, start, outbox),
        }
        if plan.group.stop != Time::NEVER {
            outbox.schedule(self.timer(Timer::Stop, plan.group.stop));
        }
    }

    /// Takes an ACK.
    #[inline(always)]
    pub fn on_ack(&mut self, plan: &Plan, ack: Packet, around: &mut Surroundings) {
        let address = self.address;
        let lane = self.lane(ack.lane);
        let (Transfer::Tcp(sender), Protocol::Tcp(config)) = (&mut lane.transfer, &plan.protocol) else { return };
        sender.on_ack(config, ack.time, ack.segment);
        if send_tcp(lane, address, plan, config, ack.at(), around) {
            self.close(plan, ack.lane, ack.time, around);
        }
    }

    #[inline(never)]
    pub fn on_timer(&mut self, plan: &Plan, timer: Timer, event: At, around: &mut Surroundings) {
        match timer {
            Timer::Launch => self.launch(plan, event, around),
            Timer::Deadline => {
                if self.lane(event.lane).timer.fires(event.time) {
                    self.serve(plan, event, around);
                }
            }
            Timer::Stop => {
                for lane in 0..self.lanes().count() as u32 {
                    self.stop(plan, At { lane, ..event }, around);
                }
            }
        }
    }

    /// Forgets what its open connections have counted so far.
    pub fn reset_counters(&mut self) {
        self.lanes().for_each(|lane| _ = lane.record(0, Time::ZERO));
    }

    /// The records of its open connections, as if they ended `now`.
    pub fn open_records(&mut self, now: Time) -> impl Iterator<Item = Record> {
        let demand = self.address.demand;
        self.lanes().filter_map(move |lane| lane.record(demand, now))
    }

    /// The senders of its open connections.
    pub fn senders(&mut self) -> impl Iterator<Item = &Sender> {
        self.lanes().filter_map(|lane| if let Transfer::Tcp(sender) = &lane.transfer { Some(sender) } else { None })
    }

    fn launch(&mut self, plan: &Plan, event: At, around: &mut Surroundings) {
        let number = self.launched;
        self.launched += 1;
        if let Launch::Arrivals(rate) = plan.group.launch {
            self.launch_after(plan, event.time, 1.0 / rate, around.outbox);
        }
        let size = plan.group.size.as_ref().map(|size| size.draw(plan.draws(self.address.demand, Draw::Size), number));
        let place = self.idle_lane();
        let lane = self.lane(place);
        let Transfer::Idle(first) = lane.transfer else { unreachable!("the lane was chosen for being idle") };
        let transfer = match &plan.protocol {
            Protocol::Tcp(config) => Transfer::Tcp(Sender::open(config, first, size)),
            Protocol::Udp(_) => Transfer::Udp(0),
        };
        *lane = Lane { transfer, number, start: event.time, size: size.unwrap_or(0), is_cut_short: false, ..*lane };
        around.fabric.open[self.address.group.index()] += 1;
        self.serve(plan, At { lane: place, ..event }, around);
    }

    /// Does what is due in a lane.
    fn serve(&mut self, plan: &Plan, event: At, around: &mut Surroundings) {
        let address = self.address;
        let lane = self.lane(event.lane);
        let is_over = match (&mut lane.transfer, &plan.protocol) {
            (Transfer::Tcp(sender), Protocol::Tcp(config)) => {
                sender.on_deadline(config, event.time);
                send_tcp(lane, address, plan, config, event, around)
            }
            (Transfer::Udp(_), &Protocol::Udp(rate)) => send_udp(lane, address, plan, rate, event, around),
            _ => false,
        };
        if is_over {
            self.close(plan, event.lane, event.time, around);
        }
    }

    fn stop(&mut self, plan: &Plan, event: At, around: &mut Surroundings) {
        let lane = self.lane(event.lane);
        let is_over = match (&mut lane.transfer, &plan.protocol) {
            (Transfer::Tcp(sender), Protocol::Tcp(config)) => {
                lane.is_cut_short = !sender.has_sent_all();
                sender.stop(config);
                sender.is_closed()
            }
            (transfer, _) => matches!(transfer, Transfer::Udp(_)),
        };
        if is_over {
            self.close(plan, event.lane, event.time, around);
        }
    }

    #[cold]
    fn close(&mut self, plan: &Plan, place: u32, now: Time, around: &mut Surroundings) {
        let demand = self.address.demand;
        let lane = self.lane(place);
        around.records.extend(lane.record(demand, now));
        lane.transfer =
            Transfer::Idle(if let Transfer::Tcp(sender) = &lane.transfer { sender.unused_number() } else { 0 });
        around.fabric.open[self.address.group.index()] -= 1;
        if place > 0 {
            self.overflow.get_or_insert_default().idle.push(place);
        }
        if let Launch::Think(mean) = plan.group.launch {
            self.launch_after(plan, now, mean.seconds(), around.outbox);
        }
    }

    /// Schedules the next connection an exponential time after `now`.
    fn launch_after(&self, plan: &Plan, now: Time, mean_seconds: f64, outbox: &mut Outbox<Packet>) {
        let gap = mean_seconds * plan.draws(self.address.demand, Draw::Gap).exponential(self.launched);
        self.launch_at(plan, now.saturating_add(Time::from_seconds(gap).max(Time::TICK)), outbox);
    }

    fn launch_at(&self, plan: &Plan, time: Time, outbox: &mut Outbox<Packet>) {
        if time < plan.group.stop {
            outbox.schedule(self.timer(Timer::Launch, time));
        }
    }

    fn timer(&self, timer: Timer, time: Time) -> Packet {
        At { time, hop: self.address.hop, lane: 0 }.timer(timer, time)
    }

    fn idle_lane(&mut self) -> u32 {
        if matches!(self.first.transfer, Transfer::Idle(_)) {
            return 0;
        }
        let overflow = self.overflow.get_or_insert_default();
        overflow.idle.pop().unwrap_or_else(|| {
            overflow.lanes.push(Lane::new());
            overflow.lanes.len() as u32
        })
    }

    #[inline(always)]
    fn lane(&mut self, place: u32) -> &mut Lane {
        match (&mut self.overflow, place) {
            (Some(overflow), 1..) => &mut overflow.lanes[place as usize - 1],
            _ => &mut self.first,
        }
    }

    fn lanes(&mut self) -> impl Iterator<Item = &mut Lane> {
        std::iter::once(&mut self.first).chain(self.overflow.iter_mut().flat_map(|overflow| &mut overflow.lanes))
    }
}

/// Sends all that the lane's sender allows, and returns whether it has closed.
#[inline(always)]
fn send_tcp(lane: &mut Lane, from: Address, plan: &Plan, config: &Config, at: At, around: &mut Surroundings) -> bool {
    let Transfer::Tcp(sender) = &mut lane.transfer else { return false };
    while let Some(segment) = sender.next_segment(config, at.time) {
        transmit(At { hop: from.first_hop, ..at }.with(segment), &mut lane.released, from, plan, around);
    }
    lane.timer.watch(sender.deadline(), at, around.outbox);
    sender.is_closed()
}

/// Sends the lane's next datagram, and returns whether its last has had its time.
fn send_udp(lane: &mut Lane, from: Address, plan: &Plan, rate: Rate, at: At, around: &mut Surroundings) -> bool {
    let (size, group) = (lane.size().unwrap_or(u64::MAX), plan.group);
    let Transfer::Udp(sent) = &mut lane.transfer else { return false };
    let payload = size.saturating_sub(*sent * u64::from(group.mss)).min(group.mss.into()) as u16;
    if payload == 0 {
        return true;
    }
    let segment = Segment::stamped(*sent, payload + group.header, Flags::NONE, at.time);
    // Timed from the start, so that rounding does not add up.
    let next = lane
        .start
        .saturating_add(rate.time_to_send(*sent * u64::from(group.packet_bytes()) + u64::from(segment.bytes)));
    *sent += 1;
    transmit(At { hop: from.first_hop, ..at }.with(segment), &mut lane.released, from, plan, around);
    lane.timer.watch(next, at, around.outbox);
    false
}

/// Hands a packet to its first port, at once or after its jitter. Jitter never reorders a connection's packets.
#[inline(always)]
fn transmit(packet: Packet, released: &mut Time, from: Address, plan: &Plan, around: &mut Surroundings) {
    if plan.group.jitter == Time::ZERO {
        return around.fabric.carry(packet, around.outbox);
    }
    let draws = plan.draws(from.demand, Draw::Jitter).child(packet.time.0);
    let held = Time(draws.below(packet.segment.number.into(), plan.group.jitter.0));
    *released = (packet.time + held).max(*released) + Time::TICK;
    around.outbox.schedule(Packet { time: *released, ..packet });
}
