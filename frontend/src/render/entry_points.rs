//! A NO about all terms may start where the user's program never gets. Then the user wants `--from`.

use surely_kernel::base::hash::{Map, Set};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term};

use super::inline::{Text, literal};
use super::notation::Notation;

/// A suggestion, if `start` is an inner state: a symbol that nothing else calls leads to its root, or it nests calls.
pub(super) fn suggestion(notation: &Notation, rules: &RuleSet, start: &Term) -> Option<Text> {
    let such_as = match entry_above(rules, start.root()?) {
        Some(entry) => text![", such as ", notation.generic(entry, false)],
        None if rules.is_basic(start) => return None,
        None => Text::default(),
    };
    Some(text![
        "This start term may be a state that your program never reaches. To ask only about the runs from its entry point",
        such_as,
        ", give that term with ",
        literal("--from"),
        "."
    ])
}

/// The nearest other symbol that leads to `symbol`, and that no other symbol calls.
fn entry_above<'a>(rules: &'a RuleSet, symbol: &'a Symbol) -> Option<&'a Symbol> {
    let mut callers: Map<&Symbol, Vec<&Symbol>> = Map::default();
    for (_, rule) in rules.iter() {
        let calls = rule.right_sides().flat_map(Term::subterms).filter_map(Term::root);
        for callee in calls.filter(|&callee| rules.defines(callee) && callee != rule.root()) {
            callers.entry(callee).or_default().push(rule.root());
        }
    }
    let (mut met, mut seen, mut next) = (vec![symbol], Set::from_iter([symbol]), 0);
    while let Some(&callee) = met.get(next) {
        match callers.get(callee) {
            Some(own) => met.extend(own.iter().filter(|&&caller| seen.insert(caller))),
            None => return (next > 0).then_some(callee),
        }
        next += 1;
    }
    None
}
