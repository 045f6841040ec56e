//! The poles and zeros of a ladder as built, and the time responses that follow from them.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{Dissipation, Network};
use crate::numeric::double::{Complex, refine_roots};

/// A root counts as located if one more Newton step would move it by less than this share. Roots that
/// nearly coincide keep few more digits.
const LOCATED: f64 = 1e-4;

/// Complex frequencies s/2π, in hertz.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Modes {
    pub natural_hz: Vec<Complex64>,
    /// False if the search failed. `natural_hz` then holds its guesses, which may suggest where to
    /// sample but are not poles of this ladder.
    pub are_located: bool,
    /// The finite transmission zeros of the upper half plane.
    pub notches_hz: Vec<Complex64>,
    pub zeros_at_origin: usize,
}

/// S21 as a constant plus a sum of residue / (s - pole), with s in radians per second.
#[derive(Debug, Clone)]
pub(crate) struct Transient {
    direct: f64,
    terms: Vec<(Complex64, Complex64)>,
}

impl Network {
    /// Finds the natural frequencies from `guesses_hz`, and says whether that succeeded.
    pub fn modes(&self, guesses_hz: &[Complex64]) -> Modes {
        let reference_hz = self.dissipation.reference_hz;
        // Far from every root a polynomial is a plain power of p, which its logarithmic slope reveals.
        let mut lossless = self.clone();
        lossless.dissipation = Dissipation::none(reference_hz);
        let powers = |p: f64| {
            let (incident, transmitted) = lossless.sloped_waves(p.into());
            [incident, transmitted].map(|wave| (p * wave.slope.fdiv(wave.value).re).round())
        };
        let ([idle, transmitted_at_origin], [highest, _]) = (powers(1e-14), powers(1e14));
        let degree = ((highest - idle) as usize).min(2 * self.arms.len() + 2);

        let spare = (1..).map(|index| Complex64::new(-0.7 * 3f64.powi(index), 0.1));
        let starts = guesses_hz
            .iter()
            .map(|guess| guess / reference_hz)
            .chain(spare);
        let starts: Vec<Complex64> = starts.take(degree).collect();
        let newton_step = |p: Complex64| {
            let (incident, _) = self.sloped_waves(p);
            let idle_slope = idle / (p + self.dissipation.capacitor);
            incident.value / (incident.slope - incident.value * idle_slope)
        };
        let search = |skew: f64, sweeps: usize| {
            // The skew lets a conjugate pair part into two real roots.
            let skewed = |(index, start): (usize, &Complex64)| {
                start * Complex64::new(1.0, skew * (1.0 + 0.01 * index as f64))
            };
            let mut roots: Vec<Complex<f64>> = starts
                .iter()
                .enumerate()
                .map(skewed)
                .map(Into::into)
                .collect();
            let settled = refine_roots(&mut roots, sweeps, |root| newton_step(root.rounded()));
            // A mode that hardly reaches the terminations may come out just across the axis.
            let is_sound = roots.iter().map(|root| root.rounded()).all(|root| {
                let step = newton_step(root).norm();
                root.re < 1e-9 * root.norm() && (step.is_nan() || step < LOCATED * root.norm())
            });
            let damped =
                |root: Complex64| Complex64::new(-root.re.abs().max(1e-16 * root.norm()), root.im);
            (
                roots
                    .iter()
                    .map(|root| damped(root.rounded()) * reference_hz)
                    .collect::<Vec<_>>(),
                settled,
                is_sound,
            )
        };
        let near_guesses = |found: &[Complex64]| {
            found
                .iter()
                .zip(guesses_hz)
                .all(|(root, guess)| (root - guess).norm() < 1e-4 * guess.norm())
        };
        let (mut found, settled, mut is_trusted) = search(1e-13, 60);
        if !(is_trusted && (settled || near_guesses(&found))) {
            (found, _, is_trusted) = search(1e-3, 400);
        }
        Modes {
            natural_hz: if is_trusted {
                found
            } else {
                guesses_hz.to_vec()
            },
            are_located: is_trusted,
            notches_hz: self.notches_hz(),
            zeros_at_origin: (transmitted_at_origin - idle) as usize,
        }
    }

    fn notches_hz(&self) -> Vec<Complex64> {
        let Dissipation {
            reference_hz,
            inductor,
            capacitor,
        } = self.dissipation;
        let resonant = self
            .arms
            .iter()
            .map(|(_, ratio)| ratio.denominator[0] / ratio.denominator[1]);
        let notch = |omega_squared: f64| {
            let ringing = (omega_squared - 0.25 * (inductor - capacitor).powi(2))
                .max(0.0)
                .sqrt();
            Complex64::new(-0.5 * (inductor + capacitor), ringing) * reference_hz
        };
        resonant
            .filter(|square| square.is_normal())
            .map(notch)
            .collect()
    }

    /// `None` unless the partial fractions give back the response, as rounding prevents at high orders.
    pub fn transient(&self, modes: &Modes) -> Option<Transient> {
        let reference_hz = self.dissipation.reference_hz;
        let omega = TAU * reference_hz;
        let term = |natural_hz: &Complex64| {
            let (incident, transmitted) = self.sloped_waves(natural_hz / reference_hz);
            (
                natural_hz * TAU,
                omega * transmitted.value.fdiv(incident.slope),
            )
        };
        let direct = self.transmission(f64::INFINITY).re;
        let transient = Transient {
            direct,
            terms: modes.natural_hz.iter().map(term).collect(),
        };
        let agrees = |share: f64| {
            let s = Complex64::new(0.0, share * omega);
            let sum: Complex64 = transient
                .terms
                .iter()
                .map(|(pole, residue)| residue / (s - pole))
                .sum();
            (sum + direct - self.transmission(share * reference_hz)).norm() < 1e-3
        };
        [0.4, 1.0, 2.3].into_iter().all(agrees).then_some(transient)
    }
}

impl Transient {
    /// The answer to a unit impulse, in 1/s, without the impulse that passes straight through.
    pub fn impulse(&self, time_s: f64) -> f64 {
        self.terms
            .iter()
            .map(|(pole, residue)| (residue * (pole * time_s).exp()).re)
            .sum()
    }

    /// The answer to a unit step.
    pub fn step(&self, time_s: f64) -> f64 {
        let risen = |(pole, residue): &(Complex64, Complex64)| {
            residue / pole * ((pole * time_s).exp() - 1.0)
        };
        self.direct + self.terms.iter().map(risen).sum::<Complex64>().re
    }

    /// The amplitude of a band-pass filter's ringing after an impulse, or after a step.
    pub fn envelope(&self, time_s: f64, of_step: bool) -> f64 {
        let ringing = self
            .terms
            .iter()
            .filter(|(pole, _)| pole.im > -1e-3 * pole.re);
        let phasor = |&(pole, residue): &(Complex64, Complex64)| {
            (pole * time_s).exp() * if of_step { residue / pole } else { residue }
        };
        2.0 * ringing.map(phasor).sum::<Complex64>().norm()
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Arm, Ladder, PartKind, Position};
    use super::*;

    #[test]
    fn a_failed_search_is_not_passed_off_as_poles() {
        // One henry between two 1 Ω resistors has its pole at s = -2.
        let mut ladder = Ladder::between(1.0, 1.0, 1.0 / TAU);
        let branch = ladder.add_part(PartKind::Inductor, 1.0);
        ladder.arms.push(Arm {
            position: Position::Series,
            branch,
        });
        let network = Network::of(&ladder);
        let modes = network.modes(&[Complex64::new(-1.0, 0.5)]);
        assert!(modes.are_located && (modes.natural_hz[0] * TAU + 2.0).norm() < 1e-9);
        assert!(!network.modes(&[Complex64::new(f64::NAN, 0.0)]).are_located);
    }
}
