//! What all searches for a measure share: the cycles that are left to count, and the memory of what has been tried.
//!
//! A question about complexity has a goal for each degree. They share the work on a cycle, and so do the goals that
//! follow one another.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use surely_kernel::base::graph::cyclic_components;
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, RuntimeProblem};
use surely_kernel::rules::runtime::count::{self, Count, Measure};
use surely_kernel::rules::runtime::growth;
use surely_kernel::statement::RuleSet;
use surely_kernel::{Growth, StartTerms, Strategy};

use crate::engine::{Budget, Method, Round};

/// The highest degree that is tried for a component of a measure, and the most components for which any is.
const MAX_DEGREE: u8 = 3;
const MAX_COMPONENTS: usize = 4;

/// A way to find a measure under which some of the wanted rules fall.
pub(crate) trait Measurer: Clone + Send + Sync + 'static {
    fn name(&self) -> &'static str;

    /// The growth of what it finds from basic terms. A goal that claims less is not tried.
    fn growth(&self) -> Growth;

    /// The sets of open rules that it tries, one after another.
    fn parts(&self, problem: &RuntimeProblem) -> Vec<BTreeSet<RuleId>> {
        open_cycles(problem)
    }

    /// The counted rules that it builds on.
    fn premises(&self, _: &RuntimeProblem, _: &BTreeSet<RuleId>, _: &Budget) -> BTreeSet<RuleId> {
        BTreeSet::new()
    }

    /// Whether its measures are bounded, so that they need not pay for the calls of counted rules.
    fn is_bounded(&self) -> bool {
        false
    }

    fn find(&self, part: &Part, budget: &Budget) -> Option<Count>;
}

/// Some open rules of a goal.
#[derive(Clone)]
pub(crate) struct Part<'a> {
    pub problem: &'a RuntimeProblem,
    pub wanted: BTreeSet<RuleId>,
    pub premises: BTreeSet<RuleId>,
    /// The counted rules whose calls are left out.
    pub callers: BTreeSet<RuleId>,
}

impl Part<'_> {
    /// The calls that may lead to the wanted rules.
    pub(crate) fn adps(&self, budget: &Budget) -> Option<AdpProblem> {
        let (adps, _) = self.problem.calls().ok()?.leading_between(&self.callers, &self.wanted, &budget.work()).ok()?;
        Some(adps)
    }

    /// The same part without the calls of counted rules, if there are any and the strategy allows that.
    fn without_callers(&self, budget: &Budget) -> Option<Self> {
        let counted = self.problem.counted().keys().copied().collect();
        let graph = self.problem.calls().ok().filter(|_| self.is_innermost())?;
        let (_, calls) = graph.leading_between(&counted, &self.wanted, &budget.work()).ok()?;
        (!calls.is_empty()).then(|| Self { callers: calls.iter().map(|call| call.adp).collect(), ..self.clone() })
    }

    pub(crate) fn is_innermost(&self) -> bool {
        self.problem.strategy() == Strategy::Innermost
    }

    pub(crate) fn is_basic(&self) -> bool {
        self.problem.start() == StartTerms::Basic
    }

    /// The step with the degrees that give the lowest growth, if the kernel accepts it.
    pub(crate) fn step(&self, rules: BTreeSet<RuleId>, measure: Measure, budget: &Budget) -> Option<Count> {
        let (mut step, work) = (Count { rules, measure, degrees: None, callers: self.callers.clone() }, budget.work());
        count::check(self.problem, &step, &work).ok().filter(|_| !step.rules.is_empty())?;
        let components =
            step.measure.interpretation().map(|own| own.dimension).filter(|&count| count <= MAX_COMPONENTS);
        let mut best = (growth::of(self.problem, &step, &work).ok()?, None);
        for degrees in components.into_iter().flat_map(degree_vectors) {
            step.degrees = Some(degrees);
            if let Some(growth) = growth::of(self.problem, &step, &work).ok().filter(|growth| *growth < best.0) {
                best = (growth, step.degrees.clone());
            }
        }
        Some(Count { degrees: best.1, ..step })
    }
}

fn degree_vectors(length: usize) -> Vec<Vec<u8>> {
    (0..length).fold(vec![Vec::new()], |shorter: Vec<Vec<u8>>, _| {
        shorter.iter().flat_map(|known| (0..=MAX_DEGREE).map(|degree| [&known[..], &[degree]].concat())).collect()
    })
}

/// The components of the graph of calls between open rules that hold a cycle.
pub(super) fn open_cycles(problem: &RuntimeProblem) -> Vec<BTreeSet<RuleId>> {
    let (Ok(graph), open) = (problem.calls(), Vec::from_iter(problem.open())) else { return Vec::new() };
    let callers =
        |&rule: &RuleId| graph.callers(rule).iter().filter_map(|call| open.binary_search(&call.adp).ok()).collect();
    let components = cyclic_components(&open.iter().map(callers).collect::<Vec<_>>());
    components.into_iter().map(|places| places.into_iter().map(|place| open[place]).collect()).collect()
}

/// All that a measurer's result depends on: the rules, the question, and the three sets of the part.
type Key = (Arc<RuleSet>, Strategy, StartTerms, [BTreeSet<RuleId>; 3]);

#[derive(Clone)]
enum Known {
    Found(Count),
    Impossible,
    /// The budget of this age was too small.
    RanOut(Round),
}

/// The method that is made of a measurer. Its copies share their memory.
#[derive(Clone)]
pub(crate) struct Counting<M>(M, Arc<Mutex<FxHashMap<Key, Known>>>);

impl<M: Measurer> Counting<M> {
    pub(crate) fn new(measurer: M) -> Self {
        Self(measurer, Arc::default())
    }

    fn recall_or_find(&self, part: &Part, budget: &Budget) -> Known {
        let problem = part.problem;
        let sets = [part.wanted.clone(), part.premises.clone(), part.callers.clone()];
        let key = (problem.live().clone(), problem.strategy(), problem.start(), sets);
        let memory = || self.1.lock().unwrap_or_else(PoisonError::into_inner);
        let known = memory().get(&key).cloned();
        known.filter(|known| !matches!(known, Known::RanOut(age) if *age < budget.age())).unwrap_or_else(|| {
            let known = match budget.watch(|| self.0.find(part, budget)) {
                (Some(step), _) => Known::Found(step),
                (None, true) => Known::RanOut(budget.age()),
                (None, false) => Known::Impossible,
            };
            memory().insert(key, known.clone());
            known
        })
    }
}

impl<M: Measurer> Method for Counting<M> {
    type Subject = RuntimeProblem;

    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn find(&mut self, problem: &RuntimeProblem, budget: &Budget) -> Option<Vec<Step>> {
        (self.0.growth() <= problem.claim()).then_some(())?;
        // A measure that pays for all calls gives the better constants.
        let variants = |wanted| {
            let premises = self.0.premises(problem, &wanted, budget);
            let whole = Part { problem, premises, wanted, callers: BTreeSet::new() };
            let cut = self.0.is_bounded().then(|| whole.without_callers(budget)).flatten();
            [Some(whole), cut].into_iter().flatten()
        };
        for part in self.0.parts(problem).into_iter().flat_map(variants).take_while(|_| !budget.stopped()) {
            match self.recall_or_find(&part, budget) {
                Known::Found(step)
                    if count::check(problem, &step, &budget.work()).is_ok_and(|own| own <= problem.claim()) =>
                {
                    return Some(vec![Step::Count(step)]);
                }
                Known::RanOut(_) => budget.run_out(),
                Known::Found(_) | Known::Impossible => {}
            }
        }
        None
    }
}
