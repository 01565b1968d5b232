//! Converts a document, library or classification record between the layouts of IFC2X3 and of later releases.

use crate::checks::{Fix, Replacement};
use crate::model::{Model, Place, Target, View, Writer, rewrite};
use crate::schema::{AttrName, Attribute, Entity, Release, Schema, Type, TypeName, names::*};
use crate::syntax::dates::{Form, Moment};
use crate::syntax::{parse_id, references, strings};
use crate::text::{Edit, Span};

/// The other release and its entity, for the entities that can be converted.
pub fn other_layout(schema: &Schema, entity: TypeName) -> Option<(&'static Schema, &'static Entity)> {
    let other = if schema.is_ifc2x3() { Release::Ifc4.schema() } else { Release::Ifc2x3.schema() };
    Some((other, other.entity(entity).filter(|_| super::is_resource(entity))?))
}

/// The fix for the record at `place`, if converting it loses nothing.
pub fn conversion_fix(view: &View, place: Place) -> Option<Fix> {
    let mut trial = Conversion::new(view, Writer::above(view.schema, 0));
    trial.run(place)?;
    let is_simple = trial.edits.len() == 1 && trial.inlined.is_empty() && trial.writer.lines().is_empty();
    let title = format!("convert it to the layout of {}", view.schema.name);
    Some(Fix::with(title, Span::empty(0), Replacement::OtherLayout).safe_if(is_simple))
}

pub fn conversion_edits(model: &Model, place: Place, writer: Writer) -> Vec<Edit> {
    let view = View::new(model);
    let mut conversion = Conversion::new(&view, writer);
    conversion.run(place);
    let Conversion { mut edits, mut inlined, writer, .. } = conversion;
    let id = model.statement(place).id;
    inlined.sort_unstable();
    inlined.dedup();
    // The records that became strings go too, unless something that stays refers to them.
    let stays = |gone: &[u64], user: Place| model.statement(user).id != id && !gone.contains(&model.statement(user).id);
    while let Some(kept) = inlined.iter().position(|&id| model.references_to(id).any(|found| stays(&inlined, found.0)))
    {
        inlined.remove(kept);
    }
    edits.extend(
        inlined.iter().filter_map(|&id| model.definition(id)).map(|place| rewrite::remove_statement(model, place)),
    );
    edits.extend(rewrite::insert_before(model, place, &writer.lines()));
    edits
}

struct Conversion<'a> {
    view: &'a View<'a>,
    writer: Writer,
    edits: Vec<Edit>,
    /// IFC2X3 date and format records whose content has moved into a string.
    inlined: Vec<u64>,
}

/// A record as it is written, whatever the schema makes of it.
struct Record<'a> {
    place: Place,
    entity: TypeName,
    text: &'a str,
    values: Vec<Span>,
}

impl<'a> Record<'a> {
    fn value(&self, index: usize) -> Option<&'a str> {
        self.values.get(index).map(|&span| &self.text[span])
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

impl<'a> Conversion<'a> {
    fn new(view: &'a View<'a>, writer: Writer) -> Self {
        Conversion { view, writer, edits: Vec::new(), inlined: Vec::new() }
    }

    fn record_at(&self, place: Place) -> Option<Record<'a>> {
        let model = self.view.model;
        let statement = Some(model.statement(place))
            .filter(|statement| statement.role == crate::syntax::Role::Instance && statement.is_readable())?;
        let text = model.statement_text(place);
        let span = |&start: &u32| Span::new(start as usize, crate::syntax::value_end(text, start as usize));
        Some(Record {
            place,
            entity: statement.entity?,
            text,
            values: model.block(place.block).values(place.index.into()).iter().map(span).collect(),
        })
    }

    fn record(&self, reference: &str, entity: TypeName) -> Option<Record<'a>> {
        let place = self.view.place_of(parse_id(reference.strip_prefix('#')?))?;
        self.record_at(place).filter(|record| record.entity == entity)
    }

    fn replace(&mut self, record: &Record, edit: Edit) {
        self.edits.push(edit.shifted(self.view.model.span(record.place).start));
    }

    fn run(&mut self, place: Place) -> Option<()> {
        let record = self.record_at(place)?;
        let (to, (_, from)) = (self.view.schema.entity(record.entity)?, other_layout(self.view.schema, record.entity)?);
        (from.attributes.len() == record.values.len()).then_some(())?;
        let mut values = vec!["$".to_owned(); to.attributes.len()];
        let mut has_owner = false;
        for (attribute, value) in from
            .attributes
            .iter()
            .zip(record.values.iter().map(|&span| &record.text[span]))
            .filter(|pair| pair.1 != "$")
        {
            match counterpart(to, attribute.name) {
                Some(target) => values[to.position(target.name)?] = self.value(&record, target, value)?,
                None => has_owner = self.join_owner(&record, attribute.name, value).map(|()| true)?,
            }
        }
        let is_complete =
            to.attributes.iter().zip(&values).all(|(attribute, value)| attribute.optional || value != "$");
        let has_name = to.position(Name).is_some_and(|position| values[position] != "$");
        (is_complete && (to.name != IfcDocumentReference || has_name != has_owner)).then_some(())?;
        let all = Span::new(record.values.first()?.start, record.values.last()?.end);
        let has_comments =
            crate::syntax::Lexer::new(&record.text[all], 0).any(|token| token.kind == crate::syntax::Kind::Comment);
        if values.len() == record.values.len() {
            let changed = record.values.iter().zip(values).filter(|(span, new)| record.text[**span] != *new);
            changed.for_each(|(&span, new)| self.replace(&record, Edit::new(span, new)));
        } else if values.iter().zip(&record.values).all(|(new, &old)| *new == record.text[old])
            && values.len() > record.values.len()
        {
            self.replace(&record, Edit::new(Span::empty(all.end), ",$".repeat(values.len() - record.values.len())));
        } else {
            (!has_comments).then(|| self.replace(&record, Edit::new(all, values.join(","))))?;
        }
        (!self.edits.is_empty()).then_some(())
    }

    /// A value in the form that `target` takes.
    fn value(&mut self, record: &Record, target: &'static Attribute, value: &'a str) -> Option<String> {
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

    /// The named values of an IFC2X3 record that is about to become part of a string.
    fn inline<const N: usize>(
        &mut self,
        reference: &str,
        entity: TypeName,
        names: [AttrName; N],
    ) -> Option<[&'a str; N]> {
        let (record, layout) = (self.record(reference, entity)?, Release::Ifc2x3.schema().entity(entity)?);
        self.inlined.push(parse_id(reference));
        names.iter().map(|&name| record.value(layout.position(name)?)).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    fn read_format(&mut self, reference: &str) -> Option<String> {
        let [main, sub] = self.inline(reference, IfcDocumentElectronicFormat, [MimeContentType, MimeSubtype])?;
        Some(format!("{}/{}", main.strip_suffix('\'')?, sub.strip_prefix('\'')?))
    }

    fn read_moment(&mut self, mut reference: &'a str, form: Form) -> Option<String> {
        let number = |text: &str| if text == "$" { Some(0.0) } else { text.parse::<f64>().ok() };
        let mut moment = Moment { seconds: (form == Form::DateTime).then_some(0.0), ..Moment::default() };
        if let Some([date, time]) = self.inline(reference, IfcDateAndTime, [DateComponent, TimeComponent]) {
            let [hour, minute, second, zone, summer] = self.inline(
                time,
                IfcLocalTime,
                [HourComponent, MinuteComponent, SecondComponent, Zone, DaylightSavingOffset],
            )?;
            (reference, moment.seconds) =
                (date, Some(number(hour)? * 3600.0 + number(minute)? * 60.0 + number(second)?));
            if zone != "$" {
                let [hours, minutes, sense] =
                    self.inline(zone, IfcCoordinatedUniversalTimeOffset, [HourOffset, MinuteOffset, Sense])?;
                let sign = if sense == ".BEHIND." { -1.0 } else { 1.0 };
                moment.zone = Some(
                    (sign * (number(hours)? * 60.0 + number(minutes)?) + number(summer)? * 60.0).clamp(-1440.0, 1440.0)
                        as i64,
                );
            }
        }
        let [day, month, year] = self
            .inline(reference, IfcCalendarDate, [DayComponent, MonthComponent, YearComponent])?
            .map(|text| text.parse().ok());
        let text = Moment { year: year?, month: month?, day: day?, ..moment }.to_string();
        form.parse(&text).ok().map(|_| format!("'{text}'"))
    }

    /// From IFC4 on, the references that a document or library lists name it instead.
    fn adopt(&mut self, owner: &Record, list: &str) -> Option<()> {
        let (entity, link) = if owner.entity == IfcDocumentInformation {
            (IfcDocumentReference, ReferencedDocument)
        } else {
            (IfcLibraryReference, ReferencedLibrary)
        };
        let (layout, id) = (self.view.schema.entity(entity)?, self.view.model.statement(owner.place).id);
        let (position, old_count) = (layout.position(link)?, Release::Ifc2x3.schema().entity(entity)?.attributes.len());
        for member in
            std::collections::BTreeSet::from_iter(references(list, Span::new(0, list.len()), true).map(|found| found.0))
        {
            let record = self.record(&format!("#{member}"), entity)?;
            (entity == IfcLibraryReference || record.value(layout.position(Name)?)? == "$").then_some(())?;
            match record.value(position) {
                Some("$") => self.replace(&record, Edit::new(record.values[position], format!("#{id}"))),
                Some(value) if value == format!("#{id}") => {}
                None if record.values.len() == old_count => {
                    let added = format!("{},#{id}", ",$".repeat(position - old_count));
                    self.replace(&record, Edit::new(Span::empty(record.values[old_count - 1].end), added));
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// In IFC2X3 the document or library that a reference names lists it instead.
    fn join_owner(&mut self, record: &Record, link: AttrName, value: &str) -> Option<()> {
        let (entity, list) = match link {
            ReferencedDocument => (IfcDocumentInformation, DocumentReferences),
            ReferencedLibrary => (IfcLibraryInformation, LibraryReference),
            _ => return None,
        };
        let (owner, layout) = (self.record(value, entity)?, self.view.schema.entity(entity)?);
        let span =
            *owner.values.get(layout.position(list)?).filter(|_| owner.values.len() == layout.attributes.len())?;
        let id = self.view.model.statement(record.place).id;
        if !references(owner.text, span, true).any(|found| found.0 == id) {
            self.replace(&owner, rewrite::add_member(owner.text, span, id)?);
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use crate::testing;

    #[track_caller]
    fn converts(schema: &str, records: &str, expected: &str) {
        let mut text = testing::file(schema, &testing::dedent(records));
        while let Some(next) = testing::with_fix(&text, "convert it") {
            text = next;
        }
        assert_eq!(text, testing::file(schema, &testing::dedent(expected)));
        assert_eq!(testing::check_text(&text), []);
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
        let finding = &testing::check_text(&text)[0].finding;
        assert!(finding.message.ends_with("as in IFC4") && finding.fixes.is_empty(), "{finding:?}");
    }
}
