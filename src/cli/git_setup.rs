//! `ifcls git-setup`: makes `ifcls merge` the merge driver of a repository.

use super::{print, save};
use crate::project::git;
use crate::project::saving::{FileKind, FileRead, Output};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

const PATTERNS: [&str; 2] = ["*.ifc", "*.IFC"];
const ATTRIBUTE: &str = "merge=ifcls";

/// Git takes any failure for a conflict, and would leave our version without markers. So where the program cannot merge,
/// or is gone, the lines are merged as Git does it. That counts as a conflict even if no lines overlap, since the ids of
/// such a merge need a look.
const ARGUMENTS: &str = "merge %O %A %B --output %A --marker-size %L --name=%P; status=$?; \
    [ $status -le 1 ] && exit $status; git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B; exit 1";

pub fn run() -> Result<u8, String> {
    let here = Path::new(".");
    let top = git::run(here, &["rev-parse", "--show-toplevel"])?;
    let top = PathBuf::from(String::from_utf8_lossy(&top).trim_end_matches(['\r', '\n']));
    let mut report = String::new();
    let driver = format!("{} {ARGUMENTS}", program()?);
    for (key, value) in [("merge.ifcls.name", "IFC models, field by field"), ("merge.ifcls.driver", &driver)] {
        let old = git::run(here, &["config", "--local", "--get", key]).unwrap_or_default();
        if old.trim_ascii_end() == value.as_bytes() {
            report += &format!("The repository's Git config has {key} already.\n");
        } else {
            git::run(here, &["config", "--local", "--replace-all", key, value])?;
            report += &format!("Wrote to the repository's Git config: {key} = {value}\n");
        }
    }
    let path = top.join(".gitattributes");
    report += &add_attributes(&path)?;
    let in_force = git::run(&top, &["check-attr", "merge", "--", "model.ifc"])?;
    if !in_force.trim_ascii_end().ends_with(b": ifcls") {
        super::warn("another line of Git's attributes overrides this one; see `git check-attr merge model.ifc`");
    }
    print(report.as_bytes())
}

/// The bare name if that finds this program, so that the setting outlives an update. Git runs it in a POSIX shell on
/// every platform.
fn program() -> Result<String, String> {
    let own = std::env::current_exe().map_err(|error| format!("cannot find this program's path: {error}"))?;
    let file_name = format!("ifcls{}", std::env::consts::EXE_SUFFIX);
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&search_path).find_map(|folder| folder.join(&file_name).canonicalize().ok());
    if found.is_some() && found == own.canonicalize().ok() {
        return Ok("ifcls".to_owned());
    }
    let path = own.to_str().ok_or("this program's path is no Unicode text")?;
    let path = if cfg!(windows) { path.replace('\\', "/") } else { path.to_owned() };
    Ok(format!("'{}'", path.replace('\'', r"'\''").replace('%', "%%")))
}

/// It says what it did.
fn add_attributes(path: &Path) -> Result<String, String> {
    let file = Output::new(path, FileKind::Settings, &[FileRead::now(path, FileKind::Settings)])?;
    let mut bytes = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        other => other.map_err(|error| format!("{}: {error}", path.display()))?,
    };
    let text = String::from_utf8_lossy(&bytes).into_owned();
    let missing = Vec::from_iter(PATTERNS.into_iter().filter(|pattern| !has_attribute(&text, pattern)));
    if missing.is_empty() {
        return Ok(format!("{} has {ATTRIBUTE} already.\n", path.display()));
    }
    let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
    if !text.is_empty() && !text.ends_with('\n') {
        bytes.extend(line_break.bytes());
    }
    let mut report = String::new();
    for pattern in missing {
        bytes.extend(format!("{pattern} {ATTRIBUTE}{line_break}").bytes());
        report += &format!("Wrote to {}: {pattern} {ATTRIBUTE}\n", path.display());
    }
    save(&file, &bytes)?;
    Ok(report + "Commit that file. Everyone who clones the repository runs `ifcls git-setup` once.\n")
}

/// Whether the last word on merging the files of a pattern is ours.
fn has_attribute(text: &str, pattern: &str) -> bool {
    let lines =
        text.lines().map(str::split_whitespace).filter_map(|mut words| (words.next()? == pattern).then_some(words));
    let is_about_merging = |word: &&str| *word == "binary" || word.trim_start_matches(['-', '!']).starts_with("merge");
    lines.flatten().rfind(is_about_merging) == Some(ATTRIBUTE)
}

#[test]
fn a_later_line_overrides_an_earlier_one() {
    assert!(has_attribute("*.ifc binary\n*.ifc text merge=ifcls\r\n*.md merge=union", "*.ifc"));
    assert!(!has_attribute("*.ifc merge=ifcls\n*.ifc -merge", "*.ifc"));
    assert!(!has_attribute("# *.ifc merge=ifcls", "*.ifc"));
}
