//! The formats with one line for each finding.

use super::Entry;
use crate::checks::Severity;
use crate::text::excerpt;
use std::io;

pub(super) fn concise(file: &str, entry: &Entry) -> String {
    let (file, severity, finding) = (excerpt(file, 4096), entry.found.severity.as_str(), entry.found.finding);
    let (line, column) = (entry.start.line, entry.start.column);
    format!("{file}:{line}:{column}: {severity}[{}]: {}\n", finding.code.name, finding.message)
}

pub(super) fn json(file: &str, entry: &Entry, global_id: Option<&str>) -> io::Result<String> {
    #[derive(serde::Serialize)]
    struct Json<'a> {
        file: &'a str,
        line: usize,
        column: usize,
        end_line: usize,
        end_column: usize,
        severity: &'a str,
        code: &'a str,
        rule: Option<String>,
        instance: Option<u64>,
        global_id: Option<&'a str>,
        attribute: Option<&'a str>,
        message: &'a str,
        help: Option<String>,
        fixable: bool,
    }
    let (finding, start, end) = (entry.found.finding, entry.start, entry.end);
    let json = Json {
        file,
        line: start.line,
        column: start.column,
        end_line: end.line,
        end_column: end.column,
        severity: entry.found.severity.as_str(),
        code: finding.code.name,
        rule: finding.rule.map(|rule| rule.to_string()),
        instance: entry.found.instance,
        global_id,
        attribute: finding.attribute.map(|name| name.as_str()),
        message: &finding.message,
        help: finding.advice(),
        fixable: entry.is_fixable,
    };
    Ok(serde_json::to_string(&json)?)
}

pub(super) fn github(file: &str, entry: &Entry) -> String {
    let (finding, start, end) = (entry.found.finding, entry.start, entry.end);
    let level = match entry.found.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "notice",
    };
    let (file, code) = (excerpt(&escape(file), 4096).to_string(), finding.code.name);
    let property = file.replace(':', "%3A").replace(',', "%2C");
    let mut place = format!("file={property},line={},endLine={}", start.line, end.line);
    // GitHub takes columns only within one line.
    if start.line == end.line {
        place += &format!(",col={},endColumn={}", start.column, end.column);
    }
    // Its log shows the message alone, and only ten of a level become annotations.
    let message = format!("{file}:{}:{}: {code}: {}", start.line, start.column, escape(&finding.message_with_advice()));
    format!("::{level} {place},title={code}::{message}\n")
}

pub(super) fn github_warning(warning: &str) -> String {
    format!("::warning title=ifcls::{}\n", excerpt(&escape(warning), 2000))
}

fn escape(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
