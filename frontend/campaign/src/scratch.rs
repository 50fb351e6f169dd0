//! A temporary directory that goes away even when the run is interrupted.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use surely_command::Failure;
use tempfile::TempDir;

use super::cannot;

static WRITING: Mutex<()> = Mutex::new(());

/// Runs `write` to its end, or not at all if the run is being interrupted. Runs that fail only because their
/// scratch files are gone thus leave no result.
pub(super) fn unless_interrupted<T>(write: impl FnOnce() -> T) -> T {
    let _guard = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    write()
}

pub(super) struct Scratch(TempDir);

impl Scratch {
    pub(super) fn new() -> Result<Self, Failure> {
        let parent = std::env::temp_dir();
        let mut signals = Signals::new([SIGINT, SIGTERM]).map_err(cannot("watch over", &parent))?;
        let directory = TempDir::with_prefix_in("surely-", &parent).map_err(cannot("write in", &parent))?;
        let path = directory.path().to_owned();
        std::thread::spawn(move || {
            if let Some(signal) = signals.forever().next() {
                unless_interrupted(|| {
                    let _ = std::fs::remove_dir_all(path);
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                });
            }
        });
        Ok(Self(directory))
    }

    /// A directory for one job.
    pub(super) fn part(&self, job: usize) -> Result<PathBuf, Failure> {
        let path = self.0.path().join(job.to_string());
        std::fs::create_dir(&path).map_err(cannot("create", &path))?;
        Ok(path)
    }
}

pub(super) fn machine_fault(cause: impl Display) -> Failure {
    Failure::usage(format!("{cause}\nThe problem in hand gets no row. Mend this, and the same command goes on."))
}

/// Requires room for a small file in the directory. Without it, a crash is not the prover's fault.
pub(super) fn require_room(directory: &Path) -> Result<(), Failure> {
    const PROBE_BYTES: usize = 256 << 10;
    let probe = tempfile::tempfile_in(directory).and_then(|mut file| file.write_all(&vec![1; PROBE_BYTES]));
    probe.map_err(|error| machine_fault(format!("cannot write in {}: {error}", directory.display())))
}
