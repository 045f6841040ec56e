//! An LC filter as it is built: the structure is chosen, and the parasitics are absorbed.

use rayon::prelude::*;

use super::design::{design_with, limits};
use super::finishing::{balanced, with_even_delay};
use super::ladder::{Coupling, Ends, Form};
use super::real::RealParts;
use super::structures::Brief;
use super::variants::Drive;
use super::{Design, Family, PassLimit, Spec, Topology};
use crate::analysis::Limit;
use crate::analysis::tuner::Goal;
use crate::circuit::component::Kind;
use crate::circuit::ladder::Position;
use crate::circuit::netlist::Netlist;
use crate::numeric::{Cancelled, Control, DesignError};
use crate::synthesis::lumped::build::{
    Built, Candidate, Construction, Job, Request, judged_span_hz, obstacle, within_data,
};

/// Beyond this the search takes too long, and no such filter works without screens between its stages.
const MOST_INDUCTORS: usize = 16;

/// What a built circuit started from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Structure {
    pub family: Family,
    pub degree: usize,
    /// Of the low-pass prototype, if there is one.
    pub order: Option<usize>,
    pub first: Option<Position>,
    pub is_parametric: bool,
    /// `None` for a ladder.
    pub form: Option<Form>,
    pub all_pass_sections: usize,
}

/// How far the user has narrowed the choice of coupled resonators. Whatever is `None` is left open.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Openness {
    pub is_coupled: Option<bool>,
    pub coupling: Option<Coupling>,
    pub ends: Option<Ends>,
    pub resonator_h: Option<f64>,
}

pub(crate) struct BuiltDesign {
    pub built: Built<Structure>,
    pub construction: Construction,
    /// What was judged: the band across which the pass-band limits hold, and how far up.
    pub spec: Spec,
    /// The smallest ideal ladder.
    pub ideal: Design,
    /// For a balanced filter, the single-ended circuit with doubled parts that it is drawn as.
    pub one_line: Option<Netlist>,
    candidates: Vec<Candidate<Structure>>,
    limits: Vec<Limit>,
}

impl Openness {
    pub(super) fn allows(&self, form: Form) -> bool {
        let has_free_inductors = form.ends == Ends::Direct || form.coupling == Coupling::Inductive;
        self.coupling
            .is_none_or(|coupling| coupling == form.coupling)
            && self.ends.is_none_or(|ends| ends == form.ends)
            && !(has_free_inductors && self.resonator_h.is_some())
    }
}

/// The specification of the ideal candidates, with the band that `ideal` settled on.
fn settled(asked: &Spec, ideal: &Design, construction: &Construction) -> Spec {
    let mut spec = Spec {
        band: ideal.band,
        has_half_power_edges: false,
        parts: RealParts::default(),
        ..asked.clone()
    };
    if ideal.band != asked.band {
        (spec.order, spec.has_fixed_edges) = (ideal.origin.order, true);
    }
    if construction.has_parasitics() {
        let edges = asked
            .stops
            .iter()
            .map(|stop| (stop.from_hz, stop.to_hz))
            .chain(asked.band.pass_bands());
        let reach_hz = judged_span_hz(edges.chain([(0.0, f64::INFINITY)])).1;
        spec.up_to_hz = spec.up_to_hz.or(Some(reach_hz));
    }
    spec
}

/// The pass bands whose loss no limit judges, each with the flat loss that it has in any case.
fn unjudged_bands(spec: &Spec, ideal: &Design, limits: &[Limit]) -> Vec<Limit> {
    let judged = limits
        .iter()
        .filter(|limit| !limit.is_attenuation() && spec.max_loss_db.is_none());
    judged
        .map(|limit| {
            Limit::insertion_loss(
                limit.band_hz(),
                (ideal.origin.flat_loss_db - spec.unit_gain_db()).max(0.0),
            )
        })
        .collect()
}

/// Where `max_loss` is judged in place of a ripple, only a guide keeps the filter matched.
fn matching_guides(spec: &Spec, ideal: &Design, limits: &[Limit]) -> Vec<Goal> {
    const ROOM_DB: f64 = 2.0;
    let is_unheld = spec.variants.drive == Drive::Resistive
        && matches!(spec.limit(), PassLimit::RippleDb(_))
        && spec.family.has_equal_ripple()
        && !limits.iter().any(Limit::is_ripple);
    let least_db = ideal.return_loss_db() - ROOM_DB;
    let bands = limits
        .iter()
        .filter(|limit| !limit.is_attenuation() && is_unheld && least_db > ROOM_DB);
    bands
        .map(|limit| Goal::guide(Limit::return_loss(limit.band_hz(), least_db)))
        .collect()
}

/// The design in one way of building, or why there is none.
fn design_in(
    asked: &Spec,
    ideal: &Design,
    openness: &Openness,
    mut construction: Construction,
    is_last_way: bool,
    control: &Control,
) -> Result<Result<BuiltDesign, String>, DesignError> {
    if let Some(henries) = openness.resonator_h {
        construction.inductors.only(henries);
    }
    let spec = settled(asked, ideal, &construction);
    // A ripple is judged peak to peak with losses, and with a droop it is judged whatever else is.
    let is_held = spec.variants.sample_rate_hz.is_some();
    let parts = RealParts {
        inductor_q: (construction.is_lossy() || is_held).then_some(1.0),
        predistort: is_held,
        ..RealParts::default()
    };
    let locked_data = asked
        .parts
        .locks
        .iter()
        .filter_map(|lock| lock.data.as_ref());
    let data = construction
        .inductors
        .catalogue
        .iter()
        .chain(&construction.capacitors.catalogue)
        .chain(locked_data);
    let limits = within_data(
        &limits(
            &Spec {
                parts,
                up_to_hz: None,
                ..spec.clone()
            },
            &ideal.origin,
        ),
        spec.up_to_hz,
        data,
    )
    .map_err(|reason| DesignError::invalid("lock", reason))?;
    let limits: Vec<Limit> = limits
        .into_iter()
        .map(|limit| spec.as_judged(limit))
        .collect();
    let brief = Brief {
        spec: &spec,
        ideal,
        openness,
        construction: &construction,
        holds_edges: ideal.band != asked.band,
        control,
    };
    let mut candidates = brief.candidates();
    control.check()?;
    candidates.retain(|candidate| candidate.netlist.count(Kind::Inductor) <= MOST_INDUCTORS + 2);
    if candidates.is_empty() {
        return Ok(Err("no circuit of this kind has positive parts for this band; leave topology, coupling, ends and resonator_coil out".to_owned()));
    }
    let matching = matching_guides(&spec, ideal, &limits);
    candidates
        .iter_mut()
        .for_each(|candidate| candidate.guides.extend(matching.iter().cloned()));

    let is_sized_by_hand = spec.order.or(spec.degree).is_some() || spec.hand_poles.is_some();
    let unjudged = unjudged_bands(&spec, ideal, &limits);
    let mut job = Job::new(&limits, &unjudged, &construction, control);
    job.may_simplify =
        spec.family == Family::Mask && !is_sized_by_hand && !spec.variants.is_differential;
    job.may_be_touchy = is_last_way || construction.inductor_kind.is_trimmable();
    let found = match job.best(&candidates)? {
        Ok(built) => Ok(built),
        Err(_) if !is_last_way => return Ok(Err(String::new())),
        // A size that the user fixed is shown however it does, as is a filter that misses even with ideal parts.
        Err(nearest) if is_sized_by_hand || !ideal.meets_spec() => {
            job.is_wanted_anyway = true;
            job.realise(&candidates[nearest.unwrap_or(0)])?
                .map_err(|_| nearest)
        }
        Err(nearest) => Err(nearest),
    };
    let mut built = match found {
        Ok(built) => built,
        Err(nearest) => {
            return Ok(Err(obstacle(
                &job,
                &candidates,
                nearest,
                spec.band.width(),
            )?));
        }
    };
    job.may_be_touchy = true;
    if let Some(limit) = spec.delay_limit()? {
        built = with_even_delay(built, &spec, limit, &job, true)?;
    }
    if !asked.parts.locks.is_empty() {
        built = job.with_locks(&built, &asked.parts.locks, asked.parts.retune)?;
    }
    let mut design = BuiltDesign::new(built, &spec, ideal, &job)?;
    // Other structures would each need sections of their own, which takes too long.
    design.candidates = if spec.variants.delay.is_none() {
        candidates
    } else {
        Vec::new()
    };
    Ok(Ok(design))
}

impl BuiltDesign {
    fn new(
        built: Built<Structure>,
        spec: &Spec,
        ideal: &Design,
        job: &Job,
    ) -> Result<Self, DesignError> {
        let one_line = spec.variants.is_differential.then(|| built.netlist.clone());
        Ok(Self {
            built: if one_line.is_some() {
                balanced(built, job)?
            } else {
                built
            },
            construction: job.construction.clone(),
            spec: spec.clone(),
            ideal: ideal.clone(),
            one_line,
            candidates: Vec::new(),
            limits: job.limits.to_vec(),
        })
    }
}

/// The ladder as it is synthesised, in whatever variant is asked for, with no search and no parasitics.
fn design_exact(
    asked: &Spec,
    request: &Request,
    control: &Control,
) -> Result<BuiltDesign, DesignError> {
    let mut ideal = design_with(asked, control)?;
    let limits: Vec<Limit> = ideal
        .findings
        .iter()
        .map(|finding| asked.as_judged(finding.limit))
        .collect();
    if asked.peaks_above_unit_gain() && ideal.margin_db().is_some_and(|margin_db| margin_db < 0.0) {
        let mut deeper = asked.clone();
        deeper
            .stops
            .iter_mut()
            .for_each(|stop| stop.loss_db += asked.limit().ripple_db());
        ideal = design_with(&deeper, control)?;
    }
    let construction = request
        .constructions(ideal.band.reference_hz())
        .swap_remove(0);
    let (spec, job) = (
        settled(asked, &ideal, &construction),
        Job::new(&limits, &[], &construction, control),
    );
    let structure = Structure {
        family: spec.family,
        degree: ideal.degree(),
        order: ideal.origin.order,
        first: ideal.ladder.arms.first().map(|arm| arm.position),
        is_parametric: ideal.origin.is_parametric,
        form: (spec.topology != Topology::Ladder).then_some(Form {
            coupling: Coupling::Top,
            ends: Ends::Matched,
        }),
        all_pass_sections: 0,
    };
    let mut built = Built::exactly(structure, spec.wired(ideal.ladder.netlist()), &limits);
    if let Some(limit) = spec.delay_limit()? {
        built = with_even_delay(built, &spec, limit, &job, false)?;
    }
    BuiltDesign::new(built, &spec, &ideal, &job)
}

/// Designs a filter that works as `request` builds it, or a variant of the plain ladder.
pub(crate) fn design_built(
    asked: &Spec,
    openness: &Openness,
    request: &Request,
    control: &Control,
) -> Result<BuiltDesign, DesignError> {
    asked.check_variants()?;
    if request.style.is_none() && !asked.needs_general_tuning() {
        return design_exact(asked, request, control);
    }
    let plain = Spec {
        topology: Topology::Ladder,
        balanced: false,
        max_loss_db: None,
        parts: RealParts::default(),
        ..asked.clone()
    };
    let ideal = design_with(&plain, control)?;
    let inductors = ideal.ladder.netlist().count(Kind::Inductor);
    if inductors > MOST_INDUCTORS {
        return Err(DesignError::unreachable(format!(
            "this filter needs {inductors} inductors, and at most {MOST_INDUCTORS} can be designed with their parasitics; \
             relax the mask, or leave build out for ideal parts"
        )));
    }
    let mut ways = request
        .constructions(ideal.band.reference_hz())
        .into_iter()
        .peekable();
    let mut reason = String::new();
    while let Some(construction) = ways.next() {
        match design_in(
            asked,
            &ideal,
            openness,
            construction,
            ways.peek().is_none(),
            control,
        )? {
            Ok(design) => return Ok(design),
            Err(found) => reason = found,
        }
    }
    Err(DesignError::Unreachable(format!(
        "no filter was found that can be built: {reason}"
    )))
}

/// Each structure that can be built in the same way, with its best circuit.
pub(crate) fn alternatives(
    design: &BuiltDesign,
    control: &Control,
) -> Result<Vec<Built<Structure>>, Cancelled> {
    /// More inductors than this beyond the chosen circuit's are no alternative.
    const MOST_EXTRA_INDUCTORS: usize = 2;
    let unjudged = unjudged_bands(&design.spec, &design.ideal, &design.limits);
    let job = Job::new(&design.limits, &unjudged, &design.construction, control);
    let most_inductors = design.built.netlist.count(Kind::Inductor) + MOST_EXTRA_INDUCTORS;
    let mut groups: Vec<Vec<Candidate<Structure>>> = Vec::new();
    for candidate in design
        .candidates
        .iter()
        .filter(|candidate| candidate.netlist.count(Kind::Inductor) <= most_inductors)
    {
        match groups
            .iter_mut()
            .find(|group| group[0].structure == candidate.structure)
        {
            Some(group) => group.push(candidate.clone()),
            None => groups.push(vec![candidate.clone()]),
        }
    }
    let results: Vec<_> = groups
        .par_iter()
        .map(|group| job.best(group))
        .collect::<Result<_, _>>()?;
    let mut found: Vec<Built<Structure>> = results.into_iter().flatten().collect();
    found.sort_by_key(|built| {
        (
            built.netlist.count(Kind::Inductor),
            built.netlist.components.len(),
        )
    });
    Ok(found)
}
