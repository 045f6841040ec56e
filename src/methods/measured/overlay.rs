//! Lays a measured file over a filter's charts, and adds its judgement to the verdict.

use super::judge::{Coverage, Finding};
use super::{load, points, references_text};
use crate::analysis::measurement::Measurement;
use crate::model::{
    Cell, Check, Column, Condition, Field, Figure, Inputs, Problem, Report, Table, Trace, Verdict,
    Warnings,
};
use crate::units::{DECIBEL, HERTZ, OHM};

pub(crate) const MEASURED: Field = Field::file("measured", "Measured file")
    .optional("none")
    .help("A Touchstone or CSV sweep of the built filter, to draw and judge by the limits.");
pub(crate) const MEASURED_PORTS: Field =
    super::ports_field("measured_ports", "Measured ports").when(Condition::Given("measured"));

/// Does nothing unless [`MEASURED`] is given. Call it on the finished report, with the source and
/// load resistances that its charts assume, or `None` to take the file as it stands.
pub(crate) fn overlay(
    report: &mut Report,
    inputs: &Inputs,
    terminations_ohm: Option<[f64; 2]>,
) -> Result<(), Problem> {
    let Some(contents) = load(inputs, &MEASURED, &MEASURED_PORTS)?.pop() else {
        return Ok(());
    };
    report.warnings.extend(contents.warnings);
    let measurement = match terminations_ohm {
        Some(terminations) => terminate(contents.measurement, terminations, &mut report.warnings),
        None => contents.measurement,
    };
    let mut findings: Vec<Finding> = Vec::new();
    for chart in &mut report.charts {
        let Some(measurand) = chart.measurand else {
            continue;
        };
        let measured = points(&measurement, measurand);
        for &limit in &chart.limits {
            // A close-up repeats the limits of the wide view.
            if !findings
                .iter()
                .any(|known| known.measurand == measurand && known.limit == limit)
            {
                findings.push(Finding::new(measurand, limit, &measured));
            }
        }
        if !measured.is_empty() {
            chart.traces.push(Trace::line("measured", measured));
        }
    }
    if findings.is_empty() {
        report.warnings.push(
            "The measured file is drawn but not judged: the design sets no limits.".to_owned(),
        );
        return Ok(());
    }
    report.tables.push(table(&findings));
    add_remarks(report, &findings);
    add_verdict(report, &findings);
    Ok(())
}

fn terminate(
    measurement: Measurement,
    [source, load]: [f64; 2],
    warnings: &mut Warnings,
) -> Measurement {
    if measurement.is_referred_to([source, load]) {
        return measurement;
    }
    let difference = format!(
        "The measured file is referred to {}, the design to {} and {}",
        references_text(&measurement),
        OHM.show(source),
        OHM.show(load)
    );
    let moved = measurement.referred_to([source, load]);
    warnings.push(match moved {
        Some(_) => format!(
            "{difference}; it has been converted. If it was measured through matching pads or transformers, \
             state the design's impedances in the file."
        ),
        None => format!(
            "{difference}, and it cannot be converted, so it is judged as it stands and may mislead. Measure all \
             four S-parameters against real references, or measure between the design's impedances."
        ),
    });
    moved.unwrap_or(measurement)
}

fn table(findings: &[Finding]) -> Table {
    let columns = [
        Column::plain("limit", "Limit"),
        Column::plain("band", "Band"),
        Column::plain("margin", "Margin").digits(3),
        Column::new("frequency", "Least at", HERTZ).digits(4),
        Column::plain("verdict", "Verdict"),
    ];
    let mut table = Table::new("measured", "Measured", columns);
    for finding in findings {
        let check = finding.check.as_ref();
        table.push([
            finding.demand().into(),
            finding.band().into(),
            check
                .map(|check| Cell::Quantity(check.margin, check.unit.clone()))
                .into(),
            check.and_then(|check| check.at_hz).into(),
            finding.outcome().into(),
        ]);
    }
    table
}

fn add_remarks(report: &mut Report, findings: &[Finding]) {
    let listed = |wanted: fn(&Finding) -> bool| {
        let mut chosen = findings.iter().filter(|finding| wanted(finding));
        let first = chosen.next()?;
        let more = Some(chosen.count())
            .filter(|&count| count > 0)
            .map(|count| format!(" and {count} more"));
        Some(format!(
            "\"{}, {}\"{}",
            first.demand(),
            first.band(),
            more.unwrap_or_default()
        ))
    };
    report.warnings.extend(listed(|finding| !finding.is_covered()).map(|limits| {
        format!("The measured file does not cover all of {limits}; measure both ports over a wider span.")
    }));
    report.warnings.extend(listed(Finding::is_sparse).map(|limits| {
        format!("The measured file has few points in {limits}, and a miss may lie between them; sweep more finely.")
    }));
    if findings
        .iter()
        .any(|finding| finding.coverage == Coverage::OpenEnded)
    {
        report.notes.push(
            "Bands that run to zero or infinity are judged as far as the measured file goes."
                .to_owned(),
        );
    }
}

fn add_verdict(report: &mut Report, findings: &[Finding]) {
    let checks: Vec<Check> = findings
        .iter()
        .filter_map(|finding| finding.check.clone())
        .collect();
    let in_decibels = checks.iter().filter(|check| check.unit == DECIBEL.into());
    let least_margin_db = in_decibels.map(|check| check.margin).reduce(f64::min);
    let measured = Verdict::new(checks);
    let is_complete = findings.iter().all(Finding::is_covered);
    let (passes, words) = match (measured.is_met(), is_complete) {
        _ if measured.checks.is_empty() => (None, "measured file covers no limit".to_owned()),
        (false, _) => (
            Some(false),
            format!("measured filter fails, {}", measured.summary),
        ),
        (true, true) => (
            Some(true),
            format!("measured filter passes, {}", measured.summary),
        ),
        (true, false) => (
            None,
            "measured filter passes in part, rest not covered".to_owned(),
        ),
    };
    report.figures.push(Figure::plain(
        "measured_meets_spec",
        "measured passes",
        passes,
    ));
    report.figures.push(Figure::new(
        "measured_margin",
        "measured margin",
        DECIBEL,
        least_margin_db,
    ));
    let verdict = report
        .verdict
        .get_or_insert_with(|| Verdict::new(Vec::new()));
    verdict.summary = if verdict.is_met() {
        words
    } else {
        format!("design {}; {words}", verdict.summary)
    };
    // The table of measured limits has them all, so the verdict lists only the one that tells most.
    let rank = |check: &Check| (check.met, check.unit != DECIBEL.into());
    let checks = measured.checks.into_iter();
    verdict.checks.extend(checks.min_by(|one, other| {
        rank(one)
            .cmp(&rank(other))
            .then(one.margin.total_cmp(&other.margin))
    }));
    report.verdict.take_if(|verdict| verdict.checks.is_empty());
}
