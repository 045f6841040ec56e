//! Starting from a need, typing values, and understanding what the console says.

use std::fs;

use super::driver::{Console, console};
use crate::console::design::Work;
use crate::methods;

fn load(console: &mut Console, design_file: &str) {
    console.load(Work::new(methods::read_draft(design_file).unwrap()));
}

#[test]
fn a_minus_and_a_digit_is_a_negative_number_in_a_field_and_leaves_one_step_of_undo() {
    let (mut console, _home) = console();
    console
        .press("m")
        .enter("cascade")
        .go_to("input_level")
        .enter("-90");
    assert_eq!(console.value("input_level").unwrap(), "-90");
    assert_eq!(console.press("u").value("input_level").unwrap(), "-50 dBm");
    // Backing out of the number leaves the value, and what could be redone, as they were.
    assert_eq!(
        console
            .type_in("-7")
            .press("Esc")
            .value("input_level")
            .unwrap(),
        "-50 dBm"
    );
    assert_eq!(console.press("U").value("input_level").unwrap(), "-90");
    assert_eq!(console.enter("-.5").value("input_level").unwrap(), "-.5");
    // Only the last minus is a sign, and only if nothing came between.
    assert_eq!(
        console
            .enter("20")
            .type_in("--3")
            .press("Esc")
            .value("input_level")
            .unwrap(),
        "19.9"
    );
    assert_eq!(
        console
            .press("- Down Up")
            .enter("4")
            .value("input_level")
            .unwrap(),
        "4"
    );
}

#[test]
fn a_minus_and_a_digit_is_a_negative_number_in_cells_lists_and_questions() {
    let (mut console, _home) = console();
    console
        .press("m")
        .enter("cascade")
        .go_to("stages")
        .press("Enter Tab")
        .enter("-3");
    assert_eq!(console.value("stages.1.gain").unwrap(), "-3");
    assert_eq!(
        console
            .press("End")
            .enter("-6")
            .value("stages.7.gain")
            .unwrap(),
        "-6"
    );
    load(
        &mut console,
        "method = 'transversal'\ndelay = '1 ms'\ntaps = [1, 2]",
    );
    console.go_to("taps").enter("-1, 2, -3");
    assert_eq!(console.value("taps").unwrap(), "-1; 2; -3");
    assert_eq!(
        console
            .press("Enter Down")
            .enter("-9")
            .value("taps")
            .unwrap(),
        "-1; -9; -3"
    );
    console.press("Esc N").enter("microwave hop");
    for answer in ["8G", "30km", "1.2", "24", "-90"] {
        console.enter(answer);
    }
    assert_eq!(console.value("threshold").unwrap(), "-90 dBm");
}

#[test]
fn a_digit_after_enter_replaces_the_number_and_a_bare_number_keeps_the_unit() {
    let (mut console, _home) = console();
    console
        .go_to("source")
        .press("Enter")
        .type_in("5")
        .expect("5 kohm")
        .expect_no("kohm5");
    assert_eq!(console.press("Enter").value("source").unwrap(), "5 kohm");
    assert_eq!(
        console
            .press("Enter Home")
            .enter("1")
            .value("source")
            .unwrap(),
        "15 kohm"
    );
    console
        .press("m")
        .enter("line")
        .go_to("height")
        .type_in("0.8")
        .expect("0.8 mm");
    assert_eq!(console.press("Enter").value("height").unwrap(), "0.8 mm");
}

#[test]
fn in_a_table_tab_moves_between_cells_and_a_row_is_deleted_from_a_column_of_names() {
    let (mut console, _home) = console();
    console
        .press("m")
        .enter("cascade")
        .go_to("stages")
        .press("Enter Tab Tab Shift-Tab")
        .enter("-2");
    console
        .expect("-2 dB")
        .press("Shift-Tab")
        .expect("Ctrl-D delete row")
        .press("Ctrl-D");
    assert_eq!(console.value("stages.1.name").unwrap(), "amplifier");
}

#[test]
fn the_questions_refuse_nothing_until_all_are_answered_and_keep_their_answers() {
    let (mut console, _home) = console();
    console
        .press("N")
        .enter("low-p")
        .enter("30M")
        .enter("20M")
        .expect_no("must be");
    console
        .enter("40")
        .expect("Stop edge: 20 MHz must be above the pass edge, 30 MHz");
    console
        .press("Esc")
        .expect("Voice-band")
        .press("N")
        .enter("low-p")
        .expect("40 dB");
    console
        .press("Down")
        .enter("60M")
        .press("Enter")
        .expect("Low-pass 30 MHz")
        .expect("meets spec");
    console.press("u").expect("Voice-band");
}

#[test]
fn the_form_folds_what_is_left_out_and_shows_what_is_set() {
    let (mut console, _home) = console();
    console.area.height = 100;
    console
        .expect("more fields")
        .expect_no("Polynomials")
        .press("End Enter");
    console
        .expect("Polynomials")
        .go_to("transformer")
        .press("Enter Home M");
    console.expect("Transformer").expect_no("Polynomials");
}

#[test]
fn changing_the_response_keeps_a_design_and_turning_a_view_on_shows_it() {
    let (mut console, _home) = console();
    console.press("Up");
    for _ in 0..4 {
        console.press("+").expect("meets spec");
    }
    console
        .go_to("alternatives")
        .press("Enter")
        .expect("[Alternatives]");
}

#[test]
fn the_palette_knows_the_words_that_people_try() {
    let (mut console, _home) = console();
    for word in [
        "new",
        "toroid",
        "turns",
        "power",
        "VSWR",
        "inductor",
        "parasitics",
        "smith",
    ] {
        console
            .press(":")
            .type_in(word)
            .expect_no("Nothing matches")
            .press("Esc");
    }
    console
        .go_to("order")
        .expect("Order applies only when Family is");
}

#[test]
fn a_revision_without_a_note_says_what_changed() {
    let (mut console, _home) = console();
    console
        .press("s Down")
        .enter("2.3")
        .press("s Tab Tab")
        .expect("Pass to 2.3 kHz");
}

#[test]
fn a_sweep_is_stale_once_its_field_leaves_its_range() {
    let (mut console, _home) = console();
    console
        .press("Down w R Ctrl-U")
        .enter("pass_to=2k..2k4:5")
        .press("Esc")
        .enter("2.1")
        .expect_no("tale");
    console
        .enter("2.6")
        .expect(" stale ")
        .expect("Stale: Pass to has left the swept range");
    console
        .press("w")
        .expect_no("tale")
        .expect("Pass to = 2.6 kHz");
}

#[test]
fn a_command_that_needs_the_result_waits_for_it_with_the_keys_that_follow() {
    let (mut console, _home) = console();
    console
        .type_in("+espice")
        .expect("Waiting for the result")
        .settle();
    console.expect("Find: spice").expect_no("Saved");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_is_read_again_when_it_is_written() {
    let (mut console, home) = console();
    let file = home.path().join("taps.txt");
    fs::write(&file, "1\n2\n1\n").unwrap();
    load(
        &mut console,
        &format!("method = 'transversal'\ndelay = '1 ms'\ntaps_file = {file:?}"),
    );
    let taps = |console: &Console| {
        console
            .app
            .panes
            .design
            .report()
            .unwrap()
            .table("taps")
            .unwrap()
            .rows
            .len()
    };
    assert_eq!(taps(console.press("s")), 3);
    fs::write(&file, "1\n2\n3\n2\n1\n").unwrap();
    while taps(&console) == 3 {
        console.wait();
    }
    assert_eq!(
        taps(
            console
                .expect("Reloaded taps.txt")
                .expect_no("saved values")
        ),
        5
    );
}

#[test]
fn one_key_goes_on_with_the_parts_as_a_circuit() {
    let (mut console, _home) = console();
    console
        .show("parts")
        .expect("c edit as a circuit")
        .press("c")
        .expect("(circuit)")
        .expect("11 rows")
        .expect("meets spec");
    console.press("c").expect("no parts to carry over");
}

/// The voice-band filter has a return loss of 20 dB at its edge, which is a VSWR of 1.1 / 0.9.
#[test]
fn the_match_is_shown_beside_the_loss_and_on_a_smith_chart() {
    let (mut console, _home) = console();
    console.show("analyser").expect("S21").expect("S11 limit");
    console
        .show("smith")
        .expect("centre 2.4 kΩ")
        .press("Tab g")
        .enter("1k")
        .expect("VSWR 1.22");
}
