//! `diff`, `merge`, `git-setup` and "Keep both", on files and in real repositories.

mod common;

use common::editor::Editor;
use common::{BINARY, Folder, Run, feed};
use serde_json::json;
use std::process::Command;

const BUILDING: &str = include_str!("data/building-ifc4.ifc");

/// The building with one more column in the attic. Each side takes the same five ids.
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

const BOTH_COLUMNS: &str = "A\tAttic\t100\nB\tAttic\t200\n";

/// The columns of a model that has no errors.
fn columns(folder: &Folder, name: &str) -> String {
    assert_eq!(folder.run(&format!("check {name}")).code, 0);
    let rows = folder.run(&format!("query IfcColumn {name} --columns Name,storey,x --format json")).json();
    let text = |row: &serde_json::Value, field: &str| row[field].as_str().unwrap().to_owned();
    let line = |row| format!("{}\t{}\t{}\n", text(row, "Name"), text(row, "storey"), row["x"].as_f64().unwrap());
    let mut lines = Vec::from_iter(rows.iter().map(line));
    lines.sort();
    lines.concat()
}

const MODEL: &str = "sub/my-model.ifc";

struct Repository(Folder);

impl Repository {
    /// With `ours` on the branch `main`, which is checked out, and `theirs` on `other`. `None` where there is no Git.
    fn with(base: &str, ours: &str, theirs: &str) -> Option<Repository> {
        if Command::new("git").arg("--version").output().is_err() {
            eprintln!("skipped: git is not installed");
            return None;
        }
        let repository = Repository(Folder::new());
        repository.must("init -b main");
        repository.must("config user.name test");
        repository.must("config user.email test@example.org");
        repository.commit(base);
        repository.must("checkout -b other");
        repository.commit(theirs);
        repository.must("checkout main");
        repository.commit(ours);
        Some(repository)
    }

    fn run(&self, program: &str, folder: &str, arguments: &str) -> Run {
        let mut command = Command::new(program);
        command.current_dir(self.0.path(folder)).env("GIT_CONFIG_GLOBAL", self.0.path("none"));
        command.env("GIT_CONFIG_NOSYSTEM", "1").env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
        feed(command.args(arguments.split(' ')), b"")
    }

    fn git(&self, arguments: &str) -> Run {
        self.run("git", "", arguments)
    }

    #[track_caller]
    fn must(&self, arguments: &str) {
        let run = self.git(arguments);
        assert_eq!(run.code, 0, "git {arguments}: {}{}", run.out, run.err);
    }

    fn commit(&self, text: &str) {
        self.0.write(MODEL, text);
        self.must(&format!("add {MODEL}"));
        self.must("commit -m change");
    }

    fn set_up(self) -> Repository {
        assert_eq!(self.run(BINARY, "sub", "git-setup").code, 0);
        self
    }

    fn model(&self) -> String {
        String::from_utf8(self.0.read(MODEL)).unwrap()
    }
}

#[test]
fn a_diff_has_four_formats() {
    let folder = Folder::new();
    folder.write("old.ifc", BUILDING).write("new.ifc", BUILDING.replace("'Bench'", "'<b>Seat|'"));
    let diff = |arguments: &str| folder.run(&format!("diff {arguments}"));
    let text = diff("old.ifc new.ifc");
    assert_eq!(
        (text.code, &*text.out),
        (1, "Furnishing element <b>Seat|: Name Bench → <b>Seat|  #118\n\n1 changed.\n")
    );
    assert_eq!(
        diff("--format json old.ifc new.ifc").json()[0]["fields"],
        json!([{"field": "Name", "old": "Bench", "new": "<b>Seat|"}])
    );
    assert!(
        diff("old.ifc new.ifc --format markdown")
            .out
            .contains(r"| Name Bench → &lt;b&gt;Seat\| | 1000000000000000000023 |")
    );
    assert_eq!(diff("old.ifc --output changes.html new.ifc").code, 1);
    let page = String::from_utf8(folder.read("changes.html")).unwrap();
    assert!(page.contains("<li>Name Bench → &#60;b&#62;Seat|</li>"), "{page}");
    let same = diff("old.ifc old.ifc");
    assert_eq!((same.code, &*same.out), (0, ""));
    assert_eq!(diff("old.ifc new.ifc --output new.ifc").code, 2);
}

#[test]
fn a_diff_reads_versions_from_git() {
    let Some(repository) = Repository::with(BUILDING, &with_column('A', 100), &with_column('B', 200)) else { return };
    let first_line = |folder, arguments| {
        let run = repository.run(BINARY, folder, &format!("diff {arguments}"));
        (run.code, (run.out + &run.err).lines().next().unwrap_or("").to_owned())
    };
    assert_eq!(first_line("", MODEL), (0, String::new()));
    let added = (1, "Column B: added in Attic  #203".to_owned());
    assert_eq!(first_line("sub", "HEAD~1:sub/my-model.ifc other:my-model.ifc"), added);
    repository.0.write(MODEL, with_column('A', 150));
    assert_eq!(first_line("sub", "my-model.ifc"), (1, "Column A: moved by 50 mm  #203".to_owned()));
    let (code, complaint) = first_line("sub", "nowhere:my-model.ifc my-model.ifc");
    assert!(code == 2 && complaint.contains("nowhere"), "{complaint}");
}

#[test]
fn a_merge_that_cannot_be_done_writes_nothing() {
    let folder = Folder::new();
    folder.write("base.ifc", BUILDING).write("ours.ifc", with_column('A', 100));
    for (theirs, reason) in [
        (BUILDING.replace("'Bench'", "'Bench"), "theirs.ifc: #118 has a syntax error"),
        (BUILDING[..4000].to_owned(), "theirs.ifc: "),
        (String::new(), "theirs.ifc: "),
        (include_str!("data/building-ifc4x3.ifc").to_owned(), "the releases differ"),
    ] {
        let run = folder.write("theirs.ifc", theirs).run("merge base.ifc ours.ifc theirs.ifc --output ours.ifc");
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(reason), "{}", run.err);
        assert_eq!(folder.read("ours.ifc"), with_column('A', 100).as_bytes());
    }
}

#[test]
fn a_merge_keeps_our_encoding() {
    let folder = Folder::new();
    let in_code_page = |text: String| Vec::from_iter(text.chars().map(|c| c as u8));
    let ours = BUILDING.replace("/* Elements */", "/* Éléments */");
    folder.write("base.ifc", BUILDING).write("ours.ifc", in_code_page(ours.clone()));
    folder.write("theirs.ifc", BUILDING.replace("'Bench'", "'Ławka'"));
    assert_eq!(folder.run("merge base.ifc ours.ifc theirs.ifc -o out.ifc").code, 0);
    assert_eq!(folder.read("out.ifc"), in_code_page(ours.replace("'Bench'", r"'\X2\0141\X0\awka'")));
}

#[test]
fn git_setup_can_be_run_twice() {
    let Some(repository) = Repository::with(BUILDING, &with_column('A', 1), &with_column('B', 2)) else { return };
    repository.0.write(".gitattributes", "*.png binary");
    let first = repository.run(BINARY, "sub", "git-setup");
    assert!(first.out.contains("merge.ifcls.driver = ") && first.out.contains(".gitattributes: *.ifc merge=ifcls"));
    let written = [".gitattributes", ".git/config"].map(|name| repository.0.read(name));
    assert_eq!(written[0], b"*.png binary\n*.ifc merge=ifcls\n*.IFC merge=ifcls\n");
    let second = repository.run(BINARY, "", "git-setup");
    assert!(second.code == 0 && !second.out.contains("Wrote"), "{}", second.out);
    assert_eq!([".gitattributes", ".git/config"].map(|name| repository.0.read(name)), written);
}

#[test]
fn the_driver_merges_rebases_and_picks() {
    for (line_break, converts) in [("\n", false), ("\r\n", false), ("\r\n", true)] {
        for command in ["merge other --no-edit", "rebase other", "cherry-pick other"] {
            let [base, ours, theirs] = [BUILDING.to_owned(), with_column('A', 100), with_column('B', 200)]
                .map(|text| text.replace('\n', if converts { "\n" } else { line_break }));
            let Some(repository) = Repository::with(&base, &ours, &theirs) else { return };
            let repository = repository.set_up();
            repository.must(&format!("config core.autocrlf {converts}"));
            repository.must(command);
            assert_eq!(columns(&repository.0, MODEL), BOTH_COLUMNS, "{command}");
            let model = repository.model();
            assert_eq!(model.matches(line_break).count(), model.matches('\n').count(), "{command}");
        }
    }
}

#[test]
fn the_driver_names_a_conflict() {
    let renamed = |letter, name: &str| with_column(letter, 100).replace("'Bench'", name);
    let Some(repository) = Repository::with(BUILDING, &renamed('A', "'Seat'"), &renamed('B', "'Pew'")) else { return };
    let repository = repository.set_up();
    repository.0.write(".git/info/attributes", "*.ifc conflict-marker-size=9\n");
    let run = repository.git("merge other");
    assert!(run.code == 1 && run.err.contains("sub/my-model.ifc: conflict: Furnishing element Seat"), "{}", run.err);
    let model = repository.model();
    assert_eq!((model.matches("\n<<<<<<<<< ours\n").count(), model.matches("IFCCOLUMN").count()), (1, 2));
}

#[test]
fn where_the_driver_cannot_merge_git_has_its_usual_conflict() {
    let damaged = with_column('B', 200).replace("'Bench'", "'Bench");
    let Some(repository) = Repository::with(BUILDING, &with_column('A', 100), &damaged) else { return };
    let repository = repository.set_up();
    let run = repository.git("merge other");
    assert!(run.code == 1 && run.err.contains("(theirs): #118 has a syntax error"), "{}", run.err);
    let model = repository.model();
    assert!(model.contains("\n<<<<<<< ours\n#200=") && model.contains("'Bench,") && model.contains("'B'"), "{model}");
    assert!(repository.git("status --short").out.contains("UU sub/my-model.ifc"));
}

/// The title of the action. The file gets its result. Without `is_saved`, the editor does not know where the file is.
fn keep_both(repository: &Repository, style: &str, is_saved: bool) -> String {
    assert_eq!(repository.git(&format!("-c merge.conflictStyle={style} merge other")).code, 1);
    let mut editor = Editor::start(common::editor::rich_capabilities());
    if is_saved {
        editor.uri = repository.0.uri(MODEL);
    }
    editor.open(&repository.model());
    let mut params = editor.params(editor.text.find("<<<<<<<").unwrap());
    params["context"] = json!({"diagnostics": [], "only": ["quickfix"]});
    let mut action = editor.request("textDocument/codeAction", params)[0].clone();
    if action["edit"].is_null() {
        action = editor.request("codeAction/resolve", action);
    }
    editor.apply(&action["edit"]);
    repository.0.write(MODEL, &editor.text);
    action["title"].as_str().unwrap().to_owned()
}

#[test]
fn keep_both_takes_its_base_from_git_or_the_markers() {
    for (style, is_saved, has_base) in [("merge", true, true), ("diff3", false, true), ("merge", false, false)] {
        let Some(repository) = Repository::with(BUILDING, &with_column('A', 100), &with_column('B', 200)) else {
            return;
        };
        let title = keep_both(&repository, style, is_saved);
        assert!(title.starts_with("Keep both sides, renumbering 4 ids"), "{title}");
        assert_eq!(title.contains("deletions may come back"), !has_base, "{title}");
        assert_eq!(columns(&repository.0, MODEL), BOTH_COLUMNS);
    }
}

#[test]
fn keep_both_names_what_is_left() {
    let renamed = |letter, name: &str| with_column(letter, 100).replace("'Bench'", name);
    let Some(repository) = Repository::with(BUILDING, &renamed('A', "'Seat'"), &renamed('B', "'Pew'")) else { return };
    let title = keep_both(&repository, "merge", true);
    assert!(title.contains("both changed #118"), "{title}");
    let model = repository.model();
    assert_eq!((model.matches("<<<<<<<").count(), model.matches("IFCCOLUMN").count()), (1, 2));
}

#[test]
fn an_error_that_two_sound_changes_cause_together_gets_a_warning() {
    let typed = "#200=IFCSTAIRFLIGHTTYPE('2000000000000000000200',$,'T',$,$,$,$,$,$,.STRAIGHT.);\n\
                 #201=IFCRELDEFINESBYTYPE('2000000000000000000201',$,$,$,(#117),#200);\nENDSEC;\nEND-";
    let as_ramp = BUILDING.replace("IFCSTAIRFLIGHT(", "IFCRAMPFLIGHT(").replace("#91,$,$,$,$,$,$,$)", "#91,$,$,$)");
    let folder = Folder::new();
    folder.write("base.ifc", BUILDING).write("a.ifc", BUILDING.replace("ENDSEC;\nEND-", typed)).write("b.ifc", as_ramp);
    let together = folder.run("merge base.ifc a.ifc b.ifc");
    assert_eq!(together.code, 0);
    assert!(together.err.contains("the changes together cause an error in #117"), "{}", together.err);

    folder.write("faulty.ifc", together.out);
    for sides in ["faulty.ifc base.ifc", "base.ifc faulty.ifc"] {
        assert_eq!(folder.run(&format!("merge base.ifc {sides}")).err, "");
    }
}
