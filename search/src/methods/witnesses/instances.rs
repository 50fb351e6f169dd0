//! Finds the counters at which a pattern has a given term as an instance.

use surely_kernel::base::ids::Counter;
use surely_kernel::schedulers::{Context, Powers, Sum};
use surely_kernel::terms::{Term, matches};

/// The greatest constant that is tried in the index of a family.
const MAX_SHIFT: usize = 6;

/// How often each counter occurs in a sum, and then its constant.
type Counts = Vec<usize>;

/// How a pattern counts. The term has no other counters.
#[derive(Clone, Copy)]
pub(super) struct Counting<'a> {
    pub contexts: &'a [Context],
    pub counters: usize,
    pub has_families: bool,
}

/// Both terms are in standard form.
pub(super) fn counters_of(pattern: &Term, term: &Term, counting: Counting, powers: &Powers) -> Option<Vec<Sum>> {
    (pattern.root() == term.root()).then_some(())?;
    let fits = |sums: &Vec<Sum>| powers.standard_form(pattern, sums).is_ok_and(|at| matches(&at, term).is_some());
    if counting.has_families {
        let index = |constant| vec![Sum { constant, counters: vec![Counter(0)] }];
        let fixed = (0..term.depth()).map(|constant| vec![Sum { constant, counters: Vec::new() }]);
        let has_members = term.subterms().any(|part| powers.index_of(part).is_some());
        return if has_members { (0..=MAX_SHIFT).map(index).find(fits) } else { fixed.take(2 * MAX_SHIFT).find(fits) };
    }
    let mut equations = Vec::new();
    equate(pattern, term, counting, powers, &mut equations)?;
    solve(equations, counting.counters).filter(fits)
}

/// Adds an equation for each run of a context: what the pattern counts there, and what the term does.
fn equate(
    pattern: &Term,
    term: &Term,
    counting: Counting,
    powers: &Powers,
    all: &mut Vec<(Counts, Counts)>,
) -> Option<()> {
    for context in counting.contexts {
        let (own, base) = run(context, pattern, counting.counters, powers);
        if own.iter().any(|&count| count > 0) {
            let (other, rest) = run(context, term, counting.counters, powers);
            all.push((own, other));
            return equate(&base, &rest, counting, powers, all);
        }
    }
    (pattern.root().is_none() || pattern.root() == term.root()).then_some(())?;
    pattern.args().iter().zip(term.args()).try_for_each(|(pattern, term)| equate(pattern, term, counting, powers, all))
}

/// The length of the run of the context at the root, and what is below it.
fn run(context: &Context, term: &Term, counters: usize, powers: &Powers) -> (Counts, Term) {
    let (mut counts, mut rest) = (vec![0; counters + 1], term.clone());
    loop {
        let power = powers.view(&rest).filter(|power| power.context == context);
        let once = || Some((counters, matches(&context.term, &rest)?.0.into_values().next()?));
        let Some((place, below)) = power.map(|power| (power.counter.0, power.base.clone())).or_else(once) else {
            return (counts, rest);
        };
        counts[place] += 1;
        rest = below;
    }
}

/// Solves one equation with one unknown after another. A counter that none of them fixes is 0.
fn solve(equations: Vec<(Counts, Counts)>, counters: usize) -> Option<Vec<Sum>> {
    let mut known: Vec<Option<Counts>> = vec![None; counters];
    loop {
        let unknowns =
            |own: &Counts| (0..counters).filter(|&at| own[at] > 0 && known[at].is_none()).collect::<Vec<_>>();
        let open = equations.iter().map(|(own, other)| (unknowns(own), own, other));
        let Some((unknowns, own, other)) =
            open.filter(|(open, ..)| !open.is_empty()).min_by_key(|(open, ..)| open.len())
        else {
            break;
        };
        let mut rest = other.clone();
        rest[counters] = rest[counters].checked_sub(own[counters])?;
        for (value, factor) in known.iter().zip(own) {
            for (left, taken) in rest.iter_mut().zip(value.iter().flatten()) {
                *left = left.checked_sub(factor * taken)?;
            }
        }
        // Where several are unknown, the first takes all.
        known[unknowns[0]] = Some(rest.iter().map(|count| count / own[unknowns[0]]).collect());
    }
    let sum = |counts: Option<Counts>| {
        let counts = counts.unwrap_or_else(|| vec![0; counters + 1]);
        let repeated = (0..counters).flat_map(|at| std::iter::repeat_n(Counter(at), counts[at]));
        Sum { constant: counts[counters], counters: repeated.collect() }
    };
    Some(known.into_iter().map(sum).collect())
}
