//! Converts one document, library or classification record that stands in a file of another release.
//!
//! This is the only conversion that also goes down to IFC2X3, and it is offered only where nothing is lost.

use super::values::Passage;
use super::{Adoption, Converter, Row, comments_in, times};
use crate::edits::{Draft, Writer, rewrite};
use crate::ifc::register;
use crate::model::{Place, Record, View};
use crate::schema::{Attribute, Entity, Release, Schema, Type, TypeName, names::*};
use crate::syntax::dates::Form;
use crate::syntax::{Role, parse_id, references, strings};
use crate::text::{Edit, Span, apply};
use std::collections::BTreeSet;

/// The other release and its entity, for the entities that can be converted.
pub fn other_layout(schema: &Schema, entity: TypeName) -> Option<(&'static Schema, &'static Entity)> {
    let other = if schema.is_ifc2x3() { Release::Ifc4.schema() } else { Release::Ifc2x3.schema() };
    Some((other, other.entity(entity).filter(|_| register::is_resource(entity))?))
}

/// How far converting a record reaches.
#[derive(PartialEq, Eq)]
pub enum Extent {
    OneEdit,
    Several,
}

/// `None` if converting the record would lose something.
pub fn extent(record: Record) -> Option<Extent> {
    let mut writer = Writer::above(record.view.schema, 0);
    let trial = Conversion::of(record, &mut writer)?;
    let is_local = trial.edits.iter().all(|(place, _)| *place == record.place)
        && trial.merged.is_empty()
        && trial.memberships.is_empty()
        && writer.take_lines().is_empty();
    Some(if is_local { Extent::OneEdit } else { Extent::Several })
}

/// The record's own text after conversion.
pub fn converted_text(record: Record) -> Option<String> {
    let trial = Conversion::of(record, &mut Writer::above(record.view.schema, 0))?;
    let own = trial.edits.into_iter().filter(|(place, _)| *place == record.place).map(|(_, edit)| edit);
    Some(apply(record.text, &Vec::from_iter(own)))
}

pub fn convert(draft: &mut Draft, place: Place) {
    let model = draft.model;
    let view = View::new(model);
    let record = model.record(&view, place);
    let Some(Conversion { mut edits, mut merged, memberships }) = Conversion::of(record, draft.writer()) else {
        return;
    };
    for (owner, list) in memberships {
        if !references(owner.text, list, true).any(|(id, _)| id == record.statement.id) {
            edits.extend(rewrite::add_members(owner.text, list, [record.statement.id]).map(|edit| (owner.place, edit)));
        }
    }
    for (place, edit) in edits {
        draft.edit(place, edit);
    }
    // The records that became strings go too, unless something that stays refers to them.
    let is_needed = |id: u64, gone: &BTreeSet<u64>| {
        model.references_to(id).any(|(user, _)| user != place && !gone.contains(&model.statement(user).id))
    };
    while let Some(&kept) = merged.iter().find(|&&id| is_needed(id, &merged)) {
        merged.remove(&kept);
    }
    for gone in merged.into_iter().filter_map(|id| model.definition(id)) {
        draft.remove(gone);
    }
    draft.insert_records_before(place);
}

#[derive(Default)]
struct Conversion<'a> {
    edits: Vec<(Place, Edit)>,
    /// IFC2X3 date and format records whose content has moved into a string.
    merged: BTreeSet<u64>,
    /// The lists of IFC2X3 owners that must hold the record. They can be long, so a trial does not read them.
    memberships: Vec<(Record<'a>, Span)>,
}

/// The values of a record that parses.
fn values_of(record: Record) -> Option<Vec<Span>> {
    let is_plain = record.statement.role == Role::Instance && record.statement.is_readable();
    is_plain.then(|| record.value_spans())
}

/// Whether IFC2X3 has the value of a later release's attribute in another record.
pub(super) fn moves_downward(attribute: &Attribute) -> bool {
    matches!(
        (attribute.owner, attribute.name),
        (IfcDocumentInformation | IfcLibraryInformation, Location)
            | (IfcDocumentReference, ReferencedDocument)
            | (IfcLibraryReference, ReferencedLibrary)
    )
}

impl<'a> Conversion<'a> {
    fn of(record: Record<'a>, writer: &mut Writer) -> Option<Conversion<'a>> {
        let to = record.view.schema;
        let (from, _) = other_layout(to, record.statement.entity?)?;
        values_of(record)?;
        let mut converter = Converter::new(from, to, writer);
        let mut conversion = Conversion::default();
        record.view.in_schema(from, |view| {
            let mut row = converter.convert(view.at(record.place).filter(|it| it.is_well_formed())?)?;
            if to.is_ifc2x3() {
                move_location(converter.writer, &mut row);
                conversion.join_owner(record.view, &row)?;
            }
            let edits = row.edits();
            let keeps_comments = comments_in(&apply(record.text, &edits)).count() == comments_in(record.text).count();
            if converter.met_fault || !keeps_comments || !is_whole(&row) {
                return None;
            }
            // A document reference has either a name or a document.
            if row.entity.name == IfcDocumentReference && (row.get(Name) != "$") != conversion.memberships.is_empty() {
                return None;
            }
            conversion.edits.extend(edits.into_iter().map(|edit| (record.place, edit)));
            Some(())
        })?;
        for adoption in &converter.adoptions {
            conversion.adopt(record.view, adoption)?;
        }
        conversion.merged.extend(converter.merged);
        (!conversion.edits.is_empty()).then_some(conversion)
    }

    /// The reference may be in either layout.
    fn adopt(&mut self, view: &'a View<'a>, adoption: &Adoption) -> Option<()> {
        let record = view.record(adoption.reference)?;
        let (entity, spans) = (view.schema.entity(record.statement.entity?)?, values_of(record)?);
        let position = entity.position(adoption.attribute)?;
        let old_count = Release::Ifc2x3.schema().entity(entity.name)?.attributes.len();
        let value = |position: usize| spans.get(position).map(|&span| &record.text[span]);
        // A document reference has either a name or a document.
        if entity.name == IfcDocumentReference && value(entity.position(Name)?)? != "$" {
            return None;
        }
        let owner = format!("#{}", adoption.owner);
        let edit = match value(position) {
            Some("$") => Edit::new(spans[position], owner),
            Some(value) if value == owner => return Some(()),
            None if spans.len() == old_count => {
                let added = format!("{},{owner}", ",$".repeat(position - old_count));
                Edit::new(Span::empty(spans[old_count - 1].end), added)
            }
            _ => return None,
        };
        self.edits.push((record.place, edit));
        Some(())
    }

    /// In IFC2X3 the document or library that a reference names lists it instead.
    fn join_owner(&mut self, view: &'a View<'a>, row: &Row) -> Option<()> {
        let (link, entity, list) = match row.entity.name {
            IfcDocumentReference => (ReferencedDocument, IfcDocumentInformation, DocumentReferences),
            IfcLibraryReference => (ReferencedLibrary, IfcLibraryInformation, LibraryReference),
            _ => return Some(()),
        };
        if row.old.get(link).is_unset() {
            return Some(());
        }
        let id = parse_id(row.old.get(link).source().strip_prefix('#')?);
        let owner = view.instance(id).filter(|owner| owner.is(entity))?;
        let (starts, position) = (owner.value_starts()?, owner.entity.position(list)?);
        if !matches!(owner.get(list).first_byte(), Some(b'(' | b'$')) {
            return None;
        }
        let end = starts.get(position + 1).map_or(owner.text().len(), |&next| next as usize);
        self.memberships.push((view.record(id)?, Span::new(starts[position] as usize, end)));
        Some(())
    }
}

fn is_whole(row: &Row) -> bool {
    let lacks_value = row.values().any(|(attribute, text)| attribute.is_required() && text == "$");
    !lacks_value && row.obstacle.is_none() && !row.remarks.iter().any(|remark| remark.needs_person)
}

/// In IFC2X3 only a reference has a location.
fn move_location(writer: &mut Writer, row: &mut Row) {
    let (list, entity) = match row.entity.name {
        IfcDocumentInformation => (DocumentReferences, IfcDocumentReference),
        IfcLibraryInformation => (LibraryReference, IfcLibraryReference),
        _ => return,
    };
    let location = row.old.get(Location);
    if location.text().is_some() {
        row.set(list, rewrite::list([writer.record(entity, &[(Location, location.source())])]));
    } else {
        row.lose_attribute(Location);
    }
}

/// Writes the IFC2X3 record for a date or a media type, and gives the reference to it.
pub(super) fn string_as_record(writer: &mut Writer, value: Passage) -> Option<String> {
    let text = strings::decode(value.text.strip_prefix('\'')?.strip_suffix('\'')?);
    let id = match value.new {
        Type::Entity(IfcDocumentElectronicFormat) => {
            let (main, sub) = text.split_once('/')?;
            let parts = [(MimeContentType, &*strings::quote(main)), (MimeSubtype, &strings::quote(sub))];
            writer.record(IfcDocumentElectronicFormat, &parts)
        }
        Type::Entity(IfcCalendarDate) => {
            let moment = Form::Date.parse(text.trim_end_matches("T00:00:00")).ok();
            times::write_date(writer, moment.filter(|moment| moment.zone.is_none())?)
        }
        Type::Entity(IfcDateAndTime) => times::write_date_and_time(writer, Form::DateTime.parse(&text).ok()?)?,
        _ => return None,
    };
    Some(format!("#{id}"))
}
