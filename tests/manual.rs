//! The commands of the README, the tutorial and the recipes run, and the manual's links lead somewhere.

use crate::common::editor::Editor;
use crate::common::{Folder, feed};
use regex::Regex;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::process::Command;

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

fn page(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(CHECKOUT).join(path)).unwrap().replace("\r\n", "\n")
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

fn with_examples(within: &str) -> Folder {
    let folder = Folder::new();
    for entry in Path::new(CHECKOUT).join("examples").read_dir().unwrap().flatten() {
        folder.write(&format!("{within}/{}", entry.file_name().display()), std::fs::read(entry.path()).unwrap());
    }
    folder
}

/// A command exits 0 unless its comment says that it exits 1. It gives how many ran.
fn run(folder: &Folder, block: &str) -> usize {
    let commands = block.lines().map(|line| line.replace("cargo run --", "ifcls"));
    let commands = Vec::from_iter(commands.filter(|line| !line.starts_with("cargo test")));
    for line in &commands {
        let words = shlex::split(line).unwrap();
        let mut command = if words[0] == "ifcls" { folder.command() } else { Command::new(&words[0]) };
        command.current_dir(folder.path("")).args(&words[1..]);
        for role in ["AUTHOR", "COMMITTER"] {
            command.env(format!("GIT_{role}_NAME"), "Test").env(format!("GIT_{role}_EMAIL"), "test@example.org");
        }
        let run = feed(&mut command, b"");
        assert_eq!(run.code, i32::from(line.contains("exits 1")), "{line}\n{}{}", run.out, run.err);
    }
    commands.len()
}

fn run_all(folder: &Folder, text: &str) -> usize {
    blocks(text).filter(|block| block.0 == "sh").map(|block| run(folder, block.1)).sum()
}

#[test]
fn the_commands_of_the_readme_run() {
    assert!(run_all(&with_examples("examples"), &page("README.md")) > 5);
}

#[test]
fn each_recipe_runs_by_itself() {
    for recipe in page("docs/recipes.md").split("\n## ").skip(1) {
        // The tests for Windows run without Git.
        if !(cfg!(windows) && recipe.contains("\ngit ")) {
            assert!(run_all(&with_examples("."), recipe) > 0, "{recipe}");
        }
    }
}

#[test]
fn the_tutorial_leads_to_a_checked_model_with_a_document() {
    let (tutorial, folder, mut editor) = (page("docs/tutorial.md"), Folder::new(), Editor::start(json!({})));
    let skeleton = editor.request("ifcls/newFile", json!({"schema": "IFC4"}));
    editor.open(skeleton.as_str().unwrap());
    let actions = editor.ask("codeAction", "IFCBUILDING|STOREY");
    let add_a_wall =
        actions.as_array().unwrap().iter().find(|it| it["title"].as_str().unwrap().starts_with("Add a wall"));
    editor.apply(&add_a_wall.unwrap()["edit"]);
    for (language, block) in blocks(&tutorial) {
        match language {
            "step" => {
                let end = editor.text.rfind("ENDSEC;").unwrap();
                editor.replace(end, end, block);
                folder.write("shed.ifc", &editor.text).write("a-101.pdf", "");
            }
            "sh" => _ = run(&folder, block),
            _ => assert!(block.lines().all(|line| editor.text.contains(line)), "{block}\n{}", editor.text),
        }
    }
    assert_eq!(folder.run("query IfcWall shed.ifc --columns document --format json").out.matches("A-101").count(), 1);
}

#[test]
fn links_lead_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    let mut pages = Vec::from_iter(["README.md", "CHANGELOG.md"].map(|name| Path::new(CHECKOUT).join(name)));
    pages.extend(Path::new(CHECKOUT).join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()));
    let (link, mut broken) = (Regex::new(r"\]\(([^):#]*)#?([^):]*)\)").unwrap(), Vec::new());
    for path in pages.iter().filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        for (whole, [file, heading]) in link.captures_iter(&page(path)).map(|found| found.extract()) {
            let target: PathBuf = if file.is_empty() { path.clone() } else { path.parent().unwrap().join(file) };
            let has_heading = || page(&target).lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            if !target.exists() || !heading.is_empty() && !has_heading() {
                broken.push(format!("{}: {whole}", path.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
