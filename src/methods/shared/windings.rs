//! The table of what to wind, and how far its numbers can be trusted.

use crate::model::{Column, Table};
use crate::synthesis::lumped::winding::{Coil, Winding};
use crate::units::{FRACTION, HENRY, METRE, NUMBER};

/// A winding that is nearer than this share to its value needs no advice on trimming.
pub(crate) const WORTH_TRIMMING: f64 = 0.02;

/// A row for each named winding.
pub(crate) fn table<'a>(windings: impl IntoIterator<Item = (&'a str, &'a Winding)>) -> Table {
    let columns = [
        Column::plain("name", "Part"),
        Column::plain("core", "Core"),
        Column::plain("turns", "Turns"),
        Column::plain("wire", "Wire"),
        Column::new("cut_length", "Cut", METRE).digits(3),
        Column::new("inductance", "Gives", HENRY).digits(3),
        Column::new("uncertainty", "Within", FRACTION).digits(2),
        Column::new("least_inductance", "Spread", HENRY).digits(3),
        Column::new("most_inductance", "Squeezed", HENRY).digits(3),
        Column::new("q", "Q", NUMBER).digits(2),
        Column::new("diameter", "Former", METRE).digits(3),
        Column::new("length", "Length", METRE).digits(3),
    ];
    let mut table = Table::new("windings", "Windings", columns);
    for (name, winding) in windings {
        let (least_h, most_h) = winding.trim_range_h();
        let air = match winding.coil {
            Coil::Air(coil) => Some(coil),
            Coil::Toroid(_) => None,
        };
        table.push([
            name.into(),
            winding.core_name().into(),
            winding.turns().into(),
            winding.wire().to_string().into(),
            winding.cut_length_m().into(),
            winding.inductance_h().into(),
            winding.uncertainty().into(),
            least_h.into(),
            most_h.into(),
            winding.q().into(),
            air.map(|coil| coil.former_m).into(),
            air.map(|coil| coil.length_m).into(),
        ]);
    }
    table
}

/// A note for toroids and a note for air coils, as far as there are any.
pub(crate) fn accuracy_notes<'a>(windings: impl IntoIterator<Item = &'a Winding>) -> Vec<String> {
    let (toroids, air): (Vec<&Winding>, Vec<&Winding>) = windings
        .into_iter()
        .partition(|winding| matches!(winding.coil, Coil::Toroid(_)));
    let notes = [
        (
            !toroids.is_empty(),
            "Each pass through a toroid is a turn. Few turns give more than the catalogue's AL says, which is allowed \
             for; measure if you can. A toroid's Q, heating and self-capacitance are good only to a factor of 2 or 3.",
        ),
        (
            !air.is_empty(),
            "An air coil's leads add about 1 nH for each millimetre. Its Q is that of clean copper with no former, a \
             diameter or more from metal; expect less.",
        ),
    ];
    notes
        .into_iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, note)| note.to_owned())
        .collect()
}
