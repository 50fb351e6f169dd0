//! Piecewise-linear functions that need to decrease only on the calls that the start term can lead to: sound for
//! innermost rewriting only.
//!
//! Each defined symbol has one more function `I`, which is never negative. The *invariant* is `I = 0`.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::arithmetic::Affine;
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::goals::{AdpProblem, EnteredProblem, StartClaim, StartProblem};
use crate::interpretations::demand::{Demand, demands, demands_below};
use crate::interpretations::piecewise::{Algebra, Function, Piece, Tree};
use crate::rejection::{GoalFlaw, Rejection, StartFlaw, require};
use crate::rules::adps::piecewise_linear::Conditions;
use crate::statement::Strategy;
use crate::terms::{Symbol, Term};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Invariant {
    pub functions: Vec<Function>,
    /// The function `I` of some symbols. For the others it is 0.
    pub invariants: Vec<(Symbol, Tree)>,
    pub strict: BTreeSet<RuleId>,
}

impl Invariant {
    /// The functions, with `I` in the place of each annotated one.
    pub fn with_invariants(&self) -> Vec<Function> {
        let flat = self.functions.iter().filter(|function| !function.annotated).cloned();
        let function = |(symbol, value): (Symbol, Tree)| Function { symbol, annotated: true, value };
        flat.chain(self.invariants.iter().cloned().map(function)).collect()
    }
}

/// The chain criterion, which keeps the start term.
pub(crate) fn enter(problem: &StartProblem, work: &Work) -> Result<EnteredProblem, Rejection> {
    require(problem.claim != StartClaim::Finite, StartFlaw::AboutRuntime)?;
    require(problem.strategy == Strategy::Innermost, GoalFlaw::NotInnermost)?;
    let adps = AdpProblem::canonical(&problem.rules, problem.strategy, work)?;
    Ok(EnteredProblem { adps, start: problem.start.clone() })
}

pub(crate) fn apply(problem: &EnteredProblem, step: &Invariant, work: &Work) -> Result<EnteredProblem, Rejection> {
    let (rules, tests) = (&problem.adps.all, step.with_invariants());
    let (algebra, invariant) = (Algebra::new(&step.functions, work)?, Algebra::new(&tests, work)?);
    let conditions = Conditions { algebra: &algebra, invariant: Some(&invariant), work };
    let mut calls = Vec::new();
    // (1)
    for call in problem.start.walk(work)?.filter(|term| rules.is_call(term)) {
        require(holds(&invariant, call, vec![Piece::default()], work)?, StartFlaw::BrokenAtTheStart(call.clone()))?;
        calls.push((call, Demand::Sure));
    }
    // (2)
    for (id, rule) in rules.iter() {
        work.spend(rule.size())?;
        for call in rule.right_sides().flat_map(Term::subterms).filter(|term| rules.is_call(term)) {
            let is_kept = holds(&invariant, call, conditions.domain(rule)?, work)?;
            require(is_kept, StartFlaw::NotInductive(id, call.clone()))?;
            calls.push((call, Demand::Sure));
        }
    }
    // (3)
    conditions.require_demands(rules, &demands_below(calls, rules, Strategy::Innermost, &invariant.needs, work)?)?;
    // (4)
    conditions.require_decrease(&problem.adps, &demands(&problem.adps, &algebra.needs, work)?, &step.strict)?;
    Ok(problem.with_adps(problem.adps.without_annotations_of(step.strict.iter().copied())))
}

/// Whether `I(call) = 0` in all of the pieces, which have no values yet.
pub fn holds(invariant: &Algebra, call: &Term, pieces: Vec<Piece>, work: &Work) -> Result<bool, Limit> {
    for (region, values) in invariant.push(call, true, pieces, work)? {
        if !region.implies(&Affine::default().minus(&values[0], work)?, work)? {
            return Ok(false);
        }
    }
    Ok(true)
}
