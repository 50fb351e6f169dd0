//! What a finite model has to orient.

use surely_kernel::Strategy;
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::AdpProblem;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::Term;

use super::effort::Effort;
use crate::analyses::sorts::{active_size, annotated_rules};
use crate::engine::Budget;
use crate::solvers::lp::Number;
use crate::templates::linear::ranking::Strictness;

/// The rules whose calls get values.
pub(super) struct Task<'a> {
    pub strategy: Strategy,
    pub all_are_usable: bool,
    pub strictness: Strictness,
    pub flagged: &'a RuleSet,
    pub adps: Vec<Adp<'a>>,
}

pub(super) struct Adp<'a> {
    pub id: RuleId,
    pub rule: &'a Rule,
    pub calls: Vec<Call<'a>>,
    pub may_be_strict: bool,
}

pub(super) struct Call<'a> {
    pub branch: usize,
    pub term: &'a Term,
    /// How often it counts.
    pub weight: Number,
}

impl<'a> Task<'a> {
    /// `None` if the problem is too large, or if no model could tell two calls of a symbol apart.
    pub(super) fn new(problem: &'a AdpProblem, effort: Effort, budget: &Budget) -> Option<Self> {
        let adp = |(id, rule)| {
            let marks = problem.annotations_of(id).iter();
            let calls = marks.map(|mark| Call { branch: mark.branch, term: &mark.pair.rhs, weight: Number::ONE });
            Adp { id, rule, calls: calls.collect(), may_be_strict: true }
        };
        annotated_rules(problem).any(|(_, rule)| rule.root().arity() > 0).then_some(())?;
        budget.or_run_out((active_size(problem) <= effort.size).then_some(()))?;
        let adps = annotated_rules(problem).map(adp).collect();
        Some(Self {
            strategy: problem.strategy(),
            all_are_usable: false,
            strictness: Strictness::Wide,
            flagged: problem.flagged(),
            adps,
        })
    }

    pub(super) fn calls(&self) -> impl Iterator<Item = &'a Term> {
        self.adps.iter().flat_map(|adp| &adp.calls).map(|call| call.term)
    }
}
