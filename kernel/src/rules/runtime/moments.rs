//! The measure of `count` with polynomials of any degree: sound for innermost rewriting only.
//!
//! Each call has a cost in the sizes of its arguments, which pays for its step and for the calls that it makes.
//! Without random symbols and probabilities, this is the classical method of dependency tuples.

use std::collections::BTreeSet;

use num_traits::One;
use serde::{Deserialize, Serialize};

use super::count::require_fall;
use crate::arithmetic::{Polynomial, Rational};
use crate::base::hash::Set;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::{AdpProblem, RuntimeProblem};
use crate::interpretations::moments::{Algebra, RandomSymbol};
use crate::interpretations::multilinear::Interpretation;
use crate::rejection::{DecreaseFlaw, Rejection, RuntimeFlaw, require};
use crate::statement::{Growth, Rule, StartTerms};
use crate::terms::Term;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moments {
    /// The sizes of the symbols, and the costs of the annotated ones.
    pub interpretation: Interpretation,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub random: Vec<RandomSymbol>,
    /// Rules with a bound, which need not pay for their calls. Each such call starts the count anew.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub restarts: BTreeSet<RuleId>,
}

/// Gives the growth of the number of restarts, by which the cost of the start term is multiplied.
pub(super) fn check(
    problem: &RuntimeProblem,
    step: &Moments,
    counted: &BTreeSet<RuleId>,
    is_nested: bool,
    work: &Work,
) -> Result<Growth, Rejection> {
    let adps = problem.calls()?.leading_to(counted, work)?;
    adps.require_innermost()?;
    let mut algebra = Algebra::new(&step.interpretation, &step.random, work)?;
    // (1)
    for &adp in adps.annotated.keys().chain(counted).collect::<BTreeSet<_>>() {
        let (left, right) = costs(&adps, adp, &mut algebra, work)?;
        if counted.contains(&adp) {
            require_fall(adp, &left, &right, work)?;
        } else if !step.restarts.contains(&adp) {
            require(left.dominates(&right, work)?, DecreaseFlaw::SumIncreases(adp))?;
        }
    }
    for id in usable_rules(&adps, &algebra, is_nested, work)? {
        size_does_not_rise(id, adps.all.get(id)?, &mut algebra, work)?;
    }
    if is_nested {
        start_terms_have_moments(step, work)?;
    }
    if step.restarts.is_empty() {
        return Ok(Growth::Polynomial(0));
    }
    no_restart_costs_more(problem, step, counted, &mut algebra, work)?;
    // (7)
    step.restarts.iter().try_fold(Growth::Polynomial(0), |growth, &rule| Ok(growth.max(problem.bound_of(rule)?)))
}

/// The cost of the left side, and the expected cost of the calls.
pub fn costs(
    adps: &AdpProblem,
    adp: RuleId,
    algebra: &mut Algebra,
    work: &Work,
) -> Result<(Polynomial, Polynomial), Rejection> {
    let (rule, mut right) = (adps.all.get(adp)?, Polynomial::default());
    for mark in adps.annotations_of(adp) {
        right.add_scaled(&rule.branches()[mark.branch].probability, &algebra.cost(&mark.pair.rhs)?, work)?;
    }
    Ok((algebra.cost_of_redex(rule.lhs())?, right))
}

/// The rules whose steps can change a size that some cost depends on.
pub fn usable_rules(
    adps: &AdpProblem,
    algebra: &Algebra,
    is_nested: bool,
    work: &Work,
) -> Result<BTreeSet<RuleId>, Rejection> {
    if is_nested {
        return Ok(adps.flagged.iter().map(|(id, _)| id).collect());
    }
    let (mut usable, mut seen, mut pending) = (BTreeSet::new(), Set::default(), Vec::new());
    for pair in adps.pairs() {
        pending.extend(algebra.visible(&pair.rhs, true)?);
    }
    while let Some(term) = pending.pop() {
        pending.extend(algebra.visible(term, false)?);
        let Some(root) = term.root().filter(|&root| seen.insert(root)) else { continue };
        for (id, rule) in adps.flagged.with_root(root) {
            usable.insert(id);
            work.spend(rule.branches().len())?;
            pending.extend(rule.right_sides());
        }
    }
    Ok(usable)
}

/// (2) for a random symbol, and (3) for any other.
fn size_does_not_rise(id: RuleId, rule: &Rule, algebra: &mut Algebra, work: &Work) -> Result<(), Rejection> {
    let Some(moments) = algebra.moments_of(rule.root()) else {
        let left = algebra.size(rule.lhs())?;
        for rhs in rule.right_sides() {
            require_no_random_symbol(rhs, algebra)?;
            require(left.dominates(&algebra.size(rhs)?, work)?, DecreaseFlaw::RuleIncreases(id))?;
        }
        return Ok(());
    };
    for (power, moment) in (1..).zip(&moments) {
        let mut right = Polynomial::default();
        for branch in rule.branches() {
            right.add_scaled(&branch.probability, &algebra.moment(&branch.rhs, power)?, work)?;
        }
        let left = algebra.at_sizes(moment, rule.lhs())?;
        require(left.dominates(&right, work)?, RuntimeFlaw::MomentIncreases(id, power))?;
    }
    Ok(())
}

fn require_no_random_symbol(rhs: &Term, algebra: &Algebra) -> Result<(), Rejection> {
    let mut pending = vec![rhs];
    while let Some(term) = pending.pop() {
        pending.extend(algebra.visible(term, false)?);
        let is_random = term.root().is_some_and(|root| algebra.moments_of(root).is_some());
        require(!is_random, RuntimeFlaw::RandomSize(rhs.clone()))?;
    }
    Ok(())
}

/// (4) With `K` moments for each random symbol, no cost and none of the first `K` moments of any symbol needs more.
fn start_terms_have_moments(step: &Moments, work: &Work) -> Result<(), Rejection> {
    let Some(known) = step.random.iter().map(|random| random.moments.len()).min() else { return Ok(()) };
    let sure = step.interpretation.functions.iter().map(|function| {
        let most = if function.annotated { known } else { 1 };
        (&function.symbol, function.components.as_slice(), most)
    });
    let random = step.random.iter().map(|random| (&random.symbol, &random.moments[..known], known));
    for (symbol, polynomials, most) in sure.chain(random) {
        for monomial in polynomials.iter().flatten() {
            work.spend(monomial.factors.len())?;
            let product = Polynomial::monomial(Rational::one(), monomial.factors.clone());
            let mut powers = product.terms().keys().flat_map(|factors| factors.chunk_by(|a, b| a == b));
            require(powers.all(|equal| equal.len() <= most), RuntimeFlaw::DegreeTooHigh(symbol.clone()))?;
        }
    }
    Ok(())
}

/// (5) and (6). Up to a restart and in it, no call costs more than its caller, and so none more than the start term.
fn no_restart_costs_more(
    problem: &RuntimeProblem,
    step: &Moments,
    counted: &BTreeSet<RuleId>,
    algebra: &mut Algebra,
    work: &Work,
) -> Result<(), Rejection> {
    require(problem.start == StartTerms::Basic, RuntimeFlaw::NotBasic)?;
    require(step.random.is_empty() && step.restarts.is_disjoint(counted), RuntimeFlaw::Restarts)?;
    let graph = problem.calls()?;
    let (adps, before) = (graph.leading_to(counted, work)?, graph.leading_to(&step.restarts, work)?);
    for (&adp, marks) in &adps.annotated {
        if step.restarts.contains(&adp) || before.annotated.contains_key(&adp) {
            let left = algebra.cost_of_redex(adps.all.get(adp)?.lhs())?;
            for mark in marks {
                require(left.dominates(&algebra.cost(&mark.pair.rhs)?, work)?, RuntimeFlaw::CallCostsMore(adp))?;
            }
        }
    }
    Ok(())
}
