//! The searches for `chosen_branches`: a streak of luck that ends every run in a bounded region.

mod chain;
mod policy;
mod region;
mod unfolding;

use std::collections::BTreeSet;

use surely_kernel::base::graph::cyclic_components;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, Goal};
use surely_kernel::rules::adps::chosen_branches::ChosenBranches;
use surely_kernel::terms::Symbol;

use crate::analyses::graphs::sparse_work;
use crate::analyses::sorts::annotated_rules;
use crate::analyses::systems::is_sure;
use crate::egraph::EGRAPH;
use crate::engine::{Budget, Method, Role};
pub(crate) use chain::FiniteChain;
pub(crate) use region::bounding;
use unfolding::Unfolding;

const NAME: &str = "chosen_branches";
/// The most symbols in the reached rules, in the first round.
const MAX_SIZE: usize = 1_000;
/// The most single symbols that are tried as a cut.
const MAX_CUTS: usize = 4;

/// Tries choices of branches out on small calls, and leaves it to the classical methods to prove them right.
#[derive(Clone)]
pub(crate) struct LuckyBranches;

impl Method for LuckyBranches {
    type Subject = AdpProblem;

    const ROLE: Role = Role::Transform;

    fn name(&self) -> &'static str {
        NAME
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        let work = budget.work();
        let reached = problem.reached(&work).ok().filter(|reached| !is_sure(reached) && budget.is_enabled(EGRAPH))?;
        reached.require_plain(problem.all(), &work).ok()?;
        problem.require_single_annotations().ok()?;
        budget.admit(reached.size(), MAX_SIZE)?;
        let mut unfoldings = [Some(Unfolding::plain(&reached)), Unfolding::by_call_site(&reached, problem.all())];
        let (copies, choices) = unfoldings.iter_mut().flatten().find_map(|unfolding| {
            let branches = policy::find(&reached, unfolding, budget)?;
            Some((std::mem::take(&mut unfolding.copies), unfolding.choices(&branches)))
        })?;
        cuts(problem)?.into_iter().find_map(|cut| {
            let is_ground = annotated_rules(problem)
                .all(|(_, rule)| !cut.contains(rule.root()) || rule.lhs().variable_bound() == 0);
            let region = if is_ground { None } else { Some(region::find(problem, &cut, &reached, budget)?) };
            let step =
                Step::ChosenBranches(ChosenBranches { cut, region, copies: copies.clone(), choices: choices.clone() });
            budget.apply(&Goal::Adp(problem.clone()), &step).is_ok().then(|| vec![step])
        })
    }
}

/// Sets of symbols that each cycle passes: single ones with few arguments, and then all.
fn cuts(problem: &AdpProblem) -> Option<Vec<Vec<Symbol>>> {
    let edges = problem.edges(&sparse_work(problem.pairs())).ok()?;
    let roots: Vec<&Symbol> = annotated_rules(problem).map(|(_, rule)| rule.root()).collect();
    let mut symbols = Vec::from_iter(roots.iter().copied().collect::<BTreeSet<_>>());
    symbols.sort_by_key(|symbol| symbol.arity());
    let cuts_all_cycles = |symbol: &&&Symbol| {
        let kept = |(next, root): (&Vec<usize>, &&Symbol)| if root == *symbol { Vec::new() } else { next.clone() };
        cyclic_components(&edges.iter().zip(&roots).map(kept).collect::<Vec<_>>()).is_empty()
    };
    let single = symbols.iter().filter(cuts_all_cycles).take(MAX_CUTS).map(|&symbol| vec![symbol.clone()]);
    let mut cuts: Vec<Vec<Symbol>> = single.collect();
    if cuts.is_empty() {
        cuts.push(symbols.into_iter().cloned().collect());
    }
    Some(cuts)
}
