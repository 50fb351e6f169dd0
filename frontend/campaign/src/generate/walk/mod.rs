//! One-counter walks: a few locations, a numeral, and rules that move both.
//!
//! `docs/internals/generated-answers.md` proves the answers.

mod probability;

use fastrand::Rng;
use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::chains;
use super::helpers::{self, X, numeral, stop, successors, truth};
use super::model::{Drawn, Start};
use super::weights::{self, Tilt};
use crate::answers::Known;
use crate::sketch::{Sketch, SketchRule, Tree, app, constant};

/// The counter of the start term whose probability is computed.
const FIRST_COUNTER: usize = 2;

/// A branch that does not stop.
#[derive(Clone, Copy)]
struct Move {
    to: usize,
    change: i64,
}

struct Rule {
    weights: Vec<BigUint>,
    /// `None` stops the walk.
    moves: Vec<Option<Move>>,
}

struct Walk {
    /// For each location, the least counter at which its rules apply.
    least: Vec<usize>,
    rules: Vec<Vec<Rule>>,
    /// For each location, the rule at the bottom. Its changes count from 0.
    restarts: Vec<Option<Rule>>,
}

pub(super) fn draw(rng: &mut Rng) -> Drawn {
    loop {
        let walk = Walk::draw(rng);
        if let Some(stops) = walk.surely_stops() {
            let ((sketch, first), is_finite) =
                (walk.written(rng), stops && !walk.any_class(|policy, class| drift(policy, class).is_zero()));
            let start = Box::new(move || match stops {
                true => Some(Start::new(&first, BigRational::one(), true)),
                false => walk.start(&first),
            });
            return Drawn {
                sketch,
                known: Known::exactly(stops, stops),
                finite: Known::exactly(is_finite, is_finite),
                start,
            };
        }
    }
}

impl Rule {
    fn draw(rng: &mut Rng, tilt: Tilt, heights: &[i64], from: usize, least: usize) -> Self {
        loop {
            let count = if heights.len() > 1 && rng.usize(..6) == 0 { 1 } else { rng.usize(2..=3) };
            let mut branch = || {
                let step = Move { to: rng.usize(..heights.len()), change: rng.i64(-(least as i64)..=2) };
                (rng.usize(..25) > 0).then_some(step)
            };
            let moves: Vec<Option<Move>> = (0..count).map(|_| branch()).collect();
            let rise = |step: &Option<Move>| step.map_or(0, |step| step.change + heights[step.to] - heights[from]);
            let rises: Vec<i64> = moves.iter().map(rise).collect();
            if let Some(weights) = tilt.weights(rng, &rises) {
                return Self { weights, moves };
            }
        }
    }

    fn restart(rng: &mut Rng, size: usize) -> Self {
        let mut moves = vec![Some(Move { to: rng.usize(..size), change: rng.i64(0..=3) })];
        if rng.usize(..5) > 0 {
            moves.push(None);
        }
        Self { weights: moves.iter().map(|_| weights::any(rng)).collect(), moves }
    }

    fn stays_in(&self, inside: impl Fn(usize) -> bool) -> bool {
        self.moves.iter().all(|step| step.is_some_and(|step| inside(step.to)))
    }

    fn written(&self, lhs: Tree, mut call: impl FnMut(Move) -> Tree) -> SketchRule {
        let sides = self.moves.iter().map(|step| step.map_or_else(stop, &mut call));
        SketchRule { lhs, branches: self.weights.iter().cloned().zip(sides).collect() }
    }
}

impl Walk {
    fn draw(rng: &mut Rng) -> Self {
        let size = rng.usize(1..=3);
        let tilt = Tilt::draw(rng);
        let heights: Vec<i64> = (0..size).map(|_| rng.i64(0..=1)).collect();
        let least: Vec<usize> = (0..size).map(|_| if rng.usize(..5) == 0 { 2 } else { 1 }).collect();
        let mut choices = |from: usize| {
            let count = if rng.usize(..4) == 0 { 2 } else { 1 };
            (0..count).map(|_| Rule::draw(rng, tilt, &heights, from, least[from])).collect()
        };
        let rules = (0..size).map(&mut choices).collect();
        let restarts = (0..size).map(|_| (rng.usize(..4) == 0).then(|| Rule::restart(rng, size))).collect();
        Self { least, rules, restarts }
    }

    /// The answer, unless it hangs on which restarts can be reached.
    fn surely_stops(&self) -> Option<bool> {
        if self.can_stay_above_the_bottom() || self.can_restart_for_ever() {
            return Some(false);
        }
        self.restarts.iter().flatten().all(|restart| !restart.stays_in(|_| true)).then_some(true)
    }

    fn can_stay_above_the_bottom(&self) -> bool {
        self.any_class(|policy, class| drift(policy, class).is_positive() || keeps_its_level(policy, class))
    }

    /// Whether some policy has a closed class of locations that passes the test.
    fn any_class(&self, test: impl Fn(&[&Rule], &[usize]) -> bool) -> bool {
        chains::policies(&self.rules).iter().any(|policy| {
            let has_edge = |from: usize, to| policy[from].moves.iter().flatten().any(|step| step.to == to);
            chains::components(policy.len(), has_edge).iter().any(|class| {
                class.iter().all(|&from| policy[from].stays_in(|to| class.contains(&to))) && test(policy, class)
            })
        })
    }

    fn can_restart_for_ever(&self) -> bool {
        let closed = chains::closed_set(self.rules.len(), |from, inside| {
            let stays = |rule: &Rule| rule.stays_in(|to| inside[to]);
            self.least[from] == 1
                && self.rules[from].iter().any(stays)
                && self.restarts[from].as_ref().is_some_and(stays)
        });
        closed.contains(&true)
    }

    /// The system, and the first location at [`FIRST_COUNTER`].
    fn written(&self, rng: &mut Rng) -> (Sketch, Tree) {
        let one_symbol = self.rules.len() > 1 && rng.usize(..4) == 0;
        let call = |at: usize, counter: Tree| match one_symbol {
            true => app("walk", [constant(&format!("at{at}")), counter]),
            false => app(&format!("w{at}"), [counter]),
        };
        let has_guards = rng.usize(..5) < 2;
        let mut sketch = Sketch::default();
        for (at, (rules, &least)) in self.rules.iter().zip(&self.least).enumerate() {
            let bottom = if has_guards && rng.usize(..3) > 0 {
                let test = |guard| app(&format!("if{at}"), [guard, X]);
                sketch.rules.push(SketchRule::sure(call(at, X), test(helpers::at_least(rng, X, least))));
                for rule in rules {
                    sketch.rules.push(rule.written(test(truth(true)), |step| {
                        let change = if step.change < 0 { helpers::lowered } else { helpers::raised };
                        call(step.to, change(rng, X, step.change.unsigned_abs() as usize))
                    }));
                }
                test(truth(false))
            } else {
                for rule in rules {
                    let next = |step: Move| call(step.to, successors((least as i64 + step.change) as usize, X));
                    sketch.rules.push(rule.written(call(at, successors(least, X)), next));
                }
                call(at, numeral(0))
            };
            match &self.restarts[at] {
                Some(rule) => {
                    sketch.rules.push(rule.written(bottom, |step| call(step.to, numeral(step.change as usize))))
                }
                None if rng.bool() => sketch.rules.push(SketchRule::sure(bottom, stop())),
                None => {}
            }
        }
        helpers::define(&mut sketch);
        (sketch, call(0, numeral(FIRST_COUNTER)))
    }
}

/// The expected change of the counter between two visits to a location of the closed `class`.
fn drift(policy: &[&Rule], class: &[usize]) -> BigRational {
    let row = |&from: &usize| {
        let mut row = vec![BigRational::zero(); class.len() + 1];
        let rule = policy[from];
        for (probability, step) in chains::probabilities(&rule.weights).iter().zip(rule.moves.iter().flatten()) {
            row[class.partition_point(|&location| location < step.to)] += probability;
            row[class.len()] += probability * BigRational::from_integer(step.change.into());
        }
        row
    };
    let totals = chains::excursions(class.iter().map(row).collect());
    totals.expect("a finite closed class is recurrent").swap_remove(class.len())
}

/// Whether every cycle of the closed `class` leaves the counter as it was.
fn keeps_its_level(policy: &[&Rule], class: &[usize]) -> bool {
    let mut levels = vec![None; policy.len()];
    let mut pending = vec![(class[0], 0)];
    while let Some((at, level)) = pending.pop() {
        match levels[at].replace(level) {
            Some(earlier) if earlier != level => return false,
            Some(_) => {}
            None => pending.extend(policy[at].moves.iter().flatten().map(|step| (step.to, level + step.change))),
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Branches as weight, location and change.
    fn rule(branches: &[(u128, usize, i64)]) -> Rule {
        Rule {
            weights: branches.iter().map(|branch| branch.0.into()).collect(),
            moves: branches.iter().map(|&(_, to, change)| Some(Move { to, change })).collect(),
        }
    }

    fn walk(rules: Vec<Vec<Rule>>) -> Walk {
        Walk { least: vec![1; rules.len()], restarts: rules.iter().map(|_| None).collect(), rules }
    }

    #[test]
    fn the_sign_of_the_drift_decides() {
        let huge = 10u128.pow(30);
        let stops = |up, down| walk(vec![vec![rule(&[(up, 0, 1), (down, 0, -1)])]]).surely_stops();
        assert_eq!(stops(huge, huge), Some(true));
        assert_eq!(stops(huge, huge + 1), Some(true));
        assert_eq!(stops(huge + 1, huge), Some(false));
    }

    #[test]
    fn a_rising_walk_stops_as_a_gambler_is_ruined() {
        let mut rising = walk(vec![vec![rule(&[(2, 0, 1), (1, 0, -1)])]]);
        assert_eq!(rising.start(&stop()).unwrap().written_probability(), "0.250000000000000000");
        let restart = Rule { weights: vec![1u32.into(); 2], moves: vec![None, Some(Move { to: 0, change: 1 })] };
        rising.restarts = vec![Some(restart)];
        assert_eq!(rising.start(&stop()).unwrap().written_probability(), "0.166666666666666667");
    }

    #[test]
    fn a_walk_without_drift_that_keeps_its_level_runs_for_ever() {
        assert_eq!(walk(vec![vec![rule(&[(1, 1, 1)])], vec![rule(&[(1, 0, -1)])]]).surely_stops(), Some(false));
    }

    #[test]
    fn the_scheduler_takes_the_worse_rule() {
        let choices = vec![rule(&[(1, 0, -1)]), rule(&[(2, 0, 1), (1, 0, -1)])];
        assert_eq!(walk(vec![choices]).surely_stops(), Some(false));
    }

    #[test]
    fn drift_is_weighed_by_the_visits_to_each_location() {
        let stops =
            |rise| walk(vec![vec![rule(&[(1, 1, rise)])], vec![rule(&[(1, 1, -1), (1, 0, -1)])]]).surely_stops();
        assert_eq!((stops(2), stops(3)), (Some(true), Some(false)));
    }

    #[test]
    fn a_sure_restart_keeps_a_falling_walk_going() {
        let mut falling = walk(vec![vec![rule(&[(1, 0, -1)])]]);
        falling.restarts = vec![Some(rule(&[(1, 0, 2)]))];
        assert_eq!(falling.surely_stops(), Some(false));
        falling.least = vec![2];
        assert_eq!(falling.surely_stops(), None);
    }
}
