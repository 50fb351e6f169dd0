//! Which rules are usable, as that depends on the arguments that the unknown functions regard.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use surely_kernel::base::ids::RuleId;
use surely_kernel::estimates::{Rewriting, Usability};
use surely_kernel::goals::AdpProblem;
use surely_kernel::limits::Work;
use surely_kernel::terms::Term;

use crate::solvers::sat::Bit;
use crate::templates::interpretation::Template;

pub(crate) const NAME: &str = "argument_filter";

/// For each rule that can be usable, a bit that holds if it is.
pub(crate) fn usable(
    problem: &AdpProblem,
    usability: Usability,
    template: &mut Template,
    work: &Work,
) -> Option<BTreeMap<RuleId, Bit>> {
    let mut closure = Closure {
        rewriting: problem.rewriting(),
        usability,
        template,
        work,
        reached: FxHashMap::default(),
        usable: BTreeMap::new(),
        pending: Vec::new(),
    };
    for pair in problem.pairs() {
        closure.enter_arguments(&pair.rhs, true, &pair.lhs, Bit::TRUE)?;
    }
    while let Some(id) = closure.pending.pop() {
        let rule = problem.flagged().get(id).ok()?;
        for rhs in rule.right_sides() {
            closure.enter(rhs, rule.lhs(), closure.usable[&id])?;
        }
    }
    Some(closure.usable)
}

struct Closure<'a, 'b> {
    rewriting: Rewriting,
    usability: Usability,
    template: &'a mut Template<'b>,
    work: &'a Work,
    /// For a term and the left side that it stands below, a bit that holds if a value depends on it.
    reached: FxHashMap<(Term, Term), Bit>,
    usable: BTreeMap<RuleId, Bit>,
    pending: Vec<RuleId>,
}

impl Closure<'_, '_> {
    fn enter(&mut self, term: &Term, lhs: &Term, condition: Bit) -> Option<()> {
        if term.root().is_none() {
            return Some(());
        }
        let key = (term.clone(), lhs.clone());
        if !self.reached.contains_key(&key) {
            let circuit = &mut self.template.circuit;
            let reached = circuit.unknown_bit();
            self.reached.insert(key.clone(), reached);
            let rules = match self.usability {
                Usability::ByRoot => self.rewriting.rules().with_root(term.root()?).map(|(id, _)| id).collect(),
                Usability::ByUnification => self.rewriting.rules_at(term, lhs, self.work).ok()?,
            };
            for id in rules {
                let usable = *self.usable.entry(id).or_insert_with(|| {
                    self.pending.push(id);
                    circuit.unknown_bit()
                });
                circuit.require_implication(reached, usable);
            }
            self.enter_arguments(term, false, lhs, reached)?;
        }
        self.template.circuit.require_implication(condition, self.reached[&key]);
        Some(())
    }

    fn enter_arguments(&mut self, term: &Term, annotated: bool, lhs: &Term, condition: Bit) -> Option<()> {
        for (index, argument) in term.args().iter().enumerate().filter(|(_, argument)| argument.root().is_some()) {
            let regarded = self.template.regards(term.root()?, annotated, index);
            let condition = self.template.circuit.and(condition, regarded);
            self.enter(argument, lhs, condition)?;
        }
        Some(())
    }
}
