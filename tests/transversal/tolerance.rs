//! The bounds, against the worked examples of Sallai's paper and against closed forms.

use std::f64::consts::{LN_10, PI};

use passband::transversal::{Error, Spec, design};
use serde_json::Value;

use crate::support::{assert_near, column, figure, passband, refusal, report, text};

const LOW_PASS: &str = include_str!("low-pass.toml");
const DB_PER_NEPER: f64 = 20.0 / LN_10;

/// The paper's equaliser at rest: only the centre tap, after four sections.
const AT_REST: &str = r#"
method = "transversal"
taps = [0, 0, 0, 0, 1, 0, 0, 0, 0]
sample_rate = 2400
delay_ripple = 4.16666667e-7
ripple_period = 1250
q = 140
q_frequency = "1.2 kHz"
compensate = true
"#;

#[test]
fn the_low_pass_has_the_papers_tap_bound() {
    let report = report(LOW_PASS, &[]);
    let bounds = column(&report, "tolerance", "tap_bound");
    assert_near(figure(&report, "tap_sum"), 1.556102, 1e-6);
    assert_near(bounds[0], 0.155610, 1e-6);
    assert_near(bounds[2], 0.110162, 1e-6);
    assert_near(figure(&report, "error"), 0.155610, 1e-6);
    column(&report, "tolerance", "group_delay")
        .into_iter()
        .for_each(|delay| assert_near(delay, 8e-3, 1e-15));
    assert!(report["meets_spec"].is_null());
}

#[test]
fn the_equaliser_has_the_papers_estimates() {
    let calculated = report(AT_REST, &[]);
    assert_near(
        figure(&calculated, "equaliser_loss_bound") / DB_PER_NEPER,
        5.3e-4,
        0.05e-4,
    );
    assert_near(figure(&calculated, "equaliser_delay_bound"), 1.667e-6, 1e-9);
    // With a flat response, (43) is N δ d and N δ.
    let dissipation = 2.0 * PI * 1200.0 / 140.0;
    assert_near(
        column(&calculated, "tolerance", "line_loss_bound")[3] / DB_PER_NEPER,
        4.0 * dissipation / 2.4e6,
        1e-12,
    );
    assert_near(
        column(&calculated, "tolerance", "line_delay_bound")[3],
        4.0 / 2.4e6,
        1e-14,
    );
    let measured = report(AT_REST, &["loss_ripple=0.01 Np"]);
    assert_near(
        figure(&measured, "equaliser_loss_bound") / DB_PER_NEPER,
        0.04,
        1e-5,
    );
}

#[test]
fn the_line_bounds_of_two_taps_have_their_closed_form() {
    // |K| = 2 cos(ωT/2), so τ = T/2, a' = (T/2) tan(ωT/2) and a'' = (T/2)² / cos²(ωT/2).
    let (delay, ripple, period, dissipation, hz) = (1e-3, 1e-6, 200.0, 2.0 * PI * 5.0, 300.0);
    let filter = design(
        &Spec::new(&[1.0, 1.0], delay)
            .delay_ripple(ripple, period)
            .q(100.0, 500.0),
    )
    .unwrap();
    let (tau, angle) = (delay / 2.0, PI * hz * delay);
    let (slope, bend) = (tau * angle.tan(), (tau / angle.cos()).powi(2));
    assert_near(
        filter.line_loss_bound_db(hz) / DB_PER_NEPER,
        ripple / delay * f64::hypot(dissipation * tau, period * slope),
        1e-15,
    );
    assert_near(
        filter.line_delay_bound_s(hz),
        ripple / delay * f64::hypot(tau - dissipation * bend, dissipation * slope / period),
        1e-18,
    );
}

#[test]
fn nulls_give_finite_numbers_everywhere() {
    let flaws = [
        "tap_tolerance=1 %",
        "delay_error=1 us",
        "delay_ripple=1 us",
        "q=100",
        "allowed_deviation=1",
        "frequencies=0; 250; 500",
    ];
    for taps in ["1; 1", "1; -1", "1; 4; 6; 4; 1", "1; 1.5; 0.5", "1; 0; 1"] {
        let report = report(
            LOW_PASS,
            &[&[format!("taps={taps}").as_str()][..], &flaws].concat(),
        );
        assert!(
            column(&report, "tolerance", "amplitude")
                .iter()
                .any(|&amplitude| amplitude < 1e-12)
        );
        for table in ["tolerance", "effects"] {
            assert!(
                !report["tables"][table].to_string().contains("null"),
                "{}",
                report["tables"][table]
            );
        }
    }
}

#[test]
fn monte_carlo_stays_inside_the_bound_and_comes_near_it() {
    let report = report(LOW_PASS, &[]);
    let rows = report["tables"]["effects"].as_array().unwrap();
    for pair in rows.chunks(2) {
        assert_eq!(
            [&pair[0]["cause"], &pair[1]["cause"]],
            ["taps", "Monte Carlo"]
        );
        let share = pair[1]["error"].as_f64().unwrap() / pair[0]["error"].as_f64().unwrap();
        assert!((0.3..1.0).contains(&share), "{share}");
    }
}

#[test]
fn each_value_needed_uses_up_the_deviation_allowed() {
    let ideal = ["tap_tolerance=0", "allowed_deviation=0.05 dB"];
    let needs = report(LOW_PASS, &ideal);
    for key in ["tap_tolerance", "delay_error", "delay_ripple", "q"] {
        let setting = format!("{key}={:e}", figure(&needs, &format!("needed_{key}")));
        let built = report(LOW_PASS, &[&ideal[..], &[setting.as_str()]].concat());
        // The Q needed also allows for loss that ripples with the delay ripple needed.
        assert_near(figure(&built, "loss_deviation"), 0.05, 0.001);
    }
    let together = needs["tables"]["needed"].as_array().unwrap().iter().zip([
        "tap_tolerance",
        "delay_error",
        "delay_ripple",
        "q",
    ]);
    let settings: Vec<String> = together
        .map(|(row, key)| format!("{key}={}", row["together"]))
        .collect();
    let built = report(
        LOW_PASS,
        &ideal
            .into_iter()
            .chain(settings.iter().map(String::as_str))
            .collect::<Vec<_>>(),
    );
    assert_eq!(built["meets_spec"], true);
}

#[test]
fn compensation_removes_a_flat_loss() {
    let lossy = ["section_loss=0.1 Np", "allowed_deviation=0.1"];
    let plain = report(AT_REST, &[&lossy[..], &["compensate=false", "q="]].concat());
    assert_near(figure(&plain, "loss_deviation") / DB_PER_NEPER, 0.4, 1e-9);
    assert_near(
        column(&plain, "taps", "compensated")[4],
        0.4f64.exp(),
        1e-12,
    );
    assert_eq!(
        [&plain["meets_spec"], &report(AT_REST, &lossy)["meets_spec"]],
        [false, true]
    );
}

#[test]
fn the_yield_of_one_tap_has_its_closed_form() {
    // An even spread of ±10 % stays within ±5 % half of the time.
    let one_tap = "method = \"transversal\"\ntaps = [1]\ndelay = 1e-3\ntap_tolerance = 0.1\nallowed_error = 0.05";
    let output = passband(&["yield", "-", "--json", "--trials", "4000"], one_tap);
    let run: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", text(&output.stderr)));
    assert_near(figure(&run, "yield"), 0.5, 0.03);
}

#[test]
fn bad_input_is_named() {
    let cases = [
        ("taps=0; 0", "taps: must be finite and not all zero"),
        ("delay=", "delay: is missing"),
        (
            "delay_ripple=1",
            "delay_ripple: 1 s is out of range; give 0 s to 500 µs",
        ),
        ("band_from=600", "band_from: 600 Hz is out of range"),
        ("taps_file=missing.csv", "taps_file: cannot read"),
    ];
    for (change, words) in cases {
        let message = refusal(LOW_PASS, &[change], 2);
        assert!(message.contains(words), "{message}");
    }
    let sound = Spec::new(&[1.0], 1.0);
    for spec in [
        Spec::new(&[], 1.0),
        Spec::new(&[f64::NAN, 1.0], 1.0),
        Spec::new(&[1.0], 0.0),
        sound.clone().q(0.0, 1.0),
        sound.tap_tolerance(-1.0),
    ] {
        assert!(
            matches!(design(&spec), Err(Error::Invalid { .. })),
            "{spec:?}"
        );
    }
}
