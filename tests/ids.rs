//! `--ids`, and IDS files in the settings.

use crate::common::editor::{Editor, rich_capabilities};
use crate::common::{Folder, file};
use serde_json::json;

const FIRE_DOORS: &str = include_str!("../examples/fire-doors.ids");
const DOOR: &str = "#1=IFCDOOR('0aaaaaaaaaaaaaaaaaaaa1',$,'Exit',$,$,$,$,$,$,$,$,$,$);";

fn with_rating(rating: &str) -> String {
    let records = format!(
        "{DOOR}\n#2=IFCDOOR('0aaaaaaaaaaaaaaaaaaaa2',$,$,$,$,$,$,$,$,$,$,$,$);
#3=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('{rating}'),$);
#4=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaaa4',$,'Pset_DoorCommon',$,(#3));
#5=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaaa5',$,$,$,(#1,#2),#4);
/* ifcls: ignore-file SPS007 */"
    );
    file("IFC4", &records)
}

#[test]
fn a_shared_wrong_value_is_reported_once_and_counted_for_each_object() {
    let folder = Folder::new();
    folder.write("a.ids", FIRE_DOORS).write("m.ifc", with_rating("T30"));
    let run = folder.run("check --ids a.ids --ids ./a.ids --format json m.ifc");
    let [finding] = &run.json()[..] else { panic!("{}", run.out) };
    assert_eq!((run.code, &finding["instance"], &finding["rule"]), (1, &json!(3), &json!("FS-1")));
    let message = "'Fire doors' needs Pset_DoorCommon.FireRating to be EI30 or EI60, but it is 'T30' for #1 'Exit' and 1 more object";
    assert_eq!(
        (&finding["message"], &finding["help"]),
        (&json!(message), &json!("Take the rating from the door schedule."))
    );

    let rows = folder.run("check --ids a.ids --statistics --format json m.ifc");
    assert_eq!(
        [rows.field("count"), rows.field("applicable"), rows.field("passed")],
        [["1", "0"], ["2", "0"], ["0", "0"]]
    );
    assert_eq!(folder.run("check --ids a.ids --diff --unsafe-fixes m.ifc").out, "", "only a person knows the rating");
    folder.write("m.ifc", with_rating("EI60"));
    assert!(folder.run("check --ids a.ids --statistics m.ifc").out.contains("FS-1  (2 apply, 2 pass)"));
}

#[test]
fn files_are_read_as_people_save_them() {
    let folder = Folder::new();
    folder.write("m.ifc", with_rating("T30"));
    let prefixed = FIRE_DOORS.replace("xs:", "xsd:").replace("xmlns:xs=", "xmlns:xsd=").replace('\n', "\r\n");
    let wide = Vec::from_iter(format!("\u{feff}{prefixed}").encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [wide, format!("\u{feff}{FIRE_DOORS}").into_bytes(), format!("\n\n{FIRE_DOORS}").into_bytes()] {
        assert_eq!(folder.write("a.ids", bytes).run("check --ids a.ids --format json m.ifc").field("rule"), ["FS-1"]);
    }
}

#[test]
fn an_unusable_file_is_named_with_its_line_and_cause() {
    let folder = Folder::new();
    folder.write("m.ifc", with_rating("EI30"));
    let changed = |old: &str, new: &str| FIRE_DOORS.replace(old, new);
    for (text, problem) in [
        (changed("baseName", "name"), "line 13: <property> has <name> for <baseName>, as in an older draft"),
        (changed("<material/>", "<materail/>"), "line 30: <requirements> takes no <materail>; did you mean material?"),
        (changed("IFCDOOR", "IfcDoor"), "line 10: IDS names entities in upper case: write IFCDOOR"),
        (changed("xs:enumeration value=\"EI30", "xs:pattern value=\"(EI"), "line 18: the pattern '(EI' cannot be used"),
        (changed("<ids ", "<!DOCTYPE ids [<!ENTITY a 'b'>]>\n<ids "), "line 2: an IDS file has no DOCTYPE"),
        (changed("</info>", "</inf>"), "line 5: the XML is not well formed"),
        (
            format!("<ids>{}", "<a b='/>'><!-- </a> -->".repeat(100_000)),
            "line 1: elements are nested more than 64 deep",
        ),
        (with_rating("EI30"), "line 1: this is no XML"),
    ] {
        let run = folder.write("a.ids", text).run("check --ids a.ids m.ifc");
        assert!(run.code == 2 && run.err.contains(&format!("a.ids: {problem}")), "{}", run.err);
    }
    assert_eq!(folder.run("check --ids absent.ids m.ifc").code, 2);
}

#[test]
fn text_from_a_file_stays_plain() {
    let hostile = FIRE_DOORS.replace("FS-1", "a&#10;::error::b").replace("Fire doors", "\u{9b}31m&#10;::stop::");
    let folder = Folder::new();
    folder.write("a.ids", hostile).write("m.ifc", with_rating("T30"));
    for options in ["--format text", "--format concise", "--format github", "--statistics"] {
        let out = folder.run(&format!("check --ids a.ids {options} m.ifc")).out;
        assert!(!out.contains('\u{9b}') && !out.contains("\n::stop") && !out.contains("\n::error::b"), "{out}");
    }
}

#[test]
fn the_server_follows_the_file_and_offers_its_fixes() {
    let (folder, mut editor) = (Folder::new(), Editor::start(rich_capabilities()));
    folder.write("ifcls.toml", "ids = ['client/a.ids']\n[rules]\nSPS007 = 'off'").write("client/a.ids", FIRE_DOORS);
    editor.uri = folder.uri("m.ifc");
    editor.open(&file("IFC4", DOOR));
    assert_eq!(editor.codes(), ["ids"]);

    let actions = editor.ask("codeAction", "IFC|DOOR");
    let title = "Add Pset_DoorCommon.FireRating as IFCLABEL('EI60')";
    let action = actions.as_array().unwrap().iter().find(|action| action["title"] == title).unwrap().clone();
    let action = if action["edit"].is_null() { editor.request("codeAction/resolve", action) } else { action };
    editor.apply(&action["edit"]);
    while !editor.codes().is_empty() {}

    folder.write("client/a.ids", FIRE_DOORS.replace("EI60", "EI90"));
    while editor.codes() != ["ids"] {}
    folder.write("client/a.ids", FIRE_DOORS.replace("IFCLABEL", "[x](command:y)"));
    let shown = editor.wait_for(|message| message["method"] == "window/showMessage");
    let text = shown["params"]["message"].as_str().unwrap();
    assert!(text.contains("a.ids: line 13") && !text.contains("]("), "{text}");
}
