//! Sparse systems `x = b + M·x` with `M ≥ 0`, solved by elimination.

use std::collections::BTreeMap;

use num_traits::Signed;

use super::fixed::{Fixed, Scale};

/// The most multiplications for each unknown, on average, before a system counts as too dense.
const MAX_FILL: usize = 2_000;

/// One unknown, as a constant plus multiples of unknowns.
#[derive(Clone, Default)]
pub(crate) struct Row {
    pub constant: Fixed,
    pub terms: Vec<(usize, Fixed)>,
}

pub(crate) enum Unsolved {
    /// The cycles through this unknown have a total weight of at least 1.
    Diverges(usize),
    TooDense,
}

impl Row {
    pub(crate) fn value(&self, unknowns: &[Fixed], scale: Scale) -> Fixed {
        let terms = self.terms.iter().map(|(unknown, weight)| scale.product(weight, &unknowns[*unknown]));
        terms.sum::<Fixed>() + &self.constant
    }
}

/// The sum `b + M·b + M²·b + …`.
pub(crate) fn solve(rows: &[&Row], scale: Scale) -> Result<Vec<Fixed>, Unsolved> {
    let order = postorder(rows);
    let mut ranks = vec![0; rows.len()];
    order.iter().enumerate().for_each(|(rank, &unknown)| ranks[unknown] = rank);
    let mut effort = MAX_FILL * rows.len().min(1_000);
    // By rank, each in terms of higher ranks only.
    let mut eliminated: Vec<Row> = Vec::with_capacity(rows.len());
    for (rank, &unknown) in order.iter().enumerate() {
        let mut constant = rows[unknown].constant.clone();
        let mut terms: BTreeMap<usize, Fixed> = BTreeMap::new();
        rows[unknown].terms.iter().for_each(|(other, weight)| *terms.entry(ranks[*other]).or_default() += weight);
        while let Some(entry) = terms.first_entry().filter(|entry| *entry.key() < rank) {
            let (lower, weight) = entry.remove_entry();
            let row = &eliminated[lower];
            effort = effort.checked_sub(1 + row.terms.len()).ok_or(Unsolved::TooDense)?;
            constant += scale.product(&weight, &row.constant);
            for (other, factor) in &row.terms {
                *terms.entry(*other).or_default() += scale.product(&weight, factor);
            }
        }
        if let Some(own) = terms.remove(&rank) {
            let pivot = scale.one() - own;
            if !pivot.is_positive() {
                return Err(Unsolved::Diverges(unknown));
            }
            terms.values_mut().chain([&mut constant]).for_each(|value| *value = scale.quotient(value, &pivot));
        }
        eliminated.push(Row { constant, terms: terms.into_iter().collect() });
    }
    let mut by_rank = vec![Fixed::ZERO; rows.len()];
    for (rank, row) in eliminated.iter().enumerate().rev() {
        by_rank[rank] = row.value(&by_rank, scale);
    }
    Ok(ranks.iter().map(|&rank| std::mem::take(&mut by_rank[rank])).collect())
}

/// In this order a row depends only on its ancestors in the search tree, which keeps it short.
fn postorder(rows: &[&Row]) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::with_capacity(rows.len()), vec![false; rows.len()]);
    let mut path = Vec::new();
    for root in 0..rows.len() {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, rows[root].terms.iter()));
        }
        while let Some((unknown, terms)) = path.last_mut() {
            if let Some(&(next, _)) = terms.find(|(next, _)| !seen[*next]) {
                seen[next] = true;
                path.push((next, rows[next].terms.iter()));
            } else {
                order.push(*unknown);
                path.pop();
            }
        }
    }
    order
}
