//! The direct fit: weights are moved until no part of the response is outside its window.

mod descent;
mod normal;
mod start;

use descent::{Aim, Attempt, settle};

use super::Spec;
use super::samples::{Guards, Samples};
use super::spec::FEWEST_ELECTRODES;
use crate::numeric::{Control, DesignError};

const FIRST_COUNT: usize = 48;
/// The search stops here; a longer transducer has to be asked for.
pub(crate) const LONGEST_SEARCHED: usize = 1228;
const JUST_INSIDE: Aim = Aim {
    guards: Guards::Aperture,
    narrowing: 0.04,
    steps: 150,
};
const BARELY_INSIDE: Aim = Aim {
    narrowing: 0.015,
    ..JUST_INSIDE
};
const UNGUARDED: Aim = Aim {
    guards: Guards::None,
    ..BARELY_INSIDE
};
const MOST_INCHES: usize = 4;
/// The share of the electrodes that good use of the aperture may cost.
const PRICE_OF_GUARDS: f64 = 0.04;

struct Search<'a> {
    spec: &'a Spec,
    control: &'a Control,
    /// The part of the whole work that this search stands for.
    share: f64,
}

/// The fewest weights found to meet the windows, or else the nearest miss.
pub(super) fn fewest(
    spec: &Spec,
    share: f64,
    control: &Control,
) -> Result<(Vec<f64>, bool), DesignError> {
    let attempt = Search {
        spec,
        control,
        share,
    }
    .fewest(None)?;
    Ok((attempt.weights, attempt.met))
}

/// `count` weights as far inside the windows as they can be brought, or else their nearest miss.
pub(super) fn with_count(
    spec: &Spec,
    count: usize,
    control: &Control,
) -> Result<Vec<f64>, DesignError> {
    let search = Search {
        spec,
        control,
        share: 0.9,
    };
    let mut best = search.cold(count, JUST_INSIDE)?;
    if !best.met && count <= LONGEST_SEARCHED {
        // A count that the search would have found must not fail for want of a good start.
        let found = search.fewest(Some(count))?;
        let resized = search.resized(&found, count, UNGUARDED)?;
        return Ok(if resized.met || resized.excess < best.excess {
            resized
        } else {
            best
        }
        .weights);
    }
    let is_met = best.met;
    for narrowing in [0.2, 0.5, 0.9].into_iter().filter(|_| is_met) {
        control.advance(0.5 + 0.5 * narrowing)?;
        match settle(
            spec,
            best.weights.clone(),
            Aim {
                narrowing,
                steps: 15,
                ..JUST_INSIDE
            },
            control,
        )? {
            wider if wider.met => best = wider,
            _ => break,
        }
    }
    Ok(best.weights)
}

impl Search<'_> {
    fn cold(&self, count: usize, aim: Aim) -> Result<Attempt, DesignError> {
        let start = |loading: Option<&[f64]>| {
            let samples = Samples::new(self.spec, count, loading, aim.guards, &[]);
            Some(samples.evaluate(start::cold(self.spec, &samples)?)?.weights)
        };
        let mut weights = start(None).unwrap_or_else(|| start::resized(&[1.0], count));
        if self.spec.terminations.is_some() {
            weights = start(Some(&weights)).unwrap_or(weights);
        }
        Ok(settle(self.spec, weights, aim, self.control)?)
    }

    fn resized(&self, from: &Attempt, count: usize, aim: Aim) -> Result<Attempt, DesignError> {
        Ok(settle(
            self.spec,
            start::resized(&from.weights, count),
            aim,
            self.control,
        )?)
    }

    /// Grows by half until a fit succeeds, then bisects. Given a count that is `enough`, it stops as
    /// soon as it knows whether that can be had.
    fn fewest(&self, enough: Option<usize>) -> Result<Attempt, DesignError> {
        let longest = enough.map_or(LONGEST_SEARCHED, |count| {
            (count * 9 / 4).clamp(FIRST_COUNT, LONGEST_SEARCHED)
        });
        let mut failed = FEWEST_ELECTRODES - 1;
        let mut best = self.cold(FIRST_COUNT, JUST_INSIDE)?;
        let mut count = FIRST_COUNT;
        while !best.met {
            (failed, count) = (count, count * 3 / 2);
            if count > longest {
                return Ok(best);
            }
            self.control
                .advance(self.share * 0.4 * (count as f64).ln() / (LONGEST_SEARCHED as f64).ln())?;
            let attempt = self.cold(count, JUST_INSIDE)?;
            if attempt.met || attempt.excess < 0.9 * best.excess {
                best = attempt;
            }
        }
        best = self.bisected(best, failed, enough, JUST_INSIDE, (0.4, 0.8))?;
        // A cold start can fail where a trimmed longer fit succeeds, so the lower end was no proof.
        if best.weights.len() == failed + 1 {
            best = self.bisected(
                best,
                (failed * 2 / 3).max(FEWEST_ELECTRODES - 1),
                enough,
                JUST_INSIDE,
                (0.8, 0.9),
            )?;
        }
        best = self.inched(best, enough)?;
        let cheaper = ((1.0 - PRICE_OF_GUARDS) * best.weights.len() as f64) as usize;
        if cheaper >= FEWEST_ELECTRODES && enough.is_none_or(|count| count < best.weights.len()) {
            let unguarded = self.resized(&best, cheaper, UNGUARDED)?;
            if unguarded.met {
                best = self.bisected(
                    unguarded,
                    (cheaper / 2).max(FEWEST_ELECTRODES - 1),
                    enough,
                    UNGUARDED,
                    (0.9, 1.0),
                )?;
            }
        }
        Ok(best)
    }

    /// Success is not monotonic near the end, so a thinner margin may still shed a weight or two at a time.
    fn inched(&self, mut best: Attempt, enough: Option<usize>) -> Result<Attempt, DesignError> {
        for _ in 0..MOST_INCHES {
            let length = best.weights.len();
            if length < FEWEST_ELECTRODES + 2 || enough.is_some_and(|count| length <= count) {
                break;
            }
            let mut shorter = self.resized(&best, length - 2, BARELY_INSIDE)?;
            if !shorter.met {
                shorter = self.resized(&best, length - 1, BARELY_INSIDE)?;
            }
            if !shorter.met {
                break;
            }
            best = shorter;
        }
        Ok(best)
    }

    fn bisected(
        &self,
        mut best: Attempt,
        mut failed: usize,
        enough: Option<usize>,
        aim: Aim,
        (from, to): (f64, f64),
    ) -> Result<Attempt, DesignError> {
        let halvings = |span: usize| (span as f64).log2();
        let all = halvings(best.weights.len() - failed);
        while best.weights.len() > failed + 1
            && enough.is_none_or(|count| (failed + 1..best.weights.len()).contains(&count))
        {
            self.control.advance(
                self.share * (to - (to - from) * halvings(best.weights.len() - failed) / all),
            )?;
            let count = failed.midpoint(best.weights.len());
            match self.resized(&best, count, aim)? {
                shorter if shorter.met => best = shorter,
                _ => failed = count,
            }
        }
        Ok(best)
    }
}
