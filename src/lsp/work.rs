//! Runs the work of requests off the thread that takes in messages.

use super::open_file::Reading;
use super::server::defect;
use super::transport;
use crate::model::{Stop, Stopped};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};

/// The error of a request that was understood and cannot be done. Its reason is for the user.
pub fn refusal(reason: impl Into<String>) -> Error {
    // VS Code would make a link of `[text](command:...)` in what a file says.
    transport::error(ErrorCode::ServerError(lsp_types::error_codes::REQUEST_FAILED), reason.into().replace("](", "] ("))
}

/// Tells a request's work to stop when the service drops the request, as it does on `$/cancelRequest`.
struct Cancellation(Arc<AtomicBool>);

impl Drop for Cancellation {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Does a request's work on another thread, so that it holds up no other. A panic costs only this request.
pub async fn spawn_cancellable<T: Send + 'static>(work: impl FnOnce(Stop) -> Result<T> + Send + 'static) -> Result<T> {
    let is_cancelled = Arc::new(AtomicBool::new(false));
    let _cancellation = Cancellation(is_cancelled.clone());
    let stop = move || is_cancelled.load(Ordering::Relaxed);
    let task = tokio::task::spawn_blocking(move || if stop() { Err(Error::request_cancelled()) } else { work(&stop) });
    task.await.unwrap_or_else(|_| Err(defect()))
}

/// As `spawn_cancellable`, for work on a whole model. It gets threads of its own, since the checks of all files would
/// queue behind it in the common pool.
pub async fn spawn_long<T: Send + 'static>(work: impl FnOnce(Stop) -> Result<T> + Send + 'static) -> Result<T> {
    spawn_cancellable(move |stop| match rayon::ThreadPoolBuilder::new().build() {
        Ok(threads) => threads.install(|| work(stop)),
        Err(_) => work(stop),
    })
    .await
}

/// As `spawn_long`, for work that builds an edit. It is given up when the file changes, as the edit would not fit.
pub async fn spawn_edit<T: Send + 'static>(
    reading: Reading,
    work: impl FnOnce(&Reading, Stop) -> Result<T> + Send + 'static,
) -> Result<T> {
    spawn_long(move |is_cancelled| {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&reading, &|| is_cancelled() || reading.is_outdated())));
        match outcome {
            _ if reading.is_outdated() => Err(Error::content_modified()),
            Ok(result) => result,
            Err(payload) if payload.is::<Stopped>() => Err(Error::request_cancelled()),
            Err(_) => Err(defect()),
        }
    })
    .await
}

#[cfg(test)]
mod tests {
    use super::*;
    use futures_util::FutureExt;
    use std::sync::mpsc::channel;
    use std::time::Duration;

    #[test]
    fn dropping_a_request_stops_its_work() {
        let (events, seen) = channel();
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        runtime.block_on(async {
            let mut request = Box::pin(spawn_cancellable(move |stop| {
                events.send("started").unwrap();
                // The bound only keeps a broken server from hanging the test.
                let was_stopped = (0..60_000).any(|_| {
                    std::thread::sleep(Duration::from_millis(1));
                    stop()
                });
                events.send(if was_stopped { "stopped" } else { "ran on" }).unwrap();
                Ok(())
            }));
            assert!((&mut request).now_or_never().is_none());
            assert_eq!(seen.recv(), Ok("started"));
        });
        assert_eq!(seen.recv(), Ok("stopped"));
    }
}
