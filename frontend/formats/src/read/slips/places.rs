//! The rules of a system, with the places in the file where their symbols stand.

use surely_kernel::System;
use surely_kernel::base::hash::Map;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Symbol, Term};

use crate::read::draft::{Draft, DraftTerm};
use crate::read::scanner::Word;

/// Where a symbol first occurs on each side of the rules.
#[derive(Default)]
pub(super) struct Uses<'a> {
    pub left: Option<Word<'a>>,
    pub right: Option<Word<'a>>,
}

/// A subterm of a right side whose root has rules.
pub(super) struct Call<'a> {
    pub caller: &'a Symbol,
    pub callee: &'a Symbol,
    pub term: &'a Term,
    pub name: Word<'a>,
}

pub(super) struct Places<'a> {
    pub rules: &'a RuleSet,
    /// Each rule, with the root of its left side.
    pub heads: Vec<(&'a Rule, Word<'a>)>,
    /// In the order of their first occurrence.
    pub symbols: Vec<&'a Symbol>,
    pub uses: Map<&'a Symbol, Uses<'a>>,
    pub calls: Vec<Call<'a>>,
}

impl<'a> Places<'a> {
    pub fn new(draft: &'a Draft<'a>, system: &'a System) -> Self {
        let rules: &RuleSet = system.rules();
        let mut places =
            Self { rules, heads: Vec::new(), symbols: Vec::new(), uses: Map::default(), calls: Vec::new() };
        for (written, (_, rule)) in draft.rules.iter().zip(rules.iter()) {
            places.heads.push((rule, written.lhs.root().name));
            for (symbol, _, name) in applications(rule.lhs(), &written.lhs) {
                places.uses_of(symbol).left.get_or_insert(name);
            }
            for (side, branch) in rule.right_sides().zip(&written.branches) {
                for (symbol, term, name) in applications(side, &branch.rhs) {
                    places.uses_of(symbol).right.get_or_insert(name);
                    if rules.defines(symbol) {
                        places.calls.push(Call { caller: rule.root(), callee: symbol, term, name });
                    }
                }
            }
        }
        places
    }

    fn uses_of(&mut self, symbol: &'a Symbol) -> &mut Uses<'a> {
        self.uses.entry(symbol).or_insert_with(|| {
            self.symbols.push(symbol);
            Uses::default()
        })
    }
}

/// Both forms of a term list their nodes in preorder.
fn applications<'a>(
    term: &'a Term,
    written: &'a DraftTerm<'a>,
) -> impl Iterator<Item = (&'a Symbol, &'a Term, Word<'a>)> {
    term.subterms().zip(written.occurrences()).filter_map(|(term, place)| Some((term.root()?, term, place.name)))
}
