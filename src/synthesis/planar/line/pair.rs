//! Two equal strips side by side: Kirschning and Jansen (1984, corrected 1985), with metal thickness.
//!
//! `u` is the width, `g` the gap and `t` the thickness, each over the substrate's height.

use super::board::{Board, Mode, VACUUM_OHM};
use super::dispersion::Dispersion;
use super::strip::{Capacitance, Strip, thin_permittivity};

/// A pair with all that does not depend on frequency worked out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pair {
    /// One of the strips, as it would be alone.
    pub strip: Strip,
    pub gap_m: f64,
    even: Capacitance,
    odd: Capacitance,
}

impl Pair {
    pub fn new(board: &Board, width_m: f64, gap_m: f64) -> Self {
        let strip = Strip::new(board, width_m);
        let [u, g, t] = [width_m, gap_m, board.thickness_m].map(|length| length / board.height_m);
        let thin = Capacitance::of_thin_strip(board.permittivity, u);
        let [even, odd] = thin_pair(board.permittivity, thin, u, g);
        // Side walls stand in air, so they speed the odd mode up, which the usual remedy of widening
        // the strips misses. Each mode gains a share of what one strip gains from its thickness, and
        // the odd mode also the plates that face each other across the gap. The constants are fitted
        // to a boundary-element solution, which tests/outside/microstrip_field.py repeats.
        let thicken = |mode: Capacitance, share: f64, plates: f64| Capacitance {
            in_air: mode.in_air + share * (strip.capacitance.in_air - thin.in_air) + plates,
            on_board: mode.on_board + share * (strip.capacitance.on_board - thin.on_board) + plates,
        };
        let even = thicken(even, 1.0 - 0.59 / (1.0 + 0.26 * g * (1.0 + g)), 0.0);
        let odd = thicken(odd, 1.0, 2.0 * t / (g * (1.0 + 0.06 * g * g)));
        Self {
            strip,
            gap_m,
            even,
            odd,
        }
    }

    pub fn width_m(&self) -> f64 {
        self.strip.width_m
    }

    /// The even mode and the odd mode.
    pub fn modes(&self, frequency_hz: f64) -> [Mode; 2] {
        let board = &self.strip.board;
        let modes = Dispersion::new(&self.strip, frequency_hz).pair(
            self.gap_m / board.height_m,
            self.even,
            self.odd,
        );
        board.attenuate(modes, self.width_m(), frequency_hz)
    }
}

fn thin_pair(permittivity: f64, single: Capacitance, u: f64, g: f64) -> [Capacitance; 2] {
    let (e, mean, fading) = (
        single.permittivity(),
        (permittivity + 1.0) / 2.0,
        (-g).exp(),
    );
    let even_permittivity = thin_permittivity(
        permittivity,
        u * (20.0 + g * g) / (10.0 + g * g) + g * fading,
    );
    let a = 0.7287 * (e - mean) * (1.0 - (-0.179 * u).exp());
    let b = 0.747 * permittivity / (0.15 + permittivity);
    let c = b - (b - 0.207) * (-0.414 * u).exp();
    let d = 0.593 + 0.694 * (-0.562 * u).exp();
    let odd_permittivity = e + (mean + a - e) * (-c * g.powf(d)).exp();

    let levelling = |knee: f64| (g.powi(10) / (1.0 + (g / knee).powi(10))).ln();
    let q2 = 1.0 + 0.7519 * g + 0.189 * g.powf(2.31);
    let q3 = 0.1975 + (16.6 + (8.4 / g).powi(6)).powf(-0.387) + levelling(3.4) / 241.0;
    let q4 = 1.739 * u.powf(0.194) / (q2 * (fading * u.powf(q3) + (2.0 - fading) * u.powf(-q3)));
    let q5 = 1.794 + 1.14 * (0.638 / (g + 0.517 * g.powf(2.43))).ln_1p();
    let q6 = 0.2305 + levelling(5.8) / 281.3 + (0.598 * g.powf(1.154)).ln_1p() / 5.1;
    let q7 = (10.0 + 190.0 * g * g) / (1.0 + 82.3 * g.powi(3));
    let q9 = q7.ln() * ((-6.5 - 0.95 * g.ln() - (g / 0.15).powi(5)).exp() + 1.0 / 16.5);
    let q10 = q4 - q5 / q2 * u.powf(q6 * u.powf(-q9));

    [(q4, even_permittivity), (q10, odd_permittivity)].map(|(shielding, permittivity)| {
        let in_air = single.in_air - shielding * VACUUM_OHM / 377.0;
        Capacitance {
            in_air,
            on_board: in_air * permittivity,
        }
    })
}
