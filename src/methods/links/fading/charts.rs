//! The charts of `fading`.

use crate::model::{Axis, Chart, Shading, Trace};
use crate::synthesis::links::fading::spec::N_PER_KM;
use crate::synthesis::links::fading::{Design, Hop, Losses, Path, Slant, Spec};
use crate::units::{DECIBEL, DEGREE, FRACTION, HERTZ, METRE};

pub(super) fn all(spec: &Spec, link: &Design, max_fade_db: Option<f64>) -> Vec<Chart> {
    let size = link.losses.as_ref().map(antenna_size);
    let charts = match spec.path {
        Path::Terrestrial(hop) => [
            Some(by_gradient(hop, link, max_fade_db)),
            size,
            outage(spec, link),
        ],
        Path::Satellite(slant) => [
            link.losses.map(|losses| by_frequency(losses, slant)),
            size,
            Some(by_elevation(slant, link)),
        ],
    };
    charts.into_iter().flatten().collect()
}

fn loss_axis(deepest_db: f64) -> Axis {
    Axis::linear("loss", DECIBEL)
        .range(0.0, deepest_db.clamp(1.0, 40.0))
        .downward()
}

fn by_gradient(hop: Hop, link: &Design, max_fade_db: Option<f64>) -> Chart {
    let (from, to) = (hop.gradient_from_per_km, hop.gradient_to_per_km);
    let (low, high, spare) = (from.min(to), from.max(to), 0.3 * (to - from).abs() + 20.0);
    let x = Axis::linear("gradient", N_PER_KM).range(low - spare, high + spare);
    let Some(Losses {
        pattern, fade_db, ..
    }) = link.losses
    else {
        let angle = Trace::curve("ray", Vec::new(), move |gradient| {
            hop.off_axis_rad(gradient).to_degrees()
        });
        return Chart::new(
            "tilt",
            "Tilt",
            x,
            Axis::linear("angle off the axis", DEGREE),
            angle,
        );
    };
    let loss_db = move |gradient| 2.0 * pattern.loss_db(hop.off_axis_rad(gradient));
    let y = loss_axis((2.0 * fade_db).max(1.2 * max_fade_db.unwrap_or(0.0)));
    let limit_db = max_fade_db
        .into_iter()
        .chain(link.margin.map(|margin| margin.fade_margin_db))
        .reduce(f64::min);
    Chart::new(
        "fade",
        "Fade",
        x,
        y,
        Trace::curve("both antennas", vec![low, high], loss_db),
    )
    .limits(limit_db.map(|limit_db| Shading::at_most(low, high, limit_db)))
    .marker("from", from, loss_db(from))
    .marker("to", to, loss_db(to))
}

fn antenna_size(losses: &Losses) -> Chart {
    let Losses {
        pattern,
        worst_angle_rad,
        best_diameter_m,
        ..
    } = *losses;
    let own_m = pattern.antenna.diameter_m;
    let sized = move |diameter_m: f64| pattern.enlarged(diameter_m / own_m);
    let faded_db =
        move |diameter_m| sized(diameter_m).gain_db() - sized(diameter_m).loss_db(worst_angle_rad);
    let best_m = best_diameter_m.filter(|&best_m| best_m < 20.0 * own_m);
    let widest_m = (1.9 * best_m.unwrap_or(own_m)).max(1.2 * own_m);
    let top_db = sized(widest_m).gain_db();
    let x = Axis::linear("diameter", METRE).range(0.05 * widest_m, widest_m);
    let y = Axis::linear("gain", DECIBEL).range(top_db - 30.0, top_db + 1.0);
    let chart = Chart::new(
        "size",
        "Antenna size",
        x,
        y,
        Trace::curve("at the worst angle", Vec::new(), faded_db),
    )
    .with(Trace::curve("on the axis", Vec::new(), move |diameter_m| {
        sized(diameter_m).gain_db()
    }))
    .marker("chosen", own_m, faded_db(own_m));
    best_m.into_iter().fold(chart, |chart, best_m| {
        chart.marker("best", best_m, faded_db(best_m))
    })
}

fn outage(spec: &Spec, link: &Design) -> Option<Chart> {
    let (deep_db, spec) = (link.deep_fade_db?, *spec);
    let share = move |fade_db| spec.share_deeper_than(fade_db).unwrap_or(f64::NAN);
    let margin_db = link
        .margin
        .map(|margin| margin.fade_margin_db)
        .filter(|&margin_db| margin_db > 0.0);
    let x = Axis::linear("multipath fade", DECIBEL)
        .range(0.0, 15.0 + deep_db.max(margin_db.unwrap_or(0.0)));
    let chart = Chart::new(
        "outage",
        "Outage",
        x,
        Axis::log("time in the worst month", FRACTION),
        Trace::curve("deeper", Vec::new(), share),
    );
    let chart = chart.marker("allowed", deep_db, share(deep_db));
    Some(margin_db.into_iter().fold(chart, |chart, margin_db| {
        chart.marker("margin", margin_db, share(margin_db))
    }))
}

fn by_frequency(losses: Losses, slant: Slant) -> Chart {
    let (pattern, own_hz) = (losses.pattern, losses.pattern.frequency_hz);
    let null_hz = losses.cutoff_and_null_hz.map(|(_, null_hz)| null_hz);
    let x = Axis::linear("frequency", HERTZ).range(
        0.0,
        1.15 * null_hz.map_or(own_hz, |null_hz| null_hz.clamp(own_hz, 30.0 * own_hz)),
    );
    let [first, second] = slant
        .bendings_rad(slant.elevation_deg, slant.traced)
        .unwrap_or_default();
    let trace = |refractivity: f64, angle_rad: f64| {
        let landmarks = pattern
            .cutoff_and_null_hz(angle_rad)
            .map(|(_, null_hz)| null_hz)
            .into_iter()
            .collect();
        Trace::curve(&format!("{refractivity} N"), landmarks, move |hz| {
            pattern.enlarged(hz / own_hz).loss_db(angle_rad)
        })
    };
    let chart = Chart::new(
        "aperture_loss",
        "Aperture loss",
        x,
        loss_axis(20f64.max(1.5 * losses.aperture_loss_db)),
        trace(slant.refractivity, first),
    );
    let chart = chart.marker("in use", own_hz, losses.aperture_loss_db);
    if first == second {
        chart
    } else {
        chart.with(trace(slant.refractivity_to, second))
    }
}

fn by_elevation(slant: Slant, link: &Design) -> Chart {
    let is_steady = slant.refractivity == slant.refractivity_to;
    let trace = |label, traced| {
        Trace::curve(label, Vec::new(), move |elevation_deg: f64| {
            let bendings = (elevation_deg > 0.0 && elevation_deg <= 90.0)
                .then(|| slant.bendings_rad(elevation_deg, traced))
                .flatten();
            bendings.map_or(f64::NAN, |[first, second]| {
                if is_steady {
                    first
                } else {
                    (second - first).abs()
                }
                .to_degrees()
            })
        })
    };
    let (flat, ray) = (trace("flat layers", false), trace("ray integral", true));
    let (main, other) = if slant.traced {
        (ray, flat)
    } else {
        (flat, ray)
    };
    let x = Axis::log("elevation", DEGREE).range(
        slant.elevation_deg.min(0.5),
        60f64.max(slant.elevation_deg.min(89.0)),
    );
    let y = Axis::log(if is_steady { "bending" } else { "tilt" }, DEGREE);
    let chart = Chart::new("tilt", "Tilt", x, y, main).with(other);
    if is_steady {
        chart
    } else {
        chart.marker("in use", slant.elevation_deg, link.tilt_deg)
    }
}
