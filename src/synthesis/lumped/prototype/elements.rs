//! The elements g of Butterworth and Chebyshev ladders in closed form, for a source of 1 Ω and an edge at
//! 1 rad/s. `ripple_factor` is the ε of a Chebyshev response, and `None` for a Butterworth one.

use std::f64::consts::{FRAC_PI_2, PI};

/// The k-th of the sines in the closed forms.
fn pole_sine(k: usize, order: usize) -> f64 {
    ((2 * k - 1) as f64 * FRAC_PI_2 / order as f64).sin()
}

/// The product of the element of this index, counted from zero, and the one before it. The source
/// stands before the first.
pub(crate) fn element_product(order: usize, index: usize, ripple_factor: Option<f64>) -> f64 {
    let (gamma, offset) = ripple_factor.map_or((1.0, 0.0), |factor| {
        (
            (factor.recip().asinh() / order as f64).sinh(),
            (index as f64 * PI / order as f64).sin(),
        )
    });
    match index {
        0 => 2.0 * pole_sine(1, order) / gamma,
        _ => {
            4.0 * pole_sine(index, order) * pole_sine(index + 1, order)
                / (gamma * gamma + offset * offset)
        }
    }
}

/// How many times wider than its ripple band a Chebyshev response is at 3 dB; one for deeper ripple.
pub(crate) fn half_power_ratio(order: usize, ripple_factor: f64) -> f64 {
    (ripple_factor.recip().max(1.0).acosh() / order as f64).cosh()
}
