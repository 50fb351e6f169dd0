//! Polynomials and matrices for calls and for data at once, by SAT. Without probabilities, these are dependency tuples.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;
use surely_kernel::Growth;
use surely_kernel::arithmetic::{Factor, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::estimates::Usability;
use surely_kernel::goals::RuntimeProblem;
use surely_kernel::rules::runtime::count::{Count, Measure};
use surely_kernel::rules::runtime::growth::is_data;
use surely_kernel::rules::runtime::moments::Moments;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::Symbol;

use super::counting::{Measurer, Part};
use crate::engine::Budget;
use crate::methods::adps::reduction_pair::filter;
use crate::solvers::sat::Bit;
use crate::templates::interpretation::{Candidates, Family, Template, total_weight};
use crate::templates::polynomial::Extra;

/// How fast the values of start terms may grow.
#[derive(Clone, Copy)]
pub(crate) struct Degrees {
    /// Of each component of a value.
    pub components: &'static [usize],
    /// Of a cost.
    pub cost: usize,
    /// Whether the size of a result may have products.
    pub has_products_in_sizes: bool,
}

impl Degrees {
    /// The largest coefficient that a monomial may have. The first component of a defined symbol is a cost if
    /// nothing is annotated.
    pub(super) fn cap(&self, is_data: bool, is_cost: bool, component: usize, factors: &[Factor]) -> u64 {
        let (own, degree) =
            (self.components[component], factors.iter().map(|factor| self.components[factor.1]).sum::<usize>());
        let is_allowed = match factors {
            [Factor(_, from)] if is_data && *from == component => return u64::from(own > 0),
            _ if is_data => degree < own,
            _ if is_cost => degree <= self.cost,
            _ => factors.len() < 2 || self.has_products_in_sizes,
        };
        if is_allowed { u64::MAX } else { 0 }
    }
}

/// Without degrees, the growth is exponential at most.
pub(super) fn growth(degrees: Option<Degrees>) -> Growth {
    degrees.map_or(Growth::Exponential, |degrees| Growth::Polynomial(degrees.cost))
}

#[derive(Clone, Copy)]
pub(crate) struct Tuples(pub Family, pub Option<Degrees>);

impl Measurer for Tuples {
    fn name(&self) -> &'static str {
        if self.0.shape.dimension == 1 { "runtime_polynomials" } else { "runtime_matrices" }
    }

    fn growth(&self) -> Growth {
        growth(self.1)
    }

    fn find(&self, part: &Part, budget: &Budget) -> Option<Count> {
        let (problem, adps) = (part.problem, part.adps(budget)?);
        // Only the measure with moments has squares. It asks that no branch raises a size.
        let has_squares = self.0.shape.extra == Extra::Squares && part.is_innermost();
        let cap = |symbol: &Symbol, annotated: bool, component: usize, factors: &[Factor]| match (factors, self.1) {
            ([first, second], _) if first.0 == second.0 && !has_squares => 0,
            (_, Some(degrees)) => degrees.cap(!annotated && is_data(problem, symbol), annotated, component, factors),
            (_, None) => u64::MAX,
        };
        let mut template = Template::new(self.0, problem.live().iter().map(|(_, rule)| rule), budget).with_cap(&cap);
        let usable: BTreeMap<RuleId, Bit> = if part.is_basic() && part.is_innermost() {
            let usability = if has_squares { Usability::ByRoot } else { Usability::ByUnification };
            filter::usable(&adps, usability, &mut template, &budget.work())?
        } else {
            problem.live().iter().map(|(id, _)| (id, Bit::TRUE)).collect()
        };
        let mut candidates = Candidates::new();
        for &adp in adps.annotated().keys() {
            let rule = problem.live().get(adp).ok()?;
            let (left, mut sums) = (template.annotated_value(rule.lhs())?, Vec::new());
            for branch in 0..rule.branches().len() {
                let calls = adps.annotations_in(adp, branch).iter();
                let summands = calls.map(|mark| Some((BigUint::one(), template.annotated_value(&mark.pair.rhs)?)));
                let summands: Vec<_> = summands.collect::<Option<_>>()?;
                sums.push(template.combine(&summands));
            }
            let comparison = template.compare_with_mean(&left, rule, &sums);
            template.circuit.require(comparison.weak);
            candidates.extend(part.wanted.contains(&adp).then(|| (adp, vec![comparison.strict])));
            template.has_room()?;
        }
        for (&id, &usable) in &usable {
            let (left, branches) = template.require_weak_rule(usable, problem.live().get(id).ok()?)?;
            for right in branches.iter().filter(|_| has_squares && branches.len() > 1) {
                let stays = template.compare(&left, right).weak;
                template.circuit.require_implication(usable, stays);
            }
        }
        let (mut interpretation, strict) = template.solve(&candidates)?;
        let counted: BTreeSet<RuleId> = strict.iter().map(|strict| strict.rule).collect();
        let scale = common_weight(problem, &counted)?;
        let costs = interpretation.functions.iter_mut().filter(|function| function.annotated);
        costs
            .flat_map(|cost| cost.components.iter_mut().flatten())
            .for_each(|monomial| monomial.coefficient.0 *= &scale);
        let measure = match has_squares {
            true => Measure::Moments(Moments { interpretation, random: Vec::new(), restarts: BTreeSet::new() }),
            false => Measure::Multilinear { interpretation },
        };
        part.step(counted, measure, budget)
    }
}

/// If natural values fall in the mean of each of the rules, their multiples by this fall by 1.
pub(super) fn common_weight(problem: &RuntimeProblem, rules: &BTreeSet<RuleId>) -> Option<Rational> {
    let live: &RuleSet = problem.live();
    let weights = rules.iter().map(|&id| live.get(id).ok().map(total_weight));
    Some(weights.collect::<Option<Vec<_>>>()?.iter().fold(BigInt::one(), |common, weight| common.lcm(weight)).into())
}
