//! Measured points against one limit of a chart.

use crate::model::{Check, Measurand, Shading, Side};
use crate::numeric::search::interpolate;
use crate::units::{DECIBEL, HERTZ, SECOND, Unit};

/// Finer than any analyser resolves, and coarser than the rounding in a file.
const ROUNDING_DB: f64 = 1e-3;
/// With fewer points than this in a band, a peak or a band edge may lie between them.
const FEW_POINTS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Coverage {
    Whole,
    /// The band runs to zero or to infinity, and the file spans its other edge.
    OpenEnded,
    Part,
    Nothing,
}

#[derive(Debug, Clone)]
pub(super) struct Finding {
    pub measurand: Measurand,
    pub limit: Shading,
    pub coverage: Coverage,
    /// Measured frequencies inside the band.
    pub points: usize,
    /// `None` where nothing is covered.
    pub check: Option<Check>,
}

fn name_and_unit(measurand: Measurand) -> (&'static str, Unit) {
    match measurand {
        Measurand::LossDb => ("loss", DECIBEL),
        Measurand::ReturnLossDb => ("return loss", DECIBEL),
        Measurand::RelativeGainDb(_) => ("gain", DECIBEL),
        Measurand::DelaySeconds | Measurand::RelativeDelaySeconds(_) => ("delay", SECOND),
    }
}

fn coverage(limit: Shading, points: &[(f64, f64)]) -> Coverage {
    let (Some(&(first, _)), Some(&(last, _))) = (points.first(), points.last()) else {
        return Coverage::Nothing;
    };
    let spans = |edge: f64| first <= edge * (1.0 + 1e-9) && edge <= last * (1.0 + 1e-9);
    let is_open = |edge: f64| edge == 0.0 || edge == f64::INFINITY;
    let edges = [limit.from, limit.to];
    if last < limit.from || first > limit.to {
        Coverage::Nothing
    } else if edges.into_iter().all(spans) {
        Coverage::Whole
    } else if edges.into_iter().all(|edge| spans(edge) || is_open(edge)) {
        Coverage::OpenEnded
    } else {
        Coverage::Part
    }
}

impl Finding {
    /// Judges the measured points themselves, as an analyser's limit test does: a line drawn between
    /// two of them would fail a filter that sits on its limit at the band edge. Only a band that
    /// holds no point is judged by interpolation.
    pub fn new(measurand: Measurand, limit: Shading, points: &[(f64, f64)]) -> Self {
        let mut inside: Vec<(f64, f64)> = points
            .iter()
            .copied()
            .filter(|point| limit.covers(point.0))
            .collect();
        let mut finding = Self {
            measurand,
            limit,
            coverage: coverage(limit, points),
            points: inside.len(),
            check: None,
        };
        if inside.is_empty() {
            let at_edge = |edge: f64| Some((edge, interpolate(points, edge)?));
            inside.extend([limit.from, limit.to].into_iter().filter_map(at_edge));
        }
        let (name, unit) = name_and_unit(measurand);
        let worst = inside
            .into_iter()
            .min_by(|one, other| limit.margin(one.1).total_cmp(&limit.margin(other.1)));
        finding.check = worst.map(|(frequency, value)| {
            let label = format!("measured {name}");
            let rounding = if unit == DECIBEL { ROUNDING_DB } else { 0.0 };
            Check::new(label, limit.margin(value), unit)
                .at(frequency)
                .forgiving(rounding)
        });
        finding
    }

    /// Such as "loss >= 40 dB".
    pub fn demand(&self) -> String {
        let (name, unit) = name_and_unit(self.measurand);
        let sign = if self.limit.side == Side::AtLeast {
            ">="
        } else {
            "<="
        };
        format!("{name} {sign} {}", unit.print(self.limit.level, 3))
    }

    pub fn band(&self) -> String {
        let (from, to) = (HERTZ.show(self.limit.from), HERTZ.show(self.limit.to));
        match self.limit {
            Shading {
                to: f64::INFINITY, ..
            } => format!("from {from}"),
            Shading { from: 0.0, .. } => format!("up to {to}"),
            _ if from == to => format!("at {from}"),
            _ => format!("{from} to {to}"),
        }
    }

    pub fn is_covered(&self) -> bool {
        matches!(self.coverage, Coverage::Whole | Coverage::OpenEnded)
    }

    pub fn is_sparse(&self) -> bool {
        self.is_covered() && self.limit.from < self.limit.to && self.points < FEW_POINTS
    }

    pub fn outcome(&self) -> &'static str {
        match &self.check {
            None => "not measured",
            Some(check) if !check.met => "MISSED",
            Some(_) if self.coverage == Coverage::Whole => "met",
            Some(_) => "met in part",
        }
    }
}
