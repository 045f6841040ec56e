//! What the user should know about a design, and the next steps worth offering.

use super::Filter;
use super::fields::{ALTERNATIVES, LOCK, PREDISTORT, SURPLUS};
use crate::analysis::{Limit, Measurand, least_return_loss_db, pass_loss_db};
use crate::circuit::editing::Gap;
use crate::circuit::ladder::PartKind;
use crate::model::{Action, Inputs};
use crate::synthesis::lumped::lc::{Band, Family, PassLimit, Topology};
use crate::units::{DECIBEL, HERTZ, significant};

/// Below this width a transformed band-pass ladder has values that are far apart.
pub(super) const NARROW: f64 = 0.1;
/// The differences from a family that are worth a warning, in its pass band and on its skirt.
const NOTICEABLE_DB: f64 = 0.1;
const NOTICEABLE_ON_SKIRT_DB: f64 = 3.0;

pub(super) fn is_narrow(band: Band) -> bool {
    matches!(band, Band::Pass { .. }) && band.width().is_some_and(|width| width < NARROW)
}

fn decibels(level_db: f64) -> String {
    DECIBEL.print(level_db, 3)
}

fn unequal_terminations(Filter { spec, design, .. }: &Filter) -> Option<String> {
    let flat_db = design.origin.flat_loss_db;
    let misses_match = matches!(spec.limit(), PassLimit::ReturnLossDb(level_db) if design.return_loss_db() < level_db - 0.01);
    let way_out = if misses_match {
        "give ripple in place of return_loss to accept that, or set"
    } else {
        "to avoid it, set"
    };
    let has_stop_bands = design.margin_db().is_some();
    let stop_bands = if has_stop_bands {
        " That loss rejects nothing, so each stop-band limit is raised by it."
    } else {
        ""
    };
    (flat_db > 1e-3).then(|| {
        format!(
            "The unequal terminations reflect power at every frequency, a flat loss of {}; {way_out} transformer = true.{stop_bands}",
            decibels(flat_db)
        )
    })
}

fn modified_form(Filter { design, .. }: &Filter) -> Option<String> {
    let changes = match (
        design.origin.moved_pole,
        design.origin.moved_reflection_zero,
    ) {
        (false, false) => return None,
        (true, false) => "highest attenuation pole is moved to infinity",
        (false, true) => "lowest reflection zero is moved to DC",
        (true, true) => {
            "highest attenuation pole is moved to infinity and its lowest reflection zero to DC"
        }
    };
    Some(format!(
        "This even order cannot be built in its plain form between these terminations, so the modified form is used: \
         the prototype's {changes}. The skirt is a little less steep; an odd order needs no change."
    ))
}

fn coupling_departures(Filter { spec, design, .. }: &Filter) -> Vec<String> {
    let Some(departure) = design.changes.departure else {
        return Vec::new();
    };
    // The peaks of a ripple may shift without harm.
    let allowed_db = if spec.family.has_equal_ripple() {
        spec.limit().ripple_db().max(NOTICEABLE_DB)
    } else {
        NOTICEABLE_DB
    };
    let mut warnings = Vec::new();
    if departure.pass_band_db > allowed_db {
        warnings.push(format!(
            "At this width coupled resonators depart from the family's pass band by up to {}; topology = \"ladder\" follows it exactly.",
            decibels(departure.pass_band_db)
        ));
    }
    let is_judged = spec
        .stops
        .iter()
        .any(|stop| stop.from_hz > spec.band.reference_hz());
    if !is_judged && departure.family_db - departure.circuit_db > NOTICEABLE_ON_SKIRT_DB {
        warnings.push(format!(
            "Coupling capacitors weaken the upper skirt: it has {} at {}, where the family has {}. Give a stop row to have it judged.",
            decibels(departure.circuit_db),
            HERTZ.show(departure.skirt_hz),
            decibels(departure.family_db)
        ));
    }
    warnings
}

fn unlocated_poles(Filter { design, .. }: &Filter) -> Option<String> {
    (!design.response.modes.are_located).then(|| {
        "The poles of these parts could not be located, so the pole, step and impulse charts are left out. The limits \
         were searched around the poles of the ideal filter, and a very narrow peak could be missed."
            .to_owned()
    })
}

fn graded_coils(Filter { spec, design, .. }: &Filter) -> Option<String> {
    let coils = design
        .ladder
        .parts
        .iter()
        .filter(|part| part.kind == PartKind::Inductor);
    let (least_h, most_h) = coils.fold((f64::INFINITY, 0.0), |(least, most), coil| {
        (coil.value.min(least), coil.value.max(most))
    });
    let is_graded = spec.topology != Topology::Ladder
        && spec.parts.locks.is_empty()
        && most_h > 1.001 * least_h;
    is_graded.then(|| "No equal coils match both terminations at this width, so they are graded from end to end.".to_owned())
}

fn left_out_part((name, gap): &(String, Gap)) -> String {
    match gap {
        Gap::Short => format!("{name} is left out: it would be as good as a short circuit."),
        Gap::Open => format!("{name} is left out: it would be as good as an open circuit."),
    }
}

fn real_part_misses(filter @ Filter { spec, design, .. }: &Filter) -> Option<String> {
    let parts = &spec.parts;
    let has_series = parts.capacitor_series.is_some() || parts.inductor_series.is_some();
    let missed: Vec<Limit> = design
        .findings
        .iter()
        .filter(|found| !found.is_met())
        .map(|found| found.limit)
        .collect();
    let advice = if missed.is_empty() {
        return None;
    } else if parts.predistort
        && matches!(
            missed.as_slice(),
            [Limit {
                measurand: Measurand::ReturnLossDb,
                ..
            }]
        )
    {
        "Predistortion gives up return loss; give ripple in place of return_loss to judge flatness instead."
    } else if parts.predistort {
        "Predistortion could not restore the whole response; it needs parts of higher Q, or a wider band."
    } else if parts.is_lossy() && missed.iter().any(Limit::is_ripple) {
        "Losses round off the pass band; set predistort = true, or give max_loss to judge the loss in place of the ripple."
    } else if parts.is_lossy()
        && spec
            .max_loss_db
            .is_some_and(|most_db| filter.pass_loss_db.1 > most_db)
    {
        "The parts lose too much; they need a higher Q, or the filter a wider band or fewer resonators."
    } else if (has_series || parts.is_lossy() || !parts.locks.is_empty())
        && !spec.balanced
        && !spec.stops.is_empty()
    {
        "Real parts need room that an exact fit does not leave; try surplus = \"balanced\"."
    } else if parts.is_lossy() && missed.iter().any(Limit::is_attenuation) {
        "Losses fill in the stop band; the parts need a higher Q, or the filter a higher order."
    } else if has_series
        && matches!(spec.band, Band::Stop { .. })
        && missed.iter().any(Limit::is_attenuation)
    {
        "Lossless resonators that are slightly out of tune leave thin gaps in the stop band; give inductor_q to see \
         whether real coils close them, or try a finer series, or leave the coils exact."
    } else if has_series {
        "No standard values were found that keep the specification; try a finer series, pairs, or a higher order."
    } else {
        return None;
    };
    Some(advice.to_owned())
}

pub(super) fn warnings(
    filter @ Filter {
        spec,
        design,
        pass_loss_db,
        ..
    }: &Filter,
) -> Vec<String> {
    let transformer = design.ladder.turns_ratio.map(|turns| {
        format!(
            "T1 is an ideal 1:{} transformer, since the ladder alone cannot match this load; build it as a transformer \
             or a tapped coil that covers the whole band.",
            significant(turns, 5)
        )
    });
    let most_spread = if spec.family == Family::Mask {
        1e5
    } else {
        1e4
    };
    let is_spread = is_narrow(spec.band)
        && spec.topology == Topology::Ladder
        && design.ladder.netlist().spread() > most_spread;
    let narrow = is_spread.then(|| {
        "In so narrow a band this ladder's values lie far apart. Coupled resonators are easier to build: set family = \
         \"chebyshev\" and topology = \"coupled\", or turn on alternatives."
            .to_owned()
    });
    let far_locks = design.changes.far_locks.iter().map(|part| {
        let (name, value) = (&part.name, part.kind.unit().print(part.value, 4));
        format!("{name} is locked far from the {value} that this circuit wants there; if the circuit has changed, unlock it.")
    });
    let is_unjudged =
        spec.max_loss_db.is_none() && matches!(spec.limit(), PassLimit::ReturnLossDb(_));
    let unjudged = (spec.parts.is_lossy() && is_unjudged && pass_loss_db.1 > 1.0).then(|| {
        format!(
            "The pass band loses up to {}, which no limit judges; give max_loss to set one.",
            decibels(pass_loss_db.1)
        )
    });
    let modified = modified_form(filter).filter(|_| spec.family != Family::Mask);
    [
        transformer,
        unequal_terminations(filter),
        modified,
        narrow,
        unjudged,
        real_part_misses(filter),
    ]
    .into_iter()
    .flatten()
    .chain(unlocated_poles(filter))
    .chain(coupling_departures(filter))
    .chain(far_locks)
    .collect()
}

fn predistortion_cost(
    Filter {
        spec,
        design,
        pass_loss_db: (least_db, most_db),
        ..
    }: &Filter,
) -> Option<String> {
    let before = design.changes.uncompensated.as_ref()?;
    let (least_before_db, most_before_db) = pass_loss_db(before, &spec.judged_pass_bands());
    let matched_db = least_return_loss_db(before, &[], &spec.judged_pass_bands());
    let [
        flat_was,
        flat_is,
        ripple_was,
        ripple_is,
        match_was,
        match_is,
    ] = [
        least_before_db,
        *least_db,
        most_before_db - least_before_db,
        most_db - least_db,
        matched_db,
        design.return_loss_db(),
    ]
    .map(decibels);
    Some(format!(
        "Predistortion takes the pass-band variation from {ripple_was} to {ripple_is}. The cost: flat loss goes from \
         {flat_was} to {flat_is}, and return loss from {match_was} to {match_is}."
    ))
}

pub(super) fn notes(filter @ Filter { spec, design, .. }: &Filter) -> Vec<String> {
    let origin = &design.origin;
    let size = if origin.order.is_some() {
        "Order"
    } else {
        "Degree"
    };
    let raised = origin.passed_over.map(|least| {
        format!(
            "{size} {least} meets the mask, but gives no ladder of positive parts with these ends."
        )
    });
    let parametric = (spec.parametric && !origin.is_parametric)
        .then(|| "No parametric ladder saves a coil here.".to_owned());
    let unbalanced = (spec.balanced && spec.stops.is_empty())
        .then(|| "Without stop rows there is no surplus to balance.".to_owned());
    let losses = spec.parts.is_lossy().then(|| {
        let frequency = HERTZ.show(spec.band.reference_hz());
        format!("Each Q holds at {frequency}: a fixed resistor lies in series with each coil and across each capacitor.")
    });
    let enlarged = design
        .changes
        .is_enlarged
        .then(|| "The losses make the filter larger than ideal parts would need.".to_owned());
    let is_ripple_unjudged =
        spec.parts.is_lossy() && !spec.parts.predistort && spec.max_loss_db.is_some();
    let unjudged = (is_ripple_unjudged && matches!(spec.limit(), PassLimit::RippleDb(_))).then(|| {
        let ripple = decibels(filter.pass_loss_db.1 - filter.pass_loss_db.0);
        format!("max_loss is judged in place of the ripple, which is {ripple} with these losses; leave it out to judge that.")
    });
    [
        raised,
        enlarged,
        unjudged,
        parametric,
        unbalanced,
        losses,
        predistortion_cost(filter),
        graded_coils(filter),
    ]
    .into_iter()
    .flatten()
    .chain(design.changes.left_out.iter().map(left_out_part))
    .collect()
}

pub(super) fn actions(Filter { spec, .. }: &Filter, inputs: &Inputs) -> Vec<Action> {
    let offers = [
        (
            !inputs.flag(&ALTERNATIVES),
            "Show alternatives",
            &ALTERNATIVES,
            "true",
        ),
        (
            !spec.balanced && !spec.stops.is_empty(),
            "Balance the surplus",
            &SURPLUS.field,
            "balanced",
        ),
        (
            spec.parts.is_lossy() && !spec.parts.predistort,
            "Predistort for the losses",
            &PREDISTORT,
            "true",
        ),
        (!spec.parts.locks.is_empty(), "Unlock all parts", &LOCK, ""),
    ];
    let offered = offers.into_iter().filter(|(applies, ..)| *applies);
    let may_couple =
        is_narrow(spec.band) && spec.topology == Topology::Ladder && !spec.stops.is_empty();
    let couple = may_couple.then(|| super::alternatives::coupled(spec));
    offered
        .map(|(_, label, field, text)| Action::new(label).set(field.address(), text))
        .chain(couple)
        .collect()
}
