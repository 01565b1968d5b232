//! The rows of a CSV file, numbered as a spreadsheet shows them.

use super::cell::{Budget, Cell, Row, letters};
use super::formulas;

pub const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

/// The first `limit` rows that are not empty. `separator` is ASCII.
pub fn rows(text: &str, separator: char, limit: usize) -> Result<Vec<Row>, String> {
    let text = with_regular_quotes(text, separator) + "\n";
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator as u8).has_headers(false).flexible(true);
    let (mut reader, mut record) = (builder.from_reader(text.as_bytes()), csv::StringRecord::new());
    let (mut rows, mut budget) = (Vec::new(), Budget::default());
    let (mut number, mut end_of_last) = (0, 0);
    while rows.len() < limit && reader.read_record(&mut record).map_err(|error| error.to_string())? {
        let since_last = &text[end_of_last..reader.position().byte() as usize];
        let written = since_last.trim_start_matches(['\r', '\n']);
        // The reader passes over empty rows, which a spreadsheet counts.
        let breaks = &since_last[..since_last.len() - written.len()];
        number += breaks.replace("\r\n", "\n").len() + usize::from(number == 0);
        end_of_last += breaks.len() + written.trim_end_matches(['\r', '\n']).len();

        let mut row = Row { number, width: record.len(), ..Row::default() };
        for (column, content) in record.iter().enumerate().filter(|(_, content)| !content.is_empty()) {
            // The reader lets a lone quotation mark swallow the rows up to the next one.
            if content.contains(['\r', '\n']) && !written.contains(&quoted(content)) {
                let column = letters(column);
                return Err(format!("the quotation mark that opens row {number}, column {column} is not closed"));
            }
            if let Some(cell) = Cell::of_text(&formulas::restored(content)) {
                budget.spend(&cell)?;
                row.cells.push((column, cell));
            }
        }
        if !row.cells.is_empty() {
            rows.push(row);
        }
    }
    Ok(rows)
}

fn quoted(content: &str) -> String {
    format!("\"{}\"", content.replace('"', "\"\""))
}

/// People type a space before a quoted cell, and quote a part of a cell, as in `"My set".Name`.
fn with_regular_quotes(text: &str, separator: char) -> String {
    let ends = ['\r', '\n', separator];
    let (mut regular, mut copied, mut at) = (String::with_capacity(text.len() + 1), 0, 0);
    while let Some(open) = text[at..].find('"').map(|found| at + found) {
        let start = text[..open].trim_end_matches(' ').len();
        at = open + 1;
        if start > 0 && !text[..start].ends_with(ends) {
            continue;
        }
        let Some(close) = after_closing_quote(text, open) else { break };
        at = text[close..].find(ends).map_or(text.len(), |length| close + length);
        regular += &text[copied..start];
        match (&text[open..close], &text[close..at]) {
            (part, rest) if rest.trim().is_empty() => regular += part,
            (part, _) if part.contains(['\r', '\n']) => regular += &text[start..at],
            _ => regular += &quoted(&text[open..at]),
        }
        copied = at;
    }
    regular + &text[copied..]
}

fn after_closing_quote(text: &str, open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += text[at..].find('"')? + 1;
        if !text[at..].starts_with('"') {
            return Some(at);
        }
        at += 1;
    }
}
