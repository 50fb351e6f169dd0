//! Our own prover, run as a user runs it: `surely prove`, and then `surely check` on its certificate.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use surely_command::{Failure, SearchArgs};

use super::results::{OURS, Reply, Run, milliseconds};
use super::supervisor::{self, Ending, Execution, FLOOD_BYTES};
use super::words::{self, Said};
use super::{bounds, program, scratch};

/// `prove` keeps its own time limit. It is ended only if it overstays by this much.
const GRACE: Duration = Duration::from_secs(5);
/// The kernel's work is bounded, so only a bug brings a check near this limit.
const CHECK_LIMIT: Duration = Duration::from_secs(300);

/// Answers `file`, and leaves the certificate of an answer at `certificate`, checked a second time.
pub(super) fn prove_and_check(file: &Path, search: &SearchArgs, certificate: &Path) -> Result<Run, Failure> {
    let run = prove(file, search, certificate)?;
    if !run.answer.is_answer() {
        return Ok(run);
    }
    let mut command = vec![program::running()?, "check".into(), file.into(), certificate.into()];
    command.extend(search.to_check_arguments().into_iter().map(OsString::from));
    let check = execute(&command, CHECK_LIMIT)?;
    let run = Run { check_ms: Some(milliseconds(check.wall)), ..run };
    Ok(match check.ending {
        Ending::Status(0) if our_word(&check) == Some(run.said()) => run,
        Ending::Status(0 | 1) => Run { answer: Reply::Rejected, ..run }.because(&format!("in check: {}", check.stderr)),
        _ => Run { answer: Reply::Crash, ..run }.because(&format!("in check: {}", describe(&check))),
    })
}

pub(super) fn prove(file: &Path, search: &SearchArgs, certificate: &Path) -> Result<Run, Failure> {
    let _ = std::fs::remove_file(certificate);
    let mut command =
        vec![program::running()?, "prove".into(), file.into(), "--certificate".into(), certificate.into()];
    command.extend(search.to_arguments().into_iter().map(OsString::from));
    let execution = execute(&command, search.timeout + GRACE)?;
    let run = |answer: Reply| Run::measured(OURS, answer, &execution);
    let bug = execution.stderr.find(surely_command::BUG_REPORT).map(|start| &execution.stderr[start..]);
    Ok(match (execution.ending, our_word(&execution), bug) {
        (_, _, Some(_)) if execution.stderr.contains("panicked at") => run(Reply::Crash).because(&describe(&execution)),
        (_, _, Some(report)) => run(Reply::Rejected).because(report),
        // A proof of a huge system may be too long to keep. Its certificate is written before it is printed.
        (Ending::Status(0) | Ending::Flood, Some(answer), None) => Run::measured(OURS, answer, &execution),
        (Ending::TimeLimit, ..) => run(Reply::Timeout).because("the time limit did not hold"),
        _ => run(Reply::Crash).because(&describe(&execution)),
    })
}

/// A file that cannot be read or written is a fault of the machine, and says nothing about the problem.
fn execute(command: &[OsString], limit: Duration) -> Result<Execution, Failure> {
    let execution = supervisor::execute(command, limit)?;
    let mut errors = execution.stderr.lines().filter_map(|line| line.strip_prefix("error: "));
    match errors.find(|error| error.starts_with("cannot write ") || error.starts_with("cannot read ")) {
        Some(error) if execution.ending == Ending::Status(2) => Err(scratch::machine_fault(error)),
        _ => Ok(execution),
    }
}

/// The first line that is not blank.
pub(super) fn first_line(execution: &Execution) -> &str {
    execution.stdout.lines().find(|line| !line.trim().is_empty()).unwrap_or_default()
}

/// Our own first line shows what kind of question it answers.
pub(super) fn our_word(execution: &Execution) -> Option<Said> {
    let line = first_line(execution);
    bounds::read(line).map(Said::from).or_else(|| words::about_termination(line).map(Said::from))
}

/// How a run ended, and what it said.
pub(super) fn describe(execution: &Execution) -> String {
    let ending = match execution.ending {
        Ending::Status(status) => format!("exit status {status}"),
        Ending::Signal(number) => match signal_hook::low_level::signal_name(number) {
            Some(name) => format!("killed by {name}"),
            None => format!("killed by signal {number}"),
        },
        Ending::TimeLimit => "ended at the time limit".to_owned(),
        Ending::Flood => return format!("ended after {} MiB of output", FLOOD_BYTES >> 20),
    };
    let said = [&execution.stderr, &execution.stdout].into_iter().find(|said| !said.trim().is_empty());
    format!("{ending}: {}", said.map_or("no output", |said| said.trim()))
}
