//! The goal about the expected number of steps.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::adp::AdpProblem;
use crate::base::ids::{AnnotationId, RuleId};
use crate::base::limits::Work;
use crate::estimates::Pair;
use crate::rejection::{Rejection, RuntimeFlaw, require};
use crate::statement::{Growth, RuleSet, StartTerms, Strategy};
use crate::terms::Term;

/// The claim that the expected number of steps grows no faster than `claim`.
///
/// A step bounds how often some rules are used. They stay in the system, since they still make the calls and the
/// data of the others.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RuntimeProblem {
    /// The rules that define the normal forms and the basic terms.
    pub(crate) all: Arc<RuleSet>,
    /// The rules that may fire.
    pub(crate) live: Arc<RuleSet>,
    pub(crate) strategy: Strategy,
    pub(crate) start: StartTerms,
    pub(crate) claim: Growth,
    /// For some live rules, a bound on how often they are used. None is above the claim.
    pub(crate) counted: BTreeMap<RuleId, Growth>,
    /// It is there once a step has shown that no call is ever copied.
    pub(crate) calls: Option<Arc<CallGraph>>,
}

impl RuntimeProblem {
    pub(crate) fn new(rules: &Arc<RuleSet>, strategy: Strategy, start: StartTerms, claim: Growth) -> Self {
        Self { all: rules.clone(), live: rules.clone(), strategy, start, claim, counted: BTreeMap::new(), calls: None }
    }

    pub fn all(&self) -> &Arc<RuleSet> {
        &self.all
    }

    pub fn live(&self) -> &Arc<RuleSet> {
        &self.live
    }

    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    pub fn start(&self) -> StartTerms {
        self.start
    }

    pub fn claim(&self) -> Growth {
        self.claim
    }

    pub fn counted(&self) -> &BTreeMap<RuleId, Growth> {
        &self.counted
    }

    /// The live rules that have no bound yet.
    pub fn open(&self) -> impl Iterator<Item = RuleId> {
        self.live.iter().map(|(id, _)| id).filter(|id| !self.counted.contains_key(id))
    }

    pub fn calls(&self) -> Result<&CallGraph, Rejection> {
        Ok(self.calls.as_deref().ok_or(RuntimeFlaw::CallsNotFollowed)?)
    }

    /// The bound that an earlier step has given to a rule.
    pub(crate) fn bound_of(&self, rule: RuleId) -> Result<Growth, Rejection> {
        Ok(*self.counted.get(&rule).ok_or(RuntimeFlaw::NotCounted(rule))?)
    }

    /// Notes a bound for a live rule, which must meet the claim.
    pub(crate) fn count(&mut self, rule: RuleId, growth: Growth) -> Result<(), Rejection> {
        self.live.get(rule)?;
        require(growth <= self.claim, RuntimeFlaw::AboveTheClaim(growth.as_upper(), self.claim.as_upper()))?;
        self.counted.entry(rule).and_modify(|known| *known = growth.min(*known)).or_insert(growth);
        Ok(())
    }

    /// How many calls a start term has.
    pub(crate) fn calls_at_the_start(&self) -> Growth {
        Growth::Polynomial(usize::from(self.start != StartTerms::Basic))
    }
}

/// The calls in the branches of the live rules, and the rules that each may reach.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct CallGraph {
    /// Each call is annotated, and the live rules have the flag `true`.
    adps: AdpProblem,
    callers: BTreeMap<RuleId, Vec<AnnotationId>>,
}

impl CallGraph {
    pub fn new(problem: &RuntimeProblem, work: &Work) -> Result<Self, Rejection> {
        let mut adps = AdpProblem::canonical(&problem.all, problem.strategy, work)?;
        adps.annotated.retain(|&adp, _| problem.live.contains(adp));
        adps.flagged = problem.live.clone();
        let (ids, left_sides): (Vec<RuleId>, Vec<&Term>) =
            problem.live.iter().map(|(id, rule)| (id, rule.lhs())).unzip();
        let pairs: Vec<&Pair> = adps.pairs().collect();
        let mut callers: BTreeMap<RuleId, Vec<AnnotationId>> = BTreeMap::new();
        for ((call, _), targets) in adps.annotations().zip(adps.rewriting().edges(&pairs, &left_sides, work)?) {
            work.keep(targets.len())?;
            targets.into_iter().for_each(|target| callers.entry(ids[target]).or_default().push(call));
        }
        Ok(Self { adps, callers })
    }

    pub fn adps(&self) -> &AdpProblem {
        &self.adps
    }

    /// The calls that may be rewritten with the rule.
    pub fn callers(&self, rule: RuleId) -> &[AnnotationId] {
        self.callers.get(&rule).map_or(&[], Vec::as_slice)
    }

    /// The ADPs with only the annotations from which a path leads to one of the rules.
    pub fn leading_to(&self, rules: &BTreeSet<RuleId>, work: &Work) -> Result<AdpProblem, Rejection> {
        self.leading_between(&BTreeSet::new(), rules, work).map(|(adps, _)| adps)
    }

    /// The same for the paths that pass no call of the `callers`. Their calls at which such a path begins come second.
    pub fn leading_between(
        &self,
        callers: &BTreeSet<RuleId>,
        rules: &BTreeSet<RuleId>,
        work: &Work,
    ) -> Result<(AdpProblem, BTreeSet<AnnotationId>), Rejection> {
        let (mut seen, mut kept, mut first_calls) = (rules.clone(), BTreeSet::new(), BTreeSet::new());
        let mut pending = Vec::from_iter(work.over(rules)?.copied());
        while let Some(rule) = pending.pop() {
            for &call in work.over(self.callers(rule))? {
                if callers.contains(&call.adp) {
                    first_calls.insert(call);
                } else {
                    kept.insert(call);
                    pending.extend(seen.insert(call.adp).then_some(call.adp));
                }
            }
        }
        work.keep(kept.len())?;
        let mut annotated: BTreeMap<RuleId, Vec<_>> = BTreeMap::new();
        for call in kept {
            annotated.entry(call.adp).or_default().push(self.adps.annotation(call)?.clone());
        }
        Ok((self.adps.with_annotated(annotated), first_calls))
    }
}
