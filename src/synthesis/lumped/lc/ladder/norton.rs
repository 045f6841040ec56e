//! Norton's transformation: a series and a shunt capacitor change places, and all impedances beyond
//! them are scaled. No value can turn negative, and a whole exchange adds no part.

use super::chain::{Chain, Stage};
use crate::circuit::ladder::Position;

/// Loads this close in ratio are the same.
const SAME: f64 = 1e-9;
/// One more capacitor is worth this much of the logarithm of the spread.
const CAPACITOR_COST: f64 = 0.15;
const MOST_CLIMBS: usize = 12;

/// A chain that has the load asked for.
#[derive(Clone)]
pub(super) struct Fitted {
    pub chain: Chain,
    /// The logarithm of the spread, with a charge for each capacitor.
    pub cost: f64,
}

/// What a fitted chain must be like.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub load: f64,
    pub first: Option<Position>,
    pub least_spread: bool,
}

impl Chain {
    /// Exchanges the given shares of the capacitors of stage `at` and the next.
    pub fn exchanged(&self, at: usize, [near_share, far_share]: [f64; 2]) -> Self {
        let (near, far) = (self.stages[at], self.stages[at + 1]);
        let (moving_on, moving_back) = (near.capacitor * near_share, far.capacitor * far_share);
        let turns = 1.0 + moving_on * moving_back;
        let scale = |position| {
            if position == near.position {
                turns * turns
            } else {
                1.0 / (turns * turns)
            }
        };
        let mut stages = Vec::with_capacity(self.stages.len() + 2);
        stages.extend_from_slice(&self.stages[..at]);
        let mut chain = Self {
            stages,
            load: self.load * scale(Position::Series),
        };
        chain.push(Stage {
            capacitor: near.capacitor - moving_on,
            ..near
        });
        chain.push(Stage {
            position: far.position,
            capacitor: moving_back / turns,
            coil: None,
        });
        chain.push(Stage {
            position: near.position,
            capacitor: moving_on * turns,
            coil: None,
        });
        let left_behind = Stage {
            capacitor: far.capacitor - moving_back,
            ..far
        };
        for Stage {
            position,
            capacitor,
            coil,
        } in [left_behind].iter().chain(&self.stages[at + 2..]).copied()
        {
            let factor = scale(position);
            chain.push(Stage {
                position,
                capacitor: capacitor * factor,
                coil: coil.map(|coil| coil.scaled(factor)),
            });
        }
        chain
    }

    /// Each place where an exchange is possible, with its turns ratio less one and whether it raises the load.
    fn sites(&self) -> impl Iterator<Item = (usize, f64, bool)> {
        let neighbours = self
            .stages
            .windows(2)
            .enumerate()
            .filter(|(_, pair)| pair[0].position != pair[1].position);
        let site = |(at, pair): (usize, &[Stage])| {
            (
                at,
                pair[0].capacitor * pair[1].capacitor,
                pair[0].position == Position::Series,
            )
        };
        neighbours.map(site).filter(|site| site.1 > 0.0)
    }

    /// The least and the most load that exchanges can reach.
    pub fn load_range(&self) -> (f64, f64) {
        let [least, most] = [false, true].map(|raising| {
            let mut chain = self.clone();
            for _ in 0..self.stages.len().pow(2) {
                let Some((at, ..)) = chain.sites().find(|site| site.2 == raising) else {
                    break;
                };
                chain = chain.exchanged(at, [1.0; 2]);
            }
            chain.load
        });
        (least, most)
    }

    pub fn rated(self, goal: Goal) -> Option<Fitted> {
        let first = self.stages.first()?.position;
        let capacitors = self
            .stages
            .iter()
            .filter(|stage| stage.capacitor > 0.0)
            .count();
        let cost = if goal.least_spread {
            self.least_spread().0.ln() + CAPACITOR_COST * capacitors as f64
        } else {
            0.0
        };
        (goal.first.is_none_or(|wanted| wanted == first) && cost.is_finite())
            .then_some(Fitted { chain: self, cost })
    }

    /// Whole exchanges, the largest first, then a partial one that adds a capacitor.
    pub fn fitted(&self, goal: Goal) -> Option<Fitted> {
        let mut chain = self.clone();
        for _ in 0..=self.stages.len().pow(2) {
            let shortfall = (goal.load / chain.load).ln();
            if shortfall.abs() <= SAME {
                return chain.rated(goal);
            }
            let needed = (0.5 * shortfall.abs()).exp_m1();
            let mut sites: Vec<_> = chain
                .sites()
                .filter(|site| site.2 == (shortfall > 0.0))
                .collect();
            let is_ample = |size: f64| size > needed + 0.25 * SAME;
            let &(largest, size, _) = sites
                .iter()
                .max_by(|one, other| one.1.total_cmp(&other.1))?;
            if !is_ample(size) {
                chain = chain.exchanged(largest, [1.0; 2]);
                continue;
            }
            if goal.least_spread {
                sites.sort_by(|one, other| one.1.total_cmp(&other.1));
            }
            let ample = sites.iter().rev().filter(|site| is_ample(site.1)).take(4);
            let splits = ample.flat_map(|&(at, size, _)| {
                [(at, [needed / size, 1.0]), (at, [1.0, needed / size])]
            });
            return cheapest(
                splits.filter_map(|(at, shares)| chain.exchanged(at, shares).rated(goal)),
            );
        }
        None
    }

    /// Climbs from `best`, the fit of this chain, by whole exchanges for as long as the spread falls.
    pub fn improved(&self, mut best: Fitted, goal: Goal) -> Fitted {
        let mut chain = self.clone();
        for _ in 0..if goal.least_spread { MOST_CLIMBS } else { 0 } {
            let neighbours = chain.sites().map(|(at, ..)| chain.exchanged(at, [1.0; 2]));
            let fits =
                neighbours.filter_map(|neighbour| Some((neighbour.fitted(goal)?, neighbour)));
            match fits.min_by(|one, other| one.0.cost.total_cmp(&other.0.cost)) {
                Some(step) if step.0.cost < best.cost - 0.03 => (best, chain) = step,
                _ => break,
            }
        }
        best
    }
}

fn cheapest(fits: impl Iterator<Item = Fitted>) -> Option<Fitted> {
    fits.min_by(|one, other| one.cost.total_cmp(&other.cost))
}
