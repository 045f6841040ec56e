//! Draws the form: a line for each field in sight.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::grid;
use super::selection::{FormLine, PREVIEW_ROWS, is_replaced, placeholder, row_count};
use super::state::Form;
use super::typed::draw_typed;
use crate::console::design::Design;
use crate::console::look::Theme;
use crate::console::paint::text::{
    self, bottom_edge, frame, row, scroll_marks, split_left, write, write_right,
};
use crate::model::{Draft, Field, Kind};

const LONGEST_LABEL: u16 = 16;
const LIST_ITEMS_SHOWN: usize = 4;
const WIDEST_PREVIEW_CELL: usize = 12;

/// The columns that the form takes of a screen's; an open table may take more.
pub(crate) fn width(form: &Form, draft: &Draft, screen_columns: u16) -> u16 {
    let usual = (screen_columns / 4).clamp(32, 46);
    match form.selection.opened() {
        Some((field, _)) => grid::natural_width(draft, field)
            .min(screen_columns / 4 * 3)
            .max(usual),
        None => usual,
    }
}

/// Gives the place of the caret while a value is typed.
pub(crate) fn draw(
    screen: &mut Buffer,
    area: Rect,
    form: &Form,
    design: &Design,
    is_focused: bool,
    theme: &Theme,
) -> Option<Position> {
    let caret = match form.selection.opened() {
        Some((field, _)) => {
            let inside = frame(screen, area, field.label, is_focused, theme);
            grid::draw(screen, inside, form, design, is_focused, theme)
        }
        None => {
            let inside = frame(screen, area, "Specification", is_focused, theme);
            Painter {
                form,
                design,
                is_focused,
                theme,
            }
            .draw_lines(screen, inside)
        }
    };
    if let Some(field) = form
        .selection
        .declaration(design.draft())
        .filter(|_| is_focused)
    {
        write_right(
            screen,
            bottom_edge(area),
            &range_text(&field, area.width),
            theme.faint,
        );
    }
    caret
}

/// What the selected value may be, for the pane's bottom border.
fn range_text(field: &Field, columns: u16) -> String {
    let text = match field.kind {
        Kind::Count(range) => format!("{} to {}", range.least, range.most),
        Kind::Flag => "yes or no".to_owned(),
        Kind::Table(_) | Kind::List(..) => "Enter opens the rows".to_owned(),
        Kind::Choice(options) if text::width(&field.accepts()) + 4 > columns => {
            format!("Enter lists {} choices", options.len())
        }
        _ => field.accepts(),
    };
    format!(" {text} ")
}

struct Painter<'a> {
    form: &'a Form,
    design: &'a Design,
    is_focused: bool,
    theme: &'a Theme,
}

impl Painter<'_> {
    fn draw_lines(&self, screen: &mut Buffer, area: Rect) -> Option<Position> {
        let (draft, theme) = (self.design.draft(), self.theme);
        let lines = self.form.selection.lines(draft);
        let labels = lines.iter().map(|line| match line {
            FormLine::Field(field) => text::width(field.label),
            _ => text::width("Name"),
        });
        let label_width = labels.max().unwrap_or(0).min(LONGEST_LABEL);
        let mut caret = None;
        for (index, &line) in lines
            .iter()
            .skip(self.form.top)
            .take(usize::from(area.height))
            .enumerate()
        {
            let (mark, room) = split_left(row(area, index), 1);
            let is_selected = line.is(self.form.selection.line);
            write(screen, mark, if is_selected { ">" } else { "" }, theme.key);
            match line {
                FormLine::Name | FormLine::Field(_) => {
                    caret = caret.or(self.draw_value(screen, row(area, index), line, label_width))
                }
                FormLine::Heading(heading) => {
                    let rest = write(screen, room, &format!("{heading} "), theme.focus);
                    write(
                        screen,
                        rest,
                        &"─".repeat(usize::from(rest.width.saturating_sub(1))),
                        theme.border,
                    );
                }
                FormLine::Preview(field, number) => {
                    write(
                        screen,
                        room,
                        &preview(draft, field, number, room.width),
                        theme.faint,
                    );
                }
                FormLine::Fold(count) => {
                    let words = match self.form.selection.is_unfolded {
                        true => "▾ fewer fields".to_owned(),
                        false => {
                            format!("▸ {count} more field{}", if count == 1 { "" } else { "s" })
                        }
                    };
                    write(
                        screen,
                        room,
                        &words,
                        if is_selected && self.is_focused {
                            theme.selected
                        } else {
                            theme.focus
                        },
                    );
                }
            }
        }
        scroll_marks(screen, area, self.form.top, lines.len(), theme);
        caret
    }

    fn draw_value(
        &self,
        screen: &mut Buffer,
        area: Rect,
        line: FormLine,
        label_width: u16,
    ) -> Option<Position> {
        let (draft, theme) = (self.design.draft(), self.theme);
        let (label, (value, is_given), is_bad) = match line {
            FormLine::Field(field) => (
                field.label,
                value_text(draft, field),
                self.design.has_problem(|address| address.key == field.key),
            ),
            _ => (
                "Name",
                (draft.title().to_owned(), draft.name.is_some()),
                false,
            ),
        };
        let is_selected = line.is(self.form.selection.line);
        let edit = self.form.edit.as_ref().filter(|_| is_selected);
        let (mark, room) = split_left(area, 1);
        write(screen, mark, if is_bad { "!" } else { "" }, theme.bad);
        // A long value may borrow the room that a short label leaves.
        let wanted = edit.map_or(text::width(&value), |edit| {
            text::width(edit.text()).saturating_add(grid::ROOM_FOR_UNIT)
        });
        let column = (label_width + 2)
            .min(room.width.saturating_sub(wanted))
            .max(text::width(label) + 1);
        let (label_area, value_area) = split_left(room, column);
        write(
            screen,
            label_area,
            label,
            if is_bad { theme.bad } else { theme.text },
        );
        if let Some(edit) = edit {
            let over = self.form.typed_over(draft);
            return draw_typed(
                screen,
                value_area,
                edit,
                over.as_ref().map(|(field, old)| (field, old.as_deref())),
                theme,
            );
        }
        let style = match () {
            () if is_selected && self.is_focused => theme.selected,
            () if is_bad => theme.bad,
            () if is_given => theme.heading,
            () => theme.faint,
        };
        write(screen, value_area, &value, style);
        None
    }
}

/// What the form shows for a field, and whether the user gave it.
fn value_text(draft: &Draft, field: &Field) -> (String, bool) {
    let (count, text) = (row_count(draft, field), || draft.text(field.address()));
    let given = match field.kind {
        Kind::Table(_) if count > 0 => {
            Some(format!("{count} row{}", if count == 1 { "" } else { "s" }))
        }
        Kind::List(..) if count > LIST_ITEMS_SHOWN => Some(format!("{count} values")),
        Kind::File if count > 1 => Some(format!("{count} files")),
        Kind::File => text().and_then(|path| {
            path.rsplit(std::path::is_separator)
                .next()
                .map(str::to_owned)
        }),
        _ => text(),
    };
    let absent = if is_replaced(draft, field) {
        "-"
    } else {
        placeholder(field)
    };
    (
        field.spelt_out(given.as_deref().unwrap_or(absent)),
        given.is_some(),
    )
}

/// A row of a table, in columns as narrow as the rows on show allow. Empty cells are spelt out
/// only if there is room, and cells that do not fit are left out.
fn preview(draft: &Draft, field: &Field, number: usize, columns: u16) -> String {
    let spelt_out = preview_cells(draft, field, number, true);
    let is_roomy = text::width(&spelt_out.concat()) <= columns;
    let mut line = String::new();
    for cell in if is_roomy {
        spelt_out
    } else {
        preview_cells(draft, field, number, false)
    } {
        if text::width(&line) + text::width(&cell) > columns {
            return line + " …";
        }
        line += &cell;
    }
    line
}

fn preview_cells(draft: &Draft, field: &Field, number: usize, spells_empty: bool) -> Vec<String> {
    let mut padded = Vec::new();
    for column in field.columns() {
        let rows = 0..row_count(draft, field).min(PREVIEW_ROWS);
        let given: Vec<Option<String>> = rows
            .map(|row| draft.text(field.cell(row, column)))
            .collect();
        if spells_empty || given.iter().any(Option::is_some) {
            let absent = if spells_empty {
                placeholder(column)
            } else {
                "-"
            };
            let cells = given.iter().map(|text| {
                column.abridged(text.as_deref().unwrap_or(absent), WIDEST_PREVIEW_CELL)
            });
            let cells: Vec<String> = cells
                .map(|cell| text::shortened(&cell, WIDEST_PREVIEW_CELL))
                .collect();
            let widest = cells
                .iter()
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0);
            padded.push(format!(" {:<widest$}", cells[number]));
        }
    }
    padded
}
