//! The classical families as characteristic functions that a ladder can have.

use super::low_pass::steps;
use super::{Axis, Characteristic, Form, Matching, Shape};
use crate::numeric::search::{least, linear_grid, root};
use crate::synthesis::lumped::lc::spec::decibels;
use crate::synthesis::lumped::lc::{Band, Spec, bounds};
use crate::synthesis::lumped::prototype::{Family, HALF_POWER_DB, Prototype, deepest_stop_loss_db};

/// Even orders take the modified forms of Saal (1958): a bilinear map of w that keeps the edge sends
/// the highest attenuation pole to infinity and, unless DC may be lossy, the lowest reflection zero to DC.
fn characteristic(
    family: Family,
    order: usize,
    matching: Matching,
    stop_loss_db: Option<f64>,
) -> Option<Characteristic> {
    let epsilon = matching.epsilon;
    if family == Family::Bessel {
        return Some(Characteristic::bessel(order, epsilon));
    }
    let prototype =
        Prototype::new(family, order, decibels(epsilon * epsilon), stop_loss_db).ok()?;
    let mut pairs: Vec<f64> = prototype.zeros.iter().map(|omega| omega * omega).collect();
    let reflection_zeros = prototype.reflection_zeros?;
    let mut zeros: Vec<f64> = reflection_zeros[reflection_zeros.len() - order / 2..]
        .iter()
        .map(|omega| omega * omega)
        .collect();
    if order.is_multiple_of(2) {
        let to_infinity = pairs.pop();
        let to_dc = if matching.peak_at_dc {
            0.0
        } else {
            *zeros.first()?
        };
        for w in zeros.iter_mut().chain(&mut pairs) {
            *w = (*w - to_dc) / (1.0 - to_dc)
                * to_infinity.map_or(1.0, |pole| (pole - 1.0) / (pole - *w));
        }
    }
    let at_infinity = order - 2 * pairs.len();
    Some(Characteristic {
        axis: Axis::LOW_PASS,
        epsilon,
        form: Form::Zeros(zeros),
        pairs,
        at_zero: 0,
        at_infinity,
    })
}

/// The response of one order and one floor. Half-power edges give way to those of the ripple band.
fn shape(
    spec: &Spec,
    band: Band,
    family: Family,
    order: usize,
    stop_loss_db: Option<f64>,
) -> Option<Shape> {
    let matching = Matching::of(spec, order);
    let characteristic = characteristic(family, order, matching, stop_loss_db)?;
    let band = if spec.has_half_power_edges {
        band.with_edges_at(characteristic.stop_edge(HALF_POWER_DB)?.recip())
    } else {
        band
    };
    Some(Shape {
        band,
        margin_db: characteristic.margin_db(&steps(spec, band)),
        characteristic,
        matching,
        stop_loss_db,
    })
}

pub(super) fn shapes(spec: &Spec, band: Band, family: Family, order: usize) -> Vec<Shape> {
    let (steps, matching) = (steps(spec, band), Matching::of(spec, order));
    let shape = |stop_loss_db| shape(spec, band, family, order, stop_loss_db);
    if !family.needs_stop_loss() || spec.stop_loss_db.is_some() {
        return shape(spec.stop_loss_db).into_iter().collect();
    }
    // The floor is free: a deeper one starts farther out. The best lies between these bounds.
    let edge_loss_db = if spec.has_half_power_edges {
        HALF_POWER_DB
    } else {
        decibels(matching.epsilon.powi(2))
    };
    let depths = steps.iter().flat_map(|step| {
        [
            step.loss_db,
            deepest_stop_loss_db(family, order, edge_loss_db, step.from.sqrt())
                .unwrap_or(step.loss_db),
        ]
    });
    let shallowest = (depths.clone().fold(f64::INFINITY, f64::min) - 12.0).max(edge_loss_db + 0.01);
    let deepest = depths
        .fold(shallowest, f64::max)
        .min(2.0 * bounds::STOP_LOSS.most)
        + 3.0;
    let margin_db = |floor_db: f64| shape(Some(floor_db)).map_or(-1e4, |shape| shape.margin_db);
    let grid: Vec<f64> = linear_grid(shallowest, deepest, 13).collect();
    let Some(best) = least(|floor_db| -margin_db(floor_db), &grid) else {
        return Vec::new();
    };
    // A deeper floor is the cure for negative parts, so the deepest that still meets the mask is kept too.
    let reserve = (best.value < -0.05).then(|| {
        root(
            |floor_db| margin_db(floor_db) - 0.05,
            best.at,
            deepest + 100.0,
        )
    });
    [Some(best.at), reserve.flatten()]
        .into_iter()
        .flatten()
        .filter_map(|floor_db| shape(Some(floor_db)))
        .collect()
}
