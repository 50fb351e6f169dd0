//! Works through the problems of `bench` or `compare`: on threads or on a cluster, and from where an earlier
//! run stopped.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use surely_command::{Failure, console};

use super::log::{Fate, Log};
use super::problems::{self, Entry, Shard};
use super::results::{Header, Reader, Reply, Row, Settings, TableUsed};
use super::scratch::{self, Scratch};
use super::slurm::{self, Cluster};

#[derive(clap::Args)]
pub(super) struct ScheduleArgs {
    /// How many problems to work on at once (with --slurm: in each shard)
    #[arg(long, value_name = "N", default_value = "1")]
    pub(super) jobs: NonZeroUsize,
    /// Work only on the I-th of N equal parts of the problems, counting from 1
    #[arg(long, value_name = "I/N", conflicts_with = "slurm")]
    pub(super) shard: Option<Shard>,
    /// Submit the shards as a Slurm job array, wait, resubmit lost shards, and merge the results
    #[arg(long, requires = "out")]
    pub(super) slurm: bool,
    /// How many shards to submit
    #[arg(long, value_name = "N", default_value = "4", requires = "slurm")]
    shards: NonZeroUsize,
    /// Let at most this many shards run at once
    #[arg(long, value_name = "N", requires = "slurm")]
    throttle: Option<NonZeroUsize>,
    /// An option to pass to sbatch, such as --sbatch=--time=2:00:00
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

/// What `bench` and `compare` do with a problem.
pub(super) trait Task: Sync {
    fn settings(&self) -> Settings;

    /// The tables of answers that the rows are judged by.
    fn tables(&self) -> Vec<TableUsed>;

    /// A row from an earlier run, judged by today's tables. Without one, the problem must be run again.
    fn revise(&self, entry: &Entry, row: Row) -> Option<Row>;

    /// How many processors one problem takes.
    fn threads(&self) -> usize;

    /// `scratch` is a directory that no other job uses.
    fn solve(&self, entry: &Entry, scratch: &Path) -> Result<Row, Failure>;
}

/// Receives each row of the run once, whether it is new or was found in the results.
pub(super) type Sink<'a> = &'a mut dyn FnMut(&Entry, Row) -> Result<(), Failure>;

/// Which problems still lack a row.
pub(super) struct Ledger<'a> {
    task: &'a dyn Task,
    entries: &'a [Entry],
    pub(super) open: Vec<bool>,
    sink: Sink<'a>,
    progress: ProgressBar,
}

impl Ledger<'_> {
    fn close(&mut self, index: usize, row: Row) -> Result<(), Failure> {
        self.open[index] = false;
        self.progress.inc(1);
        (self.sink)(&self.entries[index], row)
    }

    /// Takes a row from `file`, if it is of an open problem and still holds.
    fn adopt(&mut self, file: &Path, row: Row, log: Option<&mut Log>) -> Result<Fate, Failure> {
        let index = self.entries.binary_search_by(|entry| entry.name.cmp(&row.problem));
        let Some(index) = index.ok().filter(|&index| self.open[index]) else { return Ok(Fate::Kept) };
        let entry = &self.entries[index];
        if problems::digest(&entry.bytes()?) != row.digest {
            self.note(format!("{:?} has changed since its row in {}, so it runs again", entry.name, file.display()));
            return Ok(Fate::Dropped);
        }
        let Some(revised) = self.task.revise(entry, row.clone()) else { return Ok(Fate::Dropped) };
        let fate = if revised == row { Fate::Kept } else { Fate::Revised(revised.clone()) };
        log.map_or(Ok(()), |log| log.append(&revised))?;
        self.close(index, revised).map(|()| fate)
    }

    /// Takes the rows that `reader` has for open problems, and copies them to `log`.
    pub(super) fn merge(&mut self, file: &Path, reader: &mut Reader, mut log: Option<&mut Log>) -> Result<(), Failure> {
        while let Some(row) = reader.next_row()? {
            self.adopt(file, row, log.as_deref_mut())?;
        }
        Ok(())
    }

    pub(super) fn note(&self, message: String) {
        self.progress.suspend(|| console::note(message));
    }

    /// Puts `status` beside the progress bar, if there is one.
    pub(super) fn show(&self, status: impl FnOnce() -> String) {
        if !self.progress.is_hidden() {
            self.progress.set_message(super::report::printable(&status()));
        }
    }

    fn count(&self) -> usize {
        self.open.iter().filter(|&&open| open).count()
    }
}

impl ScheduleArgs {
    pub(super) fn run(
        &self,
        task: &dyn Task,
        entries: &[Entry],
        out: Option<&Path>,
        sink: Sink,
    ) -> Result<(), Failure> {
        let header = Header::new(entries.len(), task.settings(), task.tables());
        let array_task = if self.slurm { slurm::own_shard()? } else { None };
        let shard = array_task.or(self.shard).unwrap_or(Shard::WHOLE);
        let open = (0..entries.len()).map(|index| shard.holds(index)).collect();
        let mut ledger = Ledger { task, entries, open, sink, progress: ProgressBar::hidden() };
        let total = ledger.count();

        let mut out = out.map(Path::to_owned);
        if let (Some(shard), Some(merged)) = (array_task, &mut out) {
            ledger.merge(merged, &mut Reader::open(merged)?, None)?;
            *merged = slurm::shard_results(merged, shard);
        }
        let open_log = |path: &PathBuf| Log::open(path, &header, |row| ledger.adopt(path, row, None));
        let mut log = out.as_ref().map(open_log).transpose()?;
        if let Some(path) = out.as_ref().filter(|_| ledger.count() < total) {
            console::note(format!(
                "{} of {total} problems already have a row in {}",
                total - ledger.count(),
                path.display()
            ));
        }

        ledger.progress = progress_bar(ledger.count());
        let outcome = match (&out, &mut log) {
            (Some(path), Some(log)) if self.slurm && array_task.is_none() => {
                let processors = self.jobs.get().saturating_mul(task.threads());
                let cluster = Cluster::new(path, self.shards.get(), processors, self.throttle, &self.sbatch)?;
                cluster.run(&header.settings, &mut ledger, log)
            }
            (_, log) => self.run_on_threads(task, &mut ledger, log.as_mut()),
        };
        ledger.progress.finish_and_clear();
        outcome
    }

    fn run_on_threads(&self, task: &dyn Task, ledger: &mut Ledger, mut log: Option<&mut Log>) -> Result<(), Failure> {
        let scratch = Scratch::new()?;
        let (entries, open) = (ledger.entries, ledger.open.clone());
        let queue = Mutex::new((0..entries.len()).filter(|&index| open[index]));
        let failed = AtomicBool::new(false);
        let next = || queue.lock().ok()?.next().filter(|_| !failed.load(Ordering::Relaxed));
        std::thread::scope(|scope| {
            // A job waits for its row to be written, so a kill loses only the problems in hand.
            let (sender, rows) = mpsc::sync_channel(0);
            for job in 0..self.jobs.get().min(ledger.count()) {
                let (sender, directory, next) = (sender.clone(), scratch.part(job)?, &next);
                let work = move || {
                    while next()
                        .is_some_and(|index| sender.send((index, solve(task, &entries[index], &directory))).is_ok())
                    {
                    }
                };
                let builder = std::thread::Builder::new().stack_size(surely_kernel::limits::STACK_BYTES);
                builder
                    .spawn_scoped(scope, work)
                    .map_err(|error| Failure::usage(format!("cannot start a job: {error}")))?;
            }
            drop(sender);
            let outcome = rows.iter().try_for_each(|(index, row)| {
                let row = row?;
                log.as_mut().map_or(Ok(()), |log| log.append(&row))?;
                ledger.show(|| format!("{} {}", row.our_answer(), row.problem));
                ledger.close(index, row)
            });
            failed.store(outcome.is_err(), Ordering::Relaxed);
            outcome
        })
    }
}

fn solve(task: &dyn Task, entry: &Entry, directory: &Path) -> Result<Row, Failure> {
    let row = task.solve(entry, directory)?;
    if row.runs.iter().any(|run| run.answer == Reply::Crash) {
        scratch::require_room(directory)?;
    }
    Ok(row)
}

/// Draws itself only if standard error is a terminal.
fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}");
    let bar = ProgressBar::new(length as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_secs(1));
    }
    bar
}
