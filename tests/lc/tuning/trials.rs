//! What a builder does with the product's words, and whether it works.

use passband::design_file::{DesignFile, Report};
use rand::Rng;

use super::board::{Board, Design};

/// The report on a design with these measured files, each a name and a text.
pub fn measured(file: &DesignFile, sweeps: &[(&str, String)]) -> Report {
    let folder = tempfile::tempdir().unwrap();
    let paths = sweeps.iter().map(|(name, text)| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path.display().to_string()
    });
    file.with("measured", paths.collect::<Vec<String>>().join("; "))
        .unwrap()
        .run()
        .unwrap()
}

pub fn swept(design: &Design, board: &mut Board) -> Report {
    measured(
        &design.file,
        &[("board.s2p", board.touchstone(design.span_hz()))],
    )
}

/// The words in one column of a table; none if there is no such table.
pub fn words(report: &Report, table: &str, column: &str) -> Vec<String> {
    let Some(table) = report.table(table) else {
        return Vec::new();
    };
    let cells = (0..table.rows.len()).map(|row| table.cell(row, column).unwrap());
    cells
        .map(|cell| cell.text().unwrap_or_default().to_owned())
        .collect()
}

/// Makes the changes that a report lists.
pub fn follow(report: &Report, board: &mut Board) {
    let Some(table) = report.table("adjustments") else {
        return;
    };
    for (row, name) in words(report, "adjustments", "name").iter().enumerate() {
        let part = board
            .parts
            .iter_mut()
            .find(|part| part.name == *name)
            .unwrap();
        part.value *= 1.0 + table.cell(row, "change").unwrap().number().unwrap();
    }
}

/// How many sweeps, of at most two, bring a board inside its mask, and whether a capacitor had to
/// change too. The builder takes the advice to change one.
pub fn sweeps_needed(design: &Design, seed: u64) -> (Option<usize>, bool) {
    let (mut board, mut needed_others) = (design.build(seed), false);
    for sweeps in 1..=2 {
        let sweep = [("board.s2p", board.touchstone(design.span_hz()))];
        let mut report = measured(&design.file, &sweep);
        let warnings = report.warnings();
        let first = warnings
            .first()
            .filter(|warning| warning.text.contains("Also change"));
        if let Some(remedy) = first.and_then(|warning| warning.remedy.as_ref()) {
            report = measured(&design.file.following(remedy).unwrap(), &sweep);
            needed_others = true;
        }
        follow(&report, &mut board);
        if board.margin_db() >= 0.0 {
            return (Some(sweeps), needed_others);
        }
    }
    (None, needed_others)
}

/// Puts one gross fault into a board, and gives the row of the faults table that would name it.
/// The kind of fault goes round with the seed.
fn spoil(design: &Design, board: &mut Board, seed: u64) -> [String; 3] {
    let parts = &design.parts;
    // The smaller of two capacitors in parallel is too slight to be a gross fault.
    let is_main = |part: &usize| {
        parts.iter().all(|other| {
            other.nodes != parts[*part].nodes
                || other.is_inductor() != parts[*part].is_inductor()
                || other.value <= parts[*part].value
        })
    };
    let main: Vec<usize> = (0..parts.len()).filter(is_main).collect();
    let part = main[board.dice.random_range(0..main.len())];
    let is_swappable = |other: &&usize| {
        parts[**other].is_inductor() == parts[part].is_inductor()
            && (parts[**other].value / parts[part].value).ln().abs() > 0.4
    };
    let gone = if parts[part].is_inductor() { 1e6 } else { 1e-6 };
    let (factor, word) = match (seed % 6, main.iter().find(is_swappable)) {
        (0, _) => (gone, "open"),
        (1, _) => (1.0 / gone, "shorted"),
        (4, Some(&other)) => {
            (board.parts[part].value, board.parts[other].value) =
                (board.parts[other].value, board.parts[part].value);
            return [
                parts[part.min(other)].name.clone(),
                "swapped".to_owned(),
                parts[part.max(other)].name.clone(),
            ];
        }
        (5, _) if has_unlike_ends(design) => {
            board.is_reversed = true;
            return ["", "connected backwards", ""].map(str::to_owned);
        }
        (2 | 4, _) => (10.0, "ten times too large"),
        _ => (0.1, "ten times too small"),
    };
    board.parts[part].value *= factor;
    [&parts[part].name, word, ""].map(str::to_owned)
}

/// A filter that is the same both ways is none the worse for being connected backwards.
fn has_unlike_ends(design: &Design) -> bool {
    let mut board = design.build(0);
    board.parts.clone_from(&design.parts);
    let forwards = board.circuit();
    board.is_reversed = true;
    let (backwards, (from_hz, to_hz)) = (board.circuit(), design.span_hz());
    crate::nodal::crowded(from_hz, to_hz)
        .any(|hz| (forwards.scattering(hz).0 - backwards.scattering(hz).0).norm() > 1.0)
}

/// Where a board's one gross fault stands among those that are named, counting from zero.
pub fn rank_of_fault(design: &Design, seed: u64) -> Option<usize> {
    let mut board = design.build(seed);
    let fault = spoil(design, &mut board, seed);
    let report = swept(design, &mut board);
    let [names, faults, others] =
        ["name", "fault", "other"].map(|column| words(&report, "faults", column));
    (0..names.len()).find(|&row| [&names[row], &faults[row], &others[row]] == fault.each_ref())
}

/// Whether the sweep of a board of one design draws advice for another design.
pub fn is_misadvised(design: &Design, other: &Design, span_hz: (f64, f64)) -> bool {
    let sweep = other.build(1).touchstone(span_hz);
    measured(&design.file, &[("other.s2p", sweep)])
        .table("adjustments")
        .is_some()
}
