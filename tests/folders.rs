//! Which files a run of `check` takes.

use crate::common::Folder;

/// An empty file has one finding, so the findings name the files that were checked.
fn checked(folder: &Folder, paths: &str) -> Vec<String> {
    let names = folder.run(&format!("check --format json {paths}")).field("file");
    names.iter().map(|name| name.replace(r"\\", "/")).collect()
}

fn with_files(names: &[&str]) -> Folder {
    let folder = Folder::new();
    for name in names {
        folder.write(name, "");
    }
    folder
}

#[test]
fn folders_are_walked_in_order_and_one_bad_file_stops_nothing() {
    let folder = with_files(&["b/z.IFC", "b/a.ifc", "a.Ifc", "build/x.ifc", "notes.txt"]);
    folder.write(".gitignore", "build/\n").write("c.ifczip", "junk");
    assert_eq!(checked(&folder, "absent.ifc . a.Ifc"), ["a.Ifc", "b/a.ifc", "b/z.IFC"]);
    let run = folder.run("check absent.ifc .");
    assert!(run.code == 2 && run.err.contains("absent.ifc") && run.err.contains("c.ifczip"), "{}", run.err);
}

#[test]
fn a_gitignore_above_a_repository_hides_nothing_in_it() {
    let folder = with_files(&["loose.ifc", "job/.git/HEAD", "job/sub/a.ifc", "job/sub/old.ifc"]);
    folder.write(".gitignore", "*.ifc\n").write("job/.gitignore", "old.ifc\n");
    for paths in [".", "job", "job/sub"] {
        assert_eq!(checked(&folder, paths), ["job/sub/a.ifc"], "{paths}");
    }
}

#[test]
fn a_line_that_cannot_be_parsed_is_only_a_warning() {
    let folder = Folder::new();
    folder.write("job/sub/a.ifc", include_str!("../examples/clean.ifc")).write("job/sub/old.ifc", "");
    folder.write("job/.gitignore", "{a\nold.ifc\n");
    for path in [".", "job", "job/sub"] {
        let run = folder.run(&format!("check {path}"));
        assert_eq!(run.code, 0, "{}", run.err);
        assert!(run.err.contains("warning") && run.err.contains("No findings in 1 file"), "{}", run.err);
    }
}

#[test]
fn a_folder_without_models_gets_a_warning_in_every_format() {
    let folder = with_files(&["empty/notes.txt", "old/a.ifc"]);
    folder.write("ifcls.toml", "exclude = ['old']");
    for (path, warning) in [("empty", "empty: no model found"), ("old", "old: no model checked")] {
        for format in ["text", "concise", "json", "sarif", "github"] {
            let run = folder.run(&format!("check --format {format} {path}"));
            assert!(run.code == 0 && run.err.contains(warning), "{format}: {}", run.err);
            assert_eq!(run.out.contains(warning), ["sarif", "github"].contains(&format), "{format}");
        }
    }
}

#[test]
fn exclude_takes_backslashes_and_extensions_in_any_case() {
    let folder = with_files(&["old/2024/a.ifc", "drafts/B.IFC", "kept.ifc"]);
    folder.write("ifcls.toml", r"exclude = ['old\2024', 'drafts/*.ifc']");
    assert_eq!(checked(&folder, "."), ["kept.ifc"]);
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_on_windows() {
    let folder = with_files(&["a.ifc", "B.IFC", "notes.txt", "sub/c.ifc", "[1].ifc"]);
    let mut all = checked(&folder, "*.ifc");
    all.sort();
    assert_eq!(all, ["B.IFC", "[1].ifc", "a.ifc"]);
    assert_eq!(checked(&folder, r"sub\?.ifc [1].ifc"), ["sub/c.ifc", "[1].ifc"]);
    assert_eq!(folder.run("check *.ifczip").code, 2);
}
