//! IFC2X3 has records for dates and numbers for durations. Later releases have strings for both.

use super::values::Passage;
use super::{Converter, Row};
use crate::edits::Writer;
use crate::ifc::{dates, units};
use crate::model::{Instance, View};
use crate::schema::{Type, names::*};
use crate::syntax::dates::{Form, Moment};

pub(super) fn is_moment(it: Instance) -> bool {
    matches!(it.entity.name, IfcCalendarDate | IfcDateAndTime | IfcLocalTime)
}

impl Converter<'_> {
    /// The string for a date, a time or both.
    pub(super) fn carry_moment(&mut self, row: &mut Row, it: Instance, value: Passage) -> Option<String> {
        let own_type = match it.entity.name {
            IfcCalendarDate => IfcDate,
            IfcDateAndTime => IfcDateTime,
            _ => IfcTime,
        };
        let (wanted, is_typed) = match value.new {
            Type::Select { types, .. } if types.contains(&own_type) => (own_type, true),
            ty => (ty.name()?, false),
        };
        let text = match (own_type, wanted) {
            (IfcTime, IfcTime) => dates::text_of(it)?,
            (IfcDate, IfcDateTime) => Moment { seconds: Some(0.0), ..dates::moment_of(it)? }.to_string(),
            (IfcDateTime, IfcDate) => Moment { seconds: None, zone: None, ..dates::moment_of(it)? }.to_string(),
            (IfcDate, IfcDate) | (IfcDateTime, IfcDateTime) => dates::moment_of(it)?.to_string(),
            _ => return None,
        };
        Form::of(wanted)?.parse(&text).ok()?;

        let time = it.get(TimeComponent).instance().unwrap_or(it);
        let has_saving = time.get(DaylightSavingOffset).integer().is_some_and(|hours| hours != 0);
        if (own_type, wanted) == (IfcDateTime, IfcDate) {
            row.lose_because(value.attribute, value.text, "has a time of day, but only the date has a place");
        } else if has_saving && time.get(Zone).is_unset() {
            row.lose_because(value.attribute, value.text, "has daylight saving, which has no place without a zone");
        } else if own_type != wanted {
            row.note(format!("{} gave only a day, and now starts at midnight", value.attribute));
        }
        self.merge_with_parts(it);
        Some(if is_typed { format!("{}('{text}')", wanted.keyword()) } else { format!("'{text}'") })
    }

    fn merge_with_parts(&mut self, it: Instance) {
        self.merged.insert(it.id());
        for part in it.entity.attributes.iter().filter_map(|attribute| it.get(attribute.name).instance()) {
            self.merge_with_parts(part);
        }
    }

    /// The time between two tasks has a record of its own, unless there is none.
    pub(super) fn lag_time(&mut self, view: &View, amount: f64) -> Option<String> {
        if amount == 0.0 {
            return Some("$".to_owned());
        }
        let lag = format!("IFCDURATION({})", duration(view, amount)?);
        Some(format!("#{}", self.writer.record(IfcLagTime, &[(LagValue, &lag)])))
    }
}

/// An amount of the project's time unit as a quoted IfcDuration. It counts no days, whose length calendars dispute.
pub(super) fn duration(view: &View, amount: f64) -> Option<String> {
    const MAX_SECONDS: f64 = 1e12;
    let unit = match units::of_project(view, "TIMEUNIT") {
        Some(unit) => units::in_si(unit)?,
        None => 1.0,
    };
    let seconds = Some((amount * unit).abs()).filter(|&seconds| seconds < MAX_SECONDS)?;
    let micros = (seconds * 1e6).round() as u64;
    let (hours, minutes) = (micros / 3_600_000_000, micros / 60_000_000 % 60);
    let rest = (micros % 60_000_000) as f64 / 1e6;
    let mut text = if amount < 0.0 { "-PT" } else { "PT" }.to_owned();
    if hours > 0 {
        text += &format!("{hours}H");
    }
    if minutes > 0 {
        text += &format!("{minutes}M");
    }
    if rest > 0.0 || micros == 0 {
        text += &format!("{rest}S");
    }
    Some(format!("'{text}'"))
}

pub(super) fn write_date(writer: &mut Writer, moment: Moment) -> u64 {
    let [day, month, year] = [moment.day, moment.month, moment.year].map(|number| number.to_string());
    writer.record(IfcCalendarDate, &[(DayComponent, &day), (MonthComponent, &month), (YearComponent, &year)])
}

pub(super) fn write_date_and_time(writer: &mut Writer, moment: Moment) -> Option<u64> {
    let seconds = moment.seconds.filter(|&seconds| seconds < 86400.0)?;
    let zone = moment.zone.map_or("$".to_owned(), |zone| {
        let [hours, minutes] = [zone.abs() / 60, zone.abs() % 60].map(|number| number.to_string());
        let sense = if zone < 0 { ".BEHIND." } else { ".AHEAD." };
        let parts = [(HourOffset, &*hours), (MinuteOffset, &minutes), (Sense, sense)];
        format!("#{}", writer.record(IfcCoordinatedUniversalTimeOffset, &parts))
    });
    let [hour, minute] = [seconds as u32 / 3600, seconds as u32 / 60 % 60].map(|number| number.to_string());
    let second = format!("{:.9}", seconds % 60.0);
    let parts = [
        (HourComponent, &*hour),
        (MinuteComponent, &minute),
        (SecondComponent, second.trim_end_matches('0')),
        (Zone, &zone),
    ];
    let [date, time] = [write_date(writer, moment), writer.record(IfcLocalTime, &parts)].map(|id| format!("#{id}"));
    Some(writer.record(IfcDateAndTime, &[(DateComponent, &date), (TimeComponent, &time)]))
}
