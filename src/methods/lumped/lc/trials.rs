//! Builds a ladder many times over, with every part off by a share of its tolerance.

use std::sync::Arc;

use super::Filter;
use super::charts::{LOSS_KEY, PASS_BAND_KEY, RETURN_LOSS_KEY, pass_span_hz, whole_span_hz};
use super::fields::CAPACITOR_TOLERANCE;
use super::summary::label;
use crate::analysis::mask::{Demand, Finding, Requirement, Survey};
use crate::circuit::ladder::{Gauge, Network, PartKind};
use crate::model::{EnvelopeGrid, Tolerances, Trials};
use crate::numeric::search::linear_grid;

/// Fewer would step over whole ripples, and make the yield look better than it is.
const LEAST_PER_GAP: usize = 4;
const ENVELOPE_POINTS: usize = 120;

/// `points` frequencies shared among the limits by how many ripples each has, and more if that is
/// too few. They include the ends of every band and the worst frequency of the nominal design.
pub(super) fn test_points(
    Filter { design, .. }: &Filter,
    points: usize,
) -> Vec<(Requirement, Vec<f64>)> {
    let knots_of = |found: &Finding| {
        design
            .survey
            .knots(found.requirement.from_hz, found.requirement.to_hz)
    };
    let knots: Vec<Vec<f64>> = design.findings.iter().map(knots_of).collect();
    let mut gaps_left: usize = knots.iter().map(|knots| knots.len() - 1).sum();
    let mut points_left = points.max(LEAST_PER_GAP * gaps_left + knots.len());
    let mut bands = Vec::new();
    for (finding, knots) in design.findings.iter().zip(&knots) {
        let gaps = knots.len() - 1;
        let count = (points_left * gaps / gaps_left).max(3);
        (points_left, gaps_left) = (points_left.saturating_sub(count), gaps_left - gaps);
        let mut grid = Survey::spread_over(knots, count);
        let beyond_worst = grid.partition_point(|&frequency_hz| frequency_hz < finding.at_hz);
        if (1..count - 1).contains(&beyond_worst) {
            grid[beyond_worst] = finding.at_hz;
        }
        bands.push((finding.requirement, grid));
    }
    bands
}

struct LadderTrials {
    filter: Arc<Filter>,
    gauge: Gauge,
    /// For each part, the index of its deviation and its tolerance; zero for an exact part.
    spreads: Vec<(usize, f64)>,
    grids: Vec<EnvelopeGrid>,
}

impl LadderTrials {
    fn factor(&self, part: usize, deviations: &[f64]) -> f64 {
        let (variable, tolerance) = self.spreads[part];
        1.0 + tolerance * deviations.get(variable).unwrap_or(&0.0)
    }
}

impl Trials for LadderTrials {
    fn variables(&self) -> Vec<String> {
        let parts = self.filter.design.ladder.parts.iter().zip(&self.spreads);
        parts
            .filter(|(_, (_, tolerance))| *tolerance > 0.0)
            .map(|(part, _)| part.name.clone())
            .collect()
    }

    fn limits(&self) -> Vec<String> {
        self.gauge
            .bands()
            .iter()
            .map(|(requirement, _)| label(requirement))
            .collect()
    }

    fn judge(&self, deviations: &[f64], margins: &mut [f64], scratch: &mut Vec<f64>) {
        self.gauge
            .judge(|part| self.factor(part, deviations), margins, scratch);
    }

    fn envelope_grids(&self) -> Vec<EnvelopeGrid> {
        self.grids.clone()
    }

    fn traces(&self, deviations: &[f64]) -> Vec<Vec<f64>> {
        let mut ladder = self.filter.design.ladder.clone();
        ladder
            .parts
            .iter_mut()
            .enumerate()
            .for_each(|(index, part)| part.value *= self.factor(index, deviations));
        let network = Network::of(&ladder);
        let trace = |grid: &EnvelopeGrid| {
            let read = if grid.chart_key == RETURN_LOSS_KEY {
                Network::return_loss_db
            } else {
                Network::loss_db
            };
            grid.xs
                .iter()
                .map(|&frequency_hz| read(&network, frequency_hz))
                .collect()
        };
        self.grids.iter().map(trace).collect()
    }

    fn advice(&self, worst_limit: usize) -> Option<String> {
        let Filter { spec, design, .. } = &*self.filter;
        let finding = design.findings.get(worst_limit)?;
        let advice = if !finding.is_met() {
            "The design misses this limit even with exact parts; put that right first."
        } else if spec.stops.is_empty() {
            "This design has no room beyond its limits. Give stop rows and set surplus = \"balanced\" to share some out."
        } else if !spec.balanced && finding.requirement.demand != Demand::LeastLoss {
            "An equal-ripple pass band sits exactly on its limit, so almost any error fails it. Set surplus = \"balanced\" \
             to spend spare stop-band margin on the return loss and the band edges."
        } else if spec.balanced {
            "There is too little margin for these tolerances. Use closer parts where they matter most, or raise the \
             degree or order by a step."
        } else {
            "There is too little margin for these tolerances. Raise the degree or order by a step with \
             surplus = \"balanced\", or use closer parts where they matter most."
        };
        Some(advice.to_owned())
    }
}

fn envelope_grids(filter: &Filter) -> Vec<EnvelopeGrid> {
    let grid = |key: &str, (from_hz, to_hz): (f64, f64)| {
        let mut xs = filter.design.survey.grid(
            from_hz.max(1e-3 * to_hz.min(filter.spec.band.reference_hz())),
            to_hz,
            8,
        );
        xs.extend(linear_grid(from_hz, to_hz, ENVELOPE_POINTS));
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        EnvelopeGrid {
            chart_key: key.to_owned(),
            xs,
        }
    };
    let pass_span = pass_span_hz(filter.spec.band);
    vec![
        grid(LOSS_KEY, whole_span_hz(filter)),
        grid(PASS_BAND_KEY, pass_span),
        grid(RETURN_LOSS_KEY, pass_span),
    ]
}

pub(super) fn tolerances(filter: &Arc<Filter>) -> Tolerances {
    let filter = Arc::clone(filter);
    let [coils, capacitors] =
        [filter.tolerances.inductor, filter.tolerances.capacitor].map(|share| share.unwrap_or(0.0));
    Arc::new(move |points| {
        let ladder = &filter.design.ladder;
        let (mut spreads, mut variables) = (Vec::new(), 0);
        for part in &ladder.parts {
            let tolerance = if part.kind == PartKind::Inductor {
                coils
            } else {
                capacitors
            };
            spreads.push((variables, tolerance));
            variables += usize::from(tolerance > 0.0);
        }
        if variables == 0 {
            let reason = "no part has a tolerance; give this or inductor_tolerance, such as 2 %";
            return Err(CAPACITOR_TOLERANCE.problem(reason));
        }
        let gauge = Gauge::new(ladder, &test_points(&filter, points));
        Ok(Box::new(LadderTrials {
            gauge,
            spreads,
            grids: envelope_grids(&filter),
            filter: Arc::clone(&filter),
        }))
    })
}
