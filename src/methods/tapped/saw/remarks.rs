//! What a user should know before trusting a SAW design.

use super::report::{aperture_use, roomier_count, span, triple_transit_db};
use crate::model::{Figure, Report};
use crate::synthesis::tapped::saw::response::Quantity;
use crate::synthesis::tapped::saw::scheme::open_ceilings;
use crate::synthesis::tapped::saw::{Design, LONGEST_SEARCHED};
use crate::units::{DB_PER_NEPER, DECIBEL, FRACTION, HERTZ, METRE, SECOND, amplitude_db};

/// Typical limits of practice, beyond which a remark is due.
const LEAST_ECHO_SUPPRESSION_DB: f64 = 40.0;
const DEEPEST_TRUSTED_DB: f64 = -60.0;
const FINEST_LINE_M: f64 = 0.3e-6;
const LONGEST_CHIP_M: f64 = 0.1;
const HIGHEST_INPUT_PEAK: f64 = 3.0;
const LEAST_APERTURE_USE: f64 = 0.35;

pub(super) fn add(design: &Design, report: &mut Report) {
    let spec = design.spec();
    report.warnings.extend(miss(design));
    open_stretches(design, report);
    report.warnings.extend(hazards(design));
    report.notes.push(match spec.terminations {
        Some(_) => "The windows are judged on the device between its source and load. Loss, echo and impedances are at the reference.".to_owned(),
        None => "The windows are judged on the two array factors. Terminations reshape the response: give source and load to fit the loaded device. Loss and echo are for 50 Ω at the reference.".to_owned(),
    });
    report.notes.push(format!(
        "The model is first order. It leaves out diffraction, bulk waves, reflections from the strips, metal resistance, \
         feedthrough and the ripple of the triple-transit echo. Above {} the pass band has images.",
        HERTZ.show(spec.half_rate_hz())
    ));
}

fn miss(design: &Design) -> Option<String> {
    let (spec, count) = (design.spec(), design.weights().len());
    let advice = match (&spec.series, spec.electrodes) {
        _ if design.meets_spec() => return None,
        (Some(_), Some(_)) => format!("The series misses the windows with {count} electrodes. Try {}, more rounds, or synthesis = fit.", roomier_count(design)),
        (Some(_), None) => "The series met the windows at no length tried; this is its nearest miss. Raise rounds, harmonics and taylor_terms, or use synthesis = fit.".to_owned(),
        (None, Some(_)) => format!("No fit of {count} electrodes was found to meet the windows; this is the nearest. Give more, or clear electrodes to search."),
        (None, None) => format!(
            "No fit of up to {LONGEST_SEARCHED} electrodes was found to meet the windows; this is the nearest. \
             Widen the transitions or the windows that are missed, or set a larger count."
        ),
    };
    Some(advice)
}

fn open_stretches(design: &Design, report: &mut Report) {
    let (mut bounded, mut highest_db) = (Vec::new(), None);
    for ceiling in open_ceilings(design.spec()) {
        let (limit_db, least) = (
            ceiling.limits().1,
            design.response.standing(Quantity::Level, ceiling).least(),
        );
        let (stretch, peak_db) = (span(&ceiling), limit_db - least.value);
        highest_db = Some(peak_db.max(highest_db.unwrap_or(peak_db)));
        if least.value < -0.1 {
            let (peak, at) = (DECIBEL.print(peak_db, 3), HERTZ.show(least.at));
            report.warnings.push(format!("No window caps {stretch}, and the level there peaks at {peak} at {at}. Add a window with a max."));
        } else {
            bounded.push(format!("{stretch} under {}", DECIBEL.show(limit_db)));
        }
    }
    report.figures.extend(
        highest_db
            .map(|level_db| Figure::new("open_peak", "peak outside windows", DECIBEL, level_db)),
    );
    if !bounded.is_empty() {
        report.notes.push(format!(
            "Stretches that no window caps were held down: {}.",
            bounded.join(", ")
        ));
    }
}

fn hazards(design: &Design) -> Vec<String> {
    let (spec, geometry) = (design.spec(), &design.geometry);
    let mut warnings = Vec::new();
    let echo_db = triple_transit_db(design);
    if echo_db < LEAST_ECHO_SUPPRESSION_DB {
        let echo = (-echo_db / DB_PER_NEPER).exp();
        warnings.push(format!(
            "The triple-transit echo is only {} down. It adds ripples of about ±{} and ±{} that the verdict leaves out; \
             lower the source or load resistance, or narrow the aperture.",
            DECIBEL.print(echo_db, 3),
            DECIBEL.print(echo * DB_PER_NEPER, 2),
            SECOND.print(2.0 * echo * design.transit_s().abs(), 2),
        ));
    }
    if aperture_use(design) < LEAST_APERTURE_USE {
        let share = FRACTION.print(aperture_use(design), 2);
        warnings.push(format!("The largest overlap is only {share} of the aperture, which adds loss. A few more electrodes usually mend it."));
    }
    let response = &design.response;
    let peak = response
        .grid(0.0, spec.half_rate_hz())
        .into_iter()
        .map(|hz| response.input_amplitude(hz))
        .fold(0.0, f64::max);
    if peak > HIGHEST_INPUT_PEAK {
        warnings.push(format!(
            "The input transducer peaks {} above its level at the reference, which adds loss. A few more electrodes usually mend it.",
            DECIBEL.print(amplitude_db(peak), 2)
        ));
    }
    if geometry.fresnel_parameter() > 1.0 {
        let enough = METRE.print(
            geometry.aperture_m * geometry.fresnel_parameter().sqrt() * 1.05,
            2,
        );
        warnings.push(format!("The beam spreads before it is received, which the model leaves out. Widen the aperture to {enough} or more."));
    }
    let finest_m = geometry
        .input
        .finger_width_m()
        .min(geometry.output.finger_width_m());
    if finest_m < FINEST_LINE_M {
        warnings.push(format!(
            "Fingers {} wide are finer than most processes can make. Use a faster substrate.",
            METRE.show(finest_m)
        ));
    }
    if geometry.chip_m().0 > LONGEST_CHIP_M {
        warnings.push(format!(
            "A chip {} long does not fit a usual wafer. Use a higher frequency or wider transitions.",
            METRE.show(geometry.chip_m().0)
        ));
    }
    if spec
        .amplitude
        .iter()
        .any(|window| window.limits().1 < DEEPEST_TRUSTED_DB)
    {
        warnings.push("Below about -60 dB, feedthrough and bulk waves typically set the rejection of a real device. Measure a sample before relying on it.".to_owned());
    }
    if spec
        .amplitude
        .iter()
        .chain(&spec.delay)
        .any(|window| window.to_hz > spec.half_rate_hz())
    {
        let half = HERTZ.show(spec.half_rate_hz());
        warnings.push(format!("Above {half} the real response depends on the shape of the strips, which the model leaves out. Do not rely on the windows there."));
    }
    warnings
}
