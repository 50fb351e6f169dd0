//! Value iteration on the first terms that a start term reaches, with the second implementation of rewriting.

use std::collections::BTreeMap;

use num_traits::ToPrimitive;
use surely_kernel::{Statement, Strategy};

use crate::guards::tree::{LARGE, Tree};

const MOST_TERMS: usize = 40;
/// The horizon of each iteration.
pub(super) const SWEEPS: usize = 150;

/// The probability and the number of each result.
type Step = Vec<(f64, usize)>;

/// The steps of each term, the start first. A term that was met but not looked into has `None`.
pub(super) struct Process(Vec<Option<Vec<Step>>>);

impl Process {
    pub(super) fn from(start: &Tree, statement: &Statement) -> Self {
        let rules = statement.system.rules().as_ref();
        let normal = (statement.strategy == Strategy::Innermost).then_some(rules);
        let (mut terms, mut numbers, mut all) = (vec![start.clone()], BTreeMap::from([(start.clone(), 0)]), Vec::new());
        while let Some(term) = terms.get(all.len()).cloned() {
            if all.len() >= MOST_TERMS || term.size() > LARGE {
                all.push(None);
                continue;
            }
            let mut steps = Vec::new();
            for (position, id) in term.redexes(rules, normal) {
                let branches = rules.get(id).expect("the rule of a redex exists").branches().iter();
                let probabilities =
                    branches.map(|branch| branch.probability.to_f64().expect("a probability is a number"));
                let number = |result: Tree| {
                    *numbers.entry(result).or_insert_with_key(|result| {
                        terms.push(result.clone());
                        terms.len() - 1
                    })
                };
                steps.push(probabilities.zip(term.rewritten(&position, rules, id).into_iter().map(number)).collect());
            }
            all.push(Some(steps));
        }
        Self(all)
    }

    /// Sweeps from the `first` values. A term with steps takes the `best` of their means, and any other keeps its value.
    fn iterate(&self, first: Vec<f64>, cost: f64, best: fn(f64, f64) -> f64) -> f64 {
        let sweep = |values: Vec<f64>, _| {
            let mean =
                |step: &Step| cost + step.iter().map(|&(probability, next)| probability * values[next]).sum::<f64>();
            let value = |(steps, old): (&Option<Vec<Step>>, &f64)| {
                steps.iter().flatten().map(mean).reduce(best).unwrap_or(*old)
            };
            self.0.iter().zip(&values).map(value).collect()
        };
        (0..SWEEPS).fold(first, sweep)[0]
    }

    /// The worst expected number of steps within the horizon, if a term that was not looked into takes `beyond` more.
    pub(super) fn steps(&self, beyond: f64) -> f64 {
        self.iterate(self.0.iter().map(|steps| if steps.is_none() { beyond } else { 0.0 }).collect(), 1.0, f64::max)
    }

    /// Numbers below and above the least probability of stopping.
    pub(super) fn probability(&self) -> (f64, f64) {
        let normal_forms = self.0.iter().map(|steps| f64::from(steps.as_ref().is_some_and(Vec::is_empty))).collect();
        let outside_traps = self.traps().into_iter().map(|is_trap| f64::from(!is_trap)).collect();
        (self.iterate(normal_forms, 0.0, f64::min), self.iterate(outside_traps, 0.0, f64::min))
    }

    /// The terms from which a scheduler can stay among the terms with steps.
    fn traps(&self) -> Vec<bool> {
        let mut inside = vec![true; self.0.len()];
        loop {
            let stays = |step: &Step| step.iter().all(|&(_, next)| inside[next]);
            let next: Vec<bool> = self.0.iter().map(|steps| steps.iter().flatten().any(stays)).collect();
            if next == inside {
                return inside;
            }
            inside = next;
        }
    }

    /// Whether the process is finite and surely stops, so that its expected runtime is finite.
    pub(super) fn is_surely_finite(&self) -> bool {
        self.0.iter().all(Option::is_some) && !self.traps().contains(&true)
    }

    pub(super) fn may_be_trapped(&self) -> bool {
        self.traps().contains(&true)
    }
}
