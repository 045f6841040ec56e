//! What is asked of a filter.

use super::Error;
use crate::analysis::StopBand;
use crate::synthesis::lumped::prototype::{loss_of_factor_db, ripple_factor};
use crate::synthesis::planar::line::{Board, FREQUENCIES_HZ, IMPEDANCES_OHM, require};

pub(crate) const MOST_ORDER: usize = 15;
/// Bandwidth over centre frequency.
pub(crate) const WIDTHS: (f64, f64) = (1e-3, 1.0);
/// The guard band over the centre frequency.
pub(crate) const MOST_GUARD: f64 = 0.25;
/// Centre frequency times height, in GHz·mm, at which the height is a tenth of a wavelength in air.
const HIGHEST_FH: f64 = 30.0;

/// The shape of the pass band.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// Maximally flat; at the band edges the loss is 3.01 dB more than at the centre.
    Butterworth,
    /// Equal ripple across the band.
    Chebyshev {
        /// The least return loss in the band.
        return_loss_db: f64,
    },
}

/// What the sections are made of.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Medium {
    /// Lossless lines with fixed speeds, as fractions of the speed of light.
    Velocities {
        /// The speed of the even mode.
        even: f64,
        /// The speed of the odd mode.
        odd: f64,
    },
    /// Strips on a board.
    Board(Board),
}

/// The specification of a filter. It needs an order, or stop bands from which to find one.
#[derive(Debug, Clone, PartialEq)]
pub struct Spec {
    pub(crate) family: Family,
    pub(crate) center_hz: f64,
    pub(crate) bandwidth_hz: f64,
    pub(crate) medium: Medium,
    pub(crate) order: Option<usize>,
    pub(crate) stop_bands: Vec<StopBand>,
    /// The highest frequency judged, where a stop band has no upper edge.
    pub(crate) up_to_hz: Option<f64>,
    pub(crate) most_loss_db: Option<f64>,
    pub(crate) impedance_ohm: f64,
    pub(crate) refines: bool,
    pub(crate) least_gap_m: f64,
    pub(crate) least_width_m: f64,
    pub(crate) feed_length_m: Option<f64>,
    pub(crate) guard_hz: f64,
    pub(crate) guard_db: f64,
}

/// The lossless response to aim for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Aim {
    pub family: Family,
    pub from_hz: f64,
    pub to_hz: f64,
}

impl Family {
    /// |S11/S21| at the band edges.
    pub(crate) fn ripple_factor(self) -> f64 {
        match self {
            Self::Butterworth => 1.0,
            Self::Chebyshev { return_loss_db } => ripple_factor(return_loss_db).recip(),
        }
    }

    /// The loss of a lossless filter at the edges of its band.
    pub(crate) fn edge_loss_db(self) -> f64 {
        loss_of_factor_db(self.ripple_factor())
    }
}

impl Aim {
    /// The frequency at `place`, which is -1 and 1 at the band edges.
    pub fn frequency_hz(&self, place: f64) -> f64 {
        (self.from_hz * (1.0 - place) + self.to_hz * (1.0 + place)) / 2.0
    }

    pub fn relative_width(&self) -> f64 {
        (self.to_hz - self.from_hz) / self.frequency_hz(0.0)
    }
}

impl Spec {
    /// A refined filter between 50 Ω, whose band is `center_hz` ± half of `bandwidth_hz`.
    pub fn new(family: Family, center_hz: f64, bandwidth_hz: f64, medium: Medium) -> Self {
        Self {
            family,
            center_hz,
            bandwidth_hz,
            medium,
            order: None,
            stop_bands: Vec::new(),
            up_to_hz: None,
            most_loss_db: None,
            impedance_ohm: 50.0,
            refines: true,
            least_gap_m: 0.0,
            least_width_m: 0.0,
            feed_length_m: None,
            guard_hz: 0.0,
            guard_db: 0.0,
        }
    }

    /// Sets the number of resonators, from 1 to 15.
    pub fn with_order(self, order: usize) -> Self {
        Self {
            order: Some(order),
            ..self
        }
    }

    /// Sets the loss wanted outside the band.
    pub fn with_stop_bands(self, stop_bands: impl IntoIterator<Item = StopBand>) -> Self {
        Self {
            stop_bands: stop_bands.into_iter().collect(),
            ..self
        }
    }

    /// Sets the impedance of the source and the load.
    pub fn with_impedance(self, impedance_ohm: f64) -> Self {
        Self {
            impedance_ohm,
            ..self
        }
    }

    /// Sets the smallest gap and width that can be etched. Refinement keeps to them if it can.
    pub fn with_process_limits(self, least_gap_m: f64, least_width_m: f64) -> Self {
        Self {
            least_gap_m,
            least_width_m,
            ..self
        }
    }

    /// Aims `guard_hz` beyond each band edge and `guard_db` above the return loss, to leave room for tolerances.
    pub fn with_guard(self, guard_hz: f64, guard_db: f64) -> Self {
        Self {
            guard_hz,
            guard_db,
            ..self
        }
    }

    /// Stops at the narrow-band design equations.
    pub fn unrefined(self) -> Self {
        Self {
            refines: false,
            ..self
        }
    }

    pub(crate) fn band_hz(&self) -> (f64, f64) {
        (
            self.center_hz - self.bandwidth_hz / 2.0,
            self.center_hz + self.bandwidth_hz / 2.0,
        )
    }

    pub(crate) fn board(&self) -> Option<&Board> {
        match &self.medium {
            Medium::Board(board) => Some(board),
            Medium::Velocities { .. } => None,
        }
    }

    pub(super) fn aim(&self) -> Aim {
        let (from_hz, to_hz) = self.band_hz();
        let family = match self.family {
            Family::Chebyshev { return_loss_db } => Family::Chebyshev {
                return_loss_db: return_loss_db + self.guard_db,
            },
            Family::Butterworth => Family::Butterworth,
        };
        Aim {
            family,
            from_hz: from_hz - self.guard_hz,
            to_hz: to_hz + self.guard_hz,
        }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        require("the centre frequency in Hz", self.center_hz, FREQUENCIES_HZ)?;
        require(
            "the bandwidth over the centre frequency",
            self.bandwidth_hz / self.center_hz,
            WIDTHS,
        )?;
        require(
            "the guard band in Hz",
            self.guard_hz,
            (0.0, MOST_GUARD * self.center_hz),
        )?;
        require(
            "the guard on the return loss in dB",
            self.guard_db,
            (0.0, 20.0),
        )?;
        require("the impedance in ohms", self.impedance_ohm, IMPEDANCES_OHM)?;
        require("the least gap in metres", self.least_gap_m, (0.0, 1.0))?;
        require("the least width in metres", self.least_width_m, (0.0, 1.0))?;
        if let Family::Chebyshev { return_loss_db } = self.family {
            require("the return loss in dB", return_loss_db, (1.0, 60.0))?;
        }
        match self.order {
            Some(order) => require("the order", order as f64, (1.0, MOST_ORDER as f64))?,
            None if self.stop_bands.is_empty() => return Err(Error::NoOrder),
            None => {}
        }
        let (from_hz, to_hz) = self.band_hz();
        for (index, stop) in self.stop_bands.iter().enumerate() {
            require(
                "a stop band's lower edge in Hz",
                stop.from_hz,
                (0.0, FREQUENCIES_HZ.1),
            )?;
            require("a stop band's loss in dB", stop.loss_db, (0.0, 300.0))?;
            if !(stop.from_hz <= stop.to_hz && (stop.to_hz < from_hz || stop.from_hz > to_hz)) {
                return Err(Error::StopBand(index));
            }
        }
        match self.medium {
            Medium::Velocities { even, odd } => {
                require("the even mode's velocity", even, (0.05, 1.0))?;
                require("the odd mode's velocity", odd, (0.05, 1.0))?;
            }
            Medium::Board(board) => {
                board.validate()?;
                if board.electrical_height(self.center_hz) > HIGHEST_FH {
                    return Err(Error::TooThick);
                }
            }
        }
        Ok(())
    }
}
