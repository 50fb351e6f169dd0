//! Runs `surely-verified`, which `lake build` in `verified/` makes. `SURELY_VERIFIED` may name another build.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use surely::{Answer, Problem};
use tempfile::TempDir;

use crate::{Run, root};

/// No check comes near this. One that takes longer counts as a crash.
const PATIENCE: Duration = Duration::from_secs(60);

/// What a checker makes of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// The first line of the answer.
    Confirms(String),
    /// Why the certificate is rejected or malformed, or the rule that the checker lacks.
    Refuses(String),
    Fails(String),
}

impl Reply {
    /// That of a checker which agrees with the kernel's answer.
    pub fn agreeing_with(answer: &Answer) -> Self {
        let bounds = answer.theorem().expect("the answer is checked").bounds();
        Self::Confirms(bounds.map_or_else(|| answer.headline(), ToString::to_string))
    }
}

/// The place of the step that a refusal of either checker names.
pub fn refused_step(why: &str) -> Option<usize> {
    let (_, rest) = why.split_once("step ")?;
    rest.split([' ', ':']).next()?.parse::<usize>().ok()?.checked_sub(1)
}

fn program() -> PathBuf {
    let built = || root().join("verified/.lake/build/bin/surely-verified");
    let program = std::env::var_os("SURELY_VERIFIED").map_or_else(built, PathBuf::from);
    assert!(program.is_file(), "{} is missing: run `lake build` in verified/", program.display());
    program
}

/// Runs the checker with these arguments.
pub fn run<S: AsRef<OsStr>>(arguments: &[S]) -> Run {
    run_on(arguments, "")
}

/// The same, with this standard input.
pub fn run_on<S: AsRef<OsStr>>(arguments: &[S], input: &str) -> Run {
    let mut command = Command::new("timeout");
    command.arg(PATIENCE.as_secs().to_string()).arg(program()).args(arguments).current_dir(root());
    crate::feed(command, input.as_bytes())
}

/// `surely-verified --batch`, which answers one question after another.
pub struct Server {
    child: Child,
    replies: Receiver<String>,
    folder: TempDir,
}

impl Server {
    pub fn start() -> Self {
        let mut command = Command::new(program());
        command.arg("--batch").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().expect("the checker starts");
        let output = BufReader::new(child.stdout.take().expect("its output is a pipe"));
        let (sender, replies) = mpsc::channel();
        std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { child, replies, folder: tempfile::tempdir().expect("there is room for two files") }
    }

    /// After a crash, a new process takes the next question.
    pub fn ask(&mut self, problem: &Problem, certificate: &[u8]) -> Reply {
        let (ari, json) = (self.folder.path().join("problem.ari"), self.folder.path().join("certificate.json"));
        for (path, contents) in [(&ari, problem.to_ari().text().as_bytes()), (&json, certificate)] {
            // Some file systems write a file to the disk at once if it replaces the contents of another.
            drop(std::fs::remove_file(path));
            std::fs::write(path, contents).expect("the file can be written");
        }
        let property = problem.statement().property.name();
        let from = problem.start_term_in_ari().map(|term| format!("\t--from={term}")).unwrap_or_default();
        let line = format!("{}\t{}\t--property={property}{from}\n", ari.display(), json.display());
        let sent = self.child.stdin.as_mut().expect("its input is a pipe").write_all(line.as_bytes());
        let Some(reply) = sent.ok().and_then(|()| self.replies.recv_timeout(PATIENCE).ok()) else {
            *self = Self::start();
            return Reply::Fails("it has crashed, or does not answer".to_owned());
        };
        match reply.split_once('\t') {
            Some(("0", answer)) => Reply::Confirms(answer.to_owned()),
            Some(("1" | "3", why)) => Reply::Refuses(why.to_owned()),
            _ => Reply::Fails(reply),
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.child.kill());
        drop(self.child.wait());
    }
}
