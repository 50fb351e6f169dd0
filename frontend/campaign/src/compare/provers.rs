//! The other provers, as commands to run.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::Path;
use std::sync::Once;
use std::time::Duration;

use surely_command::{Failure, SearchArgs, console};
use surely_formats::Problem;
use surely_formats::write::{APROVE_MAX_WEIGHT, Dialect, fits_weight};

use super::placeholders::{self, Piece, copy_name};
use crate::results::{OURS, Participant, Reply, Run};
use crate::supervisor::{self, Ending, Execution};
use crate::words::{self, Said};
use crate::{cannot, ours};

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
    words: Vec<Vec<Piece>>,
    /// Those of the copies that it takes.
    dialects: BTreeSet<Dialect>,
    timeout: Duration,
    /// The text of `--from`.
    from: Option<String>,
    weight_warning: Once,
}

impl Command {
    pub(super) fn new(Participant { name, source }: &Participant, search: &SearchArgs) -> Result<Self, Failure> {
        let (timeout, from) = (search.timeout, search.question.from.clone());
        if from.is_some() && !source.contains("{from}") {
            return Err(Failure::usage(format!(
                "no file holds the term of --from, so the command of {name:?} needs {{from}}"
            )));
        }
        let words = shlex::split(source).filter(|words| !words.is_empty());
        let words =
            words.ok_or_else(|| Failure::usage(format!("the command of {name:?} is empty or has an open quote")))?;
        let words: Vec<Vec<Piece>> = words.iter().map(|word| placeholders::pieces(word)).collect();
        if words.iter().flatten().all(|piece| matches!(piece, Piece::Text(_))) {
            console::warning(format!(
                "the command of {name:?} has no {{file}}, {{ari}}, {{wst}} or {{aprove}}, so it does not get the problem"
            ));
        }
        let dialect = |piece: &Piece| if let Piece::Copy(dialect) = piece { Some(*dialect) } else { None };
        let dialects = words.iter().flatten().filter_map(dialect).collect();
        Ok(Self { name: name.clone(), words, dialects, timeout, from, weight_warning: Once::new() })
    }

    /// The words of the command, with all placeholders filled in but those for files.
    pub(super) fn words(&self, problem: &Problem) -> Vec<Vec<Piece>> {
        let filled = |piece: &Piece| match piece {
            Piece::Text(text) => Piece::Text(placeholders::filled(text, problem, self.timeout, self.from.as_deref())),
            file => file.clone(),
        };
        self.words.iter().map(|word| word.iter().map(filled).collect()).collect()
    }

    /// The name and the text of each copy that the command takes.
    pub(super) fn copies(&self, problem: &Problem) -> Vec<(&'static str, String)> {
        let copy = |&dialect: &Dialect| (copy_name(dialect, problem), problem.to_dialect(dialect).text().to_owned());
        self.dialects.iter().map(copy).collect()
    }

    /// The run that stands for a problem that cannot be put to this prover. If it misread the weights, it would be
    /// blamed for an answer about another system.
    pub(super) fn refusal(&self, problem: &Problem) -> Option<Run> {
        if !self.dialects.contains(&Dialect::Aprove) || fits_weight(&problem.statement().system, APROVE_MAX_WEIGHT) {
            return None;
        }
        self.weight_warning.call_once(|| {
            console::warning(format!(
                "{:?} is not asked where weights are beyond AProVE's; `generate --max-weight {APROVE_MAX_WEIGHT}` avoids them",
                self.name
            ));
        });
        Some(Run::unmeasured(&self.name, Reply::Maybe).because("not asked, as the weights are beyond 32 bits"))
    }

    /// Runs the prover on `file`, which holds the rules of `problem`, for at most `limit`. Copies go in `scratch`.
    pub(super) fn run(
        &self,
        file: &Path,
        problem: &Problem,
        scratch: &Path,
        limit: Duration,
    ) -> Result<(Run, Execution), Failure> {
        for (name, text) in self.copies(problem) {
            let copy = scratch.join(name);
            std::fs::write(&copy, text).map_err(cannot("write", &copy))?;
        }
        let spelled = |piece: Piece| match piece {
            Piece::Text(text) => OsString::from(text),
            Piece::File => file.into(),
            Piece::Copy(dialect) => scratch.join(copy_name(dialect, problem)).into(),
        };
        let command: Vec<OsString> =
            self.words(problem).into_iter().map(|word| word.into_iter().map(spelled).collect()).collect();
        let mut execution = supervisor::execute(&command, limit)?;
        let word = words::read(ours::first_line(&execution), problem.statement().property);
        if execution.ending == Ending::TimeLimit && word.is_some() {
            execution.wall = execution.first_output.unwrap_or(execution.wall);
        }
        let run = |answer: Said| Run::measured(&self.name, answer, &execution);
        let run = match (execution.ending, word) {
            (Ending::Status(0), Some(answer)) => run(answer),
            (Ending::Status(status), Some(answer)) => run(answer).because(&format!("exit status {status}")),
            (Ending::Status(_), None) => {
                run(Reply::Crash.into()).because(&format!("no answer word; {}", ours::describe(&execution)))
            }
            (Ending::TimeLimit, Some(answer)) => run(answer).because("it answered, and was ended at the time limit"),
            (Ending::TimeLimit, None) => run(Reply::Timeout.into()),
            (Ending::Signal(_) | Ending::Flood, _) => run(Reply::Crash.into()).because(&ours::describe(&execution)),
        };
        Ok((run, execution))
    }
}
