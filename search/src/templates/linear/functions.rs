//! A linear interpretation with no bound on its numbers.
//!
//! In the value of a term, coefficients multiply the constants below them. So only one of the two can be unknown.

use rustc_hash::FxHashMap;
use surely_kernel::arithmetic::{Exact, Factor, Monomial, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::interpretations::multilinear::{Function, Interpretation, StrictBranch};
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Symbol, Term, View};

use super::form::Form;
use super::ranking::{expectation, integer_scale};
use crate::solvers::lp::{Linear, Number, Program};

/// The name of the methods that use these functions.
pub(crate) const LINEAR_PROGRAM: &str = "linear_program";

/// The limits of a method's first round.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The most symbols in the rules.
    pub size: usize,
    pub work: usize,
}

pub(crate) fn branches(strict: Vec<(RuleId, usize)>) -> Vec<StrictBranch> {
    strict.into_iter().map(|(rule, branch)| StrictBranch { rule, branch }).collect()
}

/// A form in the arguments of each symbol, annotated or not. A symbol without one is 0.
#[derive(Clone, Default)]
pub(crate) struct Functions<'a> {
    forms: Vec<(&'a Symbol, bool, Form)>,
    places: FxHashMap<(&'a Symbol, bool), usize>,
}

impl<'a> Functions<'a> {
    pub(crate) fn insert(&mut self, symbol: &'a Symbol, annotated: bool, form: Form) {
        self.places.entry((symbol, annotated)).or_insert_with(|| {
            self.forms.push((symbol, annotated, form));
            self.forms.len() - 1
        });
    }

    pub(crate) fn insert_shape(
        &mut self,
        symbol: &'a Symbol,
        constant: Linear,
        coefficients: impl Iterator<Item = i64>,
    ) {
        let coefficients = coefficients.map(|coefficient| Number::from(coefficient).into());
        self.insert(symbol, false, Form([constant].into_iter().chain(coefficients).collect()));
    }

    pub(crate) fn has(&self, symbol: &Symbol, annotated: bool) -> bool {
        self.places.contains_key(&(symbol, annotated))
    }

    /// `None` if unknowns would multiply.
    pub(crate) fn value(&self, term: &Term, annotated: bool) -> Option<Form> {
        let mut value = Form::default();
        match term.view() {
            View::Var(var) => *value.place(var.0 as usize + 1) = Number::ONE.into(),
            View::App(symbol, arguments) => {
                let Some(&place) = self.places.get(&(symbol, annotated)) else { return Some(value) };
                let (constant, coefficients) = self.forms[place].2.0.split_first()?;
                *value.place(0) = constant.clone();
                for (coefficient, argument) in coefficients.iter().zip(arguments) {
                    match coefficient.as_constant() {
                        Some(factor) if factor.is_zero() => {}
                        Some(factor) => value.add_scaled(factor, &self.value(argument, false)?),
                        None => {
                            let below = self.value(argument, false)?;
                            let numbers = below.0.iter().map(|linear| linear.as_constant().cloned());
                            value.add_product(coefficient, &numbers.collect::<Option<Vec<_>>>()?);
                        }
                    }
                }
            }
        }
        Some(value)
    }

    /// `[ℓ] − [r]` for each branch `r`.
    pub(crate) fn drops(&self, rule: &Rule) -> Option<Vec<Form>> {
        let left = self.value(rule.lhs(), false)?;
        rule.right_sides().map(|rhs| Some(left.clone().minus(&self.value(rhs, false)?))).collect()
    }

    /// Raises the coefficients of defined symbols until no rule gives a variable more weight, in expectation,
    /// than its left side has. Fails if they keep growing, as they do when a function is not linear.
    pub(crate) fn raise_coefficients(&mut self, rules: &RuleSet) -> Option<()> {
        const ROUNDS: usize = 8;
        const MAX_COEFFICIENT: i64 = 1 << 20;
        for _ in 0..ROUNDS {
            let mut stable = true;
            for (_, rule) in rules.iter() {
                while let Some((argument, deficit)) = self.deficit(rule)? {
                    let place = *self.places.get(&(rule.root(), false))?;
                    let coefficient = self.forms[place].2.place(argument + 1);
                    coefficient.add_constant(&deficit);
                    coefficient.as_constant().filter(|&number| *number <= MAX_COEFFICIENT.into())?;
                    stable = false;
                    // A recursive rule may never be met. The next round looks at it again.
                    if rule.right_sides().flat_map(Term::subterms).any(|term| term.root() == Some(rule.root())) {
                        break;
                    }
                }
            }
            if stable {
                return Some(());
            }
        }
        None
    }

    /// An argument of the left side whose coefficient is too small, and by how much. `None` if no argument
    /// can make up for a deficit.
    fn deficit(&self, rule: &Rule) -> Option<Option<(usize, Number)>> {
        let expected = expectation(rule, &self.drops(rule)?);
        let mut slopes =
            expected.0.iter().enumerate().skip(1).filter_map(|(at, slope)| Some((at, slope.as_constant()?)));
        let Some((place, slope)) = slopes.find(|(_, slope)| **slope < Number::ZERO) else { return Some(None) };
        let remedy = |(index, argument): (usize, &Term)| {
            let value = self.value(argument, false)?;
            let weight = value.0.get(place)?.as_constant().filter(|weight| weight.is_positive())?;
            Some((index, (&-slope / weight).to_rational().ceil().into()))
        };
        rule.lhs().args().iter().enumerate().find_map(remedy).map(Some)
    }

    /// Puts the solution for the unknowns in the function of a symbol that is not annotated.
    pub(crate) fn fix(&mut self, symbol: &'a Symbol, lp: &Program) {
        let Form(numbers) = &mut self.forms[self.places[&(symbol, false)]].2;
        numbers.iter_mut().for_each(|number| *number = lp.evaluate(number).into());
    }

    pub(crate) fn fix_least_constants(&mut self, lp: &mut Program) -> Option<()> {
        let mut total = Linear::default();
        self.forms.iter().for_each(|(_, _, form)| total.add_scaled(&Number::ONE, &form.0[0]));
        lp.minimize(&total).ok()?;
        self.forms.iter_mut().for_each(|(_, _, form)| form.0[0] = lp.evaluate(&form.0[0]).into());
        Some(())
    }

    /// The solution, with natural constants and annotated functions. Scaling all constants by one factor keeps every inequality, and so
    /// does scaling all functions of annotated symbols.
    pub(crate) fn read(&self, lp: &Program) -> Option<Interpretation> {
        let solved = |form: &Form| form.0.iter().map(|linear| lp.evaluate(linear).to_rational()).collect();
        let mut forms: Vec<(&Symbol, bool, Vec<Rational>)> =
            self.forms.iter().map(|(symbol, annotated, form)| (*symbol, *annotated, solved(form))).collect();
        let scale = integer_scale(forms.iter().filter(|form| !form.1).map(|form| &form.2[0]))?;
        forms.iter_mut().for_each(|form| form.2[0] *= &scale);
        let scale = integer_scale(forms.iter().filter(|form| form.1).flat_map(|form| &form.2))?;
        forms.iter_mut().filter(|form| form.1).flat_map(|form| &mut form.2).for_each(|number| *number *= &scale);
        let function = |(symbol, annotated, numbers): (&Symbol, bool, Vec<Rational>)| {
            let monomial = |(place, number): (usize, Rational)| Monomial {
                coefficient: Exact(number),
                factors: place.checked_sub(1).map(|argument| Factor(argument, 0)).into_iter().collect(),
            };
            let nonzero = numbers.into_iter().enumerate().filter(|(_, number)| *number != Rational::default());
            let monomials: Vec<Monomial> = nonzero.map(monomial).collect();
            (!monomials.is_empty()).then(|| Function { symbol: symbol.clone(), annotated, components: vec![monomials] })
        };
        Some(Interpretation { dimension: 1, functions: forms.into_iter().filter_map(function).collect() })
    }
}
