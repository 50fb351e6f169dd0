//! A polynomial cost for each call, by linear programming. The sizes of the results are found first.

use std::collections::{BTreeMap, BTreeSet};

use surely_kernel::Growth;
use surely_kernel::arithmetic::Exact;
use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::{AdpProblem, RuntimeProblem};
use surely_kernel::interpretations::multilinear::{Function, Interpretation};
use surely_kernel::interpretations::tables::Table;
use surely_kernel::rules::runtime::count::{Count, Measure};
use surely_kernel::rules::runtime::moments::Moments;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Symbol, Term};
use surely_kernel::{StartTerms, Strategy};

use super::counting::{Measurer, Part, open_cycles};
use crate::analyses::sorts::Sorts;
use crate::analyses::systems::is_sure;
use crate::engine::Budget;
use crate::solvers::lp::{Linear, Number, Program};
use crate::templates::sizes::{Inference, Norm, Open, Sizes, monomials};

/// The limits of the first round.
const MAX_SIZE: usize = 3_000;
const MAX_SIZE_AT_ONCE: usize = 200;
const WORK: usize = 1_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Costs {
    pub degree: usize,
    pub reach: Reach,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// All rules of a small system in one step, which gives the best constants.
    AtOnce,
    Cycle,
    /// A cycle, for which the counted rules before it need not pay.
    Restarts,
}

impl Measurer for Costs {
    fn name(&self) -> &'static str {
        if self.reach == Reach::Restarts { "restarts" } else { "costs" }
    }

    fn growth(&self) -> Growth {
        Growth::Polynomial(self.degree + usize::from(self.reach == Reach::Restarts))
    }

    fn parts(&self, problem: &RuntimeProblem) -> Vec<BTreeSet<RuleId>> {
        let may_restart = problem.start() == StartTerms::Basic && problem.strategy() == Strategy::Innermost;
        let is_fresh = problem.counted().is_empty() && problem.live().size() <= MAX_SIZE_AT_ONCE;
        match self.reach {
            Reach::AtOnce if is_fresh => vec![problem.open().collect()],
            Reach::Cycle => open_cycles(problem),
            Reach::Restarts if may_restart => open_cycles(problem),
            _ => Vec::new(),
        }
    }

    fn premises(&self, problem: &RuntimeProblem, wanted: &BTreeSet<RuleId>, budget: &Budget) -> BTreeSet<RuleId> {
        let graph = problem.calls().ok().filter(|_| self.reach == Reach::Restarts);
        let Some(adps) = graph.and_then(|graph| graph.leading_to(wanted, &budget.work()).ok()) else {
            return BTreeSet::new();
        };
        let fits = |growth: &Growth| growth.times(Growth::Polynomial(self.degree)) <= problem.claim();
        adps.annotated().keys().copied().filter(|adp| problem.counted().get(adp).is_some_and(fits)).collect()
    }

    fn find(&self, part: &Part, budget: &Budget) -> Option<Count> {
        (self.reach != Reach::Restarts || !part.premises.is_empty()).then_some(())?;
        let (adps, live) = (part.adps(budget)?, part.problem.live());
        let ids = adps.annotated().keys().chain(&part.wanted).copied().collect::<BTreeSet<_>>();
        let rules: Vec<(RuleId, &Rule)> =
            ids.into_iter().map(|id| Some((id, live.get(id).ok()?))).collect::<Option<_>>()?;
        budget.admit(rules.iter().map(|(_, rule)| rule.size()).sum(), MAX_SIZE)?;
        let task = Task { method: *self, part, adps: &adps, rules, budget };
        if self.degree == 0 {
            return task.solve(&Sizes::none(live), &|_| Vec::new());
        }
        budget.admit(live.size(), MAX_SIZE)?;
        let sorts = Sorts::new(live.iter().map(|(_, rule)| rule));
        let below = adps.pairs().flat_map(|pair| pair.rhs.subterms().skip(1).chain(pair.lhs.subterms().skip(1)));
        let needs_all = !(part.is_basic() && part.is_innermost());
        let needed = if needs_all {
            live.clone()
        } else {
            live.reached_from(below.filter_map(Term::root), &budget.work()).ok()?
        };
        let ways: &[bool] = match (is_sure(&needed) || self.reach == Reach::Restarts, self.degree) {
            (true, _) => &[false],
            (false, 1) => &[true],
            (false, _) => &[false, true],
        };
        let wanted = part.wanted.iter().filter_map(|&id| live.get(id).ok());
        Norm::candidates(live, &sorts, wanted).iter().find_map(|norm| {
            ways.iter().find_map(|&prefers_means| {
                let (degree, power) = (self.degree.min(2), task.power());
                let inference =
                    Inference { rules: live, sorts: &sorts, norm, degree, power, prefers_means, work: WORK, budget };
                let sizes = inference.run(&needed).filter(|sizes| !needs_all || sizes.is_complete())?;
                task.solve(&sizes, &|symbol| norm.arguments(symbol, &sorts))
            })
        })
    }
}

struct Task<'a> {
    method: Costs,
    part: &'a Part<'a>,
    adps: &'a AdpProblem,
    /// Those that are wanted or have annotations.
    rules: Vec<(RuleId, &'a Rule)>,
    budget: &'a Budget<'a>,
}

type CostTable<'a> = BTreeMap<&'a Symbol, Open>;

impl<'a> Task<'a> {
    /// Only innermost rewriting allows powers.
    fn power(&self) -> usize {
        if self.part.is_innermost() { self.method.degree } else { 1 }
    }

    fn solve(&self, sizes: &Sizes<'a>, arguments: &dyn Fn(&Symbol) -> Vec<usize>) -> Option<Count> {
        let (mut lp, mut costs) = (Program::new(WORK, self.budget), CostTable::new());
        for (_, rule) in &self.rules {
            let shape = || monomials(&arguments(rule.root()), self.method.degree, self.power());
            costs.entry(rule.root()).or_insert_with(|| Open::unknown(shape(), &mut lp));
        }
        let gaps = self.require_rules(sizes, &costs, &mut lp)?;
        let mut objective = Linear::default();
        gaps.iter().for_each(|(_, gap)| objective.add_scaled(&Number::from(-1), gap));
        let least = lp.minimize(&objective).ok()?;
        let counted: BTreeSet<RuleId> =
            gaps.iter().filter(|(_, gap)| lp.evaluate(gap).is_positive()).map(|(id, _)| *id).collect();
        (!counted.is_empty() && (self.method.reach != Reach::AtOnce || counted.len() == gaps.len())).then_some(())?;
        let (mut kept, mut weight) = (Linear::from(least), Linear::default());
        kept.add_scaled(&Number::from(-1), &objective);
        lp.require(&kept);
        costs.values().for_each(|cost| cost.add_weight_to(&mut weight));
        lp.minimize(&weight).ok()?;
        costs.values_mut().for_each(|cost| *cost = cost.solved(&lp));
        costs.retain(|_, cost| !cost.0.is_empty());
        self.part.step(counted, self.measure(sizes, &costs), self.budget)
    }

    /// Gives how far each wanted rule falls, from 0 to 1.
    fn require_rules(&self, sizes: &Sizes, costs: &CostTable, lp: &mut Program) -> Option<Vec<(RuleId, Linear)>> {
        let (mut gaps, restarts) = (Vec::new(), &self.part.premises);
        let before = self.part.problem.calls().ok()?.leading_to(restarts, &self.budget.work()).ok()?;
        for &(id, rule) in &self.rules {
            let (left, mut mean) = (sizes.at_redex(&costs[rule.root()], rule.lhs())?, Open::default());
            for mark in self.adps.annotations_of(id) {
                let Some(cost) = costs.get(mark.pair.rhs.root()?) else { continue };
                let cost = sizes.at_call(cost, &mark.pair.rhs)?;
                mean.add_scaled(&Number::from(&rule.branches()[mark.branch].probability), &cost);
                if restarts.contains(&id) || before.annotated().contains_key(&id) {
                    left.require_above(&cost, &Linear::default(), lp);
                }
            }
            let gap =
                self.part.wanted.contains(&id).then(|| Linear::from(lp.unknown(Some(Number::ZERO), Some(Number::ONE))));
            if !restarts.contains(&id) {
                left.require_above(&mean, &gap.clone().unwrap_or_default(), lp);
            }
            gaps.extend(gap.map(|gap| (id, gap)));
        }
        sizes.require_side_conditions(lp).map(|_| gaps)
    }

    fn measure(&self, sizes: &Sizes<'a>, costs: &CostTable) -> Measure {
        let function = |(symbol, cost): (&&Symbol, &Open)| Function {
            symbol: (*symbol).clone(),
            annotated: true,
            components: vec![cost.monomials()],
        };
        let mut functions: Vec<Function> = costs.iter().map(function).collect();
        let is_constant = costs.values().all(|cost| cost.0.keys().all(Vec::is_empty));
        if is_constant && !self.part.is_innermost() {
            return constants(functions);
        }
        let (mut own, random) = sizes.read(if is_constant { Vec::new() } else { self.sized_terms(costs) });
        functions.append(&mut own);
        if self.part.is_innermost() {
            let restarts = self.part.premises.clone();
            return Measure::Moments(Moments {
                interpretation: Interpretation { dimension: 1, functions },
                random,
                restarts,
            });
        }
        let means =
            random.into_iter().map(|own| Function { symbol: own.symbol, annotated: false, components: own.moments });
        functions.extend(means);
        Measure::Multilinear { interpretation: Interpretation { dimension: 1, functions } }
    }

    /// The terms whose sizes matter.
    fn sized_terms(&self, costs: &CostTable) -> Vec<&'a Term> {
        let calls = self.rules.iter().map(|(_, rule)| rule.lhs()).chain(self.adps.pairs().map(|pair| &pair.rhs));
        let visible = |call: &'a Term| {
            let cost = call.root().and_then(|root| costs.get(root));
            let named: BTreeSet<usize> = cost.into_iter().flat_map(|cost| cost.0.keys().flatten().copied()).collect();
            named.into_iter().map(|index| &call.args()[index])
        };
        let mut terms: Vec<&Term> = calls.flat_map(visible).collect();
        if !(self.part.is_basic() && self.part.is_innermost()) {
            terms.extend(self.adps.flagged().iter().map(|(_, rule)| rule.lhs()));
        }
        terms
    }
}

/// Constant costs as a model with one state. That asks nothing of the rules below a call, whatever the strategy.
fn constants(functions: Vec<Function>) -> Measure {
    let table = |Function { symbol, components, .. }: Function| {
        let values = components.into_iter().flatten().map(|monomial| monomial.coefficient);
        Table::<Exact> {
            symbol,
            arguments: BTreeSet::new(),
            entries: values.map(|value| (Vec::new(), value)).collect(),
        }
    };
    Measure::FiniteModel { free: 1, states: Vec::new(), values: functions.into_iter().map(table).collect() }
}
