//! The option line, and what it makes of the numbers that follow.

use num_complex::Complex64;

use crate::analysis::measurement::{Square, identity, quotient, square};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Pair {
    MagnitudeAngle,
    DecibelAngle,
    RealImaginary,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Parameters {
    Scattering,
    /// Z, Y, H or G: per port, 1 where the matrix gives the voltage and -1 where it gives the current.
    Circuit([f64; 2]),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Options {
    pub hertz_per_unit: f64,
    /// One for all ports, or one each.
    pub references_ohm: Vec<f64>,
    parameters: Parameters,
    pair: Pair,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            hertz_per_unit: 1e9,
            references_ohm: vec![50.0],
            parameters: Parameters::Scattering,
            pair: Pair::MagnitudeAngle,
        }
    }
}

pub(super) fn resistance(word: &str) -> Result<f64, String> {
    let ohms = word
        .parse()
        .ok()
        .filter(|ohms: &f64| (1e-9..=1e12).contains(ohms));
    ohms.ok_or_else(|| {
        format!("\"{word:.20}\" is not a reference resistance; give a positive number of ohms")
    })
}

impl Options {
    /// Reads what follows `#`, in lower case.
    pub fn read(line: &str) -> Result<Self, String> {
        let mut options = Self::default();
        let mut words = line.split_whitespace().peekable();
        while let Some(word) = words.next() {
            match word {
                "hz" => options.hertz_per_unit = 1.0,
                "khz" => options.hertz_per_unit = 1e3,
                "mhz" => options.hertz_per_unit = 1e6,
                "ghz" => options.hertz_per_unit = 1e9,
                "s" => options.parameters = Parameters::Scattering,
                "z" => options.parameters = Parameters::Circuit([1.0, 1.0]),
                "y" => options.parameters = Parameters::Circuit([-1.0, -1.0]),
                "h" => options.parameters = Parameters::Circuit([1.0, -1.0]),
                "g" => options.parameters = Parameters::Circuit([-1.0, 1.0]),
                "ma" => options.pair = Pair::MagnitudeAngle,
                "db" => options.pair = Pair::DecibelAngle,
                "ri" => options.pair = Pair::RealImaginary,
                "r" => {
                    options.references_ohm = vec![resistance(words.next().unwrap_or_default())?];
                    while let Some(next) = words.next_if(|next| next.parse::<f64>().is_ok()) {
                        options.references_ohm.push(resistance(next)?);
                    }
                }
                _ => {
                    return Err(format!(
                        "\"{word:.20}\" is not an option; write the line like # MHz S DB R 50"
                    ));
                }
            }
        }
        Ok(options)
    }

    pub fn complex(&self, first: f64, second: f64) -> Complex64 {
        match self.pair {
            Pair::MagnitudeAngle => Complex64::from_polar(first, second.to_radians()),
            Pair::DecibelAngle => {
                Complex64::from_polar(10f64.powf(first / 20.0), second.to_radians())
            }
            Pair::RealImaginary => Complex64::new(first, second),
        }
    }

    /// The scattering matrix. Circuit parameters are first normalised to `units_ohm`, which is
    /// one ohm where the file has done that already.
    pub fn scattering(&self, matrix: Square, units_ohm: [f64; 2]) -> Square {
        let Parameters::Circuit(sign) = self.parameters else {
            return matrix;
        };
        let scale = [0, 1].map(|port| units_ohm[port].powf(-sign[port] / 2.0));
        let normal = square(|row, column| matrix[row][column] * scale[row] * scale[column]);
        quotient(
            square(|row, column| sign[row] * (normal[row][column] - identity(row, column))),
            square(|row, column| normal[row][column] + identity(row, column)),
        )
    }
}
