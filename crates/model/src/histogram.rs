//! Completion times in bounded memory.

use std::collections::BTreeMap;

use crate::Time;

/// A bin is at most 2^-9 of its times wide: 0.2%.
const PRECISION_BITS: u32 = 9;

/// Each bin keeps the sum of its times, so that the mean is exact, and so is a percentile whose bin holds one value.
#[derive(Clone, Debug, Default)]
pub struct Histogram {
    bins: BTreeMap<u64, Bin>,
    all: Bin,
}

#[derive(Clone, Copy, Debug, Default)]
struct Bin {
    count: u64,
    sum: u128,
}

impl Bin {
    fn add(&mut self, time: Time) {
        self.count += 1;
        self.sum += u128::from(time.0);
    }

    fn mean(&self) -> Option<f64> {
        Some(Time(self.sum.checked_div(self.count.into())? as u64).seconds())
    }
}

impl Histogram {
    /// Counts a time.
    pub fn add(&mut self, time: Time) {
        let dropped_bits = time.0.max(1).ilog2().saturating_sub(PRECISION_BITS);
        self.bins.entry(time.0 >> dropped_bits << dropped_bits).or_default().add(time);
        self.all.add(time);
    }

    /// The number of times.
    pub fn count(&self) -> u64 {
        self.all.count
    }

    /// In seconds.
    pub fn mean(&self) -> Option<f64> {
        self.all.mean()
    }

    /// The least time, in seconds, that `percent` of the times do not exceed.
    pub fn percentile(&self, percent: u64) -> Option<f64> {
        let (rank, mut seen) = ((self.all.count * percent).div_ceil(100), 0);
        let bin = self.bins.values().find(|bin| {
            seen += bin.count;
            seen >= rank
        });
        bin?.mean()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_by_nearest_rank() {
        let mut histogram = Histogram::default();
        assert_eq!((histogram.mean(), histogram.percentile(50)), (None, None));
        (1..=200).for_each(|ms| histogram.add(Time::from_millis(ms)));
        assert_eq!(histogram.mean(), Some(0.1005));
        assert_eq!((histogram.percentile(50), histogram.percentile(99)), (Some(0.1), Some(0.198)));
    }
}
