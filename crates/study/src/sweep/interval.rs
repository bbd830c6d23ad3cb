//! Means, with their 95% confidence intervals.

/// The 97.5th percentile of Student's t, from 1 degree of freedom on.
const STUDENT: [f64; 9] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262];
const NORMAL: f64 = 1.959_964;

/// The mean of some values, and their standard deviation, which is NaN for fewer than two.
pub(super) fn moments(values: &[f64]) -> (f64, f64) {
    let (count, mean) = (values.len() as f64, values.iter().sum::<f64>() / values.len() as f64);
    (mean, (values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / (count - 1.0)).sqrt())
}

/// Half the width of the interval around the mean; NaN for fewer than two values.
pub(super) fn half_width(values: &[f64]) -> f64 {
    let freedom = values.len().saturating_sub(1);
    // Beyond the table, the first terms of the Cornish-Fisher expansion.
    let (z, n) = (NORMAL, freedom as f64);
    let expanded = z + z * (z * z + 1.0) / (4.0 * n) + z * ((5.0 * z * z + 16.0) * z * z + 3.0) / (96.0 * n * n);
    STUDENT.get(freedom.wrapping_sub(1)).unwrap_or(&expanded) * moments(values).1 / (values.len() as f64).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_are_those_of_the_tables() {
        assert!((half_width(&[1.0, 2.0, 3.0]) - 4.303 / 3f64.sqrt()).abs() < 1e-9);
        let values: Vec<f64> = (0..21).map(f64::from).collect();
        assert!((half_width(&values) - 2.086 * (38.5f64 / 21.0).sqrt()).abs() < 0.002);
        assert!(half_width(&[1.0]).is_nan());
    }
}
