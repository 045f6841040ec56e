//! What the keys do.

use std::fs;

use ratatui::style::{Color, Modifier};

use super::driver::{Console, console, unicode_terminal};
use crate::console::design::Work;
use crate::console::event::{Event, Request};
use crate::console::keys::Key;
use crate::console::look::Environment;
use crate::methods;

#[test]
fn a_bad_value_is_marked_and_kept_while_the_last_result_stays() {
    let (mut console, _home) = console();
    console
        .enter("12 ohm")
        .expect("!Pass from")
        .expect("12 ohm")
        .expect("result is stale")
        .expect("⣿");
    console.press("e").expect("There is no result");
    console.press("s").expect("Not saved");
    console.press("u").expect("meets spec");
    console.press("U").expect("result is stale");
}

#[test]
fn escape_drops_an_edit_and_fields_that_do_not_apply_are_hidden() {
    let (mut console, _home) = console();
    assert_eq!(
        console.press("9 9 Esc").value("pass_from").unwrap(),
        "1 kHz"
    );
    assert!(
        !console
            .press("Up Enter")
            .enter("lowpass")
            .screen()
            .contains("Pass from")
    );
}

#[test]
fn letters_in_a_column_of_names_are_typed_and_not_obeyed() {
    let (mut console, _home) = console();
    let stages = console
        .press("m")
        .enter("cascade")
        .app
        .work()
        .draft
        .rows("stages")
        .len();
    console.go_to("stages").press("Enter Down").enter("driver");
    assert_eq!(
        (
            console.value("stages.2.name").unwrap().as_str(),
            console.app.work().draft.rows("stages").len()
        ),
        ("driver", stages)
    );
}

#[test]
fn a_half_typed_value_comes_back_still_being_typed() {
    let (mut console, home) = console();
    console
        .go_to("stop")
        .press("Enter Down Right 5")
        .send(Event::Leave);
    console.quit();
    let mut console = Console::open(home.path());
    assert_eq!(
        console.expect("meets spec").value("stop.2.to").unwrap(),
        "540 Hz"
    );
    assert_eq!(console.enter("00").value("stop.2.to").unwrap(), "500");
}

#[test]
fn a_second_field_is_asked_for_and_a_search_knows_other_spellings() {
    let (mut console, _home) = console();
    console
        .enter("1k1")
        .expect("1.1 kHz")
        .press("s w R Ctrl-U")
        .enter("pass_from=1k,1k1");
    console.press("W").enter("source").expect("Heat map");
    assert_eq!(
        console
            .press("/")
            .enter("1.1kHz")
            .app
            .panes
            .library
            .browser
            .as_ref()
            .unwrap()
            .revisions
            .page
            .revisions
            .len(),
        1
    );
}

#[test]
fn rows_are_added_deleted_and_pasted_from_a_spreadsheet() {
    let (mut console, _home) = console();
    console
        .go_to("stop")
        .press("Enter End")
        .enter("8k")
        .enter("9k")
        .enter("60");
    assert_eq!(console.value("stop.4.loss").unwrap(), "60");
    assert_eq!(
        console.press("Home d").value("stop.1.from").unwrap(),
        "420 Hz"
    );
    console.press("Esc").send(Event::Paste(
        "Loss (dB)\tFrom (kHz)\tTo (kHz)\r\n30\t0\t0,5\r\n45\t4\t\r\n".to_owned(),
    ));
    assert_eq!(
        ["stop.1.to", "stop.2.loss"].map(|cell| console.value(cell).unwrap()),
        ["0,5 kHz", "45 dB"]
    );
    assert_eq!(
        (console.value("stop.2.to"), console.value("stop.3.loss")),
        (None, None)
    );
    console.expect("meets spec");
}

#[test]
fn the_cursor_finds_the_worst_margin_and_zooming_resolves_a_notch() {
    let (mut console, _home) = console();
    console.load(Work::new(
        methods::read_draft(include_str!("../../../tests/lc/voice-band.toml")).unwrap(),
    ));
    console.settle();
    // With the best poles Tarlacz's mask is cleared by 0.903 dB, at a step's edge among other places.
    console
        .press("f x x")
        .expect("limit 49.94 dB  margin 0.903 dB");
    console.press("g").enter("3.7k").press("n z z z z z z");
    let notch = console.app.panes.results.tabs.viewport().cursor.unwrap();
    assert!((notch - 3779.318).abs() < 0.5, "{notch}");
    let span = console.app.panes.results.tabs.plot().unwrap().x;
    assert!(span.contains(notch) && span.to / span.from < 1.1);
}

#[test]
fn a_sweep_point_is_adopted_and_the_sweep_is_saved_with_the_design() {
    let (mut console, _home) = console();
    console
        .press("Down w R Ctrl-U")
        .enter("pass_to=2k..2k4:5")
        .press("Right Enter s");
    assert_eq!(console.value("pass_to").unwrap(), "2.3 kHz");
    let library = &console.app.panes.library;
    let saved = library
        .store()
        .unwrap()
        .load(library.history.chosen().unwrap())
        .unwrap();
    assert_eq!(saved.draft.sweep, ["pass_to=2k..2k4:5"]);
}

#[test]
fn a_stopped_sweep_keeps_its_finished_points() {
    let (mut console, _home) = console();
    console
        .press("Down w R Ctrl-U")
        .send(Event::Paste("pass_to=2k..2k4:20000".to_owned()));
    console.app.handle(Event::Key(Key::named("Enter").unwrap()));
    while console
        .app
        .panes
        .studies
        .sweep
        .as_ref()
        .unwrap()
        .points
        .is_empty()
    {
        console.app.handle(console.events.recv().unwrap());
    }
    let kept = console
        .expect("Esc stops it")
        .press("Esc")
        .app
        .panes
        .studies
        .sweep
        .as_ref()
        .unwrap()
        .points
        .len();
    assert!((1..20_000).contains(&kept), "{kept}");
}

#[test]
fn goal_seek_finds_the_most_rejection_that_four_inductors_give() {
    let (mut console, _home) = console();
    console
        .go_to("stop")
        .press("Enter Down Down Right Right G")
        .enter("inductors would");
    let report = console.app.panes.design.report().unwrap();
    let figure = |key| report.figure(key).unwrap().value.number().unwrap();
    assert_eq!(figure("inductors"), 4.0);
    assert!(figure("margin") < 0.01, "{}", figure("margin"));
    console.expect("meets spec").expect_no("X");
}

#[test]
fn copying_says_sent_and_offers_a_file() {
    let (mut console, _home) = console();
    let requests = console
        .show("parts")
        .app
        .handle(Event::Key(Key::named("C").unwrap()));
    assert!(matches!(&requests[..], [Request::Copy(text)] if text.contains("L1")));
    console
        .expect("sent to the clipboard")
        .expect("exports a file");
}

#[test]
fn themes_switch_live_and_keys_can_be_rebound() {
    let home = tempfile::tempdir().unwrap();
    fs::write(
        home.path().join("config.toml"),
        "# mine\n[keys]\nsave = \"F2\"\n",
    )
    .unwrap();
    let mut console = Console::open(home.path());
    console.expect("F2 save").press("F2").expect("Saved");
    assert_ne!(console.press("t Down").frame()[(0, 0)].bg, Color::Reset);
    assert_eq!(console.press("Esc").frame()[(0, 0)].bg, Color::Reset);
    console.press("t").enter("light");
    assert_eq!(Console::open(home.path()).app.settings.theme_name, "light");
    assert!(
        fs::read_to_string(home.path().join("config.toml"))
            .unwrap()
            .contains("# mine")
    );
}

#[test]
fn without_colour_the_selection_still_shows() {
    let home = tempfile::tempdir().unwrap();
    let frame = Console::open_on(
        home.path(),
        Environment {
            no_color: true,
            ..unicode_terminal()
        },
    )
    .frame();
    assert!(
        frame
            .content
            .iter()
            .all(|cell| cell.fg == Color::Reset && cell.bg == Color::Reset)
    );
    let reversed: String = frame
        .content
        .iter()
        .filter(|cell| cell.modifier.contains(Modifier::REVERSED))
        .map(|cell| cell.symbol())
        .collect();
    assert!(reversed.contains("1 kHz"), "{reversed}");
}

#[test]
fn escape_codes_in_a_name_never_reach_the_screen() {
    let (mut console, _home) = console();
    console
        .app
        .panes
        .design
        .amend(|work| work.draft.name = Some("a\u{1b}]0;title\u{7}\u{9b}2Jb".to_owned()));
    for keys in ["s", "b", "Esc Home Enter"] {
        assert!(
            !console
                .press(keys)
                .screen()
                .contains(|letter: char| letter.is_control() && letter != '\n')
        );
    }
}
