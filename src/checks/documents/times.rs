//! The order of a document's dates.

use crate::checks::{Check, Code, Finding, Report, Runs, Severity};
use crate::ifc::dates::moment;
use crate::model::Instance;
use crate::schema::{AttrName, names::*};

pub static CHECK: Check = Check { codes: &[&DATE_ORDER], runs: Runs::Instances(&[IfcDocumentInformation], check) };

pub static DATE_ORDER: Code = Code {
    name: "date-order",
    title: "Dates in the wrong order",
    severity: Severity::Warning,
    finds: "A document whose ValidUntil is before its ValidFrom, or whose LastRevisionTime is before its CreationTime.",
    why: "One of the two is mistyped. Time zones count, and nothing is said where a missing zone leaves the order open.",
    fixes: "",
    bad: "#1=IFCDOCUMENTINFORMATION('A-1','Plan',$,$,$,$,$,$,$,$,$,$,$,'2025-01-01','2024-12-31',$,$);",
    good: "#1=IFCDOCUMENTINFORMATION('A-1','Plan',$,$,$,$,$,$,$,$,$,$,$,'2025-01-01','2025-12-31',$,$);",
};

fn check(it: Instance, report: &mut Report) {
    report.extend(out_of_order(it, CreationTime, LastRevisionTime));
    report.extend(out_of_order(it, ValidFrom, ValidUntil));
}

fn out_of_order(it: Instance, first: AttrName, second: AttrName) -> Option<Finding> {
    let (start, end) = (moment(it.get(first))?, moment(it.get(second))?);
    // An IFC2X3 time may stop at the hour or the minute, and then means all of it.
    let (time, mut latest) = (it.get(second).get(TimeComponent), end);
    if time.instance().is_some() && time.get(SecondComponent).is_unset() {
        let rest = if time.get(MinuteComponent).is_unset() { 3599.0 } else { 59.0 };
        latest.seconds = end.seconds.map(|seconds| seconds + rest);
    }
    if !latest.is_surely_before(&start) {
        return None;
    }
    let message = format!("{second} {end} is before {first} {start}");
    Some(Finding::new(&DATE_ORDER, it.get(second).span(), message).on(second))
}

#[test]
fn ifc2x3_dates_are_ordered_too() {
    crate::checks::testing::only(&[&CHECK]).check(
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
