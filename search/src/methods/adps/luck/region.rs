//! A region that no branch leaves: a classical order in which no pair rises, and which bounds the cut's arguments.

use num_traits::One;
use surely_kernel::Strategy;
use surely_kernel::arithmetic::{Affine, Exact, Monomial, Rational};
use surely_kernel::goals::{AdpProblem, DpProblem};
use surely_kernel::interpretations::path_order::{Entry, Meaning};
use surely_kernel::interpretations::piecewise::{Function, Tree};
use surely_kernel::limits::Work;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::Symbol;

use crate::engine::Budget;
use crate::methods::pairs::orders::{Bounds, Maxima, Template};

pub(super) fn find(problem: &AdpProblem, cut: &[Symbol], reached: &RuleSet, budget: &Budget) -> Option<Vec<Function>> {
    (problem.strategy() == Strategy::Innermost).then_some(())?;
    let mut inspected = Vec::from_iter(reached.inspected());
    inspected.sort_unstable();
    bounding(&problem.classical(), &Bounds::new(cut.iter(), inspected.into_iter()), budget)
}

/// Functions that meet the bounds, and under which no pair rises.
pub(crate) fn bounding(pairs: &DpProblem, bounds: &Bounds, budget: &Budget) -> Option<Vec<Function>> {
    let sums = Template::sums(1, 1, 2, 4);
    let order = [sums, sums.maxima(Maxima::Everywhere)].iter().find_map(|kind| kind.bounded(pairs, bounds, budget))?;
    let mut functions: Vec<Function> = order.symbols.iter().map(function).collect::<Option<_>>()?;
    functions.retain(|function| function.value != Tree::Linear(zero(function.symbol.arity())));
    Some(functions)
}

/// The same function as a decision tree. An annotated symbol gets 1 more, as it must count itself.
fn function(Entry { symbol, annotated, meaning }: &Entry) -> Option<Function> {
    let Meaning::Function { components, .. } = meaning else { return None };
    let affine = |monomials: &Vec<Monomial>| {
        let mut form = zero(symbol.arity());
        if *annotated {
            form.0[0].0 = Rational::one();
        }
        for Monomial { coefficient, factors } in monomials {
            form.0[factors.first().map_or(0, |factor| factor.0 + 1)].0 += &coefficient.0;
        }
        form
    };
    let value = match &components.first()?.iter().map(affine).collect::<Vec<_>>()[..] {
        [] => Tree::Linear(affine(&Vec::new())),
        [only] => Tree::Linear(only.clone()),
        [first, second] => maximum(first, second)?,
        _ => return None,
    };
    Some(Function { symbol: symbol.clone(), annotated: *annotated, value })
}

fn maximum(first: &Affine, second: &Affine) -> Option<Tree> {
    let mut test = first.minus(second, &Work::default()).ok()?;
    test.0.resize(first.0.len(), Exact(Rational::default()));
    let (then, otherwise) = (Tree::Linear(first.clone()), Tree::Linear(second.clone()));
    Some(if test.0.iter().all(|number| number.0 >= Rational::default()) {
        then
    } else if test.0.iter().all(|number| number.0 <= Rational::default()) {
        otherwise
    } else {
        Tree::If { test, then: Box::new(then), otherwise: Box::new(otherwise) }
    })
}

fn zero(arity: usize) -> Affine {
    Affine(vec![Exact(Rational::default()); arity + 1])
}
