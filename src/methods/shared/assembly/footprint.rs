//! Each part's footprint in KiCad's standard library.

use super::Detailed;
use crate::circuit::component::Kind;
use crate::synthesis::lumped::build::{Package, usual_package};
use crate::synthesis::lumped::winding::Coil;

/// Upright toroids, with the outer diameter that each has room for.
const TOROIDS: [(f64, &str); 5] = [
    (10.0e-3, "L10.0mm_W5.0mm_P5.08mm"),
    (16.0e-3, "L16.0mm_W8.0mm_P7.62mm"),
    (26.7e-3, "L26.7mm_W14.0mm_P10.16mm_Pulse_D"),
    (41.9e-3, "L41.9mm_W19.1mm_P15.80mm_Vishay_TJ7"),
    (67.6e-3, "L67.6mm_W36.1mm_P31.80mm_Vishay_TJ9"),
];
/// The library has no air coils, so axial parts of these lengths stand in.
const AIR_COILS: [(f64, &str); 4] = [
    (5.3e-3, "L5.3mm_D2.2mm_P7.62mm_Horizontal_Vishay_IM-1"),
    (13.0e-3, "L13.0mm_D4.5mm_P15.24mm_Horizontal_Fastron_HCCC"),
    (20.0e-3, "L20.0mm_D8.0mm_P25.40mm_Horizontal"),
    (30.0e-3, "L30.0mm_D8.0mm_P35.56mm_Horizontal_Fastron_77A"),
];

/// The smallest that has room, or else the largest.
fn fitting(sizes: &[(f64, &'static str)], needed_m: f64) -> &'static str {
    let roomy = sizes.iter().find(|&&(room_m, _)| room_m >= needed_m);
    roomy.or(sizes.last()).map_or("", |&(_, name)| name)
}

fn of_wound(coil: Option<Coil>) -> String {
    let (shape, size) = match coil {
        Some(Coil::Air(coil)) => ("Axial", fitting(&AIR_COILS, coil.length_m)),
        Some(Coil::Toroid(coil)) => {
            let wound_m = coil.core.size.outer_m + 2.0 * coil.wire.outer_m();
            ("Toroid_Vertical", fitting(&TOROIDS, wound_m))
        }
        None => ("Toroid_Vertical", TOROIDS[1].1),
    };
    format!("Inductor_THT:L_{shape}_{size}")
}

impl Detailed {
    /// A footprint of KiCad's own libraries.
    pub(super) fn footprint(&self, place: usize) -> String {
        let (part, construction) = (
            &self.assembly.netlist.components[place],
            &self.assembly.construction,
        );
        let package = construction
            .package
            .unwrap_or(usual_package(construction.reference_hz));
        let size = match package {
            _ if !self.is_bought(place) => None,
            Package::Leaded => None,
            Package::Chip1206 => Some("1206_3216Metric"),
            Package::Chip0805 => Some("0805_2012Metric"),
            Package::Chip0603 => Some("0603_1608Metric"),
            Package::Chip0402 => Some("0402_1005Metric"),
        };
        match (part.kind, size) {
            (Kind::Crystal { .. }, _) => "Crystal:Crystal_HC49-U_Vertical".to_owned(),
            (Kind::Resistor, Some(size)) => format!("Resistor_SMD:R_{size}"),
            (Kind::Inductor, Some(size)) => format!("Inductor_SMD:L_{size}"),
            (Kind::Capacitor, Some(size)) => format!("Capacitor_SMD:C_{size}"),
            (Kind::Resistor, None) => {
                "Resistor_THT:R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal".to_owned()
            }
            (Kind::Inductor, None) => of_wound(self.winding(place).map(|winding| winding.coil)),
            (Kind::Capacitor, None) => "Capacitor_THT:C_Disc_D5.0mm_W2.5mm_P5.00mm".to_owned(),
        }
    }
}
