//! What a workspace that the user has not trusted may not bring about: a call of Git, whose configuration can name any
//! program, and the reading of a file elsewhere. On Windows a mere look at a share hands it the user's credentials.

use super::is_network_share;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

/// It holds for the whole process, so that no way to Git or to a file can forget to ask.
static UNTRUSTED_FOLDERS: OnceLock<Vec<PathBuf>> = OnceLock::new();

/// The folders are absolute.
pub fn confine_to(folders: Vec<PathBuf>) {
    _ = UNTRUSTED_FOLDERS.set(folders);
}

pub fn may_run_git() -> Result<(), String> {
    match UNTRUSTED_FOLDERS.get() {
        Some(_) => Err("Git is not called until the workspace is trusted".to_owned()),
        None => Ok(()),
    }
}

/// For settings, and for the files that they name.
pub fn may_read(path: &Path) -> Result<(), String> {
    match UNTRUSTED_FOLDERS.get().and_then(|folders| obstacle(path, folders)) {
        Some(obstacle) => Err(format!("{obstacle}, so it is not read until the workspace is trusted")),
        None => Ok(()),
    }
}

/// It looks at nothing outside the folders.
fn obstacle(path: &Path, folders: &[PathBuf]) -> Option<&'static str> {
    if is_network_share(path) {
        return Some("it is on a share");
    }
    let is_within = |path: &Path| folders.iter().any(|folder| path.starts_with(folder) && path != folder);
    let mut reached = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => _ = reached.pop(),
            _ => reached.push(component),
        }
        if is_within(&reached) && reached.is_symlink() {
            return Some("it is reached through a link");
        }
    }
    if is_within(&reached) { None } else { Some("it lies outside the workspace") }
}

#[test]
fn only_what_lies_within_is_read() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("job");
    std::fs::create_dir_all(folder.join("sub")).unwrap();
    let obstacle = |path: &str| obstacle(&folder.join(path), std::slice::from_ref(&folder));
    assert_eq!([obstacle("a.ids"), obstacle("sub/../a.ids"), obstacle("../job/a.ids")], [None; 3]);
    assert!(
        obstacle("../a.ids").is_some()
            && obstacle("../job2/a.ids").is_some()
            && obstacle("//host/share/a.ids").is_some()
    );
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(home.path(), folder.join("up")).unwrap();
        assert!(obstacle("up/a.ids").is_some() && obstacle("up/../a.ids").is_some());
    }
}
