//! Turns the bytes of a file into text, and edited text back into the same form.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    /// A guess: the bytes are no UTF-8, and nothing in the file names a code page.
    Windows1252,
}

pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    pub has_mark: bool,
    /// Some bytes were no characters, so encoding the text again would not give the file back.
    pub is_lossy: bool,
}

pub fn decode(mut bytes: Vec<u8>) -> Decoded {
    let (wide, mark) = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => (None, 3),
        [0xFF, 0xFE, ..] => (Some(Encoding::Utf16Le), 2),
        [0xFE, 0xFF, ..] => (Some(Encoding::Utf16Be), 2),
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => (Some(Encoding::Utf16Le), 0),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => (Some(Encoding::Utf16Be), 0),
        _ => (None, 0),
    };
    bytes.drain(..mark);
    let convert = |encoding, codec: &'static encoding_rs::Encoding, bytes: &[u8]| {
        let (text, is_lossy) = codec.decode_without_bom_handling(bytes);
        Decoded { text: text.into_owned(), encoding, has_mark: mark > 0, is_lossy }
    };
    match wide {
        Some(Encoding::Utf16Le) => convert(Encoding::Utf16Le, UTF_16LE, &bytes),
        Some(encoding) => convert(encoding, UTF_16BE, &bytes),
        None => match String::from_utf8(bytes) {
            Ok(text) => Decoded { text, encoding: Encoding::Utf8, has_mark: mark > 0, is_lossy: false },
            Err(error) => convert(Encoding::Windows1252, WINDOWS_1252, error.as_bytes()),
        },
    }
}

impl Encoding {
    /// Windows-1252 gives every byte a character of its own, so untouched text keeps its bytes under any code page.
    pub fn encode(self, text: &str, with_mark: bool) -> Vec<u8> {
        let mark = if with_mark { "\u{feff}" } else { "" };
        let wide = || mark.encode_utf16().chain(text.encode_utf16());
        match self {
            Encoding::Utf8 => [mark, text].concat().into_bytes(),
            Encoding::Utf16Le => wide().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => wide().flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 => [mark.as_bytes(), &WINDOWS_1252.encode(text).0].concat(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_reads_back() {
        for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be, Encoding::Windows1252] {
            for mark in [false, true] {
                let decoded = decode(encoding.encode("ISO 'Grès €'", mark));
                assert_eq!((&*decoded.text, decoded.encoding, decoded.has_mark), ("ISO 'Grès €'", encoding, mark));
            }
        }
    }

    #[test]
    fn a_guessed_code_page_keeps_every_byte() {
        let bytes: Vec<u8> = (1..=255).collect();
        let decoded = decode(bytes.clone());
        assert_eq!(decoded.encoding.encode(&decoded.text, decoded.has_mark), bytes);
    }
}
