//! Equal coils in shunt resonators, coupled and matched by series capacitors (Cohn 1957).
//! The formulas hold for a narrow band; tuning takes out what they leave.

use std::f64::consts::TAU;

use super::chain::{Chain, Stage};
use super::extraction::extract;
use super::prototype::circuit;
use super::remainder::Ends;
use super::term::Term;
use super::{Circuit, Obstacle};
use crate::circuit::ladder::Position::{Series, Shunt};
use crate::numeric::Control;
use crate::synthesis::lumped::lc::approximation::Shape;
use crate::synthesis::lumped::lc::{Fault, Input, Spec};
use crate::units::{FRACTION, HENRY};

pub(super) fn build(
    spec: &Spec,
    shape: &Shape,
    coil_h: Option<f64>,
    control: &Control,
) -> Result<Circuit, Obstacle> {
    let (roots, sketches) = extract(shape, &[Ends::LowPass], control)?;
    let sketch = sketches.first().ok_or(Obstacle::NegativePart)?;
    let g: Vec<f64> = sketch.terms.iter().map(|(_, term)| term.k()).collect();
    let (width, reference_hz) = (shape.band.width().unwrap_or(1.0), shape.band.reference_hz());
    let terminations = [1.0, spec.load_ratio()];
    // The prototype ends in a shunt capacitor, so its load multiplies the last value.
    let external_q = [g[0] / width, g[g.len() - 1] * sketch.load / width];

    // A series capacitor can only step a termination up, which sets the smallest coil.
    let least_reactance = (terminations[0] / external_q[0]).max(terminations[1] / external_q[1]);
    let henries = spec.source_ohm / (TAU * reference_hz);
    let reactance = coil_h.map_or(
        terminations[1].sqrt().max(2.0 * least_reactance),
        |coil_h| coil_h / henries,
    );
    if reactance <= least_reactance * 1.001 {
        let (coil, least) = (
            HENRY.show(reactance * henries),
            HENRY.show(1.01 * least_reactance * henries),
        );
        let reason =
            format!("{coil} is too small to match the terminations; give at least {least}");
        return Err(Fault::Invalid(Input::ResonatorCoil, reason).into());
    }
    let match_q = [0, 1].map(|end| (external_q[end] * reactance / terminations[end] - 1.0).sqrt());
    let [source_end, load_end] = [0, 1].map(|end| {
        let capacitance = 1.0 / (match_q[end] * terminations[end]);
        (capacitance, capacitance / (1.0 + match_q[end].powi(-2)))
    });
    // Each series capacitor, with what it adds to the resonators beside it.
    let inner = g
        .windows(2)
        .map(|pair| width / (pair[0] * pair[1]).sqrt() / reactance)
        .map(|value| (value, value));
    let couplings: Vec<(f64, f64)> = [source_end]
        .into_iter()
        .chain(inner)
        .chain([load_end])
        .collect();

    let series = |capacitance: f64| Stage {
        position: Series,
        capacitor: 1.0 / capacitance,
        coil: None,
    };
    let mut stages = vec![series(source_end.0)];
    for pair in couplings.windows(2) {
        let capacitor = 1.0 / reactance - pair[0].1 - pair[1].1;
        if capacitor <= 0.0 {
            let way_out = coil_h.map_or("use".to_owned(), |coil_h| {
                format!("try a smaller coil than {}, or", HENRY.show(coil_h))
            });
            let width = FRACTION.print(width, 3);
            let reason = format!(
                "at a width of {width} the coupling capacitors exceed a resonator's whole capacitance; \
                 {way_out} topology = \"ladder\""
            );
            return Err(Fault::Unreachable(reason).into());
        }
        stages.extend([
            Stage {
                position: Shunt,
                capacitor,
                coil: Some(Term::Falling(1.0 / reactance)),
            },
            series(pair[1].0),
        ]);
    }
    let chain = Chain {
        stages,
        load: terminations[1],
    };
    Ok(circuit(
        chain.to_ladder(None, [spec.source_ohm, spec.load_ohm], reference_hz),
        shape,
        roots,
    ))
}
