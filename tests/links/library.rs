//! The library refuses what the forms would, and names the input.

use passband::{cascade, fading, hybrid, intermod, mixer, noise_bandwidth, oscillator};

#[test]
fn numbers_that_are_not_finite_or_far_out_of_range_are_refused() {
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1e300] {
        let amplifier = intermod::Amplifier::from_harmonics(66.0, 77.5);
        let mut line = intermod::Spec::new(12e3..=252e3, 60, -11.8, amplifier, -14.0, 12e3);
        line.preemphasis = intermod::Preemphasis::Rows(vec![(12e3, 0.0), (252e3, bad)]);
        let filter = noise_bandwidth::Spec::new(
            noise_bandwidth::Family::Chebyshev(bad),
            3,
            noise_bandwidth::Response::LowPass,
            1.0,
        );
        let path = fading::Path::Satellite(fading::Slant::new(bad, 320.0, 220.0));
        let levels = hybrid::Levels::new(0.0, -7.0, -13.0, 4.0);
        let errors = [
            (intermod::design(&line).err(), "preemphasis.2.level"),
            (noise_bandwidth::design(&filter).err(), "ripple"),
            (fading::design(&fading::Spec::new(path)).err(), "elevation"),
            (
                mixer::design(&mixer::Spec::new(
                    mixer::Device::Curve(vec![(bad, 0.0)]),
                    50.0,
                ))
                .err(),
                "transconductance.1.voltage",
            ),
            (
                cascade::design(&cascade::Spec::new(vec![cascade::Stage::passive(bad)])).err(),
                "stages.1.gain",
            ),
            (
                hybrid::design(&hybrid::Spec::new(
                    levels,
                    hybrid::Line::new(hybrid::Network::new(bad)),
                ))
                .err(),
                "line_resistance",
            ),
            (
                oscillator::design(&oscillator::Spec::new(1e6, bad..=70.0)).err(),
                "temperature_from",
            ),
        ];
        for (error, input) in errors {
            assert_eq!(error.unwrap().input, input);
        }
    }
}

#[test]
fn empty_tables_are_refused() {
    assert_eq!(
        cascade::design(&cascade::Spec::new(Vec::new()))
            .unwrap_err()
            .input,
        "stages"
    );
    let curve = mixer::Spec::new(mixer::Device::Curve(Vec::new()), 50.0);
    assert_eq!(mixer::design(&curve).unwrap_err().input, "transconductance");
}
