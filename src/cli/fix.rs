//! Replaces a file with its new text, wholly or not at all.

use std::fs::{self, Metadata};
use std::io::{self, Write};
use std::path::Path;

/// `seen` is the file's state from before it was read.
pub fn write(path: &Path, seen: &Metadata, bytes: &[u8]) -> io::Result<()> {
    // Through a symbolic link, it is the target that changes.
    let path = fs::canonicalize(path)?;
    if !seen.is_file() || seen.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut new = tempfile::Builder::new().prefix(".ifcls").tempfile_in(path.parent().unwrap_or(&path))?;
    new.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; for others the group is the most that can be kept.
        _ = fchown(new.as_file(), Some(seen.uid()), Some(seen.gid()))
            .or_else(|_| fchown(new.as_file(), None, Some(seen.gid())));
    }
    new.as_file().set_permissions(seen.permissions())?;
    new.as_file().sync_all()?;
    let now = fs::metadata(&path)?;
    if (now.len(), now.modified().ok()) != (seen.len(), seen.modified().ok()) {
        return Err(io::Error::other("it changed while it was being checked"));
    }
    new.persist(&path).map(drop).map_err(|error| error.error)
}

/// As `write`, for a file that need not exist. `seen` is `None` if it did not.
pub fn replace_or_create(path: &Path, seen: Option<&Metadata>, bytes: &[u8]) -> io::Result<()> {
    match seen {
        Some(seen) if seen.is_file() => write(path, seen, bytes),
        // A device or a pipe cannot be replaced.
        Some(_) => fs::write(path, bytes),
        None => create(path, bytes),
    }
}

fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = fs::canonicalize(path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new(".")))?;
    // Opened as any new file is, since a temporary one is readable by its owner alone.
    let mut new = tempfile::Builder::new().prefix(".ifcls").make_in(folder, |path| fs::File::create_new(path))?;
    new.write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(path).map(drop).map_err(|error| error.error)
}
