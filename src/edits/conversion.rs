//! Converts a document, library or classification record between the layouts of IFC2X3 and of later releases.

use super::{Draft, Writer, rewrite};
use crate::ifc::{dates, register};
use crate::model::{Instance, Place, Record, Target, View};
use crate::schema::{AttrName, Attribute, Entity, Release, Schema, Type, TypeName, names::*};
use crate::syntax::dates::{Form, Moment};
use crate::syntax::{Kind, Lexer, Role, parse_id, references, strings};
use crate::text::{Edit, Span};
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
    let mut trial = Conversion::new(record.view, &mut writer);
    trial.run(record)?;
    let is_local = trial.edits.len() == 1 && trial.inlined.is_empty() && trial.memberships.is_empty();
    Some(if is_local && writer.take_lines().is_empty() { Extent::OneEdit } else { Extent::Several })
}

/// The record's own text after conversion.
pub fn converted_text(record: Record) -> Option<String> {
    let mut writer = Writer::above(record.view.schema, 0);
    let mut trial = Conversion::new(record.view, &mut writer);
    trial.run(record)?;
    let own = trial.edits.into_iter().filter(|(place, _)| *place == record.place).map(|(_, edit)| edit);
    Some(crate::text::apply(record.text, &Vec::from_iter(own)))
}

pub fn convert(draft: &mut Draft, place: Place) {
    let model = draft.model;
    let view = View::new(model);
    let record = model.record(&view, place);
    let mut conversion = Conversion::new(&view, draft.writer());
    conversion.run(record);
    let Conversion { mut edits, mut inlined, memberships, .. } = conversion;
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
    while let Some(&kept) = inlined.iter().find(|&&id| is_needed(id, &inlined)) {
        inlined.remove(&kept);
    }
    for gone in inlined.into_iter().filter_map(|id| model.definition(id)) {
        draft.remove(gone);
    }
    draft.insert_records_before(place);
}

struct Conversion<'a, 'w> {
    view: &'a View<'a>,
    writer: &'w mut Writer,
    edits: Vec<(Place, Edit)>,
    /// IFC2X3 date and format records whose content has moved into a string.
    inlined: BTreeSet<u64>,
    /// The lists of IFC2X3 owners that must hold the record. They can be long, so a trial does not read them.
    memberships: Vec<(Record<'a>, Span)>,
}

/// The values of a record that parses.
fn values_of(record: Record) -> Option<Vec<Span>> {
    let is_plain = record.statement.role == Role::Instance && record.statement.is_readable();
    is_plain.then(|| record.value_spans())
}

/// The record, and the parts that it is made of.
fn with_parts(it: Instance, ids: &mut BTreeSet<u64>) {
    ids.insert(it.id());
    for part in it.entity.attributes.iter().filter_map(|attribute| it.get(attribute.name).instance()) {
        with_parts(part, ids);
    }
}

/// What an attribute is called, or replaced by, in the other layout.
fn counterpart(entity: &'static Entity, name: AttrName) -> Option<&'static Attribute> {
    let others: &[AttrName] = match name {
        Identification => &[DocumentId, ItemReference],
        DocumentId | ItemReference => &[Identification],
        Location => &[DocumentReferences, LibraryReference],
        DocumentReferences | LibraryReference => &[Location],
        _ => &[],
    };
    entity.attribute(name).or_else(|| others.iter().find_map(|&other| entity.attribute(other)))
}

impl<'a, 'w> Conversion<'a, 'w> {
    fn new(view: &'a View<'a>, writer: &'w mut Writer) -> Self {
        Conversion { view, writer, edits: Vec::new(), inlined: BTreeSet::new(), memberships: Vec::new() }
    }

    fn replace(&mut self, record: Record, span: Span, text: impl Into<String>) {
        self.edits.push((record.place, Edit::new(span, text)));
    }

    fn run(&mut self, record: Record<'a>) -> Option<()> {
        let (entity, spans) = (record.statement.entity?, values_of(record)?);
        let (to, (_, from)) = (self.view.schema.entity(entity)?, other_layout(self.view.schema, entity)?);
        if from.attributes.len() != spans.len() {
            return None;
        }
        let mut values = vec!["$".to_owned(); to.attributes.len()];
        for (attribute, &span) in from.attributes.iter().zip(&spans) {
            let value = &record.text[span];
            match counterpart(to, attribute.name) {
                _ if value == "$" => {}
                Some(target) => values[to.position(target.name)?] = self.value(record, target, value)?,
                None => self.join_owner(attribute.name, value)?,
            }
        }
        if to.attributes.iter().zip(&values).any(|(attribute, value)| !attribute.optional && value == "$") {
            return None;
        }
        // A document reference has either a name or a document.
        let has_name = to.position(Name).is_some_and(|position| values[position] != "$");
        if to.name == IfcDocumentReference && has_name != self.memberships.is_empty() {
            return None;
        }
        self.write_values(record, &spans, values)?;
        (!self.edits.is_empty()).then_some(())
    }

    /// Touches as little as it can. It gives `None` if a comment would be lost.
    fn write_values(&mut self, record: Record, spans: &[Span], values: Vec<String>) -> Option<()> {
        let all = Span::new(spans.first()?.start, spans.last()?.end);
        let only_grows =
            values.len() > spans.len() && values.iter().zip(spans).all(|(new, &old)| *new == record.text[old]);
        if values.len() == spans.len() {
            for (&span, new) in spans.iter().zip(values).filter(|(span, new)| record.text[**span] != *new) {
                self.replace(record, span, new);
            }
        } else if only_grows {
            self.replace(record, Span::empty(all.end), ",$".repeat(values.len() - spans.len()));
        } else if Lexer::new(&record.text[all], 0).any(|token| token.kind == Kind::Comment) {
            return None;
        } else {
            self.replace(record, all, values.join(","));
        }
        Some(())
    }

    /// A value in the form that `target` takes.
    fn value(&mut self, record: Record, target: &'static Attribute, value: &'a str) -> Option<String> {
        let ty = target.ty.get();
        let text = value.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).map(strings::decode);
        let id = |id: u64| Some(format!("#{id}"));
        match (value.as_bytes()[0], ty.base(), target.name) {
            (b'\'', Type::String { .. }, _) | (b'.', Type::Enumeration { .. }, _) | (b'(', Type::Aggregate(_), _) => {
                Some(value.to_owned())
            }
            (b'#', Type::Entity(_) | Type::Select { .. }, _) => {
                let fits = matches!(self.view.target(parse_id(value)), Target::Entity(entity) if self.view.schema.fits(entity, ty));
                fits.then(|| value.to_owned())
            }
            (b'\'', Type::Aggregate(_), DocumentReferences | LibraryReference) => {
                Some(format!("(#{})", self.writer.record(ty.element()?.name()?, &[(Location, value)])))
            }
            (b'\'', Type::Entity(IfcDocumentElectronicFormat), _) => {
                let (main, sub) = text.as_deref()?.split_once('/')?;
                id(self.writer.record(
                    IfcDocumentElectronicFormat,
                    &[(MimeContentType, &strings::quote(main)), (MimeSubtype, &strings::quote(sub))],
                ))
            }
            (b'\'', Type::Entity(IfcCalendarDate), _) => {
                let moment = Form::Date
                    .parse(text.as_deref()?.trim_end_matches("T00:00:00"))
                    .ok()
                    .filter(|moment| moment.zone.is_none())?;
                id(self.write_date(moment))
            }
            (b'\'', Type::Entity(IfcDateAndTime), _) => {
                id(self.write_date_and_time(Form::DateTime.parse(&text?).ok()?)?)
            }
            (b'(', Type::String { .. }, Location) => self.adopt(record, value).map(|()| "$".to_owned()),
            (b'#', Type::String { .. }, ElectronicFormat) => self.read_format(value),
            (b'#', Type::String { .. }, _) => self.read_moment(value, Form::of(ty.name()?)?),
            _ => None,
        }
    }

    fn write_date(&mut self, moment: Moment) -> u64 {
        let [day, month, year] = [moment.day, moment.month, moment.year].map(|number| number.to_string());
        self.writer.record(IfcCalendarDate, &[(DayComponent, &day), (MonthComponent, &month), (YearComponent, &year)])
    }

    fn write_date_and_time(&mut self, moment: Moment) -> Option<u64> {
        let seconds = moment.seconds.filter(|&seconds| seconds < 86400.0)?;
        let zone = moment.zone.map_or("$".to_owned(), |zone| {
            let [hours, minutes] = [zone.abs() / 60, zone.abs() % 60].map(|number| number.to_string());
            let sense = if zone < 0 { ".BEHIND." } else { ".AHEAD." };
            format!(
                "#{}",
                self.writer.record(
                    IfcCoordinatedUniversalTimeOffset,
                    &[(HourOffset, &hours), (MinuteOffset, &minutes), (Sense, sense)]
                )
            )
        });
        let [hour, minute] = [seconds as u32 / 3600, seconds as u32 / 60 % 60].map(|number| number.to_string());
        let second = format!("{:.9}", seconds % 60.0);
        let parts = [
            (HourComponent, &*hour),
            (MinuteComponent, &minute),
            (SecondComponent, second.trim_end_matches('0')),
            (Zone, &zone),
        ];
        let [date, time] =
            [self.write_date(moment), self.writer.record(IfcLocalTime, &parts)].map(|id| format!("#{id}"));
        Some(self.writer.record(IfcDateAndTime, &[(DateComponent, &date), (TimeComponent, &time)]))
    }

    /// Reads an IFC2X3 record that is about to become part of a string.
    fn inline<T>(&mut self, reference: &str, read: impl FnOnce(Instance) -> Option<T>) -> Option<T> {
        self.view.in_schema(Release::Ifc2x3.schema(), |view| {
            let it = view.instance(parse_id(reference))?;
            let content = read(it)?;
            with_parts(it, &mut self.inlined);
            Some(content)
        })
    }

    fn read_format(&mut self, reference: &str) -> Option<String> {
        self.inline(reference, |format| {
            let (main, sub) = (format.get(MimeContentType).text()?, format.get(MimeSubtype).text()?);
            Some(strings::quote(&format!("{main}/{sub}")))
        })
    }

    fn read_moment(&mut self, reference: &str, form: Form) -> Option<String> {
        let mut moment = self.inline(reference, dates::moment_of)?;
        if form == Form::DateTime && moment.seconds.is_none() {
            moment.seconds = Some(0.0);
        }
        let text = moment.to_string();
        form.parse(&text).is_ok().then(|| format!("'{text}'"))
    }

    /// From IFC4 on, the references that a document or library lists name it instead.
    fn adopt(&mut self, owner: Record, list: &str) -> Option<()> {
        let (entity, link) = match owner.statement.entity? {
            IfcDocumentInformation => (IfcDocumentReference, ReferencedDocument),
            _ => (IfcLibraryReference, ReferencedLibrary),
        };
        let (layout, reference) = (self.view.schema.entity(entity)?, format!("#{}", owner.statement.id));
        let (position, old_count) = (layout.position(link)?, Release::Ifc2x3.schema().entity(entity)?.attributes.len());
        let members: BTreeSet<u64> = references(list, Span::new(0, list.len()), true).map(|(id, _)| id).collect();
        for member in members {
            let record = self.view.record(member).filter(|record| record.statement.entity == Some(entity))?;
            let spans = values_of(record)?;
            let value = |position: usize| spans.get(position).map(|&span| &record.text[span]);
            // A document reference has either a name or a document.
            if entity == IfcDocumentReference && value(layout.position(Name)?)? != "$" {
                return None;
            }
            match value(position) {
                Some("$") => self.replace(record, spans[position], &reference),
                Some(value) if value == reference => {}
                None if spans.len() == old_count => {
                    let added = format!("{},{reference}", ",$".repeat(position - old_count));
                    self.replace(record, Span::empty(spans[old_count - 1].end), added);
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// In IFC2X3 the document or library that a reference names lists it instead.
    fn join_owner(&mut self, link: AttrName, value: &str) -> Option<()> {
        let (entity, list): (TypeName, _) = match link {
            ReferencedDocument => (IfcDocumentInformation, DocumentReferences),
            ReferencedLibrary => (IfcLibraryInformation, LibraryReference),
            _ => return None,
        };
        let id = parse_id(value.strip_prefix('#')?);
        let owner = self.view.instance(id).filter(|owner| owner.is(entity))?;
        let (starts, position) = (owner.value_starts()?, owner.entity.position(list)?);
        if !matches!(owner.get(list).first_byte(), Some(b'(' | b'$')) {
            return None;
        }
        let end = starts.get(position + 1).map_or(owner.text().len(), |&next| next as usize);
        self.memberships.push((self.view.record(id)?, Span::new(starts[position] as usize, end)));
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use crate::testing;

    #[track_caller]
    fn converts(schema: &str, records: &str, expected: &str) {
        let mut text = testing::file(schema, &testing::dedent(records));
        while let Some(next) = testing::structure().with_fix(&text, "convert it") {
            text = next;
        }
        assert_eq!(text, testing::file(schema, &testing::dedent(expected)));
        assert_eq!(testing::structure().check_text(&text), []);
    }

    const IFC2X3_RECORDS: &str = "#4=IFCCOORDINATEDUNIVERSALTIMEOFFSET(5,30,.BEHIND.);
        #5=IFCCALENDARDATE(31,1,2024);
        #6=IFCLOCALTIME(9,5,1.5,#4,$);
        #7=IFCDATEANDTIME(#5,#6);
        #8=IFCDOCUMENTELECTRONICFORMAT($,'application','pdf');
        #9=IFCCALENDARDATE(1,2,2024);
        #1=IFCDOCUMENTINFORMATION('A','Plan',$,(#2),$,$,$,$,$,$,#7,$,#8,#9,$,$,.FINAL.);
        #2=IFCDOCUMENTREFERENCE('plan.pdf',$,$);
        #3=IFCLIBRARYREFERENCE($,'K',$);";

    const IFC4_RECORDS: &str =
        "#1=IFCDOCUMENTINFORMATION('A','Plan',$,$,$,$,$,$,$,$,'2024-01-31T09:05:01.5-05:30',$,'application/pdf','2024-02-01',$,$,.FINAL.);
        #2=IFCDOCUMENTREFERENCE('plan.pdf',$,$,$,#1);
        #3=IFCLIBRARYREFERENCE($,'K',$,$,$,$);";

    #[test]
    fn both_ways() {
        converts("IFC2X3", IFC4_RECORDS, IFC2X3_RECORDS);
        converts("IFC4", IFC2X3_RECORDS, IFC4_RECORDS);
        converts("IFC4X3_ADD2", IFC2X3_RECORDS, IFC4_RECORDS);
    }

    #[test]
    fn a_zone_in_lower_case_keeps_its_sign() {
        converts("IFC4", &IFC2X3_RECORDS.replace(".BEHIND.", ".behind."), IFC4_RECORDS);
    }

    #[test]
    fn a_location_becomes_a_reference() {
        converts(
            "IFC2X3",
            "#1=IFCLIBRARYINFORMATION('Doors','2',$,$,'https://example.org',$);",
            "#2=IFCLIBRARYREFERENCE('https://example.org',$,$);
             #1=IFCLIBRARYINFORMATION('Doors','2',$,$,(#2));",
        );
    }

    #[test]
    fn a_lossy_conversion_is_not_offered() {
        let text = testing::file("IFC2X3", "#1=IFCDOCUMENTREFERENCE($,$,'Plan','Described',$);");
        let finding = &testing::structure().check_text(&text)[0].finding;
        assert!(finding.message.ends_with("as in IFC4") && finding.fixes.is_empty(), "{finding:?}");
    }
}
