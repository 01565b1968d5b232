//! Says what is wrong with a statement that does not parse, by trying the likely repairs on it.

use super::repair::{self, Judge, Scene};
use super::values::Walker;
use super::{stray, surroundings};
use crate::checks::{Code, Finding, Fix, Severity};
use crate::model::Record;
use crate::syntax::{Expected, Fault, Health, Kind, MAX_DEPTH, Role, Token, strict_real};
use crate::text::{Span, excerpt};

pub static SYNTAX_ERROR: Code = Code {
    name: "syntax-error",
    title: "Damaged text",
    severity: Severity::Error,
    finds: "Text that is not ISO 10303-21: a missing `;` or `)`, a stray apostrophe, an unclosed comment, a malformed \
            number, a missing section keyword or a Git conflict marker.",
    why: "Most programs stop reading at the first such fault. ifcls goes on at the next record.",
    fixes: "Safe: a repair that no other likely one rivals, and decimal commas that the number of values settles. \
            Unsafe: the best of several repairs, any that adds or removes more than punctuation, and decimal commas \
            that the rest of the file settles. Editor only: one of several equally likely repairs or readings.",
    bad: "#1=IFCMATERIAL('Builder's sand',$,$);",
    good: "#1=IFCMATERIAL('Builder''s sand',$,$);",
};

pub(super) fn error(span: Span, message: impl Into<String>) -> Finding {
    Finding::new(&SYNTAX_ERROR, span, message)
}

impl Walker<'_, '_> {
    #[cold]
    pub(super) fn loose_real(&mut self, token: Token) {
        let shown = excerpt(&self.text[token.span()], 40);
        let message =
            format!("{shown} is no real: it needs a digit, then a point, and an upper-case E for an exponent");
        // Where the values cannot be counted off, `5E-3` after `1,` may be the rest of that number.
        let whole_part =
            self.text[..token.start].strip_suffix(',').map(|head| head.trim_end_matches(|c: char| c.is_ascii_digit()));
        let follows_integer =
            whole_part.is_some_and(|head| head.len() + 1 < token.start && !head.ends_with(['.', '#']));
        let is_in_doubt = follows_integer && !self.instance.is_some_and(|it| it.is_well_formed());
        let fix = Fix::write(token.span(), strict_real(&self.text[token.span()]));
        self.add(error(token.span(), message).fix(if is_in_doubt { fix.one_at_a_time() } else { fix.safe() }));
    }
}

/// The finding about a statement that is not whole, unless the check of the file's frame has it.
#[cold]
pub(super) fn explain(record: Record) -> Option<Finding> {
    let Record { statement, text, .. } = record;
    if statement.role == Role::Padding || surroundings::is_prose(record) {
        return None;
    }
    if record.is_cut_off() {
        let last = text.char_indices().next_back().map_or(0, |(at, _)| at);
        let finding = error(Span::new(last, text.len()), "the file ends within this record, so it is cut off");
        return Some(finding.help("get the whole file again; references to the lost part are not checked"));
    }
    match (statement.role, statement.health) {
        (Role::LineComment, _) => return Some(stray::line_comment(text)),
        (Role::Junk, _) => return Some(stray::junk(text)),
        (_, Health::LacksSemicolon) => {
            let fix = Fix::new("add ;", Span::empty(text.len()), ";").safe();
            return Some(
                error(Span::new(text.len() - 1, text.len()), "a ; is missing at the end of this statement").fix(fix),
            );
        }
        _ => {}
    }
    let judge = Judge::new(record.view);
    let Some(fault) = judge.verdict(text).fault else { return Some(stray::junk(text)) };
    let is_beyond_repair = fault.expected == Expected::LessNesting || fault.found.kind == Kind::UnclosedComment;
    if !is_beyond_repair && conflict_marker(text, fault.found.start).is_none() {
        let mut repairs = repair::search(&judge, text, u32::MAX);
        // Where nothing makes the values fit, only a slip or two are worth a guess.
        repairs.ranked.retain(|repair| repair.verdict.is_sound() || repair.is_small());
        if let Some(best) = repairs.ranked.first() {
            let mut finding = error(best.cause().span, best.cause().message.clone()).fixes(repairs.fixes());
            if text.starts_with("##") && !text.contains(['\r', '\n']) {
                finding =
                    finding.fix(Fix::new("make it a comment", Span::new(0, text.len()), stray::as_comment(&text[1..])));
            }
            return Some(finding);
        }
    }
    Some(plain_fault(&Scene::new(text, fault)))
}

pub(super) fn first_line(text: &str, start: usize) -> Span {
    Span::new(start, text[start..].find(['\r', '\n']).map_or(text.len(), |length| start + length))
}

pub(super) fn unclosed_comment(start: usize) -> Finding {
    error(Span::new(start, start + 2), "this comment is never closed").help("end it with */")
}

pub(super) fn conflict_marker(text: &str, start: usize) -> Option<Finding> {
    let is_marker = ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().any(|marker| text[start..].starts_with(marker));
    is_marker.then(|| {
        error(first_line(text, start), "this is a Git conflict marker").help(
            "choose the quick fix Keep both, Take ours or Take theirs, and not Resolve in Merge Editor, which starts \
             again from lines and loses what is merged. Keep both needs whole markers and no other syntax error or \
             repeated id, so mend those first",
        )
    })
}

pub(super) fn is_oversized_id(word: &str) -> bool {
    word.strip_prefix('#').is_some_and(|digits| digits.len() > 19 && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// What the parser expected, for when no repair works.
fn plain_fault(scene: &Scene) -> Finding {
    let (Fault { expected, found }, word) = (scene.fault, scene.word());
    let shown = excerpt(&scene.text[word], 40);
    let needed = match expected {
        Expected::Equals => "=",
        Expected::Entity => "an entity name",
        Expected::Open => "(",
        Expected::Value => "a value",
        Expected::CommaOrClose => ", or )",
        Expected::Close => ") after the one value of a typed value",
        Expected::Semicolon | Expected::Statement => ";",
        Expected::LessNesting => return error(found.span(), format!("lists nest at most {MAX_DEPTH} deep")),
    };
    match found.kind {
        Kind::UnclosedComment => unclosed_comment(found.start),
        Kind::UnclosedString => error(Span::new(found.start, found.start + 1), "this string is never closed"),
        Kind::End => error(scene.previous().span(), format!("this record is unfinished: {needed} must follow")),
        _ if is_oversized_id(&scene.text[found.span()]) => error(found.span(), "this id does not fit in 64 bits"),
        _ if ["NAN", "INF", "#IND"].iter().any(|word| shown.to_uppercase().contains(word)) && shown.len() < 12 => {
            error(word, format!("{shown} is no number; the program that wrote it had no valid result"))
        }
        _ => conflict_marker(scene.text, found.start)
            .unwrap_or_else(|| error(word, format!("expected {needed} but found {shown}"))),
    }
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn apostrophes() {
        testing::structure().check(
            "IFC4",
            r#"#1=IFCMATERIAL('Builder's sand',$,$);
                                      ^ syntax-error: written twice
               #2=IFCMATERIAL('Oak,'dark',$);
                              ^^^^ syntax-error: never closed
               #3=IFCMATERIAL('Oak,$,$);
                              ^^^^ syntax-error: never closed
               #4=IFCMATERIAL("Oak",“it's”,$);
                              ^ syntax-error: plain apostrophes
               #5=IFCMATERIAL(Red oak,$,$);
                              ^^^^^^^ syntax-error: write 'Red oak'
               #6=IFCMATERIAL('a' 'b',$);
                                  ^^^ syntax-error: comma is missing
               #7=IFCMATERIALLIST((#1,#2,#3,#4,#5,#6));"#,
        );
    }

    #[test]
    fn punctuation() {
        testing::structure().check(
            "IFC4",
            "#1=IFCMATERIAL('A',$,$)
                                   ^ syntax-error: a ; is missing
             #2=IFCMATERIAL('A',$,$;
                                  ^ syntax-error: a ) is missing
             #3=IFCMATERIAL('A',,$);
                                ^ syntax-error: add $
             #4=IFCMATERIAL('A',$,$,);
                                   ^ syntax-error: remove it
             #5 IFCMATERIAL('A',$,$);
             ^^ syntax-error: = is missing
             #6=IFCMATERIAL('A',$,$);;
                                     ^ syntax-error: ends nothing
             #7=IFCMATERIALLIST([#1,#2]);
                                ^ syntax-error: square brackets
             #8=IFCMATERIAL('A'),$,$);
                               ^ syntax-error: too early
             #9=IFCPROPERTYLISTVALUE('A',$,(IFCLABEL('a'),$);
                                                        ^ syntax-error: a ) is missing
             #10=IFCMATERIAL('A',
                                ^ syntax-error: unfinished",
        );
    }

    #[test]
    fn numbers_and_words() {
        testing::structure().check(
            "IFC4",
            "#1=IFCCARTESIANPOINT((2E-3,-.5,1.e5));
                                   ^^^^ syntax-error: write 2.E-3
                                        ^^^ syntax-error: write -0.5
                                            ^^^^ syntax-error: write 1.E5
             #2=IFCCARTESIANPOINT((-1.#IND,0.));
                                   ^^^^^^^ syntax-error: no number
             #3=IFCSIUNIT(*,.LENGTHUNIT.,$,METRE);
                                           ^^^^^ syntax-error: write .METRE.
             #99999999999999999999=IFCMATERIAL('A',$,$);
             ^^^^^^^^^^^^^^^^^^^^^ syntax-error: 64 bits",
        );
    }

    #[test]
    fn text_between_records() {
        testing::structure().check(
            "IFC4",
            "<<<<<<< HEAD
             ^^^^^^^^^^^^ syntax-error: Git conflict marker
             #1=IFCMATERIAL('A',$,$);
             // note
             ^^^^^^^ syntax-error: like this
             #2=IFCMATERIAL('A', /* open
                                 ^^ syntax-error: never closed
             #3=IFCMATERIAL('A',$,$);
             /* open
             ^^ syntax-error: never closed
             #4=IFCMATERIAL($,$,$);
                            ^ missing-required",
        );
    }

    #[test]
    fn a_broken_record_still_defines_its_id_and_no_other() {
        testing::structure().check(
            "IFC4",
            "1=IFCMATERIAL('A',$,$);
             ^ syntax-error: write #1
             # 2=IFCMATERIAL('A',$,$);
             ^^^ syntax-error: write #2
             #3=IFCMATERIAL('A' 'see; #1=(x)',$);
                                ^^^^^^^^^^^^^ syntax-error: comma
             #4=IFCMATERIALLIST((#1,#2,#3));",
        );
    }

    #[test]
    fn a_date_without_apostrophes() {
        testing::structure().check(
            "IFC4",
            "#1=IFCLIBRARYINFORMATION('Doors',$,$,2025-01-01T00:00:00,$,$);
                                                  ^^^^^^^^^^^^^^^^^^^ syntax-error: write '2025-01-01T00:00:00'
             #2=IFCMATERIAL('Oak',$,$);",
        );
    }

    #[test]
    fn only_certain_repairs_are_safe() {
        assert_eq!(testing::structure().fixed("#1=IFCMATERIAL('it's',$,$);"), "#1=IFCMATERIAL('it''s',$,$);");
        for doubtful in ["#1=IFCMATERIAL('it's',$);", "#1=IFCMATERIAL('Oak,$,$);", "#1=IFCMATERIAL('A',,$);"] {
            assert_eq!(testing::structure().fixed(doubtful), doubtful);
        }
    }
}
