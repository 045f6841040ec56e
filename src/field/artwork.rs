//! Merges outlines into separate conductors, finds the ports and adds a lead outside each.

use super::grid::{Grid, Slot, X, Y};
use super::{Error, MOST_UNKNOWNS, Setup};

/// Coordinates closer than this many heights are one and the same.
const SNAP: f64 = 1e-4;
/// Beyond this many heights from the origin, rounding would come near to `SNAP`.
const FURTHEST: f64 = 1e8;
/// Bounds the work before the mesh is counted. Copper with more edges could not be solved.
const MOST_COORDINATES: usize = MOST_UNKNOWNS / 4;

/// The copper in heights of the board, with its middle on the origin.
#[derive(Debug, Clone)]
pub(super) struct Artwork {
    /// Each has a line along every edge and no other. The first holds the left port.
    pub conductors: Vec<Grid>,
    /// The ports are at x = ±this.
    pub port_x: f64,
    /// The leads end at x = ±this.
    pub source_x: f64,
    /// Where the origin is in the drawing, in heights.
    pub origin: [f64; 2],
}

/// An outline or a hole, in heights.
struct Contour {
    corners: Vec<[f64; 2]>,
    /// What it adds to the cover of the points inside: 1, or -1 for a hole.
    weight: i32,
}

impl Artwork {
    pub fn new(setup: &Setup) -> Result<Self, Error> {
        let height_m = setup.stack.height_m;
        let drawn = trimmed(&rasterised(&contours(setup)?)?).ok_or(Error::NoCopper)?;
        if let Some([x, y]) = point_contact(&drawn) {
            let at = (x * height_m, y * height_m);
            return Err(Error::PointContact { at });
        }
        require_one_port(&drawn, 0, "left")?;
        require_one_port(&drawn, drawn.count(X) - 1, "right")?;

        let origin = [X, Y].map(|axis| 0.5 * (drawn.extent(axis)[0] + drawn.extent(axis)[1]));
        let port_x = drawn.extent(X)[1] - origin[X];
        let source_x = port_x + setup.lead;
        let mut whole = drawn;
        for axis in [X, Y] {
            whole.lines[axis]
                .iter_mut()
                .for_each(|line| *line -= origin[axis]);
        }
        // Stretching the outermost columns makes the leads.
        let last = whole.count(X);
        (whole.lines[X][0], whole.lines[X][last]) = (-source_x, source_x);
        Ok(Self {
            conductors: conductors(&whole)?,
            port_x,
            source_x,
            origin,
        })
    }
}

fn contours(setup: &Setup) -> Result<Vec<Contour>, Error> {
    let height_m = setup.stack.height_m;
    let outlines = setup.copper.outlines.iter().map(|corners| (corners, 1));
    let holes = setup.copper.holes.iter().map(|corners| (corners, -1));
    let mut contours = Vec::new();
    for (corners_m, weight) in outlines.chain(holes) {
        let corners: Vec<_> = corners_m
            .iter()
            .map(|(x, y)| [x / height_m, y / height_m])
            .collect();
        if !corners.as_flattened().iter().all(|at| at.abs() < FURTHEST) {
            return Err(Error::OutOfRange("a coordinate of the copper"));
        }
        for (&from, &to) in corners_m.iter().zip(corners_m.iter().cycle().skip(1)) {
            if (from.0 - to.0).abs().min((from.1 - to.1).abs()) > SNAP * height_m {
                return Err(Error::Slanted { from, to });
            }
        }
        contours.push(Contour { corners, weight });
    }
    Ok(contours)
}

/// The metal on a grid through every corner.
fn rasterised(contours: &[Contour]) -> Result<Grid, Error> {
    let lines = [X, Y].map(|axis| {
        let corners = contours.iter().flat_map(|contour| &contour.corners);
        let mut all: Vec<f64> = corners.map(|corner| corner[axis]).collect();
        all.sort_by(f64::total_cmp);
        all.chunk_by(|one, next| next - one <= SNAP)
            .map(|cluster| cluster[0])
            .collect::<Vec<_>>()
    });
    let most = lines[X].len().max(lines[Y].len());
    if most > MOST_COORDINATES {
        return Err(Error::TooManyUnknowns { needed: 4 * most });
    }
    let mut cover = vec![vec![0; lines[Y].len()]; lines[X].len()];
    for contour in contours {
        let line_of = |corner: &[f64; 2]| {
            [X, Y].map(|axis| lines[axis].partition_point(|&line| line <= corner[axis]) - 1)
        };
        let corners: Vec<Slot> = contour.corners.iter().map(line_of).collect();
        paint(&corners, contour.weight, &mut cover);
    }
    Ok(Grid::new(lines, |[column, row]| cover[column][row] > 0))
}

/// Adds `weight` to the cells that a polygon winds around, sweeping from left to right.
fn paint(corners: &[Slot], weight: i32, cover: &mut [Vec<i32>]) {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let mut upright: Vec<_> = sides.filter(|(from, to)| from[Y] != to[Y]).collect();
    upright.sort_by_key(|(from, _)| from[X]);
    let bottom = corners.iter().map(|corner| corner[Y]).min().unwrap_or(0);
    let top = corners.iter().map(|corner| corner[Y]).max().unwrap_or(0);
    let mut winding = vec![0; top];
    for ((from, to), (next, _)) in upright.iter().zip(upright.iter().skip(1)) {
        let turn = if to[Y] > from[Y] { 1 } else { -1 };
        let rows = from[Y].min(to[Y])..from[Y].max(to[Y]);
        winding[rows].iter_mut().for_each(|turns| *turns += turn);
        for column in &mut cover[from[X]..next[X]] {
            (bottom..top)
                .filter(|&row| winding[row] != 0)
                .for_each(|row| column[row] += weight);
        }
    }
}

/// The same metal with only the lines that carry an edge; `None` if there is none.
fn trimmed(grid: &Grid) -> Option<Grid> {
    let lines = [X, Y].map(|axis| {
        let mut lines: Vec<f64> = grid.edges(axis).iter().map(|edge| edge.at).collect();
        lines.sort_by(f64::total_cmp);
        lines.dedup();
        lines
    });
    (!lines[X].is_empty()).then(|| grid.with_lines(lines))
}

/// A corner at which two cells of metal meet diagonally, and nothing else does.
fn point_contact(grid: &Grid) -> Option<[f64; 2]> {
    let [column, row] = grid.slots().find(|&[column, row]| {
        let around = [[0, 0], [1, 1], [0, 1], [1, 0]];
        let [here, opposite, above, beside] =
            around.map(|[right, up]| grid.is_metal([column + right, row + up]));
        here == opposite && above == beside && here != above
    })?;
    Some([grid.lines[X][column + 1], grid.lines[Y][row + 1]])
}

fn require_one_port(grid: &Grid, column: usize, side: &'static str) -> Result<(), Error> {
    let metal = (0..grid.count(Y))
        .map(|row| [column, row])
        .filter(|&slot| grid.is_metal(slot));
    match metal
        .filter(|&slot| grid.neighbour(slot, Y, 0).is_none())
        .count()
    {
        1 => Ok(()),
        count => Err(Error::AmbiguousPort { side, count }),
    }
}

/// The connected pieces of metal, from left to right.
fn conductors(whole: &Grid) -> Result<Vec<Grid>, Error> {
    let mut owner = vec![None; whole.count(X) * whole.count(Y)];
    let mut conductors = Vec::new();
    for seed in whole.metal_slots() {
        if owner[whole.index(seed)].is_some() {
            continue;
        }
        let label = Some(conductors.len());
        let (mut open, mut low, mut high) = (vec![seed], seed, seed);
        while let Some(slot) = open.pop() {
            if std::mem::replace(&mut owner[whole.index(slot)], label).is_none() {
                low = [X, Y].map(|axis| low[axis].min(slot[axis]));
                high = [X, Y].map(|axis| high[axis].max(slot[axis]));
                let ways = [(X, 0), (X, 1), (Y, 0), (Y, 1)];
                open.extend(
                    ways.iter()
                        .filter_map(|&(axis, side)| whole.neighbour(slot, axis, side)),
                );
            }
        }
        let lines = [X, Y].map(|axis| whole.lines[axis][low[axis]..=high[axis] + 1].to_vec());
        let piece = Grid::new(lines, |[column, row]| {
            owner[whole.index([low[X] + column, low[Y] + row])] == label
        });
        conductors.extend(trimmed(&piece));
        if conductors.len() > MOST_COORDINATES {
            return Err(Error::TooManyUnknowns {
                needed: 4 * conductors.len(),
            });
        }
    }
    Ok(conductors)
}
