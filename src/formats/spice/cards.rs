//! SPICE's spelling: comments, continuation lines and numbers with suffixes.

use crate::model::printable;

/// One statement, joined from its continuation lines.
#[derive(Debug, Clone)]
pub(super) struct Card {
    /// Where it starts, counting from 1.
    pub line: usize,
    /// At least one. An assignment such as `ic = 0` is one word.
    pub words: Vec<String>,
}

impl Card {
    /// The first word in lower case: an element's name, or a directive with its dot.
    pub fn keyword(&self) -> String {
        self.words[0].to_lowercase()
    }

    /// A complaint that names the line and quotes its start.
    pub fn fault(&self, reason: &str) -> String {
        let text = printable(&self.words.join(" "));
        format!("line {}: \"{text:.40}\" {reason}", self.line)
    }
}

fn without_comment(line: &str) -> &str {
    let starts = [";", " $", "\t$", "//"].map(|mark| line.find(mark));
    &line[..starts.into_iter().flatten().min().unwrap_or(line.len())]
}

fn words(text: &str) -> Vec<String> {
    let sides: Vec<&str> = text.split('=').map(str::trim).collect();
    let joined = sides.join("=");
    let words = joined.split(|letter: char| letter.is_whitespace() || "(),".contains(letter));
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// The statements of a file, apart from its control blocks.
pub(super) fn cards(text: &str) -> Vec<Card> {
    let mut joined: Vec<(usize, String)> = Vec::new();
    let mut is_script = false;
    for (index, line) in text.lines().enumerate() {
        let line = without_comment(line).trim();
        let lower = line.to_lowercase();
        if is_script || lower.starts_with(".control") {
            is_script = !lower.starts_with(".endc");
        } else if let (Some(rest), Some((_, card))) = (line.strip_prefix('+'), joined.last_mut()) {
            *card += &format!(" {rest}");
        } else if !line.is_empty() && !line.starts_with(['*', '#', '$']) {
            joined.push((index + 1, line.to_owned()));
        }
    }
    joined
        .into_iter()
        .map(|(line, text)| Card {
            line,
            words: words(&text),
        })
        .filter(|card| !card.words.is_empty())
        .collect()
}

/// A number as SPICE reads it: `m` is milli, `meg` is mega, `f` is femto, and any letters after the
/// suffix are ignored. `4k7` is read as LTspice does.
pub(super) fn number(word: &str) -> Option<f64> {
    const SUFFIXES: [(&str, i32); 12] = [
        ("meg", 6),
        ("t", 12),
        ("g", 9),
        ("k", 3),
        ("m", -3),
        ("u", -6),
        ("µ", -6),
        ("μ", -6),
        ("n", -9),
        ("p", -12),
        ("f", -15),
        ("r", 0),
    ];
    const METRES_PER_MIL: f64 = 25.4e-6;
    let word = word.to_lowercase();
    let is_numeric = |letter: char| letter.is_ascii_digit() || "+-.e".contains(letter);
    let longest = word
        .find(|letter| !is_numeric(letter))
        .unwrap_or(word.len());
    let digits = word[..longest].trim_end_matches('e');
    let (mantissa, rest) = (digits.parse::<f64>().ok()?, &word[digits.len()..]);
    if rest.starts_with("mil") {
        return Some(mantissa * METRES_PER_MIL);
    }
    let suffix = SUFFIXES.iter().find(|(suffix, _)| rest.starts_with(suffix));
    let (power, rest) = suffix.map_or((0, rest), |(suffix, power)| (*power, &rest[suffix.len()..]));
    let unit = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let decimals = &rest[..rest.len() - unit.len()];
    if !unit.chars().all(char::is_alphabetic) {
        return None;
    }
    // Scaling in decimal makes 4.7n the very same number as 4.7e-9.
    let value = match decimals {
        "" if digits.contains('e') => mantissa * 10f64.powi(power),
        "" => format!("{digits}e{power}").parse().ok()?,
        _ => format!("{digits}.{decimals}e{power}").parse().ok()?,
    };
    value.is_finite().then_some(value)
}
