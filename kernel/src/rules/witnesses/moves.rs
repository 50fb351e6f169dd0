//! Playing a finite tree of moves, and adding up how likely it is to stop.

use num_traits::One;

use super::witness::CheckedResult;
use crate::arithmetic::Rational;
use crate::base::ids::{PatternId, ResultId, RuleId};
use crate::base::limits::Work;
use crate::rejection::{Missing, Rejection, TransformationFlaw, WitnessFlaw, require};
use crate::schedulers::{Bound, Move, NormalForms, Pattern, Powers, Sum, Tree};
use crate::statement::{Branch, Statement, Strategy};
use crate::terms::{Position, Term, Var, matches};

/// A branch whose next move is yet to come.
struct Open {
    term: Term,
    weight: Bound,
    may_call: bool,
    parent: Option<usize>,
}

/// A pattern whose bounds are well-formed.
pub(super) struct Claim<'a> {
    pub pattern: &'a Pattern,
    pub bound: Bound,
    pub results: Vec<CheckedResult>,
}

/// What a tree may do, by the case or the start term that it belongs to.
pub(super) struct Frame<'a> {
    pub counters: usize,
    /// Only the tree of the start term may call before it has taken a step.
    pub may_call: bool,
    /// The results of the pattern in this case, in standard form.
    pub results: &'a [CheckedResult],
}

pub(super) struct Player<'a> {
    pub statement: &'a Statement,
    pub powers: &'a Powers<'a>,
    pub patterns: &'a [Claim<'a>],
    pub work: &'a Work,
}

impl Player<'_> {
    pub fn play(&self, root: &Term, moves: &[Move], frame: Frame) -> Result<Tree, Rejection> {
        let Frame { counters, may_call, results } = frame;
        // A result speaks of the root's variables, so none of them is fresh even after a step has erased it.
        let reserved = if results.is_empty() { 0 } else { root.variable_bound() };
        let first_fresh = |term: &Term| term.variable_bound().max(reserved);
        let fresh = |term: &Term| Term::var(Var(first_fresh(term)));
        let certain = Bound::constant(Rational::one(), counters);
        let mut open = vec![Open { term: root.clone(), weight: certain, may_call, parent: None }];
        let returns = vec![Bound::default(); results.len()];
        let mut tree = Tree { nodes: Vec::new(), value: Bound::default(), returns };
        for action in moves {
            let Open { term, weight, may_call, parent } = open.pop().ok_or(WitnessFlaw::MovesDoNotFit(root.clone()))?;
            let index = tree.grow(parent, term.clone(), action, counters, self.work)?;
            let mut go_on = |term, weight, may_call| open.push(Open { term, weight, may_call, parent: Some(index) });
            match action {
                Move::Rewrite { position, rule, bindings } => {
                    let redex = subterm(&term, position)?;
                    for Branch { probability, rhs } in self.step(redex, *rule, bindings, counters)?.into_iter().rev() {
                        go_on(
                            self.replace(&term, position, rhs)?,
                            weight.scaled(probability, counters, self.work)?,
                            true,
                        );
                    }
                }
                Move::Call { position, pattern, counters: sums } => {
                    require(may_call, WitnessFlaw::CallBeforeStep(*pattern))?;
                    let outcomes =
                        self.call(subterm(&term, position)?, *pattern, sums, counters, first_fresh(&term))?;
                    for (result, bound) in outcomes.into_iter().rev() {
                        let left = result.unwrap_or_else(|| fresh(&term));
                        go_on(self.replace(&term, position, left)?, weight.times(&bound, self.work)?, may_call);
                    }
                }
                Move::Evaluate { position } => go_on(self.replace(&term, position, fresh(&term))?, weight, may_call),
                Move::Regroup { term: regrouped } => {
                    let standard = |term: &Term| self.powers.standard_form(&term.clone().within_limits()?, &[]);
                    require(
                        standard(&term)? == standard(regrouped)?,
                        WitnessFlaw::NoRegrouping(term.clone(), regrouped.clone()),
                    )?;
                    go_on(regrouped.clone(), weight, may_call);
                }
                Move::End {} => tree.value.add(&weight, self.work)?,
                Move::Return { result } => {
                    self.require_result(root, &term, *result, results)?;
                    tree.returns[result.0].add(&weight, self.work)?;
                }
            }
        }
        require(open.is_empty(), WitnessFlaw::MovesDoNotFit(root.clone()))?;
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
        let mut matcher = rule.matcher(redex, self.work)?.ok_or(TransformationFlaw::NoMatch(id, redex.clone()))?;
        self.require_normal_if_innermost(redex.args())?;
        let variables = rule.right_sides().map(Term::variable_bound).fold(rule.lhs().variable_bound(), u32::max);
        for (var, term) in bindings {
            self.powers.require_known_symbols(term, counters)?;
            require(var.0 < variables && matcher.0.insert(*var, term.clone()).is_none(), WitnessFlaw::Bindings(id))?;
        }
        require(matcher.0.len() == variables as usize, WitnessFlaw::Bindings(id))?;
        Ok(rule.branches_under(&matcher))
    }

    /// What the instance may return, and `None` if it may stop, each with its bound. The variables of a result that
    /// its pattern lacks are numbered from `first_fresh` on.
    fn call(
        &self,
        term: &Term,
        id: PatternId,
        sums: &[Sum],
        counters: usize,
        first_fresh: u32,
    ) -> Result<Vec<(Option<Term>, Bound)>, Rejection> {
        let Claim { pattern, bound, results } = self.patterns.get(id.0).ok_or(WitnessFlaw::NoSuchPattern(id))?;
        require(sums.len() == pattern.counters, WitnessFlaw::CounterCount(id))?;
        for &counter in sums.iter().flat_map(|sum| &sum.counters) {
            require(counter.0 < counters, WitnessFlaw::NoSuchCounter(counter))?;
        }
        let general = self.powers.standard_form(&pattern.term, sums)?;
        let matcher = matches(&general, &self.powers.standard_form(term, &[])?);
        let mut matcher = matcher.ok_or(WitnessFlaw::NoInstance(id, term.clone()))?;
        self.require_normal_if_innermost(matcher.0.values())?;
        let (mut outcomes, own) = (Vec::new(), matcher.0.len());
        for result in results {
            let CheckedResult { term, bound } = self.result_at(result, sums, counters)?;
            for var in term.variables() {
                let next = Var(first_fresh + (matcher.0.len() - own) as u32);
                matcher.0.entry(var).or_insert_with(|| Term::var(next));
            }
            outcomes.push((Some(matcher.apply(&term).within_limits()?), bound));
        }
        if results.is_empty() || !pattern.bound.is_empty() {
            outcomes.push((None, bound.at(sums, counters, self.work)?));
        }
        Ok(outcomes)
    }

    /// Puts a sum for each counter of a result. The sums may mention the counters below `counters`.
    pub fn result_at(&self, result: &CheckedResult, sums: &[Sum], counters: usize) -> Result<CheckedResult, Rejection> {
        let term = self.powers.standard_form(&result.term, sums)?;
        self.work.keep(term.size())?;
        Ok(CheckedResult { term, bound: result.bound.at(sums, counters, self.work)? })
    }

    /// The variables of the `root` stay as they are. Any other variable of the result stands for what it matches.
    fn require_result(
        &self,
        root: &Term,
        term: &Term,
        id: ResultId,
        results: &[CheckedResult],
    ) -> Result<(), Rejection> {
        let result = results.get(id.0).ok_or(WitnessFlaw::NoSuchResult(id))?;
        let wrong = || WitnessFlaw::WrongResult(id, term.clone());
        let matcher = matches(&result.term, &self.powers.standard_form(term, &[])?).ok_or_else(wrong)?;
        let changed = || matcher.0.iter().filter(|(var, image)| image.as_var() != Some(**var));
        if changed().next().is_some() {
            let own = root.count_variables(self.work)?;
            require(changed().all(|(var, _)| !own.contains_key(var)), wrong())?;
        }
        self.require_normal_if_innermost(changed().map(|(_, image)| image))
    }

    fn require_normal_if_innermost<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Result<(), Rejection> {
        let normal_forms = NormalForms { rules: self.statement.system.rules(), powers: self.powers, work: self.work };
        match self.statement.strategy {
            Strategy::Full => Ok(()),
            Strategy::Innermost => terms.into_iter().try_for_each(|term| normal_forms.require_surely_normal(term)),
        }
    }

    fn replace(&self, term: &Term, position: &Position, new: Term) -> Result<Term, Rejection> {
        Ok(term.with_subterm(&position.0, new, self.work)?.ok_or_else(|| Missing::NoSuchPosition(position.clone()))?)
    }
}

fn subterm<'t>(term: &'t Term, position: &Position) -> Result<&'t Term, Rejection> {
    Ok(term.at(&position.0).ok_or_else(|| Missing::NoSuchPosition(position.clone()))?)
}
