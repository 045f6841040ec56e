//! The one place where users' files are read: bounded in size, and decoded however they were saved.

mod table;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
pub(crate) use table::split_table;

use crate::model::printable;

pub(crate) const MEBIBYTE: usize = 1 << 20;
pub(crate) const MOST_FILE_BYTES: usize = 64 * MEBIBYTE;

/// The path that stands for text which came down a pipe.
const PIPED: &str = "/dev/stdin";
static PIPED_TEXT: OnceLock<String> = OnceLock::new();

/// A file's text, with every line ending made `\n`. The error names the file.
pub(crate) fn read_text(path: &Path) -> Result<String, String> {
    if let Some(text) = PIPED_TEXT.get().filter(|_| path == PIPED) {
        return Ok(text.clone());
    }
    let bytes = File::open(path).and_then(|file| read_bounded(file, MOST_FILE_BYTES));
    decode_source(bytes, &path_text(path))
}

/// As [`read_text`], except that `-` stands for standard input.
pub(crate) fn read_argument(path: &Path) -> Result<String, String> {
    if is_standard_stream(path) {
        decode_source(read_bounded(io::stdin().lock(), MOST_FILE_BYTES), "standard input")
    } else {
        read_text(path)
    }
}

/// Keeps text that came down a pipe, and gives a path at which [`read_text`] finds it again.
pub(crate) fn keep_piped(text: String) -> &'static Path {
    PIPED_TEXT.get_or_init(|| text);
    Path::new(PIPED)
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A path for a message.
pub(crate) fn path_text(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The system's reason for a failure, without its error number.
pub(crate) fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or(&text);
    let mut letters = words.chars();
    letters.next().map(|first| first.to_lowercase().chain(letters).collect()).unwrap_or_default()
}

pub(crate) fn read_bounded(source: impl Read, most_bytes: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(most_bytes as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > most_bytes {
        return Err(io::Error::other(format!(
            "it is larger than the limit of {} MiB",
            most_bytes / MEBIBYTE
        )));
    }
    Ok(bytes)
}

fn decode_source(bytes: io::Result<Vec<u8>>, source: &str) -> Result<String, String> {
    bytes
        .map_err(|error| reason(&error))
        .and_then(|bytes| decode(&bytes))
        .map_err(|why| format!("cannot read {source}: {why}"))
}

/// Decodes UTF-8, UTF-16 or, failing both, Windows-1252, and makes every line ending `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("it is in UTF-32; save it as UTF-8".to_owned());
    }
    let text = match Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes))
    {
        Some(encoding) => encoding.decode_with_bom_removal(bytes).0,
        None => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode(bytes).0, Into::into),
    };
    // DOS ends a file with Ctrl-Z, and some instruments pad theirs with zeros.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err("it is not a text file; save it as plain text or CSV".to_owned());
    }
    Ok(unify_line_endings(text))
}

/// Text that is mostly ASCII has a zero in every other byte when it is saved as UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let zeros_from = |first: usize| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let is_most = |count: usize| count > start.len() / 4;
    match (is_most(zeros_from(0)), is_most(zeros_from(1))) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

fn unify_line_endings(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let clean = "c = \"10 µF\"\nd = 1\n";
        let units = || clean.encode_utf16();
        let little: Vec<u8> = units().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = units().flat_map(u16::to_be_bytes).collect();
        let files = [
            [b"\xef\xbb\xbf", clean.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            b"c = \"10 \xb5F\"\r\nd = 1\r\n\x1a".to_vec(),
            clean.replace('\n', "\r").into_bytes(),
        ];
        for bytes in files {
            assert_eq!(decode(&bytes).as_deref(), Ok(clean), "{bytes:?}");
        }
    }

    #[test]
    fn binary_and_endless_input_is_refused() {
        assert!(decode(b"PK\x03\x04\0\0\0\0sheet").unwrap_err().contains("not a text file"));
        assert!(read_bounded(io::repeat(b'1'), MEBIBYTE).unwrap_err().to_string().contains("1 MiB"));
    }
}
