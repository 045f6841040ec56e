//! The `lc` method: ladder filters of coils and capacitors.

mod alternatives;
mod band;
mod charts;
mod exports;
mod fields;
mod guide;
mod parts;
mod reading;
mod remarks;
mod summary;
mod transfer;
mod trials;

use std::sync::Arc;

use crate::methods::measured;
use crate::model::{Drawing, Failure, Group, Inputs, Method, Report};
use crate::numeric::Control;
use crate::synthesis::lumped::lc::{Design, Spec, design_with};

pub(crate) static METHOD: Method = Method {
    key: "lc",
    title: "LC filter",
    group: Group::Filters,
    summary: "Ladder with the fewest coils, from a mask or a family",
    fields: fields::ALL,
    guide: &guide::GUIDE,
    examples: &[
        example!("lc"),
        example!("lc-40m"),
        example!("lc-lowpass"),
        example!("lc-highpass"),
        example!("lc-bandstop"),
        example!("lc-coupled"),
        example!("lc-predistorted"),
    ],
    design,
};

/// A design with what was asked of it, shared by the closures of its report.
struct Filter {
    spec: Spec,
    design: Design,
    /// The least and the most loss in the pass band.
    pass_loss_db: (f64, f64),
    tolerances: PartTolerances,
}

struct PartTolerances {
    inductor: Option<f64>,
    capacitor: Option<f64>,
}

fn design(inputs: &Inputs, control: &Control) -> Result<Report, Failure> {
    let given = band::GivenBand::read(inputs)?;
    let asked = reading::spec(inputs, &given)?;
    let design = design_with(&asked, control).map_err(|fault| reading::failure(fault, &given))?;
    let spec = Spec {
        band: design.band,
        has_half_power_edges: false,
        ..asked.clone()
    };
    let pass_loss_db = summary::pass_loss_db(&design.survey, spec.band);
    let [inductor, capacitor] = [&fields::INDUCTOR_TOLERANCE, &fields::CAPACITOR_TOLERANCE]
        .map(|field| inputs.optional_number(field));
    let filter = Arc::new(Filter {
        spec,
        design,
        pass_loss_db,
        tolerances: PartTolerances {
            inductor,
            capacitor,
        },
    });
    let Filter { spec, design, .. } = &*filter;

    let mut tables = vec![parts::table(&filter)];
    if inputs.flag(&fields::ALTERNATIVES) {
        tables.push(alternatives::table(&asked, control)?);
    }
    if inputs.flag(&fields::POLYNOMIALS) {
        tables.extend(transfer::tables(&design.origin.roots));
    }
    let mut report = Report {
        verdict: Some(summary::verdict(design)),
        figures: summary::figures(&filter, inputs.flag(&fields::POLYNOMIALS)),
        tables,
        charts: charts::all(&filter, inputs.has(&measured::MEASURED)),
        drawings: vec![Drawing::schematic(Arc::new(design.ladder.clone()))],
        warnings: [remarks::warnings(&filter), parts::warnings(&filter)]
            .concat()
            .into(),
        notes: remarks::notes(&filter),
        exports: exports::all(&filter),
        actions: remarks::actions(&filter, inputs),
        tolerances: Some(trials::tolerances(&filter)),
        ..Report::default()
    };
    report.notes.extend(given.note(design.band));
    measured::overlay(&mut report, inputs, Some([spec.source_ohm, spec.load_ohm]))?;
    Ok(report)
}
