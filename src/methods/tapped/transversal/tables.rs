//! The tables of a tolerance analysis.

use super::causes::{Cause, MEASURES};
use crate::model::{Cell, Column, Table};
use crate::numeric::{Cancelled, Control};
use crate::synthesis::tapped::transversal::Design;
use crate::synthesis::tapped::transversal::monte_carlo::Copies;
use crate::units::{DB_PER_NEPER, DECIBEL, HERTZ, SECOND, Unit};

/// The columns that a taps file is known by.
pub(in crate::methods) fn tap_columns() -> [Column; 2] {
    [
        Column::new("time", "Time", SECOND),
        Column::plain("weight", "Weight").digits(7),
    ]
}

pub(super) fn taps(design: &Design) -> Table {
    let line = &design.line;
    let compensated = (line.flat_loss_np() > 0.0).then(|| line.compensated_taps(design.taps()));
    let mut columns = Vec::from(tap_columns());
    columns.extend(
        compensated
            .iter()
            .map(|_| Column::plain("compensated", "Compensated").digits(7)),
    );
    columns.extend(
        design
            .words
            .iter()
            .map(|_| Column::plain("integer", "Integer")),
    );
    let mut table = Table::new("taps", "Taps", columns);
    for (index, &weight) in design.taps().iter().enumerate() {
        let mut cells = vec![Cell::from(index as f64 * line.delay_s), weight.into()];
        cells.extend(compensated.iter().map(|taps| Cell::from(taps[index])));
        cells.extend(
            design
                .words
                .iter()
                .map(|words| Cell::Count(words.integers[index])),
        );
        table.push(cells);
    }
    table
}

/// The paper's main bounds, and then every cause's effect if there is any.
pub(super) fn by_frequency(
    design: &Design,
    copies: Option<&Copies>,
    frequencies_hz: &[f64],
    control: &Control,
) -> Result<Vec<Table>, Cancelled> {
    let frequency = Column::new("frequency", "Frequency", HERTZ);
    let columns = [
        frequency.clone(),
        Column::plain("amplitude", "Amplitude").digits(4),
        Column::new("group_delay", "Delay", SECOND).digits(4),
        Column::plain("tap_bound", "Taps ±").digits(4),
        Column::new("line_loss_bound", "Line loss ±", DECIBEL).digits(3),
        Column::new("line_delay_bound", "Line delay ±", SECOND).digits(3),
    ];
    let mut tolerance = Table::new("tolerance", "Tolerance", columns);
    let measures = MEASURES.map(|shown| Column::new(shown.key, shown.title, shown.unit).digits(3));
    let mut effects = Table::new(
        "effects",
        "Effects",
        [frequency, Column::plain("cause", "Cause")]
            .into_iter()
            .chain(measures),
    );
    let causes = Cause::present(design);
    for &hz in frequencies_hz {
        control.check()?;
        let local = design.filter.at(hz);
        let ripple = design.ripple_bound(&local);
        let row = [
            hz,
            local.response.norm(),
            local.group_delay_s,
            design.tap_bound(hz),
            ripple.loss_np * DB_PER_NEPER,
            ripple.delay_s,
        ];
        tolerance.push(row.map(Cell::from));
        for cause in &causes {
            let Some(effect) = cause.effect(design, copies, &local) else {
                continue;
            };
            effects.push(
                [hz.into(), cause.label().into()]
                    .into_iter()
                    .chain(MEASURES.map(|shown| shown.of(&effect).into())),
            );
        }
    }
    Ok([tolerance]
        .into_iter()
        .chain((!causes.is_empty()).then_some(effects))
        .collect())
}

pub(super) fn sensitivities(design: &Design, frequency_hz: f64) -> Table {
    let columns = [
        Column::plain("tap", "Tap"),
        Column::plain("amplitude", "Amplitude per unit"),
        Column::new("phase", "Phase per unit", Unit::plain("rad")),
    ];
    let mut table = Table::new("sensitivity", "Sensitivity", columns);
    for (index, (amplitude, phase)) in design
        .filter
        .tap_sensitivities(design.line.section(frequency_hz).transfer)
        .into_iter()
        .enumerate()
    {
        table.push([(index + 1).into(), amplitude.into(), phase.into()]);
    }
    table
}
