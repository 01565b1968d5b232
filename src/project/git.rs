//! Asks Git for other versions of a model.

use crate::model::MAX_TEXT;
use std::ffi::OsStr;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// What `git` prints in a folder, or else the first line of its complaint.
pub fn run(folder: &Path, arguments: &[impl AsRef<OsStr>]) -> Result<Vec<u8>, String> {
    super::trust::may_run_git()?;
    let folder = if folder == Path::new("") { Path::new(".") } else { folder };
    let output = Command::new("git").arg("-C").arg(folder).args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|error| match error.kind() {
        ErrorKind::NotFound => "git is not installed, or not on the PATH".to_owned(),
        _ => format!("cannot run git: {error}"),
    })?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    let line = complaint.lines().next().unwrap_or("it failed");
    Err(format!("git: {}", line.trim_start_matches("fatal: ").trim_start_matches("error: ")))
}

/// The bytes that a checkout would give for a name such as `HEAD~2:model.ifc`, so also those of a file in Git LFS.
pub fn read_object(folder: &Path, name: &str) -> Result<Vec<u8>, String> {
    if name.starts_with('-') {
        return Err(format!("{name} is no revision"));
    }
    let bytes = run(folder, &["cat-file", "--filters", name])?;
    if bytes.len() > MAX_TEXT {
        return Err(format!("the model is larger than the limit of {} GiB", MAX_TEXT >> 30));
    }
    Ok(bytes)
}

/// A file as it is in a revision, such as `HEAD`, of the repository that it lies in.
pub fn read_revision(file: &Path, revision: &str) -> Result<Vec<u8>, String> {
    let name = file.file_name().and_then(OsStr::to_str).ok_or("Git cannot be asked for a file of this name")?;
    read_object(file.parent().unwrap_or(file), &format!("{revision}:./{name}"))
}

/// A path that `git` prints.
pub fn path(folder: &Path, arguments: &[&str]) -> Result<PathBuf, String> {
    Ok(line(folder, arguments)?.into())
}

fn line(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    Ok(String::from_utf8_lossy(&run(folder, arguments)?).trim_end_matches(['\r', '\n']).to_owned())
}

pub fn top(folder: &Path) -> Result<PathBuf, String> {
    path(folder, &["rev-parse", "--show-toplevel"])
}

/// The commit that a revision of the repository at `outer` records for the submodule that `folder` lies in. `None` if it
/// lies in none of that repository's.
pub fn commit_of_submodule(outer: &Path, revision: &str, folder: &Path) -> Result<Option<String>, String> {
    let Ok(own) = top(folder) else { return Ok(None) };
    let parent = path(&own, &["rev-parse", "--show-superproject-working-tree"])?;
    let Ok(within) = own.strip_prefix(&parent) else { return Ok(None) };
    if own == outer || parent.as_os_str().is_empty() || revision.starts_with('-') {
        return Ok(None);
    }
    let of_parent =
        if parent == outer { Some(revision.to_owned()) } else { commit_of_submodule(outer, revision, &parent)? };
    let Some(of_parent) = of_parent else { return Ok(None) };
    let name = format!("{of_parent}:{}", within.display()).replace('\\', "/");
    line(&parent, &["rev-parse", &name]).map(Some)
}

/// The base, ours and theirs of a file that is in conflict.
pub fn read_stages(file: &Path) -> Option<[Vec<u8>; 3]> {
    let stage = |number| read_revision(file, number).ok();
    Some([stage(":1")?, stage(":2")?, stage(":3")?])
}
