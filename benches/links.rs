//! Speed targets of the link methods. Each time is a whole `passband run`, start-up included.

mod support;

use std::process::Command;

use support::{PASSBAND, at_most, median_ms};

const EXAMPLES: [&str; 9] = [
    "intermod",
    "noise-bandwidth",
    "fading",
    "fading-satellite",
    "mixer",
    "cascade",
    "cascade-cable-tv",
    "hybrid",
    "oscillator",
];

fn run_ms(example: &str, settings: &[&str], runs: usize) -> f64 {
    let mut command = Command::new(PASSBAND);
    command.args([
        "run",
        "--json",
        &format!("{}/examples/{example}.toml", env!("CARGO_MANIFEST_DIR")),
    ]);
    command.args(settings.iter().flat_map(|&setting| ["--set", setting]));
    median_ms(runs, || {
        assert!(
            command.output().is_ok_and(|output| output.status.success()),
            "{example} failed"
        )
    })
}

fn main() {
    for example in EXAMPLES {
        at_most(
            &format!("run the {example} example"),
            run_ms(example, &[], 51),
            10.0,
            "ms",
        );
    }
    for (channels, example) in [(60, "intermod-optimised"), (2700, "intermod")] {
        let curve_ms = run_ms(example, &["optimise=curve", "limit="], 5);
        at_most(
            &format!("best curve, {channels} channels"),
            curve_ms,
            1000.0,
            "ms",
        );
        let span_ms = run_ms(example, &["optimise=curve"], 5);
        at_most(
            &format!("best curve and longest span, {channels} channels"),
            span_ms,
            1000.0,
            "ms",
        );
    }
}
