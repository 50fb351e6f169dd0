//! Regions and chosen branches. Most rejected steps below would prove a system that is not AST.

use serde_json::{Value, json};

use super::notation::{adp_goal, run, system_goal};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::RuleId;
use crate::goals::Goal;
use crate::rejection::{DecreaseFlaw, GoalFlaw, LuckFlaw::*, Missing, Rejection};
use crate::terms::Symbol;

/// Flips until it has as many heads in a row as its second argument says.
const RUN: &str = "run(s(x),y) -> #run(x,y) | #run(y,y)";

fn symbol(text: &str) -> Symbol {
    text.to_owned().try_into().unwrap()
}

fn linear(text: &str) -> Value {
    json!({"linear": text.split(' ').collect::<Vec<_>>()})
}

fn function(name: &str, value: Value) -> Value {
    json!({"symbol": name.trim_start_matches('#'), "annotated": name.starts_with('#'), "value": value})
}

/// `run#` is the greater of two forms.
fn region(first: &str, second: &str, successor: &str) -> Value {
    let greater = json!({"if": {"test": ["0", "1", "-1"], "then": linear(first), "otherwise": linear(second)}});
    json!([function("#run/2", greater), function("s/1", linear(successor))])
}

fn choose(adps: &str, strategy: Strategy, mut step: Value) -> Result<Vec<Goal>, Rejection> {
    step["rule"] = json!("chosen_branches");
    step["choices"] = step.get("choices").cloned().unwrap_or(json!([]));
    run(&adp_goal(adps, strategy), step)
}

fn with_region(adps: &str, cut: &str, region: Value) -> Result<Vec<Goal>, Rejection> {
    choose(adps, Innermost, json!({"cut": [cut], "region": region}))
}

fn lucky(rules: &str, strategy: Strategy) -> Result<Vec<Goal>, Rejection> {
    Ok(vec![system_goal(rules, strategy)])
}

#[test]
fn a_bounded_region_leaves_the_chosen_branches() {
    let region = region("1 1 0", "1 0 1", "1 1");
    assert_eq!(with_region(RUN, "run/2", region.clone()), lucky("run(s(x),y) -> run(x,y)", Innermost));
    let step = json!({"cut": ["run/2"], "region": region, "choices": [{"rule": 0, "branch": 1}]});
    assert_eq!(choose(RUN, Innermost, step.clone()), lucky("run(s(x),y) -> run(y,y)", Innermost));
    assert_eq!(choose(RUN, Full, step), Err(GoalFlaw::NotInnermost.into()));
}

#[test]
fn the_region_must_not_rise_in_expectation() {
    let region = json!([function("#w/1", linear("1 1")), function("s/1", linear("1 1"))]);
    assert!(with_region("w(s(x)) -> #w(x) | #w(s(s(x)))", "w/1", region.clone()).is_ok());
    let drifting = with_region("w(s(x)) -> #w(x) | 2: #w(s(s(x)))", "w/1", region);
    assert_eq!(drifting, Err(DecreaseFlaw::SumIncreases(RuleId(0)).into()));
}

#[test]
fn the_region_counts_each_annotation() {
    assert_eq!(with_region("g -> 0 | c(#g,#g,#g)", "g/0", json!([])), Err(BelowOne(symbol("g/0")).into()));
    assert!(with_region("g -> 0 | c(#g,#g)", "g/0", json!([function("#g/0", linear("1"))])).is_ok());
}

#[test]
fn the_region_bounds_the_size_of_each_argument_of_the_cut() {
    let drifting = "w(s(x)) -> #w(x) | 2: #w(s(s(x)))";
    let blind = json!([function("#w/1", linear("1 0")), function("s/1", linear("1 1"))]);
    assert_eq!(with_region(drifting, "w/1", blind), Err(Unbounded(symbol("w/1"), 0).into()));
    let flat = json!([function("#w/1", linear("1 1")), function("s/1", linear("0 1"))]);
    assert_eq!(with_region(drifting, "w/1", flat), Err(Unbounded(symbol("s/1"), 0).into()));
}

#[test]
fn each_cycle_passes_the_cut() {
    let adps = "a -> #b | 0; b -> #a; w(s(x)) -> #w(x) | 2: #w(s(s(x)))";
    assert_eq!(choose(adps, Full, json!({"cut": ["a/0"]})), Err(CycleNotCut(RuleId(2)).into()));
    assert!(choose("a -> #b | 0; b -> #a", Full, json!({"cut": ["a/0"]})).is_ok());
}

#[test]
fn without_a_region_the_cut_is_ground_and_no_branch_has_two_annotations() {
    let drifting = "w(s(x)) -> #w(x) | 2: #w(s(s(x)))";
    assert_eq!(choose(drifting, Full, json!({"cut": ["w/1"]})), Err(CutNotGround(RuleId(0)).into()));
    let branching = choose("g -> 0 | c(#g,#g,#g)", Full, json!({"cut": ["g/0"]}));
    assert_eq!(branching, Err(GoalFlaw::SeveralAnnotations(RuleId(0)).into()));
}

#[test]
fn the_reached_rules_are_plain() {
    let step = json!({"cut": ["a/0"]});
    let compares = "a -> #f(t,t); f(x,x) -> #a; t -> 0 | 1";
    assert_eq!(choose(compares, Innermost, step.clone()), Err(GoalFlaw::NotPlain(RuleId(1)).into()));
    let looks_at_a_call = "a -> #f(g(0)); f(g(x)) -> #a; g(1) -> 0 | 1";
    assert_eq!(choose(looks_at_a_call, Innermost, step.clone()), Err(GoalFlaw::NotPlain(RuleId(1)).into()));
    assert!(choose("a -> #a | 0; f(x,x) -> a", Innermost, step).is_ok());
}

#[test]
fn the_new_goal_has_every_reached_rule_whatever_its_flag() {
    let step = json!({"cut": ["a/0"]});
    let left = choose("a => h | #a; a => a; h => h; other -> other", Innermost, step);
    assert_eq!(left, lucky("a -> h; a -> a; h -> h", Innermost));
}

const TWO_COINS: &str = "a -> #f(t,t); f(0,0) -> #a; t -> 0 | 1";

fn with_copies(copies: Value, choices: Value) -> Result<Vec<Goal>, Rejection> {
    choose(TWO_COINS, Innermost, json!({"cut": ["a/0"], "copies": copies, "choices": choices}))
}

#[test]
fn a_copy_has_choices_of_its_own() {
    let choices =
        json!([{"rule": 0, "branch": 0, "calls": ["f/2", "t/0", "t2/0"]}, {"rule": 2, "branch": 1, "copy": "t2/0"}]);
    let left = with_copies(json!([["t/0", "t2/0"]]), choices);
    assert_eq!(left, lucky("a -> f(t,t2); f(0,0) -> a; t -> 0; t2 -> 1", Innermost));
}

#[test]
fn a_copy_is_a_new_symbol_for_a_reached_one() {
    for (copies, wrong) in [
        (json!([["t/0", "0/0"]]), "0/0"),
        (json!([["t/0", "t2/0"], ["a/0", "t2/0"]]), "t2/0"),
        (json!([["0/0", "t2/0"]]), "t2/0"),
        (json!([["t/0", "t2/1"]]), "t2/1"),
    ] {
        assert_eq!(with_copies(copies, json!([])), Err(NoCopy(symbol(wrong)).into()));
    }
}

#[test]
fn a_call_becomes_a_copy_of_its_own_root() {
    for calls in [json!(["f/2", "t/0", "a/0"]), json!(["f/2", "t/0", "new/0"]), json!(["f/2", "t/0"])] {
        let choices = json!([{"rule": 0, "branch": 0, "calls": calls}]);
        assert_eq!(with_copies(json!([["t/0", "t2/0"]]), choices), Err(WrongCalls(RuleId(0)).into()));
    }
}

#[test]
fn each_choice_is_used_once_and_names_a_branch() {
    let own = json!({"rule": 2, "branch": 1});
    assert_eq!(with_copies(json!([]), json!([own, own])), Err(StrayChoice(RuleId(2)).into()));
    let foreign = json!([{"rule": 2, "branch": 1, "copy": "t2/0"}]);
    assert_eq!(with_copies(json!([]), foreign), Err(StrayChoice(RuleId(2)).into()));
    let missing = with_copies(json!([]), json!([{"rule": 2, "branch": 2}]));
    assert_eq!(missing, Err(Missing::NoSuchBranch(RuleId(2), 2).into()));
}
