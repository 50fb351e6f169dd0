//! `surely prove`.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use clap::Args;
use indicatif::ProgressBar;
use surely_command::console::{self, print};
use surely_command::{BUG_REPORT, Failure, SearchArgs};
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::time::Uptime;

use super::clock::{self, Clock, Shown, verdict_alone};
use super::format::FormatArg;
use super::memory::MemoryLimit;
use super::paths;
use crate::prove::{out_of_time, prove_on_this_thread};
use crate::{Format, Options, Problem, Verdict};

/// Prove or disprove that a system terminates, or bound its expected runtime or its probability of stopping
///
/// The first line is YES, NO, a pair of bounds, or MAYBE. All but a MAYBE have been checked by the kernel, and their
/// proof follows. A MAYBE shows the goals left open and why the search stopped.
#[derive(Args)]
#[command(after_help = "Examples:
  surely prove walk.ari
  surely prove walk.ari --strategy innermost --timeout 10 --certificate walk.json
  surely prove walk.ari --property termination --start-terms basic
  surely prove walk.ari --property complexity --strategy innermost
  surely prove walk.ari --property probability --from 'w(s(0))' --precision 1e-6
  surely prove walk.ari --format html > walk.html
  echo '(RULES coin -> 1/2 : coin || 1/2 : heads)' | surely prove -")]
pub(super) struct Prove {
    /// The system, in ARI, WST or XTC; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    search: SearchArgs,
    /// Write the certificate of a YES, a NO or bounds to this file
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    /// How to show the answer
    #[arg(long, default_value = "text")]
    format: FormatArg,
    /// Write to standard error which method ran on which goal, with what result and for how long
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    warnings: paths::WarningArgs,
}

impl Prove {
    pub(super) fn run(self) -> Result<(), Failure> {
        if let Some(out) = &self.certificate {
            paths::check_output(out, &self.file)?;
        }
        if self.trace {
            let trace = tracing_subscriber::fmt().with_max_level(LevelFilter::DEBUG).with_writer(std::io::stderr);
            trace.with_timer(Uptime::default()).with_level(false).with_target(false).init();
        }
        let (file, question, warnings) = (self.file, self.search.question.clone(), self.warnings);
        let read = move || paths::read_question(&file, &question, warnings);
        let shown = match answer(read, self.search, self.format.into())? {
            Ok(shown) => shown,
            Err(why) => return print(&verdict_alone(&Verdict::Maybe.to_string(), why, self.format.into())),
        };
        let written = match (&self.certificate, shown.answer.certificate()) {
            (Some(out), Some(certificate)) => paths::write(out, certificate),
            (Some(out), None) => {
                console::warning(format!("a MAYBE has no certificate, so {} is not written", out.display()));
                Ok(())
            }
            (None, _) => Ok(()),
        };
        shown.print().and(written)
    }
}

/// Reads and proves. If a limit is met before the file is read, there is no answer but a sentence that says so.
pub(super) fn answer(
    read: impl FnOnce() -> Result<Problem, Failure> + Send + 'static,
    search: SearchArgs,
    format: Format,
) -> Result<Result<Shown, &'static str>, Failure> {
    let memory = MemoryLimit::new(search.memory);
    let shown = clock::within(search.timeout, Some(&|| memory.is_broken()), format, move |clock| {
        let problem = read()?;
        clock.settle_for(out_of_time(&problem));
        let options = options(&search).timeout(clock.left()).memory(memory.left()).try_other_strategy(true);
        let own = clock.clone();
        Ok(with_spinner(clock, || prove_on_this_thread(&problem, &options, move |answer| drop(own.settle_for(answer)))))
    })?;
    if let Some(bug) = shown.as_ref().ok().and_then(|shown| shown.answer.bug()) {
        console::error(format!(
            "{BUG_REPORT}{bug}\n\
             The answer holds only what the kernel has checked. Please report this, with the input file."
        ));
    }
    Ok(shown)
}

fn options(search: &SearchArgs) -> Options {
    let mut options = Options::default().timeout(search.timeout).rules(search.rules.into());
    if let Some(threads) = search.threads {
        options = options.threads(threads.get());
    }
    if let Some(width) = search.precision {
        options = options.precision(width);
    }
    search.disable.iter().fold(options, |options, name| options.disable(name))
}

/// On a terminal, shows the time that is left once a search takes long enough to wonder.
fn with_spinner<T>(clock: &Clock, search: impl FnOnce() -> T) -> T {
    const TICK: Duration = Duration::from_millis(250);
    if !std::io::stderr().is_terminal() {
        return search();
    }
    std::thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let spinner = ProgressBar::new_spinner();
            while ended.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) && !clock.left().is_zero() {
                spinner.set_message(format!("searching, for at most {} s more", clock.left().as_secs() + 1));
                spinner.tick();
            }
            spinner.finish_and_clear();
        });
        let result = search();
        drop(running);
        result
    })
}
