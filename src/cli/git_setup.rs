//! `ifcls git-setup`: makes `ifcls merge` the merge driver of a repository.

use super::{print, save};
use crate::project::git;
use crate::project::saving::{FileKind, FileRead, Output};
use std::io::ErrorKind;
use std::path::Path;

const PATTERN: &str = "*.[iI][fF][cC]";
/// A clone takes these for a wish to merge by lines, since it does not know the driver.
const SHARED_DRIVER_LINES: [&str; 2] = ["*.ifc merge=ifcls", "*.IFC merge=ifcls"];

/// Git hands a driver what it stores, which under a filter such as LFS is not the model.
const BEFORE: &str = "name=%P; case $(git check-attr filter -- \"$name\") in *': unspecified'|*': unset') filtered=;; \
    *) filtered='%O %B %A';; esac; for version in $filtered; do blob=$(git hash-object -w --no-filters $version) || exit 1; \
    git cat-file --filters --path=\"$name\" $blob >$version || { git cat-file blob $blob >$version; exit 1; }; done;";
const AFTER: &str = "[ -z \"$filtered\" ] || { blob=$(git hash-object -w --path=\"$name\" %A) && \
    git cat-file blob $blob >%A || exit 1; }; exit $status";
const ARGUMENTS: &str = "merge %O %A %B --output %A --name=\"$name\"";

/// Git takes any failure for a conflict, and would leave our version without markers. So where the program cannot merge,
/// or is gone, the lines are merged as Git does it. That counts as a conflict even if no lines overlap, since the ids of
/// such a merge need a look.
const OF_BRANCHES: &str = "--marker-size %L; status=$?; \
    [ $status -le 1 ] || { git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B; status=1; };";
/// Where two branches have several common ancestors, Git first merges those to get a base.
const OF_ANCESTORS: &str = "--as-base || cat %O >%A; status=0;";

pub fn run() -> Result<u8, String> {
    let top = git::top(Path::new("."))?;
    let program = program()?;
    let driver = |rest| format!("{BEFORE} {program} {ARGUMENTS} {rest} {AFTER}");
    let mut report = String::new();
    for (key, value) in [
        ("merge.ifcls.name", "IFC models, field by field"),
        ("merge.ifcls.driver", &driver(OF_BRANCHES)),
        ("merge.ifcls.recursive", "ifcls-base"),
        ("merge.ifcls-base.driver", &driver(OF_ANCESTORS)),
    ] {
        let old = git::run(&top, &["config", "--local", "--get", key]).unwrap_or_default();
        if old.trim_ascii_end() != value.as_bytes() {
            git::run(&top, &["config", "--local", "--replace-all", key, value])?;
            report += &format!("Wrote to the repository's Git config: {key}\n");
        }
    }
    let local = top.join(git::path(&top, &["rev-parse", "--git-path", "info/attributes"])?);
    if let Some(folder) = local.parent() {
        std::fs::create_dir_all(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    }
    report += &set_attribute(&local, "merge=ifcls")?.unwrap_or_default();
    if let Some(written) = set_attribute(&top.join(".gitattributes"), "-merge")? {
        report += &written;
        report += "Commit .gitattributes. Everyone who clones the repository runs `ifcls git-setup` once.\n";
    }
    print(if report.is_empty() { b"The repository is set up already.\n" } else { report.as_bytes() })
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

/// Makes it the file's last word on merging models. It says what it wrote, if anything.
fn set_attribute(path: &Path, attribute: &str) -> Result<Option<String>, String> {
    let file = Output::new(path, FileKind::Settings, &[FileRead::now(path, FileKind::Settings)])?;
    let old = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        other => other.map_err(|error| format!("{}: {error}", path.display()))?,
    };
    let line = format!("{PATTERN} {attribute}");
    let new = with_last_word(&old, &line);
    if new == old {
        return Ok(None);
    }
    save(&file, &new)?;
    Ok(Some(format!("Wrote to {}: {line}\n", path.display())))
}

fn with_last_word(old: &[u8], wanted: &str) -> Vec<u8> {
    let is = |line: &[u8], text: &str| line.trim_ascii() == text.as_bytes();
    let mut lines = Vec::from_iter(old.split_inclusive(|&byte| byte == b'\n'));
    lines.retain(|line| !SHARED_DRIVER_LINES.iter().any(|text| is(line, text)));
    let is_about_merging_models = |line: &&&[u8]| {
        let line = String::from_utf8_lossy(line).to_ascii_lowercase();
        let pattern = line.split_whitespace().next().unwrap_or("");
        let is_about_models = pattern == "*" || pattern.ends_with("ifc") || pattern.eq_ignore_ascii_case(PATTERN);
        is_about_models && (line.contains("merge") || line.contains("binary"))
    };
    if lines.iter().rfind(is_about_merging_models).is_some_and(|line| is(line, wanted)) {
        return lines.concat();
    }
    lines.retain(|line| !is(line, wanted));
    let line_break: &[u8] = if old.contains(&b'\r') { b"\r\n" } else { b"\n" };
    if lines.last().is_some_and(|last| !last.ends_with(b"\n")) {
        lines.push(line_break);
    }
    lines.extend([wanted.as_bytes(), line_break]);
    lines.concat()
}

#[test]
fn a_later_line_overrides_an_earlier_one() {
    let wanted = "*.[iI][fF][cC] -merge";
    let after = |old: &str| String::from_utf8(with_last_word(old.as_bytes(), wanted)).unwrap();
    assert_eq!(after(&format!("{wanted}\r\n*.md merge=union")), format!("{wanted}\r\n*.md merge=union"));
    assert_eq!(after(&format!("{wanted}\n*.IFC merge=text")), format!("*.IFC merge=text\n{wanted}\n"));
}
