//! URIs, and paths as URIs.

use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

/// With forward slashes and percent escapes.
pub fn escaped_path(path: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    utf8_percent_encode(&path.replace(MAIN_SEPARATOR, "/"), ESCAPED).to_string()
}

/// `path` is absolute.
pub fn file_uri(path: &str) -> String {
    // RFC 8089 has a drive's colon as it is. Only a relative reference needs colons escaped.
    let escaped = escaped_path(path).replace("%3A", ":");
    let is_share = cfg!(windows) && escaped.starts_with("//");
    let rest = escaped.trim_start_matches('/');
    if is_share { format!("file://{rest}") } else { format!("file:///{rest}") }
}

/// Whether the text is an RFC 3986 reference.
pub fn is_valid(text: &str) -> bool {
    fluent_uri::UriRef::parse(text).is_ok()
}

pub fn escape_spaces_and_letters(text: &str) -> String {
    const SPACE: &AsciiSet = &CONTROLS.add(b' ');
    utf8_percent_encode(text, SPACE).to_string()
}

/// Whether a URI cannot have the character at this offset as it is, unless it is a space or a letter.
pub fn is_banned(text: &str, at: usize, c: char) -> bool {
    let is_escape = || text.as_bytes().get(at + 1..at + 3).is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit));
    "[]<>{}|^`\"".contains(c) || c.is_control() || c == '%' && !is_escape()
}

/// With percent escapes for all that a URI cannot have.
pub fn mended(text: &str) -> String {
    let escaped = |(at, c): (usize, char)| match c.is_ascii() && is_banned(text, at, c) {
        true => format!("%{:02X}", u32::from(c)),
        false => c.to_string(),
    };
    escape_spaces_and_letters(&String::from_iter(text.char_indices().map(escaped)))
}

/// A path without its query, its fragment and its percent escapes.
pub fn decoded_path(escaped: &str) -> Option<String> {
    let path = escaped.split(['?', '#']).next()?;
    Some(percent_decode_str(path).decode_utf8().ok()?.into_owned())
}

/// Whether a path with forward slashes starts with a Windows drive.
pub fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
}

/// The absolute form of a path, with `..` worked out, so that its ancestors are the folders that hold it.
pub fn absolute(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            _ => resolved.push(component),
        }
    }
    resolved
}

/// The way from a folder to a file, with forward slashes. Both are absolute. There is none to another drive.
pub fn relative_path(folder: &Path, file: &Path) -> Option<String> {
    let (steps_up, rest) =
        folder.ancestors().enumerate().find_map(|(steps, above)| Some((steps, file.strip_prefix(above).ok()?)))?;
    Some("../".repeat(steps_up) + &rest.to_str()?.replace(MAIN_SEPARATOR, "/"))
}
