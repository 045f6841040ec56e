//! Builds a design many times over, within its tolerances, and counts the copies that pass.

use std::ops::ControlFlow;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::influence::Moments;
use super::{envelope, parallel, yield_report};
use crate::model::{Chart, EnvelopeGrid, Failure, Problem, Report, Role, Trace, Trials};
use crate::numeric::{Cancelled, Control};

const MOST_TRIALS: usize = 100_000_000;
const MOST_FREQUENCIES: usize = 100_001;
/// Each block has its own random numbers, and blocks are summed in order, so the result does not
/// depend on which thread ran which.
const BLOCK: usize = 256;
/// Influences settle long before the yield does, so later blocks only count.
const BLOCKS_WITH_MOMENTS: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct YieldOptions {
    pub trials: usize,
    /// About how many frequencies each copy is judged at.
    pub points: usize,
    pub seed: u64,
    /// Whether the report gets the design's charts, with the spread of the first copies drawn in.
    pub envelopes: bool,
}

impl Default for YieldOptions {
    fn default() -> Self {
        Self {
            trials: 10_000,
            points: 501,
            seed: 1,
            envelopes: true,
        }
    }
}

pub(super) struct Tally {
    pub trials: usize,
    pub passed: usize,
    /// The copies that missed each limit.
    pub failures: Vec<usize>,
    pub moments: Option<Moments>,
}

impl Tally {
    fn new(limits: usize) -> Self {
        Self {
            trials: 0,
            passed: 0,
            failures: vec![0; limits],
            moments: None,
        }
    }

    fn add(&mut self, block: Self) {
        self.trials += block.trials;
        self.passed += block.passed;
        self.failures
            .iter_mut()
            .zip(block.failures)
            .for_each(|(sum, count)| *sum += count);
        match (&mut self.moments, block.moments) {
            (Some(sum), Some(moments)) => sum.add(&moments),
            (sum @ None, moments) => *sum = moments,
            (Some(_), None) => {}
        }
    }
}

/// The deviations of one block's copies, each uniform from -1 to 1.
struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn new(seed: u64, block: usize) -> Self {
        // Scrambled first, so that neighbouring seeds do not share blocks.
        let stream = SplitMix64::seed_from_u64(seed).next_u64();
        Self(Xoshiro256PlusPlus::seed_from_u64(
            stream.wrapping_add(block as u64),
        ))
    }

    fn throw(&mut self, deviations: &mut [f64]) {
        deviations.fill_with(|| (self.0.next_u64() as i64 >> 11) as f64 * f64::EPSILON);
    }
}

/// The yield of `design`, as a report. A cancelled run reports on the copies that it finished.
pub(crate) fn estimate_yield(
    design: &Report,
    options: YieldOptions,
    control: &Control,
) -> Result<Report, Failure> {
    let limits = [
        ("trials", options.trials, 1, MOST_TRIALS),
        ("points", options.points, 2, MOST_FREQUENCIES),
    ];
    if let Some((name, count, least, most)) = limits
        .iter()
        .find(|(_, count, least, most)| !(least..=most).contains(&count))
    {
        return Err(Problem::general(format!(
            "{name}: {count} is out of range; give {least} to {most}"
        ))
        .into());
    }
    let prepare = design.tolerances.as_ref().ok_or_else(|| {
        Problem::general("this design has no tolerances and limits to estimate a yield from; a sweep shows what one value does")
    })?;
    let trials = prepare(options.points)?;
    let (variables, limits) = (trials.variables().len(), trials.limits().len());
    if limits == 0 {
        return Err(Problem::general(
            "this design has no limits for a built copy to meet; give it some",
        )
        .into());
    }
    let charts = if options.envelopes {
        with_envelopes(design, &*trials, options, control)?
    } else {
        Vec::new()
    };
    let run_block = |block: usize, scratch: &mut Vec<f64>, control: &Control| {
        let (mut dice, mut tally) = (Dice::new(options.seed, block), Tally::new(limits));
        let (mut deviations, mut margins) = (vec![0.0; variables], vec![0.0; limits]);
        tally.trials = BLOCK.min(options.trials - block * BLOCK);
        tally.moments = (block < BLOCKS_WITH_MOMENTS).then(|| Moments::new(variables, limits));
        for _ in 0..tally.trials {
            control.check()?;
            dice.throw(&mut deviations);
            trials.judge(&deviations, &mut margins, scratch);
            let mut has_passed = true;
            for (failures, &margin) in tally.failures.iter_mut().zip(&margins) {
                let is_met = margin >= 0.0;
                *failures += usize::from(!is_met);
                has_passed &= is_met;
            }
            tally.passed += usize::from(has_passed);
            if let Some(moments) = &mut tally.moments {
                moments.record(&deviations, &margins);
            }
        }
        Ok(tally)
    };
    let mut total = Tally::new(limits);
    let gather = |blocks: Vec<Tally>| {
        blocks.into_iter().for_each(|block| total.add(block));
        control
            .advance(total.trials as f64 / options.trials as f64)
            .ok();
        ControlFlow::Continue(())
    };
    if parallel::in_order(options.trials.div_ceil(BLOCK), control, run_block, gather).is_err()
        && total.trials == 0
    {
        return Err(Failure::Cancelled);
    }
    Ok(Report {
        charts,
        ..yield_report::report(design, &*trials, &total, options)
    })
}

/// The design's charts, each with the lowest and the highest that any copy of the first block reaches.
fn with_envelopes(
    design: &Report,
    trials: &dyn Trials,
    options: YieldOptions,
    control: &Control,
) -> Result<Vec<Chart>, Cancelled> {
    let (mut dice, mut copies) = (
        Dice::new(options.seed, 0),
        vec![vec![0.0; trials.variables().len()]; options.trials.min(BLOCK)],
    );
    copies
        .iter_mut()
        .for_each(|deviations| dice.throw(deviations));
    let grids = trials.envelope_grids();
    if grids.is_empty() {
        return envelope::charts(&design.charts, trials, &copies, control);
    }
    let mut bounds: Vec<Vec<(f64, f64)>> = grids
        .iter()
        .map(|grid| vec![(f64::NAN, f64::NAN); grid.xs.len()])
        .collect();
    let widen = |copies: Vec<Vec<Vec<f64>>>| {
        for traces in copies {
            let pairs = bounds
                .iter_mut()
                .zip(&traces)
                .flat_map(|(bounds, trace)| bounds.iter_mut().zip(trace));
            pairs.for_each(|((low, high), &y)| (*low, *high) = (low.min(y), high.max(y)));
        }
        ControlFlow::Continue(())
    };
    parallel::in_order(
        copies.len(),
        control,
        |index, (), _| Ok(trials.traces(&copies[index])),
        widen,
    )?;
    let chart = |(grid, bounds): (&EnvelopeGrid, Vec<(f64, f64)>)| {
        let edge = |label: &str, pick: fn(&(f64, f64)) -> f64| {
            let points = grid
                .xs
                .iter()
                .copied()
                .zip(bounds.iter().map(pick))
                .filter(|point| point.1.is_finite());
            Trace::line(&format!("{label} of {}", copies.len()), points).role(Role::Envelope)
        };
        let nominal = design
            .charts
            .iter()
            .find(|chart| chart.key == grid.chart_key)?
            .clone();
        Some(
            nominal
                .with(edge("lowest", |bound| bound.0))
                .with(edge("highest", |bound| bound.1)),
        )
    };
    Ok(grids.iter().zip(bounds).filter_map(chart).collect())
}
