//! Runs `surely-verified`, which `lake build` in `verified/` makes. `SURELY_VERIFIED` may name another build.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

use surely::{Answer, Problem};
use surely_kernel::Verdict;

use crate::{Run, root};

/// No check comes near this many seconds. A run that is ended here counts as a crash.
const PATIENCE: &str = "60";

/// What the checker makes of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Opinion {
    Confirms(Verdict),
    /// The first line, for a question about bounds.
    ConfirmsBounds(String),
    /// The certificate is rejected or malformed, or names a rule that the checker lacks.
    Refuses,
    Crashes,
}

impl Opinion {
    /// That of a checker which agrees with the kernel's answer.
    pub fn agreeing_with(answer: &Answer) -> Self {
        let theorem = answer.theorem().expect("the answer is checked");
        match theorem.bounds() {
            Some(bounds) => Self::ConfirmsBounds(bounds.to_string()),
            None => Self::Confirms(theorem.verdict()),
        }
    }
}

/// Runs the checker with these arguments.
pub fn run<S: AsRef<OsStr>>(arguments: &[S]) -> Run {
    let built = || root().join("verified/.lake/build/bin/surely-verified");
    let program = std::env::var_os("SURELY_VERIFIED").map_or_else(built, PathBuf::from);
    assert!(program.is_file(), "{} is missing: run `lake build` in verified/", program.display());
    let mut command = Command::new("timeout");
    command.arg(PATIENCE).arg(program).args(arguments).current_dir(root());
    command.output().expect("the checker starts").into()
}

/// The checker's opinion, and a text from which to repeat the run.
pub fn check(problem: &Problem, certificate: &[u8]) -> (Opinion, String) {
    let directory = tempfile::tempdir().expect("there is room for two files");
    let (ari, json) = (directory.path().join("problem.ari"), directory.path().join("certificate.json"));
    let system = problem.to_ari();
    std::fs::write(&ari, system.text()).expect("the problem can be written");
    std::fs::write(&json, certificate).expect("the certificate can be written");
    let property = format!("--property={}", problem.statement().property.name());
    let flags: Vec<String> =
        [property].into_iter().chain(problem.start_term_in_ari().map(|term| format!("--from={term}"))).collect();
    let run = run(&[ari, json].into_iter().chain(flags.iter().map(PathBuf::from)).collect::<Vec<_>>());
    let opinion = match (run.status, run.verdict()) {
        (0, "YES") => Opinion::Confirms(Verdict::Yes),
        (0, "NO") => Opinion::Confirms(Verdict::No),
        (0, bounds) => Opinion::ConfirmsBounds(bounds.to_owned()),
        (1 | 3, "") => Opinion::Refuses,
        _ => Opinion::Crashes,
    };
    let certificate = String::from_utf8_lossy(certificate);
    (opinion, format!("exit status {}: {}\n{flags:?}\n{}{certificate}", run.status, run.stderr.trim(), system.text()))
}
