//! The verdict and the figures.

use super::{Subject, tables};
use crate::analysis::{Limit, Response};
use crate::model::{Check, Figure, Report, Verdict};
use crate::synthesis::planar::microstrip::{Family, Geometry, Kind, Spec, half_power_band};
use crate::units::{DECIBEL, HERTZ, METRE, Unit};

/// What a filter does in its pass band.
pub(super) struct PassBand {
    pub return_loss_db: f64,
    pub most_loss_db: f64,
}

impl PassBand {
    pub fn of(spec: &Spec, response: &dyn Response) -> Self {
        let least_margin = |bands_hz: Vec<(f64, f64)>, limit: fn((f64, f64), f64) -> Limit| {
            let margins = bands_hz
                .into_iter()
                .map(|band_hz| limit(band_hz, 0.0).judge(response).margin);
            margins.fold(f64::INFINITY, f64::min)
        };
        Self {
            return_loss_db: least_margin(spec.matched_bands_hz(), Limit::return_loss),
            most_loss_db: -least_margin(spec.pass_bands_hz(), Limit::insertion_loss),
        }
    }
}

pub(super) fn report(subject: &Subject) -> Report {
    let (spec, design) = (subject.spec(), &subject.design);
    let checks = design.findings.iter().map(|finding| {
        Check::new(finding.limit.label(), finding.rounded_margin(), DECIBEL).at(finding.at_hz)
    });
    let ours = PassBand::of(spec, design);
    let textbook = subject.textbook.as_ref().map(|circuit| {
        (
            PassBand::of(spec, circuit),
            half_power_band(spec, design.geometry.order(), circuit),
        )
    });
    let mut report = Report {
        verdict: Some(Verdict::aiming_at(
            spec.shape_limits().len(),
            checks.collect(),
        )),
        figures: figures(subject, &ours, textbook.as_ref().map(|(band, _)| band)),
        tables: vec![tables::geometry(subject)],
        ..Report::default()
    };
    if matches!(design.geometry, Geometry::Parallel(_)) && !spec.is_for_field {
        report
            .tables
            .push(tables::comparison((ours, subject.half_power_hz), textbook));
    }
    report
}

/// A figure that is left out where it has no value.
fn optional(key: &str, label: &str, unit: Unit, value: impl Into<Option<f64>>) -> Option<Figure> {
    value
        .into()
        .map(|value| Figure::new(key, label, unit, value))
}

fn figures(subject: &Subject, ours: &PassBand, textbook: Option<&PassBand>) -> Vec<Figure> {
    let (spec, drawn) = (subject.spec(), &subject.drawn);
    let stops = subject
        .design
        .findings
        .iter()
        .filter(|finding| finding.limit.is_attenuation());
    let center_loss_db =
        (spec.kind != Kind::LowPass).then(|| subject.loss_db(spec.center_hz()).max(0.0));
    let textbook_db = textbook
        .filter(|_| spec.family != Family::Butterworth)
        .map(|band| band.return_loss_db);
    let mut figures = vec![Figure::plain("order", "order", drawn.order())];
    let leading = [
        optional("loss", "loss at centre", DECIBEL, center_loss_db),
        optional("return_loss", "return loss", DECIBEL, ours.return_loss_db),
        optional("least_gap", "least gap", METRE, drawn.least_gap_m()),
        optional("least_width", "least width", METRE, drawn.least_width_m()),
        optional(
            "margin",
            "stop-band margin",
            DECIBEL,
            stops.map(|finding| finding.margin).reduce(f64::min),
        ),
        optional(
            "textbook_return_loss",
            "textbook's return loss",
            DECIBEL,
            textbook_db,
        ),
        optional("most_loss", "most loss in band", DECIBEL, ours.most_loss_db),
    ];
    figures.extend(leading.into_iter().flatten());
    figures.extend(half_power_figures(subject));
    if spec.kind != Kind::BandStop {
        let peak = subject
            .spurious
            .iter()
            .min_by(|one, other| one.value.total_cmp(&other.value));
        figures.extend([
            Figure::new(
                "spurious_loss",
                "spurious band's loss",
                DECIBEL,
                peak.map(|peak| peak.value.max(0.0)),
            ),
            Figure::new(
                "spurious_frequency",
                "spurious band at",
                HERTZ,
                peak.map(|peak| peak.at),
            ),
        ]);
    }
    if let Geometry::Hairpin(hairpin) = drawn {
        figures.push(Figure::new("slot", "slot", METRE, hairpin.slot_m));
        figures.push(Figure::new("tap", "tap", METRE, hairpin.tap_m));
    }
    if let Some(feed) = drawn.feed() {
        figures.push(Figure::new(
            "feed_width",
            "feed width",
            METRE,
            feed.strip.width_m,
        ));
        figures.push(Figure::new(
            "feed_length",
            "feed length",
            METRE,
            feed.length_m,
        ));
    }
    figures
}

/// The middle and the width of a band.
pub(super) fn center_and_width_hz(band_hz: Option<(f64, f64)>) -> (Option<f64>, Option<f64>) {
    band_hz
        .map(|(from_hz, to_hz)| (from_hz.midpoint(to_hz), to_hz - from_hz))
        .unzip()
}

fn half_power_figures(subject: &Subject) -> Vec<Figure> {
    let (center_hz, width_hz) = center_and_width_hz(subject.half_power_hz);
    let width = Figure::new("bandwidth_3db", "3 dB width", HERTZ, width_hz);
    match subject.spec().kind {
        Kind::LowPass => vec![width],
        Kind::BandPass | Kind::BandStop => vec![
            Figure::new("center_3db", "3 dB centre", HERTZ, center_hz),
            width,
        ],
    }
}
