//! The stretch of an axis that is in view.

use crate::model::Scale;

/// Below this relative width, neighbouring columns would round to one value.
const NARROWEST: f64 = 1e-9;
const LARGEST: f64 = 1e30;

/// Always finite, with `from` below `to`, and positive on a log scale.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Span {
    pub scale: Scale,
    pub from: f64,
    pub to: f64,
}

impl Span {
    pub fn can_show(scale: Scale, value: f64) -> bool {
        value.abs() <= LARGEST && (scale == Scale::Linear || value >= 1.0 / LARGEST)
    }

    /// The least span that holds those of `values` that can be shown.
    pub fn around(scale: Scale, values: impl IntoIterator<Item = f64>) -> Self {
        let shown = values
            .into_iter()
            .filter(|&value| Self::can_show(scale, value));
        let ends = shown
            .map(|value| (value, value))
            .reduce(|(low, high), (value, _)| (low.min(value), high.max(value)));
        let (from, to) = ends.unwrap_or((1.0, 10.0));
        let size = from.abs().max(to.abs());
        if to - from > 0.5 * NARROWEST * size {
            return Self { scale, from, to };
        }
        let room = if size > 1.0 / LARGEST {
            0.1 * size
        } else if scale == Scale::Log {
            0.5 * size
        } else {
            1.0
        };
        Self {
            scale,
            from: from - room,
            to: to + room,
        }
    }

    /// Where `value` lies, from 0 at `from` to 1 at `to`.
    pub fn share(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear => (value - self.from) / (self.to - self.from),
            Scale::Log if value <= 0.0 => f64::NEG_INFINITY,
            Scale::Log => (value / self.from).ln() / (self.to / self.from).ln(),
        }
    }

    pub fn value(&self, share: f64) -> f64 {
        match self.scale {
            _ if share == 1.0 => self.to,
            Scale::Linear => self.from + share * (self.to - self.from),
            Scale::Log => self.from * (self.to / self.from).powf(share),
        }
    }

    pub fn contains(&self, value: f64) -> bool {
        (self.from..=self.to).contains(&value)
    }

    /// The part between two shares, which may lie outside 0 to 1; unchanged if that cannot be shown.
    fn part(self, from_share: f64, to_share: f64) -> Self {
        let (from, to) = (self.value(from_share), self.value(to_share));
        let fits = Self::can_show(self.scale, from) && Self::can_show(self.scale, to);
        let is_wide_enough = to - from > (NARROWEST * from.abs().max(to.abs())).max(1.0 / LARGEST);
        if fits && is_wide_enough {
            Self { from, to, ..self }
        } else {
            self
        }
    }

    pub fn padded(self, share: f64) -> Self {
        self.part(-share, 1.0 + share)
    }

    /// `factor` times as wide, with the value at the share `about` staying in its place.
    pub fn zoomed(self, factor: f64, about: f64) -> Self {
        self.part(about * (1.0 - factor), about + (1.0 - about) * factor)
    }

    pub fn panned(self, share: f64) -> Self {
        self.part(share, 1.0 + share)
    }

    /// The same stretch on the other kind of scale, if it has any positive part.
    pub fn rescaled(self) -> Self {
        match self.scale {
            Scale::Log => Self {
                scale: Scale::Linear,
                ..self
            },
            Scale::Linear if self.to <= 0.0 => self,
            Scale::Linear => Self::around(
                Scale::Log,
                [
                    if self.from > 0.0 {
                        self.from
                    } else {
                        self.to * 1e-3
                    },
                    self.to,
                ],
            ),
        }
    }
}
