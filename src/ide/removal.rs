//! The action that removes a document, library or classification entry with all that depends on it.

use super::actions::Action;
use super::register;
use crate::checks::{documents::is_resource, words};
use crate::model::{Instance, rewrite};
use crate::schema::{Attribute, names::*};
use crate::syntax::references;
use crate::text::Edit;
use std::collections::BTreeMap;

/// Editors ask for actions on every move of the cursor, and nobody removes a whole table by accident.
const MAX_RECORDS: usize = 2000;

type Gone<'a> = BTreeMap<u64, Instance<'a>>;

/// There is none if a damaged record refers to what would go, since that reference could not be mended.
pub(super) fn action(it: Instance) -> Option<Action> {
    register::association(it.entity.name).filter(|_| is_resource(it.entity.name))?;
    let (mut gone, mut changed, mut pending) = (Gone::new(), Gone::new(), vec![it]);
    while let Some(next) = pending.pop() {
        if gone.insert(next.id(), next).is_some() {
            continue;
        }
        pending
            .extend(register::children(next).filter(|&child| register::parent(child) == Some(next)).take(MAX_RECORDS));
        for user in users(next)? {
            changed.insert(user.id(), user);
            pending.extend(
                user.entity.attributes.iter().any(|attribute| mend(user, attribute, &gone).is_none()).then_some(user),
            );
        }
        (gone.len() + pending.len() <= MAX_RECORDS).then_some(())?;
    }
    let mut edits: Vec<Edit> =
        gone.values().map(|record| rewrite::remove_statement(it.view.model, record.place)).collect();
    for user in changed.values().filter(|user| !gone.contains_key(&user.id())) {
        let start = it.view.model.span(user.place).start;
        let mended = user.entity.attributes.iter().filter_map(|attribute| mend(*user, attribute, &gone)).flatten();
        edits.extend(mended.map(|edit| edit.shifted(start)));
    }
    edits.sort_by_key(|edit| edit.span);
    let kind = words::spaced(it.entity.name.as_str().trim_end_matches("Information"));
    let others = if gone.len() > 1 {
        format!(" and {}", words::count(gone.len() - 1, "dependent record"))
    } else {
        String::new()
    };
    Some(Action::authoring(format!("Remove this {kind}{others}"), edits))
}

fn users(it: Instance) -> Option<Vec<Instance>> {
    let model = it.view.model;
    let ids: Vec<u64> = match is_resource(it.entity.name) {
        true => it.user_ids().take(MAX_RECORDS + 1).collect(),
        false => model.references_to(it.id()).take(MAX_RECORDS + 1).map(|found| model.statement(found.0).id).collect(),
    };
    let sound = |id| it.view.instance(id).filter(|user| user.value_starts().is_some());
    (ids.len() <= MAX_RECORDS).then(|| ids.into_iter().map(sound).collect())?
}

/// The edits that take what is gone out of one attribute, or `None` if its instance cannot do without it.
fn mend(user: Instance, attribute: &Attribute, gone: &Gone) -> Option<Vec<Edit>> {
    let (text, span) = (user.text(), user.get(attribute.name).span());
    if !references(text, span, true).any(|(id, _)| gone.contains_key(&id)) {
        return Some(Vec::new());
    }
    let shortened =
        text[span].starts_with('(').then(|| rewrite::remove_members(text, span, |id| gone.contains_key(&id))).flatten();
    // A reference without its document would break a rule.
    shortened
        .or_else(|| (attribute.optional && attribute.name != ReferencedDocument).then(|| vec![Edit::new(span, "$")]))
}

#[cfg(test)]
mod tests {
    use super::super::testing::authored;

    #[test]
    fn nothing_is_left_dangling_or_empty() {
        for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
            for (record, gone, kept) in [
                ("#10=", &["#10", "#11", "#13", "#14"][..], "#12="),
                ("#11=", &["#11", "#14"], "#10="),
                ("#12=", &["#12", "#13"], "#10="),
                ("#20=", &["#20", "#21", "#22"], "#60="),
                ("#21=", &["#21", "#22"], "#20="),
                ("#30=", &["#30", "#31", "#32", "#33"], "#60="),
            ] {
                let [(_, text)] = &authored(schema, record)[..] else { panic!("{schema} {record}") };
                assert!(
                    !gone.iter().any(|id| text.contains(id)) && text.contains(kept) && !text.contains("\n\r"),
                    "{record}\n{text}"
                );
            }
        }
    }
}
