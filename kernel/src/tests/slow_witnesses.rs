//! Slow witnesses. Most rejected ones below would give a lower bound that the system does not have.

use serde_json::{Value, json};

use super::notation::term;
use super::questions::{about, assert_refused, bounds, from, no};
use super::witnesses::{end, step, with};
use crate::Property::{Ast, Complexity, Sast, Termination};
use crate::Strategy::{self, Full, Innermost};
use crate::base::ids::Counter;
use crate::limits::{Limit, MAX_WORK, Work};
use crate::rejection::Rejection::{self, Certificate, Goal, Transformation, Witness};
use crate::rejection::{CertificateFlaw, GoalFlaw, TransformationFlaw, WitnessFlaw::*};
use crate::rules::witnesses::slow_witness;
use crate::schedulers::{Sum, Weight, WeightSummand};
use crate::{StartTerms, Statement};

const CRITICAL: &str = "a -> c(a,a) | 0";
const FAIR: &str = "w(s(x)) -> w(s(s(x))) | w(x)";

/// Each sum is a constant and some counters.
fn call(position: &[usize], pattern: usize, sums: &[(usize, &[usize])]) -> Value {
    let sum = |(constant, counters): &(usize, &[usize])| json!({"constant": constant, "counters": counters});
    let sums: Vec<Value> = sums.iter().map(sum).collect();
    json!({"move": "call", "position": position, "pattern": pattern, "counters": sums})
}

fn give() -> Value {
    json!({"move": "return", "result": 0})
}

/// The weight that is the product of these counters.
fn product(counters: &[usize]) -> Value {
    json!([{"factor": "1", "counters": counters}])
}

fn two_to_the_n() -> Value {
    json!([{"factor": "1", "bases": ["2"]}])
}

/// A pattern without counters, whose steps and mass are 1.
fn unit(pattern: &str, tree: Value) -> Value {
    json!({"term": term(pattern), "steps": product(&[]), "mass": product(&[]), "cases": [{"tree": tree}]})
}

/// A pattern without counters, steps or mass.
fn helper(pattern: &str, result: &str, tree: Value) -> Value {
    json!({"term": term(pattern), "result": term(result), "steps": [], "cases": [{"tree": tree}]})
}

/// A pattern with one counter, and a tree each for 0 and for `n + 1`.
fn counting(pattern: &str, steps: Value, mass: Value, [zero, more]: [Value; 2]) -> Value {
    let cases = json!([{"split": 0}, {"tree": zero}, {"tree": more}]);
    json!({"term": term(pattern), "counters": 1, "steps": steps, "mass": mass, "cases": cases})
}

/// `S` and `T` iterate `s`, as often as the counters 0 and 1 say.
fn witness(patterns: &[Value], shows: Value) -> Value {
    let has_powers = patterns.iter().any(|pattern| pattern["term"].as_array().unwrap().contains(&json!("S/1")));
    let contexts = Vec::from_iter(has_powers.then(|| json!({"term": term("s(x)"), "powers": ["S/1", "T/1"]})));
    json!({"rule": "slow_witness", "contexts": contexts, "patterns": patterns, "shows": shows})
}

/// The start term is an instance of pattern 0.
fn infinite(patterns: &[Value], start: &str, sums: &[(usize, &[usize])]) -> Value {
    witness(patterns, json!({"infinite": {"start": term(start), "tree": [call(&[], 0, sums), end()]}}))
}

fn growth(patterns: &[Value]) -> Value {
    witness(patterns, json!({"growth": 0}))
}

fn refutes(rules: &str, strategy: Strategy, witness: Value) -> Result<(), Rejection> {
    no(&about(rules, strategy, Sast), witness)
}

fn basic(statement: Statement) -> Statement {
    Statement { start: StartTerms::Basic, ..statement }
}

fn lower_bound(rules: &str, witness: Value) -> Result<String, Rejection> {
    bounds(&basic(about(rules, Innermost, Complexity)), Value::Null, &[witness])
}

fn branching() -> Value {
    let tree = json!([step(&[], 0), call(&[0], 0, &[]), call(&[1], 0, &[]), end(), end()]);
    infinite(&[unit("a", tree)], "a", &[])
}

fn walk(pattern: &str) -> Value {
    let more = json!([step(&[], 0), call(&[], 0, &[(2, &[0])]), end(), call(&[], 0, &[(0, &[0])]), end()]);
    counting(pattern, product(&[0]), product(&[0]), [json!([end()]), more])
}

fn fair_walk() -> Value {
    infinite(&[walk("w(S(0))")], "w(s(0))", &[(1, &[])])
}

/// `f(S(0))` takes `n` steps with rule 0.
fn countdown(number: usize) -> Value {
    let more = json!([step(&[], 0), call(&[], number, &[(0, &[0])]), end()]);
    counting("f(S(0))", product(&[0]), json!([]), [json!([end()]), more])
}

#[test]
fn critical_branching_and_a_fair_walk_have_infinite_runtimes() {
    for strategy in [Innermost, Full] {
        assert_eq!(refutes(CRITICAL, strategy, branching()), Ok(()));
        assert_eq!(refutes(FAIR, strategy, fair_walk()), Ok(()));
    }
    assert_eq!(lower_bound(FAIR, fair_walk()).unwrap(), "WORST_CASE(INF,?)");
}

#[test]
fn a_result_lets_a_walk_run_on_any_data() {
    let tree = json!([step(&[], 0), call(&[], 0, &[]), call(&[], 0, &[]), give(), give()]);
    let mut pattern = unit("w(t(x,y))", tree);
    pattern["result"] = json!(term("w(x)"));
    let rules = "w(t(x,y)) -> w(t(t(x,y),y)) | w(x)";
    assert_eq!(refutes(rules, Innermost, infinite(&[pattern], "w(t(0,0))", &[])), Ok(()));
}

#[test]
fn a_cost_that_doubles_as_its_chance_halves_is_infinite() {
    let rules = |stops: usize| format!("l(x) -> l(d(x)) | {stops}: 0; d(s(x)) -> s(s(d(x))); d(0) -> 0");
    let zero = json!([end()]);
    let more = json!([
        step(&[0], 1),
        call(&[0, 0, 0], 1, &[(0, &[0])]),
        step(&[], 0),
        call(&[], 0, &[(2, &[0, 0])]),
        end(),
        end()
    ]);
    let outer = counting("l(d(S(0)))", product(&[0]), product(&[0]), [zero, more]);
    let trees = [json!([step(&[], 2), give()]), json!([step(&[], 1), call(&[0, 0], 1, &[(0, &[0])]), give()])];
    let mut double = counting("d(S(0))", product(&[0]), json!([]), trees);
    double["result"] = json!(term("S(S(0))"));
    let witness = infinite(&[outer, double], "l(d(s(0)))", &[(1, &[])]);
    assert_eq!(refutes(&rules(1), Innermost, witness.clone()), Ok(()));
    assert_refused!(refutes(&rules(2), Innermost, witness), Witness(MassIsLost(..)));
}

#[test]
fn the_steps_of_a_pattern_bound_the_growth() {
    assert_eq!(lower_bound("f(s(x)) -> f(x)", growth(&[countdown(0)])).unwrap(), "WORST_CASE(Omega(n^1),?)");

    let more = json!([step(&[], 1), call(&[0], 0, &[(0, &[0]), (0, &[1])]), call(&[1], 1, &[(0, &[1])]), end()]);
    let outer = counting("q(S(0),T(0))", product(&[0, 1]), json!([]), [json!([end()]), more]);
    let witness = growth(&[with(outer, "/counters", json!(2)), countdown(1)]);
    let rules = "f(s(x)) -> f(x); q(s(x),y) -> c(q(x,y),f(y))";
    assert_eq!(lower_bound(rules, witness).unwrap(), "WORST_CASE(Omega(n^2),?)");

    let more = json!([step(&[], 0), call(&[0], 0, &[(0, &[0])]), call(&[1], 0, &[(0, &[0])]), end()]);
    let doubling = counting("f(s(S(0)))", two_to_the_n(), json!([]), [json!([step(&[], 0), end()]), more]);
    assert_eq!(lower_bound("f(s(x)) -> c(f(x),f(x))", growth(&[doubling])).unwrap(), "WORST_CASE(NON_POLY,?)");
}

#[test]
fn every_branch_must_take_the_steps() {
    let more = json!([step(&[], 0), call(&[], 0, &[(0, &[0])]), end(), end()]);
    let pattern = with(countdown(0), "/cases/2/tree", more);
    assert_refused!(lower_bound("f(s(x)) -> 99: f(x) | 0", growth(&[pattern])), Witness(TooFewSteps(..)));
    for steps in [product(&[0, 0]), two_to_the_n(), json!([{"factor": "2", "counters": [0]}])] {
        let pattern = with(countdown(0), "/steps", steps);
        assert_refused!(lower_bound("f(s(x)) -> f(x)", growth(&[pattern])), Witness(TooFewSteps(..)));
    }
}

#[test]
fn a_counter_that_is_not_in_the_term_grows_only_if_no_run_ends() {
    let trees = [json!([end()]), json!([step(&[], 0), call(&[], 0, &[(0, &[0])]), end()])];
    let witness = growth(&[counting("a", product(&[0]), json!([]), trees)]);
    assert_eq!(lower_bound("a -> a", witness.clone()).unwrap(), "WORST_CASE(Omega(n^1),?)");
    assert_refused!(lower_bound("a -> 0", witness), Witness(NoInstance(..)));
}

#[test]
fn the_calls_must_keep_the_mass_on_average() {
    assert_refused!(refutes("a -> c(a,a) | 2: 0", Full, branching()), Witness(MassIsLost(..)));
    assert_refused!(refutes("w(s(x)) -> w(s(s(x))) | 2: w(x)", Full, fair_walk()), Witness(MassIsLost(..)));
}

#[test]
fn the_mass_must_be_kept_where_the_fuel_ends() {
    let more = json!([step(&[], 0), call(&[0], 0, &[(0, &[0])]), call(&[1], 0, &[(0, &[0])]), end(), end()]);
    let pattern = counting("f(s(S(0)))", product(&[]), product(&[]), [json!([step(&[], 0), end(), end()]), more]);
    let witness = infinite(&[pattern], "f(s(0))", &[(0, &[])]);
    assert_refused!(refutes("f(s(x)) -> c(f(x),f(x)) | 0", Full, witness), Witness(MassIsLost(..)));
}

#[test]
fn a_counter_does_not_pay_for_a_constant() {
    let more = json!([step(&[], 0), call(&[0], 0, &[(0, &[0])]), call(&[1], 1, &[(0, &[0])]), end()]);
    let q = counting("q(S(0))", product(&[0]), product(&[0]), [json!([end()]), more]);
    let mut f = unit("f(S(0))", json!([step(&[], 1), call(&[], 0, &[(0, &[0])]), end()]));
    f["counters"] = json!(1);
    let witness = infinite(&[q, f], "q(s(0))", &[(1, &[])]);
    assert_refused!(refutes("q(s(x)) -> c(q(x),f(x)); f(x) -> q(x)", Full, witness), Witness(MassIsLost(..)));
}

#[test]
fn a_mass_must_be_paid_for_in_steps() {
    let tree = json!([step(&[], 0), call(&[], 0, &[(1, &[0])]), end(), end()]);
    let witness = |steps: Value| {
        let cases = json!([{"tree": tree}]);
        let pattern =
            json!({"term": term("f(S(0))"), "counters": 1, "steps": steps, "mass": two_to_the_n(), "cases": cases});
        infinite(&[pattern], "f(0)", &[(0, &[])])
    };
    let rules = "f(x) -> f(s(x)) | 0";
    assert_refused!(refutes(rules, Full, witness(product(&[]))), Witness(MassAboveSteps(..)));
    assert_refused!(refutes(rules, Full, witness(two_to_the_n())), Witness(TooFewSteps(..)));
}

#[test]
fn the_start_must_call_a_positive_mass() {
    assert_refused!(refutes(FAIR, Full, infinite(&[walk("w(S(0))")], "w(0)", &[(0, &[])])), Witness(NoMass));
    assert_refused!(refutes(CRITICAL, Full, with(branching(), "/patterns/0/mass", json!([]))), Witness(NoMass));
    assert_refused!(
        refutes(CRITICAL, Full, with(branching(), "/shows/infinite/tree", json!([end()]))),
        Witness(NoMass)
    );
}

#[test]
fn a_weight_is_positive_and_monotone_in_counters_that_exist() {
    for weight in [
        json!([{"factor": "0"}]),
        json!([{"factor": "-1"}]),
        json!([{"factor": "1", "bases": ["1/2"]}]),
        json!([{"factor": "1", "bases": ["2", "2"]}]),
        product(&[1]),
    ] {
        for field in ["/patterns/0/steps", "/patterns/0/mass"] {
            assert_refused!(refutes(FAIR, Full, with(fair_walk(), field, weight.clone())), Witness(IllFormedWeight(_)));
        }
    }
}

#[test]
fn a_call_comes_after_a_step() {
    let witness = infinite(&[unit("a", json!([call(&[], 0, &[]), end()]))], "a", &[]);
    assert_refused!(refutes("a -> 0", Full, witness), Witness(CallBeforeStep(_)));
}

#[test]
fn patterns_cases_and_counters_must_exist() {
    let changed = |pointer, value| refutes(FAIR, Full, with(fair_walk(), pointer, value));
    let start_call = "/shows/infinite/tree/0";
    assert_refused!(changed(start_call, call(&[], 1, &[])), Witness(NoSuchPattern(_)));
    assert_refused!(changed(start_call, call(&[], 0, &[])), Witness(CounterCount(_)));
    assert_refused!(changed(start_call, call(&[], 0, &[(1, &[0])])), Witness(NoSuchCounter(_)));
    assert_refused!(changed("/shows/infinite/start", json!(term("w(S(0))"))), Witness(UnknownSymbol(_)));
    assert_refused!(changed("/shows", json!({"growth": 1})), Witness(NoSuchPattern(_)));
    assert_refused!(changed("/patterns/0/cases", json!([])), Witness(CasesDoNotFit(_)));
    assert_refused!(changed("/patterns/0/counters", json!(usize::MAX)), Rejection::Limit(Limit::Work));
}

/// `l(s(x))` branches critically, if `p` returns some `s(x)` by these moves.
fn through_a_helper(moves: Value) -> Value {
    let (left, right) = ([call(&[0, 0], 1, &[]), call(&[0], 0, &[])], [call(&[1, 0], 1, &[]), call(&[1], 0, &[])]);
    let tree = [&[step(&[], 0)], &left[..], &right[..], &[end(), end()]].concat();
    infinite(&[unit("l(s(x))", json!(tree)), helper("p", "s(x)", moves)], "l(s(0))", &[])
}

const CALLER: &str = "l(s(x)) -> c(l(p),l(p)) | 0";

#[test]
fn every_branch_must_return_the_result() {
    let refutes = |rule: &str, moves| refutes(&format!("{CALLER}; {rule}"), Innermost, through_a_helper(moves));
    assert_eq!(refutes("p -> s(a) | s(b)", json!([step(&[], 1), give(), give()])), Ok(()));
    assert_refused!(refutes("p -> s(a) | 0", json!([step(&[], 1), give(), give()])), Witness(WrongResult(..)));
    assert_refused!(refutes("p -> s(a) | 0", json!([step(&[], 1), give(), end()])), Witness(EndsWithoutResult(..)));
}

#[test]
fn a_new_variable_stands_for_a_normal_form_under_innermost_rewriting() {
    let (rules, witness) = (format!("{CALLER}; p -> s(q); q -> 0"), through_a_helper(json!([step(&[], 1), give()])));
    assert_eq!(refutes(&rules, Full, witness.clone()), Ok(()));
    assert_refused!(refutes(&rules, Innermost, witness), Witness(NotSurelyNormal(_)));
}

#[test]
fn two_calls_do_not_share_a_new_variable() {
    let tree = json!([step(&[], 0), call(&[0], 1, &[]), call(&[1], 1, &[]), step(&[], 1), call(&[], 0, &[]), end()]);
    let coin = helper("p", "s(x)", json!([step(&[], 2), give(), give()]));
    let witness = infinite(&[unit("l", tree), coin], "l", &[]);
    let found = refutes("l -> e(p,p); e(x,x) -> l; p -> s(a) | s(b)", Innermost, witness);
    assert_refused!(found, Transformation(TransformationFlaw::NoMatch(..)));
}

#[test]
fn nothing_takes_the_place_of_an_erased_variable() {
    let outer = unit("l(s(x))", json!([step(&[], 0), call(&[0], 1, &[]), call(&[], 0, &[]), end()]));
    let unknown = helper("q", "x", json!([step(&[], 2), give()]));
    let evaluate = json!({"move": "evaluate", "position": []});
    for moves in [vec![], vec![evaluate], vec![call(&[], 2, &[])]] {
        let identity = helper("p(x)", "x", json!([vec![step(&[], 1)], moves, vec![give()]].concat()));
        let witness = infinite(&[outer.clone(), identity, unknown.clone()], "l(s(0))", &[]);
        assert_refused!(refutes("l(s(x)) -> l(p(s(x))); p(x) -> q; q -> 0", Full, witness), Witness(WrongResult(..)));
    }
}

#[test]
fn a_basic_pattern_has_no_call_in_its_contexts() {
    let rules = "w(s(x)) -> w(s(s(x))) | w(x); s(a) -> b";
    let (patterns, all) = ([walk("w(S(0))")], about(rules, Innermost, Complexity));
    assert_eq!(bounds(&all, Value::Null, &[growth(&patterns)]).unwrap(), "WORST_CASE(Omega(n^1),?)");
    assert_refused!(lower_bound(rules, growth(&patterns)), Witness(NotBasic(_)));
    assert_refused!(lower_bound(rules, fair_walk()), Witness(NotBasic(_)));
    let nested = json!({"term": term("f(f(0))"), "steps": [], "cases": [{"tree": [end()]}]});
    assert_refused!(lower_bound("f(s(x)) -> f(x)", growth(&[nested])), Witness(NotBasic(_)));
}

#[test]
fn a_lower_bound_is_no_disproof() {
    let found = refutes("f(s(x)) -> f(x)", Full, growth(&[countdown(0)]));
    assert_refused!(found, Certificate(CertificateFlaw::OnlyALowerBound));
}

#[test]
fn a_slow_witness_says_nothing_against_stopping() {
    for property in [Ast, Termination] {
        assert_refused!(no(&about(CRITICAL, Full, property), branching()), Certificate(CertificateFlaw::NoWitness));
    }
}

#[test]
fn the_start_must_be_an_instance_of_the_users() {
    let refutes = |start, witness| no(&from(start, FAIR, Innermost, Sast), witness);
    assert_eq!(refutes("w(x)", fair_walk()), Ok(()));
    assert_refused!(refutes("w(0)", fair_walk()), Witness(NotFromTheStart(_)));
    assert_refused!(refutes("w(x)", growth(&[walk("w(S(0))")])), Witness(NotFromTheStart(_)));
    assert_refused!(refutes("w(S(x))", fair_walk()), Witness(NoPower(_)));
}

#[test]
fn an_extra_variable_is_refused_under_innermost_rewriting() {
    let found = refutes("f(s(x)) -> f(x); g -> x", Innermost, growth(&[countdown(0)]));
    assert_refused!(found, Goal(GoalFlaw::ExtraVariable(_)));
}

#[test]
fn a_product_of_long_sums_is_beyond_the_limit() {
    let summands: Vec<WeightSummand> = serde_json::from_value(product(&[0, 1])).unwrap();
    let sum = |first: usize| Sum { constant: 0, counters: (first..first + 3_000).map(Counter).collect() };
    let weight = Weight::new(&summands, 2, &Work::default()).unwrap().unwrap();
    assert_eq!(weight.at(&[sum(0), sum(3_000)], 6_000, &Work::default()), Err(Limit::Work));
}

#[test]
fn a_weight_of_a_high_degree_pays_for_its_long_summands() {
    let summands: Vec<WeightSummand> = serde_json::from_value(product(&[0; 12])).unwrap();
    let (weight, work) = (Weight::new(&summands, 1, &Work::default()).unwrap().unwrap(), Work::default());
    weight.at(&[Sum { constant: 1, counters: vec![Counter(0)] }], 1, &work).unwrap();
    assert_eq!(MAX_WORK - work.left(), 23_774);
}

#[test]
fn the_new_variables_of_a_result_follow_those_of_the_caller() {
    let tree = json!([step(&[], 0), call(&[1], 1, &[]), end()]);
    let caller = json!({"term": term("f(x)"), "steps": product(&[]), "cases": [{"tree": tree}]});
    let mut witness = growth(&[caller, helper("g(x)", "c(y,z)", json!([step(&[], 1), give()]))]);
    witness.as_object_mut().unwrap().remove("rule");
    let statement = about("f(x) -> h(x, g(x)); g(x) -> c(a,b)", Full, Complexity);
    let delay = slow_witness::check(&statement, &serde_json::from_value(witness).unwrap(), &Work::default()).unwrap();
    assert_eq!(delay.patterns[0].cases[0].tree.nodes[2].term, term("h(x, c(y,z))"));
}
