//! From a draft to the text of a design file.

use toml_edit::Value;

use super::read::scalar;
use super::{METHOD, NAME, SWEEP};
use crate::model::{Draft, Entry, Field, Kind, TextRow, printable};

const LINE_WIDTH: usize = 100;

/// A design file that reads back as the same draft.
pub(crate) fn write(draft: &Draft) -> String {
    let entries = draft
        .entries()
        .map(|(field, entry)| assignment(field, entry));
    heading(draft)
        + &entries.collect::<String>()
        + &sweep_line(draft)
        + &super::copies::write(&draft.copies)
}

pub(super) fn heading(draft: &Draft) -> String {
    let name = draft
        .name
        .iter()
        .map(|name| format!("{NAME} = {}\n", quoted(name)));
    format!("{METHOD} = {}\n", quoted(draft.method.key)) + &name.collect::<String>()
}

pub(super) fn sweep_line(draft: &Draft) -> String {
    if draft.sweep.is_empty() {
        String::new()
    } else {
        format!("{SWEEP} = {}\n", sweep_text(draft))
    }
}

pub(super) fn sweep_text(draft: &Draft) -> String {
    list_text(
        draft
            .sweep
            .iter()
            .map(|variable| quoted(variable))
            .collect(),
    )
}

pub(super) fn assignment(field: &Field, entry: &Entry) -> String {
    format!("{} = {}\n", field.key, entry_text(field, entry))
}

pub(super) fn entry_text(field: &Field, entry: &Entry) -> String {
    match entry {
        Entry::Text(text) => value_text(field, text),
        Entry::List(items) => list_text(items.iter().map(|item| value_text(field, item)).collect()),
        Entry::Rows(rows) => {
            let lines: String = rows
                .iter()
                .map(|row| format!("  {},\n", row_text(field, row)))
                .collect();
            format!("[\n{lines}]")
        }
    }
}

pub(super) fn row_text(table: &Field, row: &TextRow) -> String {
    let cell = |column: &&Field| {
        Some(format!(
            "{} = {}",
            column.key,
            value_text(column, row.get(column.key)?)
        ))
    };
    let cells: Vec<String> = table.columns().iter().filter_map(cell).collect();
    if cells.is_empty() {
        "{}".to_owned()
    } else {
        format!("{{ {} }}", cells.join(", "))
    }
}

/// Numbers and flags go bare where that reads back as the very same text.
pub(super) fn value_text(field: &Field, text: &str) -> String {
    let may_go_bare = matches!(
        field.kind,
        Kind::Quantity(..) | Kind::Count(_) | Kind::List(..) | Kind::Flag
    );
    let reads_back =
        |value: Value| !value.is_str() && scalar(&value).is_some_and(|again| again == text);
    if may_go_bare && text.parse().is_ok_and(reads_back) {
        text.to_owned()
    } else {
        quoted(text)
    }
}

fn list_text(items: Vec<String>) -> String {
    let one_line = items.join(", ");
    if one_line.len() <= LINE_WIDTH - 20 {
        return format!("[{one_line}]");
    }
    let (mut text, mut used) = ("[".to_owned(), LINE_WIDTH);
    for item in items {
        if used + item.len() + 2 > LINE_WIDTH {
            text.push_str("\n ");
            used = 1;
        }
        used += item.len() + 2;
        text.extend([" ", &item, ","]);
    }
    text + "\n]"
}

/// A string on one line, with everything escaped that could steer a terminal.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

pub(super) fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (letter, shown) in text.chars().zip(printable(text).chars()) {
        match letter {
            '"' | '\\' => escaped.extend(['\\', letter]),
            '\n' => escaped.push_str("\\n"),
            _ if letter == shown => escaped.push(letter),
            _ => escaped += &format!("\\u{:04X}", u32::from(letter)),
        }
    }
    escaped
}
