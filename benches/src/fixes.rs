//! How the time of a bulk fix grows with the number of objects.

use crate::process::{self, median};
use crate::{Tools, duration, session};
use std::ffi::OsStr;
use std::fmt::Write;

const SMALL: usize = 1000;
const LARGE: usize = 10_000;
const RUNS: usize = 7;

const OPENING: &str = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');\n\
    FILE_NAME('doors.ifc','2026-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n\
    #1=IFCPROJECT('0000000000000000000001',$,'Doors',$,$,$,$,$,$);\n\
    #2=IFCBUILDING('0000000000000000000002',$,'Tower',$,$,$,$,$,$,$,$,$);\n\
    #3=IFCBUILDINGSTOREY('0000000000000000000003',$,'Ground',$,$,$,$,$,$,$);\n\
    #4=IFCRELAGGREGATES('0000000000000000000004',$,$,$,#1,(#2));\n\
    #5=IFCRELAGGREGATES('0000000000000000000005',$,$,$,#2,(#3));\n\
    #6=IFCDOOR('0000000000000000000006',$,'Other',$,$,$,$,$,$,$,$,$,$);\n\
    #7=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.F.),$);\n\
    #8=IFCPROPERTYSET('0000000000000000000008',$,'Pset_DoorCommon',$,(#7));\n";

/// Doors that share one set, also with a door that is not among them. `height` may be a faulty value.
fn doors(count: usize, are_contained: bool, height: &str) -> String {
    let ids = 100..100 + count;
    let mut text = OPENING.to_owned();
    for id in ids.clone() {
        _ = writeln!(text, "#{id}=IFCDOOR('{id:022}',$,'Door',$,$,$,$,$,{height},$,$,$,$);");
    }
    let all = String::from_iter(ids.map(|id| format!(",#{id}")));
    let contained = if are_contained { all.as_str() } else { "" };
    text + &format!(
        "#9=IFCRELDEFINESBYPROPERTIES('0000000000000000000009',$,$,$,(#6{all}),#8);\n\
         #10=IFCRELCONTAINEDINSPATIALSTRUCTURE('0000000000000000000010',$,$,$,(#6{contained}),#3);\n\
         ENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn specification(requirements: &str) -> String {
    format!(
        "<ids xmlns='http://standards.buildingsmart.org/IDS'><info><title>Doors</title></info><specifications>\
         <specification name='Doors' ifcVersion='IFC4'>\
         <applicability><entity><name>«IFCDOOR»</name></entity></applicability>\
         <requirements>{requirements}</requirements></specification></specifications></ids>"
    )
    .replace('«', "<simpleValue>")
    .replace('»', "</simpleValue>")
}

pub fn run(tools: &Tools) {
    println!("\n### Bulk fixes\n\n| | {SMALL} doors | {LARGE} doors | Ratio |\n|---|---:|---:|---:|");
    let row = |name: &str, seconds: &dyn Fn(usize) -> f64| {
        let rounds = Vec::from_iter((0..RUNS).map(|_| [SMALL, LARGE].map(seconds)));
        let [small, large] = [0, 1].map(|size| median(rounds.iter().map(|round| round[size]).collect()));
        println!("| {name} | {} | {} | {:.1} |", duration(small), duration(large), large / small);
    };
    let ids = tools.scratch.with_extension("ids");
    // A fix rewrites the model, so each run gets it afresh.
    let on_command_line = |text: String, words: &[&OsStr]| {
        std::fs::write(&tools.scratch, &text).unwrap();
        let command = [&[tools.ifcls.as_os_str()], words, &[tools.scratch.as_os_str()]].concat();
        let seconds = process::cost(&command).seconds;
        assert!(std::fs::read_to_string(&tools.scratch).unwrap() != text, "{words:?} changed nothing");
        seconds
    };
    let fix = ["check", "--fix", "--unsafe-fixes"].map(OsStr::new);
    row("A number as a real", &|count| on_command_line(doors(count, true, "2100"), &fix));
    row("Into their storey", &|count| on_command_line(doors(count, false, "$"), &fix));
    for (name, requirements) in [
        (
            "A code and a material, for an IDS",
            "<classification><value>«A1»</value><system>«Codes»</system></classification><material><value>«Oak»</value></material>",
        ),
        (
            "A property, for an IDS",
            "<property dataType='IFCLABEL'><propertySet>«Pset_DoorCommon»</propertySet><baseName>«FireRating»</baseName><value>«EI30»</value></property>",
        ),
    ] {
        std::fs::write(&ids, specification(requirements)).unwrap();
        let words = [&fix[..], &[OsStr::new("--ids"), ids.as_os_str()]].concat();
        row(name, &|count| on_command_line(doors(count, true, "$"), &words));
    }
    let delete = ["edit", "IfcDoor, Name=Door", "--delete", "--in-place"].map(OsStr::new);
    row("`edit --delete`", &|count| on_command_line(doors(count, true, "$"), &delete));

    let first = OPENING.lines().count();
    row("\"Fix all like this\", into their storey", &|count| {
        session::action(&tools.ifcls, &doors(count, false, "$"), first..first, "Fix all like this")
    });
    row("\"Give their own copy\" of a shared set", &|count| {
        session::action(&tools.ifcls, &doors(count, true, "$"), first..first + count, "own copy of Pset_DoorCommon")
    });
    _ = std::fs::remove_file(ids);
}
