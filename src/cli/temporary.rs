//! Temporary files that Ctrl-C does not leave behind.

use parking_lot::Mutex;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Once;
use tempfile::NamedTempFile;

/// What a shell reports for a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// A file is made while this is locked, so that an interruption cannot fall between making it and listing it.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn clean_up_and_exit() {
    let unfinished = UNFINISHED.lock();
    for path in unfinished.iter() {
        _ = fs::remove_file(path);
    }
    std::process::exit(INTERRUPTED);
}

/// Keeps a path among the unfinished ones.
struct Entry(PathBuf);

impl Drop for Entry {
    fn drop(&mut self) {
        UNFINISHED.lock().retain(|path| *path != self.0);
    }
}

/// A file that is removed unless it is kept. The fields are dropped in this order, so it is listed while it exists.
pub struct Temporary {
    file: NamedTempFile,
    _entry: Entry,
}

impl Temporary {
    /// Only its owner can read it, until it is given other permissions.
    pub fn private(folder: &Path) -> io::Result<Temporary> {
        Temporary::made_by(|builder| builder.tempfile_in(folder))
    }

    /// It has the permissions of any new file.
    pub fn plain(folder: &Path) -> io::Result<Temporary> {
        Temporary::made_by(|builder| builder.make_in(folder, |path| File::create_new(path)))
    }

    fn made_by(make: impl FnOnce(&tempfile::Builder) -> io::Result<NamedTempFile>) -> io::Result<Temporary> {
        static HANDLER: Once = Once::new();
        // It fails where Ctrl-C is ignored, and then nothing needs cleaning up.
        HANDLER.call_once(|| _ = ctrlc::try_set_handler(clean_up_and_exit));
        let mut unfinished = UNFINISHED.lock();
        let file = make(tempfile::Builder::new().prefix(".ifcls"))?;
        unfinished.push(file.path().to_owned());
        Ok(Temporary { _entry: Entry(file.path().to_owned()), file })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn keep_as(self, path: &Path) -> io::Result<()> {
        let _no_interruption = UNFINISHED.lock();
        self.file.persist(path).map(drop).map_err(|error| error.error)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::process::Command;

    const FOLDER: &str = "IFCLS_TEST_INTERRUPTED_IN";

    /// The test starts itself as a second process, which is interrupted while it has a temporary file.
    #[test]
    fn ctrl_c_leaves_no_file() {
        if let Some(folder) = std::env::var_os(FOLDER) {
            // A program that was started in the background ignores Ctrl-C, unless it insists.
            ctrlc::set_handler(clean_up_and_exit).unwrap();
            let _unfinished = Temporary::private(Path::new(&folder)).unwrap();
            Command::new("sh").args(["-c", "kill -INT $PPID"]).status().unwrap();
            return std::thread::sleep(std::time::Duration::from_secs(60));
        }
        let folder = tempfile::tempdir().unwrap();
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.arg("ctrl_c_leaves_no_file").env(FOLDER, folder.path()).output().unwrap();
        assert_eq!((output.status.code(), folder.path().read_dir().unwrap().count()), (Some(INTERRUPTED), 0));
    }
}
