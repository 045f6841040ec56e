//! Inductors wound by hand, on iron-powder toroids or on air.
//!
//! [`wind`] takes a [`Request`] and gives a [`Winding`]: what to wind, and what can be expected of it.
//! The models are closed forms, so it takes microseconds.

mod adjustment;
mod air;
mod concern;
mod cores;
mod request;
mod selection;
mod toroid;
mod wire;

use std::f64::consts::{PI, TAU};
use std::fmt;

pub(crate) use air::AirCoil;
pub(crate) use concern::{Concern, MOST_RISE_KELVIN};
pub(crate) use cores::{GAUSS_T, TOROIDS};
pub(crate) use request::{CORES, Core, Drive, NamedCore, Request, Target, bounds};
pub(crate) use selection::wind;
pub(crate) use toroid::ToroidCoil;
pub(crate) use wire::Wire;

use crate::numeric::search::interpolate;
use crate::units::significant;

const VACUUM_H_PER_M: f64 = 4e-7 * PI;
/// The most turns that are considered.
const MOST_TURNS: usize = 1000;
/// Nineteen measured air coils lie from 9 % above their calculated inductance to 14 % below it.
const AIR_UNCERTAINTY: f64 = 0.15;
/// Turns laid by hand on a toroid take this many times the wire of tight ones.
const TOROID_SLACK: f64 = 1.25;
const AIR_SLACK: f64 = 1.05;
/// The wire left at each end, to hold and to solder.
const LEAD_M: f64 = 0.025;
/// Amidon's guide to the peak flux density in iron powder: hertz, and gauss.
const FLUX_GUIDE: [(f64, f64); 5] = [
    (1e6, 150.0),
    (7e6, 57.0),
    (14e6, 42.0),
    (21e6, 36.0),
    (28e6, 30.0),
];
/// Iron powder begins to saturate beyond this, however low the frequency.
const MOST_FLUX_T: f64 = 0.2;
/// The rise in kelvin is the milliwatts per square centimetre to this power, in still air.
const COOLING_EXPONENT: f64 = 0.833;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Coil {
    Toroid(ToroidCoil),
    Air(AirCoil),
}

/// A coil at the frequency and the level at which it works.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Winding {
    pub coil: Coil,
    pub frequency_hz: f64,
    pub drive: Option<Drive>,
}

/// What a continuous signal does to a winding.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Heating {
    pub rms_volts: f64,
    pub rms_amps: f64,
    /// The peak flux density in a core.
    pub flux_t: Option<f64>,
    /// In the core and the copper together.
    pub dissipation_w: f64,
    /// Above still air.
    pub rise_kelvin: f64,
}

/// The number of turns whose inductance, which rises with them, is nearest in ratio to the one wanted.
fn nearest_turns(wanted_h: f64, inductance_h: impl Fn(usize) -> f64) -> usize {
    let mut most = 2;
    while most < MOST_TURNS && inductance_h(most) < wanted_h {
        most = MOST_TURNS.min(2 * most);
    }
    let mut fewest = most / 2;
    while most - fewest > 1 {
        let middle = (fewest + most) / 2;
        *(if inductance_h(middle) < wanted_h {
            &mut fewest
        } else {
            &mut most
        }) = middle;
    }
    if inductance_h(fewest) * inductance_h(most) > wanted_h * wanted_h {
        fewest
    } else {
        most
    }
}

/// The peak flux density to stay under. Beyond the guide it goes as 1/√f, as it nearly does within it.
pub(crate) fn advised_flux_t(frequency_hz: f64) -> f64 {
    let within_hz = frequency_hz.clamp(FLUX_GUIDE[0].0, FLUX_GUIDE[FLUX_GUIDE.len() - 1].0);
    let logarithms = FLUX_GUIDE.map(|(hz, gauss)| (hz.ln(), gauss.ln()));
    let gauss = interpolate(&logarithms, within_hz.ln()).map_or(FLUX_GUIDE[0].1, f64::exp);
    (gauss * GAUSS_T * (within_hz / frequency_hz).sqrt()).min(MOST_FLUX_T)
}

/// A length as a ruler or a caliper gives it.
fn millimetres(length_m: f64) -> String {
    format!(
        "{} mm",
        significant(length_m * 1e3, if length_m < 0.01 { 2 } else { 3 })
    )
}

fn count_of_turns(turns: usize) -> String {
    format!("{turns} turn{}", if turns == 1 { "" } else { "s" })
}

impl Coil {
    fn turns(&self) -> usize {
        match self {
            Self::Toroid(coil) => coil.turns,
            Self::Air(coil) => coil.turns,
        }
    }
}

impl Winding {
    /// Such as `T68-2`, or `air`.
    pub fn core_name(&self) -> &'static str {
        match self.coil {
            Coil::Toroid(coil) => coil.core.key,
            Coil::Air(_) => "air",
        }
    }

    /// On a toroid, each pass through the hole is a turn.
    pub fn turns(&self) -> usize {
        self.coil.turns()
    }

    pub fn wire(&self) -> Wire {
        match self.coil {
            Coil::Toroid(coil) => coil.wire,
            Coil::Air(coil) => coil.wire,
        }
    }

    /// The wire to cut, with slack and two leads, up to the next centimetre.
    pub fn cut_length_m(&self) -> f64 {
        let wound_m = match self.coil {
            Coil::Toroid(coil) => TOROID_SLACK * coil.wire_m(),
            Coil::Air(coil) => AIR_SLACK * coil.wire_m(),
        };
        ((wound_m + 2.0 * LEAD_M) * 100.0).ceil() / 100.0
    }

    /// As described: a toroid with its turns spread evenly, an air coil at its length.
    pub fn inductance_h(&self) -> f64 {
        match self.coil {
            Coil::Toroid(coil) => coil.inductance_h(1.0),
            Coil::Air(coil) => coil.inductance_h(self.frequency_hz),
        }
    }

    /// The share by which a copy may differ from [`Self::inductance_h`], either way.
    pub fn uncertainty(&self) -> f64 {
        match self.coil {
            Coil::Toroid(coil) => coil.uncertainty(),
            Coil::Air(_) => AIR_UNCERTAINTY,
        }
    }

    /// The inductance with the turns spread as far as they go, and with them squeezed together.
    pub fn trim_range_h(&self) -> (f64, f64) {
        match self.coil {
            Coil::Toroid(coil) => (
                coil.inductance_h(1.0),
                coil.inductance_h(coil.least_coverage()),
            ),
            Coil::Air(coil) => (
                coil.stretched().inductance_h(self.frequency_hz),
                coil.squeezed().inductance_h(self.frequency_hz),
            ),
        }
    }

    fn copper_ohm(&self, frequency_hz: f64) -> f64 {
        match self.coil {
            Coil::Toroid(coil) => coil.copper_ohm(frequency_hz),
            Coil::Air(coil) => coil.copper_ohm(frequency_hz),
        }
    }

    /// The series resistance at small signals, at any frequency well below self-resonance.
    pub fn resistance_ohm(&self, frequency_hz: f64) -> f64 {
        self.copper_ohm(frequency_hz)
            + match self.coil {
                Coil::Toroid(coil) => coil.core_ohm(frequency_hz),
                Coil::Air(_) => 0.0,
            }
    }

    /// At small signals. A toroid's is good to a factor of two or three, and an air coil's is that of a
    /// clean coil far from metal.
    pub fn q_at(&self, frequency_hz: f64) -> f64 {
        TAU * frequency_hz * self.inductance_h() / self.resistance_ohm(frequency_hz)
    }

    pub fn q(&self) -> f64 {
        self.q_at(self.frequency_hz)
    }

    /// A rough estimate, for a toroid no more than the order of magnitude.
    pub fn self_capacitance_f(&self) -> f64 {
        match self.coil {
            Coil::Toroid(coil) => coil.self_capacitance_f(),
            Coil::Air(coil) => coil.self_capacitance_f(),
        }
    }

    pub fn self_resonance_hz(&self) -> f64 {
        1.0 / (TAU * (self.inductance_h() * self.self_capacitance_f()).sqrt())
    }

    /// `None` without a drive.
    pub fn heating(&self) -> Option<Heating> {
        let (rms_volts, rms_amps) = self
            .drive?
            .volts_and_amps(TAU * self.frequency_hz * self.inductance_h());
        let mut dissipation_w = rms_amps * rms_amps * self.copper_ohm(self.frequency_hz);
        let (flux_t, surface_m2) = match self.coil {
            Coil::Toroid(coil) => {
                let flux_t = coil.flux_t(self.frequency_hz, rms_volts);
                dissipation_w += coil.core_loss_w(self.frequency_hz, flux_t);
                (Some(flux_t), coil.surface_m2())
            }
            Coil::Air(coil) => (None, coil.surface_m2()),
        };
        let milliwatts_per_cm2 = 0.1 * dissipation_w / surface_m2;
        Some(Heating {
            rms_volts,
            rms_amps,
            flux_t,
            dissipation_w,
            rise_kelvin: milliwatts_per_cm2.powf(COOLING_EXPONENT),
        })
    }
}

/// What to wind, such as "12 turns of AWG 20 (0.81 mm) on T50-6 (yellow), spread evenly".
impl fmt::Display for Winding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} of {} on ",
            count_of_turns(self.turns()),
            self.wire()
        )?;
        match self.coil {
            Coil::Toroid(coil) => write!(
                out,
                "{} ({}), spread evenly",
                coil.core.key, coil.core.mix.colour
            ),
            Coil::Air(coil) => write!(
                out,
                "a rod of {}, {} long",
                millimetres(coil.former_m),
                millimetres(coil.length_m)
            ),
        }
    }
}
