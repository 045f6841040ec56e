//! Band-pass ladders with the fewest coils: of all the ways to build the given responses, the one
//! whose values lie closest together.

use super::chain::Chain;
use super::extraction::{allows, extract};
use super::norton::{Fitted, Goal};
use super::remainder::Ends;
use super::term::{Sketch, Term};
use super::transfer::{Roots, Transfer};
use super::{Circuit, Obstacle};
use crate::circuit::ladder::Position::{Series, Shunt};
use crate::numeric::Control;
use crate::synthesis::lumped::lc::Spec;
use crate::synthesis::lumped::lc::approximation::Shape;

/// How many of the most promising ladders are improved further.
const FINALISTS: usize = 3;

struct Candidate {
    /// Indexes the responses and their roots.
    source: usize,
    chain: Chain,
    fit: Fitted,
}

fn sketches(
    spec: &Spec,
    shape: &Shape,
    control: &Control,
) -> Result<(Roots, Vec<Sketch>), Obstacle> {
    let function = &shape.characteristic;
    if function.degree() == 2 {
        let roots = Transfer::<f64>::of(function, 0.0)
            .ok_or(Obstacle::Precision)?
            .rounded(function, 0.0);
        let terms = vec![(
            spec.first.unwrap_or(Shunt),
            Term::Rising(2.0 * function.epsilon),
        )];
        return Ok((
            roots,
            vec![Sketch { terms, load: 1.0 }.transformed(shape.band)],
        ));
    }
    if function.is_parametric() {
        return extract(shape, &[Ends::Parametric], control);
    }
    let pairings = [
        (Series, Series),
        (Shunt, Shunt),
        (Series, Shunt),
        (Shunt, Series),
    ]
    .into_iter();
    let wanted = pairings.filter(|(first, _)| spec.first.is_none_or(|wanted| wanted == *first));
    let ends: Vec<Ends> = wanted
        .map(|(first, last)| Ends::Coils(first, last))
        .filter(|&ends| allows(function, ends))
        .collect();
    match spec.first {
        Some(wanted) if ends.is_empty() => Err(Obstacle::First(wanted.opposite())),
        _ => extract(shape, &ends, control),
    }
}

/// A little spread is given up for margin, and any amount of it for missing the mask by less.
fn margin_cost(shape: &Shape) -> f64 {
    -0.03 * shape.margin_db.min(30.0) - 1e3 * shape.margin_db.min(0.0)
}

pub(super) fn build(spec: &Spec, shapes: &[Shape], control: &Control) -> Result<Circuit, Obstacle> {
    let goal = Goal {
        load: spec.load_ratio(),
        first: spec.first,
        least_spread: spec.least_spread,
    };
    let (mut sources, mut chains, mut obstacle) = (Vec::new(), Vec::new(), Obstacle::NegativePart);
    for shape in shapes {
        control.check()?;
        match sketches(spec, shape, control) {
            Ok((roots, sketches)) => {
                chains.extend(
                    sketches
                        .iter()
                        .map(|sketch| (sources.len(), Chain::of(sketch))),
                );
                sources.push((shape, roots));
            }
            Err(found) => obstacle = obstacle.or_nearer(found, goal.load),
        }
    }
    let fit_all = |fit: &dyn Fn(&Chain) -> Option<Fitted>| -> Vec<Candidate> {
        let candidate = |(source, chain): &(usize, Chain)| {
            Some(Candidate {
                fit: fit(chain)?,
                source: *source,
                chain: chain.clone(),
            })
        };
        chains.iter().filter_map(candidate).collect()
    };
    let mut candidates = fit_all(&|chain| chain.fitted(goal));
    if candidates.is_empty() && spec.transformer {
        candidates = fit_all(&|chain| chain.clone().rated(goal));
    }
    let cost =
        |candidate: &Candidate| candidate.fit.cost + margin_cost(sources[candidate.source].0);
    candidates.sort_by(|one, other| cost(one).total_cmp(&cost(other)));
    candidates.truncate(FINALISTS);
    for candidate in &mut candidates {
        control.check()?;
        candidate.fit = candidate.chain.improved(candidate.fit.clone(), goal);
    }
    let Some(best) = candidates
        .iter()
        .min_by(|one, other| cost(one).total_cmp(&cost(other)))
    else {
        let obstacle_of = |(_, chain): &(usize, Chain)| match (chain.load_range(), spec.first) {
            ((least, most), Some(wanted)) if (least..=most).contains(&goal.load) => {
                Obstacle::First(wanted.opposite())
            }
            ((least, most), _) => Obstacle::Load(least, most),
        };
        return Err(chains
            .iter()
            .map(obstacle_of)
            .fold(obstacle, |kept, found| kept.or_nearer(found, goal.load)));
    };
    let (shape, roots) = &sources[best.source];
    let reference_hz = shape.band.reference_hz();
    let aim = spec.least_spread.then(|| best.fit.chain.least_spread().1);
    Ok(Circuit {
        ladder: best
            .fit
            .chain
            .to_ladder(aim, [spec.source_ohm, spec.load_ohm], reference_hz),
        shape: (*shape).clone(),
        natural_hz: roots
            .natural
            .iter()
            .map(|root| root * reference_hz)
            .collect(),
        roots: roots.clone(),
    })
}
