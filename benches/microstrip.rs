//! How long a microstrip filter takes to design.

mod support;

use std::process::Command;

use passband::line::Board;
use passband::microstrip::{Family, Medium, Spec, design};
use support::{PASSBAND, at_most, median_ms};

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
}
