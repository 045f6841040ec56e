//! Pictures of the thing to be built.

use std::sync::Arc;

use crate::circuit::ladder::Ladder;

#[derive(Debug, Clone)]
pub(crate) struct Drawing {
    pub key: String,
    /// A word or two: it names a tab.
    pub title: String,
    pub picture: Picture,
}

#[derive(Debug, Clone)]
pub(crate) enum Picture {
    Schematic(Arc<Ladder>),
    Layout(Arc<Layout>),
}

/// Metal seen from above, with y upwards.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Layout {
    pub polygons: Vec<Polygon>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Polygon {
    /// Polygons that are joined electrically share a number.
    pub conductor: usize,
    /// The outline, without the first corner repeated.
    pub corners_m: Vec<(f64, f64)>,
}

impl Drawing {
    pub fn schematic(ladder: Arc<Ladder>) -> Self {
        Self {
            key: "schematic".to_owned(),
            title: "Schematic".to_owned(),
            picture: Picture::Schematic(ladder),
        }
    }

    pub fn layout(layout: Arc<Layout>) -> Self {
        Self {
            key: "layout".to_owned(),
            title: "Layout".to_owned(),
            picture: Picture::Layout(layout),
        }
    }
}

#[cfg(test)]
impl Polygon {
    pub fn rectangle(
        conductor: usize,
        (left, bottom): (f64, f64),
        (right, top): (f64, f64),
    ) -> Self {
        Self {
            conductor,
            corners_m: vec![(left, bottom), (right, bottom), (right, top), (left, top)],
        }
    }
}

impl Layout {
    /// The lower left and upper right corners of all the metal.
    pub fn bounds_m(&self) -> Option<((f64, f64), (f64, f64))> {
        let corners = self.polygons.iter().flat_map(|polygon| &polygon.corners_m);
        corners
            .map(|&corner| (corner, corner))
            .reduce(|(low, high), ((x, y), _)| {
                ((low.0.min(x), low.1.min(y)), (high.0.max(x), high.1.max(y)))
            })
    }
}
