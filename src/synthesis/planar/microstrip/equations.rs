//! The narrow-band designs: Pham Cong Hung (1973), equations 30 to 35, and the textbook's.

use super::filter::{Feed, Filter};
use super::{Error, Medium, Section, Spec};
use crate::numeric::search::root;
use crate::synthesis::planar::line::{Mode, size_pair};
use crate::units::LIGHT_M_PER_S;

/// The mean impedance of the sections, which the response leaves free.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Level {
    /// That of the terminations, as in the paper.
    Terminations,
    /// Cohn's, for resonators of this many times that impedance. Gaps widen and strips narrow with it.
    Resonators(f64),
}

/// How the two modes of a section are summed up.
struct Averages {
    impedance_ohm: fn([Mode; 2]) -> f64,
    velocity: fn([Mode; 2]) -> f64,
}

/// Σ Z vᵖ over the two modes.
fn weighted(modes: [Mode; 2], power: i32) -> f64 {
    modes
        .iter()
        .map(|mode| mode.impedance_ohm * mode.velocity().powi(power))
        .sum()
}

const UNEQUAL_SPEEDS: Averages = Averages {
    impedance_ohm: |modes| (weighted(modes, 1) * weighted(modes, -1)).sqrt() / 2.0,
    velocity: |modes| (weighted(modes, 1) / weighted(modes, -1)).sqrt(),
};

const MEAN_SPEED: Averages = Averages {
    impedance_ohm: |modes| weighted(modes, 0) / 2.0,
    velocity: |[even, odd]| (even.velocity() + odd.velocity()) / 2.0,
};

pub(super) fn first_design(spec: &Spec, order: usize, level: Level) -> Result<Filter, Error> {
    build(spec, order, level, &UNEQUAL_SPEEDS)
}

/// Cohn's design, each section a quarter wave long at the mean of the two speeds.
pub(crate) fn textbook(spec: &Spec, order: usize) -> Result<Filter, Error> {
    build(spec, order, Level::Resonators(1.0), &MEAN_SPEED)
}

fn build(spec: &Spec, order: usize, level: Level, averages: &Averages) -> Result<Filter, Error> {
    let feed = spec
        .board()
        .map(|board| Feed::new(spec, board))
        .transpose()?;
    let half = (0..=order / 2).map(|index| {
        let inverter = spec.aim().inverter(order, index);
        let (coupling, mean) = match level {
            Level::Terminations => (inverter, 1.0),
            Level::Resonators(ratio) => {
                let inverter = if index == 0 {
                    inverter / ratio.sqrt()
                } else {
                    inverter
                };
                (ratio * inverter, ratio * (1.0 + inverter * inverter))
            }
        };
        section(
            spec,
            2.0 * coupling * spec.impedance_ohm,
            mean * spec.impedance_ohm,
            averages,
        )
    });
    Ok(Filter {
        order,
        half: half.collect::<Result<_, _>>()?,
        feed,
        impedance_ohm: spec.impedance_ohm,
    })
}

fn section(
    spec: &Spec,
    spread_ohm: f64,
    mean_ohm: f64,
    averages: &Averages,
) -> Result<Section, Error> {
    let quarter_wave_m =
        |modes: [Mode; 2]| LIGHT_M_PER_S * (averages.velocity)(modes) / (4.0 * spec.center_hz());
    match &spec.medium {
        Medium::Velocities { even, odd } => {
            let modes = |odd_ohm: f64| {
                [
                    Mode::lossless(odd_ohm + spread_ohm, even.powi(-2)),
                    Mode::lossless(odd_ohm, odd.powi(-2)),
                ]
            };
            let excess = |odd_ohm: f64| (averages.impedance_ohm)(modes(odd_ohm)) - mean_ohm;
            let modes = modes(root(excess, 0.01 * mean_ohm, mean_ohm).ok_or(Error::TooWide)?);
            Ok(Section::ideal(modes, quarter_wave_m(modes)))
        }
        Medium::Board(board) => {
            let pair = size_pair(
                board,
                spec.center_hz(),
                spread_ohm,
                mean_ohm,
                averages.impedance_ohm,
            )?;
            let length_m = quarter_wave_m(pair.modes(spec.center_hz())) - pair.strip.open_end_m();
            if length_m > pair.width_m() {
                Ok(Section::etched(pair, length_m))
            } else {
                Err(Error::TooShort)
            }
        }
    }
}
