//! The adapter for parallel-coupled band-pass filters.

mod advice;
mod artwork;
mod charts;
mod fields;
mod guide;
mod results;
mod trials;

use std::sync::Arc;

use crate::formats::touchstone;
use crate::methods::measured;
use crate::model::{Failure, Group, Inputs, Method, Report};
use crate::numeric::Control;
use crate::numeric::search::{Extremum, linear_grid};
use crate::synthesis::planar::microstrip::{Design, Filter, Spec, design_with, peaks, textbook};

/// Where the first spurious band is looked for, in multiples of the centre frequency.
const SPURIOUS_SPAN: (f64, f64) = (1.6, 2.4);

pub(crate) static METHOD: Method = Method {
    key: "microstrip",
    title: "Microstrip filter",
    group: Group::Filters,
    summary: "Parallel-coupled band-pass, from specification to copper",
    fields: fields::FIELDS,
    guide: &guide::GUIDE,
    examples: &[
        example!("microstrip"),
        example!("microstrip-fr4"),
        example!("microstrip-alumina"),
        example!("microstrip-ideal"),
    ],
    design,
};

/// A design with what the parts of its report share.
struct Subject {
    spec: Spec,
    design: Design,
    /// `None` where the textbook's impedances cannot be made.
    textbook: Option<Filter>,
    /// The minima of loss near twice the centre.
    spurious: Vec<Extremum>,
}

impl Subject {
    fn filter(&self) -> &Filter {
        &self.design.filter
    }

    /// Frequencies that no chart or file should step over.
    fn landmarks_hz(&self) -> Vec<f64> {
        let bands = self.design.margins.iter().flat_map(|margin| {
            let (from_hz, to_hz) = margin.demand.band_hz(&self.spec);
            [from_hz, margin.at_hz, to_hz]
        });
        bands
            .chain([self.spec.center_hz])
            .chain(self.spurious.iter().map(|peak| peak.at))
            .collect()
    }

    /// The centre ± `bandwidths`, kept clear of zero.
    fn around_center_hz(&self, bandwidths: f64) -> (f64, f64) {
        let Spec {
            center_hz,
            bandwidth_hz,
            guard_hz,
            ..
        } = self.spec;
        let reach_hz = (bandwidths * (bandwidth_hz + 2.0 * guard_hz)).min(0.9 * center_hz);
        (center_hz - reach_hz, center_hz + reach_hz)
    }

    fn exported_frequencies_hz(&self) -> Vec<f64> {
        let (from_hz, to_hz) = self.around_center_hz(2.0);
        let wide = linear_grid(0.01 * self.spec.center_hz, 3.5 * self.spec.center_hz, 699);
        let wide = wide.filter(|frequency_hz| !(from_hz..=to_hz).contains(frequency_hz));
        wide.chain(linear_grid(from_hz, to_hz, 801))
            .chain(self.landmarks_hz())
            .filter(|&hz| hz > 0.0)
            .collect()
    }
}

fn design(inputs: &Inputs, control: &Control) -> Result<Report, Failure> {
    let (spec, stack) = fields::read(inputs)?;
    let design = design_with(&spec, control)
        .map_err(|error| advice::refusal(error, &spec, stack.as_ref()))?;
    let spurious_hz = (
        SPURIOUS_SPAN.0 * spec.center_hz,
        SPURIOUS_SPAN.1 * spec.center_hz,
    );
    let subject = Arc::new(Subject {
        textbook: textbook(&spec, design.filter.order).ok(),
        spurious: peaks(&spec, &design.filter, spurious_hz),
        spec,
        design,
    });
    let mut report = results::report(&subject);
    report
        .figures
        .extend(stack.iter().flat_map(|stack| stack.figures()));
    report.charts = charts::all(&subject);
    report.tolerances = Some(trials::tolerances(&subject, inputs));
    artwork::add(&subject, &mut report);
    advice::remark(&subject, stack.as_ref(), inputs, &mut report);
    let references_ohm = [subject.spec.impedance_ohm; 2];
    let analysed = Arc::clone(&subject);
    report.exports.push(touchstone::export(
        move |frequency_hz| analysed.filter().response(frequency_hz),
        references_ohm,
        move || subject.exported_frequencies_hz(),
    ));
    measured::overlay(&mut report, inputs, Some(references_ohm))?;
    Ok(report)
}
