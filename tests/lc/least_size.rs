//! The size that is chosen is the least: forcing the next smaller one never meets the mask.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{assert_near, column, figure, passband, report, text};

const FAMILIES: [&str; 6] = [
    "mask",
    "butterworth",
    "chebyshev",
    "inverse-chebyshev",
    "elliptic",
    "bessel",
];

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.0.random())
    }

    /// One or two steps, from near `edge_hz` out to infinity or down to zero.
    fn stop_rows(&mut self, edge_hz: f64, width: f64, is_above: bool) -> String {
        let near = 1.0 + width.min(1.0) * self.between(0.1, 5.0);
        let far = near * (1.0 + width.min(1.0) * self.between(0.1, 2.0));
        let [inner_db, outer_db] = [(); 2].map(|()| self.between(15.0, 70.0));
        match (is_above, self.0.random()) {
            (true, true) => format!("{{ from = {:e}, loss = {outer_db} }},", edge_hz * near),
            (false, true) => format!("{{ to = {:e}, loss = {outer_db} }},", edge_hz / near),
            (true, false) => format!(
                "{{ from = {0:e}, to = {1:e}, loss = {inner_db} }}, {{ from = {1:e}, loss = {outer_db} }},",
                edge_hz * near,
                edge_hz * far
            ),
            (false, false) => format!(
                "{{ from = {1:e}, to = {0:e}, loss = {inner_db} }}, {{ to = {1:e}, loss = {outer_db} }},",
                edge_hz / near,
                edge_hz / far
            ),
        }
    }

    fn mask(&mut self, response: &str, widths: (f64, f64)) -> String {
        let (low_hz, width) = (self.between(1e3, 1e8), self.between(widths.0, widths.1));
        let high_hz = low_hz * (1.0 + width);
        let (edges, rows) = match response {
            "lowpass" => (
                format!("pass_to = {low_hz:e}"),
                self.stop_rows(low_hz, 1.0, true),
            ),
            "highpass" => (
                format!("pass_from = {low_hz:e}"),
                self.stop_rows(low_hz, 1.0, false),
            ),
            "bandstop" => {
                let [from, to] = [self.between(0.15, 0.48), 1.0 - self.between(0.15, 0.48)]
                    .map(|share| low_hz * (1.0 + width).powf(share));
                let row = format!(
                    "{{ from = {from:e}, to = {to:e}, loss = {} }}",
                    self.between(15.0, 70.0)
                );
                (
                    format!("pass_to = {low_hz:e}\npass_from = {high_hz:e}"),
                    row,
                )
            }
            _ => {
                let rows =
                    self.stop_rows(low_hz, width, false) + &self.stop_rows(high_hz, width, true);
                (
                    format!("pass_from = {low_hz:e}\npass_to = {high_hz:e}"),
                    rows,
                )
            }
        };
        let limit = match self.0.random_range(0..4) {
            0 => format!(
                "ripple = {}\nload = {}",
                self.between(0.05, 2.0),
                self.between(10.0, 250.0)
            ),
            _ => format!("return_loss = {}", self.between(10.0, 30.0)),
        };
        format!("method = 'lc'\nresponse = '{response}'\n{edges}\n{limit}\nstop = [{rows}]\n")
    }
}

/// Whether there was a design to compare with a smaller one.
#[track_caller]
fn assert_least(design: &str, key: &str, stride: f64) -> bool {
    let found = report(design, &[]);
    if found["meets_spec"] != true || figure(&found, key) <= stride {
        return false;
    }
    let smaller = format!("{key}={}", figure(&found, key) - stride);
    assert_ne!(
        report(design, &[&smaller])["meets_spec"],
        true,
        "{smaller} meets\n{design}"
    );
    true
}

#[test]
fn no_smaller_band_pass_meets_a_random_mask() {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(60));
    let compared =
        (0..400).filter(|_| assert_least(&dice.mask("bandpass", (0.05, 3.0)), "degree", 2.0));
    assert!(compared.count() > 380);
}

#[test]
fn no_smaller_filter_of_any_response_or_family_meets_a_random_mask() {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(61));
    for response in ["lowpass", "highpass", "bandpass", "bandstop"] {
        for family in FAMILIES {
            let has_two_edges = response.starts_with("band");
            let (key, stride) = match family {
                "mask" => ("degree", if has_two_edges { 2.0 } else { 1.0 }),
                _ => ("order", 1.0),
            };
            let mut compared = 0;
            for turn in 0..15 {
                let edges = if family != "mask" && turn % 3 == 0 {
                    "3dB"
                } else {
                    "ripple"
                };
                let design = dice.mask(response, (0.05, 3.0))
                    + &format!("family = '{family}'\nedges = '{edges}'");
                compared += usize::from(assert_least(&design, key, stride));
            }
            // Few masks are within a Bessel filter's reach.
            assert!(
                compared >= 8 || family == "bessel",
                "{compared} of {family} {response}"
            );
        }
    }
}

#[test]
fn no_fewer_coupled_resonators_meet_a_random_mask() {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(62));
    let compared = (0..80).filter(|turn| {
        let family = ["chebyshev", "butterworth"][turn % 2];
        let edges = ["ripple", "3dB"][turn / 2 % 2];
        let design = dice.mask("bandpass", (0.01, 0.15))
            + &format!("family = '{family}'\ntopology = 'coupled'\nedges = '{edges}'");
        // Nobody couples more resonators than this, and aligning them is slow.
        let as_ladder = report(&design, &["topology=ladder"]);
        as_ladder["figures"]["order"]
            .as_u64()
            .is_some_and(|order| order <= 6)
            && assert_least(&design, "order", 1.0)
    });
    assert!(compared.count() > 15);
}

#[test]
fn masks_best_met_with_two_poles_at_each_end_get_their_least_degree() {
    for (design, degree) in [
        (include_str!("designs/least-degree-1.toml"), 6.0),
        (include_str!("designs/least-degree-2.toml"), 12.0),
    ] {
        let found = report(design, &[]);
        assert!(
            found["meets_spec"] == true && figure(&found, "degree") == degree,
            "{found}"
        );
    }
}

#[test]
fn flat_mismatch_loss_is_not_stop_band_attenuation() {
    // A Butterworth filter of order n falls by 10 log(1 + 10^2n) in a decade, whatever its terminations.
    let design = include_str!("designs/voltage-driven.toml");
    let found = report(design, &[]);
    assert_eq!(found["meets_spec"], false);
    assert_near(
        figure(&found, "margin"),
        10.0 * 10_001f64.log10() - 60.0,
        1e-6,
    );
    assert_eq!(
        figure(&report(design, &["order=", "stop.1.loss=59"]), "order"),
        3.0
    );

    let trials = passband(
        &[
            "yield",
            "-",
            "--json",
            "--trials",
            "50",
            "--set",
            "capacitor_tolerance=1e-9",
            "--set",
            "ripple=3",
        ],
        design,
    );
    let trials: serde_json::Value = serde_json::from_slice(&trials.stdout).unwrap();
    assert_eq!(figure(&trials, "yield"), 0.0);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("built.s2p");
    std::fs::write(
        &path,
        text(&crate::support::export(design, &[], "touchstone")),
    )
    .unwrap();
    let measured = report(design, &[&format!("measured={}", path.display())]);
    assert!(
        column(&measured, "measured", "margin")
            .iter()
            .any(|&margin_db| margin_db < -19.0),
        "{measured}"
    );
}
