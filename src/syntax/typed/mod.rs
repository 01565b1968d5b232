//! Values as people type them: on the command line, in a table, or by mistake in a model.

pub mod dates;
pub mod numbers;

use crate::text::words;

/// As spreadsheets in several languages write them.
const TRUE: [&str; 9] = ["true", ".t.", "wahr", "vrai", "verdadero", "vero", "waar", "sant", "verdadeiro"];
const FALSE: [&str; 8] = ["false", ".f.", "falsch", "faux", "falso", "onwaar", "falskt", "usann"];
/// These count only where a truth value is asked for.
const YES: [&str; 9] = ["yes", "y", "t", "1", "x", "ja", "oui", "sí", "si"];
const NO: [&str; 7] = ["no", "n", "f", "0", "nein", "non", "nee"];

/// What a value is taken for where nothing else says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Boolean,
    Number,
    /// `1.10` would lose its zero as a number.
    NumberOrCode,
    Text,
}

pub fn look(text: &str) -> Look {
    if is_among(&TRUE, text) || is_among(&FALSE, text) {
        Look::Boolean
    } else if numbers::looks_like_amount(text) {
        Look::Number
    } else {
        Look::Text
    }
}

pub fn boolean(text: &str) -> Result<bool, String> {
    if is_among(&TRUE, text) || is_among(&YES, text) {
        Ok(true)
    } else if is_among(&FALSE, text) || is_among(&NO, text) {
        Ok(false)
    } else {
        Err(format!("{} is neither TRUE nor FALSE", words::quoted(text)))
    }
}

fn is_among(words: &[&str], text: &str) -> bool {
    words.contains(&text.to_lowercase().as_str())
}
