//! Multilinear interpretations over vectors of naturals. Dimension 1 gives the multilinear polynomials, and
//! linear functions give the matrix interpretations.

use std::rc::Rc;

use num_traits::{One, Signed};
use serde::{Deserialize, Serialize};

use crate::adp::Annotation;
use crate::hash::{Map, Set};
use crate::limits::{MAX_DIMENSION, Work};
use crate::number::Rational;
use crate::polynomial::{Factor, Monomial, Polynomial};
use crate::rejection::Rejection;
use crate::rule::Rule;
use crate::term::{Symbol, Term, View};

/// A symbol without a function has the value 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Interpretation {
    pub dimension: usize,
    pub functions: Vec<Function>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Function {
    pub symbol: Symbol,
    /// Whether this is the function of the annotated symbol.
    pub annotated: bool,
    /// A polynomial for each component of the result.
    pub components: Vec<Vec<Monomial>>,
}

/// A polynomial in the variables of a term, for each component.
pub type Value = Rc<Vec<Polynomial>>;

/// An interpretation that is known to be natural and multilinear, so weakly monotone and affine in each
/// argument.
pub struct Algebra<'a> {
    dimension: usize,
    functions: Map<(&'a Symbol, bool), &'a Function>,
    values: Map<Term, Value>,
    work: &'a Work,
}

impl<'a> Algebra<'a> {
    pub fn new(interpretation: &'a Interpretation, work: &'a Work) -> Result<Self, Rejection> {
        let dimension = interpretation.dimension;
        if !(1..=MAX_DIMENSION).contains(&dimension) {
            return Err(Rejection::Dimension(dimension));
        }
        let mut functions = Map::default();
        for function in &interpretation.functions {
            let symbol = &function.symbol;
            let exists = |factor: &Factor| factor.0 < symbol.arity() && factor.1 < dimension;
            let monomials = || function.components.iter().flatten();
            if function.components.len() != dimension
                || !monomials().all(|monomial| monomial.factors.iter().all(exists))
                || functions.insert((symbol, function.annotated), function).is_some()
            {
                return Err(Rejection::IllFormedFunction(symbol.clone()));
            }
            for Monomial { coefficient, factors } in monomials() {
                if coefficient.0.is_negative() || !coefficient.0.is_integer() {
                    return Err(Rejection::NotNatural(symbol.clone()));
                }
                if factors.iter().map(|factor| factor.0).collect::<Set<usize>>().len() < factors.len() {
                    return Err(Rejection::NotMultilinear(symbol.clone()));
                }
            }
        }
        Ok(Self { dimension, functions, values: Map::default(), work })
    }

    /// Strict monotonicity: the first component has each argument's first component as a summand.
    pub(crate) fn require_monotone(&self, symbol: &Symbol) -> Result<(), Rejection> {
        let first = self.functions.get(&(symbol, false)).and_then(|function| function.components.first());
        let summands = first.into_iter().flatten().filter(|monomial| monomial.coefficient.0.is_positive());
        let summands: Set<&[Factor]> = summands.map(|monomial| monomial.factors.as_slice()).collect();
        match (0..symbol.arity()).find(|&argument| !summands.contains([Factor(argument, 0)].as_slice())) {
            Some(argument) => Err(Rejection::NotMonotone(symbol.clone(), argument)),
            None => Ok(()),
        }
    }

    /// `[term]`.
    pub fn value(&mut self, term: &Term) -> Result<Value, Rejection> {
        self.work.spend(1 + term.size() / 16)?;
        if let Some(value) = self.values.get(term) {
            return Ok(value.clone());
        }
        let value = self.evaluate(term, false)?;
        self.work.keep(value.iter().map(Polynomial::footprint).sum())?;
        self.values.insert(term.clone(), value.clone());
        Ok(value)
    }

    /// `[term#]`.
    pub fn annotated_value(&mut self, term: &Term) -> Result<Value, Rejection> {
        self.evaluate(term, true)
    }

    fn evaluate(&mut self, term: &Term, annotated: bool) -> Result<Value, Rejection> {
        self.work.spend(4 * self.dimension)?;
        let function = match term.view() {
            View::Var(var) => {
                let component = |at| Polynomial::monomial(Rational::one(), vec![Factor(var.0 as usize, at)]);
                return Ok(Rc::new((0..self.dimension).map(component).collect()));
            }
            View::App(symbol, _) => self.functions.get(&(symbol, annotated)).copied(),
        };
        let Some(function) = function else { return self.combine([]) };
        let args = term.args().iter().map(|arg| self.value(arg)).collect::<Result<Vec<Value>, _>>()?;
        let component = |monomials| Polynomial::compose(monomials, |factor| &args[factor.0][factor.1], self.work);
        Ok(Rc::new(function.components.iter().map(Vec::as_slice).map(component).collect::<Result<_, _>>()?))
    }

    /// A weighted sum.
    pub fn combine(&self, summands: impl IntoIterator<Item = (Rational, Value)>) -> Result<Value, Rejection> {
        let mut total = vec![Polynomial::default(); self.dimension];
        for (weight, value) in summands {
            for (total, component) in total.iter_mut().zip(value.iter()) {
                total.add_scaled(&weight, component, self.work)?;
            }
        }
        Ok(Rc::new(total))
    }

    /// The #-sum of a branch with the given annotations. Equal subterms count each time.
    pub fn sharp_sum(&mut self, annotations: &[Annotation]) -> Result<Value, Rejection> {
        let summand = |mark: &Annotation| Ok((Rational::one(), self.annotated_value(&mark.pair.rhs)?));
        let summands = annotations.iter().map(summand).collect::<Result<Vec<_>, Rejection>>()?;
        self.combine(summands)
    }

    /// The expectation of `value_of`, which gets the number and the right side of each branch.
    pub fn expected(
        &mut self,
        rule: &Rule,
        value_of: impl Fn(&mut Self, usize, &Term) -> Result<Value, Rejection>,
    ) -> Result<Value, Rejection> {
        let mut summands = Vec::new();
        for (index, branch) in rule.branches().iter().enumerate() {
            summands.push((branch.probability.clone(), value_of(self, index, &branch.rhs)?));
        }
        self.combine(summands)
    }

    /// `left ≥ right` in every component, for all values of the variables.
    pub fn is_at_least(&self, left: &Value, right: &Value) -> Result<bool, Rejection> {
        left.iter().zip(right.iter()).try_fold(true, |all, (a, b)| Ok(all && a.dominates(b, self.work)?))
    }

    /// `left ≥ right`, and `left ≥ right + 1` in the first component.
    pub fn is_greater(&self, left: &Value, right: &Value) -> Result<bool, Rejection> {
        Ok(self.is_at_least(left, right)? && left[0].has_greater_constant(&right[0], self.work)?)
    }

    /// `[ℓ] ≥ E[μ]`.
    pub fn is_weak_in_expectation(&mut self, rule: &Rule) -> Result<bool, Rejection> {
        let (left, right) = (self.value(rule.lhs())?, self.expected(rule, |this, _, rhs| this.value(rhs))?);
        self.is_at_least(&left, &right)
    }
}
