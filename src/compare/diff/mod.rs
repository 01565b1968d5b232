//! What differs between two versions, by object and field.

mod change;
pub mod describe;
mod details;
mod entries;
mod fields;
mod moves;
mod properties;
mod releases;
mod shapes;
#[cfg(test)]
mod tests;

pub use change::{Change, ChangeKind, FieldChange, contrasted, shown, title};
pub use fields::Comparer;

use super::{Node, Reach, Role, Version, versions, with_deep_stack};
use crate::ifc::fields::Field;
use crate::ifc::properties::{self as sets};
use crate::ifc::spatial;
use crate::model::{Model, Stop, View};
use crate::schema::names::*;
use moves::Moves;

/// The changes of objects in the order of the new file, then the removed objects, then all else. Both models must be
/// [readable](super::unreadable).
pub fn diff(old: &Model, new: &Model, stop: Stop) -> Result<Vec<Change>, String> {
    let (moved_old, moved_new) = (releases::migrated(old, new), releases::migrated(new, old));
    let release = releases::change(old, new, moved_old.as_ref().or(moved_new.as_ref()));
    let old = moved_old.as_ref().map_or(old, |migrated| &migrated.model);
    let new = moved_new.as_ref().map_or(new, |migrated| &migrated.model);
    with_deep_stack(|| {
        let all = versions(&[old, new], Reach::Register)?;
        let views = [View::new(old), View::new(new)];
        let mut comparer = Comparer::new(&all, &views);
        let mut changes = objects(&mut comparer, &all[0], &all[1], stop)?;
        changes.extend(release);
        changes.extend(entries::changes(&mut comparer, &all[0], &all[1]));
        Ok(changes)
    })
}

fn objects<'a>(
    comparer: &mut Comparer<'a>,
    old: &'a Version<'a>,
    new: &'a Version<'a>,
    stop: Stop,
) -> Result<Vec<Change>, String> {
    let objects_of = |version: &'a Version<'a>| version.nodes().filter(|node| node.role() == Role::Object);
    let pairs = Vec::from_iter(objects_of(new).map(|object| (old.counterpart(object), object)));
    let moves = Moves::of(comparer, pairs.iter().filter_map(|&(before, after)| Some((before?, after))));
    let mut further = entries::fields_of_relationships(comparer, old, new);
    let mut changes = Vec::new();
    for (before, after) in pairs {
        if stop() {
            return Err("the comparison was cancelled".to_owned());
        }
        let Some(before) = before else {
            changes.push(comparer.change(None, Some(after), Vec::new()));
            continue;
        };
        let mut fields = comparer.fields(before, after);
        fields.extend(moves.field(comparer, before, after));
        fields.extend(further.remove(&after).unwrap_or_default());
        let mut change = comparer.change(Some(before), Some(after), fields);
        if !change.fields.is_empty() || change.old_global_id.is_some() {
            change.followers = moves.followers(after) + occurrences_that_follow(comparer, after, &change.fields);
            change.storey = comparer.storey(after);
            changes.push(change);
        }
    }
    let removed = objects_of(old).filter(|&object| new.counterpart(object).is_none());
    changes.extend(removed.map(|object| comparer.change(Some(object), None, Vec::new())));
    Ok(changes)
}

/// One that has a changed property itself does not follow its type in that.
fn occurrences_that_follow<'a>(comparer: &Comparer<'a>, kind: Node<'a>, fields: &[FieldChange]) -> usize {
    let Some(kind) = comparer.instance(kind).filter(|it| it.is(IfcTypeObject)) else { return 0 };
    let fields = Vec::from_iter(fields.iter().map(|change| Field::parse(&change.field).ok()));
    let follows = |occurrence, field: &Option<Field>| match field {
        Some(Field::Property { set, name }) => sets::find(occurrence, set, name).is_none_or(|held| held.is_inherited),
        _ => true,
    };
    let occurrences = spatial::TYPING.members_of(kind);
    occurrences.filter(|&occurrence| fields.iter().any(|field| follows(occurrence, field))).count()
}
