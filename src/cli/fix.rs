//! Replaces a file with its new text, wholly or not at all.

use super::temporary::Temporary;
use super::write_pieces;
use std::fs::{self, Metadata};
use std::io;
use std::path::Path;

/// `seen` is the file's state from before it was read, and `pieces` together are its new content.
pub fn write(path: &Path, seen: &Metadata, pieces: &[&[u8]]) -> io::Result<()> {
    // Through a symbolic link, it is the target that changes.
    let path = fs::canonicalize(path)?;
    if !seen.is_file() || seen.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let new = Temporary::private(path.parent().unwrap_or(&path))?;
    write_pieces(new.file(), pieces)?;
    let mut lost = inherit(new.file(), &path, seen);
    if hard_links(&path).is_ok_and(|count| count > 1) {
        lost.push("its other hard links keep the old text".to_owned());
    }
    new.file().set_permissions(seen.permissions())?;
    new.file().sync_all()?;
    let now = fs::metadata(&path)?;
    if (now.len(), now.modified().ok()) != (seen.len(), seen.modified().ok()) {
        return Err(io::Error::other("it changed while it was being checked"));
    }
    new.keep_as(&path)?;
    for loss in lost {
        super::warn(&format!("{}: {loss}", path.display()));
    }
    Ok(())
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

/// A new file takes its ACL from its folder.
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

/// As `write`, for a file that need not exist. `seen` is `None` if it did not.
pub fn replace_or_create(path: &Path, seen: Option<&Metadata>, pieces: &[&[u8]]) -> io::Result<()> {
    match seen {
        Some(seen) if seen.is_file() => write(path, seen, pieces),
        // A device or a pipe cannot be replaced.
        Some(_) => write_pieces(fs::File::create(path)?, pieces),
        None => create(path, pieces),
    }
}

fn create(path: &Path, pieces: &[&[u8]]) -> io::Result<()> {
    let folder = fs::canonicalize(path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new(".")))?;
    let new = Temporary::plain(&folder)?;
    write_pieces(new.file(), pieces)?;
    new.file().sync_all()?;
    new.keep_as(path)
}
