//! A filter's response across one band, with its lines' modes interpolated.
//!
//! The modes take most of an analysis, yet change slowly with frequency. Yield runs use this.

use std::f64::consts::PI;

use super::Filter;
use crate::circuit::two_port::{Chain, Scattering};
use crate::synthesis::planar::line::Mode;

const NODES: usize = 9;

pub(crate) struct Interpolated<'a> {
    filter: &'a Filter,
    /// Chebyshev nodes in the root of frequency, in which the skin effect is a straight line.
    roots: [f64; NODES],
    factors: [f64; NODES],
    sections: Vec<[[Mode; 2]; NODES]>,
    feed: Option<[Mode; NODES]>,
}

fn angle(node: usize) -> f64 {
    PI * (node as f64 + 0.5) / NODES as f64
}

fn blend(weights: &[f64; NODES], mode: impl Fn(usize) -> Mode) -> Mode {
    (0..NODES).fold(Mode::lossless(0.0, 0.0), |sum, node| {
        let (weight, mode) = (weights[node], mode(node));
        Mode {
            impedance_ohm: sum.impedance_ohm + weight * mode.impedance_ohm,
            permittivity: sum.permittivity + weight * mode.permittivity,
            conductor_loss_np_per_m: sum.conductor_loss_np_per_m
                + weight * mode.conductor_loss_np_per_m,
            dielectric_loss_np_per_m: sum.dielectric_loss_np_per_m
                + weight * mode.dielectric_loss_np_per_m,
        }
    })
}

impl<'a> Interpolated<'a> {
    pub fn new(filter: &'a Filter, (from_hz, to_hz): (f64, f64)) -> Self {
        let (low, high) = (from_hz.sqrt(), to_hz.max(1.01 * from_hz).max(1.0).sqrt());
        let roots: [f64; NODES] =
            std::array::from_fn(|node| low.midpoint(high) + 0.5 * (high - low) * angle(node).cos());
        let sections = filter
            .half
            .iter()
            .map(|section| roots.map(|root| section.modes(root * root)))
            .collect();
        let feed = filter
            .feed
            .map(|feed| roots.map(|root| feed.strip.mode(root * root)));
        let factors =
            std::array::from_fn(|node| angle(node).sin() * if node % 2 == 0 { 1.0 } else { -1.0 });
        Self {
            filter,
            roots,
            factors,
            sections,
            feed,
        }
    }

    /// Lagrange's weights, in the barycentric form.
    fn weights(&self, root: f64) -> [f64; NODES] {
        let gap = |node: usize| {
            Some(root - self.roots[node])
                .filter(|gap| *gap != 0.0)
                .unwrap_or(1e-100)
        };
        let terms: [f64; NODES] = std::array::from_fn(|node| self.factors[node] / gap(node));
        let scale = terms.iter().sum::<f64>().recip();
        terms.map(|term| term * scale)
    }

    pub fn response(&self, frequency_hz: f64) -> Scattering {
        let (filter, frequency_hz) = (self.filter, frequency_hz.max(super::filter::LOWEST_HZ));
        let weights = self.weights(frequency_hz.sqrt());
        let feed = filter
            .feed
            .zip(self.feed.as_ref())
            .map_or(Chain::THROUGH, |(feed, modes)| {
                feed.chain(blend(&weights, |node| modes[node]), frequency_hz)
            });
        let half = filter
            .half
            .iter()
            .zip(&self.sections)
            .map(|(section, modes)| {
                section.chain_of(
                    [0, 1].map(|side| blend(&weights, |node| modes[node][side])),
                    frequency_hz,
                )
            });
        filter
            .cascade(feed, half)
            .between(filter.impedance_ohm, filter.impedance_ohm)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::search::linear_grid;
    use crate::synthesis::planar::line::Board;
    use crate::synthesis::planar::microstrip::{Family, Medium, Spec, design};

    #[test]
    fn it_keeps_to_the_exact_response() {
        for (permittivity, height_m, center_hz) in [(4.4, 1.6e-3, 2.4e9), (9.8, 0.635e-3, 10e9)] {
            let board = Board::new(permittivity, height_m)
                .with_loss_tangent(0.005)
                .with_metal(35e-6, 1.72e-8);
            let spec = Spec::new(
                Family::Chebyshev {
                    return_loss_db: 15.0,
                },
                center_hz,
                0.05 * center_hz,
                Medium::Board(board),
            );
            let filter = design(&spec.with_order(4)).unwrap().filter;
            for (from, to) in [(0.0, 0.9), (0.97, 1.03), (1.1, 1.7), (1.2, 1.2)] {
                let quick = Interpolated::new(&filter, (from * center_hz, to * center_hz));
                for frequency_hz in linear_grid(from * center_hz, to * center_hz, 50) {
                    let (found, exact) =
                        (quick.response(frequency_hz), filter.response(frequency_hz));
                    assert!((found.s11 - exact.s11).norm() < 1e-4, "{frequency_hz}");
                    assert!(
                        (found.loss_db() - exact.loss_db()).abs() < 0.01 || exact.loss_db() > 100.0,
                        "{frequency_hz}: {} for {}",
                        found.loss_db(),
                        exact.loss_db()
                    );
                }
            }
        }
    }
}
