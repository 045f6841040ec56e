//! What is left of a ladder while its parts are taken off one by one, by zero shifting.
//!
//! The starting point is the reactance of the ladder with its far end open or shorted, as in (60). To make
//! an attenuation pole, just enough of a capacitor is taken off to shift a zero of the reactance to that
//! frequency. The reciprocal then has a pole there, which comes off whole as a resonator.

use num_complex::Complex64;

use super::polynomial::{Lines, Polynomial};
use super::term::Term;
use super::transfer::Transfer;
use crate::circuit::ladder::Position::{self, Series, Shunt};
use crate::numeric::double::{Complex, Real};
use crate::synthesis::lumped::lc::approximation::Axis;

/// Where the loaded ladder is followed: within the pass band, and for a low-pass away from its edge.
const BAND_PASS_PROBE: f64 = 1.0;
const LOW_PASS_PROBE: f64 = 0.75;

/// How a ladder begins and ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ends {
    /// A band-pass with a coil next to the source and another next to the load.
    Coils(Position, Position),
    /// A band-pass with capacitors at both ends.
    Parametric,
    /// A low-pass that ends in a shunt capacitor. An even order begins with a series coil.
    LowPass,
}

/// The reactance of the unloaded remainder, as a ratio that a capacitor in `position` would shift
/// by a constant: p Z for a series arm, Y / p for a shunt arm.
#[derive(Clone)]
pub(super) struct Remainder<T> {
    lines: Lines<T>,
    position: Position,
    numerator: Polynomial<T>,
    denominator: Polynomial<T>,
    /// The same ratio with the load in place, at `probe_omega`. It gives the load and the last part, which
    /// the unloaded reactance does not hold.
    probe: Complex<T>,
    probe_omega: f64,
}

impl<T: Real> Remainder<T> {
    /// The whole ladder, with the coil next to the source, if it has one, already taken off.
    pub fn open(
        transfer: &Transfer<T>,
        axis: Axis,
        ends: Ends,
    ) -> (Option<(Position, Term)>, Self) {
        let lines = Lines::of(axis);
        let (natural_even, natural_odd) = lines.expand(&transfer.natural);
        let (reflection_even, reflection_odd) = lines.expand(&transfer.reflection);
        let is_odd = transfer.natural.len() % 2 == 1;
        let one = T::from(1.0);
        let (numerator, denominator) = if is_odd {
            (
                natural_odd.plus(one, &reflection_odd),
                natural_even.plus(-one, &reflection_even),
            )
        } else {
            (
                natural_even.plus(one, &reflection_even),
                natural_odd.plus(-one, &reflection_odd),
            )
        };
        let position = match ends {
            Ends::Coils(first, _) => first,
            Ends::LowPass if !is_odd => Series,
            Ends::LowPass | Ends::Parametric => Shunt,
        };
        let probe_omega = if ends == Ends::LowPass {
            LOW_PASS_PROBE
        } else {
            BAND_PASS_PROBE
        };
        let p = Complex::from(Complex64::new(0.0, probe_omega));
        let probe =
            transfer.immittance(probe_omega) * if position == Series { p } else { p.inverse() };
        let whole = Self {
            lines,
            position,
            numerator,
            denominator,
            probe,
            probe_omega,
        };
        match ends {
            Ends::Parametric => (
                None,
                Self {
                    numerator: whole.numerator.over(lines.through(0.0)),
                    ..whole
                },
            ),
            Ends::LowPass if is_odd => (None, whole),
            Ends::LowPass | Ends::Coils(..) => {
                let (coil, rest) = whole.without_pole(if position == Series {
                    f64::INFINITY
                } else {
                    0.0
                });
                (Some((position, coil)), rest)
            }
        }
    }

    /// The same remainder as the ratio for an arm in `position`.
    fn seen_from(self, position: Position) -> Self {
        if position == self.position {
            return self;
        }
        Self {
            position,
            numerator: self.denominator,
            denominator: self.numerator,
            probe: self.probe.inverse(),
            ..self
        }
    }

    /// The ratio at a frequency, which may be zero or infinite.
    fn at(&self, w: f64) -> T {
        let line = self.lines.through(w);
        self.numerator.at(line) / self.denominator.at(line)
    }

    fn probe_w(&self) -> T {
        T::from(self.probe_omega) * T::from(self.probe_omega)
    }

    /// Takes off the whole pole at `w`, whose line has been left out of `denominator`.
    fn without_pole(self, w: f64) -> (Term, Self) {
        let line = self.lines.through(w);
        let is_series = self.position == Series;
        let weighted = self.denominator.times(if is_series {
            self.lines.a
        } else {
            self.lines.b
        });
        let residue = self.numerator.at(line) / weighted.at(line);
        let distance = if w.is_finite() {
            T::from(w) - self.probe_w()
        } else {
            T::from(1.0)
        };
        let at_probe = if is_series {
            residue * self.probe_w()
        } else {
            residue
        } / distance;
        let k = if is_series {
            -residue.rounded()
        } else {
            residue.rounded()
        };
        let term = if w.is_normal() {
            Term::Resonant { k, w }
        } else {
            Term::coil(self.position, k)
        };
        let numerator = self.numerator.plus(-residue, &weighted).over(line);
        (
            term,
            Self {
                numerator,
                probe: self.probe.plus(-at_probe),
                ..self
            },
        )
    }

    /// A capacitor that shifts a zero of the reactance to `w`, and the resonator that blocks there.
    /// `None` if the capacitor would be negative, or larger than the remainder holds.
    pub fn section(&self, w: f64) -> Option<([(Position, Term); 2], Self)> {
        let (position, far_end) = if w < 1.0 {
            (Series, 0.0)
        } else {
            (Shunt, f64::INFINITY)
        };
        let whole = self.clone().seen_from(position);
        let shift = whole.at(w);
        let fits = shift.rounded() > 0.0 && (whole.at(far_end) - shift).rounded() >= 0.0;
        if !fits {
            return None;
        }
        let numerator = whole
            .numerator
            .plus(-shift, &whole.denominator)
            .over(whole.lines.through(w));
        let shifted = Self {
            numerator,
            probe: whole.probe.plus(-shift),
            ..whole
        };
        let (resonator, rest) = shifted.seen_from(position.opposite()).without_pole(w);
        let capacitor = Term::capacitor(position, shift.rounded());
        (resonator.k() > 0.0).then_some((
            [(position, capacitor), (position.opposite(), resonator)],
            rest,
        ))
    }

    /// The last parts, and the load that they need.
    pub fn close(&self, ends: Ends) -> (Vec<(Position, Term)>, f64) {
        let capacitor = |position, k: T| (position, Term::capacitor(position, k.rounded()));
        let omega = self.probe_omega;
        match ends {
            Ends::LowPass => {
                let rest = self.clone().seen_from(Shunt);
                (
                    vec![capacitor(Shunt, rest.at(f64::INFINITY))],
                    -1.0 / (omega * rest.probe.im.rounded()),
                )
            }
            Ends::Parametric => {
                // The reactance knows only the sum of the two elastances.
                let rest = self.clone().seen_from(Series);
                let both = rest.at(f64::INFINITY);
                let shunt = (Complex::real(both) - rest.probe).inverse();
                let load = (shunt.im / (shunt.re * shunt.re)).rounded() / omega;
                (
                    vec![
                        capacitor(Series, both - shunt.re.inverse()),
                        capacitor(Shunt, shunt.re),
                    ],
                    load,
                )
            }
            Ends::Coils(_, last) => {
                let rest = self.clone().seen_from(last);
                let [near_end, far_end] = if last == Series {
                    [0.0, f64::INFINITY]
                } else {
                    [f64::INFINITY, 0.0]
                };
                let first = rest.at(near_end);
                let second = (rest.at(far_end) - first).inverse();
                let beyond = rest
                    .probe
                    .plus(-first)
                    .inverse()
                    .plus(-second)
                    .inverse()
                    .rounded();
                let (k, load) = match last {
                    Series => (-beyond.re / (omega * omega), beyond.im / omega),
                    Shunt => (-beyond.re * omega * omega, -1.0 / (beyond.im * omega)),
                };
                (
                    vec![
                        capacitor(last, first),
                        capacitor(last.opposite(), second),
                        (last, Term::coil(last, k)),
                    ],
                    load,
                )
            }
        }
    }
}
