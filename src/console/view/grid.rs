//! A table or list of inputs, opened for editing in the form's place.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::form::draw_range;
use super::text::{frame, row, scroll_marks, split_left, width, write, write_edit, write_right};
use crate::console::app::{App, Focus};
use crate::console::state::{Grid, cell_address, placeholder, row_count};
use crate::model::{Field, Place};

const LEAST_CELL: u16 = 7;
const MOST_CELL: u16 = 22;
/// Column widths come from this many rows.
const MEASURED_ROWS: usize = 200;

fn number_width(app: &App, field: &Field) -> u16 {
    width(&(row_count(app.draft(), field) + 1).to_string()) + 1
}

fn column_widths(app: &App, field: &Field) -> Vec<u16> {
    let rows = row_count(app.draft(), field).min(MEASURED_ROWS);
    let column_width = |index: usize| {
        let cells = (0..rows).filter_map(|row| app.draft().text(cell_address(field, row, index)));
        let heading = field.columns().get(index).map_or(MOST_CELL, |column| {
            width(column.label).max(width(placeholder(column)))
        });
        cells
            .map(|text| width(&text))
            .fold(heading, u16::max)
            .clamp(LEAST_CELL, MOST_CELL)
            + 1
    };
    (0..field.columns().len().max(1))
        .map(column_width)
        .collect()
}

pub(super) fn natural_width(app: &App) -> u16 {
    app.form.selected.map_or(0, |field| {
        3 + number_width(app, field) + column_widths(app, field).iter().sum::<u16>()
    })
}

pub(super) fn draw(
    screen: &mut Buffer,
    area: Rect,
    app: &App,
    field: &Field,
    grid: Grid,
) -> Option<Position> {
    let (draft, theme) = (app.draft(), &app.settings.theme);
    let is_focused = app.focus == Focus::Form;
    let inside = frame(screen, area, field.label, is_focused, theme);
    let (count, widths) = (row_count(draft, field), column_widths(app, field));
    let (numbers, table) = split_left(inside, number_width(app, field));
    let table = split_left(table, 1).1;
    let first_column = (0..grid.column)
        .find(|&first| widths[first..=grid.column].iter().sum::<u16>() <= table.width)
        .unwrap_or(grid.column);
    let cells_of = |line: usize| {
        widths.iter().enumerate().skip(first_column).scan(
            row(table, line),
            |room, (column, &wide)| {
                let (cell, rest) = split_left(*room, wide - 1);
                let to_the_end = std::mem::replace(room, split_left(rest, 1).1);
                Some((column, cell, to_the_end))
            },
        )
    };
    for (column, cell, _) in cells_of(0) {
        write(
            screen,
            cell,
            field
                .columns()
                .get(column)
                .map_or("Value", |column| column.label),
            theme.heading,
        );
    }
    let mut editor = Rect::default();
    for (number, line) in (grid.top..=count).zip(1..usize::from(inside.height)) {
        let is_bad_row = app.outcome.has_problem(|address| {
            address.key == field.key
                && matches!(address.place, Place::Item(row) | Place::Cell(row, _) if row == number)
        });
        let label = format!(
            "{}{}",
            if is_bad_row { "!" } else { "" },
            if number == count {
                "+".to_owned()
            } else {
                (number + 1).to_string()
            }
        );
        write_right(
            screen,
            row(numbers, line),
            &label,
            if is_bad_row { theme.bad } else { theme.faint },
        );
        for (column, cell, to_the_end) in cells_of(line) {
            let address = cell_address(field, number, column);
            let given = draft.text(address);
            let absent = if number == count {
                "…"
            } else {
                field
                    .columns()
                    .get(column)
                    .map_or("", |column| placeholder(column))
            };
            let is_selected = (number, column) == (grid.row, grid.column);
            let style = match given {
                _ if is_selected && is_focused => theme.selected,
                _ if app.outcome.has_problem(|bad| bad == address) => theme.bad,
                Some(_) => theme.text,
                None => theme.faint,
            };
            let text = given.as_deref().unwrap_or(absent);
            write(
                screen,
                cell,
                &format!("{text:<0$}", usize::from(cell.width)),
                style,
            );
            if is_selected {
                let typed = app
                    .form
                    .edit
                    .as_ref()
                    .map_or(0, |edit| width(edit.text()) + 1);
                editor = split_left(to_the_end, typed.max(cell.width + 1)).0;
            }
        }
    }
    scroll_marks(screen, inside, grid.top, count + 2, theme);
    draw_range(screen, area, app);
    app.form
        .edit
        .as_ref()
        .and_then(|edit| write_edit(screen, editor, edit, theme.key))
}
