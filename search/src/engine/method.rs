//! What a method of the search is.

use surely_kernel::certificate::Step;
use surely_kernel::estimates::Pair;
use surely_kernel::goals::{
    AdpProblem, DpProblem, EnteredProblem, Goal, ReductProblem, RuntimeProblem, StartProblem, SystemProblem,
};
use surely_kernel::schedulers::Witness;
use surely_kernel::terms::Term;
use surely_kernel::{Bounds, Statement};

use super::budget::Budget;

/// A way to look for steps.
///
/// The schedule holds one value of each method, and each goal gets a copy of it. That copy is called again after
/// it has run out of budget, so its fields can keep what the next call goes on from.
pub(crate) trait Method: Clone + Send + Sync + 'static {
    /// A kind of goal, a [`Doubt`] for a method that looks for a witness, or a [`Standing`] for one that improves a bound.
    type Subject: Subject;

    const ROLE: Role = Role::Simplify;

    /// What `--disable` calls it. The variants of a method share the name.
    fn name(&self) -> &'static str;

    /// Whether it is of any use with only the paper's rules and the classical framework.
    fn is_in_the_paper(&self) -> bool {
        self.is_verified()
    }

    /// Whether it is of any use with only the rules that the checker in Lean has.
    fn is_verified(&self) -> bool {
        true
    }

    /// Steps of which each but the last leaves exactly one goal, to which the next applies. `None` says that this
    /// method will never find any, unless the budget has noted that it ran out.
    fn find(&mut self, subject: &Self::Subject, budget: &Budget) -> Option<Vec<Step>>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// What it leaves is no harder than the goal, so the search never comes back. It must make progress.
    Simplify,
    /// A way into another framework. If that fails, the search comes back and tries the next method.
    Enter,
    /// It may not help, so the search comes back. What it leaves is searched one round behind, which makes every
    /// round end.
    Transform,
}

/// A statement that may be false, and the goals that the search for its proof has left open.
pub(crate) struct Doubt {
    pub statement: Statement,
    pub open: Vec<Goal>,
    /// Calls that the user's start term leads to. A witness is of use only if it is about such.
    pub near: Vec<Term>,
}

impl Doubt {
    pub(crate) fn new(statement: Statement, open: Vec<Goal>) -> Self {
        Self { statement, open, near: Vec::new() }
    }
}

/// A question about bounds, and what is known of its answer. A method gives the steps of a better bound: a witness,
/// a proof that ends with `returns`, or both. It is then called again in the next round.
pub(crate) struct Standing {
    pub statement: Statement,
    pub bounds: Bounds,
    /// The witnesses that the methods for doubts have found.
    pub witnesses: Vec<Witness>,
}

/// What an attempt is about.
#[derive(Clone, Copy)]
pub(crate) enum Task<'a> {
    Prove(&'a Goal),
    Refute(&'a Doubt),
    Improve(&'a Standing),
}

impl Task<'_> {
    /// The number of symbols in the rules and pairs that matter.
    pub(super) fn size(self) -> usize {
        let of_pair = |pair: &Pair| pair.lhs.size() + pair.rhs.size();
        let of_adps = |adps: &AdpProblem| adps.pairs().map(of_pair).sum::<usize>() + adps.flagged().size();
        let of_pairs =
            |pairs: &DpProblem| pairs.pairs().values().map(of_pair).sum::<usize>() + pairs.rewriting().rules().size();
        match self {
            Self::Prove(Goal::System(system)) => system.rules().size(),
            Self::Prove(Goal::Adp(adps)) => of_adps(adps),
            Self::Prove(Goal::Dp(pairs)) => of_pairs(pairs),
            Self::Prove(Goal::Runtime(problem)) => problem.live().size(),
            Self::Prove(Goal::Reducts(problem)) => of_pairs(problem.pairs()),
            Self::Prove(Goal::Start(problem)) => problem.rules().size(),
            Self::Prove(Goal::Entered(problem)) => of_adps(problem.adps()),
            Self::Refute(Doubt { statement, .. }) | Self::Improve(Standing { statement, .. }) => {
                statement.system.rules().size()
            }
        }
    }
}

/// What a method can be about.
pub(crate) trait Subject {
    fn of_task(task: Task<'_>) -> Option<&Self>;

    /// Whether the task is a goal of another kind, which holds such a subject.
    fn is_wrapped_in(_: Task<'_>) -> bool {
        false
    }
}

impl Subject for Doubt {
    fn of_task(task: Task<'_>) -> Option<&Self> {
        if let Task::Refute(doubt) = task { Some(doubt) } else { None }
    }
}

impl Subject for Standing {
    fn of_task(task: Task<'_>) -> Option<&Self> {
        if let Task::Improve(standing) = task { Some(standing) } else { None }
    }
}

impl<P: Problem> Subject for P {
    fn of_task(task: Task<'_>) -> Option<&Self> {
        if let Task::Prove(goal) = task { P::of_goal(goal) } else { None }
    }

    fn is_wrapped_in(task: Task<'_>) -> bool {
        matches!(task, Task::Prove(goal) if !P::is_kind_of(goal))
    }
}

/// A kind of goal.
pub(crate) trait Problem: Clone {
    fn of_goal(goal: &Goal) -> Option<&Self>;

    fn is_kind_of(goal: &Goal) -> bool;
    fn to_goal(&self) -> Goal;
}

/// A problem, with the goal that is made of it and the goals that hold one.
macro_rules! problem {
    ($problem:ty, $own:ident $(, $wrapper:ident . $inner:ident)?) => {
        impl Problem for $problem {
            fn of_goal(goal: &Goal) -> Option<&Self> {
                match goal {
                    Goal::$own(problem) => Some(problem),
                    $(Goal::$wrapper(problem) => Some(problem.$inner()),)?
                    _ => None,
                }
            }

            fn is_kind_of(goal: &Goal) -> bool {
                matches!(goal, Goal::$own(_))
            }

            fn to_goal(&self) -> Goal {
                Goal::$own(self.clone())
            }
        }
    };
}

problem!(SystemProblem, System);
problem!(AdpProblem, Adp, Entered.adps);
problem!(DpProblem, Dp, Reducts.pairs);
problem!(RuntimeProblem, Runtime);
problem!(ReductProblem, Reducts);
problem!(StartProblem, Start);
problem!(EnteredProblem, Entered);
