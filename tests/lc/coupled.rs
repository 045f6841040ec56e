//! Coupled resonators against the closed form of their family, by nodal analysis.

use crate::nodal::{Circuit, crowded};
use crate::support::report;

/// The loss at the centre, and the greatest difference from Butterworth across the band.
fn errors_db(design: &str, order: i32, (low_hz, high_hz): (f64, f64)) -> (f64, f64) {
    let (circuit, center_hz) = (Circuit::of(design, &[]), f64::sqrt(low_hz * high_hz));
    let error_db = |hz: f64| {
        let omega = (hz - center_hz * center_hz / hz) / (high_hz - low_hz);
        (circuit.loss_db(hz) - 10.0 * (1.0 + omega.powi(2 * order)).log10()).abs()
    };
    (
        error_db(center_hz),
        crowded(low_hz, high_hz).map(error_db).fold(0.0, f64::max),
    )
}

#[test]
fn wide_resonators_between_unequal_ends_stay_near_butterworth() {
    for (design, band_hz, most_db) in [
        (
            include_str!("designs/coupled-butterworth.toml"),
            (13.4e6, 14.8e6),
            0.13,
        ),
        (
            include_str!("designs/coupled-wide.toml"),
            (13e6, 15.3e6),
            0.18,
        ),
    ] {
        let (center_db, worst_db) = errors_db(design, 2, band_hz);
        assert!(
            center_db < 0.03 && worst_db < most_db,
            "{center_db} and {worst_db} dB"
        );
        assert_eq!(report(design, &[])["meets_spec"], true);
    }
}

#[test]
fn a_coupled_filter_follows_its_family_or_says_that_it_does_not() {
    for order in [2, 3, 5, 8] {
        for width in [0.01, 0.05, 0.12, 0.25] {
            for load_ohm in [12.5, 50.0, 300.0, 3000.0] {
                let band_hz = (1e7, 1e7 * (1.0 + width));
                let design = format!(
                    "method = 'lc'\nfamily = 'butterworth'\ntopology = 'coupled'\norder = {order}\n\
                     pass_from = {}\npass_to = {}\nload = {load_ohm}",
                    band_hz.0, band_hz.1
                );
                let found = report(&design, &[]);
                if let Some(reason) = found["reason"].as_str() {
                    // So many resonators this wide cannot also step up sixty times.
                    assert!(
                        (order, width, load_ohm) == (8, 0.25, 3000.0),
                        "{reason}\n{design}"
                    );
                    continue;
                }
                assert_eq!(found["meets_spec"], true, "{design}\n{found}");
                let (center_db, worst_db) = errors_db(&design, order, band_hz);
                let warns = found["warnings"]
                    .to_string()
                    .contains("depart from the family");
                assert!(
                    center_db < 0.1 && (worst_db < 0.11 || warns),
                    "{center_db}, {worst_db}\n{design}"
                );
                assert!(worst_db > 0.09 || !warns, "{worst_db}\n{design}");
            }
        }
    }
}
