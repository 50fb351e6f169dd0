//! A reduction pair that leaves the functions of some symbols open, since no pair depends on them.
//!
//! Without minimal chains, all rules must be oriented, even those that need an exponential function. For an open
//! symbol it is enough that a function exists. It does if the symbol's rules are a recursion on a measure, which
//! stands in the order in the function's place. `docs/rules/full-rewriting.md` has the proof.

use super::reduction_pair::pairs_decrease;
use crate::base::hash::Set;
use crate::base::ids::{PairId, RuleId};
use crate::base::limits::Work;
use crate::goals::DpProblem;
use crate::interpretations::path_order::{Comparison, Order, ReductionPair, Relation};
use crate::rejection::{DecreaseFlaw, OpenFlaw, Rejection, require};
use crate::statement::Rule;
use crate::terms::{Symbol, Term};

pub(crate) fn require_finitely_often(
    problem: &DpProblem,
    (order, open): (&Order, &[Symbol]),
    strict: &[PairId],
    work: &Work,
) -> Result<(), Rejection> {
    require(order.natural == 1 && order.arctic == 0 && !order.path, OpenFlaw::NotOnNumbers)?;
    let order = ReductionPair::new(order, work)?;
    let (opening, mut comparison) = (Opening::new(&order, open, work)?, Comparison::new(&order));
    pairs_decrease(problem, strict, &mut comparison)?;
    for pair in problem.pairs.values() {
        opening.require_closed(pair.lhs.walk(work)?.skip(1))?;
        opening.require_closed(opening.regarded_below(&pair.rhs, true)?)?;
    }
    for (id, rule) in problem.rewriting.rules.iter() {
        opening.require_closed(rule.lhs().walk(work)?.skip(1))?;
        if opening.is_open(rule.lhs()) {
            recursion_ends(id, rule, &opening, &mut comparison)?;
            continue;
        }
        for rhs in rule.right_sides() {
            opening.require_closed(opening.regarded(rhs)?)?;
        }
        require(comparison.of_rule(rule)? >= Relation::Weak, DecreaseFlaw::RuleIncreases(id))?;
    }
    Ok(())
}

/// (2) and (3): the arguments bound each variable that matters, and each open call that matters has a lower measure.
fn recursion_ends(id: RuleId, rule: &Rule, opening: &Opening, comparison: &mut Comparison) -> Result<(), Rejection> {
    for rhs in rule.right_sides() {
        for term in opening.regarded(rhs)? {
            if term.as_var().is_some() {
                let relations = rule.lhs().args().iter().map(|argument| comparison.of_terms(argument, term, false));
                let best = relations.collect::<Result<Vec<_>, _>>()?.into_iter().max();
                require(best >= Some(Relation::Weak), OpenFlaw::HiddenVariable(id))?;
            } else if opening.is_open(term) {
                opening.require_closed(opening.regarded_below(term, false)?)?;
                require(comparison.of_terms(rule.lhs(), term, false)? == Relation::Strict, OpenFlaw::NoDescent(id))?;
            }
        }
    }
    Ok(())
}

/// An order with its open symbols, which regard all their arguments.
pub struct Opening<'a> {
    order: &'a ReductionPair<'a>,
    open: Set<&'a Symbol>,
    work: &'a Work,
}

impl<'a> Opening<'a> {
    pub fn new(order: &'a ReductionPair<'a>, open: &'a [Symbol], work: &'a Work) -> Result<Self, Rejection> {
        Ok(Self { order, open: work.over(open)?.collect(), work })
    }

    pub fn is_open(&self, term: &Term) -> bool {
        term.root().is_some_and(|root| self.open.contains(root))
    }

    /// The subterms at the regarded positions.
    pub fn regarded<'t>(&self, term: &'t Term) -> Result<Vec<&'t Term>, Rejection> {
        Ok([vec![term], self.regarded_below(term, false)?].concat())
    }

    fn regarded_below<'t>(&self, term: &'t Term, annotated: bool) -> Result<Vec<&'t Term>, Rejection> {
        self.work.spend(term.size())?;
        let (mut found, mut pending) = (Vec::new(), vec![(term, annotated)]);
        while let Some((term, annotated)) = pending.pop() {
            let Some(root) = term.root() else { continue };
            for (index, argument) in term.args().iter().enumerate() {
                if (!annotated && self.is_open(term)) || self.order.regards(root, annotated, index) {
                    found.push(argument);
                    pending.push((argument, false));
                }
            }
        }
        Ok(found)
    }

    /// (1)
    fn require_closed<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Result<(), Rejection> {
        let open = terms.into_iter().find(|term| self.is_open(term));
        open.map_or(Ok(()), |term| Err(OpenFlaw::Misplaced(term.clone()).into()))
    }
}
