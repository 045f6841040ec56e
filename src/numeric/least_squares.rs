//! Nonlinear least squares by the Levenberg-Marquardt method.

use super::linear::Matrix;
use super::{Cancelled, Control};

const DIFFERENCE_STEP: f64 = 1e-7;

/// The best point found and its sum of squared residuals.
#[derive(Debug, Clone)]
pub(crate) struct Fit {
    pub point: Vec<f64>,
    pub cost: f64,
}

/// When to stop: after `rounds`, at `good_enough` cost, or when no step helps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    pub rounds: usize,
    pub good_enough: f64,
}

/// Minimises the sum of squares of `residuals`, with slopes from forward differences.
/// Variables should be of order one; a residual that is not finite rejects a step.
pub(crate) fn minimise(
    residuals: &mut dyn FnMut(&[f64]) -> Vec<f64>,
    start: &[f64],
    effort: Effort,
    control: &Control,
) -> Result<Fit, Cancelled> {
    let cost_of = |errors: &[f64]| errors.iter().map(|error| error * error).sum::<f64>();
    let mut errors = residuals(start);
    let mut fit = Fit {
        point: start.to_vec(),
        cost: cost_of(&errors),
    };
    let mut damping = 1e-4;
    for _ in 0..effort.rounds {
        control.check()?;
        if fit.cost <= effort.good_enough || start.is_empty() {
            break;
        }
        let slopes = jacobian(residuals, &fit.point, &errors);
        let (normal, gradient) = (slopes.gram(), slopes.transposed_times(&errors));
        let before = fit.cost;
        for _ in 0..12 {
            if let Some(step) = normal.solve_positive(damping * normal.mean_diagonal(), &gradient) {
                let point: Vec<f64> = fit
                    .point
                    .iter()
                    .zip(step)
                    .map(|(at, step)| at - step)
                    .collect();
                let trial = residuals(&point);
                if cost_of(&trial) < fit.cost {
                    fit = Fit {
                        point,
                        cost: cost_of(&trial),
                    };
                    errors = trial;
                    damping = (damping * 0.2).max(1e-14);
                    break;
                }
            }
            damping *= 6.0;
        }
        if fit.cost >= before * (1.0 - 1e-9) {
            break;
        }
    }
    Ok(fit)
}

fn jacobian(
    residuals: &mut dyn FnMut(&[f64]) -> Vec<f64>,
    point: &[f64],
    errors: &[f64],
) -> Matrix {
    let shifted: Vec<Vec<f64>> = (0..point.len())
        .map(|variable| {
            let mut moved = point.to_vec();
            moved[variable] += DIFFERENCE_STEP;
            residuals(&moved)
        })
        .collect();
    Matrix::from_fn(errors.len(), point.len(), |row, variable| {
        let slope = shifted[variable]
            .get(row)
            .map(|moved| (moved - errors[row]) / DIFFERENCE_STEP);
        slope.filter(|slope| slope.is_finite()).unwrap_or(0.0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rosenbrocks_valley_ends_at_its_known_minimum() {
        let mut valley = |at: &[f64]| vec![10.0 * (at[1] - at[0] * at[0]), 1.0 - at[0]];
        let effort = Effort {
            rounds: 100,
            good_enough: 1e-20,
        };
        let fit = minimise(&mut valley, &[-1.2, 1.0], effort, &Control::default()).unwrap();
        assert!(
            fit.point.iter().all(|value| (value - 1.0).abs() < 1e-6),
            "{fit:?}"
        );
    }
}
