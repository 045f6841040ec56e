//! Copies of the filter with errors of etching, height and permittivity, each common to a whole board.

use std::sync::Arc;

use super::charts::{LOSS_KEY, RETURN_LOSS_KEY};
use super::fields::{ETCH_TOLERANCE, HEIGHT_TOLERANCE, PERMITTIVITY_TOLERANCE};
use super::{Subject, results};
use crate::model::{EnvelopeGrid, Inputs, Problem, Tolerances, Trials};
use crate::numeric::search::linear_grid;
use crate::synthesis::planar::line::Board;
use crate::synthesis::planar::microstrip::{Demand, Family, Filter, Interpolated};
use crate::units::{HERTZ, METRE};

const ENVELOPE_POINTS: usize = 161;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Variable {
    /// By up to this many metres.
    Etch(f64),
    /// By up to this share.
    Height(f64),
    Permittivity(f64),
}

struct Copies {
    subject: Arc<Subject>,
    board: Board,
    variables: Vec<Variable>,
    /// Each limit, with the frequencies at which it is judged.
    limits: Vec<(Demand, Vec<f64>)>,
}

pub(super) fn tolerances(subject: &Arc<Subject>, inputs: &Inputs) -> Tolerances {
    let given = [
        inputs.optional_number(&ETCH_TOLERANCE).map(Variable::Etch),
        inputs
            .optional_number(&HEIGHT_TOLERANCE)
            .map(Variable::Height),
        inputs
            .optional_number(&PERMITTIVITY_TOLERANCE)
            .map(Variable::Permittivity),
    ];
    let subject = Arc::clone(subject);
    Arc::new(move |points| {
        Ok(Box::new(Copies::new(
            &subject,
            given.into_iter().flatten().collect(),
            points,
        )?))
    })
}

impl Copies {
    fn new(
        subject: &Arc<Subject>,
        variables: Vec<Variable>,
        points: usize,
    ) -> Result<Self, Problem> {
        let (spec, filter) = (&subject.spec, subject.filter());
        let board = *spec.board().ok_or_else(|| {
            Problem::general(
                "ideal lines have no tolerances; give a board in place of the two velocities",
            )
        })?;
        if variables.is_empty() {
            return Err(ETCH_TOLERANCE
                .problem("is missing; give it, height_tolerance or permittivity_tolerance"));
        }
        let sizes_m = filter
            .half
            .iter()
            .flat_map(|section| [section.width_m(), section.gap_m()]);
        let most_m = sizes_m
            .chain([subject.design.feed_width_m()])
            .flatten()
            .fold(f64::INFINITY, f64::min)
            / 2.0;
        if let Variable::Etch(etch_m) = variables[0]
            && etch_m > most_m
        {
            let (etch, most) = (METRE.show(etch_m), METRE.print(most_m, 3));
            return Err(ETCH_TOLERANCE.problem(format!(
                "{etch} is over half the narrowest gap or strip; give under {most}"
            )));
        }
        let each = points / subject.design.margins.len();
        let limits = subject.design.margins.iter().map(|margin| {
            let mut grid = margin.demand.grid(spec, each.max(2 * filter.order + 1));
            grid.push(margin.at_hz);
            (margin.demand, grid)
        });
        Ok(Self {
            subject: Arc::clone(subject),
            board,
            variables,
            limits: limits.collect(),
        })
    }

    fn build(&self, deviations: &[f64]) -> Filter {
        let (mut board, mut etch_m) = (self.board, 0.0);
        for (variable, deviation) in self.variables.iter().zip(deviations) {
            match variable {
                Variable::Etch(most_m) => etch_m = most_m * deviation,
                Variable::Height(share) => board.height_m *= 1.0 + share * deviation,
                Variable::Permittivity(share) => {
                    board.permittivity = (board.permittivity * (1.0 + share * deviation)).max(1.0);
                }
            }
        }
        self.subject.filter().rebuilt(&board, etch_m)
    }

    fn envelope_hz(&self) -> [Vec<f64>; 2] {
        let spans_hz = [
            self.subject.skirt_span_hz(),
            self.subject.around_center_hz(1.0),
        ];
        spans_hz.map(|(from_hz, to_hz)| linear_grid(from_hz, to_hz, ENVELOPE_POINTS).collect())
    }

    /// How far the tolerances together can move the band, from the shift of a middle section's speeds.
    fn most_shift_hz(&self) -> f64 {
        let center_hz = self.subject.spec.center_hz;
        let resonance = |filter: &Filter| {
            let middle = filter.half[filter.order / 2];
            middle
                .modes(center_hz)
                .iter()
                .map(|mode| mode.velocity())
                .sum::<f64>()
                / middle.length_m()
        };
        let shift = |moved: usize| {
            let deviations: Vec<f64> = (0..self.variables.len())
                .map(|index| f64::from(index == moved))
                .collect();
            (resonance(&self.build(&deviations)) / resonance(self.subject.filter()) - 1.0).abs()
        };
        center_hz * (0..self.variables.len()).map(shift).sum::<f64>()
    }
}

impl Trials for Copies {
    fn variables(&self) -> Vec<String> {
        let name = |variable: &Variable| match variable {
            Variable::Etch(_) => "etching",
            Variable::Height(_) => "height",
            Variable::Permittivity(_) => "permittivity",
        };
        self.variables.iter().map(name).map(str::to_owned).collect()
    }

    fn limits(&self) -> Vec<String> {
        self.limits
            .iter()
            .map(|(demand, _)| results::label(*demand, &self.subject.spec))
            .collect()
    }

    fn judge(&self, deviations: &[f64], margins: &mut [f64], _: &mut Vec<f64>) {
        let copy = self.build(deviations);
        for (margin, (demand, grid)) in margins.iter_mut().zip(&self.limits) {
            let quick = Interpolated::new(&copy, demand.band_hz(&self.subject.spec));
            let margin_db = demand.margin_db(self.subject.spec.center_hz, |hz| quick.response(hz));
            *margin = grid
                .iter()
                .copied()
                .map(margin_db)
                .fold(f64::INFINITY, f64::min)
                + demand.rounding_db();
        }
    }

    fn envelope_grids(&self) -> Vec<EnvelopeGrid> {
        let grids = [LOSS_KEY, RETURN_LOSS_KEY]
            .into_iter()
            .zip(self.envelope_hz());
        grids
            .map(|(key, xs)| EnvelopeGrid {
                chart_key: key.to_owned(),
                xs,
            })
            .collect()
    }

    fn traces(&self, deviations: &[f64]) -> Vec<Vec<f64>> {
        let (copy, [wide_hz, close_hz]) = (self.build(deviations), self.envelope_hz());
        vec![
            wide_hz.into_iter().map(|hz| copy.loss_db(hz)).collect(),
            close_hz
                .into_iter()
                .map(|hz| copy.response(hz).return_loss_db())
                .collect(),
        ]
    }

    fn advice(&self, worst_limit: usize) -> Option<String> {
        let shift = HERTZ.print(self.most_shift_hz(), 2);
        let remedy = match self.limits.get(worst_limit)?.0 {
            Demand::Stop(_) => "raise the order, or move that stop band away by as much",
            _ if self.subject.spec.family == Family::Butterworth => "set guard_band to about that",
            _ => "set guard_band to about that, and guard_return_loss to a few dB",
        };
        Some(format!(
            "These tolerances move the band by up to {shift}: {remedy}."
        ))
    }
}
