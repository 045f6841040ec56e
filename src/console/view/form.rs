//! The form: a line for each field that applies.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::text::{
    self, bottom_edge, frame, row, scroll_marks, split_left, write, write_edit, write_right,
};
use crate::console::app::{App, Focus};
use crate::console::state::{FormLine, PREVIEW_ROWS, placeholder, row_count};
use crate::model::{Draft, Field, Kind, Value, read_value};

const LONGEST_LABEL: u16 = 16;
const LIST_ITEMS_SHOWN: usize = 4;

pub(super) fn width(screen_columns: u16) -> u16 {
    (screen_columns / 4).clamp(32, 46)
}

pub(super) fn draw(screen: &mut Buffer, area: Rect, app: &App) -> Option<Position> {
    let (draft, theme) = (app.draft(), &app.settings.theme);
    let is_focused = app.focus == Focus::Form;
    let inside = frame(screen, area, "Specification", is_focused, theme);
    let lines = app.form.lines(draft);
    let label_width = app
        .form
        .fields
        .iter()
        .map(|field| text::width(field.label))
        .max()
        .unwrap_or(0)
        .clamp(4, LONGEST_LABEL);
    let mut caret = None;
    for (index, line) in lines
        .iter()
        .skip(app.form.top)
        .take(usize::from(inside.height))
        .enumerate()
    {
        let (mark_area, rest) = split_left(row(inside, index), 1);
        let (label, (value, is_given), is_bad) = match *line {
            FormLine::Name => (
                "Name",
                (draft.title().to_owned(), draft.name.is_some()),
                false,
            ),
            FormLine::Field(field) => (
                field.label,
                value_text(draft, field),
                app.outcome.has_problem(|address| address.key == field.key),
            ),
            FormLine::Heading(heading) => {
                write(screen, row(inside, index), heading, theme.heading);
                continue;
            }
            FormLine::Preview(field, number) => {
                write(screen, rest, &preview(draft, field, number), theme.faint);
                continue;
            }
        };
        let is_selected = app.form.is_selected(line);
        let mark = if is_bad {
            "!"
        } else if is_selected {
            ">"
        } else {
            ""
        };
        write(
            screen,
            mark_area,
            mark,
            if is_bad { theme.bad } else { theme.key },
        );
        // A long value may borrow the room that a short label leaves.
        let wanted = app
            .form
            .edit
            .as_ref()
            .filter(|_| is_selected)
            .map_or(text::width(&value), |edit| text::width(edit.text()) + 1);
        let column = (label_width + 1)
            .min(rest.width.saturating_sub(wanted))
            .max(text::width(label) + 1);
        let (label_area, value_area) = split_left(rest, column);
        write(
            screen,
            label_area,
            label,
            if is_bad { theme.bad } else { theme.text },
        );
        let style = match &app.form.edit {
            Some(edit) if is_selected => {
                caret = write_edit(screen, value_area, edit, theme.key);
                continue;
            }
            _ if is_selected && is_focused => theme.selected,
            _ if is_bad => theme.bad,
            _ if is_given => theme.text,
            _ => theme.faint,
        };
        write(screen, value_area, &value, style);
    }
    scroll_marks(screen, inside, app.form.top, lines.len(), theme);
    draw_range(screen, area, app);
    caret
}

/// Writes what the selected value may be on the pane's bottom border.
pub(super) fn draw_range(screen: &mut Buffer, area: Rect, app: &App) {
    let Some(field) = app
        .selected_declaration()
        .filter(|_| app.focus == Focus::Form)
    else {
        return;
    };
    let text = match field.kind {
        Kind::Count(range) => format!("{} to {}", range.least, range.most),
        Kind::Flag => "yes or no".to_owned(),
        Kind::Choice(options) if text::width(&field.accepts()) + 4 > area.width => {
            format!("one of {}", options.len())
        }
        _ => field.accepts(),
    };
    write_right(
        screen,
        bottom_edge(area),
        &format!(" {text} "),
        app.settings.theme.faint,
    );
}

/// What the form shows for a field, and whether the user gave it.
fn value_text(draft: &Draft, field: &Field) -> (String, bool) {
    let count = row_count(draft, field);
    let given = match field.kind {
        Kind::Table(_) if count > 0 => {
            Some(format!("{count} row{}", if count == 1 { "" } else { "s" }))
        }
        Kind::List(..) if count > LIST_ITEMS_SHOWN => Some(format!("{count} values")),
        Kind::File => draft.text(field.address()).map(|path| {
            path.rsplit(std::path::is_separator)
                .next()
                .unwrap_or_default()
                .to_owned()
        }),
        _ => draft.text(field.address()),
    };
    let is_replaced = field.replaces.iter().any(|key| draft.entry(key).is_some());
    let text = given
        .clone()
        .unwrap_or_else(|| if is_replaced { "-" } else { placeholder(field) }.to_owned());
    (as_read(field, text), given.is_some())
}

/// Shorthand such as `40` or `2k4` is shown with the unit that it is read in.
fn as_read(field: &Field, text: String) -> String {
    let is_shorthand = text.parse::<f64>().is_ok()
        || text
            .chars()
            .filter(|letter| !"0123456789.".contains(*letter))
            .count()
            == 1;
    match (field.kind, read_value(field, &text)) {
        (Kind::Flag, Ok(Value::Flag(flag))) => if flag { "yes" } else { "no" }.to_owned(),
        (Kind::Quantity(unit, _), Ok(Value::Number(value))) if is_shorthand => unit.print(value, 9),
        _ => text,
    }
}

/// A row of a table, in columns as narrow as the rows on show allow.
fn preview(draft: &Draft, field: &Field, number: usize) -> String {
    let cell = |row: usize, column: &Field| {
        draft
            .text(field.cell(row, column))
            .unwrap_or_else(|| "-".to_owned())
    };
    let padded = |column: &&Field| {
        let widths = (0..row_count(draft, field).min(PREVIEW_ROWS))
            .map(|row| cell(row, column).chars().count());
        format!(
            " {:<1$}",
            cell(number, column),
            widths.max().unwrap_or(0).min(12)
        )
    };
    field
        .columns()
        .iter()
        .map(padded)
        .collect::<String>()
        .trim_end()
        .to_owned()
}
