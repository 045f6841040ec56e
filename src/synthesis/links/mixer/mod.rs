//! A transconductance mixer, its input match and its frequency plan, after Szalay \[9\].
//!
//! ```
//! use passband::mixer::{Device, Spec, design};
//!
//! // A straight curve from 0 to 12 mS converts with a quarter of that.
//! let mixer = design(&Spec::new(Device::Curve(vec![(0.0, 0.0), (2.0, 12e-3)]), 500.0))?;
//! assert!((mixer.conversion_s - 3e-3).abs() < 1e-8);
//! # Ok::<(), passband::mixer::Error>(())
//! ```

use crate::units::power_db;

mod input;
mod plan;
mod pump;
pub(crate) mod spec;

pub use input::{Input, Match};
pub use plan::{Injection, Plan, Spur};
pub(crate) use pump::Pump;
pub use spec::{Device, Spec};

pub use super::Error;
use crate::numeric::DesignError;

/// The analysed mixer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The IF current for each volt of signal.
    pub conversion_s: f64,
    /// The IF voltage over the signal's.
    pub voltage_gain_db: f64,
    /// As given or chosen; a device given by its coefficients has none.
    pub bias_v: Option<f64>,
    /// The oscillator's peak voltage, as given or chosen.
    pub drive_v: f64,
    /// The bias and drive that convert best within the curve, whatever was given.
    pub best_bias_and_drive_v: Option<(f64, f64)>,
    /// Known when the input is described.
    pub input: Option<Match>,
    /// The frequencies that reach the IF, by rising order; empty without a plan.
    pub spurs: Vec<Spur>,
    pub(crate) pump: Option<Pump>,
}

/// Analyses the mixer, choosing the bias and drive where they are left open.
pub fn design(spec: &Spec) -> Result<Design, Error> {
    Ok(analyse(spec)?)
}

pub(crate) fn analyse(spec: &Spec) -> Result<Design, DesignError> {
    spec.check()?;
    let (pump, bias_v, drive_v, conversion_s) = match &spec.device {
        Device::Curve(rows) => {
            let pump = Pump::new(rows, spec.max_drive_v)?;
            let (bias_v, drive_v) = pump.operating_point(spec.bias_v, spec.drive_v)?;
            let conversion_s = pump.harmonic_s(1, bias_v, drive_v);
            (Some(pump), Some(bias_v), drive_v, conversion_s)
        }
        Device::DualGate(first, second) => {
            let missing = || {
                DesignError::invalid(
                    spec::DRIVE.key,
                    "is missing; coefficients alone give no best drive",
                )
            };
            let drive_v = spec.drive_v.ok_or_else(missing)?;
            (None, None, drive_v, 0.5 * (first + second) * drive_v)
        }
    };
    if conversion_s < 1e-15 {
        let input = if spec.bias_v.is_some() {
            spec::BIAS.key
        } else {
            "transconductance"
        };
        return Err(DesignError::invalid(
            input,
            "leaves the transconductance steady, so nothing mixes; work on a slope",
        ));
    }
    // Only products of the signal's first order have a level that the curve alone fixes.
    let below_db = |harmonic: usize| {
        let share = pump.as_ref()?.harmonic_s(harmonic, bias_v?, drive_v) / conversion_s;
        (share > 1e-9).then(|| -2.0 * power_db(share))
    };
    let is_open = spec.bias_v.is_none() && spec.drive_v.is_none();
    let best = |pump: &Pump| {
        if is_open {
            bias_v.zip(Some(drive_v))
        } else {
            pump.operating_point(None, None).ok()
        }
    };
    Ok(Design {
        conversion_s,
        voltage_gain_db: 2.0 * power_db(conversion_s * spec.load_ohm),
        bias_v,
        drive_v,
        best_bias_and_drive_v: pump.as_ref().and_then(best),
        input: spec.input.as_ref().map(Input::matched),
        spurs: spec
            .plan
            .as_ref()
            .map(|plan| plan.spurs(below_db))
            .unwrap_or_default(),
        pump,
    })
}
