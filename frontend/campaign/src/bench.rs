//! `surely bench`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use surely_command::{Failure, PropertyArg, SearchArgs, console};
use surely_formats::Problem;
use surely_kernel::Strategy;

use super::expectations::Expectations;
use super::ours;
use super::problems::{self, Entry};
use super::report::Summary;
use super::results::{OURS, Reply, Row, Run, Settings, TableUsed};
use super::schedule::{ScheduleArgs, Task};
use super::second_checker::{Claim, SecondChecker};
use super::tables::Expected;

/// Prove many problems, check each certificate again, and compare with the known answers
///
/// Each problem gets a process of its own, so its time and memory are those of `surely prove`. The exit
/// status is 1 after a wrong answer, a rejected certificate or a crash.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surely bench examples --strategy innermost --timeout 10
  surely bench problems --expect answers.tsv --jobs 4 --out results.jsonl
  surely bench problems --property sast --expect answers.tsv
  surely bench problems --property probability --expect starts.tsv
  surely bench problems --rules verified --checker surely-verified")]
pub struct Bench {
    /// Problem files, and directories to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Known answers, tab-separated: problem names, and columns such as `full`, `innermost_runtime` or `upper`;
    /// with a column `start`, each row is a question of its own
    #[arg(long, value_name = "ANSWERS.tsv")]
    expect: Option<PathBuf>,
    /// Append the results to this file, and skip the problems that it already has
    #[arg(long, value_name = "RESULTS")]
    out: Option<PathBuf>,
    /// Also give each certificate to this program, as `COMMAND FILE.ari CERTIFICATE [flags]`, and fail if it disagrees
    #[arg(long, value_name = "COMMAND")]
    checker: Option<String>,
    #[command(flatten)]
    schedule: ScheduleArgs,
    #[command(flatten)]
    search: SearchArgs,
}

struct Benchmark {
    settings: Settings,
    search: SearchArgs,
    expectations: Expectations,
    table: Option<TableUsed>,
    checker: Option<SecondChecker>,
}

impl Bench {
    pub fn run(self) -> Result<(), Failure> {
        let entries = problems::find(&self.paths, None)?;
        let question = &self.search.question;
        let is_about_termination =
            matches!(question.property, None | Some(PropertyArg::Ast | PropertyArg::Termination))
                && question.from.is_none();
        let table =
            self.expect.as_ref().map(|path| Expected::read(path, &entries, is_about_termination)).transpose()?;
        let (entries, expectations) = Expectations::new(entries, table.as_ref(), question)?;
        let benchmark = Benchmark {
            settings: Settings {
                checker: self.checker.clone(),
                ..Settings::new(self.search.to_arguments(), Vec::new())
            },
            search: SearchArgs { threads: Some(self.threads()), ..self.search.clone() },
            expectations,
            table: table.as_ref().map(Expected::used),
            checker: self.checker.as_ref().map(|command| SecondChecker::new(command, self.search.rules)).transpose()?,
        };
        let mut summary = Summary::new(&benchmark.settings);
        self.schedule.run(&benchmark, &entries, self.out.as_deref(), &mut |_, row| {
            summary.add(&row);
            Ok(())
        })?;
        console::print(&summary.text())?;
        let (wrong, failed) = (summary.wrong(), summary.count(OURS, &[Reply::Rejected, Reply::Crash]));
        if wrong + failed > 0 {
            return Err(Failure::refuted(format!(
                "wrong answers: {wrong}; crashes and rejected certificates: {failed}"
            )));
        }
        summary.require_all_read()
    }

    /// Unless told otherwise, the jobs share the processors of this machine.
    fn threads(&self) -> NonZeroUsize {
        let processors = std::thread::available_parallelism().ok().filter(|_| !self.schedule.slurm);
        let share = processors.and_then(|all| NonZeroUsize::new(all.get() / self.schedule.jobs));
        self.search.threads.or(share).unwrap_or(NonZeroUsize::MIN)
    }
}

impl Benchmark {
    fn answer(&self, entry: &Entry, problem: &Problem, scratch: &Path) -> Result<Run, Failure> {
        let (file, certificate) = (entry.path.as_path(), scratch.join("certificate.json"));
        let search = SearchArgs { question: self.expectations.question(entry).clone(), ..self.search.clone() };
        let run = ours::prove_and_check(file, &search, &certificate)?;
        let claim = Claim { file, problem, flags: &search.question, certificate: &certificate };
        match &self.checker {
            Some(checker) => checker.review(run, &claim, scratch),
            None => Ok(run),
        }
    }
}

impl Task for Benchmark {
    fn settings(&self) -> Settings {
        self.settings.clone()
    }

    fn tables(&self) -> Vec<TableUsed> {
        self.table.iter().cloned().collect()
    }

    fn revise(&self, entry: &Entry, row: Row) -> Option<Row> {
        if row.property.is_none() {
            let known = self.expectations.about_termination(entry, row.strategy()?);
            return Some(row.with_known(known));
        }
        let bytes = entry.bytes().ok()?;
        let stated = Problem::parse(&entry.name, &bytes).ok()?;
        let asked = self.expectations.question(entry).apply(stated.clone()).ok()?;
        Some(row.with_known(self.expectations.known(entry, &bytes, stated.statement(), asked.statement()).ok()?))
    }

    fn threads(&self) -> usize {
        self.search.threads.map_or(1, NonZeroUsize::get)
    }

    fn solve(&self, entry: &Entry, scratch: &Path) -> Result<Row, Failure> {
        let bytes = entry.bytes()?;
        let flags = self.expectations.question(entry);
        let read = Problem::parse(&entry.name, &bytes).and_then(|stated| Ok((flags.apply(stated.clone())?, stated)));
        Ok(match read {
            Ok((asked, stated)) => {
                let known = self.expectations.known(entry, &bytes, stated.statement(), asked.statement())?;
                Row::about(entry, &bytes, asked.statement(), vec![self.answer(entry, &asked, scratch)?])
                    .with_known(known)
            }
            Err(error) => {
                let strategy = flags.strategy.map_or(Strategy::Full, Into::into);
                let row = Row::new(entry, &bytes, strategy, vec![Run::unreadable(&error)]);
                row.with_known(self.expectations.about_termination(entry, strategy))
            }
        })
    }
}
