//! Rounds of transformations of pairs. A single transformation rarely helps, so a method passes over all pairs,
//! and the driver tries the orders on what comes out.

use surely_kernel::Scope;
use surely_kernel::dp::{DpProblem, Pair, PairId};
use surely_kernel::goal::Goal;
use surely_kernel::limits::Work;
use surely_kernel::rules::classical::confluence::RewritePair;
use surely_kernel::rules::classical::graph::PairGraph;
use surely_kernel::rules::classical::transformation::{
    Instantiate, Narrow, instances_after, instances_before, narrowings, subsumes,
};
use surely_kernel::step::{Step, apply};
use surely_kernel::term::Term;

use super::innermost_chains::redexes;
use crate::context::Context;
use crate::method::{Find, Level, Method};

/// The kernel's work for one round. It also bounds what the round adds to the check of a certificate.
const WORK: u64 = 6_000_000;
/// A pair that takes more steps than this to normalise is left alone.
const MOST_REWRITES: usize = 40;
/// A round adds no more pairs than this.
const MOST_NEW_PAIRS: usize = 40;
const LARGEST_PAIR: usize = 250;

/// Problems up to this size are small. Each doubling beyond it puts the rounds off by a level, since all orders
/// run again on what a round leaves.
const SMALL: usize = 160;

pub(super) fn methods() -> Vec<Method> {
    [rounds::<0>(), rounds::<1>(), rounds::<2>(), rounds::<3>(), rounds::<4>()].concat()
}

fn rounds<const DELAY: Level>() -> [Method; 3] {
    [
        Method::new("pair_narrowing", 2 + DELAY, Find::Plan(narrow_inspected::<DELAY>)).transforming(),
        Method::new("pair_instantiation", 3 + DELAY, Find::Plan(instantiate::<DELAY>)).transforming(),
        Method::new("pair_narrowing", 4 + DELAY, Find::Plan(narrow_any::<DELAY>)).transforming(),
    ]
}

/// Rewrites the right sides to normal form, as far as the kernel allows.
pub(super) fn rewrite(goal: &Goal, _: &Context) -> Option<Vec<Step>> {
    let mut round = Round::new(goal)?;
    round.rewrite_all();
    Some(round.steps)
}

/// Splits cases on the arguments that the next pairs inspect, and passes on what that reveals.
fn narrow_inspected<const DELAY: Level>(goal: &Goal, _: &Context) -> Option<Vec<Step>> {
    let mut round = Round::if_due(goal, DELAY)?;
    round.narrow_all(Round::is_inspected);
    round.instantiate_all();
    Some(round.steps)
}

/// Splits cases on every argument that holds a call.
fn narrow_any<const DELAY: Level>(goal: &Goal, _: &Context) -> Option<Vec<Step>> {
    let mut round = Round::if_due(goal, DELAY)?;
    round.narrow_all(|_, _, _| true);
    round.instantiate_all();
    Some(round.steps)
}

/// Specialises each pair to what can come before it and after it.
fn instantiate<const DELAY: Level>(goal: &Goal, _: &Context) -> Option<Vec<Step>> {
    let mut round = Round::if_due(goal, DELAY)?;
    round.instantiate_all();
    round.instantiate_all_forward();
    Some(round.steps)
}

struct Round {
    /// What the steps leave, unless they prove the goal.
    problem: Option<DpProblem>,
    steps: Vec<Step>,
    most_pairs: usize,
    work: Work,
}

impl Round {
    fn new(goal: &Goal) -> Option<Self> {
        let Goal::Dp(problem) = goal else { return None };
        let most_pairs = problem.pairs().len() + MOST_NEW_PAIRS;
        Some(Self { problem: Some(problem.clone()), steps: Vec::new(), most_pairs, work: Work::limited_to(WORK) })
    }

    fn if_due(goal: &Goal, delay: Level) -> Option<Self> {
        let Goal::Dp(problem) = goal else { return None };
        let size = problem.pairs().values().map(size).sum::<usize>() + problem.rewriting().rules().size();
        let doublings = (size / SMALL).checked_ilog2().map_or(0, |doublings| doublings + 1);
        (doublings == u32::from(delay)).then(|| Self::new(goal))?
    }

    fn ids(&self) -> Vec<PairId> {
        self.problem.iter().flat_map(|problem| problem.pairs().keys().copied()).collect()
    }

    /// Takes the step if the kernel accepts it.
    fn take(&mut self, step: Step) -> Option<()> {
        let goal = Goal::Dp(self.problem.clone()?);
        self.problem = match apply(&goal, &step, Scope::Paper, &self.work).ok()?.pop() {
            Some(Goal::Dp(problem)) => Some(problem),
            _ => None,
        };
        self.steps.push(step);
        Some(())
    }

    /// Drops the pairs on no cycle. The rest stay in one goal, as the steps of a plan must leave no more.
    fn prune(&mut self) -> Option<()> {
        let problem = self.problem.as_ref()?;
        let mut cyclic = problem.components(&self.work).ok()?.concat();
        cyclic.sort_unstable();
        (cyclic.len() < problem.pairs().len()).then_some(())?;
        self.take(Step::PairGraph(PairGraph { components: Vec::from_iter((!cyclic.is_empty()).then_some(cyclic)) }))
    }

    fn rewrite_all(&mut self) {
        for id in self.ids() {
            let (problem, steps) = (self.problem.clone(), self.steps.len());
            let ids = std::iter::successors(Some(id), |&id| self.rewrite_once(id));
            let grew = ids.take(MOST_REWRITES + 1).count() > MOST_REWRITES;
            // Half a normalisation is no progress: a later round would go on with it, for ever.
            if grew || self.work.spend(WORK as usize / 1000).is_err() {
                self.problem = problem;
                self.steps.truncate(steps);
            }
        }
    }

    /// Rewrites the last redex in preorder that the kernel allows, and gives the new pair.
    fn rewrite_once(&mut self, pair: PairId) -> Option<PairId> {
        let problem = self.problem.as_ref().filter(|problem| problem.rewriting().normal().is_some())?;
        let mut found = redexes(problem.rewriting().rules(), &problem.pair(pair).ok()?.rhs, &self.work)?;
        found.retain(|(position, _)| !position.0.is_empty());
        found
            .into_iter()
            .rev()
            .find_map(|(position, with)| self.take(Step::PairRewriting(RewritePair { pair, position, with })))?;
        self.ids().pop()
    }

    fn narrow_all(&mut self, wanted: fn(&DpProblem, &Term, usize) -> bool) {
        let pairs = self.problem.iter().flat_map(|problem| problem.pairs().values());
        for argument in 0..pairs.map(|pair| pair.rhs.args().len()).max().unwrap_or(0) {
            let steps = self.steps.len();
            for id in self.ids() {
                self.narrow(id, argument, wanted);
            }
            self.tidy_since(steps);
        }
    }

    fn narrow(&mut self, id: PairId, argument: usize, wanted: fn(&DpProblem, &Term, usize) -> bool) -> Option<()> {
        let problem = self.problem.as_ref()?;
        let pair = problem.pair(id).ok()?;
        let rules = problem.rewriting().rules();
        let has_call = pair.rhs.args().get(argument)?.subterms().filter_map(Term::root).any(|root| rules.defines(root));
        (has_call && wanted(problem, &pair.rhs, argument)).then_some(())?;
        let by = self.replacements(id, narrowings(problem, pair, argument, &self.work).ok()?)?;
        self.take(Step::PairNarrowing(Narrow { pair: id, argument, by }))
    }

    /// Whether some left side with the root of `call` has a pattern or a repeated variable in the argument.
    fn is_inspected(problem: &DpProblem, call: &Term, argument: usize) -> bool {
        problem.pairs().values().map(|pair| &pair.lhs).filter(|lhs| lhs.root() == call.root()).any(|lhs| {
            lhs.args()[argument].as_var().is_none_or(|var| lhs.variables().filter(|&other| other == var).count() > 1)
        })
    }

    fn instantiate_all(&mut self) {
        let steps = self.steps.len();
        for id in self.ids() {
            self.instantiate(id, false);
        }
        self.tidy_since(steps);
    }

    fn instantiate_all_forward(&mut self) {
        let steps = self.steps.len();
        for id in self.ids() {
            self.instantiate(id, true);
        }
        self.tidy_since(steps);
    }

    fn instantiate(&mut self, id: PairId, forward: bool) -> Option<()> {
        let problem = self.problem.as_ref()?;
        let instances = if forward { instances_before } else { instances_after };
        let by = self.replacements(id, instances(problem, problem.pair(id).ok()?, &self.work).ok()?)?;
        let step = if forward { Step::PairForwardInstantiation } else { Step::PairInstantiation };
        self.take(step(Instantiate { pair: id, by }))
    }

    fn tidy_since(&mut self, steps: usize) {
        if self.steps.len() > steps {
            self.prune();
            let pruned = self.steps.len();
            self.rewrite_all();
            if self.steps.len() > pruned {
                self.prune();
            }
        }
    }

    /// The most general of the `needed` pairs, if they are few and small, and the old pair is not among them.
    fn replacements(&self, old: PairId, mut needed: Vec<Pair>) -> Option<Vec<Pair>> {
        let pairs = self.problem.as_ref()?.pairs();
        if needed.iter().any(|pair| size(pair) > LARGEST_PAIR || subsumes(pair, &pairs[&old])) {
            return None;
        }
        needed.sort_by_key(|pair| (size(pair), std::cmp::Reverse(pair.lhs.variable_bound())));
        let mut kept: Vec<Pair> = Vec::new();
        for pair in needed {
            self.work.spend(pairs.len() + kept.len()).ok()?;
            let others = pairs.iter().filter(|(id, _)| **id != old).map(|(_, pair)| pair);
            if !others.chain(&kept).any(|general| subsumes(general, &pair)) {
                kept.push(pair);
            }
        }
        (pairs.len() + kept.len() <= self.most_pairs + 1).then_some(kept)
    }
}

fn size(pair: &Pair) -> usize {
    pair.lhs.size() + pair.rhs.size()
}
