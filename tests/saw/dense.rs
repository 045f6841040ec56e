//! A check of the windows that shares nothing with the program: plain sums over both arrays on a
//! dense grid, and delay from differences of phase.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use serde_json::Value;

use crate::support::column;

const STEPS_PER_CENTER: f64 = 10_000.0;

pub struct Filter {
    design: toml::Table,
    weights: Vec<f64>,
    pitch_s: f64,
}

fn quantity(value: &toml::Value) -> f64 {
    match value.as_str().map(|text| text.split_once(' ').unwrap()) {
        Some((number, "MHz")) => number.parse::<f64>().unwrap() * 1e6,
        Some((number, "ns")) => number.parse::<f64>().unwrap() * 1e-9,
        Some(other) => panic!("unknown unit in {other:?}"),
        None => value
            .as_float()
            .or(value.as_integer().map(|whole| whole as f64))
            .unwrap(),
    }
}

impl Filter {
    pub fn new(design: &str, report: &Value) -> Self {
        let design: toml::Table = design.parse().unwrap();
        let pitch_s = column(report, "taps", "time")[1];
        assert!((pitch_s * 4.0 * quantity(&design["center"]) - 1.0).abs() < 1e-12);
        Self {
            design,
            weights: column(report, "taps", "weight"),
            pitch_s,
        }
    }

    fn frequency(&self, key: &str) -> f64 {
        quantity(self.design.get(key).unwrap_or(&self.design["center"]))
    }

    fn response(&self, hz: f64) -> Complex64 {
        let step = Complex64::cis(-TAU * hz * self.pitch_s);
        let input = self
            .weights
            .iter()
            .rev()
            .fold(Complex64::ZERO, |sum, weight| sum * step + weight);
        let step = -Complex64::cis(-PI * hz / self.frequency("output_center"));
        input
            * (0..quantity(&self.design["output_electrodes"]) as i32)
                .fold(Complex64::ZERO, |sum, _| sum * step + 1.0)
    }

    pub fn levels_db(&self, from_hz: f64, to_hz: f64) -> impl Iterator<Item = f64> {
        let reference = self.response(self.frequency("reference"));
        self.grid(from_hz, to_hz)
            .map(move |hz| 20.0 * (self.response(hz) / reference).norm().log10())
    }

    fn delays_s(&self, from_hz: f64, to_hz: f64) -> impl Iterator<Item = f64> {
        let delay =
            |hz: f64| (self.response(hz - 50.0) / self.response(hz + 50.0)).arg() / (TAU * 100.0);
        let reference = delay(self.frequency("reference"));
        self.grid(from_hz, to_hz)
            .map(move |hz| delay(hz) - reference)
    }

    fn grid(&self, from_hz: f64, to_hz: f64) -> impl Iterator<Item = f64> + use<> {
        let steps = ((to_hz - from_hz) / self.frequency("center") * STEPS_PER_CENTER) as u32 + 1;
        (0..=steps)
            .map(move |step| from_hz + (to_hz - from_hz) * f64::from(step) / f64::from(steps))
    }

    /// The least margin of each amplitude window and then of each delay window.
    pub fn margins(&self) -> Vec<f64> {
        let rows = |key: &'static str| {
            self.design
                .get(key)
                .into_iter()
                .flat_map(move |rows| rows.as_array().unwrap().iter().map(move |row| (key, row)))
        };
        let margin = |(key, row): (&str, &toml::Value)| {
            let (from_hz, to_hz) = (quantity(&row["from"]), quantity(&row["to"]));
            let (min, max) = (
                row.get("min").map_or(f64::NEG_INFINITY, quantity),
                row.get("max").map_or(f64::INFINITY, quantity),
            );
            let values: Vec<f64> = if key == "delay" {
                self.delays_s(from_hz, to_hz).collect()
            } else {
                self.levels_db(from_hz, to_hz).collect()
            };
            values
                .into_iter()
                .map(|value| (value - min).min(max - value))
                .fold(f64::INFINITY, f64::min)
        };
        rows("amplitude").chain(rows("delay")).map(margin).collect()
    }
}

/// Asserts that the report claims the windows and that its taps do meet them. Returns their number.
#[track_caller]
pub fn met(design: &str, report: &Value) -> usize {
    let filter = Filter::new(design, report);
    assert_eq!(report["meets_spec"], true, "{}", report["checks"]);
    assert!(
        filter.margins().iter().all(|&margin| margin >= 0.0),
        "{:?}",
        filter.margins()
    );
    assert_eq!(report["figures"]["electrodes"], filter.weights.len());
    filter.weights.len()
}
