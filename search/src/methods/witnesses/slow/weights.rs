//! The steps and the masses of patterns whose moves are known, by linear programming.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::One;
use surely_kernel::Growth;
use surely_kernel::arithmetic::{Exact, Factor, Rational};
use surely_kernel::base::ids::{Counter, PatternId};
use surely_kernel::limits::Work;
use surely_kernel::schedulers::{Case, Move, SlowPattern, Sum, Weight, WeightSummand};
use surely_kernel::statement::RuleSet;

use super::Draft;
use crate::engine::Budget;
use crate::methods::witnesses::counted::any_values;
use crate::solvers::lp::{Linear, Number, Program};
use crate::templates::sizes::monomials;

const WORK: usize = 500_000;

/// The summands that a weight may have.
#[derive(Clone, Copy)]
enum Shape {
    Degree(usize),
    /// A constant, and the powers of this fraction.
    Base(i32, i32),
}

/// The draft with weights in which the first pattern has a mass.
pub(super) fn with_mass(draft: Draft, rules: &RuleSet, budget: &Budget) -> Option<Draft> {
    let has_counters = draft.patterns.iter().any(|pattern| pattern.counters > 0);
    let shapes = [Shape::Degree(1), Shape::Base(2, 1)].into_iter().take(1 + usize::from(has_counters));
    shapes.into_iter().find_map(|shape| weigh(&draft, shape, None, rules, budget))
}

/// The draft with weights in which the steps of the first pattern have this growth.
pub(super) fn with_growth(draft: Draft, growth: Growth, rules: &RuleSet, budget: &Budget) -> Option<Draft> {
    match growth {
        Growth::Polynomial(degree) => weigh(&draft, Shape::Degree(degree), Some(degree), rules, budget),
        _ => {
            let slow = weigh(&draft, Shape::Base(9, 8), Some(0), rules, budget)?;
            weigh(&draft, Shape::Base(2, 1), Some(0), rules, budget).or(Some(slow))
        }
    }
}

/// Summands with the factor 1, and the unknown factor of each.
type Template = Vec<(WeightSummand, Linear)>;
/// The factor of each product of counters and each list of bases.
type Value = BTreeMap<(Vec<Factor>, Vec<Rational>), Linear>;

/// Without a `degree` for the steps, it is the mass that counts.
fn weigh(draft: &Draft, shape: Shape, degree: Option<usize>, rules: &RuleSet, budget: &Budget) -> Option<Draft> {
    let (mut lp, work) = (Program::new(WORK, budget), budget.work());
    let mut templates = |is_used: bool| -> Vec<Template> {
        let own = |pattern| summands(draft, pattern, shape).into_iter().filter(|_| is_used).collect::<Vec<_>>();
        let own: Vec<Vec<WeightSummand>> = draft.patterns.iter().map(own).collect();
        own.into_iter()
            .map(|own| own.into_iter().map(|summand| (summand, lp.non_negative().into())).collect())
            .collect()
    };
    let (steps, mass) = (templates(true), templates(degree.is_none()));
    let counts = |(summand, _): &&(WeightSummand, Linear)| match (degree, shape) {
        (None, _) => true,
        (Some(degree), Shape::Degree(_)) => summand.counters.len() == degree,
        (Some(_), Shape::Base(..)) => !summand.bases.is_empty(),
    };
    let (mut gain, aim) = (Linear::default(), if degree.is_some() { &steps[0] } else { &mass[0] });
    aim.iter().filter(counts).for_each(|(_, factor)| gain.add_scaled(&Number::ONE, factor));
    gain.as_constant().is_none().then_some(())?;
    let program = Conditions { draft, steps: &steps, mass: &mass, rules, work: &work };
    (0..draft.patterns.len()).try_for_each(|id| program.require(PatternId(id), &mut lp))?;
    // As much as 1 of what counts, and then as little as possible of everything.
    let mut lacking = Linear::from(Number::ONE);
    lacking.add_scaled(&Number::from(-1), &gain);
    lp.require(&lacking);
    let mut kept = Linear::from(lp.minimize(&lacking).ok().filter(|least| *least < Number::ONE)?);
    kept.add_scaled(&Number::from(-1), &lacking);
    lp.require(&kept);
    let mut total = Linear::default();
    steps.iter().chain(&mass).flatten().for_each(|(_, factor)| total.add_scaled(&Number::ONE, factor));
    lp.minimize(&total).ok()?;
    let solved = |template: &Template| {
        let factors = template.iter().map(|(summand, factor)| (summand, lp.evaluate(factor)));
        let positive = factors.filter(|(_, factor)| factor.is_positive());
        positive
            .map(|(summand, factor)| WeightSummand { factor: Exact(factor.to_rational()), ..summand.clone() })
            .collect()
    };
    let mut weighed = draft.clone();
    for (id, pattern) in weighed.patterns.iter_mut().enumerate() {
        (pattern.steps, pattern.mass) = (solved(&steps[id]), solved(&mass[id]));
    }
    Some(weighed)
}

/// The summands in the counters that the pattern has.
fn summands(draft: &Draft, pattern: &SlowPattern, shape: Shape) -> Vec<WeightSummand> {
    let roots: BTreeSet<_> = pattern.term.subterms().filter_map(|part| part.root()).collect();
    let occurs = |counter: &usize| {
        draft.contexts.iter().any(|own| own.powers.get(*counter).is_some_and(|own| roots.contains(own)))
    };
    let (counters, one) = (Vec::from_iter((0..pattern.counters).filter(occurs)), || Exact(Rational::one()));
    let product = |powers: Vec<usize>| WeightSummand {
        factor: one(),
        counters: powers.into_iter().map(Counter).collect(),
        bases: Vec::new(),
    };
    match shape {
        Shape::Degree(degree) => monomials(&counters, degree, degree).into_iter().map(product).collect(),
        Shape::Base(numerator, denominator) => {
            let exponential = |&counter: &usize| {
                let bases =
                    [vec![one(); counter], vec![Exact(Rational::new(numerator.into(), denominator.into()))]].concat();
                WeightSummand { bases, ..product(Vec::new()) }
            };
            counters.iter().map(exponential).chain([product(Vec::new())]).collect()
        }
    }
}

struct Conditions<'a> {
    draft: &'a Draft,
    steps: &'a [Template],
    mass: &'a [Template],
    rules: &'a RuleSet,
    work: &'a Work,
}

impl Conditions<'_> {
    fn require(&self, id: PatternId, lp: &mut Program) -> Option<()> {
        let pattern = &self.draft.patterns[id.0];
        let mut boxes = vec![any_values(pattern.counters)];
        for case in &pattern.cases {
            let mut sums = boxes.pop()?;
            match case {
                Case::Tree(moves) => self.require_case(id, &sums, moves, lp)?,
                Case::Split(counter) => {
                    let mut least = sums.clone();
                    least[counter.0].counters.clear();
                    sums[counter.0].constant += 1;
                    boxes.extend([sums, least]);
                }
            }
        }
        Some(())
    }

    fn require_case(&self, id: PatternId, sums: &[Sum], moves: &[Move], lp: &mut Program) -> Option<()> {
        let counters = sums.len();
        let (mut steps, mut mass, mut passed_on) = (Value::new(), Value::new(), Value::new());
        self.add(&mut steps, &Number::ONE, (id, &self.steps[id.0]), sums, counters)?;
        self.add(&mut mass, &Number::ONE, (id, &self.mass[id.0]), sums, counters)?;
        let mut open = vec![(Number::ONE, Value::new())];
        for action in moves {
            let (probability, mut taken) = open.pop()?;
            match action {
                Move::Rewrite { rule, .. } => {
                    taken.entry((Vec::new(), vec![Rational::one(); counters])).or_default().add_constant(&Number::ONE);
                    let branches = self.rules.get(*rule).ok()?.branches().iter().rev();
                    open.extend(
                        branches.map(|branch| (&probability * &Number::from(&branch.probability), taken.clone())),
                    );
                }
                Move::Call { pattern, counters: own, .. } => {
                    self.add(&mut taken, &Number::ONE, (*pattern, &self.steps[pattern.0]), own, counters)?;
                    self.add(&mut passed_on, &probability, (*pattern, &self.mass[pattern.0]), own, counters)?;
                    open.push((probability, taken));
                }
                Move::Evaluate { .. } | Move::Regroup { .. } => open.push((probability, taken)),
                Move::End {} | Move::Return { .. } => require_at_least(&taken, &steps, lp),
            }
        }
        require_at_least(&passed_on, &mass, lp);
        require_at_least(&steps, &mass, lp);
        Some(())
    }

    /// Adds `scale` times the weight of a pattern at the sums.
    fn add(
        &self,
        value: &mut Value,
        scale: &Number,
        (id, template): (PatternId, &Template),
        sums: &[Sum],
        counters: usize,
    ) -> Option<()> {
        for (summand, unknown) in template {
            let own =
                Weight::new(std::slice::from_ref(summand), self.draft.patterns[id.0].counters, self.work).ok()??;
            for (factor, product, bases) in own.at(sums, counters, self.work).ok()?.summands() {
                value
                    .entry((product.to_vec(), bases.to_vec()))
                    .or_default()
                    .add_scaled(&(scale * &Number::from(factor)), unknown);
            }
        }
        Some(())
    }
}

/// Each summand pays for the greatest one of the same product that it can. What exponentials leave pays for the constant.
fn require_at_least(available: &Value, needed: &Value, lp: &mut Program) {
    let mut surplus = Value::new();
    needed
        .iter()
        .for_each(|(key, factor)| surplus.entry(key.clone()).or_default().add_scaled(&Number::from(-1), factor));
    for ((product, bases), factor) in available {
        let is_covered = |(own, lesser): &&(Vec<Factor>, Vec<Rational>)| {
            own == product && lesser.iter().zip(bases).all(|(a, b)| a <= b)
        };
        if let Some(key) = needed.keys().rev().find(is_covered) {
            surplus.entry(key.clone()).or_default().add_scaled(&Number::ONE, factor);
        }
    }
    for ((product, bases), own) in &surplus {
        let mut total = own.clone();
        if bases.iter().all(One::is_one) {
            let others = surplus.iter().filter(|((other, others), _)| other == product && others != bases);
            others.for_each(|(_, more)| total.add_scaled(&Number::ONE, more));
        }
        lp.require(&total);
    }
}
