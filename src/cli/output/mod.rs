//! The output formats of `check`.

mod identity;
mod lines;
mod printer;
mod runner;
mod sarif;
mod tally;
mod text;

pub use printer::Printer;
pub use runner::{disarmed, disarmed_diff, disarmed_json};
pub use tally::Tally;

use crate::checks::fixes::Policy;
use crate::checks::{Finding, Located, Severity};
use crate::model::Model;
use crate::reports::{self, Evidence};
use crate::text::is_line_break;
use rayon::prelude::*;
use std::io;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// With excerpts of the source
    Text,
    /// One line for each finding
    Concise,
    /// One array of all findings
    Json,
    /// SARIF 2.1.0
    Sarif,
    /// Annotations for GitHub Actions
    Github,
    /// One page for a client to read or print
    Html,
    /// A row for each failing object and requirement, and for each other finding
    Csv,
    /// BCF 2.1, with a topic for each requirement or rule
    Bcf,
}

impl Format {
    pub fn of_file(path: &Path) -> Option<Format> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "json" => Some(Format::Json),
            "sarif" => Some(Format::Sarif),
            "html" | "htm" => Some(Format::Html),
            "csv" => Some(Format::Csv),
            "bcf" | "bcfzip" => Some(Format::Bcf),
            _ => None,
        }
    }

    /// Those that go by requirement and object, and are written when all files are checked.
    pub fn report(self) -> Option<reports::Format> {
        match self {
            Format::Html => Some(reports::Format::Html),
            Format::Csv => Some(reports::Format::Csv),
            Format::Bcf => Some(reports::Format::Bcf),
            _ => None,
        }
    }
}

/// What one file adds to the output.
#[derive(Default)]
pub enum Listing {
    #[default]
    Nothing,
    Rendered(Vec<Rendered>),
    Evidence(Box<Evidence>),
}

/// A finding in some format.
pub struct Rendered {
    severity: Severity,
    text: String,
}

/// The findings of one file, with lines and columns.
pub struct Report<'a> {
    name: &'a str,
    text: &'a str,
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    found: Located<&'a Finding>,
    start: Point,
    end: Point,
    related: Option<(Point, &'static str)>,
    is_fixable: bool,
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy)]
struct Point {
    line: usize,
    column: usize,
}

impl<'a> Report<'a> {
    /// There is no `policy` for a file that cannot be fixed.
    pub fn new(
        name: &'a str,
        text: &'a str,
        model: &Model,
        findings: Vec<Located<&'a Finding>>,
        policy: Option<Policy>,
    ) -> Self {
        Report::located(name, text, findings, Some((model, policy)))
    }

    pub fn lines(&self) -> impl Iterator<Item = (&Located<&'a Finding>, usize)> {
        self.entries.iter().map(|entry| (&entry.found, entry.start.line))
    }

    /// The findings of a file that is no model.
    pub fn of_text(name: &'a str, text: &'a str, findings: Vec<Located<&'a Finding>>) -> Self {
        Report::located(name, text, findings, None)
    }

    fn located(
        name: &'a str,
        text: &'a str,
        findings: Vec<Located<&'a Finding>>,
        model: Option<(&Model, Option<Policy>)>,
    ) -> Self {
        let related = |finding: &Finding| {
            let ((id, why), (model, _)) = (finding.related?, model?);
            Some((model.span(model.definition(id)?).start, why))
        };
        let ends = |found: &Located<&Finding>| {
            [found.span().start, found.span().end].into_iter().chain(related(found.finding).map(|r| r.0))
        };
        let mut offsets: Vec<usize> = findings.iter().flat_map(ends).collect();
        offsets.sort_unstable();
        let points = points(text, &offsets);
        let point = |offset: usize| points[offsets.partition_point(|&other| other < offset)];
        let entry = |found: Located<&'a Finding>| Entry {
            start: point(found.span().start),
            end: point(found.span().end),
            related: related(found.finding).map(|(offset, why)| (point(offset), why)),
            is_fixable: model.and_then(|(_, policy)| policy).is_some_and(|policy| policy.mends(found.finding)),
            found,
        };
        Report { name, text, entries: findings.into_iter().map(entry).collect() }
    }
}

/// The points of sorted offsets.
fn points(text: &str, offsets: &[usize]) -> Vec<Point> {
    let (bytes, mut point) = (text.as_bytes(), Point { line: 1, column: 1 });
    let mut points = Vec::with_capacity(offsets.len());
    let mut done = 0;
    for &offset in offsets {
        let passed = &bytes[done..offset];
        let line_count = line_ends(passed, bytes.get(done + 1..).unwrap_or_default());
        let ends_the_text = offset == bytes.len() && passed.last().is_some_and(|&byte| is_line_break(byte));
        point.line += line_count + usize::from(ends_the_text);
        point.column = match passed.iter().rposition(|&byte| is_line_break(byte)) {
            Some(at) => 1 + text[done + at + 1..offset].chars().count(),
            None => point.column + text[done..offset].chars().count(),
        };
        points.push(point);
        done = offset;
    }
    points
}

/// Counts LF, and CR that no LF follows, in a loop that vectorises. `next` is the same text, one byte on.
fn line_ends(bytes: &[u8], next: &[u8]) -> usize {
    let ends_line = |(&byte, &next): (&u8, &u8)| u8::from((byte == b'\n') | (byte == b'\r') & (next != b'\n'));
    bytes
        .chunks(192)
        .zip(next.chunks(192))
        .map(|(bytes, next)| usize::from(bytes.iter().zip(next).map(ends_line).sum::<u8>()))
        .sum()
}

/// For the formats that are no report.
pub fn render(format: Format, report: &Report, model: Option<&Model>) -> io::Result<Vec<Rendered>> {
    if format == Format::Text {
        return Ok(text::findings(report));
    }
    let is_for_programs = matches!(format, Format::Json | Format::Sarif);
    let (global_ids, fingerprints) = rayon::join(
        || if is_for_programs { identity::global_ids(report, model) } else { Vec::new() },
        || if format == Format::Sarif { identity::fingerprints(report, model) } else { Vec::new() },
    );
    let uri = sarif::uri(report.name);
    let render = |(index, entry): (usize, &Entry)| {
        let text = match format {
            Format::Json => lines::json(report.name, entry, global_ids[index].as_deref())?,
            Format::Sarif => sarif::result(&uri, entry, global_ids[index].as_deref(), &fingerprints[index])?,
            Format::Github => lines::github(report.name, entry),
            _ => lines::concise(report.name, entry),
        };
        Ok(Rendered { severity: entry.found.severity, text })
    };
    report.entries.par_iter().enumerate().map(render).collect()
}
