//! Places a circuit's symbols, wires and labels on a grid, with y downwards.

use std::collections::BTreeMap;

use crate::circuit::ladder::{Arm, Branch, Position};
use crate::circuit::netlist::{GROUND, Netlist, Node};
use crate::circuit::schematic::Schematic;

/// In steps of the 50 mil grid.
pub(super) type Spot = (i32, i32);

/// From the middle of a symbol to each of its pins.
pub(super) const PIN_REACH: i32 = 3;
/// The room that one part takes along its wire, and beside it for its texts.
const LENGTH: i32 = 14;
const BREADTH: i32 = 11;
/// A ladder that is wider than this goes on in another row.
const WIDEST_ROW: i32 = 270;
const PARTS_PER_ROW: usize = 8;

/// A component whose first pin is at the left if it lies, and at the top if it stands.
pub(super) struct Symbol {
    pub part: usize,
    pub middle: Spot,
    pub is_lying: bool,
    /// Its first node is at the other end.
    pub is_turned: bool,
}

#[derive(Default)]
pub(super) struct Placement {
    pub symbols: Vec<Symbol>,
    /// They meet only at their ends.
    pub wires: Vec<[Spot; 2]>,
    /// A ground symbol, or the name of any other node.
    pub labels: Vec<(Spot, Node)>,
}

/// The direction of an arm: series arms run to the right and grow upwards, and shunt arms run down and
/// grow to the right.
#[derive(Clone, Copy)]
struct Frame {
    origin: Spot,
    position: Position,
}

impl Frame {
    fn spot(self, along: i32, across: i32) -> Spot {
        match self.position {
            Position::Series => (self.origin.0 + along, self.origin.1 - across),
            Position::Shunt => (self.origin.0 + across, self.origin.1 + along),
        }
    }

    fn moved(self, along: i32, across: i32) -> Self {
        Self {
            origin: self.spot(along, across),
            ..self
        }
    }
}

/// The room that a branch takes along its arm and across it.
fn size(branch: &Branch) -> (i32, i32) {
    match branch {
        Branch::Part(_) => (LENGTH, BREADTH),
        Branch::Series(members) => members
            .iter()
            .map(size)
            .fold((0, 0), |sum, size| (sum.0 + size.0, sum.1.max(size.1))),
        Branch::Parallel(members) => {
            let (along, across) = members
                .iter()
                .map(size)
                .fold((0, 0), |sum: (i32, i32), size| {
                    (sum.0.max(size.0), sum.1 + size.1)
                });
            (along + 4, across)
        }
    }
}

impl Placement {
    fn wire(&mut self, from: Spot, to: Spot) {
        if from != to {
            self.wires.push([from, to]);
        }
    }

    /// Draws a branch from the node `start` over `length` steps, and gives the node that it ends on.
    fn branch(
        &mut self,
        netlist: &Netlist,
        branch: &Branch,
        frame: Frame,
        length: i32,
        start: Node,
    ) -> Node {
        let mut end = start;
        let reached = match branch {
            Branch::Part(part) => {
                let (middle, nodes) = (LENGTH / 2, netlist.components[*part].nodes);
                let is_turned = nodes[0] != start;
                end = nodes[usize::from(!is_turned)];
                self.symbols.push(Symbol {
                    part: *part,
                    middle: frame.spot(middle, 0),
                    is_lying: frame.position == Position::Series,
                    is_turned,
                });
                self.wire(frame.origin, frame.spot(middle - PIN_REACH, 0));
                middle + PIN_REACH
            }
            Branch::Series(members) => members.iter().fold(0, |along, member| {
                end = self.branch(netlist, member, frame.moved(along, 0), size(member).0, end);
                along + size(member).0
            }),
            Branch::Parallel(members) => {
                let (far, mut across, mut last_across) = (size(branch).0 - 2, 0, 0);
                self.wire(frame.origin, frame.spot(2, 0));
                for member in members {
                    end = self.branch(netlist, member, frame.moved(2, across), far - 2, start);
                    self.wire(frame.spot(2, last_across), frame.spot(2, across));
                    self.wire(frame.spot(far, last_across), frame.spot(far, across));
                    (last_across, across) = (across, across + size(member).1);
                }
                far
            }
        };
        self.wire(frame.spot(reached, 0), frame.spot(length, 0));
        end
    }

    /// Several ladders lie one below the other, joined by the name of the source's node.
    pub fn of_ladder(schematic: &Schematic) -> Self {
        let (mut placement, mut top) = (Self::default(), 0);
        for (_, arms) in schematic.ladders() {
            placement.ladder(&schematic.netlist, arms, top);
            top = placement.extent().1 + BREADTH;
        }
        placement
    }

    fn ladder(&mut self, netlist: &Netlist, arms: &[Arm], top: i32) {
        let most = |position: Position, extent: fn((i32, i32)) -> i32| {
            let arms = arms.iter().filter(|arm| arm.position == position);
            arms.map(|arm| extent(size(&arm.branch))).max().unwrap_or(0)
        };
        let (height, depth) = (
            most(Position::Series, |size| size.1),
            most(Position::Shunt, |size| size.0),
        );
        let (mut here, mut node) = ((0, top + height), netlist.ports[0].nodes[0]);
        self.labels.push((here, node));
        for arm in arms {
            if here.0 > WIDEST_ROW {
                self.labels.push((here, node));
                here = (0, here.1 + depth + height + BREADTH);
                self.labels.push((here, node));
            }
            let origin = (here.0 + 4, here.1);
            let (frame, (along, across)) = (
                Frame {
                    origin,
                    position: arm.position,
                },
                size(&arm.branch),
            );
            self.wire(here, origin);
            if arm.position == Position::Series {
                node = self.branch(netlist, &arm.branch, frame, along, node);
                here = frame.spot(along, 0);
            } else {
                self.branch(netlist, &arm.branch, frame, depth, node);
                self.labels.push((frame.spot(depth, 0), GROUND));
                here = frame.spot(0, across - 4);
                self.wire(origin, here);
            }
        }
        self.wire(here, (here.0 + 4, here.1));
        self.labels.push(((here.0 + 4, here.1), node));
    }

    /// Any circuit: the parts in rows, joined by the names of their nodes.
    pub fn by_labels(netlist: &Netlist) -> Self {
        let mut placement = Self::default();
        for (place, part) in netlist.components.iter().enumerate() {
            let (column, row) = (
                (place % PARTS_PER_ROW) as i32,
                (place / PARTS_PER_ROW) as i32,
            );
            let frame = Frame {
                origin: (column * 2 * BREADTH, row * 2 * LENGTH),
                position: Position::Shunt,
            };
            placement.branch(netlist, &Branch::Part(place), frame, LENGTH, part.nodes[0]);
            placement.labels.extend([
                (frame.origin, part.nodes[0]),
                (frame.spot(LENGTH, 0), part.nodes[1]),
            ]);
        }
        placement
    }

    /// Where three or more wires meet.
    pub fn junctions(&self) -> impl Iterator<Item = Spot> {
        let mut ends: BTreeMap<Spot, usize> = BTreeMap::new();
        for &end in self.wires.iter().flatten() {
            *ends.entry(end).or_default() += 1;
        }
        ends.into_iter()
            .filter(|&(_, count)| count > 2)
            .map(|(spot, _)| spot)
    }

    /// The lower right corner.
    pub fn extent(&self) -> Spot {
        let ends = self.wires.iter().flatten();
        ends.fold((0, 0), |most, end| (most.0.max(end.0), most.1.max(end.1)))
    }
}
