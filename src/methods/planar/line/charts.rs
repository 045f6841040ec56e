//! How a line changes with its geometry and with frequency.

use super::results::{DB_PER_METRE, named};
use crate::model::{Axis, Chart, Trace};
use crate::synthesis::planar::line::{self, ACCURATE_RATIOS, Design, Given, Mode, Spec, Structure};
use crate::units::{DB_PER_NEPER, HERTZ, METRE, NUMBER, OHM};

/// The span of the charts against frequency, in multiples of the line's own.
const FREQUENCY_SPAN: (f64, f64) = (0.05, 3.0);

/// What a chart varies.
#[derive(Debug, Clone, Copy)]
enum Variable {
    Width,
    Gap,
    Frequency,
}

/// A line of known geometry.
#[derive(Debug, Clone, Copy)]
struct Line {
    spec: Spec,
    design: Design,
}

impl Line {
    /// The mode of this index with `variable` moved to `x`, if the model reaches that far.
    fn mode(self, index: usize, variable: Variable, x: f64) -> Option<Mode> {
        let (
            mut spec,
            Design {
                mut width_m,
                mut gap_m,
                ..
            },
        ) = (self.spec, self.design);
        match variable {
            Variable::Width => width_m = x,
            Variable::Gap => gap_m = Some(x),
            Variable::Frequency => spec.frequency_hz = x,
        }
        spec.given = Given::Geometry { width_m, gap_m };
        Some(named(line::design(&spec).ok()?.modes).get(index)?.1)
    }

    /// The horizontal axis, and where the line stands on it.
    fn axis(self, variable: Variable) -> (Axis, f64) {
        let (label, size_m) = match variable {
            Variable::Width => ("width", self.design.width_m),
            Variable::Gap => ("gap", self.design.gap_m.unwrap_or_default()),
            Variable::Frequency => {
                let here_hz = self.spec.frequency_hz;
                let axis = Axis::linear("frequency", HERTZ);
                return (
                    axis.range(FREQUENCY_SPAN.0 * here_hz, FREQUENCY_SPAN.1 * here_hz),
                    here_hz,
                );
            }
        };
        let height_m = self.spec.board.height_m;
        let (least_m, most_m) = (ACCURATE_RATIOS.0 * height_m, ACCURATE_RATIOS.1 * height_m);
        (
            Axis::log(label, METRE).range(least_m.min(size_m), most_m.max(size_m)),
            size_m,
        )
    }

    fn chart(
        self,
        [key, title]: [&str; 2],
        variable: Variable,
        y: Axis,
        value: fn(Mode) -> f64,
    ) -> Chart {
        let (modes, (x, here)) = (named(self.design.modes), self.axis(variable));
        let trace = |index: usize| {
            Trace::curve(modes[index].0, vec![here], move |x| {
                self.mode(index, variable, x).map_or(f64::NAN, value)
            })
        };
        let mut chart = Chart::new(key, title, x, y, trace(0));
        chart.traces.extend((1..modes.len()).map(trace));
        chart.marker("this line", here, value(modes[0].1))
    }
}

pub(super) fn all(spec: &Spec, design: &Design) -> Vec<Chart> {
    let line = Line {
        spec: *spec,
        design: *design,
    };
    let ohms = Axis::linear("impedance", OHM);
    let mut charts = vec![
        line.chart(["width", "Width"], Variable::Width, ohms.clone(), |mode| {
            mode.impedance_ohm
        }),
    ];
    if design.gap_m.is_some() {
        charts.push(line.chart(["gap", "Gap"], Variable::Gap, ohms, |mode| {
            mode.impedance_ohm
        }));
    }
    if spec.structure == Structure::Microstrip {
        let y = Axis::linear("effective permittivity", NUMBER);
        charts.push(line.chart(
            ["dispersion", "Dispersion"],
            Variable::Frequency,
            y,
            |mode| mode.permittivity,
        ));
    }
    let y = Axis::linear("loss", DB_PER_METRE);
    charts.push(
        line.chart(["loss", "Loss"], Variable::Frequency, y, |mode| {
            DB_PER_NEPER * mode.loss_np_per_m()
        }),
    );
    charts
}
