//! CUBIC (RFC 9438), leaving slow start by HyStart.

use netladder_model::Time;

use super::hystart::HyStart;
use super::{Acked, Conditions, Control, ControlInfo, Parameter, Repair, Sawtooth, Values, Window};

pub(super) const CUBIC: ControlInfo = ControlInfo {
    name: "cubic",
    sack: true,
    parameters: &[
        Parameter { name: "c", default: 0.4, values: Values::Range(0.001, 100.0) },
        Parameter { name: "beta", default: 0.7, values: Values::Range(0.05, 0.99) },
        Parameter { name: "fast_convergence", default: 1.0, values: Values::Switch },
        Parameter { name: "hystart", default: 1.0, values: Values::Switch },
    ],
    repair: Repair::NewReno,
    response: |values, path| response(values[0], values[1], path),
    build: |values| {
        Box::new(Cubic {
            c: values[0],
            beta: values[1],
            alpha: reno_increase(values[1]),
            fast_convergence: values[2] != 0.0,
            hystart: (values[3] != 0.0).then(HyStart::default),
            plateau: 0.0,
            epoch: None,
        })
    },
};

#[derive(Clone, Debug)]
struct Cubic {
    c: f64,
    beta: f64,
    alpha: f64,
    fast_convergence: bool,
    hystart: Option<HyStart>,
    /// W_max.
    plateau: f64,
    epoch: Option<Epoch>,
}

/// A stretch of congestion avoidance.
#[derive(Clone, Copy, Debug)]
struct Epoch {
    start: Time,
    c: f64,
    plateau: f64,
    /// K, in seconds.
    to_plateau: f64,
    /// W_est: the window that Reno would have.
    reno: f64,
}

impl Epoch {
    /// §4.2, figure 2.
    fn new(c: f64, plateau: f64, window: f64, start: Time) -> Epoch {
        Epoch { start, c, plateau, to_plateau: libm::cbrt((plateau - window) / c), reno: window }
    }

    /// §4.2, figure 1.
    fn curve(&self, seconds: f64) -> f64 {
        let offset = seconds - self.to_plateau;
        self.c * offset * offset * offset + self.plateau
    }
}

/// §4.3: the increase a round trip that matches Reno's mean rate. The RFC raises it to 1 once the cut is made up,
/// which outruns Reno under random loss; Linux does not, and neither does this.
fn reno_increase(beta: f64) -> f64 {
    3.0 * (1.0 - beta) / (1.0 + beta)
}

/// How much higher the curve's mean is under random losses than under even ones, since a long gap lets it climb far
/// past its plateau. It has no closed form: this is what the rule below gives with its default parameters.
const RANDOM_GAIN: f64 = 1.14;

/// §5.1, figure 6, or Reno's window where that is larger.
fn response(c: f64, beta: f64, path: &Conditions) -> Sawtooth {
    let reno = Sawtooth::additive(reno_increase(beta), beta, path);
    let even = (c * (3.0 + beta) / (4.0 * (1.0 - beta)) * (path.rtt / path.signal).powi(3)).sqrt().sqrt();
    let curve = even * (1.0 + path.random * (RANDOM_GAIN - 1.0));
    // Where the two are close, random gaps favour now one and now the other, which rounds the corner between them.
    let (larger, ratio) = (curve.max(reno.mean), (curve.min(reno.mean) / curve.max(reno.mean)).powi(8));
    let mean = larger * (1.0 + path.random * ((1.0 + ratio).sqrt().sqrt().sqrt() - 1.0));
    let on_curve = if curve > reno.mean { 1.0 } else { ratio } / (1.0 + ratio);
    let mean_of_peak = on_curve * (3.0 + beta) / 4.0 + (1.0 - on_curve) * (1.0 + beta) / 2.0;
    Sawtooth { mean, peak: mean / mean_of_peak, kept: beta }
}

impl Control for Cubic {
    fn on_ack(&mut self, window: &mut Window, acked: &Acked) {
        if window.in_slow_start() && self.hystart.as_mut().is_some_and(|hystart| hystart.is_full(window.size, acked)) {
            window.threshold = window.size;
        }
        let left = window.slow_start(acked.segments);
        if left == 0.0 {
            return;
        }
        if self.epoch.is_none() {
            // Without a plateau above the window, the curve starts flat (§4.8, §4.10).
            self.plateau = self.plateau.max(window.size);
        }
        let epoch = self.epoch.get_or_insert_with(|| Epoch::new(self.c, self.plateau, window.size, acked.now));
        let share = left / window.size;
        epoch.reno += self.alpha * share;

        let seconds = (acked.now - epoch.start).quick_seconds();
        if epoch.curve(seconds) < epoch.reno {
            window.size = window.size.max(epoch.reno);
        } else {
            let target = epoch.curve(seconds + acked.smoothed_rtt.quick_seconds());
            // Never more than half a window a round trip (§4.2).
            if target > 1.5 * window.size {
                window.size += left / 2.0;
            } else if target > window.size {
                window.size += (target - window.size) * if share < 1.0 { share } else { 1.0 };
            }
        }
    }

    /// §4.6 and §4.7.
    fn on_congestion(&mut self, window: &Window, _: Time) -> f64 {
        let yields = self.fast_convergence && window.size < self.plateau;
        self.plateau = if yields { window.size * (1.0 + self.beta) / 2.0 } else { window.size };
        self.epoch = None;
        window.size * self.beta
    }

    fn on_timeout(&mut self) {
        self.plateau = 0.0;
        self.epoch = None;
        self.hystart = self.hystart.map(|_| HyStart::default());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::response::testing::{response, under_random_loss};

    #[test]
    fn the_response_is_that_of_rfc_9438() {
        let table = [(0.1, 1e-4, 187.0), (0.1, 1e-5, 1054.0), (0.1, 1e-6, 5926.0), (0.1, 1e-8, 187_400.0)];
        for (rtt, loss, window) in table.into_iter().chain([(0.01, 1e-7, 5926.0), (0.01, 1e-8, 33325.0)]) {
            assert!((response(&CUBIC, loss, rtt, 0.0) - window).abs() < 1.0, "{rtt} {loss}");
        }
        // In the Reno-friendly region the table rounds √1.5 to 1.2.
        for (rtt, loss, window) in [(0.1, 1e-2, 12.0), (0.1, 1e-3, 38.0), (0.01, 1e-4, 120.0), (0.01, 1e-6, 1200.0)] {
            assert!((response(&CUBIC, loss, rtt, 0.0) * 1.2 / 1.5f64.sqrt() - window).abs() < 1.0, "{rtt} {loss}");
        }
    }

    #[test]
    fn under_random_loss_the_response_is_that_of_the_rule() {
        for rtt in [0.01, 0.05, 0.1, 0.2, 0.5] {
            let ratio = response(&CUBIC, 1e-3, rtt, 1.0) / under_random_loss(&CUBIC, 1e-3, rtt);
            assert!((ratio - 1.0).abs() < 0.07, "{rtt}: {ratio}");
        }
    }

    /// The window `seconds` after a cut from `before`, with an ACK for each segment.
    fn window_after(before: f64, rtt: f64, seconds: f64) -> f64 {
        let mut cubic = (CUBIC.build)(&[0.4, 0.7, 1.0, 1.0]);
        let threshold = cubic.on_congestion(&Window { size: before, threshold: 0.0 }, Time::ZERO);
        let (mut window, mut now) = (Window { size: threshold, threshold }, 0.0);
        while now < seconds {
            let trip = Time::from_seconds(rtt);
            let acked =
                Acked { now: Time::from_seconds(now), segments: 1.0, rtt: trip, smoothed_rtt: trip, min_rtt: trip };
            cubic.on_ack(&mut window, &acked);
            now += rtt / window.size;
        }
        window.size
    }

    #[test]
    fn the_window_regains_its_plateau_at_k_and_then_probes() {
        // K = cbrt(30 / 0.4) = 4.217 s, and W(2K) = 100 + 30.
        assert!((window_after(100.0, 0.2, 4.217) - 100.0).abs() < 0.5);
        assert!((window_after(100.0, 0.2, 8.434) - 130.0).abs() < 1.0);
    }

    #[test]
    fn on_a_short_path_it_grows_as_reno_would() {
        // 50 round trips at 3 × 0.3 / 1.7 segments each.
        assert!((window_after(100.0, 0.002, 0.1) - (70.0 + 50.0 * 0.529)).abs() < 0.2);
    }
}
