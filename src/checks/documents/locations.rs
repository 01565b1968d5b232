//! Locations: whether they are URIs, and where they lead.

use crate::checks::{Code, Finding, Fix, Severity, words::quoted};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::syntax::strings;
use crate::text::{Span, starts_ignoring_case};
use fluent_uri::UriRef;
use percent_encoding::{CONTROLS, percent_decode_str, utf8_percent_encode};

pub static INVALID_URI: Code = Code {
    name: "invalid-uri",
    severity: Severity::Warning,
    finds: "An IfcURIReference that is no RFC 3986 reference: it has backslashes, brackets or a stray `%`. IFC2X3 \
            locations are free text, and are not checked.",
    why: "A Windows path works on one machine at best. A URI has forward slashes everywhere.",
    bad: "#1=IFCDOCUMENTREFERENCE('https://example.org\\\\plans\\\\a.pdf',$,'Plan',$,$);",
    good: "#1=IFCDOCUMENTREFERENCE('https://example.org/plans/a.pdf',$,'Plan',$,$);",
};

pub static UNENCODED_URI: Code = Code {
    name: "unencoded-uri",
    severity: Severity::Hint,
    finds: "A URI whose only fault is spaces or letters outside ASCII.",
    why: "Strictly they need percent escapes. Most programs cope without, and some do not decode the escapes.",
    bad: "#1=IFCDOCUMENTREFERENCE('https://example.org/plan 1.pdf',$,'Plan',$,$);",
    good: "#1=IFCDOCUMENTREFERENCE('https://example.org/plan%201.pdf',$,'Plan',$,$);",
};

pub static MISSING_FILE: Code = Code {
    name: "missing-file",
    severity: Severity::Info,
    finds: "A relative Location that leads to no file from the model's folder. Web addresses, absolute paths and \
            network shares are never looked at.",
    why: "Whoever gets the model needs the file to travel with it.",
    bad: "#1=IFCDOCUMENTREFERENCE('gone.pdf',$,'Plan',$,$);",
    good: "#1=IFCDOCUMENTREFERENCE('plan.pdf',$,'Plan',$,$);",
};

/// Where a Location leads. Other schemes and network shares lead nowhere that ifcls would go.
#[derive(Debug, PartialEq, Eq)]
pub enum Destination {
    Web(String),
    /// With forward slashes, from the model's folder.
    Relative(String),
    Absolute(String),
}

fn escape_spaces_and_letters(text: &str) -> String {
    const SPACE: &percent_encoding::AsciiSet = &CONTROLS.add(b' ');
    utf8_percent_encode(text, SPACE).to_string()
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
}

pub fn check_uri(subject: &str, text: &str, span: Span) -> Option<Finding> {
    let is_valid = |text: &str| UriRef::parse(text).is_ok();
    if is_valid(text) {
        return None;
    }
    let write = |uri: &str| Fix::write(span, strings::quote(uri));
    let (escaped, shown) = (escape_spaces_and_letters(text), quoted(text));
    if is_valid(&escaped) && !text.contains(char::is_control) {
        let message = format!("{subject} {shown} has spaces or letters that a URI writes with percent escapes");
        return Some(Finding::new(&UNENCODED_URI, span, message).fix(write(&escape_spaces_and_letters(text.trim()))));
    }
    let slashed = match text.replace('\\', "/") {
        path if has_drive(&path) => format!("file:///{path}"),
        path if text.starts_with("\\\\") => format!("file:{path}"),
        path => path,
    };
    let is_stray_percent =
        |at: usize| slashed.as_bytes().get(at + 1..at + 3).is_none_or(|hex| !hex.iter().all(u8::is_ascii_hexdigit));
    let is_banned =
        |&(at, c): &(usize, char)| "[]<>{}|^`\"".contains(c) || c.is_control() || c == '%' && is_stray_percent(at);
    let problem = match slashed.char_indices().find(is_banned) {
        _ if text.contains('\\') => "a URI has forward slashes only".to_owned(),
        Some((_, '%')) => "% must be followed by two hexadecimal digits".to_owned(),
        Some((_, c)) => format!("{} must be written as a percent escape", quoted(&c.to_string())),
        None => "it does not follow RFC 3986".to_owned(),
    };
    let escape = |found: (usize, char)| {
        if is_banned(&found) { format!("%{:02X}", u32::from(found.1)) } else { found.1.to_string() }
    };
    let mended = escape_spaces_and_letters(&slashed.char_indices().map(escape).collect::<String>());
    let fix = is_valid(&mended).then(|| write(&mended).safe_if(mended == text.replace('\\', "/")));
    Some(Finding::new(&INVALID_URI, span, format!("{subject} {shown} is no URI: {problem}")).fixes(fix))
}

/// The Location of an instance, which IFC4X3 calls Specification in a classification.
pub fn location(it: Instance) -> Value {
    it.get_any(&[Location, Specification])
}

pub fn destination(it: Instance) -> Option<Destination> {
    let is_document = !it.is_any(&[IfcClassification, IfcClassificationReference]);
    parse_destination(location(it).text()?.trim(), !it.schema().is_ifc2x3(), is_document)
}

fn parse_destination(text: &str, is_uri: bool, is_document: bool) -> Option<Destination> {
    let starts = |prefix: &str| starts_ignoring_case(text, prefix);
    if starts("http://") || starts("https://") {
        return Some(escape_spaces_and_letters(text))
            .filter(|url| UriRef::parse(url.as_str()).is_ok())
            .map(Destination::Web);
    }
    let is_file_uri = starts("file:///");
    let mut path = text[if is_file_uri { 7 } else { 0 }..].to_owned();
    if is_uri || is_file_uri {
        path = percent_decode_str(path.split(['#', '?']).next()?).decode_utf8().ok()?.into_owned();
    }
    let path = path.replace('\\', "/");
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    let looks_like_file = (1..=5).contains(&extension.len())
        && extension.starts_with(char::is_alphabetic)
        && extension.chars().all(char::is_alphanumeric);
    match path.strip_prefix('/') {
        _ if path.is_empty()
            || path.contains(char::is_control)
            || path.starts_with("//")
            || path.starts_with("/?")
            || starts("www.") =>
        {
            None
        }
        Some(_) => Some(Destination::Absolute(path)),
        None if has_drive(&path) => Some(Destination::Absolute(format!("/{path}"))),
        None if path.contains(':') => None,
        None => (looks_like_file || is_uri && is_document).then_some(Destination::Relative(path)),
    }
}

pub(super) fn check_file(it: Instance) -> Option<Finding> {
    let value = Some(location(it)).filter(|value| !value.source().contains("://"))?;
    let Destination::Relative(path) = destination(it)? else { return None };
    // An invalid URI has its finding already.
    if !it.schema().is_ifc2x3() && UriRef::parse(escape_spaces_and_letters(&value.text()?).as_str()).is_err() {
        return None;
    }
    let finding =
        Finding::new(&MISSING_FILE, value.span(), format!("there is no file {} beside the model", quoted(&path)));
    Some(Finding { unless_exists: Some(path.into()), ..finding.on(value.attribute?.name) })
}

#[cfg(test)]
mod tests {
    use super::{Destination::*, *};
    use crate::testing::check;

    #[test]
    fn uris() {
        check(
            "IFC4X3_ADD2",
            r"#1=IFCDOCUMENTREFERENCE('docs\\plan.pdf',$,'A',$,$);
                                      ^^^^^^^^^^^^^^^^ invalid-uri: write 'docs/plan.pdf'
              #2=IFCDOCUMENTREFERENCE('C:\\a b\\c.pdf',$,'A',$,$);
                                      ^^^^^^^^^^^^^^^^ invalid-uri: write 'file:///C:/a%20b/c.pdf'
              #3=IFCCLASSIFICATION($,$,$,'C',$,'http://a.example/[1]/5%',$);
                                               ^^^^^^^^^^^^^^^^^^^^^^^^^ invalid-uri: %5B1%5D/5%25
              #4=IFCDOCUMENTREFERENCE('a b/plan.pdf#page=2',$,'A',$,$);
                                      ^^^^^^^^^^^^^^^^^^^^^ unencoded-uri
              #5=IFCDOCUMENTREFERENCE('gone%201.pdf',$,'A',$,$);
                                      ^^^^^^^^^^^^^^ missing-file: 'gone 1.pdf'",
        );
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
