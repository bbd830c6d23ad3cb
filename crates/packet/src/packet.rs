//! The engine's one kind of event, and the routes that it follows.

use netladder_kernel::Event;
use netladder_model::Time;
use netladder_tcp::{Flags, Segment};

/// A segment arriving at a step of its route, or a timer of the endpoint there; 32 bytes.
///
/// The order of the fields is the order of events. None of it depends on how the network is split among threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub(crate) struct Packet {
    pub time: Time,
    /// An index into the table of steps.
    pub hop: u32,
    /// Which of its demand's simultaneous connections it belongs to.
    pub lane: u32,
    pub segment: Segment,
}

impl Event for Packet {
    #[inline(always)]
    fn time(&self) -> u64 {
        self.time.0
    }
}

/// What a timer is for. Its number sorts it after a segment that arrives at the same time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Timer {
    Stop = u32::MAX - 2,
    Launch,
    Deadline,
}

impl Packet {
    /// A timer is a packet of no length.
    pub fn timer(timer: Timer, time: Time, hop: u32, lane: u32) -> Packet {
        Packet { time, hop, lane, segment: Segment::stamped(timer as u64, 0, Flags::NONE, Time::ZERO) }
    }

    #[inline(always)]
    pub fn as_timer(&self) -> Option<Timer> {
        if self.segment.bytes != 0 {
            return None;
        }
        [Timer::Deadline, Timer::Launch, Timer::Stop].into_iter().find(|&timer| timer as u32 == self.segment.number)
    }
}

/// The one event that stands for a deadline which keeps moving. Moving the deadline later costs nothing: the event
/// finds that it is early, and is scheduled again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LazyTimer(Time);

impl Default for LazyTimer {
    fn default() -> LazyTimer {
        LazyTimer(Time::NEVER)
    }
}

impl LazyTimer {
    /// Whether a new event is needed to meet `deadline`.
    #[inline(always)]
    pub fn needs_event(&mut self, deadline: Time) -> bool {
        let is_earlier = deadline < self.0;
        if is_earlier {
            self.0 = deadline;
        }
        is_earlier
    }

    /// Whether the event at `now` is the one that counts, and not one that an earlier deadline replaced.
    pub fn fires(&mut self, now: Time) -> bool {
        let is_current = self.0 == now;
        if is_current {
            *self = LazyTimer::default();
        }
        is_current
    }
}

/// Where a step of a route is. Each holds an index within the region that the packet is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Port(usize),
    Sink(usize),
    Source(usize),
    /// The packet leaves for the region of this number, and goes on there with the next step.
    Border(usize),
}

/// A [`Place`] in 32 bits, and whether a packet may go straight on to it without an event.
///
/// A demand's steps are its data's ports, its sink, its ACKs' ports and its source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step(u32);

impl Step {
    /// The most places of a kind that a region can have.
    pub const PLACES: usize = 1 << 29;

    pub fn new(place: Place, is_fused: bool) -> Step {
        let (index, kind) = match place {
            Place::Port(index) => (index, 0),
            Place::Sink(index) => (index, 1),
            Place::Source(index) => (index, 2),
            Place::Border(index) => (index, 3),
        };
        Step((index as u32) << 3 | u32::from(is_fused) << 2 | kind)
    }

    #[inline(always)]
    pub fn place(self) -> Place {
        let index = (self.0 >> 3) as usize;
        match self.0 & 3 {
            0 => Place::Port(index),
            1 => Place::Sink(index),
            2 => Place::Source(index),
            _ => Place::Border(index),
        }
    }

    #[inline(always)]
    pub fn is_fused(self) -> bool {
        self.0 & 4 != 0
    }
}
