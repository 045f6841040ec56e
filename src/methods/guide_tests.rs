//! Every method's guide names real fields and leads to designs.

use super::{all, apply_override, find};
use crate::model::{Draft, Kind, Need};
use crate::numeric::Control;

fn example_answers(need: &Need) -> Vec<&'static str> {
    need.questions
        .iter()
        .map(|question| question.example)
        .collect()
}

#[test]
fn every_method_has_a_guide_that_names_its_own_fields() {
    for method in all() {
        let guide = method.guide;
        assert!(!guide.needs.is_empty(), "{} declares no need", method.key);
        for key in guide
            .essentials
            .iter()
            .chain(guide.words.iter().map(|(key, _)| key))
        {
            assert!(
                method.fields.iter().any(|field| field.key == *key),
                "{}: {key}",
                method.key
            );
        }
        for need in guide.needs {
            assert!(need.summary.chars().count() <= 44, "{}", need.title);
            for question in need.questions {
                let field = question.field(method).expect(question.key);
                assert!(
                    field.label.chars().count() <= 16 && !field.help.is_empty(),
                    "{}",
                    question.key
                );
            }
        }
    }
}

#[test]
fn every_need_gives_a_design_with_no_error() {
    for method in all() {
        for need in method.guide.needs {
            let mut draft = need
                .draft(method, &example_answers(need))
                .expect(need.title);
            assert!(!draft.title().contains('{'), "{}", draft.title());
            assert_eq!(draft.read().problems, [], "{}", need.title);
            let reads_a_file = draft
                .entries()
                .any(|(field, _)| matches!(field.kind, Kind::File));
            if !reads_a_file {
                // Where there is a choice, the field solver would take seconds.
                draft.set_named("solver", "circuit").ok();
                let result = draft.design(&Control::default());
                let report = result.unwrap_or_else(|failure| panic!("{}: {failure}", need.title));
                assert_ne!(report.meets_spec(), Some(false), "{}", need.title);
            }
        }
    }
}

#[test]
fn edges_in_the_wrong_order_are_refused_at_the_later_answer() {
    let method = find("lc").unwrap();
    let refusal = method.guide.needs[1]
        .draft(method, &["3.5M", "4M", "50"])
        .unwrap_err();
    assert_eq!(refusal.key, Some("stop.1.to"));
    assert_eq!(
        refusal.message,
        "4 MHz must be below the pass edge, 3.5 MHz"
    );
}

fn with_response(draft: &Draft, response: &str) -> Draft {
    let mut changed = draft.clone();
    changed
        .choose(draft.method.address("response").unwrap(), response)
        .unwrap();
    changed
}

#[test]
fn a_mask_is_carried_from_any_response_to_any_other() {
    const RESPONSES: [&str; 4] = ["lowpass", "highpass", "bandpass", "bandstop"];
    let mut draft = Draft::new(find("lc").unwrap());
    let stop = "stop=[{to='500 kHz', loss=30}, {from='4 MHz', loss=40}]";
    for setting in ["pass_from=1M", "pass_to=2M", "return_loss=20", stop] {
        apply_override(&mut draft, setting).unwrap();
    }
    for first in RESPONSES {
        for second in RESPONSES {
            let changed = with_response(&with_response(&draft, first), second);
            let result = changed.design(&Control::default());
            let report = result.unwrap_or_else(|failure| panic!("{first} to {second}: {failure}"));
            assert_eq!(report.meets_spec(), Some(true), "{first} to {second}");
        }
    }
    // A low-pass of 2 MHz that stops an octave above becomes a high-pass that stops an octave below.
    let high_pass = with_response(&with_response(&draft, "lowpass"), "highpass");
    let text = |key| high_pass.text(draft.method.address(key).unwrap()).unwrap();
    assert_eq!(
        ["pass_from", "stop.1.to", "stop.1.loss"].map(text),
        ["2 MHz", "1 MHz", "40 dB"]
    );
}

#[test]
fn messages_get_labels_for_keys_and_keep_ordinary_words() {
    let draft = Draft::new(find("lc").unwrap());
    let method = draft.method;
    let label = |key| method.field(key).unwrap().label;
    assert_eq!(
        draft.with_labels(
            "raise max_loss. Set `order`, or family = \"mask\"; the order of 2.5 in a/max_loss"
        ),
        format!(
            "raise {}. Set {}, or {} = \"mask\"; the order of 2.5 in a/max_loss",
            label("max_loss"),
            label("order"),
            label("family")
        )
    );
}
