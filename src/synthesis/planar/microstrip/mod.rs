//! Parallel-coupled microstrip band-pass filters.
//!
//! The first design is that of Pham Cong Hung (1973), which allows for the different speeds of the
//! even and odd modes. It is then refined on the exact response of the sections.
//!
//! ```
//! use passband::line::Board;
//! use passband::microstrip::{Family, Medium, Spec, design};
//!
//! let medium = Medium::Board(Board::new(3.66, 0.508e-3).with_metal(35e-6, 1.72e-8));
//! let spec = Spec::new(Family::Chebyshev { return_loss_db: 20.0 }, 5.8e9, 400e6, medium).with_order(3);
//! let filter = design(&spec)?;
//! assert!(filter.meets_spec() && filter.sections().count() == 4);
//! assert!(filter.response(5.7e9).return_loss_db() > 19.99);
//! # Ok::<(), passband::microstrip::Error>(())
//! ```

mod assess;
mod choose;
mod equations;
mod filter;
mod interpolated;
mod outline;
mod refine;
mod section;
mod spec;
#[cfg(test)]
mod tests;
mod tune;

pub(crate) use assess::{Demand, Margin, half_power_band, peaks};
pub(crate) use choose::{HEAVY_LOSS_DB, SKIRT_REACH};
pub(crate) use equations::{Level, textbook};
pub(crate) use filter::Filter;
pub(crate) use interpolated::Interpolated;
pub(crate) use outline::outlines;
pub use section::Section;
pub use spec::{Family, Medium, Spec};
pub(crate) use spec::{MOST_GUARD, MOST_ORDER, WIDTHS};

use super::line;
use crate::circuit::two_port::Scattering;
use crate::numeric::{Cancelled, Control};

/// A filter, and how it stands against its specification.
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    pub(crate) filter: Filter,
    /// The pass band's return loss or edges come first.
    pub(crate) margins: Vec<Margin>,
    pub(crate) level: Level,
}

/// Why there is no design.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range, or a section cannot be made on this board.
    #[error(transparent)]
    Line(#[from] line::Error),
    /// Neither an order nor a stop band is given.
    #[error("give an order, or stop bands from which to find it")]
    NoOrder,
    /// The stop band of this index is reversed, or reaches into the pass band.
    #[error("stop band {} must run upwards and lie outside the pass band", .0 + 1)]
    StopBand(usize),
    /// The stop bands are too near or too deep.
    #[error("the stop bands need more than {MOST_ORDER} resonators")]
    TooSteep,
    /// The first section would need an odd-mode impedance of zero or less.
    #[error("the band is too wide for the design equations")]
    TooWide,
    /// The substrate is too large a part of a wavelength to guide a simple wave.
    #[error("the board is too thick for this frequency")]
    TooThick,
    /// A section would be too short, for its width, to act as a line.
    #[error("the sections would be shorter than they are wide")]
    TooShort,
    /// The caller stopped the work.
    #[error("cancelled")]
    Cancelled,
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Design {
    /// The coupled sections from input to output, one more than the order.
    pub fn sections(&self) -> impl Iterator<Item = &Section> {
        self.filter.sections()
    }

    /// The width of the feed lines, on a board.
    pub fn feed_width_m(&self) -> Option<f64> {
        self.filter.feed.map(|feed| feed.strip.width_m)
    }

    /// The response between the outer ends of the feed lines, with loss.
    pub fn response(&self, frequency_hz: f64) -> Scattering {
        self.filter.response(frequency_hz)
    }

    /// Whether that response keeps to every limit.
    pub fn meets_spec(&self) -> bool {
        self.margins.iter().all(Margin::is_met)
    }
}

/// Designs the filter. If none is found that meets the specification, the nearest is returned.
pub fn design(spec: &Spec) -> Result<Design, Error> {
    design_with(spec, &Control::default())
}

pub(crate) fn design_with(spec: &Spec, control: &Control) -> Result<Design, Error> {
    spec.validate()?;
    match spec.order {
        Some(order) => choose::of_order(spec, order, control),
        None => choose::of_least_order(spec, control),
    }
}
