//! A chain criterion for systems that may duplicate, but never copy their own recursive calls. It also
//! settles structural recursion, for which full rewriting has no subterm criterion.

use serde::{Deserialize, Serialize};

use super::subterm::{ArgumentOf, Projection};
use crate::adp::{AdpProblem, Annotation};
use crate::goal::SystemProblem;
use crate::hash::{Map, Set};
use crate::limits::Work;
use crate::rejection::{Rejection, require};
use crate::rule::Rule;
use crate::rule_set::RuleSet;
use crate::term::{Symbol, Term, Var};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ranking {
    /// The argument positions whose contents may be copied.
    pub copied: Vec<ArgumentOf>,
    /// The symbols of rank 1, 2 and so on. A symbol has the highest rank that lists it, or else rank 0.
    pub ranks: Vec<Vec<Symbol>>,
    /// A simple projection for the symbols of the ranks whose recursion is structural.
    pub projection: Vec<ArgumentOf>,
}

pub(crate) fn apply(system: &SystemProblem, step: &Ranking, work: &Work) -> Result<AdpProblem, Rejection> {
    let copied: Set<(&Symbol, usize)> = step.copied.iter().map(|entry| (&entry.symbol, entry.argument)).collect();
    let ranked = step.ranks.iter().zip(1..).flat_map(|(symbols, rank)| symbols.iter().map(move |f| (f, rank)));
    let ranks: Map<&Symbol, usize> = ranked.collect();
    let rank = |symbol: &Symbol| ranks.get(symbol).copied().unwrap_or(0);
    for (id, rule) in system.rules.iter() {
        let mut copied_variables: Set<Var> = Set::default();
        for rhs in rule.right_sides() {
            copied_variables.extend(rhs.occurrences().into_iter().filter(|(_, count)| *count > 1).map(|(var, _)| var));
            let mut pending: Vec<(&Term, bool)> = vec![(rhs, false)];
            while let Some((term, below_copied)) = pending.pop() {
                let Some(root) = term.root() else {
                    copied_variables.extend(term.as_var().filter(|_| below_copied));
                    continue;
                };
                let is_lower = rank(root) + usize::from(below_copied) <= rank(rule.root());
                require(is_lower || !system.rules.defines(root), Rejection::RankTooHigh(id, root.clone()))?;
                let args = term.args().iter().enumerate();
                pending.extend(args.map(|(index, arg)| (arg, below_copied || copied.contains(&(root, index)))));
            }
        }
        for (index, arg) in rule.lhs().args().iter().enumerate() {
            let is_copied = arg.variables().any(|var| copied_variables.contains(&var));
            require(!is_copied || copied.contains(&(rule.root(), index)), Rejection::CopiedNotListed(id, index))?;
        }
    }
    let problem = AdpProblem::canonical(&system.rules, system.strategy, work)?;
    let projection = Projection::new(&step.projection)?;
    let structural: Set<usize> = step.projection.iter().map(|entry| rank(&entry.symbol)).collect();
    let mut strict = Vec::new();
    for (id, Annotation { branch, pair, .. }) in problem.annotations() {
        let rule = system.rules.get(id.adp)?;
        if structural.contains(&rank(rule.root())) && pair.rhs.root().map(rank) == Some(rank(rule.root())) {
            strict.extend(projection.is_strict(pair, work)?.then_some(id));
            work.spend(rule.size())?;
            let handed_on = |argument| is_handed_on(argument, rule, *branch, &system.rules);
            require(projection.argument(&pair.rhs)?.is_none_or(handed_on), Rejection::NotHandedOn(id))?;
        }
    }
    Ok(problem.without_annotations(&strict))
}

/// Whether a step with the branch moves all that an instance of `argument` holds, annotations included: it
/// has no defined symbol, and each of its variables occurs once on either side.
pub fn is_handed_on(argument: &Term, rule: &Rule, branch: usize, rules: &RuleSet) -> bool {
    let sides = [rule.lhs()].into_iter().chain(rule.right_sides().nth(branch));
    sides.map(Term::occurrences).all(|counts| argument.variables().all(|var| counts.get(&var) == Some(&1)))
        && !argument.subterms().filter_map(Term::root).any(|symbol| rules.defines(symbol))
}
