//! What the rules of each symbol must preserve, for no annotated term above them to grow.

use std::collections::BTreeMap;

use crate::base::hash::Map;
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::goals::AdpProblem;
use crate::statement::{RuleSet, Strategy};
use crate::terms::{Symbol, Term};

/// How a value may change in a step. Each case implies those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand {
    Nothing,
    /// Its expectation does not increase.
    Expected,
    /// It increases in no branch.
    Sure,
    /// It changes in no branch.
    Equal,
}

/// What each symbol, annotated or not, demands of each argument. Without an entry, it demands nothing.
pub type Needs<'a> = Map<(&'a Symbol, bool), Vec<Demand>>;

/// The demand on each ADP that has one. Only an ADP with the flag `true` can.
pub fn demands(problem: &AdpProblem, needs: &Needs, work: &Work) -> Result<BTreeMap<RuleId, Demand>, Limit> {
    let calls = problem.pairs().map(|pair| (&pair.rhs, Demand::Expected));
    demands_below(calls, problem.flagged(), problem.strategy(), needs, work)
}

/// The demand on each rule that has one, for the value of each of the annotated `calls` to meet its own.
pub fn demands_below<'a>(
    calls: impl IntoIterator<Item = (&'a Term, Demand)>,
    rules: &'a RuleSet,
    strategy: Strategy,
    needs: &Needs,
    work: &Work,
) -> Result<BTreeMap<RuleId, Demand>, Limit> {
    let mut pending: Vec<(&Term, bool, Demand)> =
        calls.into_iter().map(|(call, demand)| (call, true, demand)).collect();
    let mut on_symbols: Map<&Symbol, Demand> = Map::default();
    let mut on_variables = Demand::Nothing;
    while let Some((term, annotated, demand)) = pending.pop() {
        work.spend(1 + term.args().len())?;
        let Some(symbol) = term.root() else {
            on_variables = on_variables.max(demand);
            continue;
        };
        let below = term.args().iter().zip(needs.get(&(symbol, annotated)).into_iter().flatten());
        let needed = below.filter(|(_, need)| **need > Demand::Nothing);
        pending.extend(needed.map(|(argument, &need)| (argument, false, demand.max(need))));
        if !annotated && on_symbols.get(symbol) < Some(&demand) {
            on_symbols.insert(symbol, demand);
            let sides = rules.with_root(symbol).flat_map(|(_, rule)| rule.right_sides());
            pending.extend(sides.map(|rhs| (rhs, false, demand)));
        }
    }
    // In full rewriting, a variable can hold any redex in any context.
    let mut on_all = Demand::Nothing;
    if strategy == Strategy::Full && on_variables > Demand::Nothing {
        let flat = needs.iter().filter(|((_, annotated), _)| !annotated).flat_map(|(_, needs)| needs);
        on_all = flat.copied().fold(on_variables, Demand::max);
    }
    work.spend(rules.len())?;
    let on = |symbol| on_symbols.get(symbol).map_or(on_all, |demand| on_all.max(*demand));
    let all = rules.iter().map(|(adp, rule)| (adp, on(rule.root())));
    Ok(all.filter(|(_, demand)| *demand > Demand::Nothing).collect())
}

/// The demand on each rule, if a start term can put any symbol below any other.
pub fn demands_on_all(rules: &RuleSet, needs: &Needs) -> BTreeMap<RuleId, Demand> {
    let strongest = needs.values().flatten().copied().fold(Demand::Expected, Demand::max);
    rules.iter().map(|(id, _)| (id, strongest)).collect()
}
