//! The bound with its constants, which the checked steps of a proof give for one basic term.
//!
//! It is a polynomial in the sizes of the term's variables. A size is a number of symbols.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};

use super::count::{Count, Measure};
use super::growth::increments;
use crate::arithmetic::{Factor, Polynomial, Rational};
use crate::base::ids::{AnnotationId, RuleId};
use crate::base::limits::Work;
use crate::goals::{AdpProblem, RuntimeProblem};
use crate::interpretations::finite_model::Model;
use crate::interpretations::multilinear::Interpretation;
use crate::interpretations::{moments, multilinear, piecewise};
use crate::rejection::Rejection;
use crate::terms::Term;

/// The steps that have been taken into account. `None` from a method says that the step gives no constants.
pub struct Tally<'a> {
    start: &'a Term,
    /// Each bounds the steps of a set of rules.
    bounds: Vec<Polynomial>,
    /// For each counted rule, the place of its bound.
    places: BTreeMap<RuleId, usize>,
    work: &'a Work,
}

impl<'a> Tally<'a> {
    pub(crate) fn new(start: &'a Term, work: &'a Work) -> Self {
        Self { start, bounds: Vec::new(), places: BTreeMap::new(), work }
    }

    pub(crate) fn total(&self) -> Option<Polynomial> {
        let mut total = Polynomial::default();
        self.bounds.iter().try_for_each(|bound| total.add_scaled(&Rational::one(), bound, self.work)).ok()?;
        Some(total)
    }

    pub(crate) fn count(&mut self, problem: &RuntimeProblem, step: &Count) -> Option<()> {
        let mut bound = self.measure(problem, step).ok()??;
        if let Measure::Moments(moments) = &step.measure {
            let adps = problem.calls().ok()?.leading_to(&step.rules, self.work).ok()?;
            let calls = adps.annotations().map(|(call, _)| call).filter(|call| moments.restarts.contains(&call.adp));
            bound = bound.times(&self.calls_made(&adps, calls, Rational::one())?, self.work).ok()?;
        }
        if !step.callers.is_empty() {
            let graph = problem.calls().ok()?;
            let (_, calls) = graph.leading_between(&step.callers, &step.rules, self.work).ok()?;
            let made = self.calls_made(graph.adps(), calls.into_iter(), Rational::zero())?;
            bound.add_scaled(&greatest_value(&step.measure), &made, self.work).ok()?;
        }
        self.places.extend(step.rules.iter().map(|&rule| (rule, self.bounds.len())));
        self.bounds.push(bound);
        Some(())
    }

    pub(crate) fn propagate(&mut self, problem: &RuntimeProblem, rule: RuleId) -> Option<()> {
        let graph = problem.calls().ok()?;
        let is_first = self.start.root() == Some(problem.all.get(rule).ok()?.root());
        let at_the_start = if is_first { Rational::one() } else { Rational::zero() };
        let bound = self.calls_made(graph.adps(), graph.callers(rule).iter().copied(), at_the_start)?;
        self.places.insert(rule, self.bounds.len());
        self.bounds.push(bound);
        Some(())
    }

    /// `more`, plus how often the calls are made. Of the rules that share a bound, the one with the most calls counts.
    fn calls_made(
        &self,
        adps: &AdpProblem,
        calls: impl Iterator<Item = AnnotationId>,
        more: Rational,
    ) -> Option<Polynomial> {
        let mut means: BTreeMap<RuleId, Rational> = BTreeMap::new();
        for call in calls {
            let branch = adps.annotation(call).ok()?.branch;
            *means.entry(call.adp).or_default() += &adps.all.get(call.adp).ok()?.branches()[branch].probability;
        }
        let mut factors: BTreeMap<usize, Rational> = BTreeMap::new();
        for (rule, mean) in means {
            let factor = factors.entry(*self.places.get(&rule)?).or_default();
            *factor = mean.max(factor.clone());
        }
        let mut total = Polynomial::monomial(more, Vec::new());
        factors.iter().try_for_each(|(&at, factor)| total.add_scaled(factor, &self.bounds[at], self.work)).ok()?;
        Some(total)
    }

    /// A bound on the measure of the start term.
    fn measure(&self, problem: &RuntimeProblem, step: &Count) -> Result<Option<Polynomial>, Rejection> {
        let (start, work) = (self.start, self.work);
        let (value, interpretation) = match &step.measure {
            Measure::Monotone { interpretation } => {
                (multilinear::Algebra::new(interpretation, work)?.value(start)?[0].clone(), interpretation)
            }
            Measure::Multilinear { interpretation } => {
                (multilinear::Algebra::new(interpretation, work)?.annotated_value(start)?[0].clone(), interpretation)
            }
            Measure::Moments(step) => {
                let algebra = moments::Algebra::new(&step.interpretation, &step.random, work)?;
                (algebra.cost_of_redex(start)?, &step.interpretation)
            }
            Measure::Piecewise { functions } => return self.piecewise(problem, functions),
            Measure::FiniteModel { free, states, values } => {
                let model = Model::new(*free, states, values, work)?;
                let mut most = Rational::zero();
                for case in model.cases_of(start, work)? {
                    most = most.max(model.annotated_value(start, &case)?.clone());
                }
                return Ok(Some(Polynomial::monomial(most, Vec::new())));
            }
        };
        if value.terms().keys().all(Vec::is_empty) {
            return Ok(Some(value));
        }
        let Some(degrees) = &step.degrees else { return Ok(None) };
        let bounds = components(problem, interpretation, degrees, work)?;
        let of_variable = |Factor(variable, component): Factor, power| -> Result<Polynomial, Rejection> {
            let size = |_, power| Polynomial::factor(Factor(variable, 0)).power(power, work);
            Ok(bounds[component].map_powers(work, size)?.power(power, work)?)
        };
        value.map_powers(work, of_variable).map(Some)
    }

    fn piecewise(
        &self,
        problem: &RuntimeProblem,
        functions: &[piecewise::Function],
    ) -> Result<Option<Polynomial>, Rejection> {
        let data = functions.iter().filter(|function| !function.annotated && !problem.all.defines(&function.symbol));
        let leaves: Vec<_> = data.flat_map(|function| function.value.leaves()).collect();
        let is_additive = leaves.iter().flat_map(|leaf| leaf.0.iter().skip(1)).all(|slope| slope.0 <= Rational::one());
        let increment = leaves.iter().map(|leaf| leaf.0[0].0.clone()).fold(Rational::zero(), Rational::max);
        let (algebra, mut most) = (piecewise::Algebra::new(functions, self.work)?, Polynomial::default());
        for (_, values) in algebra.push(self.start, true, vec![piecewise::Piece::default()], self.work)? {
            for (place, number) in values[0].0.iter().enumerate().filter(|(_, number)| number.0.is_positive()) {
                let summand = match place.checked_sub(1) {
                    None => Polynomial::monomial(number.0.clone(), Vec::new()),
                    Some(var) if is_additive => Polynomial::monomial(&number.0 * &increment, vec![Factor(var, 0)]),
                    Some(_) => return Ok(None),
                };
                most.raise_to(&summand, self.work)?;
            }
        }
        Ok(Some(most))
    }
}

/// What no annotated term exceeds, for a bounded measure.
fn greatest_value(measure: &Measure) -> Rational {
    let values: Vec<Rational> = match measure {
        Measure::FiniteModel { values, .. } => {
            values.iter().flat_map(|table| &table.entries).map(|(_, value)| value.0.clone()).collect()
        }
        Measure::Piecewise { functions } => {
            let leaves = functions.iter().filter(|own| own.annotated).flat_map(|own| own.value.leaves());
            leaves.map(|leaf| leaf.0[0].0.clone()).collect()
        }
        _ => {
            let functions = measure.interpretation().into_iter().flat_map(|interpretation| &interpretation.functions);
            let costs = functions.filter(|function| function.annotated).flat_map(|cost| cost.components.first());
            costs.map(|cost| cost.iter().map(|monomial| &monomial.coefficient.0).sum()).collect()
        }
    };
    values.into_iter().fold(Rational::zero(), Rational::max)
}

/// For each component, a bound on its value for a constructor term, in the size of that term. Each symbol of the term
/// adds at most the greatest increment, in which only components of a lower degree occur.
fn components(
    problem: &RuntimeProblem,
    interpretation: &Interpretation,
    degrees: &[u8],
    work: &Work,
) -> Result<Vec<Polynomial>, Rejection> {
    let data = interpretation.functions.iter().filter(|own| !own.annotated && !problem.all.defines(&own.symbol));
    let increments = data.map(|function| increments(function, degrees, work)).collect::<Result<Vec<_>, _>>()?;
    let mut order: Vec<usize> = (0..degrees.len()).collect();
    order.sort_by_key(|&component| degrees[component]);
    let mut bounds = vec![Polynomial::default(); degrees.len()];
    for component in order {
        let mut most = Polynomial::default();
        for increment in &increments {
            let in_size = increment[component].map_powers(work, |factor, power| bounds[factor.1].power(power, work))?;
            most.raise_to(&in_size, work)?;
        }
        let symbols = Polynomial::factor(Factor(0, 0)).power(usize::from(degrees[component] > 0), work)?;
        bounds[component] = most.times(&symbols, work)?;
    }
    Ok(bounds)
}
