//! A design file that explains itself, made from the method's field declarations.

use super::write::{assignment, heading, sweep_line, value_text};
use crate::formats::text::wrap;
use crate::model::{Draft, Field, Kind, Presence};

const COMMENT_WIDTH: usize = 98;

/// The draft with a comment on each key, and the keys that it leaves out commented out.
pub(crate) fn template(draft: &Draft) -> String {
    let method = draft.method;
    let mut text = comment(&format!("{}: {}", method.title, method.summary));
    text += &comment(
        "A quantity is a bare number in its base unit, or text with a unit, such as \"2.25 kHz\".",
    );
    text += &heading(draft);
    text += &sweep_line(draft);
    for field in method.fields {
        if let Some(section) = field.section {
            text += &format!("\n# ---- {section} ----\n");
        }
        text += "\n";
        text += &comment(&explanation(field));
        for column in field.columns() {
            text += &format!("#   {}: {}\n", column.key, explanation(column));
        }
        text += &match (draft.entry(field.key), field.presence, field.kind) {
            (Some(entry), ..) => assignment(field, entry),
            (None, Presence::Default(value), _) => {
                format!("# {} = {}\n", field.key, value_text(field, value))
            }
            (None, _, Kind::List(..) | Kind::Table(_)) => format!("# {} = []\n", field.key),
            (None, ..) => format!("# {} = \"\"\n", field.key),
        };
    }
    text
}

fn explanation(field: &Field) -> String {
    let mut facts = vec![field.accepts()];
    if let Presence::Optional(meaning) = field.presence {
        facts.push(format!("if left out: {meaning}"));
    }
    facts.extend(
        field
            .condition
            .describe()
            .map(|when| format!("only when {when}")),
    );
    if !field.replaces.is_empty() {
        facts.push(format!("instead of {}", field.replaces.join(" and ")));
    }
    format!("{} ({})", field.help, facts.join("; "))
        .trim_start()
        .to_owned()
}

fn comment(text: &str) -> String {
    wrap(text, COMMENT_WIDTH)
        .iter()
        .map(|line| format!("# {line}\n"))
        .collect()
}
