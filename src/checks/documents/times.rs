//! The dates of a document, whether strings or IFC2X3 instances, and their order.

use crate::checks::{Code, Finding, Severity};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::syntax::dates::{Form, Moment, day_problem};

pub static DATE_ORDER: Code = Code {
    name: "date-order",
    severity: Severity::Warning,
    finds: "A document whose ValidUntil is before its ValidFrom, or whose LastRevisionTime is before its CreationTime.",
    why: "One of the two is mistyped. Time zones count, and nothing is said where a missing zone leaves the order open.",
    bad: "#1=IFCDOCUMENTINFORMATION('A-1','Plan',$,$,$,$,$,$,$,$,$,$,$,'2025-01-01','2024-12-31',$,$);",
    good: "#1=IFCDOCUMENTINFORMATION('A-1','Plan',$,$,$,$,$,$,$,$,$,$,$,'2025-01-01','2025-12-31',$,$);",
};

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
        moment.seconds = Some((0.0..86400.0).contains(&seconds).then_some(seconds)?);
        if let Some(zone) = time.get(Zone).instance() {
            let sign = if zone.get(Sense).enumeration()? == "AHEAD" { 1.0 } else { -1.0 };
            let minutes = sign * (zone.get(HourOffset).number()? * 60.0 + part(zone.get(MinuteOffset))?);
            moment.zone = Some((minutes + part(time.get(DaylightSavingOffset))? * 60.0).clamp(-1440.0, 1440.0) as i64);
        }
    }
    day_problem(moment.year, moment.month, moment.day).is_none().then_some(moment)
}

pub(super) fn check(it: Instance) -> impl Iterator<Item = Finding> {
    [(CreationTime, LastRevisionTime), (ValidFrom, ValidUntil)].into_iter().filter_map(move |(first, second)| {
        let (start, mut end) = (moment(it.get(first))?, moment(it.get(second))?);
        let message = format!("{second} {end} is before {first} {start}");
        // An IFC2X3 time may stop at the hour or the minute, and then means all of it.
        let time = it.get(second).get(TimeComponent);
        if time.instance().is_some() && time.get(SecondComponent).is_unset() {
            end.seconds =
                end.seconds.map(|seconds| seconds + if time.get(MinuteComponent).is_unset() { 3599.0 } else { 59.0 });
        }
        end.is_surely_before(&start).then(|| Finding::new(&DATE_ORDER, it.get(second).span(), message).on(second))
    })
}

#[test]
fn ifc2x3_dates_are_ordered_too() {
    crate::testing::check(
        "IFC2X3",
        "#1=IFCCALENDARDATE(1,5,2024);
         #2=IFCCALENDARDATE(30,4,2024);
         #3=IFCCOORDINATEDUNIVERSALTIMEOFFSET(2,$,.AHEAD.);
         #4=IFCCOORDINATEDUNIVERSALTIMEOFFSET(0,$,.AHEAD.);
         #5=IFCLOCALTIME(12,0,0.,#3,$);
         #6=IFCLOCALTIME(11,0,0.,#4,$);
         #7=IFCDATEANDTIME(#1,#5);
         #8=IFCDATEANDTIME(#1,#6);
         #9=IFCDOCUMENTINFORMATION('A','A',$,$,$,$,$,$,$,$,#7,#8,$,#1,#1,$,$);
         #10=IFCDOCUMENTINFORMATION('B','B',$,$,$,$,$,$,$,$,#8,#7,$,#1,#2,$,$);
                                                               ^^ date-order: 2024-05-01T12:00:00+02:00 is before
                                                                       ^^ date-order: ValidUntil 2024-04-30",
    );
}
