//! The patterns of the calls that a start term leads to, cut off at some depth.

use surely_kernel::certificate::Step;
use surely_kernel::goals::{Goal, StartProblem};
use surely_kernel::limits::Work;
use surely_kernel::rules::start::specialise::{Specialise, calls_of, calls_of_the_start, instances};
use surely_kernel::terms::{Renumbering, Term, Var, matches};

use crate::engine::{Budget, Method, Role};

/// The limits of the first round.
const MAX_PATTERNS: usize = 200;
const WORK: usize = 500_000;

/// At the depth 0, the patterns say which symbols are reached.
#[derive(Clone)]
pub(crate) struct Patterns {
    pub depth: usize,
}

impl Method for Patterns {
    type Subject = StartProblem;
    const ROLE: Role = Role::Transform;

    fn name(&self) -> &'static str {
        "specialise"
    }

    fn find(&mut self, problem: &StartProblem, budget: &Budget) -> Option<Vec<Step>> {
        (!problem.start().args().is_empty() || self.depth == 0).then_some(())?;
        let work = Work::limited_to(budget.allowance(WORK) as u64);
        let most = budget.grown(MAX_PATTERNS) + problem.rules().len();
        let step = Step::Specialise(Specialise { patterns: budget.or_run_out(self.closure(problem, most, &work))? });
        let is_new = match budget.apply(&Goal::Start(problem.clone()), &step).ok()?.first() {
            Some(Goal::Start(left)) => {
                !problem.rules().iter().all(|(_, rule)| left.rules().with_root(rule.root()).any(|own| own.1 == rule))
            }
            _ => true,
        };
        is_new.then(|| vec![step])
    }
}

impl Patterns {
    fn closure(&self, problem: &StartProblem, most: usize, work: &Work) -> Option<Vec<Term>> {
        let (mut patterns, mut pending) = (Vec::<Term>::new(), calls_of_the_start(problem, work).ok()?);
        while let Some(call) = pending.pop() {
            work.spend(patterns.len()).ok()?;
            if patterns.iter().any(|pattern| matches(pattern, &call).is_some()) {
                continue;
            }
            let pattern = Renumbering::default().apply(cut(&call, self.depth, &mut call.variable_bound())).ok()?;
            for rule in instances(problem, &pattern, work).ok()? {
                pending.extend(calls_of(problem, &rule, work).ok()?);
            }
            patterns.retain(|special| matches(&pattern, special).is_none());
            patterns.push(pattern);
            (patterns.len() <= most).then_some(())?;
        }
        Some(patterns)
    }
}

/// Puts a fresh variable for each subterm more than `depth` below the root.
fn cut(term: &Term, depth: usize, fresh: &mut u32) -> Term {
    let mut argument = |argument: &Term| match depth.checked_sub(1) {
        Some(depth) => cut(argument, depth, fresh),
        None => {
            *fresh += 1;
            Term::var(Var(*fresh - 1))
        }
    };
    term.with_args(term.args().iter().map(&mut argument).collect())
}
