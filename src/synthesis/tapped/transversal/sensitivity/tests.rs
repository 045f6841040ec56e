//! Sallai's invariants, and each first-order form against an exact small perturbation.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

const DELAY_S: f64 = 1e-3;

fn line(flaws: Flaws) -> Line {
    Line {
        delay_s: DELAY_S,
        flaws: Flaws {
            ripple_period_hz: 170.0,
            ..flaws
        },
        all_pass: None,
    }
}

/// Filters, each with a frequency well away from its nulls.
fn filters() -> impl Strategy<Value = (Filter, Local)> {
    (prop::collection::vec(-1.0..1.0f64, 2..30), 1.0..1500.0f64)
        .prop_map(|(taps, hz)| {
            let filter = Filter::new(taps, DELAY_S);
            let local = filter.at(hz);
            (filter, local)
        })
        .prop_filter("too near a null", |(filter, local)| {
            local.amplitude > 0.05 * filter.tap_sum
        })
}

fn parts(deviation: Deviation) -> [f64; 4] {
    [
        deviation.loss_np,
        deviation.phase_rad,
        deviation.delay_s / DELAY_S,
        deviation.error,
    ]
}

fn agree(first_order: Deviation, exact: Deviation) -> bool {
    let size = largest(&parts(exact));
    parts(first_order)
        .iter()
        .zip(parts(exact))
        .all(|(one, other)| (one - other).abs() < 1e-3 * size + 1e-12)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn tap_sensitivities_sum_to_the_amplitude_and_to_no_phase((filter, local) in filters(), loss in 0.0..0.02f64) {
        let transfer = lag(local.frequency_hz * DELAY_S) * (-loss).exp();
        let weighted = filter.taps.iter().zip(filter.tap_sensitivities(transfer));
        let (amplitude, phase) = weighted.fold((0.0, 0.0), |sums, (tap, (of_amplitude, of_phase))| {
            (sums.0 + tap * of_amplitude, sums.1 + tap * of_phase.unwrap())
        });
        prop_assert!((amplitude - power_sum(&filter.taps, transfer).norm()).abs() < 1e-10 && phase.abs() < 1e-9);
    }

    #[test]
    fn tap_sensitivities_match_a_nudged_tap((filter, local) in filters(), pick in any::<prop::sample::Index>()) {
        let (index, section) = (pick.index(filter.taps.len()), line(Flaws::default()).section(local.frequency_hz));
        let mut nudged = filter.taps.clone();
        nudged[index] += 1e-8;
        let (response, exact) = filter.departure(&local, section, &nudged, None);
        let (of_amplitude, of_phase) = filter.tap_sensitivities(section.transfer)[index];
        prop_assert!(((response.norm() - local.amplitude) / 1e-8 - of_amplitude).abs() < 1e-4);
        prop_assert!((exact.phase_rad / 1e-8 - of_phase.unwrap()).abs() < 1e-3);
    }

    #[test]
    fn stretching_the_delay_is_stretching_the_frequency((filter, local) in filters()) {
        let (shift, higher) = (local.delay_error_shift(1e-9 * DELAY_S), filter.at(local.frequency_hz * (1.0 + 1e-9)));
        let change = (local.response / higher.response).ln();
        prop_assert!((Complex64::new(shift.loss_np, shift.phase_rad) - change).norm() < 1e-3 * change.norm() + 1e-13);
    }

    #[test]
    fn a_delay_error_matches_the_exact_line((filter, local) in filters()) {
        let section = line(Flaws { delay_error_s: 1e-12, ..Flaws::default() }).section(local.frequency_hz);
        prop_assert!(agree(local.delay_error_shift(1e-12), filter.exact(&local, section).1));
    }

    #[test]
    fn section_loss_and_phase_match_the_exact_line((filter, local) in filters()) {
        let line = line(Flaws { section_loss_np: 2e-8, section_phase_rad: -1e-8, ..Flaws::default() });
        let exact = filter.exact(&local, line.section(local.frequency_hz)).1;
        prop_assert!(agree(local.shift(line.flat_error(), Complex64::ZERO), exact));
    }

    #[test]
    fn the_ripple_bound_is_the_envelope_of_the_exact_line((filter, local) in filters()) {
        // Sliding the ripple along under this frequency must reach the envelope and never pass it.
        let line = line(Flaws { delay_ripple_s: 1e-11, dissipation_per_s: 80.0, compensated: true, ..Flaws::default() });
        let mut reached = Deviation::default();
        for step in 0..400 {
            let slide_hz = 170.0 * f64::from(step) / 400.0;
            let mut section = line.section(local.frequency_hz + slide_hz);
            section.transfer *= lag(-slide_hz * DELAY_S);
            reached = reached.combined(filter.exact(&local, section).1, f64::max);
        }
        prop_assert!(agree(local.ripple_bound(&line.flaws), reached));
    }

    #[test]
    fn no_taps_within_tolerance_pass_the_bound((filter, local) in filters(), signs in any::<u32>()) {
        let off = |index: usize| if signs >> index & 1 == 1 { 1.000_01 } else { 0.999_99 };
        let taps: Vec<f64> = filter.taps.iter().enumerate().map(|(index, tap)| tap * off(index)).collect();
        let section = line(Flaws::default()).section(local.frequency_hz);
        let exact = filter.departure(&local, section, &taps, Some(&ramped(&taps))).1;
        let bound = tap_bound(filter.tap_leverage(&local), 1e-5);
        prop_assert!(parts(exact).iter().zip(parts(bound)).all(|(found, most)| found.abs() <= most * 1.001 + 1e-12));
        prop_assert!(bound.error <= 1.000_001e-5 * filter.tap_sum);
    }

    #[test]
    fn raised_taps_cancel_a_flat_loss((filter, local) in filters(), loss in 0.0..0.3f64) {
        let lossy = line(Flaws { section_loss_np: loss, dissipation_per_s: 20.0, ..Flaws::default() });
        let response = power_sum(&lossy.compensated_taps(&filter.taps), lossy.section(local.frequency_hz).transfer);
        prop_assert!((response - local.response).norm() < 1e-11);
    }
}

#[test]
fn the_delay_at_a_null_is_the_limit_from_its_sides() {
    // (1 + z)(1 + z/2) at z = -1: half a section from the first factor, and -1 from the second.
    let local = Filter::new(vec![1.0, 1.5, 0.5], DELAY_S).at(500.0);
    assert!(
        local.is_null && (local.group_delay_s / DELAY_S + 0.5).abs() < 1e-4,
        "{local:?}"
    );
}
