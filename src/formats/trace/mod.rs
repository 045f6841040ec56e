//! A sweep saved as a table, as network and spectrum analysers and spreadsheets write CSV.
//!
//! One column holds frequencies. The headings of the others say which S-parameter each holds and
//! in what form. What a file leaves unsaid is guessed with a warning, or refused.

mod heading;
mod preamble;
#[cfg(test)]
mod tests;

use heading::{Form, Heading, Parameter};
use num_complex::Complex64;
use preamble::{with_units_joined, without_preamble};

use super::input::{TextTable, holds_number, split_table};
use super::sweep_file::{Contents, sort_samples};
use crate::analysis::measurement::{Known, Measurement, Ports, Sample, scattering_of};
use crate::units::{DECIBEL, HERTZ, NUMBER, Unit, amplitude_ratio};

/// A table does not state its reference, and nearly every analyser has this one.
const REFERENCE_OHM: f64 = 50.0;
const HOW_TO_HEAD: &str = "head the columns like \"frequency (MHz), S21 (dB), S11 (dB)\"";

struct Column {
    parameter: Parameter,
    form: Form,
    values: Vec<f64>,
}

pub(super) fn read(text: &str) -> Result<Contents, String> {
    let mut warnings = Vec::new();
    let table = split_table(&with_units_joined(without_preamble(text, &mut warnings)), 2)?
        .with_decimal_points();
    warnings.extend(table.doubt().map(|doubt| format!("In the trace, {doubt}")));
    let headings = headings(&table)?;
    let frequency_column = headings
        .iter()
        .position(|heading| Heading::new(heading).is_frequency());
    let frequency_column = frequency_column.unwrap_or(0);
    let frequencies_hz = frequencies_hz(
        &table,
        frequency_column,
        &headings[frequency_column],
        &mut warnings,
    )?;
    let columns = columns(&table, &headings, frequency_column, &mut warnings)?;
    let [s11, s21, s12, s22] = [
        Parameter::S11,
        Parameter::S21,
        Parameter::S12,
        Parameter::S22,
    ]
    .map(|parameter| ratios(&columns, parameter, table.rows.len(), &mut warnings));
    let ((s11, reflection), (s21, transmission), (s12, _), (s22, _)) = (s11?, s21?, s12?, s22?);
    if (reflection, transmission) == (Known::Nothing, Known::Nothing) {
        return Err(format!("it has no column of S21 or S11; {HOW_TO_HEAD}"));
    }
    let mut samples = Vec::new();
    for (index, (row, &frequency_hz)) in table.rows.iter().zip(&frequencies_hz).enumerate() {
        let scattering = scattering_of([[s11[index], s12[index]], [s21[index], s22[index]]])
            .ok_or_else(|| format!("line {} gives no finite S-parameter", row.line))?;
        samples.push(Sample {
            frequency_hz,
            scattering,
            references_ohm: [REFERENCE_OHM.into(); 2],
        });
    }
    warnings.extend(sort_samples(&mut samples));
    let ports = if transmission == Known::Nothing {
        Ports::One
    } else {
        Ports::Two
    };
    let measurement = Measurement {
        reflection,
        transmission,
        ..Measurement::new(ports, samples)
    };
    Ok(Contents {
        measurement,
        ports_in_file: ports.count(),
        noise_points: 0,
        warnings,
    })
}

/// A heading for each column; they are empty for two columns that have none.
fn headings(table: &TextTable) -> Result<Vec<String>, String> {
    let width = table
        .rows
        .iter()
        .map(|row| row.cells.len())
        .max()
        .unwrap_or(0);
    let mut headings: Vec<String> = Vec::new();
    for cell in table.header.iter().flatten() {
        match headings.last_mut() {
            // Where spaces separate the columns, they also come before the units.
            Some(last) if cell.starts_with(['(', '[']) => *last += cell,
            _ => headings.push(cell.clone()),
        }
    }
    let mut cells = table.rows.iter().flat_map(|row| &row.cells);
    let has_numbers = cells.any(|cell| holds_number(cell));
    match width {
        _ if width < 2 || !has_numbers => {
            Err("it is neither a Touchstone file nor a table of frequencies and levels".to_owned())
        }
        _ if headings.len() == width => Ok(headings),
        2 if headings.is_empty() => Ok(vec![String::new(); 2]),
        _ => Err(format!(
            "it has {width} columns and {} headings; {HOW_TO_HEAD}, with commas or tabs between them",
            headings.len()
        )),
    }
}

fn values(table: &TextTable, column: usize, unit: Unit) -> Result<Vec<f64>, String> {
    let values = table.rows.iter().map(|row| {
        let cell = row.cells.get(column).map_or("", String::as_str);
        unit.parse(cell).map_err(|error| {
            format!(
                "line {}, column {}: \"{cell:.40}\" {error}",
                row.line,
                column + 1
            )
        })
    });
    values.collect()
}

fn frequencies_hz(
    table: &TextTable,
    column: usize,
    heading: &str,
    warnings: &mut Vec<String>,
) -> Result<Vec<f64>, String> {
    /// Radio sweeps in hertz end above this, and those in megahertz or gigahertz below it.
    const DOUBTFUL_BELOW_HZ: f64 = 1e5;
    let mut frequencies_hz = values(table, column, HERTZ)?;
    let stated = Heading::new(heading).hertz_per_unit();
    let mut is_all_bare = true;
    for (frequency, row) in frequencies_hz.iter_mut().zip(&table.rows) {
        if row.cells[column].ends_with(char::is_alphabetic) {
            is_all_bare = false;
        } else {
            *frequency *= stated.unwrap_or(1.0);
        }
        if !(0.0..f64::INFINITY).contains(frequency) {
            return Err(format!(
                "line {}: {frequency:e} is not a usable frequency",
                row.line
            ));
        }
    }
    if stated.is_none() && is_all_bare && frequencies_hz.iter().all(|&hz| hz < DOUBTFUL_BELOW_HZ) {
        warnings.push(format!("The trace's frequencies have no unit, and are read as hertz; if they are not, {HOW_TO_HEAD}."));
    }
    Ok(frequencies_hz)
}

fn columns(
    table: &TextTable,
    headings: &[String],
    frequency_column: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<Column>, String> {
    let is_unnamed = headings
        .iter()
        .all(|text| Heading::new(text).parameter().is_none());
    let (mut columns, mut unread): (Vec<Column>, Vec<&str>) = (Vec::new(), Vec::new());
    for (index, text) in headings
        .iter()
        .enumerate()
        .filter(|&(index, _)| index != frequency_column)
    {
        let heading = Heading::new(text);
        let form = heading.form();
        let parameter = match (heading.parameter(), columns.last()) {
            _ if heading.is_other_quantity() => None,
            (Some(parameter), _) => Some(parameter),
            (None, Some(last))
                if matches!(form, Form::Degrees | Form::Radians | Form::Imaginary) =>
            {
                Some(last.parameter)
            }
            (None, None) if is_unnamed => {
                warnings.push(format!("The trace does not say what it holds, and is read as S21; if it is not, {HOW_TO_HEAD}."));
                Some(Parameter::S21)
            }
            (None, _) => None,
        };
        match parameter {
            Some(parameter)
                if !columns
                    .iter()
                    .any(|known| (known.parameter, known.form) == (parameter, form)) =>
            {
                let unit = if matches!(form, Form::GainDb | Form::LossDb | Form::Magnitude) {
                    DECIBEL
                } else {
                    NUMBER
                };
                columns.push(Column {
                    parameter,
                    form,
                    values: values(table, index, unit)?,
                });
            }
            _ => unread.push(text),
        }
    }
    if !unread.is_empty() {
        warnings.push(format!(
            "These columns of the trace are not read: {:.200}.",
            unread.join(", ")
        ));
    }
    Ok(columns)
}

/// One parameter at every frequency, and how much of it the file gives.
fn ratios(
    columns: &[Column],
    parameter: Parameter,
    count: usize,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Complex64>, Known), String> {
    let own = || {
        columns
            .iter()
            .filter(move |column| column.parameter == parameter)
    };
    let in_form = |form: Form| {
        own()
            .find(|column| column.form == form)
            .map(|column| &column.values)
    };
    if let (Some(real), Some(imaginary)) = (in_form(Form::Real), in_form(Form::Imaginary)) {
        let ratios = real
            .iter()
            .zip(imaginary)
            .map(|(&re, &im)| Complex64::new(re, im));
        return Ok((ratios.collect(), Known::Whole));
    }
    let Some(magnitudes) = own()
        .find_map(|column| column.magnitudes(warnings).transpose())
        .transpose()?
    else {
        return match own().next() {
            None => Ok((vec![Complex64::ZERO; count], Known::Nothing)),
            Some(_) => Err(format!(
                "it gives no magnitude for {parameter:?}; {HOW_TO_HEAD}"
            )),
        };
    };
    let degrees = in_form(Form::Degrees)
        .map(|degrees| degrees.iter().map(|angle| angle.to_radians()).collect());
    Ok(match degrees.or(in_form(Form::Radians).cloned()) {
        Some(radians) => {
            let ratios = magnitudes
                .iter()
                .zip::<Vec<f64>>(radians)
                .map(|(&size, angle)| Complex64::from_polar(size, angle));
            (ratios.collect(), Known::Whole)
        }
        None => (
            magnitudes.into_iter().map(Into::into).collect(),
            Known::Magnitude,
        ),
    })
}

impl Column {
    /// `None` for a column that holds no magnitude.
    fn magnitudes(&self, warnings: &mut Vec<String>) -> Result<Option<Vec<f64>>, String> {
        /// A passive network's linear magnitudes stay below this, for all an analyser's errors.
        const MOST_LINEAR: f64 = 1.5;
        let name = self.parameter;
        let is_mostly_negative = self.values.iter().sum::<f64>() < 0.0;
        let is_like_linear = self
            .values
            .iter()
            .all(|value| (0.0..MOST_LINEAR).contains(value));
        let convert: fn(f64) -> f64 = match self.form {
            Form::Magnitude if is_like_linear => {
                return Err(format!(
                    "{name:?} may be linear or in decibels; add (linear) or (dB) to its heading"
                ));
            }
            Form::Magnitude if !is_mostly_negative => {
                warnings.push(format!("The trace's {name:?} is positive, and is read as a loss in dB; if it is a gain, add (dB) to its heading."));
                |loss_db| amplitude_ratio(-loss_db)
            }
            // Many analysers show a loss as a negative number.
            Form::LossDb if !is_mostly_negative => |loss_db| amplitude_ratio(-loss_db),
            Form::GainDb | Form::LossDb | Form::Magnitude => amplitude_ratio,
            Form::Linear if self.values.iter().all(|&value| value >= 0.0) => |size| size,
            Form::Vswr if self.values.iter().all(|&vswr| vswr >= 1.0) => {
                |vswr| (vswr - 1.0) / (vswr + 1.0)
            }
            Form::Linear | Form::Vswr => {
                return Err(format!(
                    "{name:?} has values too low for its heading; {HOW_TO_HEAD}"
                ));
            }
            Form::Degrees | Form::Radians | Form::Real | Form::Imaginary => return Ok(None),
        };
        Ok(Some(self.values.iter().copied().map(convert).collect()))
    }
}
