//! What opens over the panes: pickers, prompts and help.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::prose;
use super::text::{
    frame, row, scroll_marks, split_bottom, split_left, width, wrap, write, write_edit,
};
use crate::console::app::App;
use crate::console::look::Theme;
use crate::console::state::{Item, Picker, Popup, Prompt};

const WIDEST: u16 = 96;
const MOST_COMPLETION_ROWS: usize = 6;

pub(super) fn draw(screen: &mut Buffer, body: Rect, popup: &Popup, app: &App) -> Option<Position> {
    let theme = &app.settings.theme;
    match popup {
        Popup::Picker(picker) => draw_picker(screen, body, picker, theme),
        Popup::Prompt(prompt) => draw_prompt(screen, body, prompt, theme),
        Popup::Help { top } => {
            let inside = frame(screen, help_area(body), "Help", true, theme);
            prose::draw(screen, inside, &prose::help(app, inside.width), *top, theme);
            None
        }
    }
}

pub(in crate::console) fn help_area(body: Rect) -> Rect {
    centred(body, WIDEST, body.height)
}

/// An area of at most this size, a little above the middle of `body`.
fn centred(body: Rect, columns: u16, rows: u16) -> Rect {
    let (columns, rows) = (columns.min(WIDEST).min(body.width), rows.min(body.height));
    Rect::new(
        body.x + (body.width - columns) / 2,
        body.y + (body.height - rows) / 3,
        columns,
        rows,
    )
}

enum PickerLine<'a, T> {
    Heading(&'static str),
    Item(usize, &'a Item<T>),
}

fn picker_lines<'a, T>(items: Vec<&'a Item<T>>, with_headings: bool) -> Vec<PickerLine<'a, T>> {
    let (mut lines, mut group) = (Vec::new(), "");
    for (index, item) in items.into_iter().enumerate() {
        if with_headings && item.group != group {
            group = item.group;
            lines.push(PickerLine::Heading(group));
        }
        lines.push(PickerLine::Item(index, item));
    }
    lines
}

fn draw_picker<T>(
    screen: &mut Buffer,
    body: Rect,
    picker: &Picker<T>,
    theme: &Theme,
) -> Option<Position> {
    // The size is that of the whole list, so that the box holds still while the user types.
    let widest = |text: fn(&Item<T>) -> &str| {
        picker
            .items
            .iter()
            .map(|item| width(text(item)))
            .max()
            .unwrap_or(0)
            .min(WIDEST)
    };
    let label_width = widest(|item| &item.label).min(40);
    let columns = (label_width + widest(|item| &item.detail) + 7)
        .max(width(&picker.title).saturating_add(6))
        .max(30);
    let rows = picker_lines(picker.items.iter().collect(), true)
        .len()
        .clamp(1, 200) as u16
        + 3;
    let inside = frame(
        screen,
        centred(body, columns, rows),
        &picker.title,
        true,
        theme,
    );
    let (search, list) = split_bottom(inside, inside.height.saturating_sub(1));
    let lines = picker_lines(picker.matches(), picker.filter.text().is_empty());
    let selected = lines
        .iter()
        .position(|line| matches!(line, PickerLine::Item(index, _) if *index == picker.selected));
    let height = usize::from(list.height).max(1);
    let top = (selected.unwrap_or(0) / height * height).min(lines.len().saturating_sub(height));
    for (index, line) in lines.iter().skip(top).take(height).enumerate() {
        match line {
            PickerLine::Heading(heading) => {
                drop(write(screen, row(list, index), heading, theme.heading))
            }
            PickerLine::Item(number, item) => {
                let is_selected = *number == picker.selected;
                let room = write(
                    screen,
                    row(list, index),
                    if is_selected { "> " } else { "  " },
                    theme.key,
                );
                let (label, detail) = split_left(room, label_width);
                write(
                    screen,
                    label,
                    &item.label,
                    if is_selected {
                        theme.selected
                    } else {
                        theme.text
                    },
                );
                write(screen, split_left(detail, 2).1, &item.detail, theme.faint);
            }
        }
    }
    if lines.is_empty() {
        write(screen, list, "  Nothing matches.", theme.faint);
    }
    scroll_marks(screen, list, top, lines.len(), theme);
    let room = write(screen, search, "Find: ", theme.faint);
    write_edit(screen, room, &picker.filter, theme.key)
}

fn draw_prompt(
    screen: &mut Buffer,
    body: Rect,
    prompt: &Prompt,
    theme: &Theme,
) -> Option<Position> {
    let columns = body.width.min(76);
    let folded = |text: &str, style| {
        wrap(text, columns.saturating_sub(4))
            .into_iter()
            .map(move |line| (line, style))
    };
    let mut lines: prose::Lines = folded(&prompt.help, theme.faint).collect();
    lines.extend(folded(&prompt.completions.join("  "), theme.text).take(MOST_COMPLETION_ROWS));
    lines.extend(folded(&prompt.error, theme.bad));
    let inside = frame(
        screen,
        centred(body, columns, lines.len().min(100) as u16 + 3),
        &prompt.title,
        true,
        theme,
    );
    let (entry, below) = split_bottom(inside, inside.height.saturating_sub(1));
    prose::draw(screen, below, &lines, 0, theme);
    let room = write(screen, entry, " > ", theme.key);
    write_edit(screen, room, &prompt.line, theme.text)
}
