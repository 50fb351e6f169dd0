//! The memory limit and the trace, as a user sees them.

use serde_json::Value;
use surely_tests::{run, run_on};

/// A fair gambler's ruin on so many states.
fn ruin(states: usize) -> String {
    let rule = |at: usize| format!("q{at} -> 1/2 : q{} || 1/2 : q{}\n", at - 1, at + 1);
    format!("(RULES\n{})", (1..states).map(rule).collect::<String>())
}

#[test]
fn a_memory_limit_that_is_met_gives_a_maybe_that_names_it() {
    let system = ruin(10_000);
    // Without its own method, the system needs thousands of steps.
    let text = run_on(&["prove", "-", "--memory", "40M", "--threads", "1", "--disable", "chosen_branches"], &system);
    assert_eq!((text.status, text.verdict()), (0, "MAYBE"), "{}", text.stderr);
    assert!(text.stdout.contains("memory") && !text.stderr.contains("BUG"), "{}", text.stderr);
}

#[test]
fn matching_in_an_e_graph_stays_within_a_small_limit() {
    let flags = ["--memory", "100M", "--timeout", "2", "--threads", "1", "--format", "json"];
    let answer = run(&[&["prove", "tests/inputs/many-matches.ptrs"], &flags[..]].concat());
    let answer: Value = serde_json::from_str(&answer.stdout).unwrap();
    assert!(answer["incomplete"].is_null() && answer["open"]["bug"].is_null(), "{answer}");
}

#[test]
fn the_trace_names_each_attempt_and_leaves_the_answer_alone() {
    let arguments = ["prove", "examples/walk.ari", "--threads", "1"];
    let (plain, traced) = (run(&arguments), run(&[&arguments[..], &["--trace"]].concat()));
    assert_eq!((plain.stderr.as_str(), &plain.stdout), ("", &traced.stdout));
    let is_attempt =
        |line: &str| ["goal=", "round=0", "chain_criterion", "found", "time="].iter().all(|part| line.contains(part));
    assert!(traced.stderr.lines().any(is_attempt), "{}", traced.stderr);
}
