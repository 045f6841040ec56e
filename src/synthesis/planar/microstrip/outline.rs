//! Conductors seen from above.

/// The corners of one conductor in metres, anticlockwise.
pub(crate) type Outline = Vec<(f64, f64)>;

/// Corners nearer than this, in metres, are one.
const SAME_PLACE_M: f64 = 1e-12;

/// A rectangle of a conductor that runs along x.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub top: f64,
}

impl Stretch {
    /// The input's feed line, which starts on the origin.
    pub fn feed(width_m: f64, length_m: f64) -> Self {
        Self {
            left: 0.0,
            right: length_m,
            bottom: -width_m / 2.0,
            top: width_m / 2.0,
        }
    }

    /// The stretch that follows this one, between the heights given.
    pub fn followed_by(&self, length_m: f64, (bottom, top): (f64, f64)) -> Self {
        Self {
            left: self.right,
            right: self.right + length_m,
            bottom,
            top,
        }
    }
}

/// The outline of stretches that follow each other from left to right.
pub(super) fn joined(stretches: &[Stretch]) -> Outline {
    let below = stretches
        .iter()
        .flat_map(|at| [(at.left, at.bottom), (at.right, at.bottom)]);
    let above = stretches
        .iter()
        .rev()
        .flat_map(|at| [(at.right, at.top), (at.left, at.top)]);
    let mut corners: Outline = below.chain(above).collect();
    corners.dedup_by(|one, other| (one.0 - other.0).hypot(one.1 - other.1) < SAME_PLACE_M);
    corners
}
