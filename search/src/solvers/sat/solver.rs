//! Turns a circuit into clauses on demand (Plaisted and Greenbaum's encoding) and reads models back.

use super::circuit::Gate;
use super::number::Digits;
use super::{Bit, Circuit, Number};
use crate::engine::Budget;

pub(crate) enum Answer {
    Satisfiable(Model),
    Unsatisfiable,
    /// The conflict limit, the circuit's size limit or the end of the search ended the attempt.
    Unknown,
}

impl Answer {
    pub(crate) fn model(self) -> Option<Model> {
        match self {
            Answer::Satisfiable(model) => Some(model),
            Answer::Unsatisfiable | Answer::Unknown => None,
        }
    }
}

/// The value of every gate that the circuit had when it was solved.
pub(crate) struct Model(Vec<bool>);

impl Model {
    pub(crate) fn holds(&self, bit: Bit) -> bool {
        self.0[bit.gate()] != bit.is_negated()
    }

    /// The number's value, or `u64::MAX` if it is larger.
    pub(crate) fn value(&self, circuit: &Circuit, number: Number) -> u64 {
        match circuit.numbers.digits(number) {
            Digits::Unary(digits) => digits.iter().filter(|&&digit| self.holds(digit)).count() as u64,
            Digits::Binary(digits, _) => {
                digits.iter().rev().fold(0, |value: u64, &digit| value.saturating_mul(2) | u64::from(self.holds(digit)))
            }
        }
    }
}

struct Stop<'a>(&'a Budget<'a>);

impl cadical::Callbacks for Stop<'_> {
    fn terminate(&mut self) -> bool {
        self.0.stopped()
    }
}

/// What CaDiCaL knows of a gate.
#[derive(Clone, Copy, Default)]
struct Translation {
    /// 0 until a clause mentions the gate.
    literal: i32,
    /// Whether clauses tie the literal, and its negation, to the gate's inputs.
    defined: [bool; 2],
}

/// An incremental solver for one circuit, which may grow between calls.
pub(crate) struct Solver<'a> {
    cadical: cadical::Solver<Stop<'a>>,
    budget: &'a Budget<'a>,
    translations: Vec<Translation>,
    variables: i32,
    undefined: Vec<Bit>,
    requirements_added: usize,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(budget: &'a Budget<'a>) -> Solver<'a> {
        // On these small, short-lived problems, simplifying the clauses costs more than it saves.
        let mut cadical = cadical::Solver::with_config("plain").unwrap_or_default();
        cadical.set_callbacks(Some(Stop(budget)));
        let (translations, undefined) = (Vec::new(), Vec::new());
        Solver { cadical, budget, translations, variables: 0, undefined, requirements_added: 0 }
    }

    /// Looks for a model of the circuit's requirements and the assumptions, within so many conflicts.
    pub(crate) fn solve(&mut self, circuit: &Circuit, assumptions: &[Bit], conflicts: usize) -> Answer {
        let answer = self.decide(circuit, assumptions, conflicts);
        if matches!(answer, Answer::Unknown) {
            self.budget.run_out();
        }
        answer
    }

    fn decide(&mut self, circuit: &Circuit, assumptions: &[Bit], conflicts: usize) -> Answer {
        if circuit.is_too_large() {
            return Answer::Unknown;
        }
        let new = &circuit.required[self.requirements_added..];
        if assumptions.contains(&Bit::FALSE) || new.iter().any(|clause| clause.is_empty()) {
            return Answer::Unsatisfiable;
        }
        self.translations.resize(circuit.gates.len(), Translation::default());
        for clause in new {
            self.add_clause(circuit, None, clause);
        }
        self.requirements_added = circuit.required.len();
        let assumed: Vec<i32> =
            assumptions.iter().filter(|&&bit| bit != Bit::TRUE).map(|&bit| self.literal(circuit, bit)).collect();
        if !self.define_all(circuit) {
            return Answer::Unknown;
        }
        let limit = i32::try_from(conflicts).unwrap_or(i32::MAX);
        match self.cadical.set_limit("conflicts", limit).ok().and_then(|()| self.cadical.solve_with(assumed)) {
            Some(true) => Answer::Satisfiable(self.model(circuit)),
            Some(false) => Answer::Unsatisfiable,
            None => Answer::Unknown,
        }
    }

    /// A literal that implies the bit, once the gates in `undefined` have their clauses.
    fn literal(&mut self, circuit: &Circuit, bit: Bit) -> i32 {
        let translation = &mut self.translations[bit.gate()];
        let is_unknown = matches!(circuit.gates[bit.gate()], Gate::Unknown);
        if translation.literal == 0 {
            // CaDiCaL tries `true` first. That should make an unknown false, and demand nothing of a gate.
            self.variables += 1;
            translation.literal = if bit.is_negated() && !is_unknown { self.variables } else { -self.variables };
        }
        if !is_unknown && !std::mem::replace(&mut translation.defined[usize::from(bit.is_negated())], true) {
            self.undefined.push(bit);
        }
        if bit.is_negated() { -translation.literal } else { translation.literal }
    }

    fn add_clause(&mut self, circuit: &Circuit, premise: Option<i32>, bits: &[Bit]) {
        if bits.contains(&Bit::TRUE) {
            return;
        }
        let bits = bits.iter().filter(|&&bit| bit != Bit::FALSE);
        for &bit in bits.clone() {
            self.literal(circuit, bit);
        }
        let literals = bits.map(|bit| {
            let literal = self.translations[bit.gate()].literal;
            if bit.is_negated() { -literal } else { literal }
        });
        self.cadical.add_clause(premise.map(|literal| -literal).into_iter().chain(literals));
    }

    /// Returns false if it was stopped.
    fn define_all(&mut self, circuit: &Circuit) -> bool {
        const GATES_PER_POLL: usize = 4096;
        while !self.budget.stopped() {
            for _ in 0..GATES_PER_POLL {
                let Some(bit) = self.undefined.pop() else { return true };
                self.define(circuit, bit);
            }
        }
        false
    }

    fn define(&mut self, circuit: &Circuit, bit: Bit) {
        let premise = Some(self.literal(circuit, bit));
        let mut implies = |bits: &[Bit]| self.add_clause(circuit, premise, bits);
        let signed = |input: Bit| if bit.is_negated() { !input } else { input };
        match (&circuit.gates[bit.gate()], bit.is_negated()) {
            (Gate::False | Gate::Unknown, _) => {}
            (&Gate::And(a, b), false) => [a, b].iter().for_each(|&input| implies(&[input])),
            (&Gate::And(a, b), true) => implies(&[!a, !b]),
            (Gate::All(inputs), false) => inputs.iter().for_each(|&input| implies(&[input])),
            (Gate::All(inputs), true) => implies(&inputs.iter().map(|&input| !input).collect::<Vec<_>>()),
            (&Gate::Ite(condition, then, otherwise), _) => {
                implies(&[!condition, signed(then)]);
                implies(&[condition, signed(otherwise)]);
            }
            (&Gate::Majority(a, b, c), _) => {
                [[a, b], [a, c], [b, c]].iter().for_each(|pair| implies(&pair.map(signed)));
            }
            (Gate::Staircase(corners), false) => {
                let mut previous = Bit::FALSE;
                for &(x, y) in corners.iter() {
                    implies(&[x, previous]);
                    previous = y;
                }
                implies(&[previous]);
            }
            (Gate::Staircase(corners), true) => corners.iter().for_each(|&(x, y)| implies(&[!x, !y])),
        }
    }

    /// A gate's literal need not have the gate's value, so only the unknowns are read and the rest computed.
    fn model(&self, circuit: &Circuit) -> Model {
        let mut model = Model(Vec::with_capacity(circuit.gates.len()));
        for (gate, translation) in circuit.gates.iter().zip(&self.translations) {
            let holds = |bit: Bit| model.holds(bit);
            let value = match *gate {
                Gate::False => false,
                Gate::Unknown => translation.literal != 0 && self.is_false(-translation.literal),
                Gate::And(a, b) => holds(a) && holds(b),
                Gate::All(ref inputs) => inputs.iter().all(|&input| holds(input)),
                Gate::Ite(condition, then, otherwise) => holds(if holds(condition) { then } else { otherwise }),
                Gate::Majority(a, b, c) => holds(if holds(a) == holds(b) { a } else { c }),
                Gate::Staircase(ref corners) => corners.iter().any(|&(x, y)| holds(x) && holds(y)),
            };
            model.0.push(value);
        }
        model
    }

    fn is_false(&self, variable: i32) -> bool {
        self.cadical.value(variable) == Some(false)
    }
}
