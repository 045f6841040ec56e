//! Iron-powder toroids. The numbers are Micrometals', as other catalogues and calculators quote them.

/// The bare dimensions of a core.
#[derive(Debug, PartialEq)]
pub(crate) struct Size {
    pub outer_m: f64,
    pub inner_m: f64,
    pub height_m: f64,
    /// The effective length and cross-section of the magnetic path.
    pub path_m: f64,
    pub area_m2: f64,
}

/// An iron-powder material.
#[derive(Debug, PartialEq)]
pub(crate) struct Mix {
    pub number: u8,
    /// The paint by which it is known.
    pub colour: &'static str,
    /// Where it gives a good Q. Published lists differ, so this is advice.
    pub advised_hz: (f64, f64),
    pub drift_per_kelvin: f64,
    /// The maker's tolerance on the inductance factor.
    pub tolerance: f64,
    /// The a, b and c of the maker's fit to the hysteresis loss.
    hysteresis: [f64; 3],
    /// The d of the same fit, for eddy currents.
    eddy: f64,
}

/// A core that can be bought.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Toroid {
    /// Its name, such as `T68-2`.
    pub key: &'static str,
    pub size: &'static Size,
    pub mix: &'static Mix,
    /// A_L, the inductance per turn squared of a full winding.
    pub factor_h: f64,
}

impl Mix {
    /// The loss at a peak flux density, by the maker's fit f/(a/B³ + b/B^2.3 + c/B^1.65) + d B² f²,
    /// which is in mW/cm³ for B in gauss.
    pub fn loss_w_per_m3(&self, frequency_hz: f64, flux_t: f64) -> f64 {
        let ([a, b, c], gauss) = (self.hysteresis, flux_t / GAUSS_T);
        let hysteresis =
            frequency_hz / (a / gauss.powi(3) + b / gauss.powf(2.3) + c / gauss.powf(1.65));
        1e3 * (hysteresis + self.eddy * (gauss * frequency_hz).powi(2))
    }
}

pub(crate) const GAUSS_T: f64 = 1e-4;

/// Outer diameter, inner diameter and height in mm, path in cm, and cross-section in cm².
const fn size([outer, inner, height]: [f64; 3], path: f64, area: f64) -> Size {
    Size {
        outer_m: outer * 1e-3,
        inner_m: inner * 1e-3,
        height_m: height * 1e-3,
        path_m: path * 1e-2,
        area_m2: area * 1e-4,
    }
}

const fn mix(
    number: u8,
    colour: &'static str,
    advised_hz: (f64, f64),
    drift_ppm: f64,
    eddy: f64,
) -> Mix {
    Mix {
        number,
        colour,
        advised_hz,
        drift_per_kelvin: drift_ppm * 1e-6,
        tolerance: 0.05,
        hysteresis: [4.0e9, 3.0e8, 2.7e6],
        eddy,
    }
}

const fn toroid(
    key: &'static str,
    size: &'static Size,
    mix: &'static Mix,
    factor_nh: f64,
) -> Toroid {
    Toroid {
        key,
        size,
        mix,
        factor_h: factor_nh * 1e-9,
    }
}

const MIX_1: Mix = Mix {
    tolerance: 0.1,
    hysteresis: [1.9e9, 2.0e8, 9.0e5],
    ..mix(1, "blue", (0.5e6, 5e6), 280.0, 43e-16)
};
const MIX_2: Mix = mix(2, "red", (2e6, 30e6), 95.0, 9.6e-16);
const MIX_6: Mix = mix(6, "yellow", (10e6, 50e6), 35.0, 8.9e-16);
const MIX_7: Mix = mix(7, "white", (3e6, 35e6), 30.0, 9.6e-16);
const MIX_10: Mix = mix(10, "black", (30e6, 100e6), 150.0, 8.0e-16);
const MIX_17: Mix = mix(17, "blue and yellow", (20e6, 200e6), 50.0, 4.4e-16);

const T25: Size = size([6.48, 3.05, 2.44], 1.50, 0.037);
const T30: Size = size([7.80, 3.84, 3.25], 1.84, 0.060);
const T37: Size = size([9.53, 5.21, 3.25], 2.31, 0.064);
const T44: Size = size([11.2, 5.82, 4.04], 2.68, 0.099);
const T50: Size = size([12.7, 7.70, 4.83], 3.19, 0.112);
const T68: Size = size([17.5, 9.40, 4.83], 4.23, 0.179);
const T80: Size = size([20.2, 12.6, 6.35], 5.14, 0.231);
const T94: Size = size([23.9, 14.2, 7.92], 5.97, 0.362);
const T106: Size = size([26.9, 14.5, 11.1], 6.49, 0.659);
const T130: Size = size([33.0, 19.8, 11.1], 8.28, 0.698);
const T157: Size = size([39.9, 24.1, 14.5], 10.1, 1.06);
const T200: Size = size([50.8, 31.8, 14.0], 13.0, 1.27);

/// By rising size.
pub(crate) const TOROIDS: [Toroid; 54] = [
    toroid("T25-2", &T25, &MIX_2, 3.4),
    toroid("T25-6", &T25, &MIX_6, 2.7),
    toroid("T25-7", &T25, &MIX_7, 2.9),
    toroid("T25-10", &T25, &MIX_10, 1.9),
    toroid("T25-17", &T25, &MIX_17, 1.2),
    toroid("T30-2", &T30, &MIX_2, 4.3),
    toroid("T30-6", &T30, &MIX_6, 3.6),
    toroid("T30-10", &T30, &MIX_10, 2.5),
    toroid("T30-17", &T30, &MIX_17, 1.6),
    toroid("T37-2", &T37, &MIX_2, 4.0),
    toroid("T37-6", &T37, &MIX_6, 3.0),
    toroid("T37-7", &T37, &MIX_7, 3.2),
    toroid("T37-10", &T37, &MIX_10, 2.5),
    toroid("T37-17", &T37, &MIX_17, 1.5),
    toroid("T44-2", &T44, &MIX_2, 5.2),
    toroid("T44-6", &T44, &MIX_6, 4.2),
    toroid("T44-7", &T44, &MIX_7, 4.6),
    toroid("T44-10", &T44, &MIX_10, 3.3),
    toroid("T44-17", &T44, &MIX_17, 1.85),
    toroid("T50-1", &T50, &MIX_1, 10.0),
    toroid("T50-2", &T50, &MIX_2, 4.9),
    toroid("T50-6", &T50, &MIX_6, 4.0),
    toroid("T50-7", &T50, &MIX_7, 4.3),
    toroid("T50-10", &T50, &MIX_10, 3.1),
    toroid("T50-17", &T50, &MIX_17, 1.8),
    toroid("T68-1", &T68, &MIX_1, 11.5),
    toroid("T68-2", &T68, &MIX_2, 5.7),
    toroid("T68-6", &T68, &MIX_6, 4.7),
    toroid("T68-7", &T68, &MIX_7, 5.2),
    toroid("T68-10", &T68, &MIX_10, 3.2),
    toroid("T68-17", &T68, &MIX_17, 2.1),
    toroid("T80-2", &T80, &MIX_2, 5.5),
    toroid("T80-6", &T80, &MIX_6, 4.5),
    toroid("T80-10", &T80, &MIX_10, 3.2),
    toroid("T80-17", &T80, &MIX_17, 2.2),
    toroid("T94-2", &T94, &MIX_2, 8.4),
    toroid("T94-6", &T94, &MIX_6, 7.0),
    toroid("T94-10", &T94, &MIX_10, 5.8),
    toroid("T94-17", &T94, &MIX_17, 2.9),
    toroid("T106-2", &T106, &MIX_2, 13.5),
    toroid("T106-6", &T106, &MIX_6, 11.6),
    toroid("T106-10", &T106, &MIX_10, 8.5),
    toroid("T106-17", &T106, &MIX_17, 5.1),
    toroid("T130-2", &T130, &MIX_2, 11.0),
    toroid("T130-6", &T130, &MIX_6, 9.6),
    toroid("T130-7", &T130, &MIX_7, 10.3),
    toroid("T130-10", &T130, &MIX_10, 6.83),
    toroid("T130-17", &T130, &MIX_17, 4.0),
    toroid("T157-2", &T157, &MIX_2, 14.0),
    toroid("T157-6", &T157, &MIX_6, 11.5),
    toroid("T157-10", &T157, &MIX_10, 8.2),
    toroid("T157-17", &T157, &MIX_17, 5.3),
    toroid("T200-2", &T200, &MIX_2, 12.0),
    toroid("T200-6", &T200, &MIX_6, 10.4),
];
