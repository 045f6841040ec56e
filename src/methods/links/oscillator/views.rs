//! The table and charts of `oscillator`.

use std::sync::Arc;

use crate::model::{Axis, Chart, Column, Role, Shading, Table, Trace};
use crate::synthesis::links::oscillator::spec::{CELSIUS, PPM, YEARS};
use crate::synthesis::links::oscillator::{Design, Spec, Sum};
use crate::units::HERTZ;

/// The error from temperature and the age, at a place along a chart.
type State = Arc<dyn Fn(f64) -> (f64, f64) + Send + Sync>;

pub(super) fn budget(spec: &Spec, clock: &Design) -> Table {
    let columns = [
        Column::plain("cause", "Cause"),
        Column::new("error", "Error", PPM).digits(4),
        Column::new("offset", "Offset", HERTZ).digits(4),
    ];
    let mut table = Table::new("budget", "Budget", columns);
    let rows = [
        ("calibration", spec.calibration_ppm),
        ("temperature", clock.temperature_ppm),
        ("supply", spec.supply_ppm),
        ("load", spec.load_ppm),
        ("ageing", clock.ageing_ppm),
        ("worst case", clock.worst_case_ppm),
        ("root sum square", clock.root_sum_square_ppm),
    ];
    for (cause, error_ppm) in rows {
        table.push([
            cause.into(),
            error_ppm.into(),
            (1e-6 * error_ppm * spec.frequency_hz).into(),
        ]);
    }
    table
}

pub(super) fn charts(spec: &Spec, clock: &Design, sum: Sum, limit_ppm: Option<f64>) -> Vec<Chart> {
    let (coldest, hottest) = spec.celsius.clone().into_inner();
    let temperatures = Axis::linear("temperature", CELSIUS).range(coldest - 10.0, hottest + 10.0);
    let (crystal, temperature_ppm) = (spec.crystal, clock.temperature_ppm);
    // Both totals along x, the judged one first.
    let totals = |key, title, x: Axis, judged: (f64, f64), state: State| {
        let trace = |label, sum| {
            let (spec, state) = (spec.clone(), Arc::clone(&state));
            Trace::curve(label, Vec::new(), move |x| {
                let (temperature_ppm, years) = state(x);
                spec.total_ppm(sum, temperature_ppm, years)
            })
        };
        let (worst, likely) = (
            trace("worst case", Sum::WorstCase),
            trace("root sum square", Sum::RootSumSquare),
        );
        let (main, other) = if sum == Sum::WorstCase {
            (worst, likely)
        } else {
            (likely, worst)
        };
        let top_ppm = 1.3 * clock.worst_case_ppm.max(limit_ppm.unwrap_or(0.0)).max(0.1);
        Chart::new(
            key,
            title,
            x,
            Axis::linear("error", PPM).range(0.0, top_ppm),
            main,
        )
        .with(other)
        .limits(limit_ppm.map(|limit_ppm| Shading::at_most(judged.0, judged.1, limit_ppm)))
    };
    let years = spec.years;
    let ages = Axis::linear("age", YEARS).range(0.0, (2.0 * years).max(1.0));
    let cut = |label, share| {
        Trace::curve(label, Vec::new(), move |celsius| {
            crystal.shift_ppm(share, celsius)
        })
    };
    let mut cubic = Chart::new(
        "crystal",
        "Crystal",
        temperatures.clone(),
        Axis::linear("shift", PPM),
        cut("nominal", 0.0),
    );
    if crystal.slope_tolerance_ppm_per_k > 0.0 {
        cubic = cubic
            .with(cut("least slope", -1.0).role(Role::Envelope))
            .with(cut("most slope", 1.0).role(Role::Envelope));
    }
    vec![
        totals(
            "temperature",
            "Temperature",
            temperatures,
            (coldest, hottest),
            Arc::new(move |celsius| (crystal.error_ppm(celsius), years)),
        ),
        totals(
            "ageing",
            "Ageing",
            ages,
            (0.0, years),
            Arc::new(move |years| (temperature_ppm, years)),
        ),
        cubic,
    ]
}
