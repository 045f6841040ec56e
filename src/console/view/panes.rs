//! Where everything goes, at any size.

use ratatui::layout::Rect;

use super::text::{row, split_bottom, split_left};
use super::{form, grid};
use crate::console::app::{App, Focus};
use crate::console::state::Content;

/// Under this width the form and the view take turns.
const NARROW: u16 = 64;
/// From this size of the right side, a chart has the summary and a second view under it.
const ROOMY: (u16, u16) = (80, 34);

#[derive(Debug, Clone, Copy, Default)]
pub(in crate::console) struct Panes {
    pub header: Rect,
    pub body: Rect,
    pub form: Rect,
    pub history: Rect,
    pub view: Rect,
    pub companion: Rect,
    pub summary: Rect,
    pub figures: Rect,
    pub help: Rect,
    pub hints: Rect,
}

impl Panes {
    pub fn new(app: &App, area: Rect) -> Self {
        let (upper, foot) = split_bottom(area, 3);
        let (header, body) = split_bottom(upper, upper.height.saturating_sub(1));
        let is_narrow = body.width < NARROW;
        let left_width = match app.form.grid {
            _ if app.results.is_full_screen || (is_narrow && app.focus == Focus::View) => 0,
            _ if is_narrow => body.width,
            Some(_) => grid::natural_width(app).clamp(form::width(body.width), body.width * 2 / 3),
            None => form::width(body.width),
        };
        let (left, right) = split_left(body, left_width);
        let history_rows = match app.focus {
            Focus::History => left.height / 2,
            _ if app.form.grid.is_some() => 0,
            _ => (left.height / 4).max(3),
        };
        let (form, history) = split_bottom(left, history_rows);
        let is_picture = app
            .results
            .tab()
            .is_some_and(|tab| matches!(tab.content, Content::Chart(_) | Content::HeatMap));
        let is_roomy = is_picture
            && !app.results.is_full_screen
            && right.width >= ROOMY.0
            && right.height >= ROOMY.1;
        let (view, lower) = split_bottom(
            right,
            if is_roomy {
                (right.height * 2 / 5).min(20)
            } else {
                0
            },
        );
        let (companion, summary) = split_left(
            lower,
            lower
                .width
                .saturating_sub((lower.width * 2 / 5).clamp(42, 60)),
        );
        Self {
            header,
            body,
            form,
            history,
            view,
            companion,
            summary,
            figures: row(foot, 0),
            help: row(foot, 1),
            hints: row(foot, 2),
        }
    }
}

/// The room inside a pane's border.
pub(in crate::console) fn inside(pane: Rect) -> Rect {
    pane.inner(ratatui::layout::Margin::new(1, 1))
}
