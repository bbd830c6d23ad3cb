//! A queue fed by windows. Their sum climbs until the port signals, falls as they are cut, and climbs again.
//!
//! The *backlog* is what is in flight beyond what the path holds, in seconds of the link. It is uniform from its top
//! down over the sawtooth's height. Where it is positive it is the queue; where it is negative the link idles.

use std::f64::consts::TAU;

use super::{Load, Point, Port, Reading};
use crate::ratio;

/// `standing` is the point's threshold in seconds, and `packet` the seconds that the mean packet takes.
pub(super) fn read(port: &Port, point: &Point, load: &Load, standing: f64, packet: f64) -> Reading {
    if load.swing <= 0.0 {
        return Reading { carries: 1.0, delay: standing };
    }
    let rtt = load.windowed / load.windowed_by_rtt;
    let windowed_share = load.windowed / load.bits;
    let seconds = |swing_bps: f64| 2.0 * swing_bps / port.rate_bps * rtt / windowed_share;
    let accepted = point.overflow.no * if port.marks() { 1.0 } else { point.early.no };
    let all = seconds(load.swing * accepted);
    let one = seconds(load.own_swing / load.swing * accepted).min(all);
    // One window is cut for certain, and each other with the chance that it is `hit` too.
    let height = |hit: f64| one + hit * (all - one);

    let (top, height) = match port.red {
        // An overflow lasts a round trip, and drops what the windows grow by in that time.
        None => (standing, height(-libm::expm1(-load.own_growth / load.swing))),
        Some(red) => {
            // RED goes on signalling until the cuts show in its average, while the queue grows on.
            let (packets, smoothing) = (load.own_packets / load.swing, packet / red.weight);
            let (lag, cuts) = (rtt + smoothing, packets * point.early.yes);
            let (min, excess) = (red.min * packet, (standing - red.min * packet).max(0.0));
            let signals = packets * lag * point.early.yes * (all * cuts * lag) / excess.max(f64::MIN_POSITIVE);
            let height = height(-libm::expm1(-signals));
            // A quick average signals only near the top of the sawtooth; a slow one sees its mean.
            let quickness = 1.0 / (1.0 + (TAU * smoothing * cuts * ratio(all, height)).powi(2)).sqrt();
            let top = quickness * (min + top_for(excess, height)) + (1.0 - quickness) * top_for(standing, height);
            (top.min(port.room(packet) * packet), height)
        }
    };
    let delay = mean_above_zero(top, height);
    let shortfall = mean_above_zero(height - top, height);
    let idle = shortfall * windowed_share / (rtt - delay).max(rtt / 2.0).max(2.0 * shortfall);
    Reading { carries: 1.0 - idle, delay }
}

/// The mean of the positive part of what is uniform over `height` up to `top`.
fn mean_above_zero(top: f64, height: f64) -> f64 {
    if top >= height { top - height / 2.0 } else { ratio(top.max(0.0).powi(2), 2.0 * height) }
}

/// The inverse of [`mean_above_zero`].
fn top_for(mean: f64, height: f64) -> f64 {
    if mean >= height / 2.0 { mean + height / 2.0 } else { (2.0 * height * mean).sqrt() }
}
