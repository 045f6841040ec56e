//! Places a ladder's parts and wires. Series arms grow upwards from the signal line and shunt arms
//! hang from it to the ground line; a ladder wider than the page continues in further bands.
//!
//! A shunt part has its name and value beside it. Where that takes more bands, they go under the
//! ground line instead, which lets the arms stand closer.

use super::sheet::{Ink, Mark, Sheet, Spot};
use crate::circuit::component::Kind;
use crate::circuit::ladder::{Arm, Branch, Position};
use crate::circuit::schematic::Schematic;
use crate::model::printable;
use crate::units::{NUMBER, OHM};

const VALUE_DIGITS: usize = 4;
const PART_ROWS: usize = 3;
const SYMBOL_COLUMNS: usize = 4;
/// What a standing symbol and the gaps beside it add to a caption at its side.
const STANDING_COLUMNS: usize = 5;
/// The width of a mark such as "(a)", which joins two bands.
const JOIN_COLUMNS: usize = 3;

/// A name and a value.
type Captions = [String; 2];

#[derive(Clone, Copy)]
enum Piece<'a> {
    Port(&'a str, f64),
    Series(&'a Branch),
    Shunt(&'a Branch),
    Transformer(f64),
}

/// How far a band is filled, above the signal line and below it.
#[derive(Clone, Copy, Default)]
struct Filled {
    above: usize,
    below: usize,
}

/// One row of the ladder: each piece with the column at which it starts.
#[derive(Clone, Default)]
struct Band<'a> {
    pieces: Vec<(usize, Piece<'a>)>,
    filled: Filled,
}

struct Placer<'a> {
    schematic: &'a Schematic,
    /// Whether the captions of shunt parts go under the ground line.
    is_compact: bool,
    sheet: Sheet,
    /// The captions that wait for the present band's ground line, with their columns.
    underneath: Vec<(usize, Captions)>,
}

pub(crate) fn place(schematic: &Schematic, most_columns: usize) -> Sheet {
    let [roomy, compact] = [false, true].map(|is_compact| Placer {
        schematic,
        is_compact,
        sheet: Sheet::default(),
        underneath: Vec::new(),
    });
    let (few, fewer) = (roomy.bands(most_columns), compact.bands(most_columns));
    if fewer.len() < few.len() {
        compact.draw(&fewer)
    } else {
        roomy.draw(&few)
    }
}

/// The source, the `arms` and the load at the place `port`.
fn pieces<'a>(schematic: &'a Schematic, port: usize, arms: &'a [Arm]) -> Vec<Piece<'a>> {
    let [source, load] = [0, port].map(|port| {
        Piece::Port(
            schematic.port_name(port),
            schematic.netlist.termination_ohm(port),
        )
    });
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
    pieces.extend(schematic.turns_ratio().map(Piece::Transformer));
    pieces.push(load);
    pieces
}

impl Filled {
    fn end(self) -> usize {
        self.above.max(self.below)
    }
}

impl<'a> Placer<'a> {
    fn captions(&self, index: usize) -> Captions {
        let part = &self.schematic.netlist.components[index];
        [
            printable(&part.name),
            part.kind.unit().print(part.value, VALUE_DIGITS),
        ]
    }

    fn port_captions(&self, name: &str, ohms: f64) -> Captions {
        // With one ladder, left and right say which port is which.
        let is_named = !self.is_compact || self.schematic.ladders().count() > 1;
        let resistance = match ohms {
            f64::INFINITY => "open".to_owned(),
            _ => OHM.print(ohms, VALUE_DIGITS),
        };
        [if is_named { name } else { "" }.to_owned(), resistance]
    }

    /// Columns and rows taken by a branch that lies along the signal line or stands across it.
    fn size(&self, branch: &Branch, position: Position) -> Spot {
        let lies = position == Position::Series;
        let members = match branch {
            Branch::Part(index) => {
                let beside = if lies || self.is_compact {
                    1
                } else {
                    STANDING_COLUMNS
                };
                return (
                    widest(&self.captions(*index)).max(SYMBOL_COLUMNS + 1) + beside,
                    PART_ROWS,
                );
            }
            Branch::Series(members) | Branch::Parallel(members) => members,
        };
        let sizes = members.iter().map(|member| self.size(member, position));
        let beside = sizes.clone().fold((0, 0), |all: Spot, size| {
            (all.0 + size.0, all.1.max(size.1))
        });
        let stacked = sizes.fold((0, 0), |all: Spot, size| {
            (all.0.max(size.0), all.1 + size.1)
        });
        match (branch, lies) {
            (Branch::Parallel(_), true) => (stacked.0 + 3, stacked.1),
            (Branch::Parallel(_), false) => (beside.0, beside.1 + 1),
            (_, true) => beside,
            (_, false) => stacked,
        }
    }

    /// Adds a piece as far left as the band has room for it.
    fn add(&self, band: &mut Band<'a>, piece: Piece<'a>) {
        let (filled, start) = (band.filled, band.filled.end());
        let (column, above, below) = match piece {
            Piece::Series(branch) => (
                filled.above,
                filled.above + self.size(branch, Position::Series).0,
                filled.below,
            ),
            Piece::Shunt(branch) => (
                start + 1,
                start + 2,
                start + self.size(branch, Position::Shunt).0,
            ),
            Piece::Transformer(ratio) => (
                start + 1,
                start + 4,
                start + 6 + widest(&transformer_captions(ratio)),
            ),
            Piece::Port(name, ohms) => {
                // Captions under the ground line are not in the way of one between the lines.
                let column = if self.is_compact
                    && matches!(band.pieces.last(), Some((_, Piece::Shunt(Branch::Part(_)))))
                {
                    filled.above + 2
                } else {
                    start
                };
                (
                    column,
                    column + 2,
                    filled
                        .below
                        .max(column + 1 + widest(&self.port_captions(name, ohms))),
                )
            }
        };
        band.pieces.push((column, piece));
        band.filled = Filled { above, below };
    }

    /// The bands of every ladder, one ladder after the other.
    fn bands(&self, most_columns: usize) -> Vec<Band<'a>> {
        let ladders = self
            .schematic
            .ladders()
            .map(|(port, arms)| pieces(self.schematic, port, arms));
        ladders
            .flat_map(|pieces| self.fill(&pieces, most_columns))
            .collect()
    }

    /// Fills bands from the left. The load goes with the piece before it, and never stands alone.
    fn fill(&self, pieces: &[Piece<'a>], most_columns: usize) -> Vec<Band<'a>> {
        let (leading, last_two) = pieces.split_at(pieces.len() - 2);
        let (mut bands, mut band) = (Vec::new(), Band::default());
        // A series piece's wire reaches into the column after it.
        let groups = leading.chunks(1).map(|group| {
            let overhang = usize::from(matches!(group, [Piece::Series(_)]));
            (group, JOIN_COLUMNS + 1 + overhang)
        });
        for (group, reserve) in groups.chain([(last_two, 0)]) {
            let mut longer = band.clone();
            group.iter().for_each(|&piece| self.add(&mut longer, piece));
            if band.pieces.len() > usize::from(bands.is_empty())
                && longer.filled.end() + reserve > most_columns + 1
            {
                let start = JOIN_COLUMNS + 1;
                longer = Band {
                    pieces: Vec::new(),
                    filled: Filled {
                        above: start,
                        below: start,
                    },
                };
                group.iter().for_each(|&piece| self.add(&mut longer, piece));
                bands.push(band);
            }
            band = longer;
        }
        bands.push(band);
        bands
    }

    fn draw(mut self, bands: &[Band]) -> Sheet {
        let mut joins = 0;
        for band in bands {
            let is_port =
                |piece: Option<&(usize, Piece)>| matches!(piece, Some((_, Piece::Port(..))));
            let opening = (!is_port(band.pieces.first())).then_some(joins);
            let closing = (!is_port(band.pieces.last())).then_some(joins + 1);
            joins = closing.unwrap_or(joins);
            self.draw_band(band, opening, closing);
        }
        self.sheet
    }

    /// The rows that a band takes down to its signal line, and from there to its ground line.
    fn heights(&self, band: &Band) -> (usize, usize) {
        let (mut above, mut below) = (1, PART_ROWS);
        for (_, piece) in &band.pieces {
            match piece {
                Piece::Series(branch) => above = above.max(self.size(branch, Position::Series).1),
                Piece::Shunt(branch) => below = below.max(self.size(branch, Position::Shunt).1),
                Piece::Port(..) | Piece::Transformer(_) => {}
            }
        }
        (above, below)
    }

    /// `opening` and `closing` number the marks that join the band to those before and after it.
    fn draw_band(&mut self, band: &Band, opening: Option<usize>, closing: Option<usize>) {
        let (rows_above, rows_below) = self.heights(band);
        let line = self.sheet.rows + usize::from(self.sheet.rows > 0) + rows_above - 1;
        let ground = line + rows_below;
        let first = if opening.is_none() { 0 } else { JOIN_COLUMNS };
        let mut reached = first;
        for &(column, piece) in &band.pieces {
            self.sheet.wire((reached, line), (column, line));
            reached = self.draw_piece(piece, (column, line), ground);
        }
        let last = if closing.is_none() {
            reached
        } else {
            band.filled.end() - 1
        }
        .max(reached);
        self.sheet.wire((reached, line), (last, line));
        self.sheet.wire((first, ground), (last, ground));
        if let Some(number) = opening {
            self.sheet.label((0, line), join_name(number), Ink::Name);
        }
        if let Some(number) = closing {
            self.sheet
                .label((last + 1, line), join_name(number), Ink::Name);
        }
        let waiting = std::mem::take(&mut self.underneath);
        for (index, (column, captions)) in waiting.iter().enumerate() {
            let earlier = waiting[..index]
                .iter()
                .filter(|other| other.0 == *column)
                .count();
            self.labels((column - 1, ground + 1 + 2 * earlier), captions.clone());
        }
    }

    /// Gives the column at which the signal line goes on.
    fn draw_piece(&mut self, piece: Piece, (column, line): Spot, ground: usize) -> usize {
        match piece {
            Piece::Series(branch) => return self.lying(branch, (column, line)),
            Piece::Shunt(branch) => self.standing(branch, (column, line), ground),
            Piece::Port(name, ohms) => {
                self.sheet.marks.extend([
                    Mark::Terminal((column, line)),
                    Mark::Terminal((column, ground)),
                ]);
                self.labels((column, line + 1), self.port_captions(name, ohms));
            }
            Piece::Transformer(ratio) => {
                for winding in [column, column + 2] {
                    self.sheet.wire((winding, line), (winding, ground));
                    self.sheet
                        .marks
                        .push(Mark::Standing(Kind::Inductor, (winding, line + 1)));
                }
                self.sheet.marks.push(Mark::Core((column + 1, line + 1)));
                self.labels((column + 4, line + 1), transformer_captions(ratio));
                return column + 2;
            }
        }
        column
    }

    /// Draws a branch rightwards from a spot on its wire, and gives the column where it ends.
    fn lying(&mut self, branch: &Branch, (left, line): Spot) -> usize {
        let right = left + self.size(branch, Position::Series).0;
        match branch {
            Branch::Part(index) => {
                self.sheet.wire((left, line), (right, line));
                let kind = self.schematic.netlist.components[*index].kind;
                self.sheet.marks.push(Mark::Lying(
                    kind,
                    ((left + right + 1 - SYMBOL_COLUMNS) / 2, line),
                ));
                let captions = self
                    .captions(*index)
                    .into_iter()
                    .zip([Ink::Name, Ink::Value]);
                for ((caption, ink), row) in captions.zip(line - 2..) {
                    self.sheet.label(
                        ((left + right + 1 - caption.chars().count()) / 2, row),
                        caption,
                        ink,
                    );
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
                    self.sheet.wire((reached, row), (right - 1, row));
                    rise = self.size(leg, Position::Series).1;
                }
                self.sheet.wire((left, line), (left + 1, line));
                self.sheet.wire((right - 1, line), (right, line));
                self.sheet.wire((left + 1, row), (left + 1, line));
                self.sheet.wire((right - 1, row), (right - 1, line));
            }
        }
        right
    }

    /// Draws a branch down from a spot on its wire to the row `bottom`.
    fn standing(&mut self, branch: &Branch, (column, top): Spot, bottom: usize) {
        match branch {
            Branch::Part(index) => {
                self.sheet.wire((column, top), (column, bottom));
                let kind = self.schematic.netlist.components[*index].kind;
                self.sheet
                    .marks
                    .push(Mark::Standing(kind, (column, top + 1)));
                if self.is_compact {
                    self.underneath.push((column, self.captions(*index)));
                } else {
                    self.labels((column + 3, top + 1), self.captions(*index));
                }
            }
            Branch::Series(links) => {
                let mut row = top;
                for (number, link) in (1..).zip(links) {
                    let next = if number == links.len() {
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
                self.sheet.wire((column, top), (column, top + 1));
                self.sheet.wire((column, top + 1), (place, top + 1));
                self.sheet.wire((column, bottom), (place, bottom));
            }
        }
    }

    fn labels(&mut self, (column, row): Spot, [name, value]: Captions) {
        self.sheet.label((column, row), name, Ink::Name);
        self.sheet.label((column, row + 1), value, Ink::Value);
    }
}

fn widest(captions: &Captions) -> usize {
    captions
        .iter()
        .map(|caption| caption.chars().count())
        .max()
        .unwrap_or(0)
}

fn transformer_captions(ratio: f64) -> Captions {
    [
        "transformer".to_owned(),
        format!("1:{}", NUMBER.print(ratio, VALUE_DIGITS)),
    ]
}

/// The mark that ends one band and starts the next.
fn join_name(number: usize) -> String {
    format!("({})", char::from(b'a' + ((number - 1) % 26) as u8))
}
