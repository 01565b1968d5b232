//! Fields: what can be said of an object by name, such as its storey or one property.

mod links;
mod parse;
mod paths;
#[cfg(test)]
mod tests;
mod value;

pub use links::{BEFORE_PART, Linked};
pub use parse::{FieldError, quote_if_needed, split_quoted};
pub use value::FieldValue;

use super::georeference::MapConversion;
use super::{placement, properties};
use crate::model::Instance;
use crate::schema::{AttrName, Entity, names::*};

/// Releases have these names for one attribute.
const SYNONYMS: [AttrName; 3] = [Identification, DocumentId, ItemReference];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Id,
    Entity,
    Attribute(AttrName),
    /// A property or quantity, a member of a complex one, or a [path](Field::path).
    Property {
        set: String,
        name: String,
    },
    Type,
    Storey,
    Container,
    Parent,
    Location,
    Material,
    /// The classes in all systems, or in the one with this name.
    Classification(Option<String>),
    Document,
    Library,
    Group,
    X,
    Y,
    Z,
    Rotation,
}

impl Field {
    pub fn read(&self, object: Instance) -> FieldValue {
        if let Some(path) = self.path(object.entity, object.view) {
            return path.read(object);
        }
        match self {
            Field::Id => FieldValue::Integer(object.id().try_into().unwrap_or(i64::MAX)),
            Field::Entity => FieldValue::text(object.entity.name.as_str()),
            Field::Attribute(PredefinedType) => {
                properties::predefined_types(object).first().map_or(FieldValue::Unset, |kind| FieldValue::text(kind))
            }
            Field::Attribute(_) => {
                self.attribute_in(object.entity).map_or(FieldValue::Unset, |name| FieldValue::of(object.get(name)))
            }
            Field::Location if self.attribute_in(object.entity).is_some() => FieldValue::of(object.get(Location)),
            Field::Property { set, name } => match properties::find(object, set, name) {
                Some(held) => FieldValue::of_property(held.property),
                None => FieldValue::Unset,
            },
            Field::Type | Field::Storey | Field::Container | Field::Parent => {
                self.linked(object).first().map_or(FieldValue::Unset, |linked| FieldValue::Text(linked.text()))
            }
            Field::Location
            | Field::Material
            | Field::Classification(_)
            | Field::Document
            | Field::Library
            | Field::Group => {
                FieldValue::Several(self.linked(object).iter().map(|it| FieldValue::Text(it.text())).collect())
            }
            Field::X => coordinate(object, 0),
            Field::Y => coordinate(object, 1),
            Field::Z => coordinate(object, 2),
            Field::Rotation => rotation(object).map_or(FieldValue::Unset, |degrees| match rounded(degrees) {
                -180.0 => FieldValue::Number(180.0),
                degrees => FieldValue::Number(degrees),
            }),
        }
    }

    /// The attribute that the field stands for in an entity. The `location` of a document is its attribute Location,
    /// and Identification also goes by its names in IFC2X3.
    pub fn attribute_in(&self, entity: &Entity) -> Option<AttrName> {
        let candidates = match self {
            Field::Attribute(name) if SYNONYMS.contains(name) => &SYNONYMS,
            Field::Attribute(name) => std::slice::from_ref(name),
            Field::Location => &[Location],
            _ => &[],
        };
        candidates.iter().copied().find(|&name| entity.position(name).is_some())
    }

    /// How much one of its numbers is in SI units, if it is a measure, also where the object lacks it as yet.
    pub fn unit_size(&self, object: Instance) -> Option<f64> {
        let schema = object.schema();
        let ty = match self {
            Field::X | Field::Y | Field::Z => schema.named_type(IfcLengthMeasure)?,
            Field::Attribute(_) if object.is(IfcMapConversion) => return None,
            Field::Attribute(_) => object.entity.attribute(self.attribute_in(object.entity)?)?.ty.get(),
            Field::Property { set, name } => {
                let slot = properties::find(object, set, name).and_then(|held| Some(held.property.slots().first()?.0));
                let standard = || {
                    let property = schema.standard_set(set)?.property(name)?;
                    let of_quantity = || Some(schema.entity(property.entity?)?.own_attributes().first()?.ty.get());
                    property.value_type.and_then(|name| schema.named_type(name)).or_else(of_quantity)
                };
                slot.and_then(|slot| slot.each().next().unwrap_or(slot).ty()).or_else(standard)?
            }
            _ => return None,
        };
        super::units::in_si(super::units::of_project(object.view, &super::units::kind_of(ty)?)?)
    }

    /// Whether its values are other records, which [`Field::linked`] gives.
    pub fn is_link(&self) -> bool {
        self.has_several() || matches!(self, Field::Type | Field::Storey | Field::Container | Field::Parent)
    }

    /// Whether it is a link to any number of records.
    pub fn has_several(&self) -> bool {
        matches!(
            self,
            Field::Location
                | Field::Material
                | Field::Classification(_)
                | Field::Document
                | Field::Library
                | Field::Group
        )
    }
}

fn coordinate(object: Instance, axis: usize) -> FieldValue {
    placement::world_position(object).map_or(FieldValue::Unset, |position| FieldValue::Number(rounded(position[axis])))
}

fn rotation(object: Instance) -> Option<f64> {
    if object.is(IfcMapConversion) {
        return Some(MapConversion(object).x_axis().to_angle().to_degrees());
    }
    Some(placement::turn(placement::world(object.get(ObjectPlacement).instance()?)?))
}

/// What is left of a rotation's rounding would show as 1e-16, or as -0.
pub fn rounded(number: f64) -> f64 {
    const STEPS_PER_UNIT: f64 = 1e6;
    (number * STEPS_PER_UNIT).round() / STEPS_PER_UNIT + 0.0
}
