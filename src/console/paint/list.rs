//! A pane with a list, one of whose rows is selected.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::text::{frame, page_top, row, scroll_marks, split_left, write, write_right};
use crate::console::look::Theme;

pub(crate) struct List<'a> {
    pub title: &'a str,
    pub is_focused: bool,
    /// Whether the selected row stands out even while another pane has the focus.
    pub keeps_selection: bool,
    pub selected: usize,
    pub count: usize,
    pub when_empty: &'a str,
}

/// A row: a mark, the text, and something short at the right.
#[derive(Default)]
pub(crate) struct Entry {
    pub mark: Option<char>,
    pub text: String,
    pub tail: (String, Style),
}

impl List<'_> {
    /// `entry` is asked only for the rows in sight.
    pub fn draw(
        &self,
        screen: &mut Buffer,
        area: Rect,
        theme: &Theme,
        entry: impl Fn(usize) -> Entry,
    ) {
        let inside = frame(screen, area, self.title, self.is_focused, theme);
        if self.count == 0 {
            write(
                screen,
                split_left(inside, 1).1,
                self.when_empty,
                theme.faint,
            );
        }
        let top = page_top(self.selected, self.count, inside.height);
        for index in (top..self.count).take(usize::from(inside.height)) {
            let Entry { mark, text, tail } = entry(index);
            let (gutter, room) = split_left(row(inside, index - top), 1);
            let (mark, style) = match (index == self.selected, self.is_focused) {
                (true, true) => (mark.or(Some('>')), theme.selected),
                (true, false) if self.keeps_selection => (mark, theme.key),
                _ => (mark, theme.text),
            };
            write(screen, gutter, &String::from_iter(mark), theme.key);
            let room = write_right(screen, room, &format!(" {}", tail.0), tail.1);
            write(screen, room, &text, style);
        }
        scroll_marks(screen, inside, top, self.count, theme);
    }
}
