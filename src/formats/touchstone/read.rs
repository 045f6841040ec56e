//! Reads a file line by line, as leniently as can be done without guessing at its numbers.

use std::path::Path;

use num_complex::Complex64;

use super::options::{Options, resistance};
use crate::analysis::measurement::{Measurement, Ports, Sample, scattering_of};

const NOISE_COLUMNS: usize = 5;
/// Above the longest sweep of an analyser, 200,001 points.
const MOST_POINTS: usize = 250_000;
const MOST_IN_LINE: usize = 100;
const HIGHEST_HZ: f64 = 1e18;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Contents {
    pub measurement: Measurement,
    /// Rows of noise parameters, which are counted and not used.
    pub noise_points: usize,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Block {
    #[default]
    Network,
    /// The values of `[Reference]`, which may run over several lines.
    References,
    Information,
    Noise,
    Ended,
}

#[derive(Debug, Default)]
struct Reader {
    block: Block,
    options: Option<Options>,
    is_version_2: bool,
    ports: Option<Ports>,
    has_s12_first: bool,
    is_half_matrix: bool,
    references_ohm: Vec<f64>,
    promised_points: Option<usize>,
    /// The numbers so far of a point that may run over several lines.
    pending: Vec<f64>,
    samples: Vec<Sample>,
    noise_points: usize,
    repeats: usize,
    has_own_references: bool,
}

/// `path` only hints at the number of ports, through an extension such as `s2p`.
pub(crate) fn read(text: &str, path: &Path) -> Result<Contents, String> {
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let digits = extension
        .strip_prefix(['s', 'y', 'z', 'h', 'g'])
        .and_then(|rest| rest.strip_suffix('p'));
    let ports = digits
        .filter(|digits| digits.parse::<u32>().is_ok())
        .map(ports_named)
        .transpose()?;
    let mut reader = Reader {
        ports,
        ..Reader::default()
    };
    let lines = text
        .trim_start_matches('\u{feff}')
        .lines()
        .flat_map(|line| line.split('\r'));
    for (index, line) in lines.enumerate() {
        reader
            .line(&line.to_lowercase())
            .map_err(|reason| format!("line {}: {reason}", index + 1))?;
    }
    reader.finish()
}

fn ports_named(count: &str) -> Result<Ports, String> {
    match count.parse() {
        Ok(1) => Ok(Ports::One),
        Ok(2) => Ok(Ports::Two),
        _ => Err(format!(
            "it has {count:.20} ports; save the one or two that matter as .s1p or .s2p"
        )),
    }
}

fn numbers(line: &str) -> Result<Vec<f64>, String> {
    let number = |word: &str| {
        let hint = if word.contains(',') {
            "; use decimal points, and spaces between numbers"
        } else {
            ""
        };
        word.parse()
            .map_err(|_| format!("\"{word:.20}\" is not a number{hint}"))
    };
    if line.split_whitespace().nth(MOST_IN_LINE).is_some() {
        return Err(format!(
            "it has over {MOST_IN_LINE} numbers; give each frequency a line of its own"
        ));
    }
    line.split_whitespace().map(number).collect()
}

impl Reader {
    fn line(&mut self, line: &str) -> Result<(), String> {
        let (content, comment) = line.split_once('!').unwrap_or((line, ""));
        // DOS-era instruments end their files with Ctrl-Z.
        let content =
            content.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{1a}');
        match (self.block, content.chars().next()) {
            (Block::Ended, _) => {}
            (Block::Information, _) if content.starts_with("[end information") => {
                self.block = Block::Network
            }
            (Block::Information, _) => {}
            (_, None) => self.comment(comment.trim()),
            (_, Some('#')) if self.options.is_some() => {}
            (_, Some('#')) => self.options = Some(Options::read(&content[1..])?),
            (_, Some('[')) => self.keyword(&content[1..])?,
            (Block::References, _) => self.references(content)?,
            (Block::Noise, _) => self.noise(&numbers(content)?)?,
            (Block::Network, _) => self.data(content)?,
        }
        Ok(())
    }

    /// HFSS states the true references in a comment after each point, unless told to renormalise.
    fn comment(&mut self, comment: &str) {
        let Some(Ok(parts)) = comment.strip_prefix("port impedance").map(numbers) else {
            return;
        };
        let impedance = |index: usize| Complex64::new(parts[index], parts[index + 1]);
        let references = match parts.len() {
            _ if !parts.iter().all(|part| part.is_finite()) => return,
            2 => [impedance(0); 2],
            4 => [impedance(0), impedance(2)],
            8 => [impedance(0), impedance(6)],
            _ => return,
        };
        if let Some(sample) = self.samples.last_mut() {
            self.has_own_references |= sample.references_ohm != references;
            sample.references_ohm = references;
        }
    }

    fn keyword(&mut self, line: &str) -> Result<(), String> {
        let (keyword, value) = line
            .split_once(']')
            .ok_or("a keyword lacks its closing bracket")?;
        let value = value.trim();
        let refuse =
            |wanted: &str| format!("[{keyword:.30}] is \"{value:.20}\"; it must be {wanted}");
        self.block = Block::Network;
        match keyword.trim() {
            "version" if value.starts_with('2') => self.is_version_2 = true,
            "version" if value.starts_with('1') => {}
            "version" => return Err(refuse("2.0 or 2.1")),
            "number of ports" | "two-port data order" | "matrix format" | "reference"
                if !self.samples.is_empty() || !self.pending.is_empty() =>
            {
                return Err(format!("[{keyword:.30}] must come before the data"));
            }
            "number of ports" => self.ports = Some(ports_named(value)?),
            "two-port data order" if matches!(value, "12_21" | "21_12") => {
                self.has_s12_first = value == "12_21"
            }
            "two-port data order" => return Err(refuse("12_21 or 21_12")),
            "matrix format" if matches!(value, "full" | "lower" | "upper") => {
                self.is_half_matrix = value != "full"
            }
            "matrix format" => return Err(refuse("Full, Lower or Upper")),
            "number of frequencies" => {
                self.promised_points = Some(value.parse().map_err(|_| refuse("a count"))?)
            }
            "reference" => self.references(value)?,
            "mixed-mode order" => {
                return Err("mixed-mode data is not read; save it single-ended".to_owned());
            }
            "begin information" => self.block = Block::Information,
            "noise data" => self.block = Block::Noise,
            "end" => self.block = Block::Ended,
            "network data" | "number of noise frequencies" => {}
            other => {
                return Err(format!(
                    "[{other:.30}] is not a Touchstone keyword that can be read here"
                ));
            }
        }
        Ok(())
    }

    fn references(&mut self, line: &str) -> Result<(), String> {
        for word in line.split_whitespace() {
            self.references_ohm.push(resistance(word)?);
        }
        let is_whole = self.references_ohm.len() >= self.ports.map_or(2, Ports::count);
        self.block = if is_whole {
            Block::Network
        } else {
            Block::References
        };
        Ok(())
    }

    fn noise(&mut self, row: &[f64]) -> Result<(), String> {
        if row.len() != NOISE_COLUMNS {
            return Err(format!(
                "a row of noise data has {NOISE_COLUMNS} numbers, not {}",
                row.len()
            ));
        }
        self.block = Block::Noise;
        self.noise_points += 1;
        Ok(())
    }

    fn data(&mut self, line: &str) -> Result<(), String> {
        let options = self
            .options
            .as_ref()
            .ok_or("an option line such as # MHz S DB R 50 must come first")?;
        let row = numbers(line)?;
        let ports = *self.ports.get_or_insert(if row.len() == 3 {
            Ports::One
        } else {
            Ports::Two
        });
        let falls = self
            .samples
            .last()
            .is_some_and(|last| row[0] * options.hertz_per_unit <= last.frequency_hz);
        if falls && self.pending.is_empty() && row.len() == NOISE_COLUMNS && !self.is_version_2 {
            return self.noise(&row);
        }
        let wanted = match ports {
            Ports::One => 3,
            Ports::Two if self.is_half_matrix => 7,
            Ports::Two => 9,
        };
        let carried = self.pending.len();
        self.pending.extend(row);
        if self.pending.len() > wanted {
            let (ports, found) = (ports.count(), self.pending.len());
            let place = if carried > 0 {
                format!("the one before this line has {carried}")
            } else {
                format!("this has {found}")
            };
            return Err(format!(
                "a point of a {ports}-port has {wanted} numbers, but {place}"
            ));
        }
        if self.pending.len() == wanted {
            let sample = self.sample(options, ports)?;
            self.pending.clear();
            match self.samples.last().map(|last| last.frequency_hz) {
                // Segmented sweeps repeat the frequency at which two segments meet.
                Some(last) if sample.frequency_hz == last => self.repeats += 1,
                Some(last) if sample.frequency_hz < last => {
                    return Err("the frequency falls; sort the points into rising order".to_owned());
                }
                _ if self.samples.len() == MOST_POINTS => {
                    return Err(format!(
                        "it has more than the limit of {MOST_POINTS} frequencies; save fewer"
                    ));
                }
                _ => self.samples.push(sample),
            }
        }
        Ok(())
    }

    fn sample(&self, options: &Options, ports: Ports) -> Result<Sample, String> {
        let frequency_hz = self.pending[0] * options.hertz_per_unit;
        if !(0.0..=HIGHEST_HZ).contains(&frequency_hz) {
            return Err(format!("{:e} is not a usable frequency", self.pending[0]));
        }
        let cell = |index: usize| {
            options.complex(self.pending[1 + 2 * index], self.pending[2 + 2 * index])
        };
        let matrix = match ports {
            Ports::One => [[cell(0), Complex64::ZERO], [Complex64::ZERO; 2]],
            Ports::Two if self.is_half_matrix => [[cell(0), cell(1)], [cell(1), cell(2)]],
            Ports::Two if self.has_s12_first => [[cell(0), cell(1)], [cell(2), cell(3)]],
            Ports::Two => [[cell(0), cell(2)], [cell(1), cell(3)]],
        };
        let stated = if self.references_ohm.is_empty() {
            &options.references_ohm
        } else {
            &self.references_ohm
        };
        let references = match stated[..] {
            [both] => [both; 2],
            [source, load] if ports == Ports::Two => [source, load],
            _ => {
                return Err(format!(
                    "{} references are given for a {}-port",
                    stated.len(),
                    ports.count()
                ));
            }
        };
        let mut matrix = options.scattering(
            matrix,
            if self.is_version_2 {
                references
            } else {
                [1.0; 2]
            },
        );
        if ports == Ports::One {
            matrix[1][1] = Complex64::ZERO;
        }
        let scattering =
            scattering_of(matrix).ok_or("this point gives no finite S-parameters; remove it")?;
        Ok(Sample {
            frequency_hz,
            scattering,
            references_ohm: references.map(Complex64::from),
        })
    }

    fn finish(self) -> Result<Contents, String> {
        if !self.pending.is_empty() {
            return Err("it ends in the middle of a point; save or copy it again".to_owned());
        }
        let Some(ports) = self.ports.filter(|_| !self.samples.is_empty()) else {
            return Err("it holds no Touchstone data".to_owned());
        };
        let found = self.samples.len() + self.repeats;
        if let Some(promised) = self.promised_points.filter(|&promised| promised != found) {
            return Err(format!(
                "it promises {promised} frequencies and holds {found}; save or copy it again"
            ));
        }
        let mut warnings = Vec::new();
        if self.has_own_references {
            warnings.push(
                "The data is referred to the port impedances in the file's comments, not to its option line; \
                 export it renormalised to see the response between fixed resistances."
                    .to_owned(),
            );
        }
        if self.repeats > 0 {
            warnings.push(format!(
                "{} repeated frequencies are left out; the first of each is used.",
                self.repeats
            ));
        }
        let measurement = Measurement {
            ports,
            samples: self.samples,
        };
        Ok(Contents {
            measurement,
            noise_points: self.noise_points,
            warnings,
        })
    }
}
