//! What to say about a board and the geometry on it. The rules for thin film are those of Vértesy
//! and Ducza (1980).

use super::board::Stack;
use crate::model::Report;
use crate::synthesis::planar::line::ACCURATE_RATIOS;
use crate::synthesis::planar::line::materials::Source;
use crate::units::{HERTZ, METRE, NUMBER};

const LEAST_SKIN_DEPTHS: f64 = 3.0;
const MOST_THIN_FILM_ROUGHNESS_M: f64 = 0.25e-6;
const HIGHEST_HZ_ON_ALUMINA: f64 = 20e9;
/// The range of the dispersion formulas, in permittivity and in GHz·mm.
const MOST_PERMITTIVITY: f64 = 18.0;
const MOST_FH: f64 = 20.0;
/// The thickness over the height up to which the model has been compared with field solutions.
const MOST_THICKNESS_RATIO: f64 = 0.3;
/// A permittivity further than this share from the preset's is probably left over from another board.
const PLAUSIBLE_OVERRIDE: f64 = 0.15;

fn metres(length_m: f64) -> String {
    METRE.print(length_m, 3)
}

impl Stack {
    /// The height at which `frequency_hz` is at the edge of the model's range.
    pub fn most_height_m(&self, frequency_hz: f64) -> f64 {
        self.board.height_m * MOST_FH / self.board.electrical_height(frequency_hz)
    }

    /// Adds the presets' sources, and warnings about the board itself at `frequency_hz`.
    pub fn remark_on_board(&self, frequency_hz: f64, report: &mut Report) {
        self.remark_on_preset(report);
        let (board, warnings) = (&self.board, &mut report.warnings);
        let skin_depth_m = board.skin_depth_m(frequency_hz);
        if board.thickness_m == 0.0 && skin_depth_m > 0.0 {
            report
                .notes
                .push("The strips have no thickness, but lose as thick metal does.".to_owned());
        } else if board.thickness_m < LEAST_SKIN_DEPTHS * skin_depth_m {
            warnings.push(format!(
                "The metal is only {} skin depths thick, so it loses more than is shown; make it {} to {} thick.",
                NUMBER.print(board.thickness_m / skin_depth_m, 2),
                metres(LEAST_SKIN_DEPTHS * skin_depth_m),
                metres(5.0 * skin_depth_m)
            ));
        }
        let is_laminate = self
            .substrate
            .is_some_and(|preset| preset.source == Source::Laminate);
        if !is_laminate && board.roughness_m > MOST_THIN_FILM_ROUGHNESS_M * (1.0 + 1e-9) {
            warnings.push(format!(
                "A roughness of {} is over the {} that suits microwave thin film; a smoother surface loses less.",
                metres(board.roughness_m),
                metres(MOST_THIN_FILM_ROUGHNESS_M)
            ));
        }
        if self
            .substrate
            .is_some_and(|preset| preset.key.starts_with("alumina"))
            && frequency_hz > HIGHEST_HZ_ON_ALUMINA
        {
            let highest = HERTZ.show(HIGHEST_HZ_ON_ALUMINA);
            warnings.push(format!(
                "Alumina is advised only up to {highest}; consider quartz."
            ));
        }
        if board.electrical_height(frequency_hz) > MOST_FH {
            warnings.push(format!(
                "At {} this board is too thick for the model's range, and may radiate or carry surface waves; use a \
                 height of at most {}.",
                HERTZ.show(frequency_hz),
                metres(self.most_height_m(frequency_hz))
            ));
        }
        if board.permittivity > MOST_PERMITTIVITY {
            warnings.push(format!(
                "A permittivity over {MOST_PERMITTIVITY} is outside the model's range; check with a field solver."
            ));
        }
        if board.thickness_m > MOST_THICKNESS_RATIO * board.height_m {
            warnings.push(format!(
                "Metal thicker than {} is outside the model's range on this board; use thinner metal or a thicker board.",
                metres(MOST_THICKNESS_RATIO * board.height_m)
            ));
        }
    }

    fn remark_on_preset(&self, report: &mut Report) {
        let Some(preset) = self.substrate else { return };
        let (key, tabulated, used) = (preset.key, preset.permittivity, self.board.permittivity);
        let source = match preset.source {
            Source::Laminate => "typical design values; check your supplier's data sheet",
            Source::ThinFilm | Source::ThinFilmRange => "from Vértesy and Ducza (1980)",
        };
        let overridden = if used == tabulated {
            String::new()
        } else {
            format!(" Your permittivity of {used} is used instead.")
        };
        report.notes.push(format!(
            "{key}: permittivity {tabulated}, loss tangent {}, {source}.{overridden}",
            preset.loss_tangent
        ));
        if (used / tabulated - 1.0).abs() > PLAUSIBLE_OVERRIDE {
            report.warnings.push(format!(
                "The permittivity of {used} overrides {key}'s {tabulated}; clear it to use the preset's."
            ));
        } else if preset.source == Source::ThinFilmRange && used == tabulated {
            report.warnings.push(format!(
                "The permittivity of {key} varies by up to 10 % with grade or orientation; give that of your material."
            ));
        }
    }

    /// Warnings about the extreme gaps and widths of coupled strips. `remedy` is what would widen a gap.
    pub fn warn_of_pairs(&self, widths_and_gaps_m: &[(f64, f64)], remedy: &str) -> Vec<String> {
        let (widths, gaps): (Vec<f64>, Vec<f64>) = widths_and_gaps_m.iter().copied().unzip();
        let narrowest = |sizes: &[f64]| sizes.iter().copied().fold(f64::INFINITY, f64::min);
        let (width_m, gap_m) = (narrowest(&widths), narrowest(&gaps));
        let mut warnings =
            Vec::from_iter(self.warn_of_process("gap", gap_m, self.least_gap_m, remedy));
        warnings.extend(self.warn_of_process(
            "width",
            width_m,
            self.least_width_m,
            "a lower permittivity",
        ));
        let (least_m, most_m) = (
            ACCURATE_RATIOS.0 * self.board.height_m,
            ACCURATE_RATIOS.1 * self.board.height_m,
        );
        for (name, sizes, remedy) in [
            ("gap", &gaps, "a coupling"),
            ("width", &widths, "an impedance"),
        ] {
            if let Some(&size_m) = sizes
                .iter()
                .find(|&&size_m| size_m < least_m * (1.0 - 1e-9) || size_m > most_m * (1.0 + 1e-9))
            {
                warnings.push(format!(
                    "A {name} of {} is outside the model's range on this board, {} to {}; ask for {remedy} that is less \
                     extreme, or check with a field solver.",
                    metres(size_m),
                    metres(least_m),
                    metres(most_m)
                ));
            }
        }
        if self.board.thickness_m > gap_m.min(width_m) / 2.0 {
            warnings.push(format!(
                "The metal's thickness, {}, is over half the narrowest gap or strip, so the slope of the etched walls \
                 matters and is not modelled; use thinner metal or a thicker board.",
                metres(self.board.thickness_m)
            ));
        }
        warnings
    }

    /// `name` is "gap" or "width".
    pub fn warn_of_process(
        &self,
        name: &str,
        size_m: f64,
        least_m: f64,
        remedy: &str,
    ) -> Option<String> {
        (size_m < least_m * (1.0 - 1e-9)).then(|| {
            format!(
                "A {name} of {} is under min_{name}, {}; use a board about {} thick, {remedy}, or a finer process.",
                metres(size_m),
                metres(least_m),
                METRE.print(1.05 * self.board.height_m * least_m / size_m, 2)
            )
        })
    }
}
