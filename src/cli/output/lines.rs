//! The formats with one line for each finding.

use super::Entry;
use crate::checks::Severity;
use crate::text::excerpt;
use std::io::{self, Write};

pub(super) fn concise(file: &str, entry: &Entry, out: &mut Vec<u8>) -> io::Result<()> {
    let (file, severity, finding) = (excerpt(file, 4096), entry.severity.as_str(), entry.finding);
    writeln!(
        out,
        "{file}:{}:{}: {severity}[{}]: {}",
        entry.start.line, entry.start.column, finding.code.name, finding.message
    )
}

pub(super) fn json(file: &str, entry: &Entry, out: &mut Vec<u8>) -> io::Result<()> {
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
        attribute: Option<&'a str>,
        message: &'a str,
        help: Option<String>,
        fixable: bool,
    }
    let Entry { finding, start, end, .. } = entry;
    let json = Json {
        file,
        line: start.line,
        column: start.column,
        end_line: end.line,
        end_column: end.column,
        severity: entry.severity.as_str(),
        code: finding.code.name,
        rule: finding.rule.map(|rule| rule.to_string()),
        instance: entry.instance,
        attribute: finding.attribute.map(|name| name.as_str()),
        message: &finding.message,
        help: finding.advice(),
        fixable: entry.is_fixable,
    };
    Ok(serde_json::to_writer(out, &json)?)
}

pub(super) fn github(file: &str, entry: &Entry, out: &mut Vec<u8>) -> io::Result<()> {
    let escape = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let Entry { finding, start, end, .. } = entry;
    let level = match entry.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "notice",
    };
    let file = excerpt(&escape(file), 4096).replace(':', "%3A").replace(',', "%2C");
    write!(out, "::{level} file={file},line={},endLine={}", start.line, end.line)?;
    // GitHub takes columns only within one line.
    if start.line == end.line {
        write!(out, ",col={},endColumn={}", start.column, end.column)?;
    }

    writeln!(out, ",title={}::{}", finding.code.name, escape(&finding.message_with_advice()))
}
