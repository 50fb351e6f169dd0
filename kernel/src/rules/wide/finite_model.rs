//! The reduction pair processor for finite models, for either strategy.

use std::collections::BTreeSet;

use num_traits::{Signed, Zero};
use serde::{Deserialize, Serialize};

use super::demand::demands;
use super::removal::Weights;
use super::tables::{Assignment, State, Table, Tables, tuples};
use crate::adp::AdpProblem;
use crate::limits::{Limit, Work};
use crate::number::{Exact, Rational, product, sum};
use crate::rejection::{Rejection, require};
use crate::rule::{Rule, RuleId};
use crate::statement::Strategy;
use crate::term::Term;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiniteModel {
    /// Variables range over the states below this number. The others are pending: no normal form has one.
    pub free: usize,
    pub states: Vec<Table<State>>,
    /// The values of annotated symbols.
    pub values: Vec<Table<Exact>>,
    pub strict: BTreeSet<RuleId>,
}

/// A step with the ADP can take a term of the first state to terms of the others, one for each branch.
type Move = (RuleId, State, Vec<State>);

pub(crate) fn apply(problem: &AdpProblem, step: &FiniteModel, work: &Work) -> Result<AdpProblem, Rejection> {
    check(problem, step, None, work)?;
    Ok(problem.without_annotations_of(step.strict.iter().copied()))
}

/// Rule removal gives `weights`. It follows every call of a start term, so all rules are usable.
pub(super) fn check(
    problem: &AdpProblem,
    step: &FiniteModel,
    weights: Option<&Weights>,
    work: &Work,
) -> Result<(), Rejection> {
    let states = Tables::new(&step.states, step.free, State(0), work)?;
    let values = Tables::new(&step.values, step.free, Exact(Rational::zero()), work)?;
    for Table { symbol, entries, .. } in &step.values {
        require(!entries.iter().any(|(_, value)| value.0.is_negative()), Rejection::NegativeValue(symbol.clone()))?;
    }
    require(step.free > 0, Rejection::NoFreeState)?;
    if problem.strategy == Strategy::Full {
        let mut results = step.states.iter().flat_map(|table| &table.entries);
        require(results.all(|(_, state)| state.0 < step.free), Rejection::NotInnermost)?;
    }
    states.require_normal_forms_free(step.free, &problem.all, work)?;

    let usable: BTreeSet<RuleId> = match weights {
        Some(_) => problem.all.iter().map(|(adp, _)| adp).collect(),
        None => demands(problem, &states.needs(false).chain(values.needs(true)).collect(), work)?.into_keys().collect(),
    };
    let mut moves = BTreeSet::new();
    for &adp in usable.iter().chain(problem.annotated.keys()).chain(&step.strict).collect::<BTreeSet<_>>() {
        let (rule, annotations) = (problem.all.get(adp)?, problem.annotations_of(adp));
        let (is_usable, is_strict) = (usable.contains(&adp), step.strict.contains(&adp));
        let mut left: Vec<&Term> = values.read(rule.lhs()).collect();
        let mut right: Vec<&Term> = annotations.iter().flat_map(|mark| values.read(&mark.pair.rhs)).collect();
        if is_usable {
            left.extend(states.read(rule.lhs()));
            right.extend(rule.right_sides());
        }
        let size = left.iter().chain(&right).map(|term| term.size()).sum::<usize>() + rule.size();
        work.spend(size)?;
        for assignment in assignments(&states, [left.as_slice(), &right].concat(), step.free, work)? {
            work.keep(size)?;
            let state = |term| states.state(term, &assignment);
            // An undefined state has a pending one below it, and then the step is not innermost either.
            if !left.iter().all(|argument| state(argument).is_ok_and(|state| state.0 < step.free)) {
                continue;
            }
            let mut keeps_state = vec![true; rule.branches().len()];
            if is_usable {
                let (source, targets) = (state(rule.lhs())?, rule.right_sides().map(state));
                let targets = targets.collect::<Result<Vec<State>, _>>()?;
                keeps_state = targets.iter().map(|&target| target == source).collect();
                moves.extend(keeps_state.contains(&false).then_some((adp, source, targets)));
            }
            let mut sums = vec![Rational::zero(); keeps_state.len()];
            for mark in annotations {
                let mut value = values.at(&mark.pair.rhs, &states, &assignment)?.0.clone();
                if let Some(weights) = weights {
                    value =
                        product(&value, &weights.at(&rule.branches()[mark.branch].rhs, &mark.position.0, work)?, work)?;
                }
                sums[mark.branch] = sum(&sums[mark.branch], &value, work)?;
            }
            let drops = drops(&values.at(rule.lhs(), &states, &assignment)?.0, &sums, work)?;
            let expected = expectation(rule, &drops, work)?;
            require(!expected.is_negative(), Rejection::SumIncreases(adp))?;
            let falls = drops.iter().zip(keeps_state).any(|(drop, keeps)| keeps && drop.is_positive());
            require(!is_strict || falls || expected.is_positive(), Rejection::NotStrict(adp))?;
        }
    }
    require_no_move_raises(problem, moves, &states, &values, work)
}

/// All ways to give free states to the variables on which the states of the terms depend.
fn assignments(
    states: &Tables<State>,
    mut terms: Vec<&Term>,
    free: usize,
    work: &Work,
) -> Result<Vec<Assignment>, Limit> {
    let mut variables = BTreeSet::new();
    while let Some(term) = terms.pop() {
        variables.extend(term.as_var());
        terms.extend(states.read(term));
    }
    let tuples = tuples(free, variables.len(), work)?.into_iter();
    Ok(tuples.map(|tuple| variables.iter().copied().zip(tuple).collect()).collect())
}

/// Follows the moves up through every context, until they reach an annotated symbol.
fn require_no_move_raises(
    problem: &AdpProblem,
    mut seen: BTreeSet<Move>,
    states: &Tables<State>,
    values: &Tables<Exact>,
    work: &Work,
) -> Result<(), Rejection> {
    let (flat, annotated) = (states.contexts(), values.contexts());
    let mut pending: Vec<Move> = seen.iter().cloned().collect();
    while let Some((adp, source, targets)) = pending.pop() {
        for &context @ (symbol, tuple, _) in flat.get(&source).into_iter().flatten() {
            work.keep(targets.len() * (1 + tuple.len() / 8))?;
            let lifted = (adp, *states.get(symbol, tuple)?, states.after(context, &targets)?);
            if lifted.2.iter().any(|&target| target != lifted.1) && seen.insert(lifted.clone()) {
                pending.push(lifted);
            }
        }
        for &context @ (symbol, tuple, _) in annotated.get(&source).into_iter().flatten() {
            work.keep(targets.len() * (1 + tuple.len() / 8))?;
            let after: Vec<Rational> = values.after(context, &targets)?.into_iter().map(|value| value.0).collect();
            let drops = drops(&values.get(symbol, tuple)?.0, &after, work)?;
            let expected = expectation(problem.all.get(adp)?, &drops, work)?;
            require(!expected.is_negative(), Rejection::MoveRaises(adp, symbol.clone()))?;
        }
    }
    Ok(())
}

pub(super) fn drops(before: &Rational, after: &[Rational], work: &Work) -> Result<Vec<Rational>, Limit> {
    after.iter().map(|value| sum(before, &-value, work)).collect()
}

pub(super) fn expectation(rule: &Rule, values: &[Rational], work: &Work) -> Result<Rational, Limit> {
    let mut weighted = rule.branches().iter().zip(values);
    weighted.try_fold(Rational::zero(), |total, (branch, value)| {
        sum(&total, &product(&branch.probability, value, work)?, work)
    })
}
