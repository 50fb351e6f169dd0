//! Sets of numbered rules, indexed by their left sides.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use super::rule::Rule;
use crate::base::hash::{Map, hash_of};
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, Work};
use crate::rejection::{GoalFlaw, Missing, Rejection};
use crate::terms::{Index, Symbol, Term};

#[derive(Debug)]
pub struct RuleSet {
    rules: BTreeMap<RuleId, Rule>,
    hash: u64,
    by_root: Map<Symbol, Vec<RuleId>>,
    left_sides: OnceLock<Index<RuleId>>,
    right_sides: OnceLock<Index<(RuleId, usize)>>,
}

impl FromIterator<(RuleId, Rule)> for RuleSet {
    fn from_iter<I: IntoIterator<Item = (RuleId, Rule)>>(rules: I) -> Self {
        let rules: BTreeMap<RuleId, Rule> = rules.into_iter().collect();
        let mut by_root: Map<Symbol, Vec<RuleId>> = Map::default();
        rules.iter().for_each(|(&id, rule)| by_root.entry(rule.root().clone()).or_default().push(id));
        Self { hash: hash_of(&rules), rules, by_root, left_sides: OnceLock::new(), right_sides: OnceLock::new() }
    }
}

impl RuleSet {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (RuleId, &Rule)> + Clone {
        self.rules.iter().map(|(&id, rule)| (id, rule))
    }

    pub fn len(&self) -> usize {
        self.rules.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// The number of symbols and variables in all rules.
    pub fn size(&self) -> usize {
        self.rules.values().map(Rule::size).sum()
    }

    pub fn contains(&self, id: RuleId) -> bool {
        self.rules.contains_key(&id)
    }

    pub fn get(&self, id: RuleId) -> Result<&Rule, Rejection> {
        Ok(self.rules.get(&id).ok_or(Missing::NoSuchRule(id))?)
    }

    /// The rules with the given numbers, which must all be in the set.
    pub fn subset(&self, ids: impl IntoIterator<Item = RuleId>, work: &Work) -> Result<Self, Rejection> {
        ids.into_iter().map(|id| Ok((id, work.keep(16).map(|()| self.get(id))??.clone()))).collect()
    }

    /// The other rules.
    pub(crate) fn without(&self, is_removed: impl Fn(RuleId) -> bool, work: &Work) -> Result<Self, Rejection> {
        self.subset(self.rules.keys().copied().filter(|&id| !is_removed(id)), work)
    }

    /// The two sides of a rule that has one branch.
    pub(crate) fn sure_sides(&self, id: RuleId) -> Result<(&Term, &Term), Rejection> {
        let rule = self.get(id)?;
        let [branch] = rule.branches() else { return Err(GoalFlaw::Probabilistic(id).into()) };
        Ok((rule.lhs(), &branch.rhs))
    }

    /// The left side and one branch of a rule.
    pub fn branch_sides(&self, id: RuleId, branch: usize) -> Result<(&Term, &Term), Rejection> {
        let rule = self.get(id)?;
        Ok((rule.lhs(), &rule.branches().get(branch).ok_or(Missing::NoSuchBranch(id, branch))?.rhs))
    }

    /// Each occurrence of a symbol in the rules.
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.rules.values().flat_map(Rule::sides).flat_map(Term::subterms).filter_map(Term::root)
    }

    /// Whether the root of the term is a defined symbol.
    pub fn is_call(&self, term: &Term) -> bool {
        term.root().is_some_and(|root| self.defines(root))
    }

    /// Whether the term is a call, and holds no other.
    pub fn is_basic(&self, term: &Term) -> bool {
        self.is_call(term) && !term.subterms().skip(1).any(|part| self.is_call(part))
    }

    /// Whether the symbol is the root of a left side.
    pub fn defines(&self, symbol: &Symbol) -> bool {
        self.by_root.contains_key(symbol)
    }

    pub fn with_root(&self, symbol: &Symbol) -> impl Iterator<Item = (RuleId, &Rule)> {
        self.by_root.get(symbol).into_iter().flatten().map(|id| (*id, &self.rules[id]))
    }

    /// A superset of the rules whose left sides unify with `term`.
    pub fn candidates(&self, term: &Term, work: &Work) -> Result<Vec<(RuleId, &Rule)>, Limit> {
        if term.root().is_some_and(|root| !self.defines(root)) {
            return Ok(Vec::new());
        }
        let index = self.left_sides.get_or_init(|| Index::new(self.iter().map(|(id, rule)| (id, rule.lhs()))));
        Ok(index.candidates(term, work)?.into_iter().map(|id| (id, &self.rules[&id])).collect())
    }

    /// A superset of the right sides that unify with `term`.
    pub fn candidate_right_sides(&self, term: &Term, work: &Work) -> Result<Vec<&Term>, Limit> {
        let index = self.right_sides.get_or_init(|| {
            Index::new(self.iter().flat_map(|(id, rule)| (0..).map(move |at| (id, at)).zip(rule.right_sides())))
        });
        let rhs = |(id, branch): (RuleId, usize)| &self.rules[&id].branches()[branch].rhs;
        Ok(index.candidates(term, work)?.into_iter().map(rhs).collect())
    }

    /// Whether no rule matches a subterm of `term`.
    pub fn is_normal(&self, term: &Term, work: &Work) -> Result<bool, Limit> {
        for subterm in term.walk(work)?.filter(|subterm| subterm.root().is_some()) {
            for (_, rule) in self.candidates(subterm, work)? {
                if subterm.is_instance_of(rule.lhs(), work)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether `term` is in argument normal form.
    pub fn has_normal_arguments(&self, term: &Term, work: &Work) -> Result<bool, Limit> {
        term.args().iter().try_fold(true, |normal, arg| Ok(normal && self.is_normal(arg, work)?))
    }

    /// Rejects the first rule that `fails`.
    pub fn refuse_any<Flaw: Into<Rejection>>(
        &self,
        fails: impl Fn(&Rule) -> bool,
        flaw: fn(RuleId) -> Flaw,
    ) -> Result<(), Rejection> {
        self.iter().find(|(_, rule)| fails(rule)).map_or(Ok(()), |(id, _)| Err(flaw(id).into()))
    }

    /// Each rule must have one branch.
    pub(crate) fn require_sure(&self, work: &Work) -> Result<(), Rejection> {
        work.spend(self.len())?;
        self.refuse_any(|rule| !rule.is_sure(), GoalFlaw::Probabilistic)
    }
}

impl PartialEq for RuleSet {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.rules == other.rules
    }
}

impl Eq for RuleSet {}

impl Hash for RuleSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}
