//! Invariants of a start term. Most rejected steps below would prove a start that is not AST.

use serde_json::{Value, json};

use super::notation::{adp_goal, run};
use super::questions::{assert_refused, from, start_goal, yes};
use crate::Property::{Ast, Sast};
use crate::Strategy::{Full, Innermost};
use crate::base::ids::RuleId;
use crate::rejection::Rejection::{self, Function, Start};
use crate::rejection::{CertificateFlaw, DecreaseFlaw, FunctionFlaw, GoalFlaw, StartFlaw::*};

/// It stops from `w(0)`, and from no other number.
const AT_ZERO: &str = "w(0) -> stop | w(0); w(s(x)) -> w(s(x))";

fn linear(form: &str) -> Value {
    json!({"linear": form.split(' ').collect::<Vec<_>>()})
}

fn enter() -> Value {
    json!({"rule": "chains_from_start"})
}

/// `s(x) = x + 1` and `w#(x) = 1`, with a value for `g` and the function `I` of `w`.
fn invariant(g: &str, of_w: Value, strict: &[usize]) -> Value {
    let function = |symbol, annotated, form| json!({"symbol": symbol, "annotated": annotated, "value": linear(form)});
    let functions = [function("s/1", false, "1 1"), function("g/0", false, g), function("w/1", true, "1 0")];
    json!({"rule": "invariant", "functions": functions, "invariants": [["w/1", of_w]], "strict": strict})
}

/// The argument of `w` is 0.
fn zero(strict: &[usize]) -> Value {
    invariant("0", linear("0 1"), strict)
}

fn proves(start: &str, rules: &str, steps: &[Value]) -> Result<(), Rejection> {
    yes(&from(start, rules, Innermost, Ast), &[&[enter()], steps].concat())
}

#[test]
fn nothing_is_asked_outside_the_invariant() {
    assert_eq!(proves("w(0)", AT_ZERO, &[zero(&[0, 1])]), Ok(()));
}

#[test]
fn the_graph_and_usable_terms_keep_the_start() {
    let rules = format!("{AT_ZERO}; main -> c(w(0),g); g -> 0");
    let usable = json!({"rule": "usable_terms", "drop": [{"adp": 2, "index": 1}]});
    let graph = json!({"rule": "dependency_graph", "components": [[0], [1]]});
    assert_eq!(proves("main", &rules, &[usable, graph, zero(&[0]), zero(&[1])]), Ok(()));
}

#[test]
fn other_steps_need_the_start_forgotten() {
    let entered = run(&start_goal("w(0)", AT_ZERO, Innermost), enter()).unwrap();
    let usable = json!({"rule": "usable_rules", "keep": []});
    assert_eq!(run(&entered[0], usable), Err(CertificateFlaw::WrongGoal.into()));
    let adps = adp_goal("w(0) -> stop | #w(0); w(s(x)) -> #w(s(x))", Innermost);
    assert_eq!(run(&entered[0], json!({"rule": "forget_start"})), Ok(vec![adps.clone()]));
    assert_eq!(run(&adps, zero(&[0, 1])), Err(CertificateFlaw::WrongGoal.into()));
}

#[test]
fn chains_are_for_stopping_under_innermost_rewriting() {
    assert_eq!(yes(&from("w(0)", AT_ZERO, Full, Ast), &[enter()]), Err(GoalFlaw::NotInnermost.into()));
    assert_eq!(yes(&from("w(0)", AT_ZERO, Innermost, Sast), &[enter()]), Err(AboutRuntime.into()));
}

#[test]
fn each_call_of_the_start_meets_the_invariant_for_all_values() {
    for start in ["w(x)", "w(s(0))", "pair(w(0),w(s(0)))"] {
        assert_refused!(proves(start, AT_ZERO, &[zero(&[0, 1])]), Start(BrokenAtTheStart(_)));
    }
}

#[test]
fn rules_outside_the_component_keep_the_invariant_too() {
    let graph = json!({"rule": "dependency_graph", "components": [[0], [1]]});
    let found = proves("main", &format!("{AT_ZERO}; main -> w(s(0))"), &[graph, zero(&[0]), zero(&[1])]);
    assert_refused!(found, Start(NotInductive(RuleId(2), _)));
}

#[test]
fn no_step_below_a_call_breaks_the_invariant() {
    let rules = "g -> s(0) | 0; w(s(x)) -> w(s(x))";
    let not_met = Err(DecreaseFlaw::DemandNotMet(RuleId(0)).into());
    assert_eq!(proves("w(g)", rules, &[zero(&[1])]), not_met);
    assert_eq!(proves("main", &format!("{rules}; main -> w(g)"), &[zero(&[1])]), not_met);
}

#[test]
fn a_value_may_not_fall_below_an_invariant_that_is_not_monotone() {
    let is_positive = json!({"if": {"test": ["-1", "1"], "then": linear("0 0"), "otherwise": linear("1 0")}});
    let found = proves("w(g)", "g -> 0; w(0) -> w(0)", &[invariant("1", is_positive, &[1])]);
    assert_eq!(found, Err(DecreaseFlaw::DemandNotMet(RuleId(0)).into()));
}

#[test]
fn an_invariant_is_never_negative() {
    let found = proves("w(g)", "g -> 0; w(0) -> w(0)", &[invariant("1", linear("-1 1"), &[1])]);
    assert_refused!(found, Function(FunctionFlaw::NegativeValue(_)));
}

#[test]
fn inside_the_invariant_the_sum_must_fall() {
    assert_eq!(proves("w(0)", "w(0) -> w(0)", &[zero(&[0])]), Err(DecreaseFlaw::NotStrict(RuleId(0)).into()));
    let found = proves("w(0)", "w(0) -> stop | c(w(0),w(0),w(0))", &[zero(&[0])]);
    assert_eq!(found, Err(DecreaseFlaw::SumIncreases(RuleId(0)).into()));
}
