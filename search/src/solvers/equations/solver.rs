//! Policy iteration around Newton's method.

use num_traits::{Signed, Zero};

use super::{Equations, Product};
use crate::engine::Budget;
use crate::solvers::elimination::{Row, Unsolved, solve};
use crate::solvers::fixed::{Fixed, Scale};

const POLICY_ITERATIONS: usize = 200;
/// So many sweeps from below choose the first sides.
const FIRST_SWEEPS: usize = 12;
/// A system that is too dense for elimination gets at most so many sweeps, in the first round.
const DENSE_SWEEPS: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Prefer {
    Least,
    Greatest,
}

#[derive(Clone)]
pub(crate) struct Solution {
    pub values: Vec<Fixed>,
    /// The side that each unknown equals.
    pub policy: Vec<usize>,
}

type Side = Vec<(Fixed, Vec<usize>)>;

/// Equations in which the unknowns that can be kept at 0 are 0, whichever side is preferred.
pub(crate) struct Solver<'a> {
    pub scale: Scale,
    pub zeros: Vec<Option<usize>>,
    sides: Vec<Vec<Side>>,
    is_linear: bool,
    budget: &'a Budget<'a>,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(equations: &Equations, scale: Scale, budget: &'a Budget<'a>) -> Self {
        let zeros = equations.zeros();
        let counts = |product: &&Product| product.factors.iter().all(|&factor| zeros[factor].is_none());
        let side = |side: &super::Side| -> Side {
            side.iter().filter(counts).map(|product| (scale.of(&product.weight), product.factors.clone())).collect()
        };
        let own = |(sides, zero): (&Vec<super::Side>, &Option<usize>)| match zero {
            Some(_) => vec![Side::new(); sides.len()],
            None => sides.iter().map(side).collect(),
        };
        let sides = equations.0.iter().zip(&zeros).map(own).collect();
        Self { scale, zeros, sides, is_linear: equations.is_linear(), budget }
    }

    /// How far a solution may be off, unless the equations are close to critical.
    pub(crate) fn tolerance(&self) -> Fixed {
        self.scale.two_to_minus(5 * self.scale.gap / 2)
    }

    fn product(&self, weight: &Fixed, factors: impl Iterator<Item = usize>, values: &[Fixed]) -> Fixed {
        factors.fold(weight.clone(), |product, factor| self.scale.product(&product, &values[factor]))
    }

    /// The value of each side of an unknown.
    pub(crate) fn sides_at(&self, unknown: usize, values: &[Fixed]) -> impl Iterator<Item = Fixed> {
        let value =
            |side: &Side| side.iter().map(|(weight, own)| self.product(weight, own.iter().copied(), values)).sum();
        self.sides[unknown].iter().map(value)
    }

    /// The side that is preferred, if that is clearly better than the `current` one.
    fn better(&self, values: impl Iterator<Item = Fixed>, current: usize, prefer: Prefer) -> Option<(usize, Fixed)> {
        let values: Vec<Fixed> = values.collect();
        let gain =
            |value: &Fixed| if prefer == Prefer::Least { &values[current] - value } else { value - &values[current] };
        let (side, value) = values.iter().enumerate().max_by_key(|(_, value)| gain(value))?;
        (gain(value) > self.tolerance()).then(|| (side, value.clone()))
    }

    pub(crate) fn least_solution(&self, prefer: Prefer) -> Option<Solution> {
        let policy = self.zeros.iter().map(|zero| zero.unwrap_or(0)).collect();
        let mut solution = Solution { values: vec![Fixed::ZERO; self.sides.len()], policy };
        if self.sides.iter().any(|sides| sides.len() > 1) {
            (0..FIRST_SWEEPS).for_each(|_| _ = self.sweep(&mut solution, prefer));
        }
        for _ in 0..POLICY_ITERATIONS {
            solution.values = self.newton(&solution.policy)?;
            let mut improved = solution.clone();
            if !self.sweep(&mut improved, prefer) {
                return Some(solution);
            }
            solution = improved;
        }
        None
    }

    /// Gives each unknown its preferred side, and says if a choice has changed. In a system with products, no value
    /// passes 2, so that one without a solution does not overflow the memory.
    fn sweep(&self, Solution { values, policy }: &mut Solution, prefer: Prefer) -> bool {
        let mut has_changed = false;
        for unknown in (0..values.len()).rev() {
            let sides: Vec<Fixed> = self.sides_at(unknown, values).collect();
            if let Some((side, _)) = self.better(sides.iter().cloned(), policy[unknown], prefer) {
                (policy[unknown], has_changed) = (side, true);
            }
            let value = sides[policy[unknown]].clone();
            values[unknown] = if self.is_linear { value } else { value.min(2 * self.scale.one()) };
        }
        has_changed
    }

    /// From below. Close to the critical case, each round gains only one bit.
    fn newton(&self, policy: &[usize]) -> Option<Vec<Fixed>> {
        let mut values = vec![Fixed::ZERO; policy.len()];
        for _ in 0..4 * self.scale.gap {
            let row = |(unknown, &side): (usize, &usize)| {
                let own = &self.sides[unknown][side];
                let value: Fixed =
                    own.iter().map(|(weight, own)| self.product(weight, own.iter().copied(), &values)).sum();
                Row { constant: value - &values[unknown], terms: self.slopes(own, &values) }
            };
            let rows: Vec<Row> = policy.iter().enumerate().map(row).collect();
            // At a critical solution, the slopes reach 1 before the changes are small.
            let is_solved = rows.iter().all(|row| row.constant.abs() < self.scale.two_to_minus(7 * self.scale.gap / 2));
            if is_solved {
                return Some(values);
            }
            let changes = self.solve_linear(&rows.iter().collect::<Vec<_>>())?;
            values.iter_mut().zip(&changes).for_each(|(value, change)| *value += change);
            if self.is_linear || changes.iter().all(|change| change.abs() < self.tolerance()) {
                return Some(values);
            }
        }
        None
    }

    /// The partial derivatives of a side.
    fn slopes(&self, side: &Side, values: &[Fixed]) -> Vec<(usize, Fixed)> {
        let mut slopes = Vec::new();
        for (weight, factors) in side {
            for (skipped, &unknown) in factors.iter().enumerate() {
                let others = factors.iter().enumerate().filter(|(at, _)| *at != skipped).map(|(_, &factor)| factor);
                slopes.push((unknown, self.product(weight, others, values)));
            }
        }
        slopes.retain(|(_, slope)| !slope.is_zero());
        slopes
    }

    /// A vector `d` with `d ≥ 1 + F'(at)·d`, for the sides of the policy, or for all sides without one.
    pub(crate) fn direction(&self, at: &[Fixed], policy: Option<&[usize]>) -> Option<Vec<Fixed>> {
        let rows_of = |(unknown, sides): (usize, &Vec<Side>)| -> Vec<Row> {
            let sides = policy.map_or(&sides[..], |policy| std::slice::from_ref(&sides[policy[unknown]]));
            sides.iter().map(|side| Row { constant: self.scale.one(), terms: self.slopes(side, at) }).collect()
        };
        let rows: Vec<Vec<Row>> = self.sides.iter().enumerate().map(rows_of).collect();
        let mut chosen = vec![0; rows.len()];
        for _ in 0..POLICY_ITERATIONS {
            let mut values =
                self.solve_linear(&rows.iter().zip(&chosen).map(|(rows, &at)| &rows[at]).collect::<Vec<_>>())?;
            let mut has_changed = false;
            for unknown in (0..rows.len()).rev().filter(|&unknown| rows[unknown].len() > 1) {
                let sides = rows[unknown].iter().map(|row| row.value(&values, self.scale));
                let better = self.better(sides, chosen[unknown], Prefer::Greatest);
                // A gain far below 1 is covered by the margin of those who use the vector.
                if let Some((side, value)) =
                    better.filter(|(_, value)| (value - &values[unknown]) << 4u8 > self.scale.one())
                {
                    (chosen[unknown], values[unknown], has_changed) = (side, value, true);
                }
            }
            if !has_changed {
                return Some(values);
            }
        }
        None
    }

    fn solve_linear(&self, rows: &[&Row]) -> Option<Vec<Fixed>> {
        self.budget.or_run_out((!self.budget.stopped()).then_some(()))?;
        match solve(rows, self.scale) {
            Ok(values) => Some(values),
            Err(Unsolved::Diverges(_)) => None,
            Err(Unsolved::TooDense) => self.budget.or_run_out(self.iterate(rows)),
        }
    }

    /// The method of Gauss and Seidel.
    fn iterate(&self, rows: &[&Row]) -> Option<Vec<Fixed>> {
        let mut values = vec![Fixed::ZERO; rows.len()];
        for _ in (0..self.budget.grown(DENSE_SWEEPS)).take_while(|_| !self.budget.stopped()) {
            let mut greatest_change = Fixed::ZERO;
            for (unknown, row) in rows.iter().enumerate().rev() {
                let value = row.value(&values, self.scale);
                greatest_change = greatest_change.max((&value - &values[unknown]).abs());
                values[unknown] = value;
            }
            if greatest_change < self.tolerance() {
                return Some(values);
            }
        }
        None
    }
}
