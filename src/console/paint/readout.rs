//! The numbers under a chart: the cursor, its limit and the delta marker.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::text::{row, split_left, width, write};
use crate::console::look::Theme;
use crate::model::plot::Plot;
use crate::model::{Role, Trace};

const HEIGHT_DIGITS: usize = 4;
/// What a place, a height, a limit and a margin take together.
const COLUMNS_WITH_LIMIT: u16 = 44;

/// The cursor's x, and the delta marker's.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cursors {
    pub main: Option<f64>,
    pub delta: Option<f64>,
}

/// Without a cursor, names the axes.
pub(crate) fn draw(screen: &mut Buffer, area: Rect, plot: &Plot, cursors: Cursors, theme: &Theme) {
    let Some(x) = cursors.main else {
        write(
            screen,
            area,
            &format!(" ↑ {}  → {}", plot.chart.y.caption(), plot.chart.x.label),
            theme.faint,
        );
        return;
    };
    let mut parts = vec![(place_text(plot, x), theme.heading)];
    parts.extend(main_reading(plot, x, area.width, theme));
    for trace in plot
        .chart
        .traces
        .iter()
        .filter(|trace| trace.role != Role::Main)
    {
        let reading = height_text(plot, trace, x).map(|height| format!("{} {height}", trace.label));
        parts.extend(reading.map(|text| (text, theme.faint)));
    }
    write_parts(screen, row(area, 0), &parts);
    if let Some(marked) = cursors.delta {
        write(
            screen,
            row(area, 1),
            &delta_text(plot, x, marked),
            theme.text,
        );
    }
}

/// Writes those of the parts that fit whole.
pub(crate) fn write_parts(screen: &mut Buffer, mut room: Rect, parts: &[(String, Style)]) {
    for (text, style) in parts {
        if width(text) < room.width {
            room = write(screen, room, &format!(" {text}"), *style);
            room = split_left(room, 1).1;
        }
    }
}

fn height_text(plot: &Plot, trace: &Trace, x: f64) -> Option<String> {
    Some(plot.chart.y.unit.print(trace.height_at(x)?, HEIGHT_DIGITS))
}

/// The main trace's height at `x`, with the limit there and the margin to it.
fn main_reading(plot: &Plot, x: f64, columns: u16, theme: &Theme) -> Vec<(String, Style)> {
    let (chart, unit) = (&plot.chart, &plot.chart.y.unit);
    let Some((main, height)) = chart
        .main()
        .and_then(|main| Some((main, main.height_at(x)?)))
    else {
        return Vec::new();
    };
    let label = if chart.traces.len() > 1 {
        &main.label
    } else {
        &chart.y.label
    };
    let bare = unit.print(height, HEIGHT_DIGITS);
    let labelled = format!("{label} {bare}");
    let Some(limit) = chart.tightest_limit(x, height) else {
        return vec![(labelled, theme.text)];
    };
    let is_crowded = columns < COLUMNS_WITH_LIMIT.saturating_add(width(label));
    let (word, style) = if plot.violates((x, height)) {
        ("MISSES", theme.bad)
    } else {
        ("limit", theme.text)
    };
    vec![
        (if is_crowded { bare } else { labelled }, theme.text),
        (
            format!("{word} {}", unit.print(limit.level, HEIGHT_DIGITS)),
            style,
        ),
        (
            format!("margin {}", unit.print(limit.margin(height), 3)),
            theme.text,
        ),
    ]
}

fn delta_text(plot: &Plot, x: f64, marked: f64) -> String {
    let chart = &plot.chart;
    let rise = chart
        .main()
        .and_then(|main| Some(main.height_at(x)? - main.height_at(marked)?));
    format!(
        " Δ {}  {}  from {}",
        chart.x.unit.print(x - marked, HEIGHT_DIGITS),
        rise.map(|rise| chart.y.unit.print(rise, HEIGHT_DIGITS))
            .unwrap_or_default(),
        place_text(plot, marked)
    )
}

/// An x with enough digits to tell neighbouring columns apart.
pub(crate) fn place_text(plot: &Plot, x: f64) -> String {
    let fineness = (x.abs() / (plot.x.to - plot.x.from)).max(1.0).log10() as usize;
    let category = plot.chart.x.categories.get(x.round() as usize).cloned();
    category.unwrap_or_else(|| plot.chart.x.unit.print(x, 4 + fineness))
}
