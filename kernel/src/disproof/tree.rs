//! Playing a finite tree of moves, and adding up how likely it is to stop.

use num_traits::One;

use super::bound::Bound;
use super::flaw::Flaw;
use super::normal::NormalForms;
use super::powers::Powers;
use super::witness::{Move, Pattern, PatternId, Sum};
use crate::limits::Work;
use crate::number::Rational;
use crate::rejection::Rejection;
use crate::rule::{Branch, RuleId};
use crate::statement::{Statement, Strategy};
use crate::term::{Position, Term, Var, matches};

/// A checked tree. Its nodes are listed depth first.
#[derive(Clone, Debug)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// An upper bound on the probability that the tree and all its calls stop.
    pub value: Bound,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub term: Term,
    pub action: Move,
    /// The nodes that follow: one for each branch of a step's rule, none after an end, and otherwise one.
    pub next: Vec<usize>,
}

/// A branch whose next move is yet to come.
struct Open {
    term: Term,
    weight: Bound,
    may_call: bool,
    parent: Option<usize>,
}

pub(super) struct Player<'a> {
    pub statement: &'a Statement,
    pub powers: &'a Powers<'a>,
    pub patterns: &'a [(&'a Pattern, Bound)],
    pub work: &'a Work,
}

impl Player<'_> {
    /// Only the tree of the start term `may_call` before it has taken a step.
    pub fn play(&self, root: &Term, moves: &[Move], counters: usize, may_call: bool) -> Result<Tree, Rejection> {
        let constant = |value| Bound::constant(value, counters);
        let mut open = vec![Open { term: root.clone(), weight: constant(Rational::one()), may_call, parent: None }];
        let mut tree = Tree { nodes: Vec::new(), value: Bound::default() };
        for (index, action) in moves.iter().enumerate() {
            self.work.keep(4 + counters)?;
            let Open { term, weight, may_call, parent } = open.pop().ok_or(Flaw::MovesDoNotFit(root.clone()))?;
            let mut go_on = |term, weight, may_call| open.push(Open { term, weight, may_call, parent: Some(index) });
            match action {
                Move::Rewrite { position, rule, bindings } => {
                    let redex = subterm(&term, position)?;
                    for Branch { probability, rhs } in self.step(redex, *rule, bindings, counters)?.into_iter().rev() {
                        self.work.keep(counters)?;
                        go_on(
                            self.replace(&term, position, rhs)?,
                            weight.times(&constant(probability), self.work)?,
                            true,
                        );
                    }
                }
                Move::Call { position, pattern, counters: sums } => {
                    Flaw::CallBeforeStep(*pattern).unless(may_call)?;
                    let bound = self.call(subterm(&term, position)?, *pattern, sums, counters)?;
                    go_on(self.forget(&term, position)?, weight.times(&bound, self.work)?, may_call);
                }
                Move::Evaluate { position } => go_on(self.forget(&term, position)?, weight, may_call),
                Move::Regroup { term: regrouped } => {
                    let standard = |term: &Term| self.powers.standard_form(&term.clone().within_limits()?, &[]);
                    Flaw::NoRegrouping(term.clone(), regrouped.clone())
                        .unless(standard(&term)? == standard(regrouped)?)?;
                    go_on(regrouped.clone(), weight, may_call);
                }
                Move::End {} => tree.value.add(&weight, self.work)?,
            }
            if let Some(parent) = parent {
                tree.nodes[parent].next.push(index);
            }
            tree.nodes.push(Node { term, action: action.clone(), next: Vec::new() });
        }
        Flaw::MovesDoNotFit(root.clone()).unless(open.is_empty())?;
        Ok(tree)
    }

    /// What the redex becomes.
    fn step(
        &self,
        redex: &Term,
        id: RuleId,
        bindings: &[(Var, Term)],
        counters: usize,
    ) -> Result<Vec<Branch>, Rejection> {
        let rule = self.statement.system.rules().get(id)?;
        self.work.keep(rule.size())?;
        self.work.spend(redex.size())?;
        let mut matcher = matches(rule.lhs(), redex).ok_or(Rejection::NoMatch(id, redex.clone()))?;
        self.require_normal_if_innermost(redex.args())?;
        let variables = rule.right_sides().map(Term::variable_bound).fold(rule.lhs().variable_bound(), u32::max);
        for (var, term) in bindings {
            self.powers.require_known_symbols(term, counters)?;
            Flaw::Bindings(id).unless(var.0 < variables && matcher.0.insert(*var, term.clone()).is_none())?;
        }
        Flaw::Bindings(id).unless(matcher.0.len() == variables as usize)?;
        Ok(rule.branches_under(&matcher))
    }

    /// The bound of the instance.
    fn call(&self, term: &Term, id: PatternId, sums: &[Sum], counters: usize) -> Result<Bound, Rejection> {
        let (pattern, bound) = self.patterns.get(id.0).ok_or(Flaw::NoSuchPattern(id))?;
        Flaw::CounterCount(id).unless(sums.len() == pattern.counters)?;
        for &counter in sums.iter().flat_map(|sum| &sum.counters) {
            Flaw::NoSuchCounter(counter).unless(counter.0 < counters)?;
        }
        let general = self.powers.standard_form(&pattern.term, sums)?;
        let matcher = matches(&general, &self.powers.standard_form(term, &[])?);
        self.require_normal_if_innermost(matcher.ok_or(Flaw::NoInstance(id, term.clone()))?.0.values())?;
        Ok(bound.at(sums, counters, self.work)?)
    }

    fn require_normal_if_innermost<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Result<(), Rejection> {
        let normal_forms = NormalForms { rules: self.statement.system.rules(), powers: self.powers, work: self.work };
        match self.statement.strategy {
            Strategy::Full => Ok(()),
            Strategy::Innermost => terms.into_iter().try_for_each(|term| normal_forms.require_surely_normal(term)),
        }
    }

    /// Puts a fresh variable at the position.
    fn forget(&self, term: &Term, position: &Position) -> Result<Term, Rejection> {
        self.replace(term, position, Term::var(Var(term.variable_bound())))
    }

    fn replace(&self, term: &Term, position: &Position, new: Term) -> Result<Term, Rejection> {
        let mut above = Some(term);
        for &index in &position.0 {
            self.work.keep(above.map_or(0, |above| 1 + above.args().len() / 4))?;
            above = above.and_then(|above| above.args().get(index));
        }
        Ok(term
            .replace(&position.0, new)
            .ok_or_else(|| Rejection::NoSuchPosition(position.clone()))?
            .within_limits()?)
    }
}

fn subterm<'t>(term: &'t Term, position: &Position) -> Result<&'t Term, Rejection> {
    term.at(&position.0).ok_or_else(|| Rejection::NoSuchPosition(position.clone()))
}
