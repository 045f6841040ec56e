//! Makes the least of many margins as large as it can be, with every variable inside its bounds.
//!
//! The least margin has corners, so it is replaced by a soft minimum, whose softness falls as the
//! search closes in. Each round replaces the margins by a convex model, finds the best damped step in
//! that model by Newton's method, and keeps the step if the true margins agree.

use super::linear::Matrix;
use super::{Cancelled, Control};

/// The softness at the end, in the units of the margins. The result is about this near the best.
const FINAL_SOFTNESS: f64 = 0.08;
/// While the margins are missed, the softness is this share of the shortfall.
const SOFTNESS_PER_SHORTFALL: f64 = 0.12;
/// A margin this many softnesses above the least has no say in a Newton step.
const SAY_ENDS: f64 = 9.0;
/// No variable moves farther than this in one round.
const LONGEST_STEP: f64 = 0.35;
const NEWTON_STEPS: usize = 8;
const STEP_HALVINGS: usize = 8;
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

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

/// Adds `weight` times the outer product of `row` with itself.
fn add_outer(matrix: &mut [f64], weight: f64, row: &[f64]) {
    for (cells, factor) in matrix.chunks_exact_mut(row.len()).zip(row) {
        let factor = weight * factor;
        for (cell, other) in cells.iter_mut().zip(row) {
            *cell += factor * other;
        }
    }
}

/// The search for the best step within one model.
struct Step<'a> {
    model: &'a Model,
    /// Added to each margin, for what the model was seen to get wrong.
    corrections: Vec<f64>,
    /// The price of a step d is half of dᵀ damping d.
    damping: Vec<f64>,
    /// The least and the most of each variable's step.
    room: &'a [(f64, f64)],
    softness: f64,
}

/// How far one margin's complex number has moved along its radius and across it.
#[derive(Clone, Copy)]
struct Moved {
    value: f64,
    along: f64,
    across: f64,
}

impl Step<'_> {
    fn rows(&self) -> impl Iterator<Item = (&Margin, (&[f64], &[f64]))> {
        let (model, size) = (self.model, self.room.len());
        let slopes = model.slopes.chunks_exact(size);
        let both = slopes.zip(model.sideways.chunks_exact(size));
        model.margins.iter().zip(both)
    }

    fn moved(&self, step: &[f64]) -> Vec<Moved> {
        let corrected = self.rows().zip(&self.corrections);
        corrected
            .map(|((margin, (slopes, sideways)), correction)| {
                let (start, gain) = (margin.value + correction, dot(slopes, step));
                let Some(radius) = margin.radius else {
                    return Moved {
                        value: start + gain,
                        along: 1.0,
                        across: 0.0,
                    };
                };
                let (along, across) = (radius - gain, dot(sideways, step));
                Moved {
                    value: start + radius - (along * along + across * across).sqrt(),
                    along,
                    across,
                }
            })
            .collect()
    }

    fn soft_least(&self, moved: &[Moved]) -> f64 {
        soft_least(moved.iter().map(|margin| margin.value), self.softness)
    }

    fn price(&self, step: &[f64]) -> f64 {
        let rows = self.damping.chunks_exact(step.len());
        0.5 * rows
            .zip(step)
            .map(|(row, part)| part * dot(row, step))
            .sum::<f64>()
    }

    /// The gradient of the priced soft minimum, and minus its matrix of second derivatives.
    fn derivatives(&self, step: &[f64], moved: &[Moved]) -> (Vec<f64>, Vec<f64>) {
        let (size, soft) = (step.len(), self.soft_least(moved));
        let (mut gradient, mut curvature) = (vec![0.0; size], self.damping.clone());
        let (mut rising, mut turning) = (vec![0.0; size], vec![0.0; size]);
        for ((margin, (slopes, sideways)), moved) in self.rows().zip(moved) {
            let excess = (moved.value - soft) / self.softness;
            if excess > SAY_ENDS {
                continue;
            }
            let weight = (-excess).exp();
            let distance = moved.along.hypot(moved.across).max(f64::MIN_POSITIVE);
            let (cosine, sine) = (moved.along / distance, moved.across / distance);
            for at in 0..size {
                rising[at] = cosine * slopes[at] - sine * sideways[at];
                turning[at] = sine * slopes[at] + cosine * sideways[at];
                gradient[at] += weight * rising[at];
            }
            add_outer(&mut curvature, weight / self.softness, &rising);
            if margin.radius.is_some() {
                add_outer(
                    &mut curvature,
                    weight / distance.max(self.softness),
                    &turning,
                );
            }
        }
        add_outer(&mut curvature, -1.0 / self.softness, &gradient);
        for (slope, row) in gradient.iter_mut().zip(self.damping.chunks_exact(size)) {
            *slope -= dot(row, step);
        }
        (gradient, curvature)
    }

    /// Newton's direction, with the variables that press against a bound held there.
    fn direction(&self, step: &[f64], moved: &[Moved]) -> Option<Vec<f64>> {
        let (gradient, curvature) = self.derivatives(step, moved);
        let size = step.len();
        let is_held = |at: usize, push: f64| {
            (step[at] <= self.room[at].0 && push < 0.0)
                || (step[at] >= self.room[at].1 && push > 0.0)
        };
        let mut free: Vec<usize> = (0..size).filter(|&at| !is_held(at, gradient[at])).collect();
        while !free.is_empty() {
            let matrix = Matrix::from_fn(free.len(), free.len(), |row, column| {
                curvature[free[row] * size + free[column]]
            });
            let right: Vec<f64> = free.iter().map(|&at| gradient[at]).collect();
            let solved = matrix.solve_positive(1e-12 * matrix.mean_diagonal(), &right)?;
            let mut direction = vec![0.0; size];
            for (&at, part) in free.iter().zip(solved) {
                direction[at] = part;
            }
            let before = free.len();
            free.retain(|&at| !is_held(at, direction[at]));
            if free.len() == before {
                return Some(direction);
            }
        }
        None
    }

    /// The best step, searched from `step`, and the margins that the model expects there.
    fn best(&self, mut step: Vec<f64>) -> (Vec<f64>, Vec<Moved>) {
        let mut moved = self.moved(&step);
        let mut worth = self.soft_least(&moved) - self.price(&step);
        for _ in 0..NEWTON_STEPS {
            let Some(direction) = self.direction(&step, &moved) else {
                break;
            };
            let longest = direction
                .iter()
                .fold(0.0, |most, part| part.abs().max(most));
            let (before, mut length) = (worth, (2.0 * LONGEST_STEP / longest).min(1.0));
            for _ in 0..STEP_HALVINGS {
                let trial: Vec<f64> = (0..step.len())
                    .map(|at| {
                        (step[at] + length * direction[at]).clamp(self.room[at].0, self.room[at].1)
                    })
                    .collect();
                let there = self.moved(&trial);
                let worth_there = self.soft_least(&there) - self.price(&trial);
                if worth_there > worth {
                    (step, moved, worth) = (trial, there, worth_there);
                    break;
                }
                length *= 0.35;
            }
            if worth - before < 0.05 * self.softness {
                break;
            }
        }
        (step, moved)
    }
}

/// Measures a step by how much it changes the margins that matter, with a little for its own length.
/// Narrow-band filters are thousands of times more sensitive in some directions than in others.
fn step_metric(model: &Model, size: usize) -> Vec<f64> {
    /// Margins farther than this above the least are left out, since those near a notch are steep.
    const NEAR: f64 = 15.0;
    /// The price of a step's own length, in squared units of margin.
    const LENGTH_PRICE: f64 = 60.0;
    let (mut metric, ceiling) = (vec![0.0; size * size], model.least().max(0.0) + NEAR);
    let weight = (model.margins.len() as f64).recip();
    for (index, margin) in model.margins.iter().enumerate() {
        if margin.value < ceiling {
            add_outer(&mut metric, weight, &model.slopes[index * size..][..size]);
        }
        if margin.radius.is_some() {
            add_outer(&mut metric, weight, &model.sideways[index * size..][..size]);
        }
    }
    let mean = metric.iter().step_by(size + 1).sum::<f64>() / size as f64;
    for cell in metric.iter_mut().step_by(size + 1) {
        *cell += LENGTH_PRICE + 0.3 * (mean * LENGTH_PRICE).sqrt();
    }
    metric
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
                        value: 200.0 + sign * (point[0] + point[1] * x - x * x),
                        radius: None,
                    });
                    model.slopes.extend([sign, sign * x]);
                    model.sideways.extend([0.0; 2]);
                }
            }
        }
    }

    // Chebyshev's closed form: x - 1/8 is the best line, and is 1/8 off.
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
        assert!((free.least_margin - 75.0).abs() < 0.2, "{free:?}");
        assert!((free.point[0] + 0.125).abs() < 1e-3 && (free.point[1] - 1.0).abs() < 1e-3);
        let held = solve(&[(-2.0, 2.0), (-2.0, 0.5)]).unwrap();
        assert!(
            held.point[1] == 0.5 && (held.point[0] - 0.21875).abs() < 2e-3,
            "{held:?}"
        );
    }
}
