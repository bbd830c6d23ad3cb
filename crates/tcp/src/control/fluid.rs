//! A congestion control as a differential equation.

/// How far a curve may run into the next regime, in round trips.
const OVERRUN: f64 = 0.125;

/// A connection in congestion avoidance, at one instant. Windows are in segments and times in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// The congestion window.
    pub window: f64,
    /// The round trip, with the queues as they are.
    pub rtt: f64,
    /// The round trip with empty queues.
    pub base_rtt: f64,
    /// The time since avoidance began.
    pub seconds: f64,
    /// The round trips since then.
    pub rounds: f64,
}

/// A window's course from a moment on, while its round trip stays as it is and nothing is lost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    /// The window `t` seconds later is `w[0] + w[1]·t + w[2]·t² + w[3]·t³`, and only rises or only falls.
    pub window: [f64; 4],
    /// For how many seconds that holds, to a small part of the change.
    pub horizon: f64,
    /// How far the round trip may move before the control acts otherwise; infinite unless it steers by delay.
    pub rtt_slack: f64,
}

impl Curve {
    /// A window that stays as it is.
    pub fn flat(window: f64) -> Curve {
        Curve { window: [window, 0.0, 0.0, 0.0], horizon: f64::INFINITY, rtt_slack: f64::INFINITY }
    }

    /// A window that gains `increase` segments a round trip.
    pub fn additive(now: &Moment, increase: f64) -> Curve {
        Curve { window: [now.window, increase / now.rtt, 0.0, 0.0], ..Curve::flat(now.window) }
    }

    /// A window that gains `increase` segments a round trip now, and whose gain goes as the `power` of the window.
    pub fn power_law(now: &Moment, increase: f64, power: f64) -> Curve {
        let slope = increase / now.rtt;
        let growth = slope / now.window;
        let second = power * growth * slope / 2.0;
        let third = (2.0 * power - 1.0) * growth * second / 3.0;
        // The first term left out is then about a hundredth of the change.
        Curve { window: [now.window, slope, second, third], horizon: 0.6 / growth.abs(), ..Curve::flat(now.window) }
    }

    /// The same curve, for no more than `seconds`.
    pub fn until(self, seconds: f64) -> Curve {
        Curve { horizon: if seconds < self.horizon { seconds } else { self.horizon }, ..self }
    }

    /// The same curve, until the control changes its ways in `rounds` round trips. It may run a little past that, so
    /// that steps which fall short do not dwindle.
    pub(super) fn until_round(self, now: &Moment, rounds: f64) -> Curve {
        self.until((rounds.max(0.0) + OVERRUN) * now.rtt)
    }

    /// The same rising curve, until its tangent reaches `window`.
    pub(super) fn until_window(self, now: &Moment, window: f64) -> Curve {
        self.until_round(now, (window - now.window) / (self.window[1] * now.rtt))
    }
}

/// The fluid form of a congestion control. The engine does the rest: slow start, the pause of recovery, `max_window`.
pub trait Fluid: Send {
    /// Congestion avoidance begins from this window, after slow start or after a cut.
    fn begin(&mut self, _window: f64) {}

    /// Where the window goes from here.
    fn curve(&self, now: &Moment) -> Curve;

    /// The window after a loss or a mark.
    fn cut(&mut self, now: &Moment) -> f64;

    /// Whether to leave slow start before any loss.
    fn leaves_slow_start(&self, _now: &Moment) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_follows_its_solution_to_the_horizon() {
        let now = Moment { window: 100.0, rtt: 0.5, base_rtt: 0.5, seconds: 0.0, rounds: 0.0 };
        type Solution = fn(f64) -> f64;
        let solutions: [(f64, Solution); 2] =
            [(1.0, |t| 100.0 * (0.02 * t).exp()), (0.75, |t| 100.0 * (1.0 + 0.005 * t).powi(4))];
        for (power, solution) in solutions {
            let Curve { window: w, horizon: t, .. } = Curve::power_law(&now, 1.0, power);
            let window = w[0] + t * (w[1] + t * (w[2] + t * w[3]));
            assert!((window - solution(t)).abs() < 0.01 * (solution(t) - 100.0), "{power}");
        }
    }
}
