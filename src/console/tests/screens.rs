//! A snapshot of each screen at 80x24. They guard the layout; the numbers are tested elsewhere.

use super::driver::{Console, unicode_terminal};
use crate::console::look::Environment;

/// Blanks what comes from the clock: times, dates and ids.
fn timeless(console: &mut Console) -> String {
    let mut screen = console.screen();
    for summary in &console.app.panes.library.history.page.revisions {
        screen = screen.replace(summary.id.as_str(), "ID");
        screen = screen
            .replace(&summary.local_time("%d %b %H:%M"), "dd mmm hh:mm")
            .replace(&summary.local_time("%H:%M"), "hh:mm");
    }
    screen
}

fn snapshot(name: &str, console: &mut Console) {
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, timeless(console));
    });
}

#[test]
fn the_views_of_a_design() {
    let home = tempfile::tempdir().unwrap();
    let mut console = Console::open(home.path());
    snapshot("start", &mut console);
    for view in ["schematic", "parts", "summary", "poles"] {
        snapshot(view, console.show(view));
    }
    snapshot("full_screen", console.show("loss").press("f x d n z"));
    snapshot("bad_value", console.press("r d Esc Down").enter("2,250 Hz"));
    snapshot(
        "table_editor",
        console.press("u").go_to("stop").press("Enter Down Right"),
    );
    snapshot("violation", console.press("Esc").go_to("degree").enter("6"));
    snapshot(
        "layout",
        console.press("m").enter("microstrip").show("layout"),
    );
}

#[test]
fn what_opens_over_the_panes() {
    let home = tempfile::tempdir().unwrap();
    let mut console = Console::open(home.path());
    for (name, keys) in [
        ("help", "?"),
        ("needs", "N"),
        ("palette", ":"),
        ("methods", "m"),
        ("export", "e"),
        ("prompt", "O"),
        ("goal", "G"),
    ] {
        snapshot(name, console.press(keys));
        console.press("Esc");
    }
    snapshot(
        "questions",
        console
            .press("N")
            .enter("band-p")
            .enter("7M")
            .type_in("7.3"),
    );
}

#[test]
fn history_and_studies() {
    let home = tempfile::tempdir().unwrap();
    let mut console = Console::open(home.path());
    console.press("s Down > S").enter("wider");
    snapshot("history", console.press("Tab Tab Down"));
    snapshot("comparison", console.press("c"));
    snapshot("projects", console.press("b"));
    snapshot("search", console.press("/").enter("wider"));
    snapshot(
        "sweep",
        console
            .press("Esc p Esc w R Ctrl-U")
            .enter("pass_to=2k..2k5:6"),
    );
    snapshot("family", console.press("]"));
    snapshot("points", console.press("]"));
    snapshot(
        "heat_map",
        console
            .press("Esc")
            .go_to("degree")
            .enter("8")
            .press("w R Ctrl-U")
            .enter("pass_to=2k..2k5:6 & return_loss=14..24:6"),
    );
    snapshot("yield", console.press("Esc Esc u Y Ctrl-U").enter("300"));
}

#[test]
fn the_terminal_decides_the_characters() {
    let home = tempfile::tempdir().unwrap();
    let linux = Environment {
        term: "linux".to_owned(),
        ..unicode_terminal()
    };
    let mut console = Console::open_on(home.path(), linux);
    assert!(
        !console
            .screen()
            .contains(|letter| ('\u{2800}'..='\u{28ff}').contains(&letter))
    );
    snapshot("block", &mut console);
    let home = tempfile::tempdir().unwrap();
    let mut console = Console::open_on(
        home.path(),
        Environment {
            locale: "C".to_owned(),
            ..unicode_terminal()
        },
    );
    snapshot("ascii", &mut console);
    snapshot("ascii_schematic", console.press("]"));
    for _ in 0..console.app.panes.results.tabs.all().len() {
        assert!(console.press("]").screen().is_ascii());
    }
}
