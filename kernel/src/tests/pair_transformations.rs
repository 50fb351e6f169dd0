use serde_json::{Value, json};

use super::notation::{dp_goal, dp_problem, run, term};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::PairId;
use crate::estimates::Pair;
use crate::goals::Goal;
use crate::limits::Work;
use crate::rejection::{Missing::*, Rejection, TransformationFlaw::*};
use crate::rules::pairs::transformation::narrowings;
use crate::terms::Position;

fn pairs(text: &str) -> Vec<Pair> {
    dp_problem(text, "", Full, true).pairs.into_values().collect()
}

/// Replaces pair 0, and gives the pairs that are left.
fn transform(mut step: Value, old: &str, rules: &str, strategy: Strategy, by: &str) -> Result<Vec<Pair>, Rejection> {
    (step["pair"], step["by"]) = (json!(0), json!(pairs(by)));
    let goals = run(&dp_goal(old, rules, strategy, true), step)?;
    let Some(Goal::Dp(rest)) = goals.first() else { return Ok(Vec::new()) };
    assert!(rest.minimal);
    Ok(rest.pairs.values().cloned().collect())
}

fn narrowing(argument: usize) -> Value {
    json!({"rule": "pair_narrowing", "argument": argument})
}

fn instantiation() -> Value {
    json!({"rule": "pair_instantiation"})
}

fn forward_instantiation() -> Value {
    json!({"rule": "pair_forward_instantiation"})
}

fn not_covered(pair: &str) -> Result<Vec<Pair>, Rejection> {
    let Pair { lhs, rhs } = pairs(pair).remove(0);
    Err(PairNotCovered(lhs, rhs).into())
}

#[test]
fn narrowing_takes_every_rule_at_every_position() {
    let (old, rules) = ("f(s(x)) -> f(p(q(x)))", "p(q(a)) -> a; q(b) -> c; q(c) -> b");
    let all = ["f(s(a)) -> f(a)", "f(s(b)) -> f(p(c))", "f(s(c)) -> f(p(b))"];
    for strategy in [Full, Innermost] {
        assert_eq!(transform(narrowing(0), old, rules, strategy, &all.join(";")), Ok(pairs(&all.join(";"))));
        for missing in all {
            let by = all.join(";").replace(missing, "");
            assert_eq!(transform(narrowing(0), old, rules, strategy, &by), not_covered(missing));
        }
    }
}

#[test]
fn narrowing_keeps_the_instances_that_need_no_step_in_the_argument() {
    let (old, rules) = ("f(c(x),a) -> f(x,b)", "b -> a");
    for strategy in [Full, Innermost] {
        assert_eq!(transform(narrowing(0), old, rules, strategy, ""), not_covered("f(c(c(x)),a) -> f(c(x),b)"));
        assert!(transform(narrowing(1), old, rules, strategy, "f(c(x),a) -> f(x,a)").is_ok());
    }
}

#[test]
fn narrowing_needs_a_linear_argument_for_full_rewriting() {
    let (old, rules) = ("f(a,b,x) -> f(x,x,x)", "c -> a; c -> b");
    assert_eq!(transform(narrowing(0), old, rules, Full, old), Err(SharedVariable(term("x")).into()));
    assert_eq!(transform(narrowing(0), old, rules, Innermost, ""), Ok(Vec::new()));
    assert!(transform(narrowing(2), "f(x,a,y) -> f(x,x,y)", rules, Full, "f(x,a,y) -> f(x,x,y)").is_ok());
}

#[test]
fn only_innermost_narrowing_skips_instances_with_a_redex_in_an_argument() {
    let in_the_pair = ("f(g(x)) -> f(h(x))", "h(a) -> g(b); g(a) -> b", "f(g(a)) -> f(g(b))");
    let in_the_rule = ("f(c) -> f(h(a))", "h(x) -> c; a -> b", "f(c) -> f(c)");
    for ((old, rules, skipped), by) in [(in_the_pair, ""), (in_the_rule, "f(c) -> f(h(b))")] {
        assert_eq!(transform(narrowing(0), old, rules, Innermost, by), Ok(pairs(by)));
        assert_eq!(transform(narrowing(0), old, rules, Full, by), not_covered(skipped));
    }
}

#[test]
fn narrowing_needs_the_argument() {
    let missing = Err(NoSuchPosition(Position(vec![1])).into());
    assert_eq!(transform(narrowing(1), "f(x) -> f(x)", "", Full, ""), missing);
}

#[test]
fn instantiation_covers_each_predecessor_and_the_pair_itself() {
    let old = "f(x,y) -> f(a,x); g(x) -> f(b,x)";
    let (own, other) = ("f(a,x) -> f(a,a)", "f(b,x) -> f(a,b)");
    assert_eq!(transform(instantiation(), old, "", Full, own), not_covered(other));
    assert_eq!(transform(instantiation(), old, "", Full, other), not_covered(own));
    let by = format!("{own}; {other}");
    assert_eq!(transform(instantiation(), old, "", Full, &by), Ok(pairs(&format!("g(x) -> f(b,x); {by}"))));
}

#[test]
fn instantiation_allows_for_steps_between_the_pairs() {
    let (old, equal) = ("f(x,y) -> g(y); g(x) -> f(x,x)", "f(x,x) -> g(x)");
    assert!(transform(instantiation(), old, "a -> b", Innermost, equal).is_ok());
    assert_eq!(transform(instantiation(), old, "a -> b", Full, equal), not_covered("f(x,y) -> g(y)"));
    let old = "f(x) -> f(a)";
    assert_eq!(transform(instantiation(), old, "a -> b", Innermost, "f(a) -> f(a)"), not_covered(old));
}

#[test]
fn forward_instantiation_covers_each_successor() {
    let old = "f(x) -> g(x); g(a) -> f(b); g(c) -> f(b)";
    let by = "f(a) -> g(a); f(c) -> g(c)";
    assert!(transform(forward_instantiation(), old, "", Full, by).is_ok());
    assert_eq!(transform(forward_instantiation(), old, "", Full, "f(a) -> g(a)"), not_covered("f(c) -> g(c)"));
    assert_eq!(transform(forward_instantiation(), old, "b -> a", Full, by), not_covered("f(x) -> g(x)"));
    assert!(transform(forward_instantiation(), old, "b -> a", Innermost, by).is_ok());
}

#[test]
fn one_matcher_covers_both_sides() {
    assert!(pairs("f(x,y) -> f(y,x)")[0].subsumes(&pairs("f(a,b) -> f(b,a)")[0]));
    assert!(!pairs("f(x,y) -> f(y,x)")[0].subsumes(&pairs("f(a,b) -> f(a,b)")[0]));
}

#[test]
fn new_pairs_are_well_formed_and_get_new_numbers() {
    let goal = dp_goal("f(a) -> f(b); g(x) -> g(x)", "", Full, false);
    let add = |lhs, rhs| {
        run(&goal, json!({"rule": "pair_instantiation", "pair": 0, "by": [{"lhs": term(lhs), "rhs": term(rhs)}]}))
    };
    for (lhs, rhs) in [("x", "f(x)"), ("f(x)", "x"), ("f(y)", "f(x)")] {
        assert_eq!(add(lhs, rhs), Err(IllFormedPair(PairId(2)).into()));
    }
    let [Goal::Dp(rest)] = &add("f(y)", "f(y)").unwrap()[..] else { panic!("one goal") };
    assert_eq!(rest.pair(PairId(2)), Ok(&pairs("f(x) -> f(x)")[0]));
    assert!(!rest.minimal);
}

#[test]
fn forward_instantiation_allows_for_the_pair_itself_and_for_steps_before_the_successor() {
    let cases = [
        ("f(s(x)) -> f(x)", "", Full, "f(s(s(x))) -> f(s(x))"),
        ("f(x,y) -> g(x,y); g(z,z) -> h", "a -> b", Full, "f(x,y) -> g(x,y)"),
        ("f(x) -> g(p(x)); g(a) -> h", "p(s(x)) -> x", Innermost, "f(x) -> g(p(x))"),
        ("f(x) -> g(p(x)); g(a) -> h", "p(b) -> a", Innermost, "f(x) -> g(p(x))"),
    ];
    for (old, rules, strategy, needed) in cases {
        assert_eq!(transform(forward_instantiation(), old, rules, strategy, ""), not_covered(needed), "{old}");
    }
}

#[test]
fn narrowing_keeps_the_instances_that_another_pair_matches() {
    let old = "f(x) -> g(x); g(a) -> h";
    assert_eq!(transform(narrowing(0), old, "", Innermost, ""), not_covered("f(a) -> g(a)"));
}

#[test]
fn a_rule_that_only_defines_normal_forms_skips_instances_and_takes_no_step() {
    let mut problem = dp_problem("f(x) -> f(h(x))", "h(a) -> b; h(c) -> d; h(e) -> e; a -> b", Innermost, true);
    problem.rewriting.rules = dp_problem("", "h(a) -> b; h(c) -> d", Innermost, true).rewriting.rules;
    let found = narrowings(&problem, &problem.pairs[&PairId(0)], 0, &Work::default()).unwrap();
    assert_eq!(found, pairs("f(x) -> f(h(x)); f(c) -> f(d)"));
}
