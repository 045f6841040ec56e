//! GDSII streams, the format that mask makers take.

use std::sync::Arc;

use crate::model::{Export, Layout};

const LAYER: i16 = 1;
const DATABASE_UNIT_M: f64 = 1e-9;
const USER_UNIT_M: f64 = 1e-6;
const MOST_NAME_LETTERS: usize = 32;

/// The record's type, then the type of its data.
#[derive(Clone, Copy)]
#[repr(u16)]
enum Record {
    Header = 0x0002,
    BeginLibrary = 0x0102,
    LibraryName = 0x0206,
    Units = 0x0305,
    EndLibrary = 0x0400,
    BeginStructure = 0x0502,
    StructureName = 0x0606,
    EndStructure = 0x0700,
    Boundary = 0x0800,
    Layer = 0x0d02,
    DataType = 0x0e02,
    Corners = 0x1003,
    EndElement = 0x1100,
}

/// One cell with a boundary per polygon, on a grid of 1 nm. The layout is made only when the file is asked for.
pub(crate) fn export(layout: impl Fn() -> Arc<Layout> + Send + Sync + 'static) -> Export {
    Export::new(
        "gdsii",
        "gds",
        "The mask in micrometres, for a mask maker",
        move |name| write(name, &layout()),
    )
}

fn write(name: &str, layout: &Layout) -> Result<Vec<u8>, String> {
    let mut stream = Vec::new();
    let mut put = |record: Record, data: &[u8]| -> Result<(), String> {
        let length = u16::try_from(data.len() + 4)
            .map_err(|_| "an outline has more than the 8190 corners that GDSII can hold")?;
        stream.extend([&length.to_be_bytes(), &(record as u16).to_be_bytes(), data].concat());
        Ok(())
    };
    // A fixed date makes the same design give the same bytes.
    let dates = [[2000i16, 1, 1, 0, 0, 0].map(i16::to_be_bytes); 2]
        .concat()
        .concat();
    put(Record::Header, &600i16.to_be_bytes())?;
    put(Record::BeginLibrary, &dates)?;
    put(Record::LibraryName, &identifier("passband"))?;
    put(
        Record::Units,
        &[real(DATABASE_UNIT_M / USER_UNIT_M), real(DATABASE_UNIT_M)].concat(),
    )?;
    put(Record::BeginStructure, &dates)?;
    put(Record::StructureName, &identifier(name))?;
    for polygon in &layout.polygons {
        let closed = polygon.corners_m.iter().chain(polygon.corners_m.first());
        let corners: Vec<[u8; 4]> = closed
            .flat_map(|&(x, y)| [x, y])
            .map(coordinate)
            .collect::<Result<_, _>>()?;
        put(Record::Boundary, &[])?;
        put(Record::Layer, &LAYER.to_be_bytes())?;
        put(Record::DataType, &[0, 0])?;
        put(Record::Corners, &corners.concat())?;
        put(Record::EndElement, &[])?;
    }
    put(Record::EndStructure, &[])?;
    put(Record::EndLibrary, &[])?;
    Ok(stream)
}

fn coordinate(length_m: f64) -> Result<[u8; 4], String> {
    let steps = (length_m / DATABASE_UNIT_M).round();
    if steps.abs() <= f64::from(i32::MAX) {
        Ok((steps as i32).to_be_bytes())
    } else {
        Err("the layout is larger than the 2.1 m that GDSII can hold; raise the frequency or shorten it"
            .to_owned())
    }
}

/// A name in the few characters that every reader takes, padded to an even length.
fn identifier(name: &str) -> Vec<u8> {
    let words: Vec<&str> = name
        .split(|letter: char| !letter.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let mut bytes = if words.is_empty() {
        b"FILTER".to_vec()
    } else {
        words.join("_").to_ascii_uppercase().into_bytes()
    };
    bytes.truncate(MOST_NAME_LETTERS);
    bytes.resize(bytes.len().next_multiple_of(2), 0);
    bytes
}

/// A positive number as an exponent of 16, in excess 64, and a fraction of 56 bits.
fn real(value: f64) -> [u8; 8] {
    let exponent = (value.log2() / 4.0).floor() as i32 + 1;
    let fraction = (value * 16f64.powi(14 - exponent)).round() as u64;
    (((64 + exponent) as u64) << 56 | fraction).to_be_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Polygon;

    #[test]
    fn reals_have_the_excess_64_form() {
        // 1 is 16 x 1/16, and 100 is 16² x 0x64/256.
        assert_eq!(real(1.0), [0x41, 0x10, 0, 0, 0, 0, 0, 0]);
        assert_eq!(real(100.0), [0x42, 0x64, 0, 0, 0, 0, 0, 0]);
    }

    #[test]
    fn names_are_made_safe() {
        assert_eq!(identifier("TV IF, 38 MHz\n\0µ"), b"TV_IF_38_MHZ");
        assert_eq!(identifier("a"), b"A\0");
        assert_eq!(identifier("µ"), b"FILTER");
    }

    #[test]
    fn what_the_format_cannot_hold_is_refused() {
        let huge = Layout {
            polygons: vec![Polygon::rectangle(0, (0.0, 0.0), (3.0, 1.0))],
        };
        assert!(write("", &huge).unwrap_err().contains("2.1 m"));
        let busy = Layout {
            polygons: vec![Polygon {
                conductor: 0,
                corners_m: vec![(0.0, 0.0); 8191],
            }],
        };
        assert!(write("", &busy).unwrap_err().contains("8190"));
    }
}
