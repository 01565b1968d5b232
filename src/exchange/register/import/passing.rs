//! The rows of a client's list that are no entries: headings of sections, and totals.

use super::Import;
use super::known::{Key, folded};
use crate::exchange::register::Register;
use crate::exchange::register::columns::Heading;

const WORDS_FOR_A_TOTAL: [&str; 9] =
    ["total", "totals", "subtotal", "sum", "count", "summe", "gesamt", "anzahl", "totaal"];

impl Import<'_, '_> {
    pub(super) fn is_no_entry(&mut self, row: usize) -> bool {
        match self.table.texts_in(row)[..] {
            [first, ref rest @ ..] if is_total(first, rest) => true,
            [only] if self.columns.all.len() > 1 => self.is_section(row, only),
            _ => false,
        }
    }

    /// A lone cell may also be a number without its name, or the name of a library.
    fn is_section(&mut self, row: usize, text: &str) -> bool {
        let is_known = !self.known.with_key(&Key::Whole(text.to_owned())).is_empty()
            || self.known.by_name.contains_key(&folded(text))
            || self.known.by_code.contains_key(text);
        let is_number = self.columns.filled(Heading::Identification.into(), row).is_some();
        let has_words = text.contains(' ') && text.contains(char::is_alphabetic);
        match self.register {
            _ if is_known || text.starts_with('#') => false,
            Register::Documents => !is_number || has_words || !text.contains(|c: char| c.is_ascii_digit()),
            _ => is_number && has_words,
        }
    }
}

/// `Total`, `Total: 12` or `Grand total`, with nothing but counts beside it.
fn is_total(first: &str, rest: &[&str]) -> bool {
    let lower = first.to_lowercase();
    let word = lower.trim_start_matches("grand ").split([' ', ':']).next().unwrap_or_default();
    let is_count =
        |text: &&str| text.split(' ').next().is_some_and(|count| count.replace(',', ".").parse::<f64>().is_ok());
    WORDS_FOR_A_TOTAL.contains(&word) && rest.iter().all(is_count)
}
