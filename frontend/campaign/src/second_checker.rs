//! `bench --checker`: another program that checks our certificates, called as `surely-verified` is.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use surely_command::{Failure, QuestionArgs, RulesArg};
use surely_formats::Problem;
use surely_formats::read::Syntax;
use surely_kernel::Scope;

use super::results::{Confirmation, Reply, Run, SecondCheck, milliseconds};
use super::supervisor::{self, Ending, Execution};
use super::{cannot, ours};

/// The exit status for a problem that the checker cannot read.
const UNREADABLE: Ending = Ending::Status(2);
/// The exit status for a proof rule that the checker lacks.
const UNKNOWN_RULE: Ending = Ending::Status(3);
const TIME_LIMIT: Duration = Duration::from_secs(300);

pub(super) struct SecondChecker {
    words: Vec<OsString>,
    /// Whether the certificates keep to the verified rules, so that a checker has no excuse for lacking one.
    must_have_every_rule: bool,
}

/// A question with our certificate for it.
pub(super) struct Claim<'a> {
    pub(super) file: &'a Path,
    /// What `file` holds, with the question of the flags.
    pub(super) problem: &'a Problem,
    pub(super) flags: &'a QuestionArgs,
    pub(super) certificate: &'a Path,
}

impl SecondChecker {
    pub(super) fn new(command: &str, rules: RulesArg) -> Result<Self, Failure> {
        let words = shlex::split(command).filter(|words| !words.is_empty());
        let words = words.ok_or_else(|| Failure::usage("the command of --checker is empty or has an open quote"))?;
        Ok(Self {
            words: words.into_iter().map(OsString::from).collect(),
            must_have_every_rule: rules == RulesArg::Verified,
        })
    }

    /// Adds the checker's opinion to a run with an answer. A disputed answer counts as rejected.
    pub(super) fn review(&self, run: Run, claim: &Claim, scratch: &Path) -> Result<Run, Failure> {
        if !run.answer.is_answer() {
            return Ok(run);
        }
        let Some(execution) = self.ask(claim, scratch)? else {
            let second_check = Some(SecondCheck { outcome: Confirmation::Unchecked, wall_ms: None });
            return Ok(Run { second_check, ..run }.because("ARI cannot spell a symbol of the certificate"));
        };
        let outcome = match execution.ending {
            Ending::Status(0) if ours::our_word(&execution) == Some(run.said()) => Confirmation::Confirmed,
            UNKNOWN_RULE if !self.must_have_every_rule => Confirmation::Unchecked,
            // A checker for termination alone need not even read the other questions.
            UNREADABLE if !self.must_have_every_rule && !claim.problem.statement().is_in(Scope::Paper) => {
                Confirmation::Unchecked
            }
            _ => Confirmation::Disputed,
        };
        let second_check = Some(SecondCheck { outcome, wall_ms: Some(milliseconds(execution.wall)) });
        let (run, said) = (Run { second_check, ..run }, ours::describe(&execution));
        Ok(match outcome {
            Confirmation::Confirmed => run,
            Confirmation::Unchecked => run.because(&said),
            Confirmation::Disputed => {
                let detail = format!("the second checker does not confirm {}; {said}", run.said());
                Run { answer: Reply::Rejected, ..run }.because(&detail)
            }
        })
    }

    /// The checker gets the user's own file if it can read that, so that our reader is checked too. Otherwise it
    /// gets a copy in strict ARI, if one has the same symbols.
    fn ask(&self, claim: &Claim, scratch: &Path) -> Result<Option<Execution>, Failure> {
        let flags = QuestionArgs { from: claim.problem.start_term_in_ari(), ..claim.flags.clone() };
        if flags.from.is_some() != claim.flags.from.is_some() {
            return Ok(None);
        }
        let claim = &Claim { flags: &flags, ..*claim };
        if claim.problem.syntax() == Syntax::Ari {
            let execution = self.run_on(claim.file, claim)?;
            if execution.ending != UNREADABLE {
                return Ok(Some(execution));
            }
        }
        let converted = claim.problem.to_ari();
        if !converted.renamings().is_empty() {
            return Ok(None);
        }
        let copy = scratch.join("problem.ari");
        std::fs::write(&copy, converted.text()).map_err(cannot("write", &copy))?;
        self.run_on(&copy, claim).map(Some)
    }

    fn run_on(&self, file: &Path, claim: &Claim) -> Result<Execution, Failure> {
        let mut command = self.words.clone();
        command.extend([file.into(), claim.certificate.into()]);
        command.extend(claim.flags.to_arguments().into_iter().map(OsString::from));
        supervisor::execute(&command, TIME_LIMIT)
    }
}
