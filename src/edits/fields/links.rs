//! Writes the links to any number of classes, documents, libraries and groups.

use super::{Cause, Editor, Operation, several};
use crate::edits::{Draft, attach, register};
use crate::ifc::classifications::Class;
use crate::ifc::fields::{Field, Linked};
use crate::ifc::spatial::{GROUPING, Link};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*, nearest};
use crate::text::words::{self, quoted};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The instances of an entity by each label that they go by.
#[derive(Clone)]
pub struct Catalogue(Arc<BTreeMap<String, Vec<u64>>>);

impl Catalogue {
    pub fn of(view: &View, entity: TypeName) -> Catalogue {
        let index = |view: &View, entity: TypeName| {
            let mut ids: BTreeMap<String, Vec<u64>> = BTreeMap::new();
            for it in view.all(entity) {
                let linked = Linked::to(it);
                // A category names no material.
                let labels = if it.is(IfcMaterial) { vec![linked.text().into()] } else { linked.labels() };
                for label in labels.into_iter().map(String::from).chain([it.to_string()]) {
                    let known = ids.entry(label).or_default();
                    if known.last() != Some(&it.id()) {
                        known.push(it.id());
                    }
                }
            }
            Arc::new(ids)
        };
        Catalogue(view.memoise(index, entity))
    }

    pub fn has(&self, label: &str) -> bool {
        self.0.contains_key(label)
    }

    /// Those that a table shows as this come before those that merely go by it.
    pub fn find<'a>(&self, view: &'a View<'a>, label: &str) -> Vec<Instance<'a>> {
        let found = Vec::from_iter(self.0.get(label).into_iter().flatten().filter_map(|&id| view.instance(id)));
        let shown = Vec::from_iter(found.iter().copied().filter(|&it| Linked::to(it).text() == label));
        if shown.is_empty() { found } else { shown }
    }
}

pub fn not_found(catalogue: &Catalogue, noun: &str, name: &str) -> Cause {
    let names = || {
        let is_name = |label: &&str| !label.starts_with('#') && !crate::syntax::guid::is_valid(label);
        catalogue.0.keys().map(String::as_str).filter(is_name)
    };
    let help = match nearest(name, names()) {
        Some(nearest) => format!("; did you mean {}?", quoted(nearest)),
        None if names().next().is_some() => format!("; it has {}", words::join(names().map(quoted), "and")),
        None => String::new(),
    };
    format!("the model has no {noun} named {}{help}", quoted(name))
}

pub fn write(editor: &mut Editor, object: Instance, field: &Field, operations: &[Operation]) -> Result<bool, Cause> {
    let (link, entity) = match field {
        Field::Group => (Some(GROUPING), IfcGroup),
        Field::Document => (attach::link_to(IfcDocumentInformation), IfcDocumentInformation),
        Field::Library => (attach::link_to(IfcLibraryInformation), IfcLibraryInformation),
        _ => (attach::link_to(IfcClassificationReference), IfcClassificationReference),
    };
    let Some(link) = link.filter(|_| object.is(IfcObjectDefinition)) else {
        return Err(format!("it can be written for objects and types, but not for an {}", object.entity.name));
    };
    let present = editor.lasting_links(object, field);
    let catalogue = Catalogue::of(object.view, entity);
    let name_of = |text: &str| {
        let shown = present.iter().find(|it| it.text() == text);
        let labelled = || present.iter().find(|it| it.labels().iter().any(|label| label == text));
        let in_model = || catalogue.has(text).then(|| text.to_owned());
        shown.or_else(labelled).map(Linked::text).or_else(in_model)
    };
    let wanted = several(present.iter().map(Linked::text).collect(), operations, name_of)?;

    let mut has_changed = false;
    let (kept, dropped): (Vec<Linked>, Vec<Linked>) = present.iter().partition(|it| wanted.contains(&it.text()));
    for old in dropped.iter().filter(|old| !old.is_inherited) {
        editor.draft.unlink(link, object.id(), |holder| holder == old.record.id());
        if *field == Field::Group {
            editor.left_groups.insert(old.record.id());
        }
        has_changed = true;
    }
    let mut added = Vec::new();
    for name in wanted.iter().filter(|&name| kept.iter().all(|it| it.text() != *name)) {
        added.push(holder(editor.draft, object, field, name)?);
    }
    added.retain(|&id| kept.iter().all(|it| it.record.id() != id));
    for &id in &added {
        editor.draft.link(link, id, object.id());
        has_changed = true;
    }
    editor.draft.append_records();
    reconcile_with_type(editor, object, field, link, &wanted, &added);
    Ok(has_changed)
}

/// An own class hides those that the type has in its system. The wanted ones among them become the object's own. For
/// whatever else the type gives that was to go, the user gets a warning.
fn reconcile_with_type(
    editor: &mut Editor,
    object: Instance,
    field: &Field,
    link: Link,
    wanted: &[String],
    added: &[u64],
) {
    let Some(object_type) = editor.lasting_type(object) else { return };
    let view = object.view;
    let system_of = |id: u64| match view.instance(id) {
        Some(class) => Class::all_of(class).swap_remove(0).system.map(String::from),
        None => match field {
            Field::Classification(system) => system.clone(),
            _ => None,
        },
    };
    let is_classification = matches!(field, Field::Classification(_));
    let own = if is_classification { editor.draft.holders(link, object.id()) } else { Vec::new() };
    for inherited in field.linked(object_type) {
        let id = inherited.record.id();
        let hides = |&other: &u64| system_of(other) == system_of(id);
        match (wanted.contains(&inherited.text()), own.iter().any(hides)) {
            (true, true) if added.iter().any(hides) => editor.draft.link(link, id, object.id()),
            (false, false) => editor.warn_of_inheritance(object, field),
            _ => {}
        }
    }
}

/// The record that a name stands for. It is made if it is new.
fn holder(draft: &mut Draft, object: Instance, field: &Field, name: &str) -> Result<u64, Cause> {
    const MAX_LABEL: usize = 255;
    let view = object.view;
    let candidates: &[TypeName] = match field {
        Field::Classification(Some(system)) if !name.starts_with('#') => {
            return register::code(draft, Some(system), name);
        }
        Field::Classification(_) => &[IfcClassificationReference, IfcClassification],
        Field::Group => &[IfcGroup],
        Field::Library => &[IfcLibraryReference, IfcLibraryInformation],
        _ => &[IfcDocumentInformation, IfcDocumentReference],
    };
    let found = candidates.iter().map(|&entity| Catalogue::of(view, entity).find(view, name)).find(|it| !it.is_empty());
    match found.as_deref() {
        Some(&[only]) if *field == Field::Group => can_join(object, only).map(|()| only.id()),
        Some(&[only]) => Ok(only.id()),
        Some(_) if *field == Field::Document => register::documents::document(draft, name),
        Some(several) => Err(format!("{} can mean {}; give the #id of one", quoted(name), words::join(several, "or"))),
        None if name.starts_with('#') => Err(format!("{name} is no {}", candidates[0])),
        None if name.chars().count() > MAX_LABEL => Err(format!("a name has at most {MAX_LABEL} characters")),
        None => match field {
            Field::Group => Ok(attach::named(draft, IfcGroup, name)),
            Field::Library => Ok(attach::named(draft, IfcLibraryInformation, name)),
            Field::Document => register::documents::document(draft, name),
            _ => register::code(draft, None, name),
        },
    }
}

/// Removing the group as well would change an object that was not selected.
pub fn refuse_if_emptied(draft: &mut Draft, group: Instance) {
    let mut links = group.users(GROUPING.entity, GROUPING.holder).into_iter();
    if group.schema().is_ifc2x3() && links.all(|link| draft.value(link, GROUPING.members).is_none()) {
        draft.refuse(format!(
            "{group} would lose its last member, which IFC2X3 does not allow; delete the group instead"
        ));
    }
}

fn can_join(object: Instance, group: Instance) -> Result<(), Cause> {
    if group == object {
        return Err("a group cannot be its own member".to_owned());
    }
    if group.is(IfcZone) && !object.is_any(&[IfcSpace, IfcZone, IfcSpatialZone]) {
        return Err(format!("{group} is a zone, which holds only spaces and zones"));
    }
    Ok(())
}
