//! SARIF 2.1.0.

use super::{Entry, Point};
use crate::checks::{Code, Severity};
use crate::text::uri::{escaped_path, file_uri};
use serde_json::json;
use std::io;
use std::path::Path;

pub(super) const CLOSING: &str = "\n]}]}\n";

/// Everything up to the first result, so that results can be written as they come.
pub(super) fn opening() -> String {
    let rule = |code: &Code| {
        json!({
            "id": code.name,
            "shortDescription": {"text": plain(code.finds)},
            "fullDescription": {"text": plain(code.why)},
            "help": {"text": plain(&code.explanation()), "markdown": code.explanation()},
            "defaultConfiguration": {"level": level(code.severity)},
        })
    };
    let driver =
        json!({"name": "ifcls", "version": env!("CARGO_PKG_VERSION"), "rules": Vec::from_iter(Code::all().map(rule))});
    format!(
        r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{{"tool":{{"driver":{driver}}},"columnKind":"unicodeCodePoints","results":["#
    )
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "note",
    }
}

/// Even in SARIF's plain text, braces are placeholders and brackets are links.
fn plain(text: &str) -> String {
    let text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") { text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]") } else { text }
}

fn uri(file: &str) -> String {
    if Path::new(file).is_absolute() { file_uri(file) } else { escaped_path(file) }
}

pub(super) fn result(file: &str, entry: &Entry, out: &mut Vec<u8>) -> io::Result<()> {
    let location = |start: Point, end: Point| {
        let region =
            json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column});
        json!({"artifactLocation": {"uri": uri(file)}, "region": region})
    };
    let finding = entry.finding;

    let related =
        entry.related.map(|(at, why)| json!({"physicalLocation": location(at, at), "message": {"text": why}}));
    let result = json!({
        "ruleId": finding.code.name,
        "level": level(entry.severity),
        "message": {"text": plain(&finding.message_with_advice())},
        "locations": [{"physicalLocation": location(entry.start, entry.end)}],
        "relatedLocations": Vec::from_iter(related),
        "properties": {"instance": entry.instance, "rule": finding.rule.map(|rule| rule.to_string())},
    });
    Ok(serde_json::to_writer(out, &result)?)
}
