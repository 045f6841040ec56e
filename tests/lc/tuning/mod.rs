//! Tuning from a sweep, on boards simulated by the independent analysis. `benches/tuning.rs` runs
//! the same trials on every radio filter, with many more seeds.

mod board;
mod trials;

use board::Design;
use passband::design_file::Report;
use trials::{follow, is_misadvised, measured, rank_of_fault, sweeps_needed, swept, words};

const LOW_PASS: &str = include_str!("../bench/lp-2m.toml");
const BAND_PASS: &str = include_str!("../bench/bp-6m.toml");
const NARROW: &str = include_str!("../bench/bp-20m.toml");

#[track_caller]
fn assert_says(report: &Report, phrase: &str) {
    let warnings = report.warnings().into_iter().map(|warning| warning.text);
    let remarks: Vec<String> = warnings.chain(report.notes()).collect();
    assert!(remarks.concat().contains(phrase), "{remarks:#?}");
}

#[test]
fn the_advice_brings_boards_inside_their_masks() {
    for design in [LOW_PASS, BAND_PASS, NARROW].map(Design::new) {
        assert!((0..3).any(|seed| design.build(seed).margin_db() < 0.0));
        for seed in 0..3 {
            assert!(sweeps_needed(&design, seed).0.is_some(), "seed {seed}");
        }
    }
}

#[test]
fn fitted_values_lie_within_their_uncertainty_and_the_prediction_holds() {
    let design = Design::new(NARROW);
    let mut board = design.build(5);
    let report = swept(&design, &mut board);
    let fitted = report.table("fitted").unwrap();
    for (row, part) in board.parts.iter().enumerate() {
        let [value, uncertainty] =
            ["value", "uncertainty"].map(|key| fitted.cell(row, key).unwrap().number().unwrap());
        assert!(
            (value / part.value - 1.0).abs() < 1.5 * uncertainty,
            "{part:?}"
        );
    }
    assert_says(&report, "cannot tell");
    assert_says(&report, "stray point");
    let labels: Vec<&str> = report.curves().iter().map(|curve| curve.label()).collect();
    assert!(
        ["measured", "fitted", "adjusted"]
            .iter()
            .all(|label| labels.contains(label))
    );
    follow(&report, &mut board);
    assert!((board.margin_db() - report.number("adjusted_margin").unwrap()).abs() < 0.3);
}

#[test]
fn only_what_is_wrong_is_changed() {
    let design = Design::new(BAND_PASS);
    let mut board = design.build(0);
    board.parts.clone_from(&design.parts);
    assert!(words(&swept(&design, &mut board), "adjustments", "name").is_empty());
    let inductor = board
        .parts
        .iter_mut()
        .find(|part| part.name == "L2")
        .unwrap();
    inductor.value *= 1.1;
    assert_eq!(
        words(&swept(&design, &mut board), "adjustments", "name"),
        ["L2"]
    );
}

#[test]
fn a_part_that_may_not_be_adjusted_is_named_when_it_must_change() {
    let mut design = Design::new(NARROW);
    design.file = design.file.with("adjust", "L1").unwrap();
    let mut board = design.build(0);
    board.parts.clone_from(&design.parts);
    board
        .parts
        .iter_mut()
        .find(|part| part.name == "L2")
        .unwrap()
        .value *= 1.1;
    let report = swept(&design, &mut board);
    assert!(
        words(&report, "adjustments", "name")
            .iter()
            .all(|name| name == "L1")
    );
    assert_says(&report, "Also change");
}

#[test]
fn gross_faults_are_named() {
    let design = Design::new(BAND_PASS);
    let ranks: Vec<Option<usize>> = (0..6).map(|seed| rank_of_fault(&design, seed)).collect();
    assert!(ranks.iter().all(Option::is_some), "{ranks:?}");
    assert!(
        ranks.iter().filter(|&&rank| rank == Some(0)).count() >= 5,
        "{ranks:?}"
    );
}

#[test]
fn another_filters_sweep_draws_no_advice() {
    let [low_pass, band_pass] = [LOW_PASS, BAND_PASS].map(Design::new);
    assert!(!is_misadvised(&low_pass, &band_pass, low_pass.span_hz()));
    let report = swept(&band_pass, &mut low_pass.build(0));
    assert!(report.table("adjustments").is_none() && report.table("faults").is_none());
    assert_says(&report, "Nothing explains");
}

#[test]
fn several_spans_or_one_trace_will_do() {
    let design = Design::new(BAND_PASS);
    let board = design.build(2);
    let points = board.clone().sweep(design.span_hz());
    let reflections = points
        .iter()
        .map(|(hz, s11, _)| format!("{hz} {} {}\n", s11.re, s11.im));
    let levels = points
        .iter()
        .map(|(hz, _, s21)| format!("{hz},{}\n", 20.0 * s21.norm().log10()));
    let one_port = (
        "board.s1p",
        format!("# Hz S RI\n{}", reflections.collect::<String>()),
    );
    let trace = (
        "board.csv",
        format!("Frequency (Hz),S21 (dB)\n{}", levels.collect::<String>()),
    );
    let spans = [("close.s2p", (44e6, 60e6)), ("wide.s2p", (1e6, 180e6))]
        .map(|(name, span_hz)| (name, board.clone().touchstone(span_hz)));
    for sweeps in [&spans[..], std::slice::from_ref(&one_port)] {
        let mut adjusted = board.clone();
        follow(&measured(&design.file, sweeps), &mut adjusted);
        assert!(board.margin_db() < 0.0 && adjusted.margin_db() >= 0.0);
    }
    assert_says(&measured(&design.file, &[one_port]), "S11 alone cannot");
    assert_says(&measured(&design.file, &[trace]), "S21 alone cannot");
}
