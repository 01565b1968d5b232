//! Where the Location of a document, library or classification leads.

use crate::model::{Instance, Value};
use crate::schema::{Schema, TypeName, names::*};
use crate::text::{starts_ignoring_case, uri};
use std::path::{Path, PathBuf};

/// The entities that have a Location of this kind.
pub const HOLDERS: [TypeName; 6] = [
    IfcDocumentInformation,
    IfcDocumentReference,
    IfcLibraryInformation,
    IfcLibraryReference,
    IfcClassification,
    IfcClassificationReference,
];

/// Where a Location leads. Other schemes and network shares lead nowhere that ifcls would go.
#[derive(Debug, PartialEq, Eq)]
pub enum Destination {
    Web(String),
    /// With forward slashes, from the model's folder.
    Relative(String),
    Absolute(String),
}

impl Destination {
    pub fn as_str(&self) -> &str {
        let (Destination::Web(text) | Destination::Relative(text) | Destination::Absolute(text)) = self;
        text
    }

    /// The file that it is for a model in `folder`.
    pub fn file_from(&self, folder: &Path) -> Option<PathBuf> {
        let path = match self {
            Destination::Web(_) => return None,
            Destination::Absolute(path) if cfg!(windows) && uri::has_drive(&path[1..]) => &path[1..],
            Destination::Absolute(path) | Destination::Relative(path) => path,
        };
        Some(uri::absolute(&folder.join(path)))
    }
}

/// The Location of an instance, which IFC4X3 calls Specification in a classification.
pub fn location(it: Instance) -> Value {
    it.get_any(&[Location, Specification])
}

pub fn destination(it: Instance) -> Option<Destination> {
    let is_document = !it.is_any(&[IfcClassification, IfcClassificationReference]);
    let text = location(it).text()?;
    if it.schema().is_ifc2x3() {
        return parse_destination(text.trim(), false, is_document);
    }
    parse_destination(&escape_signs_in_name(text.trim()), true, is_document)
}

/// The place within a file that a Location names, such as `page=3`, as a URI has it.
pub fn fragment(it: Instance) -> Option<String> {
    let text = location(it).text()?;
    let is_uri = !it.schema().is_ifc2x3() || starts_ignoring_case(text.trim(), "file:///");
    let fragment = uri::escape_spaces_and_letters(escape_signs_in_name(text.trim()).split_once('#')?.1);
    (is_uri && uri::is_valid(&format!("#{fragment}"))).then_some(fragment)
}

/// The Location for a path or address as a person gives it. It is a URI, but for a relative path in IFC2X3, whose
/// locations are free text that nobody decodes.
pub fn written(given: &str, schema: &Schema) -> String {
    let slashed = given.replace('\\', "/");
    let scheme = slashed.split_once(':').map_or("", |(scheme, _)| scheme);
    let has_scheme = scheme.len() > 1 && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    if has_scheme && (slashed.contains("://") || uri::is_valid(&slashed)) {
        return uri::mended(&slashed);
    }
    let (path, fragment) = match slashed.rsplit_once('#') {
        Some((path, fragment)) if has_extension(path) && !has_extension(fragment) => (path, format!("#{fragment}")),
        _ => (slashed.as_str(), String::new()),
    };
    let is_escaped = uri::is_valid(path) && !path.contains(['?', '#']);
    let plain = uri::decoded_path(path).filter(|_| is_escaped).unwrap_or_else(|| path.to_owned());
    let escaped = if is_escaped { path.to_owned() } else { uri::escaped_path(path) } + &uri::mended(&fragment);
    if uri::has_drive(path) {
        format!("file:///{}", escaped.replacen("%3A", ":", 1))
    } else if path.starts_with("//") {
        format!("file:{escaped}")
    } else if schema.is_ifc2x3() {
        plain + &fragment
    } else {
        escaped
    }
}

/// A relative path that counts from one folder, as seen from another. `None` if it needs no change.
pub fn rebased(given: &str, from: &Path, to: &Path) -> Option<String> {
    let path = given.rsplit_once('#').filter(|(path, _)| has_extension(path)).map_or(given, |(path, _)| path);
    match parse_destination(path, false, true)? {
        Destination::Relative(plain) if from != to && !lacks_scheme(path) => {
            let plain = uri::decoded_path(&plain).filter(|_| uri::is_valid(&plain)).unwrap_or(plain);
            Some(uri::relative_path(to, &uri::absolute(&from.join(plain)))? + &given[path.len()..])
        }
        _ => None,
    }
}

/// In `plan.pdf#page=2` the sign starts a place in the file. In `Plan #2.pdf` it is part of the name, and is escaped.
pub fn escape_signs_in_name(location: &str) -> String {
    match location.split_once('#') {
        Some((before, _)) if !has_extension(before) && has_extension(location) && !before.contains("://") => {
            location.replace('#', "%23")
        }
        _ => location.to_owned(),
    }
}

fn has_extension(path: &str) -> bool {
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    (1..=5).contains(&extension.len())
        && extension.starts_with(char::is_alphabetic)
        && extension.chars().all(char::is_alphanumeric)
}

/// Whether a location starts with the name of a web site, as in `example.org/plan.pdf`.
pub fn lacks_scheme(text: &str) -> bool {
    const DOMAINS: [&str; 22] = [
        "com", "org", "net", "edu", "gov", "info", "io", "eu", "uk", "de", "fr", "nl", "be", "ch", "at", "dk", "se",
        "no", "fi", "au", "nz", "ca",
    ];
    let host = text.split(['/', '?', '#']).next().unwrap_or_default().to_ascii_lowercase();
    let is_name = host.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c));
    let Some((name, domain)) = host.rsplit_once('.').filter(|(name, _)| is_name && !name.is_empty()) else {
        return false;
    };
    name.starts_with("www.") || DOMAINS.contains(&domain)
}

fn parse_destination(text: &str, is_uri: bool, is_document: bool) -> Option<Destination> {
    let starts = |prefix: &str| starts_ignoring_case(text, prefix);
    if starts("http://") || starts("https://") {
        let url = uri::escape_spaces_and_letters(text);
        return uri::is_valid(&url).then_some(Destination::Web(url));
    }
    let is_file_uri = starts("file:///");
    let mut path = text[if is_file_uri { 7 } else { 0 }..].to_owned();
    if is_uri || is_file_uri {
        path = uri::decoded_path(&path)?;
    }
    let path = path.replace('\\', "/");
    let is_share = path.starts_with("//") || path.starts_with("/?");
    if path.is_empty() || path.contains(char::is_control) || is_share || starts("www.") {
        return None;
    }
    if path.starts_with('/') {
        return Some(Destination::Absolute(path));
    }
    if uri::has_drive(&path) {
        return Some(Destination::Absolute(format!("/{path}")));
    }
    let has_scheme = path.contains(':');
    let is_path = has_extension(&path) || is_uri && is_document;
    (is_path && !has_scheme).then_some(Destination::Relative(path))
}

#[cfg(test)]
mod tests {
    use super::{Destination::*, *};

    #[test]
    fn a_path_becomes_a_uri() {
        use crate::schema::Release;
        for (given, uri, in_ifc2x3) in [
            (r"pläne\a b.pdf", "pl%C3%A4ne/a%20b.pdf", "pläne/a b.pdf"),
            ("a%20b.pdf#page=2", "a%20b.pdf#page=2", "a b.pdf#page=2"),
            ("50% #2.pdf", "50%25%20%232.pdf", "50% #2.pdf"),
            (r"C:\a b.pdf", "file:///C:/a%20b.pdf", "file:///C:/a%20b.pdf"),
            (r"\\host\a.pdf", "file://host/a.pdf", "file://host/a.pdf"),
            ("https://example.org/a b?c=1", "https://example.org/a%20b?c=1", "https://example.org/a%20b?c=1"),
        ] {
            assert_eq!(
                [Release::Ifc4, Release::Ifc2x3].map(|release| written(given, release.schema())),
                [uri, in_ifc2x3]
            );
        }
    }

    #[test]
    fn only_the_web_and_local_files_are_destinations() {
        for (text, expected) in [
            ("HTTPS://example.org/a b", Some(Web("HTTPS://example.org/a%20b".into()))),
            ("../a%20b.pdf#page=2", Some(Relative("../a b.pdf".into()))),
            ("file:///C:/a.pdf", Some(Absolute("/C:/a.pdf".into()))),
            (r"C:\a.pdf", Some(Absolute("/C:/a.pdf".into()))),
        ] {
            assert_eq!(parse_destination(text, true, true), expected);
        }
        for text in [
            r"\\host\a.pdf",
            "//host/a.pdf",
            "%5C%5Chost/a.pdf",
            "file://host/a.pdf",
            "file:////host/a.pdf",
            "command:run",
            "#top",
        ] {
            assert_eq!(parse_destination(text, true, true), None, "{text}");
        }
        assert_eq!(parse_destination("Cabinet 4", false, true), None);
        assert_eq!(parse_destination(r"plans\5%.pdf", false, true), Some(Relative("plans/5%.pdf".into())));
    }
}
