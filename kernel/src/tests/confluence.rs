use serde_json::{Value, json};

use super::notation::{dp_goal, dp_problem, run, term};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::{PairId, RuleId};
use crate::estimates::Pair;
use crate::goals::Goal;
use crate::rejection::{GoalFlaw::*, Missing::*, Rejection, TransformationFlaw::*};
use crate::terms::Position;

fn switch_with(pairs: &str, rules: &str, joins: Value) -> Result<Vec<Goal>, Rejection> {
    run(&dp_goal(pairs, rules, Full, true), json!({"rule": "innermost_chains", "joins": joins}))
}

fn overlap<T>(outer: usize, inner: usize) -> Result<T, Rejection> {
    Err(Overlap(RuleId(outer), RuleId(inner)).into())
}

#[test]
fn trivial_critical_pairs_need_no_join() {
    let (pairs, rules) = ("f(s(x)) -> f(m(x,x))", "m(x,0) -> x; m(0,y) -> 0");
    assert_eq!(switch_with(pairs, rules, json!([])), Ok(vec![dp_goal(pairs, rules, Innermost, true)]));
}

#[test]
fn the_switch_needs_full_minimal_chains() {
    for (strategy, minimal) in [(Full, false), (Innermost, true)] {
        let goal = dp_goal("f(x) -> f(x)", "", strategy, minimal);
        assert_eq!(run(&goal, json!({"rule": "innermost_chains", "joins": []})), Err(NotFullAndMinimal.into()));
    }
}

#[test]
fn no_rule_may_overlap_a_pattern() {
    let refused = Err(OverlapsPair(RuleId(0), PairId(0)).into());
    assert_eq!(switch_with("f(s(g(x))) -> f(s(g(x)))", "g(a) -> b", json!([])), refused);
    assert!(switch_with("f(x,g(y,y)) -> f(x,y)", "f(x,y) -> b; g(a,b) -> b", json!([])).is_ok());
}

#[test]
fn every_critical_pair_needs_a_join() {
    let pairs = "f(a,b,x) -> f(x,x,x)";
    assert_eq!(switch_with(pairs, "c -> a; c -> b", json!([])), overlap(0, 1));
    assert_eq!(switch_with(pairs, "c -> a; g(c) -> b", json!([])), overlap(1, 0));
    assert_eq!(switch_with(pairs, "g(g(x)) -> b", json!([])), overlap(0, 0));
}

#[test]
fn a_join_is_replayed() {
    let (pairs, rules) = ("f(x) -> f(x)", "g(x) -> s(h(x)); g(x) -> s(x); h(x) -> x");
    let join = |left: &str, steps: Value| {
        switch_with(pairs, rules, json!([{"terms": [term(left), term("s(x)")], "steps": [steps, []]}]))
    };
    assert!(join("s(h(x))", json!([[[0], 2]])).is_ok());
    assert_eq!(join("s(h(x))", json!([])), Err(NoJoin(0).into()));
    assert_eq!(join("s(h(x))", json!([[[], 2]])), Err(NoMatch(RuleId(2), term("s(h(x))")).into()));
    assert_eq!(join("s(h(x))", json!([[[1], 2]])), Err(NoSuchPosition(Position(vec![1])).into()));
    assert_eq!(join("s(x)", json!([])), overlap(0, 1));
}

fn rewrite_at(pair: &str, rules: &str, strategy: Strategy, position: &[usize]) -> Result<Pair, Rejection> {
    let step = json!({"rule": "pair_rewriting", "pair": 0, "position": position, "with": 0});
    let [Goal::Dp(rest)] = &run(&dp_goal(pair, rules, strategy, true), step)?[..] else { panic!("one goal") };
    assert_eq!((rest.pairs.len(), rest.minimal), (1, true));
    rest.pair(PairId(1)).cloned()
}

#[test]
fn a_redex_is_rewritten_ahead_of_its_arguments() {
    let rules = "p(s(x)) -> x; m(x,0) -> x; m(0,y) -> 0; c -> a; c -> b";
    let rewritten = dp_problem("f(x) -> f(m(x,x),c)", "", Full, true).pair(PairId(0)).cloned();
    assert_eq!(rewrite_at("f(x) -> f(p(s(m(x,x))),c)", rules, Innermost, &[0]), rewritten);
}

#[test]
fn rewriting_is_innermost_and_below_the_root() {
    assert_eq!(rewrite_at("f(x) -> f(a)", "a -> b", Full, &[0]), Err(NotInnermost.into()));
    let root = Err(NoSuchPosition(Position(Vec::new())).into());
    assert_eq!(rewrite_at("f(x) -> f(a)", "f(x) -> b", Innermost, &[]), root);
    assert_eq!(rewrite_at("f(x) -> f(c)", "a -> b", Innermost, &[0]), Err(NoSuchRule(RuleId(0)).into()));
}

#[test]
fn rewriting_leaves_no_choice() {
    assert_eq!(rewrite_at("f(b) -> f(c)", "c -> a; c -> b", Innermost, &[0]), overlap(0, 1));
    assert_eq!(rewrite_at("f(b) -> f(e(c,c))", "e(x,x) -> a; c -> a; c -> b", Innermost, &[0]), overlap(1, 2));
    assert_eq!(rewrite_at("f(b) -> f(d)", "d -> s(c); c -> a; c -> b", Innermost, &[0]), overlap(1, 2));
    assert_eq!(rewrite_at("f(b) -> f(c)", "c -> a | b", Innermost, &[0]), Err(Probabilistic(RuleId(0)).into()));
}

#[test]
fn rewriting_allows_no_overlap_below_the_root_even_a_trivial_one() {
    assert_eq!(rewrite_at("f(x) -> f(g(h(x)))", "g(h(x)) -> g(x); h(a) -> a", Innermost, &[0]), overlap(0, 1));
}
