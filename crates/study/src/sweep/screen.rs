//! A screen that knows its own error: how likely a point is to meet a condition, given what the cheap engine said.

use super::interval::moments;

/// The error is judged from the confirmed points whose screened margins are nearest, since an engine errs differently
/// at a saturated link and at an idle one: so many at least, and this share of all.
const NEIGHBOURS: usize = 12;
const NEIGHBOUR_SHARE: usize = 4;
/// The most places at which it is worked out.
const KNOTS: usize = 64;
/// With fewer confirmed points than this, nothing is known.
const FEWEST: usize = 6;
/// No engine is trusted to better than this share of a figure.
const LEAST_SCATTER: f64 = 0.005;
/// The scale of the logistic distribution whose standard deviation is 1. Its tails are heavier than the normal's.
const LOGISTIC_SCALE: f64 = 0.551_328_895_421_792;

/// The screen's error around one screened margin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Error {
    pub at: f64,
    /// The mean of the confirmed margin less the screened one, and the standard deviation of that.
    pub bias: f64,
    pub scatter: f64,
}

/// What has been learnt of the screen on one condition.
#[derive(Clone, Debug, Default)]
pub(super) struct Calibration {
    /// In order of screened margin.
    knots: Vec<Error>,
}

impl Calibration {
    /// From pairs of a screened and a confirmed margin. `caution` widens the scatter.
    pub fn learn(mut pairs: Vec<[f64; 2]>, caution: f64) -> Calibration {
        pairs.retain(|pair| pair.iter().all(|margin| margin.is_finite()));
        pairs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        if pairs.len() < FEWEST {
            return Calibration::default();
        }
        let errors: Vec<f64> = pairs.iter().map(|[screened, confirmed]| confirmed - screened).collect();
        let count = (pairs.len() / NEIGHBOUR_SHARE).max(NEIGHBOURS).min(pairs.len());
        let knot = |first: usize| {
            let (bias, scatter) = moments(&errors[first..first + count]);
            // The bias and the scatter are themselves estimates: this is the spread of a prediction from so few.
            let n = count as f64;
            let doubt = ((1.0 + 1.0 / n) * (n - 1.0) / (n - 3.0)).sqrt();
            Error { at: pairs[first + count / 2][0], bias, scatter: (scatter * doubt).max(LEAST_SCATTER) * caution }
        };
        let last = pairs.len() - count;
        Calibration { knots: (0..last).step_by(last / KNOTS + 1).chain([last]).map(knot).collect() }
    }

    /// The error around a screened margin, if it is known.
    pub fn error(&self, margin: f64) -> Option<Error> {
        let after = self.knots.partition_point(|knot| knot.at < margin);
        let around = self.knots.get(after.saturating_sub(1)..self.knots.len().min(after + 1))?;
        around.iter().copied().min_by(|a, b| (a.at - margin).abs().total_cmp(&(b.at - margin).abs()))
    }

    /// The chance that the condition holds where the screen gave `margin`; 1 if there is no telling.
    pub fn chance(&self, margin: f64) -> f64 {
        let Some(Error { bias, scatter, .. }) = self.error(margin).filter(|_| !margin.is_nan()) else { return 1.0 };
        1.0 / (1.0 + libm::exp(-(margin + bias) / (scatter * LOGISTIC_SCALE)))
    }
}

#[cfg(test)]
mod tests {
    use netladder_model::Stream;

    use super::*;

    #[test]
    fn it_finds_a_bias_and_a_scatter() {
        let pair = |n: u64| [n as f64 / 1000.0 - 1.0, n as f64 / 1000.0 - 1.0 + 0.3 + 0.05 * Stream::new(1).normal(n)];
        let calibration = Calibration::learn((0..2000).map(pair).collect(), 1.0);
        let error = calibration.error(0.0).unwrap();
        assert!((error.bias - 0.3).abs() < 0.01 && (error.scatter - 0.05).abs() < 0.005, "{error:?}");
        assert!((calibration.chance(-0.3) - 0.5).abs() < 0.1);
        assert!(calibration.chance(-0.5) < 0.002 && calibration.chance(-0.1) > 0.998);
    }

    #[test]
    fn what_is_not_known_rules_nothing_out() {
        assert_eq!(Calibration::learn(vec![[-1.0, -1.0]; 5], 1.0).chance(-1.0), 1.0);
        assert_eq!(Calibration::learn(vec![[-1.0, -1.0]; 50], 1.0).chance(f64::NAN), 1.0);
    }
}
