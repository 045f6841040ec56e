//! The verdict and the headline figures.

use super::Filter;
use crate::analysis::mask::{Demand, Finding, Requirement, Survey};
use crate::circuit::ladder::PartKind;
use crate::model::{Check, Figure, Verdict};
use crate::synthesis::lumped::lc::{Band, Design};
use crate::units::{DECIBEL, HERTZ, NUMBER};

pub(super) fn label(requirement: &Requirement) -> String {
    let &Requirement {
        demand,
        from_hz,
        to_hz,
        level_db,
    } = requirement;
    let (from, to, level) = (
        HERTZ.print(from_hz, 5),
        HERTZ.print(to_hz, 5),
        DECIBEL.print(level_db, 4),
    );
    let span = match (from_hz > 0.0, to_hz.is_finite()) {
        (false, _) => format!("below {to}"),
        (true, false) => format!("above {from}"),
        (true, true) if from_hz == to_hz => format!("at {from}"),
        (true, true) => format!("{from} to {to}"),
    };
    // Only a band-stop has two pass bands to tell apart, and they are the open-ended ones.
    let which = if from_hz > 0.0 && to_hz.is_finite() {
        String::new()
    } else {
        format!(" {span}")
    };
    match demand {
        Demand::LeastReturnLoss => format!("return loss {level}{which}"),
        Demand::MostLoss => format!("pass loss {level}{which}"),
        Demand::MostRipple => format!("ripple {level}{which}"),
        Demand::LeastLoss => format!("{level} {span}"),
    }
}

pub(super) fn verdict(design: &Design) -> Verdict {
    let check = |finding: &Finding| {
        let at_hz = design.survey.true_frequency_hz(finding.at_hz);
        Check::new(label(&finding.requirement), finding.margin_db, DECIBEL)
            .forgiving(finding.rounding_db())
            .at(at_hz)
    };
    let in_pass_band = design
        .findings
        .iter()
        .filter(|finding| finding.requirement.demand != Demand::LeastLoss);
    Verdict::aiming_at(
        in_pass_band.count(),
        design.findings.iter().map(check).collect(),
    )
}

/// The least and the most loss in the pass bands.
pub(super) fn pass_loss_db(survey: &Survey, band: Band) -> (f64, f64) {
    band.pass_bands()
        .into_iter()
        .fold((f64::INFINITY, 0.0), |(least, most), (from_hz, to_hz)| {
            let lowest = survey.least_loss(from_hz, to_hz).value;
            (
                least.min(if lowest > 1e-7 { lowest } else { 0.0 }),
                survey.most_loss(from_hz, to_hz).value.max(most),
            )
        })
}

pub(super) fn figures(
    Filter {
        spec,
        design,
        pass_loss_db: (least_db, most_db),
        ..
    }: &Filter,
    with_gain: bool,
) -> Vec<Figure> {
    let ladder = &design.ladder;
    let mut figures = vec![
        Figure::plain("degree", "degree", design.degree()),
        Figure::plain("inductors", "coils", ladder.count(PartKind::Inductor)),
        Figure::plain(
            "capacitors",
            "capacitors",
            ladder.count(PartKind::Capacitor),
        ),
        Figure::new(
            "return_loss",
            "return loss",
            DECIBEL,
            design.return_loss_db(),
        ),
    ];
    figures.extend(
        design
            .margin_db()
            .map(|margin_db| Figure::new("margin", "stop margin", DECIBEL, margin_db)),
    );
    figures.push(Figure::new("pass_loss", "pass loss", DECIBEL, *most_db));
    figures.push(Figure::new("ripple", "ripple", DECIBEL, most_db - least_db));
    if !spec.band.is_inverted() {
        let bandwidth_hz = design.survey.power_integral_hz() * 10f64.powf(0.1 * least_db);
        figures.push(Figure::new(
            "noise_bandwidth",
            "noise bandwidth",
            HERTZ,
            bandwidth_hz,
        ));
    }
    figures.push(Figure::new("spread", "spread", NUMBER, ladder.spread()));
    figures.extend(
        design
            .origin
            .order
            .map(|order| Figure::plain("order", "order", order)),
    );
    figures.extend(
        ladder
            .turns_ratio
            .map(|turns| Figure::new("turns_ratio", "turns ratio", NUMBER, turns)),
    );
    figures.extend(
        with_gain.then(|| Figure::new("k", "constant k", NUMBER, design.origin.roots.gain)),
    );
    figures
}
