//! Polynomials in the time since a step began, and where a curve crosses zero.

use std::ops::{AddAssign, Mul};

/// `N` coefficients, the constant first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Poly<const N: usize>(pub [f64; N]);

impl<const N: usize> Poly<N> {
    pub const ZERO: Self = Poly([0.0; N]);

    /// The leading terms of a cubic.
    #[inline(always)]
    pub fn truncated(cubic: &[f64; 4]) -> Self {
        Poly(std::array::from_fn(|power| cubic[power]))
    }

    #[inline(always)]
    pub fn now(&self) -> f64 {
        self.0[0]
    }

    /// Zero beyond its degree.
    #[inline(always)]
    pub fn term(&self, power: usize) -> f64 {
        self.0.get(power).copied().unwrap_or(0.0)
    }

    #[inline(always)]
    pub fn plus(mut self, constant: f64) -> Self {
        self.0[0] += constant;
        self
    }

    #[inline(always)]
    pub fn at(&self, t: f64) -> f64 {
        (0..N - 1).rev().fold(self.0[N - 1], |sum, power| sum * t + self.0[power])
    }

    #[inline(always)]
    pub fn slope(&self, t: f64) -> f64 {
        (1..N).rev().fold(0.0, |sum, power| sum * t + power as f64 * self.0[power])
    }

    /// From 0 to `t`.
    #[inline(always)]
    pub fn integral(&self, t: f64) -> f64 {
        t * Poly::<N>(std::array::from_fn(|power| self.0[power] * (1.0 / (power + 1) as f64))).at(t)
    }
}

impl<const N: usize> AddAssign for Poly<N> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.0 = std::array::from_fn(|power| self.0[power] + other.0[power]);
    }
}

impl<const N: usize> Mul<f64> for Poly<N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Poly(self.0.map(|term| term * factor))
    }
}

/// The lesser of two numbers. Unlike [`f64::min`], it is one instruction; a NaN as `b` gives `a`.
#[inline(always)]
pub(crate) fn least(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

/// The greater of two numbers, likewise.
#[inline(always)]
pub(crate) fn most(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// Just after a curve rises through zero, or `limit` if it has not by then. `curve` gives a value and a slope, starts
/// at or below zero, and crosses once at most. Newton's method from `guess`, kept within a bracket.
#[inline(always)]
pub(crate) fn crossing(curve: impl Fn(f64) -> (f64, f64), guess: f64, limit: f64, tolerance: f64) -> f64 {
    const MOST_STEPS: usize = 100;
    if curve(limit).0 <= 0.0 {
        return limit;
    }
    let (mut before, mut after, mut t) = (0.0, limit, guess);
    for _ in 0..MOST_STEPS {
        if !(t >= before && t <= after) {
            t = (before + after) / 2.0;
        }
        let (value, slope) = curve(t);
        *(if value > 0.0 { &mut after } else { &mut before }) = t;
        let correction = value / slope;
        if correction.abs() < tolerance && slope > 0.0 {
            return least(limit, t - correction + tolerance);
        } else if after - before < tolerance {
            break;
        }
        t -= correction;
    }
    after
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_has_its_value_slope_and_integral() {
        let cubic = Poly([1.0, 2.0, 3.0, 4.0]);
        assert_eq!((cubic.at(2.0), cubic.slope(2.0), cubic.integral(2.0)), (49.0, 62.0, 30.0));
    }

    #[test]
    fn a_crossing_is_found_past_a_plateau() {
        // (t − 2)³ − 1, which is flat at the guess.
        let cubic = Poly([-9.0, 12.0, -6.0, 1.0]);
        let find = |limit| crossing(|t| (cubic.at(t), cubic.slope(t)), 2.0, limit, 1e-6);
        assert!((3.0..3.00001).contains(&find(1e5)));
        assert_eq!(find(2.5), 2.5);
    }
}
