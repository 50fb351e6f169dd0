//! A case split on the values of counters.

use super::witness::Sum;
use crate::base::ids::Counter;
use crate::base::limits::{Limit, Work};
use crate::rejection::{Rejection, WitnessFlaw};

/// The values of the counters that no case has covered yet, as boxes. In a box, each counter `n` is a constant, or
/// `n` plus a constant.
pub(crate) struct OpenCases {
    counters: usize,
    boxes: Vec<Vec<Sum>>,
}

impl OpenCases {
    /// All values of so many counters.
    pub(crate) fn new(counters: usize) -> Self {
        let any_value = |counter| Sum { constant: 0, counters: vec![Counter(counter)] };
        Self { counters, boxes: vec![(0..counters).map(any_value).collect()] }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.boxes.is_empty()
    }

    pub(crate) fn take(&mut self, work: &Work) -> Result<Option<Vec<Sum>>, Limit> {
        work.keep(1 + self.counters)?;
        Ok(self.boxes.pop())
    }

    /// Puts a box back in two parts. First comes that in which the counter has its least value.
    pub(crate) fn split(&mut self, mut least: Vec<Sum>, counter: Counter) -> Result<(), Rejection> {
        let mut greater = least.clone();
        let open = greater.get_mut(counter.0).filter(|sum| !sum.counters.is_empty());
        open.ok_or(WitnessFlaw::NoSuchCounter(counter))?.constant += 1;
        least[counter.0].counters.clear();
        self.boxes.extend([greater, least]);
        Ok(())
    }
}
