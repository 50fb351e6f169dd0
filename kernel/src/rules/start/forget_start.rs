//! What holds from all terms holds from one.

use std::sync::Arc;

use num_traits::One;

use crate::arithmetic::Rational;
use crate::base::hash::Set;
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::{Goal, RuntimeProblem, StartClaim, StartProblem, SystemProblem};
use crate::rejection::Rejection;
use crate::statement::{Branch, Growth, Rule, RuleSet, StartTerms};
use crate::terms::{Symbol, Term};

/// A goal about the runtime is about basic terms. A start term that is not basic gets a rule that makes it.
pub(crate) fn apply(problem: &StartProblem, work: &Work) -> Result<Goal, Rejection> {
    let StartProblem { rules, strategy, start, claim } = problem;
    if *claim != StartClaim::Finite {
        return Ok(Goal::System(SystemProblem { rules: rules.clone(), strategy: *strategy }));
    }
    let (entry, mut rules) = (entry(problem, work)?, rules.clone());
    if entry != *start {
        let branch = Branch { probability: Rational::one(), rhs: start.clone() };
        let number = RuleId(rules.iter().next_back().map_or(0, |(id, _)| id.0 + 1));
        let first = (number, Rule::derived(entry, vec![branch], Vec::new(), work)?);
        work.keep(16 * rules.len())?;
        rules = Arc::new(rules.iter().map(|(id, rule)| (id, rule.clone())).chain([first]).collect::<RuleSet>());
    }
    Ok(Goal::Runtime(RuntimeProblem::new(&rules, *strategy, StartTerms::Basic, Growth::Finite)))
}

/// The start term if it is basic, and else a new symbol over its variables.
pub fn entry(StartProblem { rules, start, .. }: &StartProblem, work: &Work) -> Result<Term, Rejection> {
    if rules.is_basic(start) {
        return Ok(start.clone());
    }
    let taken: Set<&str> = rules.symbols().chain(start.subterms().filter_map(Term::root)).map(Symbol::name).collect();
    let mut name = "start".to_owned();
    while taken.contains(name.as_str()) {
        work.spend(name.len())?;
        name.push('\'');
    }
    let variables = Term::fresh_variables(0, start.variable_bound() as usize, work)?;
    Ok(Term::app(Symbol::new(&name, variables.len()), variables))
}
