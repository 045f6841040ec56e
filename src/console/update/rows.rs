//! Adding, deleting and pasting the rows of a table of inputs.

use super::Refusable;
use crate::console::app::App;
use crate::console::keys::Command;
use crate::console::state::{Grid, row_count};
use crate::formats::input::split_table;
use crate::model::{Entry, Field, MOST_ROWS, is_name_of};

impl App {
    /// Adds a copy of the selected row below it: a design with an empty row would have no result.
    pub(super) fn add_row(&mut self, field: &'static Field, grid: Grid) -> Refusable {
        if grid.row >= row_count(self.draft(), field) {
            self.begin_edit();
            return Ok(());
        }
        self.repeat_row(field, grid.row, 2)?;
        self.form.grid = Some(Grid {
            row: grid.row + 1,
            column: 0,
            ..grid
        });
        Ok(())
    }

    pub(super) fn delete_row(&mut self, field: &'static Field, row: usize) -> Refusable {
        if row < row_count(self.draft(), field) {
            self.repeat_row(field, row, 0)?;
            self.tell(format!(
                "Deleted row {}; {} brings it back.",
                row + 1,
                self.settings.keymap.first_key(Command::Undo)
            ));
        }
        Ok(())
    }

    fn repeat_row(&mut self, field: &'static Field, row: usize, times: usize) -> Refusable {
        fn repeated<T: Clone>(rows: &[T], row: usize, times: usize) -> Vec<T> {
            let copies =
                |(index, kept)| std::iter::repeat_n(kept, if index == row { times } else { 1 });
            rows.iter().cloned().enumerate().flat_map(copies).collect()
        }
        self.edit(|draft| {
            match draft.entry(field.key) {
                Some(Entry::Rows(rows)) => {
                    draft.insert(field.key, Entry::Rows(repeated(rows, row, times)))
                }
                Some(Entry::List(items)) => {
                    draft.insert(field.key, Entry::List(repeated(items, row, times)))
                }
                _ => {}
            }
            Ok(())
        })
    }

    /// On the closed table the rows replace it; in the open one they go in from the selected cell.
    pub(super) fn paste_rows(&mut self, field: &'static Field, text: &str) -> Refusable {
        let (grid, columns) = (self.form.grid.unwrap_or_default(), field.columns());
        let pasted = split_table(text, (columns.len() - grid.column).min(2))?;
        let headings: Vec<(&str, &str)> = pasted
            .header
            .iter()
            .flatten()
            .map(|heading| name_and_unit(heading))
            .collect();
        let named = |&(name, _): &(&str, &str)| {
            columns
                .iter()
                .copied()
                .find(|column| is_name_of(name, column.key) || is_name_of(name, column.label))
        };
        let by_heading: Option<Vec<&Field>> = headings.iter().map(named).collect();
        let targets = by_heading
            .filter(|named| !named.is_empty())
            .unwrap_or_else(|| columns[grid.column..].to_vec());
        if pasted.rows.is_empty() || pasted.rows.len() > MOST_ROWS {
            return Err(format!(
                "Paste 1 to {MOST_ROWS} rows; this text has {}.",
                pasted.rows.len()
            ));
        }
        if let Some(wide) = pasted
            .rows
            .iter()
            .find(|row| row.cells.len() > targets.len())
        {
            return Err(format!(
                "Line {} has {} cells, but {} takes {}.",
                wide.line,
                wide.cells.len(),
                field.label,
                field.accepts()
            ));
        }
        let mut rows = if self.form.grid.is_some() {
            self.draft().rows(field.key).to_vec()
        } else {
            Vec::new()
        };
        rows.resize(
            rows.len().max(grid.row + pasted.rows.len()),
            Default::default(),
        );
        let width = pasted
            .rows
            .iter()
            .map(|line| line.cells.len())
            .max()
            .unwrap_or(0);
        for (row, line) in rows[grid.row..].iter_mut().zip(&pasted.rows) {
            for (index, column) in targets.iter().enumerate().take(width) {
                let cell = line.cells.get(index).map_or("", String::as_str);
                let is_bare = cell.ends_with(|last: char| last.is_ascii_digit());
                let unit = headings
                    .get(index)
                    .filter(|_| is_bare)
                    .map_or("", |&(_, unit)| unit);
                match cell {
                    "" => row.remove(column.key),
                    _ => row.insert(
                        column.key.to_owned(),
                        format!("{cell} {unit}").trim().to_owned(),
                    ),
                };
            }
        }
        self.form.edit = None;
        self.edit(|draft| {
            draft.insert(field.key, Entry::Rows(rows));
            Ok(())
        })?;
        self.tell(format!(
            "Pasted {} rows into {}.",
            pasted.rows.len(),
            field.label
        ));
        Ok(())
    }
}

/// Parts a heading such as `From (kHz)`.
fn name_and_unit(heading: &str) -> (&str, &str) {
    let mut parts = heading.split(['(', '[', ')', ']']);
    (
        parts.next().unwrap_or_default(),
        parts.next().unwrap_or_default(),
    )
}
