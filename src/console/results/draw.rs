//! Draws the result pane: its tabs, and the view on show.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::pane::Results;
use super::tab::{Content, Origin, Tab};
use super::viewport::Viewport;
use crate::console::design::Design;
use crate::console::keys::Command;
use crate::console::paint::chart::Cursors;
use crate::console::paint::table::Window;
use crate::console::paint::text::{
    bottom_edge, frame, inside, split_left, top_edge, width, write, write_right,
};
use crate::console::paint::{chart, heat_map, intensity, metal, prose, smith, table};
use crate::console::settings::Settings;

/// Where the views go. On a large screen a chart has two more under it, and a short view a chart.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Areas {
    pub view: Rect,
    pub companion: Rect,
    pub summary: Rect,
    pub first_chart: Rect,
}

struct Painter<'a> {
    results: &'a Results,
    design: &'a Design,
    settings: &'a Settings,
    is_focused: bool,
}

pub(crate) fn draw(
    screen: &mut Buffer,
    areas: Areas,
    results: &Results,
    design: &Design,
    is_focused: bool,
    settings: &Settings,
) {
    let painter = Painter {
        results,
        design,
        settings,
        is_focused,
    };
    let room = frame(screen, areas.view, "", is_focused, &settings.theme);
    painter.draw_tabs(screen, top_edge(areas.view));
    let hidden_columns = painter.draw_view(screen, room);
    painter.draw_foot(screen, bottom_edge(areas.view), hidden_columns);
    if !areas.companion.is_empty() {
        painter.draw_companions(screen, areas);
    }
    if let Some(plot) = results
        .tabs
        .first_plot()
        .filter(|_| !areas.first_chart.is_empty())
    {
        let Settings { glyphs, theme, .. } = settings;
        let room = frame(screen, areas.first_chart, &plot.chart.title, false, theme);
        chart::draw(
            screen,
            room,
            plot,
            Cursors {
                main: None,
                delta: None,
            },
            *glyphs,
            theme,
        );
    }
}

impl Painter<'_> {
    /// Gives the number of a table's columns that are out of sight.
    fn draw_view(&self, screen: &mut Buffer, area: Rect) -> usize {
        let (tabs, theme, glyphs) = (
            &self.results.tabs,
            &self.settings.theme,
            self.settings.glyphs,
        );
        let viewport = tabs.viewport();
        match (self.results.content(), tabs.plot()) {
            (Some(Content::Chart(_)), Some(plot)) => {
                let main = (self.is_focused || viewport.cursor.is_some())
                    .then(|| viewport.cursor_on(plot));
                match plot.chart.smith {
                    Some(_) => smith::draw(screen, area, plot, main, glyphs, theme),
                    None => chart::draw(
                        screen,
                        area,
                        plot,
                        Cursors {
                            main,
                            delta: viewport.delta,
                        },
                        glyphs,
                        theme,
                    ),
                }
            }
            (Some(Content::Layout(layout, _)), Some(plot)) => {
                metal::draw(screen, area, layout, (plot.x, plot.y), glyphs, theme)
            }
            (Some(Content::Intensity(values, _)), Some(plot)) => {
                intensity::draw(screen, area, values, (plot.x, plot.y), theme)
            }
            (Some(Content::HeatMap(map)), _) => heat_map::draw(screen, area, map, glyphs, theme),
            (Some(content), _) => {
                return self.draw_text(screen, area, content, viewport, self.is_focused);
            }
            (None, _) => {
                let words = if self.design.is_busy() {
                    " Computing…"
                } else {
                    " No result yet; the line below says why."
                };
                write(screen, area, words, theme.faint);
            }
        }
        0
    }

    fn draw_text(
        &self,
        screen: &mut Buffer,
        area: Rect,
        content: &Content,
        viewport: Viewport,
        shows_selection: bool,
    ) -> usize {
        let theme = &self.settings.theme;
        if let Content::Table(rows) = content {
            let window = Window {
                top: viewport.top,
                skipped: viewport.column,
                selected: shows_selection.then_some(viewport.row),
            };
            return table::draw(screen, area, rows, window, theme);
        }
        prose::draw(
            screen,
            area,
            &self.lines(content, area),
            viewport.top,
            theme,
        );
        0
    }

    fn lines(&self, content: &Content, area: Rect) -> prose::Lines {
        let Settings { glyphs, theme, .. } = self.settings;
        content
            .lines(self.design.draft(), area.width, *glyphs, theme)
            .unwrap_or_default()
    }

    /// The keys that lead from view to view, and to what this one has no room for.
    fn draw_foot(&self, screen: &mut Buffer, area: Rect, hidden_columns: usize) {
        let Settings { keymap, theme, .. } = self.settings;
        let [pane, previous, next, full] = [
            Command::NextPane,
            Command::PreviousView,
            Command::NextView,
            Command::FullScreen,
        ]
        .map(|command| keymap.first_key(command));
        let more = match (hidden_columns, self.results.tabs.hidden_traces()) {
            (0, 0) => None,
            (0, 1) => Some("1 more curve".to_owned()),
            (0, count) => Some(format!("{count} more curves")),
            (1, _) => Some("1 more column".to_owned()),
            (count, _) => Some(format!("{count} more columns")),
        };
        let text = match more {
            Some(more) if self.is_focused && hidden_columns > 0 => format!(
                " {} {more}  {full} full screen ",
                keymap.first_key(Command::Right)
            ),
            Some(more) => format!(" {previous}/{next} view  {full} full screen: {more} "),
            None => format!(" {pane} pane  {previous}/{next} view  {full} full screen "),
        };
        write_right(screen, area, &text, theme.faint);
    }

    /// The first tab that suits, of the same origin as the one on show if there is one.
    fn first_tab(&self, suits: impl Fn(&Content) -> bool) -> Option<&Tab> {
        let tabs = self.results.tabs.all().iter();
        let alike = tabs.clone().filter(|tab| self.results.is_on(tab.origin));
        alike
            .chain(tabs.filter(|tab| tab.origin == Origin::Design))
            .find(|tab| suits(&tab.content))
    }

    /// The summary, and the schematic if it fits whole or else the first table.
    fn draw_companions(&self, screen: &mut Buffer, areas: Areas) {
        let room = inside(areas.companion);
        let companion = self.first_tab(|content| match content {
            Content::Schematic(_) => self.lines(content, room).len() <= usize::from(room.height),
            _ => matches!(content, Content::Table(_)),
        });
        let summary = self.first_tab(|content| matches!(content, Content::Summary(_)));
        let summary_area = if companion.is_some() {
            areas.summary
        } else {
            areas.summary.union(areas.companion)
        };
        for (tab, area) in [(companion, areas.companion), (summary, summary_area)] {
            if let Some(tab) = tab {
                let room = frame(screen, area, &tab.title, false, &self.settings.theme);
                self.draw_text(screen, room, &tab.content, Viewport::default(), false);
            }
        }
    }

    /// The tabs' titles along the top border, a page of them at a time.
    fn draw_tabs(&self, screen: &mut Buffer, mut area: Rect) {
        let (theme, tabs) = (&self.settings.theme, &self.results.tabs);
        match tabs.shown() {
            Some(tab) if tab.is_stale || self.design.failure().is_some() => {
                area = write_right(screen, area, " stale ", theme.bad)
            }
            Some(_) if self.design.preliminary().is_some() => {
                area = write_right(screen, area, " early ", theme.warning)
            }
            Some(_) if self.design.is_busy() => {
                area = write_right(screen, area, " stale ", theme.warning)
            }
            _ => {}
        }
        let page = page_of_tabs(tabs.all(), tabs.index(), area.width);
        let mut room = if page.start > 0 {
            write(screen, area, "«", theme.key)
        } else {
            area
        };
        for index in page.clone() {
            let title = &tabs.all()[index].title;
            room = match (index == tabs.index(), self.is_focused) {
                (true, true) => write(screen, room, &format!("[{title}]"), theme.selected),
                (true, false) => write(screen, room, &format!("[{title}]"), theme.key),
                (false, _) => write(screen, room, &format!(" {title} "), theme.text),
            };
        }
        if page.end < tabs.all().len() {
            write(screen, split_left(room, 1).0, "»", theme.key);
        }
    }
}

/// The run of tabs that holds the selected one, when they are filled into rows of `columns`.
fn page_of_tabs(tabs: &[Tab], selected: usize, columns: u16) -> std::ops::Range<usize> {
    let (mut first, mut used) = (0, 0);
    for (index, tab) in tabs.iter().enumerate() {
        let needed = width(&tab.title).saturating_add(2);
        if used > 0 && needed.saturating_add(used + 2) > columns {
            if index > selected {
                return first..index;
            }
            (first, used) = (index, 0);
        }
        used = needed.saturating_add(used).min(columns);
    }
    first..tabs.len()
}
