//! Runs checks on a few records, for the tests of this layer and those that use it.

use super::Surroundings;
pub use super::defaults::Defaults;
use super::ids::{IdsFile, Specification};
use super::{Applicability, Check, Checker, Finding, Fix, Levels, Located, Registry, Severity, fixes, structure};
use crate::ifc;
use crate::ifc::summary::{Others, Summary};
pub use crate::ifc::testing::*;
use crate::model::{NEVER, Purpose};
use crate::text::{Span, apply};
use std::sync::Arc;

pub const SAFE: fixes::Policy = fixes::Policy { takes_unsafe: false };

/// The file around a code's example, which is some records or one line of the frame.
pub fn example_file(example: &str) -> String {
    let empty = file("IFC4", "");
    let text = match example {
        _ if example.starts_with('#') || example.starts_with("/*") => file("IFC4", example),
        _ if example.starts_with("FILE_") => {
            let line = empty.lines().find(|line| line.starts_with(&example[..8])).unwrap();
            empty.replace(line, example)
        }
        _ if example.starts_with("END-") => empty.replace("END-ISO-10303-21;", example),
        _ if example.starts_with("ISO-") => empty.replacen("ISO-10303-21;", example, 1),
        _ => example.to_owned(),
    };
    text.replace("<1A>", "\x1a")
}

/// Runs some of the checks, so that a new check breaks no old test.
pub struct Tester(Defaults);

/// A tester whose model is in a federation.
pub struct Federated(Defaults, Arc<Others>);

impl Surroundings for Federated {
    fn registry(&self) -> &Registry {
        self.0.registry()
    }

    fn is_missing(&self, path: &str) -> bool {
        self.0.is_missing(path)
    }

    fn other_models(&self) -> Option<Arc<Others>> {
        Some(self.1.clone())
    }
}

impl Federated {
    pub fn findings(&self, text: &str) -> Vec<Located<Finding>> {
        findings_in(self, text)
    }
}

fn findings_in(surroundings: &dyn Surroundings, text: &str) -> Vec<Located<Finding>> {
    let model = ifc::read_under(&surroundings.registry().schemas, text.to_owned(), Purpose::Reading);
    let checker = Checker::once(&model, surroundings);
    assert!(!checker.met_defect, "{text}");
    let findings = checker.findings(&model);
    findings.iter().for_each(|found| assert_page_tells_of_fixes(found.finding));
    findings.iter().map(Located::cloned).collect()
}

/// These checks, and those of structure, which make sure that a test's records are well formed.
pub fn only(checks: &[&'static Check]) -> Tester {
    only_at(checks, Levels::default())
}

pub fn only_at(checks: &[&'static Check], levels: Levels) -> Tester {
    // The one that reviews the others' findings would speak up for most snippets.
    let mut all =
        Vec::from_iter(structure::CHECKS.iter().copied().filter(|check| check.codes != [&structure::OTHER_RELEASE]));
    for &check in checks {
        if !all.iter().any(|&other| std::ptr::eq(other, check)) {
            all.push(check);
        }
    }
    Tester(Defaults(Registry::new(all, levels)))
}

pub fn structure() -> Tester {
    only(&[])
}

/// The findings of the default settings, for a test that is about the whole product.
pub fn findings(text: &str) -> Vec<Located<Finding>> {
    Tester(Defaults(Registry::new(super::all(), Levels::default()))).findings(text)
}

/// The errors of the default settings, each with its record.
pub fn errors(text: &str) -> Vec<String> {
    let errors = findings(text).into_iter().filter(|found| found.severity == Severity::Error);
    errors.map(|found| format!("{:?}: {}", found.instance, found.finding.message)).collect()
}

/// The specifications of the example IDS file.
pub fn fire_doors() -> Vec<Arc<Specification>> {
    IdsFile::of_text(include_str!("../../examples/fire-doors.ids").to_owned()).specifications
}

impl Tester {
    pub fn held_to(self, specifications: Vec<Arc<Specification>>) -> Tester {
        Tester(Defaults(self.0.0.with_specifications(specifications)))
    }

    /// With another model, which has these records.
    pub fn beside(self, records: &str) -> Federated {
        let other = Summary::of("/other.ifc".into(), &ifc::read(file("IFC4", records), Purpose::Reading), |_| 0);
        Federated(self.0, Arc::new(Others { folder: "/".into(), models: vec![Arc::new(other)] }))
    }

    /// FILE_SCHEMA may name DRAFT.
    pub fn with_draft(mut self) -> Tester {
        let draft = "SCHEMA DRAFT; USE FROM IFC4; ENTITY IfcNew; WHERE Own : TRUE; END_ENTITY; END_SCHEMA;";
        self.0.0.schemas = [crate::schema::own::load(draft).unwrap()].into_iter().collect();
        self
    }

    pub fn with_office_codes(mut self) -> Tester {
        self.0.0.libraries = Arc::new(ifc::libraries::tests::of("IFC4", ifc::libraries::tests::CODES));
        self
    }

    pub fn findings(&self, text: &str) -> Vec<Located<Finding>> {
        findings_in(&self.0, text)
    }

    /// The findings of a file, after making sure that each of their fixes cures its fault and adds none.
    #[track_caller]
    pub fn check_text(&self, text: &str) -> Vec<Located<Finding>> {
        let before = self.findings(text);
        let count = |all: &[Located<Finding>], like: &Finding| {
            all.iter().filter(|found| (found.finding.code, found.finding.rule) == (like.code, like.rule)).count()
        };
        for (found, fix) in before.iter().flat_map(|found| found.finding.fixes.iter().map(move |fix| (found, fix))) {
            let fixed = applied(text, found, fix);
            let after = self.findings(&fixed);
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
    pub fn check(&self, schema: &str, marked: &str) {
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
        let found = self.check_text(&text);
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
    pub fn fixed(&self, records: &str) -> String {
        let text = fixes::fix_all(Arc::new(file("IFC4", records)), &self.0, SAFE, NEVER).unwrap().text;
        text.split_once("DATA;\n").unwrap().1.rsplit_once("\nENDSEC;").unwrap().0.to_owned()
    }

    /// The text after the first fix whose title starts so.
    pub fn with_fix(&self, text: &str, title: &str) -> Option<String> {
        self.findings(text).iter().find_map(|found| {
            let fix = found.finding.fixes.iter().find(|fix| fix.title.starts_with(title))?;
            Some(applied(text, found, fix))
        })
    }
}

/// Every finding that a test meets holds its code's page to its fixes, and has no title twice.
fn assert_page_tells_of_fixes(finding: &Finding) {
    for (index, fix) in finding.fixes.iter().enumerate() {
        let label = match fix.applicability {
            Applicability::Safe => "Safe:",
            Applicability::Unsafe => "Unsafe:",
            Applicability::Choice | Applicability::Single => "Editor only:",
        };
        let (code, title) = (finding.code, &fix.title);
        assert!(code.fixes.contains(label), "`fixes` of {code:?} needs a sentence {label:?} for {title:?}");
        assert!(finding.fixes[..index].iter().all(|other| other.title != *title), "{code:?} offers {title:?} twice");
    }
}

pub fn applied(text: &str, found: &Located<Finding>, fix: &Fix) -> String {
    apply(text, &found.borrowed().edits(fix, &ifc::read(text.to_owned(), Purpose::Reading)))
}
