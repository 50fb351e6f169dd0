//! From a wrong answer on some problem to a small finding that repeats it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use surely_command::{Failure, PropertyArg, SearchArgs};
use surely_formats::Problem;
use surely_kernel::{Property, Statement, System};

use super::findings::{self, CERTIFICATE, Finding, Findings, SYSTEM};
use super::provers::Command;
use super::shrink;
use crate::problems::Entry;
use crate::results::{Reply, Run};
use crate::supervisor::Execution;
use crate::tables::Recorded;
use crate::words::{self, Said};
use crate::{cannot, ours};

/// The memory of tried candidates is emptied at this size, so that a long run does not grow.
const REMEMBERED_CANDIDATES: usize = 4096;
/// Only small candidates come up again.
const REMEMBERED_BYTES: usize = 512;

/// A problem that we have answered.
#[derive(Clone)]
pub(super) struct Case<'a> {
    pub(super) entry: &'a Entry,
    /// As the file states it.
    pub(super) problem: Problem,
    /// With the strategy of the run.
    pub(super) asked: Problem,
    pub(super) file: PathBuf,
    pub(super) contents: Vec<u8>,
    /// How we have searched. It may be for SAST where the others are asked for AST.
    pub(super) search: SearchArgs,
    pub(super) certificate: PathBuf,
    pub(super) our_run: Run,
    pub(super) scratch: &'a Path,
}

impl Case<'_> {
    /// The question about another system, and a file that states as much of it as the original file did.
    fn with_system(&self, system: &System) -> (Problem, String) {
        let with = |problem: &Problem| problem.clone().with_system(system.clone());
        let stated = with(&self.problem).with_property(self.asked.statement().property);
        (with(&self.asked), stated.to_ari().text().to_owned())
    }

    /// The same case, with our answer about the runtime.
    pub(super) fn about_runtime(&self) -> Result<Self, Failure> {
        let (mut search, certificate) = (self.search.clone(), self.scratch.join("runtime.json"));
        search.question.property = Some(PropertyArg::Sast);
        let our_run = ours::prove_and_check(&self.file, &search, &certificate)?;
        Ok(Self { search, certificate, our_run, ..self.clone() })
    }

    /// The question that we have answered.
    fn ours(&self) -> Statement {
        let asked = self.asked.statement().clone();
        if self.search.question.property == Some(PropertyArg::Sast) {
            asked.with_property(Property::Sast)
        } else {
            asked
        }
    }

    /// What a prover's output says to that question. Where it was asked for AST, a plain YES says nothing about SAST.
    pub(super) fn claim_in(&self, run: &Run, execution: &Execution) -> Said {
        if self.ours().property == self.asked.statement().property {
            return run.said();
        }
        let has_ended_well = run.answer != Reply::Crash;
        words::about_runtime(ours::first_line(execution)).filter(|_| has_ended_well).unwrap_or(Reply::Maybe).into()
    }

    fn unshrunk<'a>(
        &'a self,
        claim: &'a Said,
        output: String,
        command: Option<&'a Command>,
    ) -> Result<Finding<'a>, Failure> {
        let name = Path::new("original").with_extension(self.file.extension().unwrap_or_default());
        Ok(Finding {
            asked: &self.asked,
            question: &self.search.question,
            claim,
            system: self.problem.to_ari().text().to_owned(),
            certificate: std::fs::read(&self.certificate).map_err(cannot("read", &self.certificate))?,
            output,
            original: command.map(|_| (name.to_string_lossy().into_owned(), self.contents.as_slice())),
            command,
        })
    }
}

pub(super) struct Refuter {
    findings: Findings,
    patience: Duration,
    /// Whether a prover, with a wrong answer, is refuted on a candidate.
    tried: Mutex<HashMap<String, bool>>,
}

impl Refuter {
    pub(super) fn new(findings: Findings, patience: Duration) -> Self {
        Self { findings, patience, tried: Mutex::default() }
    }

    pub(super) fn directory(&self) -> &Path {
        self.findings.directory()
    }

    /// A recorded answer speaks of its own problem only, so it is neither shrunk nor merged with another.
    pub(super) fn refute_record(&self, case: &Case, recorded: &Recorded, claim: &Said) -> Result<String, Failure> {
        let name = findings::name(&recorded.name, claim, &case.ours(), &case.entry.name);
        let word = recorded.word(case.entry).unwrap_or_default();
        let output = format!("{word}\nrecorded for {:?} in {:?}\n", case.entry.name, recorded.source);
        self.findings.add(&name, &case.unshrunk(claim, output, None)?)?;
        Ok(name)
    }

    /// Removes the finding for a recorded answer that has been corrected.
    pub(super) fn withdraw(&self, name: &str) {
        self.findings.remove(name);
    }

    /// Returns the name of the finding.
    pub(super) fn refute_command(
        &self,
        case: &Case,
        command: &Command,
        claim: &Said,
        first: &Execution,
    ) -> Result<String, Failure> {
        let name_for = |system| findings::name(&command.name, claim, &case.ours(), &shrink::fingerprint(system));
        let small = self.shrunk(case, command, claim, first.wall)?;
        let name = name_for(&small);
        if self.findings.has(&name) {
            return Ok(name);
        }
        let (asked, system) = case.with_system(&small);
        let (file, certificate) = (write_candidate(case, &system)?, case.scratch.join(CERTIFICATE));
        let our_run = ours::prove_and_check(&file, &case.search, &certificate)?;
        let (run, execution) = command.run(&file, &asked, case.scratch, case.search.timeout)?;
        if case.claim_in(&run, &execution) == *claim && claim.contradicts(&our_run.said()) {
            let certificate = std::fs::read(&certificate).map_err(cannot("read", &certificate))?;
            let output = findings::output_of(&execution);
            let finding = Finding {
                asked: &asked,
                question: &case.search.question,
                claim,
                system,
                certificate,
                output,
                original: None,
                command: Some(command),
            };
            return self.findings.add(&name, &finding).map(|()| name);
        }
        // The prover is not deterministic, or its answer hangs on the file's format or name.
        let name = name_for(&case.asked.statement().system);
        self.findings.add(&name, &case.unshrunk(claim, findings::output_of(first), Some(command))?).map(|()| name)
    }

    fn shrunk(&self, case: &Case, command: &Command, claim: &Said, their_time: Duration) -> Result<System, Failure> {
        // A smaller system that takes far longer than the original is a poor step to take.
        let limit = |time: Duration| (time * 5 + Duration::from_secs(1)).min(case.search.timeout);
        let our_time = Duration::from_secs_f64(case.our_run.wall_ms.unwrap_or_default() / 1000.0);
        let search = SearchArgs { timeout: limit(our_time), ..case.search.clone() };
        let tried = || self.tried.lock().unwrap_or_else(PoisonError::into_inner);
        shrink::shrink(&case.asked.statement().system, Instant::now() + self.patience, |candidate| {
            let (asked, text) = case.with_system(candidate);
            let key = format!(
                "{}\n{claim}\n{:?}\n{:?}\n{text}",
                command.name,
                asked.statement().strategy,
                search.question.property
            );
            if command.refusal(&asked).is_some() {
                return Ok(false);
            }
            if let Some(&is_refuted) = tried().get(&key) {
                return Ok(is_refuted);
            }
            let file = write_candidate(case, &text)?;
            let we_deny = || {
                ours::prove(&file, &search, &case.scratch.join(CERTIFICATE)).map(|run| claim.contradicts(&run.said()))
            };
            let they_claim = || {
                let (run, execution) = command.run(&file, &asked, case.scratch, limit(their_time))?;
                Ok::<_, Failure>(case.claim_in(&run, &execution) == *claim)
            };
            #[expect(clippy::if_same_then_else, reason = "the branches differ in which prover runs first")]
            let is_refuted =
                if our_time <= their_time { we_deny()? && they_claim()? } else { they_claim()? && we_deny()? };
            let mut tried = tried();
            if tried.len() == REMEMBERED_CANDIDATES {
                tried.clear();
            }
            if key.len() <= REMEMBERED_BYTES {
                tried.insert(key, is_refuted);
            }
            Ok(is_refuted)
        })
    }
}

fn write_candidate(case: &Case, text: &str) -> Result<PathBuf, Failure> {
    let file = case.scratch.join(SYSTEM);
    std::fs::write(&file, text).map_err(cannot("write", &file))?;
    Ok(file)
}
