//! What a diplexer's report has beyond that of any circuit.

use super::fields::{HIGH_TO, ORDER, STOP_RATIO};
use crate::analysis::{CircuitResponse, Measurand, Reading, Response};
use crate::model::{Action, Figure, Report, Warning};
use crate::numeric::search::root;
use crate::synthesis::lumped::diplexer::{BETWEEN_ARMS, Design, TO_HIGH, TO_LOW};
use crate::units::{DECIBEL, HERTZ, OHM};

/// About as much isolation as an open board gives, whatever its circuit.
const OPEN_BOARD_DB: f64 = 70.0;

/// The figures of the circuit with its parasitics as stated.
pub(super) struct Performance {
    /// The most that each arm loses across its own band.
    pub low_loss_db: f64,
    pub high_loss_db: f64,
    /// The least loss of either band to the wrong port.
    isolation_db: f64,
    /// Where the two arms pass the same.
    crossover_hz: Option<f64>,
}

impl Performance {
    pub fn of(design: &Design) -> Self {
        let response = CircuitResponse::new(design.built.netlist.clone());
        let (known_from_hz, known_to_hz) = design.built.netlist.known_span_hz();
        let bands_hz = design.spec.own_bands_hz();
        let [low_hz, high_hz] =
            bands_hz.map(|(from_hz, to_hz)| (from_hz.max(known_from_hz), to_hz.min(known_to_hz)));
        let loss = |path| Reading::new(&response, Measurand::LossDb, path);
        let leaks = [
            (high_hz, TO_LOW),
            (low_hz, TO_HIGH),
            (low_hz, BETWEEN_ARMS),
            (high_hz, BETWEEN_ARMS),
        ];
        let least_db = leaks.map(|((from_hz, to_hz), path)| loss(path).least(from_hz, to_hz).value);
        let difference_db = |hz: f64| response.loss_db(TO_LOW, hz) - response.loss_db(TO_HIGH, hz);
        Self {
            low_loss_db: loss(TO_LOW).greatest(low_hz.0, low_hz.1).value,
            high_loss_db: loss(TO_HIGH).greatest(high_hz.0, high_hz.1).value,
            isolation_db: least_db.into_iter().fold(f64::MAX, f64::min),
            crossover_hz: root(difference_db, low_hz.1, high_hz.0),
        }
    }
}

fn add_figures(report: &mut Report, design: &Design, performance: &Performance) {
    // The two arms have no ripple in common.
    report.figures.retain(|figure| figure.key != "ripple");
    report.figures.splice(
        0..0,
        [
            Figure::new("isolation", "isolation", DECIBEL, performance.isolation_db),
            Figure::new("low_loss", "low loss", DECIBEL, performance.low_loss_db),
            Figure::new("high_loss", "high loss", DECIBEL, performance.high_loss_db),
        ],
    );
    report.figures.extend([
        Figure::new("crossover", "crossover", HERTZ, performance.crossover_hz),
        Figure::new("impedance", "impedance", OHM, design.spec.impedance_ohm),
        Figure::plain("order", "order", design.built.structure.order),
    ]);
}

pub(super) fn add(report: &mut Report, design: &Design, performance: &Performance) {
    add_figures(report, design, performance);
    let spec = &design.spec;
    if spec.is_contiguous() {
        let [low_hz, high_hz] = spec.own_bands_hz();
        let text = format!(
            "Touching bands share the power at the crossover, so isolation holds only below {} and above {}; stop_ratio moves those.",
            HERTZ.print(low_hz.1, 4),
            HERTZ.print(high_hz.0, 4)
        );
        match spec.isolation_db {
            Some(_) => report.warnings.push(
                Warning::new(text)
                    .with_remedy(Action::new("Move them").then_edit(STOP_RATIO.address())),
            ),
            None => report.notes.push(text),
        }
    }
    if design.construction.has_parasitics()
        && spec
            .isolation_db
            .is_some_and(|least_db| least_db > OPEN_BOARD_DB)
    {
        report.warnings.push("Coupling between the arms is not modelled, and bounds an open board to 60 or 70 dB; build each arm in a screened box.");
    }
    if design.is_cut_short {
        let text = format!(
            "Parasitics end the high band early: the limits hold up to {}. Give high_to for the band that you need.",
            HERTZ.print(spec.high_hz.1, 4)
        );
        report.warnings.push_front(
            Warning::new(text)
                .with_remedy(Action::new("End the high band").then_edit(HIGH_TO.address())),
        );
    }
    if !design.built.meets_spec() {
        let free = Action::new("Let the order be chosen").set(ORDER.address(), "");
        report.warnings.push_front(match spec.isolation_db {
            Some(_) => Warning::new("Arms of this order cannot meet the limits; leave order out, or relax the limits.").with_remedy(free),
            None => Warning::new("The Butterworth pair of these parts cannot meet the limits; relax them, or give isolation in place of order."),
        });
    }
    report.notes.push("The match holds only while both arms' ports are terminated; screen the arms from each other to keep the isolation.".to_owned());
}
