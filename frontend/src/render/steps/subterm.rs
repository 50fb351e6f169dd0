//! The subterm criterion and size-change termination.

use surely_kernel::base::hash::Map;
use surely_kernel::base::ids::PairId;
use surely_kernel::estimates::Pair;
use surely_kernel::goals::{AdpProblem, DpProblem};
use surely_kernel::interpretations::projection::ArgumentOf;
use surely_kernel::rules::adps::subterm_criterion::SubtermCriterion;
use surely_kernel::terms::{Symbol, Term};

use super::lose_annotations;
use crate::render::document::{Row, Status};
use crate::render::formulas::operands;
use crate::render::inline::{Label, Text, plural};
use crate::render::writer::Writer;

pub(super) fn on_adps(out: &mut Writer, problem: &AdpProblem, step: &SubtermCriterion) -> &'static str {
    out.say(text!["No branch has more than one annotation. Project each annotated term to one argument:"]);
    show(out, &step.projection, problem.annotations().map(|(id, mark)| (id.adp.into(), &mark.pair)));
    out.say(lose_annotations(step.strict.iter().copied(), "a branch that takes a proper subterm"));
    "Subterm criterion"
}

pub(super) fn on_pairs(out: &mut Writer, problem: &DpProblem, projection: &[ArgumentOf]) -> &'static str {
    out.say(text!["Project each side of a pair to one argument:"]);
    show(out, projection, problem.pairs().iter().map(|(&id, pair)| (id.into(), pair)));
    "Subterm criterion"
}

pub(super) fn show_projection(out: &mut Writer, projection: &[ArgumentOf]) {
    let notation = out.notation;
    out.table(projection, |ArgumentOf { symbol, argument }| {
        let term = text!["$π($", notation.generic(symbol, true), "$)$"];
        Row::new(term, "=", text![notation.variable(*argument, None)])
    });
}

fn show<'a>(out: &mut Writer, projection: &[ArgumentOf], pairs: impl Iterator<Item = (Label, &'a Pair)>) {
    let notation = out.notation;
    show_projection(out, projection);
    let arguments: Map<&Symbol, usize> = projection.iter().map(|entry| (&entry.symbol, entry.argument)).collect();
    let project = |term: &'a Term| term.root().and_then(|root| term.args().get(*arguments.get(root)?)).unwrap_or(term);
    out.say(text!["In each call, that argument stays the same or becomes a proper subterm ($▷$):"]);
    out.table(pairs, |(label, Pair { lhs, rhs })| {
        let [left, right] = [lhs, rhs].map(|side| notation.term(project(side), Some(lhs)));
        match project(lhs) == project(rhs) {
            true => Row::new(left, "=", right).labelled(label),
            false => Row::new(left, "▷", right).labelled(label).with_status(Status::Strict),
        }
    });
}

pub(super) fn size_change(out: &mut Writer, problem: &DpProblem, strict: &[PairId]) -> &'static str {
    out.say(text![
        "Number the arguments of each pair, and note where one on the left equals one on the right, or has it as a \
         proper subterm ($▷$):"
    ]);
    let notation = out.notation;
    out.table(problem.pairs(), |(&id, pair)| {
        let arcs = pair.lhs.args().iter().enumerate().flat_map(|(i, before)| {
            let inside = pair
                .rhs
                .args()
                .iter()
                .enumerate()
                .filter(move |(_, after)| before.subterms().any(|term| term == *after));
            inside.map(move |(j, after)| text![i + 1, if before == after { "$ = $" } else { "$ ▷ $" }, j + 1])
        });
        let (mut row, arcs) = (notation.pair(id, pair), operands(notation, arcs, ", "));
        row.right.push((!arcs.is_empty()).then(|| text!["   with ", arcs]));
        row
    });
    out.say(text![
        "Composing these shows that some argument shrinks forever in each infinite chain that keeps using ",
        plural(strict.len(), "", "any of "),
        Text::labels(strict.iter().copied()),
        ", which is impossible."
    ]);
    "Size-change termination"
}
