//! What reports and baselines add to a check with many failures.

use crate::process::{self, Cost};
use crate::{RUNS, Tools, duration, ifcls_command};
use std::ffi::OsStr;
use std::fmt::Write;

const FIRE_DOORS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/fire-doors.ids");
const FAILURES: usize = 10_000;
const STOREYS: usize = 20;

/// Doors with a place, a box and a wrong fire rating each, and nothing else that would make the check take longer.
fn doors(count: usize) -> String {
    let mut text = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');\n\
        FILE_NAME('doors.ifc','2026-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n\
        #1=IFCPROJECT('0000000000000000000001',$,'Doors',$,$,$,$,(#2),#3);\n\
        #2=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#5,$);\n\
        #3=IFCUNITASSIGNMENT((#4));\n#4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n\
        #5=IFCAXIS2PLACEMENT3D(#6,$,$);\n#6=IFCCARTESIANPOINT((0.,0.,0.));\n#7=IFCLOCALPLACEMENT($,#5);\n\
        #8=IFCDIRECTION((0.,0.,1.));\n#9=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,0.9,0.05);\n\
        #10=IFCBUILDING('0000000000000000000010',$,'Tower',$,$,#7,$,$,$,$,$,$);\n\
        #11=IFCRELAGGREGATES('0000000000000000000011',$,$,$,#1,(#10));\n"
        .to_owned();
    let door_id = |door: usize| 1000 + 10 * door;
    for storey in 0..STOREYS {
        let [id, whole, contents] = [0, 1, 2].map(|offset| 100 + 10 * storey + offset);
        let doors =
            Vec::from_iter((storey..count).step_by(STOREYS).map(|door| format!("#{}", door_id(door)))).join(",");
        _ = writeln!(
            text,
            "#{id}=IFCBUILDINGSTOREY('{id:022}',$,'Level {storey}',$,$,#7,$,$,$,$);\n\
             #{whole}=IFCRELAGGREGATES('{whole:022}',$,$,$,#10,(#{id}));\n\
             #{contents}=IFCRELCONTAINEDINSPATIALSTRUCTURE('{contents:022}',$,$,$,({doors}),#{id});"
        );
    }
    for door in 0..count {
        let [id, placement, axes, point, shape, body, solid, rating, set, link] =
            std::array::from_fn(|offset| door_id(door) + offset);
        let (x, z) = (door / STOREYS, 3 * (door % STOREYS));
        _ = writeln!(
            text,
            "#{id}=IFCDOOR('{id:022}',$,'Door {door}',$,$,#{placement},#{shape},$,2.1,0.9,$,$,$);\n\
             #{placement}=IFCLOCALPLACEMENT(#7,#{axes});\n#{axes}=IFCAXIS2PLACEMENT3D(#{point},$,$);\n\
             #{point}=IFCCARTESIANPOINT(({x}.,0.,{z}.));\n#{shape}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}));\n\
             #{body}=IFCSHAPEREPRESENTATION(#2,'Body','SweptSolid',(#{solid}));\n\
             #{solid}=IFCEXTRUDEDAREASOLID(#9,#5,#8,2.1);\n\
             #{rating}=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('T30'),$);\n\
             #{set}=IFCPROPERTYSET('{set:022}',$,'Pset_DoorCommon',$,(#{rating}));\n\
             #{link}=IFCRELDEFINESBYPROPERTIES('{link:022}',$,$,$,(#{id}),#{set});"
        );
    }
    text + "ENDSEC;\nEND-ISO-10303-21;\n"
}

pub fn run(tools: &Tools) {
    std::fs::write(&tools.scratch, doors(FAILURES)).unwrap();
    let baseline = tools.scratch.with_extension("json");
    let check = |options: &[&'static str]| ifcls_command(tools, &[&["check", "--ids", FIRE_DOORS], options].concat());
    let with_baseline = |option: &'static str| [check(&[]), vec![OsStr::new(option), baseline.as_os_str()]].concat();
    let rows = [
        ("`--write-baseline`", with_baseline("--write-baseline")),
        ("`--baseline`", with_baseline("--baseline")),
        ("`--format html`", check(&["--format", "html"])),
        ("`--format csv`", check(&["--format", "csv"])),
        ("`--format bcf`", check(&["--format", "bcf"])),
        ("`--format json`", check(&["--format", "json"])),
        ("`--format sarif`", check(&["--format", "sarif"])),
    ];
    println!(
        "\n### {FAILURES} doors that fail a requirement\n\n| | Time | Check alone | To check |\n|---|---:|---:|---:|"
    );
    for (name, command) in rows {
        let [own, plain] = process::side_by_side([&command, &check(&[])], RUNS).map(|cost: Cost| cost.seconds);
        println!("| {name} | {} | {} | {:.2} |", duration(own), duration(plain), own / plain);
    }
    _ = std::fs::remove_file(baseline);
}
