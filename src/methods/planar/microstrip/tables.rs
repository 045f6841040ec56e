//! The dimensions to draw, and the comparison with the textbook design.

use super::Subject;
use super::results::PassBand;
use crate::model::{Cell, Column, Table};
use crate::synthesis::planar::line::Strip;
use crate::synthesis::planar::microstrip::{Filter, Geometry, Hairpin, Ladder, PieceKind};
use crate::units::{DECIBEL, HERTZ, METRE, NUMBER, OHM};

fn size(key: &str, title: &str) -> Column {
    Column::new(key, title, METRE).digits(4)
}

pub(super) fn geometry(subject: &Subject) -> Table {
    match &subject.drawn {
        Geometry::Parallel(filter) => sections(subject, filter),
        Geometry::Hairpin(hairpin) => resonators(hairpin),
        Geometry::Ladder(ladder) => pieces(ladder, subject.spec().center_hz()),
    }
}

/// The sizes are as drawn, and the modes those of the etched strips.
fn sections(subject: &Subject, drawn: &Filter) -> Table {
    let geometry = [size("width", "Width"), size("gap", "Gap")]
        .into_iter()
        .filter(|_| drawn.feed.is_some());
    let columns = [Column::plain("section", "#")]
        .into_iter()
        .chain(geometry)
        .chain([
            Column::new("length", "Length", METRE),
            Column::new("z_even", "Z even", OHM).digits(4),
            Column::new("z_odd", "Z odd", OHM).digits(4),
            Column::new("v_even", "v even", NUMBER).digits(4),
            Column::new("v_odd", "v odd", NUMBER).digits(4),
        ]);
    let mut table = Table::new("sections", "Sections", columns);
    for (index, (section, etched)) in drawn.sections().zip(subject.design.sections()).enumerate() {
        let [even, odd] = etched.modes(subject.spec().center_hz());
        let rest = [
            section.length_m(),
            even.impedance_ohm,
            odd.impedance_ohm,
            even.velocity(),
            odd.velocity(),
        ];
        let numbers = section
            .width_m()
            .into_iter()
            .chain(section.gap_m())
            .chain(rest);
        table.push(
            [Cell::from(index + 1)]
                .into_iter()
                .chain(numbers.map(Cell::from)),
        );
    }
    table
}

fn resonators(hairpin: &Hairpin) -> Table {
    let columns = [
        Column::plain("resonator", "#"),
        size("width", "Width"),
        size("slot", "Slot"),
        Column::new("arm", "Arm", METRE),
        size("gap", "Gap to next"),
        size("tap", "Tap"),
    ];
    let mut table = Table::new("resonators", "Resonators", columns);
    for index in 0..hairpin.order {
        let is_tapped = index == 0 || index + 1 == hairpin.order;
        table.push([
            Cell::from(index + 1),
            hairpin.width_m.into(),
            hairpin.slot_m.into(),
            hairpin.arm_m(index).into(),
            hairpin.gap_m(index).into(),
            is_tapped.then_some(hairpin.tap_m).into(),
        ]);
    }
    table
}

fn pieces(ladder: &Ladder, frequency_hz: f64) -> Table {
    let columns = [
        Column::plain("section", "#"),
        Column::plain("kind", "Kind"),
        size("width", "Width"),
        Column::new("length", "Length", METRE),
        Column::new("impedance", "Z", OHM).digits(4),
    ];
    let mut table = Table::new("sections", "Sections", columns);
    for (index, piece) in ladder.pieces().enumerate() {
        let mode = Strip::new(&ladder.feed.strip.board, piece.width_m).mode(frequency_hz);
        table.push([
            Cell::from(index + 1),
            if piece.kind == PieceKind::Stub {
                "stub"
            } else {
                "line"
            }
            .into(),
            piece.width_m.into(),
            piece.length_m.into(),
            mode.impedance_ohm.into(),
        ]);
    }
    table
}

pub(super) fn comparison(ours: PassBand, textbook: Option<PassBand>) -> Table {
    let columns = [
        Column::plain("design", "Design"),
        Column::new("return_loss", "Return loss", DECIBEL).digits(4),
        Column::new("most_loss", "Most loss", DECIBEL).digits(3),
        Column::new("center_3db", "3 dB centre", HERTZ),
        Column::new("bandwidth_3db", "3 dB width", HERTZ).digits(4),
    ];
    let mut table = Table::new("comparison", "Textbook", columns);
    for (name, band) in [("this", ours)]
        .into_iter()
        .chain(textbook.map(|found| ("textbook", found)))
    {
        let (center_hz, width_hz) = band.center_and_width_hz();
        table.push([
            name.into(),
            band.return_loss_db.into(),
            band.most_loss_db.into(),
            center_hz.into(),
            width_hz.into(),
        ]);
    }
    table
}
