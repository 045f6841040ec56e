//! A placed schematic: wires, symbols and words on a grid of cells.

use std::collections::BTreeMap;

use crate::circuit::component::Kind;

/// Column and row.
pub(crate) type Spot = (usize, usize);

/// The directions in which a wire can leave a cell, as bits.
const LEFT: usize = 1;
const RIGHT: usize = 2;
const UP: usize = 4;
const DOWN: usize = 8;

/// What a piece of the drawing is, for those who can show it in colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ink {
    Wire,
    Symbol,
    Name,
    Value,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Mark {
    /// A straight wire, left to right or top to bottom.
    Wire(Spot, Spot),
    /// A symbol on the four cells from here to the right.
    Lying(Kind, Spot),
    /// A symbol on the two cells from here down.
    Standing(Kind, Spot),
    /// A transformer's core, on the two cells from here down.
    Core(Spot),
    Terminal(Spot),
    Label(Spot, String, Ink),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Sheet {
    pub marks: Vec<Mark>,
    pub columns: usize,
    pub rows: usize,
}

impl Sheet {
    pub(super) fn wire(&mut self, from: Spot, to: Spot) {
        if from != to {
            self.marks.push(Mark::Wire(from, to));
            self.reach((to.0 + 1, to.1 + 1));
        }
    }

    pub(super) fn label(&mut self, (column, row): Spot, text: String, ink: Ink) {
        self.reach((column + text.chars().count(), row + 1));
        self.marks.push(Mark::Label((column, row), text, ink));
    }

    fn reach(&mut self, (columns, rows): Spot) {
        (self.columns, self.rows) = (self.columns.max(columns), self.rows.max(rows));
    }

    /// For each cell that a wire touches, the directions in which wires leave it.
    pub(super) fn directions(&self) -> BTreeMap<Spot, usize> {
        let mut cells = BTreeMap::new();
        for mark in &self.marks {
            if let Mark::Wire((left, top), (right, bottom)) = *mark {
                let across = (left..right)
                    .flat_map(|column| [((column, top), RIGHT), ((column + 1, top), LEFT)]);
                let down =
                    (top..bottom).flat_map(|row| [((left, row), DOWN), ((left, row + 1), UP)]);
                for (spot, direction) in across.chain(down) {
                    *cells.entry(spot).or_default() |= direction;
                }
            }
        }
        cells
    }

    /// Where three or more wires meet.
    pub fn junctions(&self) -> impl Iterator<Item = Spot> {
        let cells = self.directions().into_iter();
        cells
            .filter(|(_, ways)| ways.count_ones() > 2)
            .map(|(spot, _)| spot)
    }
}
