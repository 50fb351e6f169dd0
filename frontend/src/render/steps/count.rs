//! Counting steps with a measure.

use std::collections::BTreeSet;

use surely_kernel::Strategy;
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::{AdpProblem, RuntimeProblem};
use surely_kernel::interpretations::demand::{demands, demands_on_all};
use surely_kernel::interpretations::multilinear::Interpretation;
use surely_kernel::interpretations::{moments as sizes, piecewise as pieces};
use surely_kernel::limits::Work;
use surely_kernel::rejection::Rejection;
use surely_kernel::rules::adps::filtered_reduction_pair::filtered;
use surely_kernel::rules::adps::finite_model::FiniteModel;
use surely_kernel::rules::adps::piecewise_linear::Conditions;
use surely_kernel::rules::runtime::count::{self, Count, Measure};
use surely_kernel::rules::runtime::moments::{self, Moments};

use super::interpretation::{self, Side, Values};
use super::{Explained, finite_model, piecewise};
use crate::render::claim;
use crate::render::document::{Row, Status};
use crate::render::formulas::{Unknowns, value_of};
use crate::render::inline::{Span, Text, plural};
use crate::render::writer::Writer;

const ZERO: &str = ". A symbol that is not listed has the value $0$:";

pub(super) fn explain(out: &mut Writer, problem: &RuntimeProblem, step: &Count, work: &Work) -> Explained {
    let is_nested = count::has_nested_calls(problem, &step.measure);
    let counting = Counting { problem, step, counted: &step.rules, is_nested, work };
    let title = match &step.measure {
        Measure::Monotone { interpretation } => counting.monotone(out, interpretation)?,
        Measure::Multilinear { interpretation } => counting.multilinear(out, interpretation)?,
        Measure::Piecewise { functions } => counting.piecewise(out, functions)?,
        Measure::Moments(moments) => counting.moments(out, moments)?,
        Measure::FiniteModel { free, states, values } => {
            counting.annotate(out)?;
            let model =
                FiniteModel { free: *free, states: states.clone(), values: values.clone(), strict: BTreeSet::new() };
            finite_model::show(out, &model, "an annotated term");
            out.say(text!["Going through all states of the variables shows that no step increases the expected sum."]);
            "Counting with a finite model"
        }
    };
    out.say(text![
        "Each step with ",
        Text::labels(step.rules.iter().copied()),
        " lowers the measure by at least $1$ on average. So the expected number of these steps is ",
        claim::at_most(count::check(problem, step, work)?),
        "."
    ]);
    Ok(title)
}

struct Counting<'a> {
    problem: &'a RuntimeProblem,
    step: &'a Count,
    counted: &'a BTreeSet<RuleId>,
    is_nested: bool,
    work: &'a Work,
}

impl Counting<'_> {
    /// Says what the measure sums up, and gives the ADPs with these annotations.
    fn annotate(&self, out: &mut Writer) -> Result<AdpProblem, Rejection> {
        out.say(text![
            "The measure of a term is the sum of the values of its calls that may lead to ",
            Text::labels(self.counted.iter().copied()),
            ". They are marked with $#$."
        ]);
        if !self.step.callers.is_empty() {
            out.say(text![
                "The calls of ",
                Text::labels(self.step.callers.iter().copied()),
                " are left out. Their number has a bound already, and each adds at most the greatest value of a call."
            ]);
        }
        count::annotated(self.problem, self.step, self.work)
    }

    /// The rules that have an inequality between sums.
    fn with_sums(&self, adps: &AdpProblem) -> BTreeSet<RuleId> {
        adps.annotated().keys().chain(self.counted).copied().collect()
    }

    fn marked(&self, id: RuleId, mut rows: Vec<Row>) -> Vec<Row> {
        for row in rows.iter_mut().filter(|_| self.counted.contains(&id)) {
            (row.relation, row.status) = (">", Status::Strict);
        }
        rows
    }

    fn monotone(&self, out: &mut Writer, functions: &Interpretation) -> Explained {
        interpretation::show(
            out,
            functions,
            ". It is strictly monotone. A constant that is not listed has the value $0$:",
        );
        let mut values = Values::new(out.notation, functions, self.work)?;
        out.say(text!["The measure of a term is its value. No rule increases its expectation:"]);
        out.computed_table(self.problem.live().iter(), |(id, rule)| {
            Ok(self.marked(id, values.rows(id, rule, Side::Terms, None)?))
        })?;
        Ok("Counting with a monotone interpretation")
    }

    fn multilinear(&self, out: &mut Writer, functions: &Interpretation) -> Explained {
        let mut adps = self.annotate(out)?;
        interpretation::show(out, functions, ZERO);
        let mut values = Values::new(out.notation, functions, self.work)?;
        out.say(text!["No rule increases the expected sum:"]);
        out.computed_table(self.with_sums(&adps), |id| {
            Ok(self.marked(id, values.rows(id, adps.all().get(id)?, Side::Sums(&adps), None)?))
        })?;
        if !self.is_nested && adps.strategy() == Strategy::Innermost {
            adps = filtered(&adps, functions, self.work)?;
        }
        if !adps.flagged().is_empty() {
            out.say(text!["These rules may rewrite below a call. None increases the expected value of a term:"]);
            out.computed_table(adps.flagged().iter(), |(id, rule)| values.rows(id, rule, Side::Terms, None))?;
        }
        Ok("Counting with an interpretation")
    }

    fn piecewise(&self, out: &mut Writer, functions: &[pieces::Function]) -> Explained {
        let (adps, algebra) = (self.annotate(out)?, pieces::Algebra::new(functions, self.work)?);
        piecewise::show_functions(out, functions, self.work)?;
        let demands = match self.is_nested {
            true => demands_on_all(adps.flagged(), &algebra.needs),
            false => demands(&adps, &algebra.needs, self.work)?,
        };
        let conditions = Conditions { algebra: &algebra, invariant: None, work: self.work };
        piecewise::show_inequalities(out, &adps, &conditions, &demands, self.counted)?;
        Ok("Counting with piecewise-linear functions")
    }

    fn moments(&self, out: &mut Writer, step: &Moments) -> Explained {
        let (adps, notation) = (self.annotate(out)?, out.notation);
        let remark = ". It gives each call a cost, and each other term a size. What is not listed has the value $0$:";
        interpretation::show(out, &step.interpretation, remark);
        show_random_symbols(out, step);
        let mut algebra = sizes::Algebra::new(&step.interpretation, &step.random, self.work)?;
        out.say(text!["The cost of a call covers the expected cost of the calls that it makes:"]);
        out.computed_table(self.with_sums(&adps).difference(&step.restarts), |&id| {
            let (rule, side) = (adps.all().get(id)?, Side::Sums(&adps));
            let (left, right) = moments::costs(&adps, id, &mut algebra, self.work)?;
            let unknowns = Unknowns { notation, binder: Some(rule.lhs()), dimension: 1 };
            let calls =
                adps.annotated().contains_key(&id).then(|| text!["$ = $", side.expectation(notation, id, rule)]);
            let left = text![side.left(notation, rule.lhs()), "$ = $", unknowns.polynomial(&left)];
            Ok(self.marked(id, vec![Row::new(left, "≥", text![unknowns.polynomial(&right), calls]).labelled(id)]))
        })?;
        let usable = moments::usable_rules(&adps, &algebra, self.is_nested, self.work)?;
        if !usable.is_empty() {
            out.say(text![
                "A cost may depend on the results of ",
                Text::labels(usable.iter().copied()),
                plural(usable.len(), ". It keeps", ". They keep"),
                " within these bounds on the sizes."
            ]);
        }
        if !step.restarts.is_empty() {
            out.say(text![
                "The calls of ",
                Text::labels(step.restarts.iter().copied()),
                " are not paid for. Their number has a bound already, and each starts the count anew with at most the \
                 cost of the start term."
            ]);
        }
        Ok("Counting with sizes and costs")
    }
}

fn show_random_symbols(out: &mut Writer, step: &Moments) {
    if step.random.is_empty() {
        return;
    }
    let notation = out.notation;
    out.say(text!["These calls have results of random size, so each power of that size has a bound on its mean:"]);
    let all =
        step.random.iter().flat_map(|random| (1..).zip(&random.moments).map(move |moment| (&random.symbol, moment)));
    out.table(all, |(symbol, (power, moment)): (_, (usize, _))| {
        let size = text![value_of(notation.generic(symbol, false)), (power > 1).then(|| Span::Exponent(text![power]))];
        let bound = Unknowns { notation, binder: None, dimension: 1 }.monomials(moment);
        Row::new(text![Span::Operation("E"), "$($", size, "$)$"], "≤", bound)
    });
}
