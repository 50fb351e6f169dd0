//! The terms that a ground start term reaches, breadth first.

use surely_kernel::arithmetic::Rational;
use surely_kernel::certificate::Step;
use surely_kernel::goals::StartProblem;
use surely_kernel::limits::{MAX_RULES, MAX_WORK, Work};
use surely_kernel::rules::start::explore::{Exploration, Explore, Transition};
use surely_kernel::terms::Term;

use crate::engine::{Budget, Method, Role};
use crate::solvers::equations::{Equations, Product, Side};

pub(crate) const NAME: &str = "explore";
/// The work of the first round. A term of some ten symbols takes about a thousand units.
const WORK: usize = 400_000;
const BYTES_PER_UNIT: usize = 8;

/// The first terms, with the steps of each. Those after them have only been met.
pub(crate) struct Explored {
    pub terms: Vec<Term>,
    pub steps: Vec<Vec<Transition>>,
    /// Whether a larger budget could buy more.
    pub may_grow: bool,
}

impl Explored {
    pub(crate) fn new(problem: &StartProblem, budget: &Budget) -> Option<Self> {
        (problem.start().variable_bound() == 0).then_some(())?;
        let most = MAX_WORK as usize / 3;
        let units = budget.fitting(budget.grown(budget.grown(WORK)).min(most), BYTES_PER_UNIT);
        let (work, mut steps, mut rules) = (Work::limited_to(units as u64), Vec::new(), 0);
        let mut exploration = Exploration::new(problem.rules(), problem.strategy(), problem.start(), &work).ok()?;
        let mut met = 1;
        while steps.len() < met && rules + met < 2 * MAX_RULES && (steps.len() % 256 > 0 || !budget.stopped()) {
            let Ok(own) = exploration.expand(steps.len(), &work) else { break };
            (met, rules) = (exploration.terms().len(), rules + own.len());
            steps.push(own);
        }
        Some(Self { terms: exploration.terms()[..met].to_vec(), steps, may_grow: work.left() == 0 && units < most })
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.steps.len() == self.terms.len()
    }

    pub(crate) fn step(&self) -> Step {
        Step::Explore(Explore { expanded: (0..self.steps.len()).collect() })
    }

    /// The equations for the probability that each term stops, with a side for each step. A term that has only been met
    /// gets the side `unknown`.
    pub(crate) fn equations(&self, problem: &StartProblem, unknown: &Side) -> Option<Equations> {
        let side = |Transition { rule, results, .. }: &Transition| -> Option<Side> {
            let branches = problem.rules().get(*rule).ok()?.branches().iter().zip(results);
            Some(
                branches
                    .map(|(branch, &result)| Product { weight: branch.probability.clone(), factors: vec![result] })
                    .collect(),
            )
        };
        let sides = |steps: &Vec<Transition>| match &steps[..] {
            [] => Some(vec![certain()]),
            steps => steps.iter().map(side).collect(),
        };
        let mut equations: Vec<Vec<Side>> = self.steps.iter().map(sides).collect::<Option<_>>()?;
        equations.resize(self.terms.len(), vec![unknown.clone()]);
        Some(Equations(equations))
    }
}

/// The constant 1.
pub(crate) fn certain() -> Side {
    vec![Product { weight: Rational::from_integer(1.into()), factors: Vec::new() }]
}

/// All terms, if they are finitely many.
#[derive(Clone)]
pub(crate) struct AllTerms;

impl Method for AllTerms {
    type Subject = StartProblem;
    const ROLE: Role = Role::Enter;

    fn name(&self) -> &'static str {
        NAME
    }

    fn find(&mut self, problem: &StartProblem, budget: &Budget) -> Option<Vec<Step>> {
        let is_explored = problem.rules().iter().flat_map(|(_, rule)| rule.sides()).all(|side| side.args().is_empty());
        (!is_explored).then_some(())?;
        let explored = Explored::new(problem, budget)?;
        if explored.may_grow {
            budget.run_out();
        }
        explored.is_complete().then(|| vec![explored.step()])
    }
}
