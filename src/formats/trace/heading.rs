//! What the heading of a column says that it holds, as in `S21(dB)`, `re:Trc1_S11` or `Return loss`.

/// Which scattering parameter; the order is that of a two-port Touchstone file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Parameter {
    S11,
    S21,
    S12,
    S22,
}

/// How a parameter is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    GainDb,
    LossDb,
    Linear,
    /// A magnitude that may be in decibels or linear.
    Magnitude,
    Vswr,
    Degrees,
    Radians,
    Real,
    Imaginary,
}

pub(super) struct Heading {
    words: Vec<String>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let lower = text
            .to_lowercase()
            .replace("s(2,1)", "s21")
            .replace("s(1,1)", "s11")
            .replace('°', " deg");
        let words = lower.split(|letter: char| !letter.is_alphanumeric());
        Self {
            words: words
                .filter(|word| !word.is_empty())
                .map(str::to_owned)
                .collect(),
        }
    }

    fn has(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    pub fn is_frequency(&self) -> bool {
        let first = self.words.first().map_or("", String::as_str);
        first.starts_with("freq") || ["f", "stimulus", "hz", "khz", "mhz", "ghz"].contains(&first)
    }

    pub fn hertz_per_unit(&self) -> Option<f64> {
        let units = [("hz", 1.0), ("khz", 1e3), ("mhz", 1e6), ("ghz", 1e9)];
        units
            .into_iter()
            .find(|(unit, _)| self.has(&[unit]))
            .map(|(_, hertz)| hertz)
    }

    /// Whether it is of something that no S-parameter is read from.
    pub fn is_other_quantity(&self) -> bool {
        self.has(&[
            "delay",
            "gd",
            "ohm",
            "ohms",
            "z",
            "impedance",
            "limit",
            "time",
        ])
    }

    pub fn parameter(&self) -> Option<Parameter> {
        let names: [(&[&str], Parameter); 4] = [
            (&["s22"], Parameter::S22),
            (&["s12"], Parameter::S12),
            (
                &[
                    "s11",
                    "return",
                    "returnloss",
                    "rl",
                    "reflection",
                    "vswr",
                    "swr",
                ],
                Parameter::S11,
            ),
            (
                &["s21", "loss", "il", "attenuation", "gain", "transmission"],
                Parameter::S21,
            ),
        ];
        names
            .into_iter()
            .find(|(words, _)| self.has(words))
            .map(|(_, parameter)| parameter)
    }

    pub fn form(&self) -> Form {
        let names: [(&[&str], Form); 8] = [
            (&["rad", "radians"], Form::Radians),
            (
                &["deg", "degrees", "ang", "angle", "phase", "arg"],
                Form::Degrees,
            ),
            (&["re", "real"], Form::Real),
            (&["im", "imag", "imaginary"], Form::Imaginary),
            (&["vswr", "swr"], Form::Vswr),
            (
                &["loss", "returnloss", "rl", "il", "attenuation"],
                Form::LossDb,
            ),
            (&["db", "dbm", "log", "logmag"], Form::GainDb),
            (&["lin", "linear", "linmag"], Form::Linear),
        ];
        let named = names.into_iter().find(|(words, _)| self.has(words));
        named.map_or(Form::Magnitude, |(_, form)| form)
    }
}
