//! The characteristic function K = S11/S21, which fixes the loss as 10 log(1 + |K|²).

use std::f64::consts::PI;

use super::Step;
use super::placement::{Axis, Pinned};
use crate::circuit::two_port::DEEPEST_LOSS_DB;
use crate::numeric::double::Real;
use crate::numeric::search::{minimum, root};
use crate::synthesis::lumped::lc::spec::decibels;

#[derive(Debug, Clone, PartialEq)]
pub(in super::super) enum Form {
    /// K is known by its zeros: a pair at each of these rising w, and a single one at the origin if
    /// the degree is odd. A negative w is a pair on the real axis.
    Zeros(Vec<f64>),
    /// 1 + |K|² is the squared size of a Bessel polynomial at w times this scale.
    Bessel(f64),
}

/// These `f64` values are taken as exact, so that all later steps agree to the working precision.
#[derive(Debug, Clone, PartialEq)]
pub(in super::super) struct Characteristic {
    pub axis: Axis,
    /// |K| at the upper edge.
    pub epsilon: f64,
    pub form: Form,
    /// The w of each finite pair of attenuation poles.
    pub pairs: Vec<f64>,
    pub at_zero: usize,
    pub at_infinity: usize,
}

/// The poles that are not finite pairs, on the z axis.
pub(super) fn pinned(
    axis: Axis,
    (at_zero, at_infinity): (usize, usize),
    real_zero: Option<f64>,
) -> Vec<Pinned> {
    let at_infinity = Pinned {
        z: 1.0,
        pairs: 0.5 * at_infinity as f64,
    };
    let at_zero = (at_zero > 0).then(|| Pinned {
        z: axis.z(0.0),
        pairs: 0.5 * at_zero as f64,
    });
    let real_zero = real_zero.map(|w| Pinned {
        z: axis.z(w),
        pairs: -1.0,
    });
    [Some(at_infinity), at_zero, real_zero]
        .into_iter()
        .flatten()
        .collect()
}

impl Characteristic {
    /// The function that swings between ±ε as often as it can. `real_zero` makes it parametric.
    pub fn equal_ripple(
        axis: Axis,
        epsilon: f64,
        class: (usize, usize),
        pairs: Vec<f64>,
        real_zero: Option<f64>,
    ) -> Self {
        let mut poles = pinned(axis, class, real_zero);
        poles.extend(pairs.iter().map(|&w| Pinned {
            z: axis.z(w),
            pairs: 1.0,
        }));
        let phase = |ln_y: f64| {
            let y = ln_y.exp();
            poles
                .iter()
                .map(|pole| 2.0 * pole.pairs * (y / pole.z).atan())
                .sum::<f64>()
        };
        let count = poles.iter().map(|pole| pole.pairs).sum::<f64>() as usize;
        let mut zeros: Vec<f64> = real_zero.into_iter().collect();
        let mut above = 30.0;
        for index in (0..count).rev() {
            above =
                root(|ln_y| phase(ln_y) - (index as f64 + 0.5) * PI, -30.0, above).unwrap_or(above);
            zeros.push(axis.w(-(2.0 * above).exp()));
        }
        let mut found = Self {
            axis,
            epsilon,
            form: Form::Zeros(zeros.clone()),
            pairs,
            at_zero: class.0,
            at_infinity: class.1,
        };
        if real_zero.is_some() {
            // The real zero only nearly keeps the ripple equal, so the highest peak is set to ε.
            let peaks = zeros[1..]
                .windows(2)
                .map(|ends| -minimum(|w| -found.squared(w), ends[0], ends[1]).value);
            let highest = peaks
                .chain([found.squared(axis.low)])
                .fold(epsilon * epsilon, f64::max);
            found.epsilon *= epsilon / highest.sqrt();
        }
        found
    }

    pub fn bessel(order: usize, epsilon: f64) -> Self {
        let with_scale = |scale: f64| Self {
            axis: Axis::LOW_PASS,
            epsilon,
            form: Form::Bessel(scale),
            pairs: Vec::new(),
            at_zero: 0,
            at_infinity: order,
        };
        let excess =
            |ln_scale: f64| (with_scale(ln_scale.exp()).squared(1.0).sqrt() / epsilon).ln();
        with_scale(root(excess, -40.0, 12.0).unwrap_or(0.0).exp())
    }

    pub fn degree(&self) -> usize {
        self.at_zero + self.at_infinity + 2 * self.pairs.len()
    }

    pub fn is_parametric(&self) -> bool {
        matches!(&self.form, Form::Zeros(zeros) if zeros.first().is_some_and(|&w| w < 0.0))
    }

    /// The power of w that |K|² has apart from its pairs.
    pub fn power_at_origin(&self) -> i32 {
        (self.degree() % 2) as i32 - self.at_zero as i32
    }

    /// The coefficients of w, w² and so on in |K|² for a Bessel response, from the ratio of neighbours.
    pub fn bessel_series<T: Real>(order: usize, scale: f64) -> impl Iterator<Item = T> {
        (0..order).scan(T::from(1.0), move |coefficient, power| {
            let below = (power + 1) * (2 * order - power) * (2 * (order - power) - 1);
            *coefficient = *coefficient * T::from(scale) * T::from(2.0 * (order - power) as f64)
                / T::from(below as f64);
            Some(*coefficient)
        })
    }

    /// |K|² at a finite w.
    pub fn squared(&self, w: f64) -> f64 {
        match &self.form {
            Form::Bessel(scale) => Self::bessel_series::<f64>(self.degree(), scale * w).sum(),
            Form::Zeros(zeros) => {
                let edge = self.axis.high;
                let relative = |root: &f64| (w - root) / (edge - root);
                let factor =
                    |(index, zero)| relative(zero) / self.pairs.get(index).map_or(1.0, relative);
                let paired: f64 = zeros.iter().enumerate().map(factor).product();
                (self.epsilon * paired).powi(2) * (w / edge).powi(self.power_at_origin())
            }
        }
    }

    pub fn loss_db(&self, w: f64) -> f64 {
        decibels(self.squared(w)).min(DEEPEST_LOSS_DB)
    }

    /// The least margin of a low-pass function, whose loss dips once between neighbouring poles.
    pub(super) fn margin_db(&self, steps: &[Step]) -> f64 {
        let least_loss = |step: &Step| {
            let inside = self
                .pairs
                .iter()
                .copied()
                .filter(|&w| step.from < w && w < step.to);
            let mut cuts: Vec<f64> = inside
                .chain([step.from, step.to])
                .map(|w| 1.0 / w)
                .collect();
            cuts.sort_by(f64::total_cmp);
            let dipping = cuts
                .windows(2)
                .filter(|ends| self.pairs.iter().any(|w| 1.0 / w >= ends[1]));
            let dips = dipping
                .map(|ends| minimum(|inverse| self.loss_db(1.0 / inverse), ends[0], ends[1]).value);
            dips.fold(self.loss_db(step.from).min(self.loss_db(step.to)), f64::min)
        };
        steps
            .iter()
            .map(|step| least_loss(step) - step.loss_db)
            .fold(f64::INFINITY, f64::min)
    }

    /// The frequency at which a low-pass function first loses `loss_db`.
    pub fn stop_edge(&self, loss_db: f64) -> Option<f64> {
        let nearest_pole = self.pairs.iter().copied().fold(1e40, f64::min);
        root(
            |ln_w| self.loss_db(ln_w.exp()) - loss_db,
            0.0,
            nearest_pole.ln(),
        )
        .map(|ln_w| (0.5 * ln_w).exp())
    }
}
