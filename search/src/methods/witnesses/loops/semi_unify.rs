//! Semi-unification: given `s` and `t`, find `σ` such that `tσ` is an instance of `sσ`.

use super::flat::{Cell, first_clash, subterm, variable_count};
use super::unifier::{Shifted, Unifier};

/// A problem without a solution can be refined for ever; these bounds stand in for the extended occurs check.
const ROUNDS: usize = 8;
const SIZE_LIMIT: usize = 400;

/// Why `start` does not match `end` yet.
enum Obstacle<'a> {
    /// One variable of `start` faces two different terms.
    TwoValues(&'a [Cell], &'a [Cell]),
    /// A variable of `end` faces a term of `start` that is no variable.
    TooGeneral { variable: &'a [Cell], shape: &'a [Cell] },
}

/// The instance `sσ` of `start`, if one is found.
pub(super) fn semi_unify(start: &[Cell], end: &[Cell]) -> Option<Vec<Cell>> {
    if first_clash(end, start, |_| false).is_some() {
        return None;
    }
    let mut both = [start, end].concat();
    for _ in 0..ROUNDS {
        let (start, end) = both.split_at(both[0].size());
        if first_clash(end, start, |_| false).is_some() {
            return None;
        }
        let variables = variable_count(&both);
        let mut unifier = Unifier::default();
        unifier.reset(2 * variables);
        let solved = match obstacle(start, end, variables) {
            None => return Some(start.to_vec()),
            Some(Obstacle::TwoValues(one, other)) => unifier.unify(Shifted::new(one, 0), Shifted::new(other, 0)),
            Some(Obstacle::TooGeneral { variable, shape }) => {
                unifier.unify(Shifted::new(variable, 0), Shifted::new(shape, variables))
            }
        };
        if !solved {
            return None;
        }
        let mut refined = Vec::new();
        unifier.write(Shifted::new(start, 0), &mut refined, SIZE_LIMIT)?;
        unifier.write(Shifted::new(end, 0), &mut refined, SIZE_LIMIT)?;
        both = refined;
    }
    None
}

/// The terms must not clash. Two values come first, since unifying them never adds a variable.
fn obstacle<'a>(start: &'a [Cell], end: &'a [Cell], variables: usize) -> Option<Obstacle<'a>> {
    let mut values = vec![None; variables];
    let mut too_general = None;
    let (mut in_start, mut in_end) = (0, 0);
    while in_start < start.len() {
        let (shape, value) = (subterm(start, in_start), subterm(end, in_end));
        if let Some(variable) = shape[0].as_variable() {
            let earlier = *values[variable].get_or_insert(value);
            if earlier != value {
                return Some(Obstacle::TwoValues(earlier, value));
            }
        } else if value[0].as_variable().is_some() {
            too_general.get_or_insert(Obstacle::TooGeneral { variable: value, shape });
        } else {
            in_start += 1;
            in_end += 1;
            continue;
        }
        in_start += shape.len();
        in_end += value.len();
    }
    too_general
}
