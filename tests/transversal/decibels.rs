//! Taps from a ripple and a loss. Every response is worked out here by plain sums.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use passband::design_file::{DesignFile, Error, Report, YieldOptions};

use crate::support::{assert_near, python};

/// From, to, `ripple` or `loss`, and decibels, at a sampling rate of 1 Hz.
type Row<'a> = (f64, f64, &'a str, f64);

const LOW_PASS: &[Row] = &[(0.0, 0.1, "ripple", 0.1), (0.15, 0.5, "loss", 70.0)];
/// One transition is twenty times as wide as the other.
const LOPSIDED: &[Row] = &[
    (0.0, 0.02, "loss", 50.0),
    (0.03, 0.1, "ripple", 0.5),
    (0.3, 0.5, "loss", 50.0),
];

fn file(design: &str, rows: &[Row]) -> DesignFile {
    let rows: Vec<String> = rows
        .iter()
        .map(|(from, to, key, level)| format!("{{ from = {from}, to = {to}, {key} = {level} }}"))
        .collect();
    let text = format!(
        "method = 'transversal'\ndesign = '{design}'\ndelay = 1\nbands = [{}]",
        rows.join(", ")
    );
    DesignFile::parse(&text).unwrap()
}

fn run_with(file: &DesignFile, key: &str, value: impl std::fmt::Display) -> Report {
    file.with(key, value).unwrap().run().unwrap()
}

fn column(report: &Report, key: &str) -> Vec<f64> {
    let table = report.table("taps").unwrap();
    (0..table.rows.len())
        .map(|row| table.cell(row, key).unwrap().number().unwrap())
        .collect()
}

/// The response with the delay of the middle tap taken out.
fn response(taps: &[f64], hz: f64) -> Complex64 {
    let middle = (taps.len() - 1) as f64 / 2.0;
    let terms = taps.iter().enumerate();
    terms
        .map(|(index, tap)| tap * Complex64::cis(-TAU * hz * (index as f64 - middle)))
        .sum()
}

/// The least margin of any row, in dB.
fn margin_db(design: &str, rows: &[Row], taps: &[f64]) -> f64 {
    let margins = rows.iter().map(|&(from, to, key, limit_db)| {
        let levels = (0..=2000).map(|step| {
            let hz = f64::max(from + (to - from) * f64::from(step) / 2000.0, 1e-6);
            let ideal = if (design, key) == ("differentiator", "ripple") {
                TAU * hz
            } else {
                1.0
            };
            20.0 * (response(taps, hz).norm() / ideal).log10()
        });
        let (low, high) = levels.fold((f64::MAX, f64::MIN), |(low, high), level| {
            (level.min(low), level.max(high))
        });
        if key == "loss" {
            -high - limit_db
        } else {
            limit_db - (high - low).max(high).max(-low)
        }
    });
    margins.fold(f64::MAX, f64::min)
}

/// The number of taps, after checking that they meet the rows and that the report says by how much.
#[track_caller]
fn checked_length(design: &str, rows: &[Row], report: &Report) -> usize {
    let taps = column(report, "weight");
    let margin_db = margin_db(design, rows, &taps);
    assert!(
        margin_db > -1e-4 && report.meets_spec() == Some(true),
        "{rows:?}: {margin_db}"
    );
    let told_db = report
        .checks()
        .iter()
        .map(|check| check.margin)
        .fold(f64::MAX, f64::min);
    assert_near(told_db, margin_db, 0.01);
    taps.len()
}

#[test]
fn the_length_found_meets_the_limits_and_the_next_two_shorter_do_not() {
    let cases: [(&str, &[Row]); 6] = [
        ("equal-ripple", LOW_PASS),
        (
            "equal-ripple",
            &[(0.0, 0.2, "loss", 45.0), (0.26, 0.5, "ripple", 1.0)],
        ),
        (
            "equal-ripple",
            &[
                (0.0, 0.1, "loss", 40.0),
                (0.15, 0.3, "ripple", 0.02),
                (0.35, 0.5, "loss", 80.0),
            ],
        ),
        ("hilbert", &[(0.03, 0.47, "ripple", 0.05)]),
        ("differentiator", &[(0.0, 0.45, "ripple", 0.01)]),
        (
            "differentiator",
            &[(0.0, 0.1, "ripple", 0.1), (0.2, 0.5, "loss", 60.0)],
        ),
    ];
    for (design, rows) in cases {
        let file = file(design, rows);
        let length = checked_length(design, rows, &file.run().unwrap());
        for shorter in [length - 1, length - 2] {
            match file.with("length", shorter).unwrap().run() {
                Ok(report) => {
                    assert!(
                        margin_db(design, rows, &column(&report, "weight")) < 0.0,
                        "{rows:?}"
                    );
                    assert_eq!(report.meets_spec(), Some(false));
                    let remedy = report.warnings()[0].remedy.clone().unwrap();
                    let again = report
                        .design_file()
                        .following(&remedy)
                        .unwrap()
                        .run()
                        .unwrap();
                    assert_eq!(again.number("taps"), Some(length as f64));
                }
                Err(error) => assert!(error.to_string().contains("always has a null"), "{error}"),
            }
        }
    }
}

/// The ideal Hilbert transformer has taps 2/πn at odd n after the middle, and zero at even n.
#[test]
fn a_hilbert_transformer_lags_and_a_differentiator_leads_by_a_quarter_turn() {
    let hilbert = run_with(
        &file("hilbert", &[(0.01, 0.49, "ripple", 0.01)]),
        "parity",
        "odd",
    );
    let taps = column(&hilbert, "weight");
    let middle = taps.len() / 2;
    for (offset, ideal) in [0.0, 2.0 / PI, 0.0, 2.0 / (3.0 * PI)]
        .into_iter()
        .enumerate()
    {
        assert_near(taps[middle + offset], ideal, 1e-3);
    }
    assert!((response(&taps, 0.2) + Complex64::I).norm() < 1e-3);

    let slope = file("differentiator", &[(0.0, 0.4, "ripple", 0.01)])
        .run()
        .unwrap();
    assert!((response(&column(&slope, "weight"), 0.2) / (TAU * 0.2) - Complex64::I).norm() < 1e-3);
}

#[test]
fn rounded_taps_are_what_is_judged() {
    let file = file("equal-ripple", LOW_PASS);
    for bits in [15, 16, 24] {
        let report = run_with(&file, "word_length", bits);
        checked_length("equal-ripple", LOW_PASS, &report);
        let step = 0.5f64.powf(report.number("fraction_bits").unwrap());
        let integers = column(&report, "integer");
        assert!(
            integers
                .iter()
                .map(|integer| integer * step)
                .eq(column(&report, "weight"))
        );
        let largest = integers
            .iter()
            .fold(0.0, |most, integer| integer.abs().max(most));
        assert!((2f64.powi(bits - 2)..2f64.powi(bits - 1)).contains(&largest));
    }

    let coarse = run_with(&file, "word_length", 8);
    assert_eq!(coarse.meets_spec(), Some(false));
    assert!(margin_db("equal-ripple", LOW_PASS, &column(&coarse, "weight")) < -10.0);
    let remedy = coarse.warnings()[0].remedy.clone().unwrap();
    checked_length(
        "equal-ripple",
        LOW_PASS,
        &coarse
            .design_file()
            .following(&remedy)
            .unwrap()
            .run()
            .unwrap(),
    );

    let overflow = file
        .with("word_length", 16)
        .unwrap()
        .with("fraction_bits", 20)
        .unwrap()
        .run();
    assert!(overflow.unwrap_err().to_string().contains("overflow"));
}

#[test]
fn exported_taps_read_back_and_meet_the_same_limits() {
    let folder = tempfile::tempdir().unwrap();
    for (bits, key) in [("", "weight"), ("18", "integer")] {
        let report = run_with(&file("equal-ripple", LOW_PASS), "word_length", bits);
        for format in ["coe", "c"] {
            let path = folder.path().join(format!("taps.{format}"));
            std::fs::write(&path, report.export(format, None).unwrap()).unwrap();
            let read = run_with(&file("given", LOW_PASS), "taps_file", path.display());
            assert_eq!(column(&read, "weight"), column(&report, key));
            assert!(
                read.meets_spec() == Some(true) && read.warnings().is_empty(),
                "{read}"
            );
            assert_near(
                read.number("stop_loss").unwrap(),
                report.number("stop_loss").unwrap(),
                0.01,
            );
        }
    }
}

fn peak(taps: &[f64]) -> f64 {
    (0..=4000)
        .map(|step| response(taps, f64::from(step) / 8000.0).norm())
        .fold(0.0, f64::max)
}

#[test]
fn a_peak_in_a_wide_transition_is_told_and_can_be_removed() {
    let rows: &[Row] = &[
        (0.0, 0.1, "loss", 50.0),
        (0.12, 0.2, "ripple", 0.5),
        (0.27, 0.5, "loss", 50.0),
    ];
    let free = file("equal-ripple", rows).run().unwrap();
    assert!(peak(&column(&free, "weight")) > 2.0);
    let remedy = free.warnings()[0].remedy.clone().unwrap();
    let narrowed = free
        .design_file()
        .following(&remedy)
        .unwrap()
        .run()
        .unwrap();
    checked_length("equal-ripple", rows, &narrowed);
    assert!(peak(&column(&narrowed, "weight")) < 1.03 && narrowed.warnings().is_empty());
    // The skirt falls at once, and stays down across the rest of the wide gap.
    assert!(
        margin_db(
            "equal-ripple",
            &[(0.225, 0.27, "loss", 50.0)],
            &column(&narrowed, "weight")
        ) > 0.0
    );
}

/// scipy.signal.remez needs 112 taps for this mask, and peaks at 136 dB above the last band.
#[test]
fn a_huge_peak_outside_the_bands_does_not_cost_taps() {
    let rows: &[Row] = &[
        (0.0, 0.179, "loss", 108.0),
        (0.218, 0.306, "ripple", 0.037),
        (0.364, 0.423, "loss", 78.0),
    ];
    let report = file("equal-ripple", rows).run().unwrap();
    assert!(checked_length("equal-ripple", rows, &report) <= 112);
    let peak_db = 20.0 * peak(&column(&report, "weight")).log10();
    assert_near(report.number("transition_peak").unwrap(), peak_db, 0.01);
}

#[test]
fn a_gap_too_wide_for_the_arithmetic_is_narrowed_unasked_and_says_so() {
    let report = file("equal-ripple", LOPSIDED).run().unwrap();
    checked_length("equal-ripple", LOPSIDED, &report);
    assert!(
        peak(&column(&report, "weight")) < 1.03 && report.notes().concat().contains("narrowed")
    );
}

#[test]
fn a_lossy_line_and_tap_tolerances_count_against_the_limits() {
    let file = file("equal-ripple", LOW_PASS);
    let lossy = run_with(&file, "section_loss", 0.1);
    assert!(lossy.meets_spec() == Some(false) && lossy.warnings()[0].text.contains("ideal line"));
    for (tolerance, expected) in [(1e-9, 1.0), (0.02, 0.0)] {
        let built = run_with(&file, "tap_tolerance", tolerance);
        let outcome = built
            .estimate_yield(YieldOptions::default().with_trials(50))
            .unwrap();
        assert_eq!(outcome.number("yield"), Some(expected));
    }
}

#[test]
fn what_no_taps_can_do_is_refused_with_the_way_out() {
    let invalid = [
        (
            file("hilbert", &[(0.0, 0.4, "ripple", 0.1)]),
            "start it higher",
        ),
        (
            file("hilbert", &[(0.1, 0.5, "ripple", 0.1)])
                .with("parity", "odd")
                .unwrap(),
            "use an even length",
        ),
        (
            file(
                "equal-ripple",
                &[(0.0, 0.1, "ripple", 0.1), (0.2, 0.5, "gain", 0.0)],
            ),
            "give it a loss",
        ),
        (
            file("equal-ripple", &[(0.0, 0.1, "gain", 1.0)]),
            "length: is missing",
        ),
        (
            file("equal-ripple", LOW_PASS)
                .with("bands.2.gain", 1)
                .unwrap(),
            "bands.2.loss",
        ),
    ];
    for (file, words) in invalid {
        let error = file.run().unwrap_err();
        assert!(
            matches!(error, Error::Invalid(_)) && error.to_string().contains(words),
            "{error}"
        );
    }
    let steep = file(
        "equal-ripple",
        &[(0.0, 0.1, "ripple", 0.1), (0.100_01, 0.5, "loss", 80.0)],
    );
    assert!(
        matches!(steep.run(), Err(Error::Unreachable(reason)) if reason.contains("10001 taps"))
    );
}

#[test]
#[ignore = "needs python3 with scipy"]
fn scipy_finds_no_shorter_taps() {
    let cases = python("transversal_shortest.py", &["24"]);
    for case in cases.as_array().unwrap() {
        let design = case["design"].as_str().unwrap();
        let rows: Vec<Row> = (case["bands"].as_array().unwrap().iter())
            .map(|row| {
                let [from, to, level] = [0, 1, 3].map(|index| row[index].as_f64().unwrap());
                (from, to, row[2].as_str().unwrap(), level)
            })
            .collect();
        let length = checked_length(design, &rows, &file(design, &rows).run().unwrap());
        assert!(
            length as u64 <= case["shortest"].as_u64().unwrap(),
            "{length} taps for {case}"
        );
    }
}
