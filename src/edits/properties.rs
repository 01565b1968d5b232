//! Sets properties and parts objects from the sets and properties that they share. No other object's values change.

use super::{Draft, rewrite, sample};
use crate::ifc::properties::{self, member_list};
use crate::model::{Instance, Model, Value};
use crate::schema::{AttrName, Schema, StandardProperty, Type, names::*};
use crate::syntax::strings;
use crate::text::Edit;
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

/// Complex properties nest no deeper, unless they form a circle.
const MAX_NESTING: usize = 8;

/// Which of a set's members an object gets for itself.
#[derive(Clone, Copy)]
pub enum Members<'a> {
    All,
    Only(Instance<'a>),
}

/// Whether some object but these has the set too.
pub fn is_shared(set: Instance, objects: &HashSet<u64>) -> bool {
    properties::owners(set).any(|owner| !objects.contains(&owner.id()))
}

/// Whether several sets list the property.
pub fn is_in_several_sets(model: &Model, member: Instance) -> bool {
    model.user_count(member.id()) > 1 && properties::sets_listing(model, member.view, member.id()).len() > 1
}

/// The object's set of this name that a property can be added to.
pub fn named_set<'a>(object: Instance<'a>, name: &str) -> Option<Instance<'a>> {
    properties::own_sets(object).into_iter().find(|&set| properties::name(set) == name)
}

/// Whether the object's set can take another property, or else the object a new set.
pub fn can_extend(object: Instance, own_set: Option<Instance>) -> bool {
    match own_set {
        Some(set) => set.is(IfcPropertySet) && member_list(set).items().is_some(),
        None => object.is_any(&[IfcObject, IfcTypeObject, IfcContext]),
    }
}

/// As `can_extend`, for a property that the set lacks.
pub fn can_set(object: Instance, own_set: Option<Instance>, property: &str) -> bool {
    can_extend(object, own_set) && own_set.is_none_or(|set| properties::member(set, property).is_none())
}

/// Writes a property as the standard defines it, with the value that the object has from its type if there is one.
pub fn write_standard(draft: &mut Draft, object: Instance, set_name: &str, standard: &StandardProperty) -> u64 {
    if let Some(inherited) = properties::inherited(object, set_name, standard.name) {
        return draft.copy(inherited, Vec::new());
    }
    let (name, value) = (strings::quote(standard.name), initial_value(object.schema(), standard));
    let list = format!("({value})");
    let entity = standard.entity.unwrap_or(IfcPropertySingleValue);
    draft.writer().record(entity, &[(Name, &name), (NominalValue, &value), (EnumerationValues, &list)])
}

/// A valid value that says as little as its type allows.
pub fn initial_value(schema: &Schema, standard: &StandardProperty) -> String {
    let name = standard.value_type.filter(|&name| schema.named_type(name).is_some()).unwrap_or(IfcLabel);
    let Some(ty) = schema.named_type(name) else { return "$".to_owned() };
    let unknown = standard.values.iter().find(|&&value| matches!(value, "NOTKNOWN" | "UNSET"));
    let inner = match ty.base() {
        Type::Boolean => ".F.".to_owned(),
        Type::Logical => ".U.".to_owned(),
        Type::Aggregate(_) => return "$".to_owned(),
        _ => sample(ty, &strings::encode(unknown.or(standard.values.first()).unwrap_or(&""))),
    };
    format!("{}({inner})", name.keyword())
}

pub fn write_label(draft: &mut Draft, name: &str) -> u64 {
    draft.writer().record(IfcPropertySingleValue, &[(Name, &strings::quote(name)), (NominalValue, "IFCLABEL('')")])
}

/// Gives the objects a property that the draft has just written. They share it, so one edit changes it for all.
pub fn set(draft: &mut Draft, objects: &[Instance], set_name: &str, property: u64) {
    let mut without_set = Vec::new();
    let mut by_set: BTreeMap<u64, (Instance, Vec<Instance>)> = BTreeMap::new();
    for &object in objects {
        match named_set(object, set_name) {
            Some(set) => by_set.entry(set.id()).or_insert((set, Vec::new())).1.push(object),
            None => without_set.push(object),
        }
    }
    for (set, owners) in by_set.into_values() {
        let Some(addition) = rewrite::add_members(set.text(), member_list(set).span(), [property]) else { continue };
        change_for(draft, &owners, set, vec![addition]);
    }
    create_set(draft, &without_set, set_name, property);
    draft.insert_records_before(objects[0].place);
}

fn create_set(draft: &mut Draft, objects: &[Instance], name: &str, property: u64) {
    let (name, members) = (strings::quote(name), rewrite::list([property]));
    let values = [(Name, name.as_str()), (HasProperties, &members)];
    let (types, occurrences): (Vec<Instance>, Vec<Instance>) = objects.iter().partition(|it| it.is(IfcTypeObject));
    // In IFC2X3 a set belongs to at most one type.
    for object_type in types {
        let set = draft.rooted_record(object_type, IfcPropertySet, &values);
        draft.add_members(object_type, HasPropertySets, [set]);
    }
    if let Some(&first) = occurrences.first() {
        let set = format!("#{}", draft.rooted_record(first, IfcPropertySet, &values));
        let related = rewrite::list(occurrences.iter().map(|it| it.id()));
        let link = [(RelatedObjects, related.as_str()), (RelatingPropertyDefinition, &set)];
        draft.rooted_record(first, IfcRelDefinesByProperties, &link);
    }
}

/// Copies what the objects share with others, so that they can be changed alone.
pub fn own_copy(draft: &mut Draft, objects: &[Instance], set: Instance, which: Members) {
    let is_set_shared = is_shared(set, &objects.iter().map(|it| it.id()).collect());
    let mut edits = Vec::new();
    for (value, member) in member_list(set).targets() {
        let is_wanted = match which {
            Members::All => is_set_shared || is_in_several_sets(draft.model, member),
            Members::Only(wanted) => member == wanted,
        };
        if is_wanted && member.is_well_formed() {
            edits.push(Edit::new(value.span(), format!("#{}", copy_member(draft, member, 0))));
        }
    }
    change_for(draft, objects, set, edits);
    draft.insert_records_before(objects[0].place);
}

fn copy_member(draft: &mut Draft, member: Instance, depth: usize) -> u64 {
    let mut edits = Vec::new();
    for (value, inner) in member_list(member).targets() {
        if depth < MAX_NESTING && inner.is_well_formed() {
            edits.push(Edit::new(value.span(), format!("#{}", copy_member(draft, inner, depth + 1))));
        }
    }
    let copy = draft.copy(member, edits);
    pass_on_links(draft, member, copy);
    copy
}

/// A copy has the documents, classifications, material and template of the original.
pub(super) fn pass_on_links(draft: &mut Draft, original: Instance, copy: u64) {
    let links = [
        (IfcRelAssociates, RelatedObjects),
        (IfcRelDefinesByTemplate, RelatedPropertySets),
        (IfcExternalReferenceRelationship, RelatedResourceObjects),
        (IfcRelDeclares, RelatedDefinitions),
    ];
    for (entity, list) in links {
        for link in original.users(entity, list) {
            draft.add_members(link, list, [copy]);
        }
    }
}

/// Edits the set if only these objects have it, and otherwise gives them an edited copy.
fn change_for(draft: &mut Draft, objects: &[Instance], set: Instance, edits: Vec<Edit>) {
    let ids: HashSet<u64> = objects.iter().map(|it| it.id()).collect();
    if !is_shared(set, &ids) {
        return edits.into_iter().for_each(|edit| draft.edit(set.place, edit));
    }
    let copy = draft.copy(set, edits);
    pass_on_links(draft, set, copy);
    let copies = HashMap::from_iter([(set.id(), copy)]);
    for &object in objects {
        redirected(object.get(HasPropertySets), &copies).into_iter().for_each(|edit| draft.edit(object.place, edit));
    }
    for link in set.users(IfcRelDefinesByProperties, RelatingPropertyDefinition) {
        relink(draft, link, RelatingPropertyDefinition, &ids, &copies);
    }
}

/// The edits that make a value refer to copies in place of their originals.
pub(super) fn redirected(value: Value, copies: &HashMap<u64, u64>) -> Vec<Edit> {
    let to_copy =
        |(item, target): (Value, Instance)| Some(Edit::new(item.span(), format!("#{}", copies.get(&target.id())?)));
    value.targets().filter_map(to_copy).collect()
}

/// Relates `objects` to the copies, and leaves the relationship's other members with the originals.
pub(super) fn relink(
    draft: &mut Draft,
    link: Instance,
    relating: AttrName,
    objects: &HashSet<u64>,
    copies: &HashMap<u64, u64>,
) {
    let related = link.get(RelatedObjects);
    let leaving = Vec::from_iter(related.instances().map(Instance::id).filter(|id| objects.contains(id)));
    let mut edits = redirected(link.get(relating), copies);
    if leaving.len() == related.each().count() {
        edits.into_iter().for_each(|edit| draft.edit(link.place, edit));
    } else if !leaving.is_empty() {
        draft.remove_members(link, RelatedObjects, |id| objects.contains(&id));
        edits.push(Edit::new(related.span(), rewrite::list(leaving)));
        draft.copy(link, edits);
    }
}
