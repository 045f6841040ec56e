//! The best damped step within one convex model of the margins, by Newton's method.

use super::{LONGEST_STEP, Margin, Model, SAY_ENDS, soft_least};
use crate::numeric::linear::Matrix;

const NEWTON_STEPS: usize = 8;
const STEP_HALVINGS: usize = 8;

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
pub(super) struct Step<'a> {
    pub model: &'a Model,
    /// Added to each margin, for what the model was seen to get wrong.
    pub corrections: Vec<f64>,
    /// The price of a step d is half of dᵀ damping d.
    pub damping: Vec<f64>,
    /// The least and the most of each variable's step.
    pub room: &'a [(f64, f64)],
    pub softness: f64,
}

/// How far one margin's complex number has moved along its radius and across it.
#[derive(Clone, Copy)]
pub(super) struct Moved {
    pub value: f64,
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

    pub fn moved(&self, step: &[f64]) -> Vec<Moved> {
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

    pub fn soft_least(&self, moved: &[Moved]) -> f64 {
        soft_least(moved.iter().map(|margin| margin.value), self.softness)
    }

    pub fn price(&self, step: &[f64]) -> f64 {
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
    pub fn best(&self, mut step: Vec<f64>) -> (Vec<f64>, Vec<Moved>) {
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
pub(super) fn step_metric(model: &Model, size: usize) -> Vec<f64> {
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
