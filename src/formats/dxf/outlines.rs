//! Joins paths into closed outlines, and tells copper from holes. Coordinates here are in metres.

use super::entities::{Path, Point};
use crate::field::Copper;

/// Points closer than this are the same, and an edge that strays less is along an axis.
const TOLERANCE_M: f64 = 5e-8;

/// The lower left and upper right corners around something.
type Bounds = (Point, Point);

fn place((x, y): Point) -> String {
    format!("({:.4}, {:.4}) mm", x * 1e3, y * 1e3)
}

fn is_same(one: Point, other: Point) -> bool {
    (one.0 - other.0).abs() <= TOLERANCE_M && (one.1 - other.1).abs() <= TOLERANCE_M
}

pub(super) fn bounds<'a>(points: impl IntoIterator<Item = &'a Point>) -> Bounds {
    let nothing = ((f64::MAX, f64::MAX), (f64::MIN, f64::MIN));
    points.into_iter().fold(nothing, |(low, high), &(x, y)| {
        ((low.0.min(x), low.1.min(y)), (high.0.max(x), high.1.max(y)))
    })
}

/// How far `inner` stays within `outer`; negative if it reaches outside.
fn clearance((low, high): Bounds, inner: Bounds) -> f64 {
    (inner.0.0 - low.0)
        .min(inner.0.1 - low.1)
        .min(high.0 - inner.1.0)
        .min(high.1 - inner.1.1)
}

impl Path<'_> {
    fn edges(&self) -> impl Iterator<Item = (Point, Point)> {
        let count = self
            .points
            .len()
            .saturating_sub(usize::from(!self.is_closed));
        self.points
            .iter()
            .copied()
            .zip(self.points.iter().copied().cycle().skip(1))
            .take(count)
    }

    pub fn require_upright(&self) -> Result<(), String> {
        let is_slanted = |(from, to): &(Point, Point)| {
            (from.0 - to.0).abs().min((from.1 - to.1).abs()) > TOLERANCE_M
        };
        self.edges().find(is_slanted).map_or(Ok(()), |(from, to)| {
            Err(self.entity.fault(&format!(
                "has a slanted edge from {} to {}; draw every edge along x or y",
                place(from),
                place(to)
            )))
        })
    }

    /// Whether it has no extent at all.
    pub fn is_dot(&self) -> bool {
        self.points
            .iter()
            .all(|&point| is_same(point, self.points[0]))
    }

    /// Whether `other` lies within this outline without touching it.
    fn encloses(&self, other: &Self) -> bool {
        let (x, y) = other.points[0];
        let crossings = self
            .edges()
            .filter(|(from, to)| from.0 > x && (from.1 > y) != (to.1 > y));
        crossings.count() % 2 == 1
            && !self
                .edges()
                .any(|ours| other.edges().any(|theirs| are_touching(ours, theirs)))
    }

    fn repeats(&self, other: &Self) -> bool {
        let is_within = |one: &Self, other: &Self| {
            one.points
                .iter()
                .all(|&ours| other.points.iter().any(|&theirs| is_same(ours, theirs)))
        };
        is_within(self, other) && is_within(other, self)
    }
}

/// An edge along an axis is its own bounding box.
fn are_touching(one: (Point, Point), other: (Point, Point)) -> bool {
    let ((low, high), theirs) = (bounds([&one.0, &one.1]), bounds([&other.0, &other.1]));
    clearance((low, high), (theirs.1, theirs.0)) >= -TOLERANCE_M
}

/// Joins the open paths end to end until each loop closes. Where several meet, the next in the
/// file is taken, since programs write an outline in order.
pub(super) fn closed(paths: Vec<Path>) -> Result<Vec<Path>, String> {
    let (mut loops, mut open): (Vec<_>, Vec<_>) =
        paths.into_iter().partition(|path| path.is_closed);
    while !open.is_empty() {
        let (mut chain, mut next) = (open.remove(0), 0);
        while let Some(&end) = chain
            .points
            .last()
            .filter(|&&end| !is_same(end, chain.points[0]))
        {
            let continues = |path: &Path| {
                let ends = [path.points[0], path.points[path.points.len() - 1]];
                path.layer == chain.layer && ends.into_iter().any(|own| is_same(own, end))
            };
            next = (next..open.len())
                .chain(0..next)
                .find(|&index| continues(&open[index]))
                .ok_or_else(|| {
                    let end = place(end);
                    chain
                        .entity
                        .fault(&format!("begins an outline that stops at {end}; close it"))
                })?;
            let mut points = open.remove(next).points;
            if !is_same(points[0], end) {
                points.reverse();
            }
            chain.points.extend(&points[1..]);
        }
        chain.is_closed = true;
        loops.push(chain);
    }
    Ok(loops)
}

/// An outline that surrounds one on another layer, as the edge of the board does.
pub(super) fn frame<'a, 'b>(loops: &'b [Path<'a>]) -> Option<&'b Path<'a>> {
    let boxes: Vec<Bounds> = loops
        .iter()
        .map(|outline| bounds(&outline.points))
        .collect();
    let mut outlines = loops.iter().zip(&boxes);
    let found = outlines.find(|&(outer, &around)| {
        loops.iter().zip(&boxes).any(|(inner, &within)| {
            inner.layer != outer.layer
                && clearance(around, within) >= -TOLERANCE_M
                && !outer.repeats(inner)
        })
    });
    found.map(|(outline, _)| outline)
}

/// An outline that lies clear within copper is a hole, and one within a hole is copper again.
/// Outlines that touch or cross are merged. Also gives the number of holes.
pub(super) fn copper(loops: Vec<Path>) -> (Copper, usize) {
    let mut sized: Vec<(Bounds, Path)> = loops
        .into_iter()
        .map(|outline| (bounds(&outline.points), outline))
        .collect();
    // Whatever encloses an outline is longer, and so comes before it.
    sized.sort_by(|(one, _), (other, _)| (other.1.0 - other.0.0).total_cmp(&(one.1.0 - one.0.0)));
    let mut placed: Vec<(Bounds, Path, isize)> = Vec::new();
    for (within, outline) in sized {
        let around = placed
            .iter()
            .filter(|(around, ..)| clearance(*around, within) >= -TOLERANCE_M);
        if around.clone().any(|(_, other, _)| other.repeats(&outline)) {
            continue;
        }
        let cover: isize = around
            .filter(|(_, other, _)| other.encloses(&outline))
            .map(|(.., weight)| weight)
            .sum();
        let weight = if cover > 0 && !outline.is_solid {
            -cover
        } else {
            1
        };
        placed.push((within, outline, weight));
    }
    let (mut copper, mut holes) = (Copper::default(), 0);
    for (_, outline, weight) in placed {
        let list = if weight > 0 {
            &mut copper.outlines
        } else {
            &mut copper.holes
        };
        list.extend(std::iter::repeat_n(outline.points, weight.unsigned_abs()));
        holes += usize::from(weight < 0);
    }
    (copper, holes)
}
