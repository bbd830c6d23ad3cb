//! Simulated time and link rates, as integers so that every machine gives the same run.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

use serde::{Deserialize, Serialize};

/// An instant or a span of simulated time, in picoseconds. 64 bits reach 213 days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Time(pub u64);

impl Time {
    /// The start of a run.
    pub const ZERO: Time = Time(0);
    /// The clock's resolution.
    pub const TICK: Time = Time(1);
    /// One second.
    pub const SECOND: Time = Time(1_000_000_000_000);
    /// One day.
    pub const DAY: Time = Time(86_400 * Time::SECOND.0);
    /// Later than anything that happens.
    pub const NEVER: Time = Time(u64::MAX);

    /// Whole microseconds.
    pub const fn from_micros(micros: u64) -> Time {
        Time(micros * 1_000_000)
    }

    /// Whole milliseconds.
    pub const fn from_millis(millis: u64) -> Time {
        Time::from_micros(millis * 1000)
    }

    /// Rounds to the nearest tick; a time beyond the clock's reach becomes [`Time::NEVER`].
    pub fn from_seconds(seconds: f64) -> Time {
        Time((seconds * 1e12).round() as u64)
    }

    /// The time in seconds.
    #[inline]
    pub fn seconds(self) -> f64 {
        self.0 as f64 / 1e12
    }

    /// [`seconds`](Time::seconds) without its division, for work on every packet. It may be a bit off in the last
    /// place, and holds for up to 106 days.
    #[inline]
    pub fn quick_seconds(self) -> f64 {
        self.0 as i64 as f64 * 1e-12
    }

    /// The sum, or [`Time::NEVER`] where that is beyond the clock's reach.
    #[inline]
    pub fn saturating_add(self, span: Time) -> Time {
        Time(self.0.saturating_add(span.0))
    }

    /// The difference, or zero where `earlier` is later.
    #[inline]
    pub fn saturating_sub(self, earlier: Time) -> Time {
        Time(self.0.saturating_sub(earlier.0))
    }
}

impl Add for Time {
    type Output = Time;
    #[inline]
    fn add(self, span: Time) -> Time {
        Time(self.0 + span.0)
    }
}

impl AddAssign for Time {
    #[inline]
    fn add_assign(&mut self, span: Time) {
        self.0 += span.0;
    }
}

impl Sub for Time {
    type Output = Time;
    #[inline]
    fn sub(self, earlier: Time) -> Time {
        Time(self.0 - earlier.0)
    }
}

impl Mul<u64> for Time {
    type Output = Time;
    /// Saturates at [`Time::NEVER`].
    #[inline]
    fn mul(self, factor: u64) -> Time {
        Time(self.0.saturating_mul(factor))
    }
}

impl Div<u64> for Time {
    type Output = Time;
    #[inline]
    fn div(self, divisor: u64) -> Time {
        Time(self.0 / divisor)
    }
}

impl Sum for Time {
    fn sum<I: Iterator<Item = Time>>(spans: I) -> Time {
        spans.fold(Time::ZERO, Time::saturating_add)
    }
}

/// Bits a second; never zero in a validated network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rate(pub u64);

impl Rate {
    /// Bits a second.
    pub fn bps(self) -> f64 {
        self.0 as f64
    }

    /// How long `bytes` take to send, rounded down to a tick.
    pub fn time_to_send(self, bytes: u64) -> Time {
        let ticks = u128::from(bytes) * u128::from(8 * Time::SECOND.0) / u128::from(self.0);
        u64::try_from(ticks).map_or(Time::NEVER, Time)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sending_time_is_bits_over_rate() {
        assert_eq!(Rate(10_000_000).time_to_send(1500), Time::from_micros(1200));
        assert_eq!(Rate(1_000_000_000_000).time_to_send(40), Time(320));
        assert_eq!(Rate(1).time_to_send(u64::MAX), Time::NEVER);
    }
}
