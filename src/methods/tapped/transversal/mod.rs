//! Transversal filters: their taps, and the tolerances of taps and delay line.

mod budget;
mod causes;
mod charts;
mod designed;
mod fields;
mod guide;
mod reading;
mod section;
mod tables;
mod trials;

use std::sync::Arc;

pub(super) use charts::weights_chart;
use fields::*;
pub(super) use tables::tap_columns;
pub(super) use trials::{perturb_taps, tap_names};

use crate::model::{Action, Failure, Figure, Group, Inputs, Method, Report};
use crate::numeric::Control;
use crate::numeric::search::linear_grid;
use crate::synthesis::tapped::transversal::design_with;
use crate::synthesis::tapped::transversal::monte_carlo::Copies;
use crate::units::{DB_PER_NEPER, DECIBEL, HERTZ, NUMBER, SECOND};

pub(crate) static METHOD: Method = Method {
    key: "transversal",
    title: "Transversal filter",
    group: Group::Filters,
    summary: "Taps, and the tolerances of taps and delay line",
    fields: ALL,
    guide: &guide::GUIDE,
    examples: &[
        example!("transversal"),
        example!("transversal-equal-ripple"),
        example!("transversal-equaliser"),
    ],
    design,
};

const TABLE_ROWS: usize = 11;

fn design(inputs: &Inputs, control: &Control) -> Result<Report, Failure> {
    let mut report = Report::default();
    let spec = reading::spec(inputs, &mut report.warnings)?;
    let design = Arc::new(design_with(&spec, control)?);
    let (peak, line) = (design.peak(), &design.line);
    let copies = (line.flaws.tap_tolerance > 0.0)
        .then(|| Arc::new(Copies::draw(design.taps(), line.flaws.tap_tolerance)));
    let frequencies_hz: Vec<f64> = match inputs.list(&FREQUENCIES) {
        [] => linear_grid(design.band_hz.0, design.band_hz.1, TABLE_ROWS).collect(),
        given => given.to_vec(),
    };

    report
        .figures
        .push(Figure::plain("taps", "taps", design.taps().len()));
    report.tables = tables::by_frequency(&design, copies.as_deref(), &frequencies_hz, control)?;
    report
        .tables
        .insert(usize::from(!inputs.has(&LENGTH)), tables::taps(&design));
    report.charts = charts::responses(&design, copies.as_ref(), peak.value);
    designed::add(&design, &mut report);
    let budget = budget::add(&design, inputs, peak.value, &mut report, control)?;
    report.charts.extend(
        budget
            .iter()
            .flat_map(|budget| charts::deviations(&design, copies.as_ref(), budget)),
    );
    section::add(&design, inputs.optional_number(&IMPEDANCE), &mut report);

    let sensitivity_hz = inputs.optional_number(&SENSITIVITY_AT).unwrap_or(peak.at);
    report
        .tables
        .push(tables::sensitivities(&design, sensitivity_hz));
    report.figures.extend([
        Figure::new(
            "peak_gain",
            "peak gain",
            DECIBEL,
            peak.value.ln() * DB_PER_NEPER,
        ),
        Figure::new("tap_sum", "sum of tap sizes", NUMBER, design.filter.tap_sum),
        Figure::new("delay", "section delay", SECOND, line.delay_s),
        Figure::new("sensitivity_at", "sensitivities at", HERTZ, sensitivity_hz),
    ]);
    if copies.is_some() {
        let count = Copies::count_for(design.taps().len());
        report.notes.push(format!("Monte Carlo is the worst of {count} copies on the imperfect line, with taps spread evenly within their tolerance."));
    }
    if inputs.has(&LENGTH) {
        let keep = Action::new("Keep these taps, to edit them").set(DESIGN.address(), "given");
        let recipe = [&LENGTH, &BANDS, &WINDOW, &KAISER_BETA, &PULSE, &CRITERION];
        let keep = recipe
            .into_iter()
            .fold(keep, |keep, field| keep.set(field.address(), ""));
        report.actions.push(with_taps(keep, design.taps()));
    }
    report.tolerances = Some(trials::tolerances(&design, budget));
    Ok(report)
}

fn with_taps(action: Action, taps: &[f64]) -> Action {
    action.set(
        TAPS.address(),
        taps.iter()
            .map(|tap| format!("{tap:?}; "))
            .collect::<String>(),
    )
}

/// Starts a transversal design from another method's taps.
pub(super) fn analyse_taps(
    taps: &[f64],
    sample_rate_hz: f64,
    tap_tolerance: Option<f64>,
) -> Action {
    with_taps(
        Action::new("Analyse the taps' tolerances").in_method(METHOD.key),
        taps,
    )
    .set(SAMPLE_RATE.address(), HERTZ.print(sample_rate_hz, 15))
    .set(
        TAP_TOLERANCE.address(),
        crate::units::FRACTION.print(tap_tolerance.unwrap_or(0.01), 12),
    )
}
