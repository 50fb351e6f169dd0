//! Lucky branches for a large Markov chain or decision process, by one search backwards from its exits.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::Strategy;
use surely_kernel::arithmetic::{Affine, Exact, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, Goal};
use surely_kernel::interpretations::piecewise::{Function, Tree};
use surely_kernel::rules::adps::chosen_branches::{Choice, ChosenBranches};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term};

use super::NAME;
use crate::analyses::calls::MANY_RULES;
use crate::analyses::sorts::annotated_rules;
use crate::analyses::systems::is_sure;
use crate::engine::{Budget, Method};

/// The chosen branches form no cycle, so the goal that is left needs only its dependency graph.
#[derive(Clone)]
pub(crate) struct FiniteChain;

impl Method for FiniteChain {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        NAME
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        if problem.annotated().len() < MANY_RULES || problem.pairs().any(|pair| pair.lhs.variable_bound() > 0) {
            return None;
        }
        let region = match problem.require_single_annotations() {
            Ok(()) => None,
            Err(_) => Some(count_of_annotations(problem)?),
        };
        let reached = problem.reached(&budget.work()).ok().filter(|reached| !is_sure(reached))?;
        reached.require_plain(problem.all(), &budget.work()).ok()?;
        let mut cut: Vec<Symbol> = annotated_rules(problem).map(|(_, rule)| rule.root().clone()).collect();
        let mut seen = FxHashSet::default();
        cut.retain(|symbol| seen.insert(symbol.clone()));
        let later = exits(&reached)?.into_iter().filter(|&(_, branch)| branch > 0);
        let choices = later.map(|(rule, branch)| Choice { rule, branch, copy: None, calls: Vec::new() }).collect();
        let has_region = region.is_some();
        let step = Step::ChosenBranches(ChosenBranches { cut, region, copies: Vec::new(), choices });
        (!has_region || budget.apply(&Goal::Adp(problem.clone()), &step).is_ok()).then(|| vec![step])
    }
}

/// The region of a grammar in which no rule has more than one call on average.
fn count_of_annotations(problem: &AdpProblem) -> Option<Vec<Function>> {
    for (adp, rule) in annotated_rules(problem) {
        let weights = problem.annotations_of(adp).iter().map(|mark| &rule.branches()[mark.branch].probability);
        (weights.sum::<Rational>() <= Rational::from_integer(1.into())).then_some(())?;
    }
    let roots = problem.pairs().flat_map(|pair| [pair.lhs.root(), pair.rhs.root()]).collect::<Option<BTreeSet<_>>>()?;
    (problem.strategy() == Strategy::Innermost && roots.iter().all(|root| root.arity() == 0)).then_some(())?;
    let one = Tree::Linear(Affine(vec![Exact(Rational::from_integer(1.into()))]));
    Some(roots.into_iter().map(|root| Function { symbol: root.clone(), annotated: true, value: one.clone() }).collect())
}

/// A state is a left side. It is settled once each of its rules has a branch that calls settled states only.
#[derive(Default)]
struct State {
    unsettled_rules: usize,
    /// The branches that call it, once for each call.
    callers: Vec<usize>,
}

/// For each rule, a branch that is nearer to a normal form. The rules must be ground, and have no call within a call.
fn exits(rules: &RuleSet) -> Option<Vec<(RuleId, usize)>> {
    let mut states: FxHashMap<&Term, State> = FxHashMap::default();
    for (_, rule) in rules.iter() {
        (rule.lhs().variable_bound() == 0).then_some(())?;
        states.entry(rule.lhs()).or_default().unsettled_rules += 1;
    }
    // Each branch, and how many of its calls are to unsettled states.
    let (mut branches, mut waiting) = (Vec::new(), Vec::new());
    for (id, rule) in rules.iter() {
        for (branch, rhs) in rule.right_sides().enumerate() {
            let mut calls = 0;
            for call in rhs.subterms().filter(|term| rules.is_call(term)) {
                call.subterms().skip(1).all(|below| !rules.is_call(below)).then_some(())?;
                if let Some(state) = states.get_mut(call) {
                    state.callers.push(branches.len());
                    calls += 1;
                }
            }
            branches.push((id, branch, rule.lhs()));
            waiting.push(calls);
        }
    }
    let mut ready: Vec<usize> = (0..branches.len()).rev().filter(|&place| waiting[place] == 0).collect();
    let mut chosen = BTreeMap::new();
    while let Some(place) = ready.pop() {
        let (id, branch, lhs) = branches[place];
        if chosen.contains_key(&id) {
            continue;
        }
        chosen.insert(id, branch);
        let state = states.get_mut(lhs)?;
        state.unsettled_rules -= 1;
        for &caller in state.callers.iter().filter(|_| state.unsettled_rules == 0) {
            waiting[caller] -= 1;
            ready.extend((waiting[caller] == 0).then_some(caller));
        }
    }
    (chosen.len() == rules.len()).then(|| chosen.into_iter().collect())
}
