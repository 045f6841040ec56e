//! The views that are lines of text: the summary, the schematic and help.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::text::{row, scroll_marks, split_left, width, wrap, write};
use crate::console::app::App;
use crate::console::keys::{COMMANDS, Scope};
use crate::console::look::{Glyphs, Theme};
use crate::console::state::Content;
use crate::formats::diagram::{ascii_schematic_lines, schematic_lines};
use crate::formats::text::aligned;
use crate::model::{Cell, Presence, Report, Verdict};
use crate::units::HERTZ;

pub(in crate::console) type Lines = Vec<(String, Style)>;

pub(super) fn draw(screen: &mut Buffer, area: Rect, lines: &Lines, top: usize, theme: &Theme) {
    for (index, (text, style)) in lines.iter().skip(top).take(usize::from(area.height)).enumerate() {
        write(screen, split_left(row(area, index), 1).1, text, *style);
    }
    scroll_marks(screen, area, top, lines.len(), theme);
}

/// The lines of a view that is text, for a pane `columns` wide.
pub(in crate::console) fn lines_of(content: &Content, columns: u16, app: &App) -> Lines {
    let (columns, theme) = (columns.saturating_sub(1), &app.settings.theme);
    match content {
        Content::Summary(report) => summary(report, columns, theme),
        Content::Schematic(ladder) => {
            let draw =
                if app.settings.glyphs == Glyphs::Ascii { ascii_schematic_lines } else { schematic_lines };
            draw(ladder, usize::from(columns)).into_iter().map(|line| (line, theme.text)).collect()
        }
        _ => Vec::new(),
    }
}

fn paragraph(text: &str, columns: u16, style: Style) -> Lines {
    wrap(text, columns).into_iter().map(|line| (line, style)).collect()
}

fn summary(report: &Report, columns: u16, theme: &Theme) -> Lines {
    let figures = report.figures.iter().filter(|figure| figure.value != Cell::Empty);
    let figures: Vec<Vec<String>> = figures.map(|figure| vec![figure.label.clone(), figure.text()]).collect();
    let mut blocks =
        vec![report.verdict.as_ref().map_or(Vec::new(), |verdict| limits(verdict, columns, theme))];
    blocks.extend(
        report
            .warnings
            .iter()
            .map(|warning| paragraph(&format!("Warning: {warning}"), columns, theme.warning)),
    );
    blocks
        .push(two_columns(&figures, columns).into_iter().flatten().map(|line| (line, theme.text)).collect());
    blocks.extend(report.notes.iter().map(|note| paragraph(note, columns, theme.faint)));
    blocks.retain(|block| !block.is_empty());
    blocks.join(&(String::new(), theme.text))
}

fn limits(verdict: &Verdict, columns: u16, theme: &Theme) -> Lines {
    let cells = verdict.checks.iter().map(|check| {
        let place =
            check.at_hz.map(|frequency| format!(" at {}", HERTZ.print(frequency, 5))).unwrap_or_default();
        vec![
            check.label.clone(),
            format!("{} {}{place}", if check.met { "ok by" } else { "MISSED" }, check.margin_text()),
        ]
    });
    let mut lines = paragraph(&verdict.text(), columns, theme.verdict(verdict.is_met()));
    for (check, texts) in verdict.checks.iter().zip(two_columns(&cells.collect::<Vec<_>>(), columns)) {
        lines.extend(texts.into_iter().map(|text| (text, if check.met { theme.text } else { theme.bad })));
    }
    lines
}

/// Each pair on one aligned line where that fits, else closed up or with its value below.
fn two_columns(pairs: &[Vec<String>], columns: u16) -> Vec<Vec<String>> {
    let fold = |(line, pair): (String, &Vec<String>)| match pair.join("  ") {
        _ if width(&line) <= columns => vec![line],
        closed_up if width(&closed_up) <= columns => vec![closed_up],
        _ => {
            let value = wrap(&pair[1], columns.saturating_sub(2)).into_iter().map(|line| format!("  {line}"));
            wrap(&pair[0], columns).into_iter().chain(value).collect()
        }
    };
    aligned(pairs, &[false, false]).into_iter().zip(pairs).map(fold).collect()
}

/// The selected field, then every command, those of the present pane first.
pub(in crate::console) fn help(app: &App, columns: u16) -> Lines {
    let (columns, theme) = (columns.saturating_sub(1), &app.settings.theme);
    let method = app.draft().method;
    let mut lines = paragraph(&format!("{}: {}", method.key, method.summary), columns, theme.heading);
    if let (Some(field), Some(address)) = (app.selected_declaration(), app.form.address()) {
        let absent = match field.presence {
            Presence::Required => String::new(),
            Presence::Default(text) | Presence::Optional(text) => format!(" Left out: {text}."),
        };
        let text = format!("{} ({address}): {} Takes {}.{absent}", field.label, field.help, field.accepts());
        lines.extend(paragraph(&text, columns, theme.text));
    }
    lines.extend(paragraph(
        "Type a digit to replace a value; units go as in 2k4, 2.25 kHz or 25 mil.",
        columns,
        theme.text,
    ));
    let mut scopes = Scope::ALL;
    let present = app.scopes();
    scopes.sort_by_key(|scope| present.iter().position(|active| active == scope).unwrap_or(usize::MAX));
    for scope in scopes {
        lines.extend([(String::new(), theme.text), (scope.title().to_owned(), theme.heading)]);
        let entries = COMMANDS.iter().filter(|entry| entry.scope == scope);
        lines.extend(entries.map(|entry| {
            let keys = Some(app.settings.keymap.all_keys(entry.command)).filter(|keys| !keys.is_empty());
            let keys = keys.unwrap_or_else(|| app.settings.keymap.first_key(entry.command));
            (format!(" {keys:<13} {}", entry.description), theme.text)
        }));
    }
    lines
}
