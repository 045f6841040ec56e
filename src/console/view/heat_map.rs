//! A figure over two swept values, in shades, with the region that meets the specification outlined.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::axes;
use super::canvas::Canvas;
use super::text::{put, row, split_bottom, width, write};
use crate::console::app::App;
use crate::console::state::Swept;
use crate::model::Axis;
use crate::model::plot::Span;
use crate::study::{Point, Status};

const SHADES: [char; 5] = ['·', '░', '▒', '▓', '█'];

fn span_of(axis: &Axis) -> Span {
    Span::around(
        axis.scale,
        axis.range.into_iter().flat_map(|(from, to)| [from, to]),
    )
}

pub(super) fn draw(screen: &mut Buffer, area: Rect, app: &App) {
    let Some(sweep) = app
        .studies
        .sweep
        .as_ref()
        .filter(|sweep| sweep.labels.len() == 2)
    else {
        return;
    };
    let (theme, glyphs) = (&app.settings.theme, app.settings.glyphs);
    let (upper, foot) = split_bottom(area, 2);
    let (x, y) = (sweep.axis(0), sweep.axis(1));
    let (x_span, y_span) = (span_of(&x), span_of(&y));
    let field = axes::draw(screen, upper, (&x, x_span), (&y, y_span), glyphs, theme);
    let (columns, mut rows) = (
        steps_along(sweep, 0, x_span, field.width),
        steps_along(sweep, 1, y_span, field.height),
    );
    rows.reverse();
    let point_at = |column: usize, row: usize| {
        sweep
            .points
            .get(&sweep.index_of(&[*columns.get(column)?, *rows.get(row)?]))
    };
    let plotted = sweep.plotted();
    let height = |point: &Point| point.figure(&plotted?.key)?.number();
    let (low, high) = sweep
        .points
        .values()
        .filter_map(height)
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
            (low.min(value), high.max(value))
        });
    for position in field.positions() {
        let (column, row) = (
            usize::from(position.x - field.x),
            usize::from(position.y - field.y),
        );
        let Some(point) = point_at(column, row) else {
            continue;
        };
        let meets = |across: isize, down: isize| {
            let neighbour = column
                .checked_add_signed(across)
                .zip(row.checked_add_signed(down));
            neighbour
                .and_then(|(column, row)| point_at(column, row))
                .is_some_and(|point| point.status == Status::Meets)
        };
        let shade = height(point).map_or('x', |value| {
            SHADES[(((value - low) / (high - low) * SHADES.len() as f64) as usize)
                .min(SHADES.len() - 1)]
        });
        match outline(meets) {
            Some(edge) => put(screen, position, edge, theme.good),
            None => put(
                screen,
                position,
                shade,
                if matches!(point.status, Status::Meets | Status::Done) {
                    theme.curve
                } else {
                    theme.faint
                },
            ),
        }
    }
    let steps = sweep.sweep.steps(sweep.selected);
    let spot = (
        x_span.share(sweep.position(0, steps[0])),
        1.0 - y_span.share(sweep.position(1, steps[1])),
    );
    Canvas::new(field, glyphs)
        .cell_at(spot)
        .into_iter()
        .for_each(|cell: Position| put(screen, cell, '◆', theme.cursor));
    if let Some(figure) = plotted {
        let print = |value: f64| figure.unit.print(value, 3);
        let scale = format!(
            " {} {} {} {}",
            figure.label,
            print(low),
            String::from_iter(SHADES),
            print(high)
        );
        let room = write(screen, row(foot, 0), &scale, theme.text);
        let names = format!("   across: {}   up: {}", x.label, y.label);
        write(
            screen,
            room,
            if width(&names) <= room.width {
                &names
            } else {
                ""
            },
            theme.faint,
        );
        let here = sweep
            .point()
            .and_then(height)
            .map(|value| format!(" ◆ {} ", figure.unit.print(value, 4)));
        let room = write(
            screen,
            row(foot, 1),
            &here.unwrap_or_default(),
            theme.heading,
        );
        write(screen, room, " outlined: meets spec  x: none", theme.faint);
    }
}

/// The step of a variable that each of `cells` shows, in rising order of its value.
fn steps_along(sweep: &Swept, variable: usize, span: Span, cells: u16) -> Vec<usize> {
    let last = sweep.sweep.variables()[variable].count() - 1;
    let (start, end) = (
        span.share(sweep.position(variable, 0)),
        span.share(sweep.position(variable, last)),
    );
    let step = |cell: u16| {
        ((f64::from(cell) + 0.5) / f64::from(cells) - start) / (end - start) * last as f64
    };
    (0..cells)
        .map(|cell| (step(cell).round() as usize).min(last))
        .collect()
}

/// The piece of outline on a cell at the rim of the region, given which cells around it are inside.
fn outline(is_inside: impl Fn(isize, isize) -> bool) -> Option<char> {
    let open = [(-1, 0), (1, 0), (0, -1), (0, 1)].map(|(across, down)| !is_inside(across, down));
    let corners = [
        ((-1, -1), '┘'),
        ((1, -1), '└'),
        ((-1, 1), '┐'),
        ((1, 1), '┌'),
    ];
    match open {
        _ if !is_inside(0, 0) => None,
        [true, true, true, true] => Some('o'),
        [true, false, true, false] => Some('┌'),
        [false, true, true, false] => Some('┐'),
        [true, false, false, true] => Some('└'),
        [false, true, false, true] => Some('┘'),
        [_, _, true, true] | [false, false, true, _] | [false, false, _, true] => Some('─'),
        [true, ..] | [_, true, ..] => Some('│'),
        _ => corners
            .into_iter()
            .find(|&((across, down), _)| !is_inside(across, down))
            .map(|(_, corner)| corner),
    }
}
