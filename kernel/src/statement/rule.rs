//! Probabilistic rewrite rules.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_traits::{One, Signed, Zero};

use crate::arithmetic::{Rational, Summable, sum, weighted_sum};
use crate::base::hash::hash_of;
use crate::base::limits::{Limit, Work};
use crate::rejection::Malformed;
use crate::terms::{Renumbering, Substitution, Symbol, Term, Var, matches};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub probability: Rational,
    pub rhs: Term,
}

/// A left side and a multiset of branches. Its variables count from 0, in the order of their first
/// occurrence. Rules that differ only in the names of variables are equal.
#[derive(Clone, Debug)]
pub struct Rule(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    hash: u64,
    root: Symbol,
    lhs: Term,
    lhs_apart: Term,
    branches: Vec<Branch>,
    names: Arc<[Option<String>]>,
}

impl Rule {
    /// `names[i]`, where present, is the name to print for variable `i` of the given terms.
    pub fn new(lhs: Term, mut branches: Vec<Branch>, names: Vec<String>) -> Result<Self, Malformed> {
        let root = lhs.root().ok_or(Malformed::VariableLeft)?.clone();
        let probabilities = || branches.iter().map(|branch| &branch.probability);
        if !probabilities().all(Signed::is_positive) || !probabilities().sum::<Rational>().is_one() {
            return Err(Malformed::NoDistribution);
        }
        let mut renumbering = Renumbering::default();
        let lhs = renumbering.apply(lhs)?;
        for branch in &mut branches {
            branch.rhs = renumbering.apply(branch.rhs.clone())?;
        }
        let names = renumbering.order().iter().map(|var| names.get(var.0 as usize).cloned()).collect();
        let hash = hash_of_sides(&lhs, &branches);
        Ok(Self(Arc::new(Parts { hash, root, lhs_apart: lhs.apart(), lhs, branches, names })))
    }

    /// A rule that a step makes, paid for.
    pub(crate) fn derived(
        lhs: Term,
        branches: Vec<Branch>,
        names: Vec<String>,
        work: &Work,
    ) -> Result<Self, Malformed> {
        work.keep(branches.iter().map(|branch| branch.rhs.size()).fold(lhs.size(), usize::saturating_add))?;
        branches.iter().try_fold(Rational::zero(), |total, branch| sum(&total, &branch.probability, work))?;
        Self::new(lhs, branches, names)
    }

    /// One sure rule for each branch. They share the left side, so they take no more room than this rule.
    pub(crate) fn sure_rules(&self) -> impl Iterator<Item = Self> {
        let Parts { root, lhs, lhs_apart, names, .. } = &*self.0;
        self.right_sides().map(move |rhs| {
            let branches = vec![Branch { probability: Rational::one(), rhs: rhs.clone() }];
            let hash = hash_of_sides(lhs, &branches);
            let (root, lhs, lhs_apart, names) = (root.clone(), lhs.clone(), lhs_apart.clone(), names.clone());
            Self(Arc::new(Parts { hash, root, lhs, lhs_apart, branches, names }))
        })
    }

    pub fn root(&self) -> &Symbol {
        &self.0.root
    }

    pub fn lhs(&self) -> &Term {
        &self.0.lhs
    }

    /// The left side, [renamed apart](Term::apart).
    pub fn lhs_apart(&self) -> &Term {
        &self.0.lhs_apart
    }

    pub fn branches(&self) -> &[Branch] {
        &self.0.branches
    }

    pub fn right_sides(&self) -> impl Iterator<Item = &Term> {
        self.branches().iter().map(|branch| &branch.rhs)
    }

    /// The left side, then each right side.
    pub fn sides(&self) -> impl Iterator<Item = &Term> {
        [self.lhs()].into_iter().chain(self.right_sides())
    }

    pub fn variable_name(&self, var: Var) -> Option<&str> {
        self.0.names.get(var.0 as usize)?.as_deref()
    }

    /// The names of the variables, up to the first that has none.
    pub(crate) fn variable_names(&self) -> Vec<String> {
        self.0.names.iter().map_while(Clone::clone).collect()
    }

    pub fn size(&self) -> usize {
        self.lhs().size() + self.right_sides().map(Term::size).sum::<usize>()
    }

    /// Whether the rule has one branch.
    pub fn is_sure(&self) -> bool {
        self.branches().len() == 1
    }

    pub fn has_extra_variable(&self) -> bool {
        self.right_sides().any(|rhs| rhs.variable_bound() > self.lhs().variable_bound())
    }

    /// Whether no variable occurs twice in the left side or in one branch.
    pub fn is_linear(&self) -> bool {
        self.lhs().is_linear() && self.right_sides().all(Term::is_linear)
    }

    /// Whether a branch has more occurrences of a variable than the left side.
    pub fn is_duplicating(&self) -> bool {
        let left = self.lhs().occurrences();
        self.right_sides().flat_map(Term::occurrences).any(|(var, count)| Some(&count) > left.get(&var))
    }

    /// Whether a branch lacks a variable of the left side, in a rule without extra variables.
    pub fn is_erasing(&self) -> bool {
        self.right_sides().any(|rhs| rhs.occurrences().len() < self.lhs().variable_bound() as usize)
    }

    /// The expectation of a value, from that in each branch.
    pub fn expectation<T: Summable>(&self, values: &[T], work: &Work) -> Result<T, Limit> {
        weighted_sum(self.branches().iter().map(|branch| &branch.probability).zip(values), work)
    }

    /// The matcher for a step at `redex`. It pays for the step's results too.
    pub(crate) fn matcher(&self, redex: &Term, work: &Work) -> Result<Option<Substitution>, Limit> {
        work.keep(self.size())?;
        work.spend(redex.size())?;
        Ok(matches(self.lhs(), redex))
    }

    /// Whether one substitution turns `general` into this rule.
    pub(crate) fn is_instance_of(&self, general: &Self, work: &Work) -> Result<bool, Limit> {
        work.spend(self.size() + general.size())?;
        Ok(matches(general.lhs(), self.lhs())
            .is_some_and(|matcher| general.branches_under(&matcher) == self.branches()))
    }

    /// The branches under a substitution.
    pub fn branches_under(&self, substitution: &Substitution) -> Vec<Branch> {
        let instance = |Branch { probability, rhs }: &Branch| Branch {
            probability: probability.clone(),
            rhs: substitution.apply(rhs),
        };
        self.branches().iter().map(instance).collect()
    }
}

fn hash_of_sides(lhs: &Term, branches: &[Branch]) -> u64 {
    hash_of(&(lhs, branches.iter().map(|branch| &branch.rhs).collect::<Vec<_>>()))
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.lhs() == other.lhs() && self.branches() == other.branches())
    }
}

impl Eq for Rule {}

impl Hash for Rule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
