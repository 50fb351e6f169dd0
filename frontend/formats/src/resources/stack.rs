//! Threads with room for recursion on the deepest term that the limits allow.

use std::any::Any;
use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;
use std::{panic, thread};

use surely_kernel::limits::STACK_BYTES;

thread_local! {
    static IS_LARGE: Cell<bool> = const { Cell::new(false) };
}

fn builder() -> thread::Builder {
    thread::Builder::new().name("surely".to_owned()).stack_size(STACK_BYTES)
}

/// Runs `job` on a large stack and waits for it.
pub fn on_large_stack<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    if IS_LARGE.get() {
        return job();
    }
    thread::scope(|scope| {
        let worker = builder().spawn_scoped(scope, || {
            IS_LARGE.set(true);
            job()
        });
        worker.expect("the system lets a thread start").join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}

/// Why a job gave no result.
pub enum Unfinished {
    Late,
    /// It panicked, or its thread could not start.
    Failed(String),
}

/// Runs `job` on a large stack and waits for it until `deadline`. A late job is left to end by itself.
pub fn until<T: Send + 'static>(deadline: Instant, job: impl FnOnce() -> T + Send + 'static) -> Result<T, Unfinished> {
    let (sender, receiver) = mpsc::sync_channel(1);
    let worker = builder()
        .spawn(move || {
            IS_LARGE.set(true);
            // Nobody listens after the deadline.
            let _ = sender.send(job());
        })
        .map_err(|error| Unfinished::Failed(format!("a thread could not start: {error}")))?;
    match receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
        Ok(result) => Ok(result),
        Err(RecvTimeoutError::Timeout) => Err(Unfinished::Late),
        Err(RecvTimeoutError::Disconnected) => {
            Err(Unfinished::Failed(worker.join().err().map(|cause| describe_panic(&*cause)).unwrap_or_default()))
        }
    }
}

pub fn describe_panic(cause: &(dyn Any + Send)) -> String {
    let message = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
    format!("it panicked: {}", message.unwrap_or("no message"))
}
