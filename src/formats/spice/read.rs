//! Reads the passive parts of a SPICE netlist, and refuses by line whatever it cannot model.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::cards::{Card, cards, number};
use super::{BENCH_SUFFIX, LEAK_PREFIX, ports};

/// Far more than can be analysed, so that nested subcircuits cannot multiply without end.
const MOST_ELEMENTS: usize = 20_000;
const DEEPEST_NESTING: usize = 20;
/// Directives that change no part, and that an analysis of the small-signal response has no use for.
const HARMLESS: [&str; 22] = [
    ".backanno",
    ".dc",
    ".end",
    ".four",
    ".ic",
    ".meas",
    ".measure",
    ".model",
    ".net",
    ".nodeset",
    ".noise",
    ".op",
    ".opt",
    ".option",
    ".options",
    ".probe",
    ".pz",
    ".save",
    ".temp",
    ".title",
    ".tran",
    ".width",
];

/// A resistor, inductor, capacitor, coupling or transformer; the first letter of its name says which.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Element {
    pub name: String,
    /// Nodes, or for a coupling its two inductors.
    pub ends: [String; 2],
    pub value: f64,
}

/// A two-port between the nodes `in` and `out`, over ground node `0`.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Imported {
    pub elements: Vec<Element>,
    /// Zero for a source without a resistor, and `None` for bare parts.
    pub source_ohm: Option<f64>,
    /// Infinite where there is no load resistor.
    pub load_ohm: Option<f64>,
    /// The ends of its `.ac` analysis.
    pub sweep_hz: Option<(f64, f64)>,
    /// What had to be assumed.
    pub doubts: Vec<String>,
}

/// A netlist with its subcircuits written out, before its ports are known.
#[derive(Default)]
pub(super) struct Flat {
    pub imported: Imported,
    /// Each independent source, with its nodes.
    pub sources: Vec<(Card, [String; 2])>,
    /// The nodes whose voltages it prints.
    pub printed: Vec<String>,
    statements: usize,
}

struct Subcircuit {
    pins: Vec<String>,
    cards: Vec<Card>,
}

/// One use of a subcircuit: what its pins are joined to, and what keeps its inner names apart.
#[derive(Default)]
struct Scope {
    pins: HashMap<String, String>,
    suffix: String,
    depth: usize,
}

#[derive(Default)]
struct Library {
    subcircuits: Vec<(String, Subcircuit)>,
    parameters: HashMap<String, String>,
}

pub(crate) fn has_extension(path: &Path) -> bool {
    let known = [
        "cir", "ckt", "lib", "net", "sp", "spi", "spice", "sub", "subckt",
    ];
    let extension = path.extension().unwrap_or_default();
    known
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

/// Whether text without a telling name is a netlist: no design file has a line that ends one.
pub(crate) fn looks_like_netlist(text: &str) -> bool {
    let mut first_words = text
        .lines()
        .filter_map(|line| line.split_whitespace().next());
    !text.contains("method =")
        && first_words.any(|word| {
            [".end", ".ends"]
                .iter()
                .any(|end| word.eq_ignore_ascii_case(end))
        })
}

impl Element {
    pub fn letter(&self) -> char {
        let first = self.name.chars().next();
        first.unwrap_or_default().to_ascii_uppercase()
    }
}

impl Scope {
    fn node(&self, word: &str) -> String {
        match word.to_lowercase().as_str() {
            "0" | "gnd" | "gnd!" => "0".to_owned(),
            name => match self.pins.get(name) {
                Some(outer) => outer.clone(),
                None => format!("{name}{}", self.suffix),
            },
        }
    }
}

impl Library {
    /// Takes the subcircuits and parameters out of `cards`, and gives what stands outside them.
    fn gather(&mut self, cards: Vec<Card>) -> Result<Vec<Card>, String> {
        let (mut outside, mut open) = (Vec::new(), Vec::<(Card, Vec<Card>)>::new());
        for card in cards {
            match card.keyword().as_str() {
                ".subckt" if card.words.len() > 1 => open.push((card, Vec::new())),
                ".ends" => {
                    let (head, cards) = open
                        .pop()
                        .ok_or_else(|| card.fault("ends no subcircuit; remove it"))?;
                    if head.words.iter().any(|word| word.contains(['=', ':'])) {
                        return Err(head.fault("takes parameters; write their values into it"));
                    }
                    let pins = head.words[2..]
                        .iter()
                        .map(|pin| pin.to_lowercase())
                        .collect();
                    let name = head.words[1].to_lowercase();
                    self.subcircuits.push((name, Subcircuit { pins, cards }));
                }
                ".param" => self.define(&card)?,
                _ => open
                    .last_mut()
                    .map_or(&mut outside, |(_, inside)| inside)
                    .push(card),
            }
        }
        match open.pop() {
            Some((head, _)) => Err(head.fault("is never closed; add .ends")),
            None => Ok(outside),
        }
    }

    fn define(&mut self, card: &Card) -> Result<(), String> {
        for word in &card.words[1..] {
            let (name, value) = word
                .split_once('=')
                .ok_or_else(|| card.fault("is not NAME=NUMBER; work its formula out"))?;
            let known = self
                .parameters
                .insert(name.to_lowercase(), value.to_owned());
            if known.is_some_and(|known| known != value) {
                return Err(card.fault("gives a parameter a second value; rename one of them"));
            }
        }
        Ok(())
    }

    fn value(&self, card: &Card, word: &str) -> Result<f64, String> {
        let mut text = word.split_once('=').map_or(word, |(_, value)| value);
        for _ in 0..DEEPEST_NESTING {
            text = text.trim_matches(['{', '}', '\'']);
            match self.parameters.get(&text.to_lowercase()) {
                Some(defined) => text = defined,
                None => break,
            }
        }
        number(text).ok_or_else(|| {
            card.fault("has a value that is no plain number or parameter; write it like 4.7n")
        })
    }

    /// A resistor, inductor or capacitor, with the parasitics that LTspice writes after its value.
    fn passive(&self, card: &Card, scope: &Scope, flat: &mut Flat) -> Result<(), String> {
        let [name, from, to, value, options @ ..] = card.words.as_slice() else {
            return Err(card.fault("needs two nodes and a value"));
        };
        let name = format!("{name}{}", scope.suffix);
        let outer = [scope.node(from), scope.node(to)];
        let mut own = Element {
            name: name.clone(),
            ends: outer.clone(),
            value: self.value(card, value)?,
        };
        let mut extras = Vec::new();
        for option in options {
            let key = option.split('=').next().unwrap_or_default().to_lowercase();
            let ends = match key.as_str() {
                "ic" | "v" | "irms" | "ipk" | "tol" | "pwr" | "mfg" | "pn" | "noiseless" => {
                    continue;
                }
                "rser" | "lser" | "rpar" | "cpar" if self.value(card, option)? == 0.0 => continue,
                "rpar" | "cpar" => outer.clone(),
                "rser" | "lser" => {
                    let inner = format!("{}_{key}", name.to_lowercase());
                    [inner.clone(), std::mem::replace(&mut own.ends[1], inner)]
                }
                _ => {
                    return Err(card.fault(&format!(
                        "has \"{key:.20}\" after its value, which is not modelled; remove it"
                    )));
                }
            };
            let name = format!("{}{name}_{}", key[..1].to_uppercase(), &key[1..]);
            extras.push(Element {
                name,
                ends,
                value: self.value(card, option)?,
            });
        }
        flat.imported.elements.push(own);
        flat.imported.elements.extend(extras);
        Ok(())
    }

    /// One line may couple several inductors, each to every other.
    fn coupling(&self, card: &Card, scope: &Scope, flat: &mut Flat) -> Result<(), String> {
        let [name, inductors @ .., value] = card.words.as_slice() else {
            return Err(card.fault("needs two inductors and a coupling factor"));
        };
        if !(2..=DEEPEST_NESTING).contains(&inductors.len()) {
            return Err(card.fault("needs two inductors and a coupling factor"));
        }
        for (index, one) in inductors.iter().enumerate() {
            for other in &inductors[index + 1..] {
                let pair = if inductors.len() > 2 {
                    format!("_{one}_{other}")
                } else {
                    String::new()
                };
                flat.imported.elements.push(Element {
                    name: format!("{name}{pair}{}", scope.suffix),
                    ends: [one, other].map(|inductor| format!("{inductor}{}", scope.suffix)),
                    value: self.value(card, value)?,
                });
            }
        }
        Ok(())
    }

    /// The ideal transformer that we write as three controlled sources, if `cards` start with one.
    fn transformer(&self, cards: &[Card], scope: &Scope) -> Option<Element> {
        let [gain, meter, mirror, ..] = cards else {
            return None;
        };
        let ([name, inner, _, primary, _, ratio], [meter_name, _, output, _]) =
            (gain.words.as_slice(), meter.words.as_slice())
        else {
            return None;
        };
        let name = name
            .strip_prefix('E')
            .filter(|name| name.starts_with('T'))?;
        let written = [gain, meter, mirror].map(|card| card.words.join(" "));
        let expected = [
            format!("E{name} {inner} 0 {primary} 0 {ratio}"),
            format!("V{name} {inner} {output} 0"),
            format!("F{name} {primary} 0 {meter_name} {ratio}"),
        ];
        (written == expected).then_some(Element {
            name: format!("{name}{}", scope.suffix),
            ends: [scope.node(primary), scope.node(output)],
            value: number(ratio)?,
        })
    }

    fn instance(&self, card: &Card, scope: &Scope, flat: &mut Flat) -> Result<(), String> {
        let [name, nodes @ .., model] = card.words.as_slice() else {
            return Err(card.fault("names no subcircuit"));
        };
        let mut known = self.subcircuits.iter();
        let (_, inner) = known
            .find(|(known, inner)| {
                *known == model.to_lowercase() && inner.pins.len() == nodes.len()
            })
            .ok_or_else(|| {
                card.fault("matches no subcircuit in this file; paste its .subckt in")
            })?;
        if scope.depth == DEEPEST_NESTING {
            return Err(card.fault("uses a subcircuit inside itself; remove it"));
        }
        let outer = nodes.iter().map(|node| scope.node(node));
        let scope = Scope {
            pins: inner.pins.iter().cloned().zip(outer).collect(),
            suffix: format!("@{}{}", name.to_lowercase(), scope.suffix),
            depth: scope.depth + 1,
        };
        self.expand(&inner.cards, &scope, flat)
    }

    fn directive(&self, card: &Card, flat: &mut Flat) -> Result<(), String> {
        match (card.keyword().as_str(), &card.words[1..]) {
            (".ac", [_, _, from, to]) => {
                let ends = self.value(card, from).ok().zip(self.value(card, to).ok());
                flat.imported.sweep_hz =
                    ends.filter(|(from_hz, to_hz)| 0.0 <= *from_hz && from_hz < to_hz);
            }
            (".print" | ".plot", words) => {
                let voltages = words
                    .windows(2)
                    .filter(|pair| pair[0].starts_with(['v', 'V']));
                flat.printed
                    .extend(voltages.map(|pair| pair[1].to_lowercase()));
            }
            (".include" | ".inc" | ".lib", _) => {
                return Err(card.fault("reads another file; paste that file's lines in its place"));
            }
            (keyword, _) if keyword == ".ac" || HARMLESS.contains(&keyword) => {}
            _ => return Err(card.fault("is not understood; remove it")),
        }
        Ok(())
    }

    fn expand(&self, mut cards: &[Card], scope: &Scope, flat: &mut Flat) -> Result<(), String> {
        while let [card, rest @ ..] = cards {
            flat.statements += 1;
            if flat.statements > MOST_ELEMENTS {
                return Err(card.fault(&format!(
                    "takes the netlist past {MOST_ELEMENTS} lines; cut it down to the filter"
                )));
            }
            if let Some(transformer) = self.transformer(cards, scope) {
                flat.imported.elements.push(transformer);
                cards = &cards[3..];
                continue;
            }
            cards = rest;
            let name = &card.words[0];
            match (card.keyword().chars().next(), card.words.get(1..3)) {
                _ if is_only_for_simulators(name) => {}
                (Some('r' | 'l' | 'c'), _) => self.passive(card, scope, flat)?,
                (Some('k'), _) => self.coupling(card, scope, flat)?,
                (Some('x'), _) => self.instance(card, scope, flat)?,
                (Some('.'), _) => self.directive(card, flat)?,
                (Some('v' | 'i'), Some([plus, minus])) => {
                    flat.sources.push((card.clone(), [scope.node(plus), scope.node(minus)]));
                }
                _ => return Err(card.fault("cannot be modelled: only R, L, C and K can; remove it, or replace it with those")),
            }
        }
        Ok(())
    }
}

/// The leaks and the probe that our own decks hold.
fn is_only_for_simulators(name: &str) -> bool {
    name.starts_with(LEAK_PREFIX) || name.ends_with(&format!("probe{BENCH_SUFFIX}"))
}

/// SPICE takes the first line for a title. It is kept only where it plainly belongs to the circuit.
fn is_title(cards: &[Card]) -> bool {
    let [first, others @ ..] = cards else {
        return false;
    };
    let used: HashSet<String> = others
        .iter()
        .flat_map(|card| &card.words)
        .map(|word| word.to_lowercase())
        .collect();
    let is_known = |node: &String| {
        let node = node.to_lowercase();
        used.contains(&node) || ["0", "in", "out"].contains(&node.as_str())
    };
    let is_wired = first.words.len() > 3 && first.words[1..3].iter().all(is_known);
    first.line == 1 && !first.keyword().starts_with('.') && !is_wired
}

/// The terminations that our own subcircuits state in a comment.
fn stated_ohms(text: &str, key: &str) -> Option<f64> {
    let comment = text
        .lines()
        .find(|line| line.starts_with("* Terminations in ohms:"))?;
    number(
        comment
            .split_whitespace()
            .find_map(|word| word.strip_prefix(key))?,
    )
}

/// The error names the line at fault, where there is one.
pub(crate) fn read(text: &str) -> Result<Imported, String> {
    let mut cards = cards(text);
    if is_title(&cards) {
        cards.remove(0);
    }
    let (mut library, mut flat) = (Library::default(), Flat::default());
    let outside = library.gather(cards)?;
    library.expand(&outside, &Scope::default(), &mut flat)?;
    if !flat.imported.elements.is_empty() {
        return ports::from_bench(flat);
    }
    let Some((name, filter)) = library.subcircuits.last() else {
        return Err("it holds no resistor, inductor or capacitor".to_owned());
    };
    if library.subcircuits.len() > 1 {
        let doubt = format!("The file holds several subcircuits; the last, {name:.40}, is taken.");
        flat.imported.doubts.push(doubt);
    }
    library.expand(&filter.cards, &Scope::default(), &mut flat)?;
    flat.imported.source_ohm = stated_ohms(text, "source=");
    flat.imported.load_ohm = stated_ohms(text, "load=");
    ports::from_pins(flat, &filter.pins)
}
