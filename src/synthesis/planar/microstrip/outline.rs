//! The metal of a filter, seen from above.

use super::Filter;

/// A stretch of one strip.
#[derive(Debug, Clone, Copy)]
struct Stretch {
    left: f64,
    right: f64,
    bottom: f64,
    top: f64,
}

impl Stretch {
    /// The next stretch of the same strip. The wider of the two juts away from the open end that
    /// lies beside the narrower, so that no clearance is less than a gap.
    fn continued(&self, width_m: f64, length_m: f64) -> Self {
        let (bottom, top) = if width_m > self.top - self.bottom {
            (self.bottom, self.bottom + width_m)
        } else {
            (self.top - width_m, self.top)
        };
        Self {
            left: self.right,
            right: self.right + length_m,
            bottom,
            top,
        }
    }

    fn joined(&self, next: &Self) -> Vec<(f64, f64)> {
        let mut corners = vec![
            (self.left, self.bottom),
            (self.right, self.bottom),
            (next.left, next.bottom),
            (next.right, next.bottom),
            (next.right, next.top),
            (next.left, next.top),
            (self.right, self.top),
            (self.left, self.top),
        ];
        corners.dedup_by(|one, other| (one.0 - other.0).hypot(one.1 - other.1) < 1e-12);
        corners
    }
}

/// The corners of each conductor in metres, anticlockwise: the input, each resonator, the output.
/// The input's feed line starts on the origin and runs along x. `None` for ideal lines.
pub(crate) fn outlines(filter: &Filter) -> Option<Vec<Vec<(f64, f64)>>> {
    let feed = filter.feed?;
    let half_width_m = feed.strip.width_m / 2.0;
    let mut open = Stretch {
        left: 0.0,
        right: feed.length_m,
        bottom: -half_width_m,
        top: half_width_m,
    };
    let mut conductors = Vec::new();
    for section in filter.sections() {
        let width_m = section.width_m()?;
        let lower = open.continued(width_m, section.length_m());
        conductors.push(open.joined(&lower));
        let bottom = lower.top + section.gap_m()?;
        open = Stretch {
            bottom,
            top: bottom + width_m,
            ..lower
        };
    }
    conductors.push(open.joined(&open.continued(feed.strip.width_m, feed.length_m)));
    Some(conductors)
}
