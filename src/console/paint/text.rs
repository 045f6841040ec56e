//! Writing text that always stays inside its area and can never steer the terminal.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::{Color, Style};
use ratatui::widgets::{Block, BorderType, Widget};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::console::look::Theme;
use crate::formats;
use crate::model::printable;

/// The widest box that opens over the panes.
const WIDEST_BOX: u16 = 96;

/// The columns that `text` takes.
pub(crate) fn width(text: &str) -> u16 {
    text.width().min(usize::from(u16::MAX)) as u16
}

fn is_number(word: &str) -> bool {
    let unsigned = word.trim_start_matches(['-', '±', '(']);
    unsigned.starts_with(|first: char| first.is_ascii_digit())
}

/// `text` in at most `columns`, ending in an ellipsis if it was cut. A number goes whole, with its
/// unit, because what is left of one would read as another.
pub(crate) fn shortened(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let (mut end, mut room) = (0, columns.saturating_sub(1));
    for letter in text.chars() {
        let Some(left) = room.checked_sub(letter.width().unwrap_or(1)) else {
            break;
        };
        (end, room) = (end + letter.len_utf8(), left);
    }
    let (kept, cut) = text.split_at(end);
    let words: Vec<&str> = kept.rsplitn(3, ' ').collect();
    let dropped = match words[..] {
        [last, ..] if is_number(last) => last.len(),
        [unit, number, ..] if is_number(number) && !cut.starts_with(' ') => {
            number.len() + 1 + unit.len()
        }
        _ => 0,
    };
    // A name that starts with a digit is better cut than gone.
    format!(
        "{}…",
        if dropped == end {
            kept
        } else {
            &kept[..end - dropped]
        }
    )
}

/// Row `index` of `area`; it has no room if it lies outside.
pub(crate) fn row(area: Rect, index: usize) -> Rect {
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
pub(crate) fn split_left(area: Rect, columns: u16) -> (Rect, Rect) {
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
pub(crate) fn split_bottom(area: Rect, rows: u16) -> (Rect, Rect) {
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

/// `area` cut in two, the upper part at most `rows` high.
pub(crate) fn split_top(area: Rect, rows: u16) -> (Rect, Rect) {
    split_bottom(area, area.height.saturating_sub(rows))
}

/// The room inside a pane's border.
pub(crate) fn inside(pane: Rect) -> Rect {
    pane.inner(Margin::new(1, 1))
}

/// A box of at most this size, a little above the middle of `body`.
pub(crate) fn centred(body: Rect, columns: u16, rows: u16) -> Rect {
    let (columns, rows) = (
        columns.min(WIDEST_BOX).min(body.width),
        rows.min(body.height),
    );
    Rect::new(
        body.x + (body.width - columns) / 2,
        body.y + (body.height - rows) / 3,
        columns,
        rows,
    )
}

/// The first of `count` rows to show so that `selected` is in sight, turning whole pages.
pub(crate) fn page_top(selected: usize, count: usize, height: u16) -> usize {
    let height = usize::from(height).max(1);
    (selected / height * height).min(count.saturating_sub(height))
}

/// The same, starting from the present `top`. It moves by half pages, because scrolling by single
/// rows would send the whole pane for every key.
pub(crate) fn scrolled(top: usize, selected: usize, count: usize, height: usize) -> usize {
    let top = if (top..top + height).contains(&selected) {
        top
    } else {
        selected.saturating_sub(height / 2)
    };
    top.min(count.saturating_sub(height))
}

/// Replaces one cell.
pub(crate) fn put(screen: &mut Buffer, position: Position, letter: char, style: Style) {
    if let Some(cell) = screen.cell_mut(position) {
        cell.reset();
        cell.set_char(letter).set_style(style);
    }
}

/// Writes on the first row of `area`, ending in an ellipsis if cut. Gives the room that is left.
pub(crate) fn write(screen: &mut Buffer, area: Rect, text: &str, style: Style) -> Rect {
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
pub(crate) fn write_right(screen: &mut Buffer, area: Rect, text: &str, style: Style) -> Rect {
    let (rest, used) = split_left(area, area.width.saturating_sub(width(text)));
    write(screen, used, text, style);
    rest
}

/// Gives the colours of `style` to the cells in `area` that have none of their own.
pub(crate) fn tint(screen: &mut Buffer, area: Rect, style: Style) {
    for position in area.intersection(screen.area).positions() {
        let cell = &mut screen[position];
        for (colour, base) in [(&mut cell.fg, style.fg), (&mut cell.bg, style.bg)] {
            *colour = base.filter(|_| *colour == Color::Reset).unwrap_or(*colour);
        }
    }
}

pub(crate) fn clear(screen: &mut Buffer, area: Rect) {
    area.intersection(screen.area)
        .positions()
        .for_each(|position| screen[position].reset());
}

/// Folds each paragraph of `text`.
pub(crate) fn wrap(text: &str, columns: u16) -> Vec<String> {
    text.lines()
        .flat_map(|paragraph| formats::text::wrap(&printable(paragraph), usize::from(columns)))
        .collect()
}

/// Draws a pane's border and gives its inside. The focused pane's title is in reverse, so that
/// focus shows without colour.
pub(crate) fn frame(
    screen: &mut Buffer,
    area: Rect,
    title: &str,
    is_focused: bool,
    theme: &Theme,
) -> Rect {
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(if is_focused {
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
pub(crate) fn top_edge(area: Rect) -> Rect {
    row(
        split_left(split_left(area, 1).1, area.width.saturating_sub(2)).0,
        0,
    )
}

pub(crate) fn bottom_edge(area: Rect) -> Rect {
    top_edge(split_bottom(area, 1).1)
}

/// Marks on a pane's right border that there is more above or below.
pub(crate) fn scroll_marks(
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

#[cfg(test)]
mod tests {
    use super::shortened;

    #[test]
    fn a_number_is_never_cut_or_parted_from_its_unit() {
        let text = "loss at 12.25 MHz and above";
        let cuts = [7, 11, 14, 17, 18, 21].map(|columns| shortened(text, columns));
        let whole_or_gone = [
            "loss a…",
            "loss at …",
            "loss at …",
            "loss at …",
            "loss at 12.25 MHz…",
            "loss at 12.25 MHz an…",
        ];
        assert_eq!(cuts, whole_or_gone);
    }
}
