//! What tuning should hold on to.

use super::tuner::{Goal, slack};
use crate::analysis::{LadderResponse, Limit};
use crate::circuit::ladder::Ladder;
use crate::synthesis::lumped::lc::Spec;
use crate::synthesis::lumped::lc::ladder::Circuit;

/// Enough slack to cover the peaks that fall between the tuner's frequencies.
pub(super) const LEAST_AIM: f64 = 0.012;
const MOST_AIM: f64 = 0.5;

pub(super) fn firm(limit: Limit) -> Goal {
    Goal {
        limit,
        aim: LEAST_AIM,
        is_soft: false,
    }
}

/// Without stop bands the easiest way to any pass band is to filter nothing. These goals hold the
/// skirts near where the ideal response has them.
pub(super) fn skirts(spec: &Spec, circuit: &Circuit, allowance_db: f64) -> Vec<Goal> {
    let level_db = spec.limit().ripple_db() + 12.0;
    let has_skirts = spec.stops.is_empty() && !spec.is_zigzag() && !spec.family.has_stop_floor();
    let edge = has_skirts
        .then(|| circuit.shape.characteristic.stop_edge(level_db))
        .flatten();
    let level_db = level_db + circuit.shape.matching.flat_loss_db() - allowance_db;
    let goal = |band_hz| Goal {
        is_soft: true,
        ..firm(Limit::attenuation(band_hz, level_db))
    };
    edge.into_iter()
        .flat_map(|edge| circuit.shape.band.beyond(edge))
        .map(goal)
        .collect()
}

/// Goals that keep most of the margin `ladder` has. A limit that it misses already, as lossy parts
/// may make it, is only kept from getting worse.
pub(super) fn to_keep(
    spec: &Spec,
    circuit: &Circuit,
    ladder: &Ladder,
    limits: &[Limit],
) -> Vec<Goal> {
    let response = LadderResponse::of(ladder, &circuit.natural_hz);
    let keep = |limit: Limit| {
        let finding = limit.judge(&response);
        if finding.is_met() {
            return Goal {
                aim: (0.7 * slack(&finding)).clamp(LEAST_AIM, MOST_AIM),
                ..firm(limit)
            };
        }
        let is_within_reach = slack(&finding) > -0.25 && !spec.parts.predistort;
        if is_within_reach {
            firm(limit)
        } else {
            Goal {
                limit,
                aim: slack(&finding) - 0.02,
                is_soft: false,
            }
        }
    };
    let mut goals: Vec<Goal> = limits.iter().copied().map(keep).collect();
    let limits_ripple = limits.iter().any(|limit| limit.is_ripple());
    if spec.parts.predistort && spec.parts.is_lossy() && !limits_ripple {
        let level_db = 1.5 * spec.limit().ripple_db();
        let flatness = |band_hz| Limit::ripple(band_hz, level_db);
        goals.extend(
            spec.band
                .pass_bands()
                .into_iter()
                .map(flatness)
                .map(keep)
                .map(|goal| Goal {
                    is_soft: true,
                    ..goal
                }),
        );
    }
    goals.extend(skirts(spec, circuit, 3.0));
    goals
}
