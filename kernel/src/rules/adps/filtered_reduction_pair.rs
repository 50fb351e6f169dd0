//! The reduction pair processor with usable rules under an argument filter: sound for innermost rewriting only.
//!
//! A step in an argument that no function above it regards changes no #-sum, so its rule need not be oriented.

use super::reduction_pair;
use super::reduction_pair::ReductionPair;
use crate::base::hash::Set;
use crate::base::limits::Work;
use crate::estimates::Usability;
use crate::goals::AdpProblem;
use crate::interpretations::multilinear::{Function, Interpretation};
use crate::rejection::Rejection;
use crate::terms::Symbol;

pub(crate) fn apply(problem: &AdpProblem, step: &ReductionPair, work: &Work) -> Result<AdpProblem, Rejection> {
    problem.require_innermost()?;
    let rest = reduction_pair::apply(&filtered(problem, &step.interpretation, work)?, step, work)?;
    Ok(problem.with_annotated(rest.annotated))
}

/// The problem in which only those ADPs keep their flag whose steps can change the value of an annotated term.
pub fn filtered(problem: &AdpProblem, interpretation: &Interpretation, work: &Work) -> Result<AdpProblem, Rejection> {
    let mut regarded: Set<(&Symbol, bool, usize)> = Set::default();
    for Function { symbol, annotated, components } in &interpretation.functions {
        let factors = components.iter().flatten().flat_map(|monomial| &monomial.factors);
        regarded.extend(factors.map(|factor| (symbol, *annotated, factor.0)));
    }
    let regards = |symbol: &Symbol, annotated, index| regarded.contains(&(symbol, annotated, index));
    let usable = problem.rewriting().usable_under(problem.pairs(), Usability::ByUnification, &regards, work)?;
    Ok(AdpProblem { flagged: problem.flagged.subset(usable, work)?.into(), ..problem.clone() })
}
