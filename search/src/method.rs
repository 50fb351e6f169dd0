//! What a method of the search is.

use surely_kernel::adp::AdpProblem;
use surely_kernel::dp::DpProblem;
use surely_kernel::goal::{Goal, SystemProblem};
use surely_kernel::step::Step;
use surely_kernel::{Scope, Statement};

use crate::context::Context;

/// How dear a method is. Round `n` of the search runs the methods up to level `n`. Level 0 takes a fraction
/// of a millisecond on a small problem, and each further level about three times as long.
pub(crate) type Level = u8;

pub(crate) const LAST_LEVEL: Level = 8;

#[derive(Clone, Copy)]
pub(crate) struct Method {
    /// What `--disable` calls it. The variants of a method at several levels share the name.
    pub name: &'static str,
    pub level: Level,
    pub scope: Scope,
    pub role: Role,
    pub find: Find,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// What it leaves is no harder than the goal, so the search never comes back. It must make progress.
    Simplify,
    /// A way into another framework. If that fails, the search comes back and tries the next method.
    Enter,
    /// It may not help, so the search comes back. What it leaves is searched one level lower, which makes
    /// every sequence of transformations end.
    Transform,
}

/// A method is a pure function of its goal: the search calls it once per goal.
#[derive(Clone, Copy)]
pub(crate) enum Find {
    System(fn(&SystemProblem, &Context) -> Option<Step>),
    Adp(fn(&AdpProblem, &Context) -> Option<Step>),
    Dp(fn(&DpProblem, &Context) -> Option<Step>),
    /// Several steps. Each but the last leaves exactly one goal, to which the next applies.
    Plan(fn(&Goal, &Context) -> Option<Vec<Step>>),
    /// A witness against the user's statement. It gets the goals that the proof search has left open.
    Disproof(fn(&Statement, &[Goal], &Context) -> Option<Step>),
}

impl Method {
    /// A simplifying method that uses only the paper's rules or the classical framework.
    pub(crate) const fn new(name: &'static str, level: Level, find: Find) -> Self {
        Self { name, level, scope: Scope::Paper, role: Role::Simplify, find }
    }

    pub(crate) const fn beyond_the_paper(self) -> Self {
        Self { scope: Scope::All, ..self }
    }

    pub(crate) const fn entering(self) -> Self {
        Self { role: Role::Enter, ..self }
    }

    pub(crate) const fn transforming(self) -> Self {
        Self { role: Role::Transform, ..self }
    }

    pub(crate) fn applies_to(&self, goal: &Goal) -> bool {
        matches!(
            (self.find, goal),
            (Find::System(_), Goal::System(_))
                | (Find::Adp(_), Goal::Adp(_))
                | (Find::Dp(_), Goal::Dp(_))
                | (Find::Plan(_), _)
        )
    }

    pub(crate) fn steps_for(&self, goal: &Goal, context: &Context) -> Option<Vec<Step>> {
        match (self.find, goal) {
            (Find::System(find), Goal::System(problem)) => find(problem, context).map(|step| vec![step]),
            (Find::Adp(find), Goal::Adp(problem)) => find(problem, context).map(|step| vec![step]),
            (Find::Dp(find), Goal::Dp(problem)) => find(problem, context).map(|step| vec![step]),
            (Find::Plan(find), _) => find(goal, context).filter(|steps| !steps.is_empty()),
            _ => None,
        }
    }
}
