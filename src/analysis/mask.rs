//! Loss masks, and how a ladder stands against them.

use num_complex::Complex64;

use crate::circuit::ladder::{Ladder, Modes, Network};
use crate::numeric::quadrature::integral;
use crate::numeric::search::{Extremum, least, linear_grid};

/// One step of a stop band: at least `loss_db` from `from_hz` to `to_hz`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StopBand {
    /// The lower edge, which may be zero.
    pub from_hz: f64,
    /// The upper edge, which may be infinite.
    pub to_hz: f64,
    /// The least transducer loss allowed.
    pub loss_db: f64,
}

impl StopBand {
    /// A step of the mask; pass `f64::INFINITY` for no upper edge.
    pub fn new(from_hz: f64, to_hz: f64, loss_db: f64) -> Self {
        Self {
            from_hz,
            to_hz,
            loss_db,
        }
    }
}

/// What a requirement limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Demand {
    LeastReturnLoss,
    MostLoss,
    /// The greatest loss less the least.
    MostRipple,
    LeastLoss,
}

/// One limit across one band, whose ends may be zero and infinity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Requirement {
    pub demand: Demand,
    pub from_hz: f64,
    pub to_hz: f64,
    pub level_db: f64,
}

/// A shortfall this small is rounding error in a design that sits on its limit.
pub(crate) const ROUNDING_DB: f64 = 1e-4;

/// How a circuit stands against a requirement.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Finding {
    pub requirement: Requirement,
    pub margin_db: f64,
    /// Where the margin is least.
    pub at_hz: f64,
}

impl Finding {
    /// The shortfall forgiven, which for a ripple of millidecibels must be smaller still.
    pub fn rounding_db(&self) -> f64 {
        ROUNDING_DB * self.requirement.level_db.min(1.0)
    }

    pub fn is_met(&self) -> bool {
        self.margin_db >= -self.rounding_db()
    }
}

/// Analyses a circuit across whole bands. Between two neighbouring knots the response turns about
/// once, so a few samples there bracket every extremum.
#[derive(Debug, Clone)]
pub(crate) struct Survey {
    pub network: Network,
    pub modes: Modes,
    /// The frequencies of the poles and zeros, rising.
    pub landmarks_hz: Vec<f64>,
    /// The landmarks, and more frequencies wherever the response could turn faster than they show.
    waypoints_hz: Vec<f64>,
}

/// Whether the response could turn several times between two frequencies. It can change no faster than
/// the phase of its denominator, nor hold detail much finer than the distance to the nearest pole.
fn is_too_wide(natural_hz: &[Complex64], from_hz: f64, to_hz: f64) -> bool {
    const MOST_RADIANS: f64 = 6.0;
    const MOST_DISTANCES: f64 = 3.0;
    let (mut slope, mut nearest_squared) = (0.0, f64::INFINITY);
    for pole in natural_hz {
        let squared = pole.re * pole.re + (pole.im - pole.im.clamp(from_hz, to_hz)).powi(2);
        slope += pole.re.abs() / squared;
        nearest_squared = squared.min(nearest_squared);
    }
    let width_hz = to_hz - from_hz;
    width_hz > 1e-10 * to_hz
        && (width_hz * slope > MOST_RADIANS || width_hz > MOST_DISTANCES * nearest_squared.sqrt())
}

fn waypoints_hz(natural_hz: &[Complex64], landmarks_hz: &[f64]) -> Vec<f64> {
    let (Some(first), Some(last)) = (landmarks_hz.first(), landmarks_hz.last()) else {
        return Vec::new();
    };
    let mut ahead: Vec<f64> = [last * Survey::NEAR_REACH]
        .into_iter()
        .chain(landmarks_hz.iter().rev().copied())
        .collect();
    let (mut passed, mut here) = (Vec::new(), first / Survey::NEAR_REACH);
    while let Some(&next) = ahead.last() {
        if is_too_wide(natural_hz, here, next) {
            ahead.push((here * next).sqrt());
        } else {
            here = next;
            passed.extend(ahead.pop());
        }
    }
    passed
}

impl Survey {
    const SAMPLES_PER_GAP: usize = 6;
    /// Zero and infinity are represented this many times beyond the outermost landmark.
    const REACH: f64 = 1e5;
    /// Beyond this many times, the response only settles.
    const NEAR_REACH: f64 = 8.0;

    pub fn of(ladder: &Ladder, guesses_hz: &[Complex64]) -> Self {
        let network = Network::of(ladder);
        let modes = network.modes(guesses_hz);
        let place = |root: &Complex64| {
            if root.im.abs() > -0.01 * root.re {
                root.im
            } else {
                root.norm()
            }
        };
        let places = modes.natural_hz.iter().chain(&modes.notches_hz).map(place);
        let mut landmarks_hz: Vec<f64> = places
            .filter(|&place| place > 0.0)
            .chain([ladder.dissipation.reference_hz])
            .collect();
        landmarks_hz.sort_by(f64::total_cmp);
        landmarks_hz.dedup_by(|next, kept| *next < *kept * (1.0 + 1e-12));
        Self {
            waypoints_hz: waypoints_hz(&modes.natural_hz, &landmarks_hz),
            network,
            modes,
            landmarks_hz,
        }
    }

    /// The ends of a band, made finite, with the waypoints between them.
    pub fn knots(&self, from_hz: f64, to_hz: f64) -> Vec<f64> {
        let lowest = self
            .landmarks_hz
            .first()
            .map_or(to_hz, |first| first.min(to_hz));
        let highest = self
            .landmarks_hz
            .last()
            .map_or(from_hz, |last| last.max(from_hz));
        let mut knots = if from_hz > 0.0 {
            vec![from_hz]
        } else {
            vec![lowest / Self::REACH, lowest / Self::NEAR_REACH]
        };
        let ends = if to_hz.is_finite() {
            vec![to_hz]
        } else {
            vec![highest * Self::NEAR_REACH, highest * Self::REACH]
        };
        let inside = knots[knots.len() - 1] * (1.0 + 1e-12)..ends[0] * (1.0 - 1e-12);
        knots.extend(
            self.waypoints_hz
                .iter()
                .filter(|place| inside.contains(place))
                .chain(&ends),
        );
        knots
    }

    /// Zero or infinity for a frequency that stands in for them, and any other as it is.
    pub fn true_frequency_hz(&self, frequency_hz: f64) -> f64 {
        let is_far = |ratio: f64| ratio > 0.01 * Self::REACH;
        match (self.landmarks_hz.first(), self.landmarks_hz.last()) {
            (Some(first), _) if is_far(first / frequency_hz) => 0.0,
            (_, Some(last)) if is_far(frequency_hz / last) => f64::INFINITY,
            _ => frequency_hz,
        }
    }

    /// `count` frequencies, as many in each gap between knots, and closer together near the knots.
    pub fn spread_over(knots: &[f64], count: usize) -> Vec<f64> {
        let gaps = knots.len() - 1;
        let place = |along: f64| {
            let gap = (along as usize).min(gaps - 1);
            let share = along - gap as f64;
            let eased = 0.5 * share * (1.0 + share * (3.0 - 2.0 * share));
            if share == 1.0 {
                knots[gap + 1]
            } else {
                knots[gap] * (knots[gap + 1] / knots[gap]).powf(eased)
            }
        };
        linear_grid(0.0, gaps as f64, count).map(place).collect()
    }

    pub fn grid(&self, from_hz: f64, to_hz: f64, samples_per_gap: usize) -> Vec<f64> {
        let knots = self.knots(from_hz, to_hz);
        Self::spread_over(&knots, samples_per_gap * (knots.len() - 1) + 1)
    }

    fn least_of(&self, function: impl Fn(f64) -> f64, from_hz: f64, to_hz: f64) -> Extremum {
        let grid = self.grid(from_hz, to_hz, Self::SAMPLES_PER_GAP);
        least(function, &grid).unwrap_or(Extremum {
            at: from_hz,
            value: f64::NAN,
        })
    }

    pub fn least_loss(&self, from_hz: f64, to_hz: f64) -> Extremum {
        self.least_of(|frequency| self.network.loss_db(frequency), from_hz, to_hz)
    }

    pub fn most_loss(&self, from_hz: f64, to_hz: f64) -> Extremum {
        let Extremum { at, value } =
            self.least_of(|frequency| -self.network.loss_db(frequency), from_hz, to_hz);
        Extremum { at, value: -value }
    }

    pub fn least_return_loss(&self, from_hz: f64, to_hz: f64) -> Extremum {
        self.least_of(
            |frequency| self.network.return_loss_db(frequency),
            from_hz,
            to_hz,
        )
    }

    pub fn check(&self, requirement: Requirement) -> Finding {
        let Requirement {
            demand,
            from_hz,
            to_hz,
            level_db,
        } = requirement;
        let worst = match demand {
            Demand::LeastReturnLoss => self.least_return_loss(from_hz, to_hz),
            Demand::LeastLoss => self.least_loss(from_hz, to_hz),
            Demand::MostLoss | Demand::MostRipple => self.most_loss(from_hz, to_hz),
        };
        let margin_db = match demand {
            Demand::LeastReturnLoss | Demand::LeastLoss => worst.value - level_db,
            Demand::MostLoss => level_db - worst.value,
            Demand::MostRipple => level_db - worst.value + self.least_loss(from_hz, to_hz).value,
        };
        Finding {
            requirement,
            margin_db,
            at_hz: worst.at,
        }
    }

    /// The integral of the power gain over all frequencies, for a response that dies away above the band.
    pub fn power_integral_hz(&self) -> f64 {
        let gain = |frequency: f64| self.network.transmission(frequency).norm_sqr();
        let top = self.landmarks_hz.last().copied().unwrap_or(1.0);
        // Beyond the top landmark, t = 2 - top/f brings infinity to 2.
        let folded = |t: f64| {
            if t <= 1.0 {
                gain(t * top)
            } else {
                gain(top / (2.0 - t)) / (2.0 - t).powi(2)
            }
        };
        let inner = self.landmarks_hz.iter().map(|place| place / top);
        let breaks: Vec<f64> = [0.0].into_iter().chain(inner).chain([2.0]).collect();
        top * integral(folded, &breaks)
    }
}
