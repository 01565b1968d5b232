//! The code actions that answer a finding: its fixes and its ignore comments.

pub use super::action::{Action, ActionKind};
use super::menu::Group;
use super::{Document, authoring, merge};
use crate::checks::fixes::{self, Fixed, Policy};
use crate::checks::{Checker, Finding, Fix, Located, Severity, Surroundings, structure};
use crate::edits::{Draft, Refusal, needs};
use crate::model::{Model, Stop, View};
use crate::syntax::Role;
use crate::text::{Edit, Span, is_line_break};
use foldhash::HashMap;
use std::sync::Arc;

/// How many findings in one selection get their actions.
const MAX_FINDINGS: usize = 20;
/// A finding with more fixes than this is a list to choose from, such as the codes that a client allows.
const MAX_FIXES_SHOWN: usize = 3;
/// How far either side of a finding another like it is looked for, before all of them are offered a fix.
const NEARBY: usize = 512 * 1024;

/// The fixes of the findings that meet `span`, or failing those, of the findings in the same record.
pub fn quick_fixes<'a>(
    document: &Document,
    span: Span,
    surroundings: &'a dyn Surroundings,
    stop: Stop<'a>,
) -> Vec<Action<'a>> {
    let model = &document.model;
    let Some(checker) = Checker::around(model, span, surroundings, stop) else { return Vec::new() };
    let mut findings = checker.findings(model);
    if findings.iter().any(|found| found.span().meets(span)) {
        findings.retain(|found| found.span().meets(span));
    } else {
        findings.retain(|found| found.place.is_some_and(|place| model.span(place).meets(span)));
    }
    findings.truncate(MAX_FINDINGS);

    let mut actions = merge::actions(document, span, surroundings);
    actions.extend(as_remedy(authoring::renumber_pasted(document, span), &findings));
    for found in &findings {
        for (index, fix) in found.finding.fixes.iter().enumerate() {
            let (own, chosen) = (found.cloned(), fix.clone());
            let is_safe = fix.is_safe() && surroundings.misreading(model).is_none();
            let title = fix.title[..1].to_uppercase() + &fix.title[1..];
            let action = Action::authoring(title, move |draft| {
                surroundings.equip(draft);
                own.borrowed().build(&chosen, draft);
            });
            let action = action.answering(found, ActionKind::Fix { is_safe });
            let is_one_of_many = index > 0 && found.finding.fixes.len() > MAX_FIXES_SHOWN;
            actions.push(if is_one_of_many { action.in_group(Group::OtherFixes) } else { action });
        }
    }
    // A fix that restores what was meant goes before new records.
    let has_likely_fix = findings.first().is_some_and(|found| found.finding.likeliest_fix().is_some());
    let position = actions.len().min(usize::from(has_likely_fix));
    actions.splice(position..position, as_remedy(add_what_it_needs(document, span), &findings));
    for found in findings.iter().filter(|found| found.finding.unless_exists.is_some()).take(1) {
        let relinks =
            found.instance.map(|id| authoring::relinks(&View::new(model), id, surroundings)).unwrap_or_default();
        actions.extend(relinks.into_iter().map(|action| action.answering(found, ActionKind::Fix { is_safe: false })));
    }
    if let Some(found) = findings.iter().find(|found| !found.finding.fixes.is_empty()) {
        actions.extend(in_bulk(model, found, surroundings, stop));
    }
    let mut comments = Vec::new();
    for found in &findings {
        for (title, comment) in ignore_comments(model, found) {
            if !comments.contains(&comment) {
                comments.push(comment.clone());
                let action = Action::authoring(title, move |draft| draft.push(comment.clone()));
                actions.push(action.answering(found, ActionKind::Ignore).in_group(Group::Ignore));
            }
        }
    }
    with_distinct_titles(document, actions)
}

/// Makes a quick fix of an action that mends several findings at once.
fn as_remedy<'a>(action: Option<Action<'a>>, findings: &[Located<&Finding>]) -> Option<Action<'a>> {
    let first_error = findings.iter().find(|found| found.severity == Severity::Error).or(findings.first())?;
    Some(action?.answering(first_error, ActionKind::Fix { is_safe: false }))
}

fn add_what_it_needs<'a>(document: &Document, span: Span) -> Option<Action<'a>> {
    let [place] = authoring::selected_places(&document.model, span)[..] else { return None };
    let view = View::new(&document.model);
    if !view.at(place).is_some_and(|it| it.is_well_formed() && needs::lacks_records(it)) {
        return None;
    }
    let action = Action::authoring("Add what it needs", move |draft| {
        let view = draft.view();
        if let Some(it) = view.at(place) {
            needs::add_records(draft, it);
        }
    });
    Some(action.revealing())
}

/// Findings side by side can have fixes of one title. The later ones say where they are.
fn with_distinct_titles<'a>(document: &Document, mut actions: Vec<Action<'a>>) -> Vec<Action<'a>> {
    let mut first_spans = HashMap::default();
    actions.retain_mut(|action| {
        let span = action.finding.as_ref().map(Located::span);
        if let Some(span) =
            span.filter(|&span| first_spans.get(&action.title).is_some_and(|&first| first != Some(span)))
        {
            let position = document.text.position(span.start);
            action.title += &format!(" (line {}, column {})", position.line + 1, position.column + 1);
        }
        let is_new = !first_spans.contains_key(&action.title);
        first_spans.entry(action.title.clone()).or_insert(span);
        is_new
    });
    actions
}

/// One of a finding's fixes, in terms that hold for other findings too.
#[derive(Clone)]
struct Likeness {
    finding: Finding,
    manner: String,
    /// Among the finding's fixes of that manner, such as the two readings of a date.
    rank: usize,
}

impl Likeness {
    fn fix_of<'a>(&self, other: &'a Finding) -> Option<&'a Fix> {
        let Finding { code, rule, attribute, .. } = self.finding;
        // What a wrong value should be depends on where it stands.
        let is_like = (other.code, other.rule) == (code, rule)
            && (other.attribute == attribute || self.finding.safe_fix().is_some());
        if !is_like {
            return None;
        }
        let fix = other.fixes.iter().filter(|fix| fix.manner() == self.manner).nth(self.rank)?;
        // Who has seen a certain fix has not agreed to doubtful ones.
        (fix.is_repeatable() && (fix.is_safe() || self.finding.safe_fix().is_none())).then_some(fix)
    }
}

/// "Fix all like this", for each fix of a finding that has its like.
fn in_bulk<'a>(
    model: &Model,
    found: &Located<&Finding>,
    surroundings: &'a dyn Surroundings,
    stop: Stop<'a>,
) -> Vec<Action<'a>> {
    let nearby = Span::new(found.base.saturating_sub(NEARBY), found.base + NEARBY);
    let Some(checker) = Checker::around(model, nearby, surroundings, stop) else { return Vec::new() };
    let others = checker.findings(model);
    let mut actions = Vec::new();
    for (index, fix) in found.finding.fixes.iter().enumerate().filter(|(_, fix)| fix.is_repeatable()) {
        let rank = found.finding.fixes[..index].iter().filter(|earlier| earlier.manner() == fix.manner()).count();
        let like = Likeness { finding: found.finding.clone(), manner: fix.manner(), rank };
        if others.iter().filter(|other| like.fix_of(other.finding).is_some()).nth(1).is_none() {
            continue;
        }
        let build = move |draft: &mut Draft| {
            let model = draft.model;
            if let Some(cause) = surroundings.misreading(model) {
                draft.refuse(cause);
                return None;
            }
            surroundings.equip(draft);
            let checker = Checker::around(model, model.all(), surroundings, stop)?;
            let all = checker.findings(model);
            let mut chosen = Vec::from_iter(all.iter().filter_map(|other| Some((other, like.fix_of(other.finding)?))));
            let mut refusals = Vec::new();
            if !chosen.iter().all(|(_, fix)| fix.is_safe()) {
                let vetted = fixes::Vetting { model, findings: &all, surroundings, stop }.vet(chosen)?;
                (chosen, refusals) = (vetted.accepted, vetted.refusals);
            }
            refusals.extend(fixes::build_together(draft, chosen.into_iter()).refusals);
            shortfall(&refusals)
        };
        let action =
            Action::with_notice(format!("Fix all like this: {}", fix.title), Vec::new(), move |draft, _| build(draft));
        actions.push(action.answering(found, ActionKind::Fix { is_safe: false }));
    }
    actions
}

/// Tells of the fixes that a batch left out.
pub fn shortfall(reasons: &[String]) -> Option<String> {
    if reasons.is_empty() {
        return None;
    }
    Some(format!("some findings are left: {}", Refusal::Reasons(reasons.to_vec())))
}

fn ignore_comments(model: &Model, found: &Located<&Finding>) -> Vec<(String, Edit)> {
    let Some(place) = found.place else { return Vec::new() };
    // No program reads past these, so hiding them helps nobody.
    if !model.statement(place).is_readable() || found.finding.code == &structure::SYNTAX_ERROR {
        return Vec::new();
    }
    let name = found.finding.name();
    let comment_before = |start: usize, directive: &str| {
        // A comment that ends a line belongs to the statement before it, so one in mid-line gets no line break.
        let previous = (0..start).rev().filter_map(|at| model.byte(at)).find(|byte| !b" \t".contains(byte));
        let line_break = if previous.is_none_or(is_line_break) { model.line_break() } else { "" };
        Edit::new(Span::empty(start), format!("/* ifcls: {directive} {name} */{line_break}"))
    };
    let mut comments =
        vec![(format!("Ignore {name} in this record"), comment_before(model.span(place).start, "ignore"))];
    if let Some(header) = model.frame().filter(|&place| model.statement(place).role == Role::Keyword).nth(1) {
        comments.push((format!("Ignore {name} in this file"), comment_before(model.span(header).start, "ignore-file")));
    }
    comments
}

pub fn fix_all(document: &Document, surroundings: &dyn Surroundings, stop: Stop) -> Result<Fixed, Refusal> {
    if let Some(cause) = surroundings.misreading(&document.model) {
        return Err(Refusal::Reasons(vec![cause]));
    }
    let text = Arc::new(document.text.contents());
    fixes::fix_all(text, surroundings, Policy { takes_unsafe: false }, stop).ok_or(Refusal::Cancelled)
}

#[cfg(test)]
mod tests {
    use super::super::testing::{at_cursor, records_after};
    use super::*;
    use crate::checks::testing::{self, Defaults};
    use crate::model::NEVER;
    use crate::text::{Unit, apply};

    #[test]
    fn fixes_come_before_ignore_comments() {
        let (document, offset) = at_cursor("IFC4", "#1=IFCCLASSIFICATION($,$,'03/|04/2024','C',$,$,*);");
        let titles: Vec<_> = quick_fixes(&document, Span::empty(offset), &Defaults::default(), NEVER)
            .into_iter()
            .map(|action| action.title)
            .collect();
        assert_eq!(
            titles,
            [
                "Write '2024-04-03' (3 April), reading the day first",
                "Write '2024-03-04' (4 March), reading the month first",
                "Ignore invalid-date in this record",
                "Ignore invalid-date in this file"
            ]
        );
    }

    #[test]
    fn a_finding_that_depends_on_far_records_has_its_actions_in_a_large_file() {
        let filler = format!("#2=IFCMATERIAL('Oak','{}',$);", "x".repeat(2 << 20));
        let (document, offset) = at_cursor("IFC4", &format!("{filler}\n#1=IFC|LIBRARYINFORMATION('Doors',$,$,$,$,$);"));
        let defaults = Defaults::default();
        let actions = quick_fixes(&document, Span::empty(offset), &defaults, NEVER);
        assert_eq!(actions[0].title, "Ignore unused-resource in this record");
    }

    #[test]
    fn all_like_this_take_the_same_reading() {
        let record = |id: u32, date: &str| format!("#{id}=IFCCLASSIFICATION($,$,'{date}','C',$,$,*);");
        let records = |dates: [&str; 2]| record(1, dates[0]) + &record(2, dates[1]);
        let (document, offset) = at_cursor("IFC4", &records(["03/|04/2024", "05/06/2024"]));
        let defaults = Defaults::default();
        let actions = quick_fixes(&document, Span::empty(offset), &defaults, NEVER);
        assert_eq!(actions[3].title, "Fix all like this: write '2024-03-04' (4 March), reading the month first");
        assert_eq!(records_after(&document, &actions[3].edits(&document)), records(["2024-03-04", "2024-05-06"]));
    }

    #[test]
    fn no_title_comes_twice() {
        let (document, offset) = at_cursor("IFC4", "#1=IFCCARTES|IANPOINT((0,0));");
        let defaults = Defaults::default();
        let actions = quick_fixes(&document, Span::empty(offset), &defaults, NEVER);
        assert_eq!([&actions[0].title, &actions[1].title], ["Write 0.", "Write 0. (line 8, column 25)"]);
    }

    #[test]
    fn all_like_this_create_nothing_and_add_no_error() {
        let bulk_results = |records: &str| {
            let (document, offset) = at_cursor("IFC4", records);
            let defaults = Defaults::default();
            let actions = quick_fixes(&document, Span::empty(offset), &defaults, NEVER);
            let in_bulk = actions.iter().filter(|action| action.title.starts_with("Fix all"));
            Vec::from_iter(in_bulk.map(|action| records_after(&document, &action.edits(&document))))
        };
        assert_eq!(bulk_results("#1=IFCMATERIALLIST((#|8));#2=IFCMATERIALLIST((#9));"), [""; 0]);
        assert_eq!(
            bulk_results("#1=IFCMAT|ERAIL('A',$,$);#2=IFCMATERAIL('B',$,$);#3=IFCAXIS2PLACEMENT3D(#2,$,$);"),
            ["#1=IFCMATERIAL('A',$,$);#2=IFCMATERAIL('B',$,$);#3=IFCAXIS2PLACEMENT3D(#2,$,$);"]
        );
    }

    #[test]
    fn fix_all_leaves_what_is_in_doubt() {
        let (document, _) = at_cursor("IFC4", "#1=IfcClassification($,$,'03/04/2024','C',$,$,*)");
        let edits = fix_all(&document, &Defaults::default(), NEVER).unwrap().edits();
        assert_eq!(records_after(&document, &edits), "#1=IFCCLASSIFICATION($,$,'03/04/2024','C',$,$,$);");
    }

    #[test]
    fn ignore_comments_work_with_any_line_ends() {
        for line_break in ["\n", "\r\n", "\r", ""] {
            let text =
                testing::file("IFC4", "#1=IFCDIRECTION((0.,0.));\n#2=IFCDIRECTION((0.,0.));").replace('\n', line_break);
            let document = Document::new(text.clone(), Unit::Utf8);
            let defaults = Defaults::default();
            let actions = quick_fixes(&document, Span::empty(text.rfind("0.").unwrap()), &defaults, NEVER);
            let left = |action: &Action| {
                Vec::from_iter(
                    testing::findings(&apply(&text, &action.edits(&document)))
                        .iter()
                        .filter_map(|found| found.instance),
                )
            };
            assert_eq!(actions.iter().map(left).collect::<Vec<_>>(), [vec![1], vec![]], "{line_break:?}");
        }
    }
}
