//! Piecewise-linear interpretations. Each inequality is shown case by case.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Signed, Zero};
use surely_kernel::arithmetic::{Affine, Exact, Rational, Region};
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::AdpProblem;
use surely_kernel::interpretations::demand::{Demand, demands};
use surely_kernel::interpretations::piecewise::{Algebra, Function, Piece, Tree};
use surely_kernel::limits::{Limit, Work};
use surely_kernel::rejection::Rejection;
use surely_kernel::rules::adps::piecewise_linear::{Conditions, PiecewiseLinear};
use surely_kernel::statement::Rule;
use surely_kernel::terms::Term;

use super::interpretation::Side;
use super::{Explained, lose_annotations};
use crate::render::document::{Row, Status};
use crate::render::formulas::{self, operands, value_of};
use crate::render::inline::Text;
use crate::render::notation::{Binder, Notation};
use crate::render::writer::Writer;

/// The most cases that are shown of one inequality.
const MAX_CASES: usize = 8;

pub(super) fn on_adps(out: &mut Writer, problem: &AdpProblem, step: &PiecewiseLinear, work: &Work) -> Explained {
    show_decrease(out, problem, &step.functions, &step.strict, work)?;
    out.say(lose_annotations(step.strict.iter().copied(), "a strict decrease in every case"));
    Ok("Piecewise-linear interpretation")
}

/// The functions, and the inequalities that they meet.
pub(super) fn show_decrease(
    out: &mut Writer,
    problem: &AdpProblem,
    functions: &[Function],
    strict: &BTreeSet<RuleId>,
    work: &Work,
) -> Result<(), Rejection> {
    let algebra = Algebra::new(functions, work)?;
    show_functions(out, functions, work)?;
    let conditions = Conditions { algebra: &algebra, invariant: None, work };
    show_inequalities(out, problem, &conditions, &demands(problem, &algebra.needs, work)?, strict)
}

pub(super) fn show_functions(out: &mut Writer, functions: &[Function], work: &Work) -> Result<(), Rejection> {
    let notation = out.notation;
    out.say(text!["Take these functions of natural numbers. A symbol that is not listed has the value $0$:"]);
    out.computed_table(functions, |function| {
        let value = tree(notation, &function.value, function.symbol.arity(), work)?;
        Ok(vec![Row::new(value_of(notation.generic(&function.symbol, function.annotated)), "=", value)])
    })
}

pub(super) fn show_inequalities(
    out: &mut Writer,
    problem: &AdpProblem,
    conditions: &Conditions,
    demands: &BTreeMap<RuleId, Demand>,
    strict: &BTreeSet<RuleId>,
) -> Result<(), Rejection> {
    let cases = Cases { notation: out.notation, conditions, strict, work: conditions.work };
    out.say(text!["No ADP increases the expected sum of its annotated terms:"]);
    out.computed_table(problem.annotated().keys().chain(strict).collect::<BTreeSet<_>>(), |&adp| {
        cases.rows(adp, problem.all().get(adp)?, Side::Sums(problem), Demand::Expected)
    })?;
    for (demand, lead) in [
        (Demand::Expected, "These ADPs rewrite below monotone, concave functions. None increases the expected value:"),
        (Demand::Sure, "These ADPs rewrite below monotone functions. No branch increases the value:"),
        (Demand::Equal, "These ADPs rewrite below functions that are not monotone. No branch changes the value:"),
    ] {
        let mut adps = demands.iter().filter(|(_, own)| **own == demand).peekable();
        if adps.peek().is_some() {
            out.say(text![lead]);
            out.computed_table(adps, |(&adp, _)| cases.rows(adp, problem.all().get(adp)?, Side::Terms, demand))?;
        }
    }
    if demands.len() < problem.flagged().len() {
        out.say(text!["No other ADP rewrites where the value of an annotated term depends on it."]);
    }
    Ok(())
}

fn affine(notation: &Notation, Affine(numbers): &Affine, binder: Binder) -> Text {
    let variables = numbers.iter().skip(1).enumerate().filter(|(_, number)| !number.0.is_zero());
    let variables = variables.map(|(index, number)| (&number.0, text![notation.variable(index, binder)]));
    let mut summands: Vec<_> =
        variables.chain(numbers.first().map(|constant| (&constant.0, Text::default()))).collect();
    summands.sort_by_key(|(coefficient, _)| coefficient.is_negative());
    formulas::sum(notation, summands)
}

/// `form ≥ 0`, with its negative summands on the right.
fn condition(notation: &Notation, form: &Affine, binder: Binder) -> Text {
    let side = |sign: Rational| {
        let part = form.0.iter().map(|number| Exact((&number.0 * &sign).max(Rational::zero())));
        affine(notation, &Affine(part.collect()), binder)
    };
    let (positive, negative) = (side(Rational::one()), side(-Rational::one()));
    match form.0.iter().skip(1).any(|number| number.0.is_positive()) {
        true => text![positive, "$ ≥ $", negative],
        false => text![negative, "$ ≤ $", positive],
    }
}

/// A maximum or a minimum where the function is one, and otherwise its tests.
pub(super) fn tree(notation: &Notation, function: &Tree, arity: usize, work: &Work) -> Result<Text, Limit> {
    let cases = function.cases(&(0..arity).map(Affine::variable).collect::<Vec<_>>(), Region::default(), work)?;
    if (2..=MAX_CASES).contains(&cases.len()) {
        let (mut is_maximum, mut is_minimum, mut leaves) = (true, true, Vec::new());
        for (region, leaf) in cases.iter().rev() {
            for (_, other) in &cases {
                is_maximum &= region.implies(&leaf.minus(other, work)?, work)?;
                is_minimum &= region.implies(&other.minus(leaf, work)?, work)?;
            }
            leaves.extend((!leaves.contains(leaf)).then_some(*leaf));
        }
        if is_maximum || is_minimum {
            let leaves = leaves.into_iter().map(|leaf| affine(notation, leaf, None));
            return Ok(formulas::call(notation, if is_maximum { "max" } else { "min" }, leaves));
        }
    }
    Ok(tests(notation, function))
}

fn tests(notation: &Notation, function: &Tree) -> Text {
    match function {
        Tree::Linear(leaf) => affine(notation, leaf, None),
        Tree::If { test, then, otherwise } => {
            let inner = tests(notation, then);
            let then = if matches!(**then, Tree::Linear(_)) { inner } else { text!["(", inner, ")"] };
            text![then, " if ", condition(notation, test, None), ", else ", tests(notation, otherwise)]
        }
    }
}

struct Cases<'a> {
    notation: &'a Notation,
    conditions: &'a Conditions<'a>,
    strict: &'a BTreeSet<RuleId>,
    work: &'a Work,
}

impl Cases<'_> {
    /// In each region, the value of the left side and then that of each branch.
    fn pieces(&self, id: RuleId, rule: &Rule, side: Side) -> Result<Vec<Piece>, Limit> {
        let terms: Vec<(usize, &Term)> = match side {
            Side::Terms => rule.right_sides().enumerate().collect(),
            Side::Sums(problem) => {
                problem.annotations_of(id).iter().map(|mark| (mark.branch, &mark.pair.rhs)).collect()
            }
        };
        let mut pieces = self.conditions.domain(rule)?;
        for term in [rule.lhs()].into_iter().chain(terms.iter().map(|(_, term)| *term)) {
            pieces = self.conditions.algebra.push(term, matches!(side, Side::Sums(_)), pieces, self.work)?;
        }
        for (_, values) in &mut pieces {
            let mut sums = vec![Affine::default(); rule.branches().len()];
            for ((branch, _), value) in terms.iter().zip(values.drain(1..)) {
                sums[*branch] = std::mem::take(&mut sums[*branch]).plus(&Rational::one(), &value, self.work)?;
            }
            values.append(&mut sums);
        }
        Ok(pieces)
    }

    fn rows(&self, id: RuleId, rule: &Rule, side: Side, demand: Demand) -> Result<Vec<Row>, Rejection> {
        let Self { notation, work, .. } = *self;
        let (pieces, binder) = (self.pieces(id, rule, side)?, Some(rule.lhs()));
        let is_strict = matches!(side, Side::Sums(_)) && self.strict.contains(&id);
        let mut rows = Vec::new();
        for (region, values) in pieces.iter().rev().take(MAX_CASES) {
            let (left, branches) = (&values[0], &values[1..]);
            let falls = |right: &Affine| Ok::<_, Limit>(region.part(&right.minus(left, work)?, false, work)?.is_none());
            let row = |relation, right: &Affine, terms: Option<Text>| {
                let conditions = region.constraints().map(|form| condition(notation, &form, binder));
                let conditions = Some(operands(notation, conditions, ", ")).filter(|text| !text.is_empty());
                let left = text![side.left(notation, rule.lhs()), "$ = $", affine(notation, left, binder)];
                let (terms, case) =
                    (terms.map(|terms| text!["$ = $", terms]), conditions.map(|all| text!["   if ", all]));
                let status = if relation == ">" { Status::Strict } else { Status::Plain };
                Row::new(left, relation, text![affine(notation, right, binder), terms, case])
                    .labelled(id)
                    .with_status(status)
            };
            if demand != Demand::Expected {
                let relation = if demand == Demand::Equal { "=" } else { "≥" };
                let shown = branches.iter().enumerate().take(MAX_CASES);
                rows.extend(shown.map(|(at, right)| row(relation, right, side.branch(notation, id, rule, at))));
                continue;
            }
            let mut weighted = rule.branches().iter().zip(branches);
            let mean = weighted
                .try_fold(Affine::default(), |sum, (branch, value)| sum.plus(&branch.probability, value, work))?;
            let falls_in_mean = is_strict && falls(&mean)?;
            rows.push(row(if falls_in_mean { ">" } else { "≥" }, &mean, Some(side.expectation(notation, id, rule))));
            for (at, right) in branches.iter().enumerate().take(MAX_CASES).filter(|_| is_strict && !falls_in_mean) {
                if falls(right)? {
                    rows.push(row(">", right, side.branch(notation, id, rule, at)).noted("one branch"));
                }
            }
        }
        if let Some(last) = rows.last_mut().filter(|_| pieces.len() > MAX_CASES || rule.branches().len() > MAX_CASES) {
            last.notes.push("more cases are not shown");
        }
        Ok(rows)
    }
}
