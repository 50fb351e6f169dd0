//! Sizes and costs that are polynomials of any degree, where the result of a call may have a random size.
//!
//! A cost that is not linear may not be taken at the mean size. So a random symbol has a bound on the mean of each
//! power of its size, and `xᵏ` in a polynomial stands for that of the argument.

use num_traits::{One, Signed};
use serde::{Deserialize, Serialize};

use super::functions::Functions;
use super::multilinear::Interpretation;
use crate::arithmetic::{Factor, Monomial, Polynomial, Rational};
use crate::base::hash::Map;
use crate::base::limits::Work;
use crate::rejection::{FunctionFlaw, Rejection, RuntimeFlaw, require};
use crate::terms::{Symbol, Term, View};

/// A symbol whose calls return terms of random size. One that is stuck has the size 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RandomSymbol {
    pub symbol: Symbol,
    /// A bound on the mean of the size, on the mean of its square, and so on.
    pub moments: Vec<Vec<Monomial>>,
}

enum Meaning {
    /// A size or a cost.
    Sure(Polynomial),
    Random(Vec<Polynomial>),
}

impl Meaning {
    fn polynomials(&self) -> &[Polynomial] {
        match self {
            Self::Sure(polynomial) => std::slice::from_ref(polynomial),
            Self::Random(moments) => moments,
        }
    }
}

/// Polynomials that are known to have no negative coefficient. A symbol without one has the size and the cost 0.
pub struct Algebra<'a> {
    meanings: Functions<'a, Meaning>,
    moments: Map<(Term, usize), Polynomial>,
    work: &'a Work,
}

impl<'a> Algebra<'a> {
    pub fn new(sure: &'a Interpretation, random: &'a [RandomSymbol], work: &'a Work) -> Result<Self, Rejection> {
        require(sure.dimension == 1, FunctionFlaw::Dimension(sure.dimension))?;
        let mut meanings = Functions::default();
        for function in &sure.functions {
            let mut polynomials = polynomials(&function.symbol, &function.components, work)?;
            let (fits, meaning) = (polynomials.len() == 1, Meaning::Sure(polynomials.pop().unwrap_or_default()));
            meanings.define(&function.symbol, function.annotated, meaning, fits)?;
        }
        for RandomSymbol { symbol, moments } in random {
            meanings.define(symbol, false, Meaning::Random(polynomials(symbol, moments, work)?), true)?;
        }
        Ok(Self { meanings, moments: Map::default(), work })
    }

    /// The bounds on the moments of a random symbol.
    pub fn moments_of(&self, symbol: &Symbol) -> Option<Vec<Polynomial>> {
        if let Meaning::Random(moments) = self.meanings.get(symbol, false)? { Some(moments.clone()) } else { None }
    }

    /// The arguments that the size, a moment or, if `annotated`, the cost of the root names.
    pub fn visible<'t>(&self, term: &'t Term, annotated: bool) -> Result<Vec<&'t Term>, Rejection> {
        let polynomials = self.meanings.of_root(term, annotated).map_or(&[][..], Meaning::polynomials);
        let mut named: Vec<usize> =
            polynomials.iter().flat_map(|polynomial| polynomial.terms().keys().flatten()).map(|at| at.0).collect();
        self.work.spend(1 + polynomials.len() + 4 * named.len())?;
        named.sort_unstable();
        named.dedup();
        Ok(named.into_iter().map(|argument| &term.args()[argument]).collect())
    }

    /// The cost of a call whose arguments are yet to be evaluated.
    pub fn cost(&mut self, call: &Term) -> Result<Polynomial, Rejection> {
        let cost = self.own(call, true)?;
        self.at_moments(&cost, call)
    }

    /// The cost of a call whose arguments are normal forms.
    pub fn cost_of_redex(&self, redex: &Term) -> Result<Polynomial, Rejection> {
        self.at_sizes(&self.own(redex, true)?, redex)
    }

    /// The size of a normal form, or of a term without a visible random symbol.
    pub fn size(&self, term: &Term) -> Result<Polynomial, Rejection> {
        match term.view() {
            View::Var(var) => Ok(Polynomial::factor(Factor(var.0 as usize, 0))),
            View::App(..) => self.at_sizes(&self.own(term, false)?, term),
        }
    }

    /// A bound on the mean of a power of the size of the term's normal form.
    pub fn moment(&mut self, term: &Term, power: usize) -> Result<Polynomial, Rejection> {
        self.work.spend(1 + power + term.size() / 16)?;
        let symbol = match term.view() {
            View::Var(var) => return Ok(Polynomial::monomial(Rational::one(), vec![Factor(var.0 as usize, 0); power])),
            View::App(symbol, _) => symbol,
        };
        if let Some(known) = self.moments.get(&(term.clone(), power)) {
            return Ok(known.copy(self.work)?);
        }
        let general = match self.meanings.get(symbol, false) {
            Some(Meaning::Random(moments)) => {
                let moment = power.checked_sub(1).and_then(|place| moments.get(place));
                moment.ok_or_else(|| RuntimeFlaw::NoMoment(symbol.clone(), power))?.copy(self.work)?
            }
            _ => self.own(term, false)?.power(power, self.work)?,
        };
        let moment = self.at_moments(&general, term)?;
        // A degree has no bound of its own, and two factors take the room of one small value.
        let factors: usize = moment.terms().keys().map(Vec::len).sum();
        self.work.keep(moment.footprint() + factors / 2)?;
        self.moments.insert((term.clone(), power), moment.clone());
        Ok(moment)
    }

    /// The polynomial at the sizes of the term's arguments.
    pub fn at_sizes(&self, polynomial: &Polynomial, term: &Term) -> Result<Polynomial, Rejection> {
        let mut sizes: Map<usize, Polynomial> = Map::default();
        polynomial.map_powers(self.work, |Factor(argument, _), power| {
            let size = sizes.remove(&argument).map_or_else(|| self.size(&term.args()[argument]), Ok)?;
            Ok(sizes.entry(argument).or_insert(size).power(power, self.work)?)
        })
    }

    fn at_moments(&mut self, polynomial: &Polynomial, term: &Term) -> Result<Polynomial, Rejection> {
        polynomial.map_powers(self.work, |Factor(argument, _), power| self.moment(&term.args()[argument], power))
    }

    /// The size or the cost of the root, in its arguments.
    fn own(&self, term: &Term, annotated: bool) -> Result<Polynomial, Rejection> {
        match self.meanings.of_root(term, annotated) {
            Some(Meaning::Sure(polynomial)) => Ok(polynomial.copy(self.work)?),
            _ => Ok(Polynomial::default()),
        }
    }
}

fn polynomials(symbol: &Symbol, lists: &[Vec<Monomial>], work: &Work) -> Result<Vec<Polynomial>, Rejection> {
    for Monomial { coefficient, factors } in lists.iter().flatten() {
        let fits = factors.iter().all(|factor| factor.0 < symbol.arity() && factor.1 == 0);
        require(fits, FunctionFlaw::IllFormedFunction(symbol.clone()))?;
        require(!coefficient.0.is_negative(), FunctionFlaw::NegativeCoefficient(symbol.clone()))?;
    }
    work.keep(lists.len())?;
    Ok(lists.iter().map(|monomials| Polynomial::of(monomials, work)).collect::<Result<_, _>>()?)
}
