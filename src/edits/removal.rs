//! Removes an instance with all that depends on it.

use super::{Draft, rewrite};
use crate::ifc::register::{self, is_resource};
use crate::model::{Instance, Model};
use crate::schema::{Attribute, names::*};
use crate::syntax::references;
use crate::text::Edit;
use std::collections::BTreeMap;

/// Editors ask for actions on every move of the cursor, and nobody removes a whole table by accident.
const MAX_RECORDS: usize = 2000;

type Gone<'a> = BTreeMap<u64, Instance<'a>>;

pub struct Removal<'a> {
    gone: Gone<'a>,
    /// The instances that refer to what goes.
    users: Gone<'a>,
}

impl<'a> Removal<'a> {
    /// There is none if a damaged record refers to what would go, since that reference could not be mended.
    pub fn of(model: &Model, it: Instance<'a>) -> Option<Removal<'a>> {
        let mut removal = Removal { gone: Gone::new(), users: Gone::new() };
        let mut pending = vec![it];
        while let Some(next) = pending.pop() {
            if removal.gone.insert(next.id(), next).is_some() {
                continue;
            }
            let children = register::children(next).filter(|&child| register::parent(child) == Some(next));
            pending.extend(children.take(MAX_RECORDS));
            for user in users(model, next)? {
                removal.users.insert(user.id(), user);
                if user.entity.attributes.iter().any(|attribute| mend(user, attribute, &removal.gone).is_none()) {
                    pending.push(user);
                }
            }
            if removal.gone.len() + pending.len() > MAX_RECORDS {
                return None;
            }
        }
        Some(removal)
    }

    pub fn record_count(&self) -> usize {
        self.gone.len()
    }

    pub fn apply(&self, draft: &mut Draft) {
        for record in self.gone.values() {
            draft.remove(record.place);
        }
        for &user in self.users.values().filter(|user| !self.gone.contains_key(&user.id())) {
            for edit in
                user.entity.attributes.iter().filter_map(|attribute| mend(user, attribute, &self.gone)).flatten()
            {
                draft.edit(user.place, edit);
            }
        }
    }
}

fn users<'a>(model: &Model, it: Instance<'a>) -> Option<Vec<Instance<'a>>> {
    let ids: Vec<u64> = match is_resource(it.entity.name) {
        true => it.user_ids().take(MAX_RECORDS + 1).collect(),
        false => model.references_to(it.id()).take(MAX_RECORDS + 1).map(|found| model.statement(found.0).id).collect(),
    };
    let sound = |id| it.view.instance(id).filter(|user| user.value_starts().is_some());
    if ids.len() > MAX_RECORDS {
        return None;
    }
    ids.into_iter().map(sound).collect()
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
