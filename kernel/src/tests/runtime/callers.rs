//! Bounded measures that leave out the calls of counted rules.

use serde_json::Value;

use super::steps::*;
use super::systems::*;
use crate::Growth::Polynomial;
use crate::Strategy::{Full, Innermost};
use crate::base::ids::RuleId;
use crate::goals::Goal;
use crate::rejection::{DecreaseFlaw::*, GoalFlaw::*, RuntimeFlaw::*};
use crate::tests::notation::run;

fn rounds() -> Value {
    count_with_degrees(&[0], multilinear("s/1 = x+1; #l/1 = x"), &[1])
}

fn retries(measure: Value, callers: &[usize]) -> Value {
    with_callers(count(&[1], measure), callers)
}

#[test]
fn a_bounded_measure_gets_the_class_of_its_callers() {
    let steps = |callers: &[usize]| [rounds(), retries(multilinear("#g/0 = 2"), callers)];
    assert_eq!(growth_by_calls(&from_basic(RETRIES, Innermost), &steps(&[0])), Ok(Polynomial(1)));
    assert_eq!(growth_by_calls(&from_basic(RETRIES, Innermost), &steps(&[])), Err(SumIncreases(RuleId(0)).into()));
}

#[test]
fn the_class_of_the_callers_is_that_of_the_counted_rules_too() {
    let mut goals = vec![Goal::initial(&from_basic(&format!("{RETRIES}; h -> 0"), Innermost))];
    for step in [follow_calls(&[]), rounds(), retries(multilinear("#g/0 = 2"), &[0])] {
        goals = run(&goals[0], step).unwrap();
    }
    let [Goal::Runtime(left)] = &goals[..] else { panic!("{goals:?}") };
    assert_eq!(left.counted()[&RuleId(1)], Polynomial(1));
}

#[test]
fn callers_need_innermost_rewriting() {
    let steps = [rounds(), retries(multilinear("#g/0 = 2"), &[0])];
    assert_eq!(growth_by_calls(&from_basic(RETRIES, Full), &steps), Err(NotInnermost.into()));
}

/// The runtime is quadratic.
#[test]
fn callers_need_a_bounded_measure() {
    let functions = "s/1 = x+1; #lin/1 = x";
    let first = count_with_degrees(&[0], multilinear("s/1 = x+1; #sq/1 = x"), &[1]);
    for measure in [multilinear(functions), monotone(functions), moments("#lin/1 = 1", "")] {
        let steps = [first.clone(), retries(measure, &[0])];
        assert_eq!(growth_by_calls(&from_basic(SQUARE, Innermost), &steps), Err(Callers.into()));
    }
}

#[test]
fn a_caller_has_an_earlier_bound() {
    let step = with_callers(count(&[0], multilinear("#a/0 = 1")), &[0]);
    assert_eq!(growth_by_calls(&from_basic("a -> a", Innermost), &[step]), Err(NotCounted(RuleId(0)).into()));
}

#[test]
fn the_calls_of_other_rules_are_still_paid_for() {
    let question = from_basic("m -> a; a -> b | 0; b -> c(a, a)", Innermost);
    let steps = [propagate(&[0]), retries(multilinear("#a/0 = 1"), &[0])];
    assert_eq!(growth_by_calls(&question, &steps), Err(SumIncreases(RuleId(2)).into()));
}
