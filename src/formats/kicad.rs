//! A two-port's layout as a footprint for KiCad 7 and later.
//!
//! KiCad's design-rule check takes drawn copper that touches a pad for a short. Each port's conductor
//! is therefore itself a pad, of custom shape. Where one conductor joins both ports, as in a
//! low-pass, it is drawn, and the footprint is a net tie.

use std::sync::Arc;

use super::dxf::ascii;
use crate::model::{Export, Layout, Polygon};

/// The share of the least gap that the footprint asks as its clearance, to allow for rounding.
const CLEARANCE_SHARE: f64 = 0.99;
const LABEL_OFFSET_M: f64 = 1e-3;
const COURTYARD_STROKE_MM: f64 = 0.05;

/// The rectangle at which a track joins a port's conductor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pad {
    pub center_m: (f64, f64),
    pub size_m: (f64, f64),
}

#[derive(Debug, Clone)]
pub(crate) struct Footprint {
    /// The first polygon holds the first pad, and the last the second.
    pub layout: Arc<Layout>,
    pub pads: [Pad; 2],
    /// The least gap in the layout, which the design-rule check must allow; `None` if it has no gap.
    pub clearance_m: Option<f64>,
    /// How far beyond the metal solder mask and copper pours are kept away.
    pub margin_m: f64,
    /// What the footprint is valid for, such as the board.
    pub description: String,
}

pub(crate) fn export(footprint: Footprint) -> Export {
    Export::new(
        "kicad",
        "kicad_mod",
        "A footprint for KiCad 7 and later",
        move |name| Ok(write(name, &footprint).into_bytes()),
    )
}

/// Millimetres with y downwards, to KiCad's resolution of a nanometre.
fn place((x, y): (f64, f64)) -> String {
    format!("{:.6} {:.6}", x * 1e3, 0.0 - y * 1e3)
}

fn points(corners_m: &[(f64, f64)], origin_m: (f64, f64)) -> String {
    let corners = corners_m
        .iter()
        .map(|&(x, y)| format!(" (xy {})", place((x - origin_m.0, y - origin_m.1))));
    format!("(pts{})", corners.collect::<String>())
}

/// Library names become file names, and `${...}` in any text would be expanded.
fn plain(text: &str, also_allowed: &str) -> String {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || also_allowed.contains(letter);
    ascii(text)
        .chars()
        .map(|letter| if is_allowed(letter) { letter } else { '_' })
        .collect()
}

fn label(kind: &str, text: &str, at_m: (f64, f64), layer: &str) -> String {
    let at = place(at_m);
    format!(
        "  (fp_text {kind} \"{text}\" (at {at}) (layer \"{layer}\") (effects (font (size 1 1) (thickness 0.15))))\n"
    )
}

/// Filled if it has no stroke.
fn shape(corners_m: &[(f64, f64)], layer: &str, stroke_mm: f64) -> String {
    let (points, fill) = (
        points(corners_m, (0.0, 0.0)),
        if stroke_mm > 0.0 { "none" } else { "solid" },
    );
    format!(
        "  (fp_poly {points} (stroke (width {stroke_mm}) (type solid)) (fill {fill}) (layer \"{layer}\"))\n"
    )
}

/// A plain rectangle, or one that takes in the whole of `conductor`.
fn pad(number: usize, pad: Pad, conductor: Option<&Polygon>) -> String {
    let (at, size) = (place(pad.center_m), place((pad.size_m.0, -pad.size_m.1)));
    let position = format!("(at {at}) (size {size}) (layers \"F.Cu\")");
    match conductor {
        None => format!("  (pad \"{number}\" smd rect {position})\n"),
        Some(conductor) => format!(
            "  (pad \"{number}\" smd custom {position}\n    (options (clearance outline) (anchor rect))\n    \
             (primitives (gr_poly {} (width 0) (fill yes))))\n",
            points(&conductor.corners_m, pad.center_m)
        ),
    }
}

fn copper(footprint: &Footprint) -> String {
    let (ends, drawn) = match footprint.layout.polygons.as_slice() {
        [first, between @ .., last] => ([Some(first), Some(last)], between),
        whole => ([None, None], whole),
    };
    let drawn = drawn
        .iter()
        .map(|polygon| shape(&polygon.corners_m, "F.Cu", 0.0));
    drawn
        .chain([0, 1].map(|port| pad(port + 1, footprint.pads[port], ends[port])))
        .collect()
}

fn keep_out(corners_m: &[(f64, f64)]) -> String {
    format!(
        "  (zone (net 0) (net_name \"\") (layer \"F.Cu\") (hatch edge 0.5) (connect_pads (clearance 0)) (min_thickness 0.25)\n    \
         (keepout (tracks allowed) (vias not_allowed) (pads allowed) (copperpour not_allowed) (footprints allowed))\n    \
         (fill (thermal_gap 0.5) (thermal_bridge_width 0.5))\n    (polygon {}))\n",
        points(corners_m, (0.0, 0.0))
    )
}

fn write(name: &str, footprint: &Footprint) -> String {
    let name = plain(if name.is_empty() { "filter" } else { name }, ".-");
    let ((left, bottom), (right, top)) = footprint.layout.bounds_m().unwrap_or_default();
    let (bottom, top, middle) = (
        bottom - footprint.margin_m,
        top + footprint.margin_m,
        left.midpoint(right),
    );
    let area = [(left, bottom), (right, bottom), (right, top), (left, top)];
    let mut text = format!(
        "(footprint \"{name}\" (version 20221018) (generator passband)\n  (layer \"F.Cu\")\n  (descr \"{}\")\n",
        plain(&footprint.description, " .,-")
    );
    if let Some(clearance_m) = footprint.clearance_m {
        text += &format!("  (clearance {:.6})\n", CLEARANCE_SHARE * clearance_m * 1e3);
    }
    // One opening in the solder mask uncovers all the conductors.
    text += "  (attr exclude_from_pos_files exclude_from_bom allow_soldermask_bridges)\n";
    if footprint.layout.polygons.len() == 1 {
        text += "  (net_tie_pad_groups \"1, 2\")\n";
    }
    text += &label(
        "reference",
        "REF**",
        (middle, top + LABEL_OFFSET_M),
        "F.SilkS",
    );
    text += &label("value", &name, (middle, bottom - LABEL_OFFSET_M), "F.Fab");
    text += &shape(&area, "F.Mask", 0.0);
    text += &shape(&area, "F.CrtYd", COURTYARD_STROKE_MM);
    text + &copper(footprint) + &keep_out(&area) + ")\n"
}
