//! Simple projections for the subterm criterion.

use std::collections::BTreeMap;

use surely_kernel::estimates::Pair;
use surely_kernel::interpretations::projection::ArgumentOf;
use surely_kernel::terms::{Symbol, Term};

/// How many comparisons of a pair one search may make, beyond a few for each pair.
const COMPARISONS: usize = 20_000;

/// A projection under which every pair decreases weakly and some strictly, and which ones do.
/// The projected right side of pair `i` must be `allowed` for `i`.
pub(crate) fn project(pairs: &[&Pair], allowed: Allowed) -> Option<(Vec<ArgumentOf>, Vec<bool>)> {
    // Numbering the symbols as they occur lets a choice meet its constraints soon.
    let mut numbers: BTreeMap<&Symbol, usize> = BTreeMap::new();
    let mut search =
        Backtracking { symbols: Vec::new(), due: Vec::new(), chosen: Vec::new(), fuel: COMPARISONS, allowed };
    let mut ends = Vec::new();
    for (at, &pair) in pairs.iter().enumerate() {
        let [left, right] = [pair.lhs.root()?, pair.rhs.root()?].map(|symbol| {
            *numbers.entry(symbol).or_insert_with(|| {
                search.symbols.push(symbol);
                search.due.push(Vec::new());
                search.symbols.len() - 1
            })
        });
        search.due[left.max(right)].push((at, pair, left, right));
        search.fuel += 4;
        ends.push((at, pair, left, right));
    }
    if !search.extend(false) {
        return None;
    }
    let strict = ends.into_iter().map(|end| search.compare(end) == Some(true)).collect();
    let entry = |(&symbol, &argument): (&&Symbol, &usize)| ArgumentOf { symbol: symbol.clone(), argument };
    Some((search.symbols.iter().zip(&search.chosen).map(entry).collect(), strict))
}

type Allowed<'a> = &'a dyn Fn(usize, &Term) -> bool;

/// A pair with its place, and the numbers of its two root symbols.
type Ends<'a> = (usize, &'a Pair, usize, usize);

struct Backtracking<'a> {
    symbols: Vec<&'a Symbol>,
    /// For each symbol, the pairs that can be compared once it has its argument.
    due: Vec<Vec<Ends<'a>>>,
    chosen: Vec<usize>,
    fuel: usize,
    allowed: Allowed<'a>,
}

impl Backtracking<'_> {
    /// `None` if the pair does not decrease weakly, else whether it does strictly.
    fn compare(&self, (at, pair, left, right): Ends) -> Option<bool> {
        let (left, right) = (&pair.lhs.args()[self.chosen[left]], &pair.rhs.args()[self.chosen[right]]);
        (left.subterms().any(|subterm| subterm == right) && (self.allowed)(at, right)).then_some(left != right)
    }

    fn extend(&mut self, some_strict: bool) -> bool {
        let next = self.chosen.len();
        let Some(symbol) = self.symbols.get(next) else { return some_strict };
        for argument in 0..symbol.arity() {
            let Some(fuel) = self.fuel.checked_sub(1 + self.due[next].len()) else { return false };
            self.fuel = fuel;
            self.chosen.push(argument);
            let strict = self.due[next].iter().try_fold(some_strict, |some, &end| Some(self.compare(end)? || some));
            if strict.is_some_and(|some_strict| self.extend(some_strict)) {
                return true;
            }
            self.chosen.pop();
        }
        false
    }
}
