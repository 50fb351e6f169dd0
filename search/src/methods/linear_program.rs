//! Linear interpretations found by exact linear programming, with no bound on their numbers.
//!
//! In the value of a term, coefficients multiply the constants below them. So each attempt fixes one of the
//! two, and solves for the other.

use rustc_hash::FxHashMap;
use surely_kernel::adp::AdpProblem;
use surely_kernel::goal::SystemProblem;
use surely_kernel::interpretation::{Function, Interpretation};
use surely_kernel::number::{Exact, Rational};
use surely_kernel::polynomial::{Factor, Monomial};
use surely_kernel::rule::{Rule, RuleId};
use surely_kernel::rule_set::RuleSet;
use surely_kernel::rules::monotone_order::MonotoneOrder;
use surely_kernel::rules::reduction_pair::{ReductionPair, StrictBranch};
use surely_kernel::rules::wide::function;
use surely_kernel::rules::wide::piecewise::PiecewiseLinear;
use surely_kernel::rules::wide::region::Affine;
use surely_kernel::step::Step;
use surely_kernel::term::{Symbol, Term, View};
use surely_kernel::{Scope, Strategy};

use super::entry::{is_blocked_by_duplication, wants_adps};
use crate::context::Context;
use crate::lp::form::{Domain, Form};
use crate::lp::ranking::{Candidate, Case, Strictness, expectation, integer_scale, make_strict};
use crate::lp::{Linear, Number, Program};
use crate::method::{Find, Method};
use crate::wide::sorts::{Sorts, annotated_rules};

const NAME: &str = "linear_program";

/// The most symbols in the rules, and the most pivots.
#[derive(Clone, Copy)]
struct Budget(usize, usize);

const SMALL: Budget = Budget(1_000, 200);
const LARGE: Budget = Budget(20_000, 5_000);

pub(crate) const METHODS: &[Method] = &[
    Method::new(NAME, 0, Find::Adp(count_calls)),
    Method::new(NAME, 1, Find::Adp(|problem, context| reduction_pair(problem, SMALL, context))),
    Method::new(NAME, 1, Find::System(|system, context| monotone_order(system, SMALL, context))),
    Method::new(NAME, 4, Find::Adp(|problem, context| reduction_pair(problem, LARGE, context))),
    Method::new(NAME, 4, Find::System(|system, context| monotone_order(system, LARGE, context))),
];

/// Every annotated symbol is 1. This needs no program, and settles all systems of tail calls that it can.
fn count_calls(problem: &AdpProblem, context: &Context) -> Option<Step> {
    let (mut strict, mut functions) = (Vec::new(), Functions::default());
    for (adp, rule) in annotated_rules(problem) {
        let calls = |branch| problem.annotations_in(adp, branch).len();
        let weighted = rule.branches().iter().enumerate();
        let mean: Rational =
            weighted.map(|(at, branch)| &branch.probability * Rational::from_integer(calls(at).into())).sum();
        if Number::from(mean) > Number::ONE {
            return None;
        }
        strict.extend((0..rule.branches().len()).find(|&at| calls(at) == 0).map(|branch| (adp, branch)));
        functions.insert(rule.root(), true, Form(vec![Number::ONE.into()]));
    }
    let interpretation = functions.read(&Program::new(0, &|| false))?;
    if strict.is_empty() { None } else { constant_step(problem, interpretation, strict, context) }
}

/// The step for constants of annotated symbols. All other symbols are 0, which a rule with a variable as a
/// branch does not allow in the paper's processor. The wider one asks nothing of such rules.
fn constant_step(
    problem: &AdpProblem,
    interpretation: Interpretation,
    strict: Vec<(RuleId, usize)>,
    context: &Context,
) -> Option<Step> {
    if !is_collapsing(problem) {
        return Some(Step::ReductionPair(ReductionPair { interpretation, strict: branches(strict) }));
    }
    let function = |Function { symbol, annotated, components }: Function| {
        let mut numbers = vec![Exact(Rational::default()); symbol.arity() + 1];
        numbers[0] = components[0][0].coefficient.clone();
        function::Function { symbol, annotated, value: function::Tree::Linear(Affine(numbers)) }
    };
    let functions = interpretation.functions.into_iter().map(function).collect();
    let strict = strict.into_iter().map(|(adp, _)| adp).collect();
    allows_wide_steps(context).then_some(Step::PiecewiseLinear(PiecewiseLinear { functions, strict }))
}

fn is_collapsing(problem: &AdpProblem) -> bool {
    problem.flagged().iter().flat_map(|(_, rule)| rule.right_sides()).any(|rhs| rhs.as_var().is_some())
}

fn allows_wide_steps(context: &Context) -> bool {
    context.scope() == Scope::All && context.is_enabled(crate::wide::PIECEWISE)
}

/// What an attempt solves for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unknowns {
    /// The constants of annotated symbols. Their coefficients are 0.
    Calls,
    /// The functions of annotated symbols. Terms are measured by their size.
    Coefficients,
    /// All constants. The coefficients of annotated symbols are 1.
    Constants,
}

fn reduction_pair(problem: &AdpProblem, budget: Budget, context: &Context) -> Option<Step> {
    let sorts = Sorts::of_problem(problem, budget.0)?;
    let has_arguments = annotated_rules(problem).any(|(_, rule)| rule.root().arity() > 0);
    let attempts = [Unknowns::Calls, Unknowns::Coefficients, Unknowns::Constants];
    attempts[..if has_arguments { 3 } else { 1 }]
        .iter()
        .find_map(|&unknowns| attempt(problem, &sorts, unknowns, budget, context))
}

fn attempt(problem: &AdpProblem, sorts: &Sorts, unknowns: Unknowns, budget: Budget, context: &Context) -> Option<Step> {
    let stop = || context.stopped();
    let (mut lp, mut functions) = (Program::new(budget.1, &stop), Functions::default());
    let is_constant = unknowns == Unknowns::Calls && (allows_wide_steps(context) || !is_collapsing(problem));
    if !is_constant {
        let is_measured = |symbol| sorts.is_matched(symbol) && !problem.flagged().defines(symbol);
        for symbol in sorts.symbols() {
            let counted = sorts.size_arguments(symbol).into_iter().map(|counts| counts && is_measured(symbol));
            let is_step = unknowns == Unknowns::Coefficients && is_measured(symbol) && symbol.arity() > 0;
            let constant = lp.unknown(Some(i64::from(is_step).into()), None);
            functions.insert_shape(symbol, constant.into(), counted.map(i64::from));
        }
        functions.raise_coefficients(problem.flagged())?;
        for (_, rule) in problem.flagged().iter() {
            Domain::default().require(&mut lp, &expectation(rule, &functions.drops(rule)?), &Linear::default());
        }
    }
    if unknowns == Unknowns::Coefficients {
        functions.fix_least_constants(&mut lp)?;
        lp = Program::new(budget.1, &stop);
    }
    for (_, rule) in annotated_rules(problem) {
        let coefficient = |place| match unknowns {
            Unknowns::Calls if place > 0 => Linear::default(),
            Unknowns::Constants if place > 0 => Number::ONE.into(),
            _ => lp.non_negative().into(),
        };
        if !functions.places.contains_key(&(rule.root(), true)) {
            functions.insert(rule.root(), true, Form((0..=rule.root().arity()).map(coefficient).collect()));
        }
    }
    let mut candidates = Vec::new();
    for (id, rule) in annotated_rules(problem) {
        let mut drops = vec![functions.value(rule.lhs(), true)?; rule.branches().len()];
        for mark in problem.annotations_of(id) {
            drops[mark.branch].add_scaled(&Number::from(-1), &functions.value(&mark.pair.rhs, true)?);
        }
        let provisos = if !is_constant && problem.flagged().contains(id) { functions.drops(rule)? } else { Vec::new() };
        candidates.push(Candidate { id, rule, cases: vec![Case { domain: Domain::default(), drops, provisos }] });
    }
    let strict = make_strict(&mut lp, &candidates, Strictness::Branch)?;
    let interpretation = functions.read(&lp)?;
    if is_constant {
        return constant_step(problem, interpretation, strict, context);
    }
    Some(Step::ReductionPair(ReductionPair { interpretation, strict: branches(strict) }))
}

/// For duplicating systems: rule removal or, with the paper's rules, an order in which every rule is strict.
fn monotone_order(system: &SystemProblem, budget: Budget, context: &Context) -> Option<Step> {
    let rules = system.rules();
    let applies = system.strategy() == Strategy::Full && is_blocked_by_duplication(system);
    if !applies || !wants_adps(system, context) || rules.size() > budget.0 {
        return None;
    }
    let stop = || context.stopped();
    let (mut lp, mut functions) = (Program::new(budget.1, &stop), Functions::default());
    for symbol in Sorts::new(rules.iter().map(|(_, rule)| rule)).symbols() {
        functions.insert_shape(symbol, lp.non_negative().into(), std::iter::repeat_n(1, symbol.arity()));
    }
    functions.raise_coefficients(rules)?;
    let candidate = |(id, rule)| {
        let case = Case { domain: Domain::default(), drops: functions.drops(rule)?, provisos: Vec::new() };
        Some(Candidate { id, rule, cases: vec![case] })
    };
    let candidates: Vec<Candidate> = rules.iter().map(candidate).collect::<Option<_>>()?;
    let strict = branches(make_strict(&mut lp, &candidates, Strictness::Branch)?);
    let order = MonotoneOrder { interpretation: functions.read(&lp)?, strict };
    if order.strict.len() == rules.len() {
        return Some(Step::MonotoneOrder(order));
    }
    (context.scope() == Scope::All && context.is_enabled("rule_removal")).then_some(Step::RuleRemoval(order))
}

fn branches(strict: Vec<(RuleId, usize)>) -> Vec<StrictBranch> {
    strict.into_iter().map(|(rule, branch)| StrictBranch { rule, branch }).collect()
}

/// A form in the arguments of each symbol, annotated or not. A symbol without one is 0.
#[derive(Default)]
struct Functions<'a> {
    forms: Vec<(&'a Symbol, bool, Form)>,
    places: FxHashMap<(&'a Symbol, bool), usize>,
}

impl<'a> Functions<'a> {
    fn insert(&mut self, symbol: &'a Symbol, annotated: bool, form: Form) {
        self.places.entry((symbol, annotated)).or_insert_with(|| {
            self.forms.push((symbol, annotated, form));
            self.forms.len() - 1
        });
    }

    fn insert_shape(&mut self, symbol: &'a Symbol, constant: Linear, coefficients: impl Iterator<Item = i64>) {
        let coefficients = coefficients.map(|coefficient| Number::from(coefficient).into());
        self.insert(symbol, false, Form([constant].into_iter().chain(coefficients).collect()));
    }

    /// `None` if unknowns would multiply.
    fn value(&self, term: &Term, annotated: bool) -> Option<Form> {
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
    fn drops(&self, rule: &Rule) -> Option<Vec<Form>> {
        let left = self.value(rule.lhs(), false)?;
        rule.right_sides().map(|rhs| Some(left.clone().minus(&self.value(rhs, false)?))).collect()
    }

    /// Raises the coefficients of defined symbols until no rule gives a variable more weight, in expectation,
    /// than its left side has. Fails if they keep growing, as they do when a function is not linear.
    fn raise_coefficients(&mut self, rules: &RuleSet) -> Option<()> {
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

    fn fix_least_constants(&mut self, lp: &mut Program) -> Option<()> {
        let mut total = Linear::default();
        self.forms.iter().for_each(|(_, _, form)| total.add_scaled(&Number::ONE, &form.0[0]));
        lp.minimize(&total).ok()?;
        self.forms.iter_mut().for_each(|(_, _, form)| form.0[0] = lp.evaluate(&form.0[0]).into());
        Some(())
    }

    /// The solution, over the naturals. Scaling all constants by one factor keeps every inequality, and so
    /// does scaling all functions of annotated symbols.
    fn read(&self, lp: &Program) -> Option<Interpretation> {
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
