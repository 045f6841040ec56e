//! Finds orders of the attenuation poles in which every part comes out positive.

use super::Obstacle;
use super::remainder::{Ends, Remainder};
use super::term::{Sketch, Term};
use super::transfer::{Roots, Transfer};
use crate::circuit::ladder::Position;
use crate::numeric::Control;
use crate::numeric::double::{Double, Real, Wide};
use crate::synthesis::lumped::lc::approximation::{Characteristic, Form, Shape};

/// Sections that the search may try for each one in the ladder.
const PATIENCE: usize = 20;
/// The share by which a ladder's |S11/S21| may differ from the one aimed at.
const ACCURACY: f64 = 2e-6;

/// The w of every section, counting each two poles at zero or infinity that the ends leave as one.
fn sections(function: &Characteristic, ends: Ends) -> Option<Vec<f64>> {
    let (at_zero, at_infinity) = match ends {
        Ends::LowPass => (0, function.at_infinity - 1),
        Ends::Parametric => (function.at_zero, function.at_infinity),
        Ends::Coils(first, last) => {
            let in_series = [first, last]
                .iter()
                .filter(|&&end| end == Position::Series)
                .count();
            let at_zero = function
                .at_zero
                .checked_sub(3 - in_series)
                .filter(|left| left.is_multiple_of(2))?;
            (at_zero, function.at_infinity.checked_sub(1 + in_series)?)
        }
    };
    Some(
        [
            function.pairs.clone(),
            vec![0.0; at_zero / 2],
            vec![f64::INFINITY; at_infinity / 2],
        ]
        .concat(),
    )
}

/// On each side the poles nearest the band go to the middle of the ladder; the sides are dealt evenly.
fn promising_orders(sections: &[f64]) -> Vec<Vec<f64>> {
    let (mut lower, mut upper): (Vec<f64>, Vec<f64>) = sections.iter().partition(|&&w| w < 1.0);
    lower.sort_by(f64::total_cmp);
    upper.sort_by(|one, other| other.total_cmp(one));
    let mut orders = Vec::new();
    for variant in 0..8 {
        let mut placed = Vec::new();
        for (side, farthest_first) in [&lower, &upper].into_iter().enumerate() {
            let count = farthest_first.len() as f64;
            for (rank, &w) in farthest_first.iter().enumerate() {
                let from_end = (rank / 2) as f64 + 0.5;
                let slot = if (rank + (variant >> side)) % 2 == 0 {
                    from_end
                } else {
                    count - from_end
                };
                placed.push((slot / count + 1e-9 * (side ^ (variant >> 2)) as f64, w));
            }
        }
        placed.sort_by(|one, other| one.0.total_cmp(&other.0));
        let order: Vec<f64> = placed.into_iter().map(|(_, w)| w).collect();
        if !orders.contains(&order) {
            orders.push(order);
        }
    }
    orders
}

/// A depth-first search that leaves the given order only where a part would be negative.
fn descend<T: Real>(
    rest: &Remainder<T>,
    order: &[f64],
    ends: Ends,
    taken: &mut Vec<(Position, Term)>,
    budget: &mut usize,
) -> Option<Sketch> {
    if order.is_empty() {
        let (last, load) = rest.close(ends);
        return Some(Sketch {
            terms: [taken.as_slice(), &last].concat(),
            load,
        })
        .filter(Sketch::is_positive);
    }
    for (index, &w) in order
        .iter()
        .enumerate()
        .filter(|(index, w)| !order[..*index].contains(w))
    {
        *budget = budget.checked_sub(1)?;
        let Some((terms, further)) = rest.section(w) else {
            continue;
        };
        taken.extend(terms);
        let found = descend(
            &further,
            &[&order[..index], &order[index + 1..]].concat(),
            ends,
            taken,
            budget,
        );
        taken.truncate(taken.len() - terms.len());
        if found.is_some() {
            return found;
        }
    }
    None
}

fn is_faithful(sketch: &Sketch, shape: &Shape) -> bool {
    let (function, floor) = (&shape.characteristic, shape.matching.floor);
    let (low, high) = (
        function
            .axis
            .low
            .max(1e-4 * function.axis.high.min(1.0 / function.axis.high)),
        function.axis.high,
    );
    [0.0, 0.13, 0.41, 0.83, 1.0].into_iter().all(|share| {
        let w = low + share * (high - low);
        let wanted = ((floor + function.squared(w)) / (1.0 - floor)).sqrt();
        (sketch.characteristic(w.sqrt()) - wanted).abs() <= ACCURACY * wanted.max(function.epsilon)
    })
}

fn extract_in<T: Real>(
    shape: &Shape,
    choices: &[Ends],
    control: &Control,
) -> Result<(Roots, Vec<Sketch>), Obstacle> {
    let (function, floor) = (&shape.characteristic, shape.matching.floor);
    let mut transfer = Transfer::<T>::of(function, floor).ok_or(Obstacle::Precision)?;
    let has_mirror_image = floor > 0.0 || matches!(function.form, Form::Bessel(_));
    let mut obstacle = Obstacle::NegativePart;
    for _ in 0..=usize::from(has_mirror_image) {
        let mut sketches = Vec::new();
        for (ends, sections) in choices
            .iter()
            .filter_map(|&ends| Some((ends, sections(function, ends)?)))
        {
            let (coil, rest) = Remainder::open(&transfer, function.axis, ends);
            for order in promising_orders(&sections) {
                control.check()?;
                let mut budget = PATIENCE * (order.len() + 1);
                match descend(&rest, &order, ends, &mut Vec::from_iter(coil), &mut budget) {
                    Some(sketch) if is_faithful(&sketch, shape) => sketches.push(sketch),
                    Some(_) => obstacle = Obstacle::Precision,
                    None => {}
                }
            }
        }
        if !sketches.is_empty() {
            return Ok((transfer.rounded(function, floor), sketches));
        }
        transfer.mirror();
    }
    Err(obstacle)
}

/// Positive ladders for a response, each checked against it. Double-double nearly always has the
/// digits; the wide numbers take over where it has not.
pub(super) fn extract(
    shape: &Shape,
    choices: &[Ends],
    control: &Control,
) -> Result<(Roots, Vec<Sketch>), Obstacle> {
    match extract_in::<Double>(shape, choices, control) {
        Err(Obstacle::NegativePart | Obstacle::Precision) => {
            extract_in::<Wide>(shape, choices, control)
        }
        settled => settled,
    }
}

/// Whether a band-pass response can have these ends.
pub(super) fn allows(function: &Characteristic, ends: Ends) -> bool {
    sections(function, ends).is_some()
}
