//! The least linear function of each helper, with rational coefficients, where data counts by its size.

use surely_kernel::goals::AdpProblem;
use surely_kernel::statement::Rule;

use super::form::{Domain, Form};
use super::functions::Functions;
use super::ranking::expectation;
use crate::analyses::calls::recursive_groups;
use crate::analyses::sorts::Sorts;
use crate::engine::Budget;
use crate::solvers::lp::{Linear, Number, Program};

/// How much more a coefficient weighs than a constant, when the functions are made least.
const WEIGHT_OF_A_SLOPE: i64 = 1_000;

/// How the true ADPs must be oriented.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Orientation {
    InExpectation,
    InEachBranch,
}

/// Functions without unknowns for all symbols that are not annotated. Callees come first, so that the unknowns of
/// one program seldom multiply.
pub(crate) fn fit<'a>(
    problem: &'a AdpProblem,
    sorts: &Sorts<'a>,
    orientation: Orientation,
    work: usize,
    budget: &Budget,
) -> Option<Functions<'a>> {
    let (rules, mut functions) = (problem.flagged(), Functions::default());
    for symbol in sorts.symbols().filter(|symbol| sorts.is_matched(symbol) && !rules.defines(symbol)) {
        let constant = Number::from(i64::from(symbol.arity() > 0));
        functions.insert_shape(symbol, constant.into(), sorts.size_arguments(symbol).into_iter().map(i64::from));
    }
    for group in recursive_groups(rules) {
        let (mut lp, mut total) = (Program::new(work, budget), Linear::default());
        for &symbol in &group {
            let unknowns: Vec<_> = (0..=symbol.arity()).map(|_| lp.non_negative()).collect();
            for (place, &unknown) in unknowns.iter().enumerate() {
                total.add_term(&Number::from(if place == 0 { 1 } else { WEIGHT_OF_A_SLOPE }), unknown);
            }
            functions.insert(symbol, false, Form(unknowns.into_iter().map(Linear::from).collect()));
        }
        for (_, rule) in group.iter().flat_map(|symbol| rules.with_root(symbol)) {
            for drop in required_drops(&functions, rule, orientation)? {
                Domain::default().require(&mut lp, &drop, &Linear::default());
            }
        }
        lp.minimize(&total).ok()?;
        group.iter().for_each(|symbol| functions.fix(symbol, &lp));
    }
    Some(functions)
}

fn required_drops(functions: &Functions, rule: &Rule, orientation: Orientation) -> Option<Vec<Form>> {
    let drops = functions.drops(rule)?;
    Some(if orientation == Orientation::InEachBranch { drops } else { vec![expectation(rule, &drops)] })
}
