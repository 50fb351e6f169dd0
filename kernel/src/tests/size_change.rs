use serde_json::json;

use super::notation::{dp_goal, run};
use crate::Strategy::{self, Full, Innermost};
use crate::rejection::{DecreaseFlaw::*, GoalFlaw::*, Rejection};
use crate::terms::Symbol;

fn remove(pairs: &str, strict: &[usize], strategy: Strategy, minimal: bool) -> Result<usize, Rejection> {
    let step = json!({"rule": "remove_pairs", "strict": strict, "argument": {"kind": "size_change"}});
    Ok(run(&dp_goal(pairs, "", strategy, minimal), step)?.iter().map(|goal| goal.weight()).sum())
}

fn no_descent(arity: usize) -> Result<usize, Rejection> {
    Err(NoDescent(Symbol::new("f", arity)).into())
}

#[test]
fn arguments_may_swap_places() {
    assert_eq!(remove("f(s(x),y) -> f(y,x)", &[0], Full, true), Ok(0));
    assert_eq!(remove("f(s(x),y) -> g(y,x); g(x,y) -> f(x,y)", &[0, 1], Innermost, false), Ok(0));
}

#[test]
fn full_chains_must_be_minimal() {
    assert_eq!(remove("f(s(x)) -> f(x)", &[0], Full, false), Err(NotMinimal.into()));
}

#[test]
fn some_argument_must_shrink_into_itself() {
    assert_eq!(remove("f(x) -> f(x)", &[0], Full, true), no_descent(1));
    assert_eq!(remove("f(s(x),y) -> f(s(x),x)", &[0], Full, true), no_descent(2));
    assert!(matches!(
        remove("f(s(x)) -> g(x); g(x) -> f(s(x))", &[0], Full, true),
        Err(Rejection::Decrease(NoDescent(_)))
    ));
}

#[test]
fn cycles_are_composed() {
    let pairs = "f(s(x),y) -> f(x,s(y)); f(x,s(y)) -> f(s(x),y)";
    assert_eq!(remove(pairs, &[0], Full, true), no_descent(2));
    assert_eq!(remove(pairs, &[1], Full, true), no_descent(2));
}

#[test]
fn cycles_without_a_strict_pair_need_no_descent() {
    let pairs = "f(s(x),y) -> f(y,x); f(x,y) -> f(x,y)";
    assert_eq!(remove(pairs, &[0], Full, true), Ok(1));
    assert_eq!(remove(pairs, &[1], Full, true), no_descent(2));
}
