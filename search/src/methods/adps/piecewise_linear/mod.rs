//! Piecewise-linear reduction pairs. Helpers and guards get their exact meaning on numbers, each annotated
//! symbol gets a decision tree over the tests that matter to it, and linear programming fills in the leaves.

mod cuts;
mod learn;
mod meaning;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use surely_kernel::arithmetic::{Affine, Exact, Rational, Region};
use surely_kernel::certificate::Step;
use surely_kernel::goals::AdpProblem;
use surely_kernel::interpretations::piecewise::{Algebra, Function, Piece, Tree};
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::piecewise_linear::PiecewiseLinear;
use surely_kernel::terms::{Symbol, Term};

use crate::analyses::sorts::{Sorts, active_size, annotated_rules};
use crate::engine::{Budget, Method};
use crate::solvers::lp::{Linear, Number, Program};
use crate::templates::linear::form::{Domain, Form, numbers};
use crate::templates::linear::ranking::{Candidate, Case, Strictness, integer_scale, make_strict};
use cuts::{Cuts, Direction, Instance};
use learn::{affine, branch};
use meaning::Meaning;

pub(crate) const NAME: &str = "piecewise_linear";

/// A case, with its share of the linear program.
const BYTES_PER_CASE: usize = 20_000;

/// The method, with the limits of its first round.
#[derive(Clone, Copy)]
pub(crate) struct Piecewise {
    /// For each attempt, how far from a test the counters get further breaks. `None` gives them none at all.
    radii: &'static [Option<i64>],
    size: usize,
    cases: usize,
    /// For the regions, and again for each linear program.
    work: usize,
}

impl Piecewise {
    pub(crate) const COARSE: Self = Self { radii: &[None, Some(0)], size: 600, cases: 100, work: 2_000_000 };
    pub(crate) const FINE: Self = Self { radii: &[None, Some(0), Some(2)], size: 3_000, cases: 400, work: 10_000_000 };
    pub(crate) const FINEST: Self = Self { radii: &[Some(1), Some(6)], size: 3_000, cases: 1_200, work: 30_000_000 };
}

impl Method for Piecewise {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        NAME
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        if annotated_rules(problem).all(|(_, rule)| rule.root().arity() == 0) {
            return None;
        }
        budget.admit(active_size(problem), self.size)?;
        let work = Work::limited_to(budget.grown(self.work) as u64);
        let step = find(problem, *self, &work, budget);
        if work.left() == 0 {
            budget.run_out();
        }
        step.map(|step| vec![Step::PiecewiseLinear(step)])
    }
}

/// What the function of an annotated symbol may do with an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// A step can change its value.
    Ignored,
    /// It has a finite sort: tests only.
    Tested,
    Counter,
}

/// The symbols of the left sides, in order, with the roles of their arguments.
type Roles<'a> = Vec<(&'a Symbol, Vec<Role>)>;

fn find(problem: &AdpProblem, method: Piecewise, work: &Work, budget: &Budget) -> Option<PiecewiseLinear> {
    let sorts = Sorts::of_problem(problem);
    let meaning = Meaning::find(problem, &sorts, work)?;
    let roles = roles(problem, &sorts, &meaning);
    if roles.iter().flat_map(|(_, roles)| roles).all(|&role| role == Role::Ignored) {
        return None;
    }
    let rules = annotated_rules(problem).chain(problem.flagged().iter());
    let mut functions = meaning.functions(rules.flat_map(|(_, rule)| rule.right_sides().chain([rule.lhs()])));
    let instances = instances(problem, &roles, &Algebra::new(&functions, work).ok()?, work)?;
    let cuts = cuts::find(&instances);
    let attempt = Attempt { problem, roles: &roles, instances: &instances, cuts: &cuts, method, work };
    let mut step = method.radii.iter().find_map(|&radius| attempt.run(radius, budget))?;
    step.functions.append(&mut functions);
    Some(step)
}

fn roles<'a>(problem: &'a AdpProblem, sorts: &Sorts, meaning: &Meaning) -> Roles<'a> {
    let mut roles = Roles::new();
    for symbol in annotated_rules(problem).map(|(_, rule)| rule.root()) {
        let role = |index| {
            let mut calls = problem.pairs().filter(|pair| pair.rhs.root() == Some(symbol));
            match calls.all(|pair| meaning.keeps_its_value(&pair.rhs.args()[index])) {
                false => Role::Ignored,
                true if meaning.is_counter(sorts.argument(symbol, index)) => Role::Counter,
                true => Role::Tested,
            }
        };
        if roles.iter().all(|(other, _)| *other != symbol) {
            roles.push((symbol, (0..symbol.arity()).map(role).collect()));
        }
    }
    roles
}

fn instances<'a>(problem: &'a AdpProblem, roles: &Roles, algebra: &Algebra, work: &Work) -> Option<Vec<Instance<'a>>> {
    let is_read = |term: &Term, index: usize| {
        roles.iter().any(|(symbol, roles)| term.root() == Some(symbol) && roles[index] != Role::Ignored)
    };
    let mut instances = Vec::new();
    for (adp, rule) in annotated_rules(problem) {
        let marked = problem.annotations_of(adp).iter().map(|mark| &mark.pair.rhs);
        let terms: Vec<&Term> = [rule.lhs()].into_iter().chain(marked).collect();
        let mut pieces = vec![Piece::default()];
        for term in &terms {
            for (_, argument) in term.args().iter().enumerate().filter(|(index, _)| is_read(term, *index)) {
                pieces = algebra.push(argument, false, pieces, work).ok()?;
            }
        }
        for (region, values) in pieces {
            let mut values = values.into_iter();
            let call = |term: &&'a Term| {
                let argument = |index| if is_read(term, index) { values.next() } else { Some(Affine::default()) };
                Some((term.root()?, (0..term.args().len()).map(argument).collect::<Option<_>>()?))
            };
            instances.push(Instance { adp, region, calls: terms.iter().map(call).collect::<Option<_>>()? });
        }
    }
    Some(instances)
}

struct Attempt<'a> {
    problem: &'a AdpProblem,
    roles: &'a Roles<'a>,
    instances: &'a [Instance<'a>],
    cuts: &'a FxHashMap<&'a Symbol, Cuts>,
    method: Piecewise,
    work: &'a Work,
}

impl Attempt<'_> {
    /// Gives a step with the functions of the annotated symbols only.
    fn run(&self, radius: Option<i64>, budget: &Budget) -> Option<PiecewiseLinear> {
        let most_cases = budget.fitting(budget.grown(self.method.cases), BYTES_PER_CASE);
        let mut lp = Program::new(self.method.work, budget);
        let (mut templates, mut leaves_left) = (FxHashMap::default(), most_cases);
        for (symbol, roles) in self.roles {
            let tests = tests(self.cuts.get(symbol)?, roles, radius);
            let tests: Vec<(&Direction, &[i64])> =
                tests.iter().map(|(direction, bounds)| (*direction, &bounds[..])).collect();
            let mut new_leaf = |region: &Region| {
                leaves_left = budget.or_run_out(leaves_left.checked_sub(1))?;
                Some(leaf(&mut lp, region, roles))
            };
            templates.insert(*symbol, template(&tests, &Region::default(), &mut new_leaf, self.work)?);
        }
        let mut candidates: Vec<Candidate> =
            annotated_rules(self.problem).map(|(id, rule)| Candidate { id, rule, cases: Vec::new() }).collect();
        let mut cases_left = most_cases;
        for instance in self.instances {
            let candidate = candidates.iter_mut().find(|candidate| candidate.id == instance.adp)?;
            let cases = self.cases(instance, candidate.rule.branches().len(), &templates, cases_left);
            let cases = budget.or_run_out(cases)?;
            cases_left = budget.or_run_out(cases_left.checked_sub(cases.len()).filter(|_| !budget.stopped()))?;
            candidate.cases.extend(cases);
        }
        let strict = make_strict(&mut lp, &candidates, Strictness::Wide)?.into_iter().map(|(adp, _)| adp).collect();

        let mut all = Vec::new();
        templates.values().for_each(|tree| {
            _ = solved(tree, &mut |linear| {
                all.push(lp.evaluate(linear).to_rational());
                Rational::default()
            })
        });
        let scale = integer_scale(&all)?;
        let function = |(symbol, _): &(&Symbol, _)| Function {
            symbol: (*symbol).clone(),
            annotated: true,
            value: solved(&templates[symbol], &mut |linear| lp.evaluate(linear).to_rational() * &scale),
        };
        Some(PiecewiseLinear { functions: self.roles.iter().map(function).collect(), strict })
    }

    /// Splits the instance until each call reaches one leaf.
    fn cases(
        &self,
        instance: &Instance,
        branches: usize,
        templates: &FxHashMap<&Symbol, Tree<Form>>,
        most: usize,
    ) -> Option<Vec<Case>> {
        let marks = self.problem.annotations_of(instance.adp);
        let mut cases = vec![(instance.region.clone(), vec![Form::default(); branches])];
        for (place, (symbol, arguments)) in instance.calls.iter().enumerate() {
            let Some(template) = templates.get(symbol) else { continue };
            let columns: Vec<Vec<Number>> =
                [vec![Number::ONE]].into_iter().chain(arguments.iter().map(numbers)).collect();
            for (region, drops) in std::mem::take(&mut cases) {
                for (part, leaf) in template.cases(arguments, region, self.work).ok()? {
                    let (mut value, mut drops) = (Form::default(), drops.clone());
                    leaf.0.iter().zip(&columns).for_each(|(factor, column)| value.add_product(factor, column));
                    match place.checked_sub(1) {
                        None => drops.fill(value),
                        Some(mark) => drops[marks[mark].branch].add_scaled(&Number::from(-1), &value),
                    }
                    cases.push((part, drops));
                }
                (cases.len() <= most).then_some(())?;
            }
        }
        let case = |(region, drops)| Case { domain: Domain::new(&region), drops, provisos: Vec::new() };
        Some(cases.into_iter().map(case).collect())
    }
}

/// The tests of a template, with those on finite sorts first.
fn tests<'a>(cuts: &'a Cuts, roles: &[Role], radius: Option<i64>) -> Vec<(&'a Direction, Vec<i64>)> {
    let involves =
        |direction: &Direction, role| direction.iter().zip(roles).any(|(&factor, &own)| factor != 0 && own == role);
    let widened = |(direction, bounds): (&'a Direction, &BTreeSet<i64>)| {
        let radius = if involves(direction, Role::Counter) { radius? } else { 0 };
        let near: BTreeSet<i64> = bounds.iter().flat_map(|bound| bound - radius..=bound + radius).collect();
        (!involves(direction, Role::Ignored)).then(|| (direction, near.into_iter().collect()))
    };
    let mut tests: Vec<_> = cuts.iter().rev().filter_map(widened).collect();
    tests.sort_by_key(|(direction, _)| involves(direction, Role::Counter));
    tests
}

/// A decision tree that is balanced in each direction, without the tests whose outcome is known.
fn template(
    tests: &[(&Direction, &[i64])],
    region: &Region,
    new_leaf: &mut impl FnMut(&Region) -> Option<Form>,
    work: &Work,
) -> Option<Tree<Form>> {
    /// A reader of certificates limits how deep JSON may nest.
    const MAX_DEPTH: u32 = 40;
    (tests.iter().map(|(_, bounds)| usize::BITS - bounds.len().leading_zeros()).sum::<u32>() <= MAX_DEPTH)
        .then_some(())?;
    let Some((&(direction, bounds), rest)) = tests.split_first() else { return new_leaf(region).map(Tree::Linear) };
    let (below, above) = bounds.split_at(bounds.len() / 2);
    let Some((bound, above)) = above.split_first() else { return template(rest, region, new_leaf, work) };
    let test = affine(&[&[-bound], direction.as_slice()].concat());
    let mut side = |part: &Region, bounds| template(&[&[(direction, bounds)], rest].concat(), part, new_leaf, work);
    match (region.part(&test, false, work).ok()?, region.part(&test, true, work).ok()?) {
        (Some(yes), Some(no)) => Some(branch(test, side(&yes, above)?, side(&no, below)?)),
        (Some(_), None) => side(region, above),
        (None, _) => side(region, below),
    }
}

/// An unknown form that is non-negative on the region. On a box, the unknowns are the value at the least
/// corner and the slopes, so that most of this demand is met by their bounds.
fn leaf(lp: &mut Program, region: &Region, roles: &[Role]) -> Form {
    let domain = Domain::new(region);
    let least = domain.is_box().then_some(Number::ZERO);
    let mut form = Form(vec![Linear::default(); roles.len() + 1]);
    form.0[0] = lp.unknown(least.clone(), None).into();
    for index in (0..roles.len()).filter(|&index| roles[index] == Role::Counter) {
        let (lower, upper) = domain.bounds(index);
        if upper.as_ref() != Some(&lower) {
            let slope = lp.unknown(least.clone().filter(|_| upper.is_none()), None);
            form.0[index + 1] = slope.into();
            form.0[0].add_term(&-&lower, slope);
        }
    }
    domain.require(lp, &form, &Linear::default());
    form
}

/// The tree with numbers for its unknowns, and without the tests that make no difference.
fn solved(tree: &Tree<Form>, value: &mut impl FnMut(&Linear) -> Rational) -> Tree {
    match tree {
        Tree::Linear(form) => Tree::Linear(Affine(form.0.iter().map(|linear| Exact(value(linear))).collect())),
        Tree::If { test, then, otherwise } => match (solved(then, value), solved(otherwise, value)) {
            (then, otherwise) if then == otherwise => then,
            (then, otherwise) => branch(test.clone(), then, otherwise),
        },
    }
}
