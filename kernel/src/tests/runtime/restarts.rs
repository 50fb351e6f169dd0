//! Rules with a bound that do not pay for their calls.

use serde_json::Value;

use super::steps::*;
use super::systems::*;
use crate::Growth::Polynomial;
use crate::Strategy::Innermost;
use crate::base::ids::RuleId;
use crate::rejection::{DecreaseFlaw::*, RuntimeFlaw::*};

const LINEAR: &str = "s/1 = x+1; #lin/1 = x; #sq/1 = x";

fn counted(rule: usize, functions: &str, restarts: &[usize]) -> Value {
    count_with_degrees(&[rule], with_restarts(moments(functions, ""), restarts), &[1])
}

#[test]
fn the_number_of_restarts_multiplies_the_cost() {
    let steps = |restarts: &[usize]| [counted(0, LINEAR, &[]), counted(1, LINEAR, restarts)];
    assert_eq!(growth_by_calls(&from_basic(SQUARE, Innermost), &steps(&[0])), Ok(Polynomial(2)));
    assert_eq!(growth_by_calls(&from_basic(SQUARE, Innermost), &steps(&[])), Err(SumIncreases(RuleId(0)).into()));
    assert_eq!(growth_by_calls(&from_all(SQUARE, Innermost), &steps(&[0])), Err(NotBasic.into()));
}

#[test]
fn a_restart_has_an_earlier_bound() {
    let steps = [counted(1, LINEAR, &[0]), counted(0, LINEAR, &[])];
    assert_eq!(growth_by_calls(&from_basic(SQUARE, Innermost), &steps), Err(NotCounted(RuleId(0)).into()));
}

#[test]
fn a_step_with_restarts_counts_none_of_them_and_has_no_random_symbol() {
    let random = count(&[1], with_restarts(moments(LINEAR, "lin/1 = 0"), &[0]));
    for step in [counted(1, LINEAR, &[0, 1]), random] {
        let steps = [counted(0, LINEAR, &[]), step];
        assert_eq!(growth_by_calls(&from_basic(SQUARE, Innermost), &steps), Err(Restarts.into()));
    }
}

/// The loop takes 2 rounds on average, and the runtime is infinite (`counted-then-removed`).
#[test]
fn no_call_of_a_restart_costs_more_than_it() {
    let question = from_basic("loop(x) -> loop(dbl(x)) | 0; dbl(s(x)) -> s(s(dbl(x))); dbl(0) -> 0", Innermost);
    let steps = [counted(0, "#loop/1 = 2", &[]), counted(1, "s/1 = x+1; dbl/1 = 2*x; #dbl/1 = x; #loop/1 = x", &[0])];
    assert_eq!(growth_by_calls(&question, &steps), Err(CallCostsMore(RuleId(0)).into()));
}

#[test]
fn a_restart_raises_no_size() {
    let question = from_basic("f(x) -> lin(g(x)); g(x) -> s(x); lin(s(x)) -> lin(x)", Innermost);
    let steps = [propagate(&[0, 1]), counted(2, "s/1 = x+1; #lin/1 = x", &[0, 1])];
    assert_eq!(growth_by_calls(&question, &steps), Err(RuleIncreases(RuleId(1)).into()));
}

/// The size of the argument of `sq` has a mean, and its square has none.
#[test]
fn no_call_on_the_way_to_a_restart_costs_more_than_its_caller() {
    let rules = format!("{SQUARE}; gen(x) -> gen(dbl(x)) | 2: sq(x); dbl(0) -> 0; dbl(s(x)) -> s(s(dbl(x)))");
    let functions = format!("{LINEAR}; dbl/1 = 2*x; #gen/1 = 2*x");
    let steps = [counted(0, &functions, &[]), counted(1, &functions, &[0])];
    assert_eq!(growth_by_calls(&from_basic(&rules, Innermost), &steps), Err(CallCostsMore(RuleId(2)).into()));
}
