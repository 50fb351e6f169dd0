//! The two ways into the classical framework. Only the direct one gives minimal chains.

use crate::adp::AdpProblem;
use crate::dp::{DpProblem, PairId};
use crate::goal::SystemProblem;
use crate::hash::Set;
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::term::Term;

/// The dependency pairs of a system without probabilities, each once. A call that is a proper subterm of its
/// left side terminates in a minimal chain, so it gives no pair.
pub(crate) fn dependency_pairs(system: &SystemProblem, work: &Work) -> Result<DpProblem, Rejection> {
    system.rules.refuse_any(|rule| !rule.is_sure(), Rejection::Probabilistic)?;
    let adps = AdpProblem::canonical(&system.rules, system.strategy, work)?;
    let (mut pairs, mut seen) = (Vec::new(), Set::default());
    for (&id, annotations) in &adps.annotated {
        let inside: Set<&Term> = system.rules.get(id)?.lhs().subterms().skip(1).collect();
        let calls = annotations.iter().map(|annotation| &annotation.pair);
        pairs.extend(calls.filter(|&pair| !inside.contains(&pair.rhs) && seen.insert(pair)).cloned());
    }
    Ok(DpProblem { pairs: (0..).map(PairId).zip(pairs).collect(), rewriting: adps.rewriting(), minimal: true })
}

/// Probability removal. An ADP with no annotation and the flag `false` takes no part in a chain.
pub(crate) fn remove_probability(problem: &AdpProblem, work: &Work) -> Result<DpProblem, Rejection> {
    work.spend(problem.flagged.len())?;
    problem.flagged.refuse_any(|rule| !rule.is_sure(), Rejection::Probabilistic)?;
    for &adp in problem.annotated.keys() {
        require(problem.all.get(adp)?.is_sure(), Rejection::Probabilistic(adp))?;
    }
    Ok(problem.classical())
}
