//! The charts, all drawn from the listed parts.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::Filter;
use crate::analysis::mask::{Demand, Requirement};
use crate::circuit::ladder::{Network, Transient};
use crate::model::{Axis, Chart, Measurand, Shading, Trace};
use crate::synthesis::lumped::lc::Band;
use crate::units::{DECIBEL, DEGREE, HERTZ, NUMBER, SECOND, Unit};

pub(super) const LOSS_KEY: &str = "loss";
pub(super) const PASS_BAND_KEY: &str = "pass_band";
pub(super) const RETURN_LOSS_KEY: &str = "return_loss";
/// Below this width the ringing of a band-pass is too dense to draw, and its envelope is shown.
const ENVELOPE_WIDTH: f64 = 0.25;
const PER_SECOND: Unit = Unit::prefixed("/s");

fn frequency_axis((from_hz, to_hz): (f64, f64)) -> Axis {
    let is_wide = from_hz > 0.0 && to_hz > 5.0 * from_hz;
    if is_wide {
        Axis::log("frequency", HERTZ)
    } else {
        Axis::linear("frequency", HERTZ)
    }
    .range(from_hz, to_hz)
}

/// The pass band with the skirts, out to the last step of the mask and the notches near it.
pub(super) fn whole_span_hz(Filter { spec, design, .. }: &Filter) -> (f64, f64) {
    let band = spec.band;
    let edges = spec
        .stops
        .iter()
        .flat_map(|stop| [stop.from_hz, stop.to_hz])
        .map(|edge_hz| band.prototype_omega(edge_hz));
    let last_step = edges.filter(|omega| omega.is_finite()).fold(2.0, f64::max);
    let notches = design
        .survey
        .modes
        .notches_hz
        .iter()
        .map(|notch| band.prototype_omega(notch.im));
    let reach = 1.6
        * notches
            .filter(|&omega| omega < 3.0 * last_step)
            .fold(last_step, f64::max);
    match (
        band,
        band.beyond(if matches!(band, Band::Stop { .. }) {
            0.4
        } else {
            reach
        })
        .as_slice(),
    ) {
        (Band::Low { to_hz }, &[(far_hz, _)]) => {
            (if reach > 5.0 { 0.1 * to_hz } else { 0.0 }, far_hz)
        }
        (Band::High { from_hz }, &[(_, far_hz)]) => (far_hz, 4.0 * from_hz),
        (_, &[(_, from_hz), (to_hz, _)] | &[(from_hz, to_hz)]) => (from_hz, to_hz),
        _ => (0.1 * band.reference_hz(), 10.0 * band.reference_hz()),
    }
}

/// The pass band with a little of each skirt.
pub(super) fn pass_span_hz(band: Band) -> (f64, f64) {
    match (
        band,
        band.beyond(if matches!(band, Band::Stop { .. }) {
            0.2
        } else {
            1.1
        })
        .as_slice(),
    ) {
        (Band::High { from_hz }, _) => (from_hz / 1.1, 10.0 * from_hz),
        (Band::Pass { .. }, &[(_, from_hz), (to_hz, _)])
        | (Band::Stop { .. }, &[(from_hz, to_hz)]) => (from_hz, to_hz),
        _ => (0.0, 1.1 * band.reference_hz()),
    }
}

fn frequency_charts(filter: &Arc<Filter>, is_measured: bool) -> [Chart; 5] {
    let Filter {
        spec,
        design,
        pass_loss_db: (least_db, most_db),
        ..
    } = &**filter;
    let requirements = || design.findings.iter().map(|finding| finding.requirement);
    let places = design.findings.iter().flat_map(|found| {
        [
            found.requirement.from_hz,
            found.at_hz,
            found.requirement.to_hz,
        ]
    });
    let landmarks: Vec<f64> = places
        .filter(|place| place.is_finite())
        .chain(design.survey.landmarks_hz.iter().copied())
        .collect();
    let trace = |label: &str, read: fn(&Network, f64) -> f64| {
        let filter = Arc::clone(filter);
        Trace::curve(label, landmarks.clone(), move |frequency_hz| {
            read(&filter.design.survey.network, frequency_hz)
        })
    };
    let floors = |demand: Demand| {
        let matching = requirements().filter(move |requirement| requirement.demand == demand);
        matching.map(|limit| Shading::at_least(limit.from_hz, limit.to_hz, limit.level_db))
    };
    // A ripple limit is for the design; a measured board has losses, and answers to `max_loss`.
    let ceiling = |Requirement {
                       demand,
                       from_hz,
                       to_hz,
                       level_db,
                   }| match demand {
        Demand::MostLoss if !is_measured || spec.max_loss_db == Some(level_db) => {
            Some(Shading::at_most(from_hz, to_hz, level_db))
        }
        Demand::MostRipple if !is_measured => {
            Some(Shading::at_most(from_hz, to_hz, least_db + level_db))
        }
        Demand::LeastReturnLoss if !is_measured && !spec.parts.is_lossy() => Some(
            Shading::at_most(from_hz, to_hz, spec.limit().ripple_db() * (1.0 + 1e-4)),
        ),
        _ => None,
    };
    let ceilings: Vec<Shading> = requirements().filter_map(ceiling).collect();
    let deepest_db = floors(Demand::LeastLoss)
        .map(|limit| limit.level)
        .fold(30.0, f64::max)
        + design.margin_db().unwrap_or(20.0).clamp(0.0, 40.0);
    let highest_db = ceilings
        .iter()
        .map(|limit| limit.level)
        .fold(if is_measured { most_db + 3.0 } else { *most_db }, f64::max);
    let decibels =
        |label: &str, most_db: f64| Axis::linear(label, DECIBEL).range(0.0, most_db).downward();
    let (whole, pass) = (
        frequency_axis(whole_span_hz(filter)),
        frequency_axis(pass_span_hz(spec.band)),
    );
    let return_loss_axis = decibels("return loss", design.return_loss_db().max(15.0) + 25.0);
    let phase =
        |network: &Network, frequency_hz| network.transmission(frequency_hz).arg().to_degrees();
    [
        Chart::new(
            LOSS_KEY,
            "Loss",
            whole,
            decibels("loss", deepest_db + 25.0 + most_db),
            trace("loss", Network::loss_db),
        )
        .limits(floors(Demand::LeastLoss))
        .measuring(Measurand::LossDb),
        Chart::new(
            PASS_BAND_KEY,
            "Pass band",
            pass.clone(),
            decibels("loss", 1.6 * highest_db),
            trace("loss", Network::loss_db),
        )
        .limits(ceilings)
        .measuring(Measurand::LossDb),
        Chart::new(
            RETURN_LOSS_KEY,
            "Return loss",
            pass.clone(),
            return_loss_axis,
            trace("return loss", Network::return_loss_db),
        )
        .limits(floors(Demand::LeastReturnLoss))
        .measuring(Measurand::ReturnLossDb),
        Chart::new(
            "delay",
            "Delay",
            pass.clone(),
            Axis::linear("group delay", SECOND),
            trace("delay", Network::delay_s),
        )
        .measuring(Measurand::DelaySeconds),
        Chart::new(
            "phase",
            "Phase",
            pass,
            Axis::linear("phase", DEGREE).range(-180.0, 180.0),
            trace("phase", phase),
        ),
    ]
}

/// The upper half of the s plane; the lower is its mirror image.
fn pole_chart(Filter { spec, design, .. }: &Filter) -> Chart {
    let modes = &design.survey.modes;
    // Roots far from a narrow band would squeeze the rest into a dot.
    let is_narrow = spec
        .band
        .width()
        .is_some_and(|width| width < ENVELOPE_WIDTH);
    let least_hz = if is_narrow { 0.1 } else { -1e-9 } * spec.band.reference_hz();
    let poles = modes
        .natural_hz
        .iter()
        .filter(|pole| pole.im >= least_hz)
        .map(|pole| (pole.re, pole.im.max(0.0)));
    let at_origin = (modes.zeros_at_origin > 0 && !is_narrow).then_some((0.0, 0.0));
    let zeros = modes
        .notches_hz
        .iter()
        .map(|zero| (zero.re, zero.im))
        .chain(at_origin);
    let (x, y) = (
        Axis::linear("real part", HERTZ),
        Axis::linear("imaginary part", HERTZ),
    );
    Chart::new("poles", "Poles", x, y, Trace::scatter("poles", 'x', poles))
        .with(Trace::scatter("zeros", 'o', zeros))
}

fn time_charts(Filter { spec, design, .. }: &Filter) -> Option<[Chart; 2]> {
    let transient = Arc::new(design.survey.network.transient(&design.survey.modes)?);
    let band = spec.band;
    let slowest_hz = design
        .survey
        .modes
        .natural_hz
        .iter()
        .map(|pole| -pole.re)
        .fold(f64::INFINITY, f64::min);
    let width_hz = band.width().unwrap_or(1.0) * band.reference_hz();
    let duration_s =
        (7.0 / (TAU * slowest_hz)).min((0.5 * design.degree() as f64 + 4.0) / width_hz);
    let is_dense = matches!(band, Band::Pass { .. })
        && band.width().is_some_and(|width| width < ENVELOPE_WIDTH);
    let chart = |key, title, y: Axis, response: fn(&Transient, f64) -> f64, of_step: bool| {
        let transient = Arc::clone(&transient);
        let trace = Trace::curve(
            if is_dense { "envelope" } else { key },
            Vec::new(),
            move |time_s| match time_s {
                ..0.0 => 0.0,
                _ if is_dense => transient.envelope(time_s, of_step),
                _ => response(&transient, time_s),
            },
        );
        Chart::new(
            key,
            title,
            Axis::linear("time", SECOND).range(0.0, duration_s),
            y,
            trace,
        )
    };
    let name = |response: &str| {
        format!(
            "{response} {}",
            if is_dense { "envelope" } else { "response" }
        )
    };
    Some([
        chart(
            "step",
            "Step",
            Axis::linear(&name("step"), NUMBER),
            Transient::step,
            true,
        ),
        chart(
            "impulse",
            "Impulse",
            Axis::linear(&name("impulse"), PER_SECOND),
            Transient::impulse,
            false,
        ),
    ])
}

pub(super) fn all(filter: &Arc<Filter>, is_measured: bool) -> Vec<Chart> {
    let mut others = Vec::new();
    if filter.design.survey.modes.are_located {
        others.push(pole_chart(filter));
        others.extend(time_charts(filter).into_iter().flatten());
    }
    frequency_charts(filter, is_measured)
        .into_iter()
        .chain(others)
        .collect()
}
