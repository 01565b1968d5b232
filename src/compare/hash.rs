//! Hashes that are the same in every run, on every platform and in every release, since stored keys hold some.

use crate::syntax::{Kind, Token, strings};

#[inline]
pub fn mix(first: u64, second: u64) -> u64 {
    let mut state = first.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29) ^ second ^ 0x243F_6A88_85A3_08D3;
    state = (state ^ (state >> 32)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    state = (state ^ (state >> 32)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    state ^ (state >> 32)
}

pub fn of_all(hashes: impl IntoIterator<Item = u64>) -> u64 {
    hashes.into_iter().fold(0, mix)
}

/// As `of_all`, whatever the order.
pub fn of_set(hashes: impl IntoIterator<Item = u64>) -> u64 {
    hashes.into_iter().fold(0, |sum: u64, hash| sum.wrapping_add(mix(1, hash)))
}

pub fn of_text(text: &str) -> u64 {
    of_words(text, 0)
}

/// For keywords and enumerations, whose letter case means nothing.
pub fn of_word(text: &str) -> u64 {
    const CASE_BITS: u64 = 0x2020_2020_2020_2020;
    of_words(text, CASE_BITS)
}

#[inline]
fn of_words(text: &str, ignored_bits: u64) -> u64 {
    let (words, rest) = text.as_bytes().as_chunks::<8>();
    let last = rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    let words = words.iter().map(|&word| u64::from_le_bytes(word)).chain([last]);
    words.fold(text.len() as u64, |hash, word| mix(hash, word | ignored_bits))
}

/// What a token means, however it is spelt.
#[inline]
pub fn of_token(text: &str, token: Token) -> u64 {
    let written = &text[token.span()];
    match token.kind {
        Kind::Integer | Kind::Real | Kind::LooseReal => of_number(written),
        Kind::String => of_text(&strings::decode(&written[1..written.len() - 1])),
        _ => !of_word(written),
    }
}

#[inline]
fn of_number(written: &str) -> u64 {
    /// Above this, a float does not tell neighbouring integers apart.
    const EXACT: f64 = 9e15;
    match written.parse::<f64>() {
        Ok(number) if number.abs() > EXACT && !written.contains('.') => of_word(written),
        // Adding zero turns -0 into 0.
        Ok(number) => (number + 0.0).to_bits(),
        Err(_) => of_word(written),
    }
}
