//! A line on the terminal while a run takes long.

use std::io::{IsTerminal, Write, stderr};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

pub struct Progress {
    done: AtomicUsize,
    pub total: usize,
    began: Instant,
}

impl Progress {
    pub fn new(total: usize) -> Progress {
        Progress { done: AtomicUsize::new(0), total, began: Instant::now() }
    }

    pub fn advance(&self) {
        self.done.fetch_add(1, Ordering::Relaxed);
    }

    /// Shows the count during `work`, and wipes it afterwards so that findings start on a clean line.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        if !stderr().is_terminal() {
            return work();
        }
        std::thread::scope(|scope| {
            let (_running, stopped) = channel::<()>();
            scope.spawn(move || {
                let mut line = String::new();
                while stopped.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                    let (done, seconds) = (self.done.load(Ordering::Relaxed), self.began.elapsed().as_secs());
                    if seconds > 0 {
                        line = format!("checked {done} of {} files, {seconds} s", self.total);
                        _ = write!(stderr(), "\r{line}");
                    }
                }
                if !line.is_empty() {
                    _ = write!(stderr(), "\r{}\r", " ".repeat(line.len()));
                }
            });
            work()
        })
    }
}
