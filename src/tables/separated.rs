//! Splits CSV into rows.
//!
//! The `csv` crate would skip empty rows, which a spreadsheet counts, take `a, "b, c"` for three cells, and let a
//! quotation mark that is never closed swallow the rest of the file.

use super::cell::{Budget, Cell, Row, letters};
use super::formulas;

pub const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

/// The first `limit` rows that are not empty.
pub fn rows(text: &str, separator: char, limit: usize) -> Result<Vec<Row>, String> {
    let mut rest = text;
    let mut rows = Vec::new();
    let mut budget = Budget::default();
    let mut number = 0;
    while !rest.is_empty() && rows.len() < limit {
        number += 1;
        let mut row = Row { number, ..Row::default() };
        loop {
            let Some((content, after)) = split_cell(rest, separator) else {
                let column = letters(row.width);
                return Err(format!("the quotation mark that opens row {number}, column {column} is not closed"));
            };
            if let Some(cell) = Cell::of_text(&formulas::restored(&content)) {
                budget.spend(&cell)?;
                row.cells.push((row.width, cell));
            }
            row.width += 1;
            if let Some(next_cell) = after.strip_prefix(separator) {
                rest = next_cell;
            } else {
                rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default();
                break;
            }
        }
        if !row.cells.is_empty() {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// The first cell, and the text from the separator or line break that ends it.
fn split_cell(text: &str, separator: char) -> Option<(String, &str)> {
    let end_of = |text: &str| text.find([separator, '\r', '\n']).unwrap_or(text.len());
    let (bare, after_bare) = text.split_at(end_of(text));
    let Some(quoted) = text.trim_start_matches(' ').strip_prefix('"') else {
        return Some((bare.to_owned(), after_bare));
    };
    let length = closing_mark(quoted)?;
    let (content, after_mark) = (&quoted[..length], &quoted[length + 1..]);
    let (tail, after) = after_mark.split_at(end_of(after_mark));
    if tail.trim().is_empty() {
        return Some((content.replace("\"\"", "\""), after));
    }
    // Marks within a line, as in `"My set".Name`, are part of the text. Across lines they cannot be a pair.
    if content.contains(['\r', '\n']) {
        return None;
    }
    Some((text[..text.len() - after.len()].to_owned(), after))
}

fn closing_mark(quoted: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let mark = from + quoted[from..].find('"')?;
        if !quoted[mark + 1..].starts_with('"') {
            return Some(mark);
        }
        from = mark + 2;
    }
}
