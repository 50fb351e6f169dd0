//! Certificates that were stored with a release hold in every later one.

use std::collections::BTreeSet;

use serde_json::Value;
use surely::{Format, Problem, Scope};
use surely_snapshots::{files, name};
use surely_tests::stored::{self, Stored};

/// Checks each certificate of a directory against the system beside it, and returns the rules that they use.
fn accepted_with(directory: &str) -> BTreeSet<String> {
    let mut rules = BTreeSet::new();
    for path in files(directory, "json") {
        let (problem, json) = (Problem::read(path.with_extension("ptrs")).unwrap(), std::fs::read(&path).unwrap());
        let answer = surely::check(&problem, &json, Scope::All).unwrap_or_else(|why| panic!("{}: {why}", name(&path)));
        let claimed = serde_json::from_slice::<Value>(&json).unwrap()["verdict"].as_str().unwrap().to_uppercase();
        assert_eq!(answer.verdict().to_string(), claimed, "{}", name(&path));
        rules.extend(answer.theorem().unwrap().rules_used().iter().map(ToString::to_string));
    }
    rules
}

#[test]
fn certificates_of_version_1_are_accepted_and_use_every_rule_of_its_first_release() {
    let rules = accepted_with("snapshots/stored/version-1");
    assert!(rules.len() >= 32, "{rules:?}");
}

#[test]
fn certificates_for_termination_and_with_a_switch_to_full_are_accepted() {
    assert!(accepted_with("snapshots/stored/version-1-questions").contains("switch_to_full"));
}

#[test]
fn certificates_for_runtimes_start_terms_and_probabilities_are_accepted_and_shown() {
    let mut rules = BTreeSet::new();
    for Stored { name, problem, certificate, headline } in stored::bounds() {
        let answer = surely::check(&problem, certificate, Scope::All).unwrap_or_else(|why| panic!("{name}: {why}"));
        assert_eq!(answer.headline(), headline, "{name}");
        insta::assert_snapshot!(name, answer.render(Format::Text), "the proof");
        rules.extend(answer.theorem().unwrap().rules_used());
    }
    let runtime =
        ["reachable_rules", "follow_calls", "orthogonal_switch", "count", "propagate", "finite_state", "level"];
    let start = ["slow_witness", "forget_start", "specialise", "explore", "returns", "chains_from_start", "invariant"];
    assert!(runtime.iter().chain(&start).chain(&["forget_levels"]).all(|rule| rules.contains(rule)), "{rules:?}");
}
