//! A second evaluator of interpretations. It computes with numbers, not polynomials.

use num_traits::{One, Signed, Zero};
use surely_kernel::arithmetic::{Affine, Exact, Monomial, Rational};
use surely_kernel::certificate::Step;
use surely_kernel::interpretations::multilinear::Interpretation;
use surely_kernel::interpretations::piecewise::{self, Function};
use surely_kernel::interpretations::tables::{State, Table};
use surely_kernel::rules::adps::finite_model::FiniteModel;
use surely_kernel::rules::system::finite_model_removal::FiniteModelRemoval;
use surely_kernel::statement::RuleSet;

use super::runs::Event;
use crate::guards::tree::Tree;

/// Fractions are reduced by a slow division, which integers can do without.
fn plus(one: Rational, other: Rational) -> Rational {
    if one.is_integer() && other.is_integer() { (one.numer() + other.numer()).into() } else { one + other }
}

fn times(one: &Rational, other: &Rational) -> Rational {
    if one.is_integer() && other.is_integer() { (one.numer() * other.numer()).into() } else { one * other }
}

fn total(numbers: impl IntoIterator<Item = Rational>) -> Rational {
    numbers.into_iter().reduce(plus).unwrap_or_default()
}

/// `[tree]` or `[tree#]`, under polynomials over vectors.
pub(super) fn vector(interpretation: &Interpretation, tree: &Tree, annotated: bool) -> Vec<Rational> {
    let mut functions = interpretation.functions.iter();
    let Some(function) = functions.find(|own| own.symbol == tree.symbol && own.annotated == annotated) else {
        return vec![Rational::zero(); interpretation.dimension];
    };
    let args: Vec<Vec<Rational>> = tree.args.iter().map(|arg| vector(interpretation, arg, false)).collect();
    let monomial = |Monomial { coefficient, factors }: &Monomial| {
        factors.iter().fold(coefficient.0.clone(), |product, factor| times(&product, &args[factor.0][factor.1]))
    };
    function.components.iter().map(|monomials| total(monomials.iter().map(monomial))).collect()
}

/// `[tree]` or `[tree#]`, under decision trees with affine leaves.
fn piecewise(functions: &[Function], tree: &Tree, annotated: bool) -> Rational {
    let Some(function) = functions.iter().find(|own| own.symbol == tree.symbol && own.annotated == annotated) else {
        return Rational::zero();
    };
    let values = tree.args.iter().map(|arg| piecewise(functions, arg, false));
    let args: Vec<Rational> = [Rational::one()].into_iter().chain(values).collect();
    let affine = |form: &Affine| total(form.0.iter().zip(&args).map(|(factor, arg)| times(&factor.0, arg)));
    let mut node = &function.value;
    loop {
        match node {
            piecewise::Tree::Linear(form) => return affine(form),
            piecewise::Tree::If { test, then, otherwise } => {
                node = if affine(test).is_negative() { otherwise } else { then };
            }
        }
    }
}

/// The entry of a finite model for the root of `tree`, if the model is defined there.
fn looked_up<T: Clone>(model: &FiniteModel, tables: &[Table<T>], default: T, tree: &Tree) -> Option<T> {
    let Some(table) = tables.iter().find(|table| table.symbol == tree.symbol) else { return Some(default) };
    let state = |&argument: &usize| looked_up(model, &model.states, State(0), &tree.args[argument]);
    let states: Vec<State> = table.arguments.iter().map(state).collect::<Option<_>>()?;
    let listed = table.entries.iter().find(|(tuple, _)| *tuple == states);
    let are_free = states.iter().all(|state| state.0 < model.free);
    listed.map(|(_, result)| result.clone()).or(are_free.then_some(default))
}

fn in_the_model(model: &FiniteModel, tree: &Tree) -> Option<Rational> {
    looked_up(model, &model.values, Exact(Rational::zero()), tree).map(|value| value.0)
}

/// The sum of the values of all calls, each as often as the symbols above it say.
pub(super) fn weighted_calls(step: &FiniteModelRemoval, rules: &RuleSet, tree: &Tree) -> Option<Rational> {
    let weights = step.weights.iter().find(|(symbol, _)| *symbol == tree.symbol);
    let mut sum = if rules.defines(&tree.symbol) { in_the_model(&step.model, tree)? } else { Rational::zero() };
    for (place, arg) in tree.args.iter().enumerate() {
        let weight = weights.map_or_else(Rational::one, |(_, weights)| weights[place].0.clone());
        sum = plus(sum, times(&weight, &weighted_calls(step, rules, arg)?));
    }
    Some(sum)
}

/// The sum over the annotations that a step of the run has made.
fn sharp_sum(step: &Step, tree: &Tree) -> Option<Rational> {
    let own = match step {
        _ if tree.mark.as_ref().is_none_or(|mark| mark.origin.is_none()) => Rational::zero(),
        Step::ReductionPair(own) | Step::FilteredReductionPair(own) => {
            vector(&own.interpretation, tree, true).into_iter().next()?
        }
        Step::PiecewiseLinear(own) => piecewise(&own.functions, tree, true),
        Step::FiniteModel(model) => in_the_model(model, tree)?,
        _ => return None,
    };
    tree.args.iter().try_fold(own, |sum, arg| Some(plus(sum, sharp_sum(step, arg)?)))
}

/// What a step of a run does to a value.
pub(super) struct Change {
    pub is_negative: bool,
    pub rises_in_expectation: bool,
    pub falls_in_a_branch: bool,
}

impl Change {
    pub fn new(before: &Rational, after: &[(&Rational, Rational)]) -> Self {
        let expected = total(after.iter().map(|(probability, value)| times(probability, value)));
        Self {
            is_negative: after.iter().any(|(_, value)| value.is_negative()),
            rises_in_expectation: expected > *before,
            falls_in_a_branch: after.iter().any(|(_, value)| value < before),
        }
    }

    pub fn of_sharp_sum(step: &Step, event: &Event) -> Option<Self> {
        let sum = |tree| sharp_sum(step, tree);
        let after: Option<Vec<_>> =
            event.after.iter().map(|(probability, tree)| Some((probability, sum(tree)?))).collect();
        Some(Self::new(&sum(&event.before)?, &after?))
    }
}
