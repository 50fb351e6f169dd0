//! Runs the built `surely` program for the end-to-end tests in `tests/`.

pub mod campaign;
pub mod guards;
pub mod shapes;
pub mod stored;
pub mod strict_ari;
pub mod verified;

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are inside the repository")
}

/// The systems in a folder and below it, in the order of their paths.
pub fn problem_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).expect("the folder is there") {
        let path = entry.expect("the folder can be listed").path();
        if path.is_dir() {
            files.extend(problem_files(&path));
        } else if path.extension().is_some_and(|found| ["ari", "trs", "ptrs"].iter().any(|known| found == *known)) {
            files.push(path);
        }
    }
    files.sort();
    files
}

/// The program. Cargo builds it one directory above the test executables, for the tests of `frontend/`.
pub fn program() -> PathBuf {
    let test = std::env::current_exe().expect("a test knows its own path");
    let directory = test.ancestors().nth(2).expect("a test executable is inside the target directory");
    let program = directory.join(format!("surely{}", std::env::consts::EXE_SUFFIX));
    assert!(program.is_file(), "{} is missing: run `cargo build` first", program.display());
    program
}

/// A command that runs the program in the root of the repository.
pub fn surely() -> Command {
    let mut command = Command::new(program());
    command.current_dir(root());
    command
}

/// What a finished run left.
#[derive(Debug)]
pub struct Run {
    /// The exit status, or -1 after a signal.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The first line of standard output.
    pub fn verdict(&self) -> &str {
        self.stdout.lines().next().unwrap_or_default()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

/// Runs the program with these arguments.
pub fn run<S: AsRef<OsStr>>(arguments: &[S]) -> Run {
    surely().args(arguments).output().expect("the program starts").into()
}

/// Runs the program with these arguments and this standard input.
pub fn run_on<S: AsRef<OsStr>>(arguments: &[S], input: impl AsRef<[u8]>) -> Run {
    let mut command = surely();
    command.args(arguments);
    feed(command, input.as_ref())
}

fn feed(mut command: Command, input: &[u8]) -> Run {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().expect("the program starts");
    let mut pipe = child.stdin.take().expect("standard input is a pipe");
    std::thread::scope(|scope| {
        // The program may refuse its arguments before it reads.
        scope.spawn(move || pipe.write_all(input).ok());
        child.wait_with_output().expect("the program ends").into()
    })
}
