//! The result pane: its tabs, and the view on show.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::chart::Cursors;
use super::panes::Panes;
use super::text::{bottom_edge, frame, split_left, top_edge, width, write, write_right};
use super::{chart, heat_map, metal, prose, table};
use crate::console::app::{App, Focus};
use crate::console::state::{Content, Tab, Viewport};

pub(super) fn draw(screen: &mut Buffer, panes: &Panes, app: &App) {
    let (theme, glyphs) = (&app.settings.theme, app.settings.glyphs);
    let is_focused = app.focus == Focus::View;
    let inside = frame(screen, panes.view, "", is_focused, theme);
    draw_tabs(screen, top_edge(panes.view), app);
    write_right(
        screen,
        bottom_edge(panes.view),
        &app.navigation_hints(),
        theme.faint,
    );
    let viewport = app.results.viewport();
    match (
        app.results.tab().map(|tab| &tab.content),
        app.results.plot(),
    ) {
        (Some(Content::Chart(_)), Some(plot)) => {
            let main = app.sweep_cursor().or_else(|| {
                (is_focused || viewport.cursor.is_some()).then(|| viewport.cursor_on(plot))
            });
            chart::draw(
                screen,
                inside,
                plot,
                Cursors {
                    main,
                    delta: viewport.delta,
                },
                glyphs,
                theme,
            );
        }
        (Some(Content::Layout(layout, _)), Some(plot)) => {
            metal::draw(screen, inside, layout, (plot.x, plot.y), glyphs, theme)
        }
        (Some(Content::HeatMap), _) => heat_map::draw(screen, inside, app),
        (Some(content), _) => draw_text(screen, inside, content, viewport, is_focused, app),
        (None, _) => {
            let words = if app.is_designing() {
                " Computing…"
            } else {
                " No result yet: mend the fields marked !"
            };
            write(screen, inside, words, theme.faint);
        }
    }
    draw_companions(screen, panes, app);
}

fn draw_text(
    screen: &mut Buffer,
    area: Rect,
    content: &Content,
    viewport: Viewport,
    is_focused: bool,
    app: &App,
) {
    let theme = &app.settings.theme;
    match content {
        Content::Table(rows) => table::draw(screen, area, rows, viewport, is_focused, theme),
        _ => prose::draw(
            screen,
            area,
            &prose::lines_of(content, area.width, app),
            viewport.top,
            theme,
        ),
    }
}

/// On a large screen: the summary, and the schematic if it fits whole or else the first table.
fn draw_companions(screen: &mut Buffer, panes: &Panes, app: &App) {
    if panes.companion.is_empty() {
        return;
    }
    let room = super::inside(panes.companion);
    let family = app.results.tab().and_then(Tab::family);
    let first = |wanted: &dyn Fn(&Content) -> bool| {
        let of_family = |tab: &&Tab| tab.family() == family;
        let mut tabs = app
            .results
            .tabs
            .iter()
            .filter(of_family)
            .chain(&app.results.tabs);
        tabs.find(|tab| wanted(&tab.content))
    };
    let companion = first(&|content| match content {
        Content::Schematic(_) => {
            prose::lines_of(content, room.width, app).len() <= usize::from(room.height)
        }
        _ => matches!(content, Content::Table(_)),
    });
    let summary_area = if companion.is_some() {
        panes.summary
    } else {
        panes.summary.union(panes.companion)
    };
    for (tab, area) in [
        (companion, panes.companion),
        (
            first(&|content| matches!(content, Content::Summary(_))),
            summary_area,
        ),
    ] {
        if let Some(tab) = tab {
            let inside = frame(screen, area, &tab.title, false, &app.settings.theme);
            draw_text(
                screen,
                inside,
                &tab.content,
                Viewport::default(),
                false,
                app,
            );
        }
    }
}

/// The tabs' titles along the top border, a page of them at a time.
fn draw_tabs(screen: &mut Buffer, area: Rect, app: &App) {
    let (theme, tabs, selected) = (&app.settings.theme, &app.results.tabs, app.results.index());
    let area = if app.is_stale() && !tabs.is_empty() {
        write_right(screen, area, " stale ", theme.bad)
    } else {
        area
    };
    let (mut first, mut used) = (0, 0);
    let mut end = tabs.len();
    for (index, tab) in tabs.iter().enumerate() {
        let needed = width(&tab.title).saturating_add(2);
        if used > 0 && needed.saturating_add(used + 2) > area.width {
            if index > selected {
                end = index;
                break;
            }
            (first, used) = (index, 0);
        }
        used = needed.saturating_add(used).min(area.width);
    }
    let mut room = if first > 0 {
        write(screen, area, "«", theme.key)
    } else {
        area
    };
    for (index, tab) in tabs.iter().enumerate().take(end).skip(first) {
        room = match (index == selected, app.focus == Focus::View) {
            (true, true) => write(screen, room, &format!("[{}]", tab.title), theme.selected),
            (true, false) => write(screen, room, &format!("[{}]", tab.title), theme.key),
            (false, _) => write(screen, room, &format!(" {} ", tab.title), theme.text),
        };
    }
    if end < tabs.len() {
        write(screen, split_left(room, 1).0, "»", theme.key);
    }
}
