//! A linear solver that needs only products with the matrix, which need not be symmetric.

/// The directions that are kept hold at most this many numbers, or else are only [`FEWEST_DIRECTIONS`].
const MEMORY: usize = 10_000_000;
const FEWEST_DIRECTIONS: usize = 10;
const MOST_DIRECTIONS: usize = 300;

/// The x for which `multiply(x)` comes closest to `target`, to within `tolerance` of its length if the directions
/// last: generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983).
pub(crate) fn solve(target: Vec<f64>, tolerance: f64, mut multiply: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let mut solution = vec![0.0; target.len()];
    let enough = tolerance * tolerance * dot(&target, &target);
    let most = (MEMORY / target.len().max(1)).clamp(FEWEST_DIRECTIONS, MOST_DIRECTIONS).min(target.len());
    let mut residual = target;
    // Each with its product. The products are orthonormal.
    let mut directions: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
    while directions.len() < most && dot(&residual, &residual) > enough {
        let (mut direction, mut product) = (residual.clone(), multiply(&residual));
        for (earlier, its_product) in &directions {
            let overlap = dot(&product, its_product);
            add(&mut direction, -overlap, earlier);
            add(&mut product, -overlap, its_product);
        }
        let length = dot(&product, &product).sqrt();
        if !length.is_normal() {
            break;
        }
        direction.iter_mut().chain(&mut product).for_each(|value| *value /= length);
        let step = dot(&residual, &product);
        add(&mut solution, step, &direction);
        add(&mut residual, -step, &product);
        directions.push((direction, product));
    }
    solution
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_solves_a_system_that_is_not_symmetric() {
        let matrix = [[2.0, 1.0, 0.0], [0.0, 3.0, 1.0], [1.0, 0.0, 4.0]];
        let x = solve(vec![4.0, 9.0, 13.0], 1e-12, |x| matrix.iter().map(|row| dot(row, x)).collect());
        assert!(x.iter().zip([1.0, 2.0, 3.0]).all(|(x, wanted)| (x - wanted).abs() < 1e-9), "{x:?}");
    }
}
