//! SARIF 2.1.0.

use super::{Entry, Point, Rendered};
use crate::checks::{Code, Severity};
use crate::project::absolute;
use crate::text::excerpt;
use crate::text::uri::{escaped_path, file_uri};
use serde::Serialize;
use serde_json::{Value, json};
use std::io;
use std::path::{Component, Path};

/// GitHub refuses a run with more.
const MAX_RESULTS: usize = 25_000;

/// The results of a run, and what else happened in it.
#[derive(Default)]
pub(super) struct Log {
    results: Vec<Rendered>,
    /// The number of results at each level, kept or not.
    counts: [usize; Severity::ALL.len()],
    notifications: Vec<Value>,
    has_failed: bool,
}

impl Log {
    pub fn add(&mut self, result: Rendered) {
        let count = &mut self.counts[result.severity as usize];
        *count += 1;
        if *count <= MAX_RESULTS {
            self.results.push(result);
        }
    }

    pub fn fail(&mut self, problem: &str) {
        self.has_failed = true;
        self.notify("error", problem);
    }

    pub fn warn(&mut self, warning: &str) {
        self.notify("warning", warning);
    }

    pub fn note(&mut self, note: &str) {
        self.notify("note", note);
    }

    fn notify(&mut self, level: &str, text: &str) {
        self.notifications.push(json!({"level": level, "message": {"text": plain(&excerpt(text, 2000))}}));
    }

    /// Keeps the gravest results if there are too many, and then gives a warning that says so.
    pub fn cap(&mut self) -> Option<String> {
        let total: usize = self.counts.iter().sum();
        if total <= MAX_RESULTS {
            return None;
        }
        self.results.sort_by_key(|result| result.severity as usize);
        self.results.truncate(MAX_RESULTS);
        Some(format!("the SARIF holds {MAX_RESULTS} of {total} findings, errors first; --format json lists them all"))
    }

    pub fn text(&self) -> String {
        let invocation =
            json!({"executionSuccessful": !self.has_failed, "toolExecutionNotifications": self.notifications});
        let results = Vec::from_iter(self.results.iter().map(|result| result.text.as_str())).join(",\n");
        let run = format!(
            r#""tool":{{"driver":{}}},"invocations":[{invocation}],"columnKind":"unicodeCodePoints""#,
            driver()
        );
        let start = r#""$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0""#;
        format!("{{{start},\"runs\":[{{{run},\"results\":[\n{results}\n]}}]}}\n")
    }
}

fn driver() -> Value {
    let rule = |code: &Code| {
        json!({
            "id": code.name,
            "shortDescription": {"text": plain(code.finds)},
            "fullDescription": {"text": plain(code.why)},
            "help": {"text": plain(&code.explanation()), "markdown": code.explanation()},
            "defaultConfiguration": {"level": level(code.severity)},
        })
    };
    json!({"name": "ifcls", "version": env!("CARGO_PKG_VERSION"), "rules": Vec::from_iter(Code::all().map(rule))})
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

/// SARIF allows no `..`, so a relative path that leaves the working folder becomes absolute.
pub(super) fn uri(file: &str) -> String {
    let path = Path::new(file);
    if path.is_relative() && !path.components().any(|part| part == Component::ParentDir) {
        return escaped_path(file);
    }
    let full = absolute(path);
    match full.strip_prefix(absolute(Path::new("."))) {
        Ok(inside) if path.is_relative() => escaped_path(&inside.to_string_lossy()),
        _ => file_uri(&full.to_string_lossy()),
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SarifResult<'a> {
    rule_id: &'a str,
    level: &'a str,
    message: Message<'a>,
    locations: [Location<'a>; 1],
    related_locations: Vec<Location<'a>>,
    partial_fingerprints: Fingerprints<'a>,
    properties: Properties<'a>,
}

#[derive(Serialize)]
struct Message<'a> {
    text: &'a str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Location<'a> {
    physical_location: PhysicalLocation<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<Message<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PhysicalLocation<'a> {
    artifact_location: Artifact<'a>,
    region: Region,
}

#[derive(Serialize)]
struct Artifact<'a> {
    uri: &'a str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Region {
    start_line: usize,
    start_column: usize,
    end_line: usize,
    end_column: usize,
}

/// GitHub's upload works out `primaryLocationLineHash` itself, and warns of each result that brings another.
#[derive(Serialize)]
struct Fingerprints<'a> {
    #[serde(rename = "ifcls/v1")]
    own: &'a str,
}

#[derive(Serialize)]
struct Properties<'a> {
    instance: Option<u64>,
    global_id: Option<&'a str>,
    rule: Option<String>,
}

impl<'a> Location<'a> {
    fn new(uri: &'a str, start: Point, end: Point, text: Option<&'a str>) -> Location<'a> {
        let region =
            Region { start_line: start.line, start_column: start.column, end_line: end.line, end_column: end.column };
        let physical_location = PhysicalLocation { artifact_location: Artifact { uri }, region };
        Location { physical_location, message: text.map(|text| Message { text }) }
    }
}

pub(super) fn result(uri: &str, entry: &Entry, global_id: Option<&str>, fingerprint: &str) -> io::Result<String> {
    let finding = entry.found.finding;
    let result = SarifResult {
        rule_id: finding.code.name,
        level: level(entry.found.severity),
        message: Message { text: &plain(&finding.message_with_advice()) },
        locations: [Location::new(uri, entry.start, entry.end, None)],
        related_locations: Vec::from_iter(entry.related.map(|(at, why)| Location::new(uri, at, at, Some(why)))),
        partial_fingerprints: Fingerprints { own: fingerprint },
        properties: Properties {
            instance: entry.found.instance,
            global_id,
            rule: finding.rule.map(|rule| rule.to_string()),
        },
    };
    Ok(serde_json::to_string(&result)?)
}
