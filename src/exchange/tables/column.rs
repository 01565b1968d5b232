//! A column's cells as text, numbers, truth values or dates. What one cell leaves open, the others may settle.

use super::cell::{Cell, Kind, letters, tidied};
use super::reading::Table;
use super::writing::{self, Value};
use crate::syntax::dates::Moment;
use crate::syntax::typed::dates::{self, Order};
use crate::syntax::typed::numbers::{self, Mark};
use crate::syntax::typed::{self, Look};
use crate::text::excerpt;
use std::cell::OnceCell;

/// Each reader gives `None` for an empty cell, and an error that starts with the cell's place.
pub struct Column<'t> {
    table: &'t Table,
    index: usize,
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

    fn place_in(&self, row_number: usize) -> String {
        format!("{}:{row_number}: column {} ({})", self.table.name, letters(self.index), excerpt(self.heading, 60))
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
            (Kind::Number(found), Value::Number(value)) => (found - value).abs() <= value.abs() * 1e-14,
            _ => cell.text == tidied(&value.in_cell()),
        }
    }

    fn read<T>(&self, row: usize, read: impl FnOnce(&'t Cell) -> Result<T, String>) -> Result<Option<T>, String> {
        let Some(cell) = self.cell(row) else { return Ok(None) };
        let value = match cell.kind {
            Kind::Unreadable => Err(cell.text.clone()),
            _ if writing::is_cut(&cell.text) => {
                Err("its text was cut to fit a cell; empty it to keep the value".into())
            }
            _ => read(cell),
        };
        value.map(Some).map_err(|cause| format!("{}: {cause}", self.place(row)))
    }

    /// A workbook's date is given as `2026-01-31`, and its number with the zeros that it shows.
    pub fn text(&self, row: usize) -> Result<Option<&'t str>, String> {
        self.read(row, |cell| Ok(cell.text.as_str()))
    }

    pub fn number(&self, row: usize) -> Result<Option<f64>, String> {
        self.read(row, |cell| match cell.kind {
            Kind::Number(value) => Ok(value),
            Kind::Date(_) => Err(format!("the spreadsheet has made a date of it, {}; a number belongs", cell.text)),
            _ => numbers::read(&cell.text, || self.decimal_mark()),
        })
    }

    fn decimal_mark(&self) -> Option<Mark> {
        let marks = self.marks.get_or_init(|| {
            let is_used = |mark: &Mark| self.typed_texts().any(|text| numbers::evident_mark(text) == Some(*mark));
            [Mark::Point, Mark::Comma].into_iter().filter(is_used).collect()
        });
        match marks[..] {
            [] => self.table.usual_mark(),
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
            _ => dates::read(&cell.text, self.orders.get_or_init(|| dates::common_orders(self.typed_texts()))),
        })
    }

    /// One code such as `0012` makes the whole column text. `$` does not count.
    pub fn look(&self) -> Look {
        let look_of = |cell: &Cell| match cell.kind {
            Kind::Boolean(_) => Look::Boolean,
            // A workbook could have held it as a number, and would then have lost the zero.
            Kind::Text if self.table.separator.is_none() && numbers::has_trailing_zero(&cell.text) => Look::Text,
            Kind::Text | Kind::Number(_) => typed::look(&cell.text),
            _ => Look::Text,
        };
        *self.look.get_or_init(|| {
            let mut looks = self.cells().filter(|cell| cell.text != "$" && cell.kind != Kind::Unreadable).map(look_of);
            let first = looks.next().unwrap_or(Look::Text);
            if looks.all(|look| look == first) { first } else { Look::Text }
        })
    }
}
