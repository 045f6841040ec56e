//! The tables and charts of `hybrid`.

use super::fields::{BALANCE, NETWORK};
use crate::model::{Action, Axis, Cell, Chart, Column, Shading, Table, Trace};
use crate::synthesis::links::hybrid::{
    Design, Feed, Network, Spec, built_in, return_loss_db, worst_return_loss,
};
use crate::units::{AMPERE, DECIBEL, FARAD, HERTZ, OHM};

/// Of the sixteen strappings, the rest are far off.
const BUILT_IN_LISTED: usize = 4;

pub(super) fn tables(spec: &Spec, termination: &Design) -> Vec<Table> {
    vec![networks(spec, termination), pads(termination)]
}

fn networks(spec: &Spec, termination: &Design) -> Table {
    let columns = [
        Column::plain("name", "Network"),
        Column::new("resistance", "R", OHM).digits(4),
        Column::new("parallel_c", "Across R", FARAD).digits(4),
        Column::new("series_r", "Series R", OHM).digits(4),
        Column::new("series_c", "Series C", FARAD).digits(4),
        Column::new("return_loss", "Balance", DECIBEL).digits(4),
    ];
    let scored = |name, network: Network| (name, network, worst_return_loss(spec, &network).value);
    let mut standard: Vec<_> = built_in()
        .map(|network| scored("built-in", network))
        .collect();
    standard.sort_by(|one, other| other.2.total_cmp(&one.2));
    let chosen = [
        scored("in use", termination.balance),
        scored("free", termination.best_free),
    ];
    let mut table = Table::new("networks", "Networks", columns);
    for (name, network, return_loss_db) in chosen
        .into_iter()
        .chain(standard.into_iter().take(BUILT_IN_LISTED))
    {
        let parts = [
            Some(network.resistance_ohm),
            network.parallel_f,
            network.series_ohm,
            network.series_f,
        ];
        let texts = parts
            .iter()
            .zip([OHM, FARAD, OHM, FARAD])
            .map(|(part, unit)| part.map(|value| unit.show(value)).unwrap_or_default());
        let action = Action::new("Use this network").set(BALANCE.address(), "given");
        let action = NETWORK
            .iter()
            .zip(texts)
            .fold(action, |action, (field, text)| {
                action.set(field.address(), text)
            });
        table.push_with_action(
            [name.into()]
                .into_iter()
                .chain(parts.map(Cell::from))
                .chain([return_loss_db.into()]),
            action,
        );
    }
    table
}

fn pads(termination: &Design) -> Table {
    let columns = [
        Column::plain("pad", "Pad"),
        Column::new("loss", "Loss", DECIBEL),
        Column::plain("form", "Form"),
        Column::new("series", "Each series", OHM),
        Column::new("shunt", "Each shunt", OHM),
    ];
    let mut table = Table::new("pads", "Pads", columns);
    for (name, pad) in [
        ("send", termination.send_pad),
        ("receive", termination.receive_pad),
    ] {
        let Some(parts) = pad.resistors else { continue };
        let forms = [
            ("T", parts.tee_series_ohm, parts.tee_shunt_ohm),
            ("pi", parts.pi_series_ohm, parts.pi_shunt_ohm),
            (
                "balanced T",
                0.5 * parts.tee_series_ohm,
                parts.tee_shunt_ohm,
            ),
            ("balanced pi", 0.5 * parts.pi_series_ohm, parts.pi_shunt_ohm),
        ];
        for (form, series_ohm, shunt_ohm) in forms {
            table.push([
                name.into(),
                pad.loss_db.into(),
                form.into(),
                series_ohm.into(),
                shunt_ohm.into(),
            ]);
        }
    }
    table
}

pub(super) fn charts(
    spec: &Spec,
    termination: &Design,
    min_return_loss_db: Option<f64>,
    min_current_a: Option<f64>,
) -> Vec<Chart> {
    let (from_hz, to_hz) = spec.band_hz.clone().into_inner();
    let x = Axis::log("frequency", HERTZ).range(from_hz, to_hz);
    let trace = |label, network: Network, value: fn(&Spec, &Network, f64) -> f64| {
        let spec = spec.clone();
        Trace::curve(label, vec![termination.worst_hz], move |frequency_hz| {
            value(&spec, &network, frequency_hz)
        })
    };
    let compared = |key, title, label, least_db: f64, value| {
        let others = [
            ("best free", termination.best_free),
            ("best built-in", termination.best_built_in),
        ];
        let y = Axis::linear(label, DECIBEL).range(0.0, (least_db + 15.0).max(70.0));
        let chart = Chart::new(
            key,
            title,
            x.clone(),
            y,
            trace("in use", termination.balance, value),
        );
        let others = others
            .into_iter()
            .filter(|(_, network)| *network != termination.balance);
        others.fold(chart, |chart, (label, network)| {
            chart.with(trace(label, network, value))
        })
    };
    let network = termination.balance;
    let impedance = Chart::new(
        "impedance",
        "Impedance",
        x.clone(),
        Axis::linear("impedance", OHM),
        trace("line R", network, |spec, _, hz| spec.line.impedance(hz).re),
    )
    .with(trace("line X", network, |spec, _, hz| {
        spec.line.impedance(hz).im
    }))
    .with(trace("balance R", network, |_, network, hz| {
        network.impedance(hz).re
    }))
    .with(trace("balance X", network, |_, network, hz| {
        network.impedance(hz).im
    }));
    let mut charts = vec![
        compared(
            "balance",
            "Balance",
            "return loss",
            termination.return_loss_db,
            return_loss_db,
        )
        .limits(min_return_loss_db.map(|least_db| Shading::at_least(from_hz, to_hz, least_db))),
        compared(
            "trans_hybrid",
            "Trans-hybrid",
            "loss",
            termination.trans_hybrid_loss_db,
            Spec::trans_hybrid_loss_db,
        ),
        impedance,
    ];
    charts.extend(
        spec.feed
            .map(|feed| current(feed, spec.loop_ohm(&feed), min_current_a)),
    );
    charts
}

fn current(feed: Feed, loop_ohm: f64, min_current_a: Option<f64>) -> Chart {
    let widest_ohm = 1.3
        * min_current_a
            .and_then(|least_a| feed.most_loop_ohm(least_a))
            .map_or(loop_ohm, |most| most.max(loop_ohm));
    let x = Axis::linear("loop resistance", OHM).range(0.2 * loop_ohm, widest_ohm);
    let low = Trace::curve("low battery", Vec::new(), move |ohm| feed.currents_a(ohm).0);
    Chart::new(
        "current",
        "Current",
        x,
        Axis::linear("loop current", AMPERE),
        low,
    )
    .with(Trace::curve("high battery", Vec::new(), move |ohm| {
        feed.currents_a(ohm).1
    }))
    .limits(min_current_a.map(|least_a| Shading::at_least(0.0, loop_ohm, least_a)))
    .marker("this loop", loop_ohm, feed.currents_a(loop_ohm).0)
}
