//! Turns the bytes of a file into text, and edited text back into the same form. Nothing is guessed.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;

pub type Encoding = &'static encoding_rs::Encoding;

/// How a text is saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    pub encoding: Encoding,
    /// It starts with a byte order mark.
    pub has_mark: bool,
}

pub struct Decoded {
    pub text: String,
    pub form: Form,
    /// Where the text has U+FFFD for the first bytes that are no character of the encoding.
    pub first_stray: Option<usize>,
}

/// `label` is one that browsers know, such as `windows-1252`, `latin2` or `shift_jis`.
pub fn encoding_named(label: &str) -> Result<Encoding, String> {
    let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
    known.ok_or_else(|| format!("{} is no encoding; name one such as windows-1252", super::words::quoted(label)))
}

/// A byte order mark wins over the named encoding, and without either the bytes are UTF-8.
pub fn decode(bytes: Vec<u8>, named: Option<Encoding>) -> Decoded {
    let has_mark = encoding_rs::Encoding::for_bom(&bytes).is_some();
    let (text, encoding, has_strays) = named.unwrap_or(UTF_8).decode(&bytes);
    let text = match text {
        // SAFETY: the text is borrowed from the bytes, and without a mark it is all of them. This spares a copy.
        Cow::Borrowed(_) if !has_mark => unsafe { String::from_utf8_unchecked(bytes) },
        text => text.into_owned(),
    };
    let first_stray = if has_strays { text.find(char::REPLACEMENT_CHARACTER) } else { None };
    Decoded { text, form: Form { encoding, has_mark }, first_stray }
}

impl Decoded {
    /// `line 7 has bytes that are not UTF-8`
    pub fn stray_bytes(&self) -> Option<String> {
        Some(self.form.stray_bytes(&self.text, self.first_stray?))
    }
}

impl Form {
    pub const PLAIN: Form = Form { encoding: UTF_8, has_mark: false };

    pub fn is_utf16(self) -> bool {
        self.encoding == UTF_16LE || self.encoding == UTF_16BE
    }

    pub fn stray_bytes(self, text: &str, offset: usize) -> String {
        let fault =
            format!("line {} has bytes that are not {}", super::line_number(text, offset), self.encoding.name());
        if self.has_mark { format!("{fault}, as its byte order mark says; remove that mark") } else { fault }
    }

    /// The error is the first character that the encoding lacks.
    pub fn encode(self, text: &str) -> Result<Cow<'_, [u8]>, char> {
        let text = if self.has_mark { Cow::Owned(format!("\u{feff}{text}")) } else { Cow::Borrowed(text) };
        // `encoding_rs` follows browsers, which write no UTF-16.
        if self.is_utf16() {
            let to_bytes = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Ok(text.encode_utf16().flat_map(to_bytes).collect());
        }
        let is_lacking = |c: &char| self.encoding.encode(c.encode_utf8(&mut [0; 4])).2;
        match text {
            Cow::Owned(marked) => Ok(marked.into_bytes().into()),
            Cow::Borrowed(text) => match self.encoding.encode(text) {
                (bytes, _, false) => Ok(bytes),
                _ => Err(text.chars().find(is_lacking).unwrap_or_default()),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use encoding_rs::{WINDOWS_1250, WINDOWS_1252};

    #[test]
    fn a_mark_wins_over_a_name() {
        for encoding in [UTF_8, UTF_16LE, UTF_16BE] {
            let form = Form { encoding, has_mark: true };
            let decoded = decode(form.encode("'Grès €'").unwrap().into(), Some(WINDOWS_1252));
            assert_eq!((&*decoded.text, decoded.form, decoded.first_stray), ("'Grès €'", form, None));
        }
    }

    #[test]
    fn a_code_page_is_read_only_by_its_name() {
        let bytes = b"a\n\x8Cciana".to_vec();
        assert_eq!(decode(bytes.clone(), None).stray_bytes().unwrap(), "line 2 has bytes that are not UTF-8");
        let decoded = decode(bytes.clone(), Some(WINDOWS_1250));
        assert_eq!(decoded.text, "a\nŚciana");
        assert_eq!(decoded.form.encode(&decoded.text), Ok(bytes.into()));
        assert_eq!(decoded.form.encode("Ś壁"), Err('壁'));
    }
}
