//! `ifcls migrate`, and the same in an editor.

use crate::common::editor::Editor;
use crate::common::{Folder, file};

const OFFICE: &str = include_str!("data/office-ifc2x3.ifc");
const OAK: &str = "#1=IFCMATERIAL('Oak');";
const NEW_OAK: &str = "#1=IFCMATERIAL('Oak',$,$);";

fn migrate(to: &str, text: &str) -> crate::common::Run {
    Folder::new().pipe(&format!("migrate --to {to} -"), text.as_bytes())
}

#[test]
fn all_carried_over_is_success() {
    let run = migrate("IFC4", &file("IFC2X3", OAK));
    assert_eq!((run.code, &run.out), (0, &file("IFC4", NEW_OAK)));
    assert_eq!(run.err, "Migrated from IFC2X3 to IFC4: all was carried over.\n");
    let again = migrate("ifc4", &run.out);
    assert_eq!((again.code, again.out, &*again.err), (0, run.out, "The model is IFC4 already.\n"));
}

#[test]
fn another_spelling_of_the_release_is_put_right() {
    let run = migrate("IFC4X3", &file("IFC4X3_RC4", NEW_OAK));
    assert_eq!((run.code, run.out), (0, file("IFC4X3_ADD2", NEW_OAK)));
    assert!(run.err.contains("only FILE_SCHEMA has changed"), "{}", run.err);
}

#[test]
fn a_lost_value_is_reported_with_a_line_that_can_be_opened() {
    let folder = Folder::new();
    folder.write("old.ifc", OFFICE);
    let line_of = |text: &str| text.lines().position(|line| line.starts_with("#72=")).unwrap() + 1;
    let report = "review: #72 IfcScheduleTimeControl: GlobalId '0office000000000000072' has no place in IFC4\n";

    let printed = folder.run("migrate --to IFC4 old.ifc");
    assert_eq!(printed.code, 1);
    assert!(printed.err.contains(&format!("old.ifc:{}: {report}", line_of(OFFICE))), "{}", printed.err);

    let written = folder.run("migrate --to IFC4 --output new.ifc old.ifc");
    assert_eq!((written.code, &*written.out), (1, ""));
    assert_eq!(folder.read("new.ifc"), printed.out.as_bytes());
    assert!(written.err.contains(&format!("new.ifc:{}: {report}", line_of(&printed.out))), "{}", written.err);
    assert_eq!(folder.run("check new.ifc").code, 0);
}

#[test]
fn only_a_new_error_needs_a_person() {
    let old_errors = "#1=IFCPERSON($,$,$,$,$,$,$,$);\n#2=IFCMATERIAL(5);\n#3=IFCMATERIALLIST((#9));";
    assert_eq!(migrate("IFC4", &file("IFC2X3", old_errors)).code, 0);
    let run = migrate("IFC4", &file("IFC2X3", &format!("{old_errors}\n#4=IFCDIRECTION((0.,0.));")));
    assert_eq!((run.code, run.err.lines().count()), (1, 2));
    assert!(run.err.starts_with("-:11: new error: #4: "), "{}", run.err);
}

#[test]
fn a_file_is_replaced_in_its_own_encoding() {
    let wide = |text: String| Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    let latin = |text: String| Vec::from_iter(text.replace('\n', "\r\n").chars().map(|c| c as u8));
    for encode in [&wide as &dyn Fn(String) -> Vec<u8>, &latin] {
        let folder = Folder::new();
        folder.write("m.ifc", encode(file("IFC2X3", &OAK.replace("Oak", "Chêne"))));
        assert_eq!(folder.run("migrate --to IFC4X3_ADD2 --encoding latin1 --output m.ifc m.ifc").code, 0);
        assert_eq!(folder.read("m.ifc"), encode(file("IFC4X3_ADD2", &NEW_OAK.replace("Oak", "Chêne"))));
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}

#[test]
fn nothing_is_written_if_the_job_cannot_be_done() {
    let sound = file("IFC2X3", OAK);
    for (to, text, problem) in [
        ("IFC2X3", file("IFC4", NEW_OAK), "only upward"),
        ("IFC5", sound.clone(), "IFC4 or IFC4X3_ADD2"),
        ("IFC4", file("IFC4X3_ADD2", NEW_OAK), "cannot move down"),
        ("IFC4", file("IFC2X3", "#1=IFCMATERIAL('Oak';"), "m.ifc:8: #1 has a syntax error"),
        ("IFC4", file("IFC2X3", "#1=IFCMATERIAL('Oak',$);"), "does not have the attributes"),
        ("IFC4", file("IFC2X3", "#1=IFCMATERAIL('Oak');"), "not part of IFC2X3"),
        ("IFC4", file("IFC2X3", &OAK.repeat(2)), "defined twice"),
        ("IFC4", sound.replace("END-ISO-10303-21;", ""), "cut off"),
        ("IFC4", file("AUTOMOTIVE_DESIGN", OAK), "names no IFC release"),
        ("IFC4", "<?xml version=\"1.0\"?>".to_owned(), "XML"),
        ("IFC4", String::new(), "m.ifc"),
    ] {
        let folder = Folder::new();
        folder.write("m.ifc", &text);
        for output in ["", " --output m.ifc", " --output new.ifc"] {
            let run = folder.run(&format!("migrate --to {to}{output} m.ifc"));
            assert_eq!((run.code, &*run.out), (2, ""), "{text}");
            assert!(run.err.contains(problem), "{}", run.err);
        }
        assert_eq!((folder.read("m.ifc"), folder.path("new.ifc").exists()), (text.into_bytes(), false));
    }
}

#[test]
fn an_editor_makes_the_same_edits() {
    let expected = migrate("IFC4", OFFICE).out;
    let relabelled = OFFICE.replace("'IFC2X3'", "'IFC4'");
    for (text, title) in
        [(OFFICE, "Migrate the model from IFC2X3 to IFC4"), (&relabelled, "Migrate the records from IFC2X3 to IFC4")]
    {
        let mut editor = Editor::with(text);
        let actions = editor.ask("codeAction", "FILE_SCHEMA(('I|FC");
        let action = actions.as_array().unwrap().iter().find(|action| action["title"] == title).unwrap();
        editor.apply(&action["edit"]);
        assert_eq!(editor.text, expected);
    }
}
