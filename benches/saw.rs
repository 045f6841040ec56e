//! Speed targets of the SAW and transversal methods, as whole runs of the binary.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed benchmark")]

mod support;

use std::io::Write;
use std::process::{Command, Stdio};

use support::{PASSBAND, at_most, median_ms};

/// Each with a fixed count about a tenth above its fewest.
const SCHEMES: [(&str, &str, usize); 3] = [
    (
        "TV IF",
        include_str!("../tests/saw/cases/tv-dual-standard.toml"),
        130,
    ),
    (
        "70 MHz IF",
        include_str!("../tests/saw/cases/if-70mhz.toml"),
        180,
    ),
    (
        "sloped delay",
        include_str!("../tests/saw/cases/sloped-delay.toml"),
        200,
    ),
];

const FROM_DECIBELS: [(&str, &str); 3] = [
    (
        "low-pass in 16 bits",
        include_str!("../examples/transversal-decibels.toml"),
    ),
    (
        "Hilbert transformer",
        include_str!("../examples/transversal-hilbert.toml"),
    ),
    (
        "differentiator",
        include_str!("../examples/transversal-differentiator.toml"),
    ),
];

const EQUAL_RIPPLE: [(&str, usize, &[[f64; 3]]); 4] = [
    (
        "200 taps with a peak between bands",
        200,
        &[[0.0, 0.29, 0.0], [0.301, 0.36, 1.0], [0.402, 0.5, 0.0]],
    ),
    (
        "542 taps below round-off",
        542,
        &[[0.0, 0.155, 1.0], [0.2, 0.5, 0.0]],
    ),
    ("101 taps on one narrow band", 101, &[[0.05, 0.050575, 1.0]]),
    ("4001 taps", 4001, &[[0.0, 0.2, 1.0], [0.201, 0.5, 0.0]]),
];

/// The median time of a run, which must succeed.
fn run_ms(runs: usize, design: &str) -> f64 {
    median_ms(runs, || {
        let mut child = Command::new(PASSBAND)
            .args(["run", "-", "--json"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(design.as_bytes())
            .unwrap();
        assert!(child.wait().unwrap().success());
    })
}

fn main() {
    for (name, design, count) in SCHEMES {
        at_most(
            &format!("saw: {name}, fit of {count} electrodes"),
            run_ms(9, &format!("{design}electrodes = {count}")),
            50.0,
            "ms",
        );
        at_most(
            &format!("saw: {name}, search for the fewest"),
            run_ms(5, design),
            1000.0,
            "ms",
        );
    }
    let tv = SCHEMES[0].1;
    at_most(
        "saw: TV IF, loaded, search for the fewest",
        run_ms(5, &format!("{tv}source = 50\nload = 2000")),
        1000.0,
        "ms",
    );
    at_most(
        "saw: TV IF, shortest by the series method",
        run_ms(3, &format!("{tv}synthesis = \"series\"")),
        2000.0,
        "ms",
    );
    for (name, design) in FROM_DECIBELS {
        at_most(
            &format!("fewest taps: {name}"),
            run_ms(9, design),
            100.0,
            "ms",
        );
    }
    for (name, length, bands) in EQUAL_RIPPLE {
        let rows: String = bands
            .iter()
            .map(|[from, to, gain]| format!("{{ from = {from}, to = {to}, gain = {gain} }},"))
            .collect();
        let design = format!(
            "method = \"transversal\"\ndesign = \"equal-ripple\"\nlength = {length}\ndelay = 1\nbands = [{rows}]"
        );
        at_most(
            &format!("equal ripple: {name}"),
            run_ms(3, &design),
            2000.0,
            "ms",
        );
    }
}
