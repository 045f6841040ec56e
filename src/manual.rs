//! Keeps the generated parts of the manual equal to the declarations that they come from.
//! `UPDATE_MANUAL=1 cargo test --lib manual` writes them again.

use std::fs;

use crate::methods;
use crate::model::{Field, Presence};

/// Checks that `page` ends with `heading` and then `text`.
pub(crate) fn check_section(page: &str, heading: &str, text: &str) {
    let path = format!("{}/{page}", env!("CARGO_MANIFEST_DIR"));
    let found = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{page}: {error}"));
    let (before, _) = found
        .rsplit_once(&format!("\n{heading}\n"))
        .unwrap_or_else(|| panic!("{page} has no {heading}"));
    let wanted = format!("{before}\n{heading}\n{text}");
    if std::env::var_os("UPDATE_MANUAL").is_some() {
        fs::write(path, wanted).unwrap();
    } else {
        assert!(
            found == wanted,
            "{page} is out of date; run UPDATE_MANUAL=1 cargo test --lib manual"
        );
    }
}

fn row(key: &str, field: &Field) -> String {
    let absent = match field.presence {
        Presence::Required => "required".to_owned(),
        Presence::Default(text) => format!("`{text}`"),
        Presence::Optional(meaning) => meaning.to_owned(),
    };
    let when = field
        .condition
        .describe()
        .map(|when| format!(" Only when {when}."))
        .unwrap_or_default();
    let instead = if field.replaces.is_empty() {
        String::new()
    } else {
        format!(" In place of `{}`.", field.replaces.join("`, `"))
    };
    let cells = [
        format!("`{key}`"),
        field.label.to_owned(),
        field.accepts(),
        absent,
        format!("{}{when}{instead}", field.help),
    ];
    format!(
        "| {} |\n",
        cells.map(|cell| cell.replace('|', "\\|")).join(" | ")
    )
}

#[test]
fn each_methods_page_lists_its_fields() {
    for method in methods::all() {
        let mut table =
            "\n| Key | In the form | Takes | Left out | Meaning |\n|---|---|---|---|---|\n"
                .to_owned();
        for field in method.fields {
            table += &row(field.key, field);
            table.extend(
                field
                    .columns()
                    .iter()
                    .map(|column| row(&format!("{}.N.{}", field.key, column.key), column)),
            );
        }
        check_section(
            &format!("docs/methods/{}.md", method.key),
            "## Fields",
            &table,
        );
    }
}

#[test]
fn declarations_fit_the_form_at_80_columns() {
    let mut too_long = Vec::new();
    for method in methods::all() {
        assert!(method.summary.chars().count() <= 60, "{}", method.key);
        let fits = |field: &Field| {
            field.label.chars().count() <= 16 && (1..=79).contains(&field.help.chars().count())
        };
        too_long.extend(
            method
                .fields
                .iter()
                .filter(|field| !fits(field))
                .map(|field| (method.key, field.key)),
        );
    }
    assert_eq!(too_long, []);
}
