//! `surely compare`.

mod edits;
mod findings;
mod placeholders;
mod provers;
mod refutation;
mod shrink;

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use surely_command::{Failure, SearchArgs, console};
use surely_formats::Problem;
use surely_kernel::{Property, Strategy};

use self::findings::Findings;
use self::provers::Command;
use self::refutation::{Case, Refuter};
use super::problems::{self, Entry};
use super::report::Summary;
use super::results::{OURS, Participant, Reply, Row, Run, Settings, TableUsed};
use super::schedule::{ScheduleArgs, Task};
use super::tables::Recorded;
use super::{cannot, ours};

/// Run other provers beside surely, and prove their wrong answers wrong
///
/// Each refuted answer is shrunk to a small system, and gets a folder under DIR/findings. The exit status is
/// 1 if there is one. The same command goes on with a run that was stopped.
#[derive(clap::Args)]
#[command(mut_arg("timeout", |timeout| timeout.default_value("10")))]
#[command(after_help = "Examples:
  surely compare problems --prover 'mine=./mine --strategy {strategy} {file}' --out run
  surely compare problems --prover 'aprove=java -jar aprove.jar -m wst -p plain -t {timeout} {aprove}' --out run
  surely compare problems --recorded old=answers.tsv:old_innermost --strategy innermost --out run")]
pub struct Compare {
    /// Problem files, and directories to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A prover to run, never through a shell; {file}, {ari}, {wst}, {aprove}, {strategy}, {timeout} and {category}
    /// are filled in
    #[arg(long, value_name = "NAME=COMMAND", value_parser = provers::participant, required_unless_present = "recorded")]
    prover: Vec<Participant>,
    /// A prover's answers from a tab-separated table whose first column names the problems
    #[arg(long, value_name = "NAME=FILE.tsv:COLUMN", value_parser = provers::participant)]
    recorded: Vec<Participant>,
    /// The directory for the results and the findings
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The time to spend on shrinking one refutation
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = surely_command::seconds)]
    shrink_timeout: Duration,
    #[command(flatten)]
    schedule: ScheduleArgs,
    #[command(flatten)]
    search: SearchArgs,
}

struct Comparison {
    settings: Settings,
    search: SearchArgs,
    commands: Vec<Command>,
    recorded: Vec<Recorded>,
    refuter: Refuter,
}

impl Compare {
    pub fn run(self) -> Result<(), Failure> {
        let entries = problems::find(&self.paths, Some(&self.out.join("findings")))?;
        let comparison = self.comparison(&entries)?;
        let results = self.schedule.shard.map_or("results.jsonl".to_owned(), |shard| format!("results-{shard}.jsonl"));
        let mut summary = Summary::new(&comparison.settings);
        self.schedule.run(&comparison, &entries, Some(&self.out.join(results)), &mut |_, row| {
            summary.add(&row);
            Ok(())
        })?;
        console::print(&summary.text())?;
        if summary.count(OURS, &[Reply::Rejected, Reply::Crash]) > 0 {
            console::note("warning: surely itself failed on some problems, which is a bug; please report it");
        }
        match summary.refuted() {
            0 => summary.require_all_read(),
            count => Err(Failure::refuted(format!(
                "refuted answers: {count}; see {}",
                comparison.refuter.directory().display()
            ))),
        }
    }

    fn comparison(&self, entries: &[Entry]) -> Result<Comparison, Failure> {
        let provers = [self.prover.as_slice(), &self.recorded].concat();
        let mut names = BTreeSet::new();
        if let Some(twice) = provers.iter().find(|prover| !names.insert(&prover.name)) {
            return Err(Failure::usage(format!("two provers are named {:?}", twice.name)));
        }
        // With one thread, a problem always gets the same certificate and shrinks in the same way.
        let search = SearchArgs { threads: self.search.threads.or(Some(NonZeroUsize::MIN)), ..self.search.clone() };
        Ok(Comparison {
            commands: self
                .prover
                .iter()
                .map(|prover| Command::new(prover, search.timeout))
                .collect::<Result<_, _>>()?,
            recorded: self.recorded.iter().map(|prover| Recorded::read(prover, entries)).collect::<Result<_, _>>()?,
            refuter: Refuter::new(Findings::under(&self.out)?, search.clone(), self.shrink_timeout),
            settings: Settings::new(search.to_arguments(), provers),
            search,
        })
    }
}

impl Task for Comparison {
    fn settings(&self) -> Settings {
        self.settings.clone()
    }

    fn tables(&self) -> Vec<TableUsed> {
        self.recorded.iter().map(Recorded::used).collect()
    }

    fn revise(&self, entry: &Entry, mut row: Row) -> Option<Row> {
        if row.our_answer() == Reply::Unreadable {
            return Some(row);
        }
        for recorded in &self.recorded {
            let (old, mut new) = (row.run_of(&recorded.name), recorded.run(entry, row.strategy()?));
            let finding = old.and_then(|old| old.finding.clone());
            match new.as_mut().filter(|new| new.answer.contradicts(row.our_answer())) {
                // A new finding needs our certificate, which only a new run has.
                Some(refuted) => refuted.finding = Some(finding?),
                None => finding.iter().for_each(|name| self.refuter.withdraw(name)),
            }
            row.set_run(&recorded.name, new);
        }
        Some(row)
    }

    fn threads(&self) -> usize {
        self.search.threads.map_or(1, NonZeroUsize::get)
    }

    fn solve(&self, entry: &Entry, scratch: &Path) -> Result<Row, Failure> {
        let bytes = entry.bytes()?;
        let problem = match Problem::parse(&entry.name, &bytes) {
            Ok(problem) => problem,
            Err(error) => {
                let strategy = self.search.question.strategy.map_or(Strategy::Full, Into::into);
                return Ok(Row::new(entry, &bytes, strategy, vec![Run::unreadable(&error)]));
            }
        };
        let statement = self.search.question.apply(problem.clone()).statement().as_ast();
        // A prover that obeys the file must not be blamed for answering another question than ours. For the
        // termination of a system with probabilities, it gets the system without them.
        let stated = problem.statement();
        let is_overruled = (stated.strategy == Strategy::Innermost && statement.strategy == Strategy::Full)
            || stated.start != statement.start
            || (!stated.system.is_sure() && (stated.property != Property::Ast || statement.system.is_sure()));
        let (mut file, mut contents) = (entry.path.clone(), bytes.clone());
        let asked = if statement.system == stated.system {
            problem
                .clone()
                .with_property(Property::Ast)
                .with_strategy(statement.strategy)
                .with_start_terms(statement.start)
        } else {
            Problem::from(statement)
        };
        let problem = if is_overruled { asked.clone() } else { problem };
        if is_overruled {
            (file, contents) = (scratch.join("problem.ari"), problem.to_ari().text().into());
            std::fs::write(&file, &contents).map_err(cannot("write", &file))?;
        }

        let certificate = scratch.join("original.json");
        let our_run = ours::prove_and_check(&file, &self.search, &certificate)?;
        let case = Case { entry, problem, asked, file, contents, certificate, our_run, scratch };
        let mut runs = vec![case.our_run.clone()];
        for command in &self.commands {
            if let Some(run) = command.refusal(&case.asked) {
                runs.push(run);
                continue;
            }
            let (mut run, execution) = command.run(&case.file, &case.asked, scratch, self.search.timeout)?;
            if run.answer.contradicts(case.our_run.answer) {
                run.finding = Some(self.refuter.refute_command(&case, command, run.answer, &execution)?);
            }
            runs.push(run);
        }
        for recorded in &self.recorded {
            let Some(mut run) = recorded.run(entry, case.asked.statement().strategy) else { continue };
            if run.answer.contradicts(case.our_run.answer) {
                run.finding = Some(self.refuter.refute_record(&case, recorded, run.answer)?);
            }
            runs.push(run);
        }
        Ok(Row::new(entry, &bytes, case.asked.statement().strategy, runs))
    }
}
