//! The report of a filter that is designed as it will be built.

use std::sync::Arc;

use super::fields::*;
use super::{ideal, parts, summary};
use crate::analysis::{CircuitResponse, Measurand, pass_loss_db};
use crate::circuit::component::Kind;
use crate::circuit::schematic::Schematic;
use crate::methods::shared::assembly::{Assembly, fields as build};
use crate::methods::shared::mask::MAX_LOSS;
use crate::methods::shared::response_charts::{pass_span_hz, whole_span_hz};
use crate::model::{
    Action, Cell, Column, Drawing, Failure, Figure, Inputs, Report, Table, Warning,
};
use crate::numeric::{Cancelled, Control};
use crate::synthesis::lumped::build::{Built, Yields};
use crate::synthesis::lumped::lc::{BuiltDesign, Family, Spec, Structure, Topology, alternatives};
use crate::units::{DECIBEL, FRACTION, SECOND};

/// A pass-band loss above this deserves a limit of its own.
const NOTABLE_LOSS_DB: f64 = 3.0;

/// Such as "3 top-coupled resonators, tapped ends".
fn name(structure: &Structure) -> String {
    let family = FAMILY.name_of(&structure.family).unwrap_or_default();
    match (
        structure.form,
        structure.first.and_then(|arm| FIRST.name_of(&arm)),
    ) {
        (Some(form), _) => {
            let (coupling, ends) = (COUPLING.name_of(&form.coupling), ENDS.name_of(&form.ends));
            format!(
                "{}-coupled, {}",
                coupling.unwrap_or_default(),
                ends.unwrap_or_default()
            )
        }
        (None, _) if structure.is_parametric => format!("{family}, parametric"),
        (None, Some(arm)) => format!("{family}, {arm} first"),
        (None, None) => family.to_owned(),
    }
}

/// The changes to the form that ask for just this structure.
fn choosing(structure: &Structure) -> Action {
    let size = |size: Option<usize>| size.map(|size| size.to_string()).unwrap_or_default();
    let is_mask = structure.family == Family::Mask;
    let topology = structure
        .form
        .map_or(Topology::Ladder, |_| Topology::Coupled { coil_h: None });
    let choices = [
        (FAMILY.field, FAMILY.name_of(&structure.family)),
        (TOPOLOGY.field, TOPOLOGY.name_of(&topology)),
        (
            FIRST.field,
            structure.first.and_then(|arm| FIRST.name_of(&arm)),
        ),
        (
            COUPLING.field,
            structure
                .form
                .and_then(|form| COUPLING.name_of(&form.coupling)),
        ),
        (
            ENDS.field,
            structure.form.and_then(|form| ENDS.name_of(&form.ends)),
        ),
        (PARAMETRIC, structure.is_parametric.then_some("true")),
        (LOCK, None),
    ];
    let action = Action::new(format!("Use {}", name(structure)))
        .set(DEGREE.address(), size(is_mask.then_some(structure.degree)))
        .set(ORDER.address(), size(structure.order.filter(|_| !is_mask)));
    choices.into_iter().fold(action, |action, (field, text)| {
        action.set(field.address(), text.unwrap_or_default())
    })
}

fn alternative_cells(design: &BuiltDesign, built: &Built<Structure>) -> Vec<Cell> {
    let response = CircuitResponse::new(built.netlist.clone());
    let margin_db = built
        .findings
        .iter()
        .map(|finding| finding.margin)
        .reduce(f64::min);
    vec![
        name(&built.structure).into(),
        built.netlist.count(Kind::Inductor).into(),
        built.netlist.components.len().into(),
        pass_loss_db(&response, &design.spec.judged_pass_bands())
            .1
            .into(),
        margin_db.into(),
        built.yields.as_ref().map(|yields| yields.untrimmed).into(),
        built.yields.as_ref().map(|yields| yields.trimmed).into(),
        built.netlist.spread().into(),
        built.meets_spec().into(),
    ]
}

/// The chosen circuit, then every other that can be built.
fn alternatives_table(design: &BuiltDesign, control: &Control) -> Result<Table, Cancelled> {
    let columns = [
        Column::plain("realisation", "Realisation"),
        Column::plain("inductors", "L"),
        Column::plain("parts", "Parts"),
        Column::new("loss", "Loss", DECIBEL).digits(2),
        Column::new("margin", "Margin", DECIBEL).digits(2),
        Column::new("yield", "Yield", FRACTION).digits(2),
        Column::new("yield_after_trimming", "Trimmed", FRACTION).digits(2),
        Column::plain("spread", "Spread").digits(3),
        Column::plain("meets_spec", "Meets"),
    ];
    let mut table = Table::new("alternatives", "Alternatives", columns);
    table.push(alternative_cells(design, &design.built));
    for built in alternatives(design, control)?
        .iter()
        .filter(|built| built.netlist != design.built.netlist)
    {
        table.push_with_action(alternative_cells(design, built), choosing(&built.structure));
    }
    Ok(table)
}

fn warnings(design: &BuiltDesign, assembly: &Assembly) -> Vec<Warning> {
    let (spec, most_db) = (&design.spec, assembly.pass_loss_db.1);
    let mut warnings = Vec::new();
    if design.ideal.origin.flat_loss_db > 1e-3 && !assembly.netlist.is_judged_by_voltage() {
        warnings.push(Warning::new(format!(
            "The unequal terminations reflect power at every frequency, a flat loss of {}; each stop-band limit is raised by it.",
            DECIBEL.print(design.ideal.origin.flat_loss_db, 3)
        )));
    } else if !design.built.meets_spec() {
        let free = [&ORDER, &DEGREE, &LOCK]
            .into_iter()
            .fold(Action::new("Let the size be chosen"), |action, field| {
                action.set(field.address(), "")
            });
        let text = "These parts cannot meet the limits; leave order, degree and lock out and set build, or relax the limits.";
        warnings.push(Warning::new(text).with_remedy((!spec.stops.is_empty()).then_some(free)));
    } else if spec.max_loss_db.is_none() && assembly.pass_loss_db.0 > NOTABLE_LOSS_DB {
        let text = format!(
            "The pass band loses up to {}, which no limit judges; give max_loss to set one.",
            DECIBEL.print(most_db, 3)
        );
        warnings.push(
            Warning::new(text)
                .with_remedy(Action::new("Limit the loss").then_edit(MAX_LOSS.address())),
        );
    }
    warnings
}

fn assembly(inputs: &Inputs, design: &BuiltDesign, control: &Control) -> Result<Assembly, Failure> {
    let (
        spec,
        Built {
            netlist,
            findings,
            yields,
            ..
        },
    ) = (&design.spec, &design.built);
    let response = Arc::new(CircuitResponse::new(netlist.clone()));
    let (limits, adjustable): (Vec<_>, _) = (
        findings.iter().map(|finding| finding.limit).collect(),
        build::adjustable(inputs, netlist)?,
    );
    let (known_from_hz, known_to_hz) = netlist.known_span_hz();
    let known = |(from_hz, to_hz): (f64, f64)| (from_hz.max(known_from_hz), to_hz.min(known_to_hz));
    let pass_bands_hz: Vec<(f64, f64)> = spec.judged_pass_bands().into_iter().map(known).collect();
    Ok(Assembly {
        netlist: Arc::new(netlist.clone()),
        schematic: Schematic::of(netlist).map(Arc::new),
        ladder: None,
        findings: findings.clone(),
        construction: design.construction.clone(),
        yields: match inputs.has(&build::ADJUST) {
            true => Yields::of(
                netlist,
                findings,
                &design.construction.spread(netlist),
                &adjustable,
                control,
            )?,
            false => yields.clone(),
        },
        adjustable,
        pass_loss_db: pass_loss_db(&*response, &pass_bands_hz),
        pass_bands_hz,
        up_to_hz: spec.up_to_hz,
        landmarks_hz: response.knots_hz().to_vec(),
        whole_hz: whole_span_hz(spec.band, &limits, &[]),
        pass_hz: pass_span_hz(spec.band),
        response,
    })
}

/// What there is to say of a balanced filter, and of one with all-pass sections.
fn add_variants(design: &BuiltDesign, report: &mut Report) {
    let Built {
        netlist,
        findings,
        structure,
        ..
    } = &design.built;
    if let Some(mut schematic) = design.one_line.as_ref().and_then(Schematic::of) {
        for part in schematic
            .netlist
            .components
            .iter_mut()
            .filter(|part| part.is_doubled)
        {
            part.name += "p,n";
        }
        report
            .drawings
            .push(Drawing::schematic(Arc::new(schematic)));
        report.notes.push("In the schematic the lower line is the n line, not ground, and each series part is in both lines.".to_owned());
    }
    if let Some(finding) = findings
        .iter()
        .find(|finding| finding.limit.measurand == Measurand::DelaySeconds)
    {
        report.figures.splice(
            2..2,
            [
                Figure::new(
                    "delay_variation",
                    "delay variation",
                    SECOND,
                    finding.limit.level() - finding.margin,
                ),
                Figure::plain(
                    "all_pass_sections",
                    "all-pass sections",
                    structure.all_pass_sections,
                ),
            ],
        );
    }
    if !netlist.couplings.is_empty() {
        report.notes.push("A part K is the coupling of the two inductors that it names: wind them series-aiding, as one centre-tapped coil.".to_owned());
    }
}

/// The report, the specification as it was judged, and the circuit.
pub(super) fn report(
    inputs: &Inputs,
    asked: &Spec,
    design: BuiltDesign,
    control: &Control,
) -> Result<(Report, Spec, Arc<Assembly>), Failure> {
    let (assembly, structure) = (
        Arc::new(assembly(inputs, &design, control)?),
        &design.built.structure,
    );
    let row = |place| parts::row(&assembly.netlist, &asked.parts.locks, place);
    let advice = Arc::new(
        |_: &_| "Trim the parts named, use closer parts where they matter most, or see the alternatives.",
    );
    let mut report = assembly.report(inputs, &row, advice)?;
    report.figures.extend([
        Figure::plain("structure", "structure", name(structure)),
        Figure::plain("degree", "degree", structure.degree),
    ]);
    report.figures.extend(summary::figures(
        &assembly,
        design.spec.band,
        structure.order,
    ));
    for warning in warnings(&design, &assembly).into_iter().rev() {
        report.warnings.push_front(warning);
    }
    if !inputs.has(&build::BUILD.field) && !assembly.netlist.has_parasitics() {
        ideal::add_unbuildable(&assembly, &mut report);
    }
    add_variants(&design, &mut report);
    if inputs.flag(&ALTERNATIVES) {
        report.tables.push(alternatives_table(&design, control)?);
    } else {
        report
            .actions
            .push(Action::new("Show alternatives").set(ALTERNATIVES.address(), "true"));
    }
    if !asked.parts.locks.is_empty() {
        report
            .actions
            .push(Action::new("Unlock all parts").set(LOCK.address(), ""));
    }
    Ok((report, design.spec, assembly))
}
