//! A directory in which to run `bench`, `generate`, `compare` and `report`.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

use crate::Run;

/// A system that every release proves AST at once.
pub const STOPS: &str = "(format PTRS) (fun a 0) (fun b 0) (prule a ((a) (b)))";
/// A system that every release disproves at once.
pub const LOOPS: &str = "(format TRS) (fun a 0) (rule a a)";

pub struct Lab(TempDir);

impl Default for Lab {
    fn default() -> Self {
        Self(TempDir::new().expect("a temporary directory can be made"))
    }
}

impl Lab {
    /// A lab with `p/stops.ari` and `p/sub/loops.ari`.
    pub fn with_two_problems() -> Self {
        let lab = Self::default();
        lab.write("p/stops.ari", STOPS);
        lab.write("p/sub/loops.ari", LOOPS);
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a file has a directory")).expect("the directory can be made");
        fs::write(path, contents).expect("the file can be written");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The names in a directory, sorted.
    pub fn list(&self, directory: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(directory)).expect("the directory exists").flatten();
        let mut names: Vec<String> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    /// The program, with the words of `line` and then `more` as its arguments.
    pub fn command(&self, line: &str, more: &[&str]) -> Command {
        let mut command = crate::surely();
        command.current_dir(self.0.path()).env("TMPDIR", self.0.path()).args(line.split_whitespace()).args(more);
        command
    }

    /// Runs the program, and requires this exit status.
    #[track_caller]
    pub fn run(&self, line: &str, more: &[&str], status: i32) -> Run {
        let run = Run::from(self.command(line, more).output().expect("the program starts"));
        assert_eq!(run.status, status, "{line}\n{}\n{}", run.stdout, run.stderr);
        run
    }

    /// Requires exit status 2, with `cause` in the message.
    #[track_caller]
    pub fn refuses(&self, line: &str, more: &[&str], cause: &str) {
        let run = self.run(line, more, 2);
        assert!(run.stderr.contains(cause), "{line}\n{}", run.stderr);
    }

    pub fn rows(&self, results: &str) -> Vec<Value> {
        self.read(results).lines().skip(1).map(|line| serde_json::from_str(line).expect("a row is JSON")).collect()
    }

    /// Each problem's answers, ours first. No problem may have two rows.
    pub fn answers(&self, results: &str) -> BTreeMap<String, Vec<String>> {
        let text = |value: &Value| value.as_str().expect("the field is a string").to_owned();
        let mut all = BTreeMap::new();
        for row in self.rows(results) {
            let answers = row["runs"].as_array().into_iter().flatten().map(|run| text(&run["answer"])).collect();
            assert_eq!(all.insert(text(&row["problem"]), answers), None, "{row}");
        }
        all
    }
}

/// Waits for another process to bring `condition` about. The patience is no claim about speed.
#[track_caller]
pub fn eventually(mut condition: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if condition() {
            return;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    panic!("the condition never came true");
}
