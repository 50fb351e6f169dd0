//! A scheduler that takes many steps. `docs/rules/slow-witnesses.md` has the proof.
//!
//! Each pattern claims a least number of steps for every run, which holds by induction. Part of that is its *mass*.
//! If the calls of a pattern have at least its mass on average, then the calls at each depth do. So the steps at and
//! below that depth do not tend to 0, as they would if their expected number were finite.

use num_traits::{One, Signed};

use super::moves::{Claim, Frame, Player};
use super::witness::{CheckedResult, play_cases, require_allowed_start, require_known_steps};
use crate::arithmetic::{Rational, product};
use crate::base::ids::PatternId;
use crate::base::limits::Work;
use crate::rejection::{Rejection, WitnessFlaw, require};
use crate::schedulers::{
    Bound, Context, Move, Pattern, Powers, SlowPattern, SlowWitness, Slowness, Sum, Tree, Weight, WeightSummand,
};
use crate::statement::{Growth, StartTerms, Statement};
use crate::terms::Term;

/// A checked slow witness, with the term at each node of its trees.
#[derive(Clone, Debug)]
pub struct Delay {
    pub contexts: Vec<Context>,
    pub patterns: Vec<WeighedPattern>,
    pub shows: Shown,
}

#[derive(Clone, Debug)]
pub enum Shown {
    /// The tree of the start term, and the expected mass of its calls.
    Infinite(Tree, Weight),
    Growth(PatternId),
}

#[derive(Clone, Debug)]
pub struct WeighedPattern {
    pub term: Term,
    pub counters: usize,
    pub result: Option<Term>,
    pub steps: Weight,
    pub mass: Weight,
    pub cases: Vec<WeighedCase>,
}

#[derive(Clone, Debug)]
pub struct WeighedCase {
    /// For each counter `n` of the pattern, a constant or `n` plus a constant.
    pub counters: Vec<Sum>,
    pub tree: Tree,
    /// The expected mass of the tree's calls.
    pub passed_on: Weight,
}

impl Delay {
    /// The lower bound on the expected runtime.
    pub fn growth(&self) -> Growth {
        match self.shows {
            Shown::Infinite(..) => Growth::Infinite,
            Shown::Growth(pattern) => self.patterns[pattern.0].steps.growth(),
        }
    }
}

pub fn check(statement: &Statement, witness: &SlowWitness, work: &Work) -> Result<Delay, Rejection> {
    require_known_steps(statement)?;
    let powers =
        Powers::new(statement.system.rules(), &witness.contexts, work)?.with_symbols_of(statement.from.as_ref())?;
    let plain: Vec<Pattern> = witness.patterns.iter().map(SlowPattern::as_pattern).collect();
    let (mut patterns, mut claims) = (Vec::new(), Vec::new());
    for ((id, slow), pattern) in (0..).map(PatternId).zip(&witness.patterns).zip(&plain) {
        patterns.push(declared(id, slow, &powers, work)?);
        let results = slow.result.iter().map(|term| CheckedResult { term: term.clone(), bound: Bound::default() });
        claims.push(Claim { pattern, bound: Bound::default(), results: results.collect() });
    }
    let player = Player { statement, powers: &powers, patterns: &claims, work };
    for (id, claim) in (0..).map(PatternId).zip(&claims) {
        let mut cases = Vec::new();
        play_cases(&player, id, claim, |case| {
            let passed_on = weigh_case(&player, &patterns, id, &case.counters, &case.tree)?;
            cases.push(WeighedCase { counters: case.counters, tree: case.tree, passed_on });
            Ok(())
        })?;
        patterns[id.0].cases = cases;
    }
    let shows = match &witness.shows {
        Slowness::Infinite { start, tree } => {
            powers.require_known_symbols(start, 0)?;
            require_allowed_start(statement, start)?;
            let tree = player.play(start, tree, Frame { counters: 0, may_call: true, results: &[] })?;
            let mass = add_up(&player, &patterns, &tree, 0, |_, _| Ok(()))?;
            require(mass.summands().any(|(factor, ..)| factor.is_positive()), WitnessFlaw::NoMass)?;
            Shown::Infinite(tree, mass)
        }
        Slowness::Growth(id) => {
            let pattern = patterns.get(id.0).ok_or(WitnessFlaw::NoSuchPattern(*id))?;
            instances_may_start(statement, &pattern.term, &powers, work)?;
            Shown::Growth(*id)
        }
    };
    Ok(Delay { contexts: witness.contexts.clone(), patterns, shows })
}

/// The pattern without its cases, if its symbols and weights are well-formed.
fn declared(id: PatternId, pattern: &SlowPattern, powers: &Powers, work: &Work) -> Result<WeighedPattern, Rejection> {
    let SlowPattern { term, counters, result, .. } = pattern;
    work.keep(*counters)?;
    [term].into_iter().chain(result).try_for_each(|term| powers.require_known_symbols(term, *counters))?;
    let weight = |summands: &[WeightSummand]| -> Result<Weight, Rejection> {
        Ok(Weight::new(summands, *counters, work)?.ok_or(WitnessFlaw::IllFormedWeight(id))?)
    };
    let (steps, mass) = (weight(&pattern.steps)?, weight(&pattern.mass)?);
    Ok(WeighedPattern {
        term: term.clone(),
        counters: *counters,
        result: result.clone(),
        steps,
        mass,
        cases: Vec::new(),
    })
}

/// Gives the expected mass of the tree's calls.
fn weigh_case(
    player: &Player,
    patterns: &[WeighedPattern],
    id: PatternId,
    sums: &[Sum],
    tree: &Tree,
) -> Result<Weight, Rejection> {
    let (WeighedPattern { counters, result, steps, mass, .. }, work) = (&patterns[id.0], player.work);
    let (steps, mass) = (steps.at(sums, *counters, work)?, mass.at(sums, *counters, work)?);
    let root = || tree.nodes[0].term.clone();
    let at_a_leaf = |last: &Move, taken: &Weight| {
        // (4)
        require(result.is_none() || *last != Move::End {}, WitnessFlaw::EndsWithoutResult(id, root()))?;
        // (1)
        require(taken.is_at_least(&steps, work)?, WitnessFlaw::TooFewSteps(id, root()))
    };
    let passed_on = add_up(player, patterns, tree, *counters, at_a_leaf)?;
    // (2)
    require(passed_on.is_at_least(&mass, work)?, WitnessFlaw::MassIsLost(id, root()))?;
    // (3)
    require(steps.is_at_least(&mass, work)?, WitnessFlaw::MassAboveSteps(id, root()))?;
    Ok(passed_on)
}

/// Hands the least number of steps on each branch to `at_a_leaf`, and gives the expected mass of the calls.
fn add_up(
    player: &Player,
    patterns: &[WeighedPattern],
    tree: &Tree,
    counters: usize,
    at_a_leaf: impl Fn(&Move, &Weight) -> Result<(), Rejection>,
) -> Result<Weight, Rejection> {
    let (work, one, mut mass) = (player.work, Rational::one(), Weight::default());
    let mut pending = vec![(0, Rational::one(), Weight::default())];
    while let Some((index, probability, mut taken)) = pending.pop() {
        let node = &tree.nodes[index];
        match &node.action {
            Move::Rewrite { rule, .. } => {
                for (&next, branch) in node.next.iter().zip(player.statement.system.rules().get(*rule)?.branches()) {
                    let mut more = Weight::constant(Rational::one(), counters);
                    more.add(&one, &taken, counters, work)?;
                    pending.push((next, product(&probability, &branch.probability, work)?, more));
                }
                continue;
            }
            Move::Call { pattern, counters: sums, .. } => {
                let callee = &patterns[pattern.0];
                taken.add(&one, &callee.steps.at(sums, counters, work)?, counters, work)?;
                mass.add(&probability, &callee.mass.at(sums, counters, work)?, counters, work)?;
            }
            Move::Evaluate { .. } | Move::Regroup { .. } => {}
            Move::End {} | Move::Return { .. } => at_a_leaf(&node.action, &taken)?,
        }
        // A pattern has at most one result, and then no other way to end. So a call has one outcome.
        pending.extend(node.next.first().map(|&next| (next, probability, taken)));
    }
    Ok(mass)
}

/// Among basic start terms, the pattern must be basic, and so must what its powers stand for.
fn instances_may_start(statement: &Statement, pattern: &Term, powers: &Powers, work: &Work) -> Result<(), Rejection> {
    let rules = statement.system.rules();
    let mut is_basic = rules.is_basic(pattern);
    for power in pattern.subterms().filter_map(|term| powers.view(term)) {
        is_basic &= !power.context.term.walk(work)?.any(|part| rules.is_call(part));
    }
    require(statement.from.is_none(), WitnessFlaw::NotFromTheStart(pattern.clone()))?;
    require(statement.start == StartTerms::All || is_basic, WitnessFlaw::NotBasic(pattern.clone()))
}
