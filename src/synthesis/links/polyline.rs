//! A curve given as points joined by straight lines.

use super::{Bounds, Error};
use crate::numeric::search::interpolate;

const MOST_POINTS: usize = 1000;

/// Beyond its ends it keeps their values; with no points it is zero.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Polyline {
    /// In rising x.
    pub points: Vec<(f64, f64)>,
}

impl Polyline {
    /// From the rows of the input `table`, which may come in any order.
    pub fn checked(
        table: &str,
        rows: &[(f64, f64)],
        x: &Bounds,
        y: &Bounds,
    ) -> Result<Self, Error> {
        if rows.len() > MOST_POINTS {
            return Err(Error::new(
                table,
                format!("has {} rows; the most is {MOST_POINTS}", rows.len()),
            ));
        }
        for (index, row) in rows.iter().enumerate() {
            x.check(row.0)
                .and(y.check(row.1))
                .map_err(|error| error.in_row(table, index))?;
            let is_same =
                |earlier: &(f64, f64)| (earlier.0 - row.0).abs() <= 1e-12 * row.0.abs().max(1.0);
            if let Some(earlier) = rows[..index].iter().position(is_same) {
                let reason = format!("is in row {} too; move or remove one of them", earlier + 1);
                return Err(x.refuse(row.0, &reason).in_row(table, index));
            }
        }
        let mut points = rows.to_vec();
        points.sort_by(|one, other| one.0.total_cmp(&other.0));
        Ok(Self { points })
    }

    pub fn at(&self, x: f64) -> f64 {
        let (Some(first), Some(last)) = (self.points.first(), self.points.last()) else {
            return 0.0;
        };
        interpolate(&self.points, x).unwrap_or(if x > last.0 { last.1 } else { first.1 })
    }

    pub fn xs(&self) -> impl Iterator<Item = f64> + Clone {
        self.points.iter().map(|point| point.0)
    }

    /// The part between `from` and `to`, with x rescaled to run from exactly 0 to exactly 1.
    pub fn across(&self, from: f64, to: f64) -> Self {
        let scaled = self
            .points
            .iter()
            .map(|&(x, y)| ((x - from) / (to - from), y));
        let inside = scaled.filter(|point| point.0 > 1e-12 && point.0 < 1.0 - 1e-12);
        Self {
            points: [(0.0, self.at(from))]
                .into_iter()
                .chain(inside)
                .chain([(1.0, self.at(to))])
                .collect(),
        }
    }
}
