//! Moves the free parts of a ladder without parasitics as little as will bring it inside its limits, by
//! least squares on the shortfalls. Built circuits are tuned for the most margin instead.
//!
//! Limits of different kinds are compared as slack: the nepers by which a reflection, a ripple or a
//! transmission is smaller than it may be.

use num_complex::Complex64;

use super::notches::SharedNotch;
use crate::analysis::{Bound, Finding, Gauge, LadderResponse, Limit, Measurand, Probe, Readings};
use crate::circuit::ladder::Ladder;
use crate::numeric::least_squares::{Effort, minimise};
use crate::numeric::{Cancelled, Control};
use crate::units::DB_PER_NEPER;

const SAMPLES_PER_GAP: usize = 10;
/// No part moves by more than this factor, which keeps a hopeless search from running to zero.
pub(super) const FARTHEST_MOVE: f64 = 30.0;

/// A limit to tune for.
#[derive(Debug, Clone)]
pub(super) struct Goal {
    pub limit: Limit,
    /// The slack to aim for; negative for a limit that is given up, and only kept from getting worse.
    pub aim: f64,
    /// Whether it only keeps the response in shape, and is no part of the specification.
    pub is_soft: bool,
}

/// Part values, and how far they are from the goals.
#[derive(Debug, Clone)]
pub(super) struct Setting {
    pub values: Vec<f64>,
    pub cost: f64,
}

pub(super) struct Tuner {
    ladder: Ladder,
    guesses_hz: Vec<Complex64>,
    goals: Vec<Goal>,
    grids: Vec<Probe>,
    gauge: Gauge,
    notch: SharedNotch,
    /// At each frequency, the loss that a ripple is measured from.
    template_db: Vec<f64>,
    /// The price of each decibel of flat loss beneath a ripple limit.
    pub flat_loss_weight: f64,
}

pub(super) fn slack(finding: &Finding) -> f64 {
    match finding.limit.bound {
        Bound::AtLeast(_) => finding.margin / DB_PER_NEPER,
        Bound::AtMost(level_db) | Bound::PeakToPeak(level_db) => {
            -0.5 * (1.0 - finding.margin / level_db).max(1e-9).ln()
        }
    }
}

impl Tuner {
    pub fn new(ladder: &Ladder, guesses_hz: &[Complex64], goals: Vec<Goal>) -> Self {
        let response = LadderResponse::of(ladder, guesses_hz);
        let grid = |goal: &Goal| {
            let Limit { from_hz, to_hz, .. } = goal.limit;
            Probe {
                limit: goal.limit,
                frequencies_hz: response.grid(from_hz, to_hz, SAMPLES_PER_GAP),
            }
        };
        let grids: Vec<_> = goals.iter().map(grid).collect();
        let gauge = Gauge::new(ladder, &grids);
        let guesses_hz = response.modes.natural_hz;
        Self {
            ladder: ladder.clone(),
            guesses_hz,
            goals,
            grids,
            gauge,
            notch: SharedNotch::of(ladder),
            template_db: Vec::new(),
            flat_loss_weight: 0.0,
        }
    }

    /// Measures ripple from this loss curve in place of a level line.
    pub fn following(mut self, loss_db: impl Fn(f64) -> f64) -> Self {
        self.template_db = self
            .grids
            .iter()
            .flat_map(|probe| &probe.frequencies_hz)
            .map(|&frequency| loss_db(frequency))
            .collect();
        self
    }

    pub fn original(&self) -> &Ladder {
        &self.ladder
    }

    pub fn untouched(&self) -> Setting {
        Setting {
            values: self.ladder.parts.iter().map(|part| part.value).collect(),
            cost: 0.0,
        }
    }

    pub fn ladder_with(&self, setting: &Setting) -> Ladder {
        let mut ladder = self.ladder.clone();
        ladder
            .parts
            .iter_mut()
            .zip(&setting.values)
            .for_each(|(part, value)| part.value = *value);
        ladder
    }

    /// The goals that belong to the specification, judged across whole bands.
    pub fn findings(&self, setting: &Setting) -> Vec<(&Goal, Finding)> {
        let response = LadderResponse::of(&self.ladder_with(setting), &self.guesses_hz);
        self.goals
            .iter()
            .filter(|goal| !goal.is_soft)
            .map(|goal| (goal, goal.limit.judge(&response)))
            .collect()
    }

    fn read<'a>(&self, values: &[f64], scratch: &'a mut Vec<f64>) -> Readings<'a> {
        self.gauge.read(
            |index| values[index] / self.ladder.parts[index].value,
            scratch,
        )
    }

    fn deviation_db(&self, readings: &Readings, index: usize) -> f64 {
        readings.loss_db(index) - self.template_db.get(index).unwrap_or(&0.0)
    }

    /// The loss midway between the extremes under the ripple limits, if there are any.
    fn middle_db(&self, readings: &Readings) -> Option<f64> {
        let rippled = self
            .gauge
            .bands()
            .iter()
            .filter(|(limit, _)| limit.is_ripple());
        let losses = rippled
            .flat_map(|(_, span)| span.clone())
            .map(|index| self.deviation_db(readings, index));
        Some(0.5 * (losses.clone().reduce(f64::max)? + losses.reduce(f64::min)?))
    }

    /// By how much each frequency falls short of its aim, or zero.
    fn shortfalls(&self, readings: &Readings, middle_db: f64) -> Vec<f64> {
        let mut shortfalls =
            Vec::with_capacity(self.gauge.bands().last().map_or(0, |(_, span)| span.end) + 1);
        for (goal, (limit, span)) in self.goals.iter().zip(self.gauge.bands()) {
            let level_db = limit.level();
            let (span, shrink) = (span.clone(), (-goal.aim).exp());
            let by_reflection =
                |most: f64| move |index| readings.reflection(index) / (most * shrink) - 1.0;
            let narrowed_db = level_db * shrink * shrink;
            match limit.bound {
                _ if limit.measurand == Measurand::ReturnLossDb => {
                    shortfalls.extend(span.map(by_reflection((-level_db / DB_PER_NEPER).exp())))
                }
                // Reflection is nearly linear in the parts where loss is quadratic.
                Bound::AtMost(_) if level_db < 1.0 && !self.ladder.dissipation.is_lossy() => {
                    shortfalls.extend(span.map(by_reflection(
                        (-(-2.0 * level_db / DB_PER_NEPER).exp_m1()).sqrt(),
                    )));
                }
                Bound::AtMost(_) => shortfalls
                    .extend(span.map(|index| 0.5 * (readings.loss_db(index) / narrowed_db - 1.0))),
                Bound::PeakToPeak(_) => shortfalls.extend(span.map(|index| {
                    0.5 * ((self.deviation_db(readings, index) - middle_db).abs() / narrowed_db
                        - 0.5)
                })),
                Bound::AtLeast(_) => {
                    let least = (2.0 * (level_db / DB_PER_NEPER + goal.aim)).exp();
                    let short = |attenuation: f64| {
                        if attenuation < least {
                            0.5 * (least / attenuation).ln()
                        } else {
                            0.0
                        }
                    };
                    shortfalls.extend(span.map(|index| short(readings.attenuation(index))));
                }
            }
        }
        shortfalls
            .iter_mut()
            .for_each(|shortfall| *shortfall = shortfall.max(0.0));
        shortfalls.push(self.flat_loss_weight * middle_db);
        shortfalls
    }

    /// Least squares on the shortfalls, over the logarithms of the `free` parts.
    pub fn tune(
        &self,
        start: &Setting,
        free: &[usize],
        rounds: usize,
        control: &Control,
    ) -> Result<Setting, Cancelled> {
        let mut scratch = Vec::new();
        let middle_db = self.middle_db(&self.read(&start.values, &mut scratch));
        let values_at = |point: &[f64]| {
            let mut values = start.values.clone();
            for (&index, change) in free.iter().zip(point) {
                let original = self.ladder.parts[index].value;
                values[index] = (values[index] * change.exp())
                    .clamp(original / FARTHEST_MOVE, original * FARTHEST_MOVE);
            }
            self.notch.reunite(&mut values, free);
            values
        };
        // The level of a ripple band floats, as one more variable.
        let mut residuals = |point: &[f64]| {
            let level_db = middle_db.map_or(0.0, |middle_db| middle_db + 10.0 * point[free.len()]);
            self.shortfalls(&self.read(&values_at(point), &mut scratch), level_db)
        };
        let least_aim = self
            .goals
            .iter()
            .map(|goal| goal.aim.abs())
            .fold(1.0, f64::min);
        let effort = Effort {
            rounds,
            good_enough: (0.1 * least_aim).powi(2),
        };
        let fit = minimise(
            &mut residuals,
            &vec![0.0; free.len() + usize::from(middle_db.is_some())],
            effort,
            control,
        )?;
        Ok(Setting {
            values: values_at(&fit.point),
            cost: fit.cost,
        })
    }

    /// Tunes until whole bands pass, lowering the aims and watching the worst frequencies if need be.
    pub fn settle(
        &mut self,
        mut setting: Setting,
        free: &[usize],
        control: &Control,
    ) -> Result<Setting, Cancelled> {
        let aims: Vec<f64> = self.goals.iter().map(|goal| goal.aim).collect();
        for _ in 0..if free.is_empty() { 0 } else { 5 } {
            setting = self.tune(&setting, free, 150, control)?;
            let found = self.findings(&setting);
            let is_settled = found
                .iter()
                .all(|(goal, finding)| finding.is_met() || goal.aim < 0.0);
            let findings: Vec<Finding> = found.into_iter().map(|(_, finding)| finding).collect();
            if is_settled {
                break;
            }
            for Probe {
                limit,
                frequencies_hz: grid,
            } in &mut self.grids
            {
                grid.extend(
                    findings
                        .iter()
                        .filter(|finding| finding.limit == *limit)
                        .map(|finding| finding.at_hz),
                );
            }
            self.gauge = Gauge::new(&self.ladder, &self.grids);
            self.goals
                .iter_mut()
                .for_each(|goal| goal.aim = goal.aim.min(0.4 * goal.aim));
        }
        self.goals
            .iter_mut()
            .zip(aims)
            .for_each(|(goal, aim)| goal.aim = aim);
        Ok(setting)
    }
}
