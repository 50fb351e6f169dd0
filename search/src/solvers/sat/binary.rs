//! Arithmetic on binary digits, least significant first. Results are as wide as they may have to be.

use super::{Bit, Circuit};

fn columns<'a>(a: &'a [Bit], b: &'a [Bit]) -> impl Iterator<Item = (Bit, Bit)> + 'a {
    let digit = |digits: &[Bit], place: usize| digits.get(place).copied().unwrap_or(Bit::FALSE);
    (0..a.len().max(b.len())).map(move |place| (digit(a, place), digit(b, place)))
}

impl Circuit {
    pub(super) fn binary_add(&mut self, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        let mut sum = Vec::new();
        let mut carry = Bit::FALSE;
        for (x, y) in columns(a, b) {
            let half = self.xor(x, y);
            sum.push(self.xor(half, carry));
            carry = self.majority(x, y, carry);
        }
        if carry != Bit::FALSE {
            sum.push(carry);
        }
        sum
    }

    pub(super) fn binary_decrement(&mut self, digits: &[Bit], mut borrow: Bit) -> Vec<Bit> {
        let mut difference = Vec::new();
        for &digit in digits {
            difference.push(self.xor(digit, borrow));
            borrow = self.and(!digit, borrow);
        }
        difference
    }

    pub(super) fn binary_multiply(&mut self, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let mut product = Vec::new();
        for (shift, &factor) in short.iter().enumerate() {
            self.charge(long.len());
            if self.is_too_large() {
                break;
            }
            let mut row = vec![Bit::FALSE; shift];
            row.extend(long.iter().map(|&digit| self.and(factor, digit)));
            product = self.binary_add(&product, &row);
        }
        product
    }

    pub(super) fn binary_greater(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        columns(a, b).fold(Bit::FALSE, |lower_places, (x, y)| self.majority(x, !y, lower_places))
    }

    pub(super) fn binary_max(&mut self, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        let first = self.binary_greater(a, b);
        columns(a, b).map(|(x, y)| self.ite(first, x, y)).collect()
    }
}
