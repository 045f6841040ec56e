//! The charts of a three-port, each shaded by the limits on its own path.

use std::sync::Arc;

use crate::analysis::{Limit, Measurand, Path, Reading};
use crate::methods::shared::assembly::Assembly;
use crate::methods::shared::response_charts::{decibel_axis, frequency_axis};
use crate::model::{Chart, Trace};
use crate::synthesis::lumped::diplexer::{BETWEEN_ARMS, TO_HIGH, TO_LOW};

/// The depth shown beyond the deepest limit, and where there is none.
const DEPTH_BEYOND_DB: f64 = 30.0;
const USUAL_LEVEL_DB: f64 = 30.0;

fn trace(assembly: &Assembly, label: &str, measurand: Measurand, path: Path) -> Trace {
    let response = Arc::clone(&assembly.response);
    let edges_hz = assembly
        .findings
        .iter()
        .flat_map(|found| [found.limit.from_hz, found.at_hz, found.limit.to_hz]);
    let landmarks_hz = edges_hz
        .filter(|hz| hz.is_finite())
        .chain(assembly.landmarks_hz.iter().copied());
    Trace::curve(label, landmarks_hz.collect(), move |hz| {
        Reading::new(&*response, measurand, path).at(hz)
    })
}

fn chart(
    assembly: &Assembly,
    [key, title, label]: [&str; 3],
    measurand: Measurand,
    path: Path,
    depth_db: f64,
) -> Chart {
    // The common port's return loss is the same whichever arm a limit on it goes on to.
    let limits: Vec<Limit> = (assembly.limits().into_iter())
        .map(|limit| {
            if limit.measurand == Measurand::ReturnLossDb {
                limit.along(path)
            } else {
                limit
            }
        })
        .collect();
    let (x, y) = (
        frequency_axis(assembly.whole_hz),
        decibel_axis(measurand.name(), depth_db),
    );
    let chart = Chart::new(key, title, x, y, trace(assembly, label, measurand, path));
    Chart { path, ..chart }
        .measuring(measurand)
        .shaded_by(&limits)
}

/// `measured` is the path that a sweep of the common port's return loss goes on along.
pub(super) fn all(
    assembly: &Assembly,
    isolation_db: Option<f64>,
    return_loss_db: f64,
    measured: Path,
) -> Vec<Chart> {
    let loss = Measurand::LossDb;
    let depth_db = isolation_db.unwrap_or(USUAL_LEVEL_DB) + DEPTH_BEYOND_DB;
    vec![
        chart(
            assembly,
            ["loss", "Low arm", "in to low"],
            loss,
            TO_LOW,
            depth_db,
        )
        .with(trace(assembly, "in to high", loss, TO_HIGH)),
        chart(
            assembly,
            ["high_loss", "High arm", "in to high"],
            loss,
            TO_HIGH,
            depth_db,
        )
        .with(trace(assembly, "in to low", loss, TO_LOW)),
        chart(
            assembly,
            ["return_loss", "Return loss", "return loss"],
            Measurand::ReturnLossDb,
            measured,
            return_loss_db + DEPTH_BEYOND_DB,
        ),
        chart(
            assembly,
            ["isolation", "Isolation", "low to high"],
            loss,
            BETWEEN_ARMS,
            depth_db,
        ),
    ]
}
