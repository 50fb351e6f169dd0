//! The bound with its constants, against values that follow from the rules.

use serde_json::{Value, from_value};

use super::steps::*;
use super::systems::*;
use crate::Strategy::Innermost;
use crate::arithmetic::{Monomial, Polynomial};
use crate::limits::Work;
use crate::rejection::RuntimeFlaw::Degrees;
use crate::tests::notation::{interpretation, term};
use crate::{Growth, Statement};

/// The bound that `follow_calls` and the steps give for the start term.
fn bound(question: &Statement, steps: &[Value], start: &str) -> Option<Polynomial> {
    let theorem = prove(question, Growth::Finite, &[&[follow_calls(&[])], steps].concat()).unwrap();
    theorem.steps_from(Some(&term(start)), &Work::default())
}

/// In the sizes of the variables `x`, `y` and `z`.
fn at_most(polynomial: &str) -> Option<Polynomial> {
    let listed = interpretation(&format!("f/3 = {polynomial}"))["functions"][0]["components"][0].take();
    Some(Polynomial::of(&from_value::<Vec<Monomial>>(listed).unwrap(), &Work::default()).unwrap())
}

#[test]
fn each_measure_gives_a_biased_walk_three_steps_for_each_symbol() {
    let question = from_basic(BIASED_WALK, Innermost);
    for step in [
        count_with_degrees(&[0], monotone("s/1 = x+3; w/1 = x"), &[1]),
        count_with_degrees(&[0], multilinear("s/1 = x+1; #w/1 = 3*x"), &[1]),
        count_with_degrees(&[0], moments("s/1 = x+1/2; #w/1 = 6*x", ""), &[1]),
        count(&[0], piecewise(&[("s/1", linear("2 1")), ("#w/1", linear("0 3/2"))])),
    ] {
        let steps = [step];
        assert_eq!(bound(&question, &steps, "w(x)"), at_most("3*x"));
        assert_eq!(bound(&question, &steps, "w(s(s(y)))"), at_most("3*y+6"));
        assert_eq!(bound(&question, &steps, "w(s(foreign(x)))"), at_most("3"));
        assert_eq!(bound(&question, &steps, "w(w(x))"), None);
    }
}

#[test]
fn each_symbol_counts_as_the_heaviest_constructor() {
    let question = from_basic("f(s(x)) -> f(x); f(t(x)) -> f(s(s(x)))", Innermost);
    let steps = [count_with_degrees(&[0, 1], multilinear("s/1 = x+1; t/1 = x+3; f/1 = 9; #f/1 = x"), &[1])];
    assert_eq!(bound(&question, &steps, "f(x)"), at_most("3*x"));
}

#[test]
fn a_component_grows_by_the_bounds_of_the_lower_ones() {
    let measure = multilinear("s/1 = x+x'+1, x'+1; #lin/1 = x', 0; #sq/1 = x, 0");
    let (question, steps) = (from_basic(SQUARE, Innermost), [count_with_degrees(&[0, 1], measure, &[2, 1])]);
    assert_eq!(bound(&question, &steps, "lin(x)"), at_most("x"));
    assert_eq!(bound(&question, &steps, "sq(x)"), at_most("x*x+x"));
}

#[test]
fn a_component_of_the_degree_0_is_its_greatest_constant() {
    let question = from_basic("f(a) -> f(b); f(b) -> c", Innermost);
    let steps = [count_with_degrees(&[0, 1], multilinear("a/0 = 2; b/0 = 1; #f/1 = x"), &[0])];
    assert_eq!(bound(&question, &steps, "f(x)"), at_most("2"));
}

#[test]
fn a_measure_that_is_not_additive_bounds_only_ground_terms() {
    let question = from_basic(COUNTDOWN, Innermost);
    let trees = piecewise(&[("s/1", linear("1 2")), ("#f/1", linear("0 1"))]);
    for measure in [multilinear("s/1 = 2*x+1; #f/1 = x"), trees] {
        let steps = [count(&[0], measure)];
        assert_eq!(bound(&question, &steps, "f(x)"), None);
        assert_eq!(bound(&question, &steps, "f(s(s(0)))"), at_most("3"));
    }
}

#[test]
fn the_bound_is_above_each_piece() {
    let maximum = piecewise(&[("s/1", linear("1 1")), ("#f/2", choice("0 1 -1", "0 1 0", "0 0 1"))]);
    let question = from_basic("f(s(x),s(y)) -> f(x,y)", Innermost);
    assert_eq!(bound(&question, &[count(&[0], maximum)], "f(x,s(y))"), at_most("x+y+1"));
}

#[test]
fn only_the_constructors_say_how_a_piecewise_value_grows() {
    let measure = piecewise(&[("s/1", linear("1 1")), ("f/1", linear("9 2")), ("#f/1", linear("0 1"))]);
    assert_eq!(bound(&from_basic(COUNTDOWN, Innermost), &[count(&[0], measure)], "f(x)"), at_most("x"));
}

#[test]
fn a_finite_model_gives_the_greatest_value_of_an_instance() {
    let (question, steps) = (from_basic(COINS, Innermost), [count(&[0, 1], coin_model("9", "3"))]);
    for (start, steps_taken) in [("f(x)", "9"), ("f(a)", "9"), ("f(b)", "0"), ("coin", "1")] {
        assert_eq!(bound(&question, &steps, start), at_most(steps_taken));
    }
}

fn geometric_squared(degrees: &[u8]) -> Value {
    let costs = "s/1 = x+1; #start/0 = 5; #geo/1 = 2; #lin/1 = x; #sq/1 = 1/2*x*x + 1/2*x";
    count_with_degrees(&[0, 1, 2, 3], moments(costs, "geo/1 = x+1, x*x+2*x+3"), degrees)
}

#[test]
fn moments_give_the_exact_runtime_of_a_random_square() {
    for question in [from_basic(GEOMETRIC_SQUARED, Innermost), from_all(GEOMETRIC_SQUARED, Innermost)] {
        assert_eq!(bound(&question, &[geometric_squared(&[1])], "start"), at_most("5"));
        assert_eq!(bound(&question, &[geometric_squared(&[1])], "sq(x)"), at_most("1/2*x*x + 1/2*x"));
    }
}

/// From all terms, random sizes give no class. But the constants are still read off the degrees.
#[test]
fn degrees_that_the_class_does_not_need_are_checked_too() {
    let question = from_all(GEOMETRIC_SQUARED, Innermost);
    for degrees in [&[][..], &[1, 1]] {
        let theorem = prove(&question, Growth::Finite, &[follow_calls(&[]), geometric_squared(degrees)]);
        let bound = theorem.map(|theorem| theorem.steps_from(Some(&term("sq(x)")), &Work::default()));
        assert_eq!(bound, Err(Degrees.into()));
    }
    assert_eq!(bound(&question, &[geometric_squared(&[0])], "sq(x)"), None);
}

#[test]
fn a_propagated_rule_counts_with_the_probability_of_its_calls() {
    let question = from_basic("f(s(x)) -> c(f(x), g(x)) | f(x); g(x) -> a", Innermost);
    let steps = [count_with_degrees(&[0], multilinear("s/1 = x+1; #f/1 = x"), &[1]), propagate(&[1])];
    assert_eq!(bound(&question, &steps, "f(x)"), at_most("3/2*x"));
    assert_eq!(bound(&question, &steps, "g(x)"), at_most("1"));
}

#[test]
fn of_the_callers_with_one_bound_the_busiest_counts() {
    let question = from_basic("f(s(x)) -> c(f(x), g); f(t(x)) -> c(f(x), c(g, g)); g -> a", Innermost);
    let counted = |rules: &[usize]| count_with_degrees(rules, multilinear("s/1 = x+1; t/1 = x+1; #f/1 = x"), &[1]);
    assert_eq!(bound(&question, &[counted(&[0, 1]), propagate(&[2])], "f(x)"), at_most("3*x"));
    assert_eq!(bound(&question, &[counted(&[0]), counted(&[1]), propagate(&[2])], "f(x)"), at_most("5*x"));
}

/// The first rule takes `x` steps with two calls each, so the second takes at most `(1 + 2x) · x`.
#[test]
fn each_call_of_a_restart_costs_as_much_as_the_start_term() {
    let measure = moments("s/1 = x+1; #lin/1 = x; #sq/1 = x", "");
    let steps =
        [count_with_degrees(&[0], measure.clone(), &[1]), count_with_degrees(&[1], with_restarts(measure, &[0]), &[1])];
    assert_eq!(bound(&from_basic(SQUARE, Innermost), &steps, "sq(x)"), at_most("2*x*x + 2*x"));
}

#[test]
fn a_proof_without_a_count_for_each_rule_gives_no_constants() {
    let strict = serde_json::json!([{"rule": 0, "branch": 0}, {"rule": 1, "branch": 0}]);
    let functions = interpretation("a/0 = 2; b/0 = 1");
    let order = serde_json::json!({"rule": "monotone_order", "interpretation": functions, "strict": strict});
    let question = from_basic("a -> b; b -> c", Innermost);
    assert_eq!(bound(&question, &[propagate(&[0]), finite_state("termination"), order.clone(), order], "a"), None);
    let nothing = prove(&question, Growth::Infinite, &[]).unwrap();
    assert_eq!(nothing.steps_from(Some(&term("a")), &Work::default()), None);
}

#[test]
fn each_call_of_a_caller_adds_the_greatest_value_of_a_bounded_measure() {
    let table = serde_json::json!({"symbol": "g/0", "arguments": [], "entries": [[[], "2"]]});
    let model = serde_json::json!({"kind": "finite_model", "free": 1, "states": [], "values": [table]});
    for measure in [multilinear("#g/0 = 1 + 1"), piecewise(&[("#g/0", linear("2"))]), model] {
        let rounds = count_with_degrees(&[0], multilinear("s/1 = x+1; #l/1 = x"), &[1]);
        let steps = [rounds, with_callers(count(&[1], measure), &[0])];
        assert_eq!(bound(&from_basic(RETRIES, Innermost), &steps, "l(x)"), at_most("3*x"));
        assert_eq!(bound(&from_basic(RETRIES, Innermost), &steps, "g"), at_most("2"));
    }
}
