//! Ticks, and what is measured in them: speeds, and things that wait for their tick.

use std::collections::VecDeque;

use netladder_model::{Mesonet, Refusal, Time};

pub(super) type Tick = u32;

/// Fractions of a packet or a tick have this many bits.
const FRACTION: u32 = 32;
const ONE: f64 = (1u64 << FRACTION) as f64;
const MOST_TICKS: u64 = 1 << 31;
const MOST_TICKS_A_STEP: f64 = 100.0;
/// A packet waits a tick to enter the backbone, which its first link gives back; and a link takes at least one.
pub(super) const SHORTEST_LINK: f64 = 2.0;

/// A tick is a step, or the fraction of one that resolves the shortest link.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    pub ticks_a_step: f64,
    pub interval: Tick,
    pub end: Tick,
    tick: Time,
    ticks_a_second: f64,
}

impl Clock {
    pub fn new(mesonet: &Mesonet) -> Result<Clock, Refusal> {
        let shortest = (0..mesonet.tiers.links.len()).map(|link| mesonet.link_delay(link)).fold(f64::MAX, f64::min);
        let ticks_a_step = (SHORTEST_LINK / shortest).ceil().clamp(1.0, MOST_TICKS_A_STEP);
        let interval = mesonet.interval_steps.saturating_mul(ticks_a_step as u64);
        let end = interval.saturating_mul(mesonet.intervals);
        if end > MOST_TICKS {
            let most = MOST_TICKS / ticks_a_step as u64;
            return Err(Refusal(format!("with these delays a run has at most {most} steps; lower `M` or `MI`")));
        }
        let tick = (mesonet.step / ticks_a_step as u64).max(Time::TICK);
        Ok(Clock {
            ticks_a_step,
            interval: interval as Tick,
            end: end as Tick,
            tick,
            ticks_a_second: 1.0 / tick.seconds(),
        })
    }

    #[inline]
    pub fn time(&self, tick: Tick) -> Time {
        Time(self.tick.0 * u64::from(tick))
    }

    /// The first tick that is more than `span` after `now`.
    #[inline]
    pub fn after(&self, now: Tick, span: Time) -> Tick {
        (now + 1).saturating_add((span.quick_seconds() * self.ticks_a_second) as Tick)
    }

    /// The nearest number of ticks.
    pub fn ticks(&self, steps: f64) -> Tick {
        (steps * self.ticks_a_step).round() as Tick
    }

    pub fn steps(&self, ticks: Tick) -> f64 {
        f64::from(ticks) / self.ticks_a_step
    }

    pub fn steps_in(&self, span: Time) -> f64 {
        span.0 as f64 / self.tick.0 as f64 / self.ticks_a_step
    }

    /// The tick at which this share of the run has passed.
    pub fn share(&self, share: f64) -> Tick {
        (share * f64::from(self.end)).round() as Tick
    }
}

/// A router's speed, dealt out in whole packets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Capacity {
    a_tick: u64,
    carried: u64,
}

impl Capacity {
    pub fn new(clock: &Clock, packets_a_step: f64) -> Capacity {
        Capacity { a_tick: ((packets_a_step / clock.ticks_a_step * ONE).ceil() as u64).min(u64::MAX / 2), carried: 0 }
    }

    /// The packets of the next tick.
    #[inline]
    pub fn next(&mut self) -> usize {
        let sum = self.carried + self.a_tick;
        self.carried = sum % (1 << FRACTION);
        (sum >> FRACTION) as usize
    }
}

/// A host's speed, as the time at which it can next send.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    a_packet: u64,
    free: u64,
}

impl Pace {
    pub fn new(clock: &Clock, packets_a_step: f64) -> Pace {
        Pace { a_packet: (clock.ticks_a_step / packets_a_step * ONE).ceil() as u64, free: 0 }
    }

    #[inline]
    pub fn free_at(&self) -> Tick {
        (self.free >> FRACTION) as Tick
    }

    /// Books the first turn from `now` on, and returns its tick.
    #[inline]
    pub fn book(&mut self, now: Tick) -> Tick {
        let turn = self.free.max(u64::from(now) << FRACTION);
        self.free = turn.saturating_add(self.a_packet);
        (turn >> FRACTION) as Tick
    }
}

/// Things that wait, a list for each tick to come.
#[derive(Debug)]
pub(super) struct Wheel<T> {
    first: Tick,
    lists: VecDeque<Vec<T>>,
}

impl<T> Wheel<T> {
    pub fn new() -> Self {
        Wheel { first: 0, lists: VecDeque::from([Vec::new()]) }
    }

    #[inline]
    pub fn push(&mut self, due: Tick, thing: T) {
        let place = (due - self.first) as usize;
        if place >= self.lists.len() {
            self.lists.resize_with(place + 1, Vec::new);
        }
        self.lists[place].push(thing);
    }

    /// Hands over the things of the next tick. Called once a tick.
    #[inline]
    pub fn turn(&mut self, take: impl FnMut(T)) {
        self.lists[0].drain(..).for_each(take);
        self.lists.rotate_left(1);
        self.first += 1;
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.lists.iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLOCK: Clock = Clock { ticks_a_step: 1.0, interval: 1, end: 100, tick: Time::SECOND, ticks_a_second: 1.0 };

    #[test]
    fn fractional_speeds_hold_over_time() {
        let mut capacity = Capacity::new(&CLOCK, 0.4);
        assert_eq!([(); 5].map(|()| capacity.next()), [0, 0, 1, 0, 1]);
        let mut pace = Pace::new(&CLOCK, 3.0);
        assert_eq!([7; 7].map(|now| pace.book(now)), [7, 7, 7, 8, 8, 8, 9]);
        assert_eq!(pace.book(20), 20);
    }
}
