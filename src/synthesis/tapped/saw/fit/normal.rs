//! The Gauss-Newton equations for the squared excesses.
//!
//! The slope of an excess against weight k is Re((c₀ + tₖc₁) eₖ), less a multiple of the same slope at
//! the reference, where eₖ = exp(-jkθ) and tₖ is the weight's time. Products of two such slopes depend
//! on k - l and k + l alone, so the whole matrix comes from a few FFTs, however many points are outside.

use num_complex::Complex64;

use crate::numeric::linear::Matrix;
use crate::numeric::phasors::powers;
use crate::synthesis::tapped::saw::grid::SparsePairs;
use crate::synthesis::tapped::saw::samples::{Evaluation, Samples};

/// Sums over the points, slot by slot, waiting to be transformed.
#[derive(Default)]
struct Terms {
    /// The parts in k - l and in k + l of c₀c₀, c₁c₀ and c₁c₁.
    products: [SparsePairs; 3],
    /// c₀ and c₁ times the excess.
    gradient: SparsePairs,
    levels: ReferenceTerms,
    delays: ReferenceTerms,
}

/// How the points of one kind depend on the reference, each by a multiple s of its slope.
#[derive(Default)]
struct ReferenceTerms {
    /// c₀ and c₁ times s.
    mixed: SparsePairs,
    /// Σ s².
    square: f64,
    /// Σ s times the excess.
    excess: f64,
}

impl Terms {
    fn add_product(&mut self, slot: usize, [plain, timed]: [Complex64; 2]) {
        for (sums, (one, other)) in
            self.products
                .iter_mut()
                .zip([(plain, plain), (timed, plain), (timed, timed)])
        {
            add(sums, slot, [one * other.conj(), one * other], 0.5);
        }
    }

    fn add_row(&mut self, slot: usize, slope: [Complex64; 2], excess: f64) {
        self.add_product(slot, slope);
        add(&mut self.gradient, slot, slope, excess);
    }
}

impl ReferenceTerms {
    fn add_row(&mut self, slot: usize, slope: [Complex64; 2], share: f64, excess: f64) {
        add(&mut self.mixed, slot, slope, share);
        self.square += share * share;
        self.excess += share * excess;
    }
}

fn add(sums: &mut SparsePairs, slot: usize, terms: [Complex64; 2], factor: f64) {
    match sums.last_mut() {
        _ if terms == [Complex64::ZERO; 2] => {}
        Some((last, sum)) if *last == slot => {
            *sum = [sum[0] + terms[0] * factor, sum[1] + terms[1] * factor]
        }
        _ => sums.push((slot, terms.map(|term| term * factor))),
    }
}

fn terms(samples: &Samples, at: &Evaluation, narrowing: f64) -> Terms {
    let mut terms = Terms::default();
    for (point, &level) in samples.levels.iter().zip(&at.levels) {
        let excess = point.excess(level, narrowing);
        if excess != 0.0 && level > 1e-100 {
            let (inverse, share) = (at.sums[point.slot][0].inv(), level / point.scale);
            let slope = [inverse * share, Complex64::ZERO];
            terms.add_row(point.slot, slope, excess);
            terms.levels.add_row(point.slot, slope, share, excess);
            if excess > 0.0 {
                // |X| also curves across its own phasor, and knowing so saves steps in the stop bands.
                terms.add_product(
                    point.slot,
                    [
                        Complex64::I * inverse * (share * excess).sqrt(),
                        Complex64::ZERO,
                    ],
                );
            }
        }
    }
    for (point, &delay) in samples.delays.iter().zip(&at.delays) {
        let excess = point.excess(delay, narrowing);
        if excess != 0.0 && delay.is_finite() {
            let [plain, timed] = at.sums[point.slot];
            let gain = plain.inv() / point.scale;
            let slope = [-timed / plain * gain, gain];
            terms.add_row(point.slot, slope, excess);
            terms
                .delays
                .add_row(point.slot, slope, point.scale.recip(), excess);
        }
    }
    terms
}

/// The lower triangle of JᵀJ, and Jᵀr.
pub(super) fn equations(samples: &Samples, at: &Evaluation, narrowing: f64) -> (Matrix, Vec<f64>) {
    let (terms, times, count) = (
        terms(samples, at, narrowing),
        &samples.times,
        samples.times.len(),
    );
    let slopes = |pairs: &SparsePairs| -> Vec<f64> {
        let sums = samples.grid.gather(pairs, 0..count as isize);
        sums.iter()
            .zip(times)
            .map(|([plain, timed], time)| plain + time * timed)
            .collect()
    };
    let mut gradient = slopes(&terms.gradient);
    let [plain, timed] = at.sums[samples.reference];
    let phasors = || {
        powers(Complex64::cis(-samples.grid.angle(samples.reference)))
            .map(|phasor| phasor / plain)
            .zip(times)
    };
    let level_slopes: Vec<f64> = phasors().map(|(phasor, _)| phasor.re).collect();
    let delay_slopes: Vec<f64> = phasors()
        .map(|(phasor, time)| (phasor * (time - timed / plain)).re)
        .collect();
    let reference_terms = [(&terms.levels, level_slopes), (&terms.delays, delay_slopes)].map(
        |(of_kind, reference)| {
            gradient
                .iter_mut()
                .zip(&reference)
                .for_each(|(sum, slope)| *sum -= of_kind.excess * slope);
            let mixed = slopes(&of_kind.mixed)
                .into_iter()
                .zip(&reference)
                .map(|(sum, slope)| sum - 0.5 * of_kind.square * slope);
            (mixed.collect::<Vec<f64>>(), reference)
        },
    );

    let products = terms.products.each_ref().map(|pairs| {
        samples
            .grid
            .gather(pairs, 1 - count as isize..2 * count as isize)
    });
    (assembled(times, &products, &reference_terms), gradient)
}

/// `products` start at the lag 1 - count. Each row is made from plain slices, so that it vectorises.
fn assembled(
    times: &[f64],
    products: &[Vec<[f64; 2]>; 3],
    reference_terms: &[(Vec<f64>, Vec<f64>); 2],
) -> Matrix {
    let (count, origin) = (times.len(), times.len() - 1);
    let parts = |part: usize| {
        products
            .each_ref()
            .map(|sums| sums.iter().map(|pair| pair[part]).collect::<Vec<f64>>())
    };
    let (mut differences, sums) = (parts(0), parts(1));
    let behind = differences[1].clone();
    // Reversed, the lags k - l run the same way as the columns l.
    differences.iter_mut().for_each(|lags| lags.reverse());
    let (mut matrix, mut cells) = (Matrix::with_columns(count), vec![0.0; count]);
    for (row, &time) in times.iter().enumerate() {
        let (cells, times) = (&mut cells[..=row], &times[..=row]);
        let [plain, cross, timed] = differences
            .each_ref()
            .map(|lags| &lags[lags.len() - 1 - origin - row..][..=row]);
        let [plain_sum, cross_sum, timed_sum] =
            sums.each_ref().map(|lags| &lags[origin + row..][..=row]);
        let behind = &behind[origin - row..][..=row];
        for column in 0..cells.len() {
            let own =
                plain[column] + plain_sum[column] + time * (cross[column] + cross_sum[column]);
            let with_time =
                behind[column] + cross_sum[column] + time * (timed[column] + timed_sum[column]);
            cells[column] = own + times[column] * with_time;
        }
        for (mixed, slopes) in reference_terms {
            let (own_mixed, own_slope) = (mixed[row], slopes[row]);
            for (cell, (mixed, slope)) in cells.iter_mut().zip(mixed.iter().zip(slopes)) {
                *cell -= own_mixed * slope + own_slope * mixed;
            }
        }
        matrix.push_row(cells.iter().copied());
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthesis::tapped::saw::samples::Guards;
    use crate::synthesis::tapped::saw::{Spec, Window};

    #[test]
    fn the_transforms_give_the_equations_of_a_finite_difference_jacobian() {
        // Only lower limits on the level are broken, so that no curvature is added.
        let spec = Spec::new(36e6, 35e6, 3, 36.5e6)
            .amplitude(Window::new(20e6, 30.1e6).at_least(40.0))
            .amplitude(Window::new(0.0, 72e6).at_most(60.0))
            .delay(Window::new(40e6, 44.3e6).at_least(300e-9).at_most(400e-9));
        let samples = Samples::new(&spec, 7, None, Guards::None, &[]);
        let at = samples
            .evaluate(vec![0.3, -0.1, -0.9, 0.4, 1.0, -0.2, -0.5])
            .unwrap();
        let excesses: Vec<f64> = samples.excesses(&at, 0.1).collect();
        let nudged: Vec<Vec<f64>> = (0..7)
            .map(|index| {
                let mut weights = at.weights.clone();
                weights[index] += 1e-7;
                samples
                    .excesses(&samples.evaluate(weights).unwrap(), 0.1)
                    .collect()
            })
            .collect();
        let jacobian = Matrix::from_fn(excesses.len(), 7, |row, column| {
            (nudged[column][row] - excesses[row]) / 1e-7
        });
        let (matrix, gradient) = equations(&samples, &at, 0.1);
        let near = |one: f64, other: f64| (one - other).abs() < 1e-4 * matrix.mean_diagonal();
        assert!(
            gradient
                .iter()
                .zip(jacobian.transposed_times(&excesses))
                .all(|(&one, other)| near(one, other))
        );
        for (index, (row, expected)) in matrix.rows().zip(jacobian.gram().rows()).enumerate() {
            assert!(
                (0..=index).all(|column| near(row[column], expected[column])),
                "{row:?} {expected:?}"
            );
        }
    }
}
