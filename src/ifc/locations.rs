//! Where the Location of a document, library or classification leads.

use crate::model::{Instance, Value};
use crate::schema::{TypeName, names::*};
use crate::text::{starts_ignoring_case, uri};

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

/// The Location of an instance, which IFC4X3 calls Specification in a classification.
pub fn location(it: Instance) -> Value {
    it.get_any(&[Location, Specification])
}

pub fn destination(it: Instance) -> Option<Destination> {
    let is_document = !it.is_any(&[IfcClassification, IfcClassificationReference]);
    parse_destination(location(it).text()?.trim(), !it.schema().is_ifc2x3(), is_document)
}

/// The place within a file that a Location names, such as `page=3`, as a URI has it.
pub fn fragment(it: Instance) -> Option<String> {
    let text = location(it).text()?;
    let is_uri = !it.schema().is_ifc2x3() || starts_ignoring_case(text.trim(), "file:///");
    let fragment = uri::escape_spaces_and_letters(text.trim().split_once('#')?.1);
    (is_uri && uri::is_valid(&format!("#{fragment}"))).then_some(fragment)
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
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    let looks_like_file = (1..=5).contains(&extension.len())
        && extension.starts_with(char::is_alphabetic)
        && extension.chars().all(char::is_alphanumeric);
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
    let is_path = looks_like_file || is_uri && is_document;
    (is_path && !has_scheme).then_some(Destination::Relative(path))
}

#[cfg(test)]
mod tests {
    use super::{Destination::*, *};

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
