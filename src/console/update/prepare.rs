//! The state that depends on the size of the screen, brought up to date before each frame.

use ratatui::layout::Rect;

use crate::console::app::App;
use crate::console::state::{Content, Popup, row_count, scrolled};
use crate::console::view::{Panes, help_area, inside, prose};

impl App {
    pub fn prepare(&mut self, area: Rect) {
        if self.studies.take_change() {
            self.refresh_tabs();
        }
        self.panes = Panes::new(self, area);
        self.scroll_form();
        self.scroll_view();
        self.plot();
        if let Some(Popup::Help { top }) = self.popup {
            let room = inside(help_area(self.panes.body));
            let last_top = prose::help(self, room.width)
                .len()
                .saturating_sub(usize::from(room.height));
            self.popup = Some(Popup::Help {
                top: top.min(last_top),
            });
        }
    }

    fn scroll_form(&mut self) {
        let (draft, height) = (
            &self.desk.work.draft,
            usize::from(inside(self.panes.form).height),
        );
        if let (Some(grid), Some(field)) = (&mut self.form.grid, self.form.selected) {
            grid.top = scrolled(
                grid.top,
                grid.row,
                row_count(draft, field) + 1,
                height.saturating_sub(1),
            );
        } else {
            let lines = self.form.lines(draft);
            let selected = lines
                .iter()
                .position(|line| self.form.is_selected(line))
                .unwrap_or(0);
            self.form.top = scrolled(self.form.top, selected, lines.len(), height);
        }
    }

    pub(super) fn scroll_view(&mut self) {
        let (room, mut viewport) = (inside(self.panes.view), self.results.viewport());
        let height = usize::from(room.height);
        match self.results.tab().map(|tab| &tab.content) {
            Some(Content::Table(table)) => {
                viewport.row = self
                    .sweep_row()
                    .unwrap_or(viewport.row)
                    .min(table.rows.len().saturating_sub(1));
                viewport.top = scrolled(
                    viewport.top,
                    viewport.row,
                    table.rows.len(),
                    height.saturating_sub(1),
                );
            }
            Some(content) => {
                viewport.top = viewport.top.min(
                    prose::lines_of(content, room.width, self)
                        .len()
                        .saturating_sub(height),
                )
            }
            None => return,
        }
        self.results.set_viewport(viewport);
    }
}
