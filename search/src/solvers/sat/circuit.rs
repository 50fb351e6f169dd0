//! Gates, with constant folding and structural hashing.

use std::ops::Not;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::number::Numbers;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bit(u32);

impl Bit {
    pub(crate) const FALSE: Bit = Bit(0);
    pub(crate) const TRUE: Bit = Bit(1);

    pub(super) fn gate(self) -> usize {
        (self.0 / 2) as usize
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    fn negated_if(self, negate: bool) -> Bit {
        Bit(self.0 ^ u32::from(negate))
    }
}

impl From<bool> for Bit {
    fn from(value: bool) -> Bit {
        Bit::FALSE.negated_if(value)
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.negated_if(true)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    False,
    Unknown,
    And(Bit, Bit),
    All(Rc<[Bit]>),
    Ite(Bit, Bit, Bit),
    Majority(Bit, Bit, Bit),
    /// See [`Circuit::staircase`].
    Staircase(Rc<[(Bit, Bit)]>),
}

/// A circuit, and the clauses over its bits that a model must satisfy.
pub(crate) struct Circuit {
    /// A gate's inputs come before it.
    pub(super) gates: Vec<Gate>,
    pub(super) required: Vec<Box<[Bit]>>,
    pub(super) numbers: Numbers,
    known: FxHashMap<Gate, Bit>,
    size: usize,
    size_limit: usize,
}

impl Circuit {
    /// What a unit of size takes, in the circuit and then in the solver.
    pub(crate) const BYTES_PER_UNIT: usize = 200;

    /// A circuit with exact arithmetic, whose gates may have `size_limit` inputs in all.
    pub(crate) fn new(size_limit: usize) -> Circuit {
        Circuit::with_numbers(size_limit, Numbers::new(None))
    }

    /// A circuit in which every number sticks at `2^bits - 1`, which then stands for all larger values too.
    /// A comparison that is true still holds of the exact values; one that is false may hold nevertheless.
    pub(crate) fn saturating(size_limit: usize, bits: u32) -> Circuit {
        Circuit::with_numbers(size_limit, Numbers::new(Some((1 << bits.clamp(1, 62)) - 1)))
    }

    fn with_numbers(size_limit: usize, numbers: Numbers) -> Circuit {
        let known = FxHashMap::default();
        Circuit { gates: vec![Gate::False], required: Vec::new(), numbers, known, size: 0, size_limit }
    }

    /// Past its size limit a circuit grows no more, its bits mean nothing, and the solver gives up on it.
    pub(crate) fn is_too_large(&self) -> bool {
        self.size > self.size_limit
    }

    /// Counts work that an encoder does outside the circuit against the size limit.
    pub(crate) fn charge(&mut self, size: usize) {
        self.size = self.size.saturating_add(size);
    }

    /// A bit for the solver to choose. It tries `false` first.
    pub(crate) fn unknown_bit(&mut self) -> Bit {
        self.push(Gate::Unknown, 1)
    }

    fn push(&mut self, gate: Gate, size: usize) -> Bit {
        self.charge(size);
        match u32::try_from(2 * self.gates.len()) {
            Ok(code) if !self.is_too_large() => {
                self.gates.push(gate);
                Bit(code)
            }
            _ => {
                self.size = usize::MAX;
                Bit::FALSE
            }
        }
    }

    fn shared(&mut self, gate: Gate, size: usize) -> Bit {
        if let Some(&bit) = self.known.get(&gate) {
            return bit;
        }
        let bit = self.push(gate.clone(), size);
        if !self.is_too_large() {
            self.known.insert(gate, bit);
        }
        bit
    }

    pub(crate) fn require(&mut self, bit: Bit) {
        self.require_any([bit]);
    }

    pub(crate) fn require_any(&mut self, bits: impl IntoIterator<Item = Bit>) {
        let clause: Box<[Bit]> = bits.into_iter().filter(|&bit| bit != Bit::FALSE).collect();
        self.charge(clause.len());
        if !clause.contains(&Bit::TRUE) && !self.is_too_large() {
            self.required.push(clause);
        }
    }

    pub(crate) fn require_implication(&mut self, premise: Bit, conclusion: Bit) {
        self.require_any([!premise, conclusion]);
    }

    pub(crate) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        let (a, b) = (a.min(b), a.max(b));
        if a == Bit::FALSE || a == !b {
            Bit::FALSE
        } else if a == Bit::TRUE || a == b {
            b
        } else {
            self.shared(Gate::And(a, b), 2)
        }
    }

    pub(crate) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(crate) fn implies(&mut self, premise: Bit, conclusion: Bit) -> Bit {
        self.or(!premise, conclusion)
    }

    pub(crate) fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut bits: Vec<Bit> = bits.into_iter().filter(|&bit| bit != Bit::TRUE).collect();
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => Bit::TRUE,
            [Bit::FALSE, ..] => Bit::FALSE,
            [only] => only,
            [a, b] => self.and(a, b),
            _ if bits.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            _ => self.shared(Gate::All(bits.as_slice().into()), bits.len()),
        }
    }

    pub(crate) fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(Not::not))
    }

    pub(crate) fn ite(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if condition.is_negated() {
            self.ite(!condition, otherwise, then)
        } else if condition == Bit::FALSE || then == otherwise {
            otherwise
        } else if then == Bit::TRUE || then == condition {
            self.or(condition, otherwise)
        } else if then == Bit::FALSE || then == !condition {
            self.and(!condition, otherwise)
        } else if otherwise == Bit::TRUE || otherwise == !condition {
            self.or(!condition, then)
        } else if otherwise == Bit::FALSE || otherwise == condition {
            self.and(condition, then)
        } else {
            let negate = then.is_negated();
            let gate = Gate::Ite(condition, then.negated_if(negate), otherwise.negated_if(negate));
            self.shared(gate, 4).negated_if(negate)
        }
    }

    pub(crate) fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        self.ite(a.min(b), !a.max(b), a.max(b))
    }

    pub(super) fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        let mut bits = [a, b, c];
        bits.sort_unstable();
        match bits {
            [Bit::FALSE, b, c] => self.and(b, c),
            [Bit::TRUE, b, c] => self.or(b, c),
            [a, b, c] if a == b || b == c => b,
            [a, b, c] if a == !b => c,
            [a, b, c] if b == !c => a,
            [a, b, c] => self.shared(Gate::Majority(a, b, c), 4),
        }
    }

    /// Whether both bits of some corner hold. In every model, each corner's first bit must follow from the
    /// next one's, and its second bit from the previous one's. Then the gate and its negation both have one
    /// short clause per corner. Sums, products and comparisons of unary numbers have this shape.
    pub(super) fn staircase(&mut self, corners: impl IntoIterator<Item = (Bit, Bit)>) -> Bit {
        let mut kept: Vec<(Bit, Bit)> = Vec::new();
        for (x, y) in corners {
            if x == Bit::FALSE || y == Bit::FALSE || x == !y {
                continue;
            }
            match kept.last_mut() {
                Some(last) if last.1 == y => {}
                Some(last) if last.0 == x => last.1 = y,
                _ => kept.push((x, y)),
            }
        }
        match kept[..] {
            [] => Bit::FALSE,
            _ if kept.contains(&(Bit::TRUE, Bit::TRUE)) => Bit::TRUE,
            [(x, y)] => self.and(x, y),
            [(Bit::TRUE, y), (x, Bit::TRUE)] => self.or(x, y),
            _ => self.shared(Gate::Staircase(kept.as_slice().into()), 2 * kept.len()),
        }
    }
}
