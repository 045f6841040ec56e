//! A layout seen from above.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::text::{split_bottom, write};
use crate::console::look::{Glyphs, Theme};
use crate::model::plot::Span;
use crate::model::{Layout, Polygon};
use crate::units::{METRE, significant};

pub(super) fn draw(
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
    let mut conductors: Vec<Option<usize>> = vec![None; across * down];
    for polygon in &layout.polygons {
        // Sampling at dot centres keeps gaps open; a strip thinner than a dot still gets one.
        let xs = polygon
            .corners_m
            .iter()
            .map(|corner| x.share(corner.0) * across as f64);
        let (left, right) = xs.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| {
            (low.min(at), high.max(at))
        });
        for column in covered_dots(left, right, across) {
            let at = (column as f64 + 0.5).max(left + 1e-6).min(right - 1e-6);
            for pair in crossings(polygon, x.value(at / across as f64)).chunks_exact(2) {
                let depth = |height: f64| (1.0 - y.share(height)) * down as f64;
                covered_dots(depth(pair[1]), depth(pair[0]), down)
                    .for_each(|row| conductors[column * down + row] = Some(polygon.conductor));
            }
        }
    }
    for (column, dots) in conductors.chunks(down.max(1)).enumerate() {
        for (row, dot) in dots.iter().enumerate() {
            let Some(conductor) = *dot else { continue };
            // A gap narrower than a dot is widened to one, or the two sides would look shorted.
            if dots
                .get(row + 1)
                .copied()
                .flatten()
                .is_none_or(|below| below == conductor)
            {
                canvas.dot(
                    (column, row),
                    if conductor % 2 == 0 {
                        theme.curve
                    } else {
                        theme.trace(0)
                    },
                );
            }
        }
    }
    canvas.draw(screen);
    let (width_m, height_m) = (x.to - x.from, y.to - y.from);
    // A cell is about twice as high as it is wide.
    let stretch =
        2.0 * f64::from(field.height) / height_m * width_m / f64::from(field.width.max(1));
    let size = format!(
        " {} by {}, heights drawn ×{}",
        METRE.print(width_m, 3),
        METRE.print(height_m, 3),
        significant(stretch, 2)
    );
    write(screen, foot, &size, theme.faint);
}

fn covered_dots(from: f64, to: f64, count: usize) -> std::ops::Range<usize> {
    let (first, end) = if from.round() < to.round() {
        (from.round(), to.round())
    } else {
        (from.floor(), from.floor() + 1.0)
    };
    (first.max(0.0) as usize)..(end.max(0.0) as usize).min(count)
}

/// The heights, rising, at which the outline crosses a vertical line.
fn crossings(polygon: &Polygon, x: f64) -> Vec<f64> {
    let edges = polygon
        .corners_m
        .iter()
        .zip(polygon.corners_m.iter().cycle().skip(1));
    let crossing = edges.filter(|(from, to)| (from.0 <= x) != (to.0 <= x));
    let mut heights: Vec<f64> = crossing
        .map(|(from, to)| from.1 + (to.1 - from.1) * (x - from.0) / (to.0 - from.0))
        .collect();
    heights.sort_by(f64::total_cmp);
    heights
}
