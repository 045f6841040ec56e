//! One layer of wire on an iron-powder toroid.
//!
//! The maker's A_L N² holds for a full winding. A few turns have more, since each makes flux close
//! around its own wire, and bunched turns have more still, since flux leaks across the bare part of
//! the core. Both additions pass through air, so they depend on the core's size but not on its mix.

use std::f64::consts::{PI, SQRT_2, TAU};

use super::cores::{GAUSS_T, Toroid};
use super::{VACUUM_H_PER_M, Wire, nearest_turns};

/// The inductance that the wire adds. Fitted to five published windings of 10 to 14 turns on T37 and
/// T50 cores, which give 0.33 to 0.50 µH/m.
const WIRE_H_PER_M: f64 = 0.42e-6;
/// The leakage of bunched turns is this times μ0 N² times the path, times the square of the bare share
/// of the core. Fitted to G4OEP's 14 turns on a T50-2: 1060 nH spread, and 1600 nH within 120°.
const LEAKAGE: f64 = 0.155;
/// That measurement is also as far as squeezing is known.
const LEAST_COVERAGE: f64 = 1.0 / 3.0;
/// The share of the hole's rim that turns laid by hand can fill. Fitted to the maker's counts.
const PACKING: f64 = 0.8;
/// Wire is chosen to fill no more of a layer than this, so that the turns can be moved.
const ROOM_TO_TRIM: f64 = 0.6;
/// Wire thicker than this share of the hole is too stiff to lie on the core.
const STIFFEST: f64 = 1.0 / 9.0;
/// The flux density at which a small-signal Q is stated.
const SMALL_SIGNAL_T: f64 = GAUSS_T;
/// The least of Medhurst's self-capacitance for a solenoid, by its diameter. Nothing was measured on
/// toroids, so this gives only the order of magnitude.
const CAPACITANCE_F_PER_M: f64 = 46e-12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ToroidCoil {
    pub core: Toroid,
    pub turns: usize,
    pub wire: Wire,
}

impl ToroidCoil {
    /// Without a `wire`, the thickest that leaves room to trim.
    pub(super) fn new(core: Toroid, turns: usize, wire: Option<Wire>) -> Self {
        let suits = |&wire: &Wire| {
            wire.diameter_m <= STIFFEST * core.size.inner_m
                && Self { core, turns, wire }.fill() <= ROOM_TO_TRIM
        };
        Self {
            core,
            turns,
            wire: wire.unwrap_or_else(|| Wire::thickest(suits)),
        }
    }

    /// The whole turns that come nearest to an inductance when spread.
    pub(super) fn nearest(core: Toroid, inductance_h: f64, wire: Option<Wire>) -> Self {
        // The wire hardly matters to the inductance, so a first guess of the turns chooses it.
        let guess = Self::new(core, (inductance_h / core.factor_h).sqrt() as usize, wire);
        let turns = nearest_turns(inductance_h, |turns| {
            Self { turns, ..guess }.inductance_h(1.0)
        });
        Self::new(core, turns, wire)
    }

    /// How many turns would touch all round the hole; none if two wires do not pass through it.
    fn touching_turns(&self) -> f64 {
        let (hole_m, wire_m) = (self.core.size.inner_m, self.wire.outer_m());
        if hole_m < 2.0 * wire_m {
            0.0
        } else {
            PI / (wire_m / (hole_m - wire_m)).asin()
        }
    }

    /// The turns that one layer holds.
    pub fn capacity(&self) -> f64 {
        PACKING * self.touching_turns()
    }

    /// The share of one layer that is used.
    pub fn fill(&self) -> f64 {
        self.turns as f64 / self.capacity()
    }

    /// The least share of the core into which the turns can be squeezed.
    pub fn least_coverage(&self) -> f64 {
        self.fill().clamp(LEAST_COVERAGE, 1.0)
    }

    /// The wire in the turns, pulled tight.
    pub fn wire_m(&self) -> f64 {
        let size = self.core.size;
        self.turns as f64
            * (size.outer_m - size.inner_m + 2.0 * size.height_m + PI * self.wire.outer_m())
    }

    /// A_L N², as catalogues and most calculators give it.
    pub fn catalogue_h(&self) -> f64 {
        self.core.factor_h * (self.turns as f64).powi(2)
    }

    fn full_leakage_h(&self) -> f64 {
        LEAKAGE * VACUUM_H_PER_M * self.core.size.path_m * (self.turns as f64).powi(2)
    }

    /// With the turns spread evenly over the share `coverage` of the core.
    pub fn inductance_h(&self, coverage: f64) -> f64 {
        self.catalogue_h()
            + WIRE_H_PER_M * self.wire_m()
            + self.full_leakage_h() * (1.0 - coverage).powi(2)
    }

    /// The coverage that comes nearest to an inductance.
    pub fn coverage_for(&self, inductance_h: f64) -> f64 {
        let leakage_h = (inductance_h - self.inductance_h(1.0)).max(0.0);
        (1.0 - (leakage_h / self.full_leakage_h()).sqrt()).max(self.least_coverage())
    }

    /// The maker's tolerance, and half of what the wire adds.
    pub(super) fn uncertainty(&self) -> f64 {
        self.core.mix.tolerance + 0.5 * (1.0 - self.catalogue_h() / self.inductance_h(1.0))
    }

    /// The peak flux density, by Faraday's law.
    pub(super) fn flux_t(&self, frequency_hz: f64, rms_volts: f64) -> f64 {
        SQRT_2 * rms_volts / (TAU * frequency_hz * self.turns as f64 * self.core.size.area_m2)
    }

    pub(super) fn core_loss_w(&self, frequency_hz: f64, flux_t: f64) -> f64 {
        let size = self.core.size;
        self.core.mix.loss_w_per_m3(frequency_hz, flux_t) * size.path_m * size.area_m2
    }

    pub(super) fn copper_ohm(&self, frequency_hz: f64) -> f64 {
        self.wire_m() * self.wire.ohm_per_m(frequency_hz)
    }

    /// The series resistance that stands for the core's loss at small signals.
    pub(super) fn core_ohm(&self, frequency_hz: f64) -> f64 {
        let volts = SMALL_SIGNAL_T / self.flux_t(frequency_hz, 1.0);
        let amps = volts / (TAU * frequency_hz * self.catalogue_h());
        self.core_loss_w(frequency_hz, SMALL_SIGNAL_T) / (amps * amps)
    }

    pub(super) fn self_capacitance_f(&self) -> f64 {
        CAPACITANCE_F_PER_M * self.core.size.outer_m
    }

    /// The outside of the wound core.
    pub(super) fn surface_m2(&self) -> f64 {
        let (size, layers_m) = (self.core.size, 2.0 * self.wire.outer_m());
        let (outer_m, inner_m) = (size.outer_m + layers_m, (size.inner_m - layers_m).max(0.0));
        PI * (outer_m + inner_m) * (0.5 * (outer_m - inner_m) + size.height_m + layers_m)
    }
}
