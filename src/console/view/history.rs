//! The history pane and the project browser.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::text::{frame, row, scroll_marks, split_left, write, write_right};
use crate::console::app::{App, Focus};
use crate::console::keys::Command;
use crate::console::state::{Browser, Column, Listing};
use crate::store::Summary;

/// A row of a list: a mark, the text, and something short at the right.
struct Entry {
    mark: &'static str,
    text: String,
    tail: (String, Style),
}

struct List<'a> {
    title: &'a str,
    is_focused: bool,
    selected: usize,
    count: usize,
    when_empty: &'a str,
}

pub(super) fn draw_pane(screen: &mut Buffer, area: Rect, app: &App) {
    let when_empty = format!(
        "{} saves the design here.",
        app.settings.keymap.first_key(Command::Save)
    );
    let label =
        |summary: &Summary| match (summary.note.as_str(), summary.name == app.draft().title()) {
            ("", _) => summary.name.clone(),
            (note, true) => note.to_owned(),
            (note, false) => format!("{}: {note}", summary.name),
        };
    let list = revision_list(
        "History",
        app.focus == Focus::History,
        &app.library.history,
        &when_empty,
    );
    draw_list(screen, area, &list, app, |index| {
        revision_entry(&app.library.history.page.revisions[index], label, app)
    });
}

pub(super) fn draw_browser(screen: &mut Buffer, area: Rect, browser: &Browser, app: &App) {
    let revisions = &browser.revisions.page.revisions;
    if let Some(words) = &browser.query {
        let progress = browser
            .revisions
            .lane
            .progress()
            .map(|share| format!("Searching, {:.0} %", 100.0 * share));
        let title = format!("Search: {words}");
        let list = revision_list(
            &title,
            true,
            &browser.revisions,
            progress.as_deref().unwrap_or("Nothing matches."),
        );
        let label =
            |summary: &Summary| format!("{} / {}  {}", summary.project, summary.name, summary.note);
        return draw_list(screen, area, &list, app, |index| {
            revision_entry(&revisions[index], label, app)
        });
    }
    let (projects, rest) = split_left(area, area.width / 4);
    let (designs, rest) = split_left(rest, rest.width * 9 / 20);
    let list = |title, column, selected, count| List {
        title,
        is_focused: browser.column == column,
        selected,
        count,
        when_empty: if browser.lane.is_busy() {
            "Reading…"
        } else {
            "Nothing is saved here."
        },
    };
    let faint = app.settings.theme.faint;
    draw_list(
        screen,
        projects,
        &list(
            "Projects",
            Column::Projects,
            browser.project_index(),
            browser.projects.len(),
        ),
        app,
        |index| {
            let name = &browser.projects[index];
            Entry {
                mark: if *name == app.library.project {
                    "*"
                } else {
                    ""
                },
                text: name.clone(),
                tail: (String::new(), faint),
            }
        },
    );
    draw_list(
        screen,
        designs,
        &list(
            "Designs",
            Column::Designs,
            browser.design_index(),
            browser.designs.len(),
        ),
        app,
        |index| {
            let design = &browser.designs[index];
            Entry {
                mark: "",
                text: design.name.clone(),
                tail: (design.revisions.to_string(), faint),
            }
        },
    );
    let list = revision_list(
        "Revisions",
        browser.column == Column::Revisions,
        &browser.revisions,
        "",
    );
    draw_list(screen, rest, &list, app, |index| {
        revision_entry(&revisions[index], |summary| summary.note.clone(), app)
    });
}

fn revision_list<'a>(
    title: &'a str,
    is_focused: bool,
    listing: &Listing,
    when_empty: &'a str,
) -> List<'a> {
    List {
        title,
        is_focused,
        selected: listing.selected,
        count: listing.page.revisions.len(),
        when_empty,
    }
}

fn revision_entry(summary: &Summary, label: impl Fn(&Summary) -> String, app: &App) -> Entry {
    let theme = &app.settings.theme;
    let pattern = match jiff::Timestamp::now()
        .duration_since(summary.time)
        .as_hours()
    {
        ..20 => "%H:%M",
        20..7000 => "%d %b",
        _ => "%b %Y",
    };
    let is_marked = app
        .library
        .marked
        .as_ref()
        .is_some_and(|marked| marked.id == summary.id);
    let is_on_screen = app.desk.work.revision.as_deref() == Some(summary.id.as_str());
    let tail = summary.verdict.as_ref().map(|verdict| {
        (
            if verdict.is_met() { "ok" } else { "miss" }.to_owned(),
            theme.verdict(verdict.is_met()),
        )
    });
    Entry {
        mark: if is_marked {
            "#"
        } else if is_on_screen {
            "*"
        } else {
            ""
        },
        text: format!("{} {}", summary.local_time(pattern), label(summary)),
        tail: tail.unwrap_or_default(),
    }
}

fn draw_list(
    screen: &mut Buffer,
    area: Rect,
    list: &List,
    app: &App,
    entry: impl Fn(usize) -> Entry,
) {
    let theme = &app.settings.theme;
    let inside = frame(screen, area, list.title, list.is_focused, theme);
    if list.count == 0 {
        write(
            screen,
            split_left(inside, 1).1,
            list.when_empty,
            theme.faint,
        );
    }
    let height = usize::from(inside.height).max(1);
    let top = (list.selected / height * height).min(list.count.saturating_sub(height));
    for index in (top..list.count).take(height) {
        let Entry { mark, text, tail } = entry(index);
        let (gutter, room) = split_left(row(inside, index - top), 1);
        let (mark, style) = match (index == list.selected, list.is_focused) {
            (true, true) => (if mark == "#" { mark } else { ">" }, theme.selected),
            (true, false) if app.browser.is_some() => (mark, theme.key),
            _ => (mark, theme.text),
        };
        write(screen, gutter, mark, theme.key);
        let room = write_right(screen, room, &format!(" {}", tail.0), tail.1);
        write(screen, room, &text, style);
    }
    scroll_marks(screen, inside, top, list.count, theme);
}
