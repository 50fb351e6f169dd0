//! The rules for which branches are chosen: the reached ones, and copies of them that may choose otherwise.

use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::base::ids::RuleId;
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::chosen_branches::{Choice, with_calls};
use surely_kernel::statement::{Branch, Rule, RuleSet};
use surely_kernel::terms::{Symbol, Term};

use crate::analyses::calls::recursive_groups;

/// The most copies. Nested calls can ask for exponentially many.
const MAX_COPIES: usize = 24;

pub(super) struct Unfolding {
    /// Each symbol with a copy of it.
    pub copies: Vec<(Symbol, Symbol)>,
    pub variants: Vec<Variant>,
}

/// A reached rule, as its root or a copy of that has it.
pub(super) struct Variant {
    id: RuleId,
    copy: Option<Symbol>,
    /// For each branch, the root of each call. It is empty if no call is to a copy.
    calls: Vec<Vec<Symbol>>,
    /// The rule with these roots.
    pub rule: Rule,
}

impl Unfolding {
    pub(super) fn plain(rules: &RuleSet) -> Self {
        let variant = |(id, rule): (RuleId, &Rule)| Variant {
            id,
            copy: None,
            calls: vec![Vec::new(); rule.branches().len()],
            rule: rule.clone(),
        };
        Self { copies: Vec::new(), variants: rules.iter().map(variant).collect() }
    }

    /// Each call that enters a group of random symbols gets a copy of that group. The copies avoid the names in `all`.
    pub(super) fn by_call_site(rules: &RuleSet, all: &RuleSet) -> Option<Self> {
        let groups = recursive_groups(rules);
        let mut builder = Builder {
            rules,
            random: rules.random_symbols(&Work::default()).ok()?.into_iter().collect(),
            group_of: groups.iter().flat_map(|group| group.iter().map(|&symbol| (symbol, &group[..]))).collect(),
            taken: all.symbols().map(|symbol| symbol.name().to_owned()).collect(),
            unfolding: Self { copies: Vec::new(), variants: Vec::new() },
        };
        for group in groups.iter().rev() {
            builder.add_group(&group.iter().map(|&symbol| (symbol, symbol.clone())).collect::<Vec<_>>())?;
        }
        Some(builder.unfolding).filter(|unfolding| !unfolding.copies.is_empty())
    }

    /// The choices of a step, given a branch for each variant.
    pub(super) fn choices(&self, branches: &[usize]) -> Vec<Choice> {
        let choice = |(variant, &branch): (&Variant, &usize)| Choice {
            rule: variant.id,
            branch,
            copy: variant.copy.clone(),
            calls: variant.calls[branch].clone(),
        };
        let all = self.variants.iter().zip(branches).map(choice);
        all.filter(|choice| choice.branch > 0 || !choice.calls.is_empty()).collect()
    }
}

struct Builder<'a> {
    rules: &'a RuleSet,
    random: FxHashSet<&'a Symbol>,
    group_of: FxHashMap<&'a Symbol, &'a [&'a Symbol]>,
    taken: FxHashSet<String>,
    unfolding: Unfolding,
}

/// The members of a group, each with the symbol that stands for it.
type Renaming<'a> = [(&'a Symbol, Symbol)];

impl<'a> Builder<'a> {
    fn add_group(&mut self, renaming: &Renaming<'a>) -> Option<()> {
        let rules = self.rules;
        for (original, root) in renaming {
            for (id, rule) in rules.with_root(original) {
                let (mut calls, mut branches) = (Vec::new(), Vec::new());
                for Branch { probability, rhs } in rule.branches() {
                    let roots = rules.calls_in(rhs).map(|callee| self.root_of_call(callee, renaming));
                    let roots: Vec<Symbol> = roots.collect::<Option<_>>()?;
                    let renamed = with_calls(rhs, rules, &mut roots.iter());
                    calls.push(if renamed == *rhs { Vec::new() } else { roots });
                    branches.push(Branch { probability: probability.clone(), rhs: renamed });
                }
                let rule = Rule::new(Term::app(root.clone(), rule.lhs().args().to_vec()), branches, Vec::new()).ok()?;
                let copy = (root != *original).then(|| root.clone());
                self.unfolding.variants.push(Variant { id, copy, calls, rule });
            }
        }
        Some(())
    }

    fn root_of_call(&mut self, callee: &Symbol, own: &Renaming) -> Option<Symbol> {
        let within = |renaming: &Renaming| {
            renaming.iter().find(|(original, _)| *original == callee).map(|(_, root)| root.clone())
        };
        if !self.random.contains(callee) {
            return Some(callee.clone());
        } else if let Some(root) = within(own) {
            return Some(root);
        }
        let group = self.group_of[callee];
        let renaming: Vec<(&Symbol, Symbol)> = group.iter().map(|&symbol| (symbol, self.copy(symbol))).collect();
        (self.unfolding.copies.len() <= MAX_COPIES).then_some(())?;
        self.add_group(&renaming)?;
        within(&renaming)
    }

    fn copy(&mut self, symbol: &Symbol) -> Symbol {
        let mut number = 1;
        while !self.taken.insert(format!("{}_{number}", symbol.name())) {
            number += 1;
        }
        let copy = Symbol::new(&format!("{}_{number}", symbol.name()), symbol.arity());
        self.unfolding.copies.push((symbol.clone(), copy.clone()));
        copy
    }
}
