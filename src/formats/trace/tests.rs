//! Every file holds S21 of -20 dB at 1 MHz and -40 dB at 2 MHz: ratios of 0.1 and 0.01.

use super::read;
use crate::analysis::measurement::{Known, Ports};

#[test]
fn the_tables_that_analysers_save_give_the_same_loss() {
    let files = [
        ("frequency,loss\n1e6,20\n2e6,40\n", 0),
        (
            "!CSV A.01\n!Date: 2024\nBEGIN CH1_DATA\nFreq(Hz),S21(DB),S21(DEG)\n1000000,-20,10\n2000000,-40,20\nEND\n",
            0,
        ),
        (
            "# Version 1.00\nfreq[Hz];re:Trc1_S21;im:Trc1_S21;\n1,0E6;0,06;0,08;\n2,0E6;0;0,01;\n",
            0,
        ),
        ("Frequency (MHz)\tInsertion loss (dB)\n2\t-40\n1\t-20\n", 0),
        ("# Freq (kHz)  S21 (linear)\n1000 0.1\n2000 0.01\n", 0),
        ("f,S21\n1 MHz,-20 dB\n2 MHz,-40 dB\n", 0),
        ("Frequency,S21\nMHz,dB\n1,-20\n2,-40\n", 0),
        ("Points,2\nFrequency,S21 (dB)\n1e6,-20\n2e6,-40\n", 1),
        (
            "Frequency,S21 (dB),S21 delay (s)\n1e6,-20,1e-9\n2e6,-40,1e-9\n",
            1,
        ),
        ("1000000,-20\n2000000,-40\n", 1),
    ];
    for (file, warnings) in files {
        let found = read(file).unwrap_or_else(|reason| panic!("{file}: {reason}"));
        let losses = found
            .measurement
            .trace(|found| (1e6 * found.loss_db()).round() / 1e6);
        assert_eq!(losses, [(1e6, 20.0), (2e6, 40.0)], "{file}");
        assert_eq!(
            found.warnings.len(),
            warnings,
            "{file}: {:?}",
            found.warnings
        );
        assert_eq!(found.measurement.reflection, Known::Nothing);
    }
}

#[test]
fn a_standing_wave_ratio_is_a_reflection_without_phase() {
    let found = read("MHz,SWR\n7,3\n").unwrap().measurement;
    assert_eq!(
        (found.ports, found.reflection),
        (Ports::One, Known::Magnitude)
    );
    assert_eq!(found.trace(|found| found.s11.re), [(7e6, 0.5)]);
}

#[test]
fn what_cannot_be_told_is_refused() {
    let refusals = [
        ("1e6,-3,-20\n2e6,-4,-10\n", "3 columns"),
        ("f,S21\n1e6,0.5\n2e6,0.9\n", "linear or in decibels"),
        ("f,S21 (dB)\n1e6,-3\n2e6\n", "line 3"),
        ("f,S21 (dB)\n1e6,-3\nlost\n3e6,-3\n", "line 3"),
        ("f,S21 phase\n1e6,-3\n", "no magnitude"),
        ("words only", "neither"),
    ];
    for (file, words) in refusals {
        let reason = read(file).unwrap_err();
        assert!(reason.contains(words), "{file}: {reason}");
    }
}
