//! Opens a SPICE netlist as a circuit.

use super::METHOD;
use super::fields::{FROM, NAME, PARTS, SHOW_FROM, SHOW_TO, TO, VALUE};
use crate::formats::spice::{self, Element};
use crate::methods::shared::mask::{LOAD, SOURCE};
use crate::model::{Draft, Entry, Problem, TextRow};
use crate::synthesis::lumped::lc::bounds;
use crate::units::{FARAD, HENRY, HERTZ, NUMBER, OHM, Unit};

/// The shortest text in `unit` that reads back as exactly `value`.
fn exact_text(unit: Unit, value: f64) -> String {
    let mut texts = (3..=17).map(|digits| unit.print(value, digits));
    texts
        .find(|text| unit.parse(text) == Ok(value))
        .unwrap_or_else(|| format!("{value:e}"))
}

fn row(element: Element) -> TextRow {
    let unit = match element.letter() {
        'R' => OHM,
        'L' => HENRY,
        'C' => FARAD,
        _ => NUMBER,
    };
    let [from, to] = element.ends;
    let cells = [
        (NAME, element.name),
        (FROM, from),
        (TO, to),
        (VALUE, exact_text(unit, element.value)),
    ];
    cells
        .into_iter()
        .map(|(column, text)| (column.key.to_owned(), text))
        .collect()
}

/// `warn` is told what had to be assumed, if anything was.
pub(crate) fn draft(
    text: &str,
    name: Option<String>,
    warn: impl FnOnce(String),
) -> Result<Draft, Problem> {
    let imported =
        spice::read(text).map_err(|reason| Problem::general(format!("SPICE netlist: {reason}")))?;
    let mut draft = Draft::new(&METHOD);
    draft.name = name;
    draft.insert(
        PARTS.key,
        Entry::Rows(imported.elements.into_iter().map(row).collect()),
    );
    let (from_hz, to_hz) = imported.sweep_hz.unzip();
    let numbers = [
        (
            SOURCE,
            OHM,
            imported.source_ohm.map(|ohms| {
                if ohms < bounds::SOURCE.least {
                    0.0
                } else {
                    ohms
                }
            }),
        ),
        (LOAD, OHM, imported.load_ohm),
        (SHOW_FROM, HERTZ, from_hz),
        (SHOW_TO, HERTZ, to_hz),
    ];
    for (field, unit, number) in numbers {
        draft.set(
            field.address(),
            &number
                .map(|number| exact_text(unit, number))
                .unwrap_or_default(),
        )?;
    }
    if imported
        .load_ohm
        .is_some_and(|ohms| ohms > bounds::LOAD.most)
    {
        draft.set(LOAD.address(), "open")?;
    }
    if !imported.doubts.is_empty() {
        warn(imported.doubts.join(" "));
    }
    Ok(draft)
}
