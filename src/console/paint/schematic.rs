//! A schematic in characters, with its parts in colour.

use super::prose::Lines;
use crate::circuit::schematic::Schematic;
use crate::console::look::{Glyphs, Theme};
use crate::formats::diagram::{ascii_schematic_lines, schematic_lines};

pub(crate) fn lines(ladder: &Schematic, columns: u16, glyphs: Glyphs, theme: &Theme) -> Lines {
    let letter = if glyphs == Glyphs::Ascii {
        ascii_schematic_lines
    } else {
        schematic_lines
    };
    letter(ladder, usize::from(columns))
        .into_iter()
        .map(|line| vec![(line, theme.text)])
        .collect()
}
