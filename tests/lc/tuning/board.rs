//! Simulated boards and a simulated analyser, on the independent nodal analysis.

use std::f64::consts::TAU;
use std::fmt::Write;

use num_complex::Complex64;
use passband::design_file::DesignFile;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use toml::{Table, Value};

use crate::nodal::{Circuit, crowded, least, number};

pub type Dice = Xoshiro256PlusPlus;

/// A design file with parasitics, and the parts that the product lists for it.
#[derive(Clone)]
pub struct Design {
    pub file: DesignFile,
    keys: Table,
    pub parts: Vec<Part>,
}

#[derive(Debug, Clone)]
pub struct Part {
    pub name: String,
    pub nodes: [usize; 2],
    pub value: f64,
    parasitic: f64,
}

/// One built copy of a design, on the bench.
#[derive(Clone)]
pub struct Board<'a> {
    design: &'a Design,
    pub parts: Vec<Part>,
    node_farads: Vec<f64>,
    q: f64,
    cables_s: [f64; 2],
    pub is_reversed: bool,
    pub dice: Dice,
}

impl Part {
    pub fn is_inductor(&self) -> bool {
        self.name.starts_with('L')
    }
}

impl Design {
    pub fn new(text: &str) -> Self {
        let (file, keys) = (
            DesignFile::parse(text).unwrap(),
            text.parse::<Table>().unwrap(),
        );
        let table = file.run().unwrap().table("parts").unwrap();
        let mut names = vec!["0", "in", "out"];
        let mut parts = Vec::new();
        for row in 0..table.rows.len() {
            let [name, from, to] =
                ["name", "from", "to"].map(|key| table.cell(row, key).unwrap().text().unwrap());
            let nodes = [from, to].map(|node| {
                if !names.contains(&node) {
                    names.push(node);
                }
                names.iter().position(|known| *known == node).unwrap()
            });
            let parasitic = if name.starts_with('L') {
                "inductor_capacitance"
            } else {
                "capacitor_inductance"
            };
            let value = table.cell(row, "value").unwrap().number().unwrap();
            parts.push(Part {
                name: name.to_owned(),
                nodes,
                value,
                parasitic: number(&keys[parasitic]),
            });
        }
        Self { file, keys, parts }
    }

    fn key(&self, key: &str) -> f64 {
        self.keys.get(key).map_or(0.0, number)
    }

    fn pass_bands_hz(&self) -> Vec<(f64, f64)> {
        let [from, to, top] = ["pass_from", "pass_to", "up_to"].map(|key| self.key(key));
        match self.keys["response"].as_str().unwrap() {
            "highpass" => vec![(from, top)],
            "bandstop" => vec![(0.01 * to, to), (from, top)],
            _ => vec![(from.max(0.01 * to), to)],
        }
    }

    fn band_hz(&self) -> f64 {
        let [from, to] = ["pass_from", "pass_to"].map(|key| self.key(key));
        if from * to > 0.0 {
            (from * to).sqrt()
        } else {
            from + to
        }
    }

    fn stops(&self) -> &[Value] {
        self.keys["stop"].as_array().unwrap()
    }

    /// What a builder would sweep: the pass band, its skirts and the start of the stop bands.
    pub fn span_hz(&self) -> (f64, f64) {
        match self.stops() {
            [below, above] => (0.9 * number(&below["to"]), 1.1 * number(&above["from"])),
            _ => (0.1 * self.band_hz(), 3.0 * self.band_hz()),
        }
    }

    /// Inductors up to 12 % off, capacitors 2 %, parasitics and Q 25 %, and cables of up to 3 ns.
    pub fn build(&self, seed: u64) -> Board<'_> {
        let mut dice = Dice::seed_from_u64(seed);
        let mut parts = self.parts.clone();
        for part in &mut parts {
            part.value *= off_by(if part.is_inductor() { 0.12 } else { 0.02 }, &mut dice);
            part.parasitic *= off_by(0.25, &mut dice);
        }
        let nodes = parts.iter().flat_map(|part| part.nodes).max().unwrap() + 1;
        Board {
            design: self,
            parts,
            node_farads: (0..nodes)
                .map(|_| self.key("node_capacitance") * off_by(0.25, &mut dice))
                .collect(),
            q: self.key("inductor_q") * off_by(0.25, &mut dice),
            cables_s: [0, 1].map(|_| dice.random_range(0.0..3e-9)),
            is_reversed: false,
            dice,
        }
    }
}

fn off_by(share: f64, dice: &mut Dice) -> f64 {
    1.0 + dice.random_range(-share..share)
}

/// Normal noise in both parts, by the method of Box and Muller.
fn noise(deviation: f64, dice: &mut Dice) -> Complex64 {
    let size = (-2.0 * dice.random_range(1e-12..1.0f64).ln()).sqrt();
    Complex64::from_polar(deviation * size, dice.random_range(0.0..TAU))
}

impl Board<'_> {
    /// Each part becomes ideal elements, with a node of its own between the two in series.
    pub fn circuit(&self) -> Circuit {
        let turned = |node: usize| {
            if self.is_reversed && (node == 1 || node == 2) {
                3 - node
            } else {
                node
            }
        };
        let pads = self.node_farads.iter().enumerate().skip(1);
        let mut elements: Vec<_> = pads
            .map(|(node, &farads)| ('C', [turned(node), 0], farads))
            .collect();
        for (part, inner) in self.parts.iter().zip(self.node_farads.len()..) {
            let [from, to] = part.nodes.map(turned);
            if part.is_inductor() {
                let ohms = TAU * self.design.band_hz() * part.value / self.q;
                elements.extend([
                    ('L', [from, inner], part.value),
                    ('R', [inner, to], ohms),
                    ('C', [from, to], part.parasitic),
                ]);
            } else {
                elements.extend([
                    ('C', [from, inner], part.value),
                    ('L', [inner, to], part.parasitic),
                ]);
            }
        }
        Circuit::of_elements(elements, 50.0)
    }

    /// The least margin in decibels against the design file's limits.
    pub fn margin_db(&self) -> f64 {
        let (circuit, design) = (self.circuit(), self.design);
        let passed = design
            .pass_bands_hz()
            .into_iter()
            .flat_map(|(from, to)| crowded(from, to).step_by(4));
        let passed = passed.map(|hz| {
            (circuit.return_loss_db(hz) - design.key("return_loss"))
                .min(design.key("max_loss") - circuit.loss_db(hz))
        });
        let stopped = design.stops().iter().map(|row| {
            let to_hz = number(&row["to"]);
            let frequencies_hz = crowded(number(&row["from"]).max(0.01 * to_hz), to_hz).step_by(4);
            least(frequencies_hz.map(|hz| circuit.loss_db(hz))) - number(&row["loss"])
        });
        least(passed.chain(stopped))
    }

    /// What a cheap analyser saves: 101 points of S11 and S21 with noise, a floor near -70 dB, and two stray points.
    pub fn sweep(&mut self, (from_hz, to_hz): (f64, f64)) -> Vec<(f64, Complex64, Complex64)> {
        let (circuit, dice) = (self.circuit(), &mut self.dice);
        let mut points = Vec::new();
        for step in 0..=100 {
            let hz = from_hz + (to_hz - from_hz) * f64::from(step) / 100.0;
            let (s11, s21) = circuit.scattering(hz);
            let [input, output] = self
                .cables_s
                .map(|delay_s| Complex64::cis(-TAU * hz * delay_s));
            let s21 = s21 * input * output * (1.0 + noise(0.003, dice)) + noise(2e-4, dice);
            points.push((hz, s11 * input * input + noise(0.003, dice), s21));
        }
        for _ in 0..2 {
            points[dice.random_range(0..=100)].1 = noise(1.0, dice);
        }
        points
    }

    /// A sweep as a Touchstone file, whose S12 and S22 are zero.
    pub fn touchstone(&mut self, span_hz: (f64, f64)) -> String {
        let mut text = "# Hz S RI R 50\n".to_owned();
        for (hz, s11, s21) in self.sweep(span_hz) {
            writeln!(
                text,
                "{hz} {} {} {} {} 0 0 0 0",
                s11.re, s11.im, s21.re, s21.im
            )
            .unwrap();
        }
        text
    }
}
