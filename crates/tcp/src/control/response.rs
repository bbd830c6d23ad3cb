//! What a congestion control makes of a steady path.

use std::f64::consts::FRAC_2_SQRT_PI;

/// A path whose losses and delays do not change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    /// The share of packets that are lost or marked; above zero.
    pub signal: f64,
    /// The part of `signal` that is marks, from 0 to 1.
    pub marked: f64,
    /// The part of `signal` that strikes at random, from 0 to 1. The rest is evenly spaced, as published response
    /// functions assume.
    pub random: f64,
    /// The mean round trip, in seconds.
    pub rtt: f64,
    /// The round trip with empty queues.
    pub base_rtt: f64,
}

/// A window from one cut to the next, in segments: without a limit, timeouts or time for repairs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sawtooth {
    /// The time average: the control's response function.
    pub mean: f64,
    /// Just before a cut.
    pub peak: f64,
    /// The share of the window that a cut leaves.
    pub kept: f64,
}

impl Sawtooth {
    /// Of a window that gains `increase` a round trip and keeps the share `kept` at a cut (RFC 9438 §4.3, figure 3).
    ///
    /// Random losses leave a higher mean than even ones: 2/√π times as high where a cut keeps nothing, and the same
    /// where it keeps all. The line between is within 1% of the exact product (Dumas, Guillemin and Robert, 2002).
    pub(super) fn additive(increase: f64, kept: f64, path: &Conditions) -> Sawtooth {
        let even = (increase * (1.0 + kept) / (2.0 * (1.0 - kept) * path.signal)).sqrt();
        let mean = even * (1.0 + path.random * (FRAC_2_SQRT_PI - 1.0) * (1.0 - kept));
        Sawtooth { mean, peak: 2.0 * mean / (1.0 + kept), kept }
    }
}

#[cfg(test)]
pub(super) mod testing {
    use netladder_model::{Stream, Time};

    use super::Conditions;
    use crate::control::{Acked, ControlInfo, Window};

    /// The response function with default parameters.
    pub fn response(control: &ControlInfo, signal: f64, rtt: f64, random: f64) -> f64 {
        (control.response)(&defaults(control), &Conditions { signal, marked: 0.0, random, rtt, base_rtt: rtt }).mean
    }

    /// The mean window that the per-ACK rule keeps over 2,000 random losses.
    pub fn under_random_loss(control: &ControlInfo, loss: f64, rtt: f64) -> f64 {
        let mut rule = (control.build)(&defaults(control));
        let (mut window, mut now) = (Window { size: 10.0, threshold: 10.0 }, 0.0);
        let (packets, trip) = ((2000.0 / loss) as u64, Time::from_seconds(rtt));
        for packet in 0..packets {
            now += rtt / window.size;
            let now = Time::from_seconds(now);
            if Stream::new(1).uniform(packet) < loss {
                window.threshold = rule.on_congestion(&window, now);
                window.size = window.threshold;
            } else {
                rule.on_ack(&mut window, &Acked { now, segments: 1.0, rtt: trip, smoothed_rtt: trip, min_rtt: trip });
            }
        }
        packets as f64 * rtt / now
    }

    fn defaults(control: &ControlInfo) -> Vec<f64> {
        control.parameters.iter().map(|parameter| parameter.default).collect()
    }
}
