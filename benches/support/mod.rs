//! Timing and printing shared by the benchmarks.
#![allow(dead_code, reason = "each benchmark uses a part of this module")]

use std::hint::black_box;
use std::time::Instant;

/// The release binary under test.
pub const PASSBAND: &str = env!("CARGO_BIN_EXE_passband");

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median time of `runs` calls, in milliseconds.
pub fn median_ms<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let time_once = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64() * 1e3
    };
    median((0..runs).map(time_once).collect())
}

/// Prints a figure that should stay under `target`.
pub fn at_most(what: &str, measured: f64, target: f64, unit: &str) {
    print_row(what, measured, "at most", target, unit, measured <= target);
}

/// Prints a figure that should stay over `target`.
pub fn at_least(what: &str, measured: f64, target: f64, unit: &str) {
    print_row(what, measured, "at least", target, unit, measured >= target);
}

fn print_row(what: &str, measured: f64, side: &str, target: f64, unit: &str, met: bool) {
    let verdict = if met { "met" } else { "MISSED" };
    println!("{what:<56}{measured:>12.3} {unit:<6} target {side} {target}: {verdict}");
}

/// Prints a figure that has no target.
pub fn note(what: &str, measured: f64, unit: &str) {
    println!("{what:<56}{measured:>12.3} {unit}");
}

/// The most memory that a running process has held, as Linux tells it.
pub fn peak_resident_mib(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kib = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .trim_end_matches("kB");
    kib.trim().parse::<f64>().ok().map(|kib| kib / 1024.0)
}
