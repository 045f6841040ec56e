//! Tap weights from a text file: a column or a row, as spreadsheets, numpy and this program write them.

use super::input::split_table;
use crate::model::is_name_of;
use crate::units::{NUMBER, SECOND, Unit};

const WEIGHT_HEADINGS: [&str; 6] = [
    "weight",
    "weights",
    "coefficient",
    "coefficients",
    "value",
    "h",
];
/// Times typed to a few digits still count as evenly spaced.
const SPACING_TOLERANCE: f64 = 0.01;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Taps {
    pub weights: Vec<f64>,
    /// The step of a column headed `time`.
    pub delay_s: Option<f64>,
}

/// A cell's text and its line in the file.
type Placed<'a> = (usize, &'a str);

pub(crate) fn read(text: &str) -> Result<Taps, String> {
    if let Some(items) = bracketed(text) {
        return Ok(Taps {
            weights: numbers(items, NUMBER)?,
            delay_s: None,
        });
    }
    let table = split_table(text, 1)?;
    let mut rows: Vec<Vec<Placed>> = table
        .rows
        .iter()
        .map(|row| {
            row.cells
                .iter()
                .map(|cell| (row.line, cell.as_str()))
                .collect()
        })
        .collect();
    let headed = |names: &[&str]| {
        table
            .header
            .as_ref()?
            .iter()
            .position(|heading| names.iter().any(|name| is_name_of(heading, name)))
    };
    // pandas heads its columns with their numbers, and leaves the corner above its index empty.
    if rows.len() > 1 && rows[0][0].1.is_empty() && rows[1..].iter().all(|row| !row[0].1.is_empty())
    {
        rows.remove(0);
        rows = rows.iter().map(|row| row[1..].to_vec()).collect();
    }
    let column = |index: usize| {
        rows.iter().map(move |row| {
            row.get(index)
                .copied()
                .unwrap_or((row.first().map_or(0, |cell| cell.0), ""))
        })
    };
    let counts_up = |cells: &mut dyn Iterator<Item = Placed>| {
        numbers(cells, NUMBER).is_ok_and(|values| step(&values).is_some())
    };
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let weights = match (headed(&WEIGHT_HEADINGS), &rows[..]) {
        (_, []) => return Err("it holds no numbers; give a column or a row of weights".to_owned()),
        (Some(index), _) => numbers(column(index), NUMBER)?,
        (None, _) if width == 1 && headed(&["time"]).is_some() => {
            return Err("it holds only times; add a column headed \"weight\"".to_owned());
        }
        (None, [row]) => numbers(after_label(row), NUMBER)?,
        (None, _) if width == 1 => numbers(column(0), NUMBER)?,
        (None, _) if width == 2 && counts_up(&mut column(0)) => numbers(column(1), NUMBER)?,
        (None, [index, row]) if counts_up(&mut after_label(index)) => {
            numbers(after_label(row), NUMBER)?
        }
        (None, _) => {
            return Err(format!(
                "it has {} rows of up to {width} numbers; give one column or one row, or head the taps' column \"weight\"",
                rows.len()
            ));
        }
    };
    let delay_s = match headed(&["time"]).filter(|_| rows.len() > 1) {
        Some(index) => Some(
            step(&numbers(column(index), SECOND)?)
                .ok_or("its times do not rise in even steps; give a row for every tap")?,
        ),
        None => None,
    };
    Ok(Taps { weights, delay_s })
}

/// The items of a printed Python list or numpy array, which may wrap over lines.
fn bracketed(text: &str) -> Option<impl Iterator<Item = Placed<'_>>> {
    let (before, rest) = text.split_once('[')?;
    let inside = rest.rsplit_once(']')?.0;
    let opens_a_list = before.trim().is_empty() || before.trim_end().ends_with(['(', '=']);
    let lines = inside.lines().zip(1 + before.matches('\n').count()..);
    let items = lines.flat_map(|(line, number)| {
        line.split([' ', '\t', ',', ';', '[', ']'])
            .map(move |item| (number, item))
    });
    opens_a_list.then_some(items.filter(|(_, item)| !item.is_empty()))
}

/// A row without the empty cells or the word that may stand before its numbers.
fn after_label<'a>(row: &[Placed<'a>]) -> impl Iterator<Item = Placed<'a>> {
    let is_label = |cell: &str| {
        cell.parse::<f64>().is_err()
            && cell
                .chars()
                .all(|letter| letter.is_alphabetic() || " :=_".contains(letter))
    };
    row.iter()
        .copied()
        .skip_while(move |(_, cell)| is_label(cell))
}

fn numbers<'a>(cells: impl Iterator<Item = Placed<'a>>, unit: Unit) -> Result<Vec<f64>, String> {
    let number = |(line, cell): Placed| match cell {
        "" => Err(format!(
            "line {line} has an empty cell; write 0 for a tap that is not used"
        )),
        _ => unit
            .parse(cell)
            .map_err(|error| format!("line {line}: \"{cell:.40}\" {error}")),
    };
    cells.map(number).collect()
}

/// The step of values that rise evenly.
fn step(values: &[f64]) -> Option<f64> {
    let step = (values.last()? - values.first()?) / (values.len() - 1) as f64;
    let is_even = values.iter().enumerate().all(|(index, value)| {
        (value - values[0] - index as f64 * step).abs() < SPACING_TOLERANCE * step
    });
    is_even.then_some(step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_shape_gives_the_same_taps() {
        let files = [
            "0.25\n-0.5\n1\n",
            "# numpy\n2.500000000000000000e-01\n-5.000000000000000000e-01\n1.000000000000000000e+00\n",
            "2.5e-01 -5.0e-01 1.0e+00\n",
            "0.25,-0.5,1\n",
            "0.25\t-0.5\t1\n",
            "0,25;-0,5;1\n",
            "Taps\n0,25\n-0,5\n1\n",
            "taps,0.25,-0.5,1\n",
            "[ 0.25 -0.5\n  1.  ]\n",
            "array([ 0.25, -0.5 ,\n        1.  ])",
            "n,d\n0,0.25\n1,-0.5\n2,1.0\n",
            "0,1,2\n0.25,-0.5,1.0\n",
            ",0\n0,0.25\n1,-0.5\n2,1.0\n",
            ",0,1,2\n0,0.25,-0.5,1.0\n",
            "weight,note\n0.25,7\n-0.5,3\n1,9\n",
        ];
        for file in files {
            assert_eq!(
                read(file),
                Ok(Taps {
                    weights: vec![0.25, -0.5, 1.0],
                    delay_s: None
                }),
                "{file}"
            );
        }
    }

    #[test]
    fn a_time_column_gives_the_delay() {
        let taps = read("time,weight,overlap\n0,1,2e-3\n5e-9,-1,-2e-3\n1e-8,0.5,1e-3\n").unwrap();
        assert_eq!(
            taps,
            Taps {
                weights: vec![1.0, -1.0, 0.5],
                delay_s: Some(5e-9)
            }
        );
    }

    #[test]
    fn doubtful_files_are_refused_with_the_line() {
        let refusals = [
            ("0.1\nnan\n0.3\n", "line 2"),
            ("0.1,,0.3\n", "empty cell"),
            ("[0.1 0.2 ... 0.3]", "\"...\""),
            ("0.1,0.5,0.2\n0.3,0.1,0.7\n", "one column or one row"),
            ("time,weight\n0,1.0\n1,1.0\n3,1.0\n", "even steps"),
            ("# nothing\n", "no numbers"),
            ("time\n0\n0.001\n", "only times"),
        ];
        for (file, words) in refusals {
            assert!(
                read(file).is_err_and(|message| message.contains(words)),
                "{file}: {:?}",
                read(file)
            );
        }
    }
}
