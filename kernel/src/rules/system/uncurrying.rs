//! Uncurrying, for systems without probabilities under either strategy.
//!
//! Where one symbol `∘` stands for every application, all calls look alike to the dependency graph and to the
//! orders. Writing `f ∘ x` as `f₁(x)` tells them apart again, and each old step can still be taken.

use serde::{Deserialize, Serialize};

use crate::base::hash::{Map, Set};
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::goals::SystemProblem;
use crate::rejection::{FunctionFlaw, GoalFlaw, Rejection, TransformationFlaw, require};
use crate::statement::{Branch, Rule};
use crate::terms::{Symbol, Term};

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
    require(step.head < step.application.arity(), FunctionFlaw::NoProjection(step.application.clone()))?;
    let fusions = step.fused_symbols_are_new(system)?;
    let mut rules = Vec::new();
    for (id, _) in system.rules.iter() {
        let (lhs, rhs) = system.rules.sure_sides(id)?;
        step.no_variable_is_applied(id, lhs)?;
        rules.extend(step.expansions(lhs, rhs, &fusions, work)?);
    }
    for (symbol, _) in &step.fusions {
        let partial = Term::app(symbol.clone(), Term::fresh_variables(0, symbol.arity(), work)?);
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
    /// (1) Such a left side would match a fused symbol, which its uncurried form does not.
    fn no_variable_is_applied(&self, id: RuleId, lhs: &Term) -> Result<(), Rejection> {
        let mut heads = lhs.subterms().filter_map(|term| self.head_of(term));
        require(heads.all(|head| head.root().is_some()), GoalFlaw::HeadVariable(id))
    }

    /// (2) So currying is a function, and the η-expansions end.
    fn fused_symbols_are_new(&self, system: &SystemProblem) -> Result<Fusions<'_>, Rejection> {
        let mut known: Set<&Symbol> = system.rules.symbols().collect();
        known.insert(&self.application);
        let mut fusions = Map::default();
        for (symbol, fused) in &self.fusions {
            let fits = fused.arity() + 1 == symbol.arity() + self.application.arity();
            let is_new = known.contains(symbol) && known.insert(fused) && fusions.insert(symbol, fused).is_none();
            require(fits && is_new && *symbol != self.application, TransformationFlaw::IllFormedFusion(fused.clone()))?;
        }
        Ok(fusions)
    }

    fn head_of<'a>(&self, term: &'a Term) -> Option<&'a Term> {
        term.args().get(self.head).filter(|_| term.root() == Some(&self.application))
    }

    /// The uncurried rule, and then that rule applied to further arguments for as long as its root can fuse.
    fn expansions(&self, lhs: &Term, rhs: &Term, fusions: &Fusions, work: &Work) -> Result<Vec<(Term, Term)>, Limit> {
        let mut rules = vec![(self.uncurried(lhs, fusions, work)?, self.uncurried(rhs, fusions, work)?)];
        while let Some((lhs, rhs)) = rules.last().filter(|(lhs, _)| lhs.root().is_some_and(|f| fusions.contains_key(f)))
        {
            let applied = |term| self.uncurried(&self.applied(term, lhs.variable_bound(), work)?, fusions, work);
            rules.push((applied(lhs)?, applied(rhs)?));
        }
        Ok(rules)
    }

    /// `term` applied to the variables from `fresh` on.
    fn applied(&self, term: &Term, fresh: u32, work: &Work) -> Result<Term, Limit> {
        let mut args = Term::fresh_variables(fresh, self.application.arity() - 1, work)?;
        args.insert(self.head, term.clone());
        Term::app(self.application.clone(), args).within_limits()
    }

    fn uncurried(&self, term: &Term, fusions: &Fusions, work: &Work) -> Result<Term, Limit> {
        let fuse = |term: Term| {
            let fusion = self.head_of(&term).and_then(|head| Some((head, *fusions.get(head.root()?)?)));
            let Some((head, fused)) = fusion else { return Ok(term) };
            let others = term.args().iter().enumerate().filter(|(index, _)| *index != self.head).map(|(_, arg)| arg);
            Term::build(fused, head.args().iter().chain(others).cloned(), work)
        };
        term.map_upwards(&fuse, work)
    }
}
