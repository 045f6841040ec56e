//! The response, with the textbook design's beside it.

use std::sync::Arc;

use super::Subject;
use crate::model::{Axis, Chart, Measurand, Shading, Trace};
use crate::synthesis::lumped::prototype::HALF_POWER_DB;
use crate::synthesis::planar::microstrip::{Demand, Family, Filter};
use crate::units::{DECIBEL, HERTZ, SECOND};

pub(super) const LOSS_KEY: &str = "loss";
pub(super) const RETURN_LOSS_KEY: &str = "return_loss";

impl Subject {
    /// The skirts, and the near edge of every stop band on them.
    pub(super) fn skirt_span_hz(&self) -> (f64, f64) {
        let center_hz = self.spec.center_hz;
        let distances = self
            .spec
            .stop_bands
            .iter()
            .map(|stop| (stop.from_hz - center_hz).max(center_hz - stop.to_hz));
        let farthest_hz = distances
            .filter(|&hz| hz < 0.5 * center_hz)
            .fold(0.0, f64::max);
        self.around_center_hz((1.3 * farthest_hz / self.spec.bandwidth_hz).max(2.0))
    }
}

fn chart(
    subject: &Arc<Subject>,
    (key, title): (&str, &str),
    (from_hz, to_hz): (f64, f64),
    y: Axis,
    measurand: Measurand,
) -> Chart {
    let trace = |label: &str, filter: &Filter| {
        let (filter, center_loss_db) = (filter.clone(), filter.loss_db(subject.spec.center_hz));
        Trace::curve(
            label,
            subject.landmarks_hz(),
            move |frequency_hz| match measurand {
                Measurand::LossDb => filter.loss_db(frequency_hz),
                Measurand::GainDb => -filter.loss_db(frequency_hz),
                Measurand::ReturnLossDb => filter.response(frequency_hz).return_loss_db(),
                Measurand::RelativeGainDb(_) => center_loss_db - filter.loss_db(frequency_hz),
                Measurand::DelaySeconds | Measurand::RelativeDelaySeconds(_) => {
                    filter.delay_s(frequency_hz)
                }
            },
        )
    };
    let (pass_from, pass_to) = subject.spec.band_hz();
    let limits =
        subject
            .spec
            .demands()
            .into_iter()
            .filter_map(|demand| match (demand, measurand) {
                (Demand::ReturnLoss(least_db), Measurand::ReturnLossDb) => {
                    Some(Shading::at_least(pass_from, pass_to, least_db))
                }
                (Demand::HalfPower, Measurand::RelativeGainDb(_)) => {
                    Some(Shading::at_least(pass_from, pass_to, -HALF_POWER_DB))
                }
                (Demand::MostLoss(most_db), Measurand::LossDb) => {
                    Some(Shading::at_most(pass_from, pass_to, most_db))
                }
                (Demand::Stop(stop), Measurand::LossDb) => {
                    Some(Shading::at_least(stop.from_hz, stop.to_hz, stop.loss_db))
                }
                _ => None,
            });
    let x = Axis::linear("frequency", HERTZ).range(from_hz, to_hz);
    let mut chart = Chart::new(key, title, x, y, trace("design", subject.filter()))
        .limits(limits)
        .measuring(measurand);
    if matches!(key, LOSS_KEY | RETURN_LOSS_KEY) {
        chart.traces.extend(
            subject
                .textbook
                .iter()
                .map(|filter| trace("textbook", filter)),
        );
    }
    chart
}

pub(super) fn all(subject: &Arc<Subject>) -> Vec<Chart> {
    let (spec, filter) = (&subject.spec, subject.filter());
    let down_to = |label: &str, deepest_db: f64| {
        Axis::linear(label, DECIBEL)
            .range(0.0, deepest_db)
            .downward()
    };
    let center_loss_db = filter.loss_db(spec.center_hz);
    let deepest_db = spec
        .stop_bands
        .iter()
        .map(|stop| stop.loss_db + 20.0)
        .fold(center_loss_db + 60.0, f64::max);
    let (names, close_hz) = (("pass_band", "Pass band"), subject.around_center_hz(0.65));
    let (pass_band, return_loss_db) = match spec.family {
        Family::Butterworth => {
            let y = Axis::linear("gain over centre", DECIBEL).range(-5.0, 1.0);
            (
                chart(
                    subject,
                    names,
                    close_hz,
                    y,
                    Measurand::RelativeGainDb(spec.center_hz),
                ),
                20.0,
            )
        }
        Family::Chebyshev { return_loss_db } => {
            let (from_hz, to_hz) = spec.band_hz();
            let edge_db = filter
                .loss_db(from_hz)
                .max(filter.loss_db(to_hz))
                .max(spec.most_loss_db.unwrap_or(0.0));
            let y = down_to("loss", (2.0 * edge_db).max(0.01));
            (
                chart(subject, names, close_hz, y, Measurand::LossDb),
                return_loss_db + spec.guard_db,
            )
        }
    };
    let returned = down_to("return loss", return_loss_db + 20.0);
    let wide_hz = (0.5 * spec.center_hz, 2.6 * spec.center_hz);
    vec![
        chart(
            subject,
            (LOSS_KEY, "Loss"),
            subject.skirt_span_hz(),
            down_to("loss", deepest_db),
            Measurand::LossDb,
        ),
        pass_band,
        chart(
            subject,
            (RETURN_LOSS_KEY, "Return loss"),
            subject.around_center_hz(1.0),
            returned,
            Measurand::ReturnLossDb,
        ),
        chart(
            subject,
            ("spurious", "Spurious"),
            wide_hz,
            down_to("loss", deepest_db + 20.0),
            Measurand::LossDb,
        ),
        chart(
            subject,
            ("delay", "Delay"),
            close_hz,
            Axis::linear("delay", SECOND),
            Measurand::DelaySeconds,
        ),
    ]
}
