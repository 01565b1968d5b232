//! `ifcls import documents|libraries|classifications`.

use crate::common::{Folder, file};

const OWNER: &str = "#90=IFCPERSON($,'Editor',$,$,$,$,$,$);#91=IFCORGANIZATION($,'Works',$,$,$);
#92=IFCPERSONANDORGANIZATION(#90,#91,$);#93=IFCAPPLICATION(#91,'1','Editor','ed');
#94=IFCOWNERHISTORY(#92,#93,$,.NOCHANGE.,$,$,$,0);
#95=IFCBUILDINGELEMENTPROXY('0aaaaaaaaaaaaaaaaaaaaa',#94,'Pump; left, #2',$,$,$,$,'P1',$);
#96=IFCBUILDINGELEMENTPROXY('0bbbbbbbbbbbbbbbbbbbbb',#94,'Fan',$,$,$,$,'F1',$);";
const RELEASES: [&str; 3] = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];

const DOCUMENTS: &str = "Number,Name,Revision,Created,File,Parent,Supersedes,Attached to,DocumentOwner,Confidentiality
A,Set (old),1,31.01.2026 14:30,a b.pdf,,,Tag=P1,Works,public
A,Set (new),2,,https://example.org/a.dwg,,A rev. 1,\"0aaaaaaaaaaaaaaaaaaaaa, 0bbbbbbbbbbbbbbbbbbbbb\",Others,
B,Sheet,,,,A rev. 2,,Tag=P1; Tag=F1,,";
const LIBRARIES: &str =
    "Library,Version,Identification,Name,Location,Attached to\nPumps,3,K1,Small,k1.ifc,Tag=P1\nPumps,3,K2,Large,,";
const CODES: &str = "Code,Name,Parent,System,Edition,Attached to\n21.10,Pumps,21,Plant,2,Tag=P1\n21,Machines,,Plant,2,\n0012,Fans,21,,,#96";

fn model(schema: &str, records: &str) -> Folder {
    let folder = Folder::new();
    folder.write("model.ifc", file(schema, &format!("{OWNER}\n{records}")));
    folder
}

fn text(folder: &Folder) -> String {
    String::from_utf8(folder.read("model.ifc")).unwrap()
}

/// Imports a table, which must leave a sound model and change nothing the second time.
#[track_caller]
fn import(folder: &Folder, register: &str, table: &str) -> String {
    let run = folder.write("t.csv", table).run(&format!("import {register} t.csv model.ifc --in-place"));
    assert_eq!(run.code, 0, "{}\n{table}", run.err);
    let check = folder.run("check --format concise model.ifc");
    assert_eq!(check.code, 0, "{}{}", check.out, text(folder));
    let again = folder.run(&format!("import {register} t.csv model.ifc --diff"));
    assert_eq!((again.code, again.out.as_str()), (0, ""), "{}\n{table}", again.err);
    run.err
}

fn list(folder: &Folder, arguments: &str) -> String {
    folder.run(&format!("list {arguments} model.ifc")).out
}

fn without_ids(table: &str) -> Vec<String> {
    let line = |line: &str| {
        String::from_iter(line.split('#').map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit())))
    };
    let mut lines = Vec::from_iter(table.lines().map(line));
    lines.sort();
    lines
}

#[test]
fn a_listed_register_changes_nothing_and_fills_another_model() {
    for schema in RELEASES {
        for (register, table) in [("documents", DOCUMENTS), ("libraries", LIBRARIES), ("classifications", CODES)] {
            let (first, second) = (
                model(schema, ""),
                model(schema, "#500=IFCMATERIALLIST((#501));#501=IFCMATERIAL('Oak',$,$);".split_at(0).0),
            );
            import(&first, register, table);
            let (before, listed) = (text(&first), list(&first, &format!("{register} --format csv")));
            assert!(import(&first, register, &listed).contains(": 0 new, 0 changed"));
            assert_eq!(text(&first), before);
            import(&second, register, &listed);
            assert_eq!(
                without_ids(&list(&second, &format!("{register} --format csv"))),
                without_ids(&listed),
                "{schema}"
            );
        }
    }
}

#[test]
fn the_layout_of_documents_carries_a_register_between_releases() {
    let [old, new] = ["IFC2X3", "IFC4"].map(|schema| model(schema, ""));
    import(&old, "documents", DOCUMENTS);
    let listed = list(&old, "documents --layout documents --format csv");
    import(&new, "documents", &listed);
    assert_eq!(list(&new, "documents --layout documents --format csv"), listed);
    assert!(listed.contains(r#""Set (new)","2""#) && listed.contains(r#""a b.pdf","FALSE""#), "{listed}");
    assert!(text(&new).contains("'a%20b.pdf'") && text(&old).contains("IFCLOCALTIME(14,30,0.,$,$)"));
}

#[test]
fn cobie_has_a_row_for_each_document_and_object() {
    let [first, second] = [(); 2].map(|()| model("IFC4", ""));
    import(&first, "documents", "Number,Name,Purpose,File,Attached to\nM-1,Manual,Operation,om/m 1.pdf,IfcElement");
    let listed = list(&first, "documents --layout cobie --format csv");
    let row = r#""Manual","n/a","n/a","Operation","n/a","n/a","Component","Fan","om/","m 1.pdf","n/a","IfcDocumentInformation","M-1""#;
    assert!(listed.lines().count() == 3 && listed.contains(row), "{listed}");
    import(&second, "documents", &listed);
    assert_eq!(list(&second, "documents --layout cobie --format csv"), listed);
}

#[test]
fn a_row_moves_unsets_and_detaches() {
    for schema in RELEASES {
        let folder = model(schema, "");
        import(
            &folder,
            "documents",
            "Number,Name,Valid from,File,Parent,Attached to\nA,a,,,,Tag=F1\nB,b,,,,Tag=F1\nC,c,2026-01-31,c.pdf,A,IfcElement",
        );
        assert!(import(&folder, "documents", "Number,Attached to\nC,Tag=P1").contains("stay attached"));
        import(&folder, "documents", "Number,Valid from,File,Parent,Attached to\nC,$,c.dwg,B,$");
        let listed = folder.run("list documents model.ifc --layout documents --format json");
        assert_eq!(
            [&listed.field("valid_from")[2], &listed.field("location")[2], &listed.field("attached_to")[2]],
            ["null", "c.dwg", "[]"]
        );
        assert_eq!(listed.json()[2]["parents"].as_array().unwrap().len(), 1);
        assert_eq!(listed.json()[2]["parent"]["name"], "B b");
        assert!(text(&folder).contains("vnd.dwg") && !text(&folder).contains("IFCCALENDARDATE"));
    }
}

#[test]
fn a_tree_of_codes_is_built_in_any_order() {
    let folder = model("IFC4", "");
    import(&folder, "classifications", CODES);
    let parents = Vec::from_iter(
        folder
            .run("list classifications model.ifc --format json")
            .json()
            .iter()
            .map(|it| it["parent"]["name"].to_string()),
    );
    assert_eq!(parents, ["null", "\"21 Machines\"", "\"Plant\"", "\"21 Machines\""]);
    assert!(import(&model("IFC2X3", ""), "classifications", CODES).contains("directly under its system"));
}

#[test]
fn placeholders_are_numbered_through_their_ids() {
    let drawing = |id: u32, name: &str| {
        format!("#{id}=IFCDOCUMENTINFORMATION('X','{name}',$,'a b.svg',$,$,$,$,$,$,$,$,$,$,$,$,$);\n")
    };
    let folder = model("IFC4", &(drawing(1, "Plan") + &drawing(2, "Section")));
    let listed = list(&folder, "documents --format csv").replace("\"X\",\"Section\"", "\"A-2\",\"Section\"");
    assert!(import(&folder, "documents", &listed).contains("0 new, 1 changed"));
    assert!(text(&folder).contains("#2=IFCDOCUMENTINFORMATION('A-2','Section',$,'a b.svg',"));
}

#[test]
fn what_is_wrong_is_named_with_its_row_and_nothing_is_written() {
    for (register, table, cause) in [
        (
            "documents",
            "Number,Name,Attached to\nA,a,Tag=P1\nB,b,Tag=P2",
            "t.csv:3: column C (Attached to): 'Tag=P2' matches nothing",
        ),
        (
            "documents",
            "Number,Name,Attached to\nA,a,0aaaaaaaaaaaaaaaaaaaaa 0ccccccccccccccccccccc",
            "no object has the GlobalId 0ccc",
        ),
        ("documents", "Number,Name,Parent\nA,a,B\nB,b,A", "t.csv:2: column C (Parent): this makes a circle"),
        ("documents", "Number,Name,Parent\nA,a,A", "t.csv:2: column C (Parent): this makes a circle"),
        ("documents", "Number,Name,Supersedes\nA,a,B\nB,b,A", "t.csv:3: column C (Supersedes)"),
        ("documents", "Number,Name,Parent\nA,a,Z", "has a document 'Z'"),
        ("documents", "Number,Name\nA,a\nA,b", "t.csv:3: column B (Name): row 2 is about the same value"),
        ("documents", "Number,Name,Status\nA,a,Issued", "'Issued' is not DRAFT"),
        ("documents", "Number,Name,Revison\nA,a,B", "did you mean Revision?"),
        ("documents", "Number,Name,Rev\n,Plan,A", "t.csv:2: column A (Number): a new document needs a number"),
        ("documents", "Number,Name\nA,a\nA-2,", "t.csv:3: column A (Number): this row has nothing but"),
        ("classifications", "System,Code,Parent\nS,1,2\nS,2,1", "this makes a circle"),
        ("classifications", "Code,Name\n1,a", "name it in a column System"),
    ] {
        let folder = model("IFC4", "");
        let before = text(&folder);
        let run = folder.write("t.csv", table).run(&format!("import {register} t.csv model.ifc --in-place"));
        assert!(run.code == 2 && run.err.contains(cause), "{table}\n{}", run.err);
        assert_eq!(text(&folder), before);
    }
}
