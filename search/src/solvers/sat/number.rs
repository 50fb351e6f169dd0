//! Bounded natural numbers. Small ones are unary, on which the solver propagates bounds; large ones binary.

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Bit, Circuit};

/// The largest value in unary. A sum's clauses grow with the square of it.
const UNARY_MAXIMUM: u64 = 15;

/// A natural number that depends on the unknowns of its circuit. Equal digits give equal handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Number(u32);

impl Number {
    pub(crate) const ZERO: Number = Number(0);
    pub(crate) const ONE: Number = Number(1);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Digits {
    /// Digit `i` says that the number exceeds `i`.
    Unary(Rc<[Bit]>),
    /// Least significant first, with an upper bound on the value that is void at `u64::MAX`.
    Binary(Rc<[Bit]>, u64),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Add,
    Multiply,
    Max,
}

/// The numbers of one circuit.
pub(super) struct Numbers {
    digits: Vec<Digits>,
    known: FxHashMap<Digits, Number>,
    results: FxHashMap<(Operation, Number, Number), Number>,
    ceiling: Option<u64>,
}

impl Numbers {
    pub(super) fn new(ceiling: Option<u64>) -> Numbers {
        let mut numbers =
            Numbers { digits: Vec::new(), known: FxHashMap::default(), results: FxHashMap::default(), ceiling };
        numbers.intern(Digits::Unary([].into()));
        numbers.intern(Digits::Unary([Bit::TRUE].into()));
        numbers
    }

    fn intern(&mut self, digits: Digits) -> Number {
        *self.known.entry(digits).or_insert_with_key(|digits| {
            self.digits.push(digits.clone());
            Number(self.digits.len() as u32 - 1)
        })
    }

    pub(super) fn digits(&self, number: Number) -> &Digits {
        &self.digits[number.0 as usize]
    }

    fn saturate(&self, value: u64) -> u64 {
        self.ceiling.map_or(value, |ceiling| value.min(ceiling))
    }
}

/// Whether the unary number is at least `value`.
fn reaches(digits: &[Bit], value: usize) -> Bit {
    value.checked_sub(1).map_or(Bit::TRUE, |index| digits.get(index).copied().unwrap_or(Bit::FALSE))
}

fn without_leading_zeros(mut digits: Vec<Bit>) -> Vec<Bit> {
    while digits.last() == Some(&Bit::FALSE) {
        digits.pop();
    }
    digits
}

impl Circuit {
    /// A number from 0 to `maximum` for the solver to choose. It tries small values first.
    pub(crate) fn unknown(&mut self, maximum: u64) -> Number {
        let maximum = self.numbers.saturate(maximum);
        if maximum <= UNARY_MAXIMUM {
            let digits: Vec<Bit> = (0..maximum).map(|_| self.unknown_bit()).collect();
            for pair in digits.windows(2) {
                self.require_implication(pair[1], pair[0]);
            }
            return self.unary(digits);
        }
        let digits: Vec<Bit> = (0..=maximum.ilog2()).map(|_| self.unknown_bit()).collect();
        let bound: Vec<Bit> = (0..digits.len()).map(|place| Bit::from(maximum >> place & 1 == 1)).collect();
        let too_large = self.binary_greater(&digits, &bound);
        self.require(!too_large);
        self.binary(digits, maximum)
    }

    pub(crate) fn constant(&mut self, value: u64) -> Number {
        match self.numbers.saturate(value) {
            0 => Number::ZERO,
            1 => Number::ONE,
            small @ ..=UNARY_MAXIMUM => self.unary(vec![Bit::TRUE; small as usize]),
            large => self.big_constant(&large.into()),
        }
    }

    pub(crate) fn big_constant(&mut self, value: &BigUint) -> Number {
        let maximum = u64::try_from(value).unwrap_or(u64::MAX);
        if self.numbers.saturate(maximum) <= UNARY_MAXIMUM {
            return self.constant(maximum);
        }
        self.binary((0..value.bits()).map(|place| value.bit(place).into()).collect(), maximum)
    }

    /// 1 if the bit holds, else 0.
    pub(crate) fn indicator(&mut self, bit: Bit) -> Number {
        self.unary(vec![bit])
    }

    /// A bound on the number's value in every model; `u64::MAX` if there is no smaller one.
    pub(crate) fn maximum(&self, number: Number) -> u64 {
        match self.numbers.digits(number) {
            Digits::Unary(digits) => digits.len() as u64,
            Digits::Binary(_, maximum) => *maximum,
        }
    }

    fn unary(&mut self, digits: Vec<Bit>) -> Number {
        self.numbers.intern(Digits::Unary(without_leading_zeros(digits).into()))
    }

    fn binary(&mut self, mut digits: Vec<Bit>, maximum: u64) -> Number {
        if maximum < u64::MAX {
            digits.truncate((u64::BITS - maximum.leading_zeros()) as usize);
        }
        if let Some(width) = self.numbers.ceiling.map(|ceiling| ceiling.count_ones() as usize)
            && digits.len() > width
        {
            let overflow = self.any(digits.split_off(width));
            digits = digits.into_iter().map(|digit| self.or(digit, overflow)).collect();
        }
        let digits = without_leading_zeros(digits);
        if digits.len() <= 1 {
            return self.unary(digits);
        }
        self.numbers.intern(Digits::Binary(digits.into(), self.numbers.saturate(maximum)))
    }

    fn both_unary(&self, a: Number, b: Number) -> Option<[Rc<[Bit]>; 2]> {
        match (self.numbers.digits(a), self.numbers.digits(b)) {
            (Digits::Unary(a), Digits::Unary(b)) => Some([a.clone(), b.clone()]),
            _ => None,
        }
    }

    fn binary_digits(&mut self, number: Number) -> Rc<[Bit]> {
        let unary = match self.numbers.digits(number) {
            Digits::Binary(digits, _) => return digits.clone(),
            Digits::Unary(digits) => digits.clone(),
        };
        let weights = (0..).map(|place| 1 << place).take_while(|&weight| weight <= unary.len());
        weights
            .map(|weight| {
                let starts = (weight..=unary.len()).step_by(2 * weight);
                let ranges: Vec<Bit> =
                    starts.map(|low| self.and(reaches(&unary, low), !reaches(&unary, low + weight))).collect();
                self.any(ranges)
            })
            .collect()
    }

    fn compute(&mut self, operation: Operation, a: Number, b: Number) -> Number {
        let (a, b) = (a.min(b), a.max(b));
        match (operation, a) {
            (Operation::Multiply, Number::ZERO) => return a,
            (Operation::Multiply, Number::ONE) | (_, Number::ZERO) => return b,
            (Operation::Max, _) if a == b => return a,
            _ if self.is_too_large() => return Number::ZERO,
            _ => {}
        }
        if let Some(&result) = self.numbers.results.get(&(operation, a, b)) {
            return result;
        }
        let maximum = match operation {
            Operation::Add => self.maximum(a).saturating_add(self.maximum(b)),
            Operation::Multiply => self.maximum(a).saturating_mul(self.maximum(b)),
            Operation::Max => self.maximum(a).max(self.maximum(b)),
        };
        let length = self.numbers.saturate(maximum);
        let result = match self.both_unary(a, b) {
            Some([a, b]) if length <= UNARY_MAXIMUM => {
                let digits = (1..=length as usize).map(|k| self.unary_reaches(operation, &a, &b, k)).collect();
                self.unary(digits)
            }
            _ => {
                let (a, b) = (self.binary_digits(a), self.binary_digits(b));
                let digits = match operation {
                    Operation::Add => self.binary_add(&a, &b),
                    Operation::Multiply => self.binary_multiply(&a, &b),
                    Operation::Max => self.binary_max(&a, &b),
                };
                self.binary(digits, maximum)
            }
        };
        self.charge(1);
        self.numbers.results.insert((operation, a, b), result);
        result
    }

    /// Whether the result of the operation is at least `k`.
    fn unary_reaches(&mut self, operation: Operation, a: &[Bit], b: &[Bit], k: usize) -> Bit {
        let last = k.min(a.len());
        match operation {
            Operation::Add => self.staircase((0..=last).map(|i| (reaches(a, i), reaches(b, k - i)))),
            Operation::Multiply => self.staircase((1..=last).map(|i| (reaches(a, i), reaches(b, k.div_ceil(i))))),
            Operation::Max => self.or(reaches(a, k), reaches(b, k)),
        }
    }

    pub(crate) fn add(&mut self, a: Number, b: Number) -> Number {
        self.compute(Operation::Add, a, b)
    }

    pub(crate) fn multiply(&mut self, a: Number, b: Number) -> Number {
        self.compute(Operation::Multiply, a, b)
    }

    pub(crate) fn scale(&mut self, number: Number, factor: &BigUint) -> Number {
        let factor = self.big_constant(factor);
        self.multiply(number, factor)
    }

    pub(crate) fn max(&mut self, a: Number, b: Number) -> Number {
        self.compute(Operation::Max, a, b)
    }

    /// The number if the bit holds, else 0.
    pub(crate) fn when(&mut self, condition: Bit, number: Number) -> Number {
        let factor = self.indicator(condition);
        self.multiply(factor, number)
    }

    /// The number less 1, but at least 0, if the bit holds. The number must then not be saturated.
    pub(crate) fn decrement(&mut self, number: Number, condition: Bit) -> Number {
        if condition == Bit::FALSE {
            return number;
        }
        let saturated = self.is_saturated(number);
        self.require_implication(condition, !saturated);
        match self.numbers.digits(number).clone() {
            Digits::Unary(digits) => {
                let corners = |k| [(reaches(&digits, k), !condition), (reaches(&digits, k + 1), Bit::TRUE)];
                let digits = (1..=digits.len()).map(|k| self.staircase(corners(k))).collect();
                self.unary(digits)
            }
            Digits::Binary(digits, maximum) => {
                let positive = self.is_positive(number);
                let borrow = self.and(condition, positive);
                let digits = self.binary_decrement(&digits, borrow);
                self.binary(digits, maximum)
            }
        }
    }

    /// `a > b`.
    pub(crate) fn greater(&mut self, a: Number, b: Number) -> Bit {
        if a == b {
            return Bit::FALSE;
        }
        if let Some([a, b]) = self.both_unary(a, b) {
            return self.staircase((1..=a.len()).map(|k| (reaches(&a, k), !reaches(&b, k))));
        }
        let (a, b) = (self.binary_digits(a), self.binary_digits(b));
        self.binary_greater(&a, &b)
    }

    /// `a ≥ b`.
    pub(crate) fn at_least(&mut self, a: Number, b: Number) -> Bit {
        let less = self.greater(b, a);
        let saturated = self.is_saturated(b);
        self.and(!less, !saturated)
    }

    pub(crate) fn is_positive(&mut self, number: Number) -> Bit {
        match self.numbers.digits(number).clone() {
            Digits::Unary(digits) => reaches(&digits, 1),
            Digits::Binary(digits, _) => self.any(digits.iter().copied()),
        }
    }

    fn is_saturated(&mut self, number: Number) -> Bit {
        match self.numbers.ceiling {
            Some(ceiling) if self.maximum(number) >= ceiling => {
                let below = self.constant(ceiling - 1);
                self.greater(number, below)
            }
            _ => Bit::FALSE,
        }
    }
}
