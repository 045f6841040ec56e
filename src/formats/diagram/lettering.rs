//! Draws a placed schematic with characters.

use super::placement::place;
use super::sheet::{Ink, Mark, Spot};
use crate::circuit::component::Kind;
use crate::circuit::schematic::Schematic;

/// The characters of one symbol: along a wire, and the two rows across one.
struct Symbol {
    lying: &'static str,
    standing: [&'static str; 2],
}

/// A set of characters to draw with.
pub(crate) struct Letters {
    /// A character for each set of the four directions.
    wires: &'static str,
    inductor: Symbol,
    capacitor: Symbol,
    resistor: Symbol,
    crystal: Symbol,
    core: &'static str,
}

const fn symbol(lying: &'static str, standing: [&'static str; 2]) -> Symbol {
    Symbol { lying, standing }
}

impl Letters {
    pub const UNICODE: Self = Self {
        wires: " ───│┘└┴│┐┌┬│┤├┼",
        inductor: symbol("∩∩∩∩", ["⊃", "⊃"]),
        capacitor: symbol("─┤├─", ["═╧═", "═╤═"]),
        resistor: symbol("/\\/\\", ["┌┴┐", "└┬┘"]),
        crystal: symbol("┤██├", ["╒╧╕", "╘╤╛"]),
        core: "║",
    };

    pub const ASCII: Self = Self {
        wires: " ---|+++|+++|+++",
        inductor: symbol("mmmm", [")", ")"]),
        capacitor: symbol("-||-", ["===", "==="]),
        resistor: symbol("/\\/\\", ["[ ]", "[ ]"]),
        crystal: symbol("|##|", ["=#=", "=#="]),
        core: "H",
    };

    fn symbol(&self, kind: Kind) -> &Symbol {
        match kind {
            Kind::Inductor => &self.inductor,
            Kind::Capacitor => &self.capacitor,
            Kind::Resistor => &self.resistor,
            Kind::Crystal { .. } => &self.crystal,
        }
    }
}

struct Grid(Vec<Vec<(char, Ink)>>);

impl Grid {
    fn write(&mut self, (column, row): Spot, text: &str, ink: Ink) {
        let cells = self.0.get_mut(row).into_iter().flatten().skip(column);
        cells
            .zip(text.chars())
            .for_each(|(cell, letter)| *cell = (letter, ink));
    }

    /// Writes two rows, each centred on the column.
    fn stand(&mut self, (column, row): Spot, rows: [&str; 2]) {
        for (row, text) in (row..).zip(rows) {
            self.write((column - text.chars().count() / 2, row), text, Ink::Symbol);
        }
    }
}

/// The schematic as lines of at most `columns` characters, unless one arm alone is wider. Each line
/// is a run of pieces in one ink each.
pub(crate) fn inked_lines(
    schematic: &Schematic,
    columns: usize,
    letters: &Letters,
) -> Vec<Vec<(String, Ink)>> {
    let sheet = place(schematic, columns);
    let mut grid = Grid(vec![vec![(' ', Ink::Wire); sheet.columns]; sheet.rows]);
    for (spot, ways) in sheet.directions() {
        grid.write(
            spot,
            &String::from_iter(letters.wires.chars().nth(ways)),
            Ink::Wire,
        );
    }
    for mark in &sheet.marks {
        match *mark {
            Mark::Wire(..) => {}
            Mark::Lying(kind, spot) => grid.write(spot, letters.symbol(kind).lying, Ink::Symbol),
            Mark::Standing(kind, spot) => grid.stand(spot, letters.symbol(kind).standing),
            Mark::Core(spot) => grid.stand(spot, [letters.core; 2]),
            Mark::Terminal(spot) => grid.write(spot, "o", Ink::Wire),
            Mark::Label(spot, ref text, ink) => grid.write(spot, text, ink),
        }
    }
    grid.0.iter().map(|row| pieces(row)).collect()
}

fn pieces(row: &[(char, Ink)]) -> Vec<(String, Ink)> {
    let end = row
        .iter()
        .rposition(|cell| cell.0 != ' ')
        .map_or(0, |last| last + 1);
    let runs = row[..end].chunk_by(|one, other| one.1 == other.1);
    runs.map(|run| (run.iter().map(|cell| cell.0).collect(), run[0].1))
        .collect()
}

/// The same as plain text.
pub(crate) fn schematic_lines(schematic: &Schematic, columns: usize) -> Vec<String> {
    let lines = inked_lines(schematic, columns, &Letters::UNICODE).into_iter();
    lines
        .map(|line| line.into_iter().map(|(text, _)| text).collect())
        .collect()
}
