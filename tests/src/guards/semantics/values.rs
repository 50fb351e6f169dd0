//! A second evaluator of interpretations. It reads a step's JSON, and computes with numbers, not polynomials.

use num_traits::{Signed, Zero};
use serde_json::{Value, json};
use surely_kernel::arithmetic::Rational;

use super::runs::Event;
use crate::guards::tree::Tree;

fn items(list: &Value) -> &[Value] {
    list.as_array().expect("the field is a list")
}

fn index(number: &Value) -> usize {
    number.as_u64().expect("the field is an index") as usize
}

fn exact(number: &Value) -> Rational {
    number.as_str().and_then(|text| text.parse().ok()).expect("the field is an exact number")
}

fn function_of<'a>(functions: &'a Value, tree: &Tree, annotated: bool) -> Option<&'a Value> {
    let symbol = json!(tree.symbol);
    items(functions).iter().find(|function| function["symbol"] == symbol && function["annotated"] == annotated)
}

/// `[tree]` or `[tree#]`, under polynomials over vectors.
pub(super) fn vector(interpretation: &Value, tree: &Tree, annotated: bool) -> Vec<Rational> {
    let Some(function) = function_of(&interpretation["functions"], tree, annotated) else {
        return vec![Rational::zero(); index(&interpretation["dimension"])];
    };
    let args: Vec<Vec<Rational>> = tree.args.iter().map(|arg| vector(interpretation, arg, false)).collect();
    let monomial = |monomial: &Value| {
        let factors = items(&monomial["factors"]).iter().map(|factor| &args[index(&factor[0])][index(&factor[1])]);
        factors.fold(exact(&monomial["coefficient"]), |product, factor| product * factor)
    };
    items(&function["components"]).iter().map(|monomials| items(monomials).iter().map(monomial).sum()).collect()
}

/// `[tree]` or `[tree#]`, under decision trees with affine leaves.
fn piecewise(functions: &Value, tree: &Tree, annotated: bool) -> Rational {
    let Some(function) = function_of(functions, tree, annotated) else { return Rational::zero() };
    let args: Vec<Rational> = tree.args.iter().map(|arg| piecewise(functions, arg, false)).collect();
    let affine = |form: &Value| {
        exact(&form[0]) + items(form)[1..].iter().zip(&args).map(|(factor, arg)| exact(factor) * arg).sum::<Rational>()
    };
    let mut node = &function["value"];
    while let Some(split) = node.get("if") {
        node = &split[if affine(&split["test"]).is_negative() { "otherwise" } else { "then" }];
    }
    affine(&node["linear"])
}

/// The entry of a finite model for the root of `tree`, if the model is defined there.
fn looked_up(model: &Value, tables: &str, default: Value, tree: &Tree) -> Option<Value> {
    let Some(table) = items(&model[tables]).iter().find(|table| table["symbol"] == json!(tree.symbol)) else {
        return Some(default);
    };
    let state = |argument: &Value| looked_up(model, "states", json!(0), &tree.args[index(argument)]);
    let states: Vec<Value> = items(&table["arguments"]).iter().map(state).collect::<Option<_>>()?;
    let listed = items(&table["entries"]).iter().find(|entry| items(&entry[0]) == states);
    let are_free = states.iter().all(|state| index(state) < index(&model["free"]));
    listed.map(|entry| entry[1].clone()).or(are_free.then_some(default))
}

/// The value of each annotation that a step of the run has made.
fn summands(step: &Value, tree: &Tree) -> Option<Vec<Rational>> {
    let made =
        tree.places().into_iter().filter(|(_, inner)| inner.mark.as_ref().is_some_and(|mark| mark.origin.is_some()));
    let value = |inner: &Tree| match step["rule"].as_str()? {
        "reduction_pair" | "filtered_reduction_pair" => vector(&step["interpretation"], inner, true).into_iter().next(),
        "piecewise_linear" => Some(piecewise(&step["functions"], inner, true)),
        _ => looked_up(step, "values", json!("0"), inner).as_ref().map(exact),
    };
    made.map(|(_, inner)| value(inner)).collect()
}

/// What a step of a run does to a value.
pub(super) struct Change {
    pub is_negative: bool,
    pub rises_in_expectation: bool,
    pub falls_in_a_branch: bool,
}

impl Change {
    pub fn new(before: &Rational, after: &[(&Rational, Rational)]) -> Self {
        let expected: Rational = after.iter().map(|(probability, value)| *probability * value).sum();
        Self {
            is_negative: after.iter().any(|(_, value)| value.is_negative()),
            rises_in_expectation: expected > *before,
            falls_in_a_branch: after.iter().any(|(_, value)| value < before),
        }
    }

    pub fn of_sharp_sum(step: &Value, event: &Event) -> Option<Self> {
        let sum = |tree| Some(summands(step, tree)?.into_iter().sum::<Rational>());
        let after: Option<Vec<_>> =
            event.after.iter().map(|(probability, tree)| Some((probability, sum(tree)?))).collect();
        Some(Self::new(&sum(&event.before)?, &after?))
    }
}
