//! Polynomial bounds on the sizes of results, and on their moments where they are random.
//!
//! Callees come first, so each group of symbols needs one linear program. A symbol that gets no bound must not be
//! visible to a cost.

mod inference;
mod norm;
mod open;

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::interpretations::moments::RandomSymbol;
use surely_kernel::interpretations::multilinear::Function;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term, View};

use crate::solvers::lp::{Linear, Number, Program};
pub(crate) use inference::Inference;
pub(crate) use norm::Norm;
pub(crate) use open::{Open, monomials};

#[derive(Clone)]
enum Size {
    Sure(Open),
    /// The moments, from the first on.
    Random(Vec<Open>),
}

/// How a term is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// As a normal form, in a left side. What has no sure size counts as 0.
    Normal,
    /// It must have a size in every run.
    Sure,
    Mean,
}

pub(crate) struct Sizes<'a> {
    rules: &'a RuleSet,
    sizes: FxHashMap<&'a Symbol, Size>,
    /// What stands for an unknown size where two would multiply.
    assumed: FxHashMap<&'a Symbol, Open>,
    side_conditions: RefCell<SideConditions>,
}

/// What the values that have been handed out rest on.
#[derive(Default)]
struct SideConditions {
    /// Coefficients of monomials that have no bound.
    zero: Vec<Linear>,
    /// Each symbol whose assumed size was used, the power of that, and whether in a left side.
    assumptions: Vec<(Symbol, usize, bool)>,
}

impl<'a> Sizes<'a> {
    /// Every term has the size 0, which is enough for constant costs.
    pub(crate) fn none(rules: &'a RuleSet) -> Self {
        Self { rules, sizes: FxHashMap::default(), assumed: FxHashMap::default(), side_conditions: RefCell::default() }
    }

    /// A polynomial in the arguments of a left side, at their sizes.
    pub(crate) fn at_redex(&self, polynomial: &Open, redex: &Term) -> Option<Open> {
        self.substitute(polynomial, redex, Reading::Normal, false)
    }

    /// The mean of a polynomial in the arguments of a call, once they are evaluated.
    pub(crate) fn at_call(&self, polynomial: &Open, call: &Term) -> Option<Open> {
        self.substitute(polynomial, call, Reading::Mean, false)
    }

    fn substitute(&self, polynomial: &Open, term: &Term, reading: Reading, assume: bool) -> Option<Open> {
        let mut total = Open::default();
        for (powers, coefficient) in &polynomial.0 {
            let mut product = Some(Open([(Vec::new(), coefficient.clone())].into()));
            for equal in powers.chunk_by(|a, b| a == b) {
                product = product.and_then(|product| {
                    product.times(&self.moment(
                        &term.args()[equal[0]],
                        equal.len(),
                        reading,
                        assume || !product.is_known(),
                    )?)
                });
            }
            match product {
                Some(product) => total.add_scaled(&Number::ONE, &product),
                None if coefficient.as_constant().is_none() => {
                    self.side_conditions.borrow_mut().zero.push(coefficient.clone())
                }
                None => return None,
            }
        }
        Some(total)
    }

    /// With `assume`, the result has no unknown.
    fn moment(&self, term: &Term, power: usize, reading: Reading, assume: bool) -> Option<Open> {
        let symbol = match term.view() {
            View::Var(var) => return Some(Open::monomial(vec![var.0 as usize; power])),
            View::App(symbol, _) => symbol,
        };
        let (own, exponent) = match (self.sizes.get(symbol), reading) {
            (Some(Size::Sure(size)), _) => (size, power),
            (Some(Size::Random(moments)), Reading::Mean) => (moments.get(power - 1)?, 1),
            (_, Reading::Normal) => return Some(Open::default()),
            _ => return (!self.rules.defines(symbol)).then(Open::default),
        };
        if own.is_known() || (!assume && exponent == 1) {
            return self.substitute(&own.power(exponent)?, term, reading, assume);
        }
        let assumption = (symbol.clone(), power / exponent, reading == Reading::Normal);
        self.side_conditions.borrow_mut().assumptions.push(assumption);
        self.substitute(&self.assumed.get(symbol)?.power(power)?, term, reading, true)
    }

    /// Requires what the values rest on, and says if an assumption is among that.
    pub(crate) fn require_side_conditions(&self, lp: &mut Program) -> Option<bool> {
        let SideConditions { zero, assumptions } = self.side_conditions.take();
        for coefficient in zero {
            let mut negated = Linear::default();
            negated.add_scaled(&Number::from(-1), &coefficient);
            lp.require(&negated);
        }
        for (symbol, power, is_on_the_left) in assumptions.iter().collect::<std::collections::BTreeSet<_>>() {
            let (own, assumed) = (self.polynomials(symbol).get(power - 1)?, self.assumed.get(symbol)?.power(*power)?);
            let (greater, less) = if *is_on_the_left { (own, &assumed) } else { (&assumed, own) };
            greater.require_above(less, &Linear::default(), lp);
        }
        Some(!assumptions.is_empty())
    }

    fn polynomials(&self, symbol: &Symbol) -> &[Open] {
        match self.sizes.get(symbol) {
            Some(Size::Sure(size)) => std::slice::from_ref(size),
            Some(Size::Random(moments)) => moments,
            None => &[],
        }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.rules.iter().all(|(_, rule)| self.sizes.contains_key(rule.root()))
    }

    /// The sizes and the moments on which those of the terms depend.
    pub(crate) fn read(&self, mut pending: Vec<&'a Term>) -> (Vec<Function>, Vec<RandomSymbol>) {
        let (mut functions, mut random, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        pending.reverse();
        while let Some(term) = pending.pop() {
            let Some(symbol) = term.root() else { continue };
            let polynomials = self.polynomials(symbol);
            let is_visible =
                |index: &usize| polynomials.iter().flat_map(|own| own.0.keys()).any(|own| own.contains(index));
            pending.extend((0..symbol.arity()).filter(is_visible).map(|index| &term.args()[index]));
            if !seen.insert(symbol) {
                continue;
            }
            pending.extend(
                self.rules.with_root(symbol).flat_map(|(_, rule)| rule.lhs().args().iter().chain(rule.right_sides())),
            );
            let components = polynomials.iter().map(Open::monomials).collect();
            match self.sizes.get(symbol) {
                Some(Size::Random(_)) => random.push(RandomSymbol { symbol: symbol.clone(), moments: components }),
                Some(Size::Sure(size)) if !size.0.is_empty() => {
                    functions.push(Function { symbol: symbol.clone(), annotated: false, components });
                }
                _ => {}
            }
        }
        (functions, random)
    }
}
