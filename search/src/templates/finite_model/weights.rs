//! The weights of arguments, by which rule removal counts the copies of a call.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use surely_kernel::arithmetic::{Exact, Rational};
use surely_kernel::interpretations::weights::Weights;
use surely_kernel::limits::Work;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::Symbol;

type WeightLists<'a> = BTreeMap<&'a Symbol, Vec<Exact>>;

pub(super) fn view<'a>(lists: &'a WeightLists) -> Weights<'a> {
    Weights(lists.iter().map(|(&symbol, list)| (symbol, list.as_slice())).collect())
}

/// Raises the weights of defined symbols until they cover the expected number of copies of each variable.
pub(super) fn least_weights<'a>(rules: &'a RuleSet, work: &Work) -> Option<WeightLists<'a>> {
    const ROUNDS: usize = 6;
    let mut lists = WeightLists::new();
    for _ in 0..ROUNDS {
        let before = lists.clone();
        for (_, rule) in rules.iter() {
            let (weights, bound) = (view(&before), rule.lhs().variable_bound());
            let mut deficits: Vec<Rational> =
                weights.of_variables(rule.lhs(), bound, work).ok()?.iter().map(|left| -left).collect();
            for branch in rule.branches() {
                let right = weights.of_variables(&branch.rhs, bound, work).ok()?;
                deficits.iter_mut().zip(right).for_each(|(deficit, weight)| *deficit += weight * &branch.probability);
            }
            for (index, argument) in rule.lhs().args().iter().enumerate() {
                let shares = weights.of_variables(argument, bound, work).ok()?;
                let needs = deficits.iter_mut().zip(shares).filter(|(_, share)| !share.is_zero());
                let raise = needs.map(|(deficit, share)| std::mem::take(deficit) / share).max();
                if let Some(raise) = raise.filter(|raise| *raise > Rational::zero()) {
                    let raised = weights.at(rule.lhs(), &[index], work).ok()? + raise;
                    let list =
                        lists.entry(rule.root()).or_insert_with(|| vec![Exact(Rational::one()); rule.root().arity()]);
                    list[index].0 = raised.max(list[index].0.clone());
                }
            }
        }
        if lists == before {
            return Some(lists);
        }
    }
    None
}
