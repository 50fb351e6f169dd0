//! Questions about the runtime, and the steps that answer them.

use serde_json::{Value, from_value, json};

use crate::rejection::Rejection;
use crate::terms::Symbol;
use crate::tests::notation::{interpretation, system};
use crate::{Growth, Property, Scope, StartTerms, Statement, Strategy, Theorem, check};

pub fn symbol(text: &str) -> Symbol {
    text.to_owned().try_into().unwrap()
}

pub fn from_basic(rules: &str, strategy: Strategy) -> Statement {
    Statement::new(system(rules), strategy, StartTerms::Basic).with_property(Property::Complexity)
}

pub fn from_all(rules: &str, strategy: Strategy) -> Statement {
    Statement::new(system(rules), strategy, StartTerms::All).with_property(Property::Complexity)
}

pub fn prove(question: &Statement, claim: Growth, steps: &[Value]) -> Result<Theorem, Rejection> {
    let certificate = json!({
        "format": "surely-certificate", "version": 1, "property": "complexity", "verdict": "yes",
        "claim": {"growth": claim}, "steps": steps,
    });
    check(question, &from_value(certificate).unwrap(), Scope::All).map_err(|no| no.why().clone())
}

/// The least claim that the steps prove.
pub fn growth(question: &Statement, steps: &[Value]) -> Result<Growth, Rejection> {
    prove(question, Growth::Finite, steps)?;
    let mut claims = (0..8).map(Growth::Polynomial).chain([Growth::Exponential]);
    Ok(claims.find(|&claim| prove(question, claim, steps).is_ok()).unwrap_or(Growth::Finite))
}

/// The same after `follow_calls`.
pub fn growth_by_calls(question: &Statement, steps: &[Value]) -> Result<Growth, Rejection> {
    growth(question, &[&[follow_calls(&[])], steps].concat())
}

pub fn reachable_rules(keep: &[usize]) -> Value {
    json!({"rule": "reachable_rules", "keep": keep})
}

pub fn follow_calls(copied: &[(&str, usize)]) -> Value {
    json!({"rule": "follow_calls", "copied": positions(copied)})
}

pub fn orthogonal_switch(copied: &[(&str, usize)]) -> Value {
    json!({"rule": "orthogonal_switch", "copied": positions(copied)})
}

fn positions(list: &[(&str, usize)]) -> Value {
    list.iter().map(|(symbol, argument)| json!({"symbol": symbol, "argument": argument})).collect()
}

pub fn propagate(rules: &[usize]) -> Value {
    json!({"rule": "propagate", "rules": rules})
}

pub fn finite_state(by: &str) -> Value {
    json!({"rule": "finite_state", "by": by})
}

pub fn count(rules: &[usize], measure: Value) -> Value {
    json!({"rule": "count", "rules": rules, "measure": measure})
}

pub fn count_with_degrees(rules: &[usize], measure: Value, degrees: &[u8]) -> Value {
    json!({"rule": "count", "rules": rules, "measure": measure, "degrees": degrees})
}

pub fn monotone(functions: &str) -> Value {
    json!({"kind": "monotone", "interpretation": interpretation(functions)})
}

pub fn multilinear(functions: &str) -> Value {
    json!({"kind": "multilinear", "interpretation": interpretation(functions)})
}

/// `random` is written as an interpretation whose components are the moments.
pub fn moments(functions: &str, random: &str) -> Value {
    let listed = interpretation(random);
    let entry = |function: &Value| json!({"symbol": function["symbol"], "moments": function["components"]});
    let random: Vec<Value> = listed["functions"].as_array().unwrap().iter().map(entry).collect();
    json!({"kind": "moments", "interpretation": interpretation(functions), "random": random})
}

pub fn with_restarts(mut measure: Value, restarts: &[usize]) -> Value {
    measure["restarts"] = json!(restarts);
    measure
}

pub fn with_callers(mut step: Value, callers: &[usize]) -> Value {
    step["callers"] = json!(callers);
    step
}

pub fn piecewise(functions: &[(&str, Value)]) -> Value {
    json!({"kind": "piecewise", "functions": trees(functions)})
}

/// A `#` before a symbol annotates it.
pub fn trees(functions: &[(&str, Value)]) -> Value {
    let function = |(name, value): &(&str, Value)| json!({"symbol": name.trim_start_matches('#'), "annotated": name.starts_with('#'), "value": value});
    functions.iter().map(function).collect()
}

/// The constant, and then the coefficient of each argument.
pub fn linear(form: &str) -> Value {
    json!({"linear": numbers(form)})
}

/// `then` where `test ≥ 0`.
pub fn choice(test: &str, then: &str, otherwise: &str) -> Value {
    json!({"if": {"test": numbers(test), "then": linear(then), "otherwise": linear(otherwise)}})
}

fn numbers(text: &str) -> Value {
    text.split_whitespace().collect()
}

/// A model for [`COINS`](super::systems::COINS), with the values of `f(a)` and `f(coin)`.
pub fn coin_model(heads: &str, pending: &str) -> Value {
    json!({
        "kind": "finite_model",
        "free": 2,
        "states": [
            {"symbol": "a/0", "arguments": [], "entries": [[[], 1]]},
            {"symbol": "coin/0", "arguments": [], "entries": [[[], 2]]},
        ],
        "values": [
            {"symbol": "f/1", "arguments": [0], "entries": [[[1], heads], [[2], pending]]},
            {"symbol": "coin/0", "arguments": [], "entries": [[[], "1"]]},
        ],
    })
}
