//! Conversions from the protocol's types.

use super::leniency::own_spelling;
use crate::text::{Position, Span, Text, uri};
use lsp_types::{CallHierarchyItem, Range, Uri};
use percent_encoding::percent_decode_str;
use std::path::PathBuf;
use tower_lsp_server::jsonrpc::Error;

pub fn hierarchy_id(item: &CallHierarchyItem) -> Result<u64, Error> {
    let id = item.data.as_ref().and_then(|data| data.as_str()?.parse().ok());
    id.ok_or_else(|| Error::invalid_params("item.data is missing"))
}

pub fn offset(text: &Text, position: lsp_types::Position) -> usize {
    text.offset(Position { line: position.line as usize, column: position.character as usize })
}

pub fn span(text: &Text, range: Range) -> Span {
    let (start, end) = (offset(text, range.start), offset(text, range.end));
    Span::new(start.min(end), start.max(end))
}

/// One spelling for all URIs of a file. Clients differ in what they escape, and in the case of a drive letter.
pub fn key(uri: &Uri) -> String {
    common_spelling(&own_spelling(uri.as_str()))
}

fn common_spelling(uri: &str) -> String {
    let mut key = percent_decode_str(uri).decode_utf8_lossy().into_owned();
    if key.starts_with("file:///") && key.as_bytes().get(9) == Some(&b':') {
        key[..9].make_ascii_lowercase();
    }
    key
}

/// The path of a file on a local disk.
pub fn path(uri: &Uri) -> Option<PathBuf> {
    local_path(&own_spelling(uri.as_str()), cfg!(windows)).map(PathBuf::from)
}

fn local_path(uri: &str, on_windows: bool) -> Option<String> {
    let rest = uri.strip_prefix("file:")?;
    let path = uri::decoded_path(rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest))?;
    let below_root = path.strip_prefix('/').filter(|rest| !rest.starts_with(['/', '\\']))?;
    if !on_windows {
        return Some(path);
    }
    let mut path = below_root.replace('\\', "/");
    if !uri::has_drive(&path) {
        return None;
    }
    path[..1].make_ascii_uppercase();
    Some(path.replace('/', "\\"))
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
            assert_eq!(common_spelling(uri), "file:///c:/My Jobs/café.ifc");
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
