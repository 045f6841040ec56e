//! The verdict, the figures and the tables.

use super::Subject;
use crate::model::{Cell, Check, Column, Figure, Report, Table, Verdict};
use crate::synthesis::planar::microstrip::{Demand, Family, Filter, Spec, half_power_band};
use crate::units::{DECIBEL, HERTZ, METRE, NUMBER, OHM};

/// What a filter does in its pass band.
struct PassBand {
    return_loss_db: f64,
    center_loss_db: f64,
    most_loss_db: f64,
    /// The middle and the width of the 3 dB band.
    half_power_hz: Option<(f64, f64)>,
}

impl PassBand {
    fn of(spec: &Spec, filter: &Filter) -> Self {
        let half_power_hz = half_power_band(spec, filter);
        Self {
            return_loss_db: Demand::ReturnLoss(0.0).judge(spec, filter).margin_db,
            center_loss_db: filter.loss_db(spec.center_hz).max(0.0),
            most_loss_db: -Demand::MostLoss(0.0).judge(spec, filter).margin_db,
            half_power_hz: half_power_hz
                .map(|(from_hz, to_hz)| ((from_hz + to_hz) / 2.0, to_hz - from_hz)),
        }
    }
}

pub(super) fn label(demand: Demand, spec: &Spec) -> String {
    match demand {
        Demand::ReturnLoss(_) => "return loss".to_owned(),
        Demand::HalfPower => "3 dB band".to_owned(),
        Demand::MostLoss(_) => "pass-band loss".to_owned(),
        Demand::Stop(_) => {
            let (from_hz, to_hz) = demand.band_hz(spec);
            format!("stop {} to {}", HERTZ.show(from_hz), HERTZ.show(to_hz))
        }
    }
}

pub(super) fn report(subject: &Subject) -> Report {
    let checks = subject.design.margins.iter().map(|margin| {
        Check::new(
            label(margin.demand, &subject.spec),
            margin.margin_db,
            DECIBEL,
        )
        .at(margin.at_hz)
        .forgiving(margin.demand.rounding_db())
    });
    let ours = PassBand::of(&subject.spec, subject.filter());
    let textbook = subject
        .textbook
        .as_ref()
        .map(|filter| PassBand::of(&subject.spec, filter));
    Report {
        verdict: Some(Verdict::aiming_at(1, checks.collect())),
        figures: figures(subject, &ours, textbook.as_ref()),
        tables: vec![sections(subject), comparison(&ours, textbook.as_ref())],
        ..Report::default()
    }
}

fn figures(subject: &Subject, ours: &PassBand, textbook: Option<&PassBand>) -> Vec<Figure> {
    let filter = subject.filter();
    let optional = |key: &str, label: &str, unit, value: Option<f64>| {
        value.map(|value| Figure::new(key, label, unit, value))
    };
    let stops = subject
        .design
        .margins
        .iter()
        .filter(|margin| matches!(margin.demand, Demand::Stop(_)));
    let spurious = subject
        .spurious
        .iter()
        .min_by(|one, other| one.value.total_cmp(&other.value));
    let is_chebyshev = subject.spec.family != Family::Butterworth;
    let figures = [
        Some(Figure::plain("order", "order", filter.order)),
        optional("loss", "loss at centre", DECIBEL, Some(ours.center_loss_db)),
        optional(
            "return_loss",
            "return loss",
            DECIBEL,
            Some(ours.return_loss_db),
        ),
        optional(
            "least_gap",
            "least gap",
            METRE,
            filter
                .half
                .iter()
                .filter_map(|section| section.gap_m())
                .reduce(f64::min),
        ),
        optional(
            "least_width",
            "least width",
            METRE,
            filter
                .half
                .iter()
                .filter_map(|section| section.width_m())
                .reduce(f64::min),
        ),
        optional(
            "margin",
            "stop-band margin",
            DECIBEL,
            stops.map(|margin| margin.margin_db).reduce(f64::min),
        ),
        optional(
            "textbook_return_loss",
            "textbook's return loss",
            DECIBEL,
            textbook
                .filter(|_| is_chebyshev)
                .map(|band| band.return_loss_db),
        ),
        optional(
            "most_loss",
            "most loss in band",
            DECIBEL,
            Some(ours.most_loss_db),
        ),
        Some(Figure::new(
            "center_3db",
            "3 dB centre",
            HERTZ,
            ours.half_power_hz.map(|band| band.0),
        )),
        Some(Figure::new(
            "bandwidth_3db",
            "3 dB width",
            HERTZ,
            ours.half_power_hz.map(|band| band.1),
        )),
        Some(Figure::new(
            "spurious_loss",
            "spurious band's loss",
            DECIBEL,
            spurious.map(|peak| peak.value.max(0.0)),
        )),
        Some(Figure::new(
            "spurious_frequency",
            "spurious band at",
            HERTZ,
            spurious.map(|peak| peak.at),
        )),
        optional(
            "feed_width",
            "feed width",
            METRE,
            filter.feed.map(|feed| feed.strip.width_m),
        ),
        optional(
            "feed_length",
            "feed length",
            METRE,
            filter.feed.map(|feed| feed.length_m),
        ),
    ];
    figures.into_iter().flatten().collect()
}

fn sections(subject: &Subject) -> Table {
    let geometry = [
        Column::new("width", "Width", METRE).digits(4),
        Column::new("gap", "Gap", METRE).digits(4),
    ];
    let geometry = geometry
        .into_iter()
        .filter(|_| subject.spec.board().is_some());
    let columns = [Column::plain("section", "#")]
        .into_iter()
        .chain(geometry)
        .chain([
            Column::new("length", "Length", METRE),
            Column::new("z_even", "Z even", OHM).digits(4),
            Column::new("z_odd", "Z odd", OHM).digits(4),
            Column::new("v_even", "v even", NUMBER).digits(4),
            Column::new("v_odd", "v odd", NUMBER).digits(4),
        ]);
    let mut table = Table::new("sections", "Sections", columns);
    for (index, section) in subject.filter().sections().enumerate() {
        let [even, odd] = section.modes(subject.spec.center_hz);
        let rest = [
            section.length_m(),
            even.impedance_ohm,
            odd.impedance_ohm,
            even.velocity(),
            odd.velocity(),
        ];
        let numbers = section
            .width_m()
            .into_iter()
            .chain(section.gap_m())
            .chain(rest);
        table.push(
            [Cell::from(index + 1)]
                .into_iter()
                .chain(numbers.map(Cell::from)),
        );
    }
    table
}

fn comparison(ours: &PassBand, textbook: Option<&PassBand>) -> Table {
    let columns = [
        Column::plain("design", "Design"),
        Column::new("return_loss", "Return loss", DECIBEL).digits(4),
        Column::new("most_loss", "Most loss", DECIBEL).digits(3),
        Column::new("center_3db", "3 dB centre", HERTZ),
        Column::new("bandwidth_3db", "3 dB width", HERTZ).digits(4),
    ];
    let mut table = Table::new("comparison", "Textbook", columns);
    for (name, band) in [("this", ours)]
        .into_iter()
        .chain(textbook.map(|band| ("textbook", band)))
    {
        let (center_hz, width_hz) = band.half_power_hz.unzip();
        table.push([
            name.into(),
            band.return_loss_db.into(),
            band.most_loss_db.into(),
            center_hz.into(),
            width_hz.into(),
        ]);
    }
    table
}
