//! How far the atmosphere bends a ray from a satellite.

use std::f64::consts::FRAC_PI_2;

use super::{EARTH_RADIUS_M, PER_N_UNIT, Slant};
use crate::numeric::quadrature::integral;
use crate::numeric::search::root;

/// Roots of the height in scale heights. The last leaves e⁻³⁶ of the air above it.
const BREAKS: [f64; 7] = [0.0, 0.01, 0.1, 0.5, 1.5, 3.0, 6.0];

impl Slant {
    /// The whole bending of a ray that arrives at `elevation_rad`, by Snell's law for spherical
    /// layers (n r cos δ is constant) in an exponential atmosphere.
    fn traced_bending_rad(&self, refractivity: f64, elevation_rad: f64) -> f64 {
        let excess = refractivity * PER_N_UNIT;
        let at_ground = (1.0 + excess) * EARTH_RADIUS_M;
        let invariant = at_ground * elevation_rad.cos();
        // Integrating over the root of the height removes the singularity of a level ray.
        let per_root = |root: f64| {
            let (heights, height_m) = (root * root, root * root * self.scale_height_m);
            let index = 1.0 + excess * (-heights).exp();
            let above_invariant = index * height_m
                + excess * (-heights).exp_m1() * EARTH_RADIUS_M
                + 2.0 * at_ground * (0.5 * elevation_rad).sin().powi(2);
            let cotangent =
                invariant / (above_invariant * (above_invariant + 2.0 * invariant)).sqrt();
            2.0 * root * excess * (-heights).exp() / index * cotangent
        };
        integral(per_root, &BREAKS)
    }

    /// The bending in the two states of the air, for a satellite seen at `elevation_deg` in the
    /// first. `None` if it is below the horizon in the second.
    pub(crate) fn bendings_rad(&self, elevation_deg: f64, traced: bool) -> Option<[f64; 2]> {
        let seen_rad = elevation_deg.to_radians();
        if !traced {
            // Csernoch's (3.6) and (5.2), which hold for flat layers.
            return Some(
                [self.refractivity, self.refractivity_to]
                    .map(|value| value * PER_N_UNIT / seen_rad.tan()),
            );
        }
        let first = self.traced_bending_rad(self.refractivity, seen_rad);
        if self.refractivity_to == self.refractivity || elevation_deg >= 90.0 {
            return Some([first; 2]);
        }
        // The satellite stays where it is, so the elevation less the bending does too.
        let misfit = |rad: f64| {
            rad - self.traced_bending_rad(self.refractivity_to, rad) - (seen_rad - first)
        };
        Some([first, first + root(misfit, 0.0, FRAC_PI_2)? - seen_rad])
    }

    pub(crate) fn tilt_rad(&self, elevation_deg: f64, traced: bool) -> Option<f64> {
        self.bendings_rad(elevation_deg, traced)
            .map(|[first, second]| (second - first).abs())
    }
}
