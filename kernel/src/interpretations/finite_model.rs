//! A finite model: a state for each term, and a number for each annotated term.

use std::collections::BTreeSet;

use num_traits::{Signed, Zero};

use super::tables::{Assignment, State, Table, Tables, tuples};
use crate::arithmetic::{Exact, Rational};
use crate::base::limits::{Limit, Work};
use crate::rejection::{FunctionFlaw, Rejection, require};
use crate::statement::Rule;
use crate::terms::Term;

/// Tables that are well-formed, with values that are not negative.
pub(crate) struct Model<'a> {
    pub free: usize,
    pub states: Tables<'a, State>,
    pub values: Tables<'a, Exact>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(
        free: usize,
        states: &'a [Table<State>],
        values: &'a [Table<Exact>],
        work: &Work,
    ) -> Result<Self, Rejection> {
        let states = Tables::new(states, free, State(0), work)?;
        let model = Self { free, states, values: Tables::new(values, free, Exact(Rational::zero()), work)? };
        for Table { symbol, entries, .. } in values {
            let has_negative = entries.iter().any(|(_, value)| value.0.is_negative());
            require(!has_negative, FunctionFlaw::NegativeValue(symbol.clone()))?;
        }
        require(free > 0, FunctionFlaw::NoFreeState)?;
        Ok(model)
    }

    /// `[term#]`.
    pub(crate) fn annotated_value(&self, term: &Term, assignment: &Assignment) -> Result<&Rational, Rejection> {
        Ok(&self.values.at(term, &self.states, assignment)?.0)
    }

    /// The ways to give free states to the variables of a rule under which the `arguments` of its left side have free
    /// states. Only those variables count on which these or the `others` depend. It pays for evaluating them all.
    pub(crate) fn cases(
        &self,
        rule: &Rule,
        arguments: &[&Term],
        others: &[&Term],
        work: &Work,
    ) -> Result<Vec<Assignment>, Limit> {
        self.assignments(rule.size(), arguments, others, work)
    }

    /// The cases of a call on normal forms.
    pub(crate) fn cases_of(&self, call: &Term, work: &Work) -> Result<Vec<Assignment>, Limit> {
        self.assignments(call.size(), &self.values.read(call).collect::<Vec<_>>(), &[], work)
    }

    fn assignments(
        &self,
        more_work: usize,
        arguments: &[&Term],
        others: &[&Term],
        work: &Work,
    ) -> Result<Vec<Assignment>, Limit> {
        let mut terms = [arguments, others].concat();
        let size = terms.iter().map(|term| term.size()).sum::<usize>() + more_work;
        work.spend(size)?;
        let mut variables = BTreeSet::new();
        while let Some(term) = terms.pop() {
            variables.extend(term.as_var());
            terms.extend(self.states.read(term));
        }
        let mut cases = Vec::new();
        for tuple in tuples(self.free, variables.len(), work)? {
            work.keep(size)?;
            let assignment: Assignment = variables.iter().copied().zip(tuple).collect();
            // An undefined state has a pending one below it, and then the step is not innermost either.
            let is_free =
                |argument: &&Term| self.states.state(argument, &assignment).is_ok_and(|state| state.0 < self.free);
            if arguments.iter().all(is_free) {
                cases.push(assignment);
            }
        }
        Ok(cases)
    }
}
