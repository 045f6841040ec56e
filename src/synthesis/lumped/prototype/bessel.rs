//! The Bessel prototype.
//!
//! The polynomial's coefficients lose half a digit of its roots per order, so they are not used.
//! Its differential equation makes the roots satisfy Σ 1/(pᵢ - pⱼ) = 1 + n/pᵢ, which is well conditioned.

use std::f64::consts::{LN_10, PI};

use num_complex::Complex64;

use super::Prototype;
use crate::numeric::linear::Matrix;
use crate::numeric::search::root;

const MOST_STEPS: usize = 20;

pub(super) fn prototype(order: usize, edge_loss_db: f64) -> Option<Prototype> {
    let poles = unit_delay_poles(order)?;
    let excess = |log_omega: f64| (small_loss_db(&poles, log_omega.exp()) / edge_loss_db).ln();
    let edge = root(excess, -20.0, 20.0)?.exp();
    Some(Prototype {
        poles: poles.iter().map(|pole| pole / edge).collect(),
        zeros: Vec::new(),
        reflection_zeros: None,
        loss_at_zero_db: 0.0,
        stop_edge: None,
    })
}

/// The loss, in a form that keeps its digits however small it is: |1 + ω²/p²| for each pole.
fn small_loss_db(poles: &[Complex64], omega: f64) -> f64 {
    let ratios = poles.iter().map(|pole| (omega * pole.finv()).powi(2));
    ratios
        .map(|ratio| (2.0 * ratio.re + ratio.norm_sqr()).ln_1p())
        .sum::<f64>()
        * 5.0
        / LN_10
}

fn unit_delay_poles(order: usize) -> Option<Vec<Complex64>> {
    let mut poles: Vec<Complex64> = (0..order)
        .map(|index| asymptotic_pole(order, index))
        .collect();
    for _ in 0..MOST_STEPS {
        let steps = newton_steps(&poles)?;
        poles
            .iter_mut()
            .zip(&steps)
            .for_each(|(pole, step)| *pole -= step);
        if steps.iter().all(|step| step.norm() < 1e-10) {
            let mirrored = poles.iter().zip(poles.iter().rev());
            return Some(
                mirrored
                    .map(|(pole, mirror)| 0.5 * (pole + mirror.conj()))
                    .collect(),
            );
        }
    }
    None
}

/// Where Debye's expansions of the Bessel functions I and K of order n + 1/2 cancel.
fn asymptotic_pole(order: usize, index: usize) -> Complex64 {
    let scale = order as f64 + 0.5;
    let phase = PI * (0.5 * (order - 1) as f64 - index as f64) / scale;
    let refine = |w: Complex64, _| {
        let root = (1.0 + w * w).sqrt();
        w - (root + (w / (1.0 + root)).ln() - Complex64::new(0.0, phase)) * w / root
    };
    -scale * (0..8).fold(Complex64::from_polar(0.7, 0.8 * phase), refine)
}

fn newton_steps(poles: &[Complex64]) -> Option<Vec<Complex64>> {
    let count = poles.len();
    let pull = |one: usize, other: usize| {
        if one == other {
            Complex64::ZERO
        } else {
            (poles[one] - poles[other]).finv()
        }
    };
    let residual = |one: usize| {
        (0..count).map(|other| pull(one, other)).sum::<Complex64>()
            - 1.0
            - count as f64 / poles[one]
    };
    let slope = |one: usize, other: usize| {
        if one != other {
            return pull(one, other).powi(2);
        }
        count as f64 / poles[one].powi(2)
            - (0..count)
                .map(|third| pull(one, third).powi(2))
                .sum::<Complex64>()
    };
    let slopes = Matrix::from_fn(2 * count, 2 * count, |row, column| {
        let slope = slope(row / 2, column / 2);
        [[slope.re, -slope.im], [slope.im, slope.re]][row % 2][column % 2]
    });
    let residuals: Vec<f64> = (0..count)
        .map(residual)
        .flat_map(|value| [value.re, value.im])
        .collect();
    Some(
        slopes
            .solve(&residuals)?
            .chunks_exact(2)
            .map(|parts| Complex64::new(parts[0], parts[1]))
            .collect(),
    )
}
