//! Finds the filter in a SPICE netlist: which nodes are its ports, and which resistors are only its
//! source and load.

use std::collections::{HashMap, HashSet};

use super::BENCH_SUFFIX;
use super::read::{Element, Flat, Imported};

const INPUT_NAMES: [&str; 4] = ["in", "input", "vin", "p1"];
const OUTPUT_NAMES: [&str; 4] = ["out", "output", "vout", "p2"];
const GROUND_NAMES: [&str; 6] = ["0", "gnd", "ground", "ref", "com", "common"];
const LOAD_NAMES: [&str; 5] = ["rl", "rload", "r_load", "rout", "rterm"];

impl Element {
    fn touches(&self, node: &str) -> bool {
        self.letter() != 'K' && self.ends.iter().any(|end| end == node)
    }

    fn other_end(&self, node: &str) -> String {
        self.ends[usize::from(self.ends[0] == node)].clone()
    }

    fn is_resistor_to_ground(&self) -> bool {
        self.letter() == 'R' && self.touches("0")
    }

    fn is_named_as_load(&self) -> bool {
        let name = self.name.to_lowercase();
        self.is_resistor_to_ground() && LOAD_NAMES.contains(&name.trim_end_matches(BENCH_SUFFIX))
    }
}

fn named(elements: &[Element], names: &[&str]) -> Option<String> {
    let mut names = names.iter();
    let found = names.find(|name| elements.iter().any(|element| element.touches(name)));
    found.map(|&name| name.to_owned())
}

/// The input node. The resistor that stands for the source is taken out of the circuit.
fn take_source(flat: &mut Flat) -> Result<String, String> {
    let imported = &mut flat.imported;
    let (card, nodes) = match flat.sources.as_slice() {
        [] => {
            let reason = "it has no source and no node named in; name the input node in";
            return named(&imported.elements, &INPUT_NAMES).ok_or(reason.to_owned());
        }
        [only] => only,
        [_, (second, _), ..] => {
            return Err(second
                .fault("is a second source, where only the input's can be modelled; remove it"));
        }
    };
    let driven = match nodes {
        [node, ground] | [ground, node] if ground == "0" && node != "0" => node.clone(),
        _ => return Err(card.fault("must have one end on ground")),
    };
    let elements = &imported.elements;
    let attached: Vec<usize> = (0..elements.len())
        .filter(|&at| elements[at].touches(&driven))
        .collect();
    let is_current = card.keyword().starts_with('i');
    let resistor = match attached.as_slice() {
        _ if is_current => attached
            .iter()
            .copied()
            .find(|&at| elements[at].is_resistor_to_ground()),
        &[only] if elements[only].letter() == 'R' && !elements[only].touches("0") => Some(only),
        _ => None,
    };
    let Some(resistor) = resistor.map(|at| imported.elements.remove(at)) else {
        if is_current {
            return Err(
                card.fault("has no resistor across it; add one, or drive the circuit by a voltage")
            );
        }
        imported.source_ohm = Some(0.0);
        return Ok(driven);
    };
    imported.source_ohm = Some(resistor.value);
    Ok(if is_current {
        driven
    } else {
        resistor.other_end(&driven)
    })
}

fn output_node(flat: &Flat, input: &str) -> Option<String> {
    let elements = &flat.imported.elements;
    let printed: Vec<&str> = flat
        .printed
        .iter()
        .map(String::as_str)
        .filter(|&node| node != input)
        .collect();
    let grounded: Vec<&Element> = elements
        .iter()
        .filter(|element| element.is_resistor_to_ground())
        .collect();
    let load = match grounded.as_slice() {
        [only] => Some(only),
        several => several.iter().find(|element| element.is_named_as_load()),
    };
    named(elements, &OUTPUT_NAMES)
        .or_else(|| load.map(|load| load.other_end("0")))
        .or_else(|| named(elements, &printed))
}

/// Takes the load out of the circuit: the resistor so named, or else the last one from the output to ground.
fn take_load(imported: &mut Imported, output: &str) {
    let elements = &imported.elements;
    let at_output = (0..elements.len())
        .filter(|&at| elements[at].is_resistor_to_ground() && elements[at].touches(output));
    let load = at_output.max_by_key(|&at| elements[at].is_named_as_load());
    imported.load_ohm = Some(load.map_or(f64::INFINITY, |at| imported.elements.remove(at).value));
}

/// A netlist with its own source and load, or bare parts between the nodes `in` and `out`.
pub(super) fn from_bench(mut flat: Flat) -> Result<Imported, String> {
    let input = take_source(&mut flat)?;
    let is_bare = flat.sources.is_empty();
    let output = if is_bare {
        named(&flat.imported.elements, &OUTPUT_NAMES)
    } else {
        output_node(&flat, &input)
    };
    let output = output.ok_or("its output cannot be told; name the output node out")?;
    let mut imported = flat.imported;
    if !is_bare {
        take_load(&mut imported, &output);
    }
    renamed(imported, [&input, &output, "0"])
}

/// A subcircuit alone, whose pins are the input, the output and perhaps ground.
pub(super) fn from_pins(flat: Flat, pins: &[String]) -> Result<Imported, String> {
    if let Some((card, _)) = flat.sources.first() {
        return Err(
            card.fault("is a source inside the filter, which cannot be modelled; remove it")
        );
    }
    let mut pins: Vec<&str> = pins.iter().map(String::as_str).collect();
    pins.sort_by_key(|pin| (GROUND_NAMES.contains(pin), OUTPUT_NAMES.contains(pin)));
    match *pins.as_slice() {
        [input, output] => renamed(flat.imported, [input, output, "0"]),
        [input, output, ground] => renamed(flat.imported, [input, output, ground]),
        _ => Err(format!(
            "its subcircuit has {} pins; give it an input, an output and at most a ground",
            pins.len()
        )),
    }
}

/// Gives each thing a plain name of its own. The name of the subcircuit that it came from is kept
/// only where two things would otherwise be confused.
#[derive(Default)]
struct Names {
    given: HashMap<String, String>,
    taken: HashSet<String>,
}

impl Names {
    fn of(&mut self, name: &str) -> String {
        let plain = |text: &str| text.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        if let Some(given) = self.given.get(&name.to_lowercase()) {
            return given.clone();
        }
        let mut choice = plain(name.split('@').next().unwrap_or(name));
        if self.taken.contains(&choice.to_lowercase()) {
            choice = plain(name);
        }
        while !self.taken.insert(choice.to_lowercase()) {
            choice.push('_');
        }
        self.given.insert(name.to_lowercase(), choice.clone());
        choice
    }
}

fn renamed(mut imported: Imported, [input, output, ground]: [&str; 3]) -> Result<Imported, String> {
    if [input, output]
        .iter()
        .any(|port| [ground, "0"].contains(port))
    {
        return Err(
            "one of its ports is shorted to ground; give each port a node of its own".to_owned(),
        );
    }
    if input == output {
        return Err(
            "its input and output are one node; join them by a resistor of 0 ohms".to_owned(),
        );
    }
    let (mut nodes, mut parts) = (Names::default(), Names::default());
    for (old, new) in [(input, "in"), (output, "out"), (ground, "0"), ("0", "0")] {
        nodes.given.insert(old.to_owned(), new.to_owned());
        nodes.taken.insert(new.to_owned());
    }
    for element in &mut imported.elements {
        let ends = if element.letter() == 'K' {
            &mut parts
        } else {
            &mut nodes
        };
        element.ends = [0, 1].map(|end| ends.of(&element.ends[end]));
        element.name = parts.of(&element.name);
    }
    Ok(imported)
}
