//! Puts a plan into a draft. Each remark becomes a comment beside its record.

use super::Notice;
use super::plan::Plan;
use crate::edits::migration::{Remark, Row, comments_in, without_comments};
use crate::edits::{Draft, Writer, rewrite};
use crate::model::Place;
use crate::schema::names::*;
use crate::syntax::{Role, references};
use crate::text::{Edit, Span, apply};
use foldhash::HashMap;

/// `writer` has the new records. The plan's model has the same records as the draft's, though not always its header.
pub(super) fn write(draft: &mut Draft, plan: &Plan, mut writer: Writer) -> Vec<Notice> {
    let model = draft.model;
    let ids = plan.rows.keys().chain(plan.set_aside.keys()).chain(&plan.removed);
    let mut places = Vec::from_iter(ids.filter_map(|&id| model.definition(id)));
    places.sort_by_key(|&place| model.file_order(place));

    let mut notices = Vec::new();
    for place in places {
        let (statement, text, offset) = (model.statement(place), model.statement_text(place), model.span(place).start);
        let notice = |remark| {
            let entity = statement.entity.map_or("", |entity| entity.as_str());
            Notice { offset, subject: format!("#{} {entity}", statement.id), remark }
        };
        if let Some(row) = plan.rows.get(&statement.id) {
            for edit in rewritten(row, statement.role) {
                draft.edit(place, edit);
            }
            notices.extend(row.remarks.iter().cloned().map(notice));
        } else if let Some(why) = plan.set_aside.get(&statement.id) {
            replace(draft, place, Some(comment(&format!("{why}: {}", without_comments(text)))));
            // An assignment only lists styles, and they stay. Where one is missed, its user has the remark.
            let needs_person = statement.entity != Some(IfcPresentationStyleAssignment);
            notices.push(notice(Remark {
                text: format!("now a comment, since {why}"),
                needs_person,
                is_comment: true,
            }));
        } else {
            replace(draft, place, None);
        }
    }
    draft.writer().skip_past(&writer);
    for line in writer.take_lines() {
        draft.writer().add_line(new_record(plan, line));
    }
    notices
}

/// A new record was written before it was known which others would become comments. Only optional values lead there.
fn new_record(plan: &Plan, line: String) -> String {
    let all = references(&line, Span::new(0, line.len()), true);
    let gone = Vec::from_iter(all.filter(|(id, _)| plan.set_aside.contains_key(id)));
    if gone.is_empty() {
        return line;
    }
    let unset = Vec::from_iter(gone.iter().map(|&(_, span)| Edit::new(span, "$")));
    let ids = rewrite::joined(gone.iter().map(|&(id, _)| id));
    format!("{} {}", apply(&line, &unset), comment(&format!("its value was {ids}, which is now a comment")))
}

/// The marks of a comment can be left only within strings, where the escape means the same.
pub fn comment(text: &str) -> String {
    format!("/* migrate: {} */", text.replace("*/", r"*\X\2F").replace("/*", r"\X\2F*"))
}

fn rewritten(row: &Row, role: Role) -> Vec<Edit> {
    let text = row.old.text();
    let mut edits = match role {
        Role::Complex => vec![Edit::new(Span::new(0, text.len()), row.text())],
        _ => row.edits(),
    };
    let mut trailer = String::new();
    for displaced in displaced_comments(text, &edits) {
        trailer += &format!(" {displaced}");
    }
    for remark in row.remarks.iter().filter(|remark| remark.is_comment) {
        trailer += &format!(" {}", comment(&remark.text));
    }
    if !trailer.is_empty() {
        edits.push(Edit::new(Span::empty(text.len()), trailer));
    }
    edits
}

/// The comments within the values that the edits write anew.
fn displaced_comments<'a>(text: &'a str, edits: &[Edit]) -> Vec<&'a str> {
    let mut old = Vec::from_iter(comments_in(text));
    if old.is_empty() {
        return old;
    }
    let new = apply(text, edits);
    let mut kept: HashMap<&str, usize> = HashMap::default();
    for comment in comments_in(&new) {
        *kept.entry(comment).or_default() += 1;
    }
    old.retain(|comment| match kept.get_mut(comment) {
        Some(count @ 1..) => {
            *count -= 1;
            false
        }
        _ => true,
    });
    old
}

/// Removes a record, and leaves `stand_in` and the record's own comments in its place.
fn replace(draft: &mut Draft, place: Place, stand_in: Option<String>) {
    let model = draft.model;
    // An ignore comment would pass to the next record.
    let own = comments_in(model.statement_text(place)).filter(|text| !text[2..].trim_start().starts_with("ifcls:"));
    let left = Vec::from_iter(stand_in.as_deref().into_iter().chain(own));
    if left.is_empty() {
        return draft.remove(place);
    }
    let span = model.span(place);
    for mut edit in rewrite::remove_statement(model, place) {
        if edit.span.start <= span.start && span.end <= edit.span.end {
            let removed = model.text(edit.span);
            let (indent, line_end) = (removed.len() - removed.trim_start().len(), removed.trim_end().len());
            edit.text = format!("{}{}{}", &removed[..indent], left.join(" "), &removed[line_end..]);
        }
        draft.push(edit);
    }
}
