//! A lower bound on the probability of stopping, from how likely each call is to return each result: sound for
//! innermost rewriting only.
//!
//! The true numbers are at least the least fixed point of a monotone polynomial map `F`. Numbers `l ≤ F(l)` can be
//! above that. They are not if `F(u) − F(l) < u − l` for some `u ≥ l`, since `F` then contracts below `l`.

use num_traits::{One, Signed};
use serde::{Deserialize, Serialize};

use crate::arithmetic::{Exact, Rational, product, sum};
use crate::base::hash::{Map, Set};
use crate::base::limits::{Limit, Work};
use crate::goals::{StartClaim, StartProblem};
use crate::rejection::{GoalFlaw, Rejection, StartFlaw, require};
use crate::statement::{RuleSet, Strategy};
use crate::terms::{Substitution, Symbol, Term, Var, View, matches};

/// Its terms are *skeletons*: the variable 0 stands for each normal form whose root no left side inspects.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Returns {
    pub calls: Vec<Call>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Call {
    pub call: Term,
    pub results: Vec<Entry>,
}

/// The call returns `term` with at least the probability `low`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub term: Term,
    pub low: Exact,
    pub high: Exact,
}

/// The skeleton of which a left side can see nothing.
pub fn opaque() -> Term {
    Term::var(Var(0))
}

/// Gives the bound, which meets the claim.
pub fn check(problem: &StartProblem, step: &Returns, work: &Work) -> Result<Rational, Rejection> {
    // (1)
    let StartClaim::Stops(claim) = &problem.claim else { return Err(StartFlaw::AboutRuntime.into()) };
    require(problem.strategy == Strategy::Innermost, GoalFlaw::NotInnermost)?;
    require(problem.start.variable_bound() == 0, StartFlaw::NotGround)?;
    problem.rules.require_plain(&problem.rules, work)?;
    let table = Table::new(&problem.rules, step, work)?;
    step.calls.iter().try_for_each(|call| table.require_fixed_point(call))?;
    let [low, _] = total(&table.weights(&problem.start, &Substitution::default())?, work)?;
    // (6)
    require(!sum(&low, &-claim, work)?.is_negative(), StartFlaw::BelowTheClaim)?;
    Ok(low)
}

/// A number under the low numbers of the entries, and under the high ones.
type Weight = [Rational; 2];

/// The skeletons that a term may return, each once.
type Weights = Vec<(Term, Weight)>;

struct Table<'a> {
    rules: &'a RuleSet,
    inspected: Set<&'a Symbol>,
    entries: Map<&'a Term, &'a [Entry]>,
    work: &'a Work,
}

impl<'a> Table<'a> {
    /// (2)
    fn new(rules: &'a RuleSet, step: &'a Returns, work: &'a Work) -> Result<Self, Rejection> {
        let mut entries = Map::default();
        for Call { call, results } in &step.calls {
            work.spend(results.iter().fold(4 + call.size(), |size, entry| size + 4 + entry.term.size()))?;
            let are_distinct = results.iter().map(|entry| &entry.term).collect::<Set<_>>().len() == results.len();
            let is_new = entries.insert(call, results.as_slice()).is_none();
            require(is_new && are_distinct, StartFlaw::ListedTwice(call.clone()))?;
            for Entry { low, high, .. } in results {
                let is_ordered = !low.0.is_negative() && !sum(&high.0, &-&low.0, work)?.is_negative();
                require(is_ordered, StartFlaw::Interval(call.clone()))?;
            }
        }
        Ok(Self { rules, inspected: rules.inspected(), entries, work })
    }

    /// `l ≤ F(l)` and `F(u) − F(l) < u − l` for each result, with each rule that the scheduler can choose.
    fn require_fixed_point(&self, Call { call, results }: &Call) -> Result<(), Rejection> {
        let mut has_rule = false;
        for (id, rule) in self.rules.candidates(call, self.work)? {
            self.work.spend(rule.lhs().size())?;
            let Some(matcher) = matches(rule.lhs(), call).filter(|_| call.root().is_some()) else { continue };
            let mut expected: Map<Term, Weight> = Map::default();
            for branch in rule.branches() {
                let probability = [branch.probability.clone(), branch.probability.clone()];
                for (result, weight) in self.weights(&branch.rhs, &matcher)? {
                    add(&mut expected, result, &times(&probability, &weight, self.work)?, self.work)?;
                }
            }
            for Entry { term, low, high } in self.work.over(results)? {
                self.work.spend(term.size() / 2)?;
                let [at_low, at_high] = expected.remove(term).unwrap_or_default();
                let (gain, loss) = (sum(&at_low, &-&low.0, self.work)?, sum(&high.0, &-at_high, self.work)?);
                // (4)
                require(!gain.is_negative(), StartFlaw::LowTooHigh(id, call.clone(), term.clone()))?;
                // (5)
                require(
                    sum(&gain, &loss, self.work)?.is_positive(),
                    StartFlaw::NoContraction(id, call.clone(), term.clone()),
                )?;
            }
            has_rule = true;
        }
        // (3)
        require(has_rule, StartFlaw::NoRule(call.clone()))
    }

    /// The weights of all arguments multiply, also below a root that no left side inspects.
    fn weights(&self, term: &Term, matcher: &Substitution) -> Result<Weights, Rejection> {
        self.work.spend(4)?;
        let certain = || [Rational::one(), Rational::one()];
        let (symbol, arguments) = match term.view() {
            View::Var(_) => return Ok(vec![(matcher.apply(term), certain())]),
            View::App(symbol, arguments) => (symbol, arguments),
        };
        let is_seen = self.rules.defines(symbol) || self.inspected.contains(symbol);
        let mut tuples: Vec<(Vec<Term>, Weight)> = vec![(Vec::new(), certain())];
        for argument in arguments {
            let mut choices = self.weights(argument, matcher)?;
            if !is_seen {
                choices = vec![(opaque(), total(&choices, self.work)?)];
            }
            let mut longer = Vec::new();
            for (tuple, weight) in &tuples {
                for (choice, factor) in &choices {
                    self.work.keep(1 + tuple.len() / 4)?;
                    let tuple = [&tuple[..], std::slice::from_ref(choice)].concat();
                    longer.push((tuple, times(weight, factor, self.work)?));
                }
            }
            tuples = longer;
        }
        let mut weights: Map<Term, Weight> = Map::default();
        for (tuple, weight) in tuples {
            let skeleton = if is_seen { Term::app(symbol.clone(), tuple).within_limits()? } else { opaque() };
            if !self.rules.defines(symbol) {
                add(&mut weights, skeleton, &weight, self.work)?;
            } else if self.is_stuck(&skeleton)? {
                add(&mut weights, opaque(), &weight, self.work)?;
            } else {
                for Entry { term, low, high } in self.entries.get(&skeleton).copied().unwrap_or_default() {
                    let weight = times(&weight, &[low.0.clone(), high.0.clone()], self.work)?;
                    add(&mut weights, term.clone(), &weight, self.work)?;
                }
            }
        }
        Ok(weights.into_iter().collect())
    }

    fn is_stuck(&self, call: &Term) -> Result<bool, Limit> {
        self.work.spend(call.size() / 2)?;
        for (_, rule) in self.rules.candidates(call, self.work)? {
            self.work.spend(rule.lhs().size())?;
            if matches(rule.lhs(), call).is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn times(one: &Weight, other: &Weight, work: &Work) -> Result<Weight, Limit> {
    Ok([product(&one[0], &other[0], work)?, product(&one[1], &other[1], work)?])
}

fn plus(one: &Weight, other: &Weight, work: &Work) -> Result<Weight, Limit> {
    Ok([sum(&one[0], &other[0], work)?, sum(&one[1], &other[1], work)?])
}

fn add(weights: &mut Map<Term, Weight>, skeleton: Term, weight: &Weight, work: &Work) -> Result<(), Limit> {
    work.spend(8)?;
    let total = match weights.remove(&skeleton) {
        Some(known) => work.spend(skeleton.size() / 2).and_then(|()| plus(&known, weight, work))?,
        None => weight.clone(),
    };
    weights.insert(skeleton, total);
    Ok(())
}

fn total(weights: &Weights, work: &Work) -> Result<Weight, Limit> {
    weights.iter().try_fold(Weight::default(), |total, (_, weight)| plus(&total, weight, work))
}
