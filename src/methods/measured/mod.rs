//! Measured data: a Touchstone file shown by itself, or laid over a design and judged by its limits.

mod overlay;
mod part;
mod third_port;
pub(super) mod viewer;

pub(super) use overlay::{MEASURED, MEASURED_PORTS, compare};

use crate::analysis::measurement::Measurement;
use crate::formats::{input, sweep_file};
use crate::model::{Field, Inputs, Problem};
use crate::units::{NUMBER, OHM};

/// A field that picks ports from a file of more than two.
const fn ports_field(key: &'static str, label: &'static str) -> Field {
    Field::list(key, label, NUMBER, 1.0, 99.0)
        .optional("1, 2")
        .help("The file's input and output ports, or one port alone.")
}

/// Reads every file that `files` names, at the ports that `ports` picks.
fn load(
    inputs: &Inputs,
    files: &Field,
    ports: &Field,
) -> Result<Vec<sweep_file::Contents>, Problem> {
    let numbers = inputs.list(ports);
    if numbers.len() > 2 || numbers.iter().any(|number| number.fract() != 0.0) {
        return Err(ports.problem("must be one or two whole numbers, like [1, 3]"));
    }
    let wanted: Vec<usize> = numbers.iter().map(|&number| number as usize).collect();
    let named = input::read_each(inputs, files)?;
    let mut sweeps = Vec::new();
    for file in &named {
        let mut contents =
            sweep_file::read(file, &wanted).map_err(|reason| files.problem(reason))?;
        if wanted.is_empty() && contents.ports_in_file > 2 {
            contents.warnings.push(format!(
                "The file has {} ports, and ports 1 and 2 are read; set {} to choose two.",
                contents.ports_in_file, ports.key
            ));
        }
        if named.len() > 1 {
            contents
                .warnings
                .iter_mut()
                .for_each(|warning| *warning = format!("{}: {warning}", file.name()));
        }
        sweeps.push(contents);
    }
    Ok(sweeps)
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

/// The sweeps in [`MEASURED`], between the references that they were measured with.
pub(super) fn as_saved(inputs: &Inputs) -> Result<Vec<Measurement>, Problem> {
    let files = load(inputs, &MEASURED, &MEASURED_PORTS)?;
    Ok(files.into_iter().map(|file| file.measurement).collect())
}
