//! The terms that a ground start term reaches, as a system of constants. A term that is not looked into never stops.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_traits::One;
use serde::{Deserialize, Serialize};

use super::shared_terms::SharedTerms;
use crate::arithmetic::Rational;
use crate::base::hash::Map;
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::goals::StartProblem;
use crate::rejection::{Rejection, StartFlaw, require};
use crate::statement::{Branch, Rule, RuleSet, Strategy};
use crate::terms::{Position, Substitution, Symbol, Term};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Explore {
    /// The terms whose steps are formed, in this order. The start is term 0, and each new result gets the next number.
    pub expanded: Vec<usize>,
}

/// Constants have no arguments, so the new system's strategy does not matter.
pub(crate) fn apply(problem: &StartProblem, step: &Explore, work: &Work) -> Result<StartProblem, Rejection> {
    let (exploration, mut steps) = replay(problem, step, work)?;
    work.keep(2 * exploration.terms.len())?;
    let constants: Vec<Term> = (0..exploration.terms.len()).map(constant).collect();
    let mut rules = Vec::new();
    for (number, term) in exploration.terms.iter().enumerate() {
        let mut add = |branches| {
            Rule::derived(constants[number].clone(), branches, Vec::new(), work).map(|rule| rules.push(rule))
        };
        match steps.remove(&number) {
            Some(steps) => {
                for Transition { rule, results, .. } in steps {
                    let branch = |(branch, result): (&Branch, usize)| Branch {
                        probability: branch.probability.clone(),
                        rhs: constants[result].clone(),
                    };
                    add(problem.rules.get(rule)?.branches().iter().zip(results).map(branch).collect())?;
                }
            }
            None if exploration.shared.is_normal(term) => {}
            None => add(vec![Branch { probability: Rational::one(), rhs: constants[number].clone() }])?,
        }
    }
    let rules = Arc::new((0..).map(RuleId).zip(rules).collect());
    Ok(StartProblem { rules, strategy: Strategy::Innermost, start: constant(0), claim: problem.claim.clone() })
}

/// What stands for the term with this number.
pub fn constant(number: usize) -> Term {
    Term::app(Symbol::new(&format!("t{number}"), 0), Vec::new())
}

/// The terms that the step meets, and the steps of the expanded ones.
pub fn replay<'a>(
    problem: &'a StartProblem,
    step: &Explore,
    work: &Work,
) -> Result<(Exploration<'a>, BTreeMap<usize, Vec<Transition>>), Rejection> {
    // (1)
    require(problem.start.variable_bound() == 0, StartFlaw::NotGround)?;
    let mut exploration = Exploration::new(&problem.rules, problem.strategy, &problem.start, work)?;
    let mut steps = BTreeMap::new();
    for &number in work.over(&step.expanded)? {
        // (2)
        require(steps.insert(number, exploration.expand(number, work)?).is_none(), StartFlaw::NoSuchTerm(number))?;
    }
    Ok((exploration, steps))
}

/// A rewrite step, with the number of the result of each branch.
#[derive(Clone, Debug)]
pub struct Transition {
    pub position: Position,
    pub rule: RuleId,
    pub results: Vec<usize>,
}

/// Ground terms, numbered as they are met.
pub struct Exploration<'a> {
    strategy: Strategy,
    shared: SharedTerms<'a>,
    terms: Vec<Term>,
    numbers: Map<Term, usize>,
}

/// Where a rule matches, and how.
type Redex<'a> = (Position, RuleId, &'a Rule, Substitution);

impl<'a> Exploration<'a> {
    pub fn new(rules: &'a RuleSet, strategy: Strategy, start: &Term, work: &Work) -> Result<Self, Limit> {
        let mut shared = SharedTerms::new(rules);
        let start = shared.instance(start, &Substitution::default(), work)?;
        Ok(Self { strategy, shared, terms: vec![start.clone()], numbers: Map::from_iter([(start, 0)]) })
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Every step of a term: those in its arguments from left to right, and then those at its root, by rule.
    pub fn expand(&mut self, number: usize, work: &Work) -> Result<Vec<Transition>, Rejection> {
        let (term, mut redexes) = (self.terms.get(number).ok_or(StartFlaw::NoSuchTerm(number))?.clone(), Vec::new());
        self.collect_redexes(&term, &mut Vec::new(), &mut redexes, work)?;
        let mut steps = Vec::new();
        for (position, id, rule, matcher) in redexes {
            let mut results = Vec::new();
            for rhs in rule.right_sides() {
                let rhs = self.shared.instance(rhs, &matcher, work)?;
                let result = self.shared.with_subterm(&term, &position.0, rhs, work)?;
                results.push(self.number(result));
            }
            steps.push(Transition { position, rule: id, results });
        }
        Ok(steps)
    }

    fn number(&mut self, term: Term) -> usize {
        *self.numbers.entry(term).or_insert_with_key(|term| {
            self.terms.push(term.clone());
            self.terms.len() - 1
        })
    }

    fn collect_redexes(
        &self,
        term: &Term,
        path: &mut Vec<usize>,
        redexes: &mut Vec<Redex<'a>>,
        work: &Work,
    ) -> Result<(), Limit> {
        let before = redexes.len();
        for (index, argument) in work.over(term.args())?.enumerate() {
            if !self.shared.is_normal(argument) {
                path.push(index);
                self.collect_redexes(argument, path, redexes, work)?;
                path.pop();
            }
        }
        if self.strategy == Strategy::Innermost && redexes.len() > before {
            return Ok(());
        }
        for (id, rule, matcher) in self.shared.matching(term, work)? {
            work.keep(1 + rule.size() / 2 + path.len() / 8)?;
            redexes.push((Position(path.clone()), id, rule, matcher));
        }
        Ok(())
    }
}
