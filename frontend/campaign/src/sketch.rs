//! Systems in a form that is easy to build and to edit: plain trees, and weights for probabilities.

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;
use surely_kernel::System;
use surely_kernel::statement::{Branch, Rule};
use surely_kernel::terms::{Symbol, Term, Var};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tree {
    Var(u32),
    App(String, Vec<Tree>),
}

pub(super) fn app(name: &str, arguments: impl IntoIterator<Item = Tree>) -> Tree {
    Tree::App(name.to_owned(), arguments.into_iter().collect())
}

pub(super) fn constant(name: &str) -> Tree {
    app(name, [])
}

impl Tree {
    pub(super) fn name(&self) -> Option<&str> {
        match self {
            Self::Var(_) => None,
            Self::App(name, _) => Some(name),
        }
    }

    pub(super) fn arguments(&self) -> &[Self] {
        match self {
            Self::Var(_) => &[],
            Self::App(_, arguments) => arguments,
        }
    }

    pub(super) fn with_arguments(&self, image: impl FnMut(&Self) -> Self) -> Self {
        self.name().map_or_else(|| self.clone(), |name| app(name, self.arguments().iter().map(image)))
    }

    /// Applies `image` to each subterm, from the leaves up.
    pub(super) fn mapped(&self, image: &mut impl FnMut(Self) -> Self) -> Self {
        let rebuilt = self.with_arguments(|argument| argument.mapped(image));
        image(rebuilt)
    }

    /// The subterms in prefix order.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|node| pending.extend(node.arguments().iter().rev())))
    }

    /// The subterms with their positions, in prefix order.
    pub(super) fn subterms(&self) -> Vec<(Vec<usize>, &Self)> {
        let mut found = Vec::new();
        let mut pending = vec![(Vec::new(), self)];
        while let Some((position, node)) = pending.pop() {
            let below = node.arguments().iter().enumerate().rev();
            pending.extend(below.map(|(index, argument)| ([position.as_slice(), &[index]].concat(), argument)));
            found.push((position, node));
        }
        found
    }

    pub(super) fn replaced(&self, position: &[usize], new: Self) -> Self {
        let mut copy = self.clone();
        let place = position.iter().fold(&mut copy, |node, &index| match node {
            Self::App(_, arguments) => &mut arguments[index],
            Self::Var(_) => unreachable!("a position does not pass through a variable"),
        });
        *place = new;
        copy
    }

    /// The distinct variables, in ascending order.
    pub(super) fn variables(&self) -> Vec<u32> {
        let variable = |node: &Self| if let Self::Var(index) = node { Some(*index) } else { None };
        self.nodes().filter_map(variable).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn of(term: &Term) -> Self {
        match (term.root(), term.as_var()) {
            (Some(symbol), _) => app(symbol.name(), term.args().iter().map(Self::of)),
            (None, variable) => Self::Var(variable.map_or(0, |variable| variable.0)),
        }
    }

    fn term(&self) -> Term {
        match self {
            Self::Var(index) => Term::var(Var(*index)),
            Self::App(name, arguments) => {
                Term::app(Symbol::new(name, arguments.len()), arguments.iter().map(Self::term).collect())
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SketchRule {
    pub(super) lhs: Tree,
    /// Right sides with positive weights.
    pub(super) branches: Vec<(BigUint, Tree)>,
}

impl SketchRule {
    pub(super) fn sure(lhs: Tree, rhs: Tree) -> Self {
        Self { lhs, branches: vec![(BigUint::one(), rhs)] }
    }

    /// The left side, then the right sides.
    pub(super) fn sides(&self) -> impl Iterator<Item = &Tree> {
        std::iter::once(&self.lhs).chain(self.branches.iter().map(|(_, rhs)| rhs))
    }

    /// Applies `image` to each subterm of each side, from the leaves up.
    pub(super) fn mapped(&self, image: &mut impl FnMut(Tree) -> Tree) -> Self {
        Self {
            lhs: self.lhs.mapped(image),
            branches: self.branches.iter().map(|(weight, rhs)| (weight.clone(), rhs.mapped(image))).collect(),
        }
    }

    pub(super) fn substituted(&self, variable: u32, image: &Tree) -> Self {
        self.mapped(&mut |node| if node == Tree::Var(variable) { image.clone() } else { node })
    }

    fn of(rule: &Rule) -> Self {
        let total = rule.branches().iter().fold(BigInt::one(), |total, branch| total.lcm(branch.probability.denom()));
        let weight = |branch: &Branch| (&branch.probability * &total).to_integer().into_parts().1;
        let branches = rule.branches().iter().map(|branch| (weight(branch), Tree::of(&branch.rhs))).collect();
        Self { lhs: Tree::of(rule.lhs()), branches }
    }

    fn rule(&self) -> Option<Rule> {
        let total = BigInt::from(self.branches.iter().map(|(weight, _)| weight).sum::<BigUint>());
        let branch = |(weight, rhs): &(BigUint, Tree)| Branch {
            probability: BigRational::new(weight.clone().into(), total.clone()),
            rhs: rhs.term(),
        };
        Rule::new(self.lhs.term(), self.branches.iter().map(branch).collect(), Vec::new()).ok()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sketch {
    pub(super) rules: Vec<SketchRule>,
}

impl Sketch {
    pub(super) fn of(system: &System) -> Self {
        Self { rules: system.rules().iter().map(|(_, rule)| SketchRule::of(rule)).collect() }
    }

    /// The system, unless the kernel finds it malformed.
    pub(super) fn system(&self) -> Option<System> {
        System::new(self.rules.iter().map(SketchRule::rule).collect::<Option<_>>()?).ok()
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = &Tree> {
        self.rules.iter().flat_map(SketchRule::sides).flat_map(Tree::nodes)
    }

    /// Names with arities.
    pub(super) fn symbols(&self) -> BTreeSet<(String, usize)> {
        self.nodes().filter_map(|node| Some((node.name()?.to_owned(), node.arguments().len()))).collect()
    }

    pub(super) fn fresh_name(&self, stem: &str) -> String {
        let taken: BTreeSet<&str> = self.nodes().filter_map(Tree::name).collect();
        let numbered = (1..).map(|number| format!("{stem}{number}"));
        let mut names = std::iter::once(stem.to_owned()).chain(numbered);
        names.find(|name| !taken.contains(name.as_str())).expect("there are more names than symbols")
    }

    pub(super) fn mapped(&self, image: &mut impl FnMut(Tree) -> Tree) -> Self {
        Self { rules: self.rules.iter().map(|rule| rule.mapped(image)).collect() }
    }
}
