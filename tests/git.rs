//! Versions in real repositories: `diff`, `git-setup`, the merge driver and "Keep both". These tests need Git.

use crate::common::editor::Editor;
use crate::common::{BINARY, Folder, Run, feed};
use crate::versions::{BUILDING, with_column};
use serde_json::{Value, json};
use std::process::Command;

const MODEL: &str = "sub/my-model.ifc";

struct Repository(Folder);

impl Repository {
    /// With `ours` on the branch `main`, which is checked out, and `theirs` on `other`.
    fn with(base: &str, ours: &str, theirs: &str) -> Repository {
        let repository = Repository(Folder::new());
        repository.must("init -b main");
        repository.must("config user.name test");
        repository.must("config user.email test@example.org");
        repository.commit(base);
        repository.must("checkout -b other");
        repository.commit(theirs);
        repository.must("checkout main");
        repository.commit(ours);
        repository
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
fn a_diff_reads_versions_from_git() {
    let repository = Repository::with(BUILDING, &with_column('A', 100), &with_column('B', 200));
    let first_line = |folder, arguments| {
        let run = repository.run(BINARY, folder, &format!("diff {arguments}"));
        (run.code, (run.out + &run.err).lines().next().unwrap_or("").to_owned())
    };
    assert_eq!(first_line("", MODEL), (0, String::new()));
    let added = (1, "Column B: added in Attic  #203".to_owned());
    assert_eq!(first_line("sub", "HEAD~1:sub/my-model.ifc other:my-model.ifc"), added);
    repository.0.write(MODEL, with_column('A', 150));
    assert_eq!(first_line("sub", "my-model.ifc"), (1, "Column A: moved by 50 mm  #203 in Attic".to_owned()));
    let (code, complaint) = first_line("sub", "nowhere:my-model.ifc my-model.ifc");
    assert!(code == 2 && complaint.contains("nowhere"), "{complaint}");
}

#[test]
fn git_setup_upgrades_a_repository_and_can_be_run_twice() {
    let repository = Repository::with(BUILDING, &with_column('A', 1), &with_column('B', 2));
    repository.0.write(".gitattributes", "*.ifc merge=ifcls\n*.IFC merge=ifcls\n*.png binary");
    let first = repository.run(BINARY, "sub", "git-setup");
    assert!(first.out.contains("merge.ifcls.driver") && first.out.contains("Commit .gitattributes"), "{}", first.out);
    let files = [".gitattributes", ".git/info/attributes", ".git/config"];
    let written = files.map(|name| repository.0.read(name));
    assert_eq!(written[0], b"*.png binary\n*.[iI][fF][cC] -merge\n");
    assert_eq!(repository.git("check-attr merge a.Ifc").out, "a.Ifc: merge: ifcls\n");
    let second = repository.run(BINARY, "", "git-setup");
    assert!(second.code == 0 && !second.out.contains("Wrote"), "{}", second.out);
    assert_eq!(files.map(|name| repository.0.read(name)), written);
}

#[test]
fn a_clone_that_is_not_set_up_merges_no_lines() {
    let repository = Repository::with(BUILDING, &with_column('A', 1), &BUILDING.replace("'Bench'", "'Seat'")).set_up();
    repository.must("add .gitattributes");
    repository.must("commit -m attributes");
    repository.must("clone . copy");
    let run = repository.run("git", "copy", "-c user.name=test -c user.email=test@example.org merge origin/other");
    assert_eq!((run.code, repository.0.read(&format!("copy/{MODEL}"))), (1, with_column('A', 1).into_bytes()));
    assert_eq!(repository.run(BINARY, "copy", "git-setup").code, 0);
    assert_eq!(repository.run("git", "copy", &format!("checkout --merge {MODEL}")).code, 0);
    let expected = with_column('A', 1).replace("'Bench'", "'Seat'");
    assert_eq!(repository.0.read(&format!("copy/{MODEL}")), expected.into_bytes());
}

#[test]
fn a_rebase_keeps_a_commit_of_repairs() {
    let base = BUILDING.replace("2800.)", "2800)");
    let repository = Repository::with(&base, &base.replace("'Bench'", "'Seat'"), BUILDING).set_up();
    repository.must("rebase main other");
    assert_eq!(repository.model(), BUILDING.replace("'Bench'", "'Seat'"));
    assert_eq!(repository.git("rev-list --count main..other").out, "1\n");
}

#[test]
fn a_criss_cross_merge_has_a_conflict_only_where_the_sides_disagree() {
    let version = |bench: &str, more: &[(&str, &str)]| {
        more.iter().fold(BUILDING.replace("'Bench'", bench), |text, (old, new)| text.replace(old, new))
    };
    let (plot, door) = (("'Plot'", "'Field'"), ("'Front door'", "'Gate'"));
    for their_choice in ["'Seat'", "'Pew'"] {
        let repository = Repository::with(BUILDING, &version("'Seat'", &[plot]), &version("'Pew'", &[])).set_up();
        repository.must("tag first");
        assert_eq!(repository.git("merge other").code, 1);
        // Ours takes back what both have by now.
        repository.commit(&version("'Seat'", &[]));
        repository.must("checkout other");
        assert_eq!(repository.git("merge first").code, 1);
        repository.commit(&version(their_choice, &[plot, door]));
        repository.must("checkout main");
        let (run, model) = (repository.git("merge other --no-edit"), repository.model());
        if their_choice == "'Seat'" {
            assert_eq!((run.code, model), (0, version("'Seat'", &[door])), "{}", run.err);
        } else {
            assert_eq!((run.code, model.matches("<<<<<<< ours").count()), (1, 1), "{}", run.err);
            assert!(model.contains("'Gate'") && model.contains("'Plot'"));
        }
    }
}

#[test]
fn a_file_under_a_filter_is_merged() {
    let repository = Repository::with(BUILDING, &with_column('A', 1), &with_column('B', 2)).set_up();
    for (direction, command) in [("clean", "gzip${IFS}-n"), ("smudge", "gunzip${IFS}-f")] {
        repository.must(&format!("config filter.packed.{direction} {command}"));
    }
    repository.0.write(".gitattributes", "*.ifc filter=packed merge=packed -text\n");
    repository.commit(BUILDING);
    repository.must("checkout -b packed");
    repository.commit(&with_column('B', 200));
    repository.must("checkout main");
    repository.commit(&with_column('A', 100));
    repository.must("merge packed --no-edit");
    assert_eq!(columns(&repository.0, MODEL), BOTH_COLUMNS);
    assert_eq!(repository.git(&format!("grep -c IFCCOLUMN HEAD -- {MODEL}")).out, "");
}

#[test]
fn a_revision_names_the_commit_that_it_records_for_a_submodule() {
    let inner = Repository::with(BUILDING, &with_column('A', 100), &with_column('B', 200));
    let outer = Repository::with("a", "b", "c");
    outer.must(&format!("-c protocol.file.allow=always submodule add {} inner", inner.0.path("").display()));
    outer.must("commit -m first");
    outer.must("-C inner checkout origin/other");
    outer.must("commit -am second");
    for (folder, path) in [("", format!("inner/{MODEL}")), ("sub", format!("../inner/{MODEL}"))] {
        let run = outer.run(BINARY, folder, &format!("diff HEAD~1:{path} HEAD:{path}"));
        assert!(run.out.contains("Column A: removed") && run.out.contains("Column B: added"), "{}{}", run.out, run.err);
    }
}

#[test]
fn the_driver_merges_rebases_and_picks() {
    for (line_break, converts) in [("\n", false), ("\r\n", false), ("\r\n", true)] {
        for command in ["merge other --no-edit", "rebase other", "cherry-pick other"] {
            let [base, ours, theirs] = [BUILDING.to_owned(), with_column('A', 100), with_column('B', 200)]
                .map(|text| text.replace('\n', if converts { "\n" } else { line_break }));
            let repository = Repository::with(&base, &ours, &theirs);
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
    let repository = Repository::with(BUILDING, &renamed('A', "'Seat'"), &renamed('B', "'Pew'"));
    let repository = repository.set_up();
    repository.0.write(".gitattributes", "*.ifc conflict-marker-size=9\n");
    let run = repository.git("merge other");
    assert!(run.code == 1 && run.err.contains("sub/my-model.ifc: conflict: Furnishing element Seat"), "{}", run.err);
    let model = repository.model();
    assert_eq!((model.matches("\n<<<<<<<<< ours\n").count(), model.matches("IFCCOLUMN").count()), (1, 2));
}

#[test]
fn where_the_driver_cannot_merge_git_has_its_usual_conflict() {
    let damaged = with_column('B', 200).replace("'Bench'", "'Bench");
    let repository = Repository::with(BUILDING, &with_column('A', 100), &damaged);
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
    let mut editor = Editor::start(crate::common::editor::rich_capabilities());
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
        let repository = Repository::with(BUILDING, &with_column('A', 100), &with_column('B', 200));
        let title = keep_both(&repository, style, is_saved);
        assert!(title.starts_with("Keep both sides, renumbering 4 ids"), "{title}");
        assert_eq!(title.contains("deletions may come back"), !has_base, "{title}");
        assert_eq!(columns(&repository.0, MODEL), BOTH_COLUMNS);
    }
}

#[test]
fn keep_both_names_what_is_left() {
    let renamed = |letter, name: &str| with_column(letter, 100).replace("'Bench'", name);
    let repository = Repository::with(BUILDING, &renamed('A', "'Seat'"), &renamed('B', "'Pew'"));
    let title = keep_both(&repository, "merge", true);
    assert!(title.contains("both changed #118"), "{title}");
    let model = repository.model();
    assert_eq!((model.matches("<<<<<<<").count(), model.matches("IFCCOLUMN").count()), (1, 2));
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

#[test]
fn the_server_compares_with_a_revision() {
    let repository = Repository::with(BUILDING, &with_column('A', 1), &with_column('B', 2));
    let mut editor = Editor::start(json!({}));
    editor.uri = repository.0.uri(MODEL);
    editor.open(&repository.model().replace("'Upper floor'", "'Loft'"));
    for (base, count) in [(Value::Null, 1), (json!({"revision": "HEAD~1"}), 2)] {
        let answer = editor.request("ifcls/changes", json!({"textDocument": {"uri": editor.uri}, "base": base}));
        assert_eq!(answer["changes"].as_array().unwrap().len(), count, "{answer}");
    }
}

#[test]
fn the_driver_reads_the_encoding_that_the_models_settings_name() {
    let repository = Repository::with(BUILDING, &with_column('A', 1), &with_column('B', 2)).set_up();
    let commented = repository.model().replace("/* Elements */", "/* K\u{fc}che */");
    repository.0.write(MODEL, Vec::from_iter(commented.chars().map(|c| c as u8)));
    repository.0.write("sub/ifcls.toml", "encoding = 'windows-1252'");
    repository.must("commit -am comment");
    repository.must("merge other");
    assert!(repository.0.read(MODEL).windows(5).any(|bytes| bytes == b"K\xfcche"));
}
