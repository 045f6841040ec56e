//! A measured or simulated sweep, whichever of Touchstone and CSV it was saved as.

use std::path::Path;

use super::input::NamedFile;
use super::{touchstone, trace};
use crate::analysis::measurement::{Measurement, Sample};

/// What a file holds.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Contents {
    pub measurement: Measurement,
    /// It may be more than the one or two that were read.
    pub ports_in_file: usize,
    /// Rows of noise parameters, which are counted and not used.
    pub noise_points: usize,
    pub warnings: Vec<String>,
}

/// Reads the `ports` wanted, counted from 1, or else the first two. The error names the file.
pub(crate) fn read(file: &NamedFile, ports: &[usize]) -> Result<Contents, String> {
    let path = Path::new(&file.path);
    let contents = if touchstone::ports_in_extension(path).is_some()
        || touchstone::is_touchstone(&file.text)
    {
        touchstone::read(&file.text, path, ports)
    } else if ports.is_empty() {
        trace::read(&file.text)
    } else {
        Err("ports can be chosen only in a Touchstone file; leave them out".to_owned())
    };
    contents.map_err(|reason| file.fault(reason))
}

/// Puts samples in rising order of frequency, one for each. The warning says what was dropped.
pub(super) fn sort_samples(samples: &mut Vec<Sample>) -> Option<String> {
    let count = samples.len();
    samples.sort_by(|one, other| one.frequency_hz.total_cmp(&other.frequency_hz));
    // Segmented sweeps repeat the frequency at which two segments meet.
    samples.dedup_by_key(|sample| sample.frequency_hz);
    let repeats = count - samples.len();
    (repeats > 0)
        .then(|| format!("{repeats} repeated frequencies are left out; the first of each is used."))
}
