//! Statements with a property and a start term, and certificates for them, for tests.

use serde_json::{Value, json};

use super::notation::{statement, term};
use crate::goals::Goal;
use crate::rejection::Rejection;
use crate::{Property, Scope, Statement, Strategy, Theorem, check};

pub(super) fn about(rules: &str, strategy: Strategy, property: Property) -> Statement {
    statement(rules, strategy).with_property(property)
}

pub(super) fn from(start: &str, rules: &str, strategy: Strategy, property: Property) -> Statement {
    about(rules, strategy, property).with_start_term(Some(term(start)))
}

/// The goal that the instances of `start` are AST.
pub(super) fn start_goal(start: &str, rules: &str, strategy: Strategy) -> Goal {
    Goal::initial(&from(start, rules, strategy, Property::Ast))
}

pub(super) fn certificate(property: Property, verdict: &str, claim: Value, steps: &[Value]) -> Value {
    json!({
        "format": "surely-certificate",
        "version": 1,
        "property": property,
        "verdict": verdict,
        "claim": claim,
        "steps": steps,
    })
}

pub(super) fn checked(statement: &Statement, certificate: Value, scope: Scope) -> Result<Theorem, Rejection> {
    let certificate = serde_json::from_value(certificate).expect("a well-formed certificate");
    check(statement, &certificate, scope).map_err(|rejected| rejected.why().clone())
}

/// Checks the steps as a YES for the statement's own property.
pub(super) fn yes(statement: &Statement, steps: &[Value]) -> Result<(), Rejection> {
    checked(statement, certificate(statement.property, "yes", Value::Null, steps), Scope::All).map(drop)
}

/// Checks the witness as a NO for the statement's own property.
pub(super) fn no(statement: &Statement, witness: Value) -> Result<(), Rejection> {
    checked(statement, certificate(statement.property, "no", Value::Null, &[witness]), Scope::All).map(drop)
}

/// The first line of the answer to a question about bounds.
pub(super) fn bounds(statement: &Statement, claim: Value, steps: &[Value]) -> Result<String, Rejection> {
    let theorem = checked(statement, certificate(statement.property, "yes", claim, steps), Scope::All)?;
    Ok(theorem.bounds().expect("bounds").to_string())
}

/// The result must be a rejection that matches the pattern.
macro_rules! assert_refused {
    ($result:expr, $rejection:pat) => {
        let found = $result;
        assert!(matches!(found, Err($rejection)), "{found:?}");
    };
}

pub(super) use assert_refused;
