//! The piezoelectric crystal and its cut.

/// A substrate's constants. The presets hold typical values; a wafer's own data should replace them
/// before a mask is ordered.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Substrate {
    /// The speed of the surface wave.
    pub velocity_m_per_s: f64,
    /// The coupling coefficient K², as a share of one.
    pub coupling: f64,
    /// The capacitance of one finger pair per length of overlap.
    pub capacitance_f_per_m: f64,
    /// The share by which delay grows per kelvin; frequencies fall by as much.
    pub delay_drift_per_k: f64,
}

impl Substrate {
    /// Lithium niobate, 128° rotated Y cut, X propagation.
    pub const LITHIUM_NIOBATE_128: Self = Self::new(3979.0, 0.056, 5.0e-10, 75e-6);
    /// Lithium niobate, Y cut, Z propagation.
    pub const LITHIUM_NIOBATE_YZ: Self = Self::new(3488.0, 0.045, 4.5e-10, 94e-6);
    /// Lithium tantalate, X cut, propagation at 112° from Y.
    pub const LITHIUM_TANTALATE_X112: Self = Self::new(3300.0, 0.0075, 4.4e-10, 18e-6);
    /// Quartz, ST cut.
    pub const QUARTZ_ST: Self = Self::new(3158.0, 0.0016, 0.503e-10, 0.0);

    /// Any other substrate.
    pub const fn new(
        velocity_m_per_s: f64,
        coupling: f64,
        capacitance_f_per_m: f64,
        delay_drift_per_k: f64,
    ) -> Self {
        Self {
            velocity_m_per_s,
            coupling,
            capacitance_f_per_m,
            delay_drift_per_k,
        }
    }
}
