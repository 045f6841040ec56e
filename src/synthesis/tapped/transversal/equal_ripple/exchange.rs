//! Remez's exchange on a union of bands.

use std::f64::consts::PI;

use super::interpolant::{Interpolant, alternating};
use crate::numeric::phasors::power_sum;
use crate::numeric::search::linear_grid;
use crate::numeric::{Cancelled, Control};
use crate::synthesis::tapped::transversal::Band;

const MOST_EXCHANGES: usize = 80;
const LEVEL_TOLERANCE: f64 = 1e-5;

/// The bands as a problem for a cosine series. Edges are angles from 0 to π.
pub(super) struct Target<'a> {
    bands: &'a [Band],
    edges: Vec<(f64, f64)>,
    /// An even number of taps has the fixed factor cos(θ/2).
    even: bool,
}

/// A place where the error peaks.
#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    band: usize,
    angle: f64,
    error: f64,
}

pub(super) struct Solution {
    pub peaks: Vec<Peak>,
    /// The coefficients of cos kθ.
    pub series: Vec<f64>,
    /// No series of this length has a smaller weighted error.
    pub lower_bound: f64,
    /// The greatest weighted error of `series` at the peaks.
    pub error: f64,
}

impl<'a> Target<'a> {
    pub fn new(bands: &'a [Band], delay_s: f64, even: bool) -> Self {
        let highest = if even { PI - 1e-5 } else { PI };
        let angle = |hz: f64| (2.0 * PI * hz * delay_s).min(highest);
        Self {
            bands,
            edges: bands
                .iter()
                .map(|band| (angle(band.from_hz), angle(band.to_hz)))
                .collect(),
            even,
        }
    }

    /// The value wanted of the series, and the weight of its error.
    fn wanted(&self, band: usize, angle: f64) -> (f64, f64) {
        let fixed = if self.even { (0.5 * angle).cos() } else { 1.0 };
        (
            self.bands[band].gain / fixed,
            self.bands[band].weight * fixed,
        )
    }

    fn peak(&self, band: usize, angle: f64, value: f64) -> Peak {
        let (wanted, weight) = self.wanted(band, angle);
        Peak {
            band,
            angle,
            error: weight * (wanted - value),
        }
    }

    /// `count` starting places, spread like the peaks of a shorter solution (Filip's reference scaling).
    /// An even spread would start long filters with a level far below round-off.
    pub fn spread(&self, shorter: &[Peak], count: usize) -> Vec<Peak> {
        let known: Vec<Vec<f64>> = (0..self.bands.len())
            .map(|band| {
                shorter
                    .iter()
                    .filter(|peak| peak.band == band)
                    .map(|peak| peak.angle)
                    .collect()
            })
            .collect();
        let mut added = vec![0usize; known.len()];
        for _ in shorter.len()..count {
            let claim = |&band: &usize| match known[band].len() + added[band] {
                0 => f64::MAX,
                _ => self.reach(band) / (added[band] as f64 + 0.5),
            };
            let neediest =
                (0..known.len()).max_by(|one, other| claim(one).total_cmp(&claim(other)));
            added[neediest.unwrap_or(0)] += 1;
        }
        let mut peaks = Vec::with_capacity(count);
        for (band, (old, added)) in known.iter().zip(added).enumerate() {
            let (from, to) = self.edges[band];
            let pattern = match old.len() {
                0 | 1 if old.len() + added > 1 => vec![from, to],
                0 | 1 => vec![0.5 * (from + to); 2],
                _ => old.clone(),
            };
            peaks.extend(
                linear_grid(0.0, (pattern.len() - 1) as f64, old.len() + added).map(|place| {
                    let index = (place as usize).min(pattern.len() - 2);
                    let angle = pattern[index]
                        + (pattern[index + 1] - pattern[index]) * (place - index as f64);
                    Peak {
                        band,
                        angle,
                        error: 0.0,
                    }
                }),
            );
        }
        peaks
    }

    /// A band's width with its half of the gaps beside it, whose ripples crowd into its ends.
    fn reach(&self, band: usize) -> f64 {
        let (from, to) = self.edges[band];
        let below = band
            .checked_sub(1)
            .map_or(from, |lower| self.edges[lower].1);
        let above = self.edges.get(band + 1).map_or(to, |upper| upper.0);
        0.5 * (to + above - from - below)
    }

    pub fn solve(&self, mut peaks: Vec<Peak>, control: &Control) -> Result<Solution, Cancelled> {
        let (mut curve, mut level) = self.levelled(&mut peaks);
        for _ in 0..MOST_EXCHANGES {
            let mut next = thinned(
                self.candidates(&curve, &peaks, level, control)?,
                peaks.len(),
            );
            let worst = next
                .iter()
                .fold(0.0, |most: f64, peak| most.max(peak.error.abs()));
            if next.len() < peaks.len() || worst <= level * (1.0 + LEVEL_TOLERANCE) {
                break;
            }
            let (next_curve, next_level) = self.levelled(&mut next);
            // In exact arithmetic the level always rises, so a fall means that round-off has taken over.
            if next_level <= level || next_level.is_nan() {
                break;
            }
            (peaks, curve, level) = (next, next_curve, next_level);
        }
        let series = refined_series(curve, &peaks);
        let actual = |band: usize, angle: f64| {
            self.peak(band, angle, cosine_sum(&series, angle))
                .error
                .abs()
        };
        let middles = peaks.windows(2).filter(|pair| pair[0].band == pair[1].band);
        let errors = (peaks.iter().map(|peak| actual(peak.band, peak.angle)))
            .chain(middles.map(|pair| actual(pair[0].band, 0.5 * (pair[0].angle + pair[1].angle))))
            .chain(
                self.edges
                    .iter()
                    .enumerate()
                    .flat_map(|(band, &(from, to))| [actual(band, from), actual(band, to)]),
            );
        let error = errors
            .map(|error| if error.is_nan() { f64::INFINITY } else { error })
            .fold(0.0, f64::max);
        Ok(Solution {
            peaks,
            series,
            lower_bound: level,
            error,
        })
    }

    /// The curve that levels the error on `peaks`, whose errors are set to match, and the level.
    fn levelled(&self, peaks: &mut [Peak]) -> (Interpolant, f64) {
        let mut curve = Interpolant::on(peaks.iter().map(|peak| peak.angle));
        let (wanted, weights): (Vec<f64>, Vec<f64>) = peaks
            .iter()
            .map(|peak| self.wanted(peak.band, peak.angle))
            .unzip();
        let level = curve.level(&wanted, &weights);
        for (index, peak) in peaks.iter_mut().enumerate() {
            peak.error = alternating(index) * level;
        }
        (curve, level.abs())
    }

    /// The present peaks and every extremum of the error that is larger, in rising order.
    fn candidates(
        &self,
        curve: &Interpolant,
        peaks: &[Peak],
        level: f64,
        control: &Control,
    ) -> Result<Vec<Peak>, Cancelled> {
        let mut found = peaks.to_vec();
        for (band, &(from, to)) in self.edges.iter().enumerate() {
            control.check()?;
            let sample = |angle: f64| self.peak(band, angle, curve.at(angle));
            let inside = peaks
                .iter()
                .filter(|peak| peak.band == band)
                .map(|peak| peak.angle);
            let mut posts: Vec<f64> = [from].into_iter().chain(inside).chain([to]).collect();
            posts.dedup();
            let least_steps = if peaks.len() < 200 { 8 } else { 4 };
            let between = |pair: &[f64]| {
                let steps = (((pair[1] - pair[0]) * peaks.len() as f64) as usize).max(least_steps);
                linear_grid(pair[0], pair[1], steps + 1).skip(1)
            };
            let samples: Vec<Peak> = [from]
                .into_iter()
                .chain(posts.windows(2).flat_map(between))
                .map(sample)
                .collect();
            for (index, &here) in samples.iter().enumerate() {
                let (before, after) = (
                    samples[index.saturating_sub(1)],
                    samples[(index + 1).min(samples.len() - 1)],
                );
                if [before, after]
                    .iter()
                    .all(|other| (here.error - other.error) * here.error >= 0.0)
                {
                    found.extend(
                        Some(climbed([before, here, after], sample))
                            .filter(|top| top.error.abs() > level),
                    );
                }
            }
        }
        found.sort_by(|one, other| one.angle.total_cmp(&other.angle));
        Ok(found)
    }
}

/// The top of the ripple whose highest sample is the middle one, by two parabolic steps.
fn climbed([mut left, mut top, mut right]: [Peak; 3], sample: impl Fn(f64) -> Peak) -> Peak {
    for _ in 0..2 {
        let (before, after) = (top.angle - left.angle, right.angle - top.angle);
        let (rise, fall) = (top.error - left.error, top.error - right.error);
        let step =
            0.5 * (after * after * rise - before * before * fall) / (after * rise + before * fall);
        // At a band's edge there is no parabola, but the top may still lie just inside.
        let trial = sample(
            top.angle
                + if step.is_finite() {
                    step
                } else {
                    0.3 * (after - before)
                },
        );
        let (better, later) = (
            (trial.error - top.error) * top.error > 0.0,
            trial.angle > top.angle,
        );
        match (better, later) {
            (true, true) => (left, top) = (top, trial),
            (true, false) => (right, top) = (top, trial),
            (false, true) => right = trial,
            (false, false) => left = trial,
        }
    }
    top
}

/// The `count` largest candidates that alternate in sign.
fn thinned(candidates: Vec<Peak>, count: usize) -> Vec<Peak> {
    let size = |peak: &Peak| peak.error.abs();
    let mut kept: Vec<Peak> = Vec::with_capacity(candidates.len());
    for peak in candidates {
        match kept.last_mut() {
            Some(last) if last.error.is_sign_negative() == peak.error.is_sign_negative() => {
                if size(&peak) > size(last) {
                    *last = peak;
                }
            }
            _ => kept.push(peak),
        }
    }
    while kept.len() > count {
        let last = kept.len() - 1;
        let smaller = |one: usize, other: usize| {
            if size(&kept[one]) < size(&kept[other]) {
                one
            } else {
                other
            }
        };
        let weakest = if last == count {
            smaller(0, last)
        } else {
            (0..=last).fold(0, smaller)
        };
        let start = if weakest == 0 || weakest == last {
            weakest
        } else {
            smaller(weakest - 1, weakest + 1)
        };
        kept.drain(start.min(weakest)..=start.max(weakest));
    }
    kept
}

fn cosine_sum(series: &[f64], angle: f64) -> f64 {
    power_sum(series, num_complex::Complex64::cis(angle)).re
}

/// The cosine transform samples the gaps between bands, where the interpolant has lost digits.
/// Transforming what is then left over at the peaks wins them back.
fn refined_series(mut curve: Interpolant, peaks: &[Peak]) -> Vec<f64> {
    let wanted = curve.values.clone();
    let mut series = curve.cosine_series();
    for _ in 0..2 {
        let left_over: Vec<f64> = peaks
            .iter()
            .zip(&wanted)
            .map(|(peak, value)| value - cosine_sum(&series, peak.angle))
            .collect();
        curve.level(&left_over, &vec![1.0; peaks.len()]);
        series
            .iter_mut()
            .zip(curve.cosine_series())
            .for_each(|(term, correction)| *term += correction);
    }
    series
}
