//! The calls on skeletons that a ground start term leads to, with the probabilities of their results.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::Strategy;
use surely_kernel::arithmetic::Exact;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{Goal, StartClaim, StartProblem};
use surely_kernel::limits::Work;
use surely_kernel::rules::start::returns::{Call, Entry, Returns, opaque};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Substitution, Symbol, Term, View, matches};

use crate::analyses::calls::matching_rules;
use crate::engine::{Budget, Method};
use crate::solvers::equations::rounding::{Aim, below};
use crate::solvers::equations::{Equations, Product, Side};

pub(crate) const NAME: &str = "returns";
/// The limits of the first round.
const CALLS: usize = 60;
const WORK: usize = 100_000;
/// From this age on, a table would not fit a certificate.
const LAST_AGE: u8 = 10;

/// A YES, where the table is finite and the start stops surely.
#[derive(Clone)]
pub(crate) struct AllReturn;

impl Method for AllReturn {
    type Subject = StartProblem;

    fn name(&self) -> &'static str {
        NAME
    }

    fn find(&mut self, problem: &StartProblem, budget: &Budget) -> Option<Vec<Step>> {
        (*problem.claim() != StartClaim::Finite).then_some(())?;
        let table = Table::new(problem, budget)?;
        if table.may_grow {
            return budget.or_run_out(None);
        }
        let step = table.step(budget)?;
        budget.apply(&Goal::Start(problem.clone()), &step).is_ok().then(|| vec![step])
    }
}

pub(crate) struct Table {
    /// Each call, and its results with the numbers of their unknowns.
    calls: Vec<(Term, Vec<(Term, usize)>)>,
    equations: Equations,
    /// Whether something was left out, and a larger budget could buy more.
    pub may_grow: bool,
    is_complete: bool,
}

impl Table {
    /// `None` if the rule does not apply.
    pub(crate) fn new(problem: &StartProblem, budget: &Budget) -> Option<Self> {
        let rules = problem.rules();
        (problem.strategy() == Strategy::Innermost && problem.start().variable_bound() == 0).then_some(())?;
        rules.require_plain(rules, &budget.work()).ok()?;
        let age = budget.age().min(LAST_AGE);
        let mut explorer = Explorer {
            rules,
            inspected: rules.inspected().into_iter().collect(),
            most_calls: (CALLS + rules.len()) << age,
            most_results: 4 + 4 * usize::from(age),
            largest: problem.start().size() + rules.iter().map(|(_, rule)| rule.size()).max()? + (6 << age),
            table: Self { calls: Vec::new(), equations: Equations::default(), may_grow: false, is_complete: true },
            places: FxHashMap::default(),
            callers: Vec::new(),
            pending: Default::default(),
            work: Work::limited_to(budget.grown(budget.allowance(WORK)) as u64),
        };
        let finished = explorer.run(problem.start(), budget);
        let mut table = explorer.table;
        table.is_complete &= finished.is_some();
        table.may_grow = !table.is_complete && budget.age() < LAST_AGE;
        Some(table)
    }

    pub(crate) fn step(&self, budget: &Budget) -> Option<Step> {
        let numbers =
            below(&self.equations, Aim { precision: budget.precision(), wants_exact: self.is_complete }, budget)?;
        let entry = |(term, unknown): &(Term, usize)| {
            numbers[*unknown].clone().map(|[low, high]| Entry {
                term: term.clone(),
                low: Exact(low),
                high: Exact(high),
            })
        };
        let call = |(call, results): &(Term, Vec<_>)| Call {
            call: call.clone(),
            results: results.iter().filter_map(entry).collect(),
        };
        let calls = self.calls.iter().map(call).filter(|call| !call.results.is_empty());
        Some(Step::Returns(Returns { calls: calls.collect() }))
    }
}

/// The skeletons that a term may return, each with one way to get it.
type Outcomes = Vec<(Term, Vec<usize>)>;

struct Explorer<'a> {
    rules: &'a RuleSet,
    inspected: FxHashSet<&'a Symbol>,
    most_calls: usize,
    most_results: usize,
    /// The most symbols in a call or a result.
    largest: usize,
    table: Table,
    places: FxHashMap<Term, usize>,
    callers: Vec<FxHashSet<usize>>,
    /// The calls whose sides are out of date. New calls wait behind those whose callees have gained a result.
    pending: VecDeque<usize>,
    work: Work,
}

impl Explorer<'_> {
    /// Until no call gains a result. Then the start term is looked at again, as its later calls need earlier results.
    fn run(&mut self, start: &Term, budget: &Budget) -> Option<()> {
        let mut is_pending = FxHashSet::default();
        loop {
            self.outcomes(start, &Substitution::default(), None)?;
            if self.pending.is_empty() {
                return Some(());
            }
            while let Some(place) = self.pending.pop_front() {
                is_pending.remove(&place);
                if self.update(place).filter(|_| !budget.stopped())? {
                    let mut callers = Vec::from_iter(self.callers[place].iter().copied());
                    callers.sort_unstable();
                    for caller in callers.into_iter().filter(|&caller| is_pending.insert(caller)) {
                        self.pending.push_front(caller);
                    }
                }
            }
        }
    }

    /// Writes the sides of a call anew, and says if it has gained a result.
    fn update(&mut self, place: usize) -> Option<bool> {
        let (call, known) = (self.table.calls[place].0.clone(), self.table.calls[place].1.len());
        let rules = matching_rules(self.rules, &call, &self.work)?;
        let mut products: Vec<(Term, usize, Product)> = Vec::new();
        for (side, (_, rule)) in rules.iter().enumerate() {
            let matcher = matches(rule.lhs(), &call)?;
            for branch in rule.branches() {
                let outcomes = self.outcomes(&branch.rhs, &matcher, Some(place))?.into_iter();
                products.extend(
                    outcomes.map(|(result, factors)| {
                        (result, side, Product { weight: branch.probability.clone(), factors })
                    }),
                );
            }
        }
        let Table { calls, equations, is_complete, .. } = &mut self.table;
        let results = &mut calls[place].1;
        results.iter().for_each(|(_, unknown)| equations.0[*unknown] = vec![Side::new(); rules.len()]);
        for (result, side, product) in products {
            if results.iter().all(|(other, _)| *other != result)
                && results.len() < self.most_results
                && result.size() <= self.largest
            {
                results.push((result.clone(), equations.0.len()));
                equations.0.push(vec![Side::new(); rules.len()]);
            }
            match results.iter().find(|(other, _)| *other == result) {
                Some((_, unknown)) => equations.0[*unknown][side].push(product),
                None => *is_complete = false,
            }
        }
        Some(results.len() > known)
    }

    /// As the kernel weighs a term.
    fn outcomes(&mut self, term: &Term, matcher: &Substitution, caller: Option<usize>) -> Option<Outcomes> {
        let View::App(symbol, arguments) = term.view() else { return Some(vec![(matcher.apply(term), Vec::new())]) };
        let mut tuples: Vec<(Vec<Term>, Vec<usize>)> = vec![Default::default()];
        for argument in arguments {
            let choices = self.outcomes(argument, matcher, caller)?;
            self.work.spend(8 * tuples.len() * choices.len()).ok()?;
            let longer = |(tuple, factors): &(Vec<Term>, Vec<usize>), (choice, more): &(Term, Vec<usize>)| {
                ([&tuple[..], std::slice::from_ref(choice)].concat(), [&factors[..], more].concat())
            };
            tuples = tuples.iter().flat_map(|tuple| choices.iter().map(|choice| longer(tuple, choice))).collect();
        }
        let mut outcomes = Outcomes::new();
        for (tuple, factors) in tuples {
            let skeleton = term.with_args(tuple);
            if !self.rules.defines(symbol) {
                outcomes.push((if self.inspected.contains(symbol) { skeleton } else { opaque() }, factors));
            } else if !self.places.contains_key(&skeleton)
                && matching_rules(self.rules, &skeleton, &self.work)?.is_empty()
            {
                outcomes.push((opaque(), factors));
            } else if let Some(callee) = self.place(skeleton) {
                self.callers[callee].extend(caller);
                let results = self.table.calls[callee].1.iter();
                outcomes
                    .extend(results.map(|(result, unknown)| (result.clone(), [&factors[..], &[*unknown]].concat())));
            }
        }
        Some(outcomes)
    }

    /// The place of a call, unless it is beyond the limits.
    fn place(&mut self, call: Term) -> Option<usize> {
        if let Some(&place) = self.places.get(&call) {
            return Some(place);
        }
        let place = self.table.calls.len();
        if place >= self.most_calls || call.size() > self.largest {
            self.table.is_complete = false;
            return None;
        }
        self.places.insert(call.clone(), place);
        self.table.calls.push((call, Vec::new()));
        self.callers.push(FxHashSet::default());
        self.pending.push_back(place);
        Some(place)
    }
}
