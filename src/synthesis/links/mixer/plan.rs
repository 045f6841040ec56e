//! Which input frequencies reach the IF: those f with |m f ± n LO| = IF.

use std::ops::RangeInclusive;

/// Which side of the signal the oscillator is on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Injection {
    /// At the signal plus the IF.
    High,
    /// At the difference between the signal and the IF.
    Low,
}

/// A band, and how it is brought to the IF.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The band that is tuned across.
    pub band_hz: RangeInclusive<f64>,
    /// The IF.
    pub intermediate_hz: f64,
    /// The oscillator's side.
    pub injection: Injection,
    /// The signal for which spurs are listed; at first the middle of the band.
    pub tuned_hz: f64,
    /// The highest m + n listed; at first 5.
    pub order: usize,
}

/// An unwanted input frequency that reaches the IF.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Spur {
    /// m. With n, (1, 1) is the image and (1, 0) the IF feed-through.
    pub signal_harmonic: usize,
    /// n.
    pub oscillator_harmonic: usize,
    /// At the plan's tuning.
    pub frequency_hz: f64,
    /// Whether, at some tuning, it lies in the band, where a fixed filter cannot stop it.
    pub enters_band: bool,
    /// The tuning in the band at which it is the wanted signal itself, which then whistles.
    pub whistle_hz: Option<f64>,
    /// How much less gain it has than the wanted signal; known for m = 1 on a curve that makes it.
    pub below_db: Option<f64>,
    /// Whether it is at n LO + IF, and not at |n LO - IF|, over m.
    pub(crate) is_upper: bool,
}

impl Plan {
    /// A plan tuned to the middle of its band.
    pub fn new(band_hz: RangeInclusive<f64>, intermediate_hz: f64, injection: Injection) -> Self {
        let tuned_hz = 0.5 * (band_hz.start() + band_hz.end());
        Self {
            band_hz,
            intermediate_hz,
            injection,
            tuned_hz,
            order: 5,
        }
    }

    /// The oscillator's frequency for a signal.
    pub fn oscillator_hz(&self, tuned_hz: f64) -> f64 {
        match self.injection {
            Injection::High => tuned_hz + self.intermediate_hz,
            Injection::Low => (tuned_hz - self.intermediate_hz).abs(),
        }
    }

    /// A straight line in the tuning across the band; the spur is at its magnitude.
    fn signed_hz(&self, spur: &Spur, tuned_hz: f64) -> f64 {
        let side_hz = if spur.is_upper {
            self.intermediate_hz
        } else {
            -self.intermediate_hz
        };
        (spur.oscillator_harmonic as f64 * self.oscillator_hz(tuned_hz) + side_hz)
            / spur.signal_harmonic as f64
    }

    pub(crate) fn spur_hz(&self, spur: &Spur, tuned_hz: f64) -> f64 {
        self.signed_hz(spur, tuned_hz).abs()
    }

    pub(super) fn spurs(&self, below_db: impl Fn(usize) -> Option<f64>) -> Vec<Spur> {
        let pairs = (1..=self.order)
            .flat_map(|order| (1..=order).map(move |signal| (signal, order - signal)));
        let wanted_is_upper =
            self.injection == Injection::Low && self.tuned_hz > self.intermediate_hz;
        let sides = pairs.flat_map(|pair| [(pair, true), (pair, false)]);
        let unwanted = sides.filter(|&(pair, is_upper)| {
            (pair.1 > 0 || is_upper) && (pair, is_upper) != ((1, 1), wanted_is_upper)
        });
        let spur = |((signal_harmonic, oscillator_harmonic), is_upper)| {
            self.placed(Spur {
                signal_harmonic,
                oscillator_harmonic,
                is_upper,
                below_db: if signal_harmonic == 1 {
                    below_db(oscillator_harmonic)
                } else {
                    None
                },
                frequency_hz: 0.0,
                enters_band: false,
                whistle_hz: None,
            })
        };
        unwanted.map(spur).collect()
    }

    fn placed(&self, spur: Spur) -> Spur {
        let (from_hz, to_hz) = self.band_hz.clone().into_inner();
        let (first, last) = (self.signed_hz(&spur, from_hz), self.signed_hz(&spur, to_hz));
        let enters = |sign: f64| {
            (sign * first).max(sign * last) >= from_hz && (sign * first).min(sign * last) <= to_hz
        };
        let crossing = |sign: f64| {
            let (start, end) = (sign * first - from_hz, sign * last - to_hz);
            let share = if start == 0.0 {
                0.0
            } else {
                start / (start - end)
            };
            (start * end <= 0.0).then_some(from_hz + share * (to_hz - from_hz))
        };
        Spur {
            frequency_hz: self.spur_hz(&spur, self.tuned_hz),
            enters_band: enters(1.0) || enters(-1.0),
            whistle_hz: crossing(1.0).or_else(|| crossing(-1.0)),
            ..spur
        }
    }
}
