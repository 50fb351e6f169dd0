//! The class that a measure gives.

use super::steps::*;
use super::systems::*;
use crate::Growth::{Exponential, Finite, Polynomial};
use crate::Strategy::{Full, Innermost};
use crate::rejection::RuntimeFlaw::*;

#[test]
fn a_triangular_matrix_has_the_degree_of_its_first_component() {
    let measure = multilinear("s/1 = x+x'+1, x'+1; #lin/1 = x', 0; #sq/1 = x, 0");
    let steps = [count_with_degrees(&[0, 1], measure, &[2, 1])];
    assert_eq!(growth_by_calls(&from_basic(SQUARE, Innermost), &steps), Ok(Polynomial(2)));
    assert_eq!(growth_by_calls(&from_all(SQUARE, Innermost), &steps), Ok(Polynomial(3)));
}

#[test]
fn a_matrix_with_small_entries_may_grow_exponentially() {
    let question = from_basic("f(s(s(x))) -> c(f(s(x)), f(x))", Innermost);
    let measure = multilinear("s/1 = x+x'+1, x; #f/1 = x, 0");
    for (degrees, component) in [([1, 1], 0), ([1, 2], 0), ([2, 1], 1), ([1, 0], 1)] {
        let steps = [count_with_degrees(&[0], measure.clone(), &degrees)];
        assert_eq!(growth_by_calls(&question, &steps), Err(GrowsTooFast(symbol("s/1"), component).into()));
    }
    assert_eq!(growth_by_calls(&question, &[count(&[0], measure)]), Ok(Exponential));
}

#[test]
fn a_constructor_keeps_each_argument_at_most_once_and_none_at_the_degree_0() {
    for (size, degree) in [("2*x+1", 1), ("x+x+1", 1), ("x*x+x+1", 2), ("x+1", 0)] {
        let steps = [count_with_degrees(&[0], moments(&format!("s/1 = {size}; #f/1 = x"), ""), &[degree])];
        let refused = growth_by_calls(&from_basic(COUNTDOWN, Innermost), &steps);
        assert_eq!(refused, Err(GrowsTooFast(symbol("s/1"), 0).into()), "{size}");
    }
}

#[test]
fn a_size_that_squares_is_only_finite() {
    let steps = [count(&[0], moments("s/1 = x*x+x+1; #f/1 = x", ""))];
    assert_eq!(growth_by_calls(&from_basic(COUNTDOWN, Innermost), &steps), Ok(Finite));
}

#[test]
fn from_all_terms_defined_symbols_are_data_too() {
    let steep = [count_with_degrees(&[0], monotone("s/1 = x+1; w/1 = 3*x"), &[1])];
    assert_eq!(growth(&from_basic(BIASED_WALK, Full), &steep), Ok(Polynomial(1)));
    assert_eq!(growth(&from_all(BIASED_WALK, Full), &steep), Err(GrowsTooFast(symbol("w/1"), 0).into()));
    let additive = [count_with_degrees(&[0], monotone("s/1 = x+3; w/1 = x"), &[1])];
    assert_eq!(growth(&from_all(BIASED_WALK, Full), &additive), Ok(Polynomial(1)));
}

#[test]
fn a_symbol_outside_the_rules_can_hold_many_constants() {
    let steps = [count_with_degrees(&[0], monotone("a/0 = 1"), &[0])];
    assert_eq!(growth(&from_basic("a -> b", Full), &steps), Ok(Polynomial(0)));
    assert_eq!(growth(&from_all("a -> b", Full), &steps), Ok(Polynomial(1)));
}

#[test]
fn piecewise_functions_are_bounded_additive_or_exponential() {
    let step = |successor, defined, cost| {
        [count(&[0], piecewise(&[("s/1", linear(successor)), ("f/1", linear(defined)), ("#f/1", linear(cost))]))]
    };
    let rules = "f(s(x)) -> 99: f(x) | 0";
    let (basic, all) = (from_basic(rules, Full), from_all(rules, Full));
    for (steps, of_basic, of_all) in [
        (step("1 2", "0 0", "100 0"), Polynomial(0), Polynomial(1)),
        (step("1 1", "0 1", "0 1"), Polynomial(1), Polynomial(2)),
        (step("1 1", "0 2", "0 1"), Polynomial(1), Exponential),
        (step("1 2", "0 0", "0 1"), Exponential, Exponential),
    ] {
        assert_eq!(growth_by_calls(&basic, &steps), Ok(of_basic));
        assert_eq!(growth_by_calls(&all, &steps), Ok(of_all));
    }
}

#[test]
fn there_is_one_degree_for_each_component() {
    let question = from_basic(COUNTDOWN, Innermost);
    for degrees in [&[][..], &[1, 1]] {
        let steps = [count_with_degrees(&[0], multilinear("s/1 = x+1; #f/1 = x"), degrees)];
        assert_eq!(growth_by_calls(&question, &steps), Err(Degrees.into()));
    }
    let steps = [count_with_degrees(&[0, 1], coin_model("9", "3"), &[1])];
    assert_eq!(growth_by_calls(&from_basic(COINS, Innermost), &steps), Err(Degrees.into()));
}
