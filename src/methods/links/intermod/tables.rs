//! The tables of `intermod`.

use crate::model::{Cell, Column, Table};
use crate::numeric::{Cancelled, Control};
use crate::synthesis::links::DBR;
use crate::synthesis::links::intermod::{Curve, Design, Noise, Optimise, Spec};
use crate::units::{DECIBEL, HERTZ, NUMBER, Unit};

/// A part of the noise: its key, its name, and how to get it.
pub(super) type Contribution = (&'static str, &'static str, fn(&Noise) -> f64);

pub(super) const ORDERS: [Contribution; 5] = [
    ("second_order", "2nd order", Noise::second_order),
    ("third_order", "3rd order", Noise::third_order),
    ("intermod", "Intermod", Noise::intermod),
    ("thermal", "Thermal", |noise| noise.thermal),
    ("total", "Total", Noise::total),
];

pub(super) const KINDS: [Contribution; 5] = [
    ("second_difference", "A-B", |noise| noise.second_difference),
    ("second_sum", "A+B", |noise| noise.second_sum),
    ("third_difference", "A+B-C", |noise| noise.third_difference),
    ("third_mirrored", "C-A-B", |noise| noise.third_mirrored),
    ("third_sum", "A+B+C", |noise| noise.third_sum),
];

pub(super) fn all(
    spec: &Spec,
    line: &Design,
    frequencies_hz: &[f64],
    unit: Unit,
    control: &Control,
) -> Result<Vec<Table>, Cancelled> {
    let at = |&frequency_hz: &f64| {
        control
            .check()
            .map(|()| (frequency_hz, line.noise_at(frequency_hz)))
    };
    let rows: Vec<(f64, Noise)> = frequencies_hz.iter().map(at).collect::<Result<_, _>>()?;
    let orders = if spec.receiver.is_some() {
        &ORDERS[..]
    } else {
        &ORDERS[..3]
    };
    let mut tables = vec![
        by_frequency("noise", "Channels", orders, &rows, unit),
        by_frequency("products", "Kinds", &KINDS, &rows, unit),
        levels(spec, line, frequencies_hz),
    ];
    tables.extend((spec.optimise != Optimise::Nothing).then(|| choices(line, unit)));
    Ok(tables)
}

/// The unit is too long to repeat in every cell, so it stands once, over the last column.
fn by_frequency(
    key: &str,
    title: &str,
    parts: &[Contribution],
    rows: &[(f64, Noise)],
    unit: Unit,
) -> Table {
    let column = |(index, &(key, label, _)): (usize, &Contribution)| {
        let label = if index + 1 == parts.len() {
            format!("{label}, {}", unit.symbol)
        } else {
            label.to_owned()
        };
        Column::new(key, &label, NUMBER).digits(3)
    };
    let columns = [Column::new("frequency", "Frequency", HERTZ)]
        .into_iter()
        .chain(parts.iter().enumerate().map(column));
    let mut table = Table::new(key, title, columns);
    for (frequency_hz, noise) in rows {
        table.push(
            [*frequency_hz]
                .into_iter()
                .chain(parts.iter().map(|(.., part)| part(noise)))
                .map(Cell::from),
        );
    }
    table
}

/// An optimised curve is listed at its own corners, so that it can be built from the table.
fn levels(spec: &Spec, line: &Design, frequencies_hz: &[f64]) -> Table {
    let loaded = &line.loaded;
    let places: Vec<f64> = match &loaded.curve {
        Curve::Straight(curve) if spec.optimise == Optimise::Curve => curve.xs().collect(),
        _ => frequencies_hz
            .iter()
            .filter(|hz| spec.band_hz.contains(hz))
            .map(|&hz| loaded.line.place(hz))
            .collect(),
    };
    let columns = [
        Column::new("frequency", "Frequency", HERTZ),
        Column::new("level", "Pre-emphasis", DECIBEL).digits(4),
        Column::new("output", "Output", DBR).digits(4),
        Column::new("input", "Input", DBR).digits(4),
    ];
    let count = if spec.receiver.is_some() { 4 } else { 3 };
    let mut table = Table::new("preemphasis", "Curve", columns.into_iter().take(count));
    for place in places {
        let output_dbr = loaded.level_dbr_at(place);
        let row = [
            loaded.line.frequency_hz(place),
            loaded.curve.at(place),
            output_dbr,
            output_dbr - loaded.line.span_loss_db(place),
        ];
        table.push(row.into_iter().take(count).map(Cell::from));
    }
    table
}

fn choices(line: &Design, unit: Unit) -> Table {
    let columns = [
        Column::plain("choice", "Choice"),
        Column::new("noise", "Worst noise", unit).digits(4),
        Column::new("level", "Level", DBR).digits(4),
        Column::new("tilt", "Tilt", DECIBEL).digits(4),
        Column::new("mean_level", "Mean", DBR).digits(4),
    ];
    let mut table = Table::new("choices", "Choices", columns);
    for step in &line.steps {
        let name = match step.freedom {
            Optimise::Nothing => "as given",
            Optimise::Level => "best level",
            Optimise::Tilt => "best tilt",
            Optimise::Curve => "best curve",
        };
        let numbers = [
            step.worst_noise,
            step.level_dbr,
            step.tilt_db,
            step.mean_level_dbr,
        ];
        table.push([name.into()].into_iter().chain(numbers.map(Cell::from)));
    }
    table
}
