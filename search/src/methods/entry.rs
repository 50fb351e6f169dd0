//! The steps that lead from a system to ADPs or classical pairs, and from ADPs to classical pairs.

use std::collections::{BTreeMap, BTreeSet};

use surely_kernel::Strategy;
use surely_kernel::adp::AdpProblem;
use surely_kernel::goal::SystemProblem;
use surely_kernel::graph::cyclic_components;
use surely_kernel::rule_set::RuleSet;
use surely_kernel::rules::duplicating::Ranking;
use surely_kernel::rules::subterm::ArgumentOf;
use surely_kernel::step::Step;
use surely_kernel::term::{Symbol, Term, Var};

use crate::context::Context;

fn is_sure(rules: &RuleSet) -> bool {
    rules.iter().all(|(_, rule)| rule.is_sure())
}

/// The classical framework is the stronger one where it applies.
pub(super) fn wants_adps(system: &SystemProblem, context: &Context) -> bool {
    !is_sure(system.rules()) || !context.is_enabled("dependency_pairs")
}

pub(super) fn is_blocked_by_duplication(system: &SystemProblem) -> bool {
    system.strategy() == Strategy::Full && system.rules().iter().any(|(_, rule)| rule.is_duplicating())
}

pub(super) fn switch_to_innermost(system: &SystemProblem, context: &Context) -> Option<Step> {
    let applies = system.strategy() == Strategy::Full
        && system.rules().iter().all(|(_, rule)| rule.is_linear())
        && system.rules().require_non_overlapping(&context.work()).is_ok();
    applies.then_some(Step::SwitchToInnermost {})
}

pub(super) fn dependency_pairs(system: &SystemProblem, _: &Context) -> Option<Step> {
    is_sure(system.rules()).then_some(Step::DependencyPairs {})
}

pub(super) fn chain_criterion(system: &SystemProblem, context: &Context) -> Option<Step> {
    (wants_adps(system, context) && !is_blocked_by_duplication(system)).then_some(Step::ChainCriterion {})
}

pub(super) fn probability_removal(problem: &AdpProblem, _: &Context) -> Option<Step> {
    let annotated_are_sure =
        problem.annotated().keys().all(|&adp| problem.all().get(adp).is_ok_and(|rule| rule.is_sure()));
    (annotated_are_sure && is_sure(problem.flagged())).then_some(Step::ProbabilityRemoval {})
}

/// The least set of copied positions, and ranks by the depth of each symbol in the call graph.
pub(super) fn duplicating(system: &SystemProblem, context: &Context) -> Option<Step> {
    if !wants_adps(system, context) || !is_blocked_by_duplication(system) {
        return None;
    }
    let rules = system.rules();
    let copied = copied_positions(rules, context)?;
    let symbols: Vec<&Symbol> =
        rules.iter().map(|(_, rule)| rule.root()).collect::<BTreeSet<_>>().into_iter().collect();
    let mut calls: Vec<Vec<(usize, bool)>> = vec![Vec::new(); symbols.len()];
    for (_, rule) in rules.iter() {
        let caller = symbols.binary_search(&rule.root()).ok()?;
        for (term, below) in rule.right_sides().flat_map(|rhs| with_copy_marks(rhs, &copied)) {
            calls[caller].extend(term.root().and_then(|root| symbols.binary_search(&root).ok()).map(|g| (g, below)));
        }
    }
    let mut ranks: Vec<Vec<Symbol>> = Vec::new();
    for (symbol, rank) in symbols.into_iter().zip(least_ranks(&calls)?).filter(|(_, rank)| *rank > 0) {
        ranks.resize(ranks.len().max(rank), Vec::new());
        ranks[rank - 1].push(symbol.clone());
    }
    let copied = copied.into_iter().map(|(symbol, argument)| ArgumentOf { symbol: symbol.clone(), argument }).collect();
    Some(Step::DuplicatingChainCriterion(Ranking { copied, ranks }))
}

type Copied<'a> = BTreeSet<(&'a Symbol, usize)>;

/// Each subterm, and whether it is below a copied position.
fn with_copy_marks<'a>(term: &'a Term, copied: &Copied) -> Vec<(&'a Term, bool)> {
    let mut marked = vec![(term, false)];
    let mut next = 0;
    while let Some(&(term, below)) = marked.get(next) {
        let is_copied = |index| below || term.root().is_some_and(|root| copied.contains(&(root, index)));
        marked.extend(term.args().iter().enumerate().map(|(index, arg)| (arg, is_copied(index))));
        next += 1;
    }
    marked
}

fn copied_positions<'a>(rules: &'a RuleSet, context: &Context) -> Option<Copied<'a>> {
    let mut callers: BTreeMap<&Symbol, BTreeSet<_>> = BTreeMap::new();
    for (id, rule) in rules.iter() {
        for root in rule.right_sides().flat_map(Term::subterms).filter_map(Term::root) {
            callers.entry(root).or_default().insert(id);
        }
    }
    let mut copied = Copied::new();
    let mut pending: BTreeSet<_> = rules.iter().map(|(id, _)| id).collect();
    while let Some(id) = pending.pop_first() {
        let rule = rules.get(id).ok().filter(|_| !context.stopped())?;
        let mut variables: BTreeSet<Var> = BTreeSet::new();
        for rhs in rule.right_sides() {
            variables.extend(rhs.occurrences().into_iter().filter(|(_, count)| *count > 1).map(|(var, _)| var));
            variables.extend(
                with_copy_marks(rhs, &copied).iter().filter(|(_, below)| *below).filter_map(|(term, _)| term.as_var()),
            );
        }
        for (index, arg) in rule.lhs().args().iter().enumerate() {
            if arg.variables().any(|var| variables.contains(&var)) && copied.insert((rule.root(), index)) {
                pending.extend(callers.get(rule.root()).into_iter().flatten());
            }
        }
    }
    Some(copied)
}

/// The least ranks that no call raises and each copied call lowers. There are none if one is recursive.
fn least_ranks(calls: &[Vec<(usize, bool)>]) -> Option<Vec<usize>> {
    let edges: Vec<Vec<usize>> = calls.iter().map(|calls| calls.iter().map(|call| call.0).collect()).collect();
    for component in cyclic_components(&edges) {
        let mut inner = component.iter().flat_map(|&caller| &calls[caller]);
        if inner.any(|(callee, copied)| *copied && component.binary_search(callee).is_ok()) {
            return None;
        }
    }
    let mut callers: Vec<Vec<(usize, bool)>> = vec![Vec::new(); calls.len()];
    for (caller, calls) in calls.iter().enumerate() {
        calls.iter().for_each(|&(callee, copied)| callers[callee].push((caller, copied)));
    }
    let mut ranks = vec![0; calls.len()];
    let mut pending: Vec<usize> = (0..calls.len()).collect();
    while let Some(callee) = pending.pop() {
        for &(caller, copied) in &callers[callee] {
            if ranks[caller] < ranks[callee] + usize::from(copied) {
                ranks[caller] = ranks[callee] + usize::from(copied);
                pending.push(caller);
            }
        }
    }
    Some(ranks)
}
