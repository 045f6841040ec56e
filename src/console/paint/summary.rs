//! A report in words: its limits, warnings, figures and notes.

use super::prose::{Lines, paragraph};
use super::text::{width, wrap};
use crate::console::look::Theme;
use crate::model::{Cell, Check, Draft, Report, Verdict};
use crate::units::HERTZ;

/// `draft` gives the labels for the keys that the report names.
pub(crate) fn lines(report: &Report, draft: &Draft, columns: u16, theme: &Theme) -> Lines {
    let mut blocks: Vec<Lines> = report
        .verdict
        .iter()
        .map(|verdict| limits(verdict, columns, theme))
        .collect();
    blocks.push(figures(report, columns, theme));
    // Warnings come second: after the verdict, or after the figures where there is none.
    let warnings = report
        .warnings
        .iter()
        .map(|warning| format!("Warning: {}", draft.with_labels(&warning.text)));
    blocks.splice(
        1..1,
        warnings.map(|text| paragraph(&text, columns, theme.warning)),
    );
    let notes = report.notes.iter().map(|note| draft.with_labels(note));
    blocks.extend(notes.map(|note| paragraph(&note, columns, theme.faint)));
    blocks.retain(|block| !block.is_empty());
    blocks.join(&Vec::new())
}

fn limits(verdict: &Verdict, columns: u16, theme: &Theme) -> Lines {
    let mut lines = paragraph(&verdict.text(), columns, theme.verdict(verdict.is_met()));
    let margins = verdict.checks.iter().map(Check::margin_text);
    let margin_width = usize::from(margins.map(|margin| width(&margin)).max().unwrap_or(0));
    let word_width = if verdict.is_met() {
        "ok".len()
    } else {
        "MISSED".len()
    };
    for check in &verdict.checks {
        let word = format!("{:word_width$} ", if check.met { "ok" } else { "MISSED" });
        let margin = format!("{:>margin_width$}  ", check.margin_text());
        let indent = width(&word) + width(&margin);
        let place = check.at_hz.map(|hz| format!("at {}", HERTZ.print(hz, 5)));
        let room = columns.saturating_sub(indent);
        let mut texts: Lines = paragraph(&check.label, room, theme.text);
        match (place, texts.last_mut()) {
            (Some(place), Some(last)) if width(&last[0].0) + width(&place) + 2 <= room => {
                last.push((format!(", {place}"), theme.faint));
            }
            (place, _) => texts.extend(place.map(|place| vec![(place, theme.faint)])),
        }
        let mut lead = vec![(word, theme.verdict(check.met)), (margin, theme.text)];
        for text in texts {
            lines.push([lead, text].concat());
            lead = vec![(" ".repeat(usize::from(indent)), theme.text)];
        }
    }
    lines
}

/// Each figure on one aligned line where that fits, and else folded.
fn figures(report: &Report, columns: u16, theme: &Theme) -> Lines {
    let figures = report
        .figures
        .iter()
        .filter(|figure| figure.value != Cell::Empty);
    let label_width = figures
        .clone()
        .map(|figure| width(&figure.label))
        .max()
        .unwrap_or(0)
        .min(columns * 2 / 3);
    let mut lines = Lines::new();
    for figure in figures {
        let (label, value) = (
            format!("{:1$}  ", figure.label, usize::from(label_width)),
            figure.text(),
        );
        if width(&label).saturating_add(width(&value)) <= columns {
            lines.push(vec![(label, theme.text), (value, theme.heading)]);
        } else {
            let folded = wrap(&format!("{}: {value}", figure.label), columns);
            lines.extend(folded.into_iter().map(|line| vec![(line, theme.text)]));
        }
    }
    lines
}
