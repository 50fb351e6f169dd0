//! What both kinds of witnesses show: terms with powers, cases of counters, and trees of moves.

use num_traits::One;
use surely_kernel::Strategy;
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::{Counter, PatternId};
use surely_kernel::schedulers::{Context, Move, Sum, Tree};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Position, Term};

use super::document::{Block, Fork, Node};
use super::formulas;
use super::inline::Text;
use super::notation::{Marks, Notation};
use super::writer::Writer;

pub(super) const MAX_PATTERNS: usize = 100;
pub(super) const MAX_CASES: usize = 30;
/// The most terms that are shown of one tree.
pub(super) const MAX_NODES: usize = 200;

/// The terms that the steps of a tree put for extra variables.
pub(super) fn bound_terms(tree: &Tree) -> impl Iterator<Item = &Term> {
    let bindings = tree.nodes.iter().flat_map(|node| match &node.action {
        Move::Rewrite { bindings, .. } => bindings.as_slice(),
        _ => &[],
    });
    bindings.map(|(_, term)| term)
}

/// Has the notation write the symbols of the contexts as powers.
pub(super) fn declare_powers(notation: &mut Notation, contexts: &[Context]) {
    for context in contexts {
        let powers = context.powers.iter().zip((0..).map(Counter));
        notation.powers.extend(powers.map(|(symbol, counter)| (symbol.clone(), (context.term.clone(), counter))));
    }
}

/// How to read the patterns. Each sentence starts with a space.
pub(super) fn legend(has_variables: bool, strategy: Strategy, contexts: &[Context]) -> Text {
    let variables = has_variables.then_some(match strategy {
        Strategy::Innermost => " A variable stands for any normal form.",
        _ => " A variable stands for any term.",
    });
    let powers = (!contexts.is_empty()).then_some(match contexts.iter().any(|context| context.term.size() > 2) {
        true => " A context in square brackets has the hole $□$, and is applied as often as its exponent says.",
        false => " A symbol is applied as often as its exponent says.",
    });
    text![variables, powers]
}

pub(super) fn sum(notation: &Notation, Sum { constant, counters }: &Sum) -> Text {
    let constant = (*constant > 0 || counters.is_empty()).then(|| text![*constant]);
    let counters = counters.iter().map(|&counter| text![notation.counter(counter)]);
    formulas::operands(notation, counters.chain(constant), "$ + $")
}

/// "For n = 0", and so on.
pub(super) fn case(notation: &Notation, counters: &[Sum]) -> Text {
    let condition = |(counter, own): (usize, &Sum)| {
        let name = notation.counter(Counter(counter));
        match (own.counters.is_empty(), own.constant) {
            (true, value) => Some(text![name, "$ = $", value]),
            (false, 0) => None,
            (false, _) => Some(text![sum(notation, own), " in place of ", name]),
        }
    };
    text!["For ", Text::list(counters.iter().enumerate().filter_map(condition))]
}

/// The probability of each node that follows a move other than a call.
pub(super) fn shares(rules: &RuleSet, action: &Move) -> Vec<Rational> {
    let rule = match action {
        Move::Rewrite { rule, .. } => rules.get(*rule).ok(),
        _ => None,
    };
    rule.map_or(vec![Rational::one()], |rule| rule.branches().iter().map(|branch| branch.probability.clone()).collect())
}

/// What a kind of witness has to say about a call of a pattern.
pub(super) trait Calls {
    /// What follows "pattern 1 with n := 2". `goes_on` says if the tree has more than ends below the call.
    fn remark(&self, pattern: PatternId, counters: &[Sum], goes_on: bool) -> Text;

    /// The label of each outcome, for a call that has several.
    fn outcomes(&self, pattern: PatternId, counters: &[Sum]) -> Vec<Text>;
}

pub(super) fn show(out: &mut Writer, rules: &RuleSet, tree: &Tree, calls: &impl Calls) {
    let (notation, mut nodes, mut pending) = (out.notation, Vec::new(), vec![(0, 0, None)]);
    while nodes.len() < MAX_NODES
        && let Some((index, depth, branch)) = pending.pop()
    {
        let node = &tree.nodes[index];
        let goes_on = node.next.iter().any(|&next| !matches!(tree.nodes[next].action, Move::End {}));
        if node.next.len() > 1 {
            let labels = match &node.action {
                Move::Call { pattern, counters, .. } => calls.outcomes(*pattern, counters),
                action => shares(rules, action).iter().map(|share| text![share]).collect(),
            };
            for (place, (&next, probability)) in node.next.iter().zip(labels).enumerate().rev() {
                let fork = Fork { probability, is_last: place + 1 == node.next.len() };
                pending.push((next, depth + 1, Some(fork)));
            }
        } else if goes_on || !matches!(node.action, Move::Call { .. }) {
            pending.extend(node.next.iter().map(|&next| (next, depth, None)));
        }
        let (focus, action) = action(notation, &node.action, goes_on, calls);
        let focus = focus.map(|position| position.0.as_slice()).filter(|position| !position.is_empty());
        let term = notation.marked(&node.term, None, Marks { annotated: &[], focus });
        nodes.push(Node { depth, branch, term, action });
    }
    out.blocks.push(Block::Tree(nodes));
    if !pending.is_empty() {
        out.say(text!["The tree has ", tree.nodes.len(), " nodes. The rest are not shown."]);
    }
}

/// The subterm that a move is about, and the move in words.
fn action<'m>(
    notation: &Notation,
    action: &'m Move,
    goes_on: bool,
    calls: &impl Calls,
) -> (Option<&'m Position>, Text) {
    match action {
        Move::Rewrite { position, rule, .. } => (Some(position), text!["rewrite with ", *rule]),
        Move::Call { position, pattern, counters } => {
            let with = (!counters.is_empty()).then(|| text![" with ", assignment(notation, counters)]);
            (Some(position), text!["pattern ", pattern.0, with, calls.remark(*pattern, counters, goes_on)])
        }
        Move::Evaluate { position } => (Some(position), text!["evaluate in any way; if that stops:"]),
        Move::Regroup { .. } => (None, text!["is the same term as"]),
        Move::End {} => (None, text!["may stop"]),
        Move::Return { .. } => (None, text!["is returned"]),
    }
}

fn assignment(notation: &Notation, sums: &[Sum]) -> Text {
    let assign = |(counter, own)| text![notation.counter(Counter(counter)), "$ := $", sum(notation, own)];
    formulas::operands(notation, sums.iter().enumerate().map(assign), "$, $")
}
