//! The results format: a header line, then one line of JSON for each problem, appended as it is done.
//!
//! `docs/reference/results.md` specifies it. Within a version, fields may be added but never changed.

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use surely_command::Failure;
use surely_formats::InputError;
use surely_kernel::{Property, Statement, Strategy};

use super::problems::{self, Entry};
use super::supervisor::Execution;
use super::words::Said;
use super::{bounds, cannot, strategy_name};

const FORMAT: &str = "surely-results";
const VERSION: u64 = 1;
/// No line of results comes near this length, so a longer one is not read to its end.
const MAX_LINE_BYTES: u64 = 16 << 20;

/// The name of our own prover in a row.
pub(super) const OURS: &str = "surely";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Header {
    format: String,
    version: u64,
    /// How many problems the run has in all its shards.
    pub(super) problems: usize,
    pub(super) settings: Settings,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) tables: Vec<TableUsed>,
}

/// A table of answers as it was when the rows were judged by it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct TableUsed {
    /// Whose recorded answers it has. Without one, it has the known answers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) prover: Option<String>,
    pub(super) path: String,
    pub(super) digest: String,
}

/// What must be equal for rows to belong to one run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Settings {
    pub(super) release: String,
    /// The options of `surely prove`.
    pub(super) options: Vec<String>,
    pub(super) provers: Vec<Participant>,
    /// The command of `bench --checker`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) checker: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Participant {
    pub(super) name: String,
    /// The command, or the table and column, as the user wrote it.
    pub(super) source: String,
}

impl Settings {
    pub(super) fn new(options: Vec<String>, provers: Vec<Participant>) -> Self {
        Self { release: env!("CARGO_PKG_VERSION").to_owned(), options, provers, checker: None }
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "surely {} {}", self.release, self.options.join(" "))?;
        self.checker.iter().try_for_each(|checker| write!(out, "; checked by {checker}"))?;
        self.provers.iter().try_for_each(|prover| write!(out, "; {}={}", prover.name, prover.source))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum Reply {
    Yes,
    No,
    /// Bounds on a growth or on a probability.
    Bounds,
    Maybe,
    /// The prover had to be ended at the time limit.
    Timeout,
    /// The prover died, flooded its output, or printed no answer word.
    Crash,
    /// The kernel, or a second checker, rejected a certificate of our search.
    Rejected,
    /// We cannot read the problem.
    Unreadable,
}

impl Reply {
    pub(super) fn of(claim: Option<bool>) -> Self {
        claim.map_or(Self::Maybe, |yes| if yes { Self::Yes } else { Self::No })
    }

    pub(super) fn claim(self) -> Option<bool> {
        matches!(self, Self::Yes | Self::No).then_some(self == Self::Yes)
    }

    pub(super) fn is_answer(self) -> bool {
        matches!(self, Self::Yes | Self::No | Self::Bounds)
    }

    pub(super) fn contradicts(self, other: Self) -> bool {
        self != other && self.claim().and(other.claim()).is_some()
    }
}

impl fmt::Display for Reply {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&format!("{self:?}").to_uppercase())
    }
}

/// All that was found out about one problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) problem: String,
    pub(super) digest: String,
    pub(super) strategy: String,
    /// Present unless the question is about AST or termination, from all terms or from basic terms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) property: Option<Property>,
    /// `MAYBE` if a table or header lists the problem as open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) known: Option<Reply>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) known_bounds: Option<String>,
    pub(super) runs: Vec<Run>,
}

impl Row {
    pub(super) fn new(entry: &Entry, contents: &[u8], strategy: Strategy, runs: Vec<Run>) -> Self {
        let (problem, digest) = (entry.name.clone(), problems::digest(contents));
        let strategy = strategy_name(strategy).to_owned();
        Self { problem, digest, strategy, property: None, known: None, known_bounds: None, runs }
    }

    pub(super) fn about(entry: &Entry, contents: &[u8], question: &Statement, runs: Vec<Run>) -> Self {
        let property = (!is_about_termination(question)).then_some(question.property);
        Self { property, ..Self::new(entry, contents, question.strategy, runs) }
    }

    pub(super) fn with_known(self, known: Option<Said>) -> Self {
        let known_bounds = known.as_ref().and_then(|known| known.bounds.as_ref()).map(ToString::to_string);
        Self { known: known.map(|known| known.reply), known_bounds, ..self }
    }

    pub(super) fn known(&self) -> Option<Said> {
        Some(Said { reply: self.known?, bounds: self.known_bounds.as_deref().and_then(bounds::read) })
    }

    pub(super) fn strategy(&self) -> Option<Strategy> {
        [Strategy::Full, Strategy::Innermost].into_iter().find(|&strategy| strategy_name(strategy) == self.strategy)
    }

    /// Puts `run` in the place of that prover's earlier one.
    pub(super) fn set_run(&mut self, prover: &str, run: Option<Run>) {
        let place = self.runs.iter().position(|run| run.prover == prover);
        self.runs.splice(place.map_or(self.runs.len()..self.runs.len(), |place| place..place + 1), run);
    }

    pub(super) fn run_of(&self, prover: &str) -> Option<&Run> {
        self.runs.iter().find(|run| run.prover == prover)
    }

    pub(super) fn our_answer(&self) -> Said {
        self.run_of(OURS).map_or(Reply::Maybe.into(), Run::said)
    }
}

/// Whether the question is about AST or termination, from all terms or from basic terms.
pub(super) fn is_about_termination(question: &Statement) -> bool {
    matches!(question.property, Property::Ast | Property::Termination) && question.from.is_none()
}

/// What one prover said about one problem, and at what cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Run {
    pub(super) prover: String,
    pub(super) answer: Reply,
    /// The first line of an answer `BOUNDS`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) bounds: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) wall_ms: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cpu_ms: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) memory_kib: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) check_ms: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) second_check: Option<SecondCheck>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) detail: Option<String>,
    /// The folder under `findings/`, if the answer is refuted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) finding: Option<String>,
    /// The words about the runtime that the finding refutes, where the question was AST.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) wrong_runtime: Option<String>,
}

/// What the checker of `bench --checker` made of our certificate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SecondCheck {
    pub(super) outcome: Confirmation,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) wall_ms: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Confirmation {
    Confirmed,
    Disputed,
    /// The checker lacks a proof rule, or the problem cannot be put to it.
    Unchecked,
}

impl Run {
    pub(super) fn unmeasured(prover: &str, answer: impl Into<Said>) -> Self {
        let Said { reply, bounds } = answer.into();
        Self {
            prover: prover.to_owned(),
            answer: reply,
            bounds: bounds.as_ref().map(ToString::to_string),
            wall_ms: None,
            cpu_ms: None,
            memory_kib: None,
            check_ms: None,
            second_check: None,
            detail: None,
            finding: None,
            wrong_runtime: None,
        }
    }

    pub(super) fn measured(prover: &str, answer: impl Into<Said>, execution: &Execution) -> Self {
        Self {
            wall_ms: Some(milliseconds(execution.wall)),
            cpu_ms: Some(milliseconds(execution.cpu)),
            memory_kib: Some(execution.peak_bytes / 1024),
            ..Self::unmeasured(prover, answer)
        }
    }

    pub(super) fn said(&self) -> Said {
        let bounds = self.bounds.as_deref().filter(|_| self.answer == Reply::Bounds).and_then(bounds::read);
        Said { reply: self.answer, bounds }
    }

    pub(super) fn unreadable(error: &InputError) -> Self {
        let place = error.place().map_or_else(String::new, |(line, column)| format!("{line}:{column}: "));
        Self::unmeasured(OURS, Reply::Unreadable).because(&format!("{place}{}", error.cause()))
    }

    /// Adds a remark, on one line and of bounded length.
    pub(super) fn because(self, detail: &str) -> Self {
        let words = detail.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
        Self { detail: Some(words.skip(1).take(300).collect()), ..self }
    }
}

pub(super) fn milliseconds(duration: Duration) -> f64 {
    duration.as_micros() as f64 / 1000.0
}

impl Header {
    pub(super) fn new(problems: usize, settings: Settings, tables: Vec<TableUsed>) -> Self {
        Self { format: FORMAT.to_owned(), version: VERSION, problems, settings, tables }
    }
}

/// Reads the rows of a file one by one. A last line without its end was cut off, and does not count.
pub(super) struct Reader {
    path: PathBuf,
    input: BufReader<File>,
    lines: usize,
    /// The length of the whole lines read so far.
    pub(super) bytes: u64,
    pub(super) header: Option<Header>,
}

impl Reader {
    /// The header is absent if the run was killed before it had written one.
    pub(super) fn open(path: &Path) -> Result<Self, Failure> {
        let input = BufReader::new(File::open(path).map_err(cannot("read", path))?);
        let mut reader = Self { path: path.to_owned(), input, lines: 0, bytes: 0, header: None };
        let line = reader.line()?;
        let opening = format!(r#"{{"format":"{FORMAT}""#);
        if !line.ends_with(b"\n") && line.iter().zip(opening.bytes()).all(|(&found, wanted)| found == wanted) {
            return Ok(reader);
        }
        let value: serde_json::Value = serde_json::from_slice(&line).unwrap_or_default();
        if value["format"] != FORMAT {
            return Err(reader.fault("this is no results file of surely"));
        }
        if value["version"] != VERSION {
            return Err(
                reader.fault(format!("the results have version {}; this release reads {VERSION}", value["version"]))
            );
        }
        reader.header = Some(serde_json::from_value(value).map_err(|error| reader.fault(error))?);
        Ok(reader)
    }

    fn is_at_end(&mut self) -> bool {
        self.input.fill_buf().is_ok_and(<[u8]>::is_empty)
    }

    /// Settings that brought no row bind nobody, so a mistyped command can be corrected.
    pub(super) fn require(&mut self, settings: &Settings) -> Result<(), Failure> {
        let has_rows = !self.is_at_end();
        match &self.header {
            Some(header) if has_rows && header.settings != *settings => Err(self.fault(format!(
                "these results have other settings, and runs are never mixed\n  there: {}\n  here:  {settings}",
                header.settings
            ))),
            _ => Ok(()),
        }
    }

    pub(super) fn next_row(&mut self) -> Result<Option<Row>, Failure> {
        let line = self.line()?;
        if !line.ends_with(b"\n") {
            return Ok(None);
        }
        serde_json::from_slice(&line).map(Some).map_err(|error| self.fault(format!("a damaged row: {error}")))
    }

    fn line(&mut self) -> Result<Vec<u8>, Failure> {
        let mut line = Vec::new();
        self.input.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).map_err(cannot("read", &self.path))?;
        self.lines += 1;
        if line.ends_with(b"\n") {
            self.bytes += line.len() as u64;
        } else if line.len() as u64 == MAX_LINE_BYTES {
            return Err(self.fault("the line is too long for results"));
        }
        Ok(line)
    }

    pub(super) fn fault(&self, cause: impl fmt::Display) -> Failure {
        Failure::usage(format!("{}:{}: {cause}", self.path.display(), self.lines))
    }
}
