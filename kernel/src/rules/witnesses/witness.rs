//! A scheduler, with bounds on the probability that it stops. `docs/rules/disproof.md` has the proof.
//!
//! Each pattern claims that its instances stop with at most some probability. Its tree of moves takes at least one
//! step and then calls patterns, whose claims it may assume. If no tree stops more often than its pattern allows,
//! all claims hold, by induction on the length of a run. The start term then needs a bound below 1.

use num_traits::{One, Signed};

use super::moves::Player;
use crate::arithmetic::Rational;
use crate::base::ids::PatternId;
use crate::base::limits::Work;
use crate::rejection::{GoalFlaw, Rejection, WitnessFlaw, require};
use crate::schedulers::{Bound, Case, Context, OpenCases, Pattern, Powers, Sum, Tree, Witness};
use crate::statement::{Rule, StartTerms, Statement, Strategy};
use crate::terms::Term;

/// A checked witness, with the term at each node of its trees.
#[derive(Clone, Debug)]
pub struct Disproof {
    pub contexts: Vec<Context>,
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
    pub cases: Vec<CheckedCase>,
}

#[derive(Clone, Debug)]
pub struct CheckedCase {
    /// For each counter `n` of the pattern, a constant or `n` plus a constant.
    pub counters: Vec<Sum>,
    /// The pattern's bound at these counters. It is at least the value of the tree.
    pub bound: Bound,
    pub tree: Tree,
}

/// Checks that the statement's system does not have its property.
pub fn check(statement: &Statement, witness: &Witness, work: &Work) -> Result<Disproof, Rejection> {
    let statement = &statement.as_ast();
    let rules = statement.system.rules();
    if statement.strategy == Strategy::Innermost {
        rules.refuse_any(Rule::has_extra_variable, GoalFlaw::ExtraVariable)?;
    }
    let powers = Powers::new(rules, &witness.contexts, work)?;
    let mut claims = Vec::new();
    for (id, pattern) in (0..).map(PatternId).zip(&witness.patterns) {
        powers.require_known_symbols(&pattern.term, pattern.counters)?;
        claims.push((
            pattern,
            Bound::new(&pattern.bound, pattern.counters, work)?.ok_or(WitnessFlaw::IllFormedBound(id))?,
        ));
    }
    let player = Player { statement, powers: &powers, patterns: &claims, work };
    let mut patterns = Vec::new();
    for (id, (pattern, bound)) in (0..).map(PatternId).zip(&claims) {
        let cases = check_cases(&player, id, pattern, bound)?;
        patterns.push(CheckedPattern { term: pattern.term.clone(), bound: bound.clone(), cases });
    }

    let start = witness.start.clone();
    powers.require_known_symbols(&start, 0)?;
    start_is_allowed(statement, &start)?;
    let tree = player.play(&start, &witness.tree, 0, true)?;
    let survival = tree.value.summands().fold(Rational::one(), |rest, (factor, _)| rest - factor);
    require(survival.is_positive(), WitnessFlaw::MayAlwaysStop)?;
    Ok(Disproof { contexts: witness.contexts.clone(), patterns, start, tree, survival })
}

/// The cases cover all values of the counters, and in each the bound is at least the value of its tree.
fn check_cases(
    player: &Player,
    id: PatternId,
    pattern: &Pattern,
    bound: &Bound,
) -> Result<Vec<CheckedCase>, Rejection> {
    let mut open = OpenCases::new(pattern.counters);
    let mut checked = Vec::new();
    for case in &pattern.cases {
        let counters = open.take(player.work)?.ok_or(WitnessFlaw::CasesDoNotFit(id))?;
        match case {
            Case::Split(counter) => open.split(counters, *counter)?,
            Case::Tree(moves) => {
                let root = player.powers.standard_form(&pattern.term, &counters)?;
                // (1)
                let tree = player.play(&root, moves, pattern.counters, false)?;
                // (2)
                let bound = bound.at(&counters, pattern.counters, player.work)?;
                require(bound.is_at_least(&tree.value, player.work)?, WitnessFlaw::BoundTooLow(id, root))?;
                checked.push(CheckedCase { counters, bound, tree });
            }
        }
    }
    require(open.is_empty(), WitnessFlaw::CasesDoNotFit(id))?;
    Ok(checked)
}

fn start_is_allowed(statement: &Statement, start: &Term) -> Result<(), Rejection> {
    let rules = statement.system.rules();
    let is_basic = rules.is_call(start) && !start.subterms().skip(1).any(|term| rules.is_call(term));
    require(statement.start == StartTerms::All || is_basic, WitnessFlaw::NotBasic(start.clone()))
}
