//! Findings as a compiler prints them.

use super::{Entry, Rendered, Report};
use crate::checks::Severity;
use crate::text::{excerpt, printable};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::collections::BTreeMap;
use std::io;

/// How many findings of one code or rule a file shows in full.
const SHOWN: usize = 10;

pub(super) fn findings(report: &Report) -> Vec<Rendered> {
    let has_colour = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() }.term_width(240);
    let name = excerpt(report.name, 4096);
    let (mut counts, mut rendered) = (BTreeMap::new(), Vec::new());
    for entry in &report.entries {
        let count = counts.entry((entry.found.finding.code.name, entry.found.finding.rule)).or_insert(0);
        *count += 1;
        if *count <= SHOWN {
            let text = render(&renderer, &name, report.text, entry) + "\n\n";
            rendered.push(Rendered { severity: entry.found.severity, text });
        }
    }
    for ((code, rule), count) in counts.into_iter().filter(|kind| kind.1 > SHOWN) {
        let kind = rule.map_or(code.to_owned(), |rule| format!("{code} ({rule})"));
        let text = format!("note: {name} has {} more of {kind}; --format concise lists them all\n\n", count - SHOWN);
        rendered.push(Rendered { severity: Severity::Info, text });
    }
    rendered
}

fn render(renderer: &Renderer, name: &str, text: &str, entry: &Entry) -> String {
    let level = match entry.found.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let (finding, [before, marked, after]) = (entry.found.finding, window(text, entry));
    let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
    let shown_column = before.chars().count() + 1;
    let line = [before, marked, after].concat();
    // A finding about the whole file, which may be binary, has nothing to show.
    let snippet = (entry.found.span().end > 0)
        .then(|| Snippet::source(&line).path(name).line_start(entry.start.line).annotation(mark));
    let related =
        entry.related.map(|(at, why)| Level::NOTE.message(format!("{why}: {name}:{}:{}", at.line, at.column)));
    let group = Group::with_title(level.primary_title(&finding.message).id(finding.code.name))
        .elements(snippet.is_none().then(|| Origin::path(name)))
        .elements(snippet)
        .elements(related)
        .elements(finding.advice().map(|advice| Level::HELP.message(advice)));
    // The renderer counts columns in the window, not in the line.
    let place = |column: usize| format!(":{}:{column}\n", entry.start.line);
    renderer.render(&[group]).replacen(&place(shown_column), &place(entry.start.column), 1)
}

/// The parts of the line before, in and after the finding, each cut to a length that fits a terminal.
fn window(text: &str, entry: &Entry) -> [String; 3] {
    fn part(chars: impl Iterator<Item = char>, most: usize) -> (Vec<char>, bool) {
        let mut chars = chars.take_while(|c| !matches!(c, '\r' | '\n')).map(printable);
        let mut part: Vec<char> = chars.by_ref().take(most).collect();
        let is_cut = chars.next().is_some();
        part.extend(is_cut.then_some('…'));
        (part, is_cut)
    }
    let (before, _) = part(text[..entry.found.span().start].chars().rev(), 70);
    let (marked, is_cut) = part(text[entry.found.span()].chars(), 60);
    let rest = if is_cut || entry.end.line > entry.start.line { "" } else { &text[entry.found.span().end..] };
    let (after, _) = part(rest.chars(), 130usize.saturating_sub(before.len() + marked.len()).max(20));
    [before.into_iter().rev().collect(), marked.into_iter().collect(), after.into_iter().collect()]
}
