//! "Keep both" on the conflicts of a real `git merge`.

mod common;

use common::editor::Editor;
use common::{Folder, feed};
use serde_json::json;
use std::process::Command;

const BUILDING: &str = include_str!("data/building-ifc4.ifc");

/// The building with one more column on the upper floor. Each side takes the same five ids.
fn with_column(letter: char, x: u32) -> String {
    let global_id = format!("2{}", letter.to_string().repeat(21));
    let records = format!(
        "#200=IFCCARTESIANPOINT(({x}.,0.,0.));\n#201=IFCAXIS2PLACEMENT3D(#200,$,$);\n#202=IFCLOCALPLACEMENT(#38,#201);\n\
         #203=IFCCOLUMN('{global_id}',$,'{letter}',$,$,#202,$,$,$);\n\
         #204=IFCRELCONTAINEDINSPATIALSTRUCTURE('3{}',$,$,$,(#203),#25);\nENDSEC;\nEND-",
        &global_id[1..]
    );
    BUILDING.replace("ENDSEC;\nEND-", &records)
}

fn conflicted(style: &str, ours: &str, theirs: &str) -> String {
    let folder = Folder::new();
    let git = |arguments: &str| {
        let mut command = Command::new("git");
        command.current_dir(folder.path("")).env("GIT_CONFIG_GLOBAL", folder.path("none"));
        command.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
        for setting in ["user.name=test", "user.email=test@example.org", &format!("merge.conflictStyle={style}")] {
            command.args(["-c", setting]);
        }
        feed(command.args(arguments.split(' ')), b"").code
    };
    let commit = |text: &str| {
        folder.write("model.ifc", text);
        assert_eq!([git("add model.ifc"), git("commit -m change")], [0, 0]);
    };
    git("init -b main");
    commit(BUILDING);
    git("checkout -b other");
    commit(theirs);
    git("checkout main");
    commit(ours);
    assert_eq!(git("merge other"), 1);
    String::from_utf8(folder.read("model.ifc")).unwrap()
}

/// The action's title, and the editor after it.
fn keep_both(text: &str) -> (String, Editor) {
    let mut editor = Editor::with(text);
    let mut params = editor.params(text.find("<<<<<<<").unwrap());
    params["context"] = json!({"diagnostics": [], "only": ["quickfix"]});
    let mut action = editor.request("textDocument/codeAction", params)[0].clone();
    if action["edit"].is_null() {
        action = editor.request("codeAction/resolve", action);
    }
    editor.apply(&action["edit"]);
    (action["title"].as_str().unwrap().to_owned(), editor)
}

#[test]
fn both_columns_arrive_where_their_authors_put_them() {
    for style in ["merge", "diff3"] {
        let (title, mut editor) = keep_both(&conflicted(style, &with_column('A', 100), &with_column('B', 200)));
        assert_eq!(title, "Keep both sides, renumbering 5 ids that both added", "{style}");
        assert_eq!(editor.codes(), [""; 0]);
        for (column, position) in [("#2|03=IFCCOLUMN", "(100, 0, 6000) mm"), ("#2|08=IFCCOLUMN", "(200, 0, 6000) mm")] {
            let hover = editor.ask("hover", column)["contents"]["value"].to_string();
            assert!(hover.contains(position) && hover.contains("Attic"), "{hover}");
        }
    }
}

#[test]
fn lists_that_both_extended_are_joined() {
    let in_group = |text: String, members: &str| text.replace("(#113,#114),$,#119", &format!("({members}),$,#119"));
    let ours = in_group(with_column('A', 100), "#113,#114,#203");
    let theirs = in_group(with_column('B', 200), "#203,#113,#114");
    let (_, mut editor) = keep_both(&conflicted("merge", &ours, &theirs));
    assert_eq!(editor.codes(), [""; 0]);
    assert!(editor.text.contains("(#113,#114,#203,#208),$,#119"), "{}", editor.text);
}

#[test]
fn a_storey_that_both_extended_alike_gets_both() {
    let upstairs = |letter| {
        let text = with_column(letter, 100).replace("(#110),#24", "(#110,#203),#24");
        String::from_iter(text.split_inclusive('\n').filter(|line| !line.starts_with("#204=")))
    };
    let (title, mut editor) = keep_both(&conflicted("merge", &upstairs('A'), &upstairs('B')));
    assert!(title.ends_with("then check the references in #45"), "{title}");
    assert!(editor.text.contains("(#110,#203,#204),#24"), "{}", editor.text);
    assert_eq!(editor.codes(), [""; 0]);
}

#[test]
fn a_record_that_both_changed_is_named() {
    let renamed = |letter, name: &str| with_column(letter, 100).replace("'Bench'", name);
    let (title, editor) = keep_both(&conflicted("merge", &renamed('A', "'Seat'"), &renamed('B', "'Pew'")));
    assert!(title.contains("both changed #118"), "{title}");
    assert_eq!((editor.text.matches("<<<<<<<").count(), editor.text.matches("IFCCOLUMN").count()), (1, 2));
}
