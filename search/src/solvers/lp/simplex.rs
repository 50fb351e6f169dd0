//! The simplex method on bounded unknowns, in the form that SMT solvers use: each constraint is a slack
//! unknown with a lower bound, so no first phase with artificial unknowns is needed.

use super::{Linear, Number, Unknown};
use crate::engine::Budget;

/// The work between two looks at the clock and the memory.
const WORK_BETWEEN_POLLS: usize = 20_000;

/// Why a program has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Infeasible,
    /// The objective has no least value.
    Unbounded,
    /// The work ran out, or the search has stopped.
    GaveUp,
}

/// The constraints that a program had at some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Checkpoint(usize);

#[derive(Clone, Debug, Default)]
struct Column {
    lower: Option<Number>,
    upper: Option<Number>,
    /// Within the bounds, unless the unknown is basic.
    value: Number,
    /// For a basic unknown, its definition by the others.
    row: Option<Linear>,
}

impl Column {
    fn bound(&self, upwards: bool) -> Option<&Number> {
        if upwards { self.upper.as_ref() } else { self.lower.as_ref() }
    }

    fn can_move(&self, upwards: bool) -> bool {
        self.bound(upwards) != Some(&self.value)
    }

    fn violated_bound(&self) -> Option<&Number> {
        let below = self.lower.as_ref().filter(|&lower| self.value < *lower);
        below.or_else(|| self.upper.as_ref().filter(|&upper| self.value > *upper))
    }
}

/// The work that a program may still do. A unit takes about ten nanoseconds, however large the numbers are.
#[derive(Clone)]
struct Meter<'a> {
    left: usize,
    since_poll: usize,
    budget: &'a Budget<'a>,
}

impl Meter<'_> {
    fn note(&mut self, work: usize) {
        self.left = self.left.saturating_sub(work);
        self.since_poll = self.since_poll.saturating_add(work);
    }

    fn spend(&mut self, work: usize) -> Result<(), Failure> {
        self.note(work);
        if self.since_poll >= WORK_BETWEEN_POLLS {
            self.since_poll = 0;
            if self.budget.stopped() {
                self.left = 0;
            }
        }
        self.budget.or_run_out((self.left > 0).then_some(())).ok_or(Failure::GaveUp)
    }
}

/// A linear program. Once it has given up, its values mean nothing, and it gives up on every later call.
#[derive(Clone)]
pub(crate) struct Program<'a> {
    columns: Vec<Column>,
    slacks: Vec<Unknown>,
    meter: Meter<'a>,
}

impl<'a> Program<'a> {
    /// An empty program. Over all calls, it may do the work that the budget allows for so many `units`.
    pub(crate) fn new(units: usize, budget: &'a Budget<'a>) -> Self {
        let meter = Meter { left: budget.allowance(units), since_poll: WORK_BETWEEN_POLLS, budget };
        Self { columns: Vec::new(), slacks: Vec::new(), meter }
    }

    /// A new unknown between the given bounds, of which the lower must not exceed the upper.
    pub(crate) fn unknown(&mut self, lower: Option<Number>, upper: Option<Number>) -> Unknown {
        let value = lower.clone().or_else(|| upper.clone()).unwrap_or_default();
        self.push(Column { lower, upper, value, row: None })
    }

    pub(crate) fn non_negative(&mut self) -> Unknown {
        self.unknown(Some(Number::ZERO), None)
    }

    /// Requires `expression ≥ 0`.
    pub(crate) fn require(&mut self, expression: &Linear) {
        let plainly_holds = expression.constant >= Number::ZERO
            && expression.terms.iter().all(|(unknown, coefficient)| {
                coefficient.is_positive() && self.columns[unknown.0].lower >= Some(Number::ZERO)
            });
        if !plainly_holds {
            let slack = self.define(expression, Some(Number::ZERO));
            self.slacks.push(slack);
        }
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.slacks.len())
    }

    /// Takes back the constraints that came after the checkpoint. Unknowns stay.
    pub(crate) fn retract(&mut self, checkpoint: Checkpoint) {
        for slack in self.slacks.split_off(checkpoint.0) {
            // A slack that is not basic lives on in other rows, as a free unknown.
            let column = &mut self.columns[slack.0];
            (column.lower, column.row) = (None, None);
        }
    }

    /// The value of an unknown in the solution that was found last.
    pub(crate) fn value(&self, unknown: Unknown) -> &Number {
        &self.columns[unknown.0].value
    }

    /// The value of an expression in the solution that was found last.
    pub(crate) fn evaluate(&self, expression: &Linear) -> Number {
        let mut sum = expression.constant.clone();
        for (unknown, coefficient) in &expression.terms {
            sum += &(coefficient * self.value(*unknown));
        }
        sum
    }

    /// Finds values that meet all constraints.
    pub(crate) fn solve(&mut self) -> Result<(), Failure> {
        for round in 0.. {
            self.meter.spend(self.columns.len() / 2)?;
            // Short rows and columns keep the tableau sparse. Bland's rule takes over to rule out cycling.
            let bland = round > self.columns.len();
            let violated = self
                .rows()
                .filter_map(|(basic, row)| self.columns[basic.0].violated_bound().map(|bound| (basic, row, bound)));
            let Some((basic, row, bound)) = violated.min_by_key(|(_, row, _)| if bland { 0 } else { row.terms.len() })
            else {
                break;
            };
            let (entering, _) = self
                .movers(row, bound > self.value(basic))
                .min_by_key(|&(unknown, _)| if bland { 0 } else { self.occurrences(unknown).count() })
                .ok_or(Failure::Infeasible)?;
            let (bound, scans) = (bound.clone(), self.movers(row, bound > self.value(basic)).count());
            self.meter.note(scans * self.columns.len() / 2);
            self.pivot(basic, entering, &bound)?;
        }
        Ok(())
    }

    /// Finds values that meet all constraints and make the objective least, and returns that least value.
    pub(crate) fn minimize(&mut self, objective: &Linear) -> Result<Number, Failure> {
        self.solve()?;
        let goal = self.define(objective, None);
        let outcome = self.descend(goal);
        self.columns[goal.0].row = None;
        outcome.map(|()| self.value(goal).clone())
    }

    /// The primal simplex method with Bland's rule. Having no bounds, `goal` stays basic.
    fn descend(&mut self, goal: Unknown) -> Result<(), Failure> {
        loop {
            self.meter.spend(self.columns.len())?;
            let row = self.columns[goal.0].row.as_ref();
            let Some((entering, upwards)) = row.and_then(|row| self.movers(row, false).next()) else {
                return Ok(());
            };
            let own = std::iter::once((entering, &Number::ONE));
            let limits = own.chain(self.occurrences(entering)).filter_map(|(unknown, coefficient)| {
                let bound = self.columns[unknown.0].bound(coefficient.is_positive() == upwards)?;
                let step = &(bound - self.value(unknown)) / coefficient;
                Some((if upwards { step } else { -&step }, unknown, bound))
            });
            let (_, leaving, bound) = limits.min().ok_or(Failure::Unbounded)?;
            let bound = bound.clone();
            if leaving == entering {
                self.shift(entering, &(&bound - self.value(entering)));
            } else {
                self.pivot(leaving, entering, &bound)?;
            }
        }
    }

    fn push(&mut self, column: Column) -> Unknown {
        self.columns.push(column);
        Unknown(self.columns.len() - 1)
    }

    /// A new basic unknown that equals the expression. Rows hold no constants: the values carry them.
    fn define(&mut self, expression: &Linear, lower: Option<Number>) -> Unknown {
        let mut row = Linear::default();
        for (unknown, coefficient) in &expression.terms {
            match &self.columns[unknown.0].row {
                Some(definition) => {
                    self.meter.note(row.terms.len() + definition.cost_of_adding(coefficient));
                    row.add_scaled(coefficient, definition);
                }
                None => row.add_term(coefficient, *unknown),
            }
        }
        self.push(Column { lower, upper: None, value: self.evaluate(expression), row: Some(row) })
    }

    fn rows(&self) -> impl Iterator<Item = (Unknown, &Linear)> {
        self.columns.iter().enumerate().filter_map(|(i, column)| Some((Unknown(i), column.row.as_ref()?)))
    }

    /// The basic unknowns that depend on `unknown`, with its coefficient.
    fn occurrences(&self, unknown: Unknown) -> impl Iterator<Item = (Unknown, &Number)> {
        self.rows().filter_map(move |(basic, row)| Some((basic, row.coefficient(unknown)?)))
    }

    /// The unknowns that can move the row in the given direction, each with its own direction.
    fn movers(&self, row: &Linear, upwards: bool) -> impl Iterator<Item = (Unknown, bool)> {
        let directed = row.terms.iter().map(move |(unknown, c)| (*unknown, c.is_positive() == upwards));
        directed.filter(|&(unknown, upwards)| self.columns[unknown.0].can_move(upwards))
    }

    fn shift(&mut self, unknown: Unknown, step: &Number) {
        if step.is_zero() {
            return;
        }
        self.columns[unknown.0].value += step;
        for column in &mut self.columns {
            if let Some(coefficient) = column.row.as_ref().and_then(|row| row.coefficient(unknown)) {
                column.value += &(coefficient * step);
            }
        }
    }

    /// Moves `entering` until `leaving` has the value `target`, and swaps their roles.
    fn pivot(&mut self, leaving: Unknown, entering: Unknown, target: &Number) -> Result<(), Failure> {
        self.meter.spend(self.columns.len())?;
        let mut row = self.columns[leaving.0].row.take().expect("the leaving unknown is basic");
        let coefficient = row.remove(entering).expect("the entering unknown is in the row");
        self.shift(entering, &(&(target - self.value(leaving)) / &coefficient));
        self.columns[leaving.0].value = target.clone();

        row.add_term(&Number::from(-1), leaving);
        let mut definition = Linear::default();
        definition.add_scaled(&(&Number::from(-1) / &coefficient), &row);
        for other in self.columns.iter_mut().filter_map(|column| column.row.as_mut()) {
            if let Some(factor) = other.remove(entering) {
                self.meter.spend(other.terms.len() + definition.cost_of_adding(&factor))?;
                other.add_scaled(&factor, &definition);
            }
        }
        self.columns[entering.0].row = Some(definition);
        Ok(())
    }
}
