//! Places a ladder's parts and wires. Series arms grow upwards from the signal line and shunt arms
//! hang from it to the ground line; a ladder wider than the page continues on further rows.

use crate::circuit::component::Kind;
use crate::circuit::ladder::{Arm, Branch, Position};
use crate::circuit::schematic::Schematic;
use crate::model::printable;
use crate::units::{NUMBER, OHM};

/// Column and row.
pub(crate) type Spot = (usize, usize);

const VALUE_DIGITS: usize = 4;
const PART_ROWS: usize = 3;
const SYMBOL_COLUMNS: usize = 4;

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
    Label(Spot, String),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Sheet {
    pub marks: Vec<Mark>,
    pub columns: usize,
    pub rows: usize,
}

#[derive(Clone, Copy)]
enum Piece<'a> {
    Port(&'a str, f64),
    Series(&'a Branch),
    Shunt(&'a Branch),
    Transformer(f64),
}

/// How far one row of the schematic is filled, above the signal line and below it.
#[derive(Clone, Copy, Default)]
struct Filled {
    above: usize,
    below: usize,
}

impl Sheet {
    pub fn new(ladder: &Schematic, most_columns: usize) -> Self {
        let mut placer = Placer {
            ladder,
            sheet: Self::default(),
        };
        let mut joins = 0;
        for (port, arms) in ladder.ladders() {
            placer.sheet.rows += usize::from(port > 1);
            joins = placer.ladder(pieces(ladder, port, arms), most_columns, joins);
        }
        placer.sheet
    }
}

/// The source, the `arms` and the load at the place `port`.
fn pieces<'a>(ladder: &'a Schematic, port: usize, arms: &'a [Arm]) -> Vec<Piece<'a>> {
    let [source, load] = [0, port]
        .map(|port| Piece::Port(ladder.port_name(port), ladder.netlist.termination_ohm(port)));
    let mut pieces = vec![source];
    for arm in arms {
        match (arm.position, &arm.branch) {
            (Position::Series, Branch::Series(links)) => {
                pieces.extend(links.iter().map(Piece::Series))
            }
            (Position::Series, branch) => pieces.push(Piece::Series(branch)),
            (Position::Shunt, Branch::Parallel(legs)) => {
                pieces.extend(legs.iter().map(Piece::Shunt))
            }
            (Position::Shunt, branch) => pieces.push(Piece::Shunt(branch)),
        }
    }
    pieces.extend(ladder.turns_ratio().map(Piece::Transformer));
    pieces.push(load);
    pieces
}

struct Placer<'a> {
    ladder: &'a Schematic,
    sheet: Sheet,
}

impl Placer<'_> {
    /// Places one ladder below what is there. `joins` counts the marks between rows so far, and the
    /// new count is given back.
    fn ladder(&mut self, pieces: Vec<Piece>, most_columns: usize, mut joins: usize) -> usize {
        let mut row: Vec<(usize, Piece)> = Vec::new();
        let (mut filled, mut opening) = (Filled::default(), None);
        for piece in pieces {
            let (mut column, mut next) = self.fit(piece, filled);
            if !row.is_empty() && next.above.max(next.below) + 4 > most_columns {
                joins += 1;
                self.row(&row, filled.above.max(filled.below), opening, Some(joins));
                (row, opening) = (Vec::new(), Some(joins));
                (column, next) = self.fit(piece, Filled { above: 5, below: 5 });
            }
            row.push((column, piece));
            filled = next;
        }
        self.row(&row, filled.above.max(filled.below), opening, None);
        joins
    }

    fn captions(&self, index: usize) -> [String; 2] {
        let part = &self.ladder.netlist.components[index];
        [
            printable(&part.name),
            part.kind.unit().print(part.value, VALUE_DIGITS),
        ]
    }

    /// Columns and rows taken by a branch that lies along the signal line or stands across it.
    fn size(&self, branch: &Branch, position: Position) -> Spot {
        let lies = position == Position::Series;
        let sizes = |branches: &[Branch]| {
            branches
                .iter()
                .map(|inner| self.size(inner, position))
                .collect::<Vec<_>>()
        };
        let beside = |sizes: Vec<Spot>| {
            sizes
                .into_iter()
                .fold((0, 0), |sum, size| (sum.0 + size.0, sum.1.max(size.1)))
        };
        let stacked = |sizes: Vec<Spot>| {
            sizes.into_iter().fold((0, 0), |sum: Spot, size| {
                (sum.0.max(size.0), sum.1 + size.1)
            })
        };
        match branch {
            Branch::Part(index) => (
                widest(&self.captions(*index)).max(SYMBOL_COLUMNS + 1) + if lies { 1 } else { 5 },
                PART_ROWS,
            ),
            Branch::Series(links) if lies => beside(sizes(links)),
            Branch::Series(links) => stacked(sizes(links)),
            Branch::Parallel(legs) if lies => {
                let (columns, rows) = stacked(sizes(legs));
                (columns + 3, rows)
            }
            Branch::Parallel(legs) => {
                let (columns, rows) = beside(sizes(legs));
                (columns, rows + 1)
            }
        }
    }

    /// The column at which `piece` starts, and how far the row is filled with it.
    fn fit(&self, piece: Piece, filled: Filled) -> (usize, Filled) {
        let start = filled.above.max(filled.below);
        match piece {
            Piece::Series(branch) => (
                filled.above,
                Filled {
                    above: filled.above + self.size(branch, Position::Series).0,
                    ..filled
                },
            ),
            Piece::Shunt(branch) => (
                start + 1,
                Filled {
                    above: start + 2,
                    below: start + self.size(branch, Position::Shunt).0,
                },
            ),
            Piece::Transformer(ratio) => (
                start + 1,
                Filled {
                    above: start + 4,
                    below: start + 6 + widest(&transformer_captions(ratio)),
                },
            ),
            Piece::Port(name, ohm) => (
                start,
                Filled {
                    above: start + 2,
                    below: start + 1 + widest(&port_captions(name, ohm)),
                },
            ),
        }
    }

    /// `opening` and `closing` number the marks that join it to the rows before and after.
    fn row(
        &mut self,
        pieces: &[(usize, Piece)],
        end: usize,
        opening: Option<usize>,
        closing: Option<usize>,
    ) {
        let (mut rows_above, mut rows_below) = (1, PART_ROWS);
        for (_, piece) in pieces {
            match piece {
                Piece::Series(branch) => {
                    rows_above = rows_above.max(self.size(branch, Position::Series).1)
                }
                Piece::Shunt(branch) => {
                    rows_below = rows_below.max(self.size(branch, Position::Shunt).1)
                }
                Piece::Port(..) | Piece::Transformer(_) => {}
            }
        }
        let line = self.sheet.rows + usize::from(opening.is_some()) + rows_above - 1;
        let ground = line + rows_below;
        let first = if opening.is_none() { 0 } else { 3 };
        let mut reached = first;
        for &(column, piece) in pieces {
            self.wire((reached, line), (column, line));
            reached = column;
            match piece {
                Piece::Series(branch) => reached = self.lying(branch, (column, line)),
                Piece::Shunt(branch) => self.standing(branch, (column, line), ground),
                Piece::Port(name, ohm) => {
                    self.sheet.marks.extend([
                        Mark::Terminal((column, line)),
                        Mark::Terminal((column, ground)),
                    ]);
                    self.labels((column, line + 1), port_captions(name, ohm));
                }
                Piece::Transformer(ratio) => {
                    reached = column + 2;
                    for winding in [column, reached] {
                        self.wire((winding, line), (winding, ground));
                        self.sheet
                            .marks
                            .push(Mark::Standing(Kind::Inductor, (winding, line + 1)));
                    }
                    self.sheet.marks.push(Mark::Core((column + 1, line + 1)));
                    self.labels((column + 4, line + 1), transformer_captions(ratio));
                }
            }
        }
        let last = if closing.is_none() { reached } else { end };
        self.wire((reached, line), (last, line));
        self.wire((first, ground), (last, ground));
        if let Some(number) = opening {
            self.sheet
                .marks
                .push(Mark::Label((0, line), join_name(number)));
        }
        if let Some(number) = closing {
            self.sheet
                .marks
                .push(Mark::Label((last + 1, line), join_name(number)));
        }
        self.sheet.rows = ground + 1;
        self.sheet.columns = self.sheet.columns.max(end + 4);
    }

    /// Draws a branch rightwards from a spot on its wire, and gives the column where it ends.
    fn lying(&mut self, branch: &Branch, (left, line): Spot) -> usize {
        let right = left + self.size(branch, Position::Series).0;
        match branch {
            Branch::Part(index) => {
                self.wire((left, line), (right, line));
                let symbol = (left + right + 1 - SYMBOL_COLUMNS) / 2;
                self.sheet.marks.push(Mark::Lying(
                    self.ladder.netlist.components[*index].kind,
                    (symbol, line),
                ));
                for (caption, row) in self.captions(*index).into_iter().zip(line - 2..) {
                    self.sheet.marks.push(Mark::Label(
                        ((left + right + 1 - caption.chars().count()) / 2, row),
                        caption,
                    ));
                }
            }
            Branch::Series(links) => {
                links
                    .iter()
                    .fold(left, |column, link| self.lying(link, (column, line)));
            }
            Branch::Parallel(legs) => {
                let (mut row, mut rise) = (line, 0);
                for leg in legs {
                    row -= rise;
                    let reached = self.lying(leg, (left + 1, row));
                    self.wire((reached, row), (right - 1, row));
                    rise = self.size(leg, Position::Series).1;
                }
                self.wire((left, line), (left + 1, line));
                self.wire((right - 1, line), (right, line));
                self.wire((left + 1, row), (left + 1, line));
                self.wire((right - 1, row), (right - 1, line));
            }
        }
        right
    }

    /// Draws a branch down from a spot on its wire to the row `bottom`.
    fn standing(&mut self, branch: &Branch, (column, top): Spot, bottom: usize) {
        match branch {
            Branch::Part(index) => {
                self.wire((column, top), (column, bottom));
                self.sheet.marks.push(Mark::Standing(
                    self.ladder.netlist.components[*index].kind,
                    (column, top + 1),
                ));
                self.labels((column + 3, top + 1), self.captions(*index));
            }
            Branch::Series(links) => {
                let mut row = top;
                for (number, link) in links.iter().enumerate() {
                    let next = if number + 1 == links.len() {
                        bottom
                    } else {
                        row + self.size(link, Position::Shunt).1
                    };
                    self.standing(link, (column, row), next);
                    row = next;
                }
            }
            Branch::Parallel(legs) => {
                let (mut place, mut step) = (column, 0);
                for leg in legs {
                    place += step;
                    self.standing(leg, (place, top + 1), bottom);
                    step = self.size(leg, Position::Shunt).0;
                }
                self.wire((column, top), (column, top + 1));
                self.wire((column, top + 1), (place, top + 1));
                self.wire((column, bottom), (place, bottom));
            }
        }
    }

    fn wire(&mut self, from: Spot, to: Spot) {
        if from != to {
            self.sheet.marks.push(Mark::Wire(from, to));
        }
    }

    fn labels(&mut self, (column, row): Spot, captions: [String; 2]) {
        self.sheet.marks.extend(
            captions
                .into_iter()
                .zip(row..)
                .map(|(text, row)| Mark::Label((column, row), text)),
        );
    }
}

fn widest(captions: &[String; 2]) -> usize {
    captions
        .iter()
        .map(|caption| caption.chars().count())
        .max()
        .unwrap_or(0)
}

fn port_captions(name: &str, ohm: f64) -> [String; 2] {
    let resistance = match ohm {
        f64::INFINITY => "open".to_owned(),
        _ => OHM.print(ohm, VALUE_DIGITS),
    };
    [name.to_owned(), resistance]
}

fn transformer_captions(ratio: f64) -> [String; 2] {
    [
        "transformer".to_owned(),
        format!("1:{}", NUMBER.print(ratio, VALUE_DIGITS)),
    ]
}

/// The mark that ends one row and starts the next.
fn join_name(number: usize) -> String {
    format!("({})", char::from(b'a' + ((number - 1) % 26) as u8))
}
