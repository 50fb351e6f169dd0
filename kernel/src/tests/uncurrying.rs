use serde_json::json;

use super::notation::{run, system_goal};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::RuleId;
use crate::goals::Goal;
use crate::rejection::{FunctionFlaw::*, GoalFlaw::*, Rejection, TransformationFlaw::*};
use crate::terms::Symbol;

fn uncurry(rules: &str, strategy: Strategy, head: usize, fusions: &[(&str, &str)]) -> Result<Vec<Goal>, Rejection> {
    let step = json!({"rule": "uncurrying", "application": "@/2", "head": head, "fusions": fusions});
    run(&system_goal(rules, strategy), step)
}

#[test]
fn rules_are_expanded_and_the_fusions_stay() {
    let rules = "@(id,x) -> x; @(plus,0) -> id; inc -> @(plus,1)";
    let fusions = [("id/0", "id/1"), ("plus/0", "plus/1"), ("plus/1", "plus/2")];
    let uncurried = "id(x) -> x; plus(0) -> id; plus(0,x) -> id(x); inc -> plus(1);
        @(id,x) -> id(x); @(plus,x) -> plus(x); @(plus(x),y) -> plus(x,y)";
    for strategy in [Full, Innermost] {
        assert_eq!(uncurry(rules, strategy, 0, &fusions), Ok(vec![system_goal(uncurried, strategy)]));
    }
}

#[test]
fn expansion_repeats_with_new_variables() {
    let uncurried = "f(x) -> x; f(x,y) -> @(y,x); f(x,y,z) -> @(z,@(y,x));
        @(y,f(x)) -> f(x,y); @(z,f(x,y)) -> f(x,y,z)";
    let fusions = [("f/1", "f/2"), ("f/2", "f/3")];
    assert_eq!(uncurry("f(x) -> x", Full, 1, &fusions), Ok(vec![system_goal(uncurried, Full)]));
}

#[test]
fn a_left_side_may_not_apply_a_variable() {
    let rules = "g(@(x,a)) -> g(@(f,a))";
    assert_eq!(uncurry(rules, Full, 0, &[("f/0", "f/1")]), Err(HeadVariable(RuleId(0)).into()));
    assert!(uncurry(rules, Full, 1, &[("a/0", "a/1")]).is_ok());
}

#[test]
fn the_rules_are_sure() {
    assert_eq!(uncurry("f -> a | b", Full, 0, &[]), Err(Probabilistic(RuleId(0)).into()));
}

#[test]
fn the_head_is_an_argument() {
    assert_eq!(uncurry("f -> a", Full, 2, &[]), Err(NoProjection(Symbol::new("@", 2)).into()));
}

#[test]
fn fusions_are_well_formed() {
    let ill_formed: [&[(&str, &str)]; 8] = [
        &[("f/0", "n/2")],
        &[("f/0", "g/1")],
        &[("f/0", "h/1")],
        &[("g/1", "@/2")],
        &[("@/2", "n/3")],
        &[("n/1", "n/2")],
        &[("f/0", "n/1"), ("a/0", "n/1")],
        &[("f/0", "m/1"), ("f/0", "n/1")],
    ];
    for fusions in ill_formed {
        let last = Symbol::try_from(fusions.last().unwrap().1.to_owned()).unwrap();
        assert_eq!(uncurry("g(f) -> h(a)", Innermost, 0, fusions), Err(IllFormedFusion(last).into()));
    }
}
