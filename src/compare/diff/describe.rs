//! What fields, values and records are called in a diff or a conflict. No id is a part of that.

use super::change::{self, shown};
use super::fields::Comparer;
use crate::compare::{Form, Node, Role, Term};
use crate::ifc::fields::{Field, FieldValue, Linked};
use crate::ifc::properties::{self, Property};
use crate::ifc::{self, dates, materials, placement, units};
use crate::schema::{TypeName, names::*};
use crate::text::{excerpt, words};

const LINK_FIELDS: [(TypeName, Field); 13] = [
    (IfcRelContainedInSpatialStructure, Field::Container),
    (IfcRelAggregates, Field::Parent),
    (IfcRelNests, Field::Parent),
    (IfcRelVoidsElement, Field::Parent),
    (IfcRelFillsElement, Field::Parent),
    (IfcRelProjectsElement, Field::Parent),
    (IfcRelAdheresToElement, Field::Parent),
    (IfcRelDefinesByType, Field::Type),
    (IfcRelAssociatesMaterial, Field::Material),
    (IfcRelAssociatesClassification, Field::Classification(None)),
    (IfcRelAssociatesDocument, Field::Document),
    (IfcRelAssociatesLibrary, Field::Library),
    (IfcRelAssignsToGroup, Field::Group),
];

/// The field that reads links of this kind.
pub fn reader_of(link: Node) -> Option<Field> {
    LINK_FIELDS.iter().find(|(entity, _)| link.is(*entity)).map(|(_, field)| field.clone())
}

pub fn field_of_link(link: Node) -> String {
    if let Some(field) = reader_of(link) {
        return field.to_string();
    }
    let name = if link.is_any(&[IfcStyledItem, IfcMaterialDefinitionRepresentation, IfcPresentationLayerAssignment]) {
        "style"
    } else if link.is(IfcCoordinateOperation) {
        "georeference"
    } else if link.is(IfcRelSpaceBoundary) {
        "SpaceBoundary"
    } else {
        let entity = link.entity_name();
        entity.strip_prefix("IfcRel").unwrap_or(entity).trim_end_matches("Relationship")
    };
    words::spaced(name).replace(' ', "_")
}

pub fn field_of_term(term: Term) -> String {
    match term.attribute.map(|attribute| attribute.name) {
        Some(ObjectPlacement) => "placement".to_owned(),
        Some(Representation | RepresentationMaps) => "shape".to_owned(),
        Some(name) => name.to_string(),
        None => format!("value {}", term.position + 1),
    }
}

pub fn set_name(set: Node) -> String {
    set.string(&[Name]).map_or_else(|| set.entity_name().to_owned(), |name| name.into_owned())
}

pub fn field_of_property(set: &str, name: &str) -> String {
    Field::Property { set: set.to_owned(), name: name.to_owned() }.to_string()
}

impl<'a> Comparer<'a> {
    pub fn name(&self, node: Node<'a>) -> Option<String> {
        if node.is(IfcRoot) {
            return node.string(&[Name, LongName]).map(|name| name.into_owned());
        }
        ifc::label(self.instance(node)?)
    }

    /// Such as `Door D01`.
    pub fn title(&self, node: Node<'a>) -> String {
        change::title(node.entity_name(), self.name(node).as_deref())
    }

    /// A value as a field's reader gives it, with names in the place of references.
    pub fn value(&self, term: Option<Term<'a>>) -> FieldValue {
        let Some(term) = term else { return FieldValue::Unset };
        let declared = self.instance(term.node).zip(term.attribute).map(|(it, attribute)| it.get(attribute.name));
        match term.form() {
            Form::Unset => FieldValue::Unset,
            Form::Reference(target) => self.record_value(target),
            Form::List if !term.targets().is_empty() => {
                FieldValue::Several(term.targets().into_iter().map(|target| self.record_value(target)).collect())
            }
            _ => match declared.filter(|value| value.first_byte().is_some() && value.span() == term.span()) {
                Some(value) => FieldValue::of(value),
                None => FieldValue::text(&term.string().unwrap_or(term.source().into())),
            },
        }
    }

    /// What stands for a record where it is the value of a field.
    pub fn record_value(&self, node: Node<'a>) -> FieldValue {
        let Some(it) = self.instance(node) else { return FieldValue::text(node.entity_name()) };
        let all = |nodes: Vec<Node<'a>>| match nodes[..] {
            [] => FieldValue::text(node.entity_name()),
            [only] => self.record_value(only),
            _ => FieldValue::Several(nodes.iter().map(|&node| self.record_value(node)).collect()),
        };
        let numbers = |numbers: &[f64]| FieldValue::Several(numbers.iter().map(|&it| rounded(it)).collect());
        if properties::is_member(it) {
            FieldValue::of_property(Property::of(it))
        } else if it.is(IfcObjectDefinition) {
            FieldValue::Text(Linked::to(it).text())
        } else if node.role() == Role::Link || node.role() == Role::Boundary {
            let is_end = |end: &Node| end.role() != Role::Boundary && !end.is(IfcConnectionGeometry);
            self.name(node)
                .filter(|_| !it.is(IfcRoot))
                .map_or_else(|| all(node.targets().filter(is_end).collect()), FieldValue::Text)
        } else if let Some(world) = placement::world(it) {
            numbers(&world.translation.to_array())
        } else if let Some(vector) = it.get_any(&[Coordinates, DirectionRatios]).numbers() {
            numbers(&vector)
        } else if it.is_any(&[IfcNamedUnit, IfcDerivedUnit, IfcMonetaryUnit]) {
            FieldValue::Text(units::symbol(it).unwrap_or_else(|| node.entity_name().to_owned()))
        } else if let Some(date) = dates::text_of(it) {
            FieldValue::Text(date)
        } else if it.is_any(&[IfcProductRepresentation, IfcRepresentationMap, IfcPresentationStyleAssignment]) {
            all(node.targets().filter(|part| part.is_any(&[IfcRepresentation, IfcPresentationStyle])).collect())
        } else if let Some(name) = self.name(node) {
            FieldValue::Text(name)
        } else {
            let names = Vec::from_iter(materials::plain(it).into_iter().map(|it| Linked::to(it).text()));
            FieldValue::Text(if names.is_empty() { node.entity_name().to_owned() } else { names.join(", ") })
        }
    }

    pub fn storey(&self, object: Node<'a>) -> Option<String> {
        let storey = ifc::spatial::storey(self.instance(object)?).filter(|storey| storey.id() != object.id())?;
        Some(Linked::to(storey).text())
    }

    /// The symbol of the unit, if the value is a length or holds lengths.
    pub fn length_unit(&self, term: Option<Term<'a>>) -> Option<String> {
        let mut term = term.filter(|term| !term.is_unset())?;
        if let Form::Typed(_, inner) = term.form() {
            term = inner;
        }
        // A map conversion is in the unit of its map.
        if units::kind_of(term.ty?)? != "LENGTHUNIT" || term.node.is(IfcCoordinateOperation) {
            return None;
        }
        let it = self.instance(term.node)?;
        units::symbol(it.get(Unit).instance().or_else(|| units::of_project(it.view, "LENGTHUNIT"))?)
    }

    /// Such as `2.8 → 3.5 m`. The numbers are rounded, if they differ even so. `None` if the values read alike.
    pub fn transition(&self, terms: [Option<Term<'a>>; 2]) -> Option<String> {
        let values = terms.map(|term| self.value(term));
        let mut texts = values.each_ref().map(|value| phrase(value, true));
        if texts[0] == texts[1] {
            texts = values.each_ref().map(|value| phrase(value, false));
        }
        if texts[0] == texts[1] {
            texts = change::contrasted(&values[0], &values[1]);
        }
        let units = terms.map(|term| self.length_unit(term));
        if texts[0] == texts[1] { None } else { Some(change::arrow(texts, units)) }
    }
}

fn phrase(value: &FieldValue, rounds: bool) -> String {
    const MAX_LENGTH: usize = 80;
    let text = match value {
        FieldValue::Several(all) => format!("({})", Vec::from_iter(all.iter().map(|it| phrase(it, rounds))).join(", ")),
        // Rounding would make nothing of a small coefficient.
        FieldValue::Number(number) if rounds && number.abs() > 1e-3 => shown(&rounded(*number)),
        _ => shown(value),
    };
    excerpt(&text, MAX_LENGTH)
}

/// A calculated number without the noise in its last digits.
pub fn rounded(number: f64) -> FieldValue {
    const STEPS_PER_UNIT: f64 = 1e6;
    FieldValue::Number((number * STEPS_PER_UNIT).round() / STEPS_PER_UNIT + 0.0)
}
