//! Writes a table as aligned text, CSV, JSON or XLSX.

use super::formulas;
use crate::text::printable;
use rayon::prelude::*;
use rust_xlsxwriter::{Workbook, XlsxError};
use serde::{Serialize, Serializer};
use std::collections::BTreeSet;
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

/// The cells of a row that are not empty, each with its column. A table of all properties has few others.
#[derive(Clone, Debug, Default)]
pub struct Cells(Vec<(usize, Value)>);

impl Cells {
    /// Of two for one column, the first counts.
    pub fn placed(mut cells: Vec<(usize, Value)>) -> Cells {
        cells.retain(|(_, value)| *value != Value::Empty);
        cells.sort_by_key(|(column, _)| *column);
        cells.dedup_by_key(|(column, _)| *column);
        Cells(cells)
    }

    pub fn into_placed(self) -> impl Iterator<Item = (usize, Value)> {
        self.0.into_iter()
    }

    pub fn get(&self, column: usize) -> &Value {
        self.0.binary_search_by_key(&column, |(column, _)| *column).map_or(&Value::Empty, |index| &self.0[index].1)
    }
}

impl FromIterator<Value> for Cells {
    fn from_iter<Values: IntoIterator<Item = Value>>(values: Values) -> Cells {
        Cells::placed(values.into_iter().enumerate().collect())
    }
}

/// Every value stands in quotes, so that no other separator can split it.
fn csv_rows(rows: &[Cells], width: usize) -> String {
    let mut text = String::new();
    for Cells(cells) in rows {
        let mut reached = 0;
        if cells.is_empty() {
            // An empty line would be no row.
            text += "\"\"";
        }
        for (column, value) in cells {
            text += &",".repeat(column - reached);
            reached = *column;
            let content = match value {
                Value::Integer(_) | Value::Number(_) => value.to_string(),
                Value::Text(text) if text.len() < CELL_WIDTH => formulas::disarmed(text).replace('"', "\"\""),
                _ => formulas::disarmed(&value.in_cell()).replace('"', "\"\""),
            };
            text.extend(["\"", &content, "\""]);
        }
        text += &",".repeat(width.saturating_sub(reached + 1));
        text += "\r\n";
    }
    text
}

pub(super) fn is_cut(text: &str) -> bool {
    text.ends_with('…') && text.encode_utf16().count() > CELL_WIDTH
}

#[derive(Debug, Default)]
pub struct Sheet {
    /// What a workbook calls it.
    pub name: Option<&'static str>,
    pub headings: Vec<String>,
    pub rows: Vec<Cells>,
}

impl Sheet {
    pub fn write(&self, format: Format) -> Result<Vec<u8>, String> {
        match format {
            Format::Text => Ok(self.text().into_bytes()),
            Format::Csv => Ok(self.csv().into_bytes()),
            Format::Json => self.json().map_err(|error| error.to_string()),
            Format::Xlsx => self.xlsx().map_err(|error| format!("the table does not fit a workbook: {error}")),
        }
    }

    pub fn drop_empty_columns(&mut self) {
        let cells = self.rows.iter().flat_map(|row| &row.0);
        let filled = BTreeSet::from_iter(cells.filter(|(_, value)| !value.to_string().is_empty()).map(|cell| cell.0));
        self.headings = filled.iter().map(|&column| self.headings[column].clone()).collect();
        for row in &mut self.rows {
            *row = filled.iter().map(|&column| row.get(column).clone()).collect();
        }
    }

    fn heading_row(&self) -> Cells {
        self.headings.iter().cloned().map(Value::Text).collect()
    }

    fn widths(&self) -> Vec<usize> {
        let mut widths = Vec::from_iter(self.headings.iter().map(|heading| heading.chars().count()));
        for (column, value) in self.rows.iter().flat_map(|row| &row.0) {
            widths[*column] = widths[*column].max(value.to_string().chars().count().min(COLUMN_WIDTH));
        }
        widths
    }

    fn text(&self) -> String {
        const GAP: usize = 2;
        let mut starts = vec![0];
        for width in self.widths() {
            starts.push(starts[starts.len() - 1] + width + GAP);
        }
        let mut table = String::new();
        for Cells(cells) in std::iter::once(&self.heading_row()).chain(&self.rows) {
            let (mut line, mut next) = (String::new(), 0);
            for &(column, ref value) in cells {
                let shown = String::from_iter(value.to_string().chars().map(printable));
                let width = starts[column + 1] - starts[column] - GAP;
                line += &" ".repeat(starts[column] - starts[next]);
                line += &format!("{shown:width$}  ");
                next = column + 1;
            }
            table += line.trim_end();
            table.push('\n');
        }
        table
    }

    /// The byte order mark makes spreadsheets read it as UTF-8.
    fn csv(&self) -> String {
        let width = self.headings.len();
        let mut pieces = vec![format!("\u{feff}{}", csv_rows(&[self.heading_row()], width))];
        pieces.par_extend(self.rows.par_chunks(ROWS_IN_A_PIECE).map(|rows| csv_rows(rows, width)));
        pieces.concat()
    }

    fn json(&self) -> serde_json::Result<Vec<u8>> {
        struct Object<'a>(&'a [String], &'a Cells);
        impl Serialize for Object<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.iter().enumerate().map(|(column, heading)| (heading, self.1.get(column))))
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
        if let Some(name) = self.name {
            sheet.set_name(name)?;
        }
        let last_column = u16::try_from(self.headings.len().saturating_sub(1)).unwrap_or(u16::MAX);
        sheet.autofilter(0, 0, u32::try_from(self.rows.len()).unwrap_or(u32::MAX), last_column)?;
        sheet.set_freeze_panes(1, 0)?;
        for ((column, heading), width) in (0..).zip(&self.headings).zip(self.widths()) {
            sheet.set_column_width(column, width as f64 + 3.0)?;
            sheet.set_column_format(column, &as_text)?;
            sheet.write_string_with_format(0, column, heading, &as_heading)?;
        }
        for (row, Cells(cells)) in (1..).zip(&self.rows) {
            for (column, value) in cells {
                let column = u16::try_from(*column).unwrap_or(u16::MAX);
                match *value {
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
