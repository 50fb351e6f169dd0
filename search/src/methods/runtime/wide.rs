//! The measures of the wide reduction pairs: piecewise-linear functions, finite models and returned constants.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use surely_kernel::Growth;
use surely_kernel::arithmetic::Rational;
use surely_kernel::certificate::Step;
use surely_kernel::estimates::Usability;
use surely_kernel::goals::{AdpProblem, Goal};
use surely_kernel::rules::adps::finite_model::FiniteModel;
use surely_kernel::rules::runtime::count::{Count, Measure};

use super::counting::{Measurer, Part};
use super::tuples::common_weight;
use crate::analyses::usable::fewer_rules;
use crate::engine::Budget;
use crate::methods::adps::piecewise_linear::{self, Aim, Piecewise};
use crate::methods::adps::reduction_pair::returned_constants;
use crate::templates::finite_model::{self, Effort, FINITE_MODELS};

#[derive(Clone, Copy)]
pub(crate) struct Pieces {
    pub effort: Piecewise,
    pub is_bounded: bool,
}

impl Measurer for Pieces {
    fn name(&self) -> &'static str {
        piecewise_linear::NAME
    }

    fn growth(&self) -> Growth {
        Growth::Polynomial(usize::from(!self.is_bounded))
    }

    fn is_bounded(&self) -> bool {
        self.is_bounded
    }

    fn find(&self, part: &Part, budget: &Budget) -> Option<Count> {
        let aim = Aim::Count { wanted: &part.wanted, is_bounded: self.is_bounded };
        let found = self.effort.search(&visible(part, self.is_bounded, budget)?, aim, budget)?;
        part.step(found.strict, Measure::Piecewise { functions: found.functions }, budget)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Model(pub Effort);

impl Measurer for Model {
    fn name(&self) -> &'static str {
        FINITE_MODELS
    }

    fn growth(&self) -> Growth {
        Growth::Polynomial(0)
    }

    fn is_bounded(&self) -> bool {
        true
    }

    fn find(&self, part: &Part, budget: &Budget) -> Option<Count> {
        let (adps, is_nested) = (visible(part, true, budget)?, !part.is_basic() && !part.is_innermost());
        let FiniteModel { free, states, values, strict } =
            finite_model::counting(&adps, &part.wanted, is_nested, self.0.grown(budget), budget)?;
        part.step(strict, Measure::FiniteModel { free, states, values }, budget)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Constants;

impl Measurer for Constants {
    fn name(&self) -> &'static str {
        "returned_constants"
    }

    fn growth(&self) -> Growth {
        Growth::Polynomial(0)
    }

    fn is_bounded(&self) -> bool {
        true
    }

    fn find(&self, part: &Part, budget: &Budget) -> Option<Count> {
        returned_constants(&part.adps(budget)?, budget, |mut interpretation| {
            let monomials = interpretation.functions.iter().flat_map(|function| function.components.iter().flatten());
            let denominator = monomials.fold(BigInt::one(), |common, own| common.lcm(own.coefficient.0.denom()));
            // Each product of probabilities in a fall may bring the denominator once more.
            let weight = common_weight(part.problem, &part.wanted)?;
            let steps = [Rational::one(), weight].into_iter().chain(std::iter::repeat_n(denominator.into(), 4));
            steps.into_iter().find_map(|scale| {
                for cost in interpretation.functions.iter_mut().filter(|function| function.annotated) {
                    cost.components.iter_mut().flatten().for_each(|monomial| monomial.coefficient.0 *= &scale);
                }
                part.step(part.wanted.clone(), Measure::Multilinear { interpretation: interpretation.clone() }, budget)
            })
        })
    }
}

/// The calls, with only the usable rules if no other matters.
fn visible(part: &Part, is_bounded: bool, budget: &Budget) -> Option<AdpProblem> {
    let adps = part.adps(budget)?;
    let usable = fewer_rules(&adps.rewriting(), adps.pairs(), Usability::ByRoot, &budget.work());
    let Some(usable) = usable.filter(|_| part.is_basic() || is_bounded) else { return Some(adps) };
    match budget.apply(&Goal::Adp(adps), &Step::UsableRules(usable)).ok()?.pop()? {
        Goal::Adp(fewer) => Some(fewer),
        _ => None,
    }
}
