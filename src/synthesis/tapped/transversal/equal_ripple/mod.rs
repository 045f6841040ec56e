//! Symmetric taps whose greatest weighted error across the bands is least.
//!
//! The fit climbs a ladder of lengths, each started from the one below. If round-off stops the
//! climb, the best rung is kept and padded with zeros, so that there is always a design.

mod exchange;
mod interpolant;

use exchange::{Solution, Target};

use super::Band;
use crate::numeric::phasors::{lag, lobe_grid, power_sum};
use crate::numeric::search::{Extremum, least};
use crate::numeric::{Control, DesignError};
use crate::units::HERTZ;

/// A weighted error, over the largest weighted gain, below which more taps cannot be told from none.
const ROUND_OFF: f64 = 1e-11;
/// A ripple within this ratio of the proven lower bound counts as the optimum.
const OPTIMAL_RATIO: f64 = 1.02;

/// What the taps really do, measured from them and not taken from the fit.
#[derive(Debug, Clone)]
pub(crate) struct Ripples {
    pub bands: Vec<Band>,
    /// The greatest error of amplitude in each band.
    pub errors: Vec<Extremum>,
    /// The greatest amplitude outside all bands.
    pub transition_peak: Option<Extremum>,
    /// Fewer than were asked for, if the outer ones had to be left at zero.
    pub taps_used: usize,
    pub ending: Ending,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Optimal,
    /// The error is already as small as the arithmetic can show.
    BelowRoundOff,
    /// Longer fits lose their digits, as a rule to a huge peak between the bands.
    IllConditioned,
}

impl Ripples {
    pub fn weighted_error(&self) -> f64 {
        self.bands
            .iter()
            .zip(&self.errors)
            .map(|(band, error)| band.weight * error.value)
            .fold(0.0, f64::max)
    }

    /// The peak between the bands, if it stands above all of them.
    pub fn overshoot(&self) -> Option<Extremum> {
        let tops = self
            .bands
            .iter()
            .zip(&self.errors)
            .map(|(band, error)| band.gain + error.value);
        let highest = tops.fold(0.0, f64::max);
        self.transition_peak
            .filter(|peak| peak.value > 1.001 * highest)
    }
}

pub(super) fn taps(
    length: usize,
    delay_s: f64,
    bands: &[Band],
    control: &Control,
) -> Result<(Vec<f64>, Ripples), DesignError> {
    if let Some(row) =
        (1..bands.len()).find(|&row| (bands[row].from_hz - bands[row - 1].to_hz) * delay_s < 1e-7)
    {
        let edge = HERTZ.show(bands[row].from_hz);
        let reason = format!(
            "starts at {edge}, where the band before ends; leave a transition band between them"
        );
        return Err(DesignError::invalid_row("bands", row, reason));
    }
    let (even, terms) = (length.is_multiple_of(2), length.div_ceil(2));
    let target = Target::new(bands, delay_s, even);
    let most = |measure: fn(&Band) -> f64| bands.iter().map(measure).fold(0.0, f64::max);
    let floor = ROUND_OFF * most(|band| band.gain) * most(|band| band.weight);
    let mut rungs: Vec<usize> =
        std::iter::successors(Some(terms), |&rung| (rung > 1).then_some(rung * 2 / 3)).collect();
    let mut best: Option<Solution> = None;
    let mut retreats = 0;
    while let Some(rung) = rungs.pop() {
        control.advance(0.9 * (rung as f64 / terms as f64).powi(2) - 0.4)?;
        let shorter = best.as_ref().map_or(&[][..], |best| &best.peaks);
        let reached = shorter.len().saturating_sub(1);
        let solution = target.solve(target.spread(shorter, rung + 1), control)?;
        let converged =
            solution.error <= OPTIMAL_RATIO * solution.lower_bound || solution.error <= floor;
        if !converged && retreats < 6 && rung > reached + 1 {
            retreats += 1;
            rungs.extend([rung, rung.midpoint(reached)]);
        } else if converged || best.as_ref().is_none_or(|best| solution.error < best.error) {
            if solution.error <= floor {
                rungs.clear();
            }
            best = Some(solution);
        } else if rung > 4 * bands.len() {
            break;
        }
    }
    let best = best.filter(|best| best.error.is_finite()).ok_or_else(|| {
        DesignError::Unreachable(
            "the bands are too narrow to tell apart in double precision; widen them".to_owned(),
        )
    })?;
    let taps = unfolded(&best.series, length);
    let taps_used = 2 * best.series.len() - usize::from(!even);
    let mut ripples = measured(&taps, delay_s, bands, control)?;
    let error = ripples.weighted_error();
    ripples.taps_used = taps_used;
    if taps_used < length || error > OPTIMAL_RATIO * best.lower_bound {
        ripples.ending = if error <= 100.0 * floor {
            Ending::BelowRoundOff
        } else {
            Ending::IllConditioned
        };
    }
    Ok((taps, ripples))
}

/// The symmetric taps of a cosine series; for an even length, of the series times cos(θ/2).
fn unfolded(series: &[f64], length: usize) -> Vec<f64> {
    let term = |order: usize| {
        series
            .get(order)
            .map_or(0.0, |&term| if order == 0 { term } else { 0.5 * term })
    };
    (0..length)
        .map(|index| {
            let half_steps = (2 * index).abs_diff(length - 1);
            0.5 * (term(half_steps / 2) + term(half_steps.div_ceil(2)))
        })
        .collect()
}

fn measured(
    taps: &[f64],
    delay_s: f64,
    bands: &[Band],
    control: &Control,
) -> Result<Ripples, DesignError> {
    let middle_s = 0.5 * (taps.len() - 1) as f64 * delay_s;
    let amplitude = |hz: f64| (power_sum(taps, lag(hz * delay_s)) * lag(-hz * middle_s)).re;
    let farthest = |from_hz: f64, to_hz: f64, gain: f64| -> Result<Extremum, DesignError> {
        control.check()?;
        // Ripples crowd towards the edges of a band, and so does this grid.
        let mut grid = lobe_grid(from_hz, to_hz, 2.0 * middle_s + 8.0 / (to_hz - from_hz), 8);
        let last = (grid.len() - 1) as f64;
        for (index, hz) in grid.iter_mut().enumerate() {
            *hz = from_hz
                + (to_hz - from_hz)
                    * (std::f64::consts::FRAC_PI_2 * index as f64 / last)
                        .sin()
                        .powi(2);
        }
        let found = least(|hz| -(amplitude(hz) - gain).abs(), &grid).unwrap_or(Extremum {
            at: from_hz,
            value: 0.0,
        });
        Ok(Extremum {
            at: found.at,
            value: found.value.abs(),
        })
    };
    let errors = bands
        .iter()
        .map(|band| farthest(band.from_hz, band.to_hz, band.gain))
        .collect::<Result<_, _>>()?;
    let starts = [0.0].into_iter().chain(bands.iter().map(|band| band.to_hz));
    let ends = bands.iter().map(|band| band.from_hz).chain([0.5 / delay_s]);
    let gaps = starts
        .zip(ends)
        .filter(|(from_hz, to_hz)| (to_hz - from_hz) * delay_s > 1e-5);
    let peaks: Vec<Extremum> = gaps
        .map(|(from_hz, to_hz)| farthest(from_hz, to_hz, 0.0))
        .collect::<Result<_, _>>()?;
    let transition_peak = peaks
        .into_iter()
        .max_by(|one, other| one.value.total_cmp(&other.value));
    Ok(Ripples {
        bands: bands.to_vec(),
        errors,
        transition_peak,
        taps_used: taps.len(),
        ending: Ending::Optimal,
    })
}
