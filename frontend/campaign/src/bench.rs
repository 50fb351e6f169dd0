//! `surely bench`.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use surely_command::{Failure, SearchArgs, console};
use surely_formats::Problem;
use surely_kernel::Strategy;

use super::answers::Known;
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
  surely bench problems --rules verified --checker surely-verified")]
pub struct Bench {
    /// Problem files, and directories to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Known answers, tab-separated: problem names, and the columns `full` and `innermost`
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

struct Benchmark<'a> {
    settings: Settings,
    search: SearchArgs,
    known: HashMap<&'a str, Known>,
    table: Option<TableUsed>,
    checker: Option<SecondChecker>,
}

impl Bench {
    pub fn run(self) -> Result<(), Failure> {
        let entries = problems::find(&self.paths, None)?;
        let table = self.expect.as_ref().map(|path| Expected::read(path, &entries)).transpose()?;
        let benchmark = Benchmark {
            settings: Settings {
                checker: self.checker.clone(),
                ..Settings::new(self.search.to_arguments(), Vec::new())
            },
            search: SearchArgs { threads: Some(self.threads()), ..self.search.clone() },
            known: self.known(table.as_ref(), &entries)?,
            table: table.as_ref().map(Expected::used),
            checker: self.checker.as_ref().map(|command| SecondChecker::new(command, &self.search)).transpose()?,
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

    fn known<'a>(&self, table: Option<&Expected>, entries: &'a [Entry]) -> Result<HashMap<&'a str, Known>, Failure> {
        let mut all = HashMap::new();
        for entry in entries {
            let (listed, header) = (table.and_then(|table| table.of(entry)), self.in_header(entry)?);
            if listed.or(header).is_some() {
                let known = listed.unwrap_or_default().and(header.unwrap_or_default());
                let contradiction =
                    || Failure::usage(format!("the known answers of {:?} contradict each other", entry.name));
                all.insert(entry.name.as_str(), known.ok_or_else(contradiction)?);
            }
        }
        Ok(all)
    }

    /// A header answers the question that its file asks, which the flags may have changed.
    fn in_header(&self, entry: &Entry) -> Result<Option<Known>, Failure> {
        let (bytes, flags) = (entry.bytes()?, self.search.question);
        let known = Known::in_header(&bytes);
        if flags.property.is_none() && flags.start_terms.is_none() {
            return Ok(known);
        }
        let Ok(stated) = Problem::parse(&entry.name, &bytes) else { return Ok(None) };
        Ok(known.map(|known| known.carried(stated.statement(), flags.apply(stated.clone()).statement())))
    }
}

impl Benchmark<'_> {
    fn answer(&self, file: &Path, problem: &Problem, scratch: &Path) -> Result<Run, Failure> {
        let certificate = scratch.join("certificate.json");
        let run = ours::prove_and_check(file, &self.search, &certificate)?;
        match &self.checker {
            Some(checker) => checker.review(run, &Claim { file, problem, certificate: &certificate }, scratch),
            None => Ok(run),
        }
    }

    fn known(&self, entry: &Entry, strategy: Strategy) -> Option<Reply> {
        self.known.get(entry.name.as_str()).map(|known| Reply::of(known.under(strategy)))
    }
}

impl Task for Benchmark<'_> {
    fn settings(&self) -> Settings {
        self.settings.clone()
    }

    fn tables(&self) -> Vec<TableUsed> {
        self.table.iter().cloned().collect()
    }

    fn revise(&self, entry: &Entry, row: Row) -> Option<Row> {
        Some(Row { known: self.known(entry, row.strategy()?), ..row })
    }

    fn threads(&self) -> usize {
        self.search.threads.map_or(1, NonZeroUsize::get)
    }

    fn solve(&self, entry: &Entry, scratch: &Path) -> Result<Row, Failure> {
        let bytes = entry.bytes()?;
        let (strategy, run) = match Problem::parse(&entry.name, &bytes) {
            Ok(problem) => {
                let run = self.answer(&entry.path, &problem, scratch)?;
                (self.search.question.apply(problem).statement().strategy, run)
            }
            Err(error) => (self.search.question.strategy.map_or(Strategy::Full, Into::into), Run::unreadable(&error)),
        };
        let row = Row::new(entry, &bytes, strategy, vec![run]);
        Ok(Row { known: self.known(entry, strategy), ..row })
    }
}
