//! How long it takes to get from a need to parts on sale, and to analyse a circuit of many parts.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed benchmark")]

mod support;

use std::fs;

use passband::design_file::DesignFile;
use support::{at_most, median, median_ms, note};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// The keys of a test file that state the board, and that `build = "auto"` chooses for itself.
const BOARD_KEYS: [&str; 10] = [
    "inductor_q",
    "node_capacitance",
    "capacitor_inductance",
    "inductor_capacitance",
    "min_capacitance",
    "max_capacitance",
    "min_inductance",
    "max_inductance",
    "parasitic_tolerance",
    "capacitor_series",
];

fn time_ms(design: &DesignFile) -> f64 {
    median_ms(3, || design.run().map(|report| report.meets_spec()))
}

fn left_to_auto(design: &DesignFile) -> DesignFile {
    let automatic = design.with("build", "auto").unwrap();
    BOARD_KEYS
        .iter()
        .fold(automatic, |design, key| design.with(key, "").unwrap())
}

fn searches() {
    let files = fs::read_dir(format!("{ROOT}/tests/lc/bench")).unwrap();
    let stated: Vec<DesignFile> = files
        .map(|entry| DesignFile::open(entry.unwrap().path()).unwrap())
        .collect();
    let automatic = stated.iter().map(left_to_auto).collect();
    for (name, designs) in [("a stated board", stated), ("build = auto", automatic)] {
        let times_ms: Vec<f64> = designs.iter().map(time_ms).collect();
        let worst_ms = times_ms.iter().copied().fold(0.0, f64::max);
        let what = format!("search, {} radio filters, {name}", designs.len());
        at_most(&format!("{what}: median"), median(times_ms), 100.0, "ms");
        at_most(&format!("{what}: worst"), worst_ms, 1000.0, "ms");
    }
}

fn examples() {
    let mut names: Vec<String> = fs::read_dir(format!("{ROOT}/examples"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    let lumped = ["lc", "circuit", "crystal", "diplexer"];
    names.retain(|name| lumped.iter().any(|method| name.starts_with(method)));
    for name in names {
        let design = DesignFile::open(format!("{ROOT}/examples/{name}")).unwrap();
        at_most(&name, time_ms(&design), 100.0, "ms");
    }
}

/// Microseconds for one frequency of a constant-k low-pass, which is the solver's own work.
fn solve_us(parts: usize) -> f64 {
    const FREQUENCIES: usize = 2000;
    let arms = vec!["1.6 uH, 640 pF"; parts / 2].join(", ");
    let design = DesignFile::new("circuit").unwrap();
    let design = design.with("ladder", format!("series {arms}")).unwrap();
    note(
        &format!("circuit of {parts} parts, whole report"),
        time_ms(&design),
        "ms",
    );
    let report = design.run().unwrap();
    let loss = report.curve("loss").unwrap();
    let sweep = || (1..=FREQUENCIES).flat_map(|step| loss.at(4e3 * step as f64));
    1e3 * median_ms(5, || sweep().sum::<f64>()) / FREQUENCIES as f64
}

fn main() {
    searches();
    examples();
    let [small_us, large_us] = [20, 200].map(solve_us);
    note("one frequency, 20 parts", small_us, "µs");
    at_most(
        "one frequency, 200 parts against 20",
        large_us / small_us,
        12.0,
        "times",
    );
}
