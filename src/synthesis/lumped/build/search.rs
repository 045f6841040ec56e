//! Chooses among candidate circuits: the fewest inductors among those that can be built and are not
//! touchy, and then the fewest parts.

use rayon::prelude::*;

use super::absorb::{Absorbed, centred, free_parts, with_a_part_less, with_parasitics};
use super::standard::{Chooser, Fixed};
use super::{Construction, Yields};
use crate::analysis::tuner::{Goal, slack};
use crate::analysis::{CircuitResponse, Finding, Limit, Reading, judge_all};
use crate::circuit::component::Kind;
use crate::circuit::netlist::Netlist;
use crate::numeric::{Cancelled, Control};

/// A circuit with less slack than this, on its worst board, is touchy.
const LEAST_SLACK: f64 = 0.1;
/// So is one of which fewer copies than this work: as built if its inductors are chips, and after
/// trimming if they are wound.
const LEAST_YIELD: f64 = 0.8;
/// How many more inductors than the smallest working circuit has are spent on a higher yield.
const MOST_EXTRA_INDUCTORS: usize = 1;
/// Among touchy circuits, one more inductor must win this much yield.
const YIELD_PER_INDUCTOR: f64 = 0.25;
/// Candidates are realised this many at a time, which is fixed so that no result depends on the machine.
const AT_A_TIME: usize = 2;
/// A pass band that loses more than this is no filter that anyone wants, unless they say so.
pub(super) const MOST_UNASKED_LOSS_DB: f64 = 10.0;
/// A pass-band loss that nobody minds.
const USUAL_LOSS_DB: f64 = 2.0;
/// After this many candidates have met the limits with exact values, and none has been good enough
/// with standard ones, the rest would do little better.
const MOST_NEAR_MISSES: usize = 10;
/// More parts than this are seldom worth taking out one by one.
const MOST_PARTS_DROPPED: usize = 3;

/// An ideal circuit that meets the limits, or nearly.
#[derive(Clone)]
pub(crate) struct Candidate<S> {
    /// What the caller knows it by.
    pub structure: S,
    pub netlist: Netlist,
    /// Goals that keep its response in shape.
    pub guides: Vec<Goal>,
}

/// What every candidate must do, and how it is built.
#[derive(Clone)]
pub(crate) struct Job<'a> {
    pub limits: &'a [Limit],
    /// Pass bands whose loss no limit judges, so that it must be kept from growing.
    pub unjudged_bands: &'a [Limit],
    pub construction: &'a Construction,
    /// Parts that the circuit can do without are taken out.
    pub may_simplify: bool,
    /// The nearest miss is wanted if nothing meets the limits.
    pub is_wanted_anyway: bool,
    /// False where another way of building is still to be tried.
    pub may_be_touchy: bool,
    pub control: &'a Control,
}

/// A circuit that can be bought, and how it stands.
#[derive(Clone)]
pub(crate) struct Built<S> {
    pub structure: S,
    pub netlist: Netlist,
    /// On the board where each is worst.
    pub findings: Vec<Finding>,
    /// `None` where no part has a tolerance.
    pub yields: Option<Yields>,
    pub is_touchy: bool,
    /// The most pass-band loss that no limit judges.
    pub unjudged_loss_db: f64,
    /// Before its values were made standard.
    pub exact: Netlist,
    /// The goals that kept it in shape.
    pub guides: Vec<Goal>,
}

/// Why a candidate gave nothing: its slack when it was given up.
pub(super) type Shortfall = f64;

fn size(netlist: &Netlist) -> (usize, usize) {
    (netlist.count(Kind::Inductor), netlist.components.len())
}

fn greatest_loss_db(response: &CircuitResponse, band: &Limit) -> f64 {
    let reading = Reading::new(response, band.measurand, band.path);
    reading.greatest(band.from_hz, band.to_hz).value
}

impl<S> Built<S> {
    /// A circuit that is taken as it is, with exact values.
    pub fn exactly(structure: S, netlist: Netlist, limits: &[Limit]) -> Self {
        Self {
            structure,
            findings: judge_all(limits, &CircuitResponse::new(netlist.clone())),
            exact: netlist.clone(),
            netlist,
            yields: None,
            is_touchy: false,
            unjudged_loss_db: 0.0,
            guides: Vec::new(),
        }
    }

    pub fn meets_spec(&self) -> bool {
        self.findings.iter().all(Finding::is_met)
    }

    fn least_slack(&self) -> f64 {
        self.findings
            .iter()
            .map(slack)
            .fold(f64::INFINITY, f64::min)
    }

    /// The yield that counts for this way of building; one where nothing has a tolerance.
    fn working_share(&self, construction: &Construction) -> f64 {
        self.yields.as_ref().map_or(1.0, |yields| {
            match construction.inductor_kind.is_trimmable() {
                true => yields.trimmed,
                false => yields.untrimmed,
            }
        })
    }

    /// Its inductors and its parts. Anyone would add a part to save a decibel of a high loss, so each
    /// counts as one.
    fn cost(&self) -> (usize, usize) {
        let (inductors, parts) = size(&self.netlist);
        let excess_db = (self.unjudged_loss_db - USUAL_LOSS_DB).max(0.0);
        (inductors, parts + excess_db.round() as usize)
    }

    /// Lower is better.
    fn rank(&self, construction: &Construction) -> [f64; 4] {
        let (inductors, parts) = self.cost();
        let (share, slack) = (self.working_share(construction), self.least_slack());
        match (self.meets_spec(), self.is_touchy) {
            (true, false) => [0.0, inductors as f64, parts as f64, -share - 0.02 * slack],
            (true, true) => [
                1.0,
                YIELD_PER_INDUCTOR * inductors as f64 - share,
                parts as f64,
                -slack,
            ],
            (false, _) => [2.0, -slack, 0.0, 0.0],
        }
    }
}

impl<'a> Job<'a> {
    pub fn new(
        limits: &'a [Limit],
        unjudged_bands: &'a [Limit],
        construction: &'a Construction,
        control: &'a Control,
    ) -> Self {
        Self {
            limits,
            unjudged_bands,
            construction,
            may_simplify: false,
            is_wanted_anyway: false,
            may_be_touchy: true,
            control,
        }
    }

    /// The limits, the candidate's guides, and a ceiling on any pass-band loss that no limit judges:
    /// without one, loss is a cheap way to both a good match and a deep stop band.
    fn goals<S>(&self, candidate: &Candidate<S>) -> Vec<Goal> {
        /// The ceiling over the loss that the ideal values have with real Q: a ratio and a sum.
        const HEADROOM: (f64, f64) = (1.35, 0.45);
        let mut goals: Vec<Goal> = self.limits.iter().map(|&limit| limit.into()).collect();
        goals.extend(candidate.guides.iter().cloned());
        if self.unjudged_bands.is_empty() {
            return goals;
        }
        let lossy = self
            .construction
            .equipped(&candidate.netlist)
            .with_parasitics_scaled(0.0);
        let lossy = CircuitResponse::new(lossy);
        for band in self.unjudged_bands {
            let natural_db = greatest_loss_db(&lossy, band);
            let most_db =
                (HEADROOM.0 * natural_db + HEADROOM.1).min(band.level() + MOST_UNASKED_LOSS_DB);
            goals.push(Goal::guide(
                Limit::insertion_loss(band.band_hz(), most_db).along(band.path),
            ));
        }
        goals
    }

    fn unjudged_loss_db(&self, netlist: &Netlist) -> f64 {
        let response = CircuitResponse::new(netlist.clone());
        let bands = self.unjudged_bands.iter();
        bands
            .map(|band| greatest_loss_db(&response, band) - band.level())
            .fold(0.0, f64::max)
    }

    /// The candidate with exact values, tuned on every board.
    pub(super) fn absorb<S>(
        &self,
        candidate: &Candidate<S>,
    ) -> Result<Result<(Absorbed, Vec<Goal>), Shortfall>, Cancelled> {
        /// The other boards can only cost slack, and retuning wins back little.
        const WORTH_CENTRING: f64 = -0.5;
        let (goals, construction) = (self.goals(candidate), self.construction);
        let nominal = match with_parasitics(
            &candidate.netlist,
            &goals,
            construction,
            self.is_wanted_anyway,
            self.control,
        )? {
            Ok(tuned) if tuned.slack > WORTH_CENTRING || self.is_wanted_anyway => tuned,
            Ok(tuned) => return Ok(Err(tuned.slack)),
            Err(slack) => return Ok(Err(slack)),
        };
        let absorbed = centred(&nominal.netlist, &goals, construction, self.control)?;
        Ok(match absorbed.tuned.slack {
            slack if slack > 0.0 || self.is_wanted_anyway => Ok((absorbed, goals)),
            slack => Err(slack),
        })
    }

    pub(super) fn judged<S>(
        &self,
        structure: S,
        fixed: Fixed,
        exact: Netlist,
        goals: &[Goal],
    ) -> Result<Built<S>, Cancelled> {
        let Fixed {
            netlist, findings, ..
        } = fixed;
        let (spread, adjustable) = (
            self.construction.spread(&netlist),
            netlist.places_of(Kind::Inductor),
        );
        let mut built = Built {
            structure,
            yields: Yields::of(&netlist, &findings, &spread, &adjustable, self.control)?,
            is_touchy: false,
            unjudged_loss_db: self.unjudged_loss_db(&netlist),
            netlist,
            findings,
            exact,
            guides: goals
                .iter()
                .filter(|goal| !goal.is_judged)
                .cloned()
                .collect(),
        };
        built.is_touchy = built.least_slack() < LEAST_SLACK
            || built.working_share(self.construction) < LEAST_YIELD;
        Ok(built)
    }

    fn fix<S>(
        &self,
        structure: S,
        absorbed: Absorbed,
        goals: &[Goal],
    ) -> Result<Option<Built<S>>, Cancelled> {
        let Absorbed { tuner, tuned } = absorbed;
        let (exact, free) = (
            tuned.netlist.clone(),
            free_parts(&tuned.netlist, self.construction, 1.0),
        );
        let chooser = Chooser {
            tuner,
            construction: self.construction,
            is_wanted_anyway: self.is_wanted_anyway,
            control: self.control,
        };
        let fixed = chooser.choose(tuned, free)?;
        fixed
            .map(|fixed| self.judged(structure, fixed, exact, goals))
            .transpose()
    }

    fn better<S>(&self, known: Option<Built<S>>, found: Built<S>) -> Built<S> {
        known
            .filter(|known| known.rank(self.construction) <= found.rank(self.construction))
            .unwrap_or(found)
    }

    /// Standard values only cost yield, and with chips they take long to find, so the yield of the exact
    /// values is looked at first.
    fn is_bound_to_be_touchy(&self, absorbed: &Absorbed) -> Result<bool, Cancelled> {
        if self.construction.inductor_kind.is_trimmable() {
            return Ok(false);
        }
        let netlist = &absorbed.tuned.netlist;
        let findings = judge_all(self.limits, &CircuitResponse::new(netlist.clone()));
        let yields = Yields::of(
            netlist,
            &findings,
            &self.construction.spread(netlist),
            &[],
            self.control,
        )?;
        Ok(yields.is_some_and(|yields| yields.untrimmed < LEAST_YIELD))
    }

    /// Takes one candidate all the way to parts that can be bought.
    pub fn realise<S: Clone>(
        &self,
        candidate: &Candidate<S>,
    ) -> Result<Result<Built<S>, Shortfall>, Cancelled> {
        let (absorbed, goals) = match self.absorb(candidate)? {
            Ok(found) => found,
            Err(shortfall) => return Ok(Err(shortfall)),
        };
        let exact_slack = absorbed.tuned.slack;
        let mut ever_smaller = vec![absorbed];
        while self.may_simplify && exact_slack > 0.0 && ever_smaller.len() <= MOST_PARTS_DROPPED {
            let last = &ever_smaller[ever_smaller.len() - 1];
            let Some(smaller) = with_a_part_less(last, &goals, self.construction, self.control)?
            else {
                break;
            };
            ever_smaller.push(smaller);
        }
        let mut best: Option<Built<S>> = None;
        for absorbed in ever_smaller.into_iter().rev() {
            if best
                .as_ref()
                .is_some_and(|best| is_final(best, &absorbed.tuned.netlist))
            {
                break;
            }
            if !self.may_be_touchy && self.is_bound_to_be_touchy(&absorbed)? {
                continue;
            }
            let built = self.fix(candidate.structure.clone(), absorbed, &goals)?;
            if let Some(built) = built.filter(|built| self.may_be_touchy || !built.is_touchy) {
                best = Some(self.better(best, built));
            }
        }
        Ok(best.ok_or(exact_slack))
    }

    /// The best of the candidates; or, if none can be built, the place of the one that came nearest.
    pub fn best<S: Clone + Send + Sync>(
        &self,
        candidates: &[Candidate<S>],
    ) -> Result<Result<Built<S>, Option<usize>>, Cancelled> {
        let mut order: Vec<usize> = (0..candidates.len()).collect();
        order.sort_by_key(|&place| size(&candidates[place].netlist));
        let (mut tries_left, mut best, mut nearest): (
            usize,
            Option<Built<S>>,
            Option<(Shortfall, usize)>,
        ) = (MOST_NEAR_MISSES, None, None);
        let mut most_inductors = usize::MAX;
        for (done, places) in order.chunks(AT_A_TIME).enumerate() {
            if tries_left == 0 && (best.is_some() || !self.may_be_touchy) {
                break;
            }
            self.control
                .advance((done * AT_A_TIME) as f64 / order.len() as f64)?;
            let is_worth_trying = |place: &&usize| {
                let netlist = &candidates[**place].netlist;
                size(netlist).0 <= most_inductors
                    && !best.as_ref().is_some_and(|best| is_final(best, netlist))
            };
            let places: Vec<usize> = places.iter().filter(is_worth_trying).copied().collect();
            let results: Vec<_> = places
                .par_iter()
                .map(|&place| self.realise(&candidates[place]))
                .collect::<Result<_, _>>()?;
            let is_near = |result: &&Result<Built<S>, Shortfall>| {
                result.as_ref().map_or_else(|&slack| slack > 0.0, |_| true)
            };
            tries_left = tries_left.saturating_sub(results.iter().filter(is_near).count());
            for (place, result) in places.into_iter().zip(results) {
                match result {
                    Ok(built) => {
                        if built.meets_spec() {
                            most_inductors =
                                most_inductors.min(size(&built.netlist).0 + MOST_EXTRA_INDUCTORS);
                        }
                        best = Some(self.better(best, built));
                    }
                    Err(slack) if nearest.is_none_or(|(known, _)| slack > known) => {
                        nearest = Some((slack, place))
                    }
                    Err(_) => {}
                }
            }
        }
        Ok(best.ok_or(nearest.map(|(_, place)| place)))
    }
}

/// Whether a circuit that is not yet realised is too large to do better than `best`.
fn is_final<S>(best: &Built<S>, rival: &Netlist) -> bool {
    best.meets_spec() && !best.is_touchy && best.cost() <= size(rival)
}
