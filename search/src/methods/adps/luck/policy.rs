//! A branch for each rule, such that small calls end.
//!
//! The calls are evaluated with the branches that are chosen so far. When one comes to a coin, each side is tried.

use num_traits::One;
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::RuleId;
use surely_kernel::limits::Work;
use surely_kernel::statement::{Branch, Rule, RuleSet};
use surely_kernel::terms::Term;

use super::unfolding::Unfolding;
use crate::analyses::calls::recursive_groups;
use crate::analyses::samples::Samples;
use crate::analyses::sorts::Sorts;
use crate::egraph::{Evaluator, Unfinished};
use crate::engine::Budget;

const TERMS_PER_SORT: usize = 6;
const CALLS_PER_SYMBOL: usize = 36;
/// The fuel for one evaluation of all calls, and for all evaluations of the first round.
const FUEL: usize = 30_000;
const TOTAL_FUEL: usize = 150_000;

/// A branch for each variant of the unfolding.
pub(super) fn find(reached: &RuleSet, unfolding: &Unfolding, budget: &Budget) -> Option<Vec<usize>> {
    let sorts = Sorts::new(reached.iter().map(|(_, rule)| rule));
    let samples = Samples::new(&sorts, reached, TERMS_PER_SORT);
    let random = reached.random_symbols(&budget.work()).ok()?;
    // A caller decides which branches of its callees matter, so it comes first.
    let symbols = recursive_groups(reached).into_iter().rev().flatten().filter(|symbol| random.contains(symbol));
    let calls: Vec<Term> = symbols.flat_map(|symbol| samples.calls(symbol, CALLS_PER_SYMBOL)).collect();
    let rules: Vec<&Rule> = unfolding.variants.iter().map(|variant| &variant.rule).collect();
    let fuel = Work::limited_to(budget.grown(TOTAL_FUEL) as u64);
    let mut pending: Vec<Vec<Option<usize>>> = vec![vec![None; rules.len()]];
    while let Some(chosen) = pending.pop() {
        let lucky = with_branches(&rules, &chosen)?;
        let mut evaluator = Evaluator::new(&lucky, FUEL);
        let outcome = calls.iter().try_for_each(|call| evaluator.normal_form(call).map(drop));
        match outcome {
            Ok(()) => {
                let branch = |(rule, chosen): (&&Rule, Option<usize>)| chosen.unwrap_or_else(|| by_promise(rule)[0]);
                return Some(rules.iter().zip(chosen).map(branch).collect());
            }
            Err(Unfinished::Coin(RuleId(place))) => {
                for branch in by_promise(rules[place]).into_iter().rev() {
                    let mut more = chosen.clone();
                    more[place] = Some(branch);
                    pending.push(more);
                }
            }
            Err(Unfinished::Loop | Unfinished::TooLong) => {}
        }
        let used = lucky.size() + FUEL - evaluator.fuel_left();
        budget.or_run_out(fuel.spend(used).ok().filter(|()| !budget.stopped()))?;
    }
    None
}

/// The branches, the smallest first.
fn by_promise(rule: &Rule) -> Vec<usize> {
    let mut branches: Vec<usize> = (0..rule.branches().len()).collect();
    branches.sort_by_key(|&branch| rule.branches()[branch].rhs.size());
    branches
}

/// The rules, numbered by their places, each with only its chosen branch if it has one.
fn with_branches(rules: &[&Rule], chosen: &[Option<usize>]) -> Option<RuleSet> {
    let rule = |(place, (&rule, chosen)): (usize, (&&Rule, &Option<usize>))| {
        let Some(branch) = *chosen else { return Some((RuleId(place), rule.clone())) };
        let sure = Branch { probability: Rational::one(), rhs: rule.branches()[branch].rhs.clone() };
        Some((RuleId(place), Rule::new(rule.lhs().clone(), vec![sure], Vec::new()).ok()?))
    };
    rules.iter().zip(chosen).enumerate().map(rule).collect()
}
