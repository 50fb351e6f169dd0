//! A chain criterion for systems that may duplicate, but never copy their own recursive calls.
//!
//! Annotations cannot follow a rule that copies its argument. That does no harm if whatever is copied has a lower
//! rank than the call that made it: by induction on the rank, the copies stop, however many there are.
//!
//! The rule also settles structural recursion, for which full rewriting has no subterm criterion. A call whose
//! projected argument is a proper part of its caller's needs no annotation.

use serde::{Deserialize, Serialize};

use crate::base::hash::{Map, Set};
use crate::base::ids::{AnnotationId, RuleId};
use crate::base::limits::{Limit, Work};
use crate::estimates::Pair;
use crate::goals::{AdpProblem, Annotation, SystemProblem};
use crate::interpretations::projection::{ArgumentOf, Projection};
use crate::rejection::{RankFlaw, Rejection, require};
use crate::statement::{Rule, RuleSet};
use crate::terms::{Symbol, Term, Var};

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
    require_ranked(&system.rules, step)?;
    let ranks = Ranks::new(step);
    let problem = AdpProblem::canonical(&system.rules, system.strategy, work)?;
    let projection = Projection::new(&step.projection, work)?;
    let mut shrinking = Vec::new();
    for (id, call) in problem.annotations().filter(|(_, call)| ranks.is_structural(&call.pair)) {
        // (3)
        if projection.is_strict(&call.pair, work)? {
            shrinking.push(id);
        }
        argument_is_handed_on(id, call, &projection, &system.rules, work)?;
    }
    Ok(problem.without_annotations(&shrinking))
}

/// (1) and (2).
pub(super) fn require_ranked(rules: &RuleSet, step: &Ranking) -> Result<(), Rejection> {
    let ranks = Ranks::new(step);
    for (id, rule) in rules.iter() {
        copied_arguments_are_listed(id, rule, &ranks)?;
        calls_keep_to_their_ranks(id, rule, &ranks, rules)?;
    }
    Ok(())
}

/// (1) and (2) for the `live` rules, with one rank. Then no branch has a call in a copied position.
pub(crate) fn require_only_data_copied(live: &RuleSet, all: &RuleSet, copied: &[ArgumentOf]) -> Result<(), Rejection> {
    let ranking = Ranking { copied: copied.to_vec(), ranks: Vec::new(), projection: Vec::new() };
    let ranks = Ranks::new(&ranking);
    for (id, rule) in live.iter() {
        copied_arguments_are_listed(id, rule, &ranks)?;
        calls_keep_to_their_ranks(id, rule, &ranks, all)?;
    }
    Ok(())
}

/// (1) An argument is listed as copied if one of its variables occurs twice in a branch, or in a copied position.
fn copied_arguments_are_listed(id: RuleId, rule: &Rule, ranks: &Ranks) -> Result<(), Rejection> {
    let mut copied: Set<Var> = Set::default();
    for rhs in rule.right_sides() {
        copied.extend(rhs.occurrences().into_iter().filter(|(_, count)| *count > 1).map(|(var, _)| var));
        copied.extend(ranks.subterms(rhs).filter(|(_, is_copied)| *is_copied).filter_map(|(term, _)| term.as_var()));
    }
    for (index, argument) in rule.lhs().args().iter().enumerate() {
        if argument.variables().any(|var| copied.contains(&var)) {
            require(ranks.copied.contains(&(rule.root(), index)), RankFlaw::CopiedNotListed(id, index))?;
        }
    }
    Ok(())
}

/// (2) A call has at most the rank of its caller, and a lower one in a copied position.
fn calls_keep_to_their_ranks(id: RuleId, rule: &Rule, ranks: &Ranks, rules: &RuleSet) -> Result<(), Rejection> {
    for (term, is_copied) in rule.right_sides().flat_map(|rhs| ranks.subterms(rhs)) {
        let Some(callee) = term.root().filter(|root| rules.defines(root)) else { continue };
        let (own, callers) = (ranks.of(callee), ranks.of(rule.root()));
        require(if is_copied { own < callers } else { own <= callers }, RankFlaw::RankTooHigh(id, callee.clone()))?;
    }
    Ok(())
}

/// (4) The step moves the projected argument of a structural call, and neither builds nor copies a call in it.
fn argument_is_handed_on(
    id: AnnotationId,
    call: &Annotation,
    projection: &Projection,
    rules: &RuleSet,
    work: &Work,
) -> Result<(), Rejection> {
    let Some(argument) = projection.argument(&call.pair.rhs)? else { return Ok(()) };
    require(is_handed_on(argument, rules.get(id.adp)?, call.branch, rules, work)?, RankFlaw::NotHandedOn(id))
}

/// Whether a step with the branch moves all that an instance of `argument` holds, annotations included: it
/// has no defined symbol, and each of its variables occurs once on either side.
pub fn is_handed_on(argument: &Term, rule: &Rule, branch: usize, rules: &RuleSet, work: &Work) -> Result<bool, Limit> {
    for side in [rule.lhs()].into_iter().chain(rule.right_sides().nth(branch)) {
        let counts = side.count_variables(work)?;
        if argument.variables().any(|var| counts.get(&var) != Some(&1)) {
            return Ok(false);
        }
    }
    Ok(!argument.subterms().any(|term| rules.is_call(term)))
}

/// A [`Ranking`], indexed.
struct Ranks<'a> {
    copied: Set<(&'a Symbol, usize)>,
    of_symbols: Map<&'a Symbol, usize>,
    structural: Set<usize>,
}

impl<'a> Ranks<'a> {
    fn new(step: &'a Ranking) -> Self {
        let copied = step.copied.iter().map(|entry| (&entry.symbol, entry.argument)).collect();
        let ranked = step.ranks.iter().zip(1..).flat_map(|(symbols, rank)| symbols.iter().map(move |f| (f, rank)));
        let ranks = Self { copied, of_symbols: ranked.collect(), structural: Set::default() };
        Self { structural: step.projection.iter().map(|entry| ranks.of(&entry.symbol)).collect(), ..ranks }
    }

    fn of(&self, symbol: &Symbol) -> usize {
        self.of_symbols.get(symbol).copied().unwrap_or(0)
    }

    /// Whether the pair is a call within one structural rank.
    fn is_structural(&self, Pair { lhs, rhs }: &Pair) -> bool {
        let [caller, callee] = [lhs, rhs].map(|side| side.root().map(|root| self.of(root)));
        caller == callee && caller.is_some_and(|rank| self.structural.contains(&rank))
    }

    /// Each subterm, and whether it is in a copied position.
    fn subterms<'t>(&self, term: &'t Term) -> impl Iterator<Item = (&'t Term, bool)> {
        let mut pending = vec![(term, false)];
        std::iter::from_fn(move || {
            let (term, is_copied) = pending.pop()?;
            let copies = |index| term.root().is_some_and(|root| self.copied.contains(&(root, index)));
            pending.extend(term.args().iter().enumerate().map(|(index, arg)| (arg, is_copied || copies(index))));
            Some((term, is_copied))
        })
    }
}
