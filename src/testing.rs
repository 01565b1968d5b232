//! What the tests of all layers share.

use crate::checks::{Checker, Finding, Fix, Located, fixes};
pub(crate) use crate::invariants::Defaults;
use crate::model::{Model, Purpose, Writer};
use crate::text::{Span, apply};
use proptest::test_runner::{Config, RngSeed};
use std::sync::Arc;

/// The same cases on every run, unless `SEED` or `PROPTEST_CASES` asks for others.
pub fn seeded(cases: u32) -> Config {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u32>().unwrap());
    let rng_seed = RngSeed::Fixed(number("SEED").unwrap_or(1).into());
    Config {
        cases: number("PROPTEST_CASES").unwrap_or(cases),
        rng_seed,
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','2024-01-31T10:00:00',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub fn dedent(text: &str) -> String {
    text.lines().map(str::trim_start).collect::<Vec<_>>().join("\n")
}

pub fn findings(text: &str) -> Vec<Located<Finding>> {
    let model = Model::read(text.to_owned(), Purpose::Reading);
    Checker::once(&model).findings(&model, &Defaults::default()).iter().map(Located::cloned).collect()
}

/// Few snippets attach their documents to anything.
fn notable(text: &str) -> Vec<Located<Finding>> {
    findings(text).into_iter().filter(|found| found.finding.code.name != "unused-resource").collect()
}

/// The findings of a file, after making sure that each of their fixes cures its fault and adds none.
#[track_caller]
pub fn check_text(text: &str) -> Vec<Located<Finding>> {
    let before = notable(text);
    let count = |all: &[Located<Finding>], like: &Finding| {
        all.iter().filter(|found| (found.finding.code, found.finding.rule) == (like.code, like.rule)).count()
    };
    for (found, fix) in before.iter().flat_map(|found| found.finding.fixes.iter().map(move |fix| (found, fix))) {
        let fixed = applied(text, found.base, fix);
        let after = notable(&fixed);
        assert!(
            count(&after, &found.finding) < count(&before, &found.finding),
            "{:?} cures nothing:\n{fixed}",
            fix.title
        );
        let new = after.iter().find(|left| count(&after, &left.finding) > count(&before, &left.finding));
        assert!(new.is_none(), "{:?} adds {new:?}:\n{fixed}", fix.title);
    }
    before
}

/// Checks records against the marks under them: `^^^ code` or `^^^ code: part of the message or help`.
/// The records' first line counts as indented like the least indented of the others that are no marks.
#[track_caller]
pub fn check(schema: &str, marked: &str) {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let is_mark = |line: &str| line.trim_start().starts_with('^');
    let margin = marked.lines().skip(1).filter(|line| !is_mark(line)).map(indent).min().unwrap_or(0);
    let (mut records, mut line_start, mut expected) = (String::new(), 0, Vec::new());
    for line in marked.lines() {
        if is_mark(line) {
            let (carets, what) = line.trim_start().split_once(' ').unwrap();
            let (code, part) = what.split_once(": ").unwrap_or((what, ""));
            let offset = |column: usize| line_start + records[line_start..].char_indices().nth(column).unwrap().0;
            let column = indent(line) - margin;
            expected.push((Span::new(offset(column), offset(column + carets.len())), code, part));
        } else {
            line_start = records.len();
            records += &format!("{}\n", line.trim_start());
        }
    }
    let text = file(schema, &records);
    let start = text.find("DATA;\n").unwrap() + 6;
    let found = check_text(&text);
    let words = |found: &Located<Finding>| {
        let titles = found.finding.fixes.iter().map(|fix| fix.title.as_str()).collect::<Vec<_>>().join("; ");
        format!("{} | {} | {titles}", found.finding.message, found.finding.help.as_deref().unwrap_or(""))
    };
    let agrees = found.len() == expected.len()
        && found.iter().zip(&expected).all(|(found, (span, code, part))| {
            found.span() == span.shifted(start) && found.finding.code.name == *code && words(found).contains(part)
        });
    let line = |found: &Located<Finding>| {
        format!(
            "{:?} at {:?} {}: {}\n",
            found.instance,
            &text.as_str()[found.span()],
            found.finding.code.name,
            words(found)
        )
    };
    assert!(agrees, "the marks disagree with the findings:\n{}", found.iter().map(line).collect::<String>());
}

/// IFC4 records after all safe fixes.
pub fn fixed(records: &str) -> String {
    let text = fixes::fix_all(Arc::new(file("IFC4", records)), &Defaults::default(), fixes::Reach::All).text;
    text.split_once("DATA;\n").unwrap().1.rsplit_once("\nENDSEC;").unwrap().0.to_owned()
}

/// The text after the first fix whose title starts so.
pub fn with_fix(text: &str, title: &str) -> Option<String> {
    let all = findings(text);
    let (base, fix) = all
        .iter()
        .find_map(|found| Some((found.base, found.finding.fixes.iter().find(|fix| fix.title.starts_with(title))?)))?;
    Some(applied(text, base, fix))
}

fn applied(text: &str, base: usize, fix: &Fix) -> String {
    let model = Model::read(text.to_owned(), Purpose::Reading);
    apply(text, &fixes::edits(&model, base, fix, &|| Writer::above(model.schema_or_default(), model.highest_id())))
}
