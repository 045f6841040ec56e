//! Functions held as a polynomial per panel, whose convolution one Gauss rule integrates exactly.

use std::sync::LazyLock;

use crate::numeric::quadrature::nodes;

/// As many as the Gauss rule has nodes, so the product of two polynomials is within its degree.
const TERMS: usize = 12;

type Values = [f64; TERMS];

/// The rule's places and weights on -1..1.
static RULE: LazyLock<(Values, Values)> = LazyLock::new(|| {
    let rule: Vec<(f64, f64)> = nodes(-1.0, 1.0).collect();
    (
        std::array::from_fn(|index| rule[index].0),
        std::array::from_fn(|index| rule[index].1),
    )
});

#[derive(Debug, Clone)]
struct Panel {
    from: f64,
    to: f64,
    /// Of the powers of a variable that runs from -1 to 1 across the panel.
    coefficients: Values,
}

/// Zero outside its panels.
#[derive(Debug, Clone)]
pub(super) struct Piecewise {
    panels: Vec<Panel>,
}

impl Panel {
    fn through(function: impl Fn(f64) -> f64, from: f64, to: f64) -> Self {
        let places = &RULE.0;
        let mut coefficients =
            places.map(|place| function(from + 0.5 * (to - from) * (1.0 + place)));
        // Björck and Pereyra's algorithm: divided differences, then Newton's form multiplied out.
        for step in 1..TERMS {
            for index in (step..TERMS).rev() {
                coefficients[index] = (coefficients[index] - coefficients[index - 1])
                    / (places[index] - places[index - step]);
            }
        }
        for step in (0..TERMS - 1).rev() {
            for index in step..TERMS - 1 {
                coefficients[index] -= places[step] * coefficients[index + 1];
            }
        }
        Self {
            from,
            to,
            coefficients,
        }
    }

    /// The values at the rule's places, when those are spread by `half` about `centre`.
    fn around(&self, places: &Values, centre: f64, half: f64) -> Values {
        let scale = 2.0 / (self.to - self.from);
        let (middle, spread) = ((centre - self.from) * scale - 1.0, half * scale);
        let mut values = [0.0; TERMS];
        for coefficient in self.coefficients.iter().rev() {
            for index in 0..TERMS {
                values[index] = values[index] * (middle + spread * places[index]) + coefficient;
            }
        }
        values
    }
}

impl Piecewise {
    /// `function` must be smooth between the rising `knots`.
    pub fn new(function: impl Fn(f64) -> f64, knots: &[f64]) -> Self {
        Self {
            panels: knots
                .windows(2)
                .map(|ends| Panel::through(&function, ends[0], ends[1]))
                .collect(),
        }
    }

    /// ∫ self(u) other(x - u) du, for functions that are nowhere negative.
    pub fn convolved_at(&self, other: &Self, x: f64) -> f64 {
        let (places, weights) = &*RULE;
        let (mut rising, mut falling) = (
            self.panels.iter().peekable(),
            other.panels.iter().rev().peekable(),
        );
        let mut sum = 0.0;
        while let (Some(own), Some(others)) = (rising.peek(), falling.peek()) {
            let (from, to) = (own.from.max(x - others.to), own.to.min(x - others.from));
            if to > from {
                let (centre, half) = (0.5 * (from + to), 0.5 * (to - from));
                let (left, right) = (
                    own.around(places, centre, half),
                    others.around(places, x - centre, -half),
                );
                sum += half
                    * (0..TERMS)
                        .map(|index| weights[index] * left[index] * right[index])
                        .sum::<f64>();
            }
            if own.to < x - others.from {
                rising.next()
            } else {
                falling.next()
            };
        }
        sum.max(0.0)
    }
}
