//! A grid of dots finer than the cells, in whichever character set is in use.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use crate::console::look::Glyphs;

/// The shares that lie on the canvas, allowing for rounding.
const ON_CANVAS: std::ops::RangeInclusive<f64> = -1e-9..=1.0 + 1e-9;

/// Shares of the canvas, from its left and from its top.
pub(crate) type Spot = (f64, f64);

pub(crate) struct Canvas {
    area: Rect,
    glyphs: Glyphs,
    cells: Vec<(u8, Style)>,
}

impl Canvas {
    pub fn new(area: Rect, glyphs: Glyphs) -> Self {
        Self {
            area,
            glyphs,
            cells: vec![(0, Style::new()); area.area() as usize],
        }
    }

    /// Dots across and down.
    pub fn size(&self) -> (usize, usize) {
        let (across, down) = self.glyphs.resolution();
        (
            usize::from(self.area.width) * across,
            usize::from(self.area.height) * down,
        )
    }

    fn nearest_dot(&self, (x, y): Spot) -> Option<(usize, usize)> {
        let (width, height) = self.size();
        nearest_of(x, width).zip(nearest_of(y, height))
    }

    /// The cell that holds a spot, if it is on the canvas.
    pub fn cell_at(&self, spot: Spot) -> Option<Position> {
        let ((x, y), (across, down)) = (self.nearest_dot(spot)?, self.glyphs.resolution());
        Some(Position {
            x: self.area.x + (x / across) as u16,
            y: self.area.y + (y / down) as u16,
        })
    }

    pub fn dot(&mut self, (x, y): (usize, usize), style: Style) {
        let (across, down) = self.glyphs.resolution();
        if x < self.size().0
            && let Some(cell) = self
                .cells
                .get_mut(y / down * usize::from(self.area.width) + x / across)
        {
            // A cell has one colour, so the later of two things has it to itself.
            let kept = if cell.1 == style { cell.0 } else { 0 };
            *cell = (kept | 1 << (y % down * across + x % across), style);
        }
    }

    /// The part of a straight line that lies on the canvas. A `dash` above zero leaves gaps of that many dots.
    pub fn line(&mut self, from: Spot, to: Spot, dash: usize, style: Style) {
        let ends =
            clip(from, to).and_then(|(from, to)| self.nearest_dot(from).zip(self.nearest_dot(to)));
        let Some((from, to)) = ends else { return };
        let steps = from.0.abs_diff(to.0).max(from.1.abs_diff(to.1));
        for step in 0..=steps {
            let share = step as f64 / steps.max(1) as f64;
            let (x, y) = (between(from.0, to.0, share), between(from.1, to.1, share));
            let along = if from.0.abs_diff(to.0) >= from.1.abs_diff(to.1) {
                x
            } else {
                y
            };
            if dash == 0 || (along / dash).is_multiple_of(2) {
                self.dot((x, y), style);
            }
        }
    }

    /// Joins spots in order; NaN leaves a gap.
    pub fn polyline(&mut self, spots: &[Spot], dash: usize, style: Style) {
        for (index, &spot) in spots.iter().enumerate() {
            self.line(spot, spot, dash, style);
            self.line(spots[index.saturating_sub(1)], spot, dash, style);
        }
    }

    pub fn draw(&self, screen: &mut Buffer) {
        for (position, &(dots, style)) in self
            .area
            .positions()
            .zip(&self.cells)
            .filter(|(_, cell)| cell.0 != 0)
        {
            super::text::put(screen, position, self.glyphs.cell(dots), style);
        }
    }
}

/// The nearest of `count` dots, if `share` is on the canvas.
fn nearest_of(share: f64, count: usize) -> Option<usize> {
    (count > 0 && ON_CANVAS.contains(&share)).then(|| (share * (count - 1) as f64).round() as usize)
}

fn between(start: usize, end: usize, share: f64) -> usize {
    (start as f64 + (end as f64 - start as f64) * share).round() as usize
}

/// A spot with finite coordinates in the same direction; `None` for NaN.
fn brought_near((x, y): Spot) -> Option<Spot> {
    const FAR: f64 = 1e6;
    (!x.is_nan() && !y.is_nan()).then_some((x.clamp(-FAR, FAR), y.clamp(-FAR, FAR)))
}

/// The part of a line inside the unit square, by Liang and Barsky's method. NaN gives none.
fn clip(from: Spot, to: Spot) -> Option<(Spot, Spot)> {
    let (from, to) = (brought_near(from)?, brought_near(to)?);
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, change) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        if change != 0.0 {
            let (at_zero, at_one) = (-start / change, (1.0 - start) / change);
            (enter, leave) = (
                enter.max(at_zero.min(at_one)),
                leave.min(at_zero.max(at_one)),
            );
        } else if !ON_CANVAS.contains(&start) {
            return None;
        }
    }
    let [start, end] = [enter, leave].map(|share| {
        (
            (from.0 + share * (to.0 - from.0)).clamp(0.0, 1.0),
            (from.1 + share * (to.1 - from.1)).clamp(0.0, 1.0),
        )
    });
    (enter <= leave).then_some((start, end))
}

#[cfg(test)]
mod tests {
    use super::clip;

    #[test]
    fn lines_are_clipped_and_not_clamped() {
        assert_eq!(clip((0.0, 0.5), (1.0, 1.5)), Some(((0.0, 0.5), (0.5, 1.0))));
        assert_eq!(clip((0.0, 2.0), (1.0, 3.0)), None);
        assert_eq!(clip((0.0, 0.5), (1.0, f64::NAN)), None);
        let (_, end) = clip((0.25, 0.5), (0.5, f64::NEG_INFINITY)).unwrap();
        assert!((end.0 - 0.25).abs() < 1e-6 && end.1 < 1e-9, "{end:?}");
    }
}
