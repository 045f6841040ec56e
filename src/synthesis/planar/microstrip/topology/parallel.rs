//! The dimensions that tune parallel-coupled lines: each section's gap and length.

use super::{DETUNING_SCALE, Dimension, SHAPE_SCALE};
use crate::synthesis::planar::line::{GAP_RATIOS, Pair};
use crate::synthesis::planar::microstrip::{Filter, Section, Spec};

pub(super) fn dimensions(filter: &Filter, spec: &Spec) -> Vec<Dimension> {
    let mut dimensions = Vec::new();
    for section in &filter.half {
        let Some(pair) = section.pair() else { continue };
        let height_m = pair.strip.board.height_m;
        dimensions.extend([
            Dimension::new(pair.gap_m, SHAPE_SCALE)
                .within(GAP_RATIOS.0 * height_m, GAP_RATIOS.1 * height_m),
            // A section is half of each of two resonators.
            Dimension::new(
                section.length_m(),
                2.0 * DETUNING_SCALE * spec.relative_width(),
            ),
        ]);
    }
    dimensions
}

pub(super) fn resized(filter: &Filter, sizes_m: &[f64]) -> Filter {
    let half = filter
        .half
        .iter()
        .zip(sizes_m.chunks(2))
        .map(|(section, sizes_m)| match section.pair() {
            Some(pair) => Section::etched(
                Pair::new(&pair.strip.board, pair.width_m(), sizes_m[0]),
                sizes_m[1],
            ),
            None => *section,
        });
    Filter {
        half: half.collect(),
        ..*filter
    }
}

pub(super) fn before_etching(filter: &Filter, etch_m: f64) -> Filter {
    let Some(feed) = filter.feed else {
        return filter.clone();
    };
    Filter {
        half: filter
            .half
            .iter()
            .map(|section| section.rebuilt(&feed.strip.board, -etch_m))
            .collect(),
        feed: Some(feed.before_etching(etch_m)),
        ..*filter
    }
}
