//! Ways to measure data.

use rustc_hash::FxHashSet;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Symbol, Term};

use super::open::Open;
use crate::analyses::sorts::{Sort, Sorts};

/// A size for each constructor, which adds 1 to some of its arguments.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Norm {
    /// The sorts whose terms have a size.
    measured: FxHashSet<Sort>,
    /// Whether the elements of a list count, or only its length.
    is_whole: bool,
}

impl Norm {
    /// The lengths of what the `focus` takes apart, the lengths of all data, and the sizes of all data.
    pub(crate) fn candidates<'r>(rules: &RuleSet, sorts: &Sorts, focus: impl Iterator<Item = &'r Rule>) -> Vec<Self> {
        let is_data = |symbol: &&Symbol| symbol.arity() > 0 && sorts.is_matched(symbol) && !rules.defines(symbol);
        let patterns = focus.flat_map(|rule| rule.lhs().subterms().skip(1)).filter_map(Term::root);
        let own: FxHashSet<Sort> = patterns.filter(is_data).map(|symbol| sorts.result(symbol)).collect();
        let all: FxHashSet<Sort> = sorts.symbols().filter(is_data).map(|symbol| sorts.result(symbol)).collect();
        // A tuple that holds measured data has a size too.
        let mut with_tuples = own.clone();
        for symbol in sorts.symbols().filter(is_data).filter(|symbol| is_tuple(symbol, sorts)) {
            if (0..symbol.arity()).any(|index| own.contains(&sorts.argument(symbol, index))) {
                with_tuples.insert(sorts.result(symbol));
            }
        }
        let has_elements = sorts.symbols().filter(is_data).any(|symbol| sorts.size_arguments(symbol).contains(&false));
        let mut norms =
            vec![Self { measured: with_tuples, is_whole: false }, Self { measured: all.clone(), is_whole: false }];
        norms.extend(has_elements.then_some(Self { measured: all, is_whole: true }));
        norms.retain(|norm| !norm.measured.is_empty());
        norms.dedup();
        norms
    }

    /// The arguments of a symbol that can have a size.
    pub(crate) fn arguments(&self, symbol: &Symbol, sorts: &Sorts) -> Vec<usize> {
        (0..symbol.arity()).filter(|&index| self.measured.contains(&sorts.argument(symbol, index))).collect()
    }

    pub(super) fn size(&self, constructor: &Symbol, sorts: &Sorts) -> Open {
        let is_counted = sorts.is_matched(constructor) && self.measured.contains(&sorts.result(constructor));
        if constructor.arity() == 0 || !is_counted {
            return Open::default();
        }
        if self.is_whole {
            return Open::sum(1, 0..constructor.arity());
        }
        let own = sorts.size_arguments(constructor);
        Open::sum(1, self.arguments(constructor, sorts).into_iter().filter(|&index| own[index]))
    }
}

fn is_tuple(constructor: &Symbol, sorts: &Sorts) -> bool {
    (0..constructor.arity()).all(|index| sorts.argument(constructor, index) != sorts.result(constructor))
}
