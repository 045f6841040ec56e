//! How long a whole LC design takes: degree, poles, ladder, spread and verdict.

mod support;

use passband::{StopBand, lc};
use support::{at_most, median_ms};

fn band_pass(edges_hz: (f64, f64), below: (f64, f64), above: (f64, f64)) -> lc::Spec {
    lc::Spec::band_pass(edges_hz.0, edges_hz.1)
        .return_loss_db(20.0)
        .stop(StopBand::new(0.0, below.0, below.1))
        .stop(StopBand::new(above.0, f64::INFINITY, above.1))
}

fn main() {
    let designs = [
        (
            band_pass((1000.0, 2250.0), (540.0, 34.7), (3600.0, 45.0)),
            2.0,
        ),
        (
            band_pass((1000.0, 2250.0), (600.0, 45.0), (3400.0, 55.0)),
            2.0,
        ),
        (
            band_pass((1000.0, 2250.0), (650.0, 55.0), (3200.0, 62.0)),
            2.0,
        ),
        (
            band_pass((10e6, 17e6), (9.9e6, 75.0), (17.15e6, 80.0)),
            250.0,
        ),
        (
            band_pass((10e6, 17e6), (9.995e6, 117.0), (17.008e6, 117.0)),
            250.0,
        ),
    ];
    for (spec, target_ms) in designs {
        let degree = lc::design(&spec).map_or(0, |design| design.degree());
        let verified = || assert!(lc::design(&spec).is_ok_and(|design| design.meets_spec()));
        at_most(
            &format!("lc: degree {degree}, designed and verified"),
            median_ms(21, verified),
            target_ms,
            "ms",
        );
    }
}
