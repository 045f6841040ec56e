//! The `circuit` method, against closed forms and the independent nodal analysis.

use std::f64::consts::TAU;

use serde_json::Value;

use crate::VOICE_BAND;
use crate::built::LOW_PASS;
use crate::nodal::Circuit;
use crate::support::{assert_near, export, figure, passband, refusal, report, text};

fn of_parts(rows: &[&str]) -> String {
    let row = |row: &&str| {
        let words: Vec<&str> = row.split(' ').collect();
        format!(
            "{{ name = '{}', from = '{}', to = '{}', value = '{}' }}",
            words[0], words[1], words[2], words[3]
        )
    };
    format!(
        "method = 'circuit'\nparts = [{}]\n",
        rows.iter().map(row).collect::<Vec<_>>().join(", ")
    )
}

// Closed forms: Butterworth's order 3 is 1, 2, 1; a series resonator between two 50 Ω is 100 Ω / L wide.
#[test]
fn the_band_is_found_without_limits() {
    let (farads, henries) = (1.0 / (TAU * 1e7 * 50.0), 100.0 / (TAU * 1e7));
    let low_pass = report(
        &format!("method = 'circuit'\nladder = 'shunt {farads:e} F, {henries:e} H, {farads:e} F'"),
        &[],
    );
    assert_near(
        figure(&low_pass, "upper_3db"),
        1e7 * (10f64.powf(0.3) - 1.0).powf(1.0 / 6.0),
        100.0,
    );
    assert!(low_pass["meets_spec"].is_null() && low_pass["figures"]["shape"] == "lowpass");
    let resonator = report(&of_parts(&["L1 in a 10mH", "C1 a out 25f"]), &[]);
    assert_near(
        figure(&resonator, "bandwidth_3db"),
        100.0 / (TAU * 10e-3) * (10f64.powf(0.3) - 1.0).sqrt(),
        1.0,
    );
}

#[test]
fn a_typed_ladder_is_wired_as_its_brackets_say() {
    let typed = "method = 'circuit'\nladder = 'series (1 uH + 10 ohm) || 100 pF, 220 pF + 330 nH, series 1 nF'";
    let rows = [
        "L1 in a 1u",
        "R1 a b 10",
        "C1 in b 100p",
        "C2 b c 220p",
        "L2 c 0 330n",
        "C3 b out 1n",
    ];
    let [one, other] =
        [typed, &of_parts(&rows)].map(|design| Circuit::of(design, &[]).scattering(9e6));
    assert!((one.0 - other.0).norm() + (one.1 - other.1).norm() < 1e-9);
    assert!(refusal("method = 'circuit'\nladder = '100 pF, 1 uH'", &[], 2).contains("first arm"));
    assert!(refusal("method = 'circuit'\nladder = 'shunt 100p'", &[], 2).contains("with its unit"));
}

#[test]
fn slips_in_the_wiring_are_named() {
    for (rows, words) in [
        (&["L1 in a 1u", "C1 a 0 1n"][..], "port out is floating"),
        (&["L1 in 0 1u", "C1 out 0 1n"], "port out is floating"),
        (&["L1 in out 1u", "R1 out 0 0"], "port out is shorted"),
        (&["L1 in in 1u"], "parts.1.to"),
        (&["L1 in out 10pF"], "does not fit L1"),
        (&["L1 in out 1u", "l1 out 0 1u"], "used twice"),
        (&["D1 in out 1"], "R, L, C, X, K or T"),
        (&["L1 in out 1u", "K1 L1 L2 0.5"], "no inductor"),
        (
            &[
                "L1 in out 1u",
                "L2 in 0 1u",
                "L3 out 0 1u",
                "K1 L1 L2 0.9",
                "K2 L1 L3 0.9",
            ],
            "can be coupled like this",
        ),
    ] {
        let message = refusal(&of_parts(rows), &[], 2);
        assert!(message.contains(words), "{message}");
    }
    let many: Vec<String> = (0..501)
        .map(|number| format!("R{number} in out 1k"))
        .collect();
    assert!(
        refusal(
            &of_parts(&many.iter().map(String::as_str).collect::<Vec<_>>()),
            &[],
            2
        )
        .contains("most is 500")
    );
}

#[test]
fn a_design_keeps_its_margins_as_a_circuit() {
    for design in [VOICE_BAND, LOW_PASS, include_str!("bench/bs-fm.toml")] {
        let (before, after) = (
            report(design, &[]),
            report(&text(&export(design, &[], "circuit")), &[]),
        );
        assert_eq!(
            (&after["method"], &after["meets_spec"]),
            (&Value::from("circuit"), &Value::from(true))
        );
        for key in ["margin", "return_loss", "pass_loss"] {
            assert_near(figure(&after, key), figure(&before, key), 1e-5);
        }
    }
}

#[test]
fn our_own_decks_read_back() {
    let transformer = [&crate::masks::FAR_LOAD[..], &["transformer=true"]].concat();
    for (design, settings, format) in [
        (VOICE_BAND, &transformer[..], "spice"),
        (LOW_PASS, &[], "spice"),
        (VOICE_BAND, &[], "subcircuit"),
    ] {
        let file: toml::Table = design.parse().unwrap();
        let edges = ["pass_from", "pass_to"]
            .iter()
            .filter_map(|key| Some(format!("{key}={}", file.get(*key)?)));
        let edges: Vec<String> = edges
            .chain(
                settings
                    .iter()
                    .filter(|setting| setting.starts_with("pass_"))
                    .map(|setting| setting.to_string()),
            )
            .collect();
        let read = report(
            &text(&export(design, settings, format)),
            &edges.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        assert_near(
            figure(&read, "pass_loss"),
            figure(&report(design, settings), "pass_loss"),
            1e-4,
        );
    }
}

#[test]
fn retuning_moves_only_the_parts_named_and_any_part_can_be_swept() {
    let design = of_parts(&[
        "C1 in 0 270p",
        "L1 in a 1.9u",
        "C2 a 0 680p",
        "L2 a out 1.2u",
        "C3 out 0 270p",
    ]) + "pass_to = '7 MHz'\nreturn_loss = 18\nstop = [{ from = '14 MHz', loss = 18 }]\n";
    assert_eq!(report(&design, &[])["meets_spec"], false);
    let retuned = report(&design, &["retune=true", "adjust=['L1', 'L2']"]);
    assert_eq!(retuned["tables"]["retuned"].as_array().unwrap().len(), 2);
    let circuit = Circuit::of(&design, &["retune=true"]);
    assert!(
        (1..=70).all(|step| circuit.return_loss_db(1e5 * f64::from(step)) >= 18.0)
            && circuit.loss_db(14e6) >= 18.0
    );
    let swept = text(
        &passband(
            &[
                "sweep",
                "-",
                "--vary",
                "parts.2.value=1uH..2uH:3",
                "--format",
                "csv",
            ],
            &design,
        )
        .stdout,
    );
    assert!(
        swept.lines().count() == 4 && !swept.contains("error"),
        "{swept}"
    );
}
