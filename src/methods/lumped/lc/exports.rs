//! The files particular to a ladder.

use std::sync::Arc;

use super::charts::whole_span_hz;
use super::{Filter, trials};
use crate::analysis::mask::Demand;
use crate::circuit::ladder::{Part, PartKind};
use crate::formats::spice::{Netlist, Sweep};
use crate::formats::{csv, touchstone};
use crate::model::{Column, Export, Table};
use crate::numeric::search::{linear_grid, log_grid};
use crate::units::{DECIBEL, HERTZ};

/// As many as a yield run judges unless it is told otherwise.
const TEST_POINTS: usize = 501;

fn sweep(filter: &Filter) -> Sweep {
    let (from_hz, to_hz) = whole_span_hz(filter);
    let logarithmic = from_hz > 0.0 && to_hz > 5.0 * from_hz;
    Sweep {
        from_hz: if from_hz > 0.0 {
            from_hz
        } else {
            to_hz / 401.0
        },
        to_hz,
        logarithmic,
    }
}

/// An even sweep, with more points wherever the response turns or a limit begins.
fn touchstone_frequencies_hz(filter: &Filter) -> Vec<f64> {
    let Sweep {
        from_hz,
        to_hz,
        logarithmic,
    } = sweep(filter);
    let mut all: Vec<f64> = if logarithmic {
        log_grid(from_hz, to_hz, 401).collect()
    } else {
        linear_grid(from_hz, to_hz, 401).collect()
    };
    all.extend(filter.design.survey.grid(from_hz, to_hz, 12));
    let edges = filter
        .design
        .findings
        .iter()
        .flat_map(|found| [found.requirement.from_hz, found.requirement.to_hz]);
    all.extend(edges.filter(|&edge_hz| edge_hz > 0.0));
    all
}

/// A row for each value, with the parts that have it.
fn bill_of_materials(
    Filter {
        spec,
        design,
        tolerances,
        ..
    }: &Filter,
) -> Table {
    let keys = [
        "references",
        "quantity",
        "kind",
        "value",
        "unit",
        "marking",
        "series",
        "least_q",
        "tolerance",
    ];
    let mut table = Table::new("bom", "Materials", keys.map(|key| Column::plain(key, key)));
    let mut parts: Vec<&Part> = design.ladder.parts.iter().collect();
    parts.sort_by(|one, other| {
        other
            .kind
            .letter()
            .cmp(&one.kind.letter())
            .then(one.value.total_cmp(&other.value))
    });
    for alike in parts
        .chunk_by(|one, other| one.kind == other.kind && other.value < one.value * (1.0 + 1e-9))
    {
        let &Part { kind, value, .. } = alike[0];
        let mut names: Vec<&str> = alike.iter().map(|part| part.name.as_str()).collect();
        names.sort_by_key(|name| (name.len(), *name));
        let (word, q, tolerance) = match kind {
            PartKind::Inductor => ("inductor", spec.parts.inductor_q, tolerances.inductor),
            PartKind::Capacitor => ("capacitor", spec.parts.capacitor_q, tolerances.capacitor),
        };
        let series = spec
            .parts
            .series(kind)
            .filter(|series| (series.around(value)[0] / value - 1.0).abs() < 1e-9);
        table.push([
            names.join(" ").into(),
            alike.len().into(),
            word.into(),
            // Twelve digits drop the noise of scaling from a value that was typed.
            format!("{value:.11e}").parse().unwrap_or(value).into(),
            kind.unit().symbol.into(),
            kind.unit().print(value, 5).replace('µ', "u").into(),
            series.map(|series| format!("{series:?}")).into(),
            q.into(),
            tolerance.into(),
        ]);
    }
    if let Some(turns) = design.ladder.turns_ratio {
        let marking = format!("1 to {turns:.4}");
        table.push([
            "T1".into(),
            1.into(),
            "transformer".into(),
            turns.into(),
            "".into(),
            marking.into(),
            "".into(),
            "".into(),
            "".into(),
        ]);
    }
    table
}

fn test_points(filter: &Filter) -> Table {
    let columns = [
        Column::plain("limit", "Limit"),
        Column::plain("demand", "Demand"),
        Column::new("level", "Level", DECIBEL),
        Column::new("frequency", "Frequency", HERTZ),
    ];
    let mut table = Table::new("test_points", "Test points", columns);
    for (index, (requirement, frequencies_hz)) in trials::test_points(filter, TEST_POINTS)
        .into_iter()
        .enumerate()
    {
        let demand = match requirement.demand {
            Demand::LeastReturnLoss => "least_return_loss",
            Demand::MostLoss => "most_loss",
            Demand::MostRipple => "most_ripple",
            Demand::LeastLoss => "least_loss",
        };
        for frequency_hz in frequencies_hz {
            table.push([
                (index + 1).into(),
                demand.into(),
                requirement.level_db.into(),
                frequency_hz.into(),
            ]);
        }
    }
    table
}

pub(super) fn all(filter: &Arc<Filter>) -> Vec<Export> {
    let export = |format, extension, description, write: fn(&Filter, &str) -> String| {
        let filter = Arc::clone(filter);
        Export::new(format, extension, description, move |title| {
            Ok(write(&filter, title).into_bytes())
        })
    };
    let (analysed, swept) = (Arc::clone(filter), Arc::clone(filter));
    vec![
        export(
            "spice",
            "cir",
            "SPICE deck that runs in ngspice",
            |filter, title| Netlist::of_ladder(&filter.design.ladder).deck(title, sweep(filter)),
        ),
        export("bom", "csv", "Bill of materials", |filter, _| {
            csv::table(&bill_of_materials(filter))
        }),
        touchstone::export(
            move |frequency_hz| analysed.design.survey.network.scattering(frequency_hz),
            [filter.spec.source_ohm, filter.spec.load_ohm],
            move || touchstone_frequencies_hz(&swept),
        ),
        export(
            "test-points",
            "csv",
            "Frequencies and limits that a yield run judges",
            |filter, _| csv::table(&test_points(filter)),
        ),
    ]
}
