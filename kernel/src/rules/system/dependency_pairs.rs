//! The way from a system without probabilities into the classical framework.
//!
//! If there is an infinite run, there is one from a term whose arguments terminate. After its step at the root, some
//! call of the right side is such a term again. So the calls make an infinite minimal chain.

use crate::base::hash::Set;
use crate::base::ids::PairId;
use crate::base::limits::Work;
use crate::goals::{AdpProblem, DpProblem, SystemProblem};
use crate::rejection::{GoalFlaw, Rejection};
use crate::terms::Term;

/// The dependency pairs of a system without probabilities, each once. A call that is a proper subterm of its
/// left side terminates in a minimal chain, so it gives no pair.
pub(crate) fn apply(system: &SystemProblem, work: &Work) -> Result<DpProblem, Rejection> {
    system.rules.refuse_any(|rule| !rule.is_sure(), GoalFlaw::Probabilistic)?;
    let adps = AdpProblem::canonical(&system.rules, system.strategy, work)?;
    let (mut pairs, mut seen) = (Vec::new(), Set::default());
    for (&id, annotations) in &adps.annotated {
        let inside: Set<&Term> = system.rules.get(id)?.lhs().subterms().skip(1).collect();
        let calls = annotations.iter().map(|annotation| &annotation.pair);
        pairs.extend(calls.filter(|&pair| !inside.contains(&pair.rhs) && seen.insert(pair)).cloned());
    }
    Ok(DpProblem { pairs: (0..).map(PairId).zip(pairs).collect(), rewriting: adps.rewriting(), minimal: true })
}
