//! What must hold for any input. The property tests and the fuzz targets both call these.

use crate::checks::defaults::Defaults;
use crate::checks::{Checker, Finding, Located};
use crate::ide::Document;
use crate::ifc;
use crate::model::{Model, NEVER, Purpose};
use crate::syntax::strings;
use crate::text::{Span, Unit, apply, decode};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) static ALL_CHECKS: LazyLock<Defaults> = LazyLock::new(Defaults::default);

/// Findings about comments count from their block. They are made to count from the file, and places are left out,
/// since both depend on where the blocks happen to end.
pub(crate) fn findings(checker: &Checker, model: &Model) -> Vec<Located<Finding>> {
    let neutral = |mut found: Located<Finding>| {
        if found.place.take().is_none() {
            let base = std::mem::take(&mut found.base);
            let in_fixes = found.finding.fixes.iter_mut().flat_map(|fix| &mut fix.edits).map(|edit| &mut edit.span);
            in_fixes.chain([&mut found.finding.span]).for_each(|span| *span = span.shifted(base));
        }
        found
    };
    assert!(!checker.met_defect);
    checker.findings(model).iter().map(Located::cloned).map(neutral).collect()
}

/// Any bytes can be read, and every finding and fix lies on character boundaries of the text.
pub fn reading(bytes: &[u8]) {
    let text = decode(bytes.to_vec(), None).text;
    let model = ifc::read(text.clone(), Purpose::Reading);
    assert_eq!(model.text(model.all()), text);
    let checker = Checker::once(&model, &*ALL_CHECKS);
    assert!(!checker.met_defect);
    for found in checker.findings(&model) {
        assert!(text.get(found.span().start..found.span().end).is_some(), "{found:?}");
        assert!(!found.finding.message.contains(char::is_control), "{found:?}");
        for fix in &found.finding.fixes {
            apply(&text, &found.edits(fix, &model));
        }
    }
}

/// Any string decodes, and what it decodes to survives being written and read again.
pub fn decoding(raw: &str) {
    let text = strings::decode(raw);
    assert!(strings::flaws(raw).iter().all(|flaw| raw.get(flaw.1.start..flaw.1.end).is_some()));
    let written = strings::encode(&text);
    assert_eq!((strings::decode(&written), strings::flaws(&written)), (text, Vec::new()));
}

/// A position, a number of bytes to remove, the text to insert, and whether a check follows. Positions wrap round.
pub type Step<'a> = (usize, usize, &'a str, bool);

/// A file that is edited and checked as in the server.
pub(crate) struct Session<'a> {
    pub text: String,
    pub document: Document,
    pub checker: Checker,
    pub surroundings: &'a Defaults,
}

impl<'a> Session<'a> {
    pub fn open(text: &str, surroundings: &'a Defaults) -> Session<'a> {
        let (document, mut checker) = (Document::new(text.to_owned(), Unit::Utf16), Checker::default());
        checker.catch_up(&document.model, surroundings, NEVER);
        Session { text: text.to_owned(), document, checker, surroundings }
    }

    pub fn edit(&mut self, span: Span, insert: &str) {
        self.text.replace_range(span.start..span.end, insert);
        self.checker.invalidate(self.document.edit(span, insert));
        assert_eq!(self.document.recoveries, 0, "the model had to be read afresh");
    }

    /// A check that the next edit cuts short, once it has asked this often whether to stop.
    pub fn check_in_part(&mut self, questions: usize) {
        let asked = AtomicUsize::new(0);
        let stop = || asked.fetch_add(1, Ordering::Relaxed) >= questions;
        self.checker.catch_up(&self.document.model, self.surroundings, &stop);
    }

    /// Checks, and holds the findings to those of a fresh read.
    pub fn check(&mut self, context: &str) {
        let (model, text) = (&self.document.model, &self.text);
        assert!(self.checker.catch_up(model, self.surroundings, NEVER));
        let fresh = ifc::read(text.clone(), Purpose::Reading);
        let found = findings(&self.checker, model);
        let expected = findings(&Checker::once(&fresh, self.surroundings), &fresh);
        assert_first_findings_agree(&self.checker, model);
        let surplus = found.iter().find(|one| !expected.contains(one));
        let lacking = expected.iter().find(|one| !found.contains(one));
        assert!(found == expected, "after {context}, {surplus:?} is too many and {lacking:?} is lacking\n{text}");
    }
}

/// After any series of edits, the findings are those of a fresh read.
pub fn editing(text: &str, steps: &[Step]) {
    let mut session = Session::open(text, &ALL_CHECKS);
    for (index, &(position, length, insert, is_checked)) in steps.iter().enumerate() {
        let (text, rope) = (&session.text, &session.document.text);
        let start = position % (text.len() + 1);
        // As in the server, the edit comes as positions and goes through the rope. No position lies within a CRLF.
        let through_rope = |offset| rope.offset(rope.position(text.floor_char_boundary(offset)));
        session.edit(Span::new(through_rope(start), through_rope(start + length)), insert);
        if is_checked || index + 1 == steps.len() {
            session.check(&format!("step {index}"));
        } else {
            session.check_in_part(position % 8);
        }
    }
    let Session { text, document, .. } = session;
    assert_eq!(document.model.text(document.model.all()), text);
    assert_eq!(document.text.contents(), text);
}

/// What the server publishes under a limit is the start of the whole list, with the rest counted.
fn assert_first_findings_agree(checker: &Checker, model: &Model) {
    let (all, (shown, overflows)) = (checker.findings(model), checker.first_findings(model, 1));
    assert_eq!(shown.len() + overflows.iter().map(|overflow| overflow.count).sum::<usize>(), all.len());
    let kind = |found: &Located<&Finding>| (found.finding.code.name, found.finding.rule);
    for first in &shown {
        assert_eq!(all.iter().find(|other| kind(other) == kind(first)).map(Located::span), Some(first.span()));
    }
}
