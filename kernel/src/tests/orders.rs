//! The reduction pair processor and the subterm criterion.

use serde_json::{Value, json};

use super::notation::{adp_goal, dp_goal, interpretation, leaves, run, term};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::{PairId, RuleId};
use crate::goals::Goal;
use crate::rejection::{DecreaseFlaw::*, FunctionFlaw::*, GoalFlaw::*, Missing::*, Rejection};
use crate::terms::Symbol;

const FIRST: RuleId = RuleId(0);

/// Claims that the given branch of the first ADP is strict.
fn pair(problem: &str, functions: &str, branch: usize) -> Result<Vec<Goal>, Rejection> {
    let step = json!({"rule": "reduction_pair", "interpretation": interpretation(functions), "strict": [{"rule": 0, "branch": branch}]});
    run(&adp_goal(problem, Innermost), step)
}

fn walk(up: &str, down: &str) -> Result<Vec<Goal>, Rejection> {
    pair(&format!("w(s(x)) => {up}: #w(s(s(x))) | {down}: #w(x)"), "#w/1 = x; s/1 = x+1", 1)
}

#[test]
fn the_arithmetic_is_exact() {
    assert_eq!(walk("1", "1"), Ok(vec![]));
    assert_eq!(walk("100000000000000000", "100000000000000001"), Ok(vec![]));
    assert_eq!(walk("100000000000000001", "100000000000000000"), Err(SumIncreases(FIRST).into()));
    assert_eq!(walk("18446744073709551617", "2"), Err(SumIncreases(FIRST).into()));
}

#[test]
fn only_the_strict_adps_lose_their_annotations() {
    assert_eq!(pair("g -> #h | 0; h -> #g", "#g/0 = 1; #h/0 = 1", 1), leaves("g -> h | 0; h -> #g", Innermost));
}

#[test]
fn equal_calls_and_equal_branches_count_each_time() {
    assert_eq!(pair("g => c(#g,#g) | 0", "#g/0 = 1", 1), Ok(vec![]));
    assert_eq!(pair("g => 3: c(#g,#g) | 2: 0", "#g/0 = 1", 1), Err(SumIncreases(FIRST).into()));
    assert_eq!(pair("g => c(#g,#g) | c(#g,#g) | 0", "#g/0 = 1", 2), Err(SumIncreases(FIRST).into()));
}

#[test]
fn an_annotated_symbol_is_not_a_symbol_of_the_user() {
    assert_eq!(pair("f(x) => #f(x) | 0", "f/1 = 1; f#/1 = 1; F/1 = 1", 1), Err(BranchNotStrict(FIRST, 1).into()));
}

#[test]
fn functions_are_natural_and_multilinear() {
    let (f, problem) = (Symbol::new("f", 2), "f(s(x),y) => #f(x,y)");
    assert_eq!(pair(problem, "#f/2 = x*y+x; s/1 = x+1", 0), Ok(vec![]));
    assert_eq!(pair(problem, "#f/2 = x*y; s/1 = x+1", 0), Err(BranchNotStrict(FIRST, 0).into()));
    assert_eq!(pair(problem, "#f/2 = x*x; s/1 = x+1", 0), Err(NotMultilinear(f.clone()).into()));
    assert_eq!(pair(problem, "#f/2 = x*x',0", 0), Err(NotMultilinear(f.clone()).into()));
    assert_eq!(pair(problem, "#f/2 = x+-1; s/1 = x+1", 0), Err(NegativeCoefficient(f.clone()).into()));
    for functions in ["#f/2 = z", "#f/2 = x'", "#f/2 = x; #f/2 = y", "s/1 = x,x; #f/2 = x"] {
        assert_eq!(pair(problem, functions, 0), Err(IllFormedFunction(f.clone()).into()), "{functions}");
    }
    for dimension in [0, 65] {
        let step = json!({"rule": "reduction_pair", "interpretation": {"dimension": dimension, "functions": []}, "strict": []});
        assert_eq!(run(&adp_goal(problem, Full), step), Err(Dimension(dimension).into()));
    }
}

#[test]
fn products_are_multiplied_out() {
    assert_eq!(pair("f(s(x),y) => #f(x,s(y))", "#f/2 = x*y+2*x; s/1 = x+1", 0), Err(SumIncreases(FIRST).into()));
    assert_eq!(pair("f(x,y) => #f(y,x) | 0", "#f/2 = x*y+1", 1), Ok(vec![]));
    assert_eq!(pair("f(x,y) => #f(x,x) | 0", "#f/2 = x*y+1", 1), Err(SumIncreases(FIRST).into()));
}

#[test]
fn the_weak_conditions_hold_for_all_adps_and_all_true_ones() {
    assert_eq!(pair("g => #h | 0; h => c(#g,#g,#g)", "#g/0 = 1; #h/0 = 1", 1), Err(SumIncreases(RuleId(1)).into()));
    let functions = "#f/1 = x; s/1 = x+1; g/1 = x";
    assert_eq!(pair("f(s(x)) => #f(g(x)); g(x) -> x | s(x)", functions, 0), Err(ValueIncreases(RuleId(1)).into()));
    assert_eq!(pair("f(s(x)) => #f(g(x)); g(x) => x | s(x)", functions, 0), Ok(vec![]));
}

#[test]
fn the_strict_branch_decreases_and_its_flat_value_does_not_increase() {
    for branch in [0, 1] {
        assert_eq!(pair("g -> #g | s(#g)", "#g/0 = 1", branch), Err(BranchNotStrict(FIRST, branch).into()));
    }
    assert_eq!(
        pair("g -> #h | a", "#g/0 = 1; #h/0 = 1; g/0 = 1; a/0 = 2", 1),
        Err(StrictBranchIncreases(FIRST, 1).into())
    );
    assert_eq!(pair("g => #h | a", "#g/0 = 1; #h/0 = 1; g/0 = 1; a/0 = 2", 1), Ok(vec![]));
    assert_eq!(pair("f(x,y) => #f(y,y) | #f(a,a)", "#f/2 = x+1", 2), Err(SumIncreases(FIRST).into()));
    let not_for_all_values = pair("f(s(x),y) => #f(x,d(y)) | 0", "#f/2 = x+y; s/1 = x+1; d/1 = 2*x", 0);
    assert_eq!(not_for_all_values, Err(BranchNotStrict(FIRST, 0).into()));
}

#[test]
fn matrices_are_strict_in_the_first_component_and_weak_in_the_rest() {
    let problem = "f(a(x)) => #f(b(x))";
    assert_eq!(pair(problem, "#f/1 = x',0; a/1 = 0,x'+1; b/1 = 0,x'", 0), Ok(vec![]));
    assert_eq!(pair(problem, "#f/1 = 0,x'; a/1 = 0,x'+1; b/1 = 0,x'", 0), Err(BranchNotStrict(FIRST, 0).into()));
    assert_eq!(pair(problem, "#f/1 = x,x'; a/1 = 1,0; b/1 = 0,1", 0), Err(SumIncreases(FIRST).into()));
    let through_a_rule = pair("f(a) => #f(g); g -> b", "#f/1 = x,0; a/0 = 1,0; b/0 = 0,1", 0);
    assert_eq!(through_a_rule, Err(ValueIncreases(RuleId(1)).into()));
}

fn projection(entries: &[(&str, usize)]) -> Value {
    entries.iter().map(|(symbol, argument)| json!({"symbol": symbol, "argument": argument})).collect()
}

fn subterm(problem: &str, strategy: Strategy, entries: &[(&str, usize)]) -> Result<Vec<Goal>, Rejection> {
    run(
        &adp_goal(problem, strategy),
        json!({"rule": "subterm_criterion", "projection": projection(entries), "strict": [0]}),
    )
}

const F: &[(&str, usize)] = &[("f/1", 0)];

#[test]
fn the_subterm_criterion_is_for_innermost_rewriting_only() {
    let problem = "f(s(x)) -> #f(x) | #f(s(x)); g -> s(g); f(a) -> #f(a)";
    assert_eq!(
        subterm(problem, Innermost, F),
        leaves("f(s(x)) -> f(x) | f(s(x)); g -> s(g); f(a) -> #f(a)", Innermost)
    );
    assert_eq!(subterm(problem, Full, F), Err(NotInnermost.into()));
}

#[test]
fn the_subterm_criterion_allows_one_annotation_in_each_branch_of_each_adp() {
    assert_eq!(subterm("f(s(x)) -> c(#f(s(x)),#f(s(x))) | #f(x)", Innermost, F), Err(SeveralAnnotations(FIRST).into()));
    assert_eq!(
        subterm("f(s(x)) -> #f(x); f(x) -> a | c(#f(x),#f(x))", Innermost, F),
        Err(SeveralAnnotations(RuleId(1)).into())
    );
}

#[test]
fn the_subterm_criterion_compares_every_pair() {
    let not_subterm = |lhs, rhs| Err(NotSubterm(term(lhs), term(rhs)).into());
    assert_eq!(subterm("f(s(x)) -> #f(x) | #f(s(s(x)))", Innermost, F), not_subterm("f(s(x))", "f(s(s(x)))"));
    assert_eq!(subterm("f(s(x)) -> #f(x) | #a; a -> #f(s(0))", Innermost, F), not_subterm("f(s(x))", "a"));
    assert_eq!(subterm("f(s(x)) -> #f(x); a -> #f(a)", Innermost, F), not_subterm("a", "f(a)"));
    assert_eq!(subterm("f(s(x)) -> #f(x); a -> #b", Innermost, F), not_subterm("a", "b"));
    assert_eq!(subterm("a -> #a | b", Innermost, F), Err(NotStrict(FIRST).into()));
    assert_eq!(subterm("f(x) -> #f(x) | a", Innermost, F), Err(NotStrict(FIRST).into()));
    for entries in [&[][..], &[("f/1", 1)], &[("f/1", 0), ("f/1", 0)]] {
        assert_eq!(subterm("f(s(x)) -> #f(x)", Innermost, entries), Err(NoProjection(Symbol::new("f", 1)).into()));
    }
}

#[test]
fn the_classical_subterm_criterion_needs_terminating_arguments() {
    let remove = |strategy, minimal, strict: usize| {
        let argument = json!({"kind": "subterm", "projection": projection(F)});
        let goal = dp_goal("f(x) -> f(x); f(s(x)) -> f(x)", "", strategy, minimal);
        run(&goal, json!({"rule": "remove_pairs", "strict": [strict], "argument": argument}))
    };
    assert_eq!(remove(Full, true, 1), Ok(vec![dp_goal("f(x) -> f(x)", "", Full, true)]));
    assert_eq!(remove(Innermost, false, 1), Ok(vec![dp_goal("f(x) -> f(x)", "", Innermost, false)]));
    assert_eq!(remove(Full, false, 1), Err(NotMinimal.into()));
    assert_eq!(remove(Full, true, 0), Err(PairNotStrict(PairId(0)).into()));
    assert_eq!(remove(Full, true, 2), Err(NoSuchPair(PairId(2)).into()));
}

fn filtered(problem: &str, strategy: Strategy, functions: &str) -> Result<Vec<Goal>, Rejection> {
    let strict = json!([{"rule": 0, "branch": 0}]);
    let step =
        json!({"rule": "filtered_reduction_pair", "interpretation": interpretation(functions), "strict": strict});
    run(&adp_goal(problem, strategy), step)
}

#[test]
fn a_filter_spares_the_rules_below_ignored_arguments_and_leaves_their_flags() {
    let (problem, functions) = ("f(s(x),y) -> #f(x,g(y)); g(x) -> s(#g(x))", "#f/2 = x; s/1 = x+1");
    let rest = "f(s(x),y) -> f(x,g(y)); g(x) -> s(#g(x))";
    assert_eq!(filtered(problem, Innermost, functions), leaves(rest, Innermost));
    assert_eq!(pair(problem, functions, 0), Err(ValueIncreases(RuleId(1)).into()));
    assert_eq!(filtered(problem, Full, functions), Err(NotInnermost.into()));
}

#[test]
fn a_filter_spares_no_rule_that_can_change_a_value() {
    let problem = "f(s(x)) => #f(c(g(x))); g(x) -> x | h(x); h(x) -> s(x); g(a) -> s(a); h(b,b) -> s(b)";
    let attempt = |more: &str| filtered(problem, Innermost, &format!("#f/1 = x; s/1 = x+1; {more}"));
    assert_eq!(attempt("c/1 = 0; g/1 = x"), Ok(vec![]));
    assert_eq!(attempt("c/1 = x; g/1 = x; h/1 = x"), Err(ValueIncreases(RuleId(2)).into()));
    assert_eq!(attempt("c/1 = x; g/1 = x; h/1 = x+1"), Err(ValueIncreases(RuleId(1)).into()));
    let later_component = "#f/1 = x,0; s/1 = x+1,0; c/1 = 0,x'; g/1 = 0,0";
    assert_eq!(filtered(problem, Innermost, later_component), Err(ValueIncreases(RuleId(1)).into()));
    let other_adp = "f(s(x)) => #f(x); k => #f(g); g -> s(k)";
    assert_eq!(filtered(other_adp, Innermost, "#f/1 = x; s/1 = x+1"), Err(ValueIncreases(RuleId(2)).into()));
}

#[test]
fn a_filter_spares_the_rules_that_no_instance_meets() {
    let attempt = |call: &str| {
        let problem = format!("f(s(x)) => #f({call}); g(a) -> s(a); h -> a");
        filtered(&problem, Innermost, "#f/1 = x; s/1 = x+1")
    };
    assert_eq!(attempt("g(b)"), Ok(vec![]));
    assert_eq!(attempt("g(x)"), Err(ValueIncreases(RuleId(1)).into()));
    assert_eq!(attempt("g(h)"), Err(ValueIncreases(RuleId(1)).into()));
}

#[test]
fn a_strict_branch_of_a_usable_rule_does_not_increase_under_a_filter() {
    let problem = "a -> b | c; f(b) => #f(a)";
    let functions = "#a/0 = 1; #f/1 = x; b/0 = 2; a/0 = 1";
    assert_eq!(filtered(problem, Innermost, functions), Err(StrictBranchIncreases(FIRST, 0).into()));
}
