//! Values that are a string in one release and records in another: dates, formats and people.

use crate::edits::Draft;
use crate::ifc::{self, dates, media_types};
use crate::model::{Instance, View};
use crate::schema::{AttrName, Type, TypeName, names::*};
use crate::syntax::dates::Moment;
use crate::syntax::{real, strings};
use foldhash::HashMap;
use std::sync::Arc;

pub fn type_of(draft: &Draft, entity: TypeName, attribute: AttrName) -> Option<&'static Type> {
    Some(draft.view().schema.entity(entity)?.attribute(attribute)?.ty.get())
}

pub fn is_date(ty: &'static Type) -> bool {
    [IfcDate, IfcDateTime, IfcCalendarDate, IfcDateAndTime].into_iter().any(|name| ty.is(name))
}

/// A moment as an attribute of this type holds it: a day has no time, and a time that nobody gave is midnight.
pub fn fitted(ty: &'static Type, moment: Moment) -> Moment {
    if ty.is(IfcDate) || ty.is(IfcCalendarDate) {
        return Moment { seconds: None, zone: None, ..moment };
    }
    Moment { seconds: moment.seconds.or(Some(0.0)), ..moment }
}

/// Changes nothing if the record has this date already.
pub fn set_date(draft: &mut Draft, record: u64, entity: TypeName, attribute: AttrName, moment: Option<Moment>) {
    let Some(ty) = type_of(draft, entity, attribute) else { return };
    let moment = moment.map(|moment| fitted(ty, moment));
    let view = draft.view();
    if let Some(old) = view.instance(record).map(|it| it.get(attribute)) {
        if moment.is_some() && dates::moment(old) == moment {
            return;
        }
        if let Some(old) = old.instance() {
            release(draft, old);
        }
    }
    let text = match moment {
        None => "$".to_owned(),
        Some(moment) if ty.is(IfcCalendarDate) => format!("#{}", calendar_date(draft, moment)),
        Some(moment) if ty.is(IfcDateAndTime) => format!("#{}", date_and_time(draft, moment)),
        Some(moment) => format!("'{moment}'"),
    };
    draft.set(record, attribute, &text);
}

/// Removes the records of a date that has lost its only user.
fn release(draft: &mut Draft, it: Instance) {
    if it.few_users() != Some(1) {
        return;
    }
    draft.remove(it.place);
    for part in [DateComponent, TimeComponent, Zone].into_iter().filter_map(|name| it.get(name).instance()) {
        release(draft, part);
    }
}

fn calendar_date(draft: &mut Draft, moment: Moment) -> u64 {
    let [day, month, year] = [moment.day, moment.month, moment.year].map(|part| part.to_string());
    draft.writer().record(IfcCalendarDate, &[(DayComponent, &day), (MonthComponent, &month), (YearComponent, &year)])
}

fn date_and_time(draft: &mut Draft, moment: Moment) -> u64 {
    let date = format!("#{}", calendar_date(draft, moment));
    let zone = moment.zone.map_or("$".to_owned(), |zone| {
        let (hours, minutes) = ((zone.abs() / 60).to_string(), (zone.abs() % 60).to_string());
        let sense = if zone < 0 { ".BEHIND." } else { ".AHEAD." };
        let values = [(HourOffset, hours.as_str()), (MinuteOffset, &minutes), (Sense, sense)];
        format!("#{}", draft.writer().record(IfcCoordinatedUniversalTimeOffset, &values))
    });
    // IFC2X3 has no 24:00.
    let seconds = moment.seconds.unwrap_or(0.0).min(86_399.999);
    let (hour, minute) = ((seconds as u32 / 3600).to_string(), (seconds as u32 / 60 % 60).to_string());
    let second = real((seconds % 60.0 * 1e6).round() / 1e6);
    let values =
        [(HourComponent, hour.as_str()), (MinuteComponent, &minute), (SecondComponent, &second), (Zone, &zone)];
    let time = format!("#{}", draft.writer().record(IfcLocalTime, &values));
    draft.writer().record(IfcDateAndTime, &[(DateComponent, &date), (TimeComponent, &time)])
}

/// The present, in the user's time zone.
pub fn now(draft: &mut Draft) -> Moment {
    let form = crate::syntax::dates::Form::DateTime;
    draft.writer().supply.now_as(form).and_then(|text| form.parse(&text).ok()).unwrap_or_default()
}

/// A document's media type, however its release writes it.
pub fn media_type_of(document: Instance) -> Option<String> {
    let value = document.get(ElectronicFormat);
    value.text().map(Into::into).or_else(|| ifc::label(value.instance()?))
}

/// `media_type` has the form type/subtype.
pub fn set_media_type(draft: &mut Draft, document: u64, media_type: &str) {
    let view = draft.view();
    if !view.schema.is_ifc2x3() {
        return draft.set(document, ElectronicFormat, &strings::quote(media_type));
    }
    let format = draft.record_for(IfcDocumentElectronicFormat, media_type, |draft| {
        let mut stored = view.all(IfcDocumentElectronicFormat);
        if let Some(found) = stored.find(|&it| ifc::label(it).as_deref() == Some(media_type)) {
            return found.id();
        }
        let (main, sub) = media_type.split_once('/').unwrap_or((media_type, ""));
        let (main, sub) = (strings::quote(main), strings::quote(sub));
        let usual = media_types::USUAL.iter().find(|(_, usual)| *usual == media_type);
        let extension = usual.map_or("$".to_owned(), |(extension, _)| strings::quote(extension));
        let values = [(FileExtension, extension.as_str()), (MimeContentType, &main), (MimeSubtype, &sub)];
        draft.writer().record(IfcDocumentElectronicFormat, &values)
    });
    draft.set(document, ElectronicFormat, &format!("#{format}"));
}

/// The organization or person of this name that an attribute can take. A new one is an organization.
pub fn actor(draft: &mut Draft, ty: &'static Type, name: &str) -> u64 {
    let by_label = |view: &View, (): ()| {
        let mut actors: HashMap<String, Vec<(u64, TypeName)>> = HashMap::default();
        for it in view.all_exactly([IfcOrganization, IfcPerson, IfcPersonAndOrganization].into_iter()) {
            let labels =
                ifc::label(it).into_iter().chain(it.get(Name).text().map(Into::into)).chain(ifc::register::email(it));
            for label in labels {
                actors.entry(label).or_default().push((it.id(), it.entity.name));
            }
        }
        Arc::new(actors)
    };
    let view = draft.view();
    let actors = view.memoise(by_label, ());
    match actors.get(name).into_iter().flatten().find(|(_, entity)| view.schema.can_hold(ty, *entity)) {
        Some(&(id, _)) => id,
        None => draft.shared_record(IfcOrganization, &[(Name, &strings::quote(name))]),
    }
}
