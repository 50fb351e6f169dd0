//! Guesses of what symbols mean: polynomials, piecewise linear functions, finite models, orders and projections.

use std::collections::BTreeSet;

use surely_kernel::arithmetic::{Affine, Exact, Factor, Monomial, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::estimates::Pair;
use surely_kernel::interpretations::multilinear::{Function, Interpretation};
use surely_kernel::interpretations::path_order::{Entry, Meaning, Order};
use surely_kernel::interpretations::piecewise::{self, Tree};
use surely_kernel::interpretations::projection::ArgumentOf;
use surely_kernel::interpretations::tables::{State, Table, tuples};
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::finite_model::FiniteModel;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term};

use crate::guards::dice::Dice;
use crate::guards::draft::symbols_of;

pub(super) fn exact(number: i32) -> Exact {
    Exact(Rational::from_integer(number.into()))
}

/// The fraction must be in its lowest terms.
pub(super) fn fraction((numerator, denominator): (i32, i32)) -> Exact {
    Exact(Rational::new_raw(numerator.into(), denominator.into()))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Constructor,
    Defined,
    Annotated,
}

/// The symbols that need a meaning.
pub(super) struct Signature {
    symbols: Vec<(Symbol, Role)>,
    /// Whether each argument must count, as in a monotone order.
    is_monotone: bool,
}

impl Signature {
    pub fn of(rules: &RuleSet) -> Self {
        let with_role = |symbol: Symbol| {
            let role = if rules.defines(&symbol) { Role::Defined } else { Role::Constructor };
            (symbol, role)
        };
        Self { symbols: symbols_of(rules).into_iter().map(with_role).collect(), is_monotone: false }
    }

    /// Adds the annotated roots of the pairs, and the symbols that only the pairs have.
    pub fn with_pairs<'a>(mut self, pairs: impl Iterator<Item = &'a Pair>) -> Self {
        for side in pairs.flat_map(|pair| [&pair.lhs, &pair.rhs]) {
            for (place, symbol) in side.subterms().filter_map(Term::root).enumerate() {
                let is_listed =
                    |(own, role): &(Symbol, Role)| own == symbol && (*role == Role::Annotated) == (place == 0);
                if !self.symbols.iter().any(is_listed) {
                    self.symbols.push((symbol.clone(), if place == 0 { Role::Annotated } else { Role::Constructor }));
                }
            }
        }
        self
    }

    /// Adds an annotated copy of each defined symbol.
    pub fn with_calls(mut self) -> Self {
        let calls: Vec<_> = self.having(Role::Defined).map(|symbol| (symbol.clone(), Role::Annotated)).collect();
        self.symbols.extend(calls);
        self
    }

    /// All but one guess in eight then respect it.
    pub fn monotone(self, dice: &mut Dice) -> Self {
        Self { is_monotone: !dice.one_in(8), ..self }
    }

    pub fn all(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().map(|(symbol, _)| symbol)
    }

    pub fn having(&self, role: Role) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(move |(_, own)| *own == role).map(|(symbol, _)| symbol)
    }

    /// A constant, and a coefficient for each argument. A constructor is most often its size.
    pub fn linear(&self, symbol: &Symbol, role: Role, dice: &mut Dice) -> Vec<i32> {
        if role == Role::Constructor && !dice.one_in(4) {
            let constant = i32::from(symbol.arity() > 0);
            return [constant].into_iter().chain((0..symbol.arity()).map(|_| 1)).collect();
        }
        let constant = dice.of([0, 0, 1, 1, 2, 4]);
        let coefficient = |_| dice.of([0, 1, 1, 1, 2]).max(self.is_monotone.into());
        [constant].into_iter().chain((0..symbol.arity()).map(coefficient)).collect()
    }

    /// One component. It has at times a product, a fraction, or what no interpretation may have.
    pub fn polynomial(&self, symbol: &Symbol, role: Role, shape: Shape, dice: &mut Dice) -> Vec<Monomial> {
        let mut monomials = Vec::new();
        for (place, number) in self.linear(symbol, role, dice).into_iter().enumerate() {
            let component = if self.is_monotone { 0 } else { dice.below(shape.dimension) };
            let mut factors = Vec::from_iter(place.checked_sub(1).map(|argument| Factor(argument, component)));
            if shape.has_products && place > 0 && role != Role::Constructor && dice.one_in(2) {
                factors.push(Factor(dice.below(symbol.arity()), dice.below(shape.dimension)));
            }
            if shape.has_odd_numbers && dice.one_in(4) {
                monomials.push(Monomial { coefficient: fraction(dice.of([(-1, 1), (1, 2), (1, 2), (3, 2)])), factors });
            } else if number != 0 {
                monomials.push(Monomial { coefficient: exact(number), factors });
            }
        }
        monomials
    }

    pub fn interpretation(&self, shape: Shape, dice: &mut Dice) -> Interpretation {
        let function = |(symbol, role): &(Symbol, Role)| Function {
            symbol: symbol.clone(),
            annotated: *role == Role::Annotated,
            components: (0..shape.dimension).map(|_| self.polynomial(symbol, *role, shape, dice)).collect(),
        };
        Interpretation { dimension: shape.dimension, functions: self.symbols.iter().map(function).collect() }
    }

    /// A linear function, a difference that is cut off at 0, or a test between two linear functions.
    pub fn tree(&self, symbol: &Symbol, role: Role, dice: &mut Dice) -> Tree {
        let leaf =
            |dice: &mut Dice| Tree::Linear(Affine(self.linear(symbol, role, dice).into_iter().map(exact).collect()));
        if symbol.arity() == 0 || !dice.one_in(if role == Role::Constructor { 16 } else { 3 }) {
            return leaf(dice);
        }
        let test = Affine((0..=symbol.arity()).map(|_| exact(dice.of([-1, -1, 0, 1, 1, 2]))).collect());
        let (then, otherwise) = match dice.one_in(2) {
            true => (Tree::Linear(test.clone()), Tree::Linear(Affine(vec![exact(0); symbol.arity() + 1]))),
            false => (leaf(dice), leaf(dice)),
        };
        Tree::If { test, then: Box::new(then), otherwise: Box::new(otherwise) }
    }

    pub fn piecewise(&self, dice: &mut Dice) -> Vec<piecewise::Function> {
        let function = |(symbol, role): &(Symbol, Role)| piecewise::Function {
            symbol: symbol.clone(),
            annotated: *role == Role::Annotated,
            value: self.tree(symbol, *role, dice),
        };
        self.symbols.iter().map(function).collect()
    }

    /// At times one state is pending, and only defined symbols lead to it.
    pub fn finite_model(&self, strict: BTreeSet<RuleId>, dice: &mut Dice) -> FiniteModel {
        let free = dice.of([1, 2, 2, 2, 3]);
        let all = free + usize::from(dice.one_in(4));
        let (mut states, mut values) = (Vec::new(), Vec::new());
        for (symbol, role) in &self.symbols {
            match role {
                Role::Annotated => values.push(table(symbol, all, dice, |dice| exact(dice.of([0, 0, 1, 1, 2, 4])))),
                _ if dice.one_in(4) => {}
                Role::Defined => states.push(table(symbol, all, dice, |dice| State(dice.below(all)))),
                Role::Constructor => states.push(table(symbol, all, dice, |dice| State(dice.below(free)))),
            }
        }
        FiniteModel { free, states, values, strict }
    }

    /// Sums, maxima or arctic numbers, with or without a path order after them.
    pub fn order(&self, dice: &mut Dice) -> Order {
        let numbers_alone = (dice.of([1, 1, 1, 2]), 0, false);
        let (natural, arctic, path) = match self.is_monotone {
            true => numbers_alone,
            false => dice.of([numbers_alone, numbers_alone, (0, 1, false), (0, 2, false), (0, 0, true), (1, 0, true)]),
        };
        let shape = Shape { dimension: natural + arctic, ..Shape::draw(dice) };
        let mut entry = |(symbol, role): &(Symbol, Role)| {
            let component = |_| match self.polynomial(symbol, *role, shape, dice) {
                sum if arctic > 0 || dice.one_in(6) => sum.into_iter().map(|monomial| vec![monomial]).collect(),
                sum => vec![sum],
            };
            let components = (0..shape.dimension).map(component).collect();
            let mut status = if path { super::all_or_some((0..symbol.arity()).collect(), dice) } else { Vec::new() };
            dice.shuffle(&mut status);
            let meaning = match symbol.arity() > 0 && dice.one_in(8) {
                true => Meaning::Argument(dice.below(symbol.arity())),
                false => Meaning::Function { components, precedence: dice.below(3) as u32, status },
            };
            Entry { symbol: symbol.clone(), annotated: *role == Role::Annotated, meaning }
        };
        let symbols = self.symbols.iter().map(&mut entry).collect();
        Order { natural, arctic, nonpositive: usize::from(arctic > 1 && dice.one_in(2)), path, symbols }
    }

    /// Some argument positions of the symbols with the role.
    pub fn positions(&self, role: Role, dice: &mut Dice) -> Vec<ArgumentOf> {
        let of_symbol = |symbol| (0..Symbol::arity(symbol)).map(move |argument| position(symbol, argument));
        dice.some(self.having(role).flat_map(of_symbol))
    }

    /// One argument for each symbol with the role that has any.
    pub fn projection(&self, role: Role, dice: &mut Dice) -> Vec<ArgumentOf> {
        let with_arguments = self.having(role).filter(|symbol| symbol.arity() > 0);
        with_arguments.map(|symbol| position(symbol, dice.below(symbol.arity()))).collect()
    }
}

fn position(symbol: &Symbol, argument: usize) -> ArgumentOf {
    ArgumentOf { symbol: symbol.clone(), argument }
}

/// What the polynomials of one guess may hold.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub dimension: usize,
    has_products: bool,
    has_odd_numbers: bool,
}

impl Shape {
    pub fn draw(dice: &mut Dice) -> Self {
        Self { dimension: dice.of([1, 1, 1, 1, 2]), has_products: dice.one_in(5), has_odd_numbers: dice.one_in(5) }
    }
}

/// A function of at most two arguments, with a result for each tuple of states.
fn table<T>(symbol: &Symbol, states: usize, dice: &mut Dice, result: impl Fn(&mut Dice) -> T) -> Table<T> {
    let arguments: BTreeSet<usize> = (0..symbol.arity()).filter(|_| !dice.one_in(3)).take(2).collect();
    let tuples = tuples(states, arguments.len(), &Work::default()).expect("the table is small");
    Table {
        symbol: symbol.clone(),
        arguments,
        entries: tuples.into_iter().map(|tuple| (tuple, result(dice))).collect(),
    }
}
