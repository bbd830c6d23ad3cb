//! The pieces that the high-speed controls' response functions are made of.

use super::{Conditions, Sawtooth};

impl Sawtooth {
    /// A window that climbs in a straight line.
    pub(super) fn straight(mean: f64, kept: f64) -> Sawtooth {
        Sawtooth { mean, peak: 2.0 * mean / (1.0 + kept), kept }
    }

    /// Of a window `w` that gains `gain × w^power` a round trip, for a power from 0 to 1.
    pub(super) fn power_law(gain: f64, power: f64, kept: f64, path: &Conditions) -> Sawtooth {
        // The integral of x^(n − 1) from `kept` to 1.
        let log = libm::log(kept);
        let integral = |n: f64| if n > 0.0 { -libm::expm1(n * log) / n } else { -log };
        let (packets, rounds) = (integral(2.0 - power), integral(1.0 - power));
        let peak = libm::pow(gain / (packets * path.signal), 1.0 / (2.0 - power));
        Sawtooth { mean: peak * packets / rounds, peak, kept }.scaled(random_gain(power, kept, path))
    }

    pub(super) fn scaled(self, factor: f64) -> Sawtooth {
        Sawtooth { mean: self.mean * factor, peak: self.peak * factor, ..self }
    }

    /// `share` of the way to `other`.
    pub(super) fn towards(self, other: Sawtooth, share: f64) -> Sawtooth {
        let mix = |from: f64, to: f64| from + share * (to - from);
        Sawtooth {
            mean: mix(self.mean, other.mean),
            peak: mix(self.peak, other.peak),
            kept: mix(self.kept, other.kept),
        }
    }

    /// The one with the higher mean. Where the two are close, the shape passes smoothly from one to the other.
    pub(super) fn or_higher(self, other: Sawtooth) -> Sawtooth {
        let mixed = self.towards(other, 1.0 / (1.0 + (self.mean / other.mean).powi(16)));
        mixed.scaled(self.mean.max(other.mean) / mixed.mean)
    }
}

/// How much higher random losses leave the mean than even ones, if the gain goes as the `power` of the window. An
/// exponential climb gains nothing: its logarithm rises and falls by the same amounts whenever the losses come.
pub(super) fn random_gain(power: f64, kept: f64, path: &Conditions) -> f64 {
    let additive = Sawtooth::additive(1.0, kept, path).mean
        / Sawtooth::additive(1.0, kept, &Conditions { random: 0.0, ..*path }).mean;
    1.0 + (additive - 1.0) * 2.0 * (1.0 - power) / (2.0 - power)
}

/// The size of the cycle that holds as many packets as come between two signals. `packets` must rise at least in
/// proportion to the size, and about as a power of it, so that secants between logarithms need only a few steps.
pub(super) fn cycle_size(path: &Conditions, guess: f64, packets: impl Fn(f64) -> f64) -> f64 {
    let excess = |size: f64| libm::log(packets(size) * path.signal);
    let (mut size, mut error, mut power) = (guess, excess(guess), 2.0);
    let (mut low, mut high) = (0.0, f64::INFINITY);
    for _ in 0..60 {
        if error.abs() < 1e-12 {
            break;
        }
        *(if error < 0.0 { &mut low } else { &mut high }) = size;
        let secant = size * libm::exp(-error / power);
        let next = if (low..=high).contains(&secant) { secant } else { (low * high).sqrt() };
        let next_error = excess(next);
        power = ((next_error - error) / libm::log(next / size)).max(1.0);
        (size, error) = (next, next_error);
    }
    size
}
