//! The files that a command names, where `-` is standard input.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use surely_command::{Failure, QuestionArgs, console};
use surely_formats::limits::MAX_FILE_BYTES;
use surely_formats::{Diagnostic, Problem, files};

/// More warnings than this would scroll the first one away.
const WARNINGS_SHOWN: usize = 5;

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let bytes = if is_standard_input(path) {
        files::read_bounded(io::stdin(), MAX_FILE_BYTES)
    } else {
        File::open(path).and_then(|file| files::read_bounded(file, MAX_FILE_BYTES))
    };
    bytes.map_err(|error| Failure::usage(format!("cannot read {}: {error}", name(path))))
}

// A doc comment here would become the description of each command that has this flag.
#[derive(Clone, Copy, Default, clap::Args)]
pub(super) struct WarningArgs {
    /// Treat a warning about the input as an error
    #[arg(long)]
    deny_warnings: bool,
}

impl WarningArgs {
    /// Shows the warnings, and fails if there is one that is denied.
    pub(super) fn show(self, warnings: &[Diagnostic]) -> Result<(), Failure> {
        warnings.iter().take(WARNINGS_SHOWN).for_each(console::diagnostic);
        if warnings.len() > WARNINGS_SHOWN {
            console::warning("further warnings are not shown");
        }
        if self.deny_warnings && !warnings.is_empty() {
            return Err(Failure::usage("there were warnings, and --deny-warnings makes them errors"));
        }
        Ok(())
    }
}

/// Reads a system and shows its warnings.
pub(super) fn read_problem(path: &Path, warnings: WarningArgs) -> Result<Problem, Failure> {
    let problem = Problem::parse(&name(path), read(path)?)?;
    warnings.show(problem.warnings())?;
    Ok(problem)
}

/// Refuses, before any work is done, an output that is the input or that cannot be a file.
pub(super) fn check_output(output: &Path, input: &Path) -> Result<(), Failure> {
    let input = if is_standard_input(input) { Path::new("/dev/stdin") } else { input };
    let cause = if is_standard_input(output) {
        "give the name of a file"
    } else if output.is_dir() {
        "it is a directory"
    } else if !files::directory_of(output).is_dir() {
        "its directory does not exist"
    } else if output.is_file() && input.is_file() && same_file::is_same_file(output, input).unwrap_or(false) {
        "it is the input file"
    } else if fs::metadata(output).is_ok_and(|existing| existing.permissions().readonly()) {
        "it is read-only"
    } else {
        return Ok(());
    };
    Err(Failure::usage(format!("cannot write {}: {cause}", output.display())))
}

pub(super) fn write(path: &Path, contents: &str) -> Result<(), Failure> {
    files::write_whole(path, contents.as_bytes())
        .map_err(|error| Failure::usage(format!("cannot write {}: {error}", path.display())))
}

/// Reads a system, and puts the question of the flags to it.
pub(super) fn read_question(path: &Path, question: &QuestionArgs, warnings: WarningArgs) -> Result<Problem, Failure> {
    let problem = question.apply(read_problem(path, warnings)?)?;
    warnings.show(problem.term_warnings())?;
    Ok(problem)
}
