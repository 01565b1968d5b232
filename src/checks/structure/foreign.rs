//! Files that are not STEP text, or not plainly encoded.

use crate::checks::{Code, Finding, Severity};
use crate::model::Model;
use crate::text::{Form, Span, starts_ignoring_case};

pub static NOT_STEP: Code = Code {
    name: "not-step",
    title: "The file is no IFC model",
    severity: Severity::Error,
    finds: "A file that is not IFC in STEP text: ifcXML, IFC5 JSON, a Git LFS pointer, a binary or an empty file.",
    why: "The name ends in .ifc, but programs that expect STEP text cannot open it. Nothing else is checked.",
    fixes: "",
    bad: "<?xml version=\"1.0\"?>\n<ifcXML/>",
    good: "ISO-10303-21;",
};

pub static FILE_ENCODING: Code = Code {
    name: "file-encoding",
    title: "Unreadable characters",
    severity: Severity::Warning,
    finds: "A byte order mark, UTF-16, the first bytes that are no characters of the file's encoding, or NUL and Ctrl-Z \
            bytes after the end.",
    why: "An IFC file is plain ASCII, and many programs read nothing else. ifcls takes a file for UTF-8 unless a byte \
          order mark, `--encoding` or `encoding` in `ifcls.toml` says otherwise, and writes nothing from one with other bytes.",
    fixes: "Unsafe: removing a byte order mark or padding, which another program may have relied on.",
    bad: "END-ISO-10303-21;<1A>",
    good: "END-ISO-10303-21;",
};

pub const HOW_TO_NAME_AN_ENCODING: &str =
    "name its encoding, as in `--encoding windows-1252`, or `encoding = \"windows-1252\"` in ifcls.toml";

/// How much of a file's start tells its format.
const SAMPLE: usize = 1024;

/// A text that is no STEP text.
#[derive(Clone, Copy, Debug)]
pub struct Foreign {
    pub what: &'static str,
    pub advice: &'static str,
}

pub fn foreign_format(text: impl Iterator<Item = char>) -> Option<Foreign> {
    let start: String = text.skip_while(|&c| c.is_whitespace() || c == '\u{feff}').take(SAMPLE).collect();
    let starts = |prefix: &str| starts_ignoring_case(&start, prefix);
    let export = "export it as an IFC STEP file";
    let (what, advice) = match () {
        () if start.is_empty() => ("this file is empty", "an IFC file starts with ISO-10303-21; and a header"),
        () if starts("ISO-10303-21") || starts("<<<<<<<") || starts("/*") => return None,
        () if starts("version https://git-lfs") => {
            ("this is a Git LFS pointer, not the model itself", "run git lfs pull")
        }
        () if starts("PK\x03\x04") => ("this is a ZIP archive", "unpack it, or name it .ifczip"),
        () if start.contains("ISO-10303-21;") && start.contains("HEADER;") && !starts("<!") => return None,
        () if start.replace('\0', "").starts_with("ISO-10303-21") => (
            "this is UTF-16 without a byte order mark",
            "name its encoding, as in `--encoding utf-16le`, or save it as UTF-8",
        ),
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
    };
    Some(Foreign { what, advice })
}

/// The one finding of a text that is no STEP file, to which no check applies.
pub fn foreign_finding(model: &Model) -> Option<Finding> {
    let Foreign { what, advice } = foreign_format(model.blocks().flat_map(|(_, block)| block.text().chars()))?;
    Some(Finding::new(&NOT_STEP, Span::empty(0), what).help(advice))
}

/// `first_stray` is where the text stands for bytes that are no characters.
pub fn encoding_finding(form: Form, first_stray: Option<usize>) -> Option<Finding> {
    if let Some(start) = first_stray {
        let span = Span::new(start, start + char::REPLACEMENT_CHARACTER.len_utf8());
        let message = format!("the file has bytes that are not {}, and these are the first", form.encoding.name());
        return Some(Finding::new(&FILE_ENCODING, span, message).help(HOW_TO_NAME_AN_ENCODING));
    }
    if form.is_utf16() {
        return Some(encoding_warning(Span::empty(0), "is saved as UTF-16"));
    }
    if form.has_mark {
        return Some(encoding_warning(Span::empty(0), "starts with a UTF-8 byte order mark"));
    }
    None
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
        let findings = crate::checks::testing::structure().findings(text);
        assert!(matches!(&findings[..], [only] if only.finding.message.contains(expected)), "{findings:?}");
    }
}
