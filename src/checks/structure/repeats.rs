//! Whether the references to a repeated id can be shared out between its definitions without a guess.

use super::users::users_of;
use crate::edits::renumber::pasted_run;
use crate::model::{Model, Place, Record, View};
use foldhash::HashSet;
use std::sync::Arc;

/// Whether a record outside the pasted run of this redefinition may mean one of the run.
pub(super) fn is_in_doubt(record: Record) -> bool {
    record.view.memoise(runs_in_doubt, ()).contains(&record.place)
}

fn runs_in_doubt(view: &View, (): ()) -> Arc<HashSet<Place>> {
    let model = view.whole_file();
    let ids = HashSet::from_iter(model.repeated_ids());
    let users = users_of(view, &ids);
    let mut redefinitions = Vec::from_iter(ids.iter().flat_map(|&id| model.definitions(id).into_iter().skip(1)));
    redefinitions.sort_by_key(|&place| model.file_order(place));
    let (mut seen, mut in_doubt) = (HashSet::default(), HashSet::default());
    for place in redefinitions {
        if seen.contains(&place) {
            continue;
        }
        let run = HashSet::from_iter(pasted_run(model, place));
        let may_be_meant = |&member: &Place| {
            let users = users.get(&model.statement(member).id);
            users.is_some_and(|users| may_be_meant(model, member, users, &run))
        };
        if run.iter().any(may_be_meant) {
            in_doubt.extend(&run);
        }
        seen.extend(run);
    }
    Arc::new(in_doubt)
}

fn may_be_meant(model: &Model, member: Place, users: &[Place], run: &HashSet<Place>) -> bool {
    let first = model.definition(model.statement(member).id).unwrap_or(member);
    if model.statement_text(first) == model.statement_text(member) {
        return false;
    }
    let schema = model.schema_or_default();
    let can_take_it = |user: Place| {
        let user = model.statement(user).entity.and_then(|name| schema.entity(name));
        let (Some(user), Some(entity)) = (user, model.statement(member).entity) else { return true };
        user.attributes.iter().any(|attribute| schema.can_hold(attribute.ty.get(), entity))
    };
    // What was pasted with its own users is explained by them, and the text above it was there before.
    let has_own_user = users.iter().any(|user| run.contains(user));
    let is_of_host = |user: Place| has_own_user && model.file_order(user) < model.file_order(member);
    users.iter().any(|&user| !run.contains(&user) && can_take_it(user) && !is_of_host(user))
}
