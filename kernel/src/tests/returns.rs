//! Lower bounds on the probability of stopping. Most rejected steps below would give one that is too high.

use serde_json::{Value, json};

use super::notation::{run, term};
use super::questions::{assert_refused, bounds, from, start_goal, yes};
use crate::Property::{Ast, Probability, Sast, Termination};
use crate::Strategy::{Full, Innermost};
use crate::base::ids::RuleId;
use crate::limits::Limit;
use crate::rejection::Rejection::{self, Goal, Start};
use crate::rejection::{GoalFlaw, StartFlaw::*};

/// It stops with probability 0.618….
const GOLDEN: &str = "g -> 0 | c(g,g,g)";
const HALF: &str = "g -> stop | loop; loop -> loop";

/// Each result has a skeleton, a low number and a high one. The variable `x` is the opaque skeleton.
fn call(call: &str, results: &[(&str, &str, &str)]) -> Value {
    let entry = |(result, low, high): &(&str, &str, &str)| json!({"term": term(result), "low": low, "high": high});
    json!({"call": term(call), "results": results.iter().map(entry).collect::<Vec<_>>()})
}

fn returns(calls: &[Value]) -> Value {
    json!({"rule": "returns", "calls": calls})
}

fn at_least(claim: &str, start: &str, rules: &str, calls: &[Value]) -> Result<String, Rejection> {
    bounds(&from(start, rules, Innermost, Probability), json!({"probability": claim}), &[returns(calls)])
}

fn golden(low: &str, high: &str) -> Result<String, Rejection> {
    at_least("3/5", "g", GOLDEN, &[call("g", &[("x", low, high)])])
}

#[test]
fn numbers_below_a_contraction_are_lower_bounds() {
    assert_eq!(golden("3/5", "4/5").unwrap(), "[3/5, 1]");
}

#[test]
fn the_result_of_one_call_decides_the_next() {
    let rules = "a -> k(t); t -> yes | no; k(no) -> k(no); k(yes) -> 0";
    let coin = call("t", &[("yes", "1/2", "1"), ("no", "1/2", "1")]);
    let calls = |low| [call("a", &[("x", low, "3")]), coin.clone(), call("k(yes)", &[("x", "1", "2")])];
    assert_eq!(at_least("1/2", "a", rules, &calls("1/2")).unwrap(), "[1/2, 1]");
    assert_refused!(at_least("1/2", "a", rules, &calls("2/3")), Start(LowTooHigh(..)));
}

#[test]
fn a_stuck_call_is_opaque_and_a_variable_keeps_its_skeleton() {
    let calls = [call("h(s(x))", &[("x", "1", "2")]), call("h(s(s(x)))", &[("s(x)", "1", "2")])];
    assert_eq!(at_least("1", "h(h(h(s(s(0)))))", "h(s(x)) -> x", &calls).unwrap(), "[1, 1]");
}

#[test]
fn a_total_of_one_is_a_yes_for_stopping_but_not_for_the_runtime() {
    let proves =
        |property| yes(&from("g", "g -> g | 0", Innermost, property), &[returns(&[call("g", &[("x", "1", "2")])])]);
    assert_eq!(proves(Ast), Ok(()));
    assert_eq!(proves(Sast), Err(AboutRuntime.into()));
    assert_refused!(proves(Termination), Start(NoContraction(..)));
}

#[test]
fn full_rewriting_must_be_explored_first() {
    let (statement, claim) = (from("g", HALF, Full, Probability), json!({"probability": "1/2"}));
    let step = |constant| returns(&[call(constant, &[("x", "1/2", "1")])]);
    assert_eq!(bounds(&statement, claim.clone(), &[step("g")]), Err(GoalFlaw::NotInnermost.into()));
    let explore = json!({"rule": "explore", "expanded": [0]});
    assert_eq!(bounds(&statement, claim, &[explore, step("t0")]).unwrap(), "[1/2, 1]");
}

#[test]
fn the_start_is_ground() {
    assert_eq!(yes(&from("f(x)", "f(a) -> f(a)", Innermost, Ast), &[returns(&[])]), Err(NotGround.into()));
}

#[test]
fn the_rules_are_plain() {
    assert_refused!(at_least("1", "e(a,a)", "e(x,x) -> e(x,x)", &[]), Goal(GoalFlaw::NotPlain(_)));
    assert_refused!(at_least("1", "e(h(a))", "e(h(x)) -> e(h(x)); h(b) -> a", &[]), Goal(GoalFlaw::NotPlain(_)));
}

#[test]
fn no_call_and_no_result_is_listed_twice() {
    let half = ("x", "1/2", "1");
    assert_refused!(at_least("1", "g", HALF, &[call("g", &[half, half])]), Start(ListedTwice(_)));
    assert_refused!(at_least("1", "g", HALF, &[call("g", &[half]), call("g", &[half])]), Start(ListedTwice(_)));
}

#[test]
fn the_low_number_is_between_zero_and_the_high_one() {
    assert_refused!(golden("1", "4/5"), Start(Interval(_)));
    assert_refused!(golden("-2", "4/5"), Start(Interval(_)));
}

#[test]
fn some_rule_matches_each_call() {
    let rules = "g -> h(0) | loop; loop -> loop; h(s(x)) -> x";
    for stuck in ["h(x)", "x", "s(x)"] {
        assert_refused!(at_least("1", "g", rules, &[call(stuck, &[("s(x)", "1", "2")])]), Start(NoRule(_)));
    }
}

#[test]
fn the_low_numbers_do_not_fall_and_the_high_ones_come_closer() {
    assert_refused!(golden("2/3", "4/5"), Start(LowTooHigh(..)));
    assert_refused!(golden("1", "1"), Start(NoContraction(..)));
    assert_refused!(golden("1", "2"), Start(NoContraction(..)));
}

#[test]
fn a_critical_solution_is_approached_but_not_reached() {
    let critical = |low, high| at_least(low, "g", "g -> 0 | c(g, g)", &[call("g", &[("x", low, high)])]);
    assert_eq!(critical("998/1000", "999/1000").unwrap(), "[499/500, 1]");
    assert_refused!(critical("1", "1001/1000"), Start(NoContraction(..)));
}

#[test]
fn a_rule_that_stops_more_often_need_not_fall() {
    let worst = |low, high| at_least(low, "g", "g -> 0; g -> 1: 0 | 2: c(g, g)", &[call("g", &[("x", low, high)])]);
    assert_eq!(worst("1/2", "3/5").unwrap(), "[1/2, 1]");
    assert_refused!(worst("1", "11/10"), Start(NoContraction(RuleId(1), ..)));
}

#[test]
fn the_scheduler_chooses_the_rule() {
    let calls = [call("a", &[("x", "1", "2")])];
    let found = at_least("1", "a", "a -> stop; a -> stop | loop; loop -> loop", &calls);
    assert_refused!(found, Start(LowTooHigh(RuleId(1), ..)));
    assert_refused!(at_least("1", "a", "a -> stop; a -> a", &calls), Start(NoContraction(RuleId(1), ..)));
}

#[test]
fn a_result_that_is_no_skeleton_has_no_weight() {
    for result in ["y", "stop", "loop"] {
        let calls = [call("g", &[("x", "1/2", "1"), (result, "1/2", "1")])];
        assert_refused!(at_least("1", "g", HALF, &calls), Start(LowTooHigh(..)));
    }
}

#[test]
fn the_total_of_the_start_meets_the_claim() {
    let calls = [call("g", &[("x", "1/2", "1")])];
    assert_eq!(at_least("1/4", "pair(g,g)", HALF, &calls).unwrap(), "[1/4, 1]");
    assert_eq!(at_least("1/3", "pair(g,g)", HALF, &calls), Err(BelowTheClaim.into()));
    assert_eq!(at_least("1/4", "pair(g,loop)", HALF, &calls), Err(BelowTheClaim.into()));
}

#[test]
fn the_tuples_of_many_arguments_meet_the_limit() {
    let (coins, heads) = (["t"; 40].join(","), ["yes"; 40].join(","));
    let rules = format!("t -> yes | no; f({heads}) -> 0; k(no) -> 0");
    let goal = start_goal(&format!("f({coins})"), &rules, Innermost);
    let step = returns(&[call("t", &[("yes", "1/2", "1"), ("no", "1/2", "1")])]);
    assert_eq!(run(&goal, step), Err(Limit::Work.into()));
}

#[test]
fn a_branch_without_weight_is_paid_for_too() {
    let (copies, zeros) = (["x"; 2_000].join(","), ["0"; 2_000].join(","));
    let goal = start_goal("f(0)", &format!("f(x) -> k(loop,{copies}); loop -> loop; k(0,{zeros}) -> 0"), Innermost);
    let calls: Vec<Value> = (0..1_000).map(|number| call(&format!("f({number})"), &[])).collect();
    assert_eq!(run(&goal, returns(&calls)), Err(Limit::Work.into()));
}
