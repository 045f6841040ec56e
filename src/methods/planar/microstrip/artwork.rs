//! The layout, its size, and the files that carry it.

use std::sync::Arc;

use super::Subject;
use crate::formats::kicad::{Footprint, Pad};
use crate::formats::{dxf, kicad};
use crate::model::{Drawing, Figure, Layout, Polygon, Report};
use crate::synthesis::planar::microstrip::outlines;
use crate::units::METRE;

/// Other metal and solder mask are kept this many heights away from the strips.
const CLEAR_HEIGHTS: f64 = 3.0;

/// Does nothing for ideal lines.
pub(super) fn add(subject: &Subject, report: &mut Report) {
    let filter = subject.filter();
    let (Some(conductors), Some(feed)) = (outlines(filter), filter.feed) else {
        return;
    };
    let polygons = conductors
        .into_iter()
        .enumerate()
        .map(|(conductor, corners_m)| Polygon {
            conductor,
            corners_m,
        });
    let layout = Arc::new(Layout {
        polygons: polygons.collect(),
    });
    let ((left, bottom), (right, top)) = layout.bounds_m().unwrap_or_default();
    report.figures.push(Figure::new(
        "layout_length",
        "layout length",
        METRE,
        right - left,
    ));
    report.figures.push(Figure::new(
        "layout_width",
        "layout width",
        METRE,
        top - bottom,
    ));
    report.drawings.push(Drawing::layout(Arc::clone(&layout)));

    // The input is on the x axis, and a half turn about the middle of the layout takes it to the output.
    let size_m = (feed.length_m.min(feed.strip.width_m), feed.strip.width_m);
    let pads = [
        (size_m.0 / 2.0, 0.0),
        (right - size_m.0 / 2.0, top + bottom),
    ]
    .map(|center_m| Pad { center_m, size_m });
    let board = feed.strip.board;
    let footprint = Footprint {
        layout: Arc::clone(&layout),
        pads,
        clearance_m: filter
            .half
            .iter()
            .filter_map(|section| section.gap_m())
            .reduce(f64::min),
        margin_m: CLEAR_HEIGHTS * board.height_m,
        description: format!(
            "Band-pass filter at {:.1} MHz, for permittivity {}, {:.3} mm over ground, metal {:.1} um",
            subject.spec.center_hz / 1e6,
            board.permittivity,
            board.height_m * 1e3,
            board.thickness_m * 1e6
        ),
    };
    report
        .exports
        .push(dxf::export(move || Arc::clone(&layout)));
    report.exports.push(kicad::export(footprint));
}
