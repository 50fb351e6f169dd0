//! The expected number of steps of each constant of a grammar or a finite decision process, from linear equations.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::One;
use surely_kernel::Growth;
use surely_kernel::arithmetic::{Exact, Monomial, Rational};
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::RuntimeProblem;
use surely_kernel::interpretations::multilinear::{Function, Interpretation};
use surely_kernel::rules::runtime::count::{Count, Measure};
use surely_kernel::terms::Symbol;

use super::counting::{Measurer, Part};
use crate::engine::Budget;
use crate::solvers::equations::rounding::{Aim, above_all};
use crate::solvers::equations::{Equations, Product};

#[derive(Clone, Copy)]
pub(crate) struct ExpectedSteps;

impl Measurer for ExpectedSteps {
    fn name(&self) -> &'static str {
        "expected_calls"
    }

    fn growth(&self) -> Growth {
        Growth::Polynomial(0)
    }

    fn parts(&self, problem: &RuntimeProblem) -> Vec<BTreeSet<RuleId>> {
        let is_grammar = problem.live().iter().all(|(_, rule)| rule.root().arity() == 0);
        (is_grammar && problem.counted().is_empty()).then(|| problem.open().collect()).into_iter().collect()
    }

    fn find(&self, part: &Part, budget: &Budget) -> Option<Count> {
        let (adps, mut symbols) = (part.problem.calls().ok()?.adps(), Vec::<&Symbol>::new());
        let mut places: BTreeMap<&Symbol, usize> = BTreeMap::new();
        for (_, rule) in part.problem.live().iter() {
            places.entry(rule.root()).or_insert_with(|| {
                symbols.push(rule.root());
                symbols.len() - 1
            });
        }
        let mut equations = Equations(vec![Vec::new(); symbols.len()]);
        for (id, rule) in part.problem.live().iter() {
            let calls = adps.annotations_of(id).iter().filter_map(|mark| {
                let factors = vec![*places.get(mark.pair.rhs.root()?)?];
                Some(Product { weight: rule.branches()[mark.branch].probability.clone(), factors })
            });
            let step = Product { weight: Rational::one(), factors: Vec::new() };
            equations.0[places[rule.root()]].push(calls.chain([step]).collect());
        }
        let steps = above_all(&equations, Aim { precision: budget.precision(), wants_exact: false }, budget)?;
        let function = |(symbol, steps): (&Symbol, Rational)| Function {
            symbol: symbol.clone(),
            annotated: true,
            components: vec![vec![Monomial { coefficient: Exact(steps), factors: Vec::new() }]],
        };
        let interpretation =
            Interpretation { dimension: 1, functions: symbols.into_iter().zip(steps).map(function).collect() };
        part.step(part.wanted.clone(), Measure::Multilinear { interpretation }, budget)
    }
}
