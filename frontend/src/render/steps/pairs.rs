//! Steps on classical pairs, and their use for the single annotations of ADPs.

use surely_kernel::base::hash::Set;
use surely_kernel::base::ids::PairId;
use surely_kernel::goals::{AdpProblem, DpProblem};
use surely_kernel::limits::Work;
use surely_kernel::rejection::Rejection;
use surely_kernel::rules::adps::single_annotations::SingleAnnotations;
use surely_kernel::rules::pairs::innermost_chains::InnermostChains;
use surely_kernel::rules::pairs::remove_pairs::Argument;
use surely_kernel::rules::pairs::rewriting::RewritePair;
use surely_kernel::rules::pairs::transformation::{Instantiate, Narrow};

use super::{Explained, graph, order, subterm};
use crate::render::document::Row;
use crate::render::inline::{Text, plural};
use crate::render::notation::Marks;
use crate::render::writer::Writer;

/// Why no chain uses the `strict` pairs infinitely often.
pub(super) fn argument(
    out: &mut Writer,
    problem: &DpProblem,
    argument: &Argument,
    strict: &[PairId],
    work: &Work,
) -> Explained {
    let title = match argument {
        Argument::SizeChange {} => return Ok(subterm::size_change(out, problem, strict)),
        Argument::Subterm { projection } => subterm::on_pairs(out, problem, projection),
        Argument::ReductionPair { order, open } => order::reduction_pair(out, problem, (order, open), strict, work)?,
    };
    out.say(text!["So no chain uses ", Text::labels(strict.iter().copied()), " infinitely often."]);
    Ok(title)
}

pub(super) fn single_annotations(
    out: &mut Writer,
    problem: &AdpProblem,
    step: &SingleAnnotations,
    work: &Work,
) -> Explained {
    let (notation, classical) = (out.notation, problem.classical());
    out.say(text![
        "Read each annotation as a classical pair, and each branch of an ADP with the flag true as a rule. An \
         annotation may go if no chain uses its pair infinitely often."
    ]);
    let numbered = || problem.annotations().zip((0..).map(PairId));
    out.table(numbered(), |((id, mark), pair)| {
        let mut row = notation.pair(pair, &mark.pair);
        row.right.push(text!["   from ", id.adp]);
        row
    });
    let listed: Set<_> = step.drop.iter().collect();
    let dropped: Vec<PairId> = numbered().filter(|((id, _), _)| listed.contains(id)).map(|(_, pair)| pair).collect();
    let is_dropped = |pair: &PairId| dropped.binary_search(pair).is_ok();
    let mut components = classical.components(work)?;
    graph::of_pairs(out, &classical, &components, work)?;
    components.retain(|component| component.iter().any(is_dropped));
    if let Some(reason) = step.argument.as_ref().filter(|_| !components.is_empty()) {
        let pairs = components.concat();
        let strict: Vec<PairId> = pairs.iter().copied().filter(is_dropped).collect();
        argument(out, &classical.restricted_to(&pairs)?, reason, &strict, work)?;
    }
    let [subject, verb] =
        if dropped.len() == 1 { ["The annotation of ", " goes."] } else { ["The annotations of ", " go."] };
    out.say(text![subject, Text::labels(dropped), verb]);
    Ok("Single annotations")
}

pub(super) fn innermost_chains(out: &mut Writer, InnermostChains { joins }: &InnermostChains) -> &'static str {
    let notation = out.notation;
    out.say(text![
        "No rule overlaps the left side of a pair, and the rules are locally confluent, since ",
        if joins.is_empty() { "they have no critical pair of different terms." } else { "their critical pairs join:" }
    ]);
    out.table(joins, |join| Row::new(notation.term(&join.terms[0], None), "↓", notation.term(&join.terms[1], None)));
    out.say(text!["So it is enough to rule out infinite innermost chains."]);
    "Switch to innermost chains"
}

pub(super) fn rewriting(out: &mut Writer, problem: &DpProblem, step: &RewritePair) -> Explained {
    out.say(text![
        "In ",
        step.pair,
        ", rewrite ",
        focused(out, problem, step.pair, &step.position.0)?,
        " with ",
        step.with,
        ". The rules that are usable there leave no choice of result, so the rewritten pair replaces ",
        step.pair,
        "."
    ]);
    Ok("Rewriting")
}

pub(super) fn narrowing(out: &mut Writer, problem: &DpProblem, step: &Narrow) -> Explained {
    out.say(text![
        "Before a chain goes on from ",
        step.pair,
        ", the marked argument of ",
        focused(out, problem, step.pair, &[step.argument])?,
        " either takes a step or already fits the next pair. ",
        replacement(step.pair, step.by.len())
    ]);
    Ok("Narrowing")
}

pub(super) fn instantiation(out: &mut Writer, Instantiate { pair, by }: &Instantiate) -> &'static str {
    out.say(text!["Only some instances of ", *pair, " can follow a pair in a chain. ", replacement(*pair, by.len())]);
    "Instantiation"
}

pub(super) fn forward_instantiation(out: &mut Writer, Instantiate { pair, by }: &Instantiate) -> &'static str {
    out.say(text!["Only some instances of ", *pair, " can precede a pair in a chain. ", replacement(*pair, by.len())]);
    "Forward instantiation"
}

fn focused(out: &Writer, problem: &DpProblem, id: PairId, position: &[usize]) -> Result<Text, Rejection> {
    let pair = problem.pair(id)?;
    Ok(out.notation.marked(&pair.rhs, Some(&pair.lhs), Marks { annotated: &[&[]], focus: Some(position) }))
}

fn replacement(pair: PairId, count: usize) -> Text {
    let replace =
        plural(count, " new pair covers every case and replaces ", " new pairs cover every case and replace ");
    match count {
        0 => text!["No case needs a new pair, so ", pair, " is removed."],
        _ => text![count, replace, pair, "."],
    }
}
