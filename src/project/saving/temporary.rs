//! Temporary files that no signal to end the program leaves behind.

use parking_lot::Mutex;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Once;
use tempfile::NamedTempFile;

/// A file is made while this is locked, so that an interruption cannot fall between making it and listing it.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The lock is held until the program has ended, so that no further file is made.
fn clean_up_and(end: impl FnOnce()) {
    let unfinished = UNFINISHED.lock();
    for path in unfinished.iter() {
        _ = fs::remove_file(path);
    }
    end();
}

/// A signal that is ignored, as SIGHUP is under `nohup`, stays so.
#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    let is_heeded = |&signal: &i32| {
        // SAFETY: zeroes are a valid action, and without a new one the call only reads the present one.
        unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction != libc::SIG_IGN
        }
    };
    let heeded = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT].into_iter().filter(is_heeded);
    let mut signals = signal_hook::iterator::Signals::new(heeded)?;
    let watch = move || {
        for signal in signals.forever() {
            clean_up_and(|| _ = signal_hook::low_level::emulate_default_handler(signal));
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

#[cfg(windows)]
fn watch_signals() -> io::Result<()> {
    /// What a shell reports for a program that Ctrl-C has ended.
    const INTERRUPTED: i32 = 130;
    ctrlc::set_handler(|| clean_up_and(|| std::process::exit(INTERRUPTED))).map_err(io::Error::other)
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
        let mut watching = Ok(());
        HANDLER.call_once(|| watching = watch_signals());
        watching?;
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

    #[cfg(unix)]
    pub fn replace(self, old: &Path) -> io::Result<()> {
        self.keep_as(old)
    }

    /// Unlike renaming, this passes on the old file's ACL and its alternate streams.
    #[cfg(windows)]
    pub fn replace(self, old: &Path) -> io::Result<()> {
        use std::os::windows::ffi::OsStrExt;
        use std::ptr::null;
        use windows_sys::Win32::Storage::FileSystem::ReplaceFileW;

        let _no_interruption = UNFINISHED.lock();
        let new = self.file.into_temp_path().keep()?;
        let [old_name, new_name] = [old, &new].map(|path| Vec::from_iter(path.as_os_str().encode_wide().chain([0])));
        // SAFETY: both names end in NUL and outlive the call.
        if unsafe { ReplaceFileW(old_name.as_ptr(), new_name.as_ptr(), null(), 0, null(), null()) } != 0 {
            return Ok(());
        }
        let error = io::Error::last_os_error();
        // It can fail between removing the old file and moving the new one, which is then all that is left.
        if !old.exists() {
            return fs::rename(&new, old);
        }
        _ = fs::remove_file(&new);
        Err(error)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    const FOLDER: &str = "IFCLS_TEST_INTERRUPTED_IN";
    const SIGNAL: &str = "IFCLS_TEST_INTERRUPTED_BY";

    /// The test starts itself as a second process, which gets the signal while it has a temporary file.
    #[test]
    fn a_signal_leaves_no_file() {
        if let Some(folder) = std::env::var_os(FOLDER) {
            let signal = std::env::var(SIGNAL).unwrap().parse().unwrap();
            // SAFETY: these calls take plain numbers. Tests that run in the background start with signals ignored.
            unsafe {
                libc::signal(libc::SIGINT, libc::SIG_IGN);
                libc::signal(signal, libc::SIG_DFL);
            }
            let _unfinished = Temporary::private(Path::new(&folder)).unwrap();
            signal_hook::low_level::raise(signal).unwrap();
            return std::thread::sleep(std::time::Duration::from_secs(60));
        }
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
            let folder = tempfile::tempdir().unwrap();
            let mut child = Command::new(std::env::current_exe().unwrap());
            child.arg("a_signal_leaves_no_file").env(FOLDER, folder.path()).env(SIGNAL, signal.to_string());
            let ending = child.output().unwrap().status.signal();
            assert_eq!((ending, folder.path().read_dir().unwrap().count()), (Some(signal), 0));
        }
    }
}
