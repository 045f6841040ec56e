//! Designs that take seconds.

use super::driver::console;
use crate::console::design::Work;
use crate::methods;

const NOTCH: &str = include_str!("../../../examples/copper.toml");

fn notch(mesh_density: &str) -> Work {
    let mut draft = methods::read_draft(NOTCH).unwrap();
    draft.set_named("mesh_density", mesh_density).unwrap();
    Work::new(draft)
}

#[test]
fn an_early_result_is_marked_and_cannot_be_exported() {
    let (mut console, _home) = console();
    console.app.begin(Some(notch("2")), &[]);
    while console.app.panes.design.preliminary().is_none() {
        console.wait();
    }
    console.expect(", solving").expect_no("meets spec");
    assert!(console.app.panes.design.fresh_report().is_err());
    console.press("Esc").expect(", stopped");
    assert!(console.app.panes.design.fresh_report().is_err());
}

#[test]
fn the_final_result_has_a_verdict_and_a_picture_of_the_current() {
    let (mut console, _home) = console();
    console.load(notch("0.7")).expect("meets spec");
    console.show("Current").expect("A/m").expect("▓");
}
