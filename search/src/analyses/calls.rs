//! The calls in rules and terms.

use std::collections::BTreeSet;

use surely_kernel::base::ids::RuleId;
use surely_kernel::limits::Work;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Position, Symbol, Term, matches};

use super::graphs::callees_first;

/// From so many rules on, a system is taken for one that a tool has exported. It gets methods that take linear time.
pub(crate) const MANY_RULES: usize = 40;

/// The groups of mutually recursive symbols, each after all that it calls.
pub(crate) fn recursive_groups(rules: &RuleSet) -> Vec<Vec<&Symbol>> {
    let symbols = Vec::from_iter(rules.iter().map(|(_, rule)| rule.root()).collect::<BTreeSet<_>>());
    let callees = |symbol: &&Symbol| {
        let branches = rules.with_root(symbol).flat_map(|(_, rule)| rule.right_sides());
        branches.flat_map(|rhs| rules.calls_in(rhs)).filter_map(|callee| symbols.binary_search(&callee).ok()).collect()
    };
    let edges: Vec<Vec<usize>> = symbols.iter().map(callees).collect();
    callees_first(edges).into_iter().map(|group| group.into_iter().map(|place| symbols[place]).collect()).collect()
}

/// The rules of which the term is a redex.
pub(crate) fn matching_rules<'a>(rules: &'a RuleSet, term: &Term, work: &Work) -> Option<Vec<(RuleId, &'a Rule)>> {
    let mut candidates = if rules.is_call(term) { rules.candidates(term, work).ok()? } else { Vec::new() };
    candidates.retain(|(_, rule)| matches(rule.lhs(), term).is_some());
    Some(candidates)
}

/// The leftmost of the innermost subterms that are `wanted`.
pub(crate) fn first_innermost<'t>(term: &'t Term, wanted: &impl Fn(&Term) -> bool) -> Option<(Position, &'t Term)> {
    for (index, argument) in term.args().iter().enumerate() {
        if let Some((mut position, found)) = first_innermost(argument, wanted) {
            position.0.insert(0, index);
            return Some((position, found));
        }
    }
    wanted(term).then(|| (Position::default(), term))
}
