//! The conditions of `count`, for the measures that other proof rules have too.

use serde_json::json;

use super::steps::*;
use super::systems::*;
use crate::Growth::{Exponential, Polynomial};
use crate::Strategy::{Full, Innermost};
use crate::base::ids::RuleId;
use crate::goals::Goal;
use crate::rejection::{DecreaseFlaw::*, FunctionFlaw::NotMonotone, GoalFlaw::NotInnermost};
use crate::rejection::{Missing::NoSuchRule, RuntimeFlaw::*};
use crate::tests::notation::run;

/// Each measure that gives `w(sⁿ(0))` the value `slope · n`, in a step that counts one rule.
fn walk_steps(rule: usize, slope: &str) -> [serde_json::Value; 4] {
    let sums = format!("s/1 = x+1; #w/1 = {slope}*x");
    [
        count_with_degrees(&[rule], monotone(&format!("s/1 = x+{slope}; w/1 = x")), &[1]),
        count_with_degrees(&[rule], multilinear(&sums), &[1]),
        count_with_degrees(&[rule], moments(&sums, ""), &[1]),
        count(&[rule], piecewise(&[("s/1", linear("1 1")), ("#w/1", linear(&format!("0 {slope}")))])),
    ]
}

#[test]
fn each_measure_counts_a_biased_walk() {
    for step in walk_steps(0, "3") {
        assert_eq!(growth_by_calls(&from_basic(BIASED_WALK, Innermost), &[step]), Ok(Polynomial(1)));
    }
}

#[test]
fn a_counted_rule_falls_by_one_in_expectation() {
    for (rules, slope) in [(BIASED_WALK, "29/10"), (FAIR_WALK, "3")] {
        for step in walk_steps(0, slope) {
            assert_eq!(growth_by_calls(&from_basic(rules, Innermost), &[step]), Err(FallsTooLittle(RuleId(0)).into()));
        }
    }
}

#[test]
fn a_counted_rule_exists() {
    for step in walk_steps(1, "3") {
        assert_eq!(growth_by_calls(&from_basic(BIASED_WALK, Innermost), &[step]), Err(NoSuchRule(RuleId(1)).into()));
    }
}

#[test]
fn a_monotone_measure_bears_copied_calls() {
    let step = count(&[0, 1], monotone("d/1 = 2*x+1; c/2 = x+y; a/0 = 1"));
    assert_eq!(growth(&from_all("d(x) -> c(x,x); a -> b", Full), &[step]), Ok(Exponential));
}

#[test]
fn a_monotone_measure_hides_no_argument() {
    let question = from_basic("a -> c(a)", Full);
    assert_eq!(growth(&question, &[count(&[0], monotone("a/0 = 1"))]), Err(NotMonotone(symbol("c/1"), 0).into()));
}

#[test]
fn no_other_rule_raises_the_measure() {
    let question = from_basic("w(s(x),y) -> w(x,s(y)); w(x,s(y)) -> w(s(s(x)),y) | w(x,y)", Innermost);
    let refused = |measure| growth_by_calls(&question, &[count(&[0], measure)]);
    assert_eq!(refused(monotone("s/1 = x+1; w/2 = 2*x+y")), Err(ValueIncreases(RuleId(1)).into()));
    for measure in [
        multilinear("s/1 = x+1; #w/2 = x"),
        moments("s/1 = x+1; #w/2 = x", ""),
        piecewise(&[("s/1", linear("1 1")), ("#w/2", linear("0 1 0"))]),
    ] {
        assert_eq!(refused(measure), Err(SumIncreases(RuleId(1)).into()));
    }
}

#[test]
fn a_rule_with_a_bound_still_pays_for_its_calls() {
    let question = from_basic("loop(x) -> loop(dbl(x)) | 0; dbl(0) -> 0; dbl(s(x)) -> s(s(dbl(x)))", Innermost);
    let steps =
        [count(&[0], multilinear("#loop/1 = 2")), count(&[1, 2], multilinear("s/1 = x+1; dbl/1 = 2*x; #dbl/1 = x+1"))];
    assert_eq!(growth_by_calls(&question, &steps), Err(SumIncreases(RuleId(0)).into()));
}

#[test]
fn a_call_on_no_cycle_decides_the_size_of_an_argument() {
    let rules = "start(x) -> size(grow(x)); grow(0) -> 0; grow(s(x)) -> two(grow(x)); two(x) -> c(x,x);
        size(c(x,y)) -> d(size(x), size(y))";
    let counted = |rules_counted: &[usize], functions: &str| {
        growth_by_calls(&from_basic(rules, Innermost), &[count(rules_counted, multilinear(functions))])
    };
    let cycle = "c/2 = x+y+1; #size/1 = x";
    assert_eq!(counted(&[4], cycle), Err(ValueIncreases(RuleId(3)).into()));
    let sizes = format!("{cycle}; two/1 = 2*x+1; s/1 = 2*x+1; grow/1 = x");
    assert_eq!(counted(&[4], &sizes), Err(SumIncreases(RuleId(0)).into()));
    let costs = format!("{sizes}; #start/1 = 3*x+2; #grow/1 = 2*x+1; #two/1 = 1");
    assert_eq!(counted(&[0, 1, 2, 3, 4], &costs), Ok(Exponential));
}

#[test]
fn from_all_terms_each_rule_can_run_below_a_call() {
    let sums = "c/2 = x+y+1; #gen/1 = 2; #size/1 = x";
    let trees = piecewise(&[("c/2", linear("1 1 1")), ("#gen/1", linear("2 0")), ("#size/1", linear("0 1"))]);
    for (step, flaw) in [
        (count_with_degrees(&[0, 1], multilinear(sums), &[1]), ValueIncreases(RuleId(0))),
        (count_with_degrees(&[0, 1], moments(sums, ""), &[1]), RuleIncreases(RuleId(0))),
        (count(&[0, 1], trees), DemandNotMet(RuleId(0))),
    ] {
        let steps = [step];
        assert_eq!(growth_by_calls(&from_basic(PETERSBURG, Innermost), &steps), Ok(Polynomial(1)));
        assert_eq!(growth_by_calls(&from_all(PETERSBURG, Innermost), &steps), Err(flaw.into()));
    }
}

#[test]
fn from_all_terms_each_rule_has_the_strongest_need() {
    let rules = "f(s(x)) -> f(x); g -> s(s(0)) | 0";
    let step = |cost| {
        let functions = [("s/1", linear("1 1")), ("g/0", linear("1")), ("#g/0", linear("1")), ("#f/1", cost)];
        [count(&[0, 1], piecewise(&functions))]
    };
    let (affine, convex) = (step(linear("0 1")), step(choice("-1 1", "-1 2", "0 0")));
    assert_eq!(growth_by_calls(&from_all(rules, Innermost), &affine), Ok(Polynomial(2)));
    assert_eq!(growth_by_calls(&from_basic(rules, Innermost), &convex), Ok(Polynomial(1)));
    assert_eq!(growth_by_calls(&from_all(rules, Innermost), &convex), Err(DemandNotMet(RuleId(1)).into()));
}

#[test]
fn a_bounded_measure_may_ignore_nested_calls_under_innermost_rewriting_only() {
    let (rules, steps) = ("f(x) -> f(x) | x", [count(&[0], multilinear("#f/1 = 2"))]);
    assert_eq!(growth_by_calls(&from_all(rules, Innermost), &steps), Ok(Polynomial(1)));
    assert_eq!(growth_by_calls(&from_all(rules, Full), &steps), Err(ValueIncreases(RuleId(0)).into()));
}

#[test]
fn a_finite_model_counts_a_branching_process() {
    let (steps, too_low) = ([count(&[0, 1], coin_model("9", "3"))], [count(&[0, 1], coin_model("15/2", "5/2"))]);
    assert_eq!(growth_by_calls(&from_basic(COINS, Innermost), &steps), Ok(Polynomial(0)));
    assert_eq!(growth_by_calls(&from_all(COINS, Innermost), &steps), Ok(Polynomial(1)));
    assert_eq!(growth_by_calls(&from_basic(COINS, Full), &steps), Err(NotInnermost.into()));
    assert_eq!(growth_by_calls(&from_basic(COINS, Innermost), &too_low), Err(FallsTooLittle(RuleId(0)).into()));
}

#[test]
fn a_finite_model_follows_each_move_in_full_rewriting_from_all_terms() {
    let rules = "f(a) -> b; g -> a";
    let states = json!([{"symbol": "a/0", "arguments": [], "entries": [[[], 1]]}]);
    let values = json!([
        {"symbol": "f/1", "arguments": [0], "entries": [[[1], "1"]]},
        {"symbol": "g/0", "arguments": [], "entries": [[[], "1"]]},
    ]);
    let steps = [count(&[0, 1], json!({"kind": "finite_model", "free": 2, "states": states, "values": values}))];
    assert_eq!(growth_by_calls(&from_basic(rules, Full), &steps), Ok(Polynomial(0)));
    assert_eq!(growth_by_calls(&from_all(rules, Innermost), &steps), Ok(Polynomial(1)));
    assert_eq!(growth_by_calls(&from_all(rules, Full), &steps), Err(MoveRaises(RuleId(1), symbol("f/1")).into()));
}

#[test]
fn the_open_rules_are_those_without_a_bound() {
    let goal = Goal::initial(&from_all("a -> b; c -> c", Full));
    let left = run(&goal, count(&[0], monotone("a/0 = 1"))).unwrap();
    let [Goal::Runtime(problem)] = &left[..] else { panic!("{left:?}") };
    assert_eq!(Vec::from_iter(problem.open()), [RuleId(1)]);
}
