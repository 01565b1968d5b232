//! The findings after any series of edits equal those of a fresh read.

use crate::checks::testing::Defaults;
use crate::checks::{self, Code};
use crate::checks::{Checker, Registry};
use crate::ide::Document;
use crate::invariants::{ALL_CHECKS, Session, decoding, editing, findings, reading};
use crate::model::NEVER;
use crate::text::{Span, Unit};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::checks::testing::RICH_MODELS as MODELS;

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
        4 => {
            text.match_indices(",0.)").nth(at.index(8)).map_or((0, 0, String::new()), |(at, _)| (at, 3, String::new()))
        }
        5 => (at.index(text.len()), other.index(400), piece.to_owned()),
        _ => (at.index(text.len()), other.index(4) / 2, piece.to_owned()),
    }
}

/// The kind of edit, two places in the text, a piece to insert, whether a check follows, and whether it is undone.
type Choice = (u8, Index, Index, &'static str, bool, bool);

fn choices() -> impl Strategy<Value = Vec<Choice>> {
    prop::collection::vec((0..9u8, any::<Index>(), any::<Index>(), select(PIECES), any::<bool>(), any::<bool>()), 1..14)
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
    let of_codes = Code::all().map(|code| [code.bad, code.good].map(crate::checks::testing::example_file));
    let spread = |text: String| text.replace(";\n#", &format!(";{}\n#", " ".repeat(200)));
    checks::example_models().into_iter().chain(of_codes).map(|pair| pair.map(spread)).collect()
}

/// Chains and groups that are too large for a record to search on its own.
fn tangled_register() -> String {
    let document = |id| format!("#{id}=IFCDOCUMENTINFORMATION('{}','N',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);\n", id % 3);
    let link = |id| format!("#{}=IFCDOCUMENTINFORMATIONRELATIONSHIP($,$,#{id},(#{}),$);\n", 100 + id, id % 40 + 1);
    let class = |id| format!("#{id}=IFCCLASSIFICATIONREFERENCE($,'a',$,#{},$,$);\n", id % 20 + 201);
    let records: String = (1..=40).map(document).chain((1..=40).map(link)).chain((201..=220).map(class)).collect();
    crate::checks::testing::file("IFC4", &(records + "#300=IFCRELASSOCIATESDOCUMENT($,$,$,$,$,#7);"))
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 200, ..crate::checks::testing::seeded(150) })]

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
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..crate::checks::testing::seeded(1) })]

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
    let text = crate::checks::testing::BUILDINGS[1].replacen("\n#", "\n#9000=IFCCARTESIANPOINT((0.,0.));\n#", 1);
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

#[test]
fn findings_follow_the_evidence_of_a_habit_through_edits() {
    const EVIDENCE: &str = "#91=IFCPROPERTYSINGLEVALUE('A',$,IFCREAL(0,25),$);
#92=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0,125);
#93=IFCCARTESIANPOINT((2,5,3,5,0,25));";
    let records = format!(
        "#1=IFCCARTESIANPOINT((1,5,0));\n#2=IFCCARTESIANPOINT((2,5,0));\n#3=IFCPOLYLINE((#2,#4));\n\
         #4=IFCCARTESIANPOINT((0.,0.));\n#5=IFCCLASSIFICATION($,$,'01/02/2026','C',$,$,$);\n{EVIDENCE}\n\
         #6=IFCCLASSIFICATION($,$,'31/01/2026','D',$,$,$);\n#7=IFCMATERIAL('Oak',$,$);\n#7=IFCMATERIAL('Ash',$,$);\n\
         #8=IFCMATERIALLIST((#7));"
    );
    let text = crate::checks::testing::file("IFC4", &records.replace(";\n", &format!(";{}\n", " ".repeat(200))));
    let lines = Vec::from_iter(text.lines().filter(|line| line.starts_with('#')).map(str::trim_end));
    let start = |line: &str| line.as_ptr().addr() - text.as_ptr().addr();
    // Each line goes and comes back, then all go from the last, and come back from the first.
    let mut steps = Vec::from_iter(
        lines.iter().flat_map(|&line| [(start(line), line.len(), "", true), (start(line), 0, line, true)]),
    );
    steps.extend(lines.iter().rev().map(|&line| (start(line), line.len(), "", true)));
    steps.extend(lines.iter().map(|&line| (start(line), 0, line, true)));
    editing(&text, &steps);
}
