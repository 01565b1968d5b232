//! Writes the links to any number of classes, documents, libraries and groups.

use super::editor::given_by_type;
use super::{Cause, Editor, Operation, several};
use crate::edits::{Draft, attach, register};
use crate::ifc::classifications::Class;
use crate::ifc::fields::{BEFORE_PART, Field, Linked};
use crate::ifc::spatial::{GROUPING, Link};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*, nearest};
use crate::syntax::strings;
use crate::text::words::{self, quoted};
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The instances of an entity by each label that they go by.
#[derive(Clone, PartialEq)]
pub struct Catalogue {
    ids: Arc<BTreeMap<String, Vec<u64>>>,
    in_lower_case: Arc<HashMap<String, String>>,
}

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
            let in_lower_case = ids.keys().map(|label| (label.to_lowercase(), label.clone())).collect();
            Catalogue { ids: Arc::new(ids), in_lower_case: Arc::new(in_lower_case) }
        };
        view.memoise(index, entity)
    }

    pub fn has(&self, label: &str) -> bool {
        self.ids.contains_key(label)
    }

    /// A new name that differs from a known one only in its case is a slip.
    pub fn refuse_other_case(&self, name: &str) -> Result<(), Cause> {
        match self.in_lower_case.get(&name.to_lowercase()) {
            Some(known) => Err(format!("the model has no {}; did you mean {}?", quoted(name), quoted(known))),
            None => Ok(()),
        }
    }

    /// Those that a table shows as this come before those that merely go by it.
    pub fn find<'a>(&self, view: &'a View<'a>, label: &str) -> Vec<Instance<'a>> {
        let found = Vec::from_iter(self.ids.get(label).into_iter().flatten().filter_map(|&id| view.instance(id)));
        let shown = Vec::from_iter(found.iter().copied().filter(|&it| Linked::to(it).text() == label));
        if shown.is_empty() { found } else { shown }
    }
}

pub fn not_found(catalogue: &Catalogue, noun: &str, name: &str) -> Cause {
    let names = || {
        let is_name = |label: &&str| !label.starts_with('#') && !crate::syntax::guid::is_valid(label);
        catalogue.ids.keys().map(String::as_str).filter(is_name)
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
    let shown = Vec::from_iter(present.iter().map(Linked::text));
    let mut by_label: HashMap<String, &String> = shown.iter().map(|text| (text.clone(), text)).collect();
    for (it, text) in present.iter().zip(&shown) {
        for label in it.labels().into_iter().map(String::from).chain([it.record.to_string()]) {
            by_label.entry(label).or_insert(text);
        }
    }
    let name_of = |text: &str| match by_label.get(text) {
        Some(&shown) => Some(shown.clone()),
        None if catalogue.has(text) => Some(text.to_owned()),
        None => None,
    };
    let wanted = several(shown.clone(), operations, name_of)?;
    let (is_wanted, is_present) = (HashSet::from_iter(&wanted), HashSet::from_iter(&shown));

    let mut has_changed = false;
    let mut kept = HashSet::default();
    for (old, text) in present.iter().zip(&shown) {
        if is_wanted.contains(text) {
            kept.insert(old.record.id());
        } else if !old.is_inherited {
            editor.draft.unlink_from(link, old.record, object);
            if *field == Field::Group {
                editor.groups.left.insert(old.record.id());
            }
            has_changed = true;
        }
    }
    let mut added = Vec::new();
    for name in wanted.iter().filter(|name| !is_present.contains(name)) {
        let mut id = holder(editor, object, field, name)?;
        if *field == Field::Document {
            id = register::documents::attachment_point(editor.draft, id);
        }
        if kept.insert(id) {
            editor.draft.link(link, id, object.id());
            added.push(id);
        }
    }
    editor.draft.append_records();
    if object.is(IfcTypeObject) {
        editor.values_of_types.insert((object.id(), field.clone()), wanted.clone());
    }
    let change = Outcome { link, wanted: is_wanted, added: &added, had_own: has_changed };
    reconcile_with_type(editor, object, field, operations, &change)?;
    Ok(has_changed || !added.is_empty())
}

/// What became of an object's own links.
struct Outcome<'a> {
    link: Link,
    wanted: HashSet<&'a String>,
    added: &'a [u64],
    /// It has lost one.
    had_own: bool,
}

/// An own class hides those that the type has in its system. The wanted ones among them become the object's own.
/// Whatever else the type gives cannot be taken from one of its objects.
fn reconcile_with_type(
    editor: &mut Editor,
    object: Instance,
    field: &Field,
    operations: &[Operation],
    outcome: &Outcome,
) -> Result<(), Cause> {
    let Some(object_type) = editor.final_type(object) else { return Ok(()) };
    let system_of = |id: u64| match object.view.instance(id) {
        Some(class) => Class::all_of(class).swap_remove(0).system.map(String::from),
        None => match field {
            Field::Classification(system) => system.clone(),
            _ => None,
        },
    };
    let is_classification = matches!(field, Field::Classification(_));
    let own = if is_classification { editor.draft.holders(outcome.link, object.id()) } else { Vec::new() };
    let still_given = HashSet::from_iter(editor.given_by_type(object, field));
    let was_shown = HashSet::from_iter(field.linked(object).iter().map(|it| it.record.id()));
    let replaces_all = operations.iter().any(|it| matches!(it, Operation::Set(_) | Operation::Unset));
    for inherited in field.linked(object_type).into_iter().filter(|it| still_given.contains(&it.text())) {
        let id = inherited.record.id();
        let hides = |&other: &u64| system_of(other) == system_of(id);
        let is_uncovered = is_classification && outcome.had_own && !was_shown.contains(&id);
        match (outcome.wanted.contains(&inherited.text()), own.iter().any(hides)) {
            (true, true) if outcome.added.iter().any(hides) => editor.draft.link(outcome.link, id, object.id()),
            (false, false) if is_uncovered => editor.refuse_if_type_gives(object, field, true)?,
            (false, false) if outcome.added.contains(&id) => {}
            (false, false) if replaces_all || was_shown.contains(&id) && editor.lasting_type(object).is_some() => {
                return Err(given_by_type(&inherited.text()));
            }
            _ => {}
        }
    }
    Ok(())
}

/// The record that a name stands for. It is made if it is new.
fn holder(editor: &mut Editor, object: Instance, field: &Field, name: &str) -> Result<u64, Cause> {
    const MAX_LABEL: usize = 255;
    let (view, draft) = (object.view, &mut *editor.draft);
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
    if found.is_none() && matches!(field, Field::Group | Field::Document | Field::Library) {
        candidates.iter().try_for_each(|&entity| Catalogue::of(view, entity).refuse_other_case(name))?;
    }
    match found.as_deref() {
        Some(&[only]) if *field == Field::Group => can_join(object, only).map(|()| only.id()),
        Some(&[only]) => Ok(only.id()),
        Some(_) if *field == Field::Document && !name.contains(BEFORE_PART) => {
            register::documents::document(draft, name)
        }
        Some(several) => Err(format!("{} can mean {}; give the #id of one", quoted(name), words::join(several, "or"))),
        None if name.starts_with('#') => Err(format!("{name} is no {}", candidates[0])),
        None if name.chars().count() > MAX_LABEL => Err(format!("a name has at most {MAX_LABEL} characters")),
        None => match field {
            Field::Group => Ok(editor.groups.new_for(draft, object, name)),
            Field::Library => Ok(attach::named(draft, IfcLibraryInformation, name)),
            Field::Document => register::documents::document(draft, name),
            _ => register::code(draft, None, name),
        },
    }
}

#[derive(Default)]
pub struct Groups {
    /// By name, each with its id and whether only spaces have joined it.
    new: IndexMap<String, (u64, bool)>,
    /// Those that have lost a member.
    left: BTreeSet<u64>,
}

impl Groups {
    fn new_for(&mut self, draft: &mut Draft, member: Instance, name: &str) -> u64 {
        let (id, is_zone) = self.new.entry(name.to_owned()).or_insert_with(|| (draft.writer().take_id(), true));
        *is_zone &= member.is_any(&[IfcSpace, IfcZone, IfcSpatialZone]);
        *id
    }

    pub fn settle(self, draft: &mut Draft) {
        for (name, (id, is_zone)) in self.new {
            draft.writer().write(id, if is_zone { IfcZone } else { IfcGroup }, &[(Name, &strings::quote(&name))]);
        }
        draft.append_records();
        let view = draft.view();
        // Removing the group as well would change an object that was not selected.
        for group in self.left.into_iter().filter_map(|id| view.instance(id)).filter(|_| view.schema.is_ifc2x3()) {
            let mut links = group.users(GROUPING.entity, GROUPING.holder).into_iter();
            if links.all(|link| draft.value(link, GROUPING.members).is_none()) {
                draft.refuse(format!(
                    "{group} would lose its last member, which IFC2X3 does not allow; delete the group instead"
                ));
            }
        }
    }
}

fn can_join(object: Instance, group: Instance) -> Result<(), Cause> {
    let (mut above, mut seen) = (vec![group], HashSet::default());
    while let Some(it) = above.pop().filter(|_| object.is(IfcGroup)) {
        if it == object {
            return Err("the group would be its own member".to_owned());
        }
        above.extend(GROUPING.holders_of(it).filter(|holder| seen.insert(holder.id())));
    }
    if group.is(IfcZone) && !object.is_any(&[IfcSpace, IfcZone, IfcSpatialZone]) {
        return Err(format!("{group} is a zone, which holds only spaces and zones"));
    }
    Ok(())
}

pub fn one_of<'a>(found: Vec<Instance<'a>>, noun: &str, name: &str) -> Option<Result<Instance<'a>, Cause>> {
    match found[..] {
        [] => None,
        [only] => Some(Ok(only)),
        _ => {
            let ids = words::join(found, "and");
            Some(Err(format!("{ids} are each a {noun} named {}; give the GlobalId or #id of one", quoted(name))))
        }
    }
}
