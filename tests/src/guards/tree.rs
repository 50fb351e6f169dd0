//! A second, naive implementation of rewriting, on ground terms. It calls no function of the kernel.

use std::collections::BTreeMap;
use std::rc::Rc;

use surely_kernel::base::ids::{AnnotationId, RuleId};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term, Var, View};

use super::dice::Dice;

/// Runs stop at terms larger than this.
pub(super) const LARGE: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tree {
    pub symbol: Symbol,
    pub mark: Option<Mark>,
    pub args: Vec<Tree>,
}

/// An annotation, with its history.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mark {
    /// The annotation of an ADP that this is an instance of, and the redex of that step. The start term has none.
    pub origin: Option<(AnnotationId, Rc<Tree>)>,
    /// The ADPs that have rewritten below it.
    pub used: Vec<RuleId>,
}

pub(super) type Bindings = BTreeMap<Var, Tree>;

impl Tree {
    pub fn instance(term: &Term, bindings: &Bindings) -> Self {
        match term.view() {
            View::Var(var) => bindings[var].flat(),
            View::App(symbol, args) => {
                let args = args.iter().map(|arg| Self::instance(arg, bindings)).collect();
                Self { symbol: symbol.clone(), mark: None, args }
            }
        }
    }

    pub fn flat(&self) -> Self {
        Self { symbol: self.symbol.clone(), mark: None, args: self.args.iter().map(Self::flat).collect() }
    }

    pub fn term(&self) -> Term {
        Term::app(self.symbol.clone(), self.args.iter().map(Self::term).collect())
    }

    pub fn size(&self) -> usize {
        1 + self.args.iter().map(Self::size).sum::<usize>()
    }

    /// Each position with its subterm, in preorder.
    pub fn places(&self) -> Vec<(Vec<usize>, &Self)> {
        let (mut found, mut pending) = (Vec::new(), vec![(Vec::new(), self)]);
        while let Some((position, tree)) = pending.pop() {
            let below = |(index, arg)| ([position.as_slice(), &[index]].concat(), arg);
            pending.extend(tree.args.iter().enumerate().rev().map(below));
            found.push((position, tree));
        }
        found
    }

    pub fn has_a_mark(&self) -> bool {
        self.mark.is_some() || self.args.iter().any(Self::has_a_mark)
    }

    fn equals_but_for_marks(&self, other: &Self) -> bool {
        self.symbol == other.symbol
            && self.args.iter().zip(&other.args).all(|(one, other)| one.equals_but_for_marks(other))
    }

    pub fn at(&self, position: &[usize]) -> &Self {
        position.iter().fold(self, |tree, &index| &tree.args[index])
    }

    pub fn at_mut(&mut self, position: &[usize]) -> &mut Self {
        position.iter().fold(self, |tree, &index| &mut tree.args[index])
    }

    /// Adds what the variables of the pattern meet. Matching ignores annotations.
    fn bind<'a>(&'a self, pattern: &Term, bound: &mut Vec<(Var, &'a Self)>) -> bool {
        match pattern.view() {
            View::Var(var) => {
                let earlier = bound.iter().find(|(other, _)| other == var).map(|(_, tree)| *tree);
                bound.push((*var, self));
                earlier.is_none_or(|earlier| earlier.equals_but_for_marks(self))
            }
            View::App(symbol, args) => {
                *symbol == self.symbol && self.args.iter().zip(args).all(|(arg, pattern)| arg.bind(pattern, bound))
            }
        }
    }

    fn is_instance_of(&self, pattern: &Term) -> bool {
        self.bind(pattern, &mut Vec::new())
    }

    pub fn matched_by(&self, pattern: &Term) -> Option<Bindings> {
        let mut bound = Vec::new();
        self.bind(pattern, &mut bound).then(|| bound.into_iter().map(|(var, tree)| (var, tree.flat())).collect())
    }

    pub fn is_normal(&self, rules: &RuleSet) -> bool {
        self.has_normal_arguments(rules) && !rules.iter().any(|(_, rule)| self.is_instance_of(rule.lhs()))
    }

    pub fn has_normal_arguments(&self, rules: &RuleSet) -> bool {
        self.args.iter().all(|arg| arg.is_normal(rules))
    }

    /// Each position and rule of a step. With `normal`, only the innermost ones.
    pub fn redexes(&self, rules: &RuleSet, normal: Option<&RuleSet>) -> Vec<(Vec<usize>, RuleId)> {
        let matching = rules.iter().filter(|(_, rule)| self.is_instance_of(rule.lhs()));
        let allowed = matching.filter(|_| normal.is_none_or(|normal| self.has_normal_arguments(normal)));
        let mut found: Vec<_> = allowed.map(|(id, _)| (Vec::new(), id)).collect();
        for (index, arg) in self.args.iter().enumerate() {
            found.extend(
                arg.redexes(rules, normal).into_iter().map(|(rest, id)| ([&[index], rest.as_slice()].concat(), id)),
            );
        }
        found
    }

    /// The result of each branch of a step. The annotations at and below the redex are gone.
    pub fn rewritten(&self, position: &[usize], rules: &RuleSet, id: RuleId) -> Vec<Self> {
        let rule = rules.get(id).expect("the rule of a redex exists");
        let bindings = self.at(position).matched_by(rule.lhs()).expect("the rule of a redex matches");
        let result = |rhs: &Term| {
            let mut result = self.clone();
            *result.at_mut(position) = Self::instance(rhs, &bindings);
            result
        };
        rule.right_sides().map(result).collect()
    }
}

/// Ground instances that are likely to take steps.
pub(super) struct Supply<'a> {
    constants: Vec<&'a Symbol>,
    /// The subterms of the rules, so that the patterns of left sides are met.
    parts: Vec<&'a Term>,
}

impl<'a> Supply<'a> {
    pub fn new(sides: impl IntoIterator<Item = &'a Term>) -> Self {
        let parts: Vec<&Term> = sides.into_iter().flat_map(Term::subterms).filter(|t| t.root().is_some()).collect();
        let constants = parts.iter().filter_map(|part| part.root()).filter(|symbol| symbol.arity() == 0).collect();
        Self { constants, parts }
    }

    pub fn of(rules: &'a RuleSet) -> Self {
        Self::new(rules.iter().flat_map(|(_, rule)| rule.right_sides().chain([rule.lhs()])))
    }

    fn ground(&self, depth: usize, dice: &mut Dice) -> Tree {
        if let Some(part) = dice.pick(&self.parts).filter(|_| depth > 0 && !dice.one_in(3)) {
            return self.fill(part, |dice| self.ground(depth - 1, dice), dice);
        }
        let symbol = dice.pick(&self.constants).map_or_else(|| Symbol::new("0", 0), |&symbol| symbol.clone());
        Tree { symbol, mark: None, args: Vec::new() }
    }

    fn fill(&self, term: &Term, value: impl Fn(&mut Dice) -> Tree, dice: &mut Dice) -> Tree {
        let mut values: Vec<Tree> = Vec::new();
        for _ in 0..term.variable_bound() {
            let repeated = dice.pick(&values).filter(|_| dice.one_in(4)).cloned();
            values.push(repeated.unwrap_or_else(|| value(dice)));
        }
        Tree::instance(term, &(0..).map(Var).zip(values).collect())
    }

    /// An instance of a left side. With `normal`, its arguments are normal forms.
    pub fn instance(&self, lhs: &Term, normal: Option<&RuleSet>, dice: &mut Dice) -> Option<Tree> {
        let value = |dice: &mut Dice| {
            let mut tries = (0..4).map(|_| self.ground(2, dice));
            let found = tries.find(|tree| normal.is_none_or(|normal| tree.is_normal(normal)));
            found.unwrap_or(Tree { symbol: Symbol::new("foreign", 0), mark: None, args: Vec::new() })
        };
        let tree = self.fill(lhs, value, dice);
        (tree.size() <= LARGE && normal.is_none_or(|normal| tree.has_normal_arguments(normal))).then_some(tree)
    }
}
