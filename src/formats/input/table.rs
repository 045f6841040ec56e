//! Splits a table, pasted or saved from a spreadsheet, into rows of cells.

use super::unify_line_endings;
use crate::units::tidy;

const MOST_LINES: usize = 100_000;
const MOST_BYTES: usize = 2 * super::MEBIBYTE;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TextTable {
    /// The last line of words above the data, if it has a cell for each column.
    pub header: Option<Vec<String>>,
    pub rows: Vec<TextLine>,
    /// The first line that was taken for a title or a header although it holds a number.
    doubtful_title: Option<TextLine>,
}

impl TextTable {
    /// A warning, if a line that was skipped may have been data.
    pub fn doubt(&self) -> Option<String> {
        let TextLine { line, cells } = self.doubtful_title.as_ref()?;
        Some(format!(
            "line {line} (\"{:.40}\") is taken for a title; if its number is data, correct the line.",
            cells.join(" ")
        ))
    }

    /// Where one cell shows that commas mark decimals, settles those like `1,000` the same way.
    pub fn with_decimal_points(mut self) -> Self {
        let mut cells = self.rows.iter().flat_map(|row| &row.cells);
        let has_points = cells.clone().any(|cell| cell.contains('.'));
        if !has_points && cells.any(|cell| is_plainly_decimal_comma(cell)) {
            let cells = self.rows.iter_mut().flat_map(|row| &mut row.cells);
            cells
                .filter(|cell| has_only_decimal_comma(cell))
                .for_each(|cell| *cell = cell.replace(',', "."));
        }
        self
    }
}

/// Whether a comma in the cell cannot be one between thousands.
fn is_plainly_decimal_comma(cell: &str) -> bool {
    has_only_decimal_comma(cell)
        && cell.split_once(',').is_some_and(|(whole, decimals)| {
            whole.trim_start_matches('-') == "0"
                || decimals.chars().take_while(char::is_ascii_digit).count() != 3
        })
}

/// Whether the text has a number that is not part of a name, as those in `S21` and `int16_t` are.
pub(crate) fn holds_number(text: &str) -> bool {
    let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    words.any(|word| word.starts_with(|letter: char| letter.is_ascii_digit()))
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TextLine {
    /// Counts from 1.
    pub line: usize,
    /// Trimmed and unquoted. Empty cells keep their places, except at the end of the row.
    pub cells: Vec<String>,
}

/// Finds the separator, and drops comments, empty rows and titles. Decimal commas stay in the
/// cells, for `Unit::parse` to read.
///
/// `least_columns` settles lines such as `12,5`: one number if a single column will do, else two.
pub(crate) fn split_table(text: &str, least_columns: usize) -> Result<TextTable, String> {
    if text.len() > MOST_BYTES {
        return Err(format!(
            "the table is larger than the limit of {} MiB",
            MOST_BYTES / super::MEBIBYTE
        ));
    }
    let text = unify_line_endings(text.trim_start_matches('\u{feff}'));
    let numbered = text
        .lines()
        .zip(1..)
        .filter(|(line, _)| !is_blank_or_comment(line));
    let lines: Vec<(&str, usize)> = numbered.take(MOST_LINES + 1).collect();
    if lines.len() > MOST_LINES {
        return Err(format!(
            "the table has more than the limit of {MOST_LINES} rows"
        ));
    }
    let separator = find_separator(
        &lines.iter().map(|(line, _)| *line).collect::<Vec<_>>(),
        least_columns,
    )?;
    let split = |&(text, line): &(&str, usize)| TextLine {
        line,
        cells: split_line(text, separator),
    };
    let mut rows: Vec<TextLine> = lines
        .iter()
        .map(split)
        .filter(|row| !row.cells.is_empty())
        .collect();
    let above: Vec<TextLine> = rows.drain(..first_data_row(&rows)).collect();
    let width = rows.first().map_or(0, |row| row.cells.len());
    // Above several columns, a heading such as "filter 2" is plainly one.
    let is_header = width > 1 && above.last().is_some_and(|row| row.cells.len() == width);
    let titles = &above[..above.len() - usize::from(is_header)];
    let doubtful_title = titles
        .iter()
        .find(|row| row.cells.iter().any(|cell| holds_number(cell)))
        .cloned();
    let header = above
        .into_iter()
        .next_back()
        .map(|row| row.cells)
        .filter(|cells| cells.len() >= width);
    Ok(TextTable {
        header,
        rows,
        doubtful_title,
    })
}

fn is_blank_or_comment(line: &str) -> bool {
    let line = line.trim();
    let is_comment = ["#", "!", "%", "//", "sep=", "```"]
        .iter()
        .any(|mark| line.starts_with(mark));
    line.is_empty() || (is_comment && !is_failed_number(line))
}

/// What a program writes where it has no number. It must reach the reader, to be refused there.
fn is_failed_number(cell: &str) -> bool {
    ["#DIV/0", "#N/A", "#VALUE", "#NUM", "#REF", "#NAME"]
        .iter()
        .any(|mark| cell.starts_with(mark))
        || ["nan", "inf", "-inf"]
            .iter()
            .any(|word| cell.eq_ignore_ascii_case(word))
}

fn starts_like_number(cell: &str) -> bool {
    let unsigned =
        cell.trim_start_matches(['"', '\'', '[', '+', '-', '\u{2212}', '\u{2013}', '.', ',']);
    unsigned.starts_with(|letter: char| letter.is_ascii_digit()) || is_failed_number(cell)
}

/// A number with at most a unit after it, so not a title such as "17 tap low-pass".
fn is_value(cell: &str) -> bool {
    let is_word = |word: &&str| word.chars().filter(|letter| letter.is_alphabetic()).count() >= 3;
    starts_like_number(cell) && cell.split_whitespace().filter(is_word).count() <= 1
}

/// `None` stands for runs of spaces.
fn find_separator(lines: &[&str], least_columns: usize) -> Result<Option<char>, String> {
    let has_value = |line: &&str| {
        line.split(['\t', ';', ','])
            .any(|cell| is_value(cell.trim()))
    };
    let first_data = lines.iter().position(has_value).unwrap_or(0);
    // The later lines decide, since a title may hold any punctuation.
    let data = &lines[first_data
        .max(lines.len().min(8) / 2)
        .min(lines.len().saturating_sub(1))..];
    let separates_cells = |mark: char| {
        data.iter()
            .any(|line| split_line(line, Some(mark)).len() > 1)
    };
    let is_in_data = |mark: char| data.iter().any(|line| line.contains(mark));
    if is_in_data(';') {
        return Ok(Some(';'));
    }
    let has_tab_cells = data
        .iter()
        .any(|line| line.trim().contains('\t') && !line.contains(",\t"));
    if has_tab_cells || (least_columns > 1 && is_in_data('\t') && !is_in_data(',')) {
        return Ok(Some('\t'));
    }
    let rows = &lines[first_data..];
    let header = first_data
        .checked_sub(1)
        .map(|above| split_line(lines[above], Some(',')));
    let cells: Vec<Vec<String>> = rows.iter().map(|line| split_line(line, None)).collect();
    let is_spaced = cells.iter().any(|row| row.len() > 1);
    let values = || cells.iter().flatten().filter(|cell| is_value(cell));
    let is_behind_labels = values().next().is_none() && separates_cells(',');
    if is_behind_labels || !values().all(|cell| cell.contains('"') || has_only_decimal_comma(cell))
    {
        return Ok(Some(','));
    }
    if is_spaced || !rows.iter().any(|line| line.contains(',')) {
        return Ok((!is_spaced && separates_cells(',')).then_some(','));
    }
    let whole_parts = || {
        rows.iter()
            .map(|line| line.split_once(',')?.0.trim().parse::<i64>().ok())
    };
    let counts_up = rows.len() > 2
        && whole_parts()
            .zip(whole_parts().skip(1))
            .all(|pair| match pair {
                (Some(one), Some(next)) => next.checked_sub(one) == Some(1),
                _ => false,
            });
    let has_two_headings = header.is_some_and(|cells| cells.len() > 1);
    let is_quoted = rows.iter().any(|line| line.contains('"'));
    if least_columns > 1
        || is_quoted
        || (has_two_headings && whole_parts().all(|whole| whole.is_some()))
    {
        Ok(Some(','))
    } else if counts_up {
        Err(format!(
            "\"{:.40}\" is ambiguous: the comma may mark decimals or separate two columns; \
             write decimal points, or separate the columns with semicolons",
            rows[0].trim()
        ))
    } else {
        Ok(None)
    }
}

/// Whether a comma in the cell, if there is one, stands between whole digits and decimals.
fn has_only_decimal_comma(cell: &str) -> bool {
    let Some((whole, decimals)) = cell.split_once(',') else {
        return true;
    };
    tidy(whole).parse::<i64>().is_ok()
        && decimals.starts_with(|letter: char| letter.is_ascii_digit())
        && !decimals.contains([',', '.'])
}

fn split_line(line: &str, separator: Option<char>) -> Vec<String> {
    let mut cells = match separator {
        Some(mark) => split_quoted(line, mark),
        None => split_spaced(line),
    };
    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    cells
}

fn split_quoted(line: &str, separator: char) -> Vec<String> {
    let (mut cells, mut cell, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut letters = line.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '"' if is_quoted && letters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if is_quoted || cell.trim_end().is_empty() => is_quoted = !is_quoted,
            _ if letter == separator && !is_quoted => cells.push(tidy(&std::mem::take(&mut cell))),
            _ => cell.push(letter),
        }
    }
    cells.push(tidy(&cell));
    cells
}

/// Words that follow a number stay with it, as its unit. No-break spaces do not separate cells.
fn split_spaced(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in line.split_ascii_whitespace().map(tidy) {
        let bare = word
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let word = bare
            .filter(|inside| !inside.contains(['"', ',']))
            .unwrap_or(&word);
        match cells.last_mut() {
            Some(last) if starts_like_number(last) && !starts_like_number(word) => {
                last.extend([" ", word])
            }
            _ => cells.push(word.to_owned()),
        }
    }
    cells
}

/// Titles and headings have no value in them, or else words where the last row has its first value.
fn first_data_row(rows: &[TextLine]) -> usize {
    let first_value = |row: &TextLine| row.cells.iter().position(|cell| is_value(cell));
    let Some(last) = rows.last() else { return 0 };
    let Some(column) = first_value(last) else {
        return rows
            .iter()
            .position(|row| first_value(row).is_some())
            .unwrap_or(0);
    };
    let is_data = |row: &TextLine| {
        let has_words = row
            .cells
            .get(column)
            .is_some_and(|cell| !cell.is_empty() && !is_value(cell));
        first_value(row).is_some() && (!has_words || row.cells.len() == last.cells.len())
    };
    rows.iter().position(is_data).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(text: &str, least_columns: usize) -> String {
        let rows = split_table(text, least_columns).unwrap().rows;
        rows.iter()
            .map(|row| row.cells.join("|"))
            .collect::<Vec<_>>()
            .join(" / ")
    }

    #[test]
    fn separators_are_told_from_decimal_commas() {
        assert_eq!(cells("0,25\n-0,5\n1\n", 1), "0,25 / -0,5 / 1");
        assert_eq!(cells("1;0,25\r\n;\r\n2;-0,5\r\n", 1), "1|0,25 / 2|-0,5");
        assert_eq!(cells("1,0.25\n2,-0.5", 1), "1|0.25 / 2|-0.5");
        assert_eq!(cells("1 0,25\n2 -0,5", 1), "1|0,25 / 2|-0,5");
        assert_eq!(cells("\"1\",\"0,25\"\n\"2\",\"0,5\"", 1), "1|0,25 / 2|0,5");
        assert_eq!(cells("0.1, 0.2, 0.3", 1), "0.1|0.2|0.3");
        assert_eq!(cells("312,0\n2727,1", 2), "312|0 / 2727|1");
        assert_eq!(cells("tap,weight\n1,5\n2,7\n3,5", 1), "1|5 / 2|7 / 3|5");
        assert!(
            split_table("1,5\n2,7\n3,5", 1)
                .unwrap_err()
                .contains("ambiguous")
        );
    }

    #[test]
    fn units_and_empty_cells_keep_their_places() {
        assert_eq!(cells("0 420 Hz 2.5 Np", 3), "0|420 Hz|2.5 Np");
        assert_eq!(
            cells("3,6 kHz\t\t50 dB\n\t1 kHz\t20", 3),
            "3,6 kHz||50 dB / |1 kHz|20"
        );
        assert_eq!(
            cells("LNA,20,1.5\nMixer,-7,7", 3),
            "LNA|20|1.5 / Mixer|-7|7"
        );
    }

    #[test]
    fn titles_and_headers_are_set_apart() {
        let table = split_table(
            "17 tap low-pass; rev 2\n\n# made today\nn\tweight\n1\t0.5\n2\t1\n",
            1,
        )
        .unwrap();
        assert_eq!(
            table.header,
            Some(vec!["n".to_owned(), "weight".to_owned()])
        );
        assert_eq!(
            table.rows.iter().map(|row| row.line).collect::<Vec<_>>(),
            [5, 6]
        );
        assert_eq!(cells("Filter 2024\n0.5\n1", 1), "0.5 / 1");
    }

    #[test]
    fn a_bad_first_value_is_not_taken_for_a_title() {
        assert_eq!(cells("NaN\n1\n2", 1), "NaN / 1 / 2");
        assert_eq!(cells("0.0x3\n#DIV/0!\n2", 1), "0.0x3 / #DIV/0! / 2");
    }
}
