//! What a method of the search is.

use surely_kernel::Statement;
use surely_kernel::certificate::Step;
use surely_kernel::estimates::Pair;
use surely_kernel::goals::{AdpProblem, DpProblem, Goal, SystemProblem};

use super::budget::Budget;

/// A way to look for steps.
///
/// The schedule holds one value of each method, and each goal gets a copy of it. That copy is called again after
/// it has run out of budget, so its fields can keep what the next call goes on from.
pub(crate) trait Method: Clone + Send + Sync + 'static {
    /// A kind of goal, or a [`Doubt`] for a method that looks for a witness.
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
}

/// What an attempt is about.
#[derive(Clone, Copy)]
pub(crate) enum Task<'a> {
    Prove(&'a Goal),
    Refute(&'a Doubt),
}

impl Task<'_> {
    /// The number of symbols in the rules and pairs that matter.
    pub(super) fn size(self) -> usize {
        let of_pair = |pair: &Pair| pair.lhs.size() + pair.rhs.size();
        match self {
            Self::Prove(Goal::System(system)) => system.rules().size(),
            Self::Prove(Goal::Adp(adps)) => adps.pairs().map(of_pair).sum::<usize>() + adps.flagged().size(),
            Self::Prove(Goal::Dp(pairs)) => {
                pairs.pairs().values().map(of_pair).sum::<usize>() + pairs.rewriting().rules().size()
            }
            Self::Refute(doubt) => doubt.statement.system.rules().size(),
        }
    }
}

/// What a method can be about.
pub(crate) trait Subject {
    fn of_task(task: Task<'_>) -> Option<&Self>;
}

impl Subject for Doubt {
    fn of_task(task: Task<'_>) -> Option<&Self> {
        if let Task::Refute(doubt) = task { Some(doubt) } else { None }
    }
}

impl<P: Problem> Subject for P {
    fn of_task(task: Task<'_>) -> Option<&Self> {
        if let Task::Prove(goal) = task { P::of_goal(goal) } else { None }
    }
}

/// A kind of goal.
pub(crate) trait Problem: Clone {
    fn of_goal(goal: &Goal) -> Option<&Self>;

    fn to_goal(&self) -> Goal;
}

impl Problem for SystemProblem {
    fn of_goal(goal: &Goal) -> Option<&Self> {
        if let Goal::System(problem) = goal { Some(problem) } else { None }
    }

    fn to_goal(&self) -> Goal {
        Goal::System(self.clone())
    }
}

impl Problem for AdpProblem {
    fn of_goal(goal: &Goal) -> Option<&Self> {
        if let Goal::Adp(problem) = goal { Some(problem) } else { None }
    }

    fn to_goal(&self) -> Goal {
        Goal::Adp(self.clone())
    }
}

impl Problem for DpProblem {
    fn of_goal(goal: &Goal) -> Option<&Self> {
        if let Goal::Dp(problem) = goal { Some(problem) } else { None }
    }

    fn to_goal(&self) -> Goal {
        Goal::Dp(self.clone())
    }
}
