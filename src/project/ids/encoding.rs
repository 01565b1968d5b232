//! The text of an XML file, in the encoding that it declares.

use super::located;
use crate::checks::ids::IDS_FILE;
use crate::checks::{Finding, Located, Severity};
use crate::text::words::quoted;
use crate::text::{self, Encoding, Span};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

/// With a finding if the declaration and the bytes disagree.
pub fn decode(bytes: Vec<u8>) -> (String, Option<Located<Finding>>) {
    let guess = text::decode(bytes.clone());
    // A byte order mark outranks the declaration.
    if guess.has_mark || matches!(guess.encoding, Encoding::Utf16Le | Encoding::Utf16Be) {
        return (guess.text, None);
    }
    let span = declaration(&guess.text);
    let label = span.map_or("UTF-8", |span| &guess.text.as_str()[span]);
    let about = |severity, message: String| {
        Some(located(Finding::new(&IDS_FILE, span.unwrap_or_default(), message), severity, 0))
    };
    let (name, is_utf8) = (quoted(label), guess.encoding == Encoding::Utf8);
    let doubt = match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
        None if bytes.is_ascii() => None,
        None => about(Severity::Error, format!("ifcls does not know the encoding {name}; save the file as UTF-8")),
        // Programs that build XML in a string declare UTF-16, and then save UTF-8.
        Some(declared) if [UTF_8, UTF_16LE, UTF_16BE].contains(&declared) => match is_utf8 {
            true => None,
            false => about(Severity::Warning, format!("the file is not in {name}, and is read as Windows-1252")),
        },
        Some(declared) => {
            let (text, has_errors) = declared.decode_without_bom_handling(&bytes);
            let doubt = if has_errors {
                about(Severity::Warning, format!("some bytes of the file are no characters of {name}"))
            } else if is_utf8 && !bytes.is_ascii() {
                about(
                    Severity::Warning,
                    format!("the file is read as {name}, but looks like UTF-8; if so, declare that"),
                )
            } else {
                None
            };
            return (text.into_owned(), doubt);
        }
    };
    (guess.text, doubt)
}

/// The name in `<?xml version="1.0" encoding="..."?>`. All up to its end is ASCII, so the span holds in any decoding.
fn declaration(text: &str) -> Option<Span> {
    if !text.trim_start().starts_with("<?xml") {
        return None;
    }
    let head = &text[..text.find("?>")?];
    let after = head.split_once("encoding")?.1.trim_start().strip_prefix('=')?.trim_start();
    let value = after.strip_prefix(['"', '\''])?;
    let start = head.len() - value.len();
    let end = start + value.find(['"', '\''])?;
    if !head[..end].bytes().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
        return None;
    }
    Some(Span::new(start, end))
}

#[test]
fn the_declaration_is_honoured_and_doubted() {
    let read = |label: &str, body: &[u8]| {
        let (text, doubt) = decode([format!("<?xml version='1.0' encoding = '{label}'?>").as_bytes(), body].concat());
        (text.split_once("?>").unwrap().1.to_owned(), doubt.map(|found| found.severity))
    };
    assert_eq!(read("windows-1251", b"\xD1\xF2"), ("Ст".to_owned(), None));
    assert_eq!(read("Shift_JIS", b"\x95\xC7"), ("壁".to_owned(), None));
    assert_eq!(read("utf-16", "é".as_bytes()), ("é".to_owned(), None));
    assert_eq!(read("UTF-8", b"\xE9"), ("é".to_owned(), Some(Severity::Warning)));
    assert_eq!(read("ISO-8859-1", "é".as_bytes()), ("Ã©".to_owned(), Some(Severity::Warning)));
    assert_eq!(read("cp437", b"\x82").1, Some(Severity::Error));
}
