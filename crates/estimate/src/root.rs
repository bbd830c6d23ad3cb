//! The root of a falling function of one variable, from a guess that is often close.

const MOST_STEPS: usize = 200;
/// A first step by a steeper slope could be too short to change anything.
const STEEPEST: f64 = 1e4;

/// Where in `0..=top` `excess` is within `tolerance` of zero, or the end towards which it points. It is `value` at
/// `start`, and falls by about `slope` a unit; `slope` is updated for the next search. The result is the last point
/// at which `excess` was called, if it was.
pub(crate) fn search(
    mut excess: impl FnMut(f64) -> f64,
    (start, value): (f64, f64),
    top: f64,
    tolerance: f64,
    slope: &mut f64,
) -> f64 {
    let (mut last, mut across) = ((start, value), None::<(f64, f64)>);
    // A step may be at most so long, which doubles each time, so as not to pass the nearest root by far.
    let mut reach = 2.0;
    *slope = slope.min(STEEPEST);
    for _ in 0..MOST_STEPS {
        let (at, value) = last;
        let next = match across {
            Some((other, other_value)) => at + (other - at) * value / (value - other_value),
            None => (at + (value / *slope).clamp(-reach, reach)).clamp(0.0, top),
        };
        if value.abs() <= tolerance || next == at {
            break;
        }
        let next_value = excess(next);
        let secant = (value - next_value) / (next - at);
        if (next_value > 0.0) != (value > 0.0) {
            across = Some(last);
        } else if let Some((_, other_value)) = &mut across {
            // The Illinois rule: an end that stays counts for less.
            *other_value /= 2.0;
        }
        *slope = secant.max(*slope / 8.0).max(1e-9);
        (last, reach) = ((next, next_value), 2.0 * reach);
    }
    last.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn root(excess: impl Fn(f64) -> f64, start: f64) -> f64 {
        search(&excess, (start, excess(start)), 100.0, 1e-12, &mut 0.5)
    }

    #[test]
    fn finds_a_root_past_flat_and_steep_stretches_or_else_an_end() {
        assert!((root(|x| 2.0 - x * x, 90.0) - 2f64.sqrt()).abs() < 1e-9);
        assert!((root(|x| (1e3 * (70.0 - x)).clamp(-5.0, 1e-3), 0.0) - 70.0).abs() < 1e-9);
        assert_eq!([root(|_| 1e-3, 5.0), root(|_| -1e-3, 5.0)], [100.0, 0.0]);
    }
}
