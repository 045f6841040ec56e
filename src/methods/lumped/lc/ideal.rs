//! The report of a ladder whose wiring is taken to be ideal.

use std::sync::Arc;

use super::fields::{ALTERNATIVES, POLYNOMIALS};
use super::{Filter, alternatives, charts, parts, remarks, summary, transfer};
use crate::analysis::{CircuitResponse, Finding, Path, pass_loss_db};
use crate::methods::shared::assembly::{Assembly, YieldAdvice, fields as build, unbuildable_parts};
use crate::methods::shared::response_charts::{pass_span_hz, whole_span_hz};
use crate::model::{Action, Failure, Figure, Inputs, Report, Warning};
use crate::numeric::Control;
use crate::synthesis::lumped::build::{Request, Style};
use crate::synthesis::lumped::lc::{Design, Spec};
use crate::units::{HERTZ, NUMBER};

const WAY_OUT: &str = "Set build = \"auto\" for parts that can be had.";

fn yield_advice(spec: &Spec) -> YieldAdvice {
    let (has_stop_bands, is_balanced) = (!spec.stops.is_empty(), spec.balanced);
    Arc::new(move |finding: &Finding| {
        if !has_stop_bands {
            "This design has no room beyond its limits. Give stop rows and set surplus = \"balanced\" to share some out."
        } else if !is_balanced && !finding.limit.is_attenuation() {
            "An equal-ripple pass band sits exactly on its limit, so almost any error fails it. Set surplus = \"balanced\" \
             to spend spare stop-band margin on the return loss and the band edges."
        } else if is_balanced {
            "There is too little margin for these tolerances. Use closer parts where they matter most, or raise the \
             degree or order by a step."
        } else {
            "There is too little margin for these tolerances. Raise the degree or order by a step with \
             surplus = \"balanced\", or use closer parts where they matter most."
        }
    })
}

/// Whether the least parasitics of a real board would spoil the pass band.
fn is_spoilt_by_parasitics(assembly: &Assembly) -> bool {
    /// Below this frequency, parasitics that matter come with values that are hard to build anyway.
    const LOWEST_HZ: f64 = 1e6;
    /// A reflection this much larger takes a return loss of 20 dB to 10 dB.
    const SPOILING_REFLECTION: f64 = 0.22;
    const POINTS: usize = 8;
    let reference_hz = assembly.construction.reference_hz;
    if reference_hz < LOWEST_HZ || assembly.netlist.is_judged_by_voltage() {
        return false;
    }
    let request = Request {
        style: Some(Style::Auto),
        ..Request::default()
    };
    let Some(smallest) = request.constructions(reference_hz).pop() else {
        return false;
    };
    let built = CircuitResponse::new(smallest.with_parasitics(&assembly.netlist));
    let reflection = Path::THROUGH.reflection();
    assembly.pass_bands_hz.iter().any(|&(from_hz, to_hz)| {
        let frequencies_hz = assembly.response.resampled(
            from_hz,
            to_hz.min(2.0 * from_hz.max(reference_hz)),
            POINTS,
        );
        let mut waves = frequencies_hz
            .iter()
            .zip(built.waves(reflection, &frequencies_hz));
        waves.any(|(&hz, wave)| {
            wave.norm() > assembly.response.wave(reflection, hz).norm() + SPOILING_REFLECTION
        })
    })
}

/// Says, in the verdict line too, that the circuit is sound only on paper.
pub(super) fn add_unbuildable(assembly: &Assembly, report: &mut Report) {
    let reference_hz = assembly.construction.reference_hz;
    let mut warnings = unbuildable_parts(&assembly.netlist, reference_hz, WAY_OUT);
    if warnings.is_empty() && is_spoilt_by_parasitics(assembly) {
        let frequency = HERTZ.print(reference_hz, 3);
        warnings.push(Warning::new(format!(
            "At {frequency} the parasitics of any board would spoil this pass band. {WAY_OUT}"
        )));
    }
    if let Some(verdict) = report.verdict.as_mut().filter(|_| !warnings.is_empty()) {
        verdict.summary += "; cannot be built: set build";
    }
    let remedy = Action::new("Design it as built").set(build::BUILD.field.address(), "auto");
    report.warnings.extend(
        warnings
            .into_iter()
            .map(|warning| warning.with_remedy(remedy.clone())),
    );
}

fn assembly(
    inputs: &Inputs,
    spec: &Spec,
    design: &Design,
    request: &Request,
) -> Result<Assembly, Failure> {
    let (schematic, pass_bands_hz) = (design.ladder.schematic(), spec.judged_pass_bands());
    let limits: Vec<_> = design
        .findings
        .iter()
        .map(|finding| finding.limit)
        .collect();
    let notches_hz: Vec<f64> = design
        .response
        .modes
        .notches_hz
        .iter()
        .map(|notch| notch.im)
        .collect();
    Ok(Assembly {
        netlist: Arc::new(schematic.netlist.clone()),
        response: Arc::new(design.response.clone()),
        adjustable: build::adjustable(inputs, &schematic.netlist)?,
        schematic: Some(Arc::new(schematic)),
        ladder: Some(design.ladder.clone()),
        findings: design.findings.clone(),
        construction: request
            .constructions(spec.band.reference_hz())
            .swap_remove(0),
        yields: None,
        pass_loss_db: pass_loss_db(&design.response, &pass_bands_hz),
        pass_bands_hz,
        up_to_hz: spec.up_to_hz,
        landmarks_hz: design.response.landmarks_hz.clone(),
        whole_hz: whole_span_hz(spec.band, &limits, &notches_hz),
        pass_hz: pass_span_hz(spec.band),
    })
}

/// The report, the specification as it was judged, and the circuit.
pub(super) fn report(
    inputs: &Inputs,
    asked: &Spec,
    design: Design,
    request: &Request,
    control: &Control,
) -> Result<(Report, Spec, Arc<Assembly>), Failure> {
    let spec = Spec {
        band: design.band,
        has_half_power_edges: false,
        ..asked.clone()
    };
    let assembly = Arc::new(assembly(inputs, &spec, &design, request)?);
    let row = |place| parts::row(&assembly.netlist, &spec.parts.locks, place);
    let mut report = assembly.report(inputs, &row, yield_advice(&spec))?;
    report
        .figures
        .insert(0, Figure::plain("degree", "degree", design.degree()));
    report
        .figures
        .extend(summary::figures(&assembly, spec.band, design.origin.order));
    if inputs.flag(&ALTERNATIVES) {
        report.tables.push(alternatives::table(asked, control)?);
    }
    if inputs.flag(&POLYNOMIALS) {
        report.tables.extend(transfer::tables(&design.origin.roots));
        report.figures.push(Figure::new(
            "k",
            "constant k",
            NUMBER,
            design.origin.roots.gain,
        ));
    }
    let filter = Filter {
        spec,
        design,
        pass_loss_db: assembly.pass_loss_db,
    };
    report.charts.extend(charts::of_poles(&filter));
    report.warnings.extend(remarks::warnings(&filter));
    add_unbuildable(&assembly, &mut report);
    report.notes.extend(remarks::notes(&filter));
    report.actions = remarks::actions(&filter, inputs);
    Ok((report, filter.spec, assembly))
}
