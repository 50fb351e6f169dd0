//! If each call that the start term leads to is an instance of some pattern, the rules are needed only for these.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::hash::Set;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::estimates::Rewriting;
use crate::goals::StartProblem;
use crate::rejection::{Rejection, StartFlaw, require};
use crate::statement::{Branch, Rule, Strategy};
use crate::terms::{Index, Symbol, Term, unify};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Specialise {
    pub patterns: Vec<Term>,
}

/// The new rules are numbered from 0, by pattern and then by the old rule. None comes twice.
pub(crate) fn apply(problem: &StartProblem, step: &Specialise, work: &Work) -> Result<StartProblem, Rejection> {
    work.spend(step.patterns.iter().map(|pattern| 8 * pattern.size()).sum())?;
    let index = Index::new(step.patterns.iter().enumerate());
    let require_covered = |calls: Vec<Term>| -> Result<(), Rejection> {
        for call in calls {
            let mut is_covered = false;
            for place in index.candidates(&call, work)? {
                is_covered = is_covered || call.is_instance_of(&step.patterns[place], work)?;
            }
            require(is_covered, StartFlaw::CallNotCovered(call))?;
        }
        Ok(())
    };
    // (1)
    require_covered(calls_of_the_start(problem, work)?)?;
    let (mut rules, mut seen) = (Vec::new(), Set::default());
    for pattern in &step.patterns {
        for rule in instances(problem, pattern, work)?.into_iter().filter(|rule| seen.insert(rule.clone())) {
            // (2)
            require_covered(calls_of(problem, &rule, work)?)?;
            rules.push(rule);
        }
    }
    Ok(StartProblem { rules: Arc::new((0..).map(RuleId).zip(rules).collect()), ..problem.clone() })
}

/// Each rule under the most general unifier of its left side and the pattern.
pub fn instances(problem: &StartProblem, pattern: &Term, work: &Work) -> Result<Vec<Rule>, Rejection> {
    let (mut instances, apart) = (Vec::new(), pattern.renamed_apart(work)?);
    for (_, rule) in problem.rules.candidates(pattern, work)? {
        let Some(unifier) = unify(rule.lhs(), &apart, work)? else { continue };
        let mut branches = Vec::new();
        for Branch { probability, rhs } in rule.branches() {
            branches.push(Branch { probability: probability.clone(), rhs: unifier.apply(rhs, work)? });
        }
        let names = rule.variable_names();
        work.keep(names.iter().map(String::len).sum::<usize>() / 32)?;
        instances.push(Rule::derived(unifier.apply(rule.lhs(), work)?, branches, names, work)?);
    }
    Ok(instances)
}

/// `Cap` of each call of the start term. Its variables hold normal forms, as those of a left side do.
pub fn calls_of_the_start(problem: &StartProblem, work: &Work) -> Result<Vec<Term>, Rejection> {
    let variables = Term::fresh_variables(0, problem.start.variable_bound() as usize, work)?;
    let binder = Term::app(Symbol::new("", variables.len()), variables);
    capped_calls(problem, [&problem.start], &binder, work)
}

/// `Cap` of each call in a branch.
pub fn calls_of(problem: &StartProblem, rule: &Rule, work: &Work) -> Result<Vec<Term>, Rejection> {
    capped_calls(problem, rule.right_sides(), rule.lhs(), work)
}

fn capped_calls<'a>(
    StartProblem { rules, strategy, .. }: &StartProblem,
    terms: impl IntoIterator<Item = &'a Term>,
    lhs: &Term,
    work: &Work,
) -> Result<Vec<Term>, Rejection> {
    let rewriting =
        Rewriting { rules: rules.clone(), normal: (*strategy == Strategy::Innermost).then(|| rules.clone()) };
    let mut calls = Vec::new();
    for term in terms {
        for call in term.walk(work)?.filter(|term| rules.is_call(term)) {
            let capped = rewriting.cap_arguments(call, lhs, work)?;
            work.keep(capped.size())?;
            calls.push(capped);
        }
    }
    Ok(calls)
}
