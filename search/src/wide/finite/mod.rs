//! Reduction pairs and rule removal with finite models. The states come from the patterns of the rules or from
//! an e-graph, and the values of annotated symbols from a linear program.

mod folding;
mod model;
mod patterns;
mod reads;
mod values;

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use surely_kernel::Strategy;
use surely_kernel::adp::AdpProblem;
use surely_kernel::goal::SystemProblem;
use surely_kernel::limits::Work;
use surely_kernel::number::{Exact, Rational};
use surely_kernel::rule::{Rule, RuleId};
use surely_kernel::rule_set::RuleSet;
use surely_kernel::rules::wide::removal::{FiniteModelRemoval, Weights};
use surely_kernel::step::Step;
use surely_kernel::term::{Symbol, Term};

use super::sorts::{Sorts, annotated_rules};
use crate::context::Context;
use crate::lp::Number;
use reads::Reads;
use values::Process;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The most symbols in the rules.
    size: usize,
    /// The most free states.
    states: usize,
    /// In full rewriting, the most states for terms that can still become one of several things.
    choices: usize,
    entries: usize,
    /// How many numerals past those of the rules get states, in each attempt.
    numerals: &'static [usize],
    merges: usize,
    pivots: usize,
}

pub(super) const SMALL: Effort =
    Effort { size: 600, states: 12, choices: 3, entries: 600, numerals: &[0], merges: 60, pivots: 500 };
pub(super) const LARGE: Effort =
    Effort { size: 5_000, states: 40, choices: 8, entries: 8_000, numerals: &[0, 7], merges: 1_500, pivots: 4_000 };

/// The rules whose calls get values.
struct Task<'a> {
    strategy: Strategy,
    is_removal: bool,
    flagged: &'a RuleSet,
    adps: Vec<Adp<'a>>,
}

struct Adp<'a> {
    id: RuleId,
    rule: &'a Rule,
    calls: Vec<Call<'a>>,
    may_be_strict: bool,
}

struct Call<'a> {
    branch: usize,
    term: &'a Term,
    /// How often it counts.
    weight: Number,
}

impl<'a> Task<'a> {
    /// `None` if the problem is too large, or if no model could tell two calls of a symbol apart.
    fn new(problem: &'a AdpProblem, effort: Effort) -> Option<Self> {
        let adp = |(id, rule)| {
            let marks = problem.annotations_of(id).iter();
            let calls = marks.map(|mark| Call { branch: mark.branch, term: &mark.pair.rhs, weight: Number::ONE });
            Adp { id, rule, calls: calls.collect(), may_be_strict: true }
        };
        let size = annotated_rules(problem).chain(problem.flagged().iter()).map(|(_, rule)| rule.size()).sum::<usize>();
        (size <= effort.size && annotated_rules(problem).any(|(_, rule)| rule.root().arity() > 0)).then(|| {
            let adps = annotated_rules(problem).map(adp).collect();
            Self { strategy: problem.strategy(), is_removal: false, flagged: problem.flagged(), adps }
        })
    }

    fn calls(&self) -> impl Iterator<Item = &'a Term> {
        self.adps.iter().flat_map(|adp| &adp.calls).map(|call| call.term)
    }
}

pub(super) fn by_patterns(problem: &AdpProblem, effort: Effort, context: &Context) -> Option<Step> {
    /// Calls of helpers that nest without end must share states, and the sooner they do, the fewer there are.
    const DEPTHS: [usize; 2] = [1, 12];
    let task = Task::new(problem, effort)?;
    let reads = Reads::new(&task);
    let mut known = 0;
    for &extra in effort.numerals {
        let model = patterns::model(&task, &reads, extra, effort).filter(|model| model.free > known)?;
        known = model.free;
        for depth in DEPTHS {
            let Some(process) = Process::explore(&task, &reads, model.nesting_up_to(depth), effort) else { break };
            if let Some(step) = process.solve(context) {
                return Some(Step::FiniteModel(step));
            } else if !process.model.is_widened() || context.stopped() {
                break;
            }
        }
    }
    None
}

pub(super) fn by_folding(problem: &AdpProblem, effort: Effort, context: &Context) -> Option<Step> {
    let task = Task::new(problem, effort)?;
    let (reads, sorts) = (Reads::new(&task), Sorts::of_problem(problem, effort.size)?);
    let constructors: Vec<&Symbol> =
        reads.symbols.iter().copied().filter(|symbol| !task.flagged.defines(symbol)).collect();
    // On finite data, the model of the patterns is at least as precise.
    if constructors.iter().all(|symbol| reads.arguments(symbol, false).is_empty()) {
        return None;
    }
    let model = folding::model(&reads, &constructors, &sorts, effort, context)?;
    Process::explore(&task, &reads, model, effort)?.solve(context).map(Step::FiniteModel)
}

/// For duplicating systems with probabilities, in full rewriting.
pub(super) fn removal(system: &SystemProblem, effort: Effort, context: &Context) -> Option<Step> {
    let (rules, work) = (system.rules(), context.work());
    let any = |test: fn(&Rule) -> bool| rules.iter().any(|(_, rule)| test(rule));
    let applies =
        system.strategy() == Strategy::Full && rules.size() <= effort.size && context.is_enabled("rule_removal");
    if !applies || !any(Rule::is_duplicating) || !any(|rule| !rule.is_sure()) {
        return None;
    }
    let lists = least_weights(rules, &work)?;
    let weights = view(&lists);
    let mut adps = Vec::new();
    for (id, rule) in rules.iter() {
        let of = |term| weights.of_variables(term, rule.lhs().variable_bound(), &work).ok();
        let (left, mut calls, mut may_be_strict) = (of(rule.lhs())?, Vec::new(), true);
        for (branch, rhs) in rule.right_sides().enumerate() {
            may_be_strict &= of(rhs)?.iter().zip(&left).all(|(right, left)| right <= left);
            let mut pending = vec![(rhs, Number::ONE)];
            while let Some((term, weight)) = pending.pop() {
                for (index, argument) in term.args().iter().enumerate() {
                    pending.push((argument, &weight * &weights.at(term, &[index], &work).ok()?.into()));
                }
                calls.extend(term.root().is_some_and(|root| rules.defines(root)).then_some(Call {
                    branch,
                    term,
                    weight,
                }));
            }
        }
        adps.push(Adp { id, rule, calls, may_be_strict });
    }
    let task = Task { strategy: Strategy::Full, is_removal: true, flagged: rules, adps };
    let reads = Reads::new(&task);
    let model = Process::explore(&task, &reads, patterns::model(&task, &reads, 0, effort)?, effort)?.solve(context)?;
    let weights = lists.into_iter().map(|(symbol, list)| (symbol.clone(), list)).collect();
    Some(Step::FiniteModelRemoval(FiniteModelRemoval { model, weights }))
}

type WeightLists<'a> = BTreeMap<&'a Symbol, Vec<Exact>>;

fn view<'a>(lists: &'a WeightLists) -> Weights<'a> {
    Weights(lists.iter().map(|(&symbol, list)| (symbol, list.as_slice())).collect())
}

/// Raises the weights of defined symbols until they cover the expected number of copies of each variable.
fn least_weights<'a>(rules: &'a RuleSet, work: &Work) -> Option<WeightLists<'a>> {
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
