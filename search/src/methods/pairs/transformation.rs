//! Transformations of pairs. A single transformation rarely helps, so a method passes over all pairs,
//! and the driver tries the orders on what comes out.

use surely_kernel::base::ids::PairId;
use surely_kernel::certificate::Step;
use surely_kernel::estimates::Pair;
use surely_kernel::goals::DpProblem;
use surely_kernel::limits::Work;
use surely_kernel::rules::pairs::dependency_graph::PairGraph;
use surely_kernel::rules::pairs::rewriting::RewritePair;
use surely_kernel::rules::pairs::transformation::{Instantiate, Narrow, instances_after, instances_before, narrowings};
use surely_kernel::terms::Term;

use super::innermost_chains::redexes;
use crate::engine::{Budget, Method, Plan, Role, Round};

/// The kernel's work for one pass.
const WORK: u64 = 6_000_000;
/// A pair that takes more steps than this to normalise is left alone.
const MOST_REWRITES: usize = 40;
/// A pass adds no more pairs than this.
const MOST_NEW_PAIRS: usize = 40;
const LARGEST_PAIR: usize = 250;

/// Problems up to this size are small. Each doubling beyond it puts a pass off by a round, since all orders
/// run again on what it leaves.
const SMALL: usize = 160;

/// Rewrites the right sides to normal form, as far as the kernel allows.
#[derive(Clone)]
pub(crate) struct Normalise;

impl Method for Normalise {
    type Subject = DpProblem;

    fn name(&self) -> &'static str {
        "pair_rewriting"
    }

    fn find(&mut self, problem: &DpProblem, budget: &Budget) -> Option<Vec<Step>> {
        let mut pass = Pass::new(problem, budget);
        pass.rewrite_all();
        Some(pass.plan.into_steps())
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Transformation {
    /// Splits cases on the arguments that the next pairs inspect, and passes on what that reveals.
    NarrowInspected,
    /// Splits cases on every argument that holds a call.
    NarrowAny,
    /// Specialises each pair to what can come before it and after it.
    Instantiate,
}

impl Method for Transformation {
    type Subject = DpProblem;

    const ROLE: Role = Role::Transform;

    fn name(&self) -> &'static str {
        match self {
            Self::NarrowInspected | Self::NarrowAny => "pair_narrowing",
            Self::Instantiate => "pair_instantiation",
        }
    }

    fn find(&mut self, problem: &DpProblem, budget: &Budget) -> Option<Vec<Step>> {
        let size = problem.pairs().values().map(size).sum::<usize>() + problem.rewriting().rules().size();
        budget.wait((size / SMALL).checked_ilog2().map_or(0, |doublings| doublings + 1) as Round)?;
        let mut pass = Pass::new(problem, budget);
        match self {
            Self::NarrowInspected => pass.narrow_all(Pass::is_inspected),
            Self::NarrowAny => pass.narrow_all(|_, _, _| true),
            Self::Instantiate => {}
        }
        pass.instantiate_all(false);
        if matches!(self, Self::Instantiate) {
            pass.instantiate_all(true);
        }
        Some(pass.plan.into_steps())
    }
}

struct Pass<'a> {
    plan: Plan<'a, DpProblem>,
    most_pairs: usize,
}

impl<'a> Pass<'a> {
    fn new(problem: &DpProblem, budget: &'a Budget) -> Self {
        let plan = Plan::new(problem, |_| true, Work::limited_to(WORK), budget);
        Self { plan, most_pairs: problem.pairs().len() + MOST_NEW_PAIRS }
    }

    fn ids(&self) -> Vec<PairId> {
        self.plan.open().iter().flat_map(|problem| problem.pairs().keys().copied()).collect()
    }

    /// Drops the pairs on no cycle. The rest stay in one goal, as the steps of a plan must leave no more.
    fn prune(&mut self) -> Option<()> {
        let problem = self.plan.open()?;
        let mut cyclic = problem.components(&self.plan.work).ok()?.concat();
        cyclic.sort_unstable();
        (cyclic.len() < problem.pairs().len()).then_some(())?;
        self.plan
            .take(Step::PairGraph(PairGraph { components: Vec::from_iter((!cyclic.is_empty()).then_some(cyclic)) }))
    }

    fn rewrite_all(&mut self) {
        for id in self.ids() {
            let checkpoint = self.plan.checkpoint();
            let ids = std::iter::successors(Some(id), |&id| self.rewrite_once(id));
            let grew = ids.take(MOST_REWRITES + 1).count() > MOST_REWRITES;
            // Half a normalisation is no progress: a later pass would go on with it, for ever.
            if grew || self.plan.work.spend(WORK as usize / 1000).is_err() {
                self.plan.retract(checkpoint);
            }
        }
    }

    /// Rewrites the last redex in preorder that the kernel allows, and gives the new pair.
    fn rewrite_once(&mut self, pair: PairId) -> Option<PairId> {
        let problem = self.plan.open().filter(|problem| problem.rewriting().normal().is_some())?;
        let mut found = redexes(problem.rewriting().rules(), &problem.pair(pair).ok()?.rhs, &self.plan.work)?;
        found.retain(|(position, _)| !position.0.is_empty());
        found
            .into_iter()
            .rev()
            .find_map(|(position, with)| self.plan.take(Step::PairRewriting(RewritePair { pair, position, with })))?;
        self.ids().pop()
    }

    fn narrow_all(&mut self, wanted: fn(&DpProblem, &Term, usize) -> bool) {
        let pairs = self.plan.open().into_iter().flat_map(|problem| problem.pairs().values());
        for argument in 0..pairs.map(|pair| pair.rhs.args().len()).max().unwrap_or(0) {
            let steps = self.plan.length();
            for id in self.ids() {
                self.narrow(id, argument, wanted);
            }
            self.tidy_since(steps);
        }
    }

    fn narrow(&mut self, id: PairId, argument: usize, wanted: fn(&DpProblem, &Term, usize) -> bool) -> Option<()> {
        let problem = self.plan.open()?;
        let pair = problem.pair(id).ok()?;
        let rules = problem.rewriting().rules();
        let has_call = pair.rhs.args().get(argument)?.subterms().filter_map(Term::root).any(|root| rules.defines(root));
        (has_call && wanted(problem, &pair.rhs, argument)).then_some(())?;
        let by = self.replacements(id, narrowings(problem, pair, argument, &self.plan.work).ok()?)?;
        self.plan.take(Step::PairNarrowing(Narrow { pair: id, argument, by }))
    }

    /// Whether some left side with the root of `call` has a pattern or a repeated variable in the argument.
    fn is_inspected(problem: &DpProblem, call: &Term, argument: usize) -> bool {
        problem.pairs().values().map(|pair| &pair.lhs).filter(|lhs| lhs.root() == call.root()).any(|lhs| {
            lhs.args()[argument].as_var().is_none_or(|var| lhs.variables().filter(|&other| other == var).count() > 1)
        })
    }

    fn instantiate_all(&mut self, forward: bool) {
        let steps = self.plan.length();
        for id in self.ids() {
            self.instantiate(id, forward);
        }
        self.tidy_since(steps);
    }

    fn instantiate(&mut self, id: PairId, forward: bool) -> Option<()> {
        let problem = self.plan.open()?;
        let instances = if forward { instances_before } else { instances_after };
        let by = self.replacements(id, instances(problem, problem.pair(id).ok()?, &self.plan.work).ok()?)?;
        let step = if forward { Step::PairForwardInstantiation } else { Step::PairInstantiation };
        self.plan.take(step(Instantiate { pair: id, by }))
    }

    fn tidy_since(&mut self, steps: usize) {
        if self.plan.length() > steps {
            self.prune();
            let pruned = self.plan.length();
            self.rewrite_all();
            if self.plan.length() > pruned {
                self.prune();
            }
        }
    }

    /// The most general of the `needed` pairs, if they are few and small, and the old pair is not among them.
    fn replacements(&self, old: PairId, mut needed: Vec<Pair>) -> Option<Vec<Pair>> {
        let pairs = self.plan.open()?.pairs();
        if needed.iter().any(|pair| size(pair) > LARGEST_PAIR || pair.subsumes(&pairs[&old])) {
            return None;
        }
        needed.sort_by_key(|pair| (size(pair), std::cmp::Reverse(pair.lhs.variable_bound())));
        let mut kept: Vec<Pair> = Vec::new();
        for pair in needed {
            self.plan.work.spend(pairs.len() + kept.len()).ok()?;
            let others = pairs.iter().filter(|(id, _)| **id != old).map(|(_, pair)| pair);
            if !others.chain(&kept).any(|general| general.subsumes(&pair)) {
                kept.push(pair);
            }
        }
        (pairs.len() + kept.len() <= self.most_pairs + 1).then_some(kept)
    }
}

fn size(pair: &Pair) -> usize {
    pair.lhs.size() + pair.rhs.size()
}
