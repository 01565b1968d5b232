//! A record that was pasted from a model of another release.

use crate::checks::testing;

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
