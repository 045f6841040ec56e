//! Loss masks.

/// One step of a stop band: at least `loss_db` from `from_hz` to `to_hz`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StopBand {
    /// The lower edge, which may be zero.
    pub from_hz: f64,
    /// The upper edge, which may be infinite.
    pub to_hz: f64,
    /// The least transducer loss allowed.
    pub loss_db: f64,
}

impl StopBand {
    /// A step of the mask; pass `f64::INFINITY` for no upper edge.
    pub fn new(from_hz: f64, to_hz: f64, loss_db: f64) -> Self {
        Self { from_hz, to_hz, loss_db }
    }
}
