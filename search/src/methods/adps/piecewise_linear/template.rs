//! A decision tree for each annotated symbol, and the linear program for its leaves.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use surely_kernel::arithmetic::{Affine, Exact, Rational, Region};
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::AdpProblem;
use surely_kernel::interpretations::piecewise::{Function, Tree};
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::piecewise_linear::PiecewiseLinear;
use surely_kernel::terms::Symbol;

use super::cuts::{Cuts, Direction, Instance};
use super::learn::{affine, branch};
use super::{Aim, Piecewise, Role, Roles};
use crate::analyses::sorts::annotated_rules;
use crate::engine::Budget;
use crate::solvers::lp::{Linear, Number, Program};
use crate::templates::linear::form::{Domain, Form, numbers};
use crate::templates::linear::ranking::{Candidate, Case, Strictness, expectation, integer_scale, make_strict};

/// A case, with its share of the linear program.
const BYTES_PER_CASE: usize = 20_000;

pub(super) struct Attempt<'a> {
    pub problem: &'a AdpProblem,
    pub roles: &'a Roles<'a>,
    pub instances: &'a [Instance<'a>],
    pub cuts: &'a FxHashMap<&'a Symbol, Cuts>,
    pub aim: Aim<'a>,
    pub method: Piecewise,
    pub work: &'a Work,
}

impl Attempt<'_> {
    /// Gives a step with the functions of the annotated symbols only.
    pub(super) fn run(&self, radius: Option<i64>, budget: &Budget) -> Option<PiecewiseLinear> {
        let most_cases = budget.fitting(budget.grown(self.method.cases), BYTES_PER_CASE);
        let mut lp = Program::new(self.method.work, budget);
        let (mut templates, mut leaves_left) = (FxHashMap::default(), most_cases);
        let no_cuts = Cuts::new();
        for (symbol, roles) in self.roles {
            let tests = tests(self.cuts.get(symbol).unwrap_or(&no_cuts), roles, radius);
            let tests: Vec<(&Direction, &[i64])> =
                tests.iter().map(|(direction, bounds)| (*direction, &bounds[..])).collect();
            let mut new_leaf = |region: &Region| {
                leaves_left = budget.or_run_out(leaves_left.checked_sub(1))?;
                Some(leaf(&mut lp, region, roles, self.aim))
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
        let strict = self.solve(&mut lp, candidates)?;

        let mut all = Vec::new();
        templates.values().for_each(|tree| {
            _ = solved(tree, &mut |linear| {
                all.push(lp.evaluate(linear).to_rational());
                Rational::default()
            })
        });
        let scale = if matches!(self.aim, Aim::Removal(_)) { integer_scale(&all)? } else { Number::ONE.to_rational() };
        let function = |(symbol, _): &(&Symbol, _)| Function {
            symbol: (*symbol).clone(),
            annotated: true,
            value: solved(&templates[symbol], &mut |linear| lp.evaluate(linear).to_rational() * &scale),
        };
        Some(PiecewiseLinear { functions: self.roles.iter().map(function).collect(), strict })
    }

    /// Gives the strict ADPs.
    fn solve(&self, lp: &mut Program, candidates: Vec<Candidate>) -> Option<BTreeSet<RuleId>> {
        let (wanted, weak): (Vec<_>, Vec<_>) = candidates.into_iter().partition(|candidate| match self.aim {
            Aim::Removal(_) => true,
            Aim::Count { wanted, .. } => wanted.contains(&candidate.id),
            Aim::Level(_) => false,
        });
        for Candidate { rule, cases, .. } in &weak {
            cases.iter().for_each(|case| case.domain.require(lp, &expectation(rule, &case.drops), &Linear::default()));
        }
        let strict = match self.aim {
            Aim::Removal(_) => make_strict(lp, &wanted, Strictness::Wide)?,
            Aim::Count { .. } => make_strict(lp, &wanted, Strictness::Counted)?,
            Aim::Level(_) => lp.solve().ok().map(|()| Vec::new())?,
        };
        Some(strict.into_iter().map(|(adp, _)| adp).collect())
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
fn leaf(lp: &mut Program, region: &Region, roles: &[Role], aim: Aim) -> Form {
    let domain = Domain::new(region);
    let least = domain.is_box().then_some(Number::ZERO);
    let mut form = Form(vec![Linear::default(); roles.len() + 1]);
    form.0[0] = lp.unknown(least.clone(), None).into();
    let has_slope = |role: Role| match aim {
        Aim::Level(_) => true,
        Aim::Count { is_bounded: true, .. } => false,
        Aim::Removal(_) | Aim::Count { .. } => role == Role::Counter,
    };
    for index in (0..roles.len()).filter(|&index| has_slope(roles[index])) {
        let (lower, upper) = domain.bounds(index);
        if upper.as_ref() != Some(&lower) {
            let slope = lp.unknown(least.clone().filter(|_| upper.is_none()), None);
            form.0[index + 1] = slope.into();
            form.0[0].add_term(&-&lower, slope);
        }
    }
    domain.require(lp, &form, &Linear::default());
    for index in (0..roles.len()).filter(|_| matches!(aim, Aim::Level(_))) {
        let mut rest = form.clone();
        rest.place(index + 1).add_constant(&Number::from(-1));
        domain.require(lp, &rest, &Linear::default());
    }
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
