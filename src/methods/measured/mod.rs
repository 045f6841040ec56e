//! Measured data: a Touchstone file shown by itself, or laid over a design and judged by its limits.

mod judge;
mod overlay;
pub(super) mod viewer;

use std::path::Path;

pub(super) use overlay::{MEASURED, overlay};

use crate::analysis::measurement::{Measurement, Ports};
use crate::circuit::two_port::Scattering;
use crate::formats::{input, touchstone};
use crate::model::{Field, Measurand, Problem};
use crate::numeric::search::interpolate;
use crate::units::OHM;

fn load(field: &Field, path: &Path) -> Result<touchstone::Contents, Problem> {
    let text = input::read_text(path).map_err(|reason| field.problem(reason))?;
    touchstone::read(&text, path)
        .map_err(|reason| field.problem(format!("{}: {reason}", path.display())))
}

/// What an analyser would show; empty where the file cannot tell.
fn points(measurement: &Measurement, measurand: Measurand) -> Vec<(f64, f64)> {
    let relative =
        |points: Vec<(f64, f64)>, reference_hz: f64| match interpolate(&points, reference_hz) {
            Some(level) => points
                .into_iter()
                .map(|(frequency, value)| (frequency, value - level))
                .collect(),
            None => Vec::new(),
        };
    match measurand {
        Measurand::ReturnLossDb => measurement.trace(Scattering::return_loss_db),
        _ if measurement.ports == Ports::One => Vec::new(),
        Measurand::LossDb => measurement.trace(Scattering::loss_db),
        Measurand::DelaySeconds => measurement.delays_s(),
        Measurand::RelativeGainDb(at_hz) => {
            relative(measurement.trace(|found| -found.loss_db()), at_hz)
        }
        Measurand::RelativeDelaySeconds(at_hz) => relative(measurement.delays_s(), at_hz),
    }
}

/// The references at the first frequency, such as "50 Ω and 75 Ω".
fn references_text(measurement: &Measurement) -> String {
    let first = measurement.samples.iter().take(1);
    let references = first.flat_map(|sample| &sample.references_ohm[..measurement.ports.count()]);
    let mut words: Vec<String> = references
        .map(|ohms| match ohms.im {
            0.0 => OHM.show(ohms.re),
            _ => format!("{:.2}{:+.2}j Ω", ohms.re, ohms.im),
        })
        .collect();
    words.dedup();
    words.join(" and ")
}
