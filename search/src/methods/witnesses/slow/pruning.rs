//! Takes out of a draft what is of no use, so that a reader sees only what matters.

use surely_kernel::base::ids::PatternId;
use surely_kernel::schedulers::{Case, Move, SlowPattern};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::Term;

use super::Draft;

/// Only the patterns that have a weight or a result, and are called.
pub(super) fn tidied(mut draft: Draft) -> Option<Draft> {
    let is_idle: Vec<bool> = draft.patterns.iter().map(|own| own.result.is_none() && own.steps.is_empty()).collect();
    let (mut order, mut numbers) = (vec![0], vec![None; draft.patterns.len()]);
    numbers[0] = Some(PatternId(0));
    let mut patterns: Vec<SlowPattern> = Vec::new();
    while let Some(mut pattern) = order.get(patterns.len()).map(|&place| draft.patterns[place].clone()) {
        for case in &mut pattern.cases {
            let Case::Tree(moves) = case else { continue };
            for action in moves {
                match action {
                    Move::Call { position, pattern, .. } if is_idle[pattern.0] => {
                        *action = Move::Evaluate { position: position.clone() };
                    }
                    Move::Call { pattern, .. } => {
                        *pattern = *numbers[pattern.0].get_or_insert_with(|| {
                            order.push(pattern.0);
                            PatternId(order.len() - 1)
                        });
                    }
                    _ => {}
                }
            }
        }
        patterns.push(pattern);
    }
    let terms = || patterns.iter().flat_map(|own| own.result.iter().chain([&own.term])).flat_map(Term::subterms);
    draft.contexts.retain(|context| terms().any(|term| term.root().is_some_and(|root| context.powers.contains(root))));
    let counters = patterns.iter().map(|own| own.counters).max()?;
    draft.contexts.iter_mut().for_each(|context| context.powers.truncate(counters));
    Some(Draft { patterns, ..draft })
}

/// A tree that needs no result, with an end in the place of each part that calls nothing. Its first step stays.
pub(super) fn shortened(moves: &[Move], rules: &RuleSet) -> Option<Vec<Move>> {
    Some(cut(&mut moves.iter(), false, rules)?.0)
}

/// Reads one subtree, and says if it has a call.
fn cut(moves: &mut std::slice::Iter<Move>, has_stepped: bool, rules: &RuleSet) -> Option<(Vec<Move>, bool)> {
    let action = moves.next()?;
    let (branches, is_step) = match action {
        Move::Rewrite { rule, .. } => (rules.get(*rule).ok()?.branches().len(), true),
        Move::Call { .. } | Move::Evaluate { .. } | Move::Regroup { .. } => (1, false),
        Move::End {} | Move::Return { .. } => (0, false),
    };
    let (mut kept, mut calls) = (vec![action.clone()], matches!(action, Move::Call { .. }));
    for _ in 0..branches {
        let (below, calls_below) = cut(moves, has_stepped || is_step, rules)?;
        kept.extend(below);
        calls |= calls_below;
    }
    Some((if calls || !has_stepped { kept } else { vec![Move::End {}] }, calls))
}
