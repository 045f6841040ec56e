//! Places attenuation poles so that every arc of the stop band has the same margin (Tarlacz 1972).
//!
//! In z, where z² = (high - w)/(low - w), the pass band is the imaginary axis and a pole pair at zᵢ
//! adds ln|(z + zᵢ)/(z - zᵢ)| nepers. On the axis γ = ln z every pair has the same profile.

use super::Step;
use crate::numeric::linear::Matrix;
use crate::synthesis::lumped::prototype::ripple_factor;
use crate::units::DB_PER_NEPER;

/// How near to a pole the loss is ever evaluated, in γ.
const CLEARANCE: f64 = 1e-13;
const EQUAL_ENOUGH_NP: f64 = 1e-6;
/// Placing takes about six exchanges, and levelling one or two steps in each.
const MOST_EXCHANGES: usize = 60;
const MOST_LEVELLING_STEPS: usize = 40;
const MOST_HALVINGS: i32 = 20;
/// The dips move when the pairs do, so it is enough to take out all but this share of their unevenness.
const LEVEL_ENOUGH: f64 = 0.1;

/// The ends of the equal-ripple band, in w. A low-pass has `low` at or just below zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in super::super) struct Axis {
    pub low: f64,
    pub high: f64,
}

impl Axis {
    pub const LOW_PASS: Self = Self {
        low: 0.0,
        high: 1.0,
    };

    /// Infinity is at 1, the upper stop band below that, and the lower stop band beyond `z(0)`.
    pub fn z(self, w: f64) -> f64 {
        if w.is_finite() {
            ((self.high - w) / (self.low - w)).sqrt()
        } else {
            1.0
        }
    }

    pub fn w(self, z_squared: f64) -> f64 {
        self.low + (self.high - self.low) / (1.0 - z_squared)
    }
}

/// A pole that stays put; `pairs` is half its multiplicity, and -1 for a real zero.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pinned {
    pub z: f64,
    pub pairs: f64,
}

/// The mask on the γ axis.
pub(super) struct Template {
    /// Rising and apart: the two ends and the nepers needed.
    pieces: Vec<(f64, f64, f64)>,
}

pub(super) struct Placement {
    /// Rising. Some may lie in the gap between infinity and zero, where no real frequency is.
    pub pairs_z: Vec<f64>,
    pub margin_db: f64,
    /// No placement of as many pairs has more margin, however far the search got.
    pub bound_db: f64,
}

/// The least margin between two neighbouring pairs, its γ, and the nepers that the mask needs there.
#[derive(Clone, Copy)]
struct Dip {
    margin: f64,
    at: f64,
    need: f64,
}

fn least_margin(dips: &[Dip]) -> f64 {
    dips.iter()
        .map(|dip| dip.margin)
        .fold(f64::INFINITY, f64::min)
}

fn most_margin(dips: &[Dip]) -> f64 {
    dips.iter()
        .map(|dip| dip.margin)
        .fold(f64::NEG_INFINITY, f64::max)
}

fn unevenness(dips: &[Dip]) -> f64 {
    most_margin(dips) - least_margin(dips)
}

fn all_poles(pinned: &[Pinned], pairs: &[f64]) -> Vec<Pinned> {
    let free = pairs.iter().map(|gamma| Pinned {
        z: gamma.exp(),
        pairs: 1.0,
    });
    free.chain(pinned.iter().copied()).collect()
}

/// The first and second derivatives of the loss with respect to γ.
fn slopes(poles: &[Pinned], gamma: f64) -> (f64, f64) {
    let z = gamma.exp();
    poles.iter().fold((0.0, 0.0), |(first, second), pole| {
        let inverse = 1.0 / ((z - pole.z) * (z + pole.z));
        let pull = 2.0 * pole.pairs * z * pole.z * inverse;
        (
            first - pull,
            second + pull * (z * z + pole.z * pole.z) * inverse,
        )
    })
}

fn nepers(poles: &[Pinned], gamma: f64) -> f64 {
    let z = gamma.exp();
    poles
        .iter()
        .map(|pole| pole.pairs * ((z + pole.z) / (z - pole.z)).abs().ln())
        .sum()
}

/// Where the loss is least on a stretch with no pole inside, on which it is convex.
fn lowest_point(poles: &[Pinned], mut from: f64, mut to: f64) -> f64 {
    if slopes(poles, from).0 >= 0.0 {
        return from;
    }
    if slopes(poles, to).0 <= 0.0 {
        return to;
    }
    let mut gamma = 0.5 * (from + to);
    for _ in 0..60 {
        let (slope, curvature) = slopes(poles, gamma);
        *(if slope < 0.0 { &mut from } else { &mut to }) = gamma;
        let newton = gamma - slope / curvature;
        let next = if (from..=to).contains(&newton) {
            newton
        } else {
            0.5 * (from + to)
        };
        let gain = (slope * (next - gamma)).abs();
        gamma = next;
        if gain < 1e-9 {
            break;
        }
    }
    gamma
}

impl Template {
    pub fn new(axis: Axis, epsilon: f64, steps: &[Step]) -> Self {
        let on_axis = |step: &Step| {
            let [one, other] = [step.from, step.to].map(|w| axis.z(w).ln());
            // A single frequency becomes a stretch just long enough to hold several poles.
            let pad = (0.5 * (1e-8 - (one - other).abs())).max(0.0);
            (
                one.min(other) - pad,
                one.max(other) + pad,
                (ripple_factor(step.loss_db) / epsilon).max(1.0).acosh(),
            )
        };
        let steps: Vec<(f64, f64, f64)> = steps.iter().map(on_axis).collect();
        let mut ends: Vec<f64> = steps.iter().flat_map(|step| [step.0, step.1]).collect();
        ends.sort_by(f64::total_cmp);
        let deepest_over = |ends: &[f64]| {
            let covering = steps
                .iter()
                .filter(|step| step.0 <= ends[0] && ends[1] <= step.1);
            covering
                .map(|step| step.2)
                .reduce(f64::max)
                .map(|need| (ends[0], ends[1], need))
        };
        Self {
            pieces: ends
                .windows(2)
                .filter(|ends| ends[1] > ends[0])
                .filter_map(deepest_over)
                .collect(),
        }
    }

    fn dips(&self, pinned: &[Pinned], pairs: &[f64]) -> Vec<Dip> {
        let poles = all_poles(pinned, pairs);
        let mut dips = vec![
            Dip {
                margin: f64::INFINITY,
                at: f64::NAN,
                need: 0.0
            };
            pairs.len() + 1
        ];
        for &(from, to, need) in &self.pieces {
            let arcs = pairs.partition_point(|&pair| pair <= from)
                ..=pairs.partition_point(|&pair| pair < to);
            for arc in arcs {
                let start = arc
                    .checked_sub(1)
                    .map_or(from, |before| pairs[before].max(from))
                    + CLEARANCE;
                let end = pairs.get(arc).map_or(to, |after| after.min(to)) - CLEARANCE;
                let at = if start < end {
                    lowest_point(&poles, start, end)
                } else {
                    continue;
                };
                let margin = nepers(&poles, at) - need;
                if margin < dips[arc].margin {
                    dips[arc] = Dip { margin, at, need };
                }
            }
        }
        dips
    }

    /// The least margin with the pairs just where they are.
    pub fn margin_db(&self, pinned: &[Pinned], pairs_z: &[f64]) -> f64 {
        let mut pairs: Vec<f64> = pairs_z.iter().map(|z| z.ln()).collect();
        pairs.sort_by(f64::total_cmp);
        least_margin(&self.dips(pinned, &pairs)) * DB_PER_NEPER
    }

    fn evenly_spaced(&self, count: usize) -> Vec<f64> {
        let length: f64 = self.pieces.iter().map(|piece| piece.1 - piece.0).sum();
        let place = |index: usize| {
            let mut left = length * (index as f64 + 0.75) / (count as f64 + 0.5);
            self.pieces.iter().find_map(|&(from, to, _)| {
                left -= to - from;
                (left < 0.0).then_some(to + left)
            })
        };
        (0..count).filter_map(place).collect()
    }

    /// Remez's exchange: levels the margins at the present dips, finds the dips again, and repeats.
    ///
    /// The highest dip of any placement bounds the margin of all others. To beat it at every dip, the
    /// reciprocal of another function would have to cross ours once for each pair, and their difference
    /// has one zero too few for that.
    pub fn place(&self, pinned: &[Pinned], count: usize) -> Placement {
        let mut pairs = self.evenly_spaced(count);
        let mut dips = self.dips(pinned, &pairs);
        let (mut best_pairs, mut best, mut bound) =
            (pairs.clone(), least_margin(&dips), most_margin(&dips));
        for _ in 0..MOST_EXCHANGES {
            if unevenness(&dips) <= EQUAL_ENOUGH_NP || !level(pinned, &mut pairs, dips) {
                break;
            }
            dips = self.dips(pinned, &pairs);
            bound = bound.min(most_margin(&dips));
            if least_margin(&dips) > best {
                (best_pairs, best) = (pairs.clone(), least_margin(&dips));
            }
        }
        Placement {
            pairs_z: best_pairs.into_iter().map(f64::exp).collect(),
            margin_db: best * DB_PER_NEPER,
            bound_db: bound * DB_PER_NEPER,
        }
    }
}

/// Moves the pairs by Newton's method until the margins at the places of `dips` are nearly equal.
/// False if they could not be moved at all.
fn level(pinned: &[Pinned], pairs: &mut Vec<f64>, mut dips: Vec<Dip>) -> bool {
    let first_unevenness = unevenness(&dips);
    for _ in 0..MOST_LEVELLING_STEPS {
        let Some(better) = levelling_step(pinned, pairs, &dips) else {
            break;
        };
        (*pairs, dips) = better;
        if unevenness(&dips) <= LEVEL_ENOUGH * first_unevenness {
            break;
        }
    }
    unevenness(&dips) < first_unevenness
}

/// The pairs after one step, halved until it helps, and their margins at the places of `dips`.
fn levelling_step(pinned: &[Pinned], pairs: &[f64], dips: &[Dip]) -> Option<(Vec<f64>, Vec<Dip>)> {
    let moves = levelling_moves(pairs, dips)?;
    (0..MOST_HALVINGS).find_map(|halvings| {
        let share = 0.5f64.powi(halvings);
        let moved: Vec<f64> = pairs
            .iter()
            .zip(&moves)
            .map(|(pair, step)| pair + share * step)
            .collect();
        let poles = all_poles(pinned, &moved);
        let trial: Vec<Dip> = dips
            .iter()
            .map(|dip| Dip {
                margin: nepers(&poles, dip.at) - dip.need,
                ..*dip
            })
            .collect();
        (unevenness(&trial) < unevenness(dips)).then_some((moved, trial))
    })
}

/// The Newton step, shortened so that no pair comes near a dip.
fn levelling_moves(pairs: &[f64], dips: &[Dip]) -> Option<Vec<f64>> {
    let influence = Matrix::from_fn(dips.len(), dips.len(), |arc, pair| {
        pairs
            .get(pair)
            .map_or(-1.0, |pair| 1.0 / (dips[arc].at - pair).sinh())
    });
    let shortfalls: Vec<f64> = dips.iter().map(|dip| -dip.margin).collect();
    let mut moves = influence.solve(&shortfalls)?;
    moves.pop();
    let crowding = |(index, step): (usize, &f64)| {
        step / (dips[index + usize::from(*step > 0.0)].at - pairs[index])
    };
    let scale = 0.7 / moves.iter().enumerate().map(crowding).fold(0.7, f64::max);
    Some(moves.into_iter().map(|step| step * scale).collect())
}
