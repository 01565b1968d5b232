//! A value as a person gave it, before anything says what type it is to have.

use super::Cause;
use crate::ifc::fields::split_quoted;
use crate::syntax::dates::{Form, Moment};
use crate::text::words::quoted;

/// What a value is taken for where nothing else says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Boolean,
    Number,
    Text,
}

/// A typed value, or a table's cell, whose column may settle how it is read.
pub trait Given {
    fn text(&self) -> Result<&str, Cause>;
    fn number(&self) -> Result<f64, Cause>;
    fn boolean(&self) -> Result<bool, Cause>;
    fn date(&self) -> Result<Moment, Cause>;
    fn look(&self) -> Look;
}

/// A value from the command line or an editor. In double quotes it is text, whatever it looks like.
pub struct Typed {
    text: String,
    is_quoted: bool,
}

impl Typed {
    pub fn new(text: &str) -> Typed {
        match split_quoted(text) {
            Some((content, "")) => Typed { text: content, is_quoted: true },
            _ => Typed::bare(text),
        }
    }

    pub fn bare(text: &str) -> Typed {
        Typed { text: text.to_owned(), is_quoted: false }
    }
}

impl Given for Typed {
    fn text(&self) -> Result<&str, Cause> {
        Ok(&self.text)
    }

    fn number(&self) -> Result<f64, Cause> {
        let number = self.text.trim().parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| format!("{} is no number; write one such as 12.5, without a unit", quoted(&self.text)))
    }

    fn boolean(&self) -> Result<bool, Cause> {
        match self.text.trim().to_ascii_uppercase().as_str() {
            "TRUE" | ".T." | "T" | "YES" => Ok(true),
            "FALSE" | ".F." | "F" | "NO" => Ok(false),
            _ => Err(format!("{} is neither TRUE nor FALSE", quoted(&self.text))),
        }
    }

    fn date(&self) -> Result<Moment, Cause> {
        let moment = Form::DateTime.parse(self.text.trim()).or_else(|_| Form::Date.parse(self.text.trim()));
        moment.map_err(|_| format!("{} is no date; write 2026-01-31 or 2026-01-31T14:30:00", quoted(&self.text)))
    }

    fn look(&self) -> Look {
        const EXACT_DIGITS: usize = 15;
        let digits = self.text.strip_prefix('-').unwrap_or(&self.text);
        // As numbers, `0012` would lose its zeros, a long one its last digits, and `12E3` is more often a code.
        let is_code = digits.starts_with('0') && digits.as_bytes().get(1).is_some_and(u8::is_ascii_digit)
            || !digits.contains('.') && digits.len() > EXACT_DIGITS
            || !digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        if self.is_quoted {
            Look::Text
        } else if ["TRUE", "FALSE"].iter().any(|word| word.eq_ignore_ascii_case(&self.text)) {
            Look::Boolean
        } else if !is_code && self.number().is_ok() {
            Look::Number
        } else {
            Look::Text
        }
    }
}

/// The values that semicolons set apart. A known name may hold semicolons itself.
pub fn split(text: &str, is_known: impl Fn(&str) -> bool) -> Vec<String> {
    const MAX_PIECES_IN_A_NAME: usize = 8;
    let pieces = Vec::from_iter(text.split(';'));
    let mut values = Vec::new();
    let mut start = 0;
    while start < pieces.len() {
        let name_up_to = |end: usize| pieces[start..end].join(";").trim().to_owned();
        let mut ends = (start + 2..=pieces.len().min(start + MAX_PIECES_IN_A_NAME)).rev();
        let end = ends.find(|&end| is_known(&name_up_to(end))).unwrap_or(start + 1);
        values.push(name_up_to(end));
        start = end;
    }
    values.retain(|value| !value.is_empty());
    values
}
