//! Problems of annotated dependency pairs (ADPs).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::dp::DpProblem;
use crate::base::graph::cyclic_components;
use crate::base::hash::Set;
use crate::base::ids::{AnnotationId, PairId, RuleId};
use crate::base::limits::Work;
use crate::estimates::{Pair, Rewriting};
use crate::rejection::{GoalFlaw, Missing, Rejection, require};
use crate::statement::{Rule, RuleSet, Strategy};
use crate::terms::{Position, Term};

/// A mark on a defined symbol in a branch of an ADP.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Annotation {
    pub branch: usize,
    pub position: Arc<Position>,
    /// The left side of the ADP, and the subterm at the position.
    pub pair: Pair,
}

impl Annotation {
    pub(crate) fn new(rule: &Rule, branch: usize, position: Position, work: &Work) -> Result<Self, Rejection> {
        work.keep(1 + position.0.len() / 8)?;
        let rhs = rule.branches().get(branch).and_then(|branch| branch.rhs.at(&position.0));
        let rhs = rhs.ok_or_else(|| Missing::NoSuchPosition(position.clone()))?.clone();
        Ok(Self { branch, position: Arc::new(position), pair: Pair { lhs: rule.lhs().clone(), rhs } })
    }
}

/// The claim that some ADPs are AST, or innermost AST.
///
/// An ADP is a rule, a flag and some annotations. The three are stored apart, so that the many sub-problems
/// of a large system share the rules and cost only as much as their annotations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AdpProblem {
    pub(crate) strategy: Strategy,
    /// Every ADP, flat. None is ever deleted, so the normal forms never change.
    pub(crate) all: Arc<RuleSet>,
    /// The ADPs with the flag `true`.
    pub(crate) flagged: Arc<RuleSet>,
    /// The ADPs that have annotations.
    pub(crate) annotated: BTreeMap<RuleId, Vec<Annotation>>,
}

impl AdpProblem {
    /// The canonical ADPs: every defined symbol is annotated, and every flag is `true`.
    pub(crate) fn canonical(rules: &Arc<RuleSet>, strategy: Strategy, work: &Work) -> Result<Self, Rejection> {
        let mut annotated: BTreeMap<RuleId, Vec<Annotation>> = BTreeMap::new();
        for (id, rule) in rules.iter() {
            for (branch, rhs) in rule.right_sides().enumerate() {
                rhs.visit(&mut |path, term| {
                    if rules.is_call(term) {
                        let annotation = Annotation::new(rule, branch, Position(path.to_vec()), work)?;
                        annotated.entry(id).or_default().push(annotation);
                    }
                    Ok::<(), Rejection>(())
                })?;
            }
        }
        Ok(Self { strategy, all: rules.clone(), flagged: rules.clone(), annotated })
    }

    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    pub fn all(&self) -> &Arc<RuleSet> {
        &self.all
    }

    pub fn flagged(&self) -> &Arc<RuleSet> {
        &self.flagged
    }

    pub fn annotated(&self) -> &BTreeMap<RuleId, Vec<Annotation>> {
        &self.annotated
    }

    pub fn annotations_of(&self, adp: RuleId) -> &[Annotation] {
        self.annotated.get(&adp).map_or(&[], Vec::as_slice)
    }

    /// The annotations of one branch.
    pub fn annotations_in(&self, adp: RuleId, branch: usize) -> &[Annotation] {
        let all = self.annotations_of(adp);
        &all[all.partition_point(|mark| mark.branch < branch)..all.partition_point(|mark| mark.branch <= branch)]
    }

    /// Every annotation, in order.
    pub fn annotations(&self) -> impl Iterator<Item = (AnnotationId, &Annotation)> {
        let numbered = |(&adp, marks)| (0..).map(move |index| AnnotationId { adp, index }).zip(marks);
        self.annotated.iter().flat_map(numbered)
    }

    pub fn annotation(&self, id: AnnotationId) -> Result<&Annotation, Rejection> {
        Ok(self.annotations_of(id.adp).get(id.index).ok_or(Missing::NoSuchAnnotation(id))?)
    }

    /// The pair of each annotation, in order.
    pub fn pairs(&self) -> impl Iterator<Item = &Pair> {
        self.annotated.values().flatten().map(|annotation| &annotation.pair)
    }

    /// `np(P)`, with the normal forms of all ADPs.
    pub fn rewriting(&self) -> Rewriting {
        let normal = (self.strategy == Strategy::Innermost).then(|| self.all.clone());
        Rewriting { rules: self.flagged.clone(), normal }
    }

    pub(crate) fn require_innermost(&self) -> Result<(), Rejection> {
        self.rewriting().require_innermost()
    }

    /// No branch may have two annotations. Then a tree that starts with one never has more.
    pub fn require_single_annotations(&self) -> Result<(), Rejection> {
        for (&adp, marks) in &self.annotated {
            let are_apart = marks.windows(2).all(|marks| marks[0].branch != marks[1].branch);
            require(are_apart, GoalFlaw::SeveralAnnotations(adp))?;
        }
        Ok(())
    }

    /// The ADPs, of either flag, that the roots of the ADPs with annotations reach.
    pub fn reached(&self, work: &Work) -> Result<Arc<RuleSet>, Rejection> {
        self.all.reached_from(self.pairs().filter_map(|pair| pair.lhs.root()), work)
    }

    /// The number after those of all ADPs.
    pub(crate) fn next_number(&self) -> usize {
        self.all.iter().next_back().map_or(0, |(id, _)| id.0 + 1)
    }

    /// `(dp(P), np(P))`. Pair `i` is that of annotation `i`. Its chains are not minimal, for either strategy.
    pub fn classical(&self) -> DpProblem {
        let pairs = (0..).map(PairId).zip(self.pairs().cloned()).collect();
        DpProblem { pairs, rewriting: self.rewriting(), minimal: false }
    }

    /// For each of the `pairs`, the ADPs that may follow it, by their places in [`Self::annotated`].
    pub fn successors(&self, pairs: &[&Pair], work: &Work) -> Result<Vec<Vec<usize>>, Rejection> {
        let left_sides: Vec<&Term> =
            self.annotated.values().flat_map(|marks| marks.first()).map(|mark| &mark.pair.lhs).collect();
        self.rewriting().edges(pairs, &left_sides, work)
    }

    /// The estimated dependency graph on the ADPs with annotations. No other ADP is on a cycle.
    pub fn edges(&self, work: &Work) -> Result<Vec<Vec<usize>>, Rejection> {
        let mut successors = self.successors(&self.pairs().collect::<Vec<_>>(), work)?.into_iter();
        let of_adp = |marks: &Vec<Annotation>| successors.by_ref().take(marks.len()).flatten().collect();
        Ok(self.annotated.values().map(of_adp).collect())
    }

    /// The components of the estimated graph that hold a cycle.
    pub fn components(&self, work: &Work) -> Result<Vec<Vec<RuleId>>, Rejection> {
        let ids: Vec<RuleId> = self.annotated.keys().copied().collect();
        let named = |nodes: Vec<usize>| nodes.into_iter().map(|node| ids[node]).collect();
        Ok(cyclic_components(&self.edges(work)?).into_iter().map(named).collect())
    }

    pub(crate) fn with_annotated(&self, mut annotated: BTreeMap<RuleId, Vec<Annotation>>) -> Self {
        annotated.retain(|_, marks| !marks.is_empty());
        Self { strategy: self.strategy, all: self.all.clone(), flagged: self.flagged.clone(), annotated }
    }

    pub(crate) fn without_annotations_of(&self, adps: impl IntoIterator<Item = RuleId>) -> Self {
        let mut rest = self.clone();
        adps.into_iter().for_each(|adp| drop(rest.annotated.remove(&adp)));
        rest
    }

    pub(crate) fn without_annotations(&self, dropped: &[AnnotationId]) -> Self {
        let dropped: Set<&AnnotationId> = dropped.iter().collect();
        let mut rest: BTreeMap<RuleId, Vec<Annotation>> = BTreeMap::new();
        for (id, annotation) in self.annotations().filter(|(id, _)| !dropped.contains(id)) {
            rest.entry(id.adp).or_default().push(annotation.clone());
        }
        self.with_annotated(rest)
    }

    /// Adds ADPs under the next free numbers, with the flag of `parent`. Their annotations must be in order.
    pub(crate) fn with_derived(
        mut self,
        parent: RuleId,
        derived: Vec<(Rule, Vec<Annotation>)>,
        work: &Work,
    ) -> Result<Self, Rejection> {
        work.keep(16 * self.all.len())?;
        let ids = (self.next_number()..).map(RuleId);
        let extended = |rules: &RuleSet| {
            let new = ids.clone().zip(derived.iter().map(|(rule, _)| rule));
            Arc::new(rules.iter().chain(new).map(|(id, rule)| (id, rule.clone())).collect())
        };
        self.all = extended(&self.all);
        if self.flagged.contains(parent) {
            self.flagged = extended(&self.flagged);
        }
        self.annotated
            .extend(ids.zip(derived).map(|(id, (_, marks))| (id, marks)).filter(|(_, marks)| !marks.is_empty()));
        Ok(self)
    }
}
