//! How the measure of a start term grows with its size. The measure must have been checked to be well-formed.

use num_traits::{One, Signed};

use super::count::{Count, Measure};
use crate::arithmetic::{Factor, Polynomial, Rational};
use crate::base::limits::Work;
use crate::goals::RuntimeProblem;
use crate::interpretations::multilinear::{Function, Interpretation};
use crate::interpretations::piecewise;
use crate::rejection::{Rejection, RuntimeFlaw, require};
use crate::statement::{Growth, StartTerms};
use crate::terms::Symbol;

/// Whether the values of annotated terms have a common bound.
pub(super) fn is_bounded(measure: &Measure) -> bool {
    match measure {
        Measure::Monotone { .. } => false,
        Measure::FiniteModel { .. } => true,
        Measure::Piecewise { functions } => {
            slopes(functions.iter().filter(|function| function.annotated)).all(|slope| !slope.is_positive())
        }
        Measure::Multilinear { .. } | Measure::Moments(_) => {
            let functions = measure.interpretation().into_iter().flat_map(|interpretation| &interpretation.functions);
            let costs = functions.filter(|function| function.annotated).flat_map(|cost| cost.components.first());
            costs.flatten().all(|monomial| monomial.factors.is_empty())
        }
    }
}

pub fn of(problem: &RuntimeProblem, step: &Count, work: &Work) -> Result<Growth, Rejection> {
    // (1) The constants rely on this even where the class does not.
    let dimension = step.measure.interpretation().map(|interpretation| interpretation.dimension);
    require(step.degrees.as_ref().is_none_or(|degrees| Some(degrees.len()) == dimension), RuntimeFlaw::Degrees)?;
    let calls = problem.calls_at_the_start();
    Ok(match &step.measure {
        measure if is_bounded(measure) => calls,
        Measure::FiniteModel { .. } => calls,
        Measure::Piecewise { functions } => {
            let data = functions.iter().filter(|function| !function.annotated && is_data(problem, &function.symbol));
            let is_additive = slopes(data).all(|slope| *slope <= Rational::one());
            calls.times(if is_additive { Growth::Polynomial(1) } else { Growth::Exponential })
        }
        Measure::Monotone { interpretation } => {
            let growth = polynomial(problem, interpretation, step.degrees.as_deref(), false, work)?;
            match (problem.start, &step.degrees) {
                (StartTerms::Basic, _) | (_, None) => growth,
                (_, Some(degrees)) => calls.max(Growth::Polynomial(degrees[0].into())),
            }
        }
        // The moments of a start term's calls are no sizes.
        Measure::Moments(moments) if problem.start != StartTerms::Basic && !moments.random.is_empty() => Growth::Finite,
        Measure::Multilinear { interpretation } | Measure::Moments(super::moments::Moments { interpretation, .. }) => {
            calls.times(polynomial(problem, interpretation, step.degrees.as_deref(), true, work)?)
        }
    })
}

/// Whether the symbol can stand below the root of a start term.
pub fn is_data(problem: &RuntimeProblem, symbol: &Symbol) -> bool {
    problem.start != StartTerms::Basic || !problem.all.defines(symbol)
}

fn slopes<'a>(functions: impl Iterator<Item = &'a piecewise::Function>) -> impl Iterator<Item = &'a Rational> {
    let leaves = functions.flat_map(|function| function.value.leaves());
    leaves.flat_map(|leaf| leaf.0.iter().skip(1)).map(|slope| &slope.0)
}

/// The growth of the first components of the annotated functions, or of the others, on the data of a start term.
fn polynomial(
    problem: &RuntimeProblem,
    interpretation: &Interpretation,
    degrees: Option<&[u8]>,
    annotated: bool,
    work: &Work,
) -> Result<Growth, Rejection> {
    let functions = || interpretation.functions.iter();
    let mut data = functions().filter(|function| !function.annotated && is_data(problem, &function.symbol));
    let Some(degrees) = degrees else {
        let is_multilinear = data.flat_map(|function| function.components.iter().flatten()).all(|m| m.is_multilinear());
        return Ok(if is_multilinear { Growth::Exponential } else { Growth::Finite });
    };
    data.try_for_each(|function| increments(function, degrees, work).map(drop))?;
    let roots = functions().filter(|function| function.annotated == annotated && problem.all.defines(&function.symbol));
    let monomials = roots.flat_map(|function| function.components.first()).flatten();
    Ok(Growth::Polynomial(monomials.map(|monomial| degree(&monomial.factors, degrees)).max().unwrap_or(0)))
}

fn degree(factors: &[Factor], degrees: &[u8]) -> usize {
    factors.iter().map(|factor| usize::from(degrees[factor.1])).sum()
}

/// (2) What the symbol adds, in each component, to the same component of its arguments. That must have a lower degree
/// than the component. One of the degree 0 must be a constant.
pub fn increments(function: &Function, degrees: &[u8], work: &Work) -> Result<Vec<Polynomial>, Rejection> {
    let mut increments = Vec::new();
    for (component, monomials) in function.components.iter().enumerate() {
        let (own, mut increment) = (usize::from(degrees[component]), Polynomial::default());
        for (factors, coefficient) in Polynomial::of(monomials, work)?.terms() {
            let is_kept = own > 0 && matches!(factors[..], [Factor(_, from)] if from == component);
            let is_small = factors.is_empty() || degree(factors, degrees) < own;
            let fits = if is_kept { *coefficient <= Rational::one() } else { is_small };
            require(fits, RuntimeFlaw::GrowsTooFast(function.symbol.clone(), component))?;
            if !is_kept {
                increment.add_scaled(coefficient, &Polynomial::monomial(Rational::one(), factors.clone()), work)?;
            }
        }
        increments.push(increment);
    }
    Ok(increments)
}
