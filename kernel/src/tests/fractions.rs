//! Interpretations with fractions, and walks that multiply their value.

use serde_json::{Value, json};

use super::notation::{adp_goal, interpretation, run, system_goal};
use crate::Scope;
use crate::Strategy::Full;
use crate::base::ids::RuleId;
use crate::certificate::Step;
use crate::goals::Goal;
use crate::rejection::{DecreaseFlaw::*, FunctionFlaw, GoalFlaw, Rejection};

const HELPERS: &str = "dbl(s(x)) -> s(s(dbl(x))); half(s(s(x))) -> s(half(x))";
const SLOPES: &str = "#w/1 = x; s/1 = x+1; dbl/1 = 2*x; half/1 = 1/2*x";

/// Doubles or halves, with these weights.
fn walk(up: usize, down: usize) -> String {
    format!("w(s(x)) => {up}: #w(dbl(s(x))) | {down}: #w(half(s(x))); {HELPERS}")
}

fn left(adps: &str, step: Value) -> Result<usize, Rejection> {
    Ok(run(&adp_goal(adps, Full), step)?.iter().map(Goal::weight).sum())
}

fn pair(functions: &str, strict: Value, in_expectation: &[usize]) -> Value {
    let functions = interpretation(functions);
    json!({"rule": "reduction_pair", "interpretation": functions, "strict": strict, "in_expectation": in_expectation})
}

#[test]
fn a_coefficient_may_be_a_fraction() {
    let step = pair(SLOPES, json!([{"rule": 0, "branch": 1}]), &[]);
    assert_eq!(left(&walk(1, 3), step.clone()), Ok(0));
    assert_eq!(left(&walk(1, 1), step), Err(SumIncreases(RuleId(0)).into()));
}

#[test]
fn to_halve_a_value_for_ever_is_no_strict_decrease() {
    let (adps, functions) = ("w(x) => #w(half(x))", "#w/1 = x; half/1 = 1/2*x");
    let by_branch = pair(functions, json!([{"rule": 0, "branch": 0}]), &[]);
    assert_eq!(left(adps, by_branch), Err(BranchNotStrict(RuleId(0), 0).into()));
    assert_eq!(left(adps, pair(functions, json!([]), &[0])), Err(NotStrictInExpectation(RuleId(0)).into()));
}

#[test]
fn a_sum_that_falls_in_expectation_needs_no_branch() {
    assert_eq!(left(&walk(1, 3), pair(SLOPES, json!([]), &[0])), Ok(0));
    assert_eq!(left(&walk(1, 2), pair(SLOPES, json!([]), &[0])), Err(NotStrictInExpectation(RuleId(0)).into()));
}

#[test]
fn a_context_that_shrinks_its_argument_is_not_strictly_monotone() {
    let order = |functions| {
        let step = json!({"rule": "monotone_order", "interpretation": interpretation(functions), "strict": [{"rule": 0, "branch": 0}]});
        run(&system_goal("a -> c(b)", Full), step)
    };
    assert_eq!(order("a/0 = 1; c/1 = 3/2*x"), Ok(Vec::new()));
    assert!(matches!(order("a/0 = 1; c/1 = 1/2*x"), Err(Rejection::Function(FunctionFlaw::NotMonotone(..)))));
}

#[test]
fn fractions_and_falls_in_expectation_are_beyond_the_paper() {
    let scopes = |step: Value| {
        let step: Step = serde_json::from_value(step).unwrap();
        [Scope::Paper, Scope::Verified, Scope::All].map(|scope| step.is_in(scope))
    };
    assert_eq!(scopes(pair("#w/1 = x", json!([]), &[])), [true, true, true]);
    assert_eq!(scopes(pair(SLOPES, json!([]), &[])), [false, true, true]);
    assert_eq!(scopes(pair("#w/1 = x", json!([]), &[0])), [false, true, true]);
}

fn drift(functions: &str, base: &str, exponents: Value) -> Value {
    json!({"rule": "geometric_drift", "interpretation": interpretation(functions), "base": base, "exponents": exponents})
}

#[test]
fn the_logarithm_of_a_fair_walk_does_not_drift() {
    let step = drift(SLOPES, "2", json!([[1, -1]]));
    assert_eq!(left(&walk(1, 1), step.clone()), Ok(0));
    assert_eq!(left(&walk(3, 2), step), Err(ExponentDrifts(RuleId(0)).into()));
}

#[test]
fn only_an_adp_with_a_negative_exponent_loses_its_annotations() {
    assert_eq!(left("w(s(x)) => #w(s(x))", drift(SLOPES, "2", json!([[0]]))), Ok(1));
}

#[test]
fn each_power_bounds_the_factor_of_its_branch() {
    assert_eq!(left(&walk(1, 1), drift(SLOPES, "3/2", json!([[1, -1]]))), Err(FactorTooSmall(RuleId(0), 0).into()));
    assert_eq!(left(&walk(1, 1), drift(SLOPES, "2", json!([[1, -2]]))), Err(FactorTooSmall(RuleId(0), 1).into()));
}

#[test]
fn the_value_cannot_fall_below_one() {
    assert_eq!(left("w(x) => #w(half(x))", drift(SLOPES, "2", json!([[-1]]))), Err(BelowOne(RuleId(0)).into()));
}

#[test]
fn a_geometric_walk_has_one_annotation_at_a_time() {
    let step = drift("#g/0 = 1", "2", json!([[0, -1]]));
    assert_eq!(left("g => c(#g,#g,#g) | 0", step), Err(GoalFlaw::SeveralAnnotations(RuleId(0)).into()));
}

#[test]
fn no_branch_of_a_helper_may_raise_the_value() {
    let adps = "w(s(x)) => #w(half(h(s(x)))); h(x) -> 0 | dbl(x)";
    let step = drift(&format!("{SLOPES}; h/1 = x"), "2", json!([[-1]]));
    assert_eq!(left(adps, step), Err(RuleIncreases(RuleId(1)).into()));
}

#[test]
fn the_base_is_above_one_and_each_branch_has_an_exponent() {
    assert_eq!(left("w(s(x)) => #w(s(x))", drift(SLOPES, "1", json!([[-1]]))), Err(FunctionFlaw::Base.into()));
    for exponents in [json!([]), json!([[-1]])] {
        assert_eq!(left(&walk(1, 1), drift(SLOPES, "2", exponents)), Err(FunctionFlaw::Exponents.into()));
    }
}
