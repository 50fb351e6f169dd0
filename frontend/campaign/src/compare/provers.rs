//! The other provers: commands to run, and columns of recorded answers.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use surely_command::{Failure, console};
use surely_kernel::{Statement, Strategy};

use crate::answers::{self, Known, Table};
use crate::problems::Entry;
use crate::results::{OURS, Participant, Reply, Run};
use crate::supervisor::{self, Ending, Execution};
use crate::{ours, strategy_name};

/// Reads `NAME=SOURCE`.
pub(super) fn participant(text: &str) -> Result<Participant, String> {
    let (name, source) = text.split_once('=').ok_or("give a name first, and then `=`")?;
    if name.is_empty() || name.contains(char::is_control) || name == OURS {
        return Err(format!("{name:?} cannot be the name of another prover"));
    }
    Ok(Participant { name: name.to_owned(), source: source.to_owned() })
}

/// A command line with placeholders.
pub(super) struct Command {
    pub(super) name: String,
    words: Vec<String>,
    timeout: Duration,
}

impl Command {
    pub(super) fn new(Participant { name, source }: &Participant, timeout: Duration) -> Result<Self, Failure> {
        let words = shlex::split(source).filter(|words| !words.is_empty());
        let words =
            words.ok_or_else(|| Failure::usage(format!("the command of {name:?} is empty or has an open quote")))?;
        if !source.contains("{file}") {
            console::note(format!("warning: the command of {name:?} has no {{file}}, so it does not get the problem"));
        }
        Ok(Self { name: name.clone(), words, timeout })
    }

    /// The words of the command, each cut at `{file}`, with the other placeholders filled in.
    pub(super) fn around_the_file(&self, statement: &Statement) -> Vec<Vec<String>> {
        let is_sure = statement.system.rules().iter().all(|(_, rule)| rule.is_sure());
        let division = if statement.strategy == Strategy::Innermost { "Innermost" } else { "Standard" };
        let category = format!("{}_{division}", if is_sure { "TRS" } else { "PTRS" });
        let filled = |piece: &str| {
            piece
                .replace("{strategy}", strategy_name(statement.strategy))
                .replace("{timeout}", &self.timeout.as_secs_f64().to_string())
                .replace("{category}", &category)
        };
        self.words.iter().map(|word| word.split("{file}").map(filled).collect()).collect()
    }

    /// Runs the prover on `file`, which holds `statement`, for at most `limit`.
    pub(super) fn run(&self, file: &Path, statement: &Statement, limit: Duration) -> Result<(Run, Execution), Failure> {
        let joined =
            |pieces: Vec<String>| pieces.into_iter().map(OsString::from).collect::<Vec<_>>().join(file.as_os_str());
        let command: Vec<OsString> = self.around_the_file(statement).into_iter().map(joined).collect();
        let execution = supervisor::execute(&command, limit)?;
        let run = |answer| Run::measured(&self.name, answer, &execution);
        let run = match (execution.ending, ours::first_word(&execution)) {
            (Ending::Status(0), Some(answer)) => run(answer),
            (Ending::Status(status), Some(answer)) => run(answer).because(&format!("exit status {status}")),
            (Ending::Status(_), None) => {
                run(Reply::Crash).because(&format!("no answer word; {}", ours::describe(&execution)))
            }
            (Ending::TimeLimit, _) => run(Reply::Timeout),
            (Ending::Signal(_) | Ending::Flood, _) => run(Reply::Crash).because(&ours::describe(&execution)),
        };
        Ok((run, execution))
    }
}

/// A column of answers that a prover gave elsewhere.
pub(super) struct Recorded {
    pub(super) name: String,
    pub(super) source: String,
    table: Table,
    column: usize,
    /// The column `COLUMN_ms`.
    times: Option<usize>,
    /// The strategy that the column's heading names.
    strategy: Option<Strategy>,
}

impl Recorded {
    pub(super) fn read(Participant { name, source }: &Participant, entries: &[Entry]) -> Result<Self, Failure> {
        let malformed = || Failure::usage(format!("write --recorded {name}=FILE.tsv:COLUMN"));
        let (path, heading) = source.rsplit_once(':').ok_or_else(malformed)?;
        let table = Table::read(Path::new(path))?;
        let column = table.column(heading).ok_or_else(|| table.lacks(&format!("{heading:?}")))?;
        table.require_answers(column)?;
        table.require_some_of(entries)?;
        let is_named = |&strategy: &Strategy| heading.rsplit(['_', '-', ' ']).next() == Some(strategy_name(strategy));
        let strategy = [Strategy::Full, Strategy::Innermost].into_iter().find(is_named);
        let times = table.column(&format!("{heading}_ms"));
        Ok(Self { name: name.clone(), source: source.clone(), table, column, times, strategy })
    }

    pub(super) fn word(&self, entry: &Entry) -> Option<&str> {
        self.table.cell(entry, self.column)
    }

    pub(super) fn run(&self, entry: &Entry, strategy: Strategy) -> Option<Run> {
        let answer = answers::reply(self.word(entry)?)?;
        let time = self.times.and_then(|times| self.table.cell(entry, times)?.trim().parse::<f64>().ok());
        let run = Run {
            wall_ms: time.filter(|time| time.is_finite() && *time >= 0.0),
            ..Run::unmeasured(&self.name, answer)
        };
        // An answer for the other strategy counts only as far as it implies one for this strategy.
        Some(match self.strategy.filter(|&named| named != strategy && answer.claim().is_some()) {
            Some(named) => Run { answer: Reply::of(Known::only(named, answer.claim()).under(strategy)), ..run }
                .because(&format!("recorded as {answer} for {} rewriting", strategy_name(named))),
            None => run,
        })
    }
}
