//! Runs the shards of a campaign as a Slurm job array.
//!
//! Each array task repeats the user's own command line, and learns its shard from the environment. A shard
//! is done when its problems have rows. Job states only tell when to look: `compare` exits with 1 after a
//! finding, which Slurm calls FAILED, and Slurm forgets a job some minutes after its end.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use surely_command::Failure;
use surely_formats::files;

use super::log::Log;
use super::problems::{self, Shard};
use super::results::{Reader, Settings};
use super::schedule::Ledger;
use super::{cannot, shell_word};

const SHARD_VARIABLE: &str = "SURELY_SLURM_SHARD";
/// The states in which a task will not run again.
const FINAL_STATES: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];
/// So many submissions in a row may bring no new row before the run gives up.
const FRUITLESS_SUBMISSIONS: usize = 3;
/// Slurm's manual asks for few calls of `squeue`, so the pause between them grows up to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// How long the controller may be out of reach.
const LONGEST_OUTAGE: Duration = Duration::from_secs(600);

/// The shard of this process, if it is a task of a job array.
pub(super) fn own_shard() -> Result<Option<Shard>, Failure> {
    let read = |text: String| text.parse().map_err(|cause| Failure::usage(format!("{SHARD_VARIABLE}: {cause}")));
    std::env::var(SHARD_VARIABLE).ok().map(read).transpose()
}

fn workplace(results: &Path) -> PathBuf {
    let mut name = results.as_os_str().to_owned();
    name.push(".slurm");
    name.into()
}

pub(super) fn shard_results(results: &Path, shard: Shard) -> PathBuf {
    workplace(results).join(format!("shard-{shard}.jsonl"))
}

pub(super) struct Cluster<'a> {
    /// Holds the job script, the number of the job, and each shard's results and log.
    directory: PathBuf,
    /// Tells our job from another that got its number after the controller started afresh.
    job_name: String,
    shards: usize,
    processors: usize,
    throttle: Option<NonZeroUsize>,
    options: &'a [String],
}

impl<'a> Cluster<'a> {
    pub(super) fn new(
        results: &Path,
        shards: usize,
        processors: usize,
        throttle: Option<NonZeroUsize>,
        options: &'a [String],
    ) -> Result<Self, Failure> {
        if let Some(option) = options.iter().find(|option| option.starts_with("--array") || option.starts_with("-a")) {
            return Err(Failure::usage(format!("--sbatch cannot pass {option}; use --shards and --throttle")));
        }
        let directory = workplace(results);
        std::fs::create_dir_all(&directory).map_err(cannot("create", &directory))?;
        let directory = directory.canonicalize().map_err(cannot("find", &directory))?;
        let job_name = format!("surely-{}", &problems::digest(directory.as_os_str().as_bytes())[8..]);
        Ok(Self { directory, job_name, shards, processors, throttle, options })
    }

    pub(super) fn run(&self, settings: &Settings, ledger: &mut Ledger, log: &mut Log) -> Result<(), Failure> {
        let job_file = self.directory.join("job");
        let mut fruitless = 0;
        loop {
            let before = ledger.open.clone();
            if let Ok(job) = std::fs::read_to_string(&job_file) {
                let job = Job::from(job.as_str());
                ledger.note(format!(
                    "waiting for Slurm job {0}; it outlives this command, unless you `scancel {0}`",
                    job.number
                ));
                self.wait_for(&job, ledger)?;
            }
            self.merge(settings, ledger, log)?;
            let _ = std::fs::remove_file(&job_file);

            let lost = ledger.open.iter().enumerate().filter(|(_, open)| **open);
            let lost: BTreeSet<usize> = lost.map(|(index, _)| index % self.shards + 1).collect();
            let Some(first) = lost.first() else { return Ok(()) };
            fruitless = if ledger.open == before { fruitless + 1 } else { 1 };
            if fruitless > FRUITLESS_SUBMISSIONS {
                let log = self.directory.join(format!("shard-{first}.log"));
                let cause =
                    format!("{FRUITLESS_SUBMISSIONS} submissions in a row brought no result; see {}", log.display());
                return Err(Failure::usage(cause));
            }
            let indices = ranges(&lost);
            ledger.note(format!("submitting shards {indices} of {}", self.shards));
            let job = self.submit(&indices)?;
            files::write_whole(&job_file, job.as_bytes()).map_err(cannot("write", &job_file))?;
        }
    }

    fn merge(&self, settings: &Settings, ledger: &mut Ledger, log: &mut Log) -> Result<(), Failure> {
        for file in super::report::results_in(&self.directory)? {
            let mut reader = Reader::open(&file)?;
            reader.require(settings)?;
            ledger.merge(&file, &mut reader, Some(log))?;
            std::fs::remove_file(&file).map_err(cannot("remove", &file))?;
        }
        Ok(())
    }

    fn unmerged_rows(&self) -> usize {
        let rows = |mut reader: Reader| std::iter::from_fn(|| reader.next_row().ok()?).count();
        let files = super::report::results_in(&self.directory).unwrap_or_default();
        files.iter().flat_map(|file| Reader::open(file)).map(rows).sum()
    }

    fn script(&self) -> Result<Vec<u8>, Failure> {
        let here = std::env::current_dir().map_err(cannot("find", Path::new(".")))?;
        let words = std::iter::once(super::program::installed()?).chain(std::env::args_os().skip(1));
        let command = words.map(|word| shell_word(&word)).collect::<Vec<_>>().join(&b' ');
        let shard = format!(" || exit 2\nexport {SHARD_VARIABLE}=\"$SLURM_ARRAY_TASK_ID/{}\"\nexec ", self.shards);
        let own_log = [
            b"exec >>",
            shell_word(self.directory.as_os_str()).as_slice(),
            b"/shard-\"$SLURM_ARRAY_TASK_ID\".log 2>&1\n",
        ]
        .concat();
        let log = if self.log_pattern().is_none() { own_log.as_slice() } else { b"" };
        Ok([b"#!/bin/sh\n", log, b"cd ", shell_word(here.as_os_str()).as_slice(), shard.as_bytes(), &command, b"\n"]
            .concat())
    }

    /// Returns what `sbatch --parsable` prints.
    fn submit(&self, indices: &str) -> Result<String, Failure> {
        let script = self.directory.join("shard.sh");
        files::write_whole(&script, &self.script()?).map_err(cannot("write", &script))?;
        let mut sbatch = Command::new("sbatch");
        sbatch.arg(format!("--cpus-per-task={}", self.processors)).args(self.options);
        sbatch.args(["--parsable", "--no-requeue", "--open-mode=append", "--job-name", &self.job_name]);
        sbatch.arg("--output").arg(OsStr::from_bytes(&self.log_pattern().unwrap_or_else(|| b"/dev/null".to_vec())));
        let throttle = self.throttle.map_or_else(String::new, |most| format!("%{most}"));
        let printed = output(sbatch.arg(format!("--array={indices}{throttle}")).arg(script)).map_err(Failure::usage)?;
        let job = printed.lines().last().filter(|line| Job::from(*line).number.parse::<u64>().is_ok());
        job.map(str::to_owned).ok_or_else(|| Failure::usage(format!("sbatch printed no job number, but {printed:?}")))
    }

    /// In a file name pattern, `%a` is the array index and `%%` a percent sign. A backslash turns all of
    /// that off, so then there is no pattern, and the script writes the log itself.
    fn log_pattern(&self) -> Option<Vec<u8>> {
        let directory = self.directory.as_os_str().as_bytes();
        let parts: Vec<&[u8]> = directory.split(|&byte| byte == b'%').collect();
        (!directory.contains(&b'\\')).then(|| [parts.join(b"%%".as_slice()).as_slice(), b"/shard-%a.log"].concat())
    }

    fn wait_for(&self, job: &Job, ledger: &Ledger) -> Result<(), Failure> {
        let (mut pause, mut last_contact) = (Duration::from_millis(500), Instant::now());
        let mut told = BTreeSet::new();
        loop {
            let mut squeue = Command::new("squeue");
            squeue.args(["--noheader", "--states=all", "--format=%T %r", "--name", &self.job_name]);
            squeue.arg(format!("--jobs={}", job.number)).args(job.cluster.map(|name| format!("--clusters={name}")));
            // Settings such as SQUEUE_PARTITION would hide tasks.
            for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_bytes().starts_with(b"SQUEUE_")) {
                squeue.env_remove(name);
            }
            let news = match output(&mut squeue) {
                Ok(listing) => {
                    last_contact = Instant::now();
                    let states = live_states(&listing);
                    if states.is_empty() {
                        return Ok(());
                    }
                    states
                }
                Err(cause) if cause.contains("Invalid job id") => return Ok(()),
                Err(cause) if last_contact.elapsed() > LONGEST_OUTAGE || cause.starts_with("cannot run") => {
                    return Err(Failure::usage(cause));
                }
                Err(cause) => vec![cause],
            };
            for state in news.into_iter().filter(|state| told.insert(state.clone())) {
                ledger.note(format!("job {}: {state}", job.number));
            }
            ledger.show(|| format!("and {} done in the shards", self.unmerged_rows()));
            std::thread::sleep(pause);
            pause = LONGEST_PAUSE.min(pause + pause / 4);
        }
    }
}

struct Job<'a> {
    number: &'a str,
    cluster: Option<&'a str>,
}

impl<'a> From<&'a str> for Job<'a> {
    fn from(printed: &'a str) -> Self {
        let mut parts = printed.trim().split(';');
        Self { number: parts.next().unwrap_or_default(), cluster: parts.next() }
    }
}

/// The states, with their reasons, of the tasks that may still write.
fn live_states(listing: &str) -> Vec<String> {
    let tasks = listing.lines().filter(|line| !line.starts_with("CLUSTER:")).filter_map(|line| line.split_once(' '));
    let live = tasks.filter(|(state, _)| !FINAL_STATES.contains(state));
    live.map(|(state, reason)| if reason == "None" { state.to_owned() } else { format!("{state} ({reason})") })
        .collect()
}

/// Writes array indices as `1-3,7`.
fn ranges(numbers: &BTreeSet<usize>) -> String {
    let numbers: Vec<usize> = numbers.iter().copied().collect();
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|one, next| one + 1 == *next).map(range).collect::<Vec<_>>().join(",")
}

fn output(command: &mut Command) -> Result<String, String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let absent = |error| format!("cannot run {program}: {error}; --slurm needs Slurm's client commands");
    let output = command.stdin(Stdio::null()).output().map_err(absent)?;
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    } else {
        Err(format!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_indices_become_a_range() {
        assert_eq!(ranges(&[1, 2, 3, 7, 9, 10].into()), "1-3,7,9-10");
    }

    #[test]
    fn a_task_is_live_until_its_state_is_final() {
        let listing = "CLUSTER: far\nFAILED NonZeroExitCode\nCOMPLETING None\nPENDING JobHeldUser\nTIMEOUT TimeLimit\n";
        assert_eq!(live_states(listing), ["COMPLETING", "PENDING (JobHeldUser)"]);
    }
}
