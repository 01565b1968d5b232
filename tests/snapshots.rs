//! Every output format and the main hovers, word for word. `INSTA_UPDATE=always cargo test snapshots` rewrites them.

use crate::common::Folder;
use crate::common::editor::Editor;
use calamine::Reader;
use std::io::{Cursor, Read};

const BUILDING: &str = include_str!("data/building-ifc4.ifc");

fn folder() -> Folder {
    let folder = Folder::new();
    let changed =
        BUILDING.replace("'Upper wall'", "'Loft wall'").replace("2100.,900.", "2100.,1000.").replace("'B',", "'C',");
    let faulty = BUILDING.replace("'Front door'", "'Fire door'").replace("'1',$,'Codes'", "'1','31.01.2026','Codes'");
    folder.write("a.ifc", BUILDING).write("b.ifc", changed).write("faulty.ifc", faulty.replace("4800.", "4800"));
    folder.write("c.ifc", BUILDING.replace("'Upper wall'", "'Top wall'"));
    folder.write("old.ifc", include_str!("data/office-ifc2x3.ifc"));
    folder.write("client.ids", include_str!("../examples/fire-doors.ids"));
    folder
}

fn assert_snapshot(name: &str, text: &str) {
    let filters = vec![
        (env!("CARGO_PKG_VERSION"), "[version]"),
        (r"20[0-9]{2}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}(:[0-9]{2})?(Z|[+-][0-9:]{5}| UTC)", "[now]"),
    ];
    insta::with_settings!({filters => filters, prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}

fn assert_prints(folder: &Folder, name: &str, arguments: &str) {
    let run = folder.run(arguments);
    assert_snapshot(name, &format!("$ ifcls {arguments}\n{}\n--- exit {}\n{}", run.out, run.code, run.err));
}

#[test]
fn findings() {
    let folder = folder();
    for format in ["text", "concise", "json", "sarif", "github", "html", "csv"] {
        assert_prints(
            &folder,
            &format!("check-{format}"),
            &format!("check --ids client.ids faulty.ifc --format {format}"),
        );
    }
    assert_prints(&folder, "check-statistics", "check --ids client.ids faulty.ifc --statistics");
    assert_prints(&folder, "check-diff", "check faulty.ifc --diff");
    folder.run("check --ids client.ids faulty.ifc --write-baseline known.json");
    assert_snapshot("check-baseline", &String::from_utf8(folder.read("known.json")).unwrap());

    folder.run("check --ids client.ids --select ids faulty.ifc -o report.bcf");
    let mut archive = zip::ZipArchive::new(Cursor::new(folder.read("report.bcf"))).unwrap();
    let mut unpacked = String::new();
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).unwrap();
        unpacked += &format!("\n--- {}\n", entry.name().unwrap());
        if !entry.name().unwrap().ends_with(".png") {
            entry.read_to_string(&mut unpacked).unwrap();
        }
    }
    assert_snapshot("check-bcf", &unpacked);
}

#[test]
fn tables() {
    let folder = folder();
    let query = "query IfcWall a.ifc --columns id,Name,storey,material,z,Pset_WallCommon.*";
    for format in ["text", "csv", "json"] {
        assert_prints(&folder, &format!("query-{format}"), &format!("{query} --format {format}"));
        assert_prints(&folder, &format!("list-{format}"), &format!("list documents a.ifc --format {format}"));
    }
    assert_prints(&folder, "list-cobie", "list documents a.ifc --layout cobie --format csv");
    assert_prints(&folder, "list-classifications", "list classifications a.ifc");

    folder.run(&format!("{query} -o walls.xlsx"));
    let mut workbook = calamine::Xlsx::new(Cursor::new(folder.read("walls.xlsx"))).unwrap();
    let sheet = workbook.worksheet_range_at(0).unwrap().unwrap();
    assert_snapshot("query-xlsx", &String::from_iter(sheet.rows().map(|row| format!("{row:?}\n"))));
}

#[test]
fn versions() {
    let folder = folder();
    for format in ["text", "json", "markdown", "html"] {
        assert_prints(&folder, &format!("diff-{format}"), &format!("diff a.ifc b.ifc --format {format}"));
    }
    assert_prints(&folder, "merge-conflict", "merge a.ifc b.ifc c.ifc --diff");
    assert_prints(&folder, "migrate-report", "migrate --to IFC4 old.ifc -o new.ifc");
    assert_prints(&folder, "edit-diff", "edit IfcDoor a.ifc --set Tag=D-2 --diff");
    assert_prints(&folder, "edit-refusal", "edit #121 a.ifc --set Name=IsExternal");
}

#[test]
fn explanations() {
    let folder = Folder::new();
    for name in ["invalid-date", "SPS007", "IfcDocumentReference", "IfcWall.Tag"] {
        assert_prints(&folder, &format!("explain-{name}"), &format!("explain {name}"));
    }
}

#[test]
fn hovers() {
    let mut editor = Editor::with(BUILDING);
    for (name, place) in [
        ("object", "|#110="),
        ("type", "|#133="),
        ("entity", "=|IFCDOOR("),
        ("attribute", "|'D-1'"),
        ("measure", "#13,|2800."),
        ("enumeration", "|.SOLIDWALL."),
        ("placement", "|#82="),
        ("property-set", "|#122="),
        ("property", "|#120="),
        ("document", "|#150="),
        ("code", "|#153="),
    ] {
        assert_snapshot(&format!("hover-{name}"), editor.ask("hover", place)["contents"]["value"].as_str().unwrap());
    }
}
