//! The parts list, and the values in it that would be hard to build.

use std::f64::consts::TAU;

use super::Filter;
use super::fields::{LOCK, LOCK_CAPACITANCE, LOCK_INDUCTANCE, LOCK_PART};
use super::remarks::is_narrow;
use crate::circuit::ladder::{Arm, Branch, Ladder, Part, PartKind, Position};
use crate::formats::spice::node_name;
use crate::model::{Action, Cell, Column, Table};
use crate::synthesis::lumped::lc::Topology;
use crate::units::HERTZ;

/// The name of a part, or of the pair that it is half of.
fn whole_name(part: &Part) -> &str {
    part.name.trim_end_matches(['a', 'b'])
}

/// Such as `(L2 || C3) + C4`, where + joins in series and || in parallel.
fn formula(ladder: &Ladder, branch: &Branch, is_nested: bool) -> String {
    let (members, joint) = match branch {
        Branch::Part(index) => return ladder.parts[*index].name.clone(),
        Branch::Series(members) => (members, " + "),
        Branch::Parallel(members) => (members, " || "),
    };
    let joined = members
        .iter()
        .map(|member| formula(ladder, member, true))
        .collect::<Vec<_>>()
        .join(joint);
    if is_nested {
        format!("({joined})")
    } else {
        joined
    }
}

fn connection(ladder: &Ladder, arm: &Arm) -> String {
    let position = if arm.position == Position::Series {
        "series"
    } else {
        "shunt"
    };
    match arm.branch {
        Branch::Part(_) => position.to_owned(),
        _ => format!("{position} {}", formula(ladder, &arm.branch, false)),
    }
}

fn lock_action(Filter { spec, design, .. }: &Filter, part: &Part) -> Action {
    let (name, locks) = (whole_name(part), &spec.parts.locks);
    let column = if part.kind == PartKind::Inductor {
        &LOCK_INDUCTANCE
    } else {
        &LOCK_CAPACITANCE
    };
    if let Some(row) = locks
        .iter()
        .position(|lock| lock.name.eq_ignore_ascii_case(name))
    {
        return Action::new(format!("Edit {name}")).then_edit(LOCK.cell(row, column));
    }
    let value = design
        .ladder
        .parts
        .iter()
        .filter(|other| whole_name(other) == name)
        .map(|half| half.value)
        .sum();
    let cell = LOCK.cell(locks.len(), column);
    Action::new(format!("Lock {name}"))
        .set(LOCK.cell(locks.len(), &LOCK_PART), name)
        .set(cell, part.kind.unit().print(value, 7))
        .then_edit(cell)
}

pub(super) fn table(filter: &Filter) -> Table {
    let ladder = &filter.design.ladder;
    let columns = [
        Column::plain("name", "Part"),
        Column::plain("value", "Value").digits(6),
        Column::plain("from", "From"),
        Column::plain("to", "To"),
        Column::plain("connection", "Arm"),
    ];
    let mut table = Table::new("parts", "Parts", columns);
    let (wiring, last) = ladder.wiring();
    for arm in &ladder.arms {
        let connection = connection(ladder, arm);
        for index in arm.branch.parts() {
            let part = &ladder.parts[index];
            let [from, to] = wiring[index].map(|node| node_name(ladder, node, last).into());
            let is_locked = filter
                .spec
                .parts
                .locks
                .iter()
                .any(|lock| lock.name.eq_ignore_ascii_case(&part.name));
            let words = if is_locked {
                format!("{connection}, locked")
            } else {
                connection.clone()
            };
            let value = Cell::Quantity(part.value, part.kind.unit().into());
            table.push_with_action(
                [part.name.as_str().into(), value, from, to, words.into()],
                lock_action(filter, part),
            );
        }
    }
    if let Some(turns) = ladder.turns_ratio {
        let primary = node_name(ladder, last, last);
        table.push([
            "T1".into(),
            turns.into(),
            primary.into(),
            "out".into(),
            "ideal 1:n transformer".into(),
        ]);
    }
    table
}

/// Judged against typical parasitics of small parts.
fn trouble(part: &Part, omega: f64) -> Option<&'static str> {
    const MOUNTING_H: f64 = 0.5e-9;
    let resonant_with = 1.0 / (omega * omega * part.value);
    let winding_f = if part.value > 1e-3 { 10e-12 } else { 0.2e-12 };
    Some(match part.kind {
        PartKind::Inductor if part.value < 2e-9 => "under 2 nH, as little as a short track",
        PartKind::Inductor if part.value > 20.0 => "over 20 H",
        PartKind::Inductor if resonant_with < 3.0 * winding_f => {
            "so large that a typical coil is near self-resonance"
        }
        PartKind::Capacitor if part.value < 0.3e-12 => "under 0.3 pF, as little as the strays",
        PartKind::Capacitor if part.value > 200e-6 => {
            "over 200 µF, more than stable capacitors offer"
        }
        PartKind::Capacitor if resonant_with < 3.0 * MOUNTING_H => {
            "so large that a typical capacitor is near self-resonance"
        }
        _ => return None,
    })
}

pub(super) fn warnings(Filter { spec, design, .. }: &Filter) -> Vec<String> {
    let reference_hz = spec.band.reference_hz();
    let mut troubles: Vec<(&str, Vec<&str>)> = Vec::new();
    for part in &design.ladder.parts {
        let Some(reason) = trouble(part, TAU * reference_hz) else {
            continue;
        };
        match troubles.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, names)) => names.push(&part.name),
            None => troubles.push((reason, vec![&part.name])),
        }
    }
    let way_out = if spec.topology == Topology::Ladder && is_narrow(spec.band) {
        "Coupled resonators suit so narrow a band; turn on alternatives to see them"
    } else {
        "Try other terminations or see the alternatives"
    };
    let warning = |(reason, names): (&str, Vec<&str>)| {
        let (verb, frequency) = (
            if names.len() == 1 { "is" } else { "are" },
            HERTZ.show(reference_hz),
        );
        format!(
            "Hard to build at {frequency}: {} {verb} {reason}. {way_out}.",
            names.join(", ")
        )
    };
    troubles.into_iter().map(warning).collect()
}
