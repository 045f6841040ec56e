//! Reads a draft's text into typed inputs.

use super::FileAccess;
use super::{
    Address, Draft, Entry, Field, Inputs, Kind, Presence, Problem, Range, TextRow, Value, nearest,
};
use crate::units::{NUMBER, Unit, tidy};

pub(crate) const MOST_ROWS: usize = 1000;
pub(crate) const MOST_ITEMS: usize = 20_000;
const MOST_QUOTED_CHARACTERS: usize = 40;

/// Whether `typed` is `name` apart from case, hyphens, spaces and British spelling.
pub(crate) fn is_name_of(typed: &str, name: &str) -> bool {
    let letters = |text: &str| {
        tidy(text)
            .to_lowercase()
            .replace(['-', '_', ' '], "")
            .replace("centre", "center")
    };
    typed == name || letters(typed) == letters(name)
}

/// Text to search in or for, so that `FR-4` finds `fr4`.
pub(crate) fn folded(text: &str) -> String {
    text.to_lowercase().replace('-', "")
}

/// Reads the text of a single value. The error is the message of a [`Problem`].
pub(crate) fn read_value(field: &Field, text: &str) -> Result<Value, String> {
    let refuse = |reason: String| {
        let cut = if text.chars().nth(MOST_QUOTED_CHARACTERS).is_some() {
            "..."
        } else {
            ""
        };
        format!("\"{text:.MOST_QUOTED_CHARACTERS$}{cut}\" {reason}")
    };
    match field.kind {
        Kind::Quantity(..) if field.is_share(text) => {
            return read_value(&field.in_unit_of(text), text).map(|value| match value {
                Value::Number(share) => Value::Share(share),
                other => other,
            });
        }
        Kind::Quantity(..) if let Some((unit, range)) = field.other_unit_of(text) => {
            read_number(unit, range, text).map(|number| Value::Measure(number, unit))
        }
        Kind::Quantity(unit, range) | Kind::List(unit, range) => {
            read_number(unit, range, text).map(Value::Number)
        }
        Kind::Count(range) => {
            read_number(NUMBER, range, text).and_then(|count| match count.fract() {
                0.0 => Ok(Value::Number(count)),
                _ => Err(format!("is not {}", field.accepts())),
            })
        }
        Kind::Choice(options) => match options.iter().find(|option| is_name_of(text, option)) {
            Some(option) => Ok(Value::Choice(option)),
            None => Err(match nearest(text, options) {
                Some(near) => format!("is not a choice; did you mean \"{near}\"?"),
                None => format!("is not one of {}", field.accepts()),
            }),
        },
        Kind::Flag => match tidy(text).to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Ok(Value::Flag(true)),
            "false" | "no" | "off" | "0" => Ok(Value::Flag(false)),
            _ => Err("is not true or false".to_owned()),
        },
        Kind::Text | Kind::File => Ok(Value::Text(text.to_owned())),
        Kind::Table(_) => Err(format!("is not {}", field.accepts())),
    }
    .map_err(refuse)
}

fn read_number(unit: Unit, range: Range, text: &str) -> Result<f64, String> {
    let value = unit.parse(text).map_err(|error| error.to_string())?;
    if (range.least..=range.most).contains(&value) {
        return Ok(value);
    }
    // A bare number is in the base unit, which is the usual surprise.
    let read_as = unit.show(value);
    let reading = if read_as == text {
        String::new()
    } else {
        format!("reads as {read_as}, which ")
    };
    Err(format!(
        "{reading}is out of range; give {} to {}",
        unit.show(range.least),
        unit.show(range.most)
    ))
}

/// Reads one field, or gives its default. A value that cannot be read adds to `problems`.
fn read_field(
    field: &Field,
    address: Address,
    entry: Option<&Entry>,
    problems: &mut Vec<Problem>,
) -> Option<Value> {
    let mut single = |address: Address, text: &str| {
        read_value(field, text)
            .map_err(|message| problems.push(Problem::at(address, message)))
            .ok()
    };
    let too_many = |count: usize, most: usize| {
        Problem::at(address, format!("has {count} entries; the most is {most}"))
    };
    let problem = match (field.kind, entry) {
        (_, None) => match field.presence {
            Presence::Default(text) => return single(address, text),
            Presence::Optional(_) => return None,
            Presence::Required => Problem::missing(address, field),
        },
        (Kind::List(..), Some(Entry::Text(text))) => {
            return read_field(field, address, Some(&Entry::list(text)), problems);
        }
        (_, Some(Entry::Text(text))) => return single(address, text),
        (Kind::File, Some(Entry::List(paths))) if field.takes_several => {
            return Some(Value::Paths(paths.clone()));
        }
        (Kind::List(..), Some(Entry::List(items))) if items.len() > MOST_ITEMS => {
            too_many(items.len(), MOST_ITEMS)
        }
        (Kind::List(..), Some(Entry::List(items))) => {
            let number = |(index, text): (usize, &String)| match single(field.item(index), text)? {
                Value::Number(number) => Some(number),
                _ => None,
            };
            return items
                .iter()
                .enumerate()
                .map(number)
                .collect::<Option<_>>()
                .map(Value::List);
        }
        (Kind::Table(_), Some(Entry::Rows(rows))) if rows.len() > MOST_ROWS => {
            too_many(rows.len(), MOST_ROWS)
        }
        (Kind::Table(_), Some(Entry::Rows(rows))) => {
            let rows = rows
                .iter()
                .enumerate()
                .map(|(index, row)| read_row(field, index, row, problems));
            return Some(Value::Rows(rows.collect()));
        }
        _ => Problem::at(
            address,
            format!("has the wrong shape; give {}", field.accepts()),
        ),
    };
    problems.push(problem);
    None
}

fn read_row(table: &Field, index: usize, row: &TextRow, problems: &mut Vec<Problem>) -> Inputs {
    let values = table.columns().iter().filter_map(|column| {
        let entry = row.get(column.key).cloned().map(Entry::Text);
        Some((
            column.key,
            read_field(column, table.cell(index, column), entry.as_ref(), problems)?,
        ))
    });
    let inputs = Inputs {
        values: values.collect(),
        ..Inputs::default()
    };
    let given = table
        .columns()
        .iter()
        .filter(|column| row.contains_key(column.key));
    for column in given {
        // Each of two rivals names the other, so one of them is enough to report.
        let mut rivals = column.replaces.iter().filter(|key| **key < column.key);
        if let Some(rival) = rivals.find(|key| row.contains_key(**key)) {
            let message = format!("cannot be given together with {rival}; remove one of them");
            problems.push(Problem::at(table.cell(index, column), message));
        }
    }
    inputs
}

/// Turns a value in per cent of another field into the quantity itself.
fn resolve_share(field: &Field, inputs: &mut Inputs) -> Result<(), Problem> {
    let (Some((whole_key, _)), Some(&Value::Share(share))) =
        (field.share_of, inputs.get(field.key))
    else {
        return Ok(());
    };
    let quantity = match inputs.get(whole_key) {
        Some(Value::Number(whole)) => share * whole,
        // A mistyped value has a problem of its own.
        Some(_) => return Ok(()),
        None => {
            let reason = format!("is in per cent of {whole_key}, which is missing; give that too");
            return Err(field.problem(reason));
        }
    };
    for (_, value) in inputs
        .values
        .iter_mut()
        .filter(|(key, _)| *key == field.key)
    {
        *value = Value::Number(quantity);
    }
    match field.kind {
        Kind::Quantity(unit, range) if !(range.least..=range.most).contains(&quantity) => {
            let [quantity, least, most] =
                [quantity, range.least, range.most].map(|value| unit.show(value));
            Err(field.problem(format!(
                "comes to {quantity}, which is out of range; give {least} to {most}"
            )))
        }
        _ => Ok(()),
    }
}

/// The problem of a required field that is left out. It offers only those alternatives that apply.
fn missing_among(field: &Field, applying: &[&Field]) -> Problem {
    let mut problem = Problem::missing(
        field.address(),
        &Field {
            replaces: &[],
            ..*field
        },
    );
    let alternatives = applying
        .iter()
        .filter(|other| field.replaces.contains(&other.key));
    problem
        .message
        .extend(alternatives.map(|other| format!(", or set {}", other.key)));
    problem
}

/// A draft, read as far as it can be.
pub(crate) struct Reading {
    pub inputs: Inputs,
    pub problems: Vec<Problem>,
    /// The fields that apply, as a form shows them.
    pub applying: Vec<&'static Field>,
}

impl Draft {
    pub fn read(&self) -> Reading {
        let (mut inputs, mut problems) = (Inputs::default(), Vec::new());
        for field in self.method.fields {
            let rival = field.replaces.iter().find(|key| self.entry(key).is_some());
            let entry = self.entry(field.key);
            if entry.is_none() && rival.is_some() {
                continue;
            }
            let value = read_field(field, field.address(), entry, &mut problems);
            // A mistyped value still counts as given, so that the form keeps its shape.
            let value = value.or_else(|| entry.map(|_| Value::Text(String::new())));
            inputs.values.extend(value.map(|value| (field.key, value)));
        }
        inputs.share_files(&FileAccess::new(&self.copies));
        let mut applying = Vec::new();
        for &field in self.method.fields {
            if inputs.satisfy(&field.condition) {
                applying.push(field);
            } else {
                inputs.values.retain(|(key, _)| *key != field.key);
                problems.retain(|problem| {
                    problem
                        .address
                        .is_none_or(|address| address.key != field.key)
                });
            }
        }
        for (index, field) in applying
            .iter()
            .enumerate()
            .filter(|(_, field)| inputs.has(field))
        {
            let clashes = |other: &&&Field| {
                inputs.has(other)
                    && (field.displaces(other.key, self) || other.displaces(field.key, self))
            };
            if let Some(other) = applying[..index].iter().find(clashes) {
                problems.push(field.problem(format!(
                    "cannot be given together with {}; remove one of them",
                    other.key
                )));
            }
        }
        for field in &applying {
            if self.entry(field.key).is_none() {
                for problem in problems
                    .iter_mut()
                    .filter(|problem| problem.address == Some(field.address()))
                {
                    *problem = missing_among(field, &applying);
                }
            }
            problems.extend(resolve_share(field, &mut inputs).err());
        }
        for field in &mut applying {
            *field = field
                .shown_as
                .and_then(|pick| pick(&inputs))
                .unwrap_or(field);
        }
        Reading {
            inputs,
            problems,
            applying,
        }
    }
}
