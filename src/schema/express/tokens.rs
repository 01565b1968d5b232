//! The words, strings and signs of an EXPRESS text.

use super::Fault;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl Token<'_> {
    pub fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_any(self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is(word))
    }
}

pub fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Remarks are left out. The tokens end before a string or remark that is never closed, which is the fault.
pub fn tokens(text: &str) -> (Vec<Token<'_>>, Option<Fault>) {
    let (mut tokens, mut offset) = (Vec::new(), 0);
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let is_remark = rest.starts_with("(*") || rest.starts_with("--");
        let length = match first {
            '(' if is_remark => remark_length(rest.as_bytes()),
            '-' if is_remark => Some(rest.find(['\r', '\n']).unwrap_or(rest.len())),
            '\'' | '"' => rest[1..].find(first).map(|inner| inner + 2),
            _ if is_in_word(first) => Some(rest.find(|c| !is_in_word(c)).unwrap_or(rest.len())),
            _ => Some(first.len_utf8()),
        };
        let Some(length) = length else {
            let what = if is_remark { "remark" } else { "string" };
            return (tokens, Some(Fault { offset, message: format!("this {what} is never closed") }));
        };
        if !is_remark && !first.is_whitespace() {
            tokens.push(Token { text: &rest[..length], offset });
        }
        offset += length;
    }
    (tokens, None)
}

/// Remarks nest.
fn remark_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        match text.get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// An FNV-1a hash that tells whether two rules have the same text, apart from layout, letter case, and the name of
/// the schema in strings such as `'IFC4.IFCWALL'`.
pub fn digest(tokens: &[Token]) -> String {
    let mut hash = 0x811c_9dc5_u32;
    for token in tokens {
        let text = token.text.split_once('.').filter(|_| token.text.starts_with('\'')).map_or(token.text, |it| it.1);
        for byte in text.bytes().chain([b' ']) {
            hash = (hash ^ u32::from(byte.to_ascii_uppercase())).wrapping_mul(0x0100_0193);
        }
    }
    format!("{hash:08x}")
}
