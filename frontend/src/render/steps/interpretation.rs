//! Polynomial and matrix interpretations, on ADPs and on the rules of a system.

use surely_kernel::base::hash::{Map, Set};
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::{AdpProblem, SystemProblem};
use surely_kernel::interpretations::multilinear::{Algebra, Interpretation, StrictBranch, Value};
use surely_kernel::limits::Work;
use surely_kernel::rejection::Rejection;
use surely_kernel::rules::adps::filtered_reduction_pair;
use surely_kernel::rules::adps::reduction_pair::ReductionPair;
use surely_kernel::rules::system::monotone_order::MonotoneOrder;
use surely_kernel::statement::Rule;
use surely_kernel::terms::Term;

use super::{Explained, lose_annotations};
use crate::render::document::{Row, Status};
use crate::render::formulas::{self, Unknowns, value_of};
use crate::render::inline::{Text, plural};
use crate::render::notation::Notation;
use crate::render::writer::Writer;

pub(super) fn on_adps(out: &mut Writer, problem: &AdpProblem, step: &ReductionPair, work: &Work) -> Explained {
    orient(out, problem, step, "No ADP with the flag true increases the expected value of a term", work)?;
    Ok("Reduction pair")
}

pub(super) fn filtered(out: &mut Writer, problem: &AdpProblem, step: &ReductionPair, work: &Work) -> Explained {
    let problem = filtered_reduction_pair::filtered(problem, &step.interpretation, work)?;
    let usable = "Only the following ADPs can rewrite an argument on which a sum depends. \
                  None increases the expected value of a term";
    orient(out, &problem, step, usable, work)?;
    if problem.flagged().is_empty() {
        out.say(text!["No ADP can rewrite an argument on which a sum depends."]);
    }
    Ok("Reduction pair with usable rules")
}

/// `on_flagged` introduces the inequalities of the ADPs with the flag `true`.
fn orient(
    out: &mut Writer,
    problem: &AdpProblem,
    step: &ReductionPair,
    on_flagged: &'static str,
    work: &Work,
) -> Result<(), Rejection> {
    show(out, &step.interpretation, ". A symbol that is not listed has the value $0$:");
    let mut values = Values::new(out.notation, &step.interpretation, work)?;
    let strict = branches(&step.strict);
    out.say(text!["No ADP increases the expected sum of its annotated terms:"]);
    let in_expectation: Set<RuleId> = step.in_expectation.iter().copied().collect();
    out.computed_table(problem.annotated().keys(), |&adp| {
        let rule = problem.all().get(adp)?;
        let mut rows = values.rows(adp, rule, Side::Sums(problem), strict.get(&adp).map(|&branch| (branch, ">")))?;
        if in_expectation.contains(&adp) {
            (rows[0].relation, rows[0].status) = (">", Status::Strict);
        }
        Ok(rows)
    })?;
    if !problem.flagged().is_empty() {
        let is_random = |&adp: &RuleId| problem.flagged().get(adp).is_ok_and(|rule| !rule.is_sure());
        let also = strict.keys().any(is_random).then_some(", nor does a branch that decreases the sum");
        out.say(text![on_flagged, also, ":"]);
        out.computed_table(problem.flagged().iter(), |(adp, rule)| {
            values.rows(adp, rule, Side::Terms, strict.get(&adp).map(|&branch| (branch, "≥")))
        })?;
    }
    if !step.strict.is_empty() || step.in_expectation.is_empty() {
        out.say(lose_annotations(step.strict.iter().map(|strict| strict.rule), "a branch that decreases strictly"));
    }
    if !step.in_expectation.is_empty() {
        out.say(lose_annotations(step.in_expectation.iter().copied(), "an expected sum that decreases strictly"));
    }
    Ok(())
}

pub(super) fn on_rules(out: &mut Writer, system: &SystemProblem, step: &MonotoneOrder, work: &Work) -> Explained {
    show(out, &step.interpretation, ". It is strictly monotone. A constant that is not listed has the value $0$:");
    let mut values = Values::new(out.notation, &step.interpretation, work)?;
    let strict = branches(&step.strict);
    out.say(text!["No rule increases the expected value:"]);
    out.computed_table(system.rules().iter(), |(id, rule)| {
        values.rows(id, rule, Side::Terms, strict.get(&id).map(|&branch| (branch, ">")))
    })?;
    if strict.len() == system.rules().len() {
        out.say(text!["Every rule has a branch that decreases strictly."]);
        return Ok("Monotone interpretation");
    }
    out.say(text![
        Text::labels(step.strict.iter().map(|strict| strict.rule)),
        plural(strict.len(), " has", " have"),
        " a branch that decreases strictly. Such a rule is almost surely used only finitely often, and is removed."
    ]);
    Ok("Rule removal")
}

fn branches(strict: &[StrictBranch]) -> Map<RuleId, usize> {
    strict.iter().map(|strict| (strict.rule, strict.branch)).collect()
}

pub(super) fn show(out: &mut Writer, Interpretation { dimension, functions }: &Interpretation, remark: &'static str) {
    let (notation, dimension) = (out.notation, *dimension);
    out.say(match dimension {
        1 => text!["Take this polynomial interpretation", remark],
        _ => text!["Take this interpretation over vectors, whose first component decides a strict decrease", remark],
    });
    out.table(functions, |function| {
        let unknowns = Unknowns { notation, binder: None, dimension };
        let value = formulas::vector(function.components.iter().map(|component| unknowns.monomials(component)));
        Row::new(value_of(notation.generic(&function.symbol, function.annotated)), "=", value)
    });
}

/// What is compared in a rule or an ADP.
#[derive(Clone, Copy)]
pub(super) enum Side<'a> {
    /// Its two sides.
    Terms,
    /// Its annotated left side, and the sum of the annotated terms of each branch.
    Sums(&'a AdpProblem),
}

impl Side<'_> {
    pub(super) fn left(self, notation: &Notation, lhs: &Term) -> Text {
        value_of(match self {
            Self::Terms => notation.term(lhs, Some(lhs)),
            Self::Sums(_) => notation.annotated(lhs, Some(lhs)),
        })
    }

    /// The number of summands of a branch, and their sum.
    fn summands(self, notation: &Notation, id: RuleId, rule: &Rule, branch: usize) -> (usize, Text) {
        let binder = Some(rule.lhs());
        match self {
            Self::Terms => (1, value_of(notation.term(&rule.branches()[branch].rhs, binder))),
            Self::Sums(problem) => {
                let marks = problem.annotations_in(id, branch);
                let terms = marks.iter().map(|mark| value_of(notation.annotated(&mark.pair.rhs, binder)));
                (marks.len(), formulas::operands(notation, terms, "$ + $"))
            }
        }
    }

    /// One branch, or nothing if it has no annotations.
    pub(super) fn branch(self, notation: &Notation, id: RuleId, rule: &Rule, branch: usize) -> Option<Text> {
        Some(self.summands(notation, id, rule, branch)).filter(|(count, _)| *count > 0).map(|(_, text)| text)
    }

    /// Each branch times its probability.
    pub(super) fn expectation(self, notation: &Notation, id: RuleId, rule: &Rule) -> Text {
        let summands = rule.branches().iter().enumerate().filter_map(|(index, branch)| {
            match self.summands(notation, id, rule, index) {
                (0, _) => None,
                (2.., sum) if !rule.is_sure() => Some((&branch.probability, text!["$($", sum, "$)$"])),
                (_, sum) => Some((&branch.probability, sum)),
            }
        });
        formulas::sum(notation, summands)
    }
}

pub(super) struct Values<'a> {
    notation: &'a Notation,
    algebra: Algebra<'a>,
    dimension: usize,
}

impl<'a> Values<'a> {
    pub(super) fn new(
        notation: &'a Notation,
        interpretation: &'a Interpretation,
        work: &'a Work,
    ) -> Result<Self, Rejection> {
        Ok(Self { notation, algebra: Algebra::new(interpretation, work)?, dimension: interpretation.dimension })
    }

    /// The inequality in expectation, and that of the given branch. For a rule with one branch they are the same.
    pub(super) fn rows(
        &mut self,
        id: RuleId,
        rule: &Rule,
        side: Side,
        branch: Option<(usize, &'static str)>,
    ) -> Result<Vec<Row>, Rejection> {
        let (notation, lhs) = (self.notation, rule.lhs());
        let unknowns = Unknowns { notation, binder: Some(lhs), dimension: self.dimension };
        let of_branch = |algebra: &mut Algebra<'a>, at: usize, rhs: &Term| match side {
            Side::Terms => algebra.value(rhs),
            Side::Sums(problem) => algebra.sharp_sum(problem.annotations_in(id, at)),
        };
        let left = match side {
            Side::Terms => self.algebra.value(lhs)?,
            Side::Sums(_) => self.algebra.annotated_value(lhs)?,
        };
        let row = |relation, right: Value, terms: Option<Text>| {
            let left = text![side.left(notation, lhs), "$ = $", unknowns.value(&left)];
            let right = text![unknowns.value(&right), terms.map(|terms| text!["$ = $", terms])];
            let status = if relation == ">" { Status::Strict } else { Status::Plain };
            Row::new(left, relation, right).labelled(id).with_status(status)
        };
        let mut rows = Vec::new();
        if !rule.is_sure() || branch.is_none() {
            rows.push(row("≥", self.algebra.expected(rule, of_branch)?, Some(side.expectation(notation, id, rule))));
        }
        if let Some((at, relation)) = branch {
            let right = of_branch(&mut self.algebra, at, &rule.branches()[at].rhs)?;
            let terms = side.branch(notation, id, rule, at);
            let note = if terms.is_some() { "one branch" } else { "a branch without annotations" };
            let row = row(relation, right, terms);
            rows.push(if rule.is_sure() { row } else { row.noted(note) });
        }
        Ok(rows)
    }
}
