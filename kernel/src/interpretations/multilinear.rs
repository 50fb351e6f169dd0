//! Multilinear interpretations over vectors of non-negative rationals. Dimension 1 gives the multilinear
//! polynomials, and linear functions give the matrix interpretations.

use std::rc::Rc;

use num_traits::{One, Signed};
use serde::{Deserialize, Serialize};

use super::functions::{Functions, require_strictly_monotone};
use crate::arithmetic::{Factor, Monomial, Polynomial, Rational, Summable};
use crate::base::hash::{Map, Set};
use crate::base::ids::RuleId;
use crate::base::limits::{MAX_DIMENSION, Work};
use crate::goals::Annotation;
use crate::rejection::{FunctionFlaw, Rejection};
use crate::statement::{Rule, RuleSet};
use crate::terms::{Symbol, Term};

/// A symbol without a function has the value 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Interpretation {
    pub dimension: usize,
    pub functions: Vec<Function>,
}

impl Interpretation {
    /// Whether no coefficient is a proper fraction.
    pub fn is_natural(&self) -> bool {
        let mut monomials = self.functions.iter().flat_map(|function| function.components.iter().flatten());
        monomials.all(|monomial| monomial.coefficient.0.is_integer())
    }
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

/// A strict rule or ADP, and the branch that decreases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StrictBranch {
    pub rule: RuleId,
    pub branch: usize,
}

impl StrictBranch {
    pub fn sides(self, rules: &RuleSet) -> Result<(&Term, &Term), Rejection> {
        rules.branch_sides(self.rule, self.branch)
    }
}

/// A polynomial in the variables of a term, for each component.
pub type Value = Rc<Vec<Polynomial>>;

/// An interpretation that is known to be non-negative and multilinear, so weakly monotone and affine in each
/// argument.
pub struct Algebra<'a> {
    dimension: usize,
    functions: Functions<'a, &'a Function>,
    values: Map<Term, Value>,
    work: &'a Work,
}

impl<'a> Algebra<'a> {
    pub fn new(interpretation: &'a Interpretation, work: &'a Work) -> Result<Self, Rejection> {
        let dimension = interpretation.dimension;
        if !(1..=MAX_DIMENSION).contains(&dimension) {
            return Err(FunctionFlaw::Dimension(dimension).into());
        }
        let mut functions = Functions::default();
        for function in &interpretation.functions {
            let symbol = &function.symbol;
            let exists = |factor: &Factor| factor.0 < symbol.arity() && factor.1 < dimension;
            let monomials = || function.components.iter().flatten();
            let fits = function.components.len() == dimension
                && monomials().all(|monomial| monomial.factors.iter().all(exists));
            functions.define(symbol, function.annotated, function, fits)?;
            for monomial in monomials() {
                if monomial.coefficient.0.is_negative() {
                    return Err(FunctionFlaw::NegativeCoefficient(symbol.clone()).into());
                }
                if !monomial.is_multilinear() {
                    return Err(FunctionFlaw::NotMultilinear(symbol.clone()).into());
                }
            }
        }
        Ok(Self { dimension, functions, values: Map::default(), work })
    }

    /// Strict monotonicity: the first component has each argument's first component as a summand, at least once.
    pub(crate) fn require_monotone(&self, symbol: &Symbol) -> Result<(), Rejection> {
        let first = self.functions.get(symbol, false).and_then(|function| function.components.first());
        let summands = first.into_iter().flatten().filter(|monomial| monomial.coefficient.0 >= Rational::one());
        let summands: Set<&[Factor]> = summands.map(|monomial| monomial.factors.as_slice()).collect();
        require_strictly_monotone(symbol, |argument| Ok(summands.contains([Factor(argument, 0)].as_slice())))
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
        if let Some(var) = term.as_var() {
            return Ok(Rc::new(Polynomial::variable(var, self.dimension).collect()));
        }
        let Some(&function) = self.functions.of_root(term, annotated) else { return Ok(self.zero()) };
        let args = term.args().iter().map(|arg| self.value(arg)).collect::<Result<Vec<Value>, _>>()?;
        let component = |monomials| Polynomial::compose(monomials, |factor| &args[factor.0][factor.1], self.work);
        Ok(Rc::new(function.components.iter().map(Vec::as_slice).map(component).collect::<Result<_, _>>()?))
    }

    fn zero(&self) -> Value {
        Rc::new(vec![Polynomial::default(); self.dimension])
    }

    /// The #-sum of a branch with the given annotations. Equal subterms count each time.
    pub fn sharp_sum(&mut self, annotations: &[Annotation]) -> Result<Value, Rejection> {
        let mut total = self.zero();
        for mark in annotations {
            total.accumulate(&Rational::one(), &self.annotated_value(&mark.pair.rhs)?, self.work)?;
        }
        Ok(total)
    }

    /// The expectation of `value_of`, which gets the number and the right side of each branch.
    pub fn expected(
        &mut self,
        rule: &Rule,
        value_of: impl Fn(&mut Self, usize, &Term) -> Result<Value, Rejection>,
    ) -> Result<Value, Rejection> {
        let values = rule.right_sides().enumerate().map(|(branch, rhs)| value_of(self, branch, rhs));
        let values: Vec<Value> = values.collect::<Result<_, _>>()?;
        Ok(rule.expectation(&values, self.work)?)
    }

    /// `left ≥ right` in every component, for all values of the variables.
    pub fn is_at_least(&self, left: &Value, right: &Value) -> Result<bool, Rejection> {
        left.iter().zip(right.iter()).try_fold(true, |all, (a, b)| Ok(all && a.dominates(b, self.work)?))
    }

    /// `left ≥ right`, and the first component has the greater constant.
    pub fn is_greater(&self, left: &Value, right: &Value) -> Result<bool, Rejection> {
        Ok(self.is_at_least(left, right)? && left[0].has_greater_constant(&right[0], self.work)?)
    }

    /// `[ℓ] ≥ E[μ]`.
    pub fn is_weak_in_expectation(&mut self, rule: &Rule) -> Result<bool, Rejection> {
        let (left, right) = (self.value(rule.lhs())?, self.expected(rule, |this, _, rhs| this.value(rhs))?);
        self.is_at_least(&left, &right)
    }
}
