//! Goals, and what a step leaves of one.

use surely_kernel::Strategy;
use surely_kernel::goals::{AdpProblem, DpProblem, Goal, RuntimeProblem};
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

/// What a goal lists.
#[derive(Clone, Copy)]
enum Contents<'a> {
    Rules(&'a RuleSet, Strategy),
    /// The rules that have no bound yet.
    Uncounted(&'a RuntimeProblem),
    Adps(&'a AdpProblem),
    Pairs(&'a DpProblem),
}

fn contents(goal: &Goal) -> Contents<'_> {
    match goal {
        Goal::System(problem) => Contents::Rules(problem.rules(), problem.strategy()),
        Goal::Start(problem) => Contents::Rules(problem.rules(), problem.strategy()),
        Goal::Runtime(problem) => Contents::Uncounted(problem),
        Goal::Adp(problem) => Contents::Adps(problem),
        Goal::Entered(problem) => Contents::Adps(problem.adps()),
        Goal::Dp(problem) => Contents::Pairs(problem),
        Goal::Reducts(problem) => Contents::Pairs(problem.pairs()),
    }
}

pub(super) fn strategy_of(goal: &Goal) -> Strategy {
    match contents(goal) {
        Contents::Rules(_, strategy) => strategy,
        Contents::Uncounted(problem) => problem.strategy(),
        Contents::Adps(problem) => problem.strategy(),
        Contents::Pairs(problem) if problem.rewriting().normal().is_some() => Strategy::Innermost,
        Contents::Pairs(_) => Strategy::Full,
    }
}

/// The rules of a system or those without a bound, the ADPs with annotations, or the pairs.
pub(super) fn entries(goal: &Goal) -> Vec<Label> {
    match contents(goal) {
        Contents::Rules(rules, _) => rules.iter().map(|(id, _)| id.into()).collect(),
        Contents::Uncounted(problem) => problem.open().map(Label::from).collect(),
        Contents::Adps(problem) => problem.annotated().keys().map(|&id| id.into()).collect(),
        Contents::Pairs(problem) => problem.pairs().keys().map(|&id| id.into()).collect(),
    }
}

/// The row of one of the [`entries`].
pub(super) fn row(notation: &Notation, goal: &Goal, label: Label) -> Row {
    let rule = |rules: &RuleSet, id| rules.get(id).map(|rule| notation.rule(id, rule)).ok();
    let row = match (contents(goal), label) {
        (Contents::Rules(rules, _), Label::Rule(id)) => rule(rules, id),
        (Contents::Uncounted(problem), Label::Rule(id)) => rule(problem.live(), id),
        (Contents::Adps(problem), Label::Rule(id)) => {
            problem.all().get(id).map(|rule| notation.adp(problem, id, rule)).ok()
        }
        (Contents::Pairs(problem), Label::Pair(id)) => problem.pairs().get(&id).map(|pair| notation.pair(id, pair)),
        _ => None,
    };
    row.expect("the label is an entry of the goal")
}

/// "3 pairs", and so on.
pub(super) fn size(goal: &Goal) -> Text {
    let (count, one, many) = match contents(goal) {
        Contents::Rules(rules, _) => (rules.len(), " rule", " rules"),
        Contents::Uncounted(_) => (goal.weight(), " rule without a bound", " rules without a bound"),
        Contents::Adps(problem) => (problem.annotated().len(), " ADP with annotations", " ADPs with annotations"),
        Contents::Pairs(problem) => (problem.pairs().len(), " pair", " pairs"),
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
    let (notation, rules): (_, &RuleSet) = match contents(goal) {
        Contents::Rules(..) | Contents::Uncounted(_) => return,
        Contents::Adps(problem) => (out.notation, problem.flagged()),
        Contents::Pairs(problem) => (out.notation, problem.rewriting().rules()),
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
    match (contents(before), contents(after), label) {
        (Contents::Rules(a, _), Contents::Rules(b, _), Label::Rule(id)) => compare(a.get(id).ok(), b.get(id).ok()),
        (Contents::Adps(a), Contents::Adps(b), Label::Rule(id)) => {
            compare(a.annotated().get(&id), b.annotated().get(&id))
        }
        (Contents::Pairs(a), Contents::Pairs(b), Label::Pair(id)) => compare(a.pairs().get(&id), b.pairs().get(&id)),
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
