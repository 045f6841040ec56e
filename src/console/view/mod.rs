//! Draws the state, a file per pane. Nothing here changes it.

mod axes;
mod canvas;
mod chart;
mod form;
mod grid;
mod heat_map;
mod history;
mod metal;
mod panes;
mod popups;
pub(super) mod prose;
mod readout;
mod results;
mod status;
mod table;
mod text;

pub(super) use panes::{Panes, inside};
pub(super) use popups::help_area;
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::style::Color;

use super::app::App;

/// Draws the whole screen, and gives the place of the caret if text is being typed.
pub(super) fn draw(app: &App, screen: &mut Buffer) -> Option<Position> {
    let panes = &app.panes;
    let mut caret = None;
    if let Some(browser) = &app.browser {
        history::draw_browser(screen, panes.body, browser, app);
    } else {
        caret = match app.form.selected.zip(app.form.grid) {
            Some((field, grid)) => grid::draw(screen, panes.form, app, field, grid),
            None => form::draw(screen, panes.form, app),
        };
        history::draw_pane(screen, panes.history, app);
        results::draw(screen, panes, app);
    }
    status::draw(screen, panes, app);
    if let Some(popup) = &app.popup {
        caret = popups::draw(screen, panes.body, popup, app);
    }
    let base = app.settings.theme.text;
    for cell in &mut screen.content {
        for (colour, base) in [(&mut cell.fg, base.fg), (&mut cell.bg, base.bg)] {
            *colour = base.filter(|_| *colour == Color::Reset).unwrap_or(*colour);
        }
    }
    app.settings.glyphs.restrict(screen);
    caret
}
