//! Tables and curves as CSV, with numbers in base units at full precision.

use crate::model::{Cell, Table, printable};

/// A line of column keys, then a line per row.
pub(crate) fn table(table: &Table) -> String {
    let heading = line(table.columns.iter().map(|column| text(&column.key)));
    heading + &table.rows.iter().map(|row| line(row.cells.iter().map(cell))).collect::<String>()
}

/// Joins fields made by [`cell`] or [`text`].
pub(crate) fn line(fields: impl IntoIterator<Item = String>) -> String {
    fields.into_iter().collect::<Vec<_>>().join(",") + "\n"
}

pub(crate) fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Empty => String::new(),
        Cell::Number(value) | Cell::Quantity(value, _) => number(*value),
        Cell::Count(count) => count.to_string(),
        Cell::Flag(flag) => flag.to_string(),
        Cell::Text(words) => text(words),
    }
}

/// The shortest digits that read back as the same number.
fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e15 => value.to_string(),
        size if size.is_finite() => format!("{value:e}"),
        _ => String::new(),
    }
}

/// A spreadsheet runs text that starts like a formula, unless an apostrophe stands before it.
pub(crate) fn text(words: &str) -> String {
    let mut field = printable(words);
    if field.trim_start().starts_with(['=', '+', '-', '@']) && !field.parse().is_ok_and(f64::is_finite) {
        field.insert(0, '\'');
    }
    if field.contains([',', ';', '"']) { format!("\"{}\"", field.replace('"', "\"\"")) } else { field }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_defused_and_numbers_are_not() {
        assert_eq!(text("=HYPERLINK(\"x\",1)"), "\"'=HYPERLINK(\"\"x\"\",1)\"");
        assert_eq!(text("\t@SUM(A1)\n"), "' @SUM(A1) ");
        assert_eq!(cell(&Cell::Number(-2.702514e-9)), "-2.702514e-9");
        assert_eq!(cell(&Cell::Number(2250.0)), "2250");
    }
}
