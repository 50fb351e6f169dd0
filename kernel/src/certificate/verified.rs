//! What the checker in Lean has. [`Scope::Verified`](crate::Scope::Verified) admits no other step.

use num_traits::Signed;

use super::step::{Scope, Step};
use crate::interpretations::path_order::{Meaning, Order};
use crate::rejection::{CertificateFlaw, Rejection, require};
use crate::rules::pairs::remove_pairs::Argument;

/// A step is verified if its rule is listed, and each part that it uses.
const VERIFIED: &[&str] = &[
    // The proof rules.
    "chain_criterion",
    "switch_to_innermost",
    "monotone_order",
    "dependency_graph",
    "usable_terms",
    "usable_rules",
    "reduction_pair",
    "subterm_criterion",
    "probability_removal",
    "rewriting",
    "instantiation",
    "forward_instantiation",
    "rule_overlap",
    "dependency_pairs",
    "pair_graph",
    "pair_usable_rules",
    "remove_pairs",
    "innermost_chains",
    "pair_rewriting",
    "pair_narrowing",
    "pair_instantiation",
    "pair_forward_instantiation",
    "uncurrying",
    "pair_rule_removal",
    "switch_to_full",
    "rule_removal",
    "duplicating_chain_criterion",
    "single_annotations",
    "filtered_reduction_pair",
    "piecewise_linear",
    "finite_model",
    "finite_model_removal",
    "witness",
    // The arguments of `remove_pairs` and `single_annotations`.
    "argument size_change",
    "argument subterm",
    "argument reduction_pair",
    // What an order may have beyond polynomials with natural coefficients, there and in `pair_rule_removal`.
    "order with a path",
    "order with arctic components",
    "order with non-positive components",
    "order with maxima",
    "order with negative constants",
];

pub(crate) fn has(part: &str) -> bool {
    VERIFIED.contains(&part)
}

/// The first part of the step that is not verified.
pub(crate) fn missing(step: &Step) -> Option<&'static str> {
    parts(step).into_iter().find(|part| !has(part))
}

/// The rule of a step, and what else of [`VERIFIED`] it uses.
pub(crate) fn parts(step: &Step) -> Vec<&'static str> {
    let inner = match step {
        Step::RemovePairs(step) => parts_of_argument(&step.argument),
        Step::SingleAnnotations(step) => step.argument.iter().flat_map(parts_of_argument).collect(),
        Step::PairRuleRemoval(step) => parts_of_order(&step.order),
        _ => Vec::new(),
    };
    [vec![step.name()], inner].concat()
}

fn parts_of_argument(argument: &Argument) -> Vec<&'static str> {
    match argument {
        Argument::SizeChange {} => vec!["argument size_change"],
        Argument::Subterm { .. } => vec!["argument subterm"],
        Argument::ReductionPair { order } => [vec!["argument reduction_pair"], parts_of_order(order)].concat(),
    }
}

fn parts_of_order(order: &Order) -> Vec<&'static str> {
    let maxima = || {
        order.symbols.iter().flat_map(|entry| match &entry.meaning {
            Meaning::Argument(_) => &[][..],
            Meaning::Function { components, .. } => components,
        })
    };
    let has_negative = maxima().flatten().flatten().any(|monomial| monomial.coefficient.0.is_negative());
    let parts = [
        ("order with a path", order.path),
        ("order with arctic components", order.arctic > 0),
        ("order with non-positive components", order.nonpositive > 0),
        ("order with maxima", maxima().any(|maximum| maximum.len() > 1)),
        ("order with negative constants", has_negative),
    ];
    parts.into_iter().filter(|&(_, is_used)| is_used).map(|(part, _)| part).collect()
}

impl Step {
    pub fn is_in(&self, scope: Scope) -> bool {
        self.require_in(scope).is_ok()
    }

    /// Whether the Lean checker has this rule, with the argument and the order that the step gives it.
    pub fn is_verified(&self) -> bool {
        self.is_in(Scope::Verified)
    }

    pub(crate) fn require_in(&self, scope: Scope) -> Result<(), Rejection> {
        match scope {
            Scope::All => Ok(()),
            Scope::Paper => require(self.is_in_the_paper(), CertificateFlaw::OutOfScope),
            Scope::Verified => missing(self).map_or(Ok(()), |part| Err(CertificateFlaw::NotVerified(part).into())),
        }
    }
}
