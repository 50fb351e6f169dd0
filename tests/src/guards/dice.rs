//! The choices of a target.

use arbitrary::Unstructured;
use fastrand::Rng;
use surely_kernel::base::hash::hash_of;

/// Reads choices from the fuzzer's bytes. When they run out, a generator seeded with them goes on, so that a
/// short input still gives a varied run.
pub(super) struct Dice<'a> {
    bytes: Unstructured<'a>,
    rest: Rng,
}

impl<'a> Dice<'a> {
    pub fn new(bytes: Unstructured<'a>) -> Self {
        Self { rest: Rng::with_seed(hash_of(&bytes.peek_bytes(bytes.len()))), bytes }
    }

    /// A number below `bound`, or 0 if there is none.
    pub fn below(&mut self, bound: usize) -> usize {
        if self.bytes.is_empty() {
            self.rest.usize(..bound.max(1))
        } else {
            self.bytes.choose_index(bound).unwrap_or(0)
        }
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) + 1 == odds
    }

    pub fn pick<'t, T>(&mut self, items: &'t [T]) -> Option<&'t T> {
        items.get(self.below(items.len()))
    }

    pub fn of<T: Clone, const N: usize>(&mut self, items: [T; N]) -> T {
        items[self.below(N)].clone()
    }

    /// An item, by its share.
    pub fn weighted<T: Copy>(&mut self, shares: &[(T, usize)]) -> T {
        let mut rest = self.below(shares.iter().map(|(_, share)| share).sum());
        for &(item, share) in shares {
            match rest.checked_sub(share) {
                Some(less) => rest = less,
                None => return item,
            }
        }
        unreachable!("the number is below the sum of the shares")
    }

    /// One item, all items, all but one, or any subset.
    pub fn some<T>(&mut self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let items: Vec<T> = items.into_iter().collect();
        let (style, special) = (self.below(5), self.below(items.len()));
        let keeps = |(index, _): &(usize, T)| match style {
            0 | 1 => *index == special,
            2 => true,
            3 => *index != special,
            _ => self.one_in(2),
        };
        items.into_iter().enumerate().filter(keeps).map(|(_, item)| item).collect()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|index| items.swap(index, self.below(index + 1)));
    }

    /// Up to `most` of the fuzzer's own bytes.
    pub fn raw(&mut self, most: usize) -> &'a [u8] {
        self.bytes.bytes(most.min(self.bytes.len())).unwrap_or_default()
    }
}
