//! Two versions in different releases are compared in the later one.

use super::change::{Change, ChangeKind, FieldChange};
use crate::edits::{Draft, migration};
use crate::ifc::{self, fields::FieldValue};
use crate::model::{Model, Purpose};
use crate::text::apply;

pub struct Migrated {
    pub model: Model,
    /// What the later release has no place for. The comparison does not see it.
    losses: Vec<String>,
}

/// `None` unless the model can move up to the release of the other.
pub fn migrated(model: &Model, other: &Model) -> Option<Migrated> {
    let (from, to) = (model.schema?, other.schema?.release.schema());
    if from.release >= to.release || !migration::TARGETS.contains(&to.release) {
        return None;
    }
    let mut draft = Draft::new(model);
    let notices = migration::migrate(&mut draft, migration::source_release(model).ok()?, to);
    let text = apply(&model.text(model.all()), &draft.finish().ok()?);
    let losses = notices.into_iter().filter(|notice| notice.remark.needs_person);
    Some(Migrated {
        model: ifc::read(text, Purpose::Reading),
        losses: losses.map(|notice| format!("{}: {}", notice.subject, notice.remark.text)).collect(),
    })
}

pub fn change(old: &Model, new: &Model, migrated: Option<&Migrated>) -> Option<Change> {
    let [before, after] = [old, new].map(|model| model.schema_or_default().name);
    if before == after {
        return None;
    }
    let release = FieldChange::new("release", FieldValue::text(before), FieldValue::text(after));
    let as_field = |loss: &String| FieldChange {
        detail: Some(loss.clone()),
        ..FieldChange::new("migration", FieldValue::Unset, FieldValue::Unset)
    };
    let losses = migrated.into_iter().flat_map(|migrated| &migrated.losses).map(as_field);
    Some(Change {
        change: ChangeKind::Changed,
        global_id: None,
        old_global_id: None,
        entity: "FILE_SCHEMA".to_owned(),
        name: None,
        old_id: None,
        new_id: None,
        fields: [release].into_iter().chain(losses).collect(),
        followers: 0,
        storey: None,
        container: None,
    })
}
