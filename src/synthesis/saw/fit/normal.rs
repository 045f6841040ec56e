//! The Gauss-Newton equations for the squared excesses.
//!
//! The slope of an excess against weight k is Re((c₀ + tₖc₁) eₖ), less a multiple of the same slope at
//! the reference, where eₖ = exp(-jkθ) and tₖ is the weight's time. Products of two such slopes depend
//! on k - l and k + l alone, so the whole matrix comes from a few FFTs, however many points are outside.

use num_complex::Complex64;

use crate::numeric::linear::Matrix;
use crate::synthesis::saw::grid::Pairs;
use crate::synthesis::saw::samples::{Evaluation, Samples};
use crate::synthesis::transversal::sums::powers;

/// Sums over the points, slot by slot, waiting to be transformed.
struct Terms {
    /// The parts in k - l and in k + l of c₀c₀, c₁c₀ and c₁c₁.
    products: [Pairs; 3],
    /// c₀ and c₁ times the excess.
    gradient: Pairs,
    levels: Tie,
    delays: Tie,
}

/// How the points of one kind depend on the reference, each by a multiple s of its slope.
struct Tie {
    /// c₀ and c₁ times s.
    mixed: Pairs,
    /// Σ s².
    square: f64,
    /// Σ s times the excess.
    pull: f64,
}

impl Terms {
    fn add_product(&mut self, slot: usize, [plain, timed]: [Complex64; 2]) {
        for (sums, (one, other)) in
            self.products.iter_mut().zip([(plain, plain), (timed, plain), (timed, timed)])
        {
            add(&mut sums[slot], [one * other.conj(), one * other], 0.5);
        }
    }

    fn add_row(&mut self, slot: usize, slope: [Complex64; 2], excess: f64) {
        self.add_product(slot, slope);
        add(&mut self.gradient[slot], slope, excess);
    }
}

impl Tie {
    fn add_row(&mut self, slot: usize, slope: [Complex64; 2], share: f64, excess: f64) {
        add(&mut self.mixed[slot], slope, share);
        self.square += share * share;
        self.pull += share * excess;
    }
}

fn add(sums: &mut [Complex64; 2], terms: [Complex64; 2], factor: f64) {
    *sums = [sums[0] + terms[0] * factor, sums[1] + terms[1] * factor];
}

fn terms(samples: &Samples, at: &Evaluation, narrowing: f64) -> Terms {
    let zeros = || samples.grid.zeros();
    let tie = || Tie { mixed: zeros(), square: 0.0, pull: 0.0 };
    let mut terms =
        Terms { products: [zeros(), zeros(), zeros()], gradient: zeros(), levels: tie(), delays: tie() };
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
                    [Complex64::I * inverse * (share * excess).sqrt(), Complex64::ZERO],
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
            terms.delays.add_row(point.slot, slope, point.scale.recip(), excess);
        }
    }
    terms
}

/// The lower triangle of JᵀJ, and Jᵀr.
pub(super) fn equations(samples: &Samples, at: &Evaluation, narrowing: f64) -> (Matrix, Vec<f64>) {
    let (terms, times, count) = (terms(samples, at, narrowing), &samples.times, samples.times.len());
    let slopes = |pairs: &Pairs| -> Vec<f64> {
        let sums = samples.grid.gather(pairs, 0..count as isize);
        sums.iter().zip(times).map(|([plain, timed], time)| plain + time * timed).collect()
    };
    let mut gradient = slopes(&terms.gradient);
    let [plain, timed] = at.sums[samples.reference];
    let phasors = || {
        powers(Complex64::cis(-samples.grid.angle(samples.reference))).map(|phasor| phasor / plain).zip(times)
    };
    let level_slopes: Vec<f64> = phasors().map(|(phasor, _)| phasor.re).collect();
    let delay_slopes: Vec<f64> =
        phasors().map(|(phasor, time)| (phasor * (time - timed / plain)).re).collect();
    let ties = [(&terms.levels, level_slopes), (&terms.delays, delay_slopes)].map(|(tie, reference)| {
        gradient.iter_mut().zip(&reference).for_each(|(sum, slope)| *sum -= tie.pull * slope);
        let mixed =
            slopes(&tie.mixed).into_iter().zip(&reference).map(|(sum, slope)| sum - 0.5 * tie.square * slope);
        (mixed.collect::<Vec<f64>>(), reference)
    });

    let origin = count - 1;
    let [plain, cross, timed] = terms
        .products
        .each_ref()
        .map(|pairs| samples.grid.gather(pairs, -(origin as isize)..2 * count as isize));
    let mut matrix = Matrix::with_columns(count);
    for row in 0..count {
        matrix.push_row((0..=row).map(|column| {
            let (ahead, behind, sum) = (origin + row - column, origin + column - row, origin + row + column);
            let tied: f64 = ties
                .iter()
                .map(|(mixed, slope)| mixed[row] * slope[column] + slope[row] * mixed[column])
                .sum();
            plain[ahead][0] + plain[sum][1] - tied
                + times[row] * (cross[ahead][0] + cross[sum][1])
                + times[column] * (cross[behind][0] + cross[sum][1])
                + times[row] * times[column] * (timed[ahead][0] + timed[sum][1])
        }));
    }
    (matrix, gradient)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthesis::saw::samples::Guards;
    use crate::synthesis::saw::{Spec, Window};

    #[test]
    fn the_transforms_give_the_equations_of_a_finite_difference_jacobian() {
        // Only lower limits on the level are broken, so that no curvature is added.
        let spec = Spec::new(36e6, 35e6, 3, 36.5e6)
            .amplitude(Window::new(20e6, 30.1e6).at_least(40.0))
            .amplitude(Window::new(0.0, 72e6).at_most(60.0))
            .delay(Window::new(40e6, 44.3e6).at_least(300e-9).at_most(400e-9));
        let samples = Samples::new(&spec, 7, None, Guards::None, &[]);
        let at = samples.evaluate(vec![0.3, -0.1, -0.9, 0.4, 1.0, -0.2, -0.5]).unwrap();
        let excesses: Vec<f64> = samples.excesses(&at, 0.1).collect();
        let nudged: Vec<Vec<f64>> = (0..7)
            .map(|index| {
                let mut weights = at.weights.clone();
                weights[index] += 1e-7;
                samples.excesses(&samples.evaluate(weights).unwrap(), 0.1).collect()
            })
            .collect();
        let jacobian =
            Matrix::from_fn(excesses.len(), 7, |row, column| (nudged[column][row] - excesses[row]) / 1e-7);
        let (matrix, gradient) = equations(&samples, &at, 0.1);
        let near = |one: f64, other: f64| (one - other).abs() < 1e-4 * matrix.mean_diagonal();
        assert!(
            gradient.iter().zip(jacobian.transposed_times(&excesses)).all(|(&one, other)| near(one, other))
        );
        for (index, (row, expected)) in matrix.rows().zip(jacobian.gram().rows()).enumerate() {
            assert!((0..=index).all(|column| near(row[column], expected[column])), "{row:?} {expected:?}");
        }
    }
}
