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

pub fn common_spelling(uri: &str) -> String {
    let mut key = percent_decode_str(uri).decode_utf8_lossy().into_owned();
    if key.starts_with("file:///") && key.as_bytes().get(9) == Some(&b':') {
        key[..9].make_ascii_lowercase();
    }
    key
}

/// The path of a file on a local disk or, on Windows, on a share.
pub fn path(uri: &Uri) -> Option<PathBuf> {
    local_path(&own_spelling(uri.as_str()), cfg!(windows)).map(PathBuf::from)
}

fn local_path(uri: &str, on_windows: bool) -> Option<String> {
    let rest = uri.strip_prefix("file:")?;
    let local = rest.strip_prefix("//localhost").filter(|path| path.starts_with('/'));
    let path = uri::decoded_path(local.or(rest.strip_prefix("//")).unwrap_or(rest))?;
    let is_share = path.starts_with("//") || rest.starts_with("//") && !path.starts_with('/');
    if on_windows && is_share {
        return share_path(&path);
    }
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

/// `path` starts with the server's name, after any slashes.
fn share_path(path: &str) -> Option<String> {
    let path = path.replace('/', "\\");
    let path = path.trim_start_matches('\\');
    let (server, _) = path.split_once('\\')?;
    let is_device_or_drive = server == "." || server.contains(['?', ':']);
    (!is_device_or_drive).then(|| format!(r"\\{path}"))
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
    fn a_share_has_a_path_on_windows_and_an_unsaved_file_nowhere() {
        assert_eq!(local_path("file:///a%20b/c.ifc", false).unwrap(), "/a b/c.ifc");
        for (uri, on_windows) in [
            ("file://host/share/a%20b.ifc", Some(r"\\host\share\a b.ifc")),
            ("file:////host/share/a.ifc", Some(r"\\host\share\a.ifc")),
            ("file://wsl%24/Debian/a.ifc", Some(r"\\wsl$\Debian\a.ifc")),
            ("file://./pipe/a.ifc", None),
            ("untitled:Untitled-1", None),
        ] {
            assert_eq!((local_path(uri, false), local_path(uri, true).as_deref()), (None, on_windows), "{uri}");
        }
    }
}
