//! Invariants made of small linear inequalities, and piecewise-linear functions that decrease where they hold.
//!
//! All candidates are assumed at first. Those that a call breaks are dropped, until the rest is inductive.

use std::collections::BTreeMap;

use surely_kernel::arithmetic::{Affine, Region};
use surely_kernel::certificate::Step;
use surely_kernel::goals::{EnteredProblem, Goal};
use surely_kernel::interpretations::piecewise::{Algebra, Piece, Tree};
use surely_kernel::limits::Work;
use surely_kernel::rules::start::invariant::Invariant;
use surely_kernel::terms::{Symbol, Term};

use crate::analyses::sorts::{Sorts, active_size};
use crate::engine::{Budget, Method};
use crate::methods::adps::piecewise_linear::{Aim, Piecewise, Role, affine, analyse, branch};

pub(crate) const NAME: &str = "invariants";
/// The limits of the first round.
const MAX_SIZE: usize = 600;
const WORK: usize = 10_000_000;
/// The most counters of one symbol that an invariant speaks of.
const MAX_COUNTERS: usize = 4;
/// The greatest constant in a bound on one counter.
const MAX_CONSTANT: i64 = 3;
/// A reader of certificates limits how deep JSON may nest.
const MAX_INEQUALITIES: usize = 16;

#[derive(Clone)]
pub(crate) struct Inequalities(pub Piecewise);

impl Method for Inequalities {
    type Subject = EnteredProblem;

    fn name(&self) -> &'static str {
        NAME
    }

    fn find(&mut self, problem: &EnteredProblem, budget: &Budget) -> Option<Vec<Step>> {
        let adps = problem.adps();
        budget.admit(active_size(adps), MAX_SIZE)?;
        let (sorts, work) = (Sorts::of_problem(adps), Work::limited_to(budget.grown(WORK) as u64));
        // The invariant is about all symbols, and not only those of this component.
        let whole = problem.whole(&work).ok()?;
        let (functions, roles) = analyse(&whole, &sorts, &work)?;
        let mut claims: Claims = roles.iter().map(|(symbol, roles)| (*symbol, Claim::all(roles))).collect();
        budget.or_run_out(weaken(problem, &Algebra::new(&functions, &work).ok()?, &mut claims, &work))?;
        let trees = claims.iter().map(|(&symbol, claim)| Some((symbol.clone(), claim.tree(symbol.arity(), &work)?)));
        let mut invariants: Vec<(Symbol, Tree)> = trees.collect::<Option<_>>()?;
        invariants.retain(|(symbol, tree)| *tree != constant(0, symbol.arity()));
        (!invariants.is_empty()).then_some(())?;
        let mut step = Invariant { functions, invariants, strict: Default::default() };
        let tests = step.with_invariants();
        let found = self.0.search(adps, Aim::Removal(Some(&Algebra::new(&tests, &work).ok()?)), budget)?;
        (step.functions, step.strict) = (found.functions, found.strict);
        let step = Step::Invariant(step);
        budget.apply(&Goal::Entered(problem.clone()), &step).is_ok().then(|| vec![step])
    }
}

type Claims<'a> = BTreeMap<&'a Symbol, Claim>;

/// Forms in the arguments of a symbol that are not negative. If the symbol has an argument of a finite sort, as a
/// guard's result is, there is one list for its value 0 and one for the others.
struct Claim {
    guard: Option<usize>,
    cases: Vec<Vec<Affine>>,
}

impl Claim {
    fn all(roles: &[Role]) -> Self {
        let form = |constant: i64, summands: &[(usize, i64)]| {
            let mut numbers = [vec![constant], vec![0; roles.len()]].concat();
            summands.iter().for_each(|&(argument, factor)| numbers[argument + 1] += factor);
            affine(&numbers)
        };
        let counters: Vec<usize> =
            (0..roles.len()).filter(|&at| roles[at] == Role::Counter).take(MAX_COUNTERS).collect();
        let mut forms = vec![form(-1, &[])];
        for &one in &counters {
            forms.extend((1..=MAX_CONSTANT).rev().map(|least| form(-least, &[(one, 1)])));
            forms.extend((0..=MAX_CONSTANT).map(|most| form(most, &[(one, -1)])));
            for &other in counters.iter().filter(|&&other| other != one) {
                let relations = [(-1, 1), (0, 1), (1, 1), (0, 2)];
                forms.extend(relations.map(|(constant, factor)| form(constant, &[(one, factor), (other, -1)])));
            }
        }
        let guard = roles.iter().position(|&role| role == Role::Tested);
        Self { guard, cases: vec![forms; 1 + usize::from(guard.is_some())] }
    }

    /// The part of a region in which the arguments fall into a case.
    fn case(&self, case: usize, arguments: &[Affine], region: &Region, work: &Work) -> Option<Option<Region>> {
        let Some(guard) = self.guard else { return Some(Some(region.clone())) };
        region.part(&arguments[guard].minus(&affine(&[1]), work).ok()?, case == 0, work).ok()
    }

    /// A function that is 0 exactly where the claim holds, without the forms that follow from others.
    fn tree(&self, arity: usize, work: &Work) -> Option<Tree> {
        let mut trees = Vec::new();
        for forms in &self.cases {
            let mut needed = forms.clone();
            for place in (0..needed.len()).rev() {
                let form = needed.remove(place);
                if meet(Region::default(), needed.iter().cloned(), work)?
                    .is_some_and(|rest| rest.implies(&form, work) != Ok(true))
                {
                    needed.insert(place, form);
                }
            }
            (needed.len() <= MAX_INEQUALITIES).then_some(())?;
            trees.push(
                needed.into_iter().rfold(constant(0, arity), |rest, form| branch(form, rest, constant(1, arity))),
            );
        }
        match (self.guard, &trees[..]) {
            (Some(guard), [zero, others]) if zero != others => {
                let test: Vec<i64> = [-1].into_iter().chain((0..arity).map(|at| i64::from(at == guard))).collect();
                Some(branch(affine(&test), others.clone(), zero.clone()))
            }
            _ => trees.pop(),
        }
    }
}

fn constant(value: i64, arity: usize) -> Tree {
    Tree::Linear(affine(&[vec![value], vec![0; arity]].concat()))
}

/// The part of the region in which no form is negative. The outer `None` says that the work ran out.
fn meet(region: Region, forms: impl Iterator<Item = Affine>, work: &Work) -> Option<Option<Region>> {
    forms
        .into_iter()
        .try_fold(Some(region), |rest, form| rest.map_or(Some(None), |rest| rest.part(&form, false, work).ok()))
}

fn weaken(problem: &EnteredProblem, algebra: &Algebra, claims: &mut Claims, work: &Work) -> Option<()> {
    let rules = problem.adps().all();
    for call in problem.start().subterms() {
        keep_those_of(call, Region::default(), algebra, claims, work)?;
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (_, rule) in rules.iter() {
            for region in domain(rule.lhs(), algebra, claims, work)? {
                for call in rule.right_sides().flat_map(Term::subterms) {
                    has_changed |= keep_those_of(call, region.clone(), algebra, claims, work)?;
                }
            }
        }
    }
    Some(())
}

fn arguments(call: &Term, region: Region, algebra: &Algebra, work: &Work) -> Option<Vec<Piece>> {
    call.args()
        .iter()
        .try_fold(vec![(region, Vec::new())], |pieces, argument| algebra.push(argument, false, pieces, work).ok())
}

/// The values of the variables at which a left side meets its claim.
fn domain(lhs: &Term, algebra: &Algebra, claims: &Claims, work: &Work) -> Option<Vec<Region>> {
    let Some(claim) = claims.get(lhs.root()?) else { return Some(vec![Region::default()]) };
    let mut regions = Vec::new();
    for (region, values) in arguments(lhs, Region::default(), algebra, work)? {
        for (case, forms) in claim.cases.iter().enumerate() {
            let Some(part) = claim.case(case, &values, &region, work)? else { continue };
            let forms: Vec<Affine> = forms.iter().map(|form| form.at(&values, work).ok()).collect::<Option<_>>()?;
            regions.extend(meet(part, forms.into_iter(), work)?);
        }
    }
    Some(regions)
}

/// Drops the forms that the call may break in the region, and says if there are any.
fn keep_those_of(call: &Term, region: Region, algebra: &Algebra, claims: &mut Claims, work: &Work) -> Option<bool> {
    let Some(claim) = call.root().and_then(|root| claims.get_mut(root)) else { return Some(false) };
    let mut has_changed = false;
    for (region, values) in arguments(call, region, algebra, work)? {
        for case in 0..claim.cases.len() {
            let Some(part) = claim.case(case, &values, &region, work)? else { continue };
            let before = claim.cases[case].len();
            claim.cases[case]
                .retain(|form| form.at(&values, work).and_then(|own| part.implies(&own, work)) == Ok(true));
            has_changed |= claim.cases[case].len() < before;
        }
    }
    (work.left() > 0).then_some(has_changed)
}
