//! Makes slips in sound models, and sees whether the findings lead back.

use crate::checks::testing::{self, Defaults};
use crate::checks::{Finding, Located, Severity, fixes};
use crate::model::NEVER;
use crate::syntax::dates::Form;
use crate::syntax::{Elements, Kind, Lexer, Token, strings};
use crate::text::{Edit, Span, apply};
use proptest::prelude::*;
use proptest::sample::Index;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What a text says, whatever its layout, comments and spelling of numbers and escapes.
fn values(text: &str) -> Vec<String> {
    let value = |token: Token| match (token.kind, &text[token.span()]) {
        (Kind::Real, real) => format!("{:?}", real.parse::<f64>().unwrap()),
        (Kind::String, string) if strings::flaws(&string[1..string.len() - 1]).is_empty() => {
            format!("'{}", strings::decode(&string[1..string.len() - 1]))
        }
        (_, other) => other.to_owned(),
    };
    Lexer::new(text, 0).filter(|token| token.kind != Kind::Comment).map(value).collect()
}

struct Outcome {
    errors: usize,
    /// One of the first three fixes gives what was meant.
    is_cured: bool,
    is_cured_first: bool,
    /// The safe fixes change values, and not to what was meant.
    is_harmed: bool,
}

fn outcome(typed: &str, meant: &str) -> Outcome {
    let findings = testing::findings(typed);
    let of = |severity| Vec::from_iter(findings.iter().filter(|found| found.severity == severity));
    let errors = of(Severity::Error);
    let shown: Vec<&Located<Finding>> = if errors.is_empty() { of(Severity::Warning) } else { errors.clone() };
    let offered = shown.into_iter().flat_map(|found| found.finding.fixes.iter().map(move |fix| (found, fix))).take(3);
    let cures =
        Vec::from_iter(offered.map(|(found, fix)| values(&testing::applied(typed, found, fix)) == values(meant)));
    let fixed = fixes::fix_all(Arc::new(typed.to_owned()), &Defaults::default(), testing::SAFE, NEVER).unwrap().text;
    Outcome {
        errors: errors.len(),
        is_cured: cures.contains(&true),
        is_cured_first: cures.first() == Some(&true),
        is_harmed: ![values(meant), values(typed)].contains(&values(&fixed)),
    }
}

/// `slips.repairs` explains its notation.
#[test]
fn recorded_slips_are_cured_and_none_is_harmed() {
    const PRELUDE: &str = "#1=IFCPROJECT('0aaaaaaaaaaaaaaaaaaaaa',$,'Project',$,$,$,$,$,$);
        #2=IFCDOCUMENTINFORMATION('D1','Manual',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
        #3=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);\n";
    let cases = include_str!("../../../../tests/cases/slips.repairs").replace("\r\n", "\n");
    for case in cases.replace("<U+00A0>", "\u{a0}").replace("<U+200B>", "\u{200b}").split("\n== ").skip(1) {
        let (head, body) = case.split_once('\n').unwrap();
        let (typed, verdict) = body.split_once("\n-- ").unwrap();
        let (verdict, meant) = verdict.trim_end().split_once('\n').unwrap_or((verdict.trim_end(), typed));
        let file = |records: &str| testing::file(head.split_once(" | ").unwrap().1, &format!("{PRELUDE}{records}"));
        let Outcome { errors, is_cured, is_cured_first, is_harmed } = outcome(&file(typed), &file(meant));
        let holds = match verdict {
            "means" => errors <= 1 && is_cured,
            "first" => errors == 1 && is_cured_first,
            "unclear" => errors == 1,
            _ => errors == 0,
        };
        assert!(holds && !is_harmed, "{head}: {errors} errors, cured {is_cured}, harmed {is_harmed}");
    }
}

/// The ways to mistype one token.
fn misspellings(kind: Kind, token: &str) -> Vec<String> {
    let (head, tail) = (&token[..token.len() - 1], &token[1..]);
    let mut wrong = match kind {
        Kind::Comma => vec![";".to_owned()],
        Kind::Semicolon => vec![",".to_owned()],
        Kind::Equals => vec![":".to_owned()],
        Kind::Id => vec![tail.to_owned(), format!("#{token}"), format!("# {tail}"), format!("\u{a0}{token}")],
        Kind::Keyword => vec![format!("\u{200b}{token}")],
        Kind::Dollar => vec!["null".to_owned(), "$$".to_owned()],
        Kind::Enumeration => {
            vec![head.to_owned(), tail.to_owned(), token.trim_matches('.').to_owned(), format!("{token}.")]
        }
        Kind::Real => vec![
            token.replace('.', ".."),
            token.replace('-', "–"),
            token.replace('.', ",").trim_end_matches(',').to_owned(),
        ],
        Kind::String if token.len() > 2 => {
            let inner = &head[1..];
            vec![
                head.into(),
                tail.into(),
                format!("'{token}"),
                format!("{token}'"),
                format!("\"{inner}\""),
                format!("{head}’"),
                format!("‘{inner}’"),
            ]
        }
        _ => Vec::new(),
    };
    if matches!(kind, Kind::Comma | Kind::Open | Kind::Close | Kind::Semicolon | Kind::Equals) {
        wrong.extend([String::new(), token.repeat(2)]);
    }
    wrong
}

/// Every slip in the records of a model, by its kind.
fn slips(model: &str) -> BTreeMap<String, Vec<Edit>> {
    let mut slips: BTreeMap<String, Vec<Edit>> = BTreeMap::new();
    let (start, end) = (model.find("DATA;").unwrap() + 5, model.rfind("ENDSEC;").unwrap());
    let tokens = Vec::from_iter(Lexer::new(&model[..end], start).filter(|token| token.kind != Kind::Comment));
    for token in &tokens {
        for (index, wrong) in misspellings(token.kind, &model[token.span()]).into_iter().enumerate() {
            slips.entry(format!("{:?} {index}", token.kind)).or_default().push(Edit::new(token.span(), wrong));
        }
    }
    for open in tokens.windows(3).filter(|three| three[0].kind == Kind::Equals && three[2].kind == Kind::Open) {
        for pair in Vec::from_iter(Elements::new(model, open[2].start)).windows(2) {
            let (first, second, both) = (&model[pair[0]], &model[pair[1]], Span::new(pair[0].start, pair[1].end));
            let mut add =
                |kind: &str, text: String| slips.entry(kind.to_owned()).or_default().push(Edit::new(both, text));
            add("swapped", format!("{second},{first}"));
            add("extra $", format!("{first},$,{second}"));
            if first == "$" {
                add("skipped $", second.to_owned());
            }
        }
    }
    slips
}

/// The slips that a program or a person makes in every number or date.
fn habits(model: &str) -> BTreeMap<String, Vec<Edit>> {
    let start = model.find("DATA;").unwrap();
    let all = |kind: Kind, wrong: &dyn Fn(&str) -> Option<String>| {
        let tokens = Lexer::new(model, start).filter(|token| token.kind == kind);
        Vec::from_iter(tokens.filter_map(|token| Some(Edit::new(token.span(), wrong(&model[token.span()])?))))
    };
    let with_commas = |point_at_end: &'static str| {
        all(Kind::Real, &|real| {
            Some(
                real.strip_suffix('.').map_or_else(|| real.replace('.', ","), |whole| format!("{whole}{point_at_end}")),
            )
        })
    };
    let reordered = |order: [usize; 3]| {
        all(Kind::String, &|string| {
            let day = string.get(1..11).filter(|day| Form::Date.parse(day).is_ok())?;
            let parts = Vec::from_iter(day.split('-'));
            Some(string.replace(day, &order.map(|index| parts[index]).join("/")))
        })
    };
    let mut habits = BTreeMap::from_iter(["", ".", ",", ",0"].map(|end| (format!("1,5 and 1{end}"), with_commas(end))));
    habits.extend([("day first".to_owned(), reordered([2, 1, 0])), ("month first".to_owned(), reordered([1, 2, 0]))]);
    habits
}

/// The values of each line, with reals and integers alike, since `1` for `1.` says nothing else.
fn values_by_line(text: &str) -> Vec<Vec<String>> {
    let plain = |value: String| value.strip_suffix(".0").map_or(value.clone(), str::to_owned);
    text.lines().map(|line| values(line).into_iter().map(plain).collect()).collect()
}

/// The errors of a text by their line and code.
fn errors(text: &str) -> Vec<(usize, String)> {
    let findings = testing::findings(text).into_iter().filter(|found| found.severity == Severity::Error);
    findings.map(|found| (text[..found.span().start].matches('\n').count(), found.finding.name())).collect()
}

/// It gives the number of lines that `--unsafe-fixes` restores.
fn assert_fixes_do_no_harm(kind: &str, typed: &str, meant: &str, is_habit: bool) -> usize {
    let fixed = |text: &str, takes_unsafe| {
        let policy = fixes::Policy { takes_unsafe };
        fixes::fix_all(Arc::new(text.to_owned()), &Defaults::default(), policy, NEVER).unwrap().text
    };
    let (safely, boldly) = (fixed(typed, false), fixed(typed, true));
    let (as_typed, as_meant) = (values_by_line(typed), values_by_line(meant));
    let (errors_before, errors_after) = (errors(&safely), errors(&boldly));
    // A habit's fix may mend some lists of a record and leave its error for the others.
    let assert_no_line_is_wrong = |text: &str, errors: &[(usize, String)]| {
        for (index, line) in values_by_line(text).into_iter().enumerate() {
            let is_reported = is_habit && errors.iter().any(|(line, _)| *line == index);
            let [typed, fixed] = [typed, text].map(|text| text.lines().nth(index).unwrap());
            assert!(
                line == as_meant[index] || line == as_typed[index] || is_reported,
                "{kind}: {typed} became {fixed}"
            );
        }
    };
    assert_no_line_is_wrong(&safely, &errors_before);
    if is_habit {
        assert_no_line_is_wrong(&boldly, &errors_after);
    }
    let added = errors_after.iter().find(|error| !errors_before.contains(error));
    assert!(added.is_none() && errors_after.len() <= errors_before.len(), "{kind}: {added:?} in\n{boldly}");
    let restored = values_by_line(&boldly);
    (0..as_meant.len())
        .filter(|&index| as_typed[index] != as_meant[index] && restored[index] == as_meant[index])
        .count()
}

const MODELS: [&str; 3] =
    [include_str!("../../../../examples/clean.ifc"), testing::RICH_MODELS[0], testing::RICH_MODELS[1]];

/// With a line for each record, and none for comments.
fn on_single_lines(model: &str) -> String {
    let tokens = Lexer::new(model, 0).filter(|token| token.kind != Kind::Comment);
    let written = |token: Token| {
        if token.kind == Kind::Semicolon { ";\n".into() } else { strings::unwrapped(&model[token.span()]) }
    };
    tokens.map(written).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..testing::seeded(1) })]

    #[test]
    fn one_slip_in_many_records_is_not_made_worse(choices in prop::collection::vec(any::<Index>(), 40)) {
        let mut restored = 0;
        for model in MODELS.map(on_single_lines) {
            let line_of = |edit: &Edit| model[..edit.span.start].matches('\n').count();
            for (kind, edits) in slips(&model) {
                let one_a_line = BTreeMap::from_iter(choices.iter().map(|choice| choice.get(&edits)).map(|edit| (line_of(edit), edit.clone())));
                let typed = apply(&model, &Vec::from_iter(one_a_line.into_values()));
                restored += assert_fixes_do_no_harm(&kind, &typed, &model, false);
            }
            for (kind, edits) in habits(&model) {
                let some_lines = Vec::from_iter(choices.iter().map(|choice| choice.index(model.lines().count())));
                let some = Vec::from_iter(edits.iter().filter(|edit| some_lines.contains(&line_of(edit))).cloned());
                for edits in [edits, some] {
                    restored += assert_fixes_do_no_harm(&kind, &apply(&model, &edits), &model, true);
                }
            }
        }
        assert!(restored > 2000, "only {restored} records were restored");
    }

    #[test]
    fn random_slips_get_one_finding_a_cure_and_no_harm(choices in prop::collection::vec(any::<Index>(), 4)) {
        let (mut tried, mut single, mut cured) = (0, 0, 0);
        for model in MODELS {
            let faults = testing::findings(model).iter().filter(|found| found.severity == Severity::Error).count();
            assert_eq!(faults, 0);
            for edits in slips(model).into_values() {
                for choice in &choices {
                    let typed = apply(model, std::slice::from_ref(choice.get(&edits)));
                    let Outcome { errors, is_cured, is_harmed, .. } = outcome(&typed, model);
                    // Some slips leave a sound model that says something else.
                    if errors > 0 {
                        assert!(!is_harmed, "{:?} in\n{typed}", choice.get(&edits));
                        tried += 1;
                        single += usize::from(errors == 1);
                        cured += usize::from(is_cured);
                    }
                }
            }
        }
        assert!(tried > 300 && single * 100 >= tried * 98 && cured * 100 >= tried * 90, "{tried} tried, {single} single, {cured} cured");
    }
}
