//! The weighted path order over vectors of maxima of polynomials. Its instances include LPO, KBO, and
//! polynomial, matrix, max-plus and arctic interpretations, each with an argument filter.

mod comparison;
mod maximum;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use num_traits::{One, Signed};
use serde::{Deserialize, Serialize};

pub use comparison::Comparison;
use maximum::{Alternatives, Arithmetic};

use crate::dp::PairId;
use crate::hash::Map;
use crate::limits::{MAX_DIMENSION, Work};
use crate::number::Rational;
use crate::polynomial::{Factor, Monomial, Polynomial};
use crate::rejection::{Rejection, require};
use crate::rule::RuleId;
use crate::term::Symbol;

/// The greatest of some polynomials. In a natural component, 0 is among them too.
pub type Maximum = Vec<Vec<Monomial>>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Order {
    /// How many components of a value are natural numbers. They come first.
    pub natural: usize,
    /// How many are integers or −∞.
    pub arctic: usize,
    /// How many of the arctic components, the last ones, are at most 0.
    #[serde(default)]
    pub nonpositive: usize,
    /// Whether precedence and status decide between terms whose values decrease only weakly.
    pub path: bool,
    pub symbols: Vec<Entry>,
}

/// What a symbol means. Without an entry it has the least value, the precedence 0 and the empty status.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub symbol: Symbol,
    pub annotated: bool,
    pub meaning: Meaning,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Meaning {
    /// A term with this root stands for the argument.
    Argument(usize),
    Function {
        components: Vec<Maximum>,
        #[serde(default)]
        precedence: u32,
        /// The arguments that the path order compares, in turn.
        #[serde(default)]
        status: Vec<usize>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OrderError {
    #[error("{0:?} has a coefficient that is no integer, or a negative one other than a constant")]
    Coefficient(Symbol),
    #[error("an order with a product of arguments may have no negative constant and no arctic component")]
    ProductOfNegatives,
    #[error("the order has more non-positive components than arctic ones")]
    NonpositiveNotArctic,
    #[error("component {1} of {0:?} may be positive")]
    Positive(Symbol, usize),
    #[error("argument {1} is in the status of {0:?}, but its value may be above that of the whole term")]
    NotSimple(Symbol, usize),
    #[error("an order that removes rules has a natural component, and no arctic component or path order")]
    CannotRemoveRules,
    #[error("pair {} may increase", .0.0)]
    PairIncreases(PairId),
    #[error("rule {} may increase", .0.0)]
    RuleIncreases(RuleId),
    #[error("rule {} is not kept, and does not decrease strictly", .0.0)]
    RuleNotStrict(RuleId),
}

/// The most that is known of `s` and `t`: nothing, `s ≥ t`, or `s > t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Relation {
    Unrelated,
    Weak,
    Strict,
}

struct Function<'a> {
    meaning: &'a Meaning,
    components: Vec<Alternatives>,
    /// The arguments that the order does not ignore.
    regarded: BTreeSet<usize>,
}

/// An order that is known to be a reduction pair.
pub struct ReductionPair<'a> {
    order: &'a Order,
    functions: Map<(&'a Symbol, bool), Function<'a>>,
    arithmetic: Arithmetic<'a>,
}

impl<'a> ReductionPair<'a> {
    pub fn new(order: &'a Order, work: &'a Work) -> Result<Self, Rejection> {
        let dimension = order.natural.saturating_add(order.arctic);
        require(dimension <= MAX_DIMENSION, Rejection::Dimension(dimension))?;
        require(order.nonpositive <= order.arctic, OrderError::NonpositiveNotArctic.into())?;
        let arithmetic = Arithmetic { natural: order.natural, first_nonpositive: dimension - order.nonpositive, work };
        let mut pair = Self { order, functions: Map::default(), arithmetic };
        for Entry { symbol, annotated, meaning } in &order.symbols {
            let function = pair.function(symbol, meaning)?;
            let fits = function.regarded.last().is_none_or(|&argument| argument < symbol.arity());
            let is_new = pair.functions.insert((symbol, *annotated), function).is_none();
            require(fits && is_new, Rejection::IllFormedFunction(symbol.clone()))?;
        }
        let polynomials = pair.functions.values().flat_map(|function| function.components.iter().flatten());
        let mut monomials = polynomials.flat_map(Polynomial::terms);
        let has_product = monomials.clone().any(|(factors, _)| factors.len() > 1);
        let has_negative = order.arctic > 0 || monomials.any(|(_, coefficient)| coefficient.is_negative());
        require(!(has_product && has_negative), OrderError::ProductOfNegatives.into())?;
        Ok(pair)
    }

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
        require(fits && regarded.len() == status.len(), Rejection::IllFormedFunction(symbol.clone()))?;
        regarded.extend(factors().map(|factor| factor.0));
        let mut components = Vec::new();
        for (component, maximum) in maxima.iter().enumerate() {
            let alternatives = maximum.iter().map(|monomials| self.polynomial(symbol, monomials));
            let alternatives: Alternatives = alternatives.collect::<Result<_, _>>()?;
            if component >= self.arithmetic.first_nonpositive {
                let to_zero = self.arithmetic.compare(&[Polynomial::default()], &alternatives)?;
                require(to_zero >= Relation::Weak, OrderError::Positive(symbol.clone(), component).into())?;
            }
            for &argument in status {
                let is_simple = self.is_above(&alternatives, Factor(argument, component))?;
                require(is_simple, OrderError::NotSimple(symbol.clone(), argument).into())?;
            }
            components.push(alternatives);
        }
        self.arithmetic.work.spend(status.len())?;
        Ok(Function { meaning, components, regarded })
    }

    fn polynomial(&self, symbol: &Symbol, monomials: &[Monomial]) -> Result<Polynomial, Rejection> {
        self.arithmetic.work.spend(1 + monomials.len())?;
        let mut sum = Polynomial::default();
        for Monomial { coefficient, factors } in monomials {
            let is_allowed = coefficient.0.is_integer() && (factors.is_empty() || !coefficient.0.is_negative());
            require(is_allowed, OrderError::Coefficient(symbol.clone()).into())?;
            let monomial = Polynomial::monomial(Rational::one(), factors.clone());
            sum.add_scaled(&coefficient.0, &monomial, self.arithmetic.work)?;
        }
        Ok(sum)
    }

    fn is_above(&self, alternatives: &[Polynomial], factor: Factor) -> Result<bool, Rejection> {
        let argument = Polynomial::monomial(Rational::one(), vec![factor]);
        Ok(self.arithmetic.compare(alternatives, &[argument])? >= Relation::Weak)
    }

    fn dimension(&self) -> usize {
        self.order.natural + self.order.arctic
    }

    /// The argument filter.
    pub(crate) fn regards(&self, symbol: &Symbol, annotated: bool, argument: usize) -> bool {
        self.functions.get(&(symbol, annotated)).is_some_and(|function| function.regarded.contains(&argument))
    }

    /// The first component must be one polynomial that is at least the first component of each argument. Then
    /// a strict decrease of an argument is one of the whole term.
    pub(crate) fn require_monotone(&self, symbol: &Symbol, annotated: bool) -> Result<(), Rejection> {
        let first = self.functions.get(&(symbol, annotated)).and_then(|function| function.components.first());
        for argument in 0..symbol.arity() {
            let only = first.filter(|alternatives| alternatives.len() == 1);
            let is_monotone = only.map_or(Ok(false), |only| self.is_above(only, Factor(argument, 0)))?;
            require(is_monotone, Rejection::NotMonotone(symbol.clone(), argument))?;
        }
        Ok(())
    }
}
