//! What each part has to stand at the given power, and a rating to order it by.

use std::f64::consts::SQRT_2;

use super::{Assembly, Detailed};
use crate::circuit::component::Kind;
use crate::circuit::nodal::{Solver, batches};
use crate::model::{Column, Table};
use crate::units::{AMPERE, Unit, VOLT, WATT};

/// Finer than a verdict's sampling, since these peaks are not located between samples.
const DENSITY: usize = 6;
/// A mismatched load can double the voltage at a node.
const VOLTAGE_HEADROOM: f64 = 2.0;
const CURRENT_HEADROOM: f64 = 1.5;
const POWER_HEADROOM: f64 = 2.0;
/// The working voltages in which C0G and mica capacitors are sold.
const RATED_VOLTS: [f64; 12] = [
    50.0, 100.0, 200.0, 250.0, 500.0, 630.0, 1e3, 2e3, 3e3, 5e3, 10e3, 15e3,
];

/// Each is the worst anywhere in the pass band, with a matched load.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Stress {
    pub peak_volts: f64,
    pub rms_amperes: f64,
    pub watts: f64,
}

pub(super) fn of(assembly: &Assembly, available_w: f64) -> Vec<Stress> {
    let solver = Solver::new((*assembly.netlist).clone());
    // The Norton current of a source that has this power available, or that puts it into the load.
    let source = assembly.netlist.ports[0];
    let drive_amperes = match source.is_ideal {
        true => (available_w * assembly.netlist.working_ohm()).sqrt() / source.ohms,
        false => 2.0 * (available_w / source.ohms).sqrt(),
    };
    let mut stresses = vec![Stress::default(); assembly.netlist.components.len()];
    let mut solution = solver.solution();
    for &(from_hz, to_hz) in &assembly.pass_bands_hz {
        let count = DENSITY * assembly.response.sampling(from_hz, to_hz).len();
        for (batch, count) in batches(&assembly.response.resampled(from_hz, to_hz, count)) {
            solution.solve(batch, 1);
            for (part, stress) in stresses.iter_mut().enumerate() {
                let voltage = solution.voltage_across(part, 0) * drive_amperes;
                let [inner, outer] = [solution.branch_current(part, 0), solution.current(part, 0)]
                    .map(|current| current * drive_amperes);
                for lane in 0..count {
                    stress.peak_volts = stress.peak_volts.max(SQRT_2 * voltage.get(lane).norm());
                    stress.rms_amperes = stress.rms_amperes.max(inner.get(lane).norm());
                    stress.watts = stress
                        .watts
                        .max((voltage.get(lane) * outer.get(lane).conj()).re);
                }
            }
        }
    }
    for stress in stresses
        .iter_mut()
        .filter(|stress| stress.watts < 1e-8 * available_w)
    {
        stress.watts = 0.0;
    }
    stresses
}

/// The next of 1, 2 and 5 times a power of ten.
fn rounded_up(value: f64) -> f64 {
    let decade = 10f64.powf(value.max(1e-3).log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|step| step * decade)
        .find(|&step| step >= value)
        .unwrap_or(10.0 * decade)
}

impl Stress {
    pub fn worse(self, other: Self) -> Self {
        Self {
            peak_volts: self.peak_volts.max(other.peak_volts),
            rms_amperes: self.rms_amperes.max(other.rms_amperes),
            watts: self.watts.max(other.watts),
        }
    }

    /// What to look for in a data sheet.
    pub fn rating(&self, kind: Kind) -> String {
        let current = AMPERE.print(rounded_up(CURRENT_HEADROOM * self.rms_amperes), 2);
        match kind {
            Kind::Capacitor => {
                let needed = VOLTAGE_HEADROOM * self.peak_volts;
                let volts = RATED_VOLTS.into_iter().find(|&rated| rated >= needed);
                format!(
                    "{}, {current}",
                    VOLT.print(volts.unwrap_or(rounded_up(needed)), 3)
                )
            }
            Kind::Inductor => current,
            Kind::Resistor | Kind::Crystal { .. } => {
                WATT.print(rounded_up(POWER_HEADROOM * self.watts), 2)
            }
        }
    }
}

pub(super) fn table(
    detailed @ Detailed {
        assembly, stresses, ..
    }: &Detailed,
) -> Table {
    let columns = [
        Column::plain("name", "Part"),
        Column::new("peak_voltage", "Peak", VOLT).digits(3),
        Column::new("rms_current", "R.m.s.", AMPERE).digits(3),
        Column::new("dissipation", "Loses", WATT).digits(3),
        Column::plain("rating", "Rating"),
        Column::new("flux", "Flux", Unit::prefixed("T")).digits(2),
        Column::new("temperature_rise", "Rise", Unit::plain("K")).digits(2),
    ];
    let mut table = Table::new("stress", "Stress", columns);
    for (place, (part, stress)) in assembly.netlist.components.iter().zip(stresses).enumerate() {
        let heating = detailed
            .winding(place)
            .and_then(|winding| winding.heating());
        table.push([
            part.name.as_str().into(),
            stress.peak_volts.into(),
            stress.rms_amperes.into(),
            stress.watts.into(),
            stress.rating(part.kind).into(),
            heating.and_then(|heating| heating.flux_t).into(),
            heating.map(|heating| heating.rise_kelvin).into(),
        ]);
    }
    table
}
