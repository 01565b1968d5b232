//! Dates and times, whether strings or IFC2X3 instances.

use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::syntax::dates::{Form, Moment, day_problem};

/// A valid date or date and time, in either release's form.
pub fn moment(value: Value) -> Option<Moment> {
    match value.text() {
        Some(text) => Form::of(value.attribute?.ty.get().name()?)
            .filter(|form| matches!(form, Form::Date | Form::DateTime))?
            .parse(&text)
            .ok(),
        None => moment_of(value.instance()?),
    }
}

/// An IfcTimeStamp, which counts seconds from 1970.
pub fn time_stamp(value: Value) -> Option<jiff::Timestamp> {
    if !value.ty()?.is(IfcTimeStamp) {
        return None;
    }
    jiff::Timestamp::from_second(value.integer()?).ok()
}

/// An IfcCalendarDate or an IfcDateAndTime.
pub fn moment_of(it: Instance) -> Option<Moment> {
    let date = if it.is(IfcDateAndTime) { it.get(DateComponent).instance()? } else { it };
    let [year, month, day] = [YearComponent, MonthComponent, DayComponent].map(|name| date.get(name).integer());
    let (year, month, day) = (year?, month?, day?);
    if day_problem(year, month, day).is_some() {
        return None;
    }
    let time = if it.is(IfcDateAndTime) { time_of_day(it.get(TimeComponent).instance()?)? } else { Moment::default() };
    Some(Moment { year, month, day, ..time })
}

/// An IfcLocalTime, as a moment without a date.
fn time_of_day(time: Instance) -> Option<Moment> {
    let part = |value: Value| if value.is_unset() { Some(0.0) } else { value.number() };
    let minutes = time.get(HourComponent).number()? * 60.0 + part(time.get(MinuteComponent))?;
    let seconds = minutes * 60.0 + part(time.get(SecondComponent))?;
    if !(0.0..86400.0).contains(&seconds) {
        return None;
    }
    let mut moment = Moment { seconds: Some(seconds), ..Moment::default() };
    if !time.get(Zone).is_unset() {
        let zone = time.get(Zone).instance()?;
        let sign = if zone.get(Sense).enumeration()? == "AHEAD" { 1.0 } else { -1.0 };
        let offset = sign * (zone.get(HourOffset).number()? * 60.0 + part(zone.get(MinuteOffset))?);
        moment.zone = Some((offset + part(time.get(DaylightSavingOffset))? * 60.0).clamp(-1440.0, 1440.0) as i64);
    }
    Some(moment)
}

/// An IfcCalendarDate, IfcDateAndTime or IfcLocalTime as later releases write it.
pub fn text_of(it: Instance) -> Option<String> {
    match it.entity.name {
        IfcCalendarDate | IfcDateAndTime => Some(moment_of(it)?.to_string()),
        IfcLocalTime => Some(time_of_day(it)?.to_string().split_once('T')?.1.to_owned()),
        _ => None,
    }
}

#[test]
fn ifc2x3_records_read_as_strings() {
    let model = crate::ifc::testing::model(
        "IFC2X3",
        "#1=IFCCALENDARDATE(29,2,2024);#2=IFCCOORDINATEDUNIVERSALTIMEOFFSET(3,30,.BEHIND.);#3=IFCLOCALTIME(9,5,$,#2,1);
         #4=IFCDATEANDTIME(#1,#3);#5=IFCCALENDARDATE(29,2,2023);#6=IFCLOCALTIME(24,$,$,$,$);",
    );
    let view = crate::model::View::new(&model);
    let texts = [1, 3, 4, 5, 6].map(|id| text_of(view.instance(id).unwrap()).unwrap_or_default());
    assert_eq!(texts, ["2024-02-29", "09:05:00-02:30", "2024-02-29T09:05:00-02:30", "", ""]);
}
