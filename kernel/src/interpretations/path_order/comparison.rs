//! Compares terms in the weighted path order (Yamada, Kusakari and Sakabe), after the argument filter.

use std::rc::Rc;

use super::maximum::{Alternatives, Relation};
use super::order::Meaning;
use super::reduction_pair::ReductionPair;
use crate::arithmetic::Polynomial;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::estimates::Pair;
use crate::statement::Rule;
use crate::terms::Term;

/// A term after the argument filter.
struct Filtered {
    /// Equal numbers mean equal terms.
    number: usize,
    value: Vec<Alternatives>,
    /// `None` for a variable.
    precedence: Option<u32>,
    /// The arguments of the status, in its order.
    arguments: Vec<Rc<Filtered>>,
}

pub struct Comparison<'a> {
    pair: &'a ReductionPair<'a>,
    terms: Map<(Term, bool), Rc<Filtered>>,
    relations: Map<(usize, usize), Relation>,
}

impl<'a> Comparison<'a> {
    pub fn new(pair: &'a ReductionPair<'a>) -> Self {
        Self { pair, terms: Map::default(), relations: Map::default() }
    }

    /// For each component, the polynomials of which it is the maximum.
    pub fn value(&mut self, term: &Term, annotated: bool) -> Result<Vec<Vec<Polynomial>>, Limit> {
        Ok(self.filter(term, annotated)?.value.clone())
    }

    pub(crate) fn of_pair(&mut self, pair: &Pair) -> Result<Relation, Limit> {
        self.of_terms(&pair.lhs, &pair.rhs, true)
    }

    /// The weakest relation over the branches.
    pub(crate) fn of_rule(&mut self, rule: &Rule) -> Result<Relation, Limit> {
        rule.right_sides()
            .try_fold(Relation::Strict, |worst, rhs| Ok(worst.min(self.of_terms(rule.lhs(), rhs, false)?)))
    }

    pub(crate) fn of_terms(&mut self, left: &Term, right: &Term, annotated: bool) -> Result<Relation, Limit> {
        self.pair.arithmetic.work.spend(left.size() + right.size())?;
        let (left, right) = (self.filter(left, annotated)?, self.filter(right, annotated)?);
        self.compare(&left, &right)
    }

    fn filter(&mut self, term: &Term, annotated: bool) -> Result<Rc<Filtered>, Limit> {
        if let Some(known) = self.terms.get(&(term.clone(), annotated)) {
            return Ok(known.clone());
        }
        let (pair, arithmetic) = (self.pair, &self.pair.arithmetic);
        arithmetic.work.spend(16 * (1 + pair.dimension()))?;
        let least = |component| if component < arithmetic.natural { vec![Polynomial::default()] } else { Vec::new() };
        let mut value: Vec<Alternatives> = (0..pair.dimension()).map(least).collect();
        let (mut precedence, mut arguments) = (Some(0), Vec::new());
        if let Some(var) = term.as_var() {
            value = Polynomial::variable(var, pair.dimension()).map(|component| vec![component]).collect();
            precedence = None;
        } else if let Some(function) = pair.functions.of_root(term, annotated) {
            // Every index of a function is regarded, and below the arity.
            let filter = |&index: &usize| Ok((index, self.filter(&term.args()[index], false)?));
            let below: Map<usize, Rc<Filtered>> = function.regarded.iter().map(filter).collect::<Result<_, Limit>>()?;
            match function.meaning {
                Meaning::Argument(index) => return Ok(below[index].clone()),
                Meaning::Function { precedence: own, status, .. } => {
                    precedence = Some(*own);
                    arguments.extend(status.iter().map(|index| below[index].clone()));
                }
            }
            for (maximum, alternatives) in value.iter_mut().zip(&function.components) {
                for polynomial in alternatives {
                    for composed in arithmetic.compose(polynomial, |factor| &below[&factor.0].value[factor.1])? {
                        arithmetic.join(maximum, composed)?;
                    }
                }
            }
        }
        arithmetic.work.keep(value.iter().flatten().map(Polynomial::footprint).sum())?;
        let filtered = Rc::new(Filtered { number: self.terms.len(), value, precedence, arguments });
        self.terms.insert((term.clone(), annotated), filtered.clone());
        Ok(filtered)
    }

    fn compare(&mut self, left: &Filtered, right: &Filtered) -> Result<Relation, Limit> {
        self.pair.arithmetic.work.spend(1)?;
        if left.number == right.number {
            return Ok(Relation::Weak);
        }
        if let Some(&known) = self.relations.get(&(left.number, right.number)) {
            return Ok(known);
        }
        self.pair.arithmetic.work.spend(32 + self.pair.dimension())?;
        let relation = match self.by_values(left, right)? {
            Relation::Weak if self.pair.order.path => self.by_path(left, right)?,
            decided => decided,
        };
        self.relations.insert((left.number, right.number), relation);
        Ok(relation)
    }

    /// Weak in all components. Only the first can make it strict, and only if it is natural.
    fn by_values(&self, left: &Filtered, right: &Filtered) -> Result<Relation, Limit> {
        let mut relation = Relation::Weak;
        for (component, (left, right)) in left.value.iter().zip(&right.value).enumerate() {
            match self.pair.arithmetic.compare(left, right)? {
                Relation::Unrelated => return Ok(Relation::Unrelated),
                Relation::Strict if component == 0 && self.pair.order.natural > 0 => relation = Relation::Strict,
                _ => {}
            }
        }
        Ok(relation)
    }

    fn by_path(&mut self, left: &Filtered, right: &Filtered) -> Result<Relation, Limit> {
        for argument in &left.arguments {
            if self.compare(argument, right)? >= Relation::Weak {
                return Ok(Relation::Strict);
            }
        }
        for argument in &right.arguments {
            if self.compare(left, argument)? != Relation::Strict {
                return Ok(Relation::Unrelated);
            }
        }
        match (left.precedence, right.precedence) {
            (Some(f), Some(g)) if f > g => Ok(Relation::Strict),
            (Some(f), Some(g)) if f == g => self.lexicographic(&left.arguments, &right.arguments),
            // Any instance of a variable is at least a least constant.
            (None, Some(0)) if right.arguments.is_empty() => Ok(Relation::Weak),
            _ => Ok(Relation::Unrelated),
        }
    }

    fn lexicographic(&mut self, left: &[Rc<Filtered>], right: &[Rc<Filtered>]) -> Result<Relation, Limit> {
        for (above, below) in left.iter().zip(right) {
            match self.compare(above, below)? {
                Relation::Weak => {}
                decided => return Ok(decided),
            }
        }
        Ok(match left.len().cmp(&right.len()) {
            std::cmp::Ordering::Greater => Relation::Strict,
            std::cmp::Ordering::Equal => Relation::Weak,
            std::cmp::Ordering::Less => Relation::Unrelated,
        })
    }
}
