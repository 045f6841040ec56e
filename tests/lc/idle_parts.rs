//! A part that has become a short or an open is not listed.

use crate::nodal::{Circuit, crowded, least};
use crate::support::{figure, report};

const SYMMETRIC: &str = include_str!("designs/symmetric-mask.toml");

#[test]
fn a_capacitor_that_is_a_short_goes_and_the_mask_is_still_met() {
    for settings in [
        &[][..],
        &["capacitor_series=", "inductor_q="],
        &["capacitor_series=", "inductor_q=", "surplus=stopband"],
    ] {
        let (found, circuit) = (
            report(SYMMETRIC, settings),
            Circuit::of(SYMMETRIC, settings),
        );
        // 1 µF is under a thousandth of the terminations at this frequency.
        assert!(
            circuit
                .values('C')
                .all(|farads| (1e-13..1e-6).contains(&farads)),
            "{found}"
        );
        assert!(found["meets_spec"] == true && figure(&found, "capacitors") == circuit.count('C'));
        assert!(least(crowded(3.5e6, 4e6).map(|hz| circuit.return_loss_db(hz))) > 14.0 - 1e-4);
        assert!(
            least(
                crowded(1e4, 2e6)
                    .chain(crowded(7e6, 21e6))
                    .map(|hz| circuit.loss_db(hz))
            ) > 40.0
        );
    }
}

#[test]
fn a_part_that_only_makes_a_notch_far_from_everything_goes() {
    // The notch takes a capacitor across a series inductor, or an inductor in series with a shunt capacitor.
    let design =
        "method = 'lc'\nresponse = 'lowpass'\npass_to = 1e6\nreturn_loss = 20\npoles = [1e11]";
    for (first, inductors, capacitors) in [("first=shunt", 1.0, 2.0), ("first=series", 2.0, 1.0)] {
        let circuit = Circuit::of(design, &[first]);
        assert_eq!(
            (circuit.count('L'), circuit.count('C')),
            (inductors, capacitors)
        );
        assert!(least(crowded(1e3, 1e6).map(|hz| circuit.return_loss_db(hz))) > 20.0 - 1e-4);
    }
    let locked = ["first=shunt", "lock.1.part=C2", "lock.1.capacitance=0.01p"];
    assert_eq!(Circuit::of(design, &locked).count('C'), 3.0);
}
