//! A two-port's layout as a footprint for KiCad 7 and later.

use std::sync::Arc;

use super::dxf::ascii;
use crate::model::{Export, Layout};

/// A rectangular pad, lying on the layout's metal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pad {
    pub center_m: (f64, f64),
    pub size_m: (f64, f64),
}

#[derive(Debug, Clone)]
pub(crate) struct Footprint {
    pub layout: Arc<Layout>,
    pub pads: [Pad; 2],
    /// The least gap in the layout, which the design-rule check must allow.
    pub clearance_m: f64,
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

fn points(corners_m: &[(f64, f64)]) -> String {
    format!(
        "(pts{})",
        corners_m
            .iter()
            .map(|&corner| format!(" (xy {})", place(corner)))
            .collect::<String>()
    )
}

/// Library names become file names, and `${...}` in any text would be expanded.
fn plain(text: &str, also_allowed: &str) -> String {
    let keep = |letter: char| letter.is_ascii_alphanumeric() || also_allowed.contains(letter);
    ascii(text)
        .chars()
        .map(|letter| if keep(letter) { letter } else { '_' })
        .collect()
}

fn write(name: &str, footprint: &Footprint) -> String {
    let name = plain(if name.is_empty() { "filter" } else { name }, ".-");
    let ((left, bottom), (right, top)) = footprint.layout.bounds_m().unwrap_or_default();
    let (bottom, top) = (bottom - footprint.margin_m, top + footprint.margin_m);
    let area = points(&[(left, bottom), (right, bottom), (right, top), (left, top)]);
    let label = |kind: &str, text: &str, y: f64, layer: &str| {
        let at = place(((left + right) / 2.0, y));
        format!(
            "  (fp_text {kind} \"{text}\" (at {at}) (layer \"{layer}\") (effects (font (size 1 1) (thickness 0.15))))\n"
        )
    };
    let shape = |points: &str, layer: &str, stroke_mm: f64| {
        let fill = if stroke_mm > 0.0 { "none" } else { "solid" };
        format!(
            "  (fp_poly {points} (stroke (width {stroke_mm}) (type solid)) (fill {fill}) (layer \"{layer}\"))\n"
        )
    };
    // Only as a net tie may a footprint's drawn copper touch its pads.
    let mut text = format!(
        "(footprint \"{name}\" (version 20221018) (generator passband)\n  (layer \"F.Cu\")\n  (descr \"{}\")\n  \
         (clearance {:.6})\n  (attr exclude_from_pos_files exclude_from_bom)\n  (net_tie_pad_groups \"1, 2\")\n",
        plain(&footprint.description, " .,-"),
        footprint.clearance_m * 0.99e3,
    );
    text += &label("reference", "REF**", top + 1e-3, "F.SilkS");
    text += &label("value", &name, bottom - 1e-3, "F.Fab");
    text.extend(
        footprint
            .layout
            .polygons
            .iter()
            .map(|polygon| shape(&points(&polygon.corners_m), "F.Cu", 0.0)),
    );
    text += &shape(&area, "F.Mask", 0.0);
    text += &shape(&area, "F.CrtYd", 0.05);
    for (
        number,
        Pad {
            center_m,
            size_m: (length, width),
        },
    ) in (1..).zip(footprint.pads)
    {
        let (at, size) = (place(center_m), place((length, -width)));
        text +=
            &format!("  (pad \"{number}\" smd rect (at {at}) (size {size}) (layers \"F.Cu\"))\n");
    }
    text + &format!(
        "  (zone (net 0) (net_name \"\") (layer \"F.Cu\") (hatch edge 0.5) (connect_pads (clearance 0)) (min_thickness 0.25)\n    \
         (keepout (tracks allowed) (vias not_allowed) (pads allowed) (copperpour not_allowed) (footprints allowed))\n    \
         (fill (thermal_gap 0.5) (thermal_bridge_width 0.5))\n    (polygon {area}))\n)\n"
    )
}
