//! Leaves out the parts that have become shorts or opens.
//!
//! Synthesis can give such a part where a mask is nearly symmetric, and tuning can run one there. It
//! goes if the response hardly changes without it and the limits still hold, with the other parts
//! retuned if need be. The parts that stay keep their names, so locks keep their meaning.

use num_complex::Complex64;

use super::goals;
use super::tuner::Tuner;
use crate::analysis::{Finding, LadderResponse, Limit};
use crate::circuit::editing::Gap;
use crate::circuit::ladder::{Arm, Branch, Ladder, Part, PartKind, Position, PreparedLadder};
use crate::numeric::{Cancelled, Control};
use crate::synthesis::lumped::lc::Spec;
use crate::synthesis::lumped::lc::ladder::Circuit;

/// A value times this, or over it, stands for infinity or zero.
const VANISHING: f64 = 1e12;
/// A part that changes the transmission by less than this share, far into the stop bands, does nothing.
const IDLE_EFFECT: f64 = 0.01;
/// The prototype's frequency that counts as far into the stop bands.
const FAR_OMEGA: f64 = 30.0;
/// A part that tuning has moved by this factor is on its way out.
const RUNAWAY_FACTOR: f64 = 10.0;
/// The other parts can make up for one that changes the transmission at the edges by this share.
const RUNAWAY_EFFECT: f64 = 0.15;
/// By how much a limit that is missed anyway may get worse.
const MOST_HARM_DB: f64 = 0.25;

impl Gap {
    /// Whether a part of this kind becomes the gap by growing, and not by shrinking.
    fn is_reached_by_growing(self, kind: PartKind) -> bool {
        (kind == PartKind::Capacitor) == (self == Self::Short)
    }
}

/// What is left of a branch when one part becomes a gap.
fn reduced(branch: &Branch, gone: usize, gap: Gap) -> Result<Branch, Gap> {
    let (members, join, overruling): (_, fn(Vec<Branch>) -> Branch, _) = match branch {
        Branch::Part(index) if *index == gone => return Err(gap),
        Branch::Part(_) => return Ok(branch.clone()),
        Branch::Series(members) => (members, Branch::Series, Gap::Open),
        Branch::Parallel(members) => (members, Branch::Parallel, Gap::Short),
    };
    let mut left = Vec::new();
    for member in members {
        match reduced(member, gone, gap) {
            Ok(member) => left.push(member),
            Err(gap) if gap == overruling => return Err(gap),
            Err(_) => {}
        }
    }
    if left.len() > 1 {
        Ok(join(left))
    } else {
        left.pop().ok_or(gap)
    }
}

/// Copies the parts of `branch` to the end of `kept`, and points it at the copies.
fn move_parts(branch: &mut Branch, parts: &[Part], kept: &mut Vec<Part>) {
    match branch {
        Branch::Part(index) => {
            kept.push(parts[*index].clone());
            *index = kept.len() - 1;
        }
        Branch::Series(members) | Branch::Parallel(members) => {
            members
                .iter_mut()
                .for_each(|member| move_parts(member, parts, kept));
        }
    }
}

/// The ladder without a part, and without those that its gap cuts off. `None` if no signal would pass,
/// or no part be left.
fn without(ladder: &Ladder, gone: usize, gap: Gap) -> Option<Ladder> {
    let (mut arms, mut parts) = (Vec::new(), Vec::new());
    for Arm { position, branch } in &ladder.arms {
        match (reduced(branch, gone, gap), position) {
            (Ok(mut branch), &position) => {
                move_parts(&mut branch, &ladder.parts, &mut parts);
                arms.push(Arm { position, branch });
            }
            (Err(Gap::Short), Position::Series) | (Err(Gap::Open), Position::Shunt) => {}
            (Err(_), _) => return None,
        }
    }
    (!arms.is_empty()).then(|| Ladder {
        arms,
        parts,
        ..ladder.clone()
    })
}

/// What pruning must respect.
pub(super) struct Pruner<'a> {
    pub spec: &'a Spec,
    pub circuit: &'a Circuit,
    pub limits: &'a [Limit],
    /// Whether a part may be retuned to make up for one that goes.
    pub is_adjustable: &'a dyn Fn(&Part) -> bool,
    pub control: &'a Control,
}

impl Pruner<'_> {
    /// The transmission at the two or one frequencies where the prototype's is `omega`.
    fn probes(&self, network: &PreparedLadder, omega: f64) -> Vec<(f64, Complex64)> {
        let edges = self
            .spec
            .band
            .beyond(omega)
            .into_iter()
            .flat_map(|(from_hz, to_hz)| [from_hz, to_hz]);
        edges
            .filter(|hz| hz.is_normal())
            .map(|hz| (hz, network.transmission(hz)))
            .collect()
    }

    fn has_run_away(&self, part: &Part, gap: Gap) -> bool {
        let grows = gap.is_reached_by_growing(part.kind);
        // Half of a pair is small by design, but too large a half is too large a whole.
        let name = if grows {
            part.half_of.as_ref().unwrap_or(&part.name)
        } else {
            &part.name
        };
        let exact = self
            .circuit
            .ladder
            .parts
            .iter()
            .find(|exact| exact.name == *name);
        exact.is_some_and(|exact| {
            (part.value / exact.value).powi(if grows { 1 } else { -1 }) >= RUNAWAY_FACTOR
        })
    }

    /// The parts that the response would hardly miss.
    fn candidates(&self, ladder: &Ladder) -> Vec<(usize, Gap)> {
        let network = PreparedLadder::of(ladder);
        let (edges, far) = (self.probes(&network, 1.0), self.probes(&network, FAR_OMEGA));
        let (mut trial, mut candidates) = (ladder.clone(), Vec::new());
        for (index, part) in ladder.parts.iter().enumerate() {
            for gap in [Gap::Short, Gap::Open] {
                let factor = if gap.is_reached_by_growing(part.kind) {
                    VANISHING
                } else {
                    VANISHING.recip()
                };
                trial.parts[index].value = part.value * factor;
                let changed = PreparedLadder::of(&trial);
                let stays_within = |probes: &[(f64, Complex64)], share: f64| {
                    probes.iter().all(|&(hz, before)| {
                        (changed.transmission(hz) / before - 1.0).norm() < share
                    })
                };
                let is_idle = stays_within(&edges, IDLE_EFFECT) && stays_within(&far, IDLE_EFFECT);
                if is_idle || (self.has_run_away(part, gap) && stays_within(&edges, RUNAWAY_EFFECT))
                {
                    candidates.push((index, gap));
                }
            }
            trial.parts[index].value = part.value;
        }
        candidates
    }

    fn findings(&self, ladder: &Ladder) -> Vec<Finding> {
        let response = LadderResponse::of(ladder, &self.circuit.natural_hz);
        self.limits
            .iter()
            .map(|&limit| limit.judge(&response))
            .collect()
    }

    fn is_no_worse(&self, ladder: &Ladder, before: &[Finding]) -> bool {
        self.findings(ladder)
            .iter()
            .zip(before)
            .all(|(now, before)| {
                now.is_met() || (!before.is_met() && now.margin >= before.margin - MOST_HARM_DB)
            })
    }

    fn keeps_locked_parts(&self, ladder: &Ladder) -> bool {
        self.spec.parts.locks.iter().all(|lock| {
            ladder
                .parts
                .iter()
                .any(|part| part.name.eq_ignore_ascii_case(&lock.name))
        })
    }

    /// The ladder without one part, retuned if it must be; `None` if the part is needed after all.
    fn try_without(
        &self,
        ladder: &Ladder,
        gone: usize,
        gap: Gap,
    ) -> Result<Option<Ladder>, Cancelled> {
        let Some(smaller) =
            without(ladder, gone, gap).filter(|smaller| self.keeps_locked_parts(smaller))
        else {
            return Ok(None);
        };
        let before = self.findings(ladder);
        if self.is_no_worse(&smaller, &before) {
            return Ok(Some(smaller));
        }
        let free: Vec<usize> = (0..smaller.parts.len())
            .filter(|&index| (self.is_adjustable)(&smaller.parts[index]))
            .collect();
        let goals = goals::to_keep(self.spec, self.circuit, ladder, self.limits);
        let mut tuner = Tuner::new(&smaller, &self.circuit.natural_hz, goals);
        let setting = tuner.settle(tuner.untouched(), &free, self.control)?;
        Ok(Some(tuner.ladder_with(&setting)).filter(|retuned| self.is_no_worse(retuned, &before)))
    }

    /// Takes out every part that can go, and adds its name to `left_out`.
    pub fn prune(
        &self,
        mut ladder: Ladder,
        left_out: &mut Vec<(String, Gap)>,
    ) -> Result<Ladder, Cancelled> {
        // Each round takes out a part, or is the last.
        'rounds: loop {
            for (index, gap) in self.candidates(&ladder) {
                if let Some(smaller) = self.try_without(&ladder, index, gap)? {
                    let gone = ladder
                        .parts
                        .iter()
                        .filter(|part| smaller.parts.iter().all(|kept| kept.name != part.name));
                    left_out.extend(gone.map(|part| (part.name.clone(), gap)));
                    ladder = smaller;
                    continue 'rounds;
                }
            }
            return Ok(ladder);
        }
    }
}
