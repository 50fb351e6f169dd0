//! The steps that help with full rewriting where rules copy.

use serde_json::{Value, json};

use super::notation::{dp_goal, run, system_goal};
use super::path_orders::order;
use crate::Strategy::{Full, Innermost};
use crate::base::ids::{PairId, RuleId};
use crate::goals::Goal;
use crate::rejection::{DecreaseFlaw, GoalFlaw::*, OpenFlaw::*, RankFlaw, Rejection};

#[test]
fn each_branch_becomes_a_rule_under_the_same_strategy() {
    for strategy in [Full, Innermost] {
        let left =
            run(&system_goal("f(s(x)) -> f(x) | 3: c(x,x); a -> a", strategy), json!({"rule": "forget_probabilities"}));
        assert_eq!(left, Ok(vec![system_goal("f(s(x)) -> f(x); f(s(x)) -> c(x,x); a -> a", strategy)]));
    }
}

/// `copied` lists the symbols whose first argument may be copied.
fn switch(rules: &str, copied: &[&str], ranks: Value) -> Result<Vec<Goal>, Rejection> {
    let copied: Vec<Value> = copied.iter().map(|symbol| json!({"symbol": symbol, "argument": 0})).collect();
    run(&system_goal(rules, Full), json!({"rule": "silent_switch", "copied": copied, "ranks": ranks}))
}

#[test]
fn coins_that_no_rule_sees_allow_a_switch_to_innermost() {
    let rules = "f(s(x)) -> c(f(x),x) | f(s(x))";
    assert_eq!(switch(rules, &["f/1"], json!([])), Ok(vec![system_goal(rules, Innermost)]));
}

#[test]
fn a_random_call_becomes_no_inspected_term_and_no_argument() {
    let seen = "a -> f(t); f(x) -> g(x,x); g(0,1) -> a; t -> 0 | 1";
    let ranks = json!([["t/0"], ["a/0", "f/1", "g/2"]]);
    assert_eq!(switch(seen, &["f/1"], ranks), Err(NotSilent(RuleId(3)).into()));
    assert_eq!(switch("t(x) -> x | 0", &[], json!([])), Err(NotSilent(RuleId(0)).into()));
    let through_a_sure_call = "t -> h | stop; h -> 0; g(0) -> stop";
    assert_eq!(switch(through_a_sure_call, &[], json!([])), Err(NotSilent(RuleId(1)).into()));
}

#[test]
fn silent_rules_are_plain_and_do_not_overlap() {
    assert_eq!(switch("f(x,x) -> a", &[], json!([])), Err(NotPlain(RuleId(0)).into()));
    assert_eq!(switch("f(g(a)) -> a; g(b) -> a", &[], json!([])), Err(NotPlain(RuleId(0)).into()));
    assert!(matches!(switch("t -> 0; t -> 1", &[], json!([])), Err(Rejection::Goal(Overlap(..)))));
}

#[test]
fn a_silent_call_must_not_copy_itself() {
    let rules = "g -> stop | 3: d(g); d(x) -> c(x,x)";
    assert!(matches!(switch(rules, &[], json!([])), Err(Rejection::Rank(RankFlaw::CopiedNotListed(..)))));
    assert!(matches!(switch(rules, &["d/1"], json!([["g/0"]])), Err(Rejection::Rank(RankFlaw::RankTooHigh(..)))));
    assert!(switch("g -> stop | 3: d(stop); d(x) -> c(x,x)", &["d/1"], json!([])).is_ok());
}

/// Removes the first pair, with `e` open.
fn remove(pairs: &str, rules: &str, order: Value) -> Result<usize, Rejection> {
    let argument = json!({"kind": "reduction_pair", "order": order, "open": ["e/1"]});
    let step = json!({"rule": "remove_pairs", "strict": [0], "argument": argument});
    Ok(run(&dp_goal(pairs, rules, Full, false), step)?.len())
}

const DOWN: &str = "f(s(x)) -> f(x)";
const EXPONENTIAL: &str = "e(s(x)) -> c(e(x),e(x))";

fn sizes(more: &str) -> Value {
    order(1, 0, false, &format!("#f/1 = x; s/1 = x + 1; c/2 = x + y; e/1 = x{more}"))
}

#[test]
fn an_open_symbol_needs_a_measure_and_no_function() {
    assert_eq!(remove(DOWN, EXPONENTIAL, sizes("")), Ok(0));
    let argument = json!({"kind": "reduction_pair", "order": sizes("")});
    let closed = run(
        &dp_goal(DOWN, EXPONENTIAL, Full, false),
        json!({"rule": "remove_pairs", "strict": [0], "argument": argument}),
    );
    assert_eq!(closed, Err(DecreaseFlaw::RuleIncreases(RuleId(0)).into()));
}

#[test]
fn pairs_and_closed_rules_still_decrease() {
    assert_eq!(remove("f(x) -> f(x)", EXPONENTIAL, sizes("")), Err(DecreaseFlaw::PairNotStrict(PairId(0)).into()));
    assert_eq!(remove(DOWN, "a -> s(a)", sizes("")), Err(DecreaseFlaw::RuleIncreases(RuleId(0)).into()));
}

#[test]
fn nothing_may_depend_on_the_value_of_an_open_symbol() {
    for (pairs, rules) in [
        ("f(s(x)) -> f(e(x))", EXPONENTIAL),
        ("f(s(e(x))) -> f(x)", EXPONENTIAL),
        (DOWN, "s(x) -> e(x)"),
        (DOWN, "g(e(x)) -> a"),
        (DOWN, "e(s(x)) -> e(e(x))"),
    ] {
        assert!(matches!(remove(pairs, rules, sizes("")), Err(Rejection::Open(Misplaced(_)))), "{pairs}; {rules}");
    }
    assert_eq!(remove("f(s(x)) -> f(g(e(x)))", EXPONENTIAL, sizes("")), Ok(0));
}

#[test]
fn each_open_rule_descends() {
    assert_eq!(remove(DOWN, "e(s(x)) -> e(x); e(x) -> s(e(x))", sizes("")), Err(NoDescent(RuleId(1)).into()));
}

#[test]
fn the_arguments_of_an_open_rule_bound_its_variables() {
    assert_eq!(remove(DOWN, "e(g(x)) -> x", sizes("")), Err(HiddenVariable(RuleId(0)).into()));
    assert_eq!(remove(DOWN, "e(g(x)) -> x", sizes("; g/1 = x")), Ok(0));
}

#[test]
fn open_symbols_need_an_order_on_single_numbers() {
    for other in [order(2, 0, false, ""), order(1, 1, false, ""), order(1, 0, true, "")] {
        assert_eq!(remove(DOWN, EXPONENTIAL, other), Err(NotOnNumbers.into()));
    }
}

#[test]
fn an_open_symbol_regards_the_arguments_that_its_measure_ignores() {
    let with_rules = |rules| {
        let argument = json!({"kind": "reduction_pair", "order": sizes(""), "open": ["e/1", "h/1"]});
        run(&dp_goal(DOWN, rules, Full, false), json!({"rule": "remove_pairs", "strict": [0], "argument": argument}))
    };
    assert_eq!(with_rules("e(s(x)) -> h(x)"), Ok(Vec::new()));
    assert!(matches!(with_rules("e(s(x)) -> h(e(x))"), Err(Rejection::Open(Misplaced(_)))));
}
