//! Rule removal with a finite model. A call counts as often as the symbols above it may copy it.

use num_traits::{One, Signed, Zero};
use serde::{Deserialize, Serialize};

use super::finite_model::{FiniteModel, check, drops, expectation};
use crate::adp::AdpProblem;
use crate::goal::SystemProblem;
use crate::hash::Map;
use crate::limits::{Limit, Work};
use crate::number::{Exact, Rational, product, sum};
use crate::rejection::{Rejection, require};
use crate::statement::Strategy;
use crate::term::{Symbol, Term};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiniteModelRemoval {
    pub model: FiniteModel,
    /// A weight for each argument of some symbols. All other arguments have the weight 1.
    pub weights: Vec<(Symbol, Vec<Exact>)>,
}

pub struct Weights<'a>(pub Map<&'a Symbol, &'a [Exact]>);

impl Weights<'_> {
    /// The product of the weights on the way to the position.
    pub fn at(&self, mut term: &Term, position: &[usize], work: &Work) -> Result<Rational, Limit> {
        work.spend(position.len())?;
        let mut total = Rational::one();
        for &index in position {
            if let Some(weights) = term.root().and_then(|root| self.0.get(root)) {
                total = product(&total, &weights[index].0, work)?;
            }
            term = &term.args()[index];
        }
        Ok(total)
    }

    /// For each variable below the `bound`, the sum of the weights of its positions.
    pub fn of_variables(&self, term: &Term, bound: u32, work: &Work) -> Result<Vec<Rational>, Limit> {
        work.keep(bound as usize)?;
        let mut totals = vec![Rational::zero(); bound as usize];
        term.visit(&mut |position, subterm| {
            if let Some(total) = subterm.as_var().and_then(|var| totals.get_mut(var.0 as usize)) {
                *total = sum(total, &self.at(term, position, work)?, work)?;
            }
            Ok::<(), Limit>(())
        })?;
        Ok(totals)
    }
}

/// Sound for either strategy, and for duplicating rules.
pub(crate) fn apply(
    system: &SystemProblem,
    step: &FiniteModelRemoval,
    work: &Work,
) -> Result<SystemProblem, Rejection> {
    let mut weights = Weights(Map::default());
    for (symbol, list) in &step.weights {
        let fits = list.len() == symbol.arity() && weights.0.insert(symbol, list).is_none();
        require(fits, Rejection::IllFormedFunction(symbol.clone()))?;
        let light = list.iter().position(|weight| weight.0 < Rational::one());
        light.map_or(Ok(()), |argument| Err(Rejection::NotMonotone(symbol.clone(), argument)))?;
    }
    for (id, rule) in system.rules.iter() {
        let of = |term| weights.of_variables(term, rule.lhs().variable_bound(), work);
        let right = rule.right_sides().map(of).collect::<Result<Vec<_>, _>>()?;
        for (var, left) in of(rule.lhs())?.iter().enumerate() {
            let drops = drops(left, &right.iter().map(|totals| totals[var].clone()).collect::<Vec<_>>(), work)?;
            let rises_if_strict = step.model.strict.contains(&id) && drops.iter().any(Signed::is_negative);
            require(
                !rises_if_strict && !expectation(rule, &drops, work)?.is_negative(),
                Rejection::WeightIncreases(id),
            )?;
        }
    }
    check(&AdpProblem::canonical(&system.rules, Strategy::Full, work)?, &step.model, Some(&weights), work)?;
    let rest = system.rules.iter().map(|(id, _)| id).filter(|id| !step.model.strict.contains(id));
    Ok(SystemProblem { rules: system.rules.subset(rest, work)?.into(), strategy: system.strategy })
}
