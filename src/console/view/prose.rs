//! The views that are lines of text: the summary, the schematic and help.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::text::{row, scroll_marks, split_left, width, wrap, write};
use crate::console::app::App;
use crate::console::keys::{COMMANDS, Command, Scope};
use crate::console::look::{Glyphs, Theme};
use crate::console::state::Content;
use crate::formats::diagram::{ascii_schematic_lines, schematic_lines};
use crate::formats::text::aligned;
use crate::model::{Cell, Presence, Report, Verdict};
use crate::units::HERTZ;

pub(in crate::console) type Lines = Vec<(String, Style)>;

pub(super) fn draw(screen: &mut Buffer, area: Rect, lines: &Lines, top: usize, theme: &Theme) {
    for (index, (text, style)) in lines
        .iter()
        .skip(top)
        .take(usize::from(area.height))
        .enumerate()
    {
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
            let draw = if app.settings.glyphs == Glyphs::Ascii {
                ascii_schematic_lines
            } else {
                schematic_lines
            };
            draw(ladder, usize::from(columns))
                .into_iter()
                .map(|line| (line, theme.text))
                .collect()
        }
        _ => Vec::new(),
    }
}

fn paragraph(text: &str, columns: u16, style: Style) -> Lines {
    wrap(text, columns)
        .into_iter()
        .map(|line| (line, style))
        .collect()
}

fn summary(report: &Report, columns: u16, theme: &Theme) -> Lines {
    let figures = report
        .figures
        .iter()
        .filter(|figure| figure.value != Cell::Empty);
    let figures: Vec<Vec<String>> = figures
        .map(|figure| vec![figure.label.clone(), figure.text()])
        .collect();
    let mut blocks: Vec<Lines> = report
        .verdict
        .iter()
        .map(|verdict| limits(verdict, columns, theme))
        .collect();
    blocks.push(
        two_columns(&figures, columns)
            .into_iter()
            .map(|line| (line, theme.text))
            .collect(),
    );
    // Warnings come second: after the verdict, or after the figures where there is none.
    let warnings = report
        .warnings
        .iter()
        .map(|warning| paragraph(&format!("Warning: {warning}"), columns, theme.warning));
    blocks.splice(1..1, warnings);
    blocks.extend(
        report
            .notes
            .iter()
            .map(|note| paragraph(note, columns, theme.faint)),
    );
    blocks.retain(|block| !block.is_empty());
    blocks.join(&(String::new(), theme.text))
}

fn limits(verdict: &Verdict, columns: u16, theme: &Theme) -> Lines {
    let cells = verdict.checks.iter().map(|check| {
        vec![
            if check.met { "ok" } else { "MISSED" }.to_owned(),
            check.margin_text(),
            check.label.clone(),
        ]
    });
    let mut lines = paragraph(&verdict.text(), columns, theme.verdict(verdict.is_met()));
    for (check, line) in verdict
        .checks
        .iter()
        .zip(aligned(&cells.collect::<Vec<_>>(), &[false, true, false]))
    {
        let style = if check.met { theme.text } else { theme.bad };
        let place = check
            .at_hz
            .map(|frequency| format!(", at {}", HERTZ.print(frequency, 5)))
            .unwrap_or_default();
        let whole = format!("{line}{place}");
        if width(&whole) <= columns {
            lines.push((whole, style));
        } else {
            let lead = line.strip_suffix(check.label.as_str()).unwrap_or_default();
            let folded = wrap(&check.label, columns.saturating_sub(width(lead)));
            let last = (!place.is_empty()).then(|| place.trim_start_matches(", ").to_owned());
            let texts = folded.into_iter().chain(last).enumerate();
            lines.extend(texts.map(|(index, text)| {
                (
                    format!(
                        "{:1$}{text}",
                        if index == 0 { lead } else { "" },
                        usize::from(width(lead))
                    ),
                    style,
                )
            }));
        }
    }
    lines
}

/// Each pair on one aligned line where that fits, and else folded.
fn two_columns(pairs: &[Vec<String>], columns: u16) -> Vec<String> {
    let fold = |(line, pair): (String, &Vec<String>)| {
        if width(&line) <= columns {
            vec![line]
        } else {
            wrap(&pair.join(": "), columns)
        }
    };
    aligned(pairs, &[false, false])
        .into_iter()
        .zip(pairs)
        .flat_map(fold)
        .collect()
}

/// The selected field, then every command, those of the present pane first.
pub(in crate::console) fn help(app: &App, columns: u16) -> Lines {
    let (columns, theme) = (columns.saturating_sub(1), &app.settings.theme);
    let method = app.draft().method;
    let mut lines = paragraph(
        &format!("{}: {}", method.key, method.summary),
        columns,
        theme.heading,
    );
    if let (Some(field), Some(address)) = (app.selected_declaration(), app.form.address()) {
        let absent = match field.presence {
            Presence::Required => String::new(),
            Presence::Default(text) | Presence::Optional(text) => format!(" Left out: {text}."),
        };
        let text = format!(
            "{} ({address}): {} Takes {}.{absent}",
            field.label,
            field.help,
            field.accepts()
        );
        lines.extend(paragraph(&text, columns, theme.text));
    }
    let key = |command| app.settings.keymap.first_key(command);
    let start = format!(
        "Pick a field with {} and {}, and type a number as in 2k4, 2.25 kHz or 25 mil; {} commits it. {} and {} turn the \
         views, {} saves, {} exports, {} finds any command, and {} quits with the session kept.",
        key(Command::Up),
        key(Command::Down),
        key(Command::Accept),
        key(Command::PreviousView),
        key(Command::NextView),
        key(Command::Save),
        key(Command::Export),
        key(Command::Palette),
        key(Command::Quit),
    );
    lines.push((String::new(), theme.text));
    lines.extend(paragraph(&start, columns, theme.text));
    let mut scopes = Scope::ALL;
    let present = app.scopes();
    scopes.sort_by_key(|scope| {
        present
            .iter()
            .position(|active| active == scope)
            .unwrap_or(usize::MAX)
    });
    for scope in scopes {
        lines.extend([
            (String::new(), theme.text),
            (scope.title().to_owned(), theme.heading),
        ]);
        let entries = COMMANDS.iter().filter(|entry| entry.scope == scope);
        lines.extend(entries.map(|entry| {
            let keys =
                Some(app.settings.keymap.all_keys(entry.command)).filter(|keys| !keys.is_empty());
            let keys = keys.unwrap_or_else(|| app.settings.keymap.first_key(entry.command));
            (format!(" {keys:<13} {}", entry.description), theme.text)
        }));
    }
    lines
}
