//! Makes slips in sound models, and sees whether the findings lead back.

use crate::checks::{Finding, Located, Severity, fixes};
use crate::model::NEVER;
use crate::syntax::{Elements, Kind, Lexer, Token, strings};
use crate::testing::{self, Defaults};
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
    /// The safe fixes change values, and not to what was meant.
    is_harmed: bool,
}

fn outcome(typed: &str, meant: &str) -> Outcome {
    let findings = testing::findings(typed);
    let of = |severity| Vec::from_iter(findings.iter().filter(|found| found.severity == severity));
    let errors = of(Severity::Error);
    let shown: Vec<&Located<Finding>> = if errors.is_empty() { of(Severity::Warning) } else { errors.clone() };
    let mut offered =
        shown.into_iter().flat_map(|found| found.finding.fixes.iter().map(move |fix| (found, fix))).take(3);
    let fixed = fixes::fix_all(Arc::new(typed.to_owned()), &Defaults::default(), testing::SAFE, NEVER).unwrap().text;
    Outcome {
        errors: errors.len(),
        is_cured: offered.any(|(found, fix)| values(&testing::applied(typed, found, fix)) == values(meant)),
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
        let Outcome { errors, is_cured, is_harmed } = outcome(&file(typed), &file(meant));
        let holds = match verdict {
            "means" => errors <= 1 && is_cured,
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

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..testing::seeded(1) })]

    #[test]
    fn random_slips_get_one_finding_a_cure_and_no_harm(choices in prop::collection::vec(any::<Index>(), 4)) {
        let models = [include_str!("../../../../examples/clean.ifc"), testing::RICH_MODELS[0], testing::RICH_MODELS[1]];
        let (mut tried, mut single, mut cured) = (0, 0, 0);
        for model in models {
            let faults = testing::findings(model).iter().filter(|found| found.severity == Severity::Error).count();
            assert_eq!(faults, 0);
            for edits in slips(model).into_values() {
                for choice in &choices {
                    let typed = apply(model, std::slice::from_ref(choice.get(&edits)));
                    let Outcome { errors, is_cured, is_harmed } = outcome(&typed, model);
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
