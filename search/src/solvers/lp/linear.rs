//! Sparse linear expressions over the unknowns of a program.

use super::Number;

/// An unknown of one [`Program`](super::Program).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Unknown(pub(super) usize);

/// A constant plus multiples of unknowns. The default is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Linear {
    /// Sorted by unknown, without zeros.
    pub(super) terms: Vec<(Unknown, Number)>,
    pub(super) constant: Number,
}

impl Linear {
    /// Adds `factor · unknown`.
    pub(crate) fn add_term(&mut self, factor: &Number, unknown: Unknown) {
        match self.place(unknown) {
            Ok(place) => {
                self.terms[place].1 += factor;
                if self.terms[place].1.is_zero() {
                    self.terms.remove(place);
                }
            }
            Err(_) if factor.is_zero() => {}
            Err(place) => self.terms.insert(place, (unknown, factor.clone())),
        }
    }

    pub(crate) fn add_constant(&mut self, constant: &Number) {
        self.constant += constant;
    }

    /// Adds `factor · other`.
    pub(crate) fn add_scaled(&mut self, factor: &Number, other: &Linear) {
        if factor.is_zero() {
            return;
        }
        self.constant += &(factor * &other.constant);
        let mut merged = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = std::mem::take(&mut self.terms).into_iter().peekable();
        for (unknown, coefficient) in &other.terms {
            merged.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < *unknown)));
            let mut sum = factor * coefficient;
            if let Some((_, old)) = own.next_if(|term| term.0 == *unknown) {
                sum += &old;
            }
            if !sum.is_zero() {
                merged.push((*unknown, sum));
            }
        }
        merged.extend(own);
        self.terms = merged;
    }

    /// The value, if no unknown occurs.
    pub(crate) fn as_constant(&self) -> Option<&Number> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// The work of adding `factor · self` to another expression.
    pub(super) fn cost_of_adding(&self, factor: &Number) -> usize {
        const COST_OF_A_TERM: usize = 4;
        let least = factor.weight();
        COST_OF_A_TERM * self.terms.iter().map(|(_, coefficient)| coefficient.weight().max(least)).sum::<usize>()
    }

    pub(super) fn coefficient(&self, unknown: Unknown) -> Option<&Number> {
        self.place(unknown).ok().map(|place| &self.terms[place].1)
    }

    /// Takes the unknown out and returns its coefficient.
    pub(super) fn remove(&mut self, unknown: Unknown) -> Option<Number> {
        self.place(unknown).ok().map(|place| self.terms.remove(place).1)
    }

    fn place(&self, unknown: Unknown) -> Result<usize, usize> {
        self.terms.binary_search_by_key(&unknown, |term| term.0)
    }
}

impl From<Unknown> for Linear {
    fn from(unknown: Unknown) -> Self {
        Self { terms: vec![(unknown, Number::ONE)], constant: Number::ZERO }
    }
}

impl From<Number> for Linear {
    fn from(constant: Number) -> Self {
        Self { terms: Vec::new(), constant }
    }
}
