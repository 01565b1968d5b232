//! The fields whose values are other records.

use super::Field;
use crate::ifc::classifications::{self, Class};
use crate::ifc::libraries::trimmed;
use crate::ifc::{materials, properties, register, spatial};
use crate::model::Instance;
use crate::schema::names::*;
use foldhash::HashSet;
use std::borrow::Cow;

pub const BEFORE_PART: &str = " / ";

/// A record that a field leads to: a type, storey, IfcMaterial, class, document, group or the like.
#[derive(Clone, Copy)]
pub struct Linked<'a> {
    /// What the relationship refers to, or for a material the IfcMaterial within that.
    pub record: Instance<'a>,
    /// What gives it its labels. It differs from `record` only for an IFC2X3 notation.
    entry: Instance<'a>,
    /// The link is that of the object's type.
    pub is_inherited: bool,
}

impl<'a> Linked<'a> {
    pub fn to(record: Instance<'a>) -> Linked<'a> {
        Linked { record, entry: record, is_inherited: false }
    }

    pub fn of_class(class: &Class<'a>) -> Linked<'a> {
        Linked { record: class.record, entry: class.entry(), is_inherited: class.is_inherited }
    }

    /// All that it can be asked for by: its number or code, name, category, location and GlobalId. A reference into a
    /// document or library also has the number and name of that.
    pub fn labels(&self) -> Vec<Cow<'a, str>> {
        let it = self.entry;
        let values = if it.is(IfcRoot) {
            vec![it.get(Name), it.get(GlobalId)]
        } else if it.is(IfcMaterial) || it.is_any(&materials::SETS) {
            vec![it.get_any(&[Name, LayerSetName]), it.get(Category)]
        } else if it.is_any(&[IfcDocumentReference, IfcLibraryReference]) {
            let whole = register::parent(it).unwrap_or(it);
            let numbers = [it, whole].map(register::identification);
            vec![numbers[0], numbers[1], it.get(Name), whole.get(Name), it.get(Location)]
        } else {
            vec![register::identification(it), it.get_any(&[Name, Title]), it.get(Location)]
        };
        let own = values.into_iter().filter_map(|value| value.text()).filter(|text| !text.is_empty());
        part_of_document(it).map(Cow::from).into_iter().chain(own).collect()
    }

    /// What a table shows: the first of its labels, or else its id.
    pub fn text(&self) -> String {
        self.labels().into_iter().next().map_or_else(|| self.record.to_string(), Cow::into_owned)
    }
}

/// `A-601 / Sheet 1`, since the name of a part tells nothing without its document.
fn part_of_document(reference: Instance) -> Option<String> {
    if !reference.is(IfcDocumentReference) {
        return None;
    }
    let label = |it: Instance| trimmed(register::identification(it)).or_else(|| trimmed(it.get(Name)));
    let (whole, part) = (label(register::parent(reference)?)?, label(reference)?);
    if whole == part { None } else { Some(format!("{whole}{BEFORE_PART}{part}")) }
}

impl Field {
    /// The records that the field leads to, own ones first. A field that is no link has none.
    pub fn linked<'a>(&self, object: Instance<'a>) -> Vec<Linked<'a>> {
        let one = |record: Option<Instance<'a>>| Vec::from_iter(record.map(Linked::to));
        match self {
            Field::Type => one(properties::type_of(object)),
            Field::Storey => one(spatial::storey(object)),
            Field::Container => one(spatial::container(object)),
            Field::Parent => one(spatial::holder(object)),
            Field::Location => spatial::location(object).into_iter().map(Linked::to).collect(),
            Field::Material => linked_materials(object),
            Field::Classification(system) => {
                let is_wanted = |class: &&Class| system.is_none() || class.system.as_deref() == system.as_deref();
                classifications::in_force(object).iter().filter(is_wanted).map(Linked::of_class).collect()
            }
            Field::Document => with_those_of_type(object, register::documents_of),
            Field::Library => with_those_of_type(object, register::libraries_of),
            Field::Group => with_those_of_type(object, |it| spatial::GROUPING.holders_of(it).collect()),
            _ => Vec::new(),
        }
    }
}

fn linked_materials(object: Instance) -> Vec<Linked> {
    if !object.is(IfcRoot) {
        return materials::plain(object).into_iter().map(Linked::to).collect();
    }
    let Some(assigned) = materials::in_force(object) else { return Vec::new() };
    let is_inherited = materials::assigned(object).is_none();
    materials::plain(assigned).into_iter().map(|record| Linked { is_inherited, ..Linked::to(record) }).collect()
}

fn with_those_of_type<'a>(object: Instance<'a>, own: impl Fn(Instance<'a>) -> Vec<Instance<'a>>) -> Vec<Linked<'a>> {
    let inherited = properties::type_of(object).map(&own).unwrap_or_default();
    let mut all = Vec::from_iter(own(object).into_iter().map(Linked::to));
    all.extend(inherited.into_iter().map(|record| Linked { is_inherited: true, ..Linked::to(record) }));
    let mut seen = HashSet::default();
    all.retain(|linked| seen.insert(linked.record.id()));
    all
}
