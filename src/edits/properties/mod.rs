//! Sets properties and parts objects from the sets and properties that they share. No other object's values change.

mod complex;
mod settle;

use super::{Draft, sample};
use crate::ifc::dependents::{self, Kind};
use crate::ifc::properties::{self, member_list};
use crate::model::{Instance, Model};
use crate::schema::{AttrName, Schema, StandardProperty, Type, names::*};
use crate::syntax::strings;
use foldhash::HashSet;
use std::rc::Rc;

pub(super) use settle::Home;
use settle::Pending;

/// What happens to one member of an object's set. A new member has been written already.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum MemberChange {
    Add(u64),
    Drop(u64),
    /// One attribute gets another value, and the unit and the description stay.
    Rewrite {
        old: u64,
        attribute: AttrName,
        text: Rc<str>,
    },
    /// An attribute of a predefined set, such as a door's lining, gets another value.
    OfSet {
        attribute: AttrName,
        text: Rc<str>,
    },
    /// The object gets a record of its own.
    Detach(u64),
    /// A change within complex properties, which are given from the outermost inwards.
    Within(Rc<[u64]>, Box<MemberChange>),
}

impl MemberChange {
    pub fn within(self, complexes: &[Instance]) -> MemberChange {
        if complexes.is_empty() {
            return self;
        }
        MemberChange::Within(complexes.iter().map(|complex| complex.id()).collect(), Box::new(self))
    }

    fn old_member(&self) -> Option<u64> {
        match *self {
            MemberChange::Add(_) | MemberChange::OfSet { .. } => None,
            MemberChange::Drop(old) | MemberChange::Detach(old) => Some(old),
            MemberChange::Rewrite { old, .. } => Some(old),
            MemberChange::Within(ref complexes, _) => complexes.first().copied(),
        }
    }
}

/// Which of a set's members an object gets for itself.
#[derive(Clone, Copy)]
pub enum Members<'a> {
    All,
    Only(Instance<'a>),
}

/// Whether some object but these has the set too, or may have it through a damaged record.
pub fn is_shared(set: Instance, objects: &HashSet<u64>) -> bool {
    let is_in_doubt = set.has_doubtful_users(IfcRelDefinesByProperties) || set.has_doubtful_users(IfcTypeObject);
    is_in_doubt || properties::owners(set).any(|owner| !objects.contains(&owner.id()))
}

/// Whether several sets list the property.
pub fn is_in_several_sets(model: &Model, member: Instance) -> bool {
    model.user_count(member.id()) > 1 && properties::sets_listing(model, member.view, member.id()).len() > 1
}

/// The object's set of this name that a property can be added to.
pub fn named_set<'a>(object: Instance<'a>, name: &str) -> Option<Instance<'a>> {
    properties::own_sets_named(object, name).first().copied()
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
    let of_type = properties::type_of(object).and_then(|it| properties::find(it, set_name, standard.name));
    if let Some(inherited) = of_type.filter(|held| held.property.attribute.is_none()) {
        return draft.copy(inherited.property.record, Vec::new());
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

/// Changes a member of one object's set when the draft is finished.
pub(super) fn change(draft: &mut Draft, object: Instance, home: Home, name: &str, change: MemberChange) {
    let earlier = draft.deferred::<Pending>().entry((object.id(), home, name.into())).or_insert_with(|| change.clone());
    if *earlier != change {
        draft.refuse(format!("the property {name} of {object} would be changed in two ways"));
    }
}

/// Gives the objects a property that the draft has written. They share it, so one edit changes it for all.
pub fn add(draft: &mut Draft, objects: &[Instance], set_name: &str, name: &str, property: u64) {
    for &object in objects {
        let home = match named_set(object, set_name) {
            Some(set) => Home::Stored(set.id()),
            None => Home::New { name: set_name.into(), holds_quantities: false },
        };
        change(draft, object, home, name, MemberChange::Add(property));
    }
    draft.insert_records_before(objects[0].place);
}

/// Copies what the objects share with others, so that they can be changed alone.
pub fn own_copy(draft: &mut Draft, objects: &[Instance], set: Instance, which: Members) {
    for member in member_list(set).instances().filter(|member| member.is_well_formed()) {
        if matches!(which, Members::Only(wanted) if wanted != member) {
            continue;
        }
        // Two members of a faulty set can have one name.
        let key = member.to_string();
        for &object in objects {
            change(draft, object, Home::Stored(set.id()), &key, MemberChange::Detach(member.id()));
        }
    }
}

/// The relationships that give a set, property or type its documents, codes, material and template, or declare it, each
/// with the list that it stands in.
fn describing_links(it: Instance) -> Vec<(Instance, AttrName)> {
    let associations = dependents::of(it, &[Kind::Association]).into_iter().map(|(link, row)| (link, row.subject));
    let declarations = it.users(IfcRelDeclares, RelatedDefinitions).into_iter().map(|link| (link, RelatedDefinitions));
    associations.chain(declarations).collect()
}

/// A copy is described as the original is.
pub(super) fn pass_on_links(draft: &mut Draft, original: Instance, copy: u64) {
    for (link, list) in describing_links(original) {
        draft.add_members(link, list, [copy]);
    }
}
