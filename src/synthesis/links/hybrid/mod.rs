//! A two-wire to four-wire termination: its pads, balance, stability and feed, after Simon \[10\].
//!
//! ```
//! use passband::hybrid::{Levels, Line, Network, Spec, design};
//!
//! let mut spec = Spec::new(Levels::new(0.0, -7.0, -13.0, 4.0), Line::new(Network::new(700.0)));
//! spec.hybrid_loss_db = 4.0;
//! let termination = design(&spec)?;
//! assert_eq!((termination.send_pad.loss_db, termination.receive_pad.loss_db), (9.0, 7.0));
//! assert_eq!(termination.balance, Network::new(600.0));
//! # Ok::<(), passband::hybrid::Error>(())
//! ```

mod balance;
mod impedance;
mod pad;
pub(crate) mod spec;

pub(crate) use balance::{built_in, return_loss_db, worst_return_loss};
pub use impedance::{Cable, Line, Network};
use num_complex::Complex64;
pub use pad::{Pad, Resistors};
pub use spec::{Balance, Feed, Levels, Spec};

pub use super::Error;
use super::least;
use crate::numeric::DesignError;
use crate::units::power_db;

/// Balances better than this are reported as this; no real one holds it.
pub(crate) const BEST_BALANCE_DB: f64 = 100.0;

/// The designed termination. Losses and margins are the least in the band.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// From the hybrid to the four-wire send port.
    pub send_pad: Pad,
    /// From the four-wire receive port to the hybrid.
    pub receive_pad: Pad,
    /// The balance network in use.
    pub balance: Network,
    /// The best of the termination's own networks.
    pub best_built_in: Network,
    /// The best network of any values.
    pub best_free: Network,
    /// Of the line against the balance network.
    pub return_loss_db: f64,
    /// Where that is.
    pub worst_hz: f64,
    /// From the receive port of the bare hybrid to its send port.
    pub trans_hybrid_loss_db: f64,
    /// How far the gain in both directions can rise before a circuit with two such ends sings.
    pub singing_margin_db: f64,
    /// The same with both two-wire ports open or shorted, as they are while a call is set up.
    pub idle_margin_db: f64,
    /// The least and most direct current, when the feed is described.
    pub loop_current_a: Option<(f64, f64)>,
}

impl Spec {
    /// An ideal hybrid passes half the difference between what its line and its balance reflect.
    fn leak_loss_db(
        &self,
        line_reflection: Complex64,
        balance: &Network,
        frequency_hz: f64,
    ) -> f64 {
        let leak = line_reflection - self.reflection(balance.impedance(frequency_hz));
        2.0 * self.hybrid_loss_db - power_db(leak.norm_sqr()).max(-BEST_BALANCE_DB)
    }

    fn reflection(&self, impedance: Complex64) -> Complex64 {
        (impedance - self.impedance_ohm) / (impedance + self.impedance_ohm)
    }

    pub(crate) fn trans_hybrid_loss_db(&self, balance: &Network, frequency_hz: f64) -> f64 {
        self.leak_loss_db(
            self.reflection(self.line.impedance(frequency_hz)),
            balance,
            frequency_hz,
        )
    }

    /// The direct-current resistance outside the termination.
    pub(crate) fn loop_ohm(&self, feed: &Feed) -> f64 {
        feed.loop_ohm
            + self
                .line
                .cable
                .map_or(0.0, |cable| cable.ohm_per_km * cable.length_m / 1e3)
    }
}

impl Feed {
    /// The least and the most current through a loop of `loop_ohm`.
    pub(crate) fn currents_a(&self, loop_ohm: f64) -> (f64, f64) {
        let nominal_a = self.battery_v / (self.feed_ohm + loop_ohm);
        (
            nominal_a * (1.0 - self.tolerance),
            nominal_a * (1.0 + self.tolerance),
        )
    }

    /// The most resistance outside the termination through which `current_a` still flows, if any.
    pub fn most_loop_ohm(&self, current_a: f64) -> Option<f64> {
        Some(self.battery_v * (1.0 - self.tolerance) / current_a - self.feed_ohm)
            .filter(|ohm| (0.0..f64::INFINITY).contains(ohm))
    }
}

/// Chooses the pads and the balance network, and analyses the result.
pub fn design(spec: &Spec) -> Result<Design, Error> {
    Ok(analyse(spec)?)
}

pub(crate) fn analyse(spec: &Spec) -> Result<Design, DesignError> {
    spec.check()?;
    let levels = &spec.levels;
    let send_pad = Pad::new(
        levels.two_wire_send_dbr - spec.hybrid_loss_db - levels.four_wire_send_dbr,
        spec,
    );
    let receive_pad = Pad::new(
        levels.four_wire_receive_dbr - spec.hybrid_loss_db - levels.two_wire_receive_dbr,
        spec,
    );
    let best_built_in = balance::best_built_in(spec);
    let best_free = balance::best_free(spec, best_built_in);
    let balance = match spec.balance {
        Balance::BuiltIn => best_built_in,
        Balance::Free => best_free,
        Balance::Given(network) => network,
    };
    let worst = worst_return_loss(spec, &balance);
    let grid = balance::grid(spec);
    let trans_hybrid_loss_db = least(|hz| spec.trans_hybrid_loss_db(&balance, hz), &grid).value;
    let [open_db, short_db] = [Complex64::ONE, -Complex64::ONE]
        .map(|reflection| least(|hz| spec.leak_loss_db(reflection, &balance, hz), &grid).value);
    // Half of the four-wire loop: both pads, the hybrid, and the channel to the other end.
    let channel_gain_db = levels.four_wire_receive_dbr - levels.four_wire_send_dbr;
    let rest_db = send_pad.loss_db + receive_pad.loss_db - channel_gain_db;
    Ok(Design {
        send_pad,
        receive_pad,
        balance,
        best_built_in,
        best_free,
        return_loss_db: worst.value,
        worst_hz: worst.at,
        trans_hybrid_loss_db,
        singing_margin_db: rest_db + trans_hybrid_loss_db,
        idle_margin_db: rest_db + open_db.min(short_db),
        loop_current_a: spec.feed.map(|feed| feed.currents_a(spec.loop_ohm(&feed))),
    })
}
