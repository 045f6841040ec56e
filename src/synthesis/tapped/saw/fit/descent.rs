//! Moves weights of one length into the windows.

use super::normal::equations;
use crate::numeric::{Cancelled, Control};
use crate::synthesis::tapped::saw::Spec;
use crate::synthesis::tapped::saw::response::{Response, Standing};
use crate::synthesis::tapped::saw::samples::{Evaluation, Guards, Samples};

const STEP_LENGTHS: [f64; 6] = [1.0, 0.5, 0.25, 0.1, 0.03, 0.01];
/// A descent is given up when this many steps gain less than a tenth.
const PATIENCE: usize = 10;
const MOST_ROUNDS: usize = 16;
const MOST_NEW_PLACES: usize = 60;

#[derive(Debug, Clone, Copy)]
pub(super) struct Aim {
    pub guards: Guards,
    /// How far inside the windows to aim, in half widths. Getting halfway there is success.
    pub narrowing: f64,
    pub steps: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Attempt {
    pub weights: Vec<f64>,
    /// Whether the response keeps to every window, with its extrema located.
    pub met: bool,
    /// The greatest excess on the grid, by which misses are ranked.
    pub excess: f64,
}

/// Descends on a grid, then checks between its points and with the loading brought up to date.
/// Whatever slipped through joins the grid for the next round.
pub(super) fn settle(
    spec: &Spec,
    mut weights: Vec<f64>,
    aim: Aim,
    control: &Control,
) -> Result<Attempt, Cancelled> {
    let mut extra_hz = Vec::new();
    let mut excess = f64::INFINITY;
    for round in 0..MOST_ROUNDS {
        let samples = Samples::new(spec, weights.len(), Some(&weights), aim.guards, &extra_hz);
        let Some(start) = samples.evaluate(weights.clone()) else {
            break;
        };
        let end = descend(&samples, start, aim, control)?;
        excess = samples
            .excesses(&end, aim.narrowing)
            .fold(0.0, |most, excess| excess.abs().max(most));
        weights = end.weights;
        if excess > 0.9 * aim.narrowing {
            // The first loading came from rough weights, so a near miss deserves another.
            if round == 0 && spec.terminations.is_some() && excess < 1.0 {
                continue;
            }
            break;
        }
        let standings = Response::new(spec, &weights).standings(control)?;
        if standings.iter().all(Standing::is_met) {
            return Ok(Attempt {
                weights,
                met: true,
                excess,
            });
        }
        let misses = standings.iter().flat_map(|standing| {
            standing
                .dips
                .iter()
                .take(8)
                .filter(|dip| dip.value < -standing.rounding)
        });
        extra_hz.extend(misses.take(MOST_NEW_PLACES).map(|dip| dip.at));
    }
    Ok(Attempt {
        weights,
        met: false,
        excess,
    })
}

/// Damped Gauss-Newton steps on the sum of the squared excesses.
fn descend(
    samples: &Samples,
    mut at: Evaluation,
    aim: Aim,
    control: &Control,
) -> Result<Evaluation, Cancelled> {
    let measure = |at: &Evaluation| {
        samples
            .excesses(at, aim.narrowing)
            .fold((0.0, 0.0), |(cost, worst), excess| {
                (cost + excess * excess, excess.abs().max(worst))
            })
    };
    let (mut cost, mut worst): (f64, f64) = measure(&at);
    let mut history = Vec::new();
    let mut damping = 1e-3;
    for step in 0..aim.steps {
        control.check()?;
        history.push(cost);
        if worst < 0.5 * aim.narrowing
            || (step >= PATIENCE && cost > 0.9 * history[step - PATIENCE])
        {
            break;
        }
        let (matrix, gradient) = equations(samples, &at, aim.narrowing);
        let direction = matrix.solve_positive(damping * matrix.mean_diagonal(), &gradient);
        let better = direction.and_then(|direction| {
            STEP_LENGTHS.into_iter().find_map(|length| {
                let trial = samples.evaluate(
                    at.weights
                        .iter()
                        .zip(&direction)
                        .map(|(weight, change)| weight - length * change)
                        .collect(),
                )?;
                let measured = measure(&trial);
                (measured.0 < cost).then_some((length, trial, measured))
            })
        });
        let mut taken = 0.0;
        if let Some(better) = better {
            (taken, at, (cost, worst)) = better;
        }
        damping = f64::max(
            1e-12,
            damping
                * if taken == 1.0 {
                    0.3
                } else if taken >= 0.25 {
                    1.0
                } else {
                    4.0
                },
        );
    }
    Ok(at)
}
