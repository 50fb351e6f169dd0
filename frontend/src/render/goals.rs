//! Goals, and what a step leaves of one.

use surely_kernel::Strategy;
use surely_kernel::goals::Goal;
use surely_kernel::statement::RuleSet;

use super::document::{Row, Status};
use super::inline::{Label, Text, plural};
use super::notation::Notation;
use super::writer::Writer;

/// A goal with at most this many entries is shown again after each step. Of a larger one, only the changes are.
const SMALL: usize = 12;

pub(super) fn strategy_word(strategy: Strategy) -> &'static str {
    if strategy == Strategy::Innermost { "innermost" } else { "full" }
}

pub(super) fn strategy_of(goal: &Goal) -> Strategy {
    match goal {
        Goal::System(problem) => problem.strategy(),
        Goal::Adp(problem) => problem.strategy(),
        Goal::Dp(problem) if problem.rewriting().normal().is_some() => Strategy::Innermost,
        Goal::Dp(_) => Strategy::Full,
    }
}

/// The rules of a system, the ADPs with annotations, or the pairs.
pub(super) fn entries(goal: &Goal) -> Vec<Label> {
    match goal {
        Goal::System(problem) => problem.rules().iter().map(|(id, _)| id.into()).collect(),
        Goal::Adp(problem) => problem.annotated().keys().map(|&id| id.into()).collect(),
        Goal::Dp(problem) => problem.pairs().keys().map(|&id| id.into()).collect(),
    }
}

/// The row of one of the [`entries`].
pub(super) fn row(notation: &Notation, goal: &Goal, label: Label) -> Row {
    let row = match (goal, label) {
        (Goal::System(problem), Label::Rule(id)) => problem.rules().get(id).map(|rule| notation.rule(id, rule)).ok(),
        (Goal::Adp(problem), Label::Rule(id)) => problem.all().get(id).map(|rule| notation.adp(problem, id, rule)).ok(),
        (Goal::Dp(problem), Label::Pair(id)) => problem.pairs().get(&id).map(|pair| notation.pair(id, pair)),
        _ => None,
    };
    row.expect("the label is an entry of the goal")
}

/// "3 pairs", and so on.
pub(super) fn size(goal: &Goal) -> Text {
    let (count, one, many) = match goal {
        Goal::System(problem) => (problem.rules().len(), " rule", " rules"),
        Goal::Adp(problem) => (problem.annotated().len(), " ADP with annotations", " ADPs with annotations"),
        Goal::Dp(problem) => (problem.pairs().len(), " pair", " pairs"),
    };
    text![count, plural(count, one, many)]
}

pub(super) fn show(out: &mut Writer, goal: &Goal) {
    let notation = out.notation;
    out.table(entries(goal), |label| row(notation, goal, label));
}

/// Also shows the rules that may rewrite below the annotations.
pub(super) fn show_with_rules(out: &mut Writer, goal: &Goal) {
    show(out, goal);
    let (notation, rules): (_, &RuleSet) = match goal {
        Goal::System(_) => return,
        Goal::Adp(problem) => (out.notation, problem.flagged()),
        Goal::Dp(problem) => (out.notation, problem.rewriting().rules()),
    };
    if rules.is_empty() {
        out.say(text!["No rule rewrites below the annotations."]);
    } else {
        out.say(text!["These rules may rewrite below the annotations:"]);
        out.table(rules.iter(), |(id, rule)| notation.rule(id, rule));
    }
}

/// What became of an entry of `before`, or of `after`.
fn status(before: &Goal, after: &Goal, label: Label) -> Status {
    fn compare<T: PartialEq>(before: Option<T>, after: Option<T>) -> Status {
        match (before, after) {
            (None, _) => Status::New,
            (_, None) => Status::Removed,
            (before, after) if before == after => Status::Plain,
            _ => Status::Changed,
        }
    }
    match (before, after, label) {
        (Goal::System(a), Goal::System(b), Label::Rule(id)) => compare(a.rules().get(id).ok(), b.rules().get(id).ok()),
        (Goal::Adp(a), Goal::Adp(b), Label::Rule(id)) => compare(a.annotated().get(&id), b.annotated().get(&id)),
        (Goal::Dp(a), Goal::Dp(b), Label::Pair(id)) => compare(a.pairs().get(&id), b.pairs().get(&id)),
        _ => Status::New,
    }
}

/// Shows what is left of `before`, a goal of the same kind whose numbers `after` keeps.
pub(super) fn show_changes(out: &mut Writer, before: &Goal, after: &Goal) {
    let with_status = |label| (label, status(before, after, label));
    let mut left: Vec<_> = entries(after).into_iter().map(with_status).collect();
    let is_small = left.len() <= SMALL;
    left.retain(|&(_, status)| is_small || status != Status::Plain);
    let ending = match (is_small, left.is_empty()) {
        (true, _) => ":",
        (false, true) => ".",
        (false, false) => ", of which these are new or changed:",
    };
    out.say(text!["This leaves ", size(after), ending]);
    let mut removed: Vec<_> = entries(before).into_iter().map(with_status).collect();
    removed.retain(|&(_, status)| status == Status::Removed);
    if left.len() + removed.len() <= 2 * SMALL {
        left.append(&mut removed);
        left.sort_unstable_by_key(|&(label, _)| label);
    }
    let notation = out.notation;
    out.table(left, |(label, status)| {
        row(notation, if status == Status::Removed { before } else { after }, label).with_status(status)
    });
}
