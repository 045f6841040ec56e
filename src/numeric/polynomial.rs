//! All the roots of a polynomial at once, in whatever form the caller can evaluate it.

use num_complex::Complex64;

const MOST_SWEEPS: usize = 500;
/// Convergence is cubic, so the sweep after a relative move this small reaches rounding.
const SETTLED: f64 = 1e-9;

/// Aberth's (1973) iteration, from a start for every root; `None` if it does not settle.
///
/// `newton_step` gives f(z)/f'(z), so a product form need never be multiplied out. The starts must
/// differ, and must not be symmetric about the real axis unless the roots are so in the same way.
/// Roots should be simple and not zero: divide out those that are known.
pub(crate) fn roots(
    mut newton_step: impl FnMut(Complex64) -> Complex64,
    starts: Vec<Complex64>,
) -> Option<Vec<Complex64>> {
    let mut roots = starts;
    let mut settled = false;
    for _ in 0..MOST_SWEEPS {
        let mut all_small = true;
        for index in 0..roots.len() {
            let root = roots[index];
            let others = roots.iter().enumerate().filter(|&(other, _)| other != index);
            let repulsion: Complex64 = others.map(|(_, other)| (root - other).finv()).sum();
            // A product form divides by zero exactly on a factor's root, so look from just beside it.
            let beside = root * Complex64::new(1.0 + 1e-14, 1e-14);
            let step = Some(newton_step(root)).filter(|step| step.is_finite());
            let step = step.unwrap_or_else(|| newton_step(beside) + root - beside);
            let shift = step * (1.0 - step * repulsion).finv();
            if !shift.is_finite() {
                return None;
            }
            roots[index] -= shift;
            all_small &= shift.norm() <= SETTLED * root.norm();
        }
        if settled && all_small {
            return Some(roots);
        }
        settled = all_small;
    }
    None
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn circle(count: usize, radius: f64) -> Vec<Complex64> {
        (0..count)
            .map(|index| Complex64::from_polar(radius, 0.4 + TAU * index as f64 / count as f64))
            .collect()
    }

    fn assert_found(found: &[Complex64], expected: impl Iterator<Item = Complex64>) {
        for root in expected {
            assert!(
                found.iter().any(|near| (near - root).norm() < 1e-12 * root.norm()),
                "{root} in {found:?}"
            );
        }
    }

    #[test]
    fn the_roots_of_unity_are_found() {
        let found = roots(|z| (z.powi(8) - 1.0) / (8.0 * z.powi(7)), circle(8, 3.0)).unwrap();
        assert_found(&found, (0..8).map(|index| Complex64::cis(TAU * f64::from(index) / 8.0)));
    }

    #[test]
    fn wilkinsons_polynomial_loses_nothing_in_product_form() {
        let step = |z: Complex64| (1..=20).map(|root| (z - f64::from(root)).finv()).sum::<Complex64>().finv();
        assert_found(&roots(step, circle(20, 25.0)).unwrap(), (1..=20).map(|root| f64::from(root).into()));
    }

    #[test]
    fn a_function_without_roots_is_given_up() {
        assert_eq!(roots(|_| Complex64::ONE, circle(1, 1.0)), None);
    }
}
