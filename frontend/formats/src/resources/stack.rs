//! Threads with room for recursion on the deepest term that the limits allow.

use std::any::Any;
use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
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
    /// The caller's alarm went off.
    Alarmed,
    /// It panicked, or its thread could not start.
    Failed(String),
}

/// Runs `job` on a large stack and waits for it until `deadline`. A late job is left to end by itself.
pub fn until<T: Send + 'static>(deadline: Instant, job: impl FnOnce() -> T + Send + 'static) -> Result<T, Unfinished> {
    watched(deadline, None, job)
}

/// Like [`until`], but it also stops waiting once the `alarm`, which is asked every few milliseconds, says so.
pub fn watched<T: Send + 'static>(
    deadline: Instant,
    alarm: Option<&dyn Fn() -> bool>,
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Unfinished> {
    const TICK: Duration = Duration::from_millis(3);
    let (sender, receiver) = mpsc::sync_channel(1);
    let worker = builder()
        .spawn(move || {
            IS_LARGE.set(true);
            // Nobody listens after the deadline.
            let _ = sender.send(job());
        })
        .map_err(|error| Unfinished::Failed(format!("a thread could not start: {error}")))?;
    loop {
        let left = deadline.saturating_duration_since(Instant::now());
        match receiver.recv_timeout(alarm.map_or(left, |_| left.min(TICK))) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) if Instant::now() >= deadline => return Err(Unfinished::Late),
            Err(RecvTimeoutError::Timeout) if alarm.is_some_and(|alarm| alarm()) => return Err(Unfinished::Alarmed),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                let cause = worker.join().err().map(|cause| describe_panic(&*cause));
                return Err(Unfinished::Failed(cause.unwrap_or_default()));
            }
        }
    }
}

pub fn describe_panic(cause: &(dyn Any + Send)) -> String {
    let message = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
    format!("it panicked: {}", message.unwrap_or("no message"))
}
