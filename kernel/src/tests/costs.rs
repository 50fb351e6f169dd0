//! What each stored certificate costs. A charge that falls may let a hostile certificate run longer, and one that
//! rises may put a user's certificate over the limit. So a change of `costs.txt` must be deliberate.

use std::fs;
use std::path::Path;

use super::notation::statement;
use crate::limits::{MAX_WORK, Work};
use crate::theorem::check_within;
use crate::{Scope, Statement, Strategy};

/// Reads WST with one rule on each line, and at most five variables.
fn read(text: &str) -> Statement {
    let declared: Vec<&str> = text.lines().next().unwrap().trim_matches(['(', ')']).split(' ').skip(1).collect();
    let word = |piece: &str| {
        let name = piece.trim_end_matches(|character: char| !character.is_alphanumeric());
        let var = declared.iter().position(|var| *var == name);
        format!("{}{}", var.map_or(name, |index| ["x", "y", "z", "u", "v"][index]), &piece[name.len()..])
    };
    let rules = text.lines().filter(|line| line.contains("->")).collect::<Vec<_>>().join(";").replace("||", "|");
    let rules: String = rules.split_inclusive(['(', ')', ',', ' ', ';']).map(word).collect();
    statement(&rules, if text.contains("INNERMOST") { Strategy::Innermost } else { Strategy::Full })
}

#[test]
fn the_work_of_each_stored_certificate_is_as_recorded() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("../snapshots/stored/version-1");
    let mut paths: Vec<_> = directory.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut costs = String::new();
    for path in paths.iter().filter(|path| path.extension().unwrap() == "json") {
        let statement = read(&fs::read_to_string(path.with_extension("ptrs")).unwrap());
        let (certificate, work) = (serde_json::from_slice(&fs::read(path).unwrap()).unwrap(), Work::default());
        check_within(&statement, &certificate, Scope::All, &work).unwrap_or_else(|why| panic!("{path:?}: {why}"));
        costs += &format!("{} {}\n", path.file_stem().unwrap().display(), MAX_WORK - work.left());
    }
    assert!(costs == include_str!("costs.txt"), "the costs are now:\n{costs}");
}
