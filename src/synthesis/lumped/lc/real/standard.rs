//! Chooses standard values one part at a time, the most sensitive first, retuning the rest after each.

use super::RealParts;
use super::tuner::{Setting, Tuner, slack};
use crate::circuit::ladder::{Branch, Ladder, Part, PartKind};
use crate::numeric::{Cancelled, Control};

const ROUNDS: usize = 25;
/// The searches keep this many choices open for a dozen parts, and fewer for more.
const PLANS: [Plan; 5] = [
    Plan {
        width: 4,
        pair_price: None,
    },
    Plan {
        width: 2,
        pair_price: Some(1e-3),
    },
    Plan {
        width: 2,
        pair_price: Some(0.0),
    },
    Plan {
        width: 16,
        pair_price: None,
    },
    Plan {
        width: 16,
        pair_price: Some(0.0),
    },
];

#[derive(Clone, Copy)]
struct Plan {
    width: usize,
    /// What a pair must save over a single capacitor; `None` allows no pairs.
    pair_price: Option<f64>,
}

#[derive(Clone)]
struct Choice {
    setting: Setting,
    /// The parts that are made of two, with their values.
    pairs: Vec<(usize, [f64; 2])>,
    /// The sum of the squared relative roundings, which breaks ties.
    strain: f64,
}

fn by_sensitivity(
    tuner: &Tuner,
    setting: &Setting,
    indices: &[usize],
    control: &Control,
) -> Result<Vec<usize>, Cancelled> {
    let mut ranked = Vec::new();
    for &index in indices {
        let mut harm = 0.0;
        for factor in [0.98, 1.02] {
            let mut nudged = setting.clone();
            nudged.values[index] *= factor;
            harm += tuner.tune(&nudged, &[], 0, control)?.cost;
        }
        // Coils come first, since they cannot be paired.
        ranked.push((
            tuner.original().parts[index].kind == PartKind::Inductor,
            harm,
            index,
        ));
    }
    ranked.sort_by(|one, other| other.0.cmp(&one.0).then(other.1.total_cmp(&one.1)));
    Ok(ranked.into_iter().map(|(.., index)| index).collect())
}

struct Search<'a> {
    tuner: &'a Tuner,
    parts: &'a RealParts,
    order: Vec<usize>,
    free: &'a [usize],
    control: &'a Control,
}

impl Search<'_> {
    /// `choice` with one more part given each of the standard values near its present one.
    fn branches(&self, choice: &Choice, index: usize, plan: Plan) -> Vec<Choice> {
        let (kind, value) = (
            self.tuner.original().parts[index].kind,
            choice.setting.values[index],
        );
        let Some(series) = self.parts.series(kind) else {
            return Vec::new();
        };
        let pairs = if kind == PartKind::Capacitor && plan.pair_price.is_some() {
            series.pairs(value)
        } else {
            Vec::new()
        };
        let branch = |[first, second]: [f64; 2]| {
            let mut next = choice.clone();
            next.setting.values[index] = first + second;
            next.pairs
                .extend((second > 0.0).then_some((index, [first, second])));
            next.strain += ((first + second) / value).ln().powi(2);
            next
        };
        series
            .around(value)
            .map(|single| [single, 0.0])
            .into_iter()
            .chain(pairs)
            .map(branch)
            .collect()
    }

    /// A beam search; it returns the choices that are left at the end.
    fn run(
        &self,
        start: &Setting,
        plan: Plan,
        progress: impl Fn(f64) -> f64,
    ) -> Result<Vec<Choice>, Cancelled> {
        let width = (plan.width * 400 / start.values.len().pow(2).max(400)).max(1);
        let score = |choice: &Choice| {
            choice.setting.cost
                + plan.pair_price.unwrap_or(0.0) * choice.pairs.len() as f64
                + 1e-3 * choice.strain
        };
        let mut free = self.free.to_vec();
        let mut beam = vec![Choice {
            setting: start.clone(),
            pairs: Vec::new(),
            strain: 0.0,
        }];
        for (done, &index) in self.order.iter().enumerate() {
            self.control
                .advance(progress(done as f64 / self.order.len() as f64))?;
            free.retain(|&other| other != index);
            beam = beam
                .iter()
                .flat_map(|choice| self.branches(choice, index, plan))
                .collect();
            for choice in &mut beam {
                choice.setting = self
                    .tuner
                    .tune(&choice.setting, &free, ROUNDS, self.control)?;
            }
            beam.sort_by(|one, other| score(one).total_cmp(&score(other)));
            beam.dedup_by(|one, other| {
                self.order[..=done]
                    .iter()
                    .all(|&at| one.setting.values[at] == other.setting.values[at])
            });
            beam.truncate(width);
        }
        Ok(beam)
    }

    /// The least share of its aim that any limit keeps, or the worst slack if one is missed. A limit that
    /// exact values miss too counts by how much worse it has become.
    fn merit(&self, choice: &Choice) -> f64 {
        let kept = self
            .tuner
            .findings(&choice.setting)
            .into_iter()
            .map(|(goal, finding)| match finding.is_met() {
                _ if goal.aim < 0.0 && slack(&finding) >= goal.aim => 1.0,
                _ if goal.aim < 0.0 => slack(&finding) - goal.aim,
                true => slack(&finding).max(0.0) / goal.aim,
                false => slack(&finding),
            });
        kept.fold(f64::INFINITY, f64::min)
    }
}

/// The ladder with every part of `to_round` that has a series set to a standard value.
pub(super) fn choose(
    tuner: &Tuner,
    parts: &RealParts,
    mut setting: Setting,
    to_round: &[usize],
    free: &[usize],
    control: &Control,
) -> Result<Ladder, Cancelled> {
    let series_of = |index: usize| parts.series(tuner.original().parts[index].kind);
    let standard: Vec<usize> = to_round
        .iter()
        .copied()
        .filter(|&index| series_of(index).is_some())
        .collect();
    let start = setting.clone();
    for &index in &standard {
        setting.values[index] = series_of(index).map_or(start.values[index], |series| {
            series.around(start.values[index])[0]
        });
    }
    if standard.is_empty() || !parts.retune {
        return Ok(tuner.ladder_with(&setting));
    }
    let search = Search {
        tuner,
        parts,
        order: by_sensitivity(tuner, &start, &standard, control)?,
        free,
        control,
    };
    let rounded = Choice {
        setting,
        pairs: Vec::new(),
        strain: 0.0,
    };
    let mut best = (search.merit(&rounded), rounded);
    let may_pair = parts.pairs && parts.capacitor_series.is_some();
    let plans: Vec<Plan> = PLANS
        .into_iter()
        .filter(|plan| may_pair || plan.pair_price.is_none())
        .collect();
    for (done, &plan) in plans.iter().enumerate() {
        // The wide searches are slow, and only worth it to rescue the specification.
        if best.0 >= if plan.width > 4 { 0.0 } else { 0.5 } {
            continue;
        }
        for choice in search.run(&start, plan, |share| {
            (done as f64 + share) / plans.len() as f64
        })? {
            let merit = search.merit(&choice);
            if merit > best.0 && best.0 < 0.5 {
                best = (merit, choice);
            }
        }
    }
    Ok(with_pairs(
        tuner.ladder_with(&best.1.setting),
        &best.1.pairs,
    ))
}

/// Lists each pair as two parts, such as C3a and C3b, in the place of the one.
fn with_pairs(ladder: Ladder, pairs: &[(usize, [f64; 2])]) -> Ladder {
    fn renumber(branch: &Branch, places: &[Branch]) -> Branch {
        match branch {
            Branch::Part(index) => places[*index].clone(),
            Branch::Series(members) => Branch::Series(
                members
                    .iter()
                    .map(|member| renumber(member, places))
                    .collect(),
            ),
            Branch::Parallel(members) => {
                let side_by_side = |member: &Branch| match renumber(member, places) {
                    Branch::Parallel(inner) => inner,
                    other => vec![other],
                };
                Branch::Parallel(members.iter().flat_map(side_by_side).collect())
            }
        }
    }
    let (mut parts, mut places) = (Vec::new(), Vec::new());
    for (index, part) in ladder.parts.iter().enumerate() {
        let first = Branch::Part(parts.len());
        if let Some((_, values)) = pairs.iter().find(|(paired, _)| *paired == index) {
            places.push(Branch::Parallel(vec![first, Branch::Part(parts.len() + 1)]));
            let half = |(suffix, &value)| Part {
                name: format!("{}{suffix}", part.name),
                kind: part.kind,
                value,
                half_of: Some(part.name.clone()),
            };
            parts.extend(['a', 'b'].into_iter().zip(values).map(half));
        } else {
            places.push(first);
            parts.push(part.clone());
        }
    }
    let mut paired = Ladder { parts, ..ladder };
    paired
        .arms
        .iter_mut()
        .for_each(|arm| arm.branch = renumber(&arm.branch, &places));
    paired
}
