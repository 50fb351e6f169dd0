//! Decreasing loops, by narrowing: a call that leads to a call of the same symbol on less data.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use surely_kernel::limits::Work;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Position, Renumbering, Symbol, Term, Var, unify};

use crate::analyses::calls::first_innermost;

/// The most steps in a loop, and the most symbols in a call on the way.
const MAX_STEPS: usize = 14;
const MAX_SIZE: usize = 120;
/// The most states and loops for one symbol.
const MAX_STATES: usize = 600;
const MAX_LOOPS: usize = 6;

/// A call, and the places at which one round of the loop takes a context off it. Each context has the variable that
/// it leaves.
pub(super) struct Loop {
    pub call: Term,
    pub places: Vec<(Position, Var)>,
}

/// The shortest loops from a symbol through its `group`. The arguments of their calls hold no redex.
pub(super) fn find(rules: &RuleSet, symbol: &Symbol, group: &[&Symbol], work: &Work) -> Vec<Loop> {
    let generic = Term::app(symbol.clone(), (0..symbol.arity() as u32).map(Var).map(Term::var).collect());
    let (mut loops, mut seen) = (Vec::<Loop>::new(), FxHashSet::default());
    let mut pending = VecDeque::from([(generic.clone(), generic, 0)]);
    while let Some((start, call, steps)) = pending.pop_front().filter(|_| loops.len() < MAX_LOOPS && work.left() > 0) {
        let mut places = Vec::new();
        if steps > 0
            && call.root() == Some(symbol)
            && compare(&start, &call, &mut Vec::new(), &mut places)
            && !places.is_empty()
        {
            loops.extend(
                loops
                    .iter()
                    .all(|known| known.call != start || known.places != places)
                    .then_some(Loop { call: start, places }),
            );
            continue;
        }
        for (start, call) in successors(rules, &start, &call, group, work).unwrap_or_default() {
            let is_small = steps < MAX_STEPS && start.size().max(call.size()) <= MAX_SIZE && seen.len() < MAX_STATES;
            let is_data = |argument| rules.is_normal(argument, work) == Ok(true);
            if is_small && start.args().iter().all(is_data) && seen.insert((start.clone(), call.clone())) {
                pending.push_back((start, call, steps + 1));
            }
        }
    }
    loops
}

/// Whether `after` is `before` with contexts taken off at some places, and anything for its variables.
fn compare(before: &Term, after: &Term, path: &mut Vec<usize>, places: &mut Vec<(Position, Var)>) -> bool {
    if before.root().is_none() {
        return true;
    }
    if let Some(var) = after.as_var() {
        places.push((Position(path.clone()), var));
        return before.variables().filter(|&other| other == var).count() == 1;
    }
    before.root() == after.root()
        && before.args().iter().zip(after.args()).enumerate().all(|(index, (before, after))| {
            path.push(index);
            let fits = compare(before, after, path, places);
            path.pop();
            fits
        })
}

/// Narrows the first call in an argument that some rule looks into, or else the call itself.
fn successors(rules: &RuleSet, start: &Term, call: &Term, group: &[&Symbol], work: &Work) -> Option<Vec<(Term, Term)>> {
    work.spend(8 * (start.size() + call.size())).ok()?;
    let is_inspected =
        |index: usize| rules.with_root(call.root()?).find(|(_, rule)| rule.lhs().args()[index].root().is_some());
    let inner = call.args().iter().enumerate().filter(|(index, _)| is_inspected(*index).is_some()).find_map(
        |(index, argument)| {
            first_innermost(argument, &|term| rules.is_call(term))
                .map(|(position, _)| Position(vec![index]).then(&position.0))
        },
    );
    let (position, mut found) = (inner.unwrap_or_default(), Vec::new());
    let redex = call.at(&position.0)?;
    for (_, rule) in rules.candidates(redex, work).ok()? {
        let Some(unifier) = unify(redex, rule.lhs_apart(), work).ok()? else { continue };
        for rhs in rule.right_sides() {
            let after = unifier.apply(&call.replace(&position.0, rhs.apart())?, work).ok()?;
            let next: Vec<&Term> = match position.0.is_empty() {
                true => after.subterms().filter(|term| term.root().is_some_and(|root| group.contains(&root))).collect(),
                false => vec![&after],
            };
            for next in next {
                let mut renumbering = Renumbering::default();
                found.push((
                    renumbering.apply(unifier.apply(start, work).ok()?).ok()?,
                    renumbering.apply(next.clone()).ok()?,
                ));
            }
        }
    }
    Some(found)
}
