//! From inputs to a specification.

use std::f64::consts::TAU;

use super::fields::*;
use crate::formats::{input, taps};
use crate::model::{Inputs, Problem, Warnings};
use crate::synthesis::tapped::transversal::equaliser::Criterion;
use crate::synthesis::tapped::transversal::line::Flaws;
use crate::synthesis::tapped::transversal::spec::{MOST_TAPS, Sections, Source};
use crate::synthesis::tapped::transversal::{Band, Spec, Taper};
use crate::units::{DB_PER_NEPER, SECOND};

pub(super) fn spec(inputs: &Inputs, warnings: &mut Warnings) -> Result<Spec, Problem> {
    let file = taps_file(inputs)?;
    for doubt in file.iter().flat_map(|file| &file.warnings) {
        warnings.push(format!("taps_file: {doubt}"));
    }
    let typed_s = inputs
        .optional_number(&DELAY)
        .or(inputs.optional_number(&SAMPLE_RATE).map(f64::recip));
    let filed_s = file.as_ref().and_then(|file| file.delay_s);
    let delay_s = typed_s.or(filed_s).ok_or_else(|| {
        DELAY.problem("is missing; give the delay of one section, or set sample_rate")
    })?;
    if let Some(filed_s) = filed_s.filter(|filed_s| (filed_s / delay_s - 1.0).abs() > 1e-3) {
        let [filed, used] = [filed_s, delay_s].map(|seconds| SECOND.show(seconds));
        warnings.push(format!("The file's taps are {filed} apart, but {used} is used. Leave delay and sample_rate out to follow the file."));
    }
    let source = match file {
        Some(file) => Source::Given(file.weights),
        None => source(inputs)?,
    };
    let mut spec = Spec {
        ripple_period_hz: inputs.optional_number(&RIPPLE_PERIOD),
        band_from_hz: inputs.number(&BAND_FROM)?,
        band_to_hz: inputs.optional_number(&BAND_TO),
        sections: if inputs.flag(&ALL_PASS) {
            Sections::AllPass(inputs.optional_count(&ALL_PASS_STAGES))
        } else {
            Sections::Described
        },
        ..Spec::from_source(source, delay_s)
    };
    spec.flaws = Flaws {
        tap_tolerance: inputs.number(&TAP_TOLERANCE)?,
        delay_error_s: inputs.number(&DELAY_ERROR)?,
        delay_ripple_s: inputs.number(&DELAY_RIPPLE)?,
        dissipation_per_s: inputs
            .optional_number(&Q)
            .map_or(0.0, |q| q_omega(inputs, spec.top_hz()) / q),
        loss_ripple_np: inputs
            .optional_number(&LOSS_RIPPLE)
            .map(|db| db / DB_PER_NEPER),
        section_loss_np: inputs.number(&SECTION_LOSS)? / DB_PER_NEPER,
        section_phase_rad: inputs.number(&SECTION_PHASE)?.to_radians(),
        compensated: inputs.flag(&COMPENSATE),
        ..spec.flaws
    };
    Ok(spec)
}

/// The angular frequency at which Q is stated.
pub(super) fn q_omega(inputs: &Inputs, top_hz: f64) -> f64 {
    TAU * inputs.optional_number(&Q_FREQUENCY).unwrap_or(top_hz)
}

fn taps_file(inputs: &Inputs) -> Result<Option<taps::Taps>, Problem> {
    let Some(named) = input::read_field(inputs, &TAPS_FILE)? else {
        return Ok(None);
    };
    let refuse = |reason: String| TAPS_FILE.problem(named.fault(reason));
    let choices = taps::Choices {
        column: inputs.optional_text(&TAPS_COLUMN),
        bits: inputs.optional_count(&TAPS_BITS).map(|bits| bits as u32),
    };
    match taps::read(&named.text, choices).map_err(refuse)? {
        file if (1..=MOST_TAPS).contains(&file.weights.len()) => Ok(Some(file)),
        file => Err(refuse(format!(
            "it holds {} taps; give 1 to {MOST_TAPS}",
            file.weights.len()
        ))),
    }
}

fn source(inputs: &Inputs) -> Result<Source, Problem> {
    let band = |row: &Inputs| {
        Ok(
            Band::new(row.number(&FROM)?, row.number(&TO)?, row.number(&GAIN)?)
                .weighted(row.number(&WEIGHT)?),
        )
    };
    let bands = inputs
        .rows(&BANDS)
        .iter()
        .map(band)
        .collect::<Result<Vec<Band>, Problem>>()?;
    Ok(match inputs.optional_choice(&DESIGN) {
        Some("fourier") => {
            let kaiser = Taper::Kaiser(inputs.optional_number(&KAISER_BETA).unwrap_or(0.0));
            let tapers = [
                Taper::Rectangular,
                Taper::Bartlett,
                Taper::Hann,
                Taper::Hamming,
                Taper::Blackman,
                kaiser,
            ];
            Source::Fourier {
                length: inputs.count(&LENGTH)?,
                bands,
                taper: inputs.variant(&WINDOW, &tapers)?,
            }
        }
        Some("equal-ripple") => Source::EqualRipple {
            length: inputs.count(&LENGTH)?,
            bands,
        },
        Some("equaliser") => {
            let criterion = inputs.variant(
                &CRITERION,
                &[Criterion::ZeroForcing, Criterion::LeastSquares],
            )?;
            Source::Equaliser {
                length: inputs.count(&LENGTH)?,
                pulse: inputs.list(&PULSE).to_vec(),
                criterion,
            }
        }
        _ => Source::Given(inputs.list(&TAPS).to_vec()),
    })
}
