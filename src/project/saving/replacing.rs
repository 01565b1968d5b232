//! Replaces a file with its new text, wholly or not at all.

use super::output::Stamp;
use super::temporary::Temporary;
use super::write_all;
use same_file::Handle;
use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

/// `stamp` is how the file was when it was read, if it was. It says what the file has lost by being replaced.
pub fn write(path: &Path, stamp: Option<Stamp>, bytes: &[u8]) -> io::Result<Vec<String>> {
    match path.metadata() {
        // The shell has opened it, perhaps to append, and others may write to it too.
        Ok(old) if old.is_file() && stamp.is_none() && is_standard_output(path) => write_all(io::stdout(), bytes)?,
        Ok(old) if old.is_file() => return Replacement::prepare(path, stamp, bytes)?.complete(),
        // A device or a pipe cannot be replaced.
        Ok(_) => write_all(fs::File::create(path)?, bytes)?,
        Err(_) if path.is_symlink() => return Err(io::Error::other("it is a link that leads to no file")),
        Err(_) => create(path, bytes)?,
    }
    Ok(Vec::new())
}

fn is_standard_output(path: &Path) -> bool {
    matches!((Handle::from_path(path), Handle::stdout()), (Ok(file), Ok(output)) if file == output)
}

/// A file's new text, written beside it.
pub struct Replacement {
    path: PathBuf,
    new: Temporary,
    lost: Vec<String>,
}

impl Replacement {
    pub fn prepare(path: &Path, stamp: Option<Stamp>, bytes: &[u8]) -> io::Result<Replacement> {
        // Through a symbolic link, it is the target that changes.
        let path = fs::canonicalize(path)?;
        let old = path.metadata()?;
        if old.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let new = Temporary::private(path.parent().unwrap_or(&path))?;
        write_all(new.file(), bytes)?;
        let mut lost = inherit(new.file(), &path, &old);
        if hard_links(&path).is_ok_and(|count| count > 1) {
            lost.push("its other hard links keep the old text".to_owned());
        }
        new.file().set_permissions(old.permissions())?;
        new.file().sync_all()?;
        if stamp.is_some() && stamp != Some(Stamp::of(&fs::metadata(&path)?)) {
            return Err(io::Error::other("it has changed since it was read"));
        }
        Ok(Replacement { path, new, lost })
    }

    /// It says what the file has lost by being replaced.
    pub fn complete(self) -> io::Result<Vec<String>> {
        self.new.replace(&self.path)?;
        Ok(self.lost)
    }
}

/// Gives the new file the owner and the extended attributes of the old, and says what is lost. Linux keeps ACLs in
/// extended attributes.
#[cfg(unix)]
fn inherit(new: &fs::File, old: &Path, seen: &Metadata) -> Vec<String> {
    use std::os::unix::fs::{MetadataExt, fchown};
    use xattr::FileExt;

    // Only root may give a file away; for others the group is the most that can be kept.
    _ = fchown(new, Some(seen.uid()), Some(seen.gid())).or_else(|_| fchown(new, None, Some(seen.gid())));
    // The new file may have taken an ACL from its folder.
    _ = new.remove_xattr("system.posix_acl_access");
    let mut lost = Vec::new();
    for name in xattr::list(old).into_iter().flatten() {
        let Ok(Some(value)) = xattr::get(old, &name) else { continue };
        let has_it = new.get_xattr(&name).is_ok_and(|own| own.as_ref() == Some(&value));
        if !has_it && new.set_xattr(&name, &value).is_err() {
            lost.push(format!("its extended attribute {} could not be kept", name.display()));
        }
    }
    lost
}

/// Windows passes the ACL on when the file is replaced.
#[cfg(windows)]
fn inherit(_new: &fs::File, _old: &Path, _seen: &Metadata) -> Vec<String> {
    Vec::new()
}

#[cfg(unix)]
fn hard_links(path: &Path) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&fs::metadata(path)?))
}

#[cfg(windows)]
fn hard_links(path: &Path) -> io::Result<u64> {
    Ok(winapi_util::file::information(fs::File::open(path)?)?.number_of_links())
}

fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = fs::canonicalize(path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new(".")))?;
    let new = Temporary::plain(&folder)?;
    write_all(new.file(), bytes)?;
    new.file().sync_all()?;
    new.keep_as(path)
}
