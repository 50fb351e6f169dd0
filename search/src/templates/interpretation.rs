//! An interpretation whose coefficients are unknowns of a SAT circuit, for rules with probabilities.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;
use rustc_hash::FxHashMap;
use surely_kernel::arithmetic::{Factor, Monomial, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::interpretations::multilinear;
use surely_kernel::interpretations::multilinear::{Interpretation, StrictBranch};
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Symbol, Term, View};

use super::polynomial::{Comparison, Form, Function, Shape};
use crate::engine::Budget;
use crate::solvers::sat::{Bit, Circuit, Model, Number, Solver};

/// The family of interpretations to search, and how hard in the first round.
#[derive(Clone, Copy)]
pub(crate) struct Family {
    pub shape: Shape,
    /// The bits of a value, before it is multiplied by a weight.
    pub bits: u32,
    pub conflicts: usize,
    pub circuit_size: usize,
}

impl Family {
    pub(crate) fn monotone(self) -> Self {
        Self { shape: Shape { monotone: true, ..self.shape }, ..self }
    }
}

/// A polynomial for each component. Annotated terms have only the first, since the others may as well be 0.
pub(crate) type Value = Rc<Vec<Form>>;

/// For each rule, a bit for each branch that says that it is strict.
pub(crate) type Candidates = Vec<(RuleId, Vec<Bit>)>;

pub(crate) struct Template<'a> {
    pub circuit: Circuit,
    family: Family,
    budget: &'a Budget<'a>,
    functions: BTreeMap<(Symbol, bool), Rc<[Function]>>,
    values: FxHashMap<Term, Value>,
    cap: Option<Cap<'a>>,
}

/// The largest coefficient of a monomial: for a symbol, annotated or not, and a component of its value.
pub(crate) type Cap<'a> = &'a dyn Fn(&Symbol, bool, usize, &[Factor]) -> u64;

/// The least common denominator of a rule's probabilities.
pub(crate) fn total_weight(rule: &Rule) -> BigInt {
    rule.branches().iter().fold(BigInt::one(), |total, branch| total.lcm(branch.probability.denom()))
}

impl<'a> Template<'a> {
    /// A template with room for the weights of the given rules.
    pub(crate) fn new<'r>(family: Family, rules: impl Iterator<Item = &'r Rule> + Clone, budget: &'a Budget) -> Self {
        // Where all coefficients are bits, the circuit grows linearly, and may do so without a bound.
        let is_linear = family.shape.dimension == 1 && family.shape.largest_coefficient == 1;
        let room = if is_linear { 200 * rules.clone().map(Rule::size).sum::<usize>() } else { 0 };
        let size = budget.fitting(budget.grown(family.circuit_size).max(room), Circuit::BYTES_PER_UNIT);
        let weight_bits = rules.map(|rule| (total_weight(rule) - 1u32).bits()).max().unwrap_or(0);
        let circuit = match u64::from(family.bits) + weight_bits {
            bits @ ..=32 => Circuit::saturating(size, bits as u32),
            _ => Circuit::new(size),
        };
        Self { circuit, family, budget, functions: BTreeMap::new(), values: FxHashMap::default(), cap: None }
    }

    pub(crate) fn with_cap(self, cap: Cap<'a>) -> Self {
        Self { cap: Some(cap), ..self }
    }

    /// `None` once the circuit has outgrown the budget.
    pub(crate) fn has_room(&self) -> Option<()> {
        self.budget.or_run_out((!self.circuit.is_too_large() && !self.budget.stopped()).then_some(()))
    }

    fn function(&mut self, symbol: &Symbol, annotated: bool) -> Rc<[Function]> {
        let (circuit, shape, cap) = (&mut self.circuit, self.family.shape, self.cap);
        let new = || {
            let arguments: Vec<usize> = (0..symbol.arity()).collect();
            let components = if annotated { 1 } else { shape.dimension };
            let function = |component| {
                let cap = |factors: &[Factor]| cap.map_or(u64::MAX, |cap| cap(symbol, annotated, component, factors));
                Function::capped(circuit, shape, component, &arguments, &cap)
            };
            (0..components).map(function).collect()
        };
        self.functions.entry((symbol.clone(), annotated)).or_insert_with(new).clone()
    }

    /// Whether the function has a monomial with the argument.
    pub(crate) fn regards(&mut self, symbol: &Symbol, annotated: bool, argument: usize) -> Bit {
        let function = self.function(symbol, annotated);
        Function::any_regards(function.iter(), &mut self.circuit, argument)
    }

    pub(crate) fn value(&mut self, term: &Term) -> Option<Value> {
        if let Some(value) = self.values.get(term) {
            return Some(value.clone());
        }
        let value = self.evaluate(term, false)?;
        self.values.insert(term.clone(), value.clone());
        Some(value)
    }

    pub(crate) fn annotated_value(&mut self, term: &Term) -> Option<Value> {
        self.evaluate(term, true)
    }

    fn evaluate(&mut self, term: &Term, annotated: bool) -> Option<Value> {
        let function = match term.view() {
            View::App(symbol, _) => self.function(symbol, annotated),
            View::Var(var) => {
                let dimension = self.family.shape.dimension;
                let component = |at| Form::variable(Factor(var.0 as usize, at), dimension);
                return (0..dimension).map(component).collect::<Option<_>>().map(Rc::new);
            }
        };
        let args: Vec<Value> = term.args().iter().map(|arg| self.value(arg)).collect::<Option<_>>()?;
        self.budget.or_run_out((!self.circuit.is_too_large()).then_some(()))?;
        let apply = |component: &Function| component.apply(&mut self.circuit, |Factor(arg, at)| &args[arg][at]);
        Some(Rc::new(function.iter().map(apply).collect()))
    }

    /// The sum of the values, each times its weight.
    pub(crate) fn combine(&mut self, summands: &[(BigUint, Value)]) -> Value {
        let components = summands.iter().map(|(_, value)| value.len()).max().unwrap_or(1);
        let mut total = vec![Form::constant(Number::ZERO); components];
        for (weight, value) in summands {
            for (total, component) in total.iter_mut().zip(value.iter()) {
                total.add_weighted(&mut self.circuit, weight, component);
            }
        }
        Rc::new(total)
    }

    /// Requires, if the condition holds, that `left` is at least the expectation of the values of the branches.
    pub(crate) fn require_weak(&mut self, condition: Bit, left: &Value, rule: &Rule, branches: &[Value]) {
        let holds = self.compare_with_mean(left, rule, branches).weak;
        self.circuit.require_implication(condition, holds);
    }

    /// Where that is strict, the mean falls by at least 1 over the [`total_weight`] of the rule.
    pub(crate) fn compare_with_mean(&mut self, left: &Value, rule: &Rule, branches: &[Value]) -> Comparison {
        let total = total_weight(rule);
        let weight = |probability: &Rational| (probability * &total).to_integer().magnitude().clone();
        let weights = rule.branches().iter().map(|branch| weight(&branch.probability));
        let right = self.combine(&weights.zip(branches.iter().cloned()).collect::<Vec<_>>());
        let left = self.combine(&[(total.magnitude().clone(), left.clone())]);
        self.compare(&left, &right)
    }

    /// Requires that of the rule's own sides, and gives the values of the left side and of the branches.
    pub(crate) fn require_weak_rule(&mut self, condition: Bit, rule: &Rule) -> Option<(Value, Vec<Value>)> {
        let left = self.value(rule.lhs())?;
        let branches: Vec<Value> = rule.right_sides().map(|rhs| self.value(rhs)).collect::<Option<_>>()?;
        self.require_weak(condition, &left, rule, &branches);
        self.has_room()?;
        Some((left, branches))
    }

    pub(crate) fn compare(&mut self, left: &Value, right: &Value) -> Comparison {
        let components: Vec<Comparison> =
            left.iter().zip(right.iter()).map(|(left, right)| left.compare(&mut self.circuit, right)).collect();
        Comparison::of_vectors(&mut self.circuit, &components)
    }

    /// An interpretation in which some candidate is strict. After a first model, the same solver is briefly asked
    /// for one in which all are. That saves a step for each rule.
    pub(crate) fn solve(mut self, candidates: &Candidates) -> Option<(Interpretation, Vec<StrictBranch>)> {
        const CONFLICTS_FOR_ALL: usize = 30;
        self.circuit.require_any(candidates.iter().flat_map(|(_, strict)| strict.iter().copied()));
        let each: Vec<Bit> = candidates.iter().map(|(_, strict)| self.circuit.any(strict.iter().copied())).collect();
        let mut solver = Solver::new(self.budget);
        let mut model = solver.solve(&self.circuit, &[], self.budget.grown(self.family.conflicts)).model()?;
        if each.iter().filter(|&&strict| !model.holds(strict)).count() > 1 {
            model = solver.solve(&self.circuit, &each, CONFLICTS_FOR_ALL).model().unwrap_or(model);
        }
        let strict = |(rule, bits): &(RuleId, Vec<Bit>)| {
            bits.iter().position(|&bit| model.holds(bit)).map(|branch| StrictBranch { rule: *rule, branch })
        };
        Some((self.read(&model), candidates.iter().filter_map(strict).collect()))
    }

    /// The interpretation of a model. Functions that are 0 are left out.
    fn read(&self, model: &Model) -> Interpretation {
        let dimension = self.family.shape.dimension;
        let function = |((symbol, annotated), function): (&(Symbol, bool), &Rc<[Function]>)| {
            let mut components: Vec<Vec<Monomial>> =
                function.iter().map(|component| component.read(&self.circuit, model)).collect();
            components.resize(dimension, Vec::new());
            let is_zero = components.iter().all(Vec::is_empty);
            (!is_zero).then(|| multilinear::Function { symbol: symbol.clone(), annotated: *annotated, components })
        };
        Interpretation { dimension, functions: self.functions.iter().filter_map(function).collect() }
    }
}
