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
use surely_kernel::{Property, Statement, Strategy};

use self::findings::Findings;
use self::provers::Command;
use self::refutation::{Case, Refuter};
use super::problems::{self, Entry};
use super::report::Summary;
use super::results::{OURS, Participant, Reply, Row, Run, Settings, TableUsed};
use super::schedule::{ScheduleArgs, Task};
use super::tables::Recorded;
use super::{cannot, ours, words};

/// Run other provers beside surely, and prove their wrong answers wrong
///
/// Each refuted answer is shrunk to a small system, and gets a folder under DIR/findings. The exit status is
/// 1 if there is one. The same command goes on with a run that was stopped.
#[derive(clap::Args)]
#[command(mut_arg("timeout", |timeout| timeout.default_value("10")))]
#[command(after_help = "Examples:
  surely compare problems --prover 'mine=./mine --strategy {strategy} {file}' --out run
  surely compare problems --prover 'aprove=java -jar aprove.jar -m wst -p plain -t {timeout} {aprove}' --out run
  surely compare problems --prover 'mine=./mine {ari}' --property complexity --out run
  surely compare problems --recorded old=answers.tsv:old_innermost --strategy innermost --out run")]
pub struct Compare {
    /// Problem files, and directories to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A prover to run, never through a shell; {file}, {ari}, {wst}, {aprove}, {strategy}, {property}, {from},
    /// {timeout} and {category} are filled in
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
        let property = search.question.property.map_or(Property::Ast, Into::into);
        Ok(Comparison {
            commands: self.prover.iter().map(|prover| Command::new(prover, &search)).collect::<Result<_, _>>()?,
            recorded: self
                .recorded
                .iter()
                .map(|prover| Recorded::read(prover, entries, property))
                .collect::<Result<_, _>>()?,
            refuter: Refuter::new(Findings::under(&self.out)?, self.shrink_timeout),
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
        if row.our_answer().reply == Reply::Unreadable {
            return Some(row);
        }
        for recorded in &self.recorded {
            let mut new = recorded.run(entry, row.strategy()?, row.property.unwrap_or(Property::Ast));
            let old = row.run_of(&recorded.name);
            let finding = old.and_then(|old| old.finding.clone());
            match new.as_mut().filter(|new| new.said().contradicts(&row.our_answer())) {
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
        let read = Problem::parse(&entry.name, &bytes);
        let (asked, stated) = match read.and_then(|stated| Ok((self.search.question.apply(stated.clone())?, stated))) {
            Ok(both) => both,
            Err(error) => {
                let strategy = self.search.question.strategy.map_or(Strategy::Full, Into::into);
                return Ok(Row::new(entry, &bytes, strategy, vec![Run::unreadable(&error)]));
            }
        };
        let case = self.case(entry, &bytes, stated, asked, scratch)?;
        let (statement, mut about_runtime) = (case.asked.statement(), None);
        let mut runs = vec![case.our_run.clone()];
        for command in &self.commands {
            runs.push(match command.refusal(&case.asked) {
                Some(run) => run,
                None => self.judge(command, &case, &mut about_runtime)?,
            });
        }
        for recorded in &self.recorded {
            let Some(mut run) = recorded.run(entry, statement.strategy, statement.property) else { continue };
            if run.said().contradicts(&case.our_run.said()) {
                run.finding = Some(self.refuter.refute_record(&case, recorded, &run.said())?);
            }
            runs.push(run);
        }
        Ok(Row::about(entry, &bytes, statement, runs))
    }
}

impl Comparison {
    /// Answers the problem, in a file that does not ask the other provers for anything else.
    fn case<'a>(
        &self,
        entry: &'a Entry,
        bytes: &[u8],
        stated: Problem,
        asked: Problem,
        scratch: &'a Path,
    ) -> Result<Case<'a>, Failure> {
        // For the termination of a system with probabilities, they get the system without them.
        let asked = match asked.statement().property {
            Property::Termination if asked.statement().system.is_sure() => asked.with_property(Property::Ast),
            Property::Termination => Problem::from(asked.statement().as_ast()),
            _ => asked,
        };
        let (mut problem, mut file, mut contents) = (stated, entry.path.clone(), bytes.to_vec());
        if is_overruled(problem.statement(), asked.statement()) {
            (problem, file, contents) = (asked.clone(), scratch.join("problem.ari"), asked.to_ari().text().into());
            std::fs::write(&file, &contents).map_err(cannot("write", &file))?;
        }
        let (search, certificate) = (self.search.clone(), scratch.join("original.json"));
        let our_run = ours::prove_and_check(&file, &search, &certificate)?;
        Ok(Case { entry, problem, asked, file, contents, search, certificate, our_run, scratch })
    }

    /// Runs a prover, and refutes its answer if we can. Asked for AST, it may say more, and that is judged too. Our own
    /// answer about the runtime is then kept in `about_runtime`.
    fn judge<'a>(
        &self,
        command: &Command,
        case: &Case<'a>,
        about_runtime: &mut Option<Case<'a>>,
    ) -> Result<Run, Failure> {
        let (mut run, execution) = command.run(&case.file, &case.asked, case.scratch, self.search.timeout)?;
        if run.said().contradicts(&case.our_run.said()) {
            run.finding = Some(self.refuter.refute_command(case, command, &run.said(), &execution)?);
            return Ok(run);
        }
        let (line, statement) = (ours::first_line(&execution), case.asked.statement());
        let says_more = run.answer != Reply::No && words::about_runtime(line).is_some();
        if statement.property != Property::Ast || statement.system.is_sure() || !says_more {
            return Ok(run);
        }
        let case = match about_runtime {
            Some(case) => case,
            None => about_runtime.insert(case.about_runtime()?),
        };
        let claim = case.claim_in(&run, &execution);
        if claim.contradicts(&case.our_run.said()) {
            run.finding = Some(self.refuter.refute_command(case, command, &claim, &execution)?);
            run.wrong_runtime = Some(line.trim().to_owned());
        }
        Ok(run)
    }
}

/// A prover that obeys the file must not be blamed for answering another question than ours.
fn is_overruled(stated: &Statement, asked: &Statement) -> bool {
    let is_the_same_goal = stated.property == asked.property
        || ((stated.property, asked.property) == (Property::Termination, Property::Ast) && stated.system.is_sure());
    (stated.strategy == Strategy::Innermost && asked.strategy == Strategy::Full)
        || stated.start != asked.start
        || stated.system != asked.system
        || !is_the_same_goal
}
