//! Counting steps with a measure: no step raises its expectation, and each step of some rules lowers that by 1.
//! Then these rules are used, on average, at most as often as the measure of the start term says.

use std::collections::BTreeSet;

use num_traits::One;
use serde::{Deserialize, Serialize};

use super::growth;
use super::moments::{self, Moments};
use crate::arithmetic::{Exact, Polynomial, Rational};
use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::goals::{AdpProblem, RuntimeProblem};
use crate::interpretations::demand::{demands, demands_on_all};
use crate::interpretations::multilinear::{Algebra, Interpretation};
use crate::interpretations::piecewise;
use crate::interpretations::tables::{State, Table};
use crate::rejection::{GoalFlaw, Rejection, RuntimeFlaw, require};
use crate::rules::adps::filtered_reduction_pair::filtered;
use crate::rules::adps::finite_model::{self, FiniteModel, Purpose};
use crate::rules::adps::{piecewise_linear, reduction_pair};
use crate::rules::system::monotone_order;
use crate::statement::{Growth, StartTerms, Strategy};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Count {
    pub rules: BTreeSet<RuleId>,
    pub measure: Measure,
    /// For each component of a polynomial measure, the degree with which it grows in the size of a term.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub degrees: Option<Vec<u8>>,
    /// Rules with a bound, whose calls a bounded measure does not pay for.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub callers: BTreeSet<RuleId>,
}

/// The first is the value of the whole term. The others are #-sums over the calls that may lead to the counted rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum Measure {
    Monotone { interpretation: Interpretation },
    Multilinear { interpretation: Interpretation },
    Piecewise { functions: Vec<piecewise::Function> },
    FiniteModel { free: usize, states: Vec<Table<State>>, values: Vec<Table<Exact>> },
    Moments(Moments),
}

impl Measure {
    /// The polynomials of the symbols and the annotated symbols, if the measure has such.
    pub fn interpretation(&self) -> Option<&Interpretation> {
        match self {
            Self::Monotone { interpretation } | Self::Multilinear { interpretation } => Some(interpretation),
            Self::Moments(moments) => Some(&moments.interpretation),
            Self::Piecewise { .. } | Self::FiniteModel { .. } => None,
        }
    }
}

pub(crate) fn apply(problem: &RuntimeProblem, step: &Count, work: &Work) -> Result<RuntimeProblem, Rejection> {
    let (growth, mut rest) = (check(problem, step, work)?, problem.clone());
    step.rules.iter().try_for_each(|&rule| rest.count(rule, growth))?;
    Ok(rest)
}

/// Checks the measure, and gives its growth.
pub fn check(problem: &RuntimeProblem, step: &Count, work: &Work) -> Result<Growth, Rejection> {
    let adps = || annotated(problem, step, work);
    let of_callers = class_of_callers(problem, step, work)?;
    let (mut factor, is_nested) = (Growth::Polynomial(0), has_nested_calls(problem, &step.measure));
    match &step.measure {
        Measure::Monotone { interpretation } => monotone(problem, interpretation, &step.rules, work)?,
        Measure::Multilinear { interpretation } => multilinear(&adps()?, interpretation, &step.rules, is_nested, work)?,
        Measure::Piecewise { functions } => piecewise(&adps()?, functions, &step.rules, is_nested, work)?,
        Measure::FiniteModel { free, states, values } => {
            let model =
                FiniteModel { free: *free, states: states.clone(), values: values.clone(), strict: step.rules.clone() };
            finite_model::check(&adps()?, &model, Purpose::Count { is_nested }, work)?;
        }
        Measure::Moments(moments) => factor = moments::check(problem, moments, &step.rules, is_nested, work)?,
    }
    Ok(growth::of(problem, step, work)?.times(factor).max(of_callers))
}

/// The ADPs with the annotations that a sum over calls adds up.
pub fn annotated(problem: &RuntimeProblem, step: &Count, work: &Work) -> Result<AdpProblem, Rejection> {
    problem.calls()?.leading_between(&step.callers, &step.rules, work).map(|(adps, _)| adps)
}

/// Each call that a caller makes is charged at most the bound of the measure, so the callers' classes carry over.
fn class_of_callers(problem: &RuntimeProblem, step: &Count, work: &Work) -> Result<Growth, Rejection> {
    let mut class = Growth::Polynomial(0);
    if !step.callers.is_empty() {
        // (1)
        require(problem.strategy == Strategy::Innermost, GoalFlaw::NotInnermost)?;
        // (2)
        let is_bounded = growth::is_bounded(&step.measure) && !matches!(step.measure, Measure::Moments(_));
        require(is_bounded, RuntimeFlaw::Callers)?;
    }
    // (3)
    for &rule in work.over(&step.callers)? {
        class = class.max(*problem.counted().get(&rule).ok_or(RuntimeFlaw::NotCounted(rule))?);
    }
    Ok(class)
}

/// Whether the measure has to bear any call below any other, as a start term can have them. Under innermost rewriting
/// each call of the start term first fires on normal forms, so a bounded measure need not.
pub fn has_nested_calls(problem: &RuntimeProblem, measure: &Measure) -> bool {
    problem.start != StartTerms::Basic && !(problem.strategy == Strategy::Innermost && growth::is_bounded(measure))
}

/// `left ≥ right + 1`, for all values of the variables.
pub(super) fn require_fall(rule: RuleId, left: &Polynomial, right: &Polynomial, work: &Work) -> Result<(), Rejection> {
    let one = Polynomial::monomial(Rational::one(), Vec::new());
    require(left.minus(right, work)?.dominates(&one, work)?, RuntimeFlaw::FallsTooLittle(rule))
}

fn monotone(
    problem: &RuntimeProblem,
    interpretation: &Interpretation,
    counted: &BTreeSet<RuleId>,
    work: &Work,
) -> Result<(), Rejection> {
    let mut algebra = Algebra::new(interpretation, work)?;
    // (1)
    monotone_order::symbols_are_strictly_monotone(&problem.live, &algebra)?;
    // (2)
    monotone_order::no_rule_rises_in_expectation(&problem.live, &mut algebra)?;
    // (3)
    for &id in counted {
        let rule = problem.live.get(id)?;
        let (left, right) = (algebra.value(rule.lhs())?, algebra.expected(rule, |algebra, _, rhs| algebra.value(rhs))?);
        require_fall(id, &left[0], &right[0], work)?;
    }
    Ok(())
}

fn multilinear(
    adps: &AdpProblem,
    interpretation: &Interpretation,
    counted: &BTreeSet<RuleId>,
    is_nested: bool,
    work: &Work,
) -> Result<(), Rejection> {
    let mut algebra = Algebra::new(interpretation, work)?;
    // (1)
    reduction_pair::no_sum_rises_in_expectation(adps, &mut algebra)?;
    // (2)
    for &adp in counted {
        let (left, right) = reduction_pair::expected_sums(adps, adp, &mut algebra)?;
        require_fall(adp, &left[0], &right[0], work)?;
    }
    // (3)
    if is_nested || adps.strategy != Strategy::Innermost {
        return reduction_pair::no_value_rises_in_expectation(adps, &mut algebra);
    }
    reduction_pair::no_value_rises_in_expectation(&filtered(adps, interpretation, work)?, &mut algebra)
}

fn piecewise(
    adps: &AdpProblem,
    functions: &[piecewise::Function],
    counted: &BTreeSet<RuleId>,
    is_nested: bool,
    work: &Work,
) -> Result<(), Rejection> {
    let algebra = piecewise::Algebra::new(functions, work)?;
    let demands =
        if is_nested { demands_on_all(&adps.flagged, &algebra.needs) } else { demands(adps, &algebra.needs, work)? };
    let conditions = piecewise_linear::Conditions { algebra: &algebra, invariant: None, work };
    // (1) and (3)
    conditions.require_decrease(adps, &demands, &BTreeSet::new())?;
    // (2)
    for &adp in counted {
        require(conditions.falls_by_one(adps, adp)?, RuntimeFlaw::FallsTooLittle(adp))?;
    }
    Ok(())
}
