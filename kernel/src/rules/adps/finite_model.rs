//! The reduction pair processor for finite models, for either strategy.
//!
//! Each term has one of finitely many states, and an annotated term has a value that depends on the states of its
//! arguments. So every inequality is checked by trying all states for the variables.
//!
//! The model need not respect the rules: a step may *move* a term to another state, as a flip moves `coin` to heads
//! or tails. The move is followed up through all contexts, and no annotated term above may rise in expectation.
//!
//! Under innermost rewriting, variables hold normal forms. States that only redexes have are called *pending*, and
//! are not tried for variables. That is what lets `coin` have the mean of the values of its results.

use std::collections::BTreeSet;

use num_traits::{One, Signed, Zero};
use serde::{Deserialize, Serialize};

use crate::arithmetic::{Exact, Rational, drops, product, sum};
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::goals::{AdpProblem, Annotation};
use crate::interpretations::demand::demands;
use crate::interpretations::finite_model::Model;
use crate::interpretations::tables::{Assignment, Place, State, Table};
use crate::interpretations::weights::Weights;
use crate::rejection::{DecreaseFlaw, GoalFlaw, Rejection, RuntimeFlaw, require};
use crate::statement::{Rule, Strategy};
use crate::terms::Term;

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

pub(crate) fn apply(problem: &AdpProblem, step: &FiniteModel, work: &Work) -> Result<AdpProblem, Rejection> {
    check(problem, step, Purpose::Annotations, work)?;
    Ok(problem.without_annotations_of(step.strict.iter().copied()))
}

/// What a model is for.
#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    Annotations,
    /// It follows every call of a start term, so all rules are usable.
    RuleRemoval(&'a Weights<'a>),
    /// The strict ADPs must fall by 1 in expectation. If a start term can nest its calls, all rules are usable.
    Count {
        is_nested: bool,
    },
}

pub(crate) fn check(problem: &AdpProblem, step: &FiniteModel, purpose: Purpose, work: &Work) -> Result<(), Rejection> {
    let weights = if let Purpose::RuleRemoval(weights) = purpose { Some(weights) } else { None };
    let all_are_usable = matches!(purpose, Purpose::RuleRemoval(_) | Purpose::Count { is_nested: true });
    let model = Model::new(step.free, &step.states, &step.values, work)?;
    full_rewriting_has_no_pending_state(problem, step)?;
    // (2)
    model.states.require_normal_forms_free(model.free, &problem.all, work)?;
    let usable = usable_adps(problem, &model, all_are_usable, work)?;
    let mut moves = BTreeSet::new();
    for &id in usable.iter().chain(problem.annotated.keys()).chain(&step.strict).collect::<BTreeSet<_>>() {
        let (rule, annotations) = (problem.all.get(id)?, problem.annotations_of(id));
        let adp = Adp { id, rule, annotations, is_usable: usable.contains(&id), model: &model, weights, work };
        for case in adp.cases()? {
            let moved = adp.move_in(&case)?;
            let sum_drops = adp.sum_drops(&case)?;
            let expected = adp.sum_does_not_rise(&sum_drops)?;
            match purpose {
                _ if !step.strict.contains(&id) => {}
                Purpose::Count { .. } => require(expected >= Rational::one(), RuntimeFlaw::FallsTooLittle(id))?,
                Purpose::Annotations | Purpose::RuleRemoval(_) => {
                    adp.sum_falls(&sum_drops, &expected, moved.as_ref())?
                }
            }
            moves.extend(moved);
        }
    }
    no_move_raises_a_value(problem, moves, &model, work)
}

/// (1) In full rewriting a variable can hold any term, so every state must be tried for it.
fn full_rewriting_has_no_pending_state(problem: &AdpProblem, step: &FiniteModel) -> Result<(), Rejection> {
    let mut results = step.states.iter().flat_map(|table| &table.entries);
    let holds = problem.strategy != Strategy::Full || results.all(|(_, state)| state.0 < step.free);
    require(holds, GoalFlaw::NotInnermost)
}

/// The ADPs whose steps can change a state that some value depends on.
fn usable_adps(problem: &AdpProblem, model: &Model, all: bool, work: &Work) -> Result<BTreeSet<RuleId>, Limit> {
    if all {
        return Ok(problem.flagged.iter().map(|(adp, _)| adp).collect());
    }
    let needs = model.states.needs(false).chain(model.values.needs(true)).collect();
    Ok(demands(problem, &needs, work)?.into_keys().collect())
}

/// One ADP in the model.
struct Adp<'a> {
    id: RuleId,
    rule: &'a Rule,
    annotations: &'a [Annotation],
    is_usable: bool,
    model: &'a Model<'a>,
    weights: Option<&'a Weights<'a>>,
    work: &'a Work,
}

impl Adp<'_> {
    /// The states that the variables can have when the ADP is used.
    fn cases(&self) -> Result<Vec<Assignment>, Limit> {
        let Model { states, values, .. } = self.model;
        let mut arguments: Vec<&Term> = values.read(self.rule.lhs()).collect();
        let mut others: Vec<&Term> = self.annotations.iter().flat_map(|mark| values.read(&mark.pair.rhs)).collect();
        if self.is_usable {
            arguments.extend(states.read(self.rule.lhs()));
            others.extend(self.rule.right_sides());
        }
        self.model.cases(self.rule, &arguments, &others, self.work)
    }

    /// `[ℓ#] − V(r)` for each branch, which must be defined.
    fn sum_drops(&self, case: &Assignment) -> Result<Vec<Rational>, Rejection> {
        let mut sums = vec![Rational::zero(); self.rule.branches().len()];
        for mark in self.annotations {
            let mut value = self.model.annotated_value(&mark.pair.rhs, case)?.clone();
            if let Some(weights) = self.weights {
                let weight = weights.at(&self.rule.branches()[mark.branch].rhs, &mark.position.0, self.work)?;
                value = product(&value, &weight, self.work)?;
            }
            sums[mark.branch] = sum(&sums[mark.branch], &value, self.work)?;
        }
        Ok(drops(self.model.annotated_value(self.rule.lhs(), case)?, &sums, self.work)?)
    }

    /// (3) `[ℓ#] ≥ E[V(r)]`. Gives the difference.
    fn sum_does_not_rise(&self, sum_drops: &[Rational]) -> Result<Rational, Rejection> {
        let expected = self.rule.expectation(sum_drops, self.work)?;
        require(!expected.is_negative(), DecreaseFlaw::SumIncreases(self.id))?;
        Ok(expected)
    }

    /// (4) Each branch of a usable ADP has a state. Gives the move, if one differs from that of the left side.
    fn move_in(&self, case: &Assignment) -> Result<Option<Move>, Rejection> {
        if !self.is_usable {
            return Ok(None);
        }
        let state = |term| self.model.states.state(term, case);
        let source = state(self.rule.lhs())?;
        Ok(Move::new(self.id, source, self.rule.right_sides().map(state).collect::<Result<_, _>>()?))
    }

    /// (5) The sum falls in expectation, or in a branch that leaves the terms above as they are.
    fn sum_falls(&self, sum_drops: &[Rational], expected: &Rational, moved: Option<&Move>) -> Result<(), Rejection> {
        let keeps_state = |branch: usize| moved.is_none_or(|moved| moved.targets[branch] == moved.source);
        let falls_in = |(branch, drop): (usize, &Rational)| drop.is_positive() && keeps_state(branch);
        require(expected.is_positive() || sum_drops.iter().enumerate().any(falls_in), DecreaseFlaw::NotStrict(self.id))
    }
}

/// (6) to (8). Follows the moves up through every context, until they reach an annotated symbol.
fn no_move_raises_a_value(
    problem: &AdpProblem,
    mut seen: BTreeSet<Move>,
    model: &Model,
    work: &Work,
) -> Result<(), Rejection> {
    let (flat, annotated) = (model.states.contexts(), model.values.contexts());
    let mut pending: Vec<Move> = seen.iter().cloned().collect();
    while let Some(moved) = pending.pop() {
        for &context in flat.get(&moved.source).into_iter().flatten() {
            pending.extend(moved.lifted(context, model, work)?.filter(|lifted| seen.insert(lifted.clone())));
        }
        for &context in annotated.get(&moved.source).into_iter().flatten() {
            moved.does_not_raise(context, problem.all.get(moved.adp)?, model, work)?;
        }
    }
    Ok(())
}

/// A step with the ADP can take a term of one state to terms of others, one for each branch.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    adp: RuleId,
    source: State,
    targets: Vec<State>,
}

impl Move {
    /// There is none if no branch changes the state.
    fn new(adp: RuleId, source: State, targets: Vec<State>) -> Option<Self> {
        targets.iter().any(|&target| target != source).then_some(Self { adp, source, targets })
    }

    /// (6) and (7). The term around it has a state in each branch, and may move in turn.
    fn lifted(&self, context: Place, model: &Model, work: &Work) -> Result<Option<Self>, Rejection> {
        let (symbol, tuple, _) = context;
        Ok(Self::new(self.adp, *model.states.get(symbol, tuple)?, model.states.after(context, &self.targets, work)?))
    }

    /// (6) and (8). The annotated term around it has a value in each branch, which does not rise in expectation.
    fn does_not_raise(&self, context: Place, rule: &Rule, model: &Model, work: &Work) -> Result<(), Rejection> {
        let (symbol, tuple, _) = context;
        let after = model.values.after(context, &self.targets, work)?;
        let after: Vec<Rational> = after.into_iter().map(|value| value.0).collect();
        let falls = drops(&model.values.get(symbol, tuple)?.0, &after, work)?;
        require(!rule.expectation(&falls, work)?.is_negative(), DecreaseFlaw::MoveRaises(self.adp, symbol.clone()))
    }
}
