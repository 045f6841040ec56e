//! What to wind for each inductor of a circuit.

use super::stress::Stress;
use super::{Assembly, Detailed};
use crate::circuit::component::Kind;
use crate::methods::shared::windings;
use crate::model::Report;
use crate::numeric::DesignError;
use crate::synthesis::lumped::winding::{Core, Drive, Request, Target, Winding, wind};
use crate::units::significant;

/// A winding whose own Q is below this share of the one assumed is outside the doubt in that.
const MUCH_LOWER_Q: f64 = 0.5;

/// For each component, its winding if it is to be wound, or why it cannot be.
pub(super) fn of(
    assembly: &Assembly,
    core: Core,
    stresses: &[Stress],
) -> Vec<Option<Result<Winding, DesignError>>> {
    let parts = assembly.netlist.components.iter().enumerate();
    parts
        .map(|(place, part)| {
            let drive = stresses.get(place).map(|stress| Drive::Both {
                volts: stress.peak_volts / std::f64::consts::SQRT_2,
                amps: stress.rms_amperes,
            });
            let request = Request::new(
                Target::Henries(part.value),
                assembly.construction.reference_hz,
                core,
            );
            (part.kind == Kind::Inductor && part.data.is_none())
                .then(|| wind(&Request { drive, ..request }))
        })
        .collect()
}

impl Detailed {
    pub(super) fn winding(&self, place: usize) -> Option<&Winding> {
        self.windings.get(place)?.as_ref()?.as_ref().ok()
    }

    pub(super) fn add_windings(&self, report: &mut Report) {
        let mut wound = Vec::new();
        for (part, winding) in self.assembly.netlist.components.iter().zip(&self.windings) {
            let name = part.name.as_str();
            match winding {
                Some(Ok(winding)) => {
                    wound.push((name, winding));
                    report.warnings.extend(
                        winding
                            .concerns()
                            .first()
                            .map(|concern| format!("{name}: {concern}")),
                    );
                    if let Some(assumed) = part
                        .loss
                        .q()
                        .filter(|&assumed| winding.q() < MUCH_LOWER_Q * assumed)
                    {
                        let [own, assumed] = [winding.q(), assumed].map(|q| significant(q, 2));
                        report.warnings.push(format!("{name} as wound has a Q of about {own}, not the {assumed} assumed; choose a larger core, or give inductor_q."));
                    }
                }
                Some(Err(error)) => report
                    .warnings
                    .push(format!("No winding is given for {name}: {error}.")),
                None => {}
            }
        }
        if !wound.is_empty() {
            report.notes.extend(windings::accuracy_notes(
                wound.iter().map(|(_, winding)| *winding),
            ));
            report.tables.push(windings::table(wound));
        }
    }
}
