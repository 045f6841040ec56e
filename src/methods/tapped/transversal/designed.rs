//! How well taps that were designed here do their job.

use crate::model::{Axis, Cell, Chart, Column, Figure, Report, Table, Trace};
use crate::synthesis::tapped::transversal::Design;
use crate::synthesis::tapped::transversal::equal_ripple::{Ending, Ripples};
use crate::synthesis::tapped::transversal::equaliser::Equalised;
use crate::units::{DECIBEL, FRACTION, HERTZ, NUMBER, SECOND, amplitude_db};

pub(super) fn add(design: &Design, report: &mut Report) {
    if let Some(ripples) = &design.ripples {
        add_ripples(ripples, design.taps().len(), report);
    }
    if let Some(pulses) = &design.equalised {
        add_pulses(pulses, design.line.delay_s, report);
    }
}

/// Levels are held above what double precision can show.
fn decibels(amplitude: f64) -> f64 {
    amplitude_db(amplitude.max(1e-16))
}

fn add_ripples(ripples: &Ripples, length: usize, report: &mut Report) {
    let columns = [
        Column::new("from", "From", HERTZ),
        Column::new("to", "To", HERTZ),
        Column::plain("gain", "Gain"),
        Column::plain("ripple", "Ripple ±").digits(4),
        Column::new("level", "Top over gain", DECIBEL).digits(4),
    ];
    let mut table = Table::new("ripple", "Ripple", columns);
    for (band, error) in ripples.bands.iter().zip(&ripples.errors) {
        let level = if band.gain > 0.0 {
            1.0 + error.value / band.gain
        } else {
            error.value
        };
        table.push(
            [
                band.from_hz,
                band.to_hz,
                band.gain,
                error.value,
                decibels(level),
            ]
            .map(Cell::from),
        );
    }
    report.tables.insert(1, table);
    report.figures.push(Figure::new(
        "ripple",
        "weighted ripple",
        NUMBER,
        ripples.weighted_error(),
    ));
    let stopped = ripples
        .bands
        .iter()
        .zip(&ripples.errors)
        .filter(|(band, _)| band.gain == 0.0)
        .map(|(_, error)| error.value);
    report.figures.extend(
        stopped
            .reduce(f64::max)
            .map(|level| Figure::new("stop_loss", "stop-band loss", DECIBEL, -decibels(level))),
    );
    report.figures.extend(ripples.transition_peak.map(|peak| {
        Figure::new(
            "transition_peak",
            "peak between bands",
            DECIBEL,
            decibels(peak.value),
        )
    }));
    if let Some(peak) = ripples.overshoot() {
        report.warnings.push(format!(
            "The response peaks at {} at {}, in a transition band. Make the transitions about equally wide, or add a band there.",
            DECIBEL.print(decibels(peak.value), 3),
            HERTZ.show(peak.at)
        ));
    }
    let (used, ripple) = (ripples.taps_used, NUMBER.print(ripples.weighted_error(), 2));
    let zeros = if used < length {
        format!(" The other {} are zero.", length - used)
    } else {
        String::new()
    };
    report.warnings.extend(match ripples.ending {
        Ending::Optimal => None,
        Ending::BelowRoundOff => Some(format!("A length of {used} already brings the ripple to {ripple}, near round-off.{zeros} Use fewer taps or narrower transitions.")),
        Ending::IllConditioned => Some(format!(
            "The fit lost its precision at a length of {used}, so its ripple of {ripple} may not be the least possible.{zeros} \
             Narrow the widest gap between the bands."
        )),
    });
}

fn add_pulses(pulses: &Equalised, delay_s: f64, report: &mut Report) {
    let [before, after] = pulses.distortions();
    report.figures.extend([
        Figure::new("distortion", "peak distortion", FRACTION, after),
        Figure::new("channel_distortion", "without equaliser", FRACTION, before),
    ]);
    if after > before.max(1e-9) {
        report.warnings.push(
            "The equaliser adds to the peak distortion. Give it more taps, or change the criterion."
                .to_owned(),
        );
    }
    let timed = |pulse: &[f64], main: usize| -> Vec<(f64, f64)> {
        pulse
            .iter()
            .enumerate()
            .map(|(index, &sample)| ((index as f64 - main as f64) * delay_s, sample))
            .collect()
    };
    let equalised = Trace::stems("equalised", timed(&pulses.after, pulses.peak + pulses.lag));
    let chart = Chart::new(
        "pulse",
        "Pulse",
        Axis::linear("time from the peak", SECOND),
        Axis::linear("sample", NUMBER),
        equalised,
    );
    report.charts.insert(
        1,
        chart.with(Trace::scatter(
            "channel",
            'o',
            timed(&pulses.before, pulses.peak),
        )),
    );
}
