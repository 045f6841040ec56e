//! The header, and the three lines at the foot: figures or a message, help, and keys.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::panes::Panes;
use super::text::{clear, row, split_bottom, split_left, width, wrap, write, write_right};
use crate::console::app::{App, Focus};
use crate::console::state::Tone;
use crate::model::{Cell, Failure, Problem};

pub(super) fn draw(screen: &mut Buffer, panes: &Panes, app: &App) {
    let theme = &app.settings.theme;
    draw_header(screen, panes.header, app);
    match message(app) {
        Some((text, style)) => draw_message(screen, panes.body.union(panes.figures), &text, style),
        None => draw_figures(screen, panes.figures, app),
    }
    write(
        screen,
        panes.help,
        &format!(" {}", app.help_line()),
        theme.faint,
    );
    draw_hints(screen, panes.hints, app);
}

fn draw_header(screen: &mut Buffer, area: Rect, app: &App) {
    let theme = &app.settings.theme;
    let (verdict, style) = verdict(app);
    let warnings = app
        .outcome
        .report
        .as_ref()
        .filter(|_| !app.is_stale())
        .map_or(0, |report| report.warnings.len());
    let warnings = if warnings == 0 {
        String::new()
    } else {
        format!(
            " {warnings} warning{} ",
            if warnings == 1 { "" } else { "s" }
        )
    };
    let room = write_right(screen, area, &warnings, theme.warning);
    let room = write_right(screen, room, &format!(" {verdict} "), style);
    let unsaved = if app.desk.work.is_saved() { "" } else { " *" };
    let place = format!(" {} / {} / ", app.library.project, app.draft().method.key);
    let needed = width(&place)
        .saturating_add(width(app.draft().title()))
        .saturating_add(11);
    let room = write(
        screen,
        room,
        if needed <= room.width {
            " passband"
        } else {
            ""
        },
        theme.key,
    );
    let room = write(screen, room, &place, theme.faint);
    let title_room = width(app.draft().title()).min(room.width.saturating_sub(width(unsaved)));
    let (title_area, rest) = split_left(room, title_room);
    write(screen, title_area, app.draft().title(), theme.heading);
    write(screen, rest, unsaved, theme.text);
}

fn verdict(app: &App) -> (String, Style) {
    let theme = &app.settings.theme;
    let stale = if app.outcome.report.is_some() {
        ", result is stale"
    } else {
        ""
    };
    match (
        &app.outcome.failure,
        app.outcome
            .report
            .as_ref()
            .and_then(|report| report.verdict.as_ref()),
    ) {
        _ if app.is_designing() => (
            format!("computing{}", percent(app.designer.progress())),
            theme.warning,
        ),
        (Some(Failure::Input(_)), _) => (format!("bad input{stale}"), theme.bad),
        (Some(Failure::Unreachable(_)), _) => (format!("misses spec: no design{stale}"), theme.bad),
        (Some(Failure::Cancelled), _) => (format!("stopped{stale}"), theme.warning),
        (None, Some(verdict)) => (verdict.text(), theme.verdict(verdict.is_met())),
        (None, None) => ("done".to_owned(), theme.text),
    }
}

fn percent(share: Option<f64>) -> String {
    share
        .filter(|&share| share > 0.0)
        .map(|share| format!(" {:.0} %", 100.0 * share))
        .unwrap_or_default()
}

fn message(app: &App) -> Option<(String, Style)> {
    let theme = &app.settings.theme;
    if let Some(notice) = &app.notice {
        return Some((
            notice.text.clone(),
            if notice.tone == Tone::Trouble {
                theme.bad
            } else {
                theme.good
            },
        ));
    }
    if let Some(progress) = app.study_progress() {
        return Some((progress, theme.warning));
    }
    match app
        .outcome
        .failure
        .as_ref()
        .filter(|_| !app.is_designing() && app.focus != Focus::History && app.browser.is_none())?
    {
        Failure::Input(problems) => {
            let here = problems
                .iter()
                .find(|problem| problem.address.is_some() && problem.address == app.form.address());
            let others = if problems.len() > 1 {
                format!(" ({} more marked !)", problems.len() - 1)
            } else {
                String::new()
            };
            Some((
                format!("{}{others}", labelled(here.or(problems.first())?, app)),
                theme.bad,
            ))
        }
        Failure::Unreachable(reason) => Some((reason.clone(), theme.warning)),
        Failure::Cancelled => None,
    }
}

/// A problem under the name that its field has in the form.
fn labelled(problem: &Problem, app: &App) -> String {
    match problem.address {
        Some(address) => format!("{}: {}", app.label_of(address), problem.message),
        None => problem.message.clone(),
    }
}

/// A long message grows upwards over the panes, which therefore never move.
fn draw_message(screen: &mut Buffer, room: Rect, text: &str, style: Style) {
    let mut lines = wrap(text, room.width.saturating_sub(2));
    lines.truncate(usize::from(room.height / 2).max(1));
    let area = split_bottom(room, lines.len() as u16).1;
    clear(screen, area);
    for (index, line) in lines.iter().enumerate() {
        write(screen, split_left(row(area, index), 1).1, line, style);
    }
}

fn draw_figures(screen: &mut Buffer, area: Rect, app: &App) {
    let theme = &app.settings.theme;
    let figures = app
        .outcome
        .report
        .iter()
        .flat_map(|report| &report.figures)
        .filter(|figure| figure.value != Cell::Empty);
    let pairs = figures.map(|figure| (figure.label.clone(), figure.value.print(&figure.unit, 4)));
    write_pairs(
        screen,
        area,
        pairs,
        [
            theme.text,
            if app.is_stale() {
                theme.faint
            } else {
                theme.heading
            },
        ],
    );
}

/// The last two hints, help and the way out, are always shown.
fn draw_hints(screen: &mut Buffer, area: Rect, app: &App) {
    let mut hints = app.hints();
    let length = |hints: &[(String, &str)]| {
        hints
            .iter()
            .map(|(keys, word)| width(keys) + width(word) + 3)
            .sum::<u16>()
    };
    while hints.len() > 2 && length(&hints) > area.width + 1 {
        hints.remove(hints.len() - 3);
    }
    let pairs = hints
        .into_iter()
        .map(|(keys, word)| (keys, word.to_owned()));
    write_pairs(
        screen,
        area,
        pairs,
        [app.settings.theme.key, app.settings.theme.text],
    );
}

/// As many whole pairs as fit.
fn write_pairs(
    screen: &mut Buffer,
    mut room: Rect,
    pairs: impl Iterator<Item = (String, String)>,
    styles: [Style; 2],
) {
    for (first, second) in pairs {
        if width(&first)
            .saturating_add(width(&second))
            .saturating_add(2)
            > room.width
        {
            break;
        }
        room = write(screen, split_left(room, 1).1, &first, styles[0]);
        room = write(screen, split_left(room, 1).1, &second, styles[1]);
        room = split_left(room, 1).1;
    }
}
