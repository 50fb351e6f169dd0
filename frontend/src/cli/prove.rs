//! `surely prove`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::FormatArg;
use super::clock::{Clock, verdict_alone};
use super::{Failure, SearchArgs, console, paths, print};
use crate::{Answer, Verdict};

/// `bench` knows a bug from a plain MAYBE by these words on standard error.
pub(crate) const BUG_REPORT: &str = "BUG in the search of surely: ";
pub(super) const UNREAD: &str = "Time ran out before the file was read.";

/// Prove or disprove that a system terminates almost surely
///
/// The first line is YES, NO or MAYBE. A YES or a NO has been checked by the kernel, and its proof follows. A MAYBE
/// shows the goals left open and why the search stopped.
#[derive(Args)]
#[command(after_help = "Examples:
  surely prove walk.ari
  surely prove walk.ari --strategy innermost --timeout 10 --certificate walk.json
  surely prove walk.ari --format html > walk.html
  echo '(RULES coin -> 1/2 : coin || 1/2 : heads)' | surely prove -")]
pub(super) struct Prove {
    /// The system, in ARI, WST or XTC; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    search: SearchArgs,
    /// Write the certificate of a YES or a NO to this file
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// How to show the answer
    #[arg(long, default_value = "text")]
    format: FormatArg,
}

impl Prove {
    pub(super) fn run(self) -> Result<(), Failure> {
        let clock = Clock::start(self.search.timeout);
        if let Some(out) = &self.certificate {
            paths::check_output(out, &self.file)?;
        }
        let Some(answer) = answer(&self.file, &self.search, &clock)? else {
            return print(&verdict_alone(Verdict::Maybe, UNREAD, self.format.into()));
        };
        let written = match (&self.certificate, answer.certificate()) {
            (Some(out), Some(certificate)) => paths::write(out, certificate),
            (Some(out), None) => {
                console::warning(format!("a MAYBE has no certificate, so {} is not written", out.display()));
                Ok(())
            }
            (None, _) => Ok(()),
        };
        clock.show(answer, self.format.into()).and(written)
    }
}

/// Reads and proves. There is no answer if time runs out before the file is read.
pub(super) fn answer(file: &Path, search: &SearchArgs, clock: &Clock) -> Result<Option<Answer>, Failure> {
    let file = file.to_owned();
    let Some(problem) = clock.run(move || paths::read_problem(&file))? else { return Ok(None) };
    let problem = search.apply(problem);
    let left = clock.left();
    let options = search.options().timeout(left).try_other_strategy(true);
    let answer = with_spinner(search.timeout, || crate::prove(&problem, &options));
    // The process is about to end, and freeing a large system takes time.
    std::mem::forget(problem);
    if let Some(bug) = answer.bug() {
        console::error(format!(
            "{BUG_REPORT}{bug}\n\
             The answer is MAYBE, as nothing unchecked is believed. Please report this, with the input file."
        ));
    }
    Ok(Some(answer))
}

/// On a terminal, shows the time that has passed once a search takes long enough to wonder.
fn with_spinner<T>(limit: Duration, search: impl FnOnce() -> T) -> T {
    const TICK: Duration = Duration::from_millis(250);
    if !std::io::stderr().is_terminal() {
        return search();
    }
    std::thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{spinner} searching: {elapsed} of at most {msg}s");
            let spinner = ProgressBar::new_spinner()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
                .with_message(limit.as_secs_f64().to_string());
            while ended.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
                spinner.tick();
            }
            spinner.finish_and_clear();
        });
        let result = search();
        drop(running);
        result
    })
}
