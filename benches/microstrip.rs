//! How long a microstrip filter takes to design.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed benchmark")]

mod support;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use passband::line::Board;
use passband::microstrip::{Family, Medium, Spec, design};
use support::{PASSBAND, at_most, median_ms, note, peak_resident_mib};

fn main() {
    let board = Board::new(9.5, 0.635e-3)
        .with_loss_tangent(3e-4)
        .with_metal(10e-6, 2.34e-8);
    let spec = Spec::new(
        Family::Chebyshev {
            return_loss_db: 20.0,
        },
        4e9,
        400e6,
        Medium::Board(board),
    )
    .with_process_limits(0.1e-3, 0.1e-3)
    .with_order(5);
    let refine = || assert!(design(&spec).is_ok_and(|filter| filter.meets_spec()));
    at_most(
        "microstrip: order 5 on alumina, designed and refined",
        median_ms(51, refine),
        30.0,
        "ms",
    );

    let example = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/examples/microstrip-alumina.toml"
    );
    let run = || {
        assert!(
            Command::new(PASSBAND)
                .args(["run", example])
                .output()
                .is_ok_and(|ran| ran.status.success())
        )
    };
    at_most(
        "microstrip: the same, the whole `passband run`",
        median_ms(21, run),
        30.0,
        "ms",
    );

    let (seconds, peak_mib) = corrected("benches/hairpin-2g4.toml");
    at_most(
        "microstrip: five hairpins, corrected by field solves",
        seconds,
        10.0,
        "s",
    );
    at_most("microstrip: the same, memory", peak_mib, 1024.0, "MiB");
    for example in ["hairpin", "lowpass", "notch"] {
        let (seconds, _) = corrected(&format!("examples/microstrip-{example}.toml"));
        note(
            &format!("microstrip: the {example} example, corrected"),
            seconds,
            "s",
        );
    }
}

/// The seconds and the memory that a design takes with nothing cached. It must meet its limits.
fn corrected(file: &str) -> (f64, f64) {
    let (home, started) = (tempfile::tempdir().unwrap(), Instant::now());
    let mut child = Command::new(PASSBAND)
        .args(["run", &format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))])
        .env("PASSBAND_HOME", home.path())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut peak_mib = 0.0;
    while child.try_wait().unwrap().is_none() {
        peak_mib = peak_resident_mib(child.id()).unwrap_or(peak_mib);
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(child.wait().unwrap().success(), "{file}");
    (started.elapsed().as_secs_f64(), peak_mib)
}
