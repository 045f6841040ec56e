//! A sweep's points as lines of text, one at a time.

use clap::ValueEnum;
use serde_json::{Map, Value};
use unicode_width::UnicodeWidthStr;

use crate::formats::{csv, json, text};
use crate::model::{Cell, Column, printable};
use crate::study::{Point, Status, Sweep};

/// Room for five digits with a sign, a point and a unit.
const NUMBER_WIDTH: usize = 11;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum RowFormat {
    /// Aligned columns with units, for reading
    Table,
    /// Numbers in base units, with every digit
    Csv,
    /// A list with an object for each point
    Json,
}

/// Writes a sweep in one format, with a column for each variable and figure.
pub(super) struct Rows {
    format: RowFormat,
    variables: Vec<Column>,
    figures: Vec<Column>,
    /// Of the table's columns. Rows are not held back, so these are set before any is known.
    widths: Vec<usize>,
    written: usize,
}

impl Rows {
    pub fn new(format: RowFormat, sweep: &Sweep, figures: Vec<Column>) -> Self {
        let variables = sweep.variables().iter().map(|variable| {
            let key = variable.address.to_string();
            Column::new(&key, &key, variable.unit()).digits(7)
        });
        let mut rows = Self {
            format,
            variables: variables.collect(),
            figures,
            widths: Vec::new(),
            written: 0,
        };
        let widest_values =
            sweep
                .variables()
                .iter()
                .zip(&rows.variables)
                .map(|(variable, column)| {
                    let printed = (0..variable.count().min(200))
                        .map(|step| variable.cell(step).print(&column.unit, column.digits));
                    printed.map(|text| text.width()).max().unwrap_or(0)
                });
        let figure_widths = rows.figures.iter().map(|column| {
            if column.unit.tick_symbol().is_empty() {
                6
            } else {
                NUMBER_WIDTH
            }
        });
        let contents = widest_values
            .chain([Status::Misses.word().len()])
            .chain(figure_widths)
            .chain([0]);
        rows.widths = rows
            .headings()
            .iter()
            .zip(contents)
            .map(|(heading, content)| heading.width().max(content))
            .collect();
        rows
    }

    /// A figure that shares its key with another column is told apart by its place in the JSON.
    fn headings(&self) -> Vec<String> {
        let mut headings: Vec<String> = self
            .variables
            .iter()
            .map(|column| column.key.clone())
            .collect();
        headings.push("status".to_owned());
        let leading = headings.len();
        for Column { key, .. } in &self.figures {
            let is_taken = key == "message" || headings[..leading].contains(key);
            headings.push(if is_taken {
                format!("figures.{key}")
            } else {
                key.clone()
            });
        }
        headings.push("message".to_owned());
        headings
    }

    pub fn opening(&self) -> String {
        match self.format {
            RowFormat::Table => self.table_line(&self.headings()),
            RowFormat::Csv => csv::line(self.headings().iter().map(|heading| csv::text(heading))),
            RowFormat::Json => "[".to_owned(),
        }
    }

    pub fn closing(&self) -> &'static str {
        if self.format == RowFormat::Json {
            "\n]\n"
        } else {
            ""
        }
    }

    pub fn written(&self) -> usize {
        self.written
    }

    /// The keys of a point's figures that have no column.
    pub fn left_out<'a>(&self, point: &'a Point) -> impl Iterator<Item = &'a str> {
        let keys = point.figures.iter().map(|figure| figure.key.as_str());
        keys.filter(move |key| {
            self.format != RowFormat::Json && self.figures.iter().all(|column| column.key != *key)
        })
    }

    pub fn line(&mut self, point: &Point) -> String {
        self.written += 1;
        match self.format {
            RowFormat::Table => {
                let print = |cell: &Cell, column: &Column| cell.print(&column.unit, column.digits);
                self.table_line(&self.fields(point, print, printable))
            }
            RowFormat::Csv => csv::line(self.fields(point, |cell, _| csv::cell(cell), csv::text)),
            RowFormat::Json => {
                let keys = self.variables.iter().map(|column| column.key.clone());
                let mut object: Map<String, Value> =
                    keys.zip(point.values.iter().map(json::cell)).collect();
                object.insert("status".to_owned(), point.status.word().into());
                object.insert("figures".to_owned(), json::figures(&point.figures));
                object.insert("message".to_owned(), point.message.as_str().into());
                format!(
                    "{}\n  {}",
                    if self.written == 1 { "" } else { "," },
                    json::one_line(&object.into())
                )
            }
        }
    }

    fn fields(
        &self,
        point: &Point,
        cell: impl Fn(&Cell, &Column) -> String,
        words: impl Fn(&str) -> String,
    ) -> Vec<String> {
        let values = point
            .values
            .iter()
            .zip(&self.variables)
            .map(|(value, column)| cell(value, column));
        let figures = self
            .figures
            .iter()
            .map(|column| cell(point.figure(&column.key).unwrap_or(&Cell::Empty), column));
        values
            .chain([words(point.status.word())])
            .chain(figures)
            .chain([words(&point.message)])
            .collect()
    }

    fn table_line(&self, cells: &[String]) -> String {
        let status = self.variables.len();
        let to_right: Vec<bool> = (0..cells.len())
            .map(|index| index != status && index + 1 != cells.len())
            .collect();
        if cells[status] == Status::Error.word() {
            // With no figures to pass, the reason can stand where it is seen.
            let start = text::padded(&cells[..=status], &self.widths, &to_right);
            return format!("{start}   {}\n", cells[cells.len() - 1]);
        }
        text::padded(cells, &self.widths, &to_right) + "\n"
    }
}
