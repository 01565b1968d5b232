//! Fields such as `type.Name` and `TargetCRS.Name`: a field of what a link or an attribute leads to.
//!
//! They are written as a property is, and many sets are called Dimensions, Material or the like. So what such a name
//! means depends on the model and the entity.

use super::{Field, FieldValue};
use crate::ifc::{properties, register, spatial};
use crate::model::{Instance, View};
use crate::schema::{Entity, TypeName, names::*};
use foldhash::HashSet;
use std::sync::Arc;

/// IfcOpenShell has these words for what an object lies in.
const PLACES: [(&str, TypeName); 3] = [("site", IfcSite), ("building", IfcBuilding), ("space", IfcSpace)];

pub struct Path {
    lead: Lead,
    pub end: Field,
}

enum Lead {
    Field(Field),
    Place(TypeName),
}

impl Lead {
    fn named(word: &str) -> Option<Lead> {
        if let Some(&(_, entity)) = PLACES.iter().find(|(place, _)| place.eq_ignore_ascii_case(word)) {
            return Some(Lead::Place(entity));
        }
        let field = Field::known_as(word)?;
        if field.is_link() || matches!(field, Field::Attribute(_)) { Some(Lead::Field(field)) } else { None }
    }
}

/// Whether a word is a link as the manual writes it, which no set is named by chance.
pub(super) fn is_link_word(word: &str) -> bool {
    let is_link = |lead| !matches!(lead, Lead::Field(Field::Attribute(_)));
    word.bytes().all(|byte| byte.is_ascii_lowercase()) && Lead::named(word).is_some_and(is_link)
}

fn names_of(view: &View, entity: TypeName) -> Arc<HashSet<String>> {
    Arc::new(view.all(entity).map(|it| properties::name(it).into_owned()).collect())
}

impl Field {
    /// The path that the field stands for in an entity, unless the model has a set or system of that name.
    pub fn path(&self, entity: &Entity, view: &View) -> Option<Path> {
        let has = |entity, name: &String| view.memoise(names_of, entity).contains(name);
        let path = match self {
            Field::Property { set, name } => Path { lead: Lead::named(set)?, end: Field::parse(name).ok()? },
            Field::Classification(Some(system)) => {
                let end = Field::known_as(system).filter(|end| matches!(end, Field::Attribute(_) | Field::Location))?;
                Path { lead: Lead::Field(Field::Classification(None)), end }
            }
            _ => return None,
        };
        let is_taken = match (self, &path.lead) {
            (Field::Classification(Some(system)), _) => has(IfcClassification, system),
            (_, Lead::Field(Field::Attribute(name))) => {
                let ty = entity.attribute(*name).map(|attribute| attribute.ty.get());
                ty.is_none_or(|ty| ty.element().unwrap_or(ty).entities().is_empty())
            }
            (Field::Property { set, .. }, _) => !is_link_word(set) && has(IfcPropertySetDefinition, set),
            _ => false,
        };
        if is_taken { None } else { Some(path) }
    }
}

impl Path {
    /// `storey` for `storey.Name`, which says the same.
    pub fn named_link(&self) -> Option<&Field> {
        match &self.lead {
            Lead::Field(link) if link.is_link() && self.end == Field::Attribute(Name) => Some(link),
            _ => None,
        }
    }

    pub fn targets<'a>(&self, object: Instance<'a>) -> Vec<Instance<'a>> {
        match &self.lead {
            Lead::Place(entity) => Vec::from_iter(spatial::ancestors(object).into_iter().find(|it| it.is(*entity))),
            Lead::Field(Field::Attribute(name)) => object.get(*name).instances().collect(),
            Lead::Field(Field::Document) => {
                let entries = Field::Document.linked(object).into_iter().map(|linked| linked.record);
                entries.map(|entry| register::parent(entry).unwrap_or(entry)).collect()
            }
            Lead::Field(link) => link.linked(object).into_iter().map(|linked| linked.record).collect(),
        }
    }

    pub fn read(&self, object: Instance) -> FieldValue {
        let leads_to_several = match &self.lead {
            Lead::Place(_) => false,
            Lead::Field(Field::Attribute(name)) => object.get(*name).items().is_some(),
            Lead::Field(link) => link.has_several(),
        };
        let mut values = self.targets(object).into_iter().map(|target| self.end.read(target));
        if leads_to_several {
            return FieldValue::Several(values.flat_map(FieldValue::into_items).collect());
        }
        values.next().unwrap_or(FieldValue::Unset)
    }
}
