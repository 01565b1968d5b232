//! Files that are not STEP text, or not plainly encoded.

use crate::checks::{Code, Finding, Severity};
use crate::model::Model;
use crate::text::{Decoded, Encoding, Span, starts_ignoring_case};

pub static NOT_STEP: Code = Code {
    name: "not-step",
    severity: Severity::Error,
    finds: "A file that is not IFC in STEP text: ifcXML, IFC5 JSON, a Git LFS pointer, a binary or an empty file.",
    why: "The name ends in .ifc, but programs that expect STEP text cannot open it. Nothing else is checked.",
    fixes: "",
    bad: "<?xml version=\"1.0\"?>\n<ifcXML/>",
    good: "ISO-10303-21;",
};

pub static FILE_ENCODING: Code = Code {
    name: "file-encoding",
    severity: Severity::Warning,
    finds: "A byte order mark, UTF-16, bytes that are not UTF-8, or NUL and Ctrl-Z bytes after the end.",
    why: "An IFC file is plain ASCII. ifcls reads these forms, taking Windows-1252 for what is not UTF-8, but many \
          programs do not.",
    fixes: "Unsafe: removing a byte order mark or padding, which another program may have relied on.",
    bad: "END-ISO-10303-21;<1A>",
    good: "END-ISO-10303-21;",
};

/// How much of a file's start tells its format.
const SAMPLE: usize = 1024;

/// What a text is, and what to do about it, if it is no STEP text.
pub fn foreign_format(text: impl Iterator<Item = char>) -> Option<(&'static str, &'static str)> {
    let start: String = text.skip_while(|&c| c.is_whitespace() || c == '\u{feff}').take(SAMPLE).collect();
    let starts = |prefix: &str| starts_ignoring_case(&start, prefix);
    let export = "export it as an IFC STEP file";
    Some(match () {
        () if start.is_empty() => ("this file is empty", "an IFC file starts with ISO-10303-21; and a header"),
        () if starts("ISO-10303-21") || starts("<<<<<<<") || starts("/*") => return None,
        () if starts("version https://git-lfs") => {
            ("this is a Git LFS pointer, not the model itself", "run git lfs pull")
        }
        () if starts("PK\x03\x04") => ("this is a ZIP archive", "unpack it, or name it .ifczip"),
        () if start.contains("ISO-10303-21;") && start.contains("HEADER;") && !starts("<!") => return None,
        () if starts("%PDF") => ("this is a PDF document, not IFC", export),
        () if start.chars().any(|c| c.is_control() && !c.is_whitespace()) && !start.contains("FILE_SCHEMA") => {
            ("this is a binary file, not IFC text", export)
        }
        () if starts("<!doctype html") || starts("<html") => ("this is a web page, not IFC", "download the raw file"),
        () if starts("<") => ("this is XML, probably ifcXML; ifcls reads STEP text only", export),
        () if starts("{") || starts("[") => {
            ("this is JSON, probably IFC5 or ifcJSON; ifcls reads STEP text only", export)
        }
        () => return None,
    })
}

/// The one finding of a text that is no STEP file, to which no check applies.
pub fn foreign_finding(model: &Model) -> Option<Finding> {
    let (message, help) = foreign_format(model.blocks().flat_map(|(_, block)| block.text().chars()))?;
    Some(Finding::new(&NOT_STEP, Span::empty(0), message).help(help))
}

pub fn encoding_finding(decoded: &Decoded) -> Option<Finding> {
    let form = match decoded.encoding {
        Encoding::Utf8 if !decoded.has_mark => return None,
        Encoding::Utf8 => "starts with a UTF-8 byte order mark",
        Encoding::Utf16Le | Encoding::Utf16Be => "is saved as UTF-16",
        Encoding::Windows1252 => "is not UTF-8 and was read as Windows-1252",
    };
    Some(encoding_warning(Span::empty(0), form))
}

pub(super) fn encoding_warning(span: Span, form: &str) -> Finding {
    Finding::new(&FILE_ENCODING, span, format!("the file {form}, which other programs may refuse"))
        .help("save it as plain ASCII or as UTF-8 without a byte order mark")
}

#[test]
fn other_formats_get_one_message() {
    for (text, expected) in [
        ("", "empty"),
        (" \r\n", "empty"),
        ("<?xml version=\"1.0\"?>\n<a>#1=B(</a>", "ifcXML"),
        ("{\"header\": {}}", "IFC5"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "Git LFS"),
        ("\u{7f}ELF\0\0\0", "binary"),
    ] {
        let findings = crate::testing::structure().findings(text);
        assert!(matches!(&findings[..], [only] if only.finding.message.contains(expected)), "{findings:?}");
    }
}
