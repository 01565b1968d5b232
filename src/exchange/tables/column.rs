//! A column's cells as text, numbers, truth values or dates. What one cell leaves open, the others may settle.

use super::cell::{Cell, Kind, letters, tidied};
use super::mangling;
use super::reading::{Table, plain};
use super::writing::{self, Value};
use crate::syntax::dates::Moment;
use crate::syntax::typed::dates::{self, Order};
use crate::syntax::typed::numbers::{self, Mark};
use crate::syntax::typed::{self, Look};
use crate::text::{excerpt, words::quoted};
use foldhash::HashSet;
use std::cell::OnceCell;

/// A heading that ends so is of codes, however they look.
const WORDS_FOR_CODES: [&str; 9] = ["code", "number", "no", "nr", "id", "version", "revision", "reference", "class"];

/// Each reader gives `None` for an empty cell, and an error that starts with the cell's place.
pub struct Column<'t> {
    table: &'t Table,
    index: usize,
    /// As `--column` has renamed it.
    pub heading: &'t str,
    marks: OnceCell<Vec<Mark>>,
    orders: OnceCell<Vec<Order>>,
    look: OnceCell<Look>,
}

impl<'t> Column<'t> {
    pub(super) fn new(table: &'t Table, index: usize, heading: &'t str) -> Column<'t> {
        Column { table, index, heading, marks: OnceCell::new(), orders: OnceCell::new(), look: OnceCell::new() }
    }

    /// `list.csv:3: column C (Valid from)`, to start a message about a cell.
    pub fn place(&self, row: usize) -> String {
        self.place_in(self.table.row_number(row))
    }

    pub fn heading_place(&self) -> String {
        self.place_in(self.table.headings.number)
    }

    /// The heading as the table has it.
    pub fn title(&self) -> &'t str {
        self.table.headings.get(self.index).map_or(self.heading, |cell| &cell.text)
    }

    fn place_in(&self, row_number: usize) -> String {
        format!("{}:{row_number}: column {} ({})", self.table.name, letters(self.index), excerpt(self.title(), 60))
    }

    fn cell(&self, row: usize) -> Option<&'t Cell> {
        self.table.rows[row].get(self.index)
    }

    fn cells(&self) -> impl Iterator<Item = &'t Cell> {
        self.table.rows.iter().filter_map(|row| row.get(self.index))
    }

    fn typed_texts(&self) -> impl Iterator<Item = &'t str> {
        self.cells().filter(|cell| cell.kind == Kind::Text).map(|cell| cell.text.as_str())
    }

    pub fn is_empty(&self, row: usize) -> bool {
        self.cell(row).is_none()
    }

    /// Whether the cell is `$`, which asks to take a value away.
    pub fn is_unset(&self, row: usize) -> bool {
        self.cell(row).is_some_and(|cell| cell.text == "$")
    }

    /// Whether the cell is as we would write this value. Ask this first: an unchanged cell must change nothing, even
    /// if the value has spaces around it, is `$`, or was too long for a cell.
    pub fn shows(&self, row: usize, value: &Value) -> bool {
        let Some(cell) = self.cell(row) else { return false };
        match (&cell.kind, value) {
            // A spreadsheet keeps 15 digits.
            (Kind::Number(found) | Kind::Lettered(found), Value::Number(value)) => {
                (found - value).abs() <= value.abs() * 1e-14
            }
            _ => cell.text == tidied(&value.in_cell()),
        }
    }

    /// Whether the cell is what a spreadsheet makes of this value. A workbook's text is as somebody meant it.
    pub fn shows_mangled(&self, row: usize, value: &Value) -> bool {
        let may_be_mangled = |cell: &&Cell| cell.kind != Kind::Text || self.table.separator.is_some();
        self.cell(row).filter(may_be_mangled).is_some_and(|cell| mangling::is_of(value, cell))
    }

    fn read<T>(&self, row: usize, read: impl FnOnce(&'t Cell) -> Result<T, String>) -> Result<Option<T>, String> {
        let Some(cell) = self.cell(row) else { return Ok(None) };
        let value = match cell.kind {
            Kind::Unreadable => Err(cell.text.clone()),
            _ if mangling::is_error(&cell.text) => Err(format!("it holds the error {}", cell.text)),
            _ if writing::is_cut(&cell.text) => {
                Err("its text was cut to fit a cell; empty it to keep the value".into())
            }
            _ => read(cell),
        };
        value.map(Some).map_err(|cause| format!("{}: {cause}", self.place(row)))
    }

    /// A workbook's date is given as `2026-01-31`, and its number with the zeros that it shows.
    pub fn text(&self, row: usize) -> Result<Option<&'t str>, String> {
        self.read(row, |cell| {
            if mangling::has_lost_digits(cell) {
                return Err(format!(
                    "the spreadsheet has made a number of it, {}, and lost digits; format the column as text",
                    cell.text
                ));
            }
            Ok(cell.text.as_str())
        })
    }

    pub fn number(&self, row: usize) -> Result<Option<f64>, String> {
        self.read(row, |cell| match cell.kind {
            Kind::Number(value) => Ok(value),
            Kind::Date(_) => Err(format!("the spreadsheet has made a date of it, {}; a number belongs", cell.text)),
            Kind::Lettered(value) => {
                Err(format!("its format shows {value} as {}; a number without a unit belongs", quoted(&cell.text)))
            }
            _ => numbers::read(&cell.text, || self.decimal_mark(&cell.text)),
        })
    }

    fn decimal_mark(&self, text: &str) -> Option<Mark> {
        match self.marks.get_or_init(|| numbers::evident_marks(|| self.typed_texts()))[..] {
            [] => self.table.usual_mark(text),
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn boolean(&self, row: usize) -> Result<Option<bool>, String> {
        self.read(row, |cell| typed::boolean(&cell.text))
    }

    /// A day, with its time and zone if the cell gives them.
    pub fn date(&self, row: usize) -> Result<Option<Moment>, String> {
        self.read(row, |cell| match &cell.kind {
            Kind::Date(moment) => Ok(**moment),
            Kind::Number(days) if self.table.counts_from_1904 && *days < 1e5 => {
                const DAYS_BEFORE_1904: f64 = 1462.0;
                dates::read(&(days + DAYS_BEFORE_1904).to_string(), &[])
            }
            _ => dates::read(&cell.text, self.orders.get_or_init(|| dates::common_orders(self.typed_texts()))),
        })
    }

    /// One code such as `0012` makes the whole column text. `$` does not count.
    pub fn look(&self) -> Look {
        let look_of = |cell: &Cell| match cell.kind {
            Kind::Boolean(_) => Look::Boolean,
            // A workbook could have held it as a number, and would then have lost the zero.
            Kind::Text if self.table.separator.is_none() && numbers::has_trailing_zero(&cell.text) => Look::Text,
            Kind::Number(_) if cell.text.ends_with('%') => Look::Number,
            Kind::Text | Kind::Number(_) => typed::look(&cell.text),
            _ => Look::Text,
        };
        *self.look.get_or_init(|| {
            let mut looks = self.cells().filter(|cell| cell.text != "$" && cell.kind != Kind::Unreadable).map(look_of);
            let first = looks.next().unwrap_or(Look::Text);
            match first {
                _ if !looks.all(|look| look == first) => Look::Text,
                Look::Number => self.look_of_numbers(),
                _ => first,
            }
        })
    }

    /// `1.10` beside `1.1` is a code, and beside `7.25` an amount with two decimals.
    fn look_of_numbers(&self) -> Look {
        let texts = HashSet::from_iter(self.cells().map(|cell| cell.text.as_str()).filter(|&text| text != "$"));
        let mut padded = texts.iter().filter(|text| numbers::has_telling_zero(text)).peekable();
        if padded.peek().is_none() {
            return Look::Number;
        }
        let heading = plain(self.heading);
        if padded.any(|text| texts.contains(text.trim_end_matches('0')))
            || WORDS_FOR_CODES.iter().any(|word| heading.ends_with(word))
        {
            return Look::Text;
        }
        let decimals =
            HashSet::from_iter(texts.iter().map(|text| text.split_once('.').map(|(_, fraction)| fraction.len())));
        if self.table.separator.is_none() || texts.len() > 1 && decimals.len() == 1 {
            Look::Number
        } else {
            Look::NumberOrCode
        }
    }
}
