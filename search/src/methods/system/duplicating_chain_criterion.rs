//! The chain criterion with ranks: the least set of copied positions, a rank for each component of the call
//! graph, and a projection for each rank whose recursion is structural.

use std::collections::{BTreeMap, BTreeSet};

use surely_kernel::Strategy;
use surely_kernel::certificate::Step;
use surely_kernel::estimates::Pair;
use surely_kernel::goals::SystemProblem;
use surely_kernel::interpretations::projection::ArgumentOf;
use surely_kernel::limits::Work;
use surely_kernel::rules::system::duplicating_chain_criterion::{Ranking, is_handed_on};
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Symbol, Term, Var};

use crate::analyses::graphs::callees_first;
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
        // Without arguments, nothing is copied and no recursion is structural.
        system.rules().iter().any(|(_, rule)| rule.root().arity() > 0).then_some(())?;
        let ranking = ranking(system, budget)?;
        // Otherwise the paper's criterion gives the same problem.
        let is_needed = is_blocked_by_duplication(system) || !ranking.projection.is_empty();
        is_needed.then(|| vec![Step::DuplicatingChainCriterion(ranking)])
    }
}

pub(super) fn ranking(system: &SystemProblem, budget: &Budget) -> Option<Ranking> {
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
    for component in callees_first(calls.iter().map(|calls| calls.iter().map(|call| call.callee).collect()).collect()) {
        let inside = |call: &&Call| component.binary_search(&call.callee).is_ok();
        let recursive: Vec<&Call> = component.iter().flat_map(|&caller| &calls[caller]).filter(inside).collect();
        if recursive.iter().any(|call| call.is_copied) {
            return None;
        }
        projection.extend(structural(&recursive, rules).into_iter().flatten());
        ranks.push(component.iter().map(|&symbol| symbols[symbol].clone()).collect());
    }
    let copied = copied.into_iter().map(|(symbol, argument)| ArgumentOf { symbol: symbol.clone(), argument }).collect();
    Some(Ranking { copied, ranks, projection })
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

pub(crate) fn copied_positions<'a>(rules: &'a RuleSet, budget: &Budget) -> Option<Copied<'a>> {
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
