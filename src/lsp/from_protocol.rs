//! Conversions from the protocol's types.

use crate::text::{Position, Span, Text};
use lsp_types::Range;
use percent_encoding::percent_decode_str;
use std::path::PathBuf;

/// The parameters of opening, changing, saving and closing a file. A URI stays a string, since editors do not
/// all escape it as strictly as the protocol's own type demands.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Synchronisation {
    pub text_document: TextDocument,
    #[serde(default)]
    pub content_changes: Vec<lsp_types::TextDocumentContentChangeEvent>,
}

#[derive(serde::Deserialize)]
pub struct TextDocument {
    pub uri: String,
    pub version: Option<i32>,
    #[serde(default)]
    pub text: String,
}

pub fn offset(text: &Text, position: lsp_types::Position) -> usize {
    text.offset(Position { line: position.line as usize, column: position.character as usize })
}

pub fn span(text: &Text, range: Range) -> Span {
    let (start, end) = (offset(text, range.start), offset(text, range.end));
    Span::new(start.min(end), start.max(end))
}

/// One spelling for all URIs of a file. Clients differ in what they escape, and in the case of a drive letter.
pub fn key(uri: &str) -> String {
    let mut key = percent_decode_str(uri).decode_utf8_lossy().into_owned();
    if key.starts_with("file:///") && key.as_bytes().get(9) == Some(&b':') {
        key[..9].make_ascii_lowercase();
    }
    key
}

/// The path of a file on a local disk.
pub fn path(uri: &str) -> Option<PathBuf> {
    local_path(uri, cfg!(windows)).map(PathBuf::from)
}

fn local_path(uri: &str, on_windows: bool) -> Option<String> {
    let rest = uri.strip_prefix("file:")?;
    let escaped =
        rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest).split(['?', '#']).next()?;
    let path = percent_decode_str(escaped)
        .decode_utf8()
        .ok()
        .filter(|path| path.starts_with('/') && !path[1..].starts_with(['/', '\\']))?;
    match path.as_bytes() {
        [b'/', drive, b':', ..] if on_windows => {
            Some(format!("{}{}", drive.to_ascii_uppercase() as char, path[2..].replace('/', "\\")))
        }
        _ => (!on_windows).then(|| path.into_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_spellings_are_one_file() {
        for uri in [
            "file:///c%3A/My%20Jobs/caf%C3%A9.ifc",
            "file:///C:/My%20Jobs/caf%c3%a9.ifc",
            "file:///C:/My Jobs/café.ifc",
        ] {
            assert_eq!(key(uri), "file:///c:/My Jobs/café.ifc");
            assert_eq!(local_path(uri, true).unwrap(), r"C:\My Jobs\café.ifc");
        }
    }

    #[test]
    fn shares_and_unsaved_files_have_no_local_path() {
        assert_eq!(local_path("file:///a%20b/c.ifc", false).unwrap(), "/a b/c.ifc");
        for uri in ["file://host/share/a.ifc", "file:////host/share/a.ifc", "untitled:Untitled-1"] {
            assert_eq!([false, true].map(|on_windows| local_path(uri, on_windows)), [None, None], "{uri}");
        }
    }
}
