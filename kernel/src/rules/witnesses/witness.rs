//! A scheduler, with bounds on the probability that it stops. `docs/rules/disproof.md` has the proof.
//!
//! Each pattern claims that its instances stop with at most some probability. Its tree of moves takes at least one
//! step and then calls patterns, whose claims it may assume. If no tree stops more often than its pattern allows,
//! all claims hold, by induction on the length of a run. The start term then needs a bound below 1.
//!
//! A pattern may also list results, each with a claim of its own. Its callers go on with each of them.

use num_traits::{One, Signed};

use super::moves::{Claim, Frame, Player};
use crate::arithmetic::Rational;
use crate::base::ids::PatternId;
use crate::base::limits::Work;
use crate::rejection::{GoalFlaw, Rejection, WitnessFlaw, require};
use crate::schedulers::{
    Bound, Case, Context, Family, OpenCases, Pattern, Powers, Promise, Sum, Summand, Tree, Witness,
};
use crate::statement::{Rule, StartTerms, Statement, Strategy};
use crate::terms::{Term, matches};

/// A checked witness, with the term at each node of its trees.
#[derive(Clone, Debug)]
pub struct Disproof {
    pub contexts: Vec<Context>,
    pub families: Vec<Family>,
    pub patterns: Vec<CheckedPattern>,
    pub start: Term,
    pub tree: Tree,
    /// The start term runs forever with at least this probability, which is positive.
    pub survival: Rational,
}

#[derive(Clone, Debug)]
pub struct CheckedPattern {
    pub term: Term,
    pub bound: Bound,
    pub results: Vec<CheckedResult>,
    pub cases: Vec<CheckedCase>,
}

/// A term that a pattern may return, and a bound on the probability that it does.
#[derive(Clone, Debug)]
pub struct CheckedResult {
    pub term: Term,
    pub bound: Bound,
}

#[derive(Clone, Debug)]
pub struct CheckedCase {
    /// For each counter `n` of the pattern, a constant or `n` plus a constant.
    pub counters: Vec<Sum>,
    /// The pattern's bound at these counters. It is at least the value of the tree.
    pub bound: Bound,
    /// The pattern's results at these counters.
    pub results: Vec<CheckedResult>,
    pub tree: Tree,
}

/// Checks that the statement's system does not have its property.
pub fn check(statement: &Statement, witness: &Witness, work: &Work) -> Result<Disproof, Rejection> {
    let statement = &statement.as_ast();
    let rules = statement.system.rules();
    require_known_steps(statement)?;
    let powers = Powers::with_families(rules, &witness.contexts, &witness.families, work)?;
    let powers = powers.with_symbols_of(statement.from.as_ref())?;
    let mut claims = Vec::new();
    for (id, pattern) in (0..).map(PatternId).zip(&witness.patterns) {
        claims.push(claim_of(id, pattern, &powers, work)?);
    }
    let player = Player { statement, powers: &powers, patterns: &claims, work };
    let mut patterns = Vec::new();
    for (id, claim) in (0..).map(PatternId).zip(&claims) {
        let (term, bound, results) = (claim.pattern.term.clone(), claim.bound.clone(), claim.results.clone());
        patterns.push(CheckedPattern { term, bound, results, cases: check_cases(&player, id, claim)? });
    }

    let start = witness.start.clone();
    powers.require_known_symbols(&start, 0)?;
    require_allowed_start(statement, &start)?;
    let tree = player.play(&start, &witness.tree, Frame { counters: 0, may_call: true, results: &[] })?;
    let survival = tree.value.summands().fold(Rational::one(), |rest, (factor, _)| rest - factor);
    require(survival.is_positive(), WitnessFlaw::MayAlwaysStop)?;
    let (contexts, families) = (witness.contexts.clone(), witness.families.clone());
    Ok(Disproof { contexts, families, patterns, start, tree, survival })
}

/// The bounds are well-formed, and the results have no other counters and variables than the pattern.
fn claim_of<'a>(id: PatternId, pattern: &'a Pattern, powers: &Powers, work: &Work) -> Result<Claim<'a>, Rejection> {
    let bound_of = |summands: &[Summand]| -> Result<Bound, Rejection> {
        Ok(Bound::new(summands, pattern.counters, work)?.ok_or(WitnessFlaw::IllFormedBound(id))?)
    };
    powers.require_known_symbols(&pattern.term, pattern.counters)?;
    let mut claim = Claim { pattern, bound: bound_of(&pattern.bound)?, results: Vec::new() };
    for Promise { term, bound } in &pattern.results {
        powers.require_known_symbols(term, pattern.counters)?;
        let own = pattern.term.count_variables(work)?;
        require(term.variables().all(|var| own.contains_key(&var)), WitnessFlaw::VariableInResult(id, term.clone()))?;
        claim.results.push(CheckedResult { term: term.clone(), bound: bound_of(bound)? });
    }
    Ok(claim)
}

/// In each case, the bounds are at least what its tree gives.
fn check_cases(player: &Player, id: PatternId, claim: &Claim) -> Result<Vec<CheckedCase>, Rejection> {
    let mut checked = Vec::new();
    play_cases(player, id, claim, |PlayedCase { counters, results, tree }| {
        // (2)
        let (bound, root) = (claim.bound.at(&counters, claim.pattern.counters, player.work)?, &tree.nodes[0].term);
        require(bound.is_at_least(&tree.value, player.work)?, WitnessFlaw::BoundTooLow(id, root.clone()))?;
        // (3)
        for (result, value) in results.iter().zip(&tree.returns) {
            let is_covered = result.bound.is_at_least(value, player.work)?;
            require(is_covered, WitnessFlaw::ResultTooLikely(id, result.term.clone()))?;
        }
        checked.push(CheckedCase { counters, bound, results, tree });
        Ok(())
    })?;
    Ok(checked)
}

pub(super) struct PlayedCase {
    pub counters: Vec<Sum>,
    pub results: Vec<CheckedResult>,
    pub tree: Tree,
}

/// The cases cover all values of the counters. Plays the tree of each, and hands it to `check`.
pub(super) fn play_cases(
    player: &Player,
    id: PatternId,
    Claim { pattern, results, .. }: &Claim,
    mut check: impl FnMut(PlayedCase) -> Result<(), Rejection>,
) -> Result<(), Rejection> {
    let mut open = OpenCases::new(pattern.counters);
    for case in &pattern.cases {
        let counters = open.take(player.work)?.ok_or(WitnessFlaw::CasesDoNotFit(id))?;
        match case {
            Case::Split(counter) => open.split(counters, *counter)?,
            Case::Tree(moves) => {
                let root = player.powers.standard_form(&pattern.term, &counters)?;
                let results = results.iter().map(|result| player.result_at(result, &counters, pattern.counters));
                let results = results.collect::<Result<Vec<_>, _>>()?;
                // (1)
                let frame = Frame { counters: pattern.counters, may_call: false, results: &results };
                let tree = player.play(&root, moves, frame)?;
                check(PlayedCase { counters, results, tree })?;
            }
        }
    }
    require(open.is_empty(), WitnessFlaw::CasesDoNotFit(id))
}

/// It is not settled what an innermost step with an extra variable is.
pub(super) fn require_known_steps(statement: &Statement) -> Result<(), Rejection> {
    let is_unsettled = |rule: &Rule| statement.strategy == Strategy::Innermost && rule.has_extra_variable();
    statement.system.rules().refuse_any(is_unsettled, GoalFlaw::ExtraVariable)
}

pub(super) fn require_allowed_start(statement: &Statement, start: &Term) -> Result<(), Rejection> {
    let rules = statement.system.rules();
    let Some(from) = &statement.from else {
        let is_allowed = statement.start == StartTerms::All || rules.is_basic(start);
        return require(is_allowed, WitnessFlaw::NotBasic(start.clone()));
    };
    let is_data = |term: &Term| term.variable_bound() == 0 && !term.subterms().any(|part| rules.is_call(part));
    let is_instance = matches(from, start).is_some_and(|matcher| matcher.0.values().all(is_data));
    require(is_instance, WitnessFlaw::NotFromTheStart(start.clone()))
}
