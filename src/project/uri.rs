//! Paths as URIs.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use std::path::MAIN_SEPARATOR;

/// With forward slashes and percent escapes.
pub fn escaped_path(path: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    utf8_percent_encode(&path.replace(MAIN_SEPARATOR, "/"), ESCAPED).to_string()
}

/// `path` is absolute.
pub fn file_uri(path: &str) -> String {
    format!("file:///{}", escaped_path(path).trim_start_matches('/'))
}
