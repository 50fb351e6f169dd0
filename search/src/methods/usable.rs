//! Usable terms and usable rules.

use surely_kernel::adp::AdpProblem;
use surely_kernel::dp::{DpProblem, Pair};
use surely_kernel::estimate::{Rewriting, Usability};
use surely_kernel::rules::usable_rules::UsableRules;
use surely_kernel::rules::usable_terms::UsableTerms;
use surely_kernel::step::Step;

use super::dependency_graph::sparse_budget;
use crate::context::Context;

pub(super) fn terms(problem: &AdpProblem, _: &Context) -> Option<Step> {
    let successors = problem.successors(&problem.pairs().collect::<Vec<_>>(), &sparse_budget(problem.pairs())).ok()?;
    let unusable = problem.annotations().zip(successors).filter(|(_, successors)| successors.is_empty());
    let drop: Vec<_> = unusable.map(|((id, _), _)| id).collect();
    (!drop.is_empty()).then_some(Step::UsableTerms(UsableTerms { drop }))
}

pub(super) fn rules_of_adps(problem: &AdpProblem, context: &Context) -> Option<Step> {
    fewer_rules(&problem.rewriting(), problem.pairs(), Usability::ByRoot, context).map(Step::UsableRules)
}

pub(super) fn rules_of_pairs(problem: &DpProblem, context: &Context) -> Option<Step> {
    let pairs = problem.pairs().values();
    fewer_rules(problem.rewriting(), pairs, Usability::ByUnification, context).map(Step::PairUsableRules)
}

fn fewer_rules<'a>(
    rewriting: &'a Rewriting,
    pairs: impl Iterator<Item = &'a Pair>,
    usability: Usability,
    context: &Context,
) -> Option<UsableRules> {
    rewriting.normal()?;
    let usable = rewriting.usable_below(pairs, usability, &context.work()).ok()?;
    (usable.len() < rewriting.rules().len()).then(|| UsableRules { keep: usable.into_iter().collect() })
}
