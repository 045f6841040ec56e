//! A line's figures, and the table of its modes.

use crate::model::{Column, Figure, Report, Table};
use crate::synthesis::planar::line::{Board, Design, Mode, Modes};
use crate::units::{DB_PER_NEPER, DECIBEL, METRE, NUMBER, OHM, Unit};

pub(super) const DB_PER_METRE: Unit = Unit::plain("dB/m");

pub(super) fn named(modes: Modes) -> Vec<(&'static str, Mode)> {
    match modes {
        Modes::Single(mode) => vec![("single", mode)],
        Modes::Pair { even, odd } => vec![("even", even), ("odd", odd)],
    }
}

pub(super) fn report(
    design: &Design,
    board: &Board,
    frequency_hz: f64,
    angle_degrees: f64,
) -> Report {
    let decibels = |mode: Mode| DB_PER_NEPER * mode.loss_np_per_m();
    let mut figures = vec![Figure::new("width", "width", METRE, design.width_m)];
    figures.extend(
        design
            .gap_m
            .map(|gap_m| Figure::new("gap", "gap", METRE, gap_m)),
    );
    let wavelength_m = match design.modes {
        Modes::Single(mode) => {
            figures.extend([
                Figure::new("impedance", "impedance", OHM, mode.impedance_ohm),
                Figure::new(
                    "effective_permittivity",
                    "effective permittivity",
                    NUMBER,
                    mode.permittivity,
                ),
                Figure::new("loss", "loss", DB_PER_METRE, decibels(mode)),
                Figure::new("q", "unloaded Q", NUMBER, mode.quality(frequency_hz)),
            ]);
            mode.wavelength_m(frequency_hz)
        }
        Modes::Pair { even, odd } => {
            let (even_ohm, odd_ohm) = (even.impedance_ohm, odd.impedance_ohm);
            let coupling = Some((even_ohm - odd_ohm) / (even_ohm + odd_ohm))
                .filter(|&coupling| coupling > 0.0);
            figures.extend([
                Figure::new("z_even", "Z even", OHM, even_ohm),
                Figure::new("z_odd", "Z odd", OHM, odd_ohm),
                Figure::new(
                    "coupling",
                    "coupling",
                    DECIBEL,
                    coupling.map(|coupling| -20.0 * coupling.log10()),
                ),
                Figure::new("z_differential", "differential Z", OHM, 2.0 * odd_ohm),
                Figure::new(
                    "permittivity_even",
                    "even permittivity",
                    NUMBER,
                    even.permittivity,
                ),
                Figure::new(
                    "permittivity_odd",
                    "odd permittivity",
                    NUMBER,
                    odd.permittivity,
                ),
                Figure::new("loss_even", "even loss", DB_PER_METRE, decibels(even)),
                Figure::new("loss_odd", "odd loss", DB_PER_METRE, decibels(odd)),
            ]);
            2.0 / (even.wavelength_m(frequency_hz).recip() + odd.wavelength_m(frequency_hz).recip())
        }
    };
    figures.extend([
        Figure::new("wavelength", "wavelength", METRE, wavelength_m),
        Figure::new(
            "length",
            "length of the angle",
            METRE,
            wavelength_m * angle_degrees / 360.0,
        ),
        Figure::new("open_end", "open end adds", METRE, design.open_end_m),
        Figure::new(
            "skin_depth",
            "skin depth",
            METRE,
            board.skin_depth_m(frequency_hz),
        ),
        Figure::new("permittivity", "permittivity", NUMBER, board.permittivity),
    ]);
    Report {
        figures,
        tables: vec![modes(design, frequency_hz)],
        ..Report::default()
    }
}

fn modes(design: &Design, frequency_hz: f64) -> Table {
    let columns = [
        Column::plain("mode", "Mode"),
        Column::new("impedance", "Z", OHM).digits(4),
        Column::new("velocity", "v/c", NUMBER).digits(4),
        Column::new("wavelength", "Wavelength", METRE).digits(4),
        Column::new("conductor_loss", "In metal", DB_PER_METRE).digits(3),
        Column::new("dielectric_loss", "In board", DB_PER_METRE).digits(3),
        Column::new("q", "Q", NUMBER).digits(3),
    ];
    let mut table = Table::new("modes", "Modes", columns);
    for (name, mode) in named(design.modes) {
        table.push([
            name.into(),
            mode.impedance_ohm.into(),
            mode.velocity().into(),
            mode.wavelength_m(frequency_hz).into(),
            (DB_PER_NEPER * mode.conductor_loss_np_per_m).into(),
            (DB_PER_NEPER * mode.dielectric_loss_np_per_m).into(),
            mode.quality(frequency_hz).into(),
        ]);
    }
    table
}
