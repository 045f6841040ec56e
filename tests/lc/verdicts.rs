//! Verdicts on ladders whose parts are off their exact values, against a dense nodal analysis.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::nodal::{Circuit, crowded, least};
use crate::support::{assert_near, figure, report};

/// Dense at both ends of a band, on every scale.
fn dense(from_hz: f64, to_hz: f64) -> impl Iterator<Item = f64> {
    let near_ends = [1.01, 1.1, 2.0]
        .into_iter()
        .filter(move |ratio| from_hz * ratio < to_hz);
    let near_ends = near_ends.flat_map(move |ratio| {
        crowded(from_hz, from_hz * ratio).chain(crowded(to_hz / ratio, to_hz))
    });
    crowded(from_hz, to_hz).chain(near_ends)
}

#[test]
fn no_lobe_or_spike_of_a_detuned_ladder_escapes_the_verdict() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    for turn in 0..120 {
        let (width, steepness): (f64, f64) = (
            0.04 * 20f64.powf(random.random()),
            random.random_range(1.4..3.0),
        );
        let edges = |width: f64| ((1.0 + 0.25 * width * width).sqrt() * 1e7, 0.5e7 * width);
        let [(low, high), (far_low, far_high), (near_low, near_high)] =
            [width, width * steepness, width / steepness]
                .map(edges)
                .map(|(middle, half)| (middle - half, middle + half));
        let (keys, passed, stopped) = match turn % 5 {
            0 => (
                format!("response = 'lowpass'\npass_to = {low}"),
                vec![(1e4, low)],
                vec![(low * steepness, 1e10)],
            ),
            1 => (
                format!("response = 'highpass'\npass_from = {low}"),
                vec![(low, 1e10)],
                vec![(1e4, low / steepness)],
            ),
            2 => (
                format!("pass_from = {low}\npass_to = {high}"),
                vec![(low, high)],
                vec![(1e4, far_low), (far_high, 1e10)],
            ),
            _ => (
                format!("response = 'bandstop'\npass_to = {low}\npass_from = {high}"),
                vec![(1e4, low), (high, 1e10)],
                vec![(near_low, near_high)],
            ),
        };
        let rows: String = stopped
            .iter()
            .map(|(from, to)| format!("{{ from = {from}, to = {to}, loss = 45 }},"))
            .collect();
        let family = ["mask", "chebyshev", "elliptic", "butterworth"][turn % 4];
        let parts = ["", "inductor_series = 'E24'", "inductor_q = 300"][turn % 3];
        let design = format!(
            "method = 'lc'\nfamily = '{family}'\n{keys}\nreturn_loss = 18\nstop = [{rows}]\nsurplus = 'balanced'\n\
             capacitor_series = 'E96'\nretune = {}\n{parts}",
            turn % 7 == 0 && family != "butterworth"
        );
        let (found, circuit) = (report(&design, &[]), Circuit::of(&design, &[]));
        let across =
            |bands: Vec<(f64, f64)>| bands.into_iter().flat_map(|(from, to)| dense(from, to));
        let matched_db = least(across(passed).map(|hz| circuit.return_loss_db(hz)));
        let stopped_db = least(across(stopped).map(|hz| circuit.loss_db(hz))) - 45.0;
        assert!(
            figure(&found, "return_loss") < matched_db + 1e-3,
            "{matched_db}\n{design}\n{found}"
        );
        assert!(
            figure(&found, "margin") < stopped_db + 1e-3,
            "{stopped_db}\n{design}\n{found}"
        );
    }
}

#[test]
fn resonators_that_share_a_notch_stay_in_tune_with_standard_capacitors() {
    let design = "method = 'lc'\nresponse = 'bandstop'\npass_to = 3.43e6\npass_from = 6.25e6\nreturn_loss = 14\n\
                  stop = [{ from = 4.04e6, to = 5.82e6, loss = 28 }]\nsurplus = 'balanced'\ncapacitor_series = 'E96'";
    let circuit = Circuit::of(design, &[]);
    assert!(least(dense(4.04e6, 5.82e6).map(|hz| circuit.loss_db(hz))) >= 28.0);
    assert_eq!(report(design, &[])["meets_spec"], true);
}

#[test]
fn a_band_stop_from_standard_parts_is_as_good_as_it_says() {
    let design = "method = 'lc'\nresponse = 'bandstop'\nfamily = 'chebyshev'\npass_to = 9e6\npass_from = 11e6\n\
                  return_loss = 20\nstop = [{ from = 9.6e6, to = 10.4e6, loss = 40 }]\nsurplus = 'balanced'\n\
                  capacitor_series = 'E24'";
    let (found, circuit) = (report(design, &[]), Circuit::of(design, &[]));
    let matched_db = least(
        dense(1e4, 9e6)
            .chain(dense(11e6, 1e10))
            .map(|hz| circuit.return_loss_db(hz)),
    );
    assert_near(figure(&found, "return_loss"), matched_db, 0.01);
    assert!(matched_db >= 20.0 && found["meets_spec"] == true);
}
