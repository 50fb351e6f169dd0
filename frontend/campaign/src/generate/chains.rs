//! The exact arithmetic and graph theory behind the answers. None of it is shared with the prover.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Zero};

/// Each weight over the total.
pub(super) fn probabilities(weights: &[BigUint]) -> Vec<BigRational> {
    let total = BigInt::from(weights.iter().sum::<BigUint>());
    weights.iter().map(|weight| BigRational::new(weight.clone().into(), total.clone())).collect()
}

/// Every way to pick one rule for each state.
pub(super) fn policies<R>(rules: &[Vec<R>]) -> Vec<Vec<&R>> {
    rules.iter().fold(vec![Vec::new()], |policies, choices| {
        let extended = |policy: &Vec<_>, rule| policy.iter().copied().chain([rule]).collect();
        policies.iter().flat_map(|policy| choices.iter().map(|rule| extended(policy, rule))).collect()
    })
}

/// The strongly connected components of a small graph, those without an edge included.
pub(super) fn components(size: usize, has_edge: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut reaches: Vec<Vec<bool>> =
        (0..size).map(|from| (0..size).map(|to| from == to || has_edge(from, to)).collect()).collect();
    for via in 0..size {
        for from in 0..size {
            for to in 0..size {
                reaches[from][to] |= reaches[from][via] && reaches[via][to];
            }
        }
    }
    let of = |node: usize| (0..size).filter(|&other| reaches[node][other] && reaches[other][node]).collect();
    (0..size).map(|node| (node, of(node))).filter(|(node, all): &(_, Vec<_>)| all[0] == *node).map(|c| c.1).collect()
}

/// The largest set of states in which each state `stays`, given the set.
pub(super) fn closed_set(size: usize, stays: impl Fn(usize, &[bool]) -> bool) -> Vec<bool> {
    let mut inside = vec![true; size];
    loop {
        let next: Vec<bool> = (0..size).map(|state| inside[state] && stays(state, &inside)).collect();
        if next == inside {
            return inside;
        }
        inside = next;
    }
}

/// Sums the weights of all excursions from state 0, by eliminating the other states.
///
/// `rows` is a square non-negative matrix, which further columns of rewards may follow. In the row that is
/// returned, entry 0 is the total weight of the paths from state 0 to their first return, and each reward
/// is the total collected on the way. There is no row if the sum diverges.
pub(super) fn excursions(mut rows: Vec<Vec<BigRational>>) -> Option<Vec<BigRational>> {
    loop {
        let last = rows.pop()?;
        let state = rows.len();
        if state == 0 {
            return Some(last);
        }
        let leaving = BigRational::one() - &last[state];
        if leaving <= BigRational::zero() {
            return None;
        }
        for row in &mut rows {
            let visits = &row[state] / &leaving;
            row.iter_mut().zip(&last).for_each(|(entry, onwards)| *entry += &visits * onwards);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matrix(rows: &[&[&str]]) -> Vec<Vec<BigRational>> {
        rows.iter().map(|row| row.iter().map(|entry| entry.parse().unwrap()).collect()).collect()
    }

    #[test]
    fn an_excursion_collects_the_reward_of_each_visit() {
        let row = excursions(matrix(&[&["0", "1", "3"], &["1/4", "3/4", "-1"]])).unwrap();
        assert_eq!((row[0].to_string(), row[2].to_string()), ("1".into(), "-1".into()));
    }

    #[test]
    fn excursions_diverge_through_a_state_that_replaces_itself() {
        assert_eq!(excursions(matrix(&[&["0", "1/9"], &["1/9", "1"]])), None);
    }

    #[test]
    fn components_follow_paths_in_both_directions() {
        let edges = [(0, 2), (2, 3), (3, 0), (3, 1)];
        assert_eq!(components(4, |from, to| edges.contains(&(from, to))), [vec![0, 2, 3], vec![1]]);
    }

    #[test]
    fn policies_are_all_combinations() {
        assert_eq!(policies(&[vec![1, 2], vec![3]]), [[&1, &3], [&2, &3]]);
    }
}
