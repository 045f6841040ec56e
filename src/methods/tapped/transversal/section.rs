//! The all-pass delay section: its parts, its delay and its SPICE deck.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::formats::spice::{Element, Netlist, Sweep};
use crate::model::{Axis, Cell, Chart, Column, Export, Figure, Report, Table, Trace};
use crate::synthesis::tapped::transversal::Design;
use crate::synthesis::tapped::transversal::all_pass::Stage;
use crate::units::{FARAD, FRACTION, HENRY, HERTZ, NUMBER, SECOND, Unit};

const RADIAN_PER_SECOND: Unit = Unit::prefixed("rad/s");

pub(super) fn add(design: &Design, impedance_ohm: Option<f64>, report: &mut Report) {
    let (Some(circuit), Some(impedance_ohm)) = (design.line.all_pass.clone(), impedance_ohm) else {
        return;
    };
    let (delay_s, band_hz) = (design.line.delay_s, circuit.band_hz);
    let parts = parts(&circuit.stages(impedance_ohm));
    report.figures.extend([
        Figure::plain("all_pass_stages", "all-pass stages", circuit.poles.len()),
        Figure::new(
            "delay_ripple",
            "section delay ripple",
            SECOND,
            circuit.ripple_s,
        ),
        Figure::new(
            "delay_ripple_share",
            "ripple over delay",
            FRACTION,
            circuit.ripple_s / delay_s,
        ),
        Figure::new(
            "ripple_period",
            "ripple period",
            HERTZ,
            circuit.ripple_period_hz(),
        ),
        Figure::new("all_pass_band", "delay held up to", HERTZ, band_hz),
    ]);

    let columns = [
        Column::plain("name", "Part"),
        Column::plain("value", "Value").digits(6),
        Column::plain("from", "From"),
        Column::plain("to", "To"),
    ];
    let mut table = Table::new("parts", "Section parts", columns);
    for (
        Element {
            name,
            nodes: [from, to],
            value,
        },
        unit,
    ) in &parts
    {
        table.push([
            name.as_str().into(),
            Cell::Quantity(*value, (*unit).into()),
            from.as_str().into(),
            to.as_str().into(),
        ]);
    }
    let columns = [("real", "Real"), ("imaginary", "Imaginary ±")]
        .map(|(key, label)| Column::new(key, label, RADIAN_PER_SECOND));
    let mut poles = Table::new("poles", "Poles", columns);
    circuit
        .poles
        .iter()
        .for_each(|pole| poles.push([pole.re.into(), pole.im.into()]));
    report.tables.extend([table, poles]);
    if parts.iter().any(|(_, unit)| *unit == NUMBER) {
        report.notes.push("A part K is the coupling of the two coils that it names: wind them series-aiding, as one centre-tapped coil.".to_owned());
    }

    let ripple_s = circuit.ripple_s;
    let error = Trace::curve("delay error", vec![band_hz], move |hz| {
        circuit.transfer(Complex64::new(0.0, TAU * hz)).1.re - delay_s
    });
    let axes = (
        Axis::linear("frequency", HERTZ).range(0.0, 1.1 * band_hz),
        Axis::linear("delay error", SECOND).range(-2.0 * ripple_s, 2.0 * ripple_s),
    );
    report
        .charts
        .push(Chart::new("section", "Section", axes.0, axes.1, error));

    let elements = parts.into_iter().map(|(element, _)| element).collect();
    let netlist = Netlist {
        source_ohm: impedance_ohm,
        load_ohm: impedance_ohm,
        elements,
        transformer: None,
    };
    let sweep = Sweep {
        from_hz: band_hz / 401.0,
        to_hz: band_hz,
        logarithmic: false,
    };
    report.exports.push(Export::new(
        "spice",
        "cir",
        "One lossless delay section, for ngspice",
        move |name| Ok(netlist.deck(name, sweep).into_bytes()),
    ));
}

/// The stages in a chain from `in` to `out`. As in SPICE, a coupling joins two coils and not two nodes.
fn parts(stages: &[Stage]) -> Vec<(Element, Unit)> {
    let junction = |index: usize| match index {
        0 => "in".to_owned(),
        _ if index == stages.len() => "out".to_owned(),
        _ => format!("n{index}"),
    };
    let mut parts = Vec::new();
    for (index, stage) in stages.iter().enumerate() {
        let name = |letter: char, suffix: &str| format!("{letter}{}{suffix}", index + 1);
        let mut add = |name: String, nodes: [&str; 2], value: f64, unit: Unit| {
            parts.push((
                Element {
                    name,
                    nodes: nodes.map(str::to_owned),
                    value,
                },
                unit,
            ))
        };
        let (input, output, middle) = (junction(index), junction(index + 1), name('m', ""));
        let foot = stage.shunt_h.map_or(middle.clone(), |_| name('s', ""));
        add(name('L', "a"), [&input, &middle], stage.coil_h, HENRY);
        add(name('L', "b"), [&middle, &output], stage.coil_h, HENRY);
        if let Some(coupling) = stage.coupling {
            add(
                name('K', ""),
                [&name('L', "a"), &name('L', "b")],
                coupling,
                NUMBER,
            );
        }
        if let Some(shunt_h) = stage.shunt_h {
            add(name('L', "s"), [&middle, &foot], shunt_h, HENRY);
        }
        add(name('C', "b"), [&input, &output], stage.bridge_f, FARAD);
        add(name('C', "s"), [&foot, "0"], stage.shunt_f, FARAD);
    }
    parts
}
