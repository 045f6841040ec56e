//! Makes the least of many margins as large as it can be, with every variable inside its bounds.
//!
//! The least margin has corners, so it is replaced by a soft minimum, whose softness falls as the
//! search closes in. Each round replaces the margins by a convex model, finds the best damped step in
//! that model by Newton's method, and keeps the step if the true margins agree.

mod step;

use super::{Cancelled, Control};
use step::{Step, step_metric};

/// The softness at the end, in the units of the margins. The result is about this near the best.
const FINAL_SOFTNESS: f64 = 0.08;
/// While the margins are missed, the softness is this share of the shortfall.
const SOFTNESS_PER_SHORTFALL: f64 = 0.12;
/// A margin this many softnesses above the least has no say in a Newton step.
const SAY_ENDS: f64 = 9.0;
/// No variable moves farther than this in one round.
const LONGEST_STEP: f64 = 0.35;
const TRIES_PER_ROUND: usize = 6;

/// One margin, and how it changes with a step d in the variables.
///
/// A plain margin is `value + slopes·d`. One that limits the size of a complex number falls off as
/// well when that number moves sideways, by `sideways·d`: `radius` is then its size, in the units of
/// the margin. Keeping that exact lets a step go as far as the number itself stays linear.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Margin {
    pub value: f64,
    pub radius: Option<f64>,
}

/// All the margins at one point. `slopes` and `sideways` have a row for each, or are empty.
#[derive(Debug, Clone, Default)]
pub(crate) struct Model {
    pub margins: Vec<Margin>,
    pub slopes: Vec<f64>,
    pub sideways: Vec<f64>,
}

/// Whatever has margins. Variables should be of order one, as logarithms are.
pub(crate) trait Margins {
    /// Fills `model` anew, with the slopes only if they are wanted.
    fn evaluate(&mut self, point: &[f64], with_slopes: bool, model: &mut Model);
}

/// When to stop.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    pub rounds: usize,
    /// A least margin that needs no improving.
    pub enough: f64,
    /// A round that promises less than this is the last.
    pub least_gain: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Optimum {
    pub point: Vec<f64>,
    pub least_margin: f64,
}

impl Model {
    pub fn clear(&mut self) {
        self.margins.clear();
        self.slopes.clear();
        self.sideways.clear();
    }

    fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.margins.iter().map(|margin| margin.value)
    }

    pub fn least(&self) -> f64 {
        least(self.values())
    }
}

/// A margin that cannot be computed counts as the worst.
fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::MAX, |least, value| match value.is_nan() {
        true => f64::MIN,
        false => least.min(value),
    })
}

fn soft_least(values: impl Iterator<Item = f64> + Clone, softness: f64) -> f64 {
    let least = least(values.clone());
    let excesses = values.map(|value| (value - least) / softness);
    let sum: f64 = excesses
        .filter(|&excess| excess < SAY_ENDS)
        .map(|excess| (-excess).exp())
        .sum();
    least - softness * sum.max(1.0).ln()
}

/// The state of one search.
struct Search<'a> {
    margins: &'a mut dyn Margins,
    bounds: &'a [(f64, f64)],
    point: Vec<f64>,
    model: Model,
    trial: Model,
    damping: f64,
}

impl Search<'_> {
    /// Takes one step, and gives what the model promised for it; `None` if no step helps.
    fn advance(&mut self, softness: f64) -> Option<f64> {
        let size = self.point.len();
        let room: Vec<(f64, f64)> = (self.bounds.iter().zip(&self.point))
            .map(|((least, most), at)| {
                (
                    (least - at).clamp(-LONGEST_STEP, 0.0),
                    (most - at).clamp(0.0, LONGEST_STEP),
                )
            })
            .collect();
        let (metric, before) = (
            step_metric(&self.model, size),
            soft_least(self.model.values(), softness),
        );
        for _ in 0..TRIES_PER_ROUND {
            let mut search = Step {
                model: &self.model,
                corrections: vec![0.0; self.model.margins.len()],
                damping: metric.iter().map(|cell| self.damping * cell).collect(),
                room: &room,
                softness,
            };
            let (mut step, mut expected) = search.best(vec![0.0; size]);
            let promised = search.soft_least(&expected) - before;
            if promised.is_nan() || promised <= 0.0 {
                return None;
            }
            // A step along a curved valley climbs its side; a second look at the model brings it back.
            for is_corrected in [false, true] {
                let point: Vec<f64> = self
                    .point
                    .iter()
                    .zip(&step)
                    .map(|(at, part)| at + part)
                    .collect();
                self.margins.evaluate(&point, false, &mut self.trial);
                let kept_share = (soft_least(self.trial.values(), softness) - before) / promised;
                if kept_share > if is_corrected { 0.05 } else { 0.4 } {
                    self.damping *= match kept_share {
                        0.75.. => 0.3,
                        0.4.. => 0.8,
                        _ => 2.0,
                    };
                    self.point = point;
                    return Some(promised);
                }
                if !is_corrected {
                    let errors = self.trial.values().zip(&expected);
                    search.corrections = errors.map(|(found, moved)| found - moved.value).collect();
                    (step, expected) = search.best(step);
                }
            }
            self.damping *= 5.0;
        }
        None
    }
}

/// Raises the least margin from `start`, which is first brought inside `bounds`.
pub(crate) fn maximise_least(
    margins: &mut dyn Margins,
    start: &[f64],
    bounds: &[(f64, f64)],
    effort: Effort,
    control: &Control,
) -> Result<Optimum, Cancelled> {
    const FIRST_DAMPING: f64 = 0.03;
    let inside = start.iter().zip(bounds);
    let mut search = Search {
        margins,
        bounds,
        point: inside
            .map(|(at, (least, most))| at.min(*most).max(*least))
            .collect(),
        model: Model::default(),
        trial: Model::default(),
        damping: FIRST_DAMPING,
    };
    let mut best = Optimum {
        point: search.point.clone(),
        least_margin: f64::MIN,
    };
    let (mut softness, mut rounds_left) = (
        f64::INFINITY,
        if start.is_empty() { 0 } else { effort.rounds },
    );
    loop {
        control.check()?;
        search
            .margins
            .evaluate(&search.point, rounds_left > 0, &mut search.model);
        let least_margin = search.model.least();
        if least_margin > best.least_margin {
            best = Optimum {
                point: search.point.clone(),
                least_margin,
            };
        }
        if rounds_left == 0 || least_margin >= effort.enough || least_margin == f64::MIN {
            return Ok(best);
        }
        rounds_left -= 1;
        softness = softness
            .min(-SOFTNESS_PER_SHORTFALL * least_margin)
            .max(FINAL_SOFTNESS);
        // Far short of the limits, only a gain in proportion to the shortfall is worth another round.
        let least_gain = effort.least_gain * (1.0 - least_margin.min(0.0));
        match search.advance(softness) {
            Some(promised) if promised > least_gain => {}
            _ if softness > FINAL_SOFTNESS && least_margin > -1.0 => softness *= 0.5,
            Some(_) => rounds_left = 0,
            None => return Ok(best),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::search::linear_grid;

    /// A thousand times the error of a straight line as a copy of x² from 0 to 1, on both sides.
    struct Line;

    impl Margins for Line {
        fn evaluate(&mut self, point: &[f64], _: bool, model: &mut Model) {
            model.clear();
            for x in linear_grid(0.0, 1.0, 11) {
                for sign in [1e3, -1e3] {
                    model.margins.push(Margin {
                        value: 400.0 + sign * (point[0] + point[1] * x - x * x),
                        radius: None,
                    });
                    model.slopes.extend([sign, sign * x]);
                    model.sideways.extend([0.0; 2]);
                }
            }
        }
    }

    // Chebyshev's closed form: x - 1/8 is the best line, and is 1/8 off. With a slope of a half, the
    // error at these points runs from -0.5 to 0.06 before it is centred.
    #[test]
    fn the_best_line_through_a_parabola_is_found_and_bounds_are_kept() {
        let effort = Effort {
            rounds: 100,
            enough: f64::INFINITY,
            least_gain: 1e-4,
        };
        let solve =
            |bounds| maximise_least(&mut Line, &[0.0, 0.0], bounds, effort, &Control::default());
        let free = solve(&[(-2.0, 2.0), (-2.0, 2.0)]).unwrap();
        assert!((free.least_margin - 275.0).abs() < 0.2, "{free:?}");
        assert!((free.point[0] + 0.125).abs() < 1e-3 && (free.point[1] - 1.0).abs() < 1e-3);
        let held = solve(&[(-2.0, 2.0), (-2.0, 0.5)]).unwrap();
        assert!(
            held.point[1] == 0.5 && (held.point[0] - 0.22).abs() < 1e-3,
            "{held:?}"
        );
    }
}
