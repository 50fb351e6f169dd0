//! The measure with polynomials of any degree.

use super::steps::*;
use super::systems::*;
use crate::Growth::{self, Finite, Polynomial};
use crate::Statement;
use crate::Strategy::Innermost;
use crate::base::ids::RuleId;
use crate::goals::Goal;
use crate::limits::{Limit, Work};
use crate::rejection::{DecreaseFlaw::*, FunctionFlaw::*, Rejection, RuntimeFlaw::*};
use crate::tests::notation::{run, run_within, term};

/// For [`GEOMETRIC_SQUARED`], but for the cost of `start`.
const COSTS: &str = "s/1 = x+1; #geo/1 = 2; #lin/1 = x; #sq/1 = 1/2*x*x + 1/2*x";
const GEOMETRIC: &str = "geo/1 = x+1, x*x+2*x+3";

/// Counts all rules of [`GEOMETRIC_SQUARED`], with `more` functions.
fn squared(question: fn(&str, crate::Strategy) -> Statement, more: &str, random: &str) -> Result<Growth, Rejection> {
    let step = count_with_degrees(&[0, 1, 2, 3], moments(&format!("{COSTS}; {more}"), random), &[1]);
    growth_by_calls(&question(GEOMETRIC_SQUARED, Innermost), &[step])
}

#[test]
fn a_quadratic_cost_is_taken_at_the_second_moment() {
    assert_eq!(squared(from_basic, "#start/0 = 5", GEOMETRIC), Ok(Polynomial(2)));
    assert_eq!(squared(from_basic, "#start/0 = 4", GEOMETRIC), Err(FallsTooLittle(RuleId(0)).into()));
    assert_eq!(squared(from_basic, "#start/0 = 5", "geo/1 = x+1"), Err(NoMoment(symbol("geo/1"), 2).into()));
}

#[test]
fn no_step_raises_a_moment() {
    let refused = |random| squared(from_basic, "#start/0 = 5", random);
    assert_eq!(refused("geo/1 = x, x*x+2*x+3"), Err(MomentIncreases(RuleId(1), 1).into()));
    assert_eq!(refused("geo/1 = x+1, x*x+2*x+1"), Err(MomentIncreases(RuleId(1), 2).into()));
}

#[test]
fn a_size_with_a_mean_need_not_have_a_second_moment() {
    let rules = format!(
        "start -> sq(gen(s(0))); gen(x) -> gen(dbl(x)) | 2: x; dbl(0) -> 0; dbl(s(x)) -> s(s(dbl(x))); {SQUARE}"
    );
    let measure = moments(&format!("{COSTS}; dbl/1 = 2*x; #start/0 = 1000"), "gen/1 = 2*x, 100*x*x");
    let refused = growth_by_calls(&from_basic(&rules, Innermost), &[count(&[4, 5], measure)]);
    assert_eq!(refused, Err(MomentIncreases(RuleId(1), 2).into()));
}

#[test]
fn a_size_that_is_not_random_rises_in_no_branch() {
    assert_eq!(squared(from_basic, "#start/0 = 4; geo/1 = x+1", ""), Err(RuleIncreases(RuleId(1)).into()));
}

#[test]
fn a_size_that_is_not_random_depends_on_no_random_one() {
    let rules = "start -> lin(h(0)); h(x) -> c(geo(x)); geo(x) -> geo(s(x)) | x; lin(s(x)) -> lin(x)";
    let counted = |constructor: &str| {
        let functions = format!("{COSTS}; #start/0 = 4; #h/1 = 3; h/1 = 0; c/1 = {constructor}");
        growth_by_calls(&from_basic(rules, Innermost), &[count(&[0, 1, 2, 3], moments(&functions, GEOMETRIC))])
    };
    assert_eq!(counted("0"), Ok(Growth::Exponential));
    assert_eq!(counted("x"), Err(RandomSize(term("c(geo(x))")).into()));
}

#[test]
fn a_stuck_call_of_a_random_symbol_has_the_size_0() {
    let measure = moments("#w/1 = x", "p/1 = x+1");
    let refused = growth_by_calls(&from_basic("w(p(x)) -> w(x); p(a) -> b", Innermost), &[count(&[0], measure)]);
    assert_eq!(refused, Err(FallsTooLittle(RuleId(0)).into()));
}

#[test]
fn from_all_terms_random_sizes_give_no_class() {
    assert_eq!(squared(from_all, "#start/0 = 5", GEOMETRIC), Ok(Finite));
}

#[test]
fn from_all_terms_no_nesting_may_need_a_missing_moment() {
    for (more, random, culprit) in [
        ("", "lin/1 = 0", "sq/1"),
        ("", "e/1 = x, x*x*x", "e/1"),
        ("#e/1 = x*x*x", "", "e/1"),
        ("lin/1 = x*x", "", "lin/1"),
    ] {
        let (more, random) = (format!("#start/0 = 5; {more}"), format!("{GEOMETRIC}; {random}"));
        assert_eq!(squared(from_basic, &more, &random), Ok(Polynomial(2)));
        assert_eq!(squared(from_all, &more, &random), Err(DegreeTooHigh(symbol(culprit)).into()));
    }
}

#[test]
fn the_polynomials_are_well_formed() {
    let ill_formed = Rejection::from(IllFormedFunction(symbol("s/1")));
    for (functions, random, flaw) in [
        ("s/1 = x, x", "", Dimension(2).into()),
        ("s/1 = y", "", ill_formed.clone()),
        ("s/1 = x'", "", ill_formed.clone()),
        ("#f/1 = x; s/1 = x, x", "", ill_formed.clone()),
        ("", "s/1 = x, y", ill_formed.clone()),
        ("s/1 = x", "s/1 = x", ill_formed),
        ("s/1 = x+-1", "", NegativeCoefficient(symbol("s/1")).into()),
        ("", "s/1 = -1", NegativeCoefficient(symbol("s/1")).into()),
    ] {
        let steps = [count(&[0], moments(functions, random))];
        assert_eq!(growth_by_calls(&from_basic(COUNTDOWN, Innermost), &steps), Err(flaw), "{functions} {random}");
    }
}

/// Applies a step whose call has a monomial of this degree, below so many symbols.
fn with_a_long_monomial(degree: usize, depth: usize, work: &Work) -> Result<(), Rejection> {
    let rules = format!("f(x) -> g({}h(x){}); g(x) -> a", "s(".repeat(depth), ")".repeat(depth));
    let power = vec!["x"; degree].join("*");
    let measure = moments(&format!("s/1 = x; h/1 = {power}; #f/1 = {power} + 1; #g/1 = x+1"), "");
    let goals = run(&Goal::initial(&from_basic(&rules, Innermost)), follow_calls(&[]))?;
    run_within(&goals[0], count(&[1], measure), work).map(drop)
}

/// The moments of the 200 subterms take 16 bytes for each of their factors, 6.4 MB in all.
#[test]
fn the_factors_of_each_remembered_moment_are_paid_for() {
    assert_eq!(with_a_long_monomial(2_000, 200, &Work::default()), Ok(()));
    assert_eq!(with_a_long_monomial(2_000, 200, &Work::limited_to(6_400_000)), Err(Limit::Work.into()));
}

#[test]
fn powers_of_powers_end_at_the_limit() {
    let rules = format!("f(x) -> g({}x{}); g(x) -> a", "s(".repeat(70), ")".repeat(70));
    let goals = run(&Goal::initial(&from_basic(&rules, Innermost)), follow_calls(&[])).unwrap();
    assert_eq!(run(&goals[0], count(&[1], moments("s/1 = x*x; #g/1 = x+1", ""))), Err(Limit::Work.into()));
}
