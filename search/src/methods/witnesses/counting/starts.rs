//! Small ground instances of left sides, drawn in a fixed pseudo-random order.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term};

/// Larger left sides are no start terms.
const LARGEST_START: usize = 40;
const DEEPEST_VALUE: usize = 5;

pub(super) struct Starts<'a> {
    left_sides: Vec<&'a Term>,
    constructors: Signature,
    symbols: Signature,
    state: u64,
}

#[derive(Clone)]
struct Signature {
    constants: Vec<Symbol>,
    functions: Vec<Symbol>,
}

impl Signature {
    fn new<'a>(symbols: impl Iterator<Item = &'a Symbol>) -> Self {
        let (mut constants, functions): (Vec<_>, _) = symbols.cloned().partition(|symbol| symbol.arity() == 0);
        if constants.is_empty() {
            constants.push(Symbol::new("c", 0));
        }
        Self { constants, functions }
    }
}

impl<'a> Starts<'a> {
    pub(super) fn new(rules: &'a RuleSet, suspects: Option<&FxHashSet<&Symbol>>) -> Option<Self> {
        let rules_of_suspects =
            rules.iter().filter(|(_, rule)| rule.is_sure() && suspects.is_none_or(|set| set.contains(rule.root())));
        let left_sides: Vec<&Term> =
            rules_of_suspects.map(|(_, rule)| rule.lhs()).filter(|lhs| lhs.size() <= LARGEST_START).collect();
        let sides = rules.iter().flat_map(|(_, rule)| rule.right_sides().chain([rule.lhs()]));
        let all: BTreeSet<&Symbol> = sides.flat_map(Term::subterms).filter_map(Term::root).collect();
        let constructors = Signature::new(all.iter().copied().filter(|symbol| !rules.defines(symbol)));
        let symbols = Signature::new(all.into_iter());
        (!left_sides.is_empty()).then_some(Self { left_sides, constructors, symbols, state: 1 })
    }

    /// Two of three terms have only constructors in the values of their variables.
    pub(super) fn draw(&mut self) -> Term {
        let state = &mut self.state;
        let lhs = self.left_sides[below(state, self.left_sides.len())];
        let signature = if below(state, 3) == 0 { &self.symbols } else { &self.constructors };
        let (bound, mut values) = (1 + below(state, DEEPEST_VALUE), FxHashMap::default());
        let mut value = || {
            let depth = below(state, bound + 1);
            value(signature, depth, state)
        };
        lhs.map_variables(&mut |var| values.entry(var).or_insert_with(&mut value).clone())
    }
}

/// A term that nests in its last arguments only, as numbers and lists do.
fn value(signature: &Signature, depth: usize, state: &mut u64) -> Term {
    if depth == 0 || signature.functions.is_empty() {
        return Term::app(signature.constants[below(state, signature.constants.len())].clone(), Vec::new());
    }
    let symbol = &signature.functions[below(state, signature.functions.len())];
    let depth_of = |index| if index == symbol.arity() { depth - 1 } else { 0 };
    Term::app(symbol.clone(), (1..=symbol.arity()).map(|index| value(signature, depth_of(index), state)).collect())
}

/// Knuth's linear congruential generator.
fn below(state: &mut u64, bound: usize) -> usize {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    (*state >> 33) as usize % bound
}
