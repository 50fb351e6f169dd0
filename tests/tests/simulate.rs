//! What `simulate` shows of the runs' results.

use serde_json::{Value, json};
use surely_tests::run_on;

const DIE: &str = "(VAR x) (RULES roll -> 1 : s(s(s(0))) || 3 : pair(half(s(0)), 0)  half(0) -> 0)";

fn summary(system: &str, more: &[&str]) -> Value {
    serde_json::from_str(&run_on(&[&["simulate", "-", "--format", "json"], more].concat(), system).stdout).unwrap()
}

#[test]
fn normal_forms_are_counted_and_stuck_calls_are_marked() {
    let summary = summary(DIE, &["roll"]);
    let stuck = summary["stuck"].as_u64().unwrap();
    assert!((700..800).contains(&stuck));
    let expected = json!([
        {"term": "pair(«half(s(0))», 0)", "runs": stuck, "stuck": true},
        {"term": "s^3(0)", "runs": 1000 - stuck, "stuck": false},
    ]);
    assert_eq!(summary["normal_forms"], expected);
    assert!(run_on(&["simulate", "-", "roll"], DIE).stdout.contains("%  pair(«half(s(0))», 0)   [stuck]"));
}

#[test]
fn a_huge_normal_form_is_cut_short_but_not_confused_with_another() {
    let system = "(VAR x y) (RULES d(s(x), y) -> d(x, c(y, y))  d(0, y) -> p(y, coin)  coin -> a || b)";
    let forms = &summary(system, &["d(s^60(0), e)"])["normal_forms"];
    assert_eq!(forms.as_array().unwrap().len(), 2);
    assert!(forms[0]["term"].as_str().is_some_and(|term| term.len() < 1000 && term.contains('…')));
}

#[test]
fn a_trace_shows_each_rule_and_the_whole_term() {
    let trace =
        run_on(&["simulate", "-", "c(f(s(0)))", "--trace"], "(VAR x) (RULES f(0) -> g(a)  f(s(x)) -> f(x)  g(b) -> b)");
    let lines: Vec<String> =
        trace.stdout.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(lines[1..4], ["0 c(f(s(0)))", "1 (1) c(f(0))", "2 (0) c(«g(a)»)"]);
    assert!(lines[5].contains("stuck call"));
}

#[test]
fn among_many_rules_the_first_that_matches_is_taken() {
    let states: String = (0..50).map(|at| format!("st(q{at}, x) -> st(q{}, x) ", at + 1)).collect();
    let system = format!("(VAR x) (RULES st(x, x) -> same  {states} st(x, b) -> late  st(q50, x) -> last)");
    for (start, end) in [("st(q0, q7)", "same"), ("st(q0, b)", "late"), ("st(q0, a)", "last")] {
        assert_eq!(summary(&system, &[start, "--runs", "1"])["normal_forms"][0]["term"], end);
    }
    let random = summary(&system, &["st(q50, b)", "--scheduler", "random"]);
    assert_eq!(random["normal_forms"].as_array().unwrap().len(), 2);
}
