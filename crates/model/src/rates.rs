//! The rates of connections, as the engines that simulate them add them up.

use crate::{Time, fairness};

/// The sums behind Jain's index.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rates {
    count: u64,
    sum: f64,
    sum_of_squares: f64,
}

impl Rates {
    /// Counts one more connection.
    pub fn add(&mut self, rate: f64) {
        self.count += 1;
        self.sum += rate;
        self.sum_of_squares += rate * rate;
    }

    /// Whether none was added.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Not a number if none was added.
    pub fn mean(&self) -> f64 {
        self.sum / self.count as f64
    }

    /// Jain's index. None where all are zero.
    pub fn fairness(&self) -> Option<f64> {
        fairness(self.count, self.sum, self.sum_of_squares)
    }
}

/// Zero over no time.
pub fn bits_a_second(bytes: u64, span: Time) -> f64 {
    if span == Time::ZERO { 0.0 } else { 8.0 * bytes as f64 / span.seconds() }
}
