//! A table's cell as the value of a field, and the other way round.

use crate::edits::fields::{Cause, Given};
use crate::exchange::tables::{Column, Value};
use crate::ifc::fields::FieldValue;
use crate::syntax::dates::Moment;
use crate::syntax::typed::Look;

/// A cell that is not empty.
pub struct Cell<'a> {
    pub column: &'a Column<'a>,
    pub row: usize,
}

impl Cell<'_> {
    /// A cause with the cell's place before it.
    pub fn placed(&self, cause: &str) -> String {
        format!("{}: {cause}", self.column.place(self.row))
    }

    fn bare<T>(&self, read: Result<Option<T>, String>) -> Result<T, Cause> {
        let value = read.map_err(|message| message.strip_prefix(&self.placed("")).unwrap_or(&message).to_owned())?;
        value.ok_or_else(|| "the cell is empty".to_owned())
    }
}

impl Given for Cell<'_> {
    fn text(&self) -> Result<&str, Cause> {
        self.bare(self.column.text(self.row))
    }

    fn number(&self) -> Result<f64, Cause> {
        self.bare(self.column.number(self.row))
    }

    fn boolean(&self) -> Result<bool, Cause> {
        self.bare(self.column.boolean(self.row))
    }

    fn date(&self) -> Result<Moment, Cause> {
        self.bare(self.column.date(self.row))
    }

    fn look(&self) -> Look {
        self.column.look()
    }
}

impl From<FieldValue> for Value {
    fn from(value: FieldValue) -> Value {
        match value {
            FieldValue::Unset => Value::Empty,
            FieldValue::Text(text) => Value::Text(text),
            FieldValue::Integer(integer) => Value::Integer(integer),
            FieldValue::Number(number) => Value::Number(number),
            FieldValue::Boolean(truth) => Value::Boolean(truth),
            FieldValue::Several(values) => Value::List(values.into_iter().map(Value::from).collect()),
        }
    }
}
