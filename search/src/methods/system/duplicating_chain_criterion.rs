//! The chain criterion with ranks: the least set of copied positions, a rank for each component of the call
//! graph, and a projection for each rank whose recursion is structural.

use std::collections::{BTreeMap, BTreeSet};

use surely_kernel::Strategy;
use surely_kernel::base::graph::cyclic_components;
use surely_kernel::certificate::Step;
use surely_kernel::estimates::Pair;
use surely_kernel::goals::SystemProblem;
use surely_kernel::interpretations::projection::ArgumentOf;
use surely_kernel::limits::Work;
use surely_kernel::rules::system::duplicating_chain_criterion::{Ranking, is_handed_on};
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Symbol, Term, Var};

use crate::analyses::projection::project;
use crate::analyses::systems::{is_blocked_by_duplication, wants_adps};
use crate::engine::{Budget, Method, Role};

#[derive(Clone)]
pub(crate) struct DuplicatingChainCriterion;

impl Method for DuplicatingChainCriterion {
    type Subject = SystemProblem;

    const ROLE: Role = Role::Enter;

    fn name(&self) -> &'static str {
        "duplicating_chain_criterion"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        ranking(system, budget).map(|step| vec![step])
    }
}

fn ranking(system: &SystemProblem, budget: &Budget) -> Option<Step> {
    if system.strategy() != Strategy::Full || !wants_adps(system, budget) {
        return None;
    }
    let rules = system.rules();
    let copied = copied_positions(rules, budget)?;
    let symbols: Vec<&Symbol> =
        rules.iter().map(|(_, rule)| rule.root()).collect::<BTreeSet<_>>().into_iter().collect();
    let number = |term: &Term| symbols.binary_search(&term.root()?).ok();
    let mut calls: Vec<Vec<Call>> = symbols.iter().map(|_| Vec::new()).collect();
    for (_, rule) in rules.iter() {
        for (branch, rhs) in rule.right_sides().enumerate() {
            let call = |(term, is_copied)| Some(Call { callee: number(term)?, is_copied, rule, branch, term });
            calls[number(rule.lhs())?].extend(with_copy_marks(rhs, &copied).into_iter().filter_map(call));
        }
    }
    let (mut ranks, mut projection) = (Vec::new(), Vec::new());
    for component in callees_first(&calls) {
        let inside = |call: &&Call| component.binary_search(&call.callee).is_ok();
        let recursive: Vec<&Call> = component.iter().flat_map(|&caller| &calls[caller]).filter(inside).collect();
        if recursive.iter().any(|call| call.is_copied) {
            return None;
        }
        projection.extend(structural(&recursive, rules).into_iter().flatten());
        ranks.push(component.iter().map(|&symbol| symbols[symbol].clone()).collect());
    }
    // Otherwise the paper's criterion gives the same problem.
    let is_needed = is_blocked_by_duplication(system) || !projection.is_empty();
    let copied = copied.into_iter().map(|(symbol, argument)| ArgumentOf { symbol: symbol.clone(), argument }).collect();
    is_needed.then_some(Step::DuplicatingChainCriterion(Ranking { copied, ranks, projection }))
}

/// A defined symbol in a branch.
struct Call<'a> {
    callee: usize,
    is_copied: bool,
    rule: &'a Rule,
    branch: usize,
    term: &'a Term,
}

fn structural(recursive: &[&Call], rules: &RuleSet) -> Option<Vec<ArgumentOf>> {
    let pairs: Vec<Pair> =
        recursive.iter().map(|call| Pair { lhs: call.rule.lhs().clone(), rhs: call.term.clone() }).collect();
    let allowed = |at: usize, argument: &Term| {
        let call = recursive[at];
        is_handed_on(argument, call.rule, call.branch, rules, &Work::default()) == Ok(true)
    };
    project(&pairs.iter().collect::<Vec<_>>(), &allowed).map(|(projection, _)| projection)
}

/// The components of the call graph, each sorted and after all that it calls.
fn callees_first(calls: &[Vec<Call>]) -> Vec<Vec<usize>> {
    // With a loop on each symbol, every component counts as cyclic.
    let successors =
        |(caller, calls): (usize, &Vec<Call>)| calls.iter().map(|call| call.callee).chain([caller]).collect();
    let edges: Vec<Vec<usize>> = calls.iter().enumerate().map(successors).collect();
    let components = cyclic_components(&edges);
    let mut component_of = vec![0; calls.len()];
    for (index, component) in components.iter().enumerate() {
        component.iter().for_each(|&symbol| component_of[symbol] = index);
    }
    let (mut callers, mut waiting) = (vec![Vec::new(); components.len()], vec![0; components.len()]);
    for (caller, callees) in edges.iter().enumerate() {
        for &callee in callees.iter().filter(|&&callee| component_of[callee] != component_of[caller]) {
            callers[component_of[callee]].push(component_of[caller]);
            waiting[component_of[caller]] += 1;
        }
    }
    let mut ready: Vec<usize> = (0..components.len()).filter(|&index| waiting[index] == 0).collect();
    let mut order = Vec::new();
    while let Some(index) = ready.pop() {
        order.push(components[index].clone());
        for &caller in &callers[index] {
            waiting[caller] -= 1;
            ready.extend((waiting[caller] == 0).then_some(caller));
        }
    }
    order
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

fn copied_positions<'a>(rules: &'a RuleSet, budget: &Budget) -> Option<Copied<'a>> {
    let mut callers: BTreeMap<&Symbol, BTreeSet<_>> = BTreeMap::new();
    for (id, rule) in rules.iter() {
        for root in rule.right_sides().flat_map(Term::subterms).filter_map(Term::root) {
            callers.entry(root).or_default().insert(id);
        }
    }
    let mut copied = Copied::new();
    let mut pending: BTreeSet<_> = rules.iter().map(|(id, _)| id).collect();
    while let Some(id) = pending.pop_first() {
        let rule = rules.get(id).ok().filter(|_| !budget.stopped())?;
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
