//! A walk that multiplies its value, and the exponents that bound its steps.

use surely_kernel::arithmetic::Rational;
use surely_kernel::goals::AdpProblem;
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::geometric_drift::GeometricDrift;

use super::interpretation::{self, Side};
use super::{Explained, lose_annotations};
use crate::render::document::{Row, Status};
use crate::render::formulas;
use crate::render::inline::{Span, Text};
use crate::render::writer::Writer;

pub(super) fn on_adps(out: &mut Writer, problem: &AdpProblem, step: &GeometricDrift, work: &Work) -> Explained {
    let (notation, side, exponents) = (out.notation, Side::Sums(problem), step.by_adp(problem));
    interpretation::show(out, &step.interpretation, ". A symbol that is not listed has the value $0$:");
    out.say(text![
        "No branch of an ADP with the flag true increases the value of a term. No branch has two annotations, and each \
         annotated left side is at least $1$. A step multiplies that value by at most a power of ",
        &step.base.0,
        ":"
    ]);
    out.computed_table(&exponents, |(&adp, own)| {
        let rule = problem.all().get(adp)?;
        let row = |(branch, &exponent): (usize, &i32)| {
            let factor =
                text!["$($", &step.base.0, "$)$", Span::Exponent(signed(&Rational::from_integer(exponent.into())))];
            let left = text![factor, "$·$", side.left(notation, rule.lhs())];
            let right = side.branch(notation, adp, rule, branch).unwrap_or_else(|| text![0]);
            Row::new(left, "≥", right).labelled(adp).with_status(if exponent < 0 {
                Status::Strict
            } else {
                Status::Plain
            })
        };
        Ok(own.iter().enumerate().map(row).collect())
    })?;
    out.say(text!["No expected exponent is positive:"]);
    out.computed_table(&exponents, |(&adp, own)| {
        let own: Vec<Rational> = own.iter().map(|&exponent| Rational::from_integer(exponent.into())).collect();
        let rule = problem.all().get(adp)?;
        let weighted = rule.branches().iter().zip(&own);
        let summands = weighted.map(|(branch, exponent)| (&branch.probability, text!["$($", signed(exponent), "$)$"]));
        let expected = text![signed(&rule.expectation(&own, work)?), "$ = $", formulas::sum(notation, summands)];
        Ok(vec![Row::new(text![0], "≥", expected).labelled(adp)])
    })?;
    out.say(text![
        "So the logarithm of the value is a walk that does not drift up, and cannot fall far below $0$. Almost surely \
         it falls only finitely often."
    ]);
    let falling = exponents.iter().filter(|(_, own)| own.iter().any(|&exponent| exponent < 0));
    out.say(lose_annotations(falling.map(|(&adp, _)| adp).collect::<Vec<_>>().into_iter(), "a negative exponent"));
    Ok("Geometric drift")
}

fn signed(number: &Rational) -> Text {
    if *number < Rational::default() { text!["$−$", &-number] } else { text![number] }
}
