//! One code action: a title now, and edits when it is chosen.

use super::Document;
use super::menu::Group;
use crate::checks::{Finding, Located};
use crate::edits::{Draft, Refusal};
use crate::model::{Model, Stop};
use crate::syntax::{Kind, Lexer, Token, parse_id};
use crate::text::Edit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    Fix { is_safe: bool },
    Ignore,
    Authoring,
}

/// A value that a picker asks for.
#[derive(Clone, Debug, PartialEq)]
pub struct Prompt {
    pub question: String,
    /// What the answer starts as, and what it is in a client that cannot ask.
    pub value: String,
    /// If there are any, the answer is one of them.
    pub options: Vec<String>,
}

impl Prompt {
    pub fn new(question: impl Into<String>, value: impl Into<String>) -> Prompt {
        Prompt { question: question.into(), value: value.into(), options: Vec::new() }
    }
}

type Build<'a> = Box<dyn Fn(&mut Draft, &[String]) -> Option<String> + 'a>;

pub struct Action<'a> {
    pub title: String,
    /// A picker shows it beside the title.
    pub detail: Option<String>,
    pub kind: ActionKind,
    pub finding: Option<Located<Finding>>,
    pub group: Option<Group>,
    pub prompts: Vec<Prompt>,
    /// With the values that its prompts start with it does nothing, so only a client that can ask gets it.
    pub needs_answers: bool,
    is_revealing: bool,
    is_vetted: bool,
    build: Build<'a>,
}

/// What an action comes to.
#[derive(Default)]
pub struct Outcome {
    pub edits: Vec<Edit>,
    /// Where the cursor goes, in the text after the edits.
    pub cursor: Option<usize>,
    pub notice: Option<String>,
}

impl<'a> Action<'a> {
    pub(super) fn authoring(title: impl Into<String>, build: impl Fn(&mut Draft) + 'a) -> Action<'a> {
        Action::asking(title, Vec::new(), move |draft, _| build(draft))
    }

    /// `build` gets one answer for each prompt.
    pub(super) fn asking(
        title: impl Into<String>,
        prompts: Vec<Prompt>,
        build: impl Fn(&mut Draft, &[String]) + 'a,
    ) -> Action<'a> {
        Action::with_notice(title.into(), prompts, move |draft, answers| {
            build(draft, answers);
            None
        })
    }

    /// `build` also gives what the user should be told, such as what it had to leave undone.
    pub(super) fn with_notice(
        title: String,
        prompts: Vec<Prompt>,
        build: impl Fn(&mut Draft, &[String]) -> Option<String> + 'a,
    ) -> Action<'a> {
        let (kind, build) = (ActionKind::Authoring, Box::new(build));
        Action {
            title,
            detail: None,
            kind,
            finding: None,
            group: None,
            prompts,
            needs_answers: false,
            is_revealing: false,
            is_vetted: false,
            build,
        }
    }

    /// Makes it a quick fix or an ignore comment for a finding.
    pub(super) fn answering(self, found: &Located<&Finding>, kind: ActionKind) -> Action<'a> {
        Action { kind, finding: Some(found.cloned()), ..self }
    }

    pub(super) fn in_group(self, group: Group) -> Action<'a> {
        Action { group: Some(group), ..self }
    }

    /// The cursor goes to the first new record, and there to the first value that people change.
    pub(super) fn revealing(self) -> Action<'a> {
        Action { is_revealing: true, ..self }
    }

    /// It is refused if its result has a new error. That takes a check of the whole file.
    pub(super) fn vetted(self) -> Action<'a> {
        Action { is_vetted: true, ..self }
    }

    /// A prompt without an answer takes its own value.
    pub fn carry_out(&self, document: &Document, answers: &[String], stop: Stop) -> Result<Outcome, Refusal> {
        let unanswered = self.prompts.iter().skip(answers.len()).map(|prompt| prompt.value.clone());
        let answers = Vec::from_iter(answers.iter().cloned().chain(unanswered));
        let mut draft = document.draft().stopped_by(stop);
        let notice = (self.build)(&mut draft, &answers);
        let edits = draft.finish()?;
        if self.is_vetted {
            document.refuse_new_errors(&edits, stop)?;
        }
        let cursor = if self.is_revealing { first_new_value(&document.model, &edits) } else { None };
        Ok(Outcome { edits, cursor, notice })
    }

    #[cfg(test)]
    pub fn edits(&self, document: &Document) -> Vec<Edit> {
        let outcome = self.carry_out(document, &[], crate::model::NEVER);
        outcome.unwrap_or_else(|refusal| panic!("{}: {refusal}", self.title)).edits
    }
}

/// `edits` are in the order of the file, and the offset counts in the text after them.
fn first_new_value(model: &Model, edits: &[Edit]) -> Option<usize> {
    let (mut added, mut removed) = (0, 0);
    for edit in edits {
        let text = edit.text.as_str();
        let tokens = Vec::from_iter(Lexer::new(text, 0));
        let starts_new_record = |pair: &[Token]| {
            let is_head = pair[0].kind == Kind::Id && pair[1].kind == Kind::Equals;
            is_head && model.definition(parse_id(&text[pair[0].span()])).is_none()
        };
        if let Some(first) = tokens.windows(2).position(starts_new_record) {
            let record = tokens[first..].split(|token| token.kind == Kind::Semicolon).next()?;
            return Some(edit.span.start + added - removed + value_to_change(text, record));
        }
        added += text.len();
        removed += edit.span.len();
    }
    None
}

/// A property's value, else the first number or string that is no GlobalId, else the record's start.
fn value_to_change(text: &str, record: &[Token]) -> usize {
    const GLOBAL_ID_LENGTH: usize = 22;
    let values = record.iter().position(|token| token.kind == Kind::Open).map_or(record, |open| &record[open + 1..]);
    let typed = values.iter().position(|token| token.kind == Kind::Keyword).and_then(|at| values.get(at + 2));
    let is_changed_by_people = |&(index, token): &(usize, &Token)| match token.kind {
        Kind::String => index > 0 || token.span().len() != GLOBAL_ID_LENGTH + "''".len(),
        kind => matches!(kind, Kind::Integer | Kind::Real),
    };
    let plain = values.iter().enumerate().find(is_changed_by_people).map(|(_, token)| token);
    let token = typed.or(plain).unwrap_or(&record[0]);
    token.start + usize::from(text[token.span()].starts_with('\''))
}

#[test]
fn the_cursor_goes_to_the_first_value_of_the_first_new_record() {
    use crate::text::{Span, apply};
    let text = crate::checks::testing::file("IFC4", "#1=IFCMATERIAL('Oak',$,$);");
    let model = crate::checks::testing::model("IFC4", "#1=IFCMATERIAL('Oak',$,$);");
    for marked in [
        "/* #7=A(1) */\n#2=IFCCARTESIANPOINT((|1.,2.));\n#3=IFCMATERIAL('a',$,$);",
        "#2=IFCGROUP('0aaaaaaaaaaaaaaaaaaaaa',$,'|Group',$,$);",
        "#2=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(|.F.),$);",
        "#1=IFCMATERIAL('a',$,$);|#2=IFCLOCALPLACEMENT($,#9);#3=IFCMATERIAL('a',$,$);",
    ] {
        let (oak, end) = (text.find("Oak").unwrap(), text.rfind("ENDSEC").unwrap());
        let edits = |new: &str| [Edit::new(Span::new(oak, oak + 3), "x"), Edit::new(Span::empty(end), new)];
        assert_eq!(first_new_value(&model, &edits(&marked.replace('|', ""))), apply(&text, &edits(marked)).find('|'));
    }
}
