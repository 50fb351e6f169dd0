//! The weighted path order, under the name of the special case that a step uses.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use num_traits::Signed;
use surely_kernel::arithmetic::{Monomial, Polynomial};
use surely_kernel::base::hash::Set;
use surely_kernel::base::ids::{PairId, RuleId};
use surely_kernel::goals::DpProblem;
use surely_kernel::interpretations::path_order::{Comparison, Entry, Maximum, Meaning, Order, ReductionPair};
use surely_kernel::limits::Work;
use surely_kernel::rejection::Rejection;
use surely_kernel::rules::pairs::open_symbols::Opening;
use surely_kernel::rules::pairs::reduction_pair::{PairRuleRemoval, oriented_rules};
use surely_kernel::terms::{Symbol, Term};

use super::Explained;
use crate::render::document::{Row, Status};
use crate::render::formulas::{self, Unknowns, operands, value_of};
use crate::render::inline::{Span, Text};
use crate::render::notation::Notation;
use crate::render::writer::Writer;

pub(super) fn reduction_pair(
    out: &mut Writer,
    problem: &DpProblem,
    (order, open): (&Order, &[Symbol]),
    strict: &[PairId],
    work: &Work,
) -> Explained {
    show(out, order, "");
    if !open.is_empty() {
        out.say(text![
            "These symbols are left open: ",
            Text::list(open),
            ". No pair and no other rule depends on their values, so it is enough that some function fits their \
             rules. What is listed for them is a measure, by which such a function is defined recursively."
        ]);
    }
    compare(out, problem, (order, open), strict, &|_| false, work)?;
    Ok("Reduction pair")
}

pub(super) fn rule_removal(out: &mut Writer, problem: &DpProblem, step: &PairRuleRemoval, work: &Work) -> Explained {
    show(out, &step.order, ", which is strictly monotone");
    let kept: Set<RuleId> = step.keep.iter().copied().collect();
    compare(out, problem, (&step.order, &[]), &step.strict, &|rule| !kept.contains(&rule), work)?;
    if !step.strict.is_empty() {
        out.say(text!["So no chain uses ", Text::labels(step.strict.iter().copied()), " infinitely often."]);
    }
    let mut removed = problem.rewriting().rules().iter().map(|(id, _)| id).filter(|id| !kept.contains(id)).peekable();
    if removed.peek().is_some() {
        out.say(text!["A rule that is strict or not usable is removed: ", Text::labels(removed), "."]);
    }
    Ok("Rule removal")
}

fn dimension(order: &Order) -> usize {
    order.natural + order.arctic
}

fn name(order: &Order) -> &'static str {
    let has_maximum = |entry: &Entry| match &entry.meaning {
        Meaning::Function { components, .. } => components.iter().any(|maximum| maximum.len() > 1),
        Meaning::Argument(_) => false,
    };
    match (order.path, dimension(order)) {
        (true, 0) => "lexicographic path order",
        (true, _) => "weighted path order",
        (false, _) if order.arctic > 0 => "arctic interpretation",
        (false, 2..) => "matrix interpretation",
        (false, _) if order.symbols.iter().any(has_maximum) => "max-polynomial interpretation",
        (false, _) => "polynomial interpretation",
    }
}

fn show(out: &mut Writer, order: &Order, remark: &'static str) {
    let notation = out.notation;
    let arctic =
        (order.arctic > 0).then(|| text![" From component ", order.natural + 1, " on, a value is an integer or $−∞$."]);
    let first_nonpositive = dimension(order) - order.nonpositive + 1;
    let nonpositive =
        (order.nonpositive > 0).then(|| text![" From component ", first_nonpositive, " on, it is at most $0$."]);
    let unlisted = (dimension(order) > 0).then_some(" A symbol that is not listed has the least value:");
    out.say(text!["Take this ", name(order), remark, ".", arctic, nonpositive, unlisted]);
    if dimension(order) > 0 {
        out.table(&order.symbols, |Entry { symbol, annotated, meaning }| {
            let value = match meaning {
                Meaning::Argument(index) => text![notation.variable(*index, None)],
                Meaning::Function { components, .. } => function(notation, order, components),
            };
            Row::new(value_of(notation.generic(symbol, *annotated)), "=", value)
        });
    }
    if order.path {
        show_path_order(out, order);
    }
}

fn function(notation: &Notation, order: &Order, components: &[Maximum]) -> Text {
    let unknowns = Unknowns { notation, binder: None, dimension: dimension(order) };
    let may_be_negative = |Monomial { coefficient, factors }: &Monomial| {
        coefficient.0.is_negative() || factors.iter().any(|factor| factor.1 >= order.natural)
    };
    formulas::vector(components.iter().enumerate().map(|(index, alternatives)| {
        let needs_zero = index < order.natural && alternatives.iter().all(|sum| sum.iter().any(may_be_negative));
        let shown = alternatives.iter().map(|monomials| unknowns.monomials(monomials));
        maximum(notation, shown.chain(needs_zero.then(|| text![0])).collect())
    }))
}

fn maximum(notation: &Notation, mut alternatives: Vec<Text>) -> Text {
    match alternatives.len() {
        0 => text!["$−∞$"],
        1 => alternatives.remove(0),
        _ => formulas::call(notation, "max", alternatives),
    }
}

fn show_path_order(out: &mut Writer, order: &Order) {
    let notation = out.notation;
    let mut levels: BTreeMap<Reverse<u32>, Vec<Text>> = BTreeMap::new();
    for Entry { symbol, annotated, meaning } in &order.symbols {
        if let Meaning::Function { precedence: precedence @ 1.., .. } = meaning {
            levels.entry(Reverse(*precedence)).or_default().push(text![symbol, annotated.then_some(Span::Annotation)]);
        }
    }
    let ties = (dimension(order) > 0).then_some("Where values decrease only weakly, the path order decides. ");
    let precedence = if levels.is_empty() {
        text!["All symbols are equal in the precedence."]
    } else {
        let levels = levels.into_values().map(|level| operands(notation, level, " $≈$ "));
        text!["The precedence is ", operands(notation, levels, " $>$ "), " $>$ all others."]
    };
    let has_status = |entry: &Entry| !matches!(&entry.meaning, Meaning::Function { status, .. } if status.is_empty());
    let status = match order.symbols.iter().any(has_status) {
        true => " A term stands for an argument ($↦$), or has the listed arguments compared in turn, by default none:",
        false => " No arguments are compared.",
    };
    out.say(text![ties, precedence, status]);
    out.table(order.symbols.iter().filter(|entry| has_status(entry)), |Entry { symbol, annotated, meaning }| {
        let term = notation.generic(symbol, *annotated);
        match meaning {
            Meaning::Argument(index) => Row::new(term, "↦", text![notation.variable(*index, None)]),
            Meaning::Function { status, .. } => {
                let arguments = status.iter().map(|&index| text![notation.variable(index, None)]);
                Row::new(term, ":", text!["$[$", operands(notation, arguments, "$, $"), "$]$"])
            }
        }
    });
}

fn compare(
    out: &mut Writer,
    problem: &DpProblem,
    (order, open): (&Order, &[Symbol]),
    strict: &[PairId],
    is_strict_rule: &dyn Fn(RuleId) -> bool,
    work: &Work,
) -> Result<(), Rejection> {
    let (notation, pair) = (out.notation, ReductionPair::new(order, work)?);
    let mut comparison = Comparison::new(&pair);
    let mut row = |lhs: &Term, rhs: &Term, annotated: bool, is_strict: bool| {
        let unknowns = Unknowns { notation, binder: Some(lhs), dimension: dimension(order) };
        let write = if annotated { Notation::annotated } else { Notation::term };
        let [left, right] = [lhs, rhs].map(|side| write(notation, side, Some(lhs)));
        let component =
            |maxima: &Vec<Polynomial>| maximum(notation, maxima.iter().map(|one| unknowns.polynomial(one)).collect());
        let mut value =
            |side| comparison.value(side, annotated).map(|value| formulas::vector(value.iter().map(component)));
        let (status, by_value, by_path) =
            if is_strict { (Status::Strict, ">", "≻") } else { (Status::Plain, "≥", "≿") };
        let row = match (order.path, dimension(order)) {
            (true, 0) => Row::new(left, by_path, right),
            (true, _) => Row::new(left, by_path, text![right, "   with ", value(lhs)?, "$ ≥ $", value(rhs)?]),
            (false, _) => Row::new(
                text![value_of(left), "$ = $", value(lhs)?],
                by_value,
                text![value(rhs)?, "$ = $", value_of(right)],
            ),
        };
        Ok::<_, Rejection>(row.with_status(status))
    };
    let strict: Set<&PairId> = strict.iter().collect();
    out.say(text!["No pair increases:"]);
    out.computed_table(problem.pairs(), |(id, pair)| {
        Ok(vec![row(&pair.lhs, &pair.rhs, true, strict.contains(id))?.labelled(*id)])
    })?;
    let (rules, opening) = (problem.rewriting().rules(), Opening::new(&pair, open, work)?);
    if !open.is_empty() {
        let (recursive, closed): (Vec<_>, Vec<_>) = rules.iter().partition(|(_, rule)| opening.is_open(rule.lhs()));
        out.say(text!["Nor does a rule whose root is not open:"]);
        out.computed_table(closed, |(id, rule)| {
            rule.right_sides().map(|rhs| Ok(row(rule.lhs(), rhs, false, false)?.labelled(id))).collect()
        })?;
        out.say(text![
            "In the other rules, an argument bounds each variable that matters, and each open call has a lower measure:"
        ]);
        return out.computed_table(recursive, |(id, rule)| {
            let regarded = rule.right_sides().map(|rhs| opening.regarded(rhs)).collect::<Result<Vec<_>, _>>()?;
            let calls = regarded.into_iter().flatten().filter(|term| opening.is_open(term));
            calls.map(|call| Ok(row(rule.lhs(), call, false, true)?.labelled(id).with_status(Status::Plain))).collect()
        });
    }
    let oriented = oriented_rules(problem, order, work)?;
    if oriented.is_empty() {
        out.say(text!["No rule is usable in the arguments that the order regards."]);
        return Ok(());
    }
    let usable = (oriented.len() < rules.len()).then_some(" that is usable in the arguments that the order regards");
    out.say(text!["Nor does any rule", usable, ":"]);
    out.computed_table(oriented, |id| {
        let rule = rules.get(id)?;
        rule.right_sides().map(|rhs| Ok(row(rule.lhs(), rhs, false, is_strict_rule(id))?.labelled(id))).collect()
    })
}
