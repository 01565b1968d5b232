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
    let mut moment = Moment { year: year?, month: month?, day: day?, ..Moment::default() };
    if it.is(IfcDateAndTime) {
        let time = it.get(TimeComponent);
        let part = |value: Value| if value.is_unset() { Some(0.0) } else { value.number() };
        let seconds = time.get(HourComponent).number()? * 3600.0
            + part(time.get(MinuteComponent))? * 60.0
            + part(time.get(SecondComponent))?;
        if !(0.0..86400.0).contains(&seconds) {
            return None;
        }
        moment.seconds = Some(seconds);
        if !time.get(Zone).is_unset() {
            let zone = time.get(Zone).instance()?;
            let sign = if zone.get(Sense).enumeration()? == "AHEAD" { 1.0 } else { -1.0 };
            let minutes = sign * (zone.get(HourOffset).number()? * 60.0 + part(zone.get(MinuteOffset))?);
            moment.zone = Some((minutes + part(time.get(DaylightSavingOffset))? * 60.0).clamp(-1440.0, 1440.0) as i64);
        }
    }
    day_problem(moment.year, moment.month, moment.day).is_none().then_some(moment)
}
