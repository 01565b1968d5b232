//! A value as a person gave it, before anything says what type it is to have.

use super::Cause;
use crate::ifc::fields::split_quoted;
use crate::syntax::dates::Moment;
use crate::syntax::typed::numbers::{self, Mark};
use crate::syntax::typed::{self, Look, dates};
use crate::text::words::quoted;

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

    /// Here a comma or a bracket may as well be meant for a list, as in the model.
    fn number(&self) -> Result<f64, Cause> {
        if self.text.contains([',', '(']) {
            return Err(format!("{} is no number; write one such as 12.5", quoted(&self.text)));
        }
        numbers::read(self.text.trim(), || Some(Mark::Point))
    }

    fn boolean(&self) -> Result<bool, Cause> {
        typed::boolean(self.text.trim())
    }

    fn date(&self) -> Result<Moment, Cause> {
        dates::read(self.text.trim(), &dates::ALL_ORDERS)
    }

    /// With no column to bear it out, `1,5`, `1.200.300` or `Vero` is more likely a code or a name.
    fn look(&self) -> Look {
        let digits = self.text.strip_prefix('-').unwrap_or(&self.text);
        let is_plain_number =
            digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') && digits.parse::<f64>().is_ok();
        let is_plain_truth = ["TRUE", "FALSE"].iter().any(|word| word.eq_ignore_ascii_case(&self.text));
        match typed::look(digits) {
            _ if self.is_quoted || !(is_plain_number || is_plain_truth) => Look::Text,
            Look::Number if numbers::has_telling_zero(&self.text) => Look::NumberOrCode,
            look => look,
        }
    }
}

/// The values that semicolons set apart. A known name may hold semicolons itself. Commas set apart known names only.
pub fn split(text: &str, is_known: impl Fn(&str) -> bool) -> Vec<String> {
    const MAX_PIECES_IN_A_NAME: usize = 8;
    let pieces = Vec::from_iter(text.split(';'));
    let mut values = Vec::new();
    let mut start = 0;
    while start < pieces.len() {
        let name_up_to = |end: usize| pieces[start..end].join(";").trim().to_owned();
        let mut ends = (start + 2..=pieces.len().min(start + MAX_PIECES_IN_A_NAME)).rev();
        let end = ends.find(|&end| is_known(&name_up_to(end))).unwrap_or(start + 1);
        let value = name_up_to(end);
        let parts = || value.split(',').map(str::trim);
        if value.contains(',') && !is_known(&value) && parts().all(&is_known) {
            values.extend(parts().map(str::to_owned));
        } else {
            values.push(value);
        }
        start = end;
    }
    values.retain(|value| !value.is_empty());
    values
}
