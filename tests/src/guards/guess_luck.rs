//! Guesses of `chosen_branches`.

use serde_json::{Value, json};
use surely_kernel::goals::AdpProblem;
use surely_kernel::limits::Work;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::Symbol;

use super::dice::Dice;
use super::draft::symbols_of;

/// `annotated` are the roots of the annotated terms and of their left sides.
pub(super) fn chosen_branches(problem: &AdpProblem, annotated: &[Symbol], dice: &mut Dice) -> Option<Value> {
    let reached = problem.reached(&Work::default()).ok()?;
    let cut = if dice.one_in(2) { annotated.iter().collect() } else { dice.some(annotated) };
    let region = (!dice.one_in(3)).then(|| region(problem.all(), annotated, dice));
    let defined: Vec<Symbol> = symbols_of(&reached).into_iter().filter(|symbol| reached.defines(symbol)).collect();
    let original = dice.pick(&defined).filter(|_| dice.one_in(2));
    // At times the copy has a name that is taken.
    let copy = original.map(|symbol| Symbol::new(dice.of(["copy", "copy", "copy", "a", "s"]), symbol.arity()));
    let mut choices = Vec::new();
    for (id, rule) in reached.iter() {
        let own_copy = copy.as_ref().filter(|_| original == Some(rule.root()));
        for owner in [None].into_iter().chain(own_copy.map(Some)) {
            let branch = dice.below(rule.branches().len());
            let root = |call| copy.as_ref().filter(|_| original == Some(call) && dice.one_in(2)).unwrap_or(call);
            let calls: Vec<&Symbol> = reached.calls_in(&rule.branches()[branch].rhs).map(root).collect();
            choices.push(json!({"rule": id, "branch": branch, "copy": owner, "calls": calls}));
        }
    }
    let copies: Vec<_> = original.zip(copy.as_ref()).into_iter().collect();
    Some(json!({"cut": cut, "region": region, "copies": copies, "choices": choices}))
}

/// Sizes for the constructors and sums for the annotated symbols, with some numbers missing.
fn region(rules: &RuleSet, annotated: &[Symbol], dice: &mut Dice) -> Vec<Value> {
    let flat = symbols_of(rules);
    let all = flat.iter().map(|symbol| (symbol, false)).chain(annotated.iter().map(|symbol| (symbol, true)));
    let function = |(symbol, annotated): (&Symbol, bool)| {
        let is_free = !annotated && (rules.defines(symbol) || symbol.arity() == 0);
        let odds = if is_free { 2 } else { 8 };
        let numbers: Vec<&str> = (0..=symbol.arity()).map(|_| if dice.one_in(odds) { "0" } else { "1" }).collect();
        json!({"symbol": symbol, "annotated": annotated, "value": {"linear": numbers}})
    };
    all.map(function).collect()
}
