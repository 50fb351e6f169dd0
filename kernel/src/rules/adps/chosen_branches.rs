//! A run that stays in a bounded region, and that a fixed streak of luck would end, almost surely ends.
//!
//! The step chooses a lucky branch for each rule. The new goal is the system of these branches alone. If that
//! terminates, a bounded number of lucky flips ends the run from anywhere in the region, and sooner or later they
//! come. `docs/rules/luck.md` has the proof.

use std::collections::BTreeMap;

use num_traits::One;
use serde::{Deserialize, Serialize};

use super::region;
use crate::arithmetic::Rational;
use crate::base::hash::{Map, Set};
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::{AdpProblem, SystemProblem};
use crate::interpretations::piecewise::Function;
use crate::rejection::{LuckFlaw, Rejection, require};
use crate::statement::{Branch, Rule, RuleSet};
use crate::terms::{Symbol, Term};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ChosenBranches {
    pub cut: Vec<Symbol>,
    /// Without one, the cut symbols must have ground left sides.
    pub region: Option<Vec<Function>>,
    /// Pairs of a symbol and a new one, which has its rules and choices of its own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub copies: Vec<(Symbol, Symbol)>,
    /// A rule without a choice takes its first branch, and calls no copy.
    pub choices: Vec<Choice>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Choice {
    pub rule: RuleId,
    pub branch: usize,
    /// The copy of the rule's root for which this is chosen, if not for the root itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub copy: Option<Symbol>,
    /// For each call in the branch, in preorder, its root or a copy of that. If empty, each keeps its root.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub calls: Vec<Symbol>,
}

pub(crate) fn apply(problem: &AdpProblem, step: &ChosenBranches, work: &Work) -> Result<SystemProblem, Rejection> {
    let reached = problem.reached(work)?;
    // (1)
    reached.require_plain(&problem.all, work)?;
    let cut: Set<&Symbol> = step.cut.iter().collect();
    each_cycle_is_cut(problem, &cut, work)?;
    match &step.region {
        Some(functions) => region_bounds_the_cut(problem, functions, &step.cut, &reached, work)?,
        None => cut_is_ground(problem, &cut)?,
    }
    let rules = lucky_rules(problem, step, &reached, work)?;
    Ok(SystemProblem { rules: rules.into(), strategy: problem.strategy })
}

fn is_cut(problem: &AdpProblem, adp: RuleId, cut: &Set<&Symbol>) -> bool {
    problem.all.get(adp).is_ok_and(|rule| cut.contains(rule.root()))
}

/// (2)
fn each_cycle_is_cut(problem: &AdpProblem, cut: &Set<&Symbol>, work: &Work) -> Result<(), Rejection> {
    let adps = problem.annotated.keys().copied();
    let rest = problem.without_annotations_of(adps.filter(|&adp| is_cut(problem, adp, cut)));
    rest.components(work)?.first().map_or(Ok(()), |cycle| Err(LuckFlaw::CycleNotCut(cycle[0]).into()))
}

/// (3a) Below any bound on the region, the cut symbols are called on finitely many shapes of arguments.
fn region_bounds_the_cut(
    problem: &AdpProblem,
    functions: &[Function],
    cut: &[Symbol],
    reached: &RuleSet,
    work: &Work,
) -> Result<(), Rejection> {
    problem.require_innermost()?;
    let algebra = region::check(problem, functions, work)?;
    for symbol in work.over(cut)? {
        region::require_above_arguments(&algebra, symbol, true, 0, work)?;
    }
    for symbol in reached.inspected() {
        region::require_above_arguments(&algebra, symbol, false, 1, work)?;
    }
    Ok(())
}

/// (3b) There is one annotation at a time, and it meets a cut symbol in one of finitely many terms.
fn cut_is_ground(problem: &AdpProblem, cut: &Set<&Symbol>) -> Result<(), Rejection> {
    problem.require_single_annotations()?;
    for &adp in problem.annotated.keys().filter(|&&adp| is_cut(problem, adp, cut)) {
        require(problem.all.get(adp)?.lhs().variable_bound() == 0, LuckFlaw::CutNotGround(adp))?;
    }
    Ok(())
}

/// (4) Each reached rule keeps its number. The rules of the copies follow after all ADPs.
fn lucky_rules(
    problem: &AdpProblem,
    step: &ChosenBranches,
    reached: &RuleSet,
    work: &Work,
) -> Result<RuleSet, Rejection> {
    let originals = originals(problem, &step.copies, reached, work)?;
    let mut choices = BTreeMap::new();
    for choice in work.over(&step.choices)? {
        let is_first = choices.insert((choice.rule, choice.copy.as_ref()), choice).is_none();
        require(is_first, LuckFlaw::StrayChoice(choice.rule))?;
    }
    let own = reached.iter().map(|(id, _)| (id, (id, None)));
    let copied =
        step.copies.iter().flat_map(|(root, copy)| reached.with_root(root).map(move |(id, _)| (id, Some(copy))));
    let mut rules = Vec::new();
    for (number, (id, copy)) in own.chain((problem.next_number()..).map(RuleId).zip(copied)) {
        let (branch, calls) = choices.remove(&(id, copy)).map_or((0, &[][..]), |choice| (choice.branch, &choice.calls));
        let (lhs, rhs) = reached.branch_sides(id, branch)?;
        let lhs = copy.map_or_else(|| lhs.clone(), |copy| Term::app(copy.clone(), lhs.args().to_vec()));
        let are_copies =
            || calls.iter().map(|call| originals.get(call).copied().unwrap_or(call)).eq(reached.calls_in(rhs));
        require(calls.is_empty() || are_copies(), LuckFlaw::WrongCalls(id))?;
        let branch = Branch { probability: Rational::one(), rhs: with_calls(rhs, reached, &mut calls.iter()) };
        rules.push((number, Rule::derived(lhs, vec![branch], Vec::new(), work)?));
    }
    choices.into_keys().next().map_or(Ok(rules.into_iter().collect()), |(id, _)| Err(LuckFlaw::StrayChoice(id).into()))
}

/// For each copy, the symbol that it copies.
fn originals<'a>(
    problem: &AdpProblem,
    copies: &'a [(Symbol, Symbol)],
    reached: &RuleSet,
    work: &Work,
) -> Result<Map<&'a Symbol, &'a Symbol>, Rejection> {
    let mut originals = Map::default();
    if copies.is_empty() {
        return Ok(originals);
    }
    work.spend(problem.all.size() + copies.len())?;
    let signature: Set<&Symbol> = problem.all.symbols().collect();
    for (original, copy) in copies {
        let is_new = !signature.contains(copy) && originals.insert(copy, original).is_none();
        let fits = reached.defines(original) && copy.arity() == original.arity();
        require(is_new && fits, LuckFlaw::NoCopy(copy.clone()))?;
    }
    Ok(originals)
}

/// Gives the calls in the term the next of the `roots`, for as long as there are any.
pub fn with_calls<'a>(term: &Term, rules: &RuleSet, roots: &mut impl ExactSizeIterator<Item = &'a Symbol>) -> Term {
    let Some(own) = term.root().filter(|_| roots.len() > 0) else { return term.clone() };
    let root = if rules.defines(own) { roots.next().cloned() } else { None };
    let args = term.args().iter().map(|arg| with_calls(arg, rules, roots)).collect();
    Term::app(root.unwrap_or_else(|| own.clone()), args)
}
