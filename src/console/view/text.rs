//! Writing text that always stays inside its area and can never steer the terminal.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, Widget};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::console::look::Theme;
use crate::console::state::Line;
use crate::formats;
use crate::model::printable;

pub(super) fn width(text: &str) -> u16 {
    text.width().min(usize::from(u16::MAX)) as u16
}

/// `text` in at most `columns`, ending in an ellipsis if it was cut.
pub(super) fn shortened(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let mut room = columns.saturating_sub(1);
    let fits = |letter: &char| {
        room.checked_sub(letter.width().unwrap_or(1))
            .inspect(|&left| room = left)
            .is_some()
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// Row `index` of `area`; it has no room if it lies outside.
pub(super) fn row(area: Rect, index: usize) -> Rect {
    let is_inside = index < usize::from(area.height);
    if is_inside {
        Rect {
            y: area.y + index as u16,
            height: 1,
            ..area
        }
    } else {
        Rect {
            width: 0,
            height: 0,
            ..area
        }
    }
}

/// `area` cut in two, the left part at most `columns` wide.
pub(super) fn split_left(area: Rect, columns: u16) -> (Rect, Rect) {
    let columns = columns.min(area.width);
    (
        Rect {
            width: columns,
            ..area
        },
        Rect {
            x: area.x + columns,
            width: area.width - columns,
            ..area
        },
    )
}

/// `area` cut in two, the lower part at most `rows` high.
pub(super) fn split_bottom(area: Rect, rows: u16) -> (Rect, Rect) {
    let upper = area.height.saturating_sub(rows);
    (
        Rect {
            height: upper,
            ..area
        },
        Rect {
            y: area.y + upper,
            height: area.height - upper,
            ..area
        },
    )
}

pub(super) fn put(screen: &mut Buffer, position: Position, letter: char, style: Style) {
    if let Some(cell) = screen.cell_mut(position) {
        cell.reset();
        cell.set_char(letter).set_style(style);
    }
}

/// Writes on the first row of `area`, ending in an ellipsis if cut. Gives the room that is left.
pub(super) fn write(screen: &mut Buffer, area: Rect, text: &str, style: Style) -> Rect {
    let area = row(area.intersection(screen.area), 0);
    let text = printable(text);
    let (used, rest) = split_left(area, width(&text));
    if !used.is_empty() {
        used.positions()
            .for_each(|position| screen[position].reset());
        screen.set_stringn(
            used.x,
            used.y,
            shortened(&text, usize::from(used.width)),
            usize::from(used.width),
            style,
        );
    }
    rest
}

/// Writes at the right end of the first row. Gives the room that is left.
pub(super) fn write_right(screen: &mut Buffer, area: Rect, text: &str, style: Style) -> Rect {
    let (rest, used) = split_left(area, area.width.saturating_sub(width(text)));
    write(screen, used, text, style);
    rest
}

/// Writes a line being edited, scrolled to its caret, and gives the caret's place.
pub(super) fn write_edit(
    screen: &mut Buffer,
    area: Rect,
    line: &Line,
    style: Style,
) -> Option<Position> {
    let (before, after) = line.halves();
    let mut room = usize::from(area.width.checked_sub(1)?);
    let fits = |&(_, letter): &(usize, char)| {
        room.checked_sub(letter.width().unwrap_or(1))
            .inspect(|&left| room = left)
            .is_some()
    };
    let start = before
        .char_indices()
        .rev()
        .take_while(fits)
        .last()
        .map_or(before.len(), |(at, _)| at);
    clear(screen, row(area, 0));
    let rest = write(screen, area, &before[start..], style);
    write(
        screen,
        rest,
        &after
            .chars()
            .take(usize::from(area.width) + 1)
            .collect::<String>(),
        style,
    );
    (!rest.is_empty()).then_some(rest.as_position())
}

pub(super) fn clear(screen: &mut Buffer, area: Rect) {
    area.intersection(screen.area)
        .positions()
        .for_each(|position| screen[position].reset());
}

/// Folds each paragraph of `text`.
pub(super) fn wrap(text: &str, columns: u16) -> Vec<String> {
    text.lines()
        .flat_map(|paragraph| formats::text::wrap(&printable(paragraph), usize::from(columns)))
        .collect()
}

/// Draws a pane's border and gives its inside. The focused pane's title is in reverse, so that
/// focus shows without colour.
pub(super) fn frame(
    screen: &mut Buffer,
    area: Rect,
    title: &str,
    is_focused: bool,
    theme: &Theme,
) -> Rect {
    let block = Block::bordered().border_style(if is_focused {
        theme.focus
    } else {
        theme.border
    });
    let inside = block.inner(area).intersection(area);
    clear(screen, area);
    block.render(area, screen);
    if !title.is_empty() {
        write(
            screen,
            top_edge(area),
            &format!(" {title} "),
            if is_focused {
                theme.selected
            } else {
                theme.heading
            },
        );
    }
    inside
}

/// The top border between its corners.
pub(super) fn top_edge(area: Rect) -> Rect {
    row(
        split_left(split_left(area, 1).1, area.width.saturating_sub(2)).0,
        0,
    )
}

pub(super) fn bottom_edge(area: Rect) -> Rect {
    top_edge(split_bottom(area, 1).1)
}

/// Marks on a pane's right border that there is more above or below.
pub(super) fn scroll_marks(
    screen: &mut Buffer,
    inside: Rect,
    top: usize,
    count: usize,
    theme: &Theme,
) {
    if inside.is_empty() {
        return;
    }
    if top > 0 {
        put(
            screen,
            Position {
                x: inside.right(),
                y: inside.y,
            },
            '▲',
            theme.key,
        );
    }
    if top + usize::from(inside.height) < count {
        put(
            screen,
            Position {
                x: inside.right(),
                y: inside.bottom() - 1,
            },
            '▼',
            theme.key,
        );
    }
}
