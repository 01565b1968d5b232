//! Code actions: the fixes of findings, ignore comments, and authoring.

use super::{Document, attach, removal};
use crate::checks::fixes::{self, Reach};
use crate::checks::{Checker, Finding, Located, Surroundings};
use crate::model::{Model, View};
use crate::syntax::Role;
use crate::text::{Edit, Span};
use std::sync::Arc;

/// How many findings in one selection get their actions.
const MAX_FINDINGS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    Fix { is_safe: bool },
    Ignore,
    Authoring,
    FixAll,
}

pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    pub edits: Vec<Edit>,
    pub finding: Option<Located<Finding>>,
}

impl Action {
    pub(super) fn authoring(title: String, edits: Vec<Edit>) -> Action {
        Action { title, kind: ActionKind::Authoring, edits, finding: None }
    }
}

/// The fixes of the findings that meet `span`, or failing those, of the findings in the same record.
pub fn quick_fixes(document: &Document, span: Span, surroundings: &dyn Surroundings) -> Vec<Action> {
    let model = &document.model;
    let checker = Checker::around(model, span);
    let mut findings = checker.findings(model, surroundings);
    let is_hit = findings.iter().any(|found| found.span().meets(span));
    findings.retain(|found| {
        if is_hit { found.span() } else { found.place.map_or(found.span(), |place| model.span(place)) }.meets(span)
    });
    findings.truncate(MAX_FINDINGS);

    let action = |found: &Located<&Finding>, title: String, kind, edits| Action {
        title,
        kind,
        edits,
        finding: Some(found.cloned()),
    };
    let mut actions = Vec::new();
    for (found, fix) in findings.iter().flat_map(|found| found.finding.fixes.iter().map(move |fix| (found, fix))) {
        let title = fix.title[..1].to_uppercase() + &fix.title[1..];
        actions.push(action(
            found,
            title,
            ActionKind::Fix { is_safe: fix.is_safe },
            fixes::edits(model, found.base, fix, &|| document.writer()),
        ));
    }
    for found in &findings {
        for (title, edit) in ignore_comments(model, found) {
            actions.extend(
                (!actions.iter().any(|other| other.edits == [edit.clone()]))
                    .then(|| action(found, title, ActionKind::Ignore, vec![edit])),
            );
        }
    }
    actions
}

fn ignore_comments(model: &Model, found: &Located<&Finding>) -> Vec<(String, Edit)> {
    let Some(place) =
        found.place.filter(|&place| model.statement(place).is_readable() && found.finding.code.name != "syntax-error")
    else {
        return Vec::new();
    };
    let name = found.finding.name();
    // A comment that ends a line belongs to the statement before it, so one in mid-line gets no line break.
    let before = |start: usize, directive: &str| {
        let starts_line = (0..start)
            .rev()
            .filter_map(|at| model.byte(at))
            .find(|byte| !b" \t".contains(byte))
            .is_none_or(crate::text::is_line_break);
        Edit::new(
            Span::empty(start),
            format!("/* ifcls: {directive} {name} */{}", if starts_line { model.line_break() } else { "" }),
        )
    };
    let top = model.frame().filter(|&place| model.statement(place).role == Role::Keyword).nth(1);
    let whole_file =
        top.map(|top| (format!("Ignore {name} in this file"), before(model.span(top).start, "ignore-file")));
    [(format!("Ignore {name} in this record"), before(model.span(place).start, "ignore"))]
        .into_iter()
        .chain(whole_file)
        .collect()
}

pub fn fix_all(document: &Document, surroundings: &dyn Surroundings) -> Option<Action> {
    let fixed = fixes::fix_all(Arc::new(document.text.contents()), surroundings, Reach::All);
    (fixed.count > 0).then(|| Action {
        title: format!("Apply all safe fixes ({})", fixed.count),
        kind: ActionKind::FixAll,
        edits: fixed.edits(),
        finding: None,
    })
}

/// The actions on the record at `offset`.
pub fn authoring(document: &Document, offset: usize) -> Vec<Action> {
    let (model, view) = (&document.model, View::new(&document.model));
    let place = model.place_before(offset).filter(|&place| model.span(place).touches(offset));
    let Some(it) =
        place.and_then(|place| view.instance(model.statement(place).id)).filter(|it| it.value_starts().is_some())
    else {
        return Vec::new();
    };
    attach::actions(document, it).into_iter().chain(removal::action(it)).collect()
}

#[cfg(test)]
mod tests {
    use super::super::testing::{at_cursor, records_after};
    use super::*;
    use crate::testing::{self, Defaults};
    use crate::text::{Unit, apply};

    #[test]
    fn fixes_come_before_ignore_comments() {
        let (document, offset) = at_cursor("IFC4", "#1=IFCCLASSIFICATION($,$,'03/|04/2024','C',$,$,*);");
        let titles: Vec<_> = quick_fixes(&document, Span::empty(offset), &Defaults::default())
            .into_iter()
            .map(|action| action.title)
            .collect();
        assert_eq!(
            titles,
            [
                "Write '2024-04-03' (3 April)",
                "Write '2024-03-04' (4 March)",
                "Ignore invalid-date in this record",
                "Ignore invalid-date in this file"
            ]
        );
    }

    #[test]
    fn fix_all_leaves_what_is_in_doubt() {
        let (document, _) = at_cursor("IFC4", "#1=IfcClassification($,$,'03/04/2024','C',$,$,*)");
        let edits = fix_all(&document, &Defaults::default()).unwrap().edits;
        assert_eq!(records_after(&document, &edits), "#1=IFCCLASSIFICATION($,$,'03/04/2024','C',$,$,$);");
    }

    #[test]
    fn ignore_comments_work_with_any_line_ends() {
        for line_break in ["\n", "\r\n", "\r", ""] {
            let text =
                testing::file("IFC4", "#1=IFCDIRECTION((0.,0.));\n#2=IFCDIRECTION((0.,0.));").replace('\n', line_break);
            let document = Document::new(text.clone(), Unit::Utf8);
            let actions = quick_fixes(&document, Span::empty(text.rfind("0.").unwrap()), &Defaults::default());
            let left = |action: &Action| {
                Vec::from_iter(
                    testing::findings(&apply(&text, &action.edits)).iter().filter_map(|found| found.instance),
                )
            };
            assert_eq!(actions.iter().map(left).collect::<Vec<_>>(), [vec![1], vec![]], "{line_break:?}");
        }
    }
}
