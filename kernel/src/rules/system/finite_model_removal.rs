//! Rule removal with a finite model, for either strategy and for duplicating rules.
//!
//! The measure of a term is the sum of the values of all its calls. A call counts as often as the symbols above it
//! may copy it, so a step that does copy it has been paid for in advance.

use num_traits::{One, Signed};
use serde::{Deserialize, Serialize};

use crate::arithmetic::{Exact, Rational, drops};
use crate::base::hash::Map;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::{AdpProblem, SystemProblem};
use crate::interpretations::weights::Weights;
use crate::rejection::{DecreaseFlaw, FunctionFlaw, Rejection, require};
use crate::rules::adps::finite_model;
use crate::rules::adps::finite_model::{FiniteModel, Purpose};
use crate::statement::{Rule, Strategy};
use crate::terms::Symbol;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiniteModelRemoval {
    pub model: FiniteModel,
    /// A weight for each argument of some symbols. All other arguments have the weight 1.
    pub weights: Vec<(Symbol, Vec<Exact>)>,
}

pub(crate) fn apply(
    system: &SystemProblem,
    step: &FiniteModelRemoval,
    work: &Work,
) -> Result<SystemProblem, Rejection> {
    let weights = weights_are_at_least_one(step)?;
    for (id, rule) in system.rules.iter() {
        no_variable_gains_weight(id, rule, step.model.strict.contains(&id), &weights, work)?;
    }
    // (3)
    let adps = AdpProblem::canonical(&system.rules, Strategy::Full, work)?;
    finite_model::check(&adps, &step.model, Purpose::RuleRemoval(&weights), work)?;
    system.without(|id| step.model.strict.contains(&id), work)
}

/// (1)
fn weights_are_at_least_one(step: &FiniteModelRemoval) -> Result<Weights<'_>, Rejection> {
    let mut weights = Weights(Map::default());
    for (symbol, list) in &step.weights {
        let fits = list.len() == symbol.arity() && weights.0.insert(symbol, list).is_none();
        require(fits, FunctionFlaw::IllFormedFunction(symbol.clone()))?;
        for (argument, weight) in list.iter().enumerate() {
            require(weight.0 >= Rational::one(), FunctionFlaw::NotMonotone(symbol.clone(), argument))?;
        }
    }
    Ok(weights)
}

/// (2) In expectation, and for a strict rule in each branch.
fn no_variable_gains_weight(
    id: RuleId,
    rule: &Rule,
    is_strict: bool,
    weights: &Weights,
    work: &Work,
) -> Result<(), Rejection> {
    let of_variables = |term| weights.of_variables(term, rule.lhs().variable_bound(), work);
    let branches = rule.right_sides().map(of_variables).collect::<Result<Vec<_>, _>>()?;
    for (var, before) in of_variables(rule.lhs())?.iter().enumerate() {
        let after: Vec<Rational> = branches.iter().map(|totals| totals[var].clone()).collect();
        let losses = drops(before, &after, work)?;
        require(!(is_strict && losses.iter().any(Signed::is_negative)), DecreaseFlaw::WeightIncreases(id))?;
        require(!rule.expectation(&losses, work)?.is_negative(), DecreaseFlaw::WeightIncreases(id))?;
    }
    Ok(())
}
