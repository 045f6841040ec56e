//! The adapter of `noise-bandwidth`.

mod guide;

use std::sync::OnceLock;

use super::{at_most, known, verdict};
use crate::methods::shared::band::{BandFields, EDGES, Mean, has_half_power_edges};
use crate::methods::shared::pass_limit::PassLimitFields;
use crate::model::Condition::{self, Is};
use crate::model::{
    Action, Axis, Chart, Column, Failure, Field, Group, Inputs, Method, Problem, Report, Table,
    Trace,
};
use crate::numeric::{Control, DesignError};
use crate::synthesis::links::noise_bandwidth::{
    self, Design, Family, Response, Spec, spec as bounds,
};
use crate::synthesis::links::{REFERENCE_KELVIN, thermal_noise_dbm};
use crate::synthesis::lumped::lc::PassLimit;
use crate::synthesis::lumped::prototype::HALF_POWER_DB;
use crate::units::{DBM, FRACTION, HERTZ, NUMBER};

const FAMILIES: [&str; 6] = [
    "synchronous",
    "butterworth",
    "chebyshev",
    "bessel",
    "inverse-chebyshev",
    "elliptic",
];

const FAMILY: Field = Field::choice("family", "Family", &FAMILIES)
    .help("Shape of the response; synchronous means equal tuned stages.");
const ORDER: Field = Field::bounded_count(bounds::ORDER, "Order")
    .help("Number of resonators or stages: the order of the low-pass prototype.");
const BAND: BandFields = BandFields::new(
    Mean::Geometric,
    (bounds::CENTER.least, bounds::CENTER.most),
    (1e-3, 1e12),
);
const CENTER: Field = BAND
    .center
    .optional("low-pass")
    .help("Geometric centre of the band.");
const BANDWIDTH: Field = BAND
    .bandwidth
    .replaces(&["q", "pole_ratio", "pass_from", "pass_to"])
    .help("Width at the ripple or at 3 dB; for synchronous, that of one stage.");
const BY_CENTER: &[&str] = &["center", "bandwidth", "q", "pole_ratio"];
const PASS_FROM: Field = BAND
    .from
    .optional("by bandwidth")
    .replaces(BY_CENTER)
    .help("Lower edge of the band; alone, the edge of a high-pass.");
const PASS_TO: Field = BAND
    .to
    .optional("by bandwidth")
    .replaces(BY_CENTER)
    .help("Upper edge of the band; alone, the edge of a low-pass.");
const Q: Field = Field::quantity("q", "Q", NUMBER, 1e-3, bounds::MOST_Q)
    .optional("from bandwidth")
    .replaces(&["bandwidth", "pole_ratio", "pass_from", "pass_to"])
    .help("Centre over bandwidth; for synchronous, the loaded Q of one stage.");
const POLE_RATIO: Field = Field::quantity("pole_ratio", "Real poles at", NUMBER, 1e-3, 1e3)
    .optional("tuned stages")
    .when(Is("family", &["synchronous"]))
    .replaces(&["bandwidth", "q", "pass_from", "pass_to"])
    .help("For RC stages: one pole is this many times the centre, one as far below.");
const HAS_RIPPLE: Condition = Is("family", &["chebyshev", "elliptic"]);
const PASS_LIMIT: PassLimitFields = PassLimitFields::new(
    (0.1, 60.0),
    (bounds::RIPPLE.least, bounds::RIPPLE.most),
    (1.002, 100.0),
);
const RIPPLE: Field = Field::bounded(bounds::RIPPLE, "Ripple")
    .when(HAS_RIPPLE)
    .replaces(PASS_LIMIT.ripple.replaces)
    .help("Ripple in the pass band, which ends where the loss exceeds it.");
const STOP_LOSS: Field = Field::bounded(bounds::STOP_LOSS, "Stop loss")
    .when(Is("family", &["inverse-chebyshev", "elliptic"]))
    .help("Least loss in the stop band.");
const RESPONSE: Field = Field::choice(
    "response",
    "Response",
    &["lowpass", "bandpass", "highpass", "bandstop"],
)
.optional("by centre")
.help("Left out, it is a band-pass if there is a centre, else a low-pass.");
const UP_TO: Field = Field::bounded(bounds::UP_TO, "Noise up to")
    .optional("infinity")
    .help("Where the noise ends, for a filter that never stops it.");
const LIMIT: Field = Field::quantity("limit", "Limit", HERTZ, 1e-3, 1e12)
    .optional("none")
    .help("Widest noise bandwidth allowed.");

pub(crate) static METHOD: Method = Method {
    key: "noise-bandwidth",
    title: "Noise bandwidth",
    group: Group::Calculators,
    summary: "Noise bandwidth of tuned stages and classical filters",
    fields: &[
        &FAMILY,
        &ORDER,
        &CENTER,
        &BANDWIDTH,
        &Q,
        &POLE_RATIO,
        &PASS_FROM,
        &PASS_TO,
        &EDGES.help("With 3dB, the band given is that of the whole filter at half power."),
        &RIPPLE,
        &PASS_LIMIT
            .return_loss
            .optional("by ripple")
            .when(HAS_RIPPLE),
        &PASS_LIMIT.vswr.optional("by ripple").when(HAS_RIPPLE),
        &STOP_LOSS,
        &RESPONSE,
        &UP_TO,
        &LIMIT,
    ],
    guide: &guide::GUIDE,
    examples: &[example!("noise-bandwidth")],
    design,
};

fn design(inputs: &Inputs, _: &Control) -> Result<Report, Failure> {
    let given = read_spec(inputs)?;
    let by_half_power = has_half_power_edges(inputs);
    let spec = rescaled(given, by_half_power)?;
    let filter = noise_bandwidth::analyse(&spec)?;
    let noise_hz = filter.noise_bandwidth_hz;
    let figures = known([
        ("noise_bandwidth", "noise bandwidth", HERTZ, Some(noise_hz)),
        (
            "ratio",
            "over the bandwidth",
            NUMBER,
            Some(noise_hz / given.bandwidth_hz),
        ),
        (
            "half_power_bandwidth",
            "3 dB bandwidth",
            HERTZ,
            Some(filter.half_power_hz),
        ),
        (
            "noise_power",
            "noise at 290 K",
            DBM,
            (noise_hz > 0.0).then(|| thermal_noise_dbm(REFERENCE_KELVIN, noise_hz)),
        ),
        (
            "integrated",
            "integrated directly",
            HERTZ,
            Some(filter.integrated_hz),
        ),
        (
            "q",
            "Q",
            NUMBER,
            spec.center_hz()
                .map(|center_hz| center_hz / spec.bandwidth_hz),
        ),
    ]);
    let mut report = Report {
        verdict: verdict([at_most(
            "noise bandwidth",
            Some(noise_hz),
            inputs.optional_number(&LIMIT),
            HERTZ,
        )]),
        figures,
        tables: vec![orders(&given, by_half_power)],
        charts: charts(&spec, filter),
        ..Report::default()
    };
    if spec.family == Family::Synchronous && spec.order > 1 && !by_half_power {
        report.notes.push(
            "The bandwidth and Q are those of one stage; the whole chain is narrower.".to_owned(),
        );
    }
    Ok(report)
}

/// The specification by the family's own bandwidth, where the one given is the half-power width.
fn rescaled(given: Spec, by_half_power: bool) -> Result<Spec, DesignError> {
    if !by_half_power {
        return Ok(given);
    }
    let scale = given.bandwidth_hz / noise_bandwidth::analyse(&given)?.half_power_hz;
    Ok(Spec {
        bandwidth_hz: given.bandwidth_hz * scale,
        ..given
    })
}

fn ripple_db(inputs: &Inputs) -> Result<f64, Problem> {
    match PASS_LIMIT.read(inputs) {
        Some(limit @ PassLimit::ReturnLossDb(_)) => Ok(limit.ripple_db()),
        _ => inputs.number(&RIPPLE),
    }
}

fn band_by_edges(inputs: &Inputs) -> Result<(Response, f64), Problem> {
    let (has_from, has_to) = (inputs.has(&PASS_FROM), inputs.has(&PASS_TO));
    match (inputs.optional_choice(&RESPONSE), has_from, has_to) {
        (None | Some("lowpass"), false, _) => Ok((Response::LowPass, inputs.number(&PASS_TO)?)),
        (None | Some("highpass"), _, false) => Ok((Response::HighPass, inputs.number(&PASS_FROM)?)),
        (Some("lowpass"), ..) => {
            Err(PASS_FROM.problem("has no meaning for a lowpass; give its edge as pass_to alone"))
        }
        (Some("highpass"), ..) => {
            Err(PASS_TO.problem("has no meaning for a highpass; give its edge as pass_from alone"))
        }
        (Some("bandstop"), ..) => BAND
            .read_stopped(inputs)
            .map(|span| (Response::BandStop(span.center_hz), span.bandwidth_hz)),
        _ => BAND
            .read(inputs)
            .map(|span| (Response::BandPass(span.center_hz), span.bandwidth_hz)),
    }
}

fn band_by_width(inputs: &Inputs) -> Result<(Response, f64), Problem> {
    let response = match (inputs.optional_choice(&RESPONSE), inputs.has(&CENTER)) {
        (Some(name @ ("lowpass" | "highpass")), true) => {
            return Err(CENTER.problem(format!(
                "has no meaning for a {name}; remove it, and give the edge as bandwidth"
            )));
        }
        (Some("highpass"), _) => Response::HighPass,
        (Some("bandstop"), _) => Response::BandStop(inputs.number(&CENTER)?),
        (Some("bandpass"), _) | (None, true) => Response::BandPass(inputs.number(&CENTER)?),
        _ => Response::LowPass,
    };
    // Two real poles make a resonance of Q = 1/(a + 1/a) (Nagy, 20).
    let real_pole_q = inputs
        .optional_number(&POLE_RATIO)
        .map(|ratio| (ratio + ratio.recip()).recip());
    let bandwidth_hz = match inputs.optional_number(&Q).or(real_pole_q) {
        Some(q) => inputs.number(&CENTER)? / q,
        None => inputs.number(&BANDWIDTH)?,
    };
    Ok((response, bandwidth_hz))
}

fn read_spec(inputs: &Inputs) -> Result<Spec, Problem> {
    let family = match inputs.optional_choice(&FAMILY) {
        Some("butterworth") => Family::Butterworth,
        Some("bessel") => Family::Bessel,
        Some("chebyshev") => Family::Chebyshev(ripple_db(inputs)?),
        Some("inverse-chebyshev") => {
            Family::InverseChebyshev(HALF_POWER_DB, inputs.number(&STOP_LOSS)?)
        }
        Some("elliptic") => Family::Elliptic(ripple_db(inputs)?, inputs.number(&STOP_LOSS)?),
        _ => Family::Synchronous,
    };
    let (response, bandwidth_hz) = if inputs.has(&PASS_FROM) || inputs.has(&PASS_TO) {
        band_by_edges(inputs)?
    } else {
        band_by_width(inputs)?
    };
    let mut spec = Spec::new(family, inputs.count(&ORDER)?, response, bandwidth_hz);
    spec.up_to_hz = inputs.optional_number(&UP_TO);
    Ok(spec)
}

/// What one or two resonators more or fewer would give.
fn orders(spec: &Spec, by_half_power: bool) -> Table {
    let columns = [
        Column::plain("order", "Order"),
        Column::new("noise_bandwidth", "Noise bandwidth", HERTZ),
        Column::new("half_power_bandwidth", "3 dB bandwidth", HERTZ),
    ];
    let mut table = Table::new("orders", "Orders", columns);
    for order in spec.order.saturating_sub(2)..=spec.order + 2 {
        let other = rescaled(Spec { order, ..*spec }, by_half_power);
        if let Ok(filter) = other.and_then(|other| noise_bandwidth::analyse(&other)) {
            let action =
                Action::new(format!("Use order {order}")).set(ORDER.address(), order.to_string());
            table.push_with_action(
                [
                    order.into(),
                    filter.noise_bandwidth_hz.into(),
                    filter.half_power_hz.into(),
                ],
                action,
            );
        }
    }
    table
}

fn charts(spec: &Spec, filter: Design) -> Vec<Chart> {
    let reach_hz = 3.0
        * filter
            .half_power_hz
            .max(filter.noise_bandwidth_hz.min(10.0 * filter.half_power_hz));
    let band = |width_hz: f64| match spec.center_hz() {
        Some(center_hz) => {
            Spec::new(spec.family, 1, Response::BandPass(center_hz), width_hz).frequencies_hz(1.0)
        }
        None => [0.0, width_hz],
    };
    let [from_hz, to_hz] = band(reach_hz);
    let x = Axis::linear("frequency", HERTZ).range(from_hz, to_hz);
    let landmarks: Vec<f64> = filter
        .landmarks_hz
        .iter()
        .copied()
        .filter(|hz| (from_hz..to_hz).contains(hz))
        .collect();
    let (noise_hz, below) = (
        filter.noise_bandwidth_hz,
        share_below(filter.clone(), spec.up_to_hz),
    );
    let gain = Trace::curve("filter", landmarks, move |frequency_hz| {
        filter.power_gain(frequency_hz)
    });
    let mut response = Chart::new(
        "response",
        "Response",
        x.clone(),
        Axis::linear("power gain", NUMBER).range(0.0, 1.1),
        gain,
    );
    if matches!(spec.response, Response::LowPass | Response::BandPass(_)) {
        let [low_hz, high_hz] = band(noise_hz);
        let outline = [
            (from_hz.min(low_hz), 0.0),
            (low_hz, 0.0),
            (low_hz, 1.0),
            (high_hz, 1.0),
            (high_hz, 0.0),
            (to_hz.max(high_hz), 0.0),
        ];
        response = response.with(Trace::line("same noise", outline));
    }
    vec![
        response,
        Chart::new(
            "noise",
            "Noise share",
            x,
            Axis::linear("share of the noise", FRACTION).range(0.0, 1.05),
            below,
        ),
    ]
}

/// The share of the noise below each frequency. The sums up to the landmarks are made when first drawn.
fn share_below(filter: Design, up_to_hz: Option<f64>) -> Trace {
    let sums: OnceLock<Vec<(f64, f64)>> = OnceLock::new();
    Trace::curve("below", Vec::new(), move |frequency_hz| {
        let extend = |(from_hz, sum_hz): (f64, f64), to_hz: f64| {
            (to_hz, sum_hz + filter.integral_hz(from_hz, to_hz))
        };
        let sums = sums.get_or_init(|| {
            let running = |last: &mut (f64, f64), &to_hz: &f64| {
                *last = extend(*last, to_hz);
                Some(*last)
            };
            filter
                .landmarks_hz
                .iter()
                .scan((0.0, 0.0), running)
                .collect()
        });
        let end_hz = frequency_hz.clamp(0.0, up_to_hz.unwrap_or(f64::MAX));
        let before = sums[..sums.partition_point(|sum| sum.0 <= end_hz)].last();
        extend(before.copied().unwrap_or_default(), end_hz).1 / filter.noise_bandwidth_hz
    })
}
