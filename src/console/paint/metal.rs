//! A layout seen from above.
//!
//! Where the fingers of a transducer are finer than the dots, drawing each would give only a moiré.
//! The picture then shows where two conductors interleave, which is the transducer's weighting.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::readout::write_parts;
use super::text::{split_bottom, tint};
use crate::console::look::{Glyphs, Theme};
use crate::model::plot::Span;
use crate::model::{Layout, Polygon};
use crate::units::{METRE, significant};

/// Vertical cuts through each column of dots, where the metal is finer than the dots.
const FINE_CUTS: usize = 7;
/// Fingers are drawn one by one only if each of their edges has this many dots to itself.
const DOTS_PER_EDGE: f64 = 1.0;

/// For each dot, column by column, a bit for each conductor that touches it.
struct Coverage {
    across: usize,
    down: usize,
    conductors: Vec<u32>,
}

pub(crate) fn draw(
    screen: &mut Buffer,
    area: Rect,
    layout: &Layout,
    (x, y): (Span, Span),
    glyphs: Glyphs,
    theme: &Theme,
) {
    let (field, foot) = split_bottom(area, 1);
    let mut canvas = Canvas::new(field, glyphs);
    let (across, down) = canvas.size();
    let is_fine = edges_in_view(layout, x) as f64 * DOTS_PER_EDGE > across as f64;
    let mut coverage = Coverage {
        across,
        down,
        conductors: vec![0; across * down],
    };
    for polygon in &layout.polygons {
        coverage.add(polygon, (x, y), if is_fine { FINE_CUTS } else { 1 });
    }
    if is_fine {
        let mut lone_metal = Canvas::new(field, glyphs);
        coverage.draw_overlaps(&mut lone_metal, &mut canvas, theme);
        lone_metal.draw(screen);
    } else {
        coverage.draw_conductors(&mut canvas, theme);
    }
    canvas.draw(screen);
    tint(screen, field, theme.screen);
    let (width_m, height_m) = (x.to - x.from, y.to - y.from);
    // A cell is about twice as high as it is wide.
    let stretch =
        2.0 * f64::from(field.height) / height_m * width_m / f64::from(field.width.max(1));
    let mut parts = vec![format!(
        "{} by {}",
        METRE.print(width_m, 3),
        METRE.print(height_m, 3)
    )];
    parts.extend(is_fine.then(|| "solid: fingers overlap".to_owned()));
    parts.push(format!("heights drawn ×{}", significant(stretch, 2)));
    let parts: Vec<_> = parts.into_iter().map(|text| (text, theme.faint)).collect();
    write_parts(screen, foot, &parts);
}

/// The number of different places along x at which the metal has a corner.
fn edges_in_view(layout: &Layout, x: Span) -> usize {
    let corners = layout
        .polygons
        .iter()
        .flat_map(|polygon| &polygon.corners_m);
    let mut places: Vec<f64> = corners
        .map(|corner| corner.0)
        .filter(|&at| x.contains(at))
        .collect();
    places.sort_by(f64::total_cmp);
    places.dedup_by(|one, other| (x.share(*one) - x.share(*other)).abs() < 1e-6);
    places.len()
}

/// The dots whose centres lie between two places; a strip thinner than a dot still gets one.
fn covered(from: f64, to: f64, count: usize) -> Range<usize> {
    let (first, end) = if from.round() < to.round() {
        (from.round(), to.round())
    } else {
        (from.floor(), from.floor() + 1.0)
    };
    (first.max(0.0) as usize)..(end.max(0.0) as usize).min(count)
}

impl Coverage {
    /// Fills a polygon by finding where its outline crosses each of a row of vertical cuts.
    fn add(&mut self, polygon: &Polygon, (x, y): (Span, Span), cuts_per_dot: usize) {
        let cuts = self.across * cuts_per_dot;
        let corners: Vec<(f64, f64)> = (polygon.corners_m.iter())
            .map(|corner| {
                (
                    x.share(corner.0) * cuts as f64,
                    (1.0 - y.share(corner.1)) * self.down as f64,
                )
            })
            .collect();
        let mut crossings: Vec<(usize, f64)> = Vec::new();
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let [first, end] = [from.0.min(to.0), from.0.max(to.0)]
                .map(|at| (at.round().max(0.0) as usize).min(cuts));
            let slope = (to.1 - from.1) / (to.0 - from.0);
            crossings.extend(
                (first..end).map(|cut| (cut, from.1 + slope * (cut as f64 + 0.5 - from.0))),
            );
        }
        if crossings.is_empty() {
            // Thinner than the cuts are apart, so it is drawn on the nearest.
            let depths = corners.iter().map(|corner| corner.1);
            let cut = corners
                .first()
                .map(|corner| corner.0)
                .filter(|at| (0.0..cuts as f64).contains(at));
            let ends = [depths.clone().reduce(f64::min), depths.reduce(f64::max)];
            crossings.extend(
                ends.into_iter()
                    .filter_map(|depth| Some((cut? as usize, depth?))),
            );
        }
        crossings.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
        for pair in crossings.chunks_exact(2) {
            let column = pair[0].0 / cuts_per_dot;
            for row in covered(pair[0].1, pair[1].1, self.down) {
                self.conductors[column * self.down + row] |= 1 << (polygon.conductor % 32);
            }
        }
    }

    fn at(&self, column: usize, row: usize) -> u32 {
        let dot = self
            .conductors
            .get(column * self.down + row)
            .filter(|_| row < self.down);
        dot.copied().unwrap_or(0)
    }

    fn dots(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.across).flat_map(|column| (0..self.down).map(move |row| (column, row)))
    }

    fn draw_conductors(&self, canvas: &mut Canvas, theme: &Theme) {
        for (column, row) in self.dots() {
            let (here, below) = (self.at(column, row), self.at(column, row + 1));
            // A gap narrower than a dot is widened to one, or the two sides would look shorted.
            if here != 0 && (below == 0 || below & here != 0) {
                canvas.dot((column, row), theme.curve);
            }
        }
    }

    fn draw_overlaps(&self, lone_metal: &mut Canvas, overlaps: &mut Canvas, theme: &Theme) {
        for (column, row) in self.dots() {
            // A pair of fingers may straddle several dots.
            let nearby = (column.saturating_sub(2)..=column + 2).map(|column| self.at(column, row));
            match nearby.fold(0, |all, dot| all | dot).count_ones() {
                0 => {}
                1 if (column + row) % 2 == 0 => lone_metal.dot((column, row), theme.grid),
                1 => {}
                _ => overlaps.dot((column, row), theme.curve),
            }
        }
    }
}
