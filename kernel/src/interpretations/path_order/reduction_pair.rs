//! The conditions that make an order a reduction pair, with the numbers of `docs/rules/classical-orders.md`.

use std::collections::BTreeSet;

use num_traits::{One, Signed};

use super::maximum::{Alternatives, Arithmetic, Relation};
use super::order::{Entry, Meaning, Order};
use crate::arithmetic::{Factor, Monomial, Polynomial, Rational};
use crate::base::limits::{MAX_DIMENSION, Work};
use crate::interpretations::{Functions, require_strictly_monotone};
use crate::rejection::{FunctionFlaw, Rejection, require};
use crate::terms::Symbol;

pub(super) struct Function<'a> {
    pub meaning: &'a Meaning,
    pub components: Vec<Alternatives>,
    /// The arguments that the order does not ignore.
    pub regarded: BTreeSet<usize>,
}

/// An order that is known to be a reduction pair.
pub struct ReductionPair<'a> {
    pub(super) order: &'a Order,
    pub(super) functions: Functions<'a, Function<'a>>,
    pub(super) arithmetic: Arithmetic<'a>,
}

impl<'a> ReductionPair<'a> {
    pub fn new(order: &'a Order, work: &'a Work) -> Result<Self, Rejection> {
        let dimension = order.natural.saturating_add(order.arctic);
        require(dimension <= MAX_DIMENSION, FunctionFlaw::Dimension(dimension))?;
        require(order.nonpositive <= order.arctic, FunctionFlaw::NonpositiveNotArctic)?;
        let arithmetic = Arithmetic { natural: order.natural, first_nonpositive: dimension - order.nonpositive, work };
        let mut pair = Self { order, functions: Functions::default(), arithmetic };
        for Entry { symbol, annotated, meaning } in &order.symbols {
            let function = pair.function(symbol, meaning)?;
            let fits = function.regarded.last().is_none_or(|&argument| argument < symbol.arity());
            pair.functions.define(symbol, *annotated, function, fits)?;
        }
        pair.products_have_no_negative_factors()?;
        Ok(pair)
    }

    /// (3)
    fn products_have_no_negative_factors(&self) -> Result<(), Rejection> {
        let polynomials = self.functions.values().flat_map(|function| function.components.iter().flatten());
        let mut monomials = polynomials.flat_map(Polynomial::terms);
        let has_product = monomials.clone().any(|(factors, _)| factors.len() > 1);
        let has_negative = self.order.arctic > 0 || monomials.any(|(_, coefficient)| coefficient.is_negative());
        require(!(has_product && has_negative), FunctionFlaw::ProductOfNegatives)
    }

    /// (1), but for the arity.
    fn function(&self, symbol: &Symbol, meaning: &'a Meaning) -> Result<Function<'a>, Rejection> {
        self.arithmetic.work.spend(16 + self.dimension())?;
        let (maxima, status) = match meaning {
            Meaning::Argument(index) => {
                return Ok(Function { meaning, components: Vec::new(), regarded: [*index].into() });
            }
            Meaning::Function { components, status, .. } => (components, status),
        };
        let mut regarded: BTreeSet<usize> = status.iter().copied().collect();
        let factors = || maxima.iter().flatten().flatten().flat_map(|monomial| &monomial.factors);
        let fits = maxima.len() == self.dimension() && factors().all(|factor| factor.1 < self.dimension());
        require(fits && regarded.len() == status.len(), FunctionFlaw::IllFormedFunction(symbol.clone()))?;
        regarded.extend(factors().map(|factor| factor.0));
        let mut components = Vec::new();
        for (component, maximum) in maxima.iter().enumerate() {
            let alternatives = maximum.iter().map(|monomials| self.polynomial(symbol, monomials));
            let alternatives: Alternatives = alternatives.collect::<Result<_, _>>()?;
            self.is_nonpositive_where_declared(symbol, component, &alternatives)?;
            self.status_is_simple(symbol, status, component, &alternatives)?;
            components.push(alternatives);
        }
        self.arithmetic.work.spend(status.len())?;
        Ok(Function { meaning, components, regarded })
    }

    /// (4)
    fn is_nonpositive_where_declared(
        &self,
        symbol: &Symbol,
        component: usize,
        alternatives: &[Polynomial],
    ) -> Result<(), Rejection> {
        let holds = component < self.arithmetic.first_nonpositive
            || self.arithmetic.compare(&[Polynomial::default()], alternatives)? >= Relation::Weak;
        require(holds, FunctionFlaw::Positive(symbol.clone(), component))
    }

    /// (5)
    fn status_is_simple(
        &self,
        symbol: &Symbol,
        status: &[usize],
        component: usize,
        alternatives: &[Polynomial],
    ) -> Result<(), Rejection> {
        for &argument in status {
            let is_simple = self.is_above(alternatives, Factor(argument, component))?;
            require(is_simple, FunctionFlaw::NotSimple(symbol.clone(), argument))?;
        }
        Ok(())
    }

    /// (2)
    fn polynomial(&self, symbol: &Symbol, monomials: &[Monomial]) -> Result<Polynomial, Rejection> {
        self.arithmetic.work.spend(1 + monomials.len())?;
        let mut sum = Polynomial::default();
        for Monomial { coefficient, factors } in monomials {
            let is_allowed = coefficient.0.is_integer() && (factors.is_empty() || !coefficient.0.is_negative());
            require(is_allowed, FunctionFlaw::Coefficient(symbol.clone()))?;
            let monomial = Polynomial::monomial(Rational::one(), factors.clone());
            sum.add_scaled(&coefficient.0, &monomial, self.arithmetic.work)?;
        }
        Ok(sum)
    }

    fn is_above(&self, alternatives: &[Polynomial], factor: Factor) -> Result<bool, Rejection> {
        Ok(self.arithmetic.compare(alternatives, &[Polynomial::factor(factor)])? >= Relation::Weak)
    }

    pub(super) fn dimension(&self) -> usize {
        self.order.natural + self.order.arctic
    }

    /// The argument filter.
    pub(crate) fn regards(&self, symbol: &Symbol, annotated: bool, argument: usize) -> bool {
        self.functions.get(symbol, annotated).is_some_and(|function| function.regarded.contains(&argument))
    }

    /// The first component must be one polynomial that is at least the first component of each argument. Then
    /// a strict decrease of an argument is one of the whole term.
    pub(crate) fn require_monotone(&self, symbol: &Symbol, annotated: bool) -> Result<(), Rejection> {
        let first = self.functions.get(symbol, annotated).and_then(|function| function.components.first());
        let only = first.filter(|alternatives| alternatives.len() == 1);
        require_strictly_monotone(symbol, |argument| {
            only.map_or(Ok(false), |only| self.is_above(only, Factor(argument, 0)))
        })
    }
}
