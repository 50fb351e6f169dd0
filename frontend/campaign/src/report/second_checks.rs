//! What a second checker made of the certificates of a run.

use std::collections::BTreeMap;

use super::summary::quantile;
use crate::results::{Confirmation, SecondCheck};

#[derive(Default)]
pub(super) struct SecondChecks {
    counts: BTreeMap<Confirmation, usize>,
    wall_ms: Vec<f64>,
}

impl SecondChecks {
    pub(super) fn add(&mut self, check: &SecondCheck) {
        *self.counts.entry(check.outcome).or_default() += 1;
        self.wall_ms.extend(check.wall_ms);
    }

    pub(super) fn line(&self) -> String {
        let [confirmed, disputed, unchecked] =
            [Confirmation::Confirmed, Confirmation::Disputed, Confirmation::Unchecked]
                .map(|outcome| self.counts.get(&outcome).copied().unwrap_or(0));
        let counts = format!("Second checker: {confirmed} confirmed, {disputed} disputed, {unchecked} unchecked");
        if self.wall_ms.is_empty() {
            return counts;
        }
        format!("{counts}; median {} ms, slowest {} ms", quantile(&self.wall_ms, 50), quantile(&self.wall_ms, 100))
    }
}
