use serde_json::{Value, json};

use super::notation::{adp_goal, dp_goal, dp_problem, run, term};
use crate::Strategy::{self, Full, Innermost};
use crate::arithmetic::Polynomial;
use crate::base::ids::{PairId, RuleId};
use crate::goals::Goal;
use crate::interpretations::path_order::{Comparison, ReductionPair};
use crate::limits::{Limit, MAX_DIMENSION, Work};
use crate::rejection::{DecreaseFlaw::*, FunctionFlaw::*, GoalFlaw::*, Rejection};
use crate::rules::pairs::reduction_pair::oriented_rules;
use crate::terms::Symbol;

/// `2*x*y' + -1`: `x`, `y` and `z` are the arguments, and each prime steps to the next component.
fn polynomial(text: &str) -> Value {
    let monomial = |text: &str| {
        let (mut coefficient, mut factors) = ("1", Vec::new());
        for part in text.split('*') {
            match "xyz".find(&part[..1]) {
                Some(argument) => factors.push([argument, part.len() - 1]),
                None => coefficient = part,
            }
        }
        json!({"coefficient": coefficient, "factors": factors})
    };
    text.split('+').map(monomial).collect()
}

/// `#f/2 = x + 1 | y, 0 @ 3 [1 0]`: components with their alternatives, the precedence and the status.
/// `f/2 -> 1` collapses.
fn entry(text: &str) -> Value {
    let (name, meaning) = if let Some((name, argument)) = text.split_once("->") {
        (name, json!({"argument": argument.trim().parse::<usize>().unwrap()}))
    } else {
        let (name, rest) = text.split_once('=').unwrap();
        let (value, path) = rest.split_once('@').unwrap_or((rest, "0"));
        let path: Vec<usize> = path.split([' ', '[', ']']).filter_map(|number| number.parse().ok()).collect();
        let maximum = |text: &str| text.split('|').filter(|text| *text != "bottom").map(polynomial).collect();
        let components: Vec<Value> = value.replace(' ', "").split_terminator(',').map(maximum).collect();
        (name, json!({"function": {"components": components, "precedence": path[0], "status": path[1..]}}))
    };
    json!({"symbol": name.trim().trim_start_matches('#'), "annotated": name.contains('#'), "meaning": meaning})
}

pub(super) fn order(natural: usize, arctic: usize, path: bool, entries: &str) -> Value {
    let symbols: Vec<Value> = entries.split_terminator(';').map(entry).collect();
    json!({"natural": natural, "arctic": arctic, "path": path, "symbols": symbols})
}

fn numbers(entries: &str) -> Value {
    order(1, 0, false, entries)
}

fn lpo(entries: &str) -> Value {
    order(0, 0, true, entries)
}

fn remove(goal: &Goal, order: &Value, strict: &[usize]) -> Result<(), Rejection> {
    let argument = json!({"kind": "reduction_pair", "order": order});
    run(goal, json!({"rule": "remove_pairs", "strict": strict, "argument": argument})).map(drop)
}

/// How the order relates the sides of the pair: `>`, `≥` or `?`.
fn relation(order: &Value, pair: &str) -> char {
    match remove(&dp_goal(pair, "", Full, false), order, &[0]) {
        Ok(()) => '>',
        Err(Rejection::Decrease(PairNotStrict(PairId(0)))) => '≥',
        Err(Rejection::Decrease(PairIncreases(PairId(0)))) => '?',
        Err(other) => panic!("{other}"),
    }
}

fn assert_relations(order: &Value, cases: &[(&str, char)]) {
    for &(pair, expected) in cases {
        assert_eq!(relation(order, pair), expected, "{pair}");
    }
}

fn refusal(order: &Value) -> Rejection {
    remove(&dp_goal("f(x) -> f(x)", "", Full, false), order, &[]).unwrap_err()
}

fn symbol(name: &str, arity: usize) -> Symbol {
    Symbol::new(name, arity)
}

#[test]
fn polynomials_compare_by_coefficients() {
    let order = numbers("#f/1 = x; s/1 = x + 1; d/1 = 2*x; m/2 = x*y; f/1 = 7");
    let cases = [
        ("f(s(x)) -> f(x)", '>'),
        ("f(d(x)) -> f(x)", '≥'),
        ("f(s(x)) -> f(d(x))", '?'),
        ("f(m(s(x),s(y))) -> f(m(x,y))", '>'),
        ("f(m(x,x)) -> f(d(x))", '?'),
        ("f(f(x)) -> f(s(a))", '>'),
        ("f(x) -> f(a)", '≥'),
        ("f(g(x)) -> f(x)", '?'),
    ];
    assert_relations(&order, &cases);
}

#[test]
fn a_negative_constant_stops_at_zero() {
    let order = numbers("#f/1 = x; s/1 = x + 1; p/1 = x + -1");
    let cases = [
        ("f(s(x)) -> f(p(s(x)))", '>'),
        ("f(x) -> f(p(x))", '≥'),
        ("f(x) -> f(s(p(x)))", '?'),
        ("f(p(x)) -> f(x)", '?'),
        ("f(p(x)) -> f(p(p(x)))", '≥'),
    ];
    assert_relations(&order, &cases);
}

#[test]
fn each_alternative_on_the_right_is_covered() {
    let order = numbers("#f/1 = x; s/1 = x + 1; m/2 = x | y; c/2 = x + y");
    let cases = [
        ("f(s(x)) -> f(m(x,x))", '>'),
        ("f(m(s(x),y)) -> f(m(x,y))", '≥'),
        ("f(m(s(x),y)) -> f(m(x,s(y)))", '?'),
        ("f(m(x,y)) -> f(c(x,y))", '?'),
        ("f(c(m(x,y),z)) -> f(m(c(x,z),c(y,z)))", '≥'),
    ];
    assert_relations(&order, &cases);
}

#[test]
fn vectors_are_strict_in_the_first_component_and_weak_in_all() {
    let order = order(2, 0, false, "#f/1 = x, x'; a/1 = x + 1, x'; b/1 = x, x' + 1");
    assert_relations(&order, &[("f(a(x)) -> f(x)", '>'), ("f(b(x)) -> f(x)", '≥'), ("f(a(x)) -> f(b(x))", '?')]);
}

#[test]
fn an_arctic_component_may_be_negative_or_bottom() {
    let entries = "#f/1 = x, x'; #g/1 = x', bottom; d/1 = x, 2*x'; p/1 = x, x' + -1; o/0 = 0, 0; s/1 = x, x' + 1";
    let cases = [
        ("f(d(x)) -> f(x)", '?'),
        ("f(x) -> f(o)", '?'),
        ("f(x) -> f(a)", '≥'),
        ("f(a) -> f(p(o))", '?'),
        ("f(s(a)) -> f(s(s(a)))", '≥'),
        ("g(x) -> g(p(x))", '≥'),
        ("g(s(o)) -> g(p(o))", '>'),
    ];
    assert_relations(&order(1, 1, false, entries), &cases);
    assert_eq!(relation(&order(0, 1, false, "#f/1 = x; p/1 = x + -1"), "f(x) -> f(p(x))"), '≥');
}

fn subtracting(arctic: usize, entries: &str) -> Value {
    let mut order = order(1, arctic, false, entries);
    order["nonpositive"] = json!(1);
    order
}

#[test]
fn a_nonpositive_component_subtracts() {
    let entries = "#f/2 = x' + y | 1, 0; #g/1 = x', x'; s/1 = x + 1, x' + -1; p/2 = x + y, x' + y'; o/0 = 0, 0";
    let cases = [
        ("f(x,y) -> f(s(x),y)", '≥'),
        ("f(s(x),y) -> f(x,y)", '?'),
        ("f(o,s(s(y))) -> f(s(o),s(s(y)))", '>'),
        ("f(x,y) -> f(p(x,y),y)", '≥'),
        ("f(p(x,y),y) -> f(x,y)", '?'),
        ("f(x,y) -> f(x,p(x,y))", '?'),
        ("g(o) -> g(a)", '≥'),
    ];
    assert_relations(&subtracting(1, entries), &cases);
    assert_eq!(relation(&order(1, 1, false, entries), cases[3].0), '?');
    assert_eq!(relation(&subtracting(2, "#f/1 = 0, x', 0; d/1 = 0, 2*x', 0"), "f(x) -> f(d(x))"), '?');
}

#[test]
fn a_nonpositive_component_stays_so() {
    for entries in ["f/1 = 0, 0, 1", "f/1 = 0, 0, x", "f/1 = 0, 0, x'", "f/1 = 0, 0, 0 | x'' + 1"] {
        assert_eq!(refusal(&subtracting(2, entries)), Positive(symbol("f", 1), 2).into(), "{entries}");
    }
    assert_eq!(refusal(&subtracting(0, "")), NonpositiveNotArctic.into());
}

#[test]
fn the_lexicographic_path_order() {
    let order = lpo("#f/2 = @ 3 [1 0]; #g/1 = @ 3 [0]; #h/1 = @ 4 [0]; s/1 = @ 1 [0]; b/0 = @ 1; i/2 -> 1; k/1 = @ 5");
    let cases = [
        ("f(x,s(y)) -> f(s(s(x)),y)", '>'),
        ("f(s(x),y) -> f(x,s(y))", '?'),
        ("f(s(x),y) -> f(x,y)", '>'),
        ("f(x,s(y)) -> f(k(x),y)", '?'),
        ("f(x,y) -> g(y)", '>'),
        ("g(y) -> f(y,y)", '?'),
        ("h(x) -> f(s(x),x)", '>'),
        ("g(s(x)) -> h(x)", '?'),
        ("g(x) -> g(i(s(x),x))", '≥'),
        ("g(k(x)) -> g(k(s(x)))", '≥'),
        ("g(k(x)) -> g(x)", '?'),
        ("g(x) -> g(a)", '≥'),
        ("g(x) -> g(b)", '?'),
        ("f(x,y) -> f(y,x)", '?'),
    ];
    assert_relations(&order, &cases);
    assert_eq!(relation(&lpo("#g/1 = @ 1 [0]; s/1 = @ 0 [0]"), "g(x) -> g(s(a))"), '?');
}

#[test]
fn the_path_order_breaks_ties_between_values() {
    let entries = "#f/1 = x @ 0 [0]; p/2 = x + y @ 1 [0 1]; s/1 = x + 1 @ 0 [0]";
    let cases =
        [("f(p(p(x,y),z)) -> f(p(x,p(y,z)))", '>'), ("f(p(x,y)) -> f(s(x))", '?'), ("f(s(x)) -> f(p(x,a))", '>')];
    assert_relations(&order(1, 0, true, entries), &cases);
    assert_eq!(relation(&order(1, 0, false, entries), cases[0].0), '≥');
}

#[test]
fn ill_formed_orders_are_refused() {
    let ill_formed = IllFormedFunction(symbol("f", 1)).into();
    for entries in ["f/1 = x; f/1 = x", "f/1 = y", "f/1 = x'", "f/1 = x, x", "f/1 = ", "f/1 -> 1", "f/1 = x @ 0 [0 0]"]
    {
        assert_eq!(refusal(&numbers(entries)), ill_formed, "{entries}");
    }
    assert_eq!(refusal(&lpo("f/1 = @ 0 [1]")), ill_formed);
    assert_eq!(refusal(&order(MAX_DIMENSION, 1, false, "")), Dimension(MAX_DIMENSION + 1).into());
    assert_eq!(relation(&order(MAX_DIMENSION, 0, false, ""), "f(x) -> f(x)"), '≥');
    for entries in ["f/1 = -1*x", "f/1 = 1/2*x", "f/1 = x + 1/2"] {
        assert_eq!(refusal(&numbers(entries)), Coefficient(symbol("f", 1)).into(), "{entries}");
    }
}

#[test]
fn products_exclude_negative_values() {
    assert_eq!(refusal(&numbers("m/2 = x*y; p/1 = x + -1")), ProductOfNegatives.into());
    assert_eq!(refusal(&order(1, 1, false, "m/2 = x*y, 0")), ProductOfNegatives.into());
}

#[test]
fn an_argument_in_the_status_is_at_most_the_whole() {
    let not_simple: Rejection = NotSimple(symbol("f", 1), 0).into();
    assert_eq!(refusal(&order(1, 0, true, "f/1 = 1 @ 0 [0]")), not_simple);
    assert_eq!(refusal(&order(1, 0, true, "f/1 = x + -1 @ 0 [0]")), not_simple);
    assert_eq!(refusal(&order(2, 0, true, "f/1 = x, x @ 0 [0]")), not_simple);
    assert_eq!(refusal(&order(1, 1, true, "f/1 = x, 2*x' @ 0 [0]")), not_simple);
}

fn increases(rule: usize) -> Result<(), Rejection> {
    Err(RuleIncreases(RuleId(rule)).into())
}

#[test]
fn unusable_rules_count_only_for_full_chains_that_are_not_minimal() {
    let attempt = |strategy: Strategy, minimal| {
        let goal = dp_goal("f(s(x),y) -> f(x,g(y))", "g(x) -> s(g(x))", strategy, minimal);
        remove(&goal, &numbers("#f/2 = x; s/1 = x + 1"), &[0])
    };
    assert_eq!(attempt(Full, true), Ok(()));
    assert_eq!(attempt(Innermost, false), Ok(()));
    assert_eq!(attempt(Full, false), increases(0));
}

#[test]
fn rules_below_a_regarded_argument_do_not_increase_in_any_branch() {
    let goal = dp_goal("f(s(x)) -> f(c(g(x)))", "g(x) -> x | h(x); h(x) -> s(x)", Innermost, true);
    let attempt = |entries: &str| remove(&goal, &numbers(&format!("#f/1 = x; s/1 = x + 2; {entries}")), &[0]);
    assert_eq!(attempt("c/1 = 1; g/1 = x"), Ok(()));
    assert_eq!(attempt("c/1 = x; g/1 = x; h/1 = x"), increases(1));
    assert_eq!(attempt("c/1 -> 0; g/1 = x; h/1 = x + 2"), increases(0));
    let by_status = lpo("#f/1 = @ 0 [0]; s/1 = @ 2 [0]; c/1 = @ 1 [0]");
    assert_eq!(remove(&goal, &by_status, &[0]), increases(0));
}

#[test]
fn a_weak_pair_may_stay_but_none_may_increase() {
    let order = numbers("#f/1 = x; s/1 = x + 1");
    assert_eq!(remove(&dp_goal("f(s(x)) -> f(x); f(x) -> f(x)", "", Full, true), &order, &[0]), Ok(()));
    let growing = dp_goal("f(s(x)) -> f(x); f(x) -> f(s(x))", "", Full, true);
    assert_eq!(remove(&growing, &order, &[0]), Err(PairIncreases(PairId(1)).into()));
}

#[test]
fn a_doubly_exponential_value_runs_out_of_work() {
    let goal = dp_goal(&format!("f({}x{}) -> f(x)", "q(".repeat(40), ")".repeat(40)), "", Full, true);
    assert_eq!(remove(&goal, &numbers("#f/1 = x; q/1 = x*x"), &[]), Err(Limit::Work.into()));
}

const MONOTONE: &str = "#f/1 = x; g/1 = x + 1; h/1 = x; s/1 = x + 1";

fn remove_rules(order: &Value, minimal: bool, strict: &[usize], keep: &[usize]) -> Result<Vec<Goal>, Rejection> {
    let goal = dp_goal("f(s(x)) -> f(g(x))", "g(x) -> h(x); h(x) -> x; k(x) -> s(x)", Full, minimal);
    run(&goal, json!({"rule": "pair_rule_removal", "order": order, "strict": strict, "keep": keep}))
}

#[test]
fn a_monotone_order_removes_strict_and_unusable_rules() {
    let goals = remove_rules(&numbers(MONOTONE), true, &[], &[1]).unwrap();
    let [Goal::Dp(rest)] = goals.as_slice() else { panic!("one classical problem") };
    assert_eq!(rest.rewriting().rules().iter().map(|(id, _)| id).collect::<Vec<_>>(), [RuleId(1)]);
    assert!(rest.is_minimal() && rest.pairs().len() == 1);
    assert_eq!(remove_rules(&numbers(&MONOTONE.replace("s/1 = x + 1", "s/1 = x + 2")), true, &[0], &[1]), Ok(vec![]));
}

#[test]
fn rule_removal_checks_each_condition() {
    let refusal = |order: Value, minimal, strict, keep| remove_rules(&order, minimal, strict, keep).unwrap_err();
    let changed = |old, new| numbers(&MONOTONE.replace(old, new));
    let not_monotone = |name| NotMonotone(symbol(name, 1), 0).into();
    assert_eq!(refusal(numbers(MONOTONE), true, &[], &[]), RuleNotStrict(RuleId(1)).into());
    assert_eq!(refusal(numbers(MONOTONE), true, &[0], &[1]), PairNotStrict(PairId(0)).into());
    assert_eq!(refusal(numbers(MONOTONE), false, &[], &[1, 2]), not_monotone("k"));
    assert_eq!(refusal(changed("#f/1 = x", "f/1 = x"), true, &[], &[1]), not_monotone("f"));
    for weak in ["h/1 = 1", "h/1 = x + -1", "h/1 = x | 1", "h/1 = x*x"] {
        assert_eq!(refusal(changed("h/1 = x", weak), true, &[], &[1]), not_monotone("h"), "{weak}");
    }
    for order in [order(1, 0, true, MONOTONE), order(1, 1, false, ""), order(0, 0, false, "")] {
        assert_eq!(refusal(order, true, &[], &[1]), CannotRemoveRules.into());
    }
}

#[test]
fn usable_rules_of_full_minimal_chains_allow_for_copies_that_part_ways() {
    let attempt = |strategy| {
        let goal = dp_goal("f(s(x)) -> f(e(x,x))", "e(a,b) -> s(c); c -> a; c -> b", strategy, true);
        remove(&goal, &numbers("#f/1 = x; s/1 = x + 1"), &[0])
    };
    assert_eq!(attempt(Innermost), Ok(()));
    assert_eq!(attempt(Full), increases(0));
}

#[test]
fn rule_removal_needs_monotone_left_sides_and_no_increase() {
    let changed = |old, new| remove_rules(&numbers(&MONOTONE.replace(old, new)), true, &[], &[1]).map(drop);
    let not_monotone = |name| Err(NotMonotone(symbol(name, 1), 0).into());
    assert_eq!(changed("h/1 = x", "h/1 -> 0"), not_monotone("h"));
    assert_eq!(changed("s/1 = x + 1", "s/1 = 1"), not_monotone("s"));
    assert_eq!(changed("h/1 = x", "h/1 = x + 2"), increases(0));
    assert_eq!(changed("s/1 = x + 1", "s/1 = x"), Err(PairIncreases(PairId(0)).into()));
}

#[test]
fn rule_removal_keeps_the_normal_forms() {
    let goal = dp_goal("f(s(x)) -> f(g(x))", "g(x) -> h(x); h(x) -> x", Innermost, false);
    let step = json!({"rule": "pair_rule_removal", "order": numbers(MONOTONE), "strict": [], "keep": [1]});
    let [Goal::Dp(rest)] = &run(&goal, step).unwrap()[..] else { panic!("one classical problem") };
    assert_eq!((rest.rewriting().rules().len(), rest.rewriting().normal().unwrap().len()), (1, 2));
}

fn drop_annotations(problem: &str, strategy: Strategy, adps: &[usize], argument: Value) -> Result<(), Rejection> {
    let dropped: Vec<Value> = adps.iter().map(|adp| json!({"adp": adp, "index": 0})).collect();
    let step = json!({"rule": "single_annotations", "drop": dropped, "argument": argument});
    run(&adp_goal(problem, strategy), step).map(drop)
}

#[test]
fn an_order_on_single_annotations_orients_every_branch_for_full_rewriting() {
    let argument = json!({"kind": "reduction_pair", "order": numbers("#f/1 = x; s/1 = x + 1")});
    let problem = "f(s(x)) => c(#f(x),f(x)); g -> 0 | s(g)";
    assert_eq!(drop_annotations(problem, Innermost, &[0], argument.clone()), Ok(()));
    assert_eq!(drop_annotations(problem, Full, &[0], argument), increases(1));
}

#[test]
fn an_argument_on_single_annotations_holds_in_each_component() {
    let (problem, argument) = ("f(s(x)) -> #f(x); g(x) -> #g(x)", || json!({"kind": "size_change"}));
    assert_eq!(drop_annotations(problem, Innermost, &[0], argument()), Ok(()));
    assert_eq!(drop_annotations(problem, Innermost, &[0, 1], argument()), Err(NoDescent(symbol("g", 1)).into()));
    assert_eq!(drop_annotations(problem, Full, &[0], argument()), Err(NotMinimal.into()));
}

#[test]
fn a_reader_is_shown_the_rules_that_were_oriented() {
    let problem = dp_problem("f(s(x)) -> f(g(x))", "h(x) -> x; g(x) -> x", Innermost, true);
    let order = serde_json::from_value(numbers(MONOTONE)).unwrap();
    assert_eq!(oriented_rules(&problem, &order, &Work::default()), Ok([RuleId(1)].into()));
}

#[test]
fn a_reader_is_shown_the_value_of_a_term() {
    let (order, work) = (serde_json::from_value(numbers("s/1 = x + 1")).unwrap(), Work::default());
    let order = ReductionPair::new(&order, &work).unwrap();
    let two = Polynomial::monomial("2".parse().unwrap(), Vec::new());
    assert_eq!(Comparison::new(&order).value(&term("s(s(a))"), false), Ok(vec![vec![two]]));
}
