//! The property, the start terms and the strategy are the user's to choose, and a certificate holds for no others.

use serde_json::Value;
use surely_tests::{Run, run, run_on};

/// AST, with an infinite run. The file asks for termination.
const COIN: &str = "tests/inputs/goal-termination-coin.ptrs";
/// Each run is finite.
const COUNTDOWN: &str = "(VAR x) (RULES f(s(x)) -> 1/2 : f(x) || 1/2 : done)";
const DRIFT: &str = "(RULES g -> 2/3 : c(g, g) || 1/3 : done)";

fn json(run: &Run) -> Value {
    serde_json::from_str(&run.stdout).unwrap()
}

/// Proves one property of the system, and checks that certificate for the other.
fn check_for_the_other(system: &str, proved: &str, verdict: &str) -> Run {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("proof.json");
    let path = path.to_str().unwrap();
    assert_eq!(run_on(&["prove", "-", "--property", proved, "--certificate", path], system).verdict(), verdict);
    assert_eq!(run_on(&["check", "-", path, "--property", proved], system).verdict(), verdict);
    run_on(&["check", "-", path, "--property", if proved == "ast" { "termination" } else { "ast" }], system)
}

#[test]
fn the_property_is_the_flags_else_the_files_else_ast() {
    let asked = json(&run(&["prove", COIN, "--format", "json"]));
    assert_eq!([&asked["verdict"], &asked["property"]], ["NO", "termination"]);
    let overridden = json(&run(&["prove", COIN, "--format", "json", "--property", "ast"]));
    assert_eq!([&overridden["verdict"], &overridden["property"]], ["YES", "ast"]);
    assert_eq!(json(&run_on(&["prove", "-", "--format", "json"], COUNTDOWN))["property"], "ast");
}

#[test]
fn a_certificate_is_rejected_where_it_would_prove_something_false() {
    let coin = "(RULES g -> 1/2 : g || 1/2 : done)";
    for (proved, verdict) in [("ast", "YES"), ("termination", "NO")] {
        let refused = check_for_the_other(coin, proved, verdict);
        assert_eq!((refused.status, refused.stdout.as_str()), (1, ""), "{refused:?}");
        assert!(refused.stderr.contains("termination") && refused.stderr.contains("ast"), "{refused:?}");
    }
}

#[test]
fn a_certificate_carries_over_where_the_properties_agree() {
    assert_eq!(check_for_the_other(DRIFT, "ast", "NO").verdict(), "NO");
    for proved in ["ast", "termination"] {
        assert_eq!(check_for_the_other("(VAR x) (RULES f(s(x)) -> f(x))", proved, "YES").verdict(), "YES");
    }
}

#[test]
fn termination_with_probabilities_is_shown_in_every_format() {
    for format in ["text", "json", "html", "latex"] {
        let proved = run_on(&["prove", "-", "--property", "termination", "--format", format], COUNTDOWN);
        assert!(proved.status == 0 && proved.stdout.contains("YES"), "{proved:?}");
        let refuted = run(&["prove", COIN, "--format", format]);
        assert!(refuted.status == 0 && refuted.stdout.contains("NO"), "{refuted:?}");
    }
}

#[test]
fn a_converted_file_asks_the_same() {
    for format in ["ari", "wst"] {
        let converted = run(&["convert", COIN, "--to", format]);
        assert_eq!(run_on(&["prove", "-"], converted.stdout).verdict(), "NO");
    }
}

#[test]
fn the_start_terms_are_the_flags_else_the_files() {
    // Only a term with a call below a call can loop.
    let rules = "(VAR x) (RULES f(g(x)) -> f(g(x))  g(a) -> a)";
    let basic = format!("(STARTTERM BASIC) {rules}");
    let verdict = |system: &str, more: &[&str]| {
        run_on(&[&["prove", "-", "--timeout", "1"], more].concat(), system).verdict().to_owned()
    };
    assert_eq!(verdict(rules, &[]), "NO");
    assert_eq!(verdict(rules, &["--start-terms", "basic"]), "MAYBE");
    assert_eq!(verdict(&basic, &[]), "MAYBE");
    assert_eq!(verdict(&basic, &["--start-terms", "all"]), "NO");
}

#[test]
fn a_proof_for_full_rewriting_answers_an_innermost_question() {
    let file = "benchmarks/algorithms/backoff_two_stations.ari";
    let answer = json(&run(&["prove", file, "--strategy", "innermost", "--threads", "1", "--format", "json"]));
    assert_eq!(answer["verdict"], "YES");
    assert_eq!(answer["proof"][0]["rule"], "switch_to_full");
}
