//! Refusals and warnings, each with the way out.

use super::{Subject, fields};
use crate::methods::planar::board::Stack;
use crate::model::{Failure, Inputs, Problem, Report};
use crate::synthesis::planar::line;
use crate::synthesis::planar::microstrip::{
    Demand, Error, Family, HEAVY_LOSS_DB, Level, Margin, SKIRT_REACH, Spec,
};
use crate::units::{DECIBEL, FRACTION, HERTZ, METRE, NUMBER};

/// Beyond a gap of this many heights the model's coupling can be 15 % or more too weak.
const WIDEST_SURE_GAP: f64 = 3.0;
/// A section shorter than this many widths is hardly a transmission line.
const STUBBY_ASPECT: f64 = 2.5;
const MOST_UNTOLD_DROOP_DB: f64 = 0.5;
/// Past this, the 3 dB band is narrower than the band asked for.
const BAND_NARROWING_DROOP_DB: f64 = 3.0;
const LEAST_SPREAD_OF_FR4: f64 = 0.02;

pub(super) fn refusal(error: Error, spec: &Spec, stack: Option<&Stack>) -> Failure {
    let width = FRACTION.print(
        (spec.bandwidth_hz + 2.0 * spec.guard_hz) / spec.center_hz,
        3,
    );
    let or_refine = if spec.refines {
        ""
    } else {
        ", or turn refine on, which finds wider gaps"
    };
    let less_coupling =
        format!("narrow the band, ask for less return loss or raise the order{or_refine}");
    Failure::Unreachable(match error {
        Error::Cancelled => return Failure::Cancelled,
        Error::NoOrder => return fields::missing_order().into(),
        Error::StopBand(index) => return fields::misplaced_stop_band(spec, index).into(),
        Error::Line(line::Error::OutOfRange { .. }) => {
            return Problem::general(error.to_string()).into();
        }
        Error::TooSteep => {
            format!("{error}; move them away from the pass band, or ask for less loss in them")
        }
        Error::TooWide => format!("{error} at {width}; {less_coupling}"),
        Error::TooThick => {
            let most = stack
                .map(|stack| METRE.print(stack.most_height_m(spec.center_hz), 2))
                .unwrap_or_default();
            format!(
                "{error}: it would radiate and carry surface waves; use a height well under {most}"
            )
        }
        Error::TooShort => format!("{error}; use a thinner board or a higher impedance"),
        Error::Line(line::Error::TooTight | line::Error::TooNarrow) => format!(
            "no gap and width give the coupling that a band of {width} needs at this impedance, as {error}; \
             {less_coupling}, or lower the impedance or the permittivity"
        ),
        Error::Line(line::Error::TooWide) => {
            format!("{error}; raise the impedance or the permittivity")
        }
        Error::Line(_) => format!("{error}; widen the band from {width}, or use a thinner board"),
    })
}

pub(super) fn remark(
    subject: &Subject,
    stack: Option<&Stack>,
    inputs: &Inputs,
    report: &mut Report,
) {
    report.warnings.extend(
        subject
            .design
            .margins
            .first()
            .and_then(|shape| missed_shape(subject, shape)),
    );
    let mut missed = subject
        .design
        .margins
        .iter()
        .filter(|margin| !margin.is_met());
    report.warnings.extend(
        missed
            .clone()
            .find_map(|margin| missed_stop_band(subject, margin)),
    );
    if missed.any(|margin| matches!(margin.demand, Demand::MostLoss(_))) {
        report.warnings.push("The pass band loses more than max_loss; widen it, lower the order, or use a board with less loss.".to_owned());
    }
    remark_on_droop(subject, report);
    remark_on_reach(&subject.spec, report);
    let guard_hz = subject.spec.guard_hz;
    report.notes.extend((guard_hz > 0.0).then(|| {
        let (guard, width) = (
            HERTZ.show(guard_hz),
            HERTZ.show(subject.spec.bandwidth_hz + 2.0 * guard_hz),
        );
        format!("With its guard band of {guard} at each edge, the filter is designed {width} wide.")
    }));
    let Some(stack) = stack else { return };
    stack.remark_on_board(subject.spec.center_hz, report);
    warn_of_geometry(subject, stack, report);
    let is_fr4 = stack.substrate.is_some_and(|preset| preset.key == "fr4");
    let tolerance = inputs.optional_number(&fields::PERMITTIVITY_TOLERANCE);
    if let Some(tolerance) =
        tolerance.filter(|&share| is_fr4 && share > 0.0 && share < LEAST_SPREAD_OF_FR4)
    {
        report.warnings.push(format!(
            "FR-4 usually varies by more than the permittivity_tolerance of {}, so a yield will look too good; \
             give about 5 %, or your supplier's figure.",
            FRACTION.show(tolerance)
        ));
    }
    report.notes.push(
        "Not modelled: radiation, a housing, solder mask, the steps in width, and coupling between sections that \
         are not neighbours. Expect to trim the first board."
            .to_owned(),
    );
}

/// Says how far a stop band was judged, where that is not to its upper edge.
fn remark_on_reach(spec: &Spec, report: &mut Report) {
    for stop in &spec.stop_bands {
        let judged_hz = Demand::Stop(*stop).band_hz(spec).1;
        let [from, judged] = [stop.from_hz, judged_hz].map(|hz| HERTZ.show(hz));
        if spec.up_to_hz == Some(judged_hz) && stop.to_hz.is_infinite() {
            report.notes.push(format!(
                "The stop row from {from} is judged up to {judged}, as up_to asks."
            ));
        } else if judged_hz < stop.to_hz {
            let warning = format!(
                "The stop row from {from} is judged only up to {judged}; give it a nearer upper edge, or set up_to."
            );
            report.warnings.push(warning);
        }
    }
}

fn missed_shape(subject: &Subject, shape: &Margin) -> Option<String> {
    let loss_db = subject.filter().loss_db(subject.spec.center_hz);
    if loss_db > HEAVY_LOSS_DB && subject.spec.refines && subject.spec.board().is_some() {
        return Some(format!(
            "The loss at the centre is {}: the resonators' Q is too low for so narrow a band. Widen it, lower the \
             order, or use a board with less loss.",
            DECIBEL.print(loss_db, 3)
        ));
    }
    (!shape.is_met()).then(|| match subject.spec.refines {
        true => "Refinement could not reach the pass band asked for; narrow the band, ask for less return loss, or change the order.".to_owned(),
        false => "The narrow-band equations alone miss the pass band; turn refine on.".to_owned(),
    })
}

/// A Chebyshev filter is judged by its match, which stays good while loss rounds off its band.
fn remark_on_droop(subject: &Subject, report: &mut Report) {
    let spec = &subject.spec;
    let is_matched = subject.design.margins.first().is_some_and(Margin::is_met);
    if spec.family == Family::Butterworth || spec.most_loss_db.is_some() || !is_matched {
        return;
    }
    let (from_hz, to_hz) = spec.band_hz();
    let [low_db, center_db, high_db] =
        [from_hz, spec.center_hz, to_hz].map(|hz| subject.filter().loss_db(hz));
    let edge_db = low_db.max(high_db);
    let droop_db = edge_db - center_db - spec.family.edge_loss_db();
    if droop_db <= MOST_UNTOLD_DROOP_DB {
        return;
    }
    let [edge, center] = [edge_db, center_db].map(|loss_db| DECIBEL.print(loss_db, 3));
    let remark = format!(
        "The loss grows from {center} at the centre to {edge} at the band's edge, which no limit judges; \
         give max_loss to set one."
    );
    if droop_db > BAND_NARROWING_DROOP_DB {
        report.warnings.push(remark);
    } else {
        report.notes.push(remark);
    }
}

fn missed_stop_band(subject: &Subject, margin: &Margin) -> Option<String> {
    let Demand::Stop(_) = margin.demand else {
        return None;
    };
    let (at, reach_hz) = (
        HERTZ.show(margin.at_hz),
        SKIRT_REACH * subject.spec.center_hz,
    );
    Some(if margin.at_hz > reach_hz {
        format!(
            "A stop band is missed at {at}, where coupled lines pass again; end it near {} and add a low-pass filter.",
            HERTZ.print(reach_hz, 3)
        )
    } else {
        format!(
            "A stop band is missed at {at}; raise the order, or move the stop band away from the pass band."
        )
    })
}

fn warn_of_geometry(subject: &Subject, stack: &Stack, report: &mut Report) {
    let sections = &subject.filter().half;
    let sizes_m: Vec<(f64, f64)> = sections
        .iter()
        .filter_map(|section| section.width_m().zip(section.gap_m()))
        .collect();
    let narrowest_m = sizes_m
        .iter()
        .copied()
        .reduce(|least, size| (least.0.min(size.0), least.1.min(size.1)));
    if let Some((width_m, gap_m)) = narrowest_m {
        let remedy = if subject.spec.refines {
            "a narrower band"
        } else {
            "refine = true"
        };
        stack.warn_of_etching(width_m, Some(gap_m), remedy, report);
    }
    stack.warn_of_pair_range(&sizes_m, report);
    if let Level::Resonators(ratio) = subject.design.level
        && ratio > 1.0
    {
        report.warnings.push(format!(
            "The resonators have {ratio} times the usual impedance. That widens the gaps, but narrows the strips and \
             enlarges the steps at the feed lines; a smaller min_gap or a thicker board may avoid that."
        ));
    }
    let widest_gap = sizes_m
        .iter()
        .map(|size| size.1 / stack.board.height_m)
        .fold(0.0, f64::max);
    if widest_gap > WIDEST_SURE_GAP {
        report.warnings.push(format!(
            "A gap of {} heights couples so weakly that the model may be 15 % or more off, and a housing matters; \
             widen the band, or check with a field solver.",
            NUMBER.print(widest_gap, 2)
        ));
    }
    if sections.iter().any(|section| {
        section
            .width_m()
            .is_some_and(|width_m| section.length_m() < STUBBY_ASPECT * width_m)
    }) {
        report.warnings.push(format!(
            "Some sections are less than {STUBBY_ASPECT} times as long as they are wide, so the steps between them \
             matter and are not modelled; use a thinner board."
        ));
    }
}
