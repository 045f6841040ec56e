//! What can be told of the copper without solving it.

use super::artwork::Artwork;
use super::grid::{Edge, Grid, X, Y};
use super::mesh::Mesh;
use super::{Error, Setup};

/// The copper as the solver sees it, with overlapping outlines merged.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Survey {
    /// One outline for each conductor, anticlockwise. It reaches any hole along a slit of no width.
    pub conductors: Vec<Vec<(f64, f64)>>,
    /// At the left and at the right.
    pub port_widths_m: [f64; 2],
    pub least_width_m: f64,
    /// `None` if no two edges face each other across bare board.
    pub least_gap_m: Option<f64>,
    /// The size of the largest system that a solve would need.
    pub unknowns: usize,
}

impl Setup {
    /// This takes no time, and finds every fault of the input that a solve would.
    pub fn survey(&self) -> Result<Survey, Error> {
        let (mesh, height_m) = (Mesh::new(self)?, self.stack.height_m);
        let artwork = &mesh.artwork;
        let edges: [Vec<Edge>; 2] = [X, Y].map(|axis| {
            artwork
                .conductors
                .iter()
                .flat_map(|grid| grid.edges(axis))
                .collect()
        });
        let port_widths_m = [-artwork.source_x, artwork.source_x].map(|at| {
            edges[X]
                .iter()
                .filter(|edge| edge.at == at)
                .map(Edge::length)
                .sum::<f64>()
                * height_m
        });
        let [width, gap] = [0, 1].map(|side| {
            let spans = edges.iter().flat_map(|edges| spans_from(side, edges));
            spans.reduce(f64::min).map(|least| least * height_m)
        });
        Ok(Survey {
            conductors: artwork
                .conductors
                .iter()
                .map(|grid| outline_m(artwork, grid, height_m))
                .collect(),
            port_widths_m,
            least_width_m: width.unwrap_or_default(),
            least_gap_m: gap,
            unknowns: mesh.unknowns(),
        })
    }
}

/// The distances up from the edges of one side to those that face them: across metal from side
/// 0, and across bare board from side 1.
fn spans_from(side: usize, edges: &[Edge]) -> impl Iterator<Item = f64> {
    edges
        .iter()
        .filter(move |edge| edge.side == side)
        .flat_map(move |edge| {
            let facing = edges.iter().filter(move |other| {
                other.side != side
                    && other.at > edge.at
                    && other.span[0] < edge.span[1]
                    && edge.span[0] < other.span[1]
            });
            facing.map(|other| other.at - edge.at)
        })
}

/// Follows the edges of a conductor with the metal on the left, without its leads.
fn outline_m(artwork: &Artwork, grid: &Grid, height_m: f64) -> Vec<(f64, f64)> {
    let mut steps = Vec::new();
    for axis in [X, Y] {
        steps.extend(grid.edges(axis).iter().map(|edge| {
            let [low, high] = edge.span.map(|along| {
                if axis == X {
                    [edge.at, along]
                } else {
                    [along, edge.at]
                }
            });
            if edge.side == axis {
                (high, low)
            } else {
                (low, high)
            }
        }));
    }
    let mut corners: Vec<[f64; 2]> = Vec::new();
    while !steps.is_empty() {
        // The first step is the leftmost, so the outside comes before any hole.
        let (start, mut at) = steps.remove(0);
        let outside = corners.first().copied();
        corners.extend(outside.into_iter().chain([start]));
        while let Some(next) = steps.iter().position(|step| step.0 == at) {
            corners.push(at);
            at = steps.remove(next).1;
        }
        corners.extend(outside.map(|_| start));
    }
    let in_metres = |[x, y]: [f64; 2]| {
        let x = x.clamp(-artwork.port_x, artwork.port_x);
        (
            (x + artwork.origin[X]) * height_m,
            (y + artwork.origin[Y]) * height_m,
        )
    };
    corners.into_iter().map(in_metres).collect()
}
