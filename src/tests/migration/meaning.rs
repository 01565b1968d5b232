//! Whole models say the same afterwards.

use super::{LATEST, errors, migrated};
use crate::checks::testing::{self, BUILDINGS, RICH_MODELS};
use crate::edits::Writer;
use crate::edits::migration::TARGETS;
use crate::ifc::{self, dates, properties, register, usual};
use crate::model::{Instance, Purpose, View};
use crate::schema::{Entity, SCHEMAS, Schema, Type, names::*};
use crate::syntax::dates::Form;
use std::collections::BTreeSet;

pub const OFFICE: &str = include_str!("../../../tests/data/office-ifc2x3.ifc");

/// A document, library or class, with those above it.
fn entry(it: Instance) -> String {
    let describe = |it: Instance| {
        let texts = [register::identification(it), it.get_any(&[Name, Title]), it.get_any(&[Location, Specification])];
        let dates = [CreationTime, ValidFrom, EditionDate].map(|name| dates::moment(it.get(name)));
        format!("{:?} {dates:?}", texts.map(|value| value.text()))
    };
    Vec::from_iter(std::iter::successors(Some(it), |&it| register::parent(it)).map(describe)).join(" in ")
}

/// The properties, documents, libraries and classifications of each object, one a line.
fn readings(text: &str) -> BTreeSet<String> {
    let model = ifc::read(text.to_owned(), Purpose::Reading);
    let (view, mut lines) = (View::new(&model), BTreeSet::new());
    for object in view.all(IfcObjectDefinition) {
        let mut add = |line: String| lines.insert(format!("{object} {}: {line}", object.get(GlobalId).source()));
        let inherited = properties::type_of(object).into_iter().flat_map(properties::own_sets);
        for set in properties::own_sets(object).into_iter().chain(inherited) {
            for member in properties::member_list(set).instances() {
                let value = properties::value(member);
                let value = value.number().map_or(value.source().to_owned(), |number| number.to_string());
                add(format!("{}.{} = {value}", properties::name(set), properties::name(member)));
            }
        }
        for link in object.users(IfcRelAssociates, RelatedObjects) {
            let Some(resource) = link.get_any(&[RelatingDocument, RelatingLibrary, RelatingClassification]).instance()
            else {
                continue;
            };
            if !resource.is(IfcClassificationNotation) {
                add(entry(resource));
            }
            for facet in resource.get(NotationFacets).instances() {
                add(entry(facet.users(IfcClassificationItem, Notation)[0]));
            }
        }
    }
    lines
}

#[test]
fn objects_read_the_same_and_get_no_error() {
    for text in [OFFICE, BUILDINGS[0], BUILDINGS[1], RICH_MODELS[0], RICH_MODELS[1]] {
        let before = readings(text);
        assert!(!before.is_empty());
        assert_eq!(errors(text), [""; 0]);
        for to in ["IFC4", LATEST] {
            let (after, _) = migrated(text, to);
            assert_eq!(readings(&after), before);
            assert_eq!(errors(&after), [""; 0], "{after}");
        }
    }
}

/// Writes records in which every attribute has a value, and every text and real is one of a kind.
struct Filler {
    schema: &'static Schema,
    writer: Writer,
    marks: Vec<String>,
}

impl Filler {
    fn record(&mut self, entity: &Entity) {
        let own = Vec::from_iter(entity.attributes.iter().map(|it| (it.name, self.value(it.ty.get()))));
        self.writer.record(entity.name, &Vec::from_iter(own.iter().map(|(name, text)| (*name, text.as_str()))));
    }

    fn mark(&mut self, mark: String) -> String {
        self.marks.push(mark.clone());
        mark
    }

    fn value(&mut self, ty: &'static Type) -> String {
        let is_plain = !ty.is(IfcGloballyUniqueId) && ty.name().and_then(Form::of).is_none();
        // These two are written in another form, and have tests of their own.
        let keeps_digits = !ty.is(IfcTimeMeasure) && !ty.is(IfcSecondInMinute);
        match ty.base() {
            Type::String { .. } if is_plain => {
                let mark = self.mark(format!("text{:06}", self.marks.len()));
                format!("'{mark}'")
            }
            Type::Real if keeps_digits => self.mark(format!("0.{:06}5", self.marks.len())),
            Type::Aggregate(list) => {
                let members = Vec::from_iter((0..list.min.max(1)).map(|_| self.value(list.element.get())));
                format!("({})", members.join(","))
            }
            Type::Select { types: [first, ..], .. } => {
                format!("{}({})", first.keyword(), self.value(self.schema.named_type(*first).unwrap()))
            }
            Type::Entity(_) | Type::Select { .. } => {
                let Some(&entity) = usual::likely_entities(self.schema, ty).first() else { return "$".to_owned() };
                let id = self.writer.take_id();
                self.writer.minimal_record(id, entity);
                format!("#{id}")
            }
            _ => crate::edits::sample(ty, ""),
        }
    }
}

#[test]
fn no_value_of_any_entity_is_lost() {
    for from in SCHEMAS.iter().filter(|schema| !schema.is_ifc4x3()) {
        let mut filler = Filler { schema: from, writer: Writer::above(from, 0), marks: Vec::new() };
        // An attribute that a subtype derives has `*` in its place.
        let is_written = |entity: &&Entity| !entity.is_abstract && entity.attributes.iter().all(|it| !it.derived);
        from.entities.iter().filter(is_written).for_each(|entity| filler.record(entity));
        let text = testing::file(from.name, &filler.writer.take_lines().join("\n"));
        let misfits = |text: &str| {
            let kinds = ["syntax-error", "unknown-entity", "abstract-entity", "attribute-count", "wrong-type"];
            let more = ["unresolved-reference", "invalid-enum", "invalid-date", "derived-attribute"];
            let findings = testing::structure().findings(text).into_iter().map(|found| found.finding);
            let misfits = findings.filter(|it| kinds.contains(&it.code.name) || more.contains(&it.code.name));
            Vec::from_iter(misfits.map(|finding| finding.message))
        };
        assert_eq!(misfits(&text), [""; 0], "{}", from.name);

        for to in TARGETS.into_iter().filter(|&to| to > from.release).map(|to| to.schema().name) {
            let (after, _) = migrated(&text, to);
            assert_eq!(misfits(&after), [""; 0], "{} to {to}", from.name);
            let words = BTreeSet::from_iter(after.split(|c: char| !c.is_ascii_alphanumeric() && c != '.'));
            let lost = Vec::from_iter(filler.marks.iter().filter(|mark| !words.contains(mark.as_str())));
            assert_eq!(lost, [""; 0], "{} to {to}", from.name);
        }
    }
}
