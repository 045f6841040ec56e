//! A Smith chart: the locus of a reflection, inside the circles of resistance and reactance.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::canvas::{Canvas, Spot};
use super::readout::{place_text, write_parts};
use super::text::{put, row, split_bottom, tint, write, write_right};
use crate::console::look::{Glyphs, Theme};
use crate::model::Smith;
use crate::model::plot::smith::{circle, radius_of, reactance_arc, resistance_circle};
use crate::model::plot::{Plot, Point};
use crate::units::{DECIBEL, OHM, significant};

/// A chart of this many rows has room for more lines than those of 1.
const ROOMY_ROWS: u16 = 20;

pub(crate) fn draw(
    screen: &mut Buffer,
    area: Rect,
    plot: &Plot,
    cursor: Option<f64>,
    glyphs: Glyphs,
    theme: &Theme,
) {
    let Some(smith) = &plot.chart.smith else {
        return;
    };
    let (field, foot) = split_bottom(area, 1);
    // A cell is about twice as high as it is wide.
    let rows = field.height.min(field.width / 2);
    let disc = Rect::new(
        field.x + (field.width - 2 * rows) / 2,
        field.y + (field.height - rows) / 2,
        2 * rows,
        rows,
    );
    draw_grid(screen, disc, plot, glyphs, theme);
    let mut canvas = Canvas::new(disc, glyphs);
    canvas.polyline(&spots(&plot.locus), 0, theme.curve);
    canvas.draw(screen);
    let marks = [
        (Some(plot.x.from), 'o'),
        (Some(plot.x.to), '*'),
        (cursor, '◆'),
    ];
    for (frequency_hz, symbol) in marks {
        if let Some(cell) = frequency_hz.and_then(|hz| canvas.cell_at(spot(smith.point(hz)))) {
            put(screen, cell, symbol, theme.cursor);
        }
    }
    let plain = ratatui::style::Style::new();
    write(
        screen,
        field,
        &format!("o {}", place_text(plot, plot.x.from)),
        plain,
    );
    write_right(
        screen,
        field,
        &format!("* {}", place_text(plot, plot.x.to)),
        plain,
    );
    tint(screen, field, theme.screen);
    match cursor {
        Some(frequency_hz) => draw_reading(screen, row(foot, 0), plot, smith, frequency_hz, theme),
        None => {
            let mut parts = vec![(
                format!("S11, centre {}", OHM.show(smith.reference_ohm)),
                theme.faint,
            )];
            let limit = plot
                .chart
                .limits
                .first()
                .map(|limit| DECIBEL.show(limit.level));
            parts.extend(limit.map(|level| (format!("ring: {level} return loss"), theme.faint)));
            write_parts(screen, foot, &parts);
        }
    }
}

fn spot((real, imaginary): Point) -> Spot {
    // Just inside the canvas, so that rounding does not clip the rim.
    const RADIUS: f64 = 0.499;
    (0.5 + RADIUS * real, 0.5 - RADIUS * imaginary)
}

fn spots(points: &[Point]) -> Vec<Spot> {
    points.iter().copied().map(spot).collect()
}

fn draw_grid(screen: &mut Buffer, disc: Rect, plot: &Plot, glyphs: Glyphs, theme: &Theme) {
    let values: &[f64] = if disc.height < ROOMY_ROWS {
        &[1.0]
    } else {
        &[1.0 / 3.0, 1.0, 3.0]
    };
    let mut lines = vec![circle(1.0), vec![(-1.0, 0.0), (1.0, 0.0)]];
    for &value in values {
        lines.extend([
            resistance_circle(value),
            reactance_arc(value),
            reactance_arc(-value),
        ]);
    }
    let mut grid = Canvas::new(disc, glyphs);
    lines
        .iter()
        .for_each(|line| grid.polyline(&spots(line), 0, theme.grid));
    grid.draw(screen);
    let mut limits = Canvas::new(disc, glyphs);
    for limit in &plot.chart.limits {
        limits.polyline(&spots(&circle(radius_of(limit.level))), 0, theme.limit);
    }
    limits.draw(screen);
}

fn draw_reading(
    screen: &mut Buffer,
    area: Rect,
    plot: &Plot,
    smith: &Smith,
    frequency_hz: f64,
    theme: &Theme,
) {
    let size = (smith.reflection)(frequency_hz).norm();
    let vswr = (1.0 + size) / (1.0 - size).max(0.0);
    let parts = [
        (place_text(plot, frequency_hz), theme.heading),
        (smith.impedance_text(frequency_hz), theme.text),
        (format!("VSWR {}", significant(vswr, 3)), theme.text),
        (
            format!("return loss {}", DECIBEL.show(-20.0 * size.log10())),
            theme.faint,
        ),
    ];
    write_parts(screen, area, &parts);
}
