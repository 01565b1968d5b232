//! What must hold for any input. The property tests and the fuzz targets both call these.

#[cfg(test)]
mod actions;
#[cfg(test)]
mod facts;

use crate::checks::{Checker, Finding, Located, Registry, Surroundings};
use crate::ide::Document;
use crate::ifc;
use crate::model::{Model, NEVER, Purpose};
use crate::syntax::strings;
use crate::text::{Span, Unit, apply, decode};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Some checks, and a disk on which every file is called `plan.pdf`.
#[derive(Default)]
pub(crate) struct Defaults(pub Registry);

static ALL_CHECKS: LazyLock<Defaults> = LazyLock::new(Defaults::default);

impl Surroundings for Defaults {
    fn registry(&self) -> &Registry {
        &self.0
    }

    fn is_missing(&self, path: &str) -> bool {
        !path.ends_with("plan.pdf")
    }
}

/// Findings about comments count from their block. They are made to count from the file, and places are left out,
/// since both depend on where the blocks happen to end.
fn findings(checker: &Checker, model: &Model) -> Vec<Located<Finding>> {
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
    let text = decode(bytes.to_vec()).text;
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
    checker: Checker,
    surroundings: &'a Defaults,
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::checks::{self, Code};
    use proptest::prelude::*;
    use proptest::sample::{Index, select};

    use crate::testing::RICH_MODELS as MODELS;

    const PIECES: &[&str] = &[
        "",
        "",
        "",
        "'",
        "''",
        "/*",
        "*/",
        "/",
        "*",
        ";",
        ",",
        "(",
        ")",
        "$",
        "\n",
        "\r\n",
        "\r",
        " ",
        "é",
        "🏗",
        "\\",
        "\\S\\",
        "#",
        "#1",
        "=",
        "1",
        "2",
        ".",
        ",0.",
        "x",
        "// ",
        "\u{200b}",
        "```\n",
        "ENDSEC;",
        "DATA;",
        "\0",
        "/* ifcls: ignore where-rule */",
        "/* ifcls: ignore-file wrong-type */",
    ];

    /// An edit that a person might make: some text anywhere, a whole line removed or copied, or another id.
    fn step(text: &str, kind: u8, at: Index, other: Index, piece: &'static str) -> (usize, usize, String) {
        let lines: Vec<(usize, &str)> =
            text.split_inclusive('\n').map(|line| (line.as_ptr().addr() - text.as_ptr().addr(), line)).collect();
        let ids: Vec<(usize, usize)> = text
            .match_indices('#')
            .map(|(at, _)| (at, 1 + text[at + 1..].bytes().take_while(u8::is_ascii_digit).count()))
            .collect();
        let id = |index: Index| *index.get(&ids);
        match kind {
            0 => (at.get(&lines).0, at.get(&lines).1.len(), String::new()),
            1 => (at.get(&lines).0, 0, other.get(&lines).1.to_owned()),
            2 | 3 => (id(at).0, id(at).1, text[id(other).0..][..id(other).1].to_owned()),
            4 => text
                .match_indices(",0.)")
                .nth(at.index(8))
                .map_or((0, 0, String::new()), |(at, _)| (at, 3, String::new())),
            5 => (at.index(text.len()), other.index(400), piece.to_owned()),
            _ => (at.index(text.len()), other.index(4) / 2, piece.to_owned()),
        }
    }

    /// The kind of edit, two places in the text, a piece to insert, whether a check follows, and whether it is undone.
    type Choice = (u8, Index, Index, &'static str, bool, bool);

    fn choices() -> impl Strategy<Value = Vec<Choice>> {
        prop::collection::vec(
            (0..9u8, any::<Index>(), any::<Index>(), select(PIECES), any::<bool>(), any::<bool>()),
            1..14,
        )
    }

    fn edit_at_random(original: &str, choices: &[Choice]) {
        let (mut text, mut steps) = (original.to_owned(), Vec::new());
        for &(kind, at, other, piece, is_checked, is_undone) in choices {
            if !text.contains('#') {
                text.push('#');
                steps.push((text.len() - 1, 0, "#".to_owned(), is_checked));
            }
            let (start, length, insert) = step(&text, kind, at, other, piece);
            let range = text.floor_char_boundary(start)..text.floor_char_boundary(start + length);
            steps.push((range.start, range.len(), insert.clone(), is_checked));
            if is_undone {
                steps.push((range.start, insert.len(), text[range].to_owned(), true));
            } else {
                text.replace_range(range, &insert);
            }
        }
        editing(original, &Vec::from_iter(steps.iter().map(|step| (step.0, step.1, step.2.as_str(), step.3))));
        reading(text.as_bytes());
        decoding(&text);
    }

    /// The bad and the good example of every rule and code. Each record has a block to itself, so that every read
    /// of another record must be noted.
    fn examples() -> Vec<[String; 2]> {
        let of_codes = Code::all().map(|code| [code.bad, code.good].map(crate::testing::example_file));
        let spread = |text: String| text.replace(";\n#", &format!(";{}\n#", " ".repeat(200)));
        checks::example_models().into_iter().chain(of_codes).map(|pair| pair.map(spread)).collect()
    }

    /// Chains and groups that are too large for a record to search on its own.
    fn tangled_register() -> String {
        let document = |id| format!("#{id}=IFCDOCUMENTINFORMATION('{}','N',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);\n", id % 3);
        let link = |id| format!("#{}=IFCDOCUMENTINFORMATIONRELATIONSHIP($,$,#{id},(#{}),$);\n", 100 + id, id % 40 + 1);
        let class = |id| format!("#{id}=IFCCLASSIFICATIONREFERENCE($,'a',$,#{},$,$);\n", id % 20 + 201);
        let records: String = (1..=40).map(document).chain((1..=40).map(link)).chain((201..=220).map(class)).collect();
        crate::testing::file("IFC4", &(records + "#300=IFCRELASSOCIATESDOCUMENT($,$,$,$,$,#7);"))
    }

    proptest! {
        #![proptest_config(ProptestConfig { max_shrink_iters: 200, ..crate::testing::seeded(150) })]

        #[test]
        fn edits_give_the_findings_of_a_fresh_read(
            model in select(vec![MODELS[0].to_owned(), MODELS[1].to_owned(), tangled_register()]),
            line_break in select(&["\n", "\n", "\r\n", "\n "][..]),
            choices in choices(),
        ) {
            edit_at_random(&model.replace("\r\n", "\n").replace('\n', line_break), &choices);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..crate::testing::seeded(1) })]

        #[test]
        fn random_edits_of_every_example_do_so_too(all_choices in prop::collection::vec(choices(), 97)) {
            for (text, choices) in examples().iter().flatten().zip(all_choices.iter().cycle()) {
                edit_at_random(text, &choices[..choices.len().min(4)]);
            }
        }
    }

    #[test]
    fn every_example_follows_the_edit_that_mends_it_and_the_loss_of_each_record() {
        for [bad, good] in examples() {
            let (span, mended) = crate::text::difference(&bad, &good);
            let mut steps =
                vec![(span.start, span.len(), mended, true), (span.start, mended.len(), &bad.as_str()[span], true)];
            for line in bad.lines().filter(|line| line.starts_with('#')).map(str::trim_end) {
                let start = line.as_ptr().addr() - bad.as_ptr().addr();
                steps.extend([(start, line.len(), "", true), (start, 0, line, true)]);
            }
            editing(&bad, &steps);
        }
    }

    #[test]
    fn a_check_of_an_older_copy_misses_no_edit() {
        let text = crate::testing::BUILDINGS[1].replacen("\n#", "\n#9000=IFCCARTESIANPOINT((0.,0.));\n#", 1);
        let levels = checks::Levels { profile: checks::Profile::BuildingSmart, ..Default::default() };
        let surroundings = Defaults(Registry::new(checks::all(), levels));
        let (older, checker) = (Document::new(text.clone(), Unit::Utf8), Checker::default());
        let mut session = Session { text, document: older.clone(), checker, surroundings: &surroundings };
        let (end, user) = (session.text.rfind("ENDSEC").unwrap(), "#9001=IFCAXIS2PLACEMENT2D(#9000,$);\n");
        session.text.insert_str(end, user);
        let change = session.document.edit(Span::empty(end), user);
        session.checker.catch_up(&older.model, &surroundings, NEVER);
        assert!(older.model.has_checked_counts());
        session.checker.invalidate(change);
        session.check("an edit that overtook the first check");
    }

    #[test]
    fn a_comment_that_runs_on_is_found_wherever_blocks_end() {
        (0..300).step_by(20).for_each(|length| editing(MODELS[0], &[(700, length, "", true), (900, 0, "\n/*", true)]));
    }

    #[test]
    fn a_point_that_loses_a_dimension_updates_what_is_built_on_it() {
        let text = MODELS[0];
        let at = text.find("#30=IFCCARTESIANPOINT((0.,0.").unwrap() + 28;
        let (mut document, mut checker) = (Document::new(text.to_owned(), Unit::Utf8), Checker::default());
        let mut rules_after = |span, insert| {
            checker.invalidate(document.edit(span, insert));
            checker.catch_up(&document.model, &*ALL_CHECKS, NEVER);
            Vec::from_iter(
                findings(&checker, &document.model).iter().filter_map(|found| Some(found.finding.rule?.to_string())),
            )
        };
        assert_eq!(rules_after(Span::empty(0), ""), [""; 0]);
        assert_eq!(rules_after(Span::empty(at), ",0."), ["IfcPolyline.SameDim", "IfcArbitraryClosedProfileDef.WR1"]);
        assert_eq!(rules_after(Span::new(at, at + 3), ""), [""; 0]);
    }
}
