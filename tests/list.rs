//! `ifcls list`.

use crate::common::{Folder, file};
use serde_json::json;

const BUILDINGS: [&str; 3] = [
    include_str!("data/building-ifc2x3.ifc"),
    include_str!("data/building-ifc4.ifc"),
    include_str!("data/building-ifc4x3.ifc"),
];

#[test]
fn every_release_has_the_same_register() {
    for building in BUILDINGS {
        let list = |arguments| Folder::new().pipe(arguments, building.as_bytes());
        assert_eq!(
            list("list documents -").out,
            "Id    Entity                  Identification  Name  Revision  Status  Attached to\n\
             #150  IfcDocumentInformation  A-1             Plan  B         FINAL   #20 House, #110 Upper wall and #137 Post\n"
        );
        let codes = list("list classifications --format json -").json();
        assert_eq!(
            codes[1]["parent"],
            json!({"id": 152, "entity": "IfcClassification", "name": "Codes", "global_id": null})
        );
        assert_eq!(
            (&codes[1]["identification"], &codes[1]["attached_to"][1]["name"]),
            (&json!("21"), &json!("Lower wall"))
        );
        assert_eq!(list("list libraries -").out, "No libraries in -\n");
    }
}

#[test]
fn ifc2x3_dates_and_locations_come_from_their_own_records() {
    let records = "#1=IFCCALENDARDATE(31,1,2024);#2=IFCDOCUMENTREFERENCE('plan.pdf',$,$);
        #3=IFCDOCUMENTINFORMATION('A','Plan',$,(#2),$,$,$,$,$,$,$,$,$,#1,$,$,$);";
    let run = Folder::new().pipe("list documents --format json -", file("IFC2X3", records).as_bytes());
    assert_eq!(run.field("valid_from"), ["null", "2024-01-31"]);
    assert_eq!(run.field("location"), ["plan.pdf", "plan.pdf"]);
}

#[test]
fn csv_keeps_accents_and_runs_no_formula() {
    let text = file("IFC4", r"#1=IFCLIBRARYINFORMATION('Gr\X2\00E8\X0\s','=1+1',$,$,$,$);");
    let out = Folder::new().pipe("list libraries --format csv -", text.as_bytes()).out;
    assert!(out.starts_with("\u{feff}\"Id\",") && out.ends_with("\r\n"), "{out}");
    assert!(out.contains(r#""Grès","'=1+1""#), "{out}");
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = Folder::new();
    folder.write("short.ifc", file("IFC4", "#7=IFCLIBRARYINFORMATION('Doors');")).write("notes.ifc", "hello");
    let short = folder.run("list libraries short.ifc");
    assert_eq!((short.code, short.err.contains("left out #7")), (0, true));
    for name in ["notes.ifc", "missing.ifc"] {
        let run = folder.run(&format!("list documents {name}"));
        assert_eq!((run.code, &*run.out, run.err.contains(name)), (2, "", true));
    }
}
