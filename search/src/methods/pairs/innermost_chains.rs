//! The switch to innermost chains: joins for the critical pairs.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::DpProblem;
use surely_kernel::limits::Work;
use surely_kernel::rules::pairs::innermost_chains::{InnermostChains, Join, require_stable_patterns};
use surely_kernel::statement::{RuleSet, critical_pairs, sure_step};
use surely_kernel::terms::{Position, Term, matches};

use crate::engine::{Budget, Method};

/// How many reducts of each side of a critical pair are compared.
const REDUCTS: usize = 60;
const WORK: u64 = 3_000_000;

type Steps = Vec<(Position, RuleId)>;

#[derive(Clone)]
pub(crate) struct Joins;

impl Method for Joins {
    type Subject = DpProblem;

    fn name(&self) -> &'static str {
        "innermost_chains"
    }

    fn find(&mut self, problem: &DpProblem, _: &Budget) -> Option<Vec<Step>> {
        joins(problem).map(|step| vec![step])
    }
}

fn joins(problem: &DpProblem) -> Option<Step> {
    if !problem.is_minimal() || problem.rewriting().normal().is_some() {
        return None;
    }
    let (rules, work) = (problem.rewriting().rules(), Work::limited_to(WORK));
    require_stable_patterns(problem, &work).ok()?;
    let mut joins: Vec<Join> = Vec::new();
    for terms in critical_pairs(rules, &work).ok()?.into_iter().map(|critical| critical.terms) {
        if terms[0] != terms[1] && joins.iter().all(|join| join.terms != terms) {
            let (left, mut right) = (reducts(rules, &terms[0], &work)?, reducts(rules, &terms[1], &work)?);
            let (common, steps) = left
                .into_iter()
                .filter(|(term, _)| right.contains_key(term))
                .min_by_key(|(term, steps)| (steps.len() + right[term].len(), steps.clone()))?;
            joins.push(Join { terms, steps: [steps, right.remove(&common)?] });
        }
    }
    Some(Step::InnermostChains(InnermostChains { joins }))
}

/// The nearest reducts of `term`, each with a shortest way there.
fn reducts(rules: &RuleSet, term: &Term, work: &Work) -> Option<FxHashMap<Term, Steps>> {
    let mut found = FxHashMap::from_iter([(term.clone(), Steps::new())]);
    let mut pending = VecDeque::from([term.clone()]);
    while let Some(term) = pending.pop_front().filter(|_| found.len() < REDUCTS) {
        for (position, with) in redexes(rules, &term, work)? {
            let reduct = sure_step(rules, &term, &position, with, work).ok()?;
            if !found.contains_key(&reduct) {
                let steps = [&found[&term][..], &[(position, with)]].concat();
                found.insert(reduct.clone(), steps);
                pending.push_back(reduct);
            }
        }
    }
    Some(found)
}

/// Each position and rule of a step from `term`, in preorder. There is no answer if the work runs out.
pub(super) fn redexes(rules: &RuleSet, term: &Term, work: &Work) -> Option<Steps> {
    let mut found = Vec::new();
    let searched = term.visit(&mut |path, subterm| {
        for (id, rule) in subterm.root().into_iter().flat_map(|root| rules.with_root(root)) {
            work.spend(rule.lhs().size() + path.len())?;
            found.extend(matches(rule.lhs(), subterm).map(|_| (Position(path.to_vec()), id)));
        }
        work.spend(1)
    });
    searched.ok().map(|()| found)
}
