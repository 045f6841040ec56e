//! The parts list.

use crate::circuit::ladder::{Arm, Branch, Position};
use crate::circuit::netlist::Netlist;
use crate::circuit::schematic::Schematic;
use crate::model::{Action, Cell, Column, Table};

/// What a method adds to one part's line.
#[derive(Default)]
pub(crate) struct PartRow {
    /// A word such as "locked".
    pub remark: Option<&'static str>,
    pub action: Option<Action>,
}

/// Such as `(L2 || C3) + C4`, where + joins in series and || in parallel.
fn formula(netlist: &Netlist, branch: &Branch, is_nested: bool) -> String {
    let (members, joint) = match branch {
        Branch::Part(place) => return netlist.components[*place].name.clone(),
        Branch::Series(members) => (members, " + "),
        Branch::Parallel(members) => (members, " || "),
    };
    let members: Vec<String> = members
        .iter()
        .map(|member| formula(netlist, member, true))
        .collect();
    match is_nested {
        true => format!("({})", members.join(joint)),
        false => members.join(joint),
    }
}

fn connection(netlist: &Netlist, arm: &Arm) -> String {
    let position = match arm.position {
        Position::Series => "series",
        Position::Shunt => "shunt",
    };
    match arm.branch {
        Branch::Part(_) => position.to_owned(),
        _ => format!("{position} {}", formula(netlist, &arm.branch, false)),
    }
}

/// Each part's place and how it is connected: from the source to the load in a ladder, and as they
/// were given otherwise.
fn connections(netlist: &Netlist, schematic: Option<&Schematic>) -> Vec<(usize, Option<String>)> {
    let Some(schematic) = schematic else {
        return (0..netlist.components.len())
            .map(|place| (place, None))
            .collect();
    };
    let mut connections = Vec::new();
    for arm in schematic.ladders().flat_map(|(_, arms)| arms) {
        let words = connection(netlist, arm);
        connections.extend(
            arm.branch
                .parts()
                .into_iter()
                .map(|place| (place, Some(words.clone()))),
        );
    }
    connections
}

pub(crate) fn parts_table(
    netlist: &Netlist,
    schematic: Option<&Schematic>,
    row: &dyn Fn(usize) -> PartRow,
) -> Table {
    let mut columns = vec![
        Column::plain("name", "Part"),
        Column::plain("value", "Value").digits(if netlist.has_parasitics() { 4 } else { 6 }),
        Column::plain("from", "From"),
        Column::plain("to", "To"),
        Column::plain("connection", "Arm"),
    ];
    let has_makers_parts = netlist.components.iter().any(|part| part.data.is_some());
    columns.extend(has_makers_parts.then(|| Column::plain("part_number", "Part number")));
    let mut table = Table::new("parts", "Parts", columns);
    for (place, connection) in connections(netlist, schematic) {
        let (part, PartRow { remark, action }) = (&netlist.components[place], row(place));
        let [from, to] = part.nodes.map(|node| netlist.node_name(node).into());
        let words: Vec<&str> = connection.as_deref().into_iter().chain(remark).collect();
        let value = Cell::Quantity(part.value, part.kind.unit().into());
        let mut cells = vec![
            part.name.as_str().into(),
            value,
            from,
            to,
            words.join(", ").into(),
        ];
        cells.extend(
            has_makers_parts.then(|| part.data.as_ref().map(|data| data.name.as_str()).into()),
        );
        match action {
            Some(action) => table.push_with_action(cells, action),
            None => table.push(cells),
        }
    }
    let couplings = netlist.couplings.iter().map(|coupling| {
        let ends = coupling
            .inductors
            .map(|place| netlist.components[place].name.as_str());
        (&coupling.name, coupling.factor, ends, "coupling")
    });
    let transformers = netlist.transformers.iter().map(|transformer| {
        let ends =
            [transformer.primary[0], transformer.secondary[0]].map(|node| netlist.node_name(node));
        (
            &transformer.name,
            transformer.ratio,
            ends,
            "ideal 1:n transformer",
        )
    });
    for (name, value, [from, to], words) in couplings.chain(transformers) {
        let cells = [
            name.as_str().into(),
            value.into(),
            from.into(),
            to.into(),
            words.into(),
        ];
        table.push(
            cells
                .into_iter()
                .chain(has_makers_parts.then_some(Cell::Empty)),
        );
    }
    table
}
