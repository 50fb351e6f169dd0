//! A switch to innermost rewriting for systems that copy, but in which no rule can see how a coin has fallen.
//!
//! Then it does not matter when a random call is evaluated: its arguments decide which rule fires, and it tells no
//! caller anything. `docs/rules/full-rewriting.md` has the proof.

use serde::{Deserialize, Serialize};

use super::duplicating_chain_criterion::{Ranking, require_ranked};
use crate::base::hash::Set;
use crate::base::limits::Work;
use crate::goals::SystemProblem;
use crate::interpretations::projection::ArgumentOf;
use crate::rejection::{GoalFlaw, Rejection, require};
use crate::statement::{RuleSet, Strategy};
use crate::terms::Symbol;

/// The fields are those of [`Ranking`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SilentSwitch {
    pub copied: Vec<ArgumentOf>,
    pub ranks: Vec<Vec<Symbol>>,
}

pub(crate) fn apply(system: &SystemProblem, step: &SilentSwitch, work: &Work) -> Result<SystemProblem, Rejection> {
    // (1)
    system.rules.require_plain(&system.rules, work)?;
    system.rules.require_non_overlapping(work)?;
    random_symbols_are_silent(&system.rules, work)?;
    // (3)
    let ranking = Ranking { copied: step.copied.clone(), ranks: step.ranks.clone(), projection: Vec::new() };
    require_ranked(&system.rules, &ranking)?;
    Ok(SystemProblem { rules: system.rules.clone(), strategy: Strategy::Innermost })
}

/// (2) However a random call is rewritten, its root is never one that a pattern asks for.
fn random_symbols_are_silent(rules: &RuleSet, work: &Work) -> Result<(), Rejection> {
    let (random, inspected) = (rules.random_symbols(work)?, rules.inspected());
    let mut pending: Vec<&Symbol> = rules.iter().map(|(_, rule)| rule.root()).collect();
    pending.retain(|symbol| random.contains(symbol));
    let mut silent = Set::default();
    while let Some(symbol) = pending.pop() {
        if !silent.insert(symbol) {
            continue;
        }
        for (id, rule) in rules.with_root(symbol) {
            for rhs in rule.right_sides() {
                require(rhs.root().is_some_and(|root| !inspected.contains(root)), GoalFlaw::NotSilent(id))?;
                pending.extend(rhs.root());
            }
        }
    }
    Ok(())
}
