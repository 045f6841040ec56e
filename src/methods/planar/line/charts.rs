//! How a line changes with its geometry and with frequency.

use super::results::{DB_PER_METRE, named};
use crate::model::{Axis, Chart, Trace};
use crate::synthesis::planar::line::{self, ACCURATE_RATIOS, Board, Design, Mode, Spec};
use crate::units::{DB_PER_NEPER, HERTZ, METRE, NUMBER, OHM};

/// The line's frequency, width and gap, of which each chart varies one.
#[derive(Debug, Clone, Copy)]
struct Point {
    board: Board,
    frequency_hz: f64,
    width_m: f64,
    gap_m: Option<f64>,
}

/// The axis of a chart, where the line stands on it, and how to move the line along it.
type Variation = (Axis, f64, fn(Point, f64) -> Point);

impl Point {
    fn mode(self, index: usize) -> Option<Mode> {
        let spec = match self.gap_m {
            Some(gap_m) => Spec::pair(self.board, self.frequency_hz, self.width_m, gap_m),
            None => Spec::single(self.board, self.frequency_hz, self.width_m),
        };
        Some(named(line::design(&spec).ok()?.modes).get(index)?.1)
    }
}

pub(super) fn all(design: &Design, board: Board, frequency_hz: f64) -> Vec<Chart> {
    let point = Point {
        board,
        frequency_hz,
        width_m: design.width_m,
        gap_m: design.gap_m,
    };
    let modes = named(design.modes);
    let chart =
        |key: &str, title: &str, (x, here, moved): Variation, y: Axis, value: fn(Mode) -> f64| {
            let trace = |index: usize| {
                Trace::curve(modes[index].0, vec![here], move |x| {
                    moved(point, x).mode(index).map_or(f64::NAN, value)
                })
            };
            let mut chart = Chart::new(key, title, x, y, trace(0));
            chart.traces.extend((1..modes.len()).map(trace));
            chart.marker("this line", here, value(modes[0].1))
        };
    let sizes = |label: &str, size_m: f64| {
        let (least_m, most_m) = (
            ACCURATE_RATIOS.0 * board.height_m,
            ACCURATE_RATIOS.1 * board.height_m,
        );
        Axis::log(label, METRE).range(least_m.min(size_m), most_m.max(size_m))
    };
    let by_width: Variation = (
        sizes("width", design.width_m),
        design.width_m,
        |point, width_m| Point { width_m, ..point },
    );
    let by_gap = |gap_m: f64| -> Variation {
        (sizes("gap", gap_m), gap_m, |point, gap_m| Point {
            gap_m: Some(gap_m),
            ..point
        })
    };
    let frequencies =
        Axis::linear("frequency", HERTZ).range(0.05 * frequency_hz, 3.0 * frequency_hz);
    let by_frequency: Variation = (frequencies, frequency_hz, |point, frequency_hz| Point {
        frequency_hz,
        ..point
    });
    let ohms = Axis::linear("impedance", OHM);
    let mut charts = vec![chart("width", "Width", by_width, ohms.clone(), |mode| {
        mode.impedance_ohm
    })];
    charts.extend(
        design
            .gap_m
            .map(|gap_m| chart("gap", "Gap", by_gap(gap_m), ohms, |mode| mode.impedance_ohm)),
    );
    let (permittivities, losses) = (
        Axis::linear("effective permittivity", NUMBER),
        Axis::linear("loss", DB_PER_METRE),
    );
    charts.push(chart(
        "dispersion",
        "Dispersion",
        by_frequency.clone(),
        permittivities,
        |mode| mode.permittivity,
    ));
    charts.push(chart("loss", "Loss", by_frequency, losses, |mode| {
        DB_PER_NEPER * mode.loss_np_per_m()
    }));
    charts
}
