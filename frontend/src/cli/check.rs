//! `surely check`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use surely_command::{Failure, QuestionArgs, RulesArg, seconds};

use super::format::FormatArg;
use super::{clock, paths};
use crate::check::check_file;
use crate::{Answer, CheckError, Strategy};

/// Check a certificate against a system, and show its proof
///
/// The system, the property, the strategy and the start terms come from FILE and the flags, never from the
/// certificate. If the certificate is not accepted, nothing goes to standard output and the exit status is 1.
#[derive(Args)]
#[command(after_help = "Examples:
  surely check walk.ari walk.json
  surely check walk.ari walk.json --strategy innermost --rules paper
  surely check walk.ari walk.json --property probability --from 'w(s(0))'
  surely check walk.ari walk.json --format latex > walk.tex")]
pub(super) struct Check {
    /// The system, in ARI, WST or XTC; `-` is standard input
    file: PathBuf,
    /// The certificate, as `prove --certificate` writes it; `-` is standard input
    certificate: PathBuf,
    #[command(flatten)]
    question: QuestionArgs,
    /// How to show the proof
    #[arg(long, default_value = "text")]
    format: FormatArg,
    /// The proof rules to accept
    #[arg(long, default_value = "all")]
    rules: RulesArg,
    /// The time limit, after which the certificate counts as not accepted
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    #[command(flatten)]
    warnings: paths::WarningArgs,
}

impl Check {
    pub(super) fn run(self) -> Result<(), Failure> {
        if paths::is_standard_input(&self.file) && paths::is_standard_input(&self.certificate) {
            return Err(Failure::usage("the system and the certificate cannot both come from standard input"));
        }
        match clock::within(self.timeout, None, self.format.into(), move |_| self.answer())? {
            Ok(shown) => shown.print(),
            Err(_) => Err(Failure::refuted("the certificate is not accepted: the check ran into the time limit")),
        }
    }

    fn answer(&self) -> Result<Answer, Failure> {
        let problem = paths::read_question(&self.file, &self.question, self.warnings)?;
        let (name, bytes) = (paths::name(&self.certificate), paths::read(&self.certificate)?);
        check_file(&problem, &name, &bytes, self.rules.into()).map_err(|error| match error {
            CheckError::Malformed(diagnostic) => Failure::Malformed(diagnostic),
            CheckError::Question(error) => error.into(),
            CheckError::Rejected(why) => {
                let strategy = if problem.statement().strategy == Strategy::Full { "full" } else { "innermost" };
                Failure::refuted(format!("the certificate is rejected for {strategy} rewriting: {why}"))
            }
        })
    }
}
