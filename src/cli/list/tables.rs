//! A register as aligned text and as CSV.

use super::rows::{Mention, Row};
use crate::text::{excerpt, printable, words};

const HEADINGS: [&str; 13] = [
    "Id",
    "Entity",
    "Identification",
    "Name",
    "Revision",
    "Status",
    "Created",
    "Revised",
    "Valid from",
    "Valid until",
    "Location",
    "Parent",
    "Attached to",
];
const TEXT_WIDTH: usize = 60;
const MENTIONS_IN_TEXT: usize = 3;
/// Spreadsheets break a cell of more than 32,767 characters.
const CSV_WIDTH: usize = 32_000;

fn named(it: &Mention) -> String {
    format!("#{} {}", it.id, it.name.as_deref().unwrap_or(it.entity))
}

fn cells(row: &Row, attached_to: String) -> Vec<String> {
    let texts = [
        &row.identification,
        &row.name,
        &row.revision,
        &row.status,
        &row.created,
        &row.revised,
        &row.valid_from,
        &row.valid_until,
        &row.location,
    ];
    let mut cells = vec![format!("#{}", row.id), row.entity.to_owned()];
    cells.extend(texts.map(|text| text.clone().unwrap_or_default()));
    cells.extend([row.parent.as_ref().map(named).unwrap_or_default(), attached_to]);
    cells
}

/// Columns that are empty throughout are left out.
pub fn text(rows: &[Row]) -> String {
    let line = |row: &Row| {
        let shown = row.attached_to.iter().take(MENTIONS_IN_TEXT).map(|it| excerpt(&named(it), TEXT_WIDTH));
        let mut targets = Vec::from_iter(shown);
        if row.attached_to.len() > MENTIONS_IN_TEXT {
            targets.push(format!("{} more", row.attached_to.len() - MENTIONS_IN_TEXT));
        }
        let cells = cells(row, words::join(targets, "and"));
        Vec::from_iter(cells.iter().map(|cell| String::from_iter(cell.chars().map(printable))))
    };
    let body = Vec::from_iter(rows.iter().map(line));
    let used = (0..HEADINGS.len()).filter(|&column| body.iter().any(|cells| !cells[column].is_empty()));
    let width = |column: usize| {
        let widest = body.iter().map(|cells| cells[column].chars().count()).max().unwrap_or(0);
        widest.clamp(HEADINGS[column].len(), TEXT_WIDTH)
    };
    let columns = Vec::from_iter(used.map(|column| (column, width(column))));
    let mut table = String::new();
    for cells in std::iter::once(&HEADINGS.map(str::to_owned).to_vec()).chain(&body) {
        let padded = columns.iter().map(|&(column, width)| format!("{:width$}", cells[column]));
        table += Vec::from_iter(padded).join("  ").trim_end();
        table.push('\n');
    }
    table
}

/// The byte order mark makes spreadsheets read it as UTF-8.
pub fn csv(rows: &[Row]) -> csv::Result<Vec<u8>> {
    let mut bytes = "\u{feff}".as_bytes().to_vec();
    let mut format = csv::WriterBuilder::new();
    let mut writer =
        format.terminator(csv::Terminator::CRLF).quote_style(csv::QuoteStyle::Always).from_writer(&mut bytes);
    writer.write_record(HEADINGS)?;
    for row in rows {
        let attached_to = Vec::from_iter(row.attached_to.iter().map(named)).join(", ");
        writer.write_record(cells(row, attached_to).iter().map(|cell| inert(cell)))?;
    }
    writer.flush()?;
    drop(writer);
    Ok(bytes)
}

/// An apostrophe keeps a spreadsheet from running text as a formula. One that splits at semicolons, tabs or line
/// breaks would start a cell after those too.
fn inert(cell: &str) -> String {
    let mut safe = String::new();
    let mut is_at_start = true;
    for (count, c) in cell.chars().enumerate() {
        if count == CSV_WIDTH {
            safe.push('…');
            break;
        }
        let starts_formula = "=+-@＝＋－＠".contains(c) || count == 0 && c.is_control();
        if is_at_start && starts_formula {
            safe.push('\'');
        }
        is_at_start = ";\t\r\n".contains(c) || is_at_start && (c.is_whitespace() || c == '"');
        safe.push(c);
    }
    safe
}

#[test]
fn no_cell_starts_a_formula() {
    for (cell, expected) in
        [("=1+1", "'=1+1"), (" @x", " '@x"), ("a;+b", "a;'+b"), ("\tx", "'\tx"), ("A-1", "A-1"), ("Grès", "Grès")]
    {
        assert_eq!(inert(cell), expected);
    }
}
