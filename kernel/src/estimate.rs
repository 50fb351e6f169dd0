//! What may happen between two steps of a chain: Cap, the edges of the dependency graph, and usable rules.
//! ADP problems and classical problems share these estimates. The root of a pair's side is never rewritten.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::dp::Pair;
use crate::hash::Set;
use crate::index::Index;
use crate::limits::{Limit, Work};
use crate::rejection::Rejection;
use crate::rule::RuleId;
use crate::rule_set::RuleSet;
use crate::term::{Symbol, Term, Var, unify};

/// Cap puts a fresh variable for everything deeper than this, which keeps it cheap on deep terms.
const CAP_DEPTH: usize = 64;
/// Beyond this many rules the graph does without Cap⁻¹, which may go through all of them for each pair.
const CAP_INVERSE_RULES: usize = 400;

/// The steps below the annotations. Each branch of a rule counts as a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rewriting {
    pub(crate) rules: Arc<RuleSet>,
    /// For innermost rewriting, the rules that define the normal forms. These are normal for `rules` too.
    pub(crate) normal: Option<Arc<RuleSet>>,
}

/// How to tell which rules may rewrite a subterm at its root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usability {
    /// All rules of its root symbol, as in the paper.
    ByRoot,
    /// Those that [`Rewriting::rules_at`] leaves.
    ByUnification,
}

impl Rewriting {
    pub fn rules(&self) -> &Arc<RuleSet> {
        &self.rules
    }

    pub fn normal(&self) -> Option<&Arc<RuleSet>> {
        self.normal.as_ref()
    }

    pub fn require_innermost(&self) -> Result<(), Rejection> {
        self.normal.as_ref().map(drop).ok_or(Rejection::NotInnermost)
    }

    /// Unifies two terms that share no variable, and gives the instances of both `left_sides`. For innermost
    /// rewriting it fails unless these are in argument normal form. If the unifier is beyond the limits, the
    /// left sides come back as they are, which is a safe estimate.
    pub fn meet(
        &self,
        (term, other): (&Term, &Term),
        left_sides: [&Term; 2],
        work: &Work,
    ) -> Result<Option<[Term; 2]>, Limit> {
        let attempt = || {
            let Some(unifier) = unify(term, other, work)? else { return Ok(None) };
            let instances = [unifier.apply(left_sides[0], work)?, unifier.apply(left_sides[1], work)?];
            for (normal, instance) in self.normal.iter().flat_map(|normal| [normal; 2]).zip(&instances) {
                if !normal.has_normal_arguments(instance, work)? {
                    return Ok(None);
                }
            }
            Ok(Some(instances))
        };
        attempt().or_else(|limit| if limit == Limit::Work { Err(limit) } else { Ok(Some(left_sides.map(Term::clone))) })
    }

    /// Like [`Self::meet`], but faster where no instance is needed.
    fn may_meet(&self, terms: (&Term, &Term), left_sides: [&Term; 2], work: &Work) -> Result<bool, Limit> {
        if self.normal.is_some() {
            return Ok(self.meet(terms, left_sides, work)?.is_some());
        }
        may_unify(terms.0, terms.1, work)
    }

    /// A term that matches all that the arguments of an instance of `term` can turn it into. `term` has only
    /// variables of `lhs`, the left side of its pair or rule. For full rewriting, this includes Ren.
    pub fn cap_arguments(&self, term: &Term, lhs: &Term, work: &Work) -> Result<Term, Limit> {
        let innermost = self.normal.is_some();
        let may_change = |capped: &Term| match capped.as_var() {
            Some(_) => Ok(!innermost),
            None => Ok(self.rules_meeting(capped, lhs, work)?.next().transpose()?.is_some()),
        };
        cap_below(term, CAP_DEPTH, &mut lhs.variable_bound(), &may_change, work)
    }

    fn rules_meeting(
        &self,
        capped: &Term,
        lhs: &Term,
        work: &Work,
    ) -> Result<impl Iterator<Item = Result<RuleId, Limit>>, Limit> {
        Ok(self.rules.candidates(capped, work)?.into_iter().filter_map(move |(id, rule)| {
            let meets = self.may_meet((capped, rule.lhs_apart()), [lhs, rule.lhs_apart()], work);
            meets.map(|meets| meets.then_some(id)).transpose()
        }))
    }

    /// The rules that may take the first step at the root of an instance of `term`, which is no variable and
    /// has only variables of `lhs`.
    pub fn rules_at(&self, term: &Term, lhs: &Term, work: &Work) -> Result<Vec<RuleId>, Limit> {
        if !term.root().is_some_and(|root| self.rules.defines(root)) {
            return Ok(Vec::new());
        }
        self.rules_meeting(&self.cap_arguments(term, lhs, work)?, lhs, work)?.collect()
    }

    /// The rules that are usable from the given terms, each with the left side of its pair. The closure
    /// enters every branch, and the arguments that are `regarded`.
    pub fn usable_rules<'a>(
        &'a self,
        terms: impl IntoIterator<Item = (&'a Term, &'a Term)>,
        usability: Usability,
        regarded: &dyn Fn(&Symbol, usize) -> bool,
        work: &Work,
    ) -> Result<BTreeSet<RuleId>, Rejection> {
        let (mut usable, mut seen, mut seen_roots) = (BTreeSet::new(), Set::default(), Set::default());
        let mut pending: Vec<(&Term, &Term)> = terms.into_iter().collect();
        while let Some((term, lhs)) = pending.pop() {
            work.spend(2 + term.args().len())?;
            let Some(root) = term.root().filter(|_| seen.insert((term, lhs))) else { continue };
            let args = term.args().iter().enumerate().filter(|(index, _)| regarded(root, *index));
            pending.extend(args.map(|(_, arg)| (arg, lhs)));
            let found = match usability {
                Usability::ByRoot if !seen_roots.insert(root) => continue,
                Usability::ByRoot => self.rules.with_root(root).map(|(id, _)| id).collect(),
                Usability::ByUnification => self.rules_at(term, lhs, work)?,
            };
            for id in found.into_iter().filter(|&id| usable.insert(id)) {
                let rule = self.rules.get(id)?;
                pending.extend(rule.right_sides().map(|rhs| (rhs, rule.lhs())));
            }
        }
        Ok(usable)
    }

    /// The rules that are usable from all arguments of the right sides of the pairs.
    pub fn usable_below<'a>(
        &'a self,
        pairs: impl IntoIterator<Item = &'a Pair>,
        usability: Usability,
        work: &Work,
    ) -> Result<BTreeSet<RuleId>, Rejection> {
        self.usable_under(pairs, usability, &|_, _, _| true, work)
    }

    /// Like [`Self::usable_below`], through only the arguments that a symbol, annotated or not, `regards`.
    pub(crate) fn usable_under<'a>(
        &'a self,
        pairs: impl IntoIterator<Item = &'a Pair>,
        usability: Usability,
        regards: &dyn Fn(&Symbol, bool, usize) -> bool,
        work: &Work,
    ) -> Result<BTreeSet<RuleId>, Rejection> {
        let mut terms = Vec::new();
        for Pair { lhs, rhs } in pairs {
            work.spend(rhs.args().len())?;
            let is_regarded = |(index, _): &(usize, _)| rhs.root().is_some_and(|root| regards(root, true, *index));
            terms.extend(rhs.args().iter().enumerate().filter(is_regarded).map(|(_, argument)| (argument, lhs)));
        }
        self.usable_rules(terms, usability, &|symbol, index| regards(symbol, false, index), work)
    }

    /// The rules that may rewrite an instance of the right side of `pair`.
    pub fn rules_below(&self, pair: &Pair, work: &Work) -> Result<Arc<RuleSet>, Rejection> {
        if self.normal.is_none() {
            return Ok(self.rules.clone());
        }
        let usable = self.usable_below([pair], Usability::ByRoot, work)?;
        if usable.len() == self.rules.len() {
            return Ok(self.rules.clone());
        }
        work.spend(16 * usable.len())?;
        Ok(Arc::new(
            usable.into_iter().map(|id| Ok((id, self.rules.get(id)?.clone()))).collect::<Result<_, Rejection>>()?,
        ))
    }

    /// For each pair, the indices of the `targets` that its right side may reach. The targets are left sides.
    /// An edge must pass the test with Cap and, unless there are many rules, the test with Cap⁻¹.
    pub fn edges(&self, pairs: &[&Pair], targets: &[&Term], work: &Work) -> Result<Vec<Vec<usize>>, Rejection> {
        work.spend(targets.iter().map(|target| 8 * target.size()).sum())?;
        let index = Index::new(targets.iter().copied().enumerate());
        let apart: Vec<Term> = targets.iter().map(|target| target.apart()).collect();
        let successors = |pair: &&Pair| {
            let capped = self.cap_arguments(&pair.rhs, &pair.lhs, work)?;
            let (mut found, mut below) = (Vec::new(), None);
            for target in index.candidates(&capped, work)? {
                if !self.may_meet((&capped, &apart[target]), [&pair.lhs, &apart[target]], work)? {
                    continue;
                }
                if capped != pair.rhs && self.rules.len() <= CAP_INVERSE_RULES {
                    let rules = below.take().map_or_else(|| self.rules_below(pair, work), Ok)?;
                    let source = cap_inverse(targets[target], below.insert(rules), work)?;
                    if !self.may_meet((&pair.rhs, &source), [&pair.lhs, &apart[target]], work)? {
                        continue;
                    }
                }
                work.spend(8)?;
                found.push(target);
            }
            Ok(found)
        };
        pairs.iter().map(successors).collect()
    }
}

/// Cap⁻¹ with Ren: a term that matches all that `rules` can turn into an instance of `lhs` by steps below
/// the root. It shares no variable with a pair, or with `lhs` renamed apart.
pub fn cap_inverse(lhs: &Term, rules: &RuleSet, work: &Work) -> Result<Term, Limit> {
    let may_change = |capped: &Term| {
        if capped.as_var().is_some() {
            return Ok(true);
        }
        let sources = rules.candidate_right_sides(capped, work)?;
        sources.into_iter().try_fold(false, |found, rhs| Ok(found || may_unify(capped, rhs, work)?))
    };
    let mut fresh = crate::term::FIRST_APART + lhs.variable_bound();
    cap_below(lhs, CAP_DEPTH, &mut fresh, &may_change, work)
}

fn may_unify(term: &Term, other: &Term, work: &Work) -> Result<bool, Limit> {
    match unify(term, other, work) {
        Err(Limit::Unification) => Ok(true),
        result => Ok(result?.is_some()),
    }
}

/// From the leaves up, puts a fresh variable for each proper subterm that `may_change`.
fn cap_below(
    term: &Term,
    depth_left: usize,
    fresh: &mut u32,
    may_change: &impl Fn(&Term) -> Result<bool, Limit>,
    work: &Work,
) -> Result<Term, Limit> {
    work.spend(2 * term.args().len())?;
    let mut args = Vec::new();
    for arg in term.args() {
        if depth_left > 0 {
            let capped = cap_below(arg, depth_left - 1, fresh, may_change, work)?;
            if !may_change(&capped)? {
                args.push(capped);
                continue;
            }
        }
        args.push(Term::var(Var(*fresh)));
        *fresh += 1;
    }
    Ok(if args == term.args() { term.clone() } else { term.with_args(args) })
}
