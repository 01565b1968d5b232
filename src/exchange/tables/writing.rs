//! Writes a table as aligned text, CSV, JSON or XLSX.

use super::formulas;
use crate::text::printable;
use rayon::prelude::*;
use rust_xlsxwriter::{Workbook, XlsxError};
use serde::{Serialize, Serializer};
use std::fmt;

/// Spreadsheets break a cell of more than 32,767 UTF-16 units.
const CELL_WIDTH: usize = 32_000;
/// Longer text pushes the rest of its row aside.
const COLUMN_WIDTH: usize = 60;
/// CSV is written on all cores, this much at a time.
const ROWS_IN_A_PIECE: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Csv,
    Json,
    Xlsx,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Value {
    #[default]
    Empty,
    Text(String),
    Integer(i64),
    Number(f64),
    Boolean(bool),
    /// An array in JSON, and elsewhere joined by `; `.
    List(Vec<Value>),
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        Value::Text(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value::Text(text.to_owned())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Value {
        value.map_or(Value::Empty, Into::into)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Empty => Ok(()),
            Value::Text(text) => f.write_str(text),
            Value::Integer(value) => write!(f, "{value}"),
            Value::Number(value) => write!(f, "{value}"),
            Value::Boolean(value) => f.write_str(if *value { "TRUE" } else { "FALSE" }),
            Value::List(values) => f.write_str(&Vec::from_iter(values.iter().map(Value::to_string)).join("; ")),
        }
    }
}

impl Value {
    /// The text, cut to what a spreadsheet's cell holds.
    pub(super) fn in_cell(&self) -> String {
        let text = self.to_string();
        let mut units = 0;
        for (at, c) in text.char_indices() {
            if units >= CELL_WIDTH {
                return format!("{}…", &text[..at]);
            }
            units += c.len_utf16();
        }
        text
    }
}

fn csv_rows(rows: &[Vec<Value>]) -> csv::Result<Vec<u8>> {
    let mut format = csv::WriterBuilder::new();
    let mut writer =
        format.terminator(csv::Terminator::CRLF).quote_style(csv::QuoteStyle::Always).from_writer(Vec::new());
    for row in rows {
        for value in row {
            match value {
                Value::Integer(_) | Value::Number(_) => writer.write_field(value.to_string())?,
                Value::Text(text) if text.len() < CELL_WIDTH => {
                    writer.write_field(formulas::disarmed(text).as_bytes())?
                }
                _ => writer.write_field(formulas::disarmed(&value.in_cell()).as_bytes())?,
            }
        }
        writer.write_record(None::<&[u8]>)?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}

pub(super) fn is_cut(text: &str) -> bool {
    text.ends_with('…') && text.encode_utf16().count() > CELL_WIDTH
}

/// Each row has a value for each heading.
#[derive(Debug, Default)]
pub struct Sheet {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Value>>,
}

impl Sheet {
    pub fn write(&self, format: Format) -> Result<Vec<u8>, String> {
        match format {
            Format::Text => Ok(self.text().into_bytes()),
            Format::Csv => self.csv().map_err(|error| error.to_string()),
            Format::Json => self.json().map_err(|error| error.to_string()),
            Format::Xlsx => self.xlsx().map_err(|error| format!("the table does not fit a workbook: {error}")),
        }
    }

    pub fn drop_empty_columns(&mut self) {
        for column in (0..self.headings.len()).rev() {
            if self.rows.iter().all(|row| row[column].to_string().is_empty()) {
                self.headings.remove(column);
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
    }

    fn widths(&self) -> Vec<usize> {
        let width = |(column, heading): (usize, &String)| {
            let widest = self.rows.iter().map(|row| row[column].to_string().chars().count()).max();
            widest.unwrap_or(0).min(COLUMN_WIDTH).max(heading.chars().count())
        };
        self.headings.iter().enumerate().map(width).collect()
    }

    fn text(&self) -> String {
        let widths = self.widths();
        let headings = Vec::from_iter(self.headings.iter().cloned().map(Value::Text));
        let mut table = String::new();
        for row in std::iter::once(&headings).chain(&self.rows) {
            let mut line = String::new();
            for (value, &width) in row.iter().zip(&widths) {
                let shown = String::from_iter(value.to_string().chars().map(printable));
                line += &format!("{shown:width$}  ");
            }
            table += line.trim_end();
            table.push('\n');
        }
        table
    }

    /// The byte order mark makes spreadsheets read it as UTF-8.
    fn csv(&self) -> csv::Result<Vec<u8>> {
        let mut bytes = "\u{feff}".as_bytes().to_vec();
        bytes.extend(csv_rows(&[self.headings.iter().cloned().map(Value::Text).collect()])?);
        let pieces: Vec<Vec<u8>> = self.rows.par_chunks(ROWS_IN_A_PIECE).map(csv_rows).collect::<Result<_, _>>()?;
        pieces.iter().for_each(|piece| bytes.extend_from_slice(piece));
        Ok(bytes)
    }

    fn json(&self) -> serde_json::Result<Vec<u8>> {
        struct Object<'a>(&'a [String], &'a [Value]);
        impl Serialize for Object<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.iter().zip(self.1))
            }
        }
        let objects = Vec::from_iter(self.rows.iter().map(|row| Object(&self.headings, row)));
        let mut bytes = serde_json::to_vec_pretty(&objects)?;
        bytes.push(b'\n');
        Ok(bytes)
    }

    /// Text has the format of text, so that `0012` stays when someone edits the cell or types it below.
    fn xlsx(&self) -> Result<Vec<u8>, XlsxError> {
        const EXACT_INTEGERS: u64 = 1_000_000_000_000_000;
        let general =
            rust_xlsxwriter::Format::new().set_num_format_index(0).set_align(rust_xlsxwriter::FormatAlign::Right);
        let as_text = rust_xlsxwriter::Format::new().set_num_format("@");
        let as_heading = as_text.clone().set_bold();
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        let last_column = u16::try_from(self.headings.len().saturating_sub(1)).unwrap_or(u16::MAX);
        sheet.autofilter(0, 0, u32::try_from(self.rows.len()).unwrap_or(u32::MAX), last_column)?;
        sheet.set_freeze_panes(1, 0)?;
        for ((column, heading), width) in (0..).zip(&self.headings).zip(self.widths()) {
            sheet.set_column_width(column, width as f64 + 3.0)?;
            sheet.set_column_format(column, &as_text)?;
            sheet.write_string_with_format(0, column, heading, &as_heading)?;
        }
        for (row, values) in (1..).zip(&self.rows) {
            for (column, value) in (0..).zip(values) {
                match *value {
                    Value::Empty => continue,
                    Value::Integer(value) if value.unsigned_abs() < EXACT_INTEGERS => {
                        sheet.write_number_with_format(row, column, value as f64, &general)?
                    }
                    Value::Number(value) => sheet.write_number_with_format(row, column, value, &general)?,
                    Value::Boolean(value) => sheet.write_boolean_with_format(row, column, value, &general)?,
                    _ => sheet.write_string_with_format(row, column, value.in_cell(), &as_text)?,
                };
            }
        }
        workbook.save_to_buffer()
    }
}
