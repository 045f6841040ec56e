//! Says what stands in the way when nothing can be built.

use super::search::MOST_UNASKED_LOSS_DB;
use super::{Candidate, Construction, Job};
use crate::circuit::component::Kind;
use crate::numeric::Cancelled;
use crate::units::{DECIBEL, HERTZ, significant};

/// The Q of the best inductors that fit in a filter: large air-core coils, well spaced.
const BEST_INDUCTOR_Q: f64 = 400.0;
/// With this Q the inductors lose nothing that matters.
const LOSSLESS_Q: f64 = 1e5;
/// Above this frequency lines and cavities are of a handy size, and parts are hardly lumped.
const LINES_FROM_HZ: f64 = 300e6;
/// Crystals work on their fundamental up to about here.
const CRYSTALS_UP_TO_HZ: f64 = 45e6;
/// A crystal ladder is at most about this wide, as a share of its centre.
const WIDEST_CRYSTAL_BAND: f64 = 0.003;
/// Of the candidates, this many of the likeliest are tried with better parts.
const MOST_TRIED: usize = 6;

/// Whether any candidate can be built in this way, if with exact values.
fn works<S>(
    job: &Job,
    candidates: &[&Candidate<S>],
    construction: &Construction,
) -> Result<bool, Cancelled> {
    let job = Job {
        construction,
        ..job.clone()
    };
    for candidate in candidates {
        if job.absorb(candidate)?.is_ok() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// About the least Q with which a candidate works; `None` if losses are not what is wrong.
fn needed_q<S>(
    job: &Job,
    candidates: &[&Candidate<S>],
    mut too_low: f64,
) -> Result<Option<f64>, Cancelled> {
    let mut enough = LOSSLESS_Q;
    if !works(job, candidates, &job.construction.with_inductor_q(enough))? {
        return Ok(None);
    }
    while enough > 1.25 * too_low {
        let middle = (too_low * enough).sqrt().min(3.0 * too_low);
        match works(job, candidates, &job.construction.with_inductor_q(middle))? {
            true => enough = middle,
            false => too_low = middle,
        }
    }
    Ok(Some(enough))
}

/// The technology that suits a filter which inductors and capacitors cannot make.
fn other_technology(frequency_hz: f64, width: Option<f64>) -> &'static str {
    match width {
        _ if frequency_hz > LINES_FROM_HZ => {
            "this is a job for the microstrip method, or for helical or cavity resonators"
        }
        Some(width) if width < WIDEST_CRYSTAL_BAND && frequency_hz < CRYSTALS_UP_TO_HZ => {
            "this is a job for a crystal filter"
        }
        _ if frequency_hz > CRYSTALS_UP_TO_HZ => {
            "this is a job for helical resonators or the saw method"
        }
        _ => "this is a job for a crystal or ceramic filter",
    }
}

/// Why none of the `candidates` can be built, and the way out. `nearest` is the place of the one that
/// came nearest, and `width` that of a band as a share of its centre.
pub(crate) fn obstacle<S>(
    job: &Job,
    candidates: &[Candidate<S>],
    nearest: Option<usize>,
    width: Option<f64>,
) -> Result<String, Cancelled> {
    let construction = job.construction;
    let spaced = candidates
        .iter()
        .step_by(candidates.len().div_ceil(MOST_TRIED).max(1));
    let tried: Vec<&Candidate<S>> = nearest
        .map(|place| &candidates[place])
        .into_iter()
        .chain(spaced)
        .collect();
    let elsewhere = other_technology(construction.reference_hz, width);
    let relax = match job.unjudged_bands {
        [] => "raise max_loss, or widen the pass band or the gap between the bands".to_owned(),
        _ => format!(
            "widen the pass band or the gap between the bands, or give max_loss to allow over {}",
            DECIBEL.show(MOST_UNASKED_LOSS_DB)
        ),
    };
    if works(job, &tried[..tried.len().min(1)], construction)? {
        return Ok("exact values would only just meet the limits, and none that are on sale were found to; \
                   relax the limits a little, or choose a finer capacitor_series or inductor_series"
            .to_owned());
    }
    if let Some(q) = construction.inductor_q()
        && let Some(needed) = needed_q(job, &tried, q)?
    {
        let (has, needs) = (significant(q, 2), significant(needed, 2));
        let way_out = match needed < BEST_INDUCTOR_Q {
            true => format!("use better inductors and give their inductor_q, or {relax}"),
            false => format!("no inductor has that, so {elsewhere}; or {relax}"),
        };
        return Ok(format!(
            "the inductors need a Q of about {needs}, and these have {has}; {way_out}"
        ));
    }
    let ranges = [Kind::Inductor, Kind::Capacitor].map(|kind| {
        let (least, most) = construction
            .stock(kind)
            .map_or((0.0, 0.0), |stock| stock.range());
        format!(
            "{} to {}",
            kind.unit().print(least, 2),
            kind.unit().print(most, 2)
        )
    });
    let parts = match construction.package {
        Some(package) => format!("{} parts ({}, {})", package.name(), ranges[0], ranges[1]),
        None => "parts in the ranges given".to_owned(),
    };
    let is_too_narrow = width.is_some_and(|width| width * BEST_INDUCTOR_Q < 2.0);
    let way_out = match construction.reference_hz > LINES_FROM_HZ || is_too_narrow {
        true => elsewhere,
        false => "try another build, or terminations nearer to 50 Ω",
    };
    Ok(format!(
        "at {}, no circuit of {parts} was found to hold with its parasitics, even with lossless inductors; {way_out}; \
         or ask for less attenuation, over a narrower span (up_to), or for less return loss",
        HERTZ.print(construction.reference_hz, 3)
    ))
}
