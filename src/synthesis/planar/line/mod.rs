//! Single and coupled microstrip lines, from geometry to impedance and back.
//!
//! ```
//! use passband::line::{Board, Modes, Spec, design};
//!
//! let alumina = Board::new(9.5, 0.635e-3).with_metal(10e-6, 2.34e-8);
//! let line = design(&Spec::single_of_impedance(alumina, 4e9, 50.0))?;
//! assert!((0.60e-3..0.65e-3).contains(&line.width_m));
//! assert!(matches!(line.modes, Modes::Single(mode) if (mode.impedance_ohm - 50.0).abs() < 1e-6));
//! # Ok::<(), passband::line::Error>(())
//! ```

mod board;
mod dispersion;
pub(crate) mod materials;
mod pair;
mod sizing;
mod strip;
#[cfg(test)]
mod tests;

pub use board::{Board, Mode};
pub(crate) use pair::Pair;
pub(crate) use sizing::{ACCURATE_RATIOS, GAP_RATIOS, WIDTH_RATIOS, size_pair, size_strip};
pub(crate) use strip::Strip;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Given {
    Width(f64),
    WidthAndGap(f64, f64),
    Impedance(f64),
    Impedances(f64, f64),
}

/// A line at one frequency, given by its geometry or by its impedance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spec {
    board: Board,
    frequency_hz: f64,
    given: Given,
}

/// The waves that a line carries.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Modes {
    /// The one wave of a single strip.
    Single(Mode),
    /// The two waves of a pair, each described per strip.
    Pair {
        /// Both strips at the same voltage.
        even: Mode,
        /// The strips at opposite voltages.
        odd: Mode,
    },
}

/// A line's geometry and what travels along it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The width of each strip.
    pub width_m: f64,
    /// The gap of a pair.
    pub gap_m: Option<f64>,
    /// Impedance, speed and loss.
    pub modes: Modes,
    /// The length that the field beyond an open end adds to one strip alone.
    pub open_end_m: f64,
}

/// Why a line cannot be calculated.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is not a number, or lies outside what the model can compute.
    #[error("{name} is {value:e}; give {least:e} to {most:e}")]
    OutOfRange {
        /// The quantity, with its unit.
        name: &'static str,
        /// What was given.
        value: f64,
        /// The least allowed.
        least: f64,
        /// The most allowed.
        most: f64,
    },
    /// The even-mode impedance does not exceed the odd-mode one.
    #[error("the even-mode impedance must be above the odd-mode impedance")]
    NoCoupling,
    /// The impedance is too high for the board.
    #[error("the strips would be too narrow for the board's height")]
    TooNarrow,
    /// The impedance is too low for the board.
    #[error("the strips would be too wide for the board's height")]
    TooWide,
    /// The coupling is too strong for any gap.
    #[error("the gap would be under {} of the board's height", GAP_RATIOS.0)]
    TooTight,
    /// The coupling is too weak for the model.
    #[error("the coupling is weaker than the model resolves at any gap")]
    TooLoose,
}

impl Spec {
    /// One strip of the given width.
    pub fn single(board: Board, frequency_hz: f64, width_m: f64) -> Self {
        Self {
            board,
            frequency_hz,
            given: Given::Width(width_m),
        }
    }

    /// Two equal strips side by side.
    pub fn pair(board: Board, frequency_hz: f64, width_m: f64, gap_m: f64) -> Self {
        Self {
            board,
            frequency_hz,
            given: Given::WidthAndGap(width_m, gap_m),
        }
    }

    /// The strip that has the given impedance.
    pub fn single_of_impedance(board: Board, frequency_hz: f64, impedance_ohm: f64) -> Self {
        Self {
            board,
            frequency_hz,
            given: Given::Impedance(impedance_ohm),
        }
    }

    /// The pair that has the given even-mode and odd-mode impedances.
    pub fn pair_of_impedances(
        board: Board,
        frequency_hz: f64,
        even_ohm: f64,
        odd_ohm: f64,
    ) -> Self {
        Self {
            board,
            frequency_hz,
            given: Given::Impedances(even_ohm, odd_ohm),
        }
    }
}

pub(crate) fn require(
    name: &'static str,
    value: f64,
    (least, most): (f64, f64),
) -> Result<(), Error> {
    if (least..=most).contains(&value) {
        Ok(())
    } else {
        Err(Error::OutOfRange {
            name,
            value,
            least,
            most,
        })
    }
}

pub(crate) const WIDTH_NAME: &str = "the width in metres";
pub(crate) const GAP_NAME: &str = "the gap in metres";
pub(crate) const FREQUENCIES_HZ: (f64, f64) = (1e3, 1e12);
pub(crate) const IMPEDANCES_OHM: (f64, f64) = (1.0, 1e3);

/// Finds the geometry if it is not given, and analyses it.
pub fn design(spec: &Spec) -> Result<Design, Error> {
    let Spec {
        ref board,
        frequency_hz,
        given,
    } = *spec;
    board.validate()?;
    require("the frequency in Hz", frequency_hz, FREQUENCIES_HZ)?;
    let (width_m, gap_m) = match given {
        Given::Width(width_m) => (width_m, None),
        Given::WidthAndGap(width_m, gap_m) => (width_m, Some(gap_m)),
        Given::Impedance(ohms) => {
            require("the impedance in ohms", ohms, IMPEDANCES_OHM)?;
            (size_strip(board, frequency_hz, ohms)?, None)
        }
        Given::Impedances(even_ohm, odd_ohm) => {
            require("the even-mode impedance in ohms", even_ohm, IMPEDANCES_OHM)?;
            require("the odd-mode impedance in ohms", odd_ohm, IMPEDANCES_OHM)?;
            if even_ohm <= odd_ohm {
                return Err(Error::NoCoupling);
            }
            let mean = |[even, odd]: [Mode; 2]| (even.impedance_ohm + odd.impedance_ohm) / 2.0;
            let pair = size_pair(
                board,
                frequency_hz,
                even_ohm - odd_ohm,
                (even_ohm + odd_ohm) / 2.0,
                mean,
            )?;
            (pair.width_m(), Some(pair.gap_m))
        }
    };
    let in_metres = |(least, most): (f64, f64)| {
        (
            least * board.height_m * (1.0 - 1e-9),
            most * board.height_m * (1.0 + 1e-9),
        )
    };
    let strip = Strip::new(board, width_m);
    let modes = match gap_m {
        None => {
            require(WIDTH_NAME, width_m, in_metres(sizing::SINGLE_WIDTH_RATIOS))?;
            Modes::Single(strip.mode(frequency_hz))
        }
        Some(gap_m) => {
            require(WIDTH_NAME, width_m, in_metres(WIDTH_RATIOS))?;
            require(GAP_NAME, gap_m, in_metres((GAP_RATIOS.0, 1e3)))?;
            let [even, odd] = Pair::new(board, width_m, gap_m).modes(frequency_hz);
            Modes::Pair { even, odd }
        }
    };
    Ok(Design {
        width_m,
        gap_m,
        modes,
        open_end_m: strip.open_end_m(),
    })
}
