//! Most rejected steps below would prove a system that is not AST.

use serde_json::{Value, json};

use super::notation::{adp_goal, run, system, system_goal};
use crate::Strategy::{self, Full, Innermost};
use crate::arithmetic::{Affine, Region};
use crate::arithmetic::{Exact, Rational};
use crate::base::ids::RuleId;
use crate::goals::Goal;
use crate::interpretations::piecewise;
use crate::limits::{Limit, Work};
use crate::rejection::{DecreaseFlaw::*, FunctionFlaw::*, GoalFlaw::*, Missing::*, Rejection};
use crate::rules::adps::piecewise_linear::flat_drops;
use crate::terms::Symbol;

fn symbol(text: &str) -> Symbol {
    text.to_owned().try_into().unwrap()
}

/// The numbers of annotations or rules that the step leaves.
fn left(goal: &Goal, step: Value) -> Result<usize, Rejection> {
    Ok(run(goal, step)?.iter().map(Goal::weight).sum())
}

fn numbers(text: &str) -> Value {
    text.split_whitespace().collect()
}

fn linear(text: &str) -> Value {
    json!({"linear": numbers(text)})
}

fn test(form: &str, then: Value, otherwise: Value) -> Value {
    json!({"if": {"test": numbers(form), "then": then, "otherwise": otherwise}})
}

/// `max(form, 0)`.
fn cut_off(form: &str) -> Value {
    test(form, linear(form), linear(&"0 ".repeat(form.split_whitespace().count())))
}

/// A `#` before a symbol annotates it.
fn piecewise(
    adps: &str,
    strategy: Strategy,
    functions: &[(&str, Value)],
    strict: &[usize],
) -> Result<usize, Rejection> {
    let function = |(name, value): &(&str, Value)| json!({"symbol": name.trim_start_matches('#'), "annotated": name.starts_with('#'), "value": value});
    let functions: Vec<Value> = functions.iter().map(function).collect();
    left(&adp_goal(adps, strategy), json!({"rule": "piecewise_linear", "functions": functions, "strict": strict}))
}

fn successor() -> (&'static str, Value) {
    ("s/1", linear("1 1"))
}

#[test]
fn a_walk_below_a_bound_needs_no_monotonicity() {
    let adps = "loop(x,y) -> #if(leq(x,y),x,y); if(true,s(x),y) -> #loop(s(s(x)),y) | #loop(x,y);
        leq(0,x) -> true; leq(s(x),s(y)) -> leq(x,y); leq(s(x),0) -> false";
    let functions = [
        successor(),
        ("true/0", linear("1")),
        ("leq/2", test("0 -1 1", linear("1 0 0"), linear("0 0 0"))),
        ("#loop/2", cut_off("1 -1 1")),
        ("#if/3", test("0 0 -1 1", linear("1 0 -1 1"), linear("0 1 0 0"))),
    ];
    for strategy in [Innermost, Full] {
        assert_eq!(piecewise(adps, strategy, &functions, &[1]), Ok(1));
        assert_eq!(piecewise(adps, strategy, &functions, &[0]), Err(NotStrict(RuleId(0)).into()));
    }
}

#[test]
fn functions_must_fit_and_map_into_their_carrier() {
    let check = |functions: &[(&str, Value)]| piecewise("f(s(x)) -> #f(x)", Innermost, functions, &[0]);
    let size = ("#f/1", linear("0 1/3"));
    assert_eq!(check(&[successor(), size.clone()]), Ok(0));
    assert_eq!(check(&[successor(), successor()]), Err(IllFormedFunction(symbol("s/1")).into()));
    assert_eq!(check(&[("s/1", linear("1"))]), Err(IllFormedFunction(symbol("s/1")).into()));
    assert_eq!(check(&[("s/1", cut_off("1 1 1"))]), Err(IllFormedFunction(symbol("s/1")).into()));
    assert_eq!(check(&[("s/1", linear("1/2 1")), size.clone()]), Err(NotIntegral(symbol("s/1")).into()));
    assert_eq!(check(&[("s/1", linear("-1 1")), size]), Err(NegativeValue(symbol("s/1")).into()));
    assert_eq!(check(&[successor(), ("#f/1", linear("9 -1"))]), Err(NegativeValue(symbol("f/1")).into()));
    assert_eq!(check(&[("f/4000000000", linear("0"))]), Err(Rejection::Limit(Limit::Work)));
}

#[test]
fn the_sum_is_exact_and_counts_each_annotation() {
    let walk = |up: u64, down: u64| {
        let adps = format!("w(s(x)) -> {up}: #w(s(s(x))) | {down}: #w(x)");
        piecewise(&adps, Full, &[successor(), ("#w/1", linear("0 1"))], &[0])
    };
    assert_eq!(walk(10u64.pow(18), 10u64.pow(18)), Ok(0));
    assert_eq!(walk(10u64.pow(18) + 1, 10u64.pow(18)), Err(SumIncreases(RuleId(0)).into()));
    let one = [("#g/0", linear("1"))];
    assert_eq!(piecewise("g -> c(#g,#g) | 0", Full, &one, &[0]), Ok(0));
    assert_eq!(piecewise("g -> c(#g,#g,#g) | 0", Full, &one, &[]), Err(SumIncreases(RuleId(0)).into()));
    assert_eq!(piecewise("g -> 0", Full, &one, &[1]), Err(NoSuchRule(RuleId(1)).into()));
}

#[test]
fn a_random_value_needs_a_concave_function_above_it() {
    let adps = "f(s(s(x))) -> c(#f(a),#f(a),#f(a)); a -> s(s(0)) | 0";
    let with = |a, f| piecewise(adps, Innermost, &[successor(), ("a/0", linear(a)), ("#f/1", f)], &[0]);
    assert_eq!(with("1", cut_off("-1 1")), Err(DemandNotMet(RuleId(1)).into()));
    let adps = "f(s(s(x))) -> #f(a); a -> s(s(0)) | 0";
    let with = |a, f| piecewise(adps, Innermost, &[successor(), ("a/0", linear(a)), ("#f/1", f)], &[0]);
    assert_eq!(with("1", test("-2 1", linear("2 0"), linear("0 1"))), Ok(0));
    assert_eq!(with("0", linear("0 1")), Err(DemandNotMet(RuleId(1)).into()));
}

#[test]
fn a_falling_value_needs_a_monotone_function_above_it() {
    let check = |adps, f| piecewise(adps, Innermost, &[successor(), ("a/0", linear("1")), ("#f/1", f)], &[0]);
    assert_eq!(check("f(s(s(x))) -> #f(a); a -> 0 | s(0)", cut_off("-1 1")), Ok(0));
    assert_eq!(check("f(0) -> #f(a); a -> 0", cut_off("1 -1")), Err(DemandNotMet(RuleId(1)).into()));
    assert_eq!(check("f(0) -> #f(a); a -> s(s(0))", cut_off("1 -1")), Err(DemandNotMet(RuleId(1)).into()));
    assert_eq!(check("f(0) -> #f(a); a -> s(0)", cut_off("1 -1")), Ok(0));
    assert_eq!(check("f(0) -> #f(a); a => 0", cut_off("1 -1")), Ok(0));
}

#[test]
fn demands_pass_through_arguments_and_into_every_branch() {
    let functions = [("a/0", linear("1")), ("b/0", linear("1")), ("h/1", linear("0 1")), ("#f/1", cut_off("1 -1"))];
    let check = |adps| piecewise(adps, Innermost, &functions, &[0]);
    assert_eq!(check("f(0) -> #f(h(b)); b -> 0"), Err(DemandNotMet(RuleId(1)).into()));
    assert_eq!(check("f(0) -> #f(a); a -> a | b; b -> 0"), Err(DemandNotMet(RuleId(2)).into()));
    assert_eq!(check("f(0) -> #f(a); b -> 0"), Ok(0));
    // The strongest demand on a symbol counts, whichever comes first.
    let functions = [("a/0", linear("1")), ("#f/2", test("0 -1 0", linear("3 0 1"), linear("0 0 1")))];
    assert_eq!(
        piecewise("f(0,x) -> #f(a,a); a -> 0", Innermost, &functions, &[0]),
        Err(DemandNotMet(RuleId(1)).into())
    );
}

#[test]
fn in_full_rewriting_a_variable_can_hold_any_redex() {
    let adps = "f(a,b,x) -> #f(x,x,x); or(x,y) -> x; or(x,y) -> y";
    let functions = [("a/0", linear("1")), ("#f/3", cut_off("0 1 -1 0"))];
    assert_eq!(piecewise(adps, Innermost, &functions, &[0]), Ok(0));
    assert_eq!(piecewise(adps, Full, &functions, &[0]), Err(DemandNotMet(RuleId(1)).into()));
    // The redex may stand below any symbol, here one that is not monotone.
    let adps = "f(s(x)) -> #f(x); a -> 0";
    let functions = [successor(), ("a/0", linear("1")), ("#f/1", linear("0 1")), ("n/1", cut_off("1 -1"))];
    assert_eq!(piecewise(adps, Full, &functions[..3], &[0]), Ok(0));
    assert_eq!(piecewise(adps, Full, &functions, &[0]), Err(DemandNotMet(RuleId(1)).into()));
}

#[test]
fn a_strict_branch_must_not_raise_the_term_above_it() {
    let check = |rule: &str| {
        let functions = [successor(), ("g/0", linear("1")), ("#g/0", linear("1")), ("#f/1", linear("0 1"))];
        piecewise(&format!("{rule}; f(s(x)) -> #f(g)"), Innermost, &functions, &[0])
    };
    assert_eq!(check("g -> s(s(0)) | c(#g,#g)"), Err(NotStrict(RuleId(0)).into()));
    assert_eq!(check("g -> 0 | s(s(c(#g,#g)))"), Ok(1));
    assert_eq!(check("g -> s(s(0)) | c(#g)"), Ok(1));
}

#[test]
fn the_strict_branch_may_depend_on_the_variables() {
    let functions = [("#f/2", test("0 1 -1", linear("0 1 1"), linear("0 1 1"))), ("#g/1", linear("0 2")), successor()];
    let check = |adps| piecewise(adps, Innermost, &functions, &[0]);
    assert_eq!(check("f(x,y) -> #g(x) | #g(y)"), Err(NotStrict(RuleId(0)).into()));
    let functions = [
        ("#f/1", linear("1 0")),
        ("#g/1", test("-1 1", linear("2 0"), linear("0 0"))),
        ("#h/1", test("-1 1", linear("0 0"), linear("2 0"))),
    ];
    assert_eq!(piecewise("f(x) -> #g(x) | #h(x)", Innermost, &functions, &[0]), Ok(0));
}

/// Elimination may miss that a region is empty, but it never loses a point.
#[test]
fn regions_agree_with_enumeration() {
    let (work, mut seed) = (Work::limited_to(u64::MAX), 7_u64);
    let mut random = move |range: i64| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 40) as i64 % (2 * range + 1) - range
    };
    let (mut refuted, mut missed) = (0, 0);
    for _ in 0..400 {
        let mut points: Vec<[i64; 4]> = (0..1728).map(|code| [1, code % 12, code / 12 % 12, code / 144]).collect();
        let mut region = Some(Region::default());
        for _ in 0..4 {
            let (form, negative, denominator) =
                ([random(5), random(3), random(3), random(2)], random(1) > 0, random(1) + 2);
            points.retain(|point| (form.iter().zip(point).map(|(a, b)| a * b).sum::<i64>() < 0) == negative);
            let form = Affine(form.map(|number| Exact(Rational::new(number.into(), denominator.into()))).into());
            region = region.and_then(|region| region.part(&form, negative, &work).unwrap());
        }
        assert!(region.is_some() || points.is_empty());
        refuted += usize::from(region.is_none());
        missed += usize::from(region.is_some() && points.is_empty());
    }
    assert!(refuted > 100 && missed < refuted / 8, "{refuted} refuted, {missed} missed");
}

/// A table is written `f/2 0 1: 1 0 = 2, …`: the symbol, the arguments that it reads, and the entries.
fn model(free: usize, tables: &[&str], strict: &[usize]) -> Value {
    let indices = |text: &str| text.split_whitespace().map(|word| word.parse().unwrap()).collect::<Vec<usize>>();
    let of_kind = |annotated: bool| -> Vec<Value> {
        let table = |text: &&str| {
            let (head, entries) = text.trim_start_matches('#').split_once(':').unwrap();
            let (name, arguments) = head.split_once(' ').unwrap_or((head, ""));
            let result = |text: &str| if annotated { json!(text.trim()) } else { json!(indices(text)[0]) };
            let entries = entries.split(',').filter_map(|entry| entry.split_once('='));
            let entries: Vec<Value> = entries.map(|(tuple, value)| json!([indices(tuple), result(value)])).collect();
            json!({"symbol": name, "arguments": indices(arguments), "entries": entries})
        };
        tables.iter().filter(|text| text.starts_with('#') == annotated).map(table).collect()
    };
    json!({"free": free, "states": of_kind(false), "values": of_kind(true), "strict": strict})
}

fn finite(adps: &str, strategy: Strategy, free: usize, tables: &[&str], strict: &[usize]) -> Result<usize, Rejection> {
    let mut step = model(free, tables, strict);
    step["rule"] = "finite_model".into();
    left(&adp_goal(adps, strategy), step)
}

#[test]
fn parity_has_a_model_with_two_states() {
    let adps = |step| {
        format!(
            "loop(x) -> #if(even(x),x); if(true,x) -> #loop(x) | #loop({step});
            even(0) -> true; even(s(0)) -> false; even(s(s(x))) -> even(x)"
        )
    };
    let tables = ["s/1 0: 0 = 1", "false/0: = 1", "even/1 0: 1 = 1", "#loop/1 0: 0 = 1", "#if/2 0 1: 0 0 = 1, 0 1 = 2"];
    for strategy in [Innermost, Full] {
        assert_eq!(finite(&adps("s(x)"), strategy, 2, &tables, &[1]), Ok(1));
        assert_eq!(finite(&adps("s(s(x))"), strategy, 2, &tables, &[1]), Err(NotStrict(RuleId(1)).into()));
    }
}

#[test]
fn tables_must_fit_and_values_must_not_be_negative() {
    let check = |free, tables: &[&str]| finite("f(x) -> #f(x) | 0", Innermost, free, tables, &[0]);
    assert_eq!(check(1, &["#f/1: = 1/2"]), Ok(0));
    assert_eq!(check(0, &["#f/1 0:"]), Err(NoFreeState.into()));
    assert_eq!(check(1, &["#f/1: = -1"]), Err(NegativeValue(symbol("f/1")).into()));
    for tables in [&["#f/1 1:"][..], &["#f/1 0: = 1"], &["#f/1: = 1, = 2"], &["f/1:", "f/1:"]] {
        assert_eq!(check(1, tables), Err(IllFormedFunction(symbol("f/1")).into()));
    }
    assert_eq!(check(usize::MAX, &["#f/1 0:"]), Err(Rejection::Limit(Limit::Work)));
    assert_eq!(finite("g -> c(#g,#g,#g) | 0", Full, 1, &["#g/0: = 1"], &[0]), Err(SumIncreases(RuleId(0)).into()));
}

#[test]
fn a_move_must_not_raise_the_expected_value() {
    let check = |coin: &str, value: &str| {
        let values = format!("#f/1 0: 1 = 2, 2 = {value}");
        finite(&format!("f(a) -> #f(coin); {coin}"), Full, 3, &["a/0: = 1", "coin/0: = 2", &values], &[0])
    };
    assert_eq!(check("coin -> a | b", "1"), Ok(0));
    assert_eq!(check("coin -> a | b", "99/100"), Err(MoveRaises(RuleId(1), symbol("f/1")).into()));
    assert_eq!(check("coin -> b; coin -> a", "1"), Err(MoveRaises(RuleId(2), symbol("f/1")).into()));
    assert_eq!(check("coin => a", "0"), Ok(0));
}

#[test]
fn moves_are_lifted_through_every_context() {
    let tables = ["a/0: = 1", "h/2 1: 1 = 2, 2 = 3", "#f/1 0: 3 = 1"];
    let adps = "f(h(x,h(y,a))) -> #f(h(x,h(y,b))); b -> a";
    assert_eq!(finite(adps, Innermost, 4, &tables, &[0]), Err(MoveRaises(RuleId(1), symbol("f/1")).into()));
}

#[test]
fn only_innermost_variables_cannot_be_pending() {
    let adps = "f(x) -> #g(x,x); g(a,b) -> #f(coin); coin -> a | b";
    let states = ["a/0: = 1", "b/0: = 2", "coin/0: = 3", "#g/2 0 1: 1 2 = 1"];
    let check = |strategy, f| finite(adps, strategy, 3, &[&states[..], &[f]].concat(), &[1]);
    assert_eq!(check(Innermost, "#f/1 0: 3 = 0"), Ok(1));
    assert_eq!(check(Full, "#f/1 0: 3 = 0"), Err(NotInnermost.into()));
    assert_eq!(check(Innermost, "#f/1 0:"), Err(NoEntry(symbol("f/1"), vec![3]).into()));
}

#[test]
fn a_left_side_with_a_pending_argument_never_fires() {
    let adps = "g -> 3: #d(#g) | 0; d(0) -> 0; d(d(x)) -> c(x,#g)";
    let tables = ["0/0: = 1", "g/0: = 2", "d/1 0: 1 = 2, 2 = 2", "#g/0: = 1", "#d/1 0: 0 = 1, 2 = 0"];
    assert_eq!(finite(adps, Innermost, 2, &tables, &[0]), Ok(1));
    let partial = [&tables[..2], &["d/1 0: 1 = 2"], &tables[3..]].concat();
    assert_eq!(finite(adps, Innermost, 2, &partial, &[0]), Err(NoEntry(symbol("d/1"), vec![2]).into()));
}

#[test]
fn a_pending_state_must_hold_no_normal_form() {
    let check = |rule: &str, tables: &[&str]| finite(&format!("f(x) -> #f(x); {rule}"), Innermost, 3, tables, &[]);
    let refused = Err(PendingNormalForm(symbol("h/2")).into());
    assert_eq!(check("h(s(a),x) -> a", &["a/0: = 1", "s/1 0: 1 = 2", "h/2 0: 2 = 3"]), Ok(1));
    assert_eq!(check("k(x,y) -> a", &["h/2: = 3"]), refused);
    assert_eq!(check("h(x,x) -> a", &["h/2: = 3"]), refused);
    assert_eq!(check("h(a,x) -> a", &["h/2: = 3"]), refused);
    assert_eq!(check("h(a,x) -> a", &["a/0:", "h/2 0: 0 = 3"]), refused);
    assert_eq!(check("h(a,x) -> a", &["a/0: = 1", "b/0: = 1", "h/2 0: 1 = 3"]), refused);
    assert_eq!(check("h(s(a),x) -> a", &["a/0: = 1", "s/1 0: 1 = 2, 2 = 2", "h/2 0: 2 = 3"]), refused);
}

#[test]
fn a_strict_branch_must_keep_its_state() {
    let tables = ["a/0: = 1", "b/0: = 2", "#g/0: = 1", "#f/1 0:"];
    let check = |rule: &str| finite(&format!("{rule}; f(b) -> #f(g)"), Innermost, 3, &tables, &[0]);
    assert_eq!(check("g -> 0 | c(#g,#g)"), Ok(1));
    assert_eq!(check("g -> a | c(#g)"), Ok(1));
    assert_eq!(check("g -> a | c(#g,#g)"), Err(NotStrict(RuleId(0)).into()));
}

fn removal(
    rules: &str,
    weights: &[(&str, &str)],
    free: usize,
    tables: &[&str],
    strict: &[usize],
) -> Result<usize, Rejection> {
    let weights: Vec<Value> = weights.iter().map(|(name, list)| json!([name, numbers(list)])).collect();
    let step = json!({"rule": "finite_model_removal", "model": model(free, tables, strict), "weights": weights});
    left(&system_goal(rules, Full), step)
}

#[test]
fn a_call_counts_as_often_as_it_may_be_copied() {
    let check = |g: &str, weights: &[_], strict| {
        removal(&format!("{g}; d(x) -> c(x,x) | c(x,x,x)"), weights, 1, &["#g/0: = 1"], strict)
    };
    let exact = [("d/1", "5/2")];
    assert_eq!(check("g -> 2: d(g) | 3: 0", &exact, &[0]), Ok(1));
    assert_eq!(check("g -> d(g) | 0", &exact, &[0]), Err(SumIncreases(RuleId(0)).into()));
    assert_eq!(check("g -> 0", &[("d/1", "12/5")], &[0]), Err(WeightIncreases(RuleId(1)).into()));
    assert_eq!(check("g -> 0", &exact, &[1]), Err(WeightIncreases(RuleId(1)).into()));
    assert_eq!(check("g -> 0", &[("d/1", "3"), ("c/2", "1 1/2")], &[0]), Err(NotMonotone(symbol("c/2"), 1).into()));
    assert_eq!(check("g -> 0", &[("d/1", "3 3")], &[0]), Err(IllFormedFunction(symbol("d/1")).into()));
    assert_eq!(check("g -> 0", &[exact[0], exact[0]], &[0]), Err(IllFormedFunction(symbol("d/1")).into()));
}

#[test]
fn removal_follows_the_calls_of_the_start_term_too() {
    let tables = ["a/0: = 1", "#f/1 0: 1 = 1"];
    assert_eq!(removal("f(a) -> b", &[], 2, &tables, &[0]), Ok(0));
    assert_eq!(removal("f(a) -> b; e -> a", &[], 2, &tables, &[0]), Err(MoveRaises(RuleId(1), symbol("f/1")).into()));
    assert_eq!(removal("e -> b", &[], 1, &["e/0: = 1"], &[]), Err(NotInnermost.into()));
}

#[test]
fn full_rewriting_demands_nothing_of_rules_that_no_value_can_see() {
    let functions = [("#f/1", linear("1 0")), successor()];
    assert_eq!(piecewise("f(x) => #f(s(x)) | 0; g -> s(g)", Full, &functions, &[0]), Ok(0));
}

#[test]
fn a_pending_state_needs_a_pattern_that_matches_whatever_is_not_read() {
    let check = |lhs: &str, table| finite(&format!("f => #f; {lhs} -> b"), Innermost, 2, &["a/0: = 1", table], &[]);
    assert_eq!(check("h(a,x)", "h/2 0: 1 = 2"), Ok(1));
    assert_eq!(check("h(a,b)", "h/2 0: 1 = 2"), Err(PendingNormalForm(symbol("h/2")).into()));
    assert_eq!(check("h(b,x)", "h/2 0: 0 = 2"), Err(PendingNormalForm(symbol("h/2")).into()));
}

#[test]
fn the_drops_of_a_rule_are_there_for_a_reader_of_the_proof() {
    let functions: Vec<piecewise::Function> =
        serde_json::from_value(json!([{"symbol": "s/1", "annotated": false, "value": linear("3 1")}])).unwrap();
    let (system, work) = (system("s(x) -> x"), Work::default());
    let algebra = piecewise::Algebra::new(&functions, &work).unwrap();
    let pieces = flat_drops(&algebra, system.rules().get(RuleId(0)).unwrap(), &work).unwrap();
    let constants: Vec<Vec<String>> =
        pieces.iter().map(|(_, drops)| drops.iter().map(|drop| drop.0[0].0.to_string()).collect()).collect();
    assert_eq!(constants, [["3"]]);
}
