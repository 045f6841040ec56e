//! The numbers under a chart: the cursor, its limit and the delta marker.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::chart::Cursors;
use super::text::{row, width, write};
use crate::console::look::Theme;
use crate::model::plot::Plot;
use crate::model::{Axis, Role};

const HEIGHT_DIGITS: usize = 4;

pub(super) fn draw(screen: &mut Buffer, area: Rect, plot: &Plot, cursors: Cursors, theme: &Theme) {
    let chart = &plot.chart;
    let Some(x) = cursors.main else {
        write(
            screen,
            area,
            &format!(" {} against {}", caption(&chart.y), chart.x.label),
            theme.faint,
        );
        return;
    };
    let height_at = |x: f64| chart.main().and_then(|main| main.height_at(x));
    let height_text = |height: f64| chart.y.unit.print(height, HEIGHT_DIGITS);
    let mut parts = vec![(place_text(plot, x), theme.heading)];
    if let Some(height) = height_at(x) {
        let is_crowded = chart.tightest_limit(x, height).is_some()
            && area.width < 44 + width(&chart.y.label).min(100);
        let label = if is_crowded {
            String::new()
        } else {
            format!("{} ", chart.y.label)
        };
        parts.push((label + &height_text(height), theme.text));
        if let Some(limit) = chart.tightest_limit(x, height) {
            let is_missed = plot.violates((x, height));
            let text = format!(
                "{} {}",
                if is_missed { "MISSES" } else { "limit" },
                height_text(limit.level)
            );
            parts.push((text, if is_missed { theme.bad } else { theme.text }));
            parts.push((
                format!("margin {}", chart.y.unit.print(limit.margin(height), 3)),
                theme.text,
            ));
        }
    }
    let others = chart.traces.iter().filter(|trace| trace.role != Role::Main);
    parts.extend(others.filter_map(|trace| {
        Some((
            format!("{} {}", trace.label, height_text(trace.height_at(x)?)),
            theme.faint,
        ))
    }));
    let mut room = row(area, 0);
    for (text, style) in parts {
        if width(&text) < room.width {
            room = write(screen, room, &format!(" {text}"), style);
            room = write(screen, room, " ", theme.text);
        }
    }
    if let Some(marked) = cursors.delta {
        let rise = height_at(x)
            .zip(height_at(marked))
            .map(|(here, there)| height_text(here - there))
            .unwrap_or_default();
        let text = format!(
            " Δ {}  {rise}  from {}",
            chart.x.unit.print(x - marked, HEIGHT_DIGITS),
            place_text(plot, marked)
        );
        write(screen, row(area, 1), &text, theme.text);
    }
}

fn caption(axis: &Axis) -> String {
    match axis.unit.tick_symbol() {
        "" => axis.label.clone(),
        symbol => format!("{} in {symbol}", axis.label),
    }
}

/// An x with enough digits to tell neighbouring columns apart.
fn place_text(plot: &Plot, x: f64) -> String {
    let fineness = (x.abs() / (plot.x.to - plot.x.from)).max(1.0).log10() as usize;
    let category = plot.chart.x.categories.get(x.round() as usize).cloned();
    category.unwrap_or_else(|| plot.chart.x.unit.print(x, 4 + fineness))
}
