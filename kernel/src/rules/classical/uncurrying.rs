//! Uncurrying, for systems without probabilities under either strategy.

use serde::{Deserialize, Serialize};

use super::confluence::sides;
use crate::goal::SystemProblem;
use crate::hash::{Map, Set};
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::{Branch, Rule, RuleId};
use crate::term::{Symbol, Term, Var};

/// An entry `(f, g)` of `fusions` stands for the rule `application(…, f(x̄), …) → g(x̄, ȳ)`, where `f(x̄)` is
/// argument number `head` and `ȳ` are the other arguments.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Uncurrying {
    pub application: Symbol,
    pub head: usize,
    pub fusions: Vec<(Symbol, Symbol)>,
}

type Fusions<'a> = Map<&'a Symbol, &'a Symbol>;

/// The new rules are each old rule followed by its η-expansions, all uncurried, and then the fusions.
pub(crate) fn apply(system: &SystemProblem, step: &Uncurrying, work: &Work) -> Result<SystemProblem, Rejection> {
    let fusions = step.checked_fusions(system)?;
    let mut rules = Vec::new();
    for (id, _) in system.rules.iter() {
        let (lhs, rhs) = sides(&system.rules, id)?;
        let applies_variable = lhs.subterms().filter_map(|term| step.head_of(term)).any(|head| head.root().is_none());
        require(!applies_variable, Rejection::HeadVariable(id))?;
        let mut expanded = vec![(step.uncurried(lhs, &fusions, work)?, step.uncurried(rhs, &fusions, work)?)];
        while let Some((lhs, rhs)) =
            expanded.last().filter(|(lhs, _)| lhs.root().is_some_and(|f| fusions.contains_key(f)))
        {
            let applied = |term| step.uncurried(&step.applied(term, lhs.variable_bound(), work)?, &fusions, work);
            expanded.push((applied(lhs)?, applied(rhs)?));
        }
        rules.extend(expanded);
    }
    for (symbol, _) in &step.fusions {
        work.keep(symbol.arity())?;
        let partial = Term::app(symbol.clone(), (0..).map(Var).map(Term::var).take(symbol.arity()).collect());
        let lhs = step.applied(&partial, partial.variable_bound(), work)?;
        rules.push((lhs.clone(), step.uncurried(&lhs, &fusions, work)?));
    }
    let rule = |(id, (lhs, rhs))| {
        Ok((RuleId(id), Rule::new(lhs, vec![Branch { probability: num_traits::one(), rhs }], Vec::new())?))
    };
    let rules = rules.into_iter().enumerate().map(rule).collect::<Result<_, Rejection>>()?;
    Ok(SystemProblem { rules: std::sync::Arc::new(rules), strategy: system.strategy })
}

impl Uncurrying {
    /// Each fused symbol is new, so currying is a function and the η-expansions end.
    fn checked_fusions(&self, system: &SystemProblem) -> Result<Fusions<'_>, Rejection> {
        require(self.head < self.application.arity(), Rejection::NoProjection(self.application.clone()))?;
        let terms = system.rules.iter().flat_map(|(_, rule)| rule.right_sides().chain([rule.lhs()]));
        let mut known: Set<&Symbol> = terms.flat_map(Term::subterms).filter_map(Term::root).collect();
        known.insert(&self.application);
        let mut fusions = Map::default();
        for (symbol, fused) in &self.fusions {
            let fits = fused.arity() + 1 == symbol.arity() + self.application.arity();
            let is_new = known.contains(symbol) && known.insert(fused) && fusions.insert(symbol, fused).is_none();
            require(fits && is_new && *symbol != self.application, Rejection::IllFormedFusion(fused.clone()))?;
        }
        Ok(fusions)
    }

    fn head_of<'a>(&self, term: &'a Term) -> Option<&'a Term> {
        term.args().get(self.head).filter(|_| term.root() == Some(&self.application))
    }

    /// `term` applied to the variables from `fresh` on.
    fn applied(&self, term: &Term, fresh: u32, work: &Work) -> Result<Term, Rejection> {
        work.keep(self.application.arity())?;
        let mut args: Vec<Term> = (fresh..).map(Var).map(Term::var).take(self.application.arity() - 1).collect();
        args.insert(self.head, term.clone());
        Ok(Term::app(self.application.clone(), args).within_limits()?)
    }

    fn uncurried(&self, term: &Term, fusions: &Fusions, work: &Work) -> Result<Term, Rejection> {
        let args = term.args().iter().map(|arg| self.uncurried(arg, fusions, work));
        let term = term.with_args(args.collect::<Result<_, _>>()?);
        let fusion = self.head_of(&term).and_then(|head| Some((head, *fusions.get(head.root()?)?)));
        work.keep(1 + fusion.map_or(0, |(_, fused)| fused.arity()))?;
        let Some((head, fused)) = fusion else { return Ok(term) };
        let others = term.args().iter().enumerate().filter(|(index, _)| *index != self.head).map(|(_, arg)| arg);
        Ok(Term::app(fused.clone(), head.args().iter().chain(others).cloned().collect()))
    }
}

#[cfg(test)]
mod tests;
