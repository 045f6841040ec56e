//! Clears away what instruments and spreadsheets put around a table.

use super::heading::Heading;
use crate::formats::input::holds_number;

/// Blanks an instrument's settings above the headings, and its BEGIN and END marks.
pub(super) fn without_preamble(text: &str, warnings: &mut Vec<String>) -> String {
    let mut lines: Vec<&str> = text.lines().collect();

    let first_data = lines.iter().position(|line| {
        line.trim_start_matches([' ', '\t', '"'])
            .starts_with(char::is_numeric)
            && !line.contains([':', '/'])
    });
    let above = &lines[..first_data.unwrap_or(0)];
    // A row of units starts like headings too.
    let last = above.iter().rposition(|line| is_heading(line));
    if let Some(at) = last.map(|at| at - usize::from(at > 0 && is_heading(above[at - 1]))) {
        if lines[..at].iter().any(|line| is_setting(line)) {
            warnings.push(format!(
                "The lines above the trace's headings, on line {}, are not read.",
                at + 1
            ));
        }
        lines[..at].fill("");
        lines[at] = lines[at].trim_start_matches(['#', '!', '%', ' ']);
    }
    lines
        .iter_mut()
        .filter(|line| line.starts_with("BEGIN") || line.trim() == "END")
        .for_each(|line| *line = "");
    lines.join("\n")
}

/// Where a row of units stands under the headings, moves each unit up into its heading.
pub(super) fn with_units_joined(text: String) -> String {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let Some(at) = lines
        .iter()
        .position(|line| Heading::new(line).is_frequency())
    else {
        return text;
    };
    let Some([names, units]) = lines.get_mut(at..at + 2) else {
        return text;
    };
    let separator = ['\t', ';', ',']
        .into_iter()
        .find(|&mark| names.contains(mark))
        .unwrap_or(',');
    if holds_number(units) || names.split(separator).count() != units.split(separator).count() {
        return text;
    }
    let cells = names.split(separator).zip(units.split(separator));
    let joined: Vec<String> = cells
        .map(|(name, unit)| format!("{name} {unit}").replace('"', ""))
        .collect();
    (*names, *units) = (joined.join(&separator.to_string()), String::new());
    lines.join("\n")
}

fn is_heading(line: &str) -> bool {
    let without_ports = line.replace("(2,1)", "").replace("(1,1)", "");
    Heading::new(line).is_frequency() && !holds_number(&without_ports)
}

fn is_setting(line: &str) -> bool {
    holds_number(line) && !line.trim_start().starts_with(['!', '#', '%'])
}
