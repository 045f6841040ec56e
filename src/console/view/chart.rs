//! A chart: limits, traces, violations and markers. Nothing on it is told apart by colour alone.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::canvas::{Canvas, Spot};
use super::text::{put, row, split_bottom, width, write};
use super::{axes, readout};
use crate::console::look::{Glyphs, Theme};
use crate::model::plot::{Plot, Point};
use crate::model::{Role, Shading, Shape, Side};

/// The cursor's x, and the delta marker's.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cursors {
    pub main: Option<f64>,
    pub delta: Option<f64>,
}

/// How a trace is drawn, and the tag that names it on the chart and in the legend.
struct Pen {
    style: Style,
    dash: usize,
    tag: char,
}

pub(super) fn draw(
    screen: &mut Buffer,
    area: Rect,
    plot: &Plot,
    cursors: Cursors,
    glyphs: Glyphs,
    theme: &Theme,
) {
    let pens = pens(plot, theme);
    let legend = legend_rows(plot, &pens, area.width);
    let (upper, foot) = split_bottom(
        area,
        1 + u16::from(cursors.delta.is_some()) + legend.len() as u16,
    );
    let field = axes::draw(
        screen,
        upper,
        (&plot.chart.x, plot.x),
        (&plot.chart.y, plot.y),
        glyphs,
        theme,
    );
    let mut picture = Picture {
        canvas: Canvas::new(field, glyphs),
        field,
        plot,
    };
    plot.chart
        .limits
        .iter()
        .for_each(|limit| picture.limit(screen, limit, theme));
    for (index, pen) in pens.iter().enumerate().rev() {
        picture.trace(index, pen);
    }
    picture.canvas.draw(screen);
    for (index, pen) in pens.iter().enumerate().rev() {
        picture.symbols(screen, index, pen, pens.len());
    }
    for &point in plot
        .main_points()
        .iter()
        .filter(|&&point| plot.violates(point))
    {
        picture.mark(screen, point, 'X', theme.bad);
    }
    picture.markers(screen, theme);
    for (x, symbol) in [(cursors.delta, '◇'), (cursors.main, '◆')] {
        if let Some(x) = x {
            picture.cursor(screen, x, symbol, theme);
        }
    }
    for (index, entries) in legend.iter().enumerate() {
        entries
            .iter()
            .fold(row(foot, index), |room, (text, style)| {
                write(screen, room, text, *style)
            });
    }
    readout::draw(
        screen,
        split_bottom(foot, foot.height.saturating_sub(legend.len() as u16)).1,
        plot,
        cursors,
        theme,
    );
}

fn pens(plot: &Plot, theme: &Theme) -> Vec<Pen> {
    let mut others = 0;
    let pen = |(index, trace): (usize, &crate::model::Trace)| {
        let (style, dash) = match trace.role {
            Role::Main => (theme.curve, 0),
            Role::Reference => (theme.reference, 2),
            Role::Envelope => (theme.reference, 1),
            Role::Other => {
                others += 1;
                (theme.trace(others - 1), 0)
            }
        };
        let tag = match trace.shape {
            Shape::Scatter(_, symbol) => symbol,
            // Letters from A to W: X marks a violation.
            _ => char::from(b'A' + (index % 23) as u8),
        };
        Pen { style, dash, tag }
    };
    plot.chart.traces.iter().enumerate().map(pen).collect()
}

fn legend_rows(plot: &Plot, pens: &[Pen], columns: u16) -> Vec<Vec<(String, Style)>> {
    const MOST_ROWS: usize = 3;
    let (mut rows, mut room): (Vec<Vec<(String, Style)>>, u16) = (Vec::new(), 0);
    for (trace, pen) in plot
        .chart
        .traces
        .iter()
        .zip(pens)
        .filter(|_| pens.len() > 1)
    {
        let entry = format!(" {}: {} ", pen.tag, trace.label);
        if width(&entry) > room {
            rows.push(Vec::new());
            room = columns;
        }
        room = room.saturating_sub(width(&entry));
        if let Some(last) = rows.last_mut() {
            last.push((entry, pen.style));
        }
    }
    rows.truncate(MOST_ROWS);
    rows
}

struct Picture<'a> {
    canvas: Canvas,
    field: Rect,
    plot: &'a Plot,
}

impl Picture<'_> {
    fn spot(&self, (x, y): Point) -> Spot {
        let up = self.plot.y.share(y);
        (
            self.plot.x.share(x),
            if self.plot.chart.y.downward {
                up
            } else {
                1.0 - up
            },
        )
    }

    /// The cell of a point, held at the top or bottom edge if it lies beyond.
    fn held_cell(&self, point: Point) -> Option<Position> {
        let (x, y) = self.spot(point);
        self.canvas.cell_at((x, y.clamp(0.0, 1.0)))
    }

    fn mark(&self, screen: &mut Buffer, point: Point, symbol: char, style: Style) {
        if let Some(cell) = self.held_cell(point) {
            put(screen, cell, symbol, style);
        }
    }

    /// A line at the exact level, and shading on the cells that lie wholly on the forbidden side.
    fn limit(&mut self, screen: &mut Buffer, limit: &Shading, theme: &Theme) {
        let (from, to) = (
            limit.from.max(self.plot.x.from),
            limit.to.min(self.plot.x.to),
        );
        let ends = self
            .held_cell((from, limit.level))
            .zip(self.held_cell((to, limit.level)));
        let Some((start, end)) = ends.filter(|_| from <= to) else {
            return;
        };
        let level = self.spot((from, limit.level)).1;
        self.canvas.line(
            self.spot((from, limit.level)),
            self.spot((to, limit.level)),
            0,
            theme.mask,
        );
        let rows = if (limit.side == Side::AtLeast) == self.plot.chart.y.downward {
            self.field.y..start.y + u16::from(level > 1.0)
        } else {
            start.y + u16::from(level >= 0.0)..self.field.bottom()
        };
        for y in rows {
            (start.x..=end.x).for_each(|x| put(screen, Position { x, y }, '░', theme.mask));
        }
    }

    fn trace(&mut self, index: usize, pen: &Pen) {
        let (shape, points) = (
            &self.plot.chart.traces[index].shape,
            &self.plot.points[index],
        );
        let mut line = |from, to| {
            self.canvas
                .line(self.spot(from), self.spot(to), pen.dash, pen.style)
        };
        match shape {
            Shape::Curve(_) | Shape::Line(_) => {
                points.iter().for_each(|&point| line(point, point));
                points.windows(2).for_each(|pair| line(pair[0], pair[1]));
            }
            Shape::Stems(_) => points.iter().for_each(|&(x, y)| line((x, 0.0), (x, y))),
            Shape::Scatter(..) => {}
        }
    }

    /// A scatter's points, or the tag of a line: each trace's at its own distance along.
    fn symbols(&self, screen: &mut Buffer, index: usize, pen: &Pen, traces: usize) {
        let cells: Vec<Position> = self.plot.points[index]
            .iter()
            .filter_map(|&point| self.canvas.cell_at(self.spot(point)))
            .collect();
        let tagged = match self.plot.chart.traces[index].shape {
            Shape::Scatter(..) => &cells[..],
            _ if traces > 1 => cells
                .get(cells.len() * (2 * index + 1) / (2 * traces))
                .map_or(&[][..], std::slice::from_ref),
            _ => &[],
        };
        tagged
            .iter()
            .for_each(|&cell| put(screen, cell, pen.tag, pen.style));
    }

    fn markers(&self, screen: &mut Buffer, theme: &Theme) {
        let mut taken: Vec<Rect> = Vec::new();
        for marker in &self.plot.chart.markers {
            let Some(cell) = self.canvas.cell_at(self.spot((marker.x, marker.y))) else {
                continue;
            };
            let length = width(&marker.label);
            let x = cell
                .x
                .saturating_sub(length / 2)
                .min(self.field.right().saturating_sub(length))
                .max(self.field.x);
            let places = [cell.y.saturating_sub(1), cell.y + 1]
                .map(|y| Rect::new(x, y, length, 1).intersection(self.field));
            let is_free = |place: &Rect| {
                !place.is_empty() && !taken.iter().any(|other| other.intersects(*place))
            };
            if let Some(place) = places.into_iter().find(is_free) {
                write(screen, place, &marker.label, theme.faint);
                taken.push(Rect {
                    x: place.x.saturating_sub(1),
                    width: place.width + 2,
                    ..place
                });
            }
            put(screen, cell, '*', theme.heading);
        }
    }

    /// A mark on the trace and one on the axis. A line between them would cost a slow link dear.
    fn cursor(&self, screen: &mut Buffer, x: f64, symbol: char, theme: &Theme) {
        if let Some(height) = self.plot.chart.main().and_then(|main| main.height_at(x)) {
            self.mark(screen, (x, height), symbol, theme.cursor);
        }
        if let Some(cell) = self.canvas.cell_at((self.plot.x.share(x), 1.0)) {
            put(
                screen,
                Position {
                    y: cell.y + 1,
                    ..cell
                },
                '▲',
                theme.cursor,
            );
        }
    }
}
