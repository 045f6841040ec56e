//! A line's figures, and the table of its modes.

use crate::model::{Column, Figure, Report, Table};
use crate::synthesis::planar::line::{Design, Mode, Modes, Spec, Structure};
use crate::units::{DB_PER_NEPER, DECIBEL, METRE, NUMBER, OHM, Unit};

pub(super) const DB_PER_METRE: Unit = Unit::plain("dB/m");

pub(super) fn named(modes: Modes) -> Vec<(&'static str, Mode)> {
    match modes {
        Modes::Single(mode) => vec![("single", mode)],
        Modes::Pair { even, odd } => vec![("even", even), ("odd", odd)],
    }
}

pub(super) fn report(spec: &Spec, design: &Design, angle_degrees: f64) -> Report {
    let frequency_hz = spec.frequency_hz;
    let mut figures = vec![Figure::new("width", "width", METRE, design.width_m)];
    figures.extend(
        design
            .gap_m
            .map(|gap_m| Figure::new("gap", "gap", METRE, gap_m)),
    );
    let wavelength_m = match design.modes {
        Modes::Single(mode) => {
            figures.extend(single_figures(mode, frequency_hz));
            mode.wavelength_m(frequency_hz)
        }
        Modes::Pair { even, odd } => {
            figures.extend(pair_figures(even, odd));
            2.0 / (even.wavelength_m(frequency_hz).recip() + odd.wavelength_m(frequency_hz).recip())
        }
    };
    let length_m = wavelength_m * angle_degrees / 360.0;
    figures.push(Figure::new("wavelength", "wavelength", METRE, wavelength_m));
    figures.push(Figure::new(
        "length",
        "length of the angle",
        METRE,
        length_m,
    ));
    if spec.structure == Structure::Microstrip {
        figures.push(Figure::new(
            "open_end",
            "open end adds",
            METRE,
            design.open_end_m,
        ));
    }
    let skin_depth_m = spec.board.skin_depth_m(frequency_hz);
    figures.push(Figure::new("skin_depth", "skin depth", METRE, skin_depth_m));
    Report {
        figures,
        tables: vec![modes(design, frequency_hz)],
        ..Report::default()
    }
}

fn loss_db_per_m(mode: Mode) -> f64 {
    DB_PER_NEPER * mode.loss_np_per_m()
}

fn single_figures(mode: Mode, frequency_hz: f64) -> [Figure; 4] {
    [
        Figure::new("impedance", "impedance", OHM, mode.impedance_ohm),
        Figure::new(
            "effective_permittivity",
            "effective permittivity",
            NUMBER,
            mode.permittivity,
        ),
        Figure::new("loss", "loss", DB_PER_METRE, loss_db_per_m(mode)),
        Figure::new("q", "unloaded Q", NUMBER, mode.quality(frequency_hz)),
    ]
}

fn pair_figures(even: Mode, odd: Mode) -> [Figure; 8] {
    let (even_ohm, odd_ohm) = (even.impedance_ohm, odd.impedance_ohm);
    let coupling = (even_ohm - odd_ohm) / (even_ohm + odd_ohm);
    let coupling_db = (coupling > 0.0).then(|| -20.0 * coupling.log10());
    [
        Figure::new("z_even", "Z even", OHM, even_ohm),
        Figure::new("z_odd", "Z odd", OHM, odd_ohm),
        Figure::new("coupling", "coupling", DECIBEL, coupling_db),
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
        Figure::new("loss_even", "even loss", DB_PER_METRE, loss_db_per_m(even)),
        Figure::new("loss_odd", "odd loss", DB_PER_METRE, loss_db_per_m(odd)),
    ]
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
