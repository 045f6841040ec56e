//! Draws a placed schematic with characters.

use std::collections::BTreeMap;

use super::placement::Spot;
use super::{Mark, Sheet};
use crate::circuit::component::Kind;
use crate::circuit::schematic::Schematic;

const LEFT: usize = 1;
const RIGHT: usize = 2;
const UP: usize = 4;
const DOWN: usize = 8;

struct Letters {
    /// A character for each set of the four directions.
    wires: &'static str,
    lying_coil: &'static str,
    lying_capacitor: &'static str,
    standing_capacitor: [&'static str; 2],
    core: &'static str,
}

const UNICODE: Letters = Letters {
    wires: " ───│┘└┴│┐┌┬│┤├┼",
    lying_coil: "∩∩∩∩",
    lying_capacitor: "─┤├─",
    standing_capacitor: ["═╧═", "═╤═"],
    core: "║",
};

const ASCII: Letters = Letters {
    wires: " ---|+++|+++|+++",
    lying_coil: "mmmm",
    lying_capacitor: "-||-",
    standing_capacitor: ["===", "==="],
    core: "H",
};

/// The schematic as lines of at most `columns` characters, unless one arm alone is wider.
pub(crate) fn schematic_lines(ladder: &Schematic, columns: usize) -> Vec<String> {
    letter(&Sheet::new(ladder, columns), &UNICODE)
}

/// As [`schematic_lines`], with wires and symbols in ASCII.
pub(crate) fn ascii_schematic_lines(ladder: &Schematic, columns: usize) -> Vec<String> {
    letter(&Sheet::new(ladder, columns), &ASCII)
}

impl Sheet {
    /// For each cell that a wire touches, the directions in which wires leave it.
    fn directions(&self) -> BTreeMap<Spot, usize> {
        let mut cells = BTreeMap::new();
        for mark in &self.marks {
            if let Mark::Wire((left, top), (right, bottom)) = *mark {
                let across = (left..right)
                    .flat_map(|column| [((column, top), RIGHT), ((column + 1, top), LEFT)]);
                let down =
                    (top..bottom).flat_map(|row| [((left, row), DOWN), ((left, row + 1), UP)]);
                across
                    .chain(down)
                    .for_each(|(spot, direction)| *cells.entry(spot).or_default() |= direction);
            }
        }
        cells
    }

    /// Where three or more wires meet.
    pub fn junctions(&self) -> impl Iterator<Item = Spot> {
        self.directions()
            .into_iter()
            .filter(|(_, ways)| ways.count_ones() > 2)
            .map(|(spot, _)| spot)
    }
}

fn letter(sheet: &Sheet, letters: &Letters) -> Vec<String> {
    let mut grid = vec![vec![' '; sheet.columns]; sheet.rows];
    let mut write = |(column, row): Spot, text: &str| {
        let cells = grid.get_mut(row).into_iter().flatten().skip(column);
        cells
            .zip(text.chars())
            .for_each(|(cell, letter)| *cell = letter);
    };
    for (spot, ways) in sheet.directions() {
        write(
            spot,
            &letters.wires.chars().nth(ways).unwrap_or('+').to_string(),
        );
    }
    for mark in &sheet.marks {
        match *mark {
            Mark::Wire(..) => {}
            Mark::Lying(Kind::Inductor, spot) => write(spot, letters.lying_coil),
            Mark::Lying(Kind::Resistor, spot) => write(spot, "/\\/\\"),
            Mark::Lying(Kind::Crystal { .. }, spot) => write(spot, "|[]|"),
            Mark::Lying(_, spot) => write(spot, letters.lying_capacitor),
            Mark::Standing(Kind::Inductor, (column, row)) => {
                (row..row + 2).for_each(|row| write((column, row), "3"))
            }
            Mark::Standing(Kind::Resistor, (column, row)) => {
                (row..row + 2).for_each(|row| write((column - 1, row), "[ ]"))
            }
            Mark::Standing(_, (column, row)) => {
                (row..)
                    .zip(letters.standing_capacitor)
                    .for_each(|(row, plate)| write((column - 1, row), plate));
            }
            Mark::Core((column, row)) => {
                (row..row + 2).for_each(|row| write((column, row), letters.core))
            }
            Mark::Terminal(spot) => write(spot, "o"),
            Mark::Label(spot, ref text) => write(spot, text),
        }
    }
    grid.into_iter()
        .map(|row| row.into_iter().collect::<String>().trim_end().to_owned())
        .collect()
}
