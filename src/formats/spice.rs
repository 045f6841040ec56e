//! SPICE decks: a filter as a subcircuit, on a test bench that runs in `ngspice -b`.

use crate::circuit::ladder::{Ladder, PartKind};
use crate::model::printable;

/// A resistor, coil or capacitor; the first letter of its name says which.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Element {
    pub name: String,
    pub nodes: [String; 2],
    pub value: f64,
}

/// A two-port between the nodes `in` and `out`, over ground node `0`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Netlist {
    pub source_ohm: f64,
    pub load_ohm: f64,
    pub elements: Vec<Element>,
    /// An ideal 1:n transformer from this node to `out`.
    pub transformer: Option<(String, f64)>,
}

/// The frequencies that the deck analyses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Sweep {
    pub from_hz: f64,
    pub to_hz: f64,
    pub logarithmic: bool,
}

/// The name of a node of [`Ladder::wiring`], given the last node of the signal path.
pub(crate) fn node_name(ladder: &Ladder, node: usize, last: usize) -> String {
    match node {
        0 => "0".to_owned(),
        1 => "in".to_owned(),
        _ if node == last && ladder.turns_ratio.is_none() => "out".to_owned(),
        _ => format!("n{}", node - 1),
    }
}

impl Netlist {
    pub fn of_ladder(ladder: &Ladder) -> Self {
        let (wiring, last) = ladder.wiring();
        let mut elements = Vec::new();
        for (part, nodes) in ladder.parts.iter().zip(wiring) {
            let mut nodes = nodes.map(|node| node_name(ladder, node, last));
            let resistor = ladder.loss_ohm(part).map(|value| {
                let mut across = nodes.clone();
                if part.kind == PartKind::Inductor {
                    nodes[1] = format!("{}_loss", part.name.to_lowercase());
                    across[0].clone_from(&nodes[1]);
                }
                Element {
                    name: format!("R{}", part.name),
                    nodes: across,
                    value,
                }
            });
            elements.push(Element {
                name: part.name.clone(),
                nodes,
                value: part.value,
            });
            elements.extend(resistor);
        }
        if last == 1 && ladder.turns_ratio.is_none() {
            // With no series arm the two ports are one node, which a subcircuit cannot say.
            let nodes = ["in", "out"].map(str::to_owned);
            elements.push(Element {
                name: "Rwire".to_owned(),
                nodes,
                value: 1e-8 * ladder.source_ohm,
            });
        }
        let transformer = ladder
            .turns_ratio
            .map(|turns| (node_name(ladder, last, last), turns));
        Self {
            source_ohm: ladder.source_ohm,
            load_ohm: ladder.load_ohm,
            elements,
            transformer,
        }
    }

    /// Values have every digit and no suffix, since SPICE reads `M` as milli.
    pub fn deck(&self, title: &str, sweep: Sweep) -> String {
        // The words in front keep a title from being read as a directive.
        let mut lines = vec![
            format!("* passband: {:.200}", printable(title)),
            ".subckt filter in out".to_owned(),
        ];
        for Element {
            name,
            nodes: [from, to],
            value,
        } in &self.elements
        {
            lines.push(format!("{name} {from} {to} {value:e}"));
        }
        if let Some((primary, turns)) = &self.transformer {
            lines.extend([
                format!("* Ideal 1:{turns:.6} transformer"),
                format!("ET1 secondary 0 {primary} 0 {turns:e}"),
                "VT1 secondary out 0".to_owned(),
                format!("FT1 {primary} 0 VT1 {turns:e}"),
            ]);
        }
        let Sweep {
            from_hz,
            to_hz,
            logarithmic,
        } = sweep;
        lines.extend([
            ".ends filter".to_owned(),
            "* The source is scaled so that v(out) is S21: vdb(out) is minus the transducer loss."
                .to_owned(),
            format!(
                "Vsource source 0 dc 0 ac {:e}",
                2.0 * (self.source_ohm / self.load_ohm).sqrt()
            ),
            format!("Rsource source in {:e}", self.source_ohm),
            "Xfilter in out filter".to_owned(),
            format!("Rload out 0 {:e}", self.load_ohm),
            "* Nodes between capacitors have no DC path, so the operating point is skipped."
                .to_owned(),
            ".options noopac nopage".to_owned(),
            format!(
                ".ac {} {from_hz:e} {to_hz:e}",
                if logarithmic { "dec 200" } else { "lin 401" }
            ),
            ".print ac vdb(out) vp(out)".to_owned(),
            ".end\n".to_owned(),
        ]);
        lines.join("\n")
    }
}
