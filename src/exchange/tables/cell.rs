//! What the readers of each kind of file hand on: cells in rows, before any is known to be a heading.

use crate::syntax::dates::Moment;

/// More would take gigabytes. A model of 100,000 objects with 50 columns still fits.
pub const MAX_CELLS: usize = 5_000_000;
pub const MAX_UNPACKED_BYTES: usize = 256 << 20;

/// A cell that is not empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// Without the spaces around it.
    pub text: String,
    pub kind: Kind,
}

/// Only a workbook has other kinds than text.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Text,
    Number(f64),
    /// A number that its format shows with letters, as in `D-007` or `4200 mm`.
    Lettered(f64),
    Boolean(bool),
    Date(Box<Moment>),
    /// The cell has no value, and its text says why.
    Unreadable,
}

impl Cell {
    pub fn of_text(text: &str) -> Option<Cell> {
        let text = tidied(text);
        if text.is_empty() {
            return None;
        }
        Some(Cell { text, kind: Kind::Text })
    }
}

/// Without the spaces around it, which nobody sees in a spreadsheet, and with one kind of line break.
pub fn tidied(text: &str) -> String {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
    text.trim_matches(is_blank).replace("\r\n", "\n")
}

#[derive(Debug, Default)]
pub struct Row {
    /// As a spreadsheet counts, from 1.
    pub number: usize,
    /// Each with its column, from 0 and in order.
    pub cells: Vec<(usize, Cell)>,
    /// How many cells a row of a text file has, the empty ones included.
    pub width: usize,
    pub is_hidden: bool,
}

impl Row {
    pub fn get(&self, column: usize) -> Option<&Cell> {
        let index = self.cells.binary_search_by_key(&column, |(column, _)| *column).ok()?;
        Some(&self.cells[index].1)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|(_, cell)| cell.text.as_str())
    }
}

/// Counts what has been read, as a small workbook can repeat a long text in very many cells.
#[derive(Default)]
pub struct Budget {
    cells: usize,
    bytes: usize,
}

impl Budget {
    pub fn spend(&mut self, cell: &Cell) -> Result<(), String> {
        self.cells += 1;
        self.bytes += cell.text.len();
        if self.cells > MAX_CELLS {
            return Err(format!("the table has more than {} million filled cells; split it", MAX_CELLS / 1_000_000));
        }
        if self.bytes > MAX_UNPACKED_BYTES {
            return Err(too_large_unpacked());
        }
        Ok(())
    }
}

pub fn too_large_unpacked() -> String {
    format!("unpacked, the table is larger than {} MB; split it", MAX_UNPACKED_BYTES >> 20)
}

/// `A` for 0, `AA` for 26.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", letters(column / 26 - 1)) }
}
