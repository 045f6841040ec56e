//! A table of results.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::text::{row, scroll_marks, shortened, split_left, write};
use crate::console::look::Theme;
use crate::console::state::Viewport;
use crate::formats::text::{column_widths, numeric_columns, padded};
use crate::model::{Cell, Table};

/// Column widths come from the rows on show and this many from the top.
const MEASURED_ROWS: usize = 100;

/// Words are not cut shorter than this.
const LEAST_WORDS: usize = 13;

/// Narrows the widest columns until the table fits, cutting words and headings but never numbers.
fn fitted(
    mut widths: Vec<usize>,
    table: &Table,
    first_column: usize,
    printed: &[Vec<String>],
    room: u16,
) -> Vec<usize> {
    let of_cells = column_widths(printed, widths.len());
    let has_words = |column: usize| {
        table
            .rows
            .iter()
            .take(MEASURED_ROWS)
            .any(|row| matches!(row.cells.get(first_column + column), Some(Cell::Text(_))))
    };
    let floors: Vec<usize> = (0..widths.len())
        .map(|column| {
            if has_words(column) {
                LEAST_WORDS
            } else {
                of_cells[column].max(LEAST_WORDS)
            }
        })
        .collect();
    widths
        .iter_mut()
        .for_each(|width| *width = usize::from(room).min(*width));
    let excess =
        (widths.iter().sum::<usize>() + 2 * widths.len()).saturating_sub(usize::from(room) + 2);
    for _ in 0..excess {
        match widths
            .iter_mut()
            .zip(&floors)
            .filter(|(width, floor)| **width > **floor)
            .max_by_key(|(width, _)| **width)
        {
            Some((width, _)) => *width -= 1,
            None => break,
        }
    }
    widths
}

/// `selection` says whether the selected row is marked.
pub(super) fn draw(
    screen: &mut Buffer,
    area: Rect,
    table: &Table,
    viewport: Viewport,
    selection: bool,
    theme: &Theme,
) {
    let from_first_column =
        |cells: Vec<String>| cells.into_iter().skip(viewport.column).collect::<Vec<_>>();
    let heading = table
        .columns
        .iter()
        .map(|column| column.label.clone())
        .collect();
    let shown = table
        .rows
        .iter()
        .skip(viewport.top)
        .take(usize::from(area.height).saturating_sub(1));
    let shown_count = shown.len();
    let printed = shown
        .chain(table.rows.iter().take(MEASURED_ROWS))
        .map(|row| table.print_row(row));
    let rows: Vec<Vec<String>> = [heading]
        .into_iter()
        .chain(printed)
        .map(from_first_column)
        .collect();
    let to_right: Vec<bool> = numeric_columns(table)
        .into_iter()
        .skip(viewport.column)
        .collect();
    let widths = fitted(
        column_widths(&rows, to_right.len()),
        table,
        viewport.column,
        &rows[1..],
        area.width.saturating_sub(1),
    );
    for (index, cells) in rows.iter().take(shown_count + 1).enumerate() {
        let (mark, room) = split_left(row(area, index), 1);
        let is_selected = selection && index > 0 && viewport.top + index - 1 == viewport.row;
        write(
            screen,
            mark,
            if is_selected {
                ">"
            } else if index == 0 && viewport.column > 0 {
                "«"
            } else {
                ""
            },
            theme.key,
        );
        let style = if index == 0 {
            theme.heading
        } else if is_selected {
            theme.selected
        } else {
            theme.text
        };
        let cells: Vec<String> = cells
            .iter()
            .zip(&widths)
            .map(|(cell, &wide)| shortened(cell, wide))
            .collect();
        write(screen, room, &padded(&cells, &widths, &to_right), style);
    }
    scroll_marks(screen, area, viewport.top, table.rows.len() + 1, theme);
}
