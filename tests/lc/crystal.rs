//! Crystal ladders, against the two published designs and an analysis of their exported decks.

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde_json::Value;

use crate::nodal::Circuit;
use crate::support::{
    assert_near, column, export, figure, ngspice, passband, refusal, report, text,
};

const FOUR: &str = include_str!("../../examples/crystal.toml");
const EIGHT: &str = include_str!("../../examples/crystal-eight.toml");
const BATCH: &str = include_str!("../../examples/crystal-batch.toml");

/// The capacitors of one kind of arm, in picofarads, from the source to the load.
fn capacitors_pf(report: &Value, arm: &str) -> Vec<f64> {
    let parts = report["tables"]["parts"].as_array().unwrap().iter();
    parts
        .filter(|part| part["name"].as_str().unwrap().starts_with('C'))
        .filter(|part| part["connection"].as_str().unwrap().starts_with(arm))
        .map(|part| 1e12 * part["value"].as_f64().unwrap())
        .collect()
}

fn assert_within(found: &[f64], published: &[f64], share: f64) {
    assert_eq!(found.len(), published.len(), "{found:?}");
    for (found, published) in found.iter().zip(published) {
        assert_near(*found, *published, share * published);
    }
}

/// The least loss, the 3 dB width and the centre of rising points of frequency and loss.
fn band(points: &[(f64, f64)]) -> [f64; 3] {
    let least_db = points.iter().map(|point| point.1).fold(f64::MAX, f64::min);
    let mut inside = points.iter().filter(|point| point.1 <= least_db + 3.0);
    let (lower_hz, upper_hz) = (inside.next().unwrap().0, inside.next_back().unwrap().0);
    [least_db, upper_hz - lower_hz, lower_hz.midpoint(upper_hz)]
}

/// The same from the exported deck, by the tests' own nodal analysis.
fn analysed(design: &str, settings: &[&str], center_hz: f64, width_hz: f64) -> [f64; 3] {
    let circuit = Circuit::of(design, settings);
    let frequencies_hz = (-1200..=1200).map(|step| center_hz + width_hz * f64::from(step) / 2000.0);
    band(
        &frequencies_hz
            .map(|hz| (hz, circuit.loss_db(hz)))
            .collect::<Vec<_>>(),
    )
}

// giangrandi.ch, crystal filters, "Some practical examples".
#[test]
fn giangrandis_four_crystals_have_his_values() {
    let found = report(FOUR, &[]);
    assert_eq!(found["meets_spec"], true);
    assert_within(
        &capacitors_pf(&found, "shunt"),
        &[131.0, 155.9, 131.0],
        0.003,
    );
    assert_within(&capacitors_pf(&found, "series"), &[155.9, 155.9], 0.003);
    assert_near(figure(&found, "impedance"), 102.7, 0.3);
    assert_near(figure(&found, "center"), 9_998_143.0, 3.0);
    assert_near(figure(&found, "ripple"), 0.5, 0.005);
    let names = found["tables"]["parts"]
        .as_array()
        .unwrap()
        .iter()
        .map(|part| part["name"].as_str().unwrap());
    assert_eq!(
        names
            .filter(|name| name.starts_with('X'))
            .collect::<Vec<_>>(),
        ["X1", "X2", "X3", "X4"]
    );
}

// Steder's example as roseengineering/rffilter works it. Those values are 2549 Hz wide, not 2400 Hz.
#[test]
fn steders_eight_crystals_have_the_published_values_at_their_true_width() {
    let found = report(EIGHT, &["bandwidth=2549"]);
    assert_within(
        &capacitors_pf(&found, "shunt"),
        &[28.15, 36.31, 38.03, 38.40, 38.03, 36.31, 28.15],
        0.003,
    );
    assert_within(
        &capacitors_pf(&found, "series"),
        &[36.31, 108.43, 93.29, 93.29, 108.43, 36.31],
        0.003,
    );
    assert_near(figure(&found, "impedance"), 1153.0, 3.0);
}

#[test]
fn the_listed_parts_have_the_width_that_was_asked_for() {
    let cases: [(&str, &[&str], f64); 10] = [
        (EIGHT, &[], 2400.0),
        (FOUR, &["bandwidth=8.5k"], 8500.0),
        (
            FOUR,
            &["bandwidth=400", "crystal_q=80000", "ripple=0"],
            400.0,
        ),
        (FOUR, &["order=2", "source=50"], 2700.0),
        (FOUR, &["order=5", "source=50", "load=1500"], 2700.0),
        (FOUR, &["source=110", "load=300"], 2700.0),
        (FOUR, &["capacitor_series=E12"], 2700.0),
        (EIGHT, &["build=auto", "crystal_q=150000"], 2400.0),
        (BATCH, &[], 500.0),
        (
            FOUR,
            &[
                "order=3",
                "ripple=1",
                "frequency=8.998M",
                "motional_inductance=15m",
                "holder_capacitance=4p",
                "bandwidth=6k",
                "crystal_q=1e5",
                "build=auto",
            ],
            6000.0,
        ),
    ];
    for (design, settings, width_hz) in cases {
        let found = report(design, settings);
        assert_eq!(found["meets_spec"], true, "{settings:?}");
        let [least_db, analysed_hz, center_hz] =
            analysed(design, settings, figure(&found, "center"), width_hz);
        assert_near(analysed_hz, width_hz, 0.01 * width_hz);
        assert_near(analysed_hz, figure(&found, "bandwidth"), 0.002 * width_hz);
        assert_near(center_hz, figure(&found, "center"), 0.002 * width_hz);
        assert_near(least_db, figure(&found, "least_loss"), 0.01);
        if !settings.concat().contains("crystal_q") && design != BATCH {
            assert!(least_db < 0.05, "{least_db} dB with {settings:?}");
        }
    }
}

// Dishal's limit is the spacing of the two resonances over twice the largest sum of couplings: 8903 Hz.
#[test]
fn a_width_past_the_limit_is_refused_with_the_limit() {
    assert!(refusal(FOUR, &["bandwidth=9k"], 1).contains("8.903 kHz"));
    assert!(refusal(FOUR, &["bandwidth=20", "crystal_q=50000"], 1).contains("higher Q"));
}

#[test]
fn coarse_values_that_miss_the_width_miss_the_specification() {
    let found = report(FOUR, &["capacitor_series=E6", "capacitor_pairs=false"]);
    assert_eq!(found["meets_spec"], false);
}

#[test]
fn the_closest_crystals_are_chosen_and_the_lowest_go_where_the_coupling_is_most() {
    let found = report(BATCH, &["build=", "ripple=0.5", "crystal_q="]);
    let rows = found["tables"]["crystals"].as_array().unwrap().iter();
    assert_eq!(
        rows.map(|row| row["mark"].as_str().unwrap())
            .collect::<String>(),
        "FBDA"
    );
    assert_near(figure(&found, "ripple"), 0.5, 0.05);
    assert!(refusal(BATCH, &["order=7"], 2).contains("6 crystals"));
}

// G3UUR's formula with the holder: Cm = 2 (Cs + C0) Δf / f.
#[test]
fn an_oscillators_shift_gives_the_motional_capacitance() {
    let found = report(FOUR, &["shift=3k", "shift_capacitance=33p"]);
    let expected_f = 2.0 * 39.385e-12 * 3e3 / 9.99649e6;
    assert_near(
        column(&found, "crystals", "motional_capacitance")[0],
        expected_f,
        1e-6 * expected_f,
    );
}

/// A sweep of a crystal of 12 mH, 14 Ω and 4.2 pF at 9 MHz, with a little noise.
fn crystal_sweep(is_in_series: bool) -> String {
    let mut file = "# Hz S RI R 50\n".to_owned();
    for step in 0..201 {
        let hz = 8.996e6 + 130.0 * f64::from(step);
        let motional = Complex64::new(14.0, TAU * 12e-3 * (hz - 9e6 * 9e6 / hz));
        let ohms = (motional.inv() + Complex64::new(0.0, TAU * hz * 4.2e-12)).inv();
        let noise = Complex64::from_polar(5e-4, f64::from(step * step));
        let through = 100.0 / (ohms + 100.0) + noise;
        let waves = match is_in_series {
            true => vec![1.0 - through, through, through, 1.0 - through],
            false => vec![(ohms - 50.0) / (ohms + 50.0) + noise],
        };
        let numbers: String = waves
            .iter()
            .map(|wave| format!(" {} {}", wave.re, wave.im))
            .collect();
        file += &format!("{hz}{numbers}\n");
    }
    file
}

#[test]
fn a_sweep_of_one_crystal_gives_its_four_parameters() {
    let folder = tempfile::tempdir().unwrap();
    for (name, is_in_series) in [("crystal.s2p", true), ("crystal.s1p", false)] {
        let path = folder.path().join(name);
        std::fs::write(&path, crystal_sweep(is_in_series)).unwrap();
        let setting = format!("crystal_file={}", path.display());
        let found = report(
            "method = 'crystal'\norder = 4\nbandwidth = 2400",
            &[&setting],
        );
        let value = |key| column(&found, "crystals", key)[0];
        assert_near(value("frequency"), 9e6, 1.0);
        assert_near(value("motional_inductance"), 12e-3, 3e-5);
        assert_near(value("motional_resistance"), 14.0, 0.1);
        assert_near(value("holder_capacitance"), 4.2e-12, 0.05e-12);
    }
    let path = folder.path().join("filter.s2p");
    std::fs::write(&path, export(FOUR, &[], "touchstone")).unwrap();
    assert!(
        refusal(FOUR, &[&format!("crystal_file={}", path.display())], 2).contains("crystal_file")
    );
}

#[test]
fn a_capacitor_that_is_off_is_found_from_the_filters_sweep() {
    let circuit = text(&export(FOUR, &["crystal_q=1e5"], "circuit"));
    // The fifth row is C3, the middle coupling capacitor.
    let sweep = export(
        &circuit,
        &["parts.5.value=165p", "from=9.992M", "to=10.004M"],
        "touchstone",
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("board.s2p");
    std::fs::write(&path, sweep).unwrap();
    let found = report(
        FOUR,
        &["crystal_q=1e5", &format!("measured={}", path.display())],
    );
    let mut fitted = found["tables"]["fitted"].as_array().unwrap().iter();
    let middle = fitted.find(|row| row["name"] == "C3").unwrap();
    assert_near(middle["value"].as_f64().unwrap(), 165e-12, 2e-12);
}

#[test]
fn crystals_that_are_matched_less_closely_lower_the_yield() {
    let share = |spread: &str| {
        let output = passband(
            &["yield", "-", "--json", "--trials", "300", "--set", spread],
            FOUR,
        );
        serde_json::from_slice::<Value>(&output.stdout).unwrap()["figures"]["yield"]
            .as_f64()
            .unwrap()
    };
    assert_eq!(share("frequency_tolerance=10"), 1.0);
    assert!(share("frequency_tolerance=600") < 0.5);
}

#[test]
fn a_design_is_the_same_filter_as_a_circuit() {
    for design in [FOUR, BATCH] {
        let (own, circuit) = (
            report(design, &[]),
            report(&text(&export(design, &[], "circuit")), &[]),
        );
        assert_eq!(circuit["meets_spec"], true);
        assert_near(
            figure(&circuit, "bandwidth_3db"),
            figure(&own, "bandwidth"),
            1.0,
        );
        assert_near(
            figure(&circuit, "pass_loss"),
            figure(&own, "pass_loss"),
            1e-3,
        );
    }
}

#[test]
#[ignore = "needs ngspice"]
fn ngspice_finds_the_same_band_in_the_exported_decks() {
    for (design, width_hz) in [(FOUR, 2700.0), (EIGHT, 2400.0), (BATCH, 500.0)] {
        let (found, deck) = (report(design, &[]), text(&export(design, &[], "spice")));
        let own = deck.lines().find(|line| line.starts_with(".ac ")).unwrap();
        let (center_hz, step_hz) = (figure(&found, "center"), width_hz / 2000.0);
        let sweep = format!(
            ".ac lin 4001 {} {}",
            center_hz - width_hz,
            center_hz + width_hz
        );
        // ngspice prints too few digits of each frequency, so they are counted instead.
        let rows = ngspice(&deck.replace(own, &sweep));
        let points: Vec<(f64, f64)> = (0..)
            .zip(&rows)
            .map(|(step, row)| (center_hz - width_hz + step_hz * f64::from(step), -row[1]))
            .collect();
        let [least_db, simulated_hz, middle_hz] = band(&points);
        assert_near(simulated_hz, width_hz, 0.01 * width_hz);
        assert_near(middle_hz, center_hz, 2.0 * step_hz);
        assert_near(least_db, figure(&found, "least_loss"), 0.01);
    }
}
