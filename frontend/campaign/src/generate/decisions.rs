//! Finite decision processes: whether they surely stop, and how likely they are to. None of it is shared with the prover.

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::chains;

/// Each outcome has a probability and a state. `None` is a term that is done.
pub(super) type Step = Vec<(BigRational, Option<usize>)>;

/// For each state, the steps that a scheduler can choose.
pub(super) struct Process(pub(super) Vec<Vec<Step>>);

impl Process {
    /// The states from which a scheduler can make sure that the run never stops.
    fn traps(&self) -> Vec<bool> {
        let stays = |step: &Step, inside: &[bool]| step.iter().all(|(_, next)| next.is_some_and(|next| inside[next]));
        chains::closed_set(self.0.len(), |state, inside| self.0[state].iter().any(|step| stays(step, inside)))
    }

    pub(super) fn surely_stops(&self) -> bool {
        !self.traps().contains(&true)
    }

    pub(super) fn has_cycle(&self) -> bool {
        let successors = |state: usize| self.0[state].iter().flatten().filter_map(|(_, next)| *next);
        chains::closed_set(self.0.len(), |state, inside| successors(state).any(|next| inside[next])).contains(&true)
    }

    /// The least probability of stopping from each state. Outside the traps, every policy comes to an end or to a trap,
    /// so improving one until nothing changes gives the worst.
    pub(super) fn least_probabilities(&self) -> Vec<BigRational> {
        let (traps, mut policy) = (self.traps(), vec![0; self.0.len()]);
        loop {
            let (values, mut has_changed) = (self.values(&policy, &traps), false);
            for state in (0..policy.len()).filter(|&state| !traps[state]) {
                let means = self.0[state].iter().map(|step| mean(step, &values)).zip(0..);
                if let Some((_, worse)) = means.min().filter(|(least, _)| *least < values[state]) {
                    (policy[state], has_changed) = (worse, true);
                }
            }
            if !has_changed {
                return values;
            }
        }
    }

    /// Eliminates one state after the other. Row `i` is the value of state `i`: its factors, and then its constant.
    fn values(&self, policy: &[usize], traps: &[bool]) -> Vec<BigRational> {
        let size = policy.len();
        let mut rows = vec![vec![BigRational::zero(); size + 1]; size];
        for (state, row) in rows.iter_mut().enumerate().filter(|(state, _)| !traps[*state]) {
            match self.0[state].get(policy[state]) {
                Some(step) => step.iter().for_each(|(probability, next)| row[next.unwrap_or(size)] += probability),
                None => row[size] = BigRational::one(),
            }
        }
        for state in 0..size {
            let leaving = BigRational::one() - std::mem::take(&mut rows[state][state]);
            rows[state].iter_mut().filter(|entry| !entry.is_zero()).for_each(|entry| *entry /= &leaving);
            let onwards: Vec<_> =
                rows[state].iter().cloned().enumerate().filter(|(_, entry)| !entry.is_zero()).collect();
            for row in rows.iter_mut().filter(|row| !row[state].is_zero()) {
                let share = std::mem::take(&mut row[state]);
                onwards.iter().for_each(|(next, entry)| row[*next] += &share * entry);
            }
        }
        rows.into_iter().filter_map(|mut row| row.pop()).collect()
    }
}

fn mean(step: &Step, values: &[BigRational]) -> BigRational {
    step.iter()
        .map(|(probability, next)| next.map_or_else(|| probability.clone(), |next| probability * &values[next]))
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scheduler_takes_the_step_that_stops_least_often() {
        let step = |outcomes: &[(&str, Option<usize>)]| {
            outcomes.iter().map(|(share, next)| (share.parse().unwrap(), *next)).collect()
        };
        let process = Process(vec![
            vec![
                step(&[("1/2", None), ("1/2", Some(1))]),
                step(&[("1/6", Some(2)), ("1/3", Some(1)), ("1/2", Some(0))]),
            ],
            vec![step(&[("1", None)]), step(&[("1", Some(1))])],
            vec![],
        ]);
        assert_eq!(
            process.least_probabilities().iter().map(ToString::to_string).collect::<Vec<_>>(),
            ["1/3", "0", "1"]
        );
    }
}
