//! A handover in each release, with nothing but the command line and the editor's actions.
//!
//! With `HANDOVER_OUTPUT` set, the finished models go to that folder, where `read_handover.py` reads them back.

use crate::common::editor::Editor;
use crate::common::{Folder, Run, file};
use serde_json::{Value, json};

const BUILDINGS: [(&str, &str); 3] = [
    ("ifc2x3", include_str!("data/building-ifc2x3.ifc")),
    ("ifc4", include_str!("data/building-ifc4.ifc")),
    ("ifc4x3", include_str!("data/building-ifc4x3.ifc")),
];
const DOCUMENTS: usize = 60;

const PUBLISHED_TABLE: &str = "#1=IFCCLASSIFICATION('Institute','2026','2026-01-15','Elements',$,$,$);
#2=IFCCLASSIFICATIONREFERENCE($,'EF_25','Walls and barriers',#1,$,$);
#3=IFCCLASSIFICATIONREFERENCE($,'EF_25_10','Walls',#2,$,$);
#4=IFCCLASSIFICATIONREFERENCE($,'EF_30','Roofs',#1,$,$);";

#[track_caller]
fn succeed(folder: &Folder, arguments: &str) -> Run {
    let run = folder.run(arguments);
    assert_eq!(run.code, 0, "{arguments}: {}{}", run.out, run.err);
    run
}

/// A title above the headings, and real dates.
fn client_s_workbook() -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 0, "Operation and maintenance manuals").unwrap();
    sheet
        .write_row(2, 0, ["Document number", "Title", "Rev", "Status", "File", "Parent", "Attached to", "Valid from"])
        .unwrap();
    let as_date = rust_xlsxwriter::Format::new().set_num_format("dd/mm/yyyy");
    for index in 1..=DOCUMENTS {
        let (number, row) = (format!("OM-{index:03}"), index as u32 + 2);
        let (name, path) = (format!("Manual {index}"), format!("pdf\\{number} Übergabe.pdf"));
        let parent = if (2..=10).contains(&index) { "OM-001" } else { "" };
        let objects = ["IfcWall", "Name=\"Front door\"", "1000000000000000000003"][index % 3];
        sheet.write_row(row, 0, [&number, &name, "A", "Final", &path, parent, objects]).unwrap();
        sheet
            .write_with_format(row, 7, rust_xlsxwriter::ExcelDateTime::from_ymd(2026, 2, 1).unwrap(), &as_date)
            .unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

#[track_caller]
fn act(editor: &mut Editor, at: &str, title: &str) {
    let actions = editor.ask("codeAction", at);
    let is_wanted = |action: &&Value| action["title"].as_str().unwrap().starts_with(title);
    let action =
        actions.as_array().unwrap().iter().find(is_wanted).unwrap_or_else(|| panic!("no {title} in {actions}"));
    editor.apply(&action["edit"]);
}

fn hand_over(folder: &Folder, building: &str) {
    folder.write("model.ifc", building).write("client.xlsx", client_s_workbook());
    folder.write("ifcls.toml", "libraries = ['elements.ifc']").write("elements.ifc", file("IFC4", PUBLISHED_TABLE));
    for index in 1..=DOCUMENTS {
        folder.write(&format!("pdf/OM-{index:03} Übergabe.pdf"), "");
    }
    succeed(folder, "import documents client.xlsx model.ifc --in-place");
    assert_eq!(succeed(folder, "import documents client.xlsx model.ifc --diff").out, "");

    let changes = "Number;Name;Revision;Revised;Supersedes\nOM-011;;B;15.03.2026;\nOM-012;;B;15.03.2026;\n\
        OM-013;;B;15.03.2026;\nOM-014;;B;15.03.2026;\nOM-061;New manual;A;;OM-020\n";
    succeed(folder.write("changes.csv", changes), "import documents changes.csv model.ifc --in-place");
    succeed(folder, "edit IfcWall model.ifc --add classification=EF_25_10 --in-place");

    std::fs::create_dir(folder.path("handover")).unwrap();
    std::fs::rename(folder.path("pdf"), folder.path("handover/manuals")).unwrap();
    let mut editor = Editor::start(json!({}));
    editor.uri = folder.uri("model.ifc");
    editor.open(&String::from_utf8(folder.read("model.ifc")).unwrap());
    act(&mut editor, "INFORMATION(|'OM-015'", "New revision B");
    act(&mut editor, "INFORMATION(|'OM-021'", "Supersede");
    act(&mut editor, "INFORMATION(|'OM-030'", "Relink all 60 files that moved from 'pdf/' to 'handover/manuals/'");
    folder.write("model.ifc", &editor.text);
}

#[test]
fn a_handover_needs_no_script() {
    let mut registers = Vec::new();
    for (release, building) in BUILDINGS {
        let folder = Folder::new();
        hand_over(&folder, building);
        assert_eq!(succeed(&folder, "check --format concise model.ifc").out, "", "{release}");

        let documents = succeed(&folder, "list documents model.ifc --layout documents --format json").json();
        assert_eq!(documents.len(), 1 + DOCUMENTS + 2);
        let count = |is_counted: &dyn Fn(&Value) -> bool| documents.iter().filter(|it| is_counted(it)).count();
        assert_eq!(count(&|it| it["files"][0]["exists"] == true), DOCUMENTS);
        assert_eq!(count(&|it| !it["revised"].is_null() && it["revision"] == "B"), 5);
        assert_eq!(count(&|it| it["superseded_by"] != json!([])), 2);

        for layout in ["records", "documents", "cobie"] {
            for table in ["list.csv", "list.xlsx"] {
                succeed(&folder, &format!("list documents model.ifc --layout {layout} --output {table}"));
                assert_eq!(succeed(&folder, &format!("import documents {table} model.ifc --diff")).out, "", "{layout}");
            }
        }
        let register = succeed(&folder, "list documents model.ifc --layout documents --format csv").out;
        // These were stamped with the time.
        registers.push(Vec::from_iter(
            register.lines().filter(|line| !line.contains("OM-015") && !line.contains("OM-021")).map(str::to_owned),
        ));
        if let Some(output) = std::env::var_os("HANDOVER_OUTPUT") {
            std::fs::create_dir_all(&output).unwrap();
            std::fs::write(std::path::Path::new(&output).join(format!("{release}.ifc")), folder.read("model.ifc"))
                .unwrap();
        }
    }
    assert_eq!(registers[0], registers[1]);
    assert_eq!(registers[1], registers[2]);
}
