//! Branching processes with several types, rule choice, and calls that are copied before they run.
//!
//! `docs/internals/generated-answers.md` proves the answers.

use std::collections::BTreeSet;

use fastrand::Rng;
use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{One, Zero};
use surely_kernel::Strategy;

use super::helpers::{self, X, Y, numeral, stop, truth};
use super::model::{Drawn, Start};
use super::weights::Tilt;
use super::{chains, equations};
use crate::answers::Known;
use crate::sketch::{Sketch, SketchRule, Tree, app, constant};

#[derive(Clone, Copy)]
struct Child {
    kind: usize,
    copied: bool,
}

struct Rule {
    weights: Vec<BigUint>,
    litters: Vec<Vec<Child>>,
}

/// The rules of each type.
struct Process(Vec<Vec<Rule>>);

pub(super) fn draw(rng: &mut Rng) -> Drawn {
    let layout = match rng.usize(..6) {
        0 => Layout::Nested,
        1 => Layout::Numbered,
        _ => Layout::Constants,
    };
    let copies = layout != Layout::Nested && rng.usize(..3) == 0;
    let process = Process::draw(rng, copies);
    let known = Known::exactly(process.dies_out(Strategy::Full), process.dies_out(Strategy::Innermost));
    let dressed = rng.usize(..5) < 2;
    let finite = Known::exactly(process.is_subcritical(Strategy::Full), process.is_subcritical(Strategy::Innermost));
    let writer = Writer { rng, layout, dressed, guarded_calls: BTreeSet::new() };
    let first = writer.head(0).mapped(&mut |tree| if tree == X { stop() } else { tree });
    Drawn { sketch: writer.process(&process), known, finite, start: Box::new(move || process.start(&first)) }
}

impl Child {
    /// Full rewriting may copy a call and then run both copies. Innermost rewriting runs it first.
    fn count(self, strategy: Strategy) -> i64 {
        if self.copied && strategy == Strategy::Full { 2 } else { 1 }
    }
}

impl Process {
    fn draw(rng: &mut Rng, copies: bool) -> Self {
        let sizes: Vec<i64> = (0..rng.usize(1..=4)).map(|_| rng.i64(1..=3)).collect();
        let tilt = Tilt::draw(rng);
        let tuned_for = if rng.bool() { Strategy::Full } else { Strategy::Innermost };
        let rule = |rng: &mut Rng, own: i64| loop {
            let child = |rng: &mut Rng| Child { kind: rng.usize(..sizes.len()), copied: copies && rng.usize(..4) == 0 };
            let litter = |rng: &mut Rng| (0..rng.usize(0..=3)).map(|_| child(rng)).collect();
            let count = if sizes.len() > 1 && rng.usize(..6) == 0 { 1 } else { rng.usize(2..=3) };
            let litters: Vec<Vec<Child>> = (0..count).map(|_| litter(rng)).collect();
            let size = |child: &Child| sizes[child.kind] * child.count(tuned_for);
            let growth: Vec<i64> = litters.iter().map(|litter| litter.iter().map(size).sum::<i64>() - own).collect();
            if let Some(weights) = tilt.weights(rng, &growth) {
                break Rule { weights, litters };
            }
        };
        let choices = |&own: &i64| (0..if rng.usize(..4) == 0 { 2 } else { 1 }).map(|_| rule(rng, own)).collect();
        Self(sizes.iter().map(choices).collect())
    }

    fn dies_out(&self, strategy: Strategy) -> bool {
        let policies = chains::policies(&self.0);
        policies.iter().all(|policy| classes(policy).iter().all(|class| class_dies_out(policy, class, strategy)))
    }

    /// Whether the expected number of calls is finite.
    fn is_subcritical(&self, strategy: Strategy) -> bool {
        chains::policies(&self.0).iter().all(|policy| {
            classes(policy)
                .iter()
                .all(|class| heirs(policy, class, strategy).is_some_and(|heirs| heirs < BigRational::one()))
        })
    }

    /// The least probability, over the policies, that a `call` of type 0 dies out under innermost rewriting.
    fn start(&self, call: &Tree) -> Option<Start> {
        let mut least = None;
        for policy in chains::policies(&self.0) {
            let mut ends = vec![true; policy.len()];
            for class in classes(&policy).iter().filter(|class| !class_dies_out(&policy, class, Strategy::Innermost)) {
                ends[class[0]] = false;
            }
            let children = |kind: usize| policy[kind].litters.iter().flatten();
            let ends = chains::closed_set(policy.len(), |kind, inside| {
                ends[kind] && children(kind).all(|child| inside[child.kind])
            });
            if !ends[0] {
                let equations: Vec<_> = (0..policy.len()).map(|kind| extinction(policy[kind], ends[kind])).collect();
                least = least.into_iter().chain(equations::least_solution(&equations)?.into_iter().next()).min();
            }
        }
        Some(Start::new(call, least.clone().unwrap_or_else(BigRational::one), least.is_none()))
    }
}

/// The equation of a type. That of one which surely dies out could be critical, so it is not left to the iteration.
fn extinction(rule: &Rule, dies_out: bool) -> Vec<equations::Summand> {
    if dies_out {
        return vec![(BigRational::one(), Vec::new())];
    }
    let kinds = rule.litters.iter().map(|litter| litter.iter().map(|child| child.kind).collect());
    chains::probabilities(&rule.weights).into_iter().zip(kinds).collect()
}

/// The strongly connected classes of types.
fn classes(policy: &[&Rule]) -> Vec<Vec<usize>> {
    chains::components(policy.len(), |from, to| policy[from].litters.iter().flatten().any(|child| child.kind == to))
}

fn count(litter: &[Child], kind: usize, strategy: Strategy) -> i64 {
    litter.iter().filter(|child| child.kind == kind).map(|child| child.count(strategy)).sum()
}

/// Whether the line of descent inside one strongly connected `class` of types almost surely ends.
fn class_dies_out(policy: &[&Rule], class: &[usize], strategy: Strategy) -> bool {
    let has_one_heir = |litter: &Vec<Child>| class.iter().map(|&kind| count(litter, kind, strategy)).sum::<i64>() == 1;
    !class.iter().all(|&parent| policy[parent].litters.iter().all(has_one_heir))
        && heirs(policy, class, strategy).is_some_and(|heirs| heirs <= BigRational::one())
}

/// The expected number of next calls of the first type of the class that one such call leads to, if that is finite. It
/// compares with 1 as the spectral radius of the class does.
fn heirs(policy: &[&Rule], class: &[usize], strategy: Strategy) -> Option<BigRational> {
    let mean = |rule: &Rule, kind: usize| {
        let counts = rule.litters.iter().map(|litter| BigRational::from_integer(count(litter, kind, strategy).into()));
        chains::probabilities(&rule.weights).iter().zip(counts).fold(BigRational::zero(), |sum, (p, n)| sum + p * n)
    };
    let means = class.iter().map(|&parent| class.iter().map(|&kind| mean(policy[parent], kind)).collect());
    chains::excursions(means.collect())?.into_iter().next()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// Type 2 is `g2`, and children stand side by side.
    Constants,
    /// Type 2 is `g(s(s(0)))`.
    Numbered,
    /// Type 2 is `g2(x)`, and children are applied to one another.
    Nested,
}

struct Writer<'a> {
    rng: &'a mut Rng,
    layout: Layout,
    /// Whether guards, helpers and wrappers are mixed in.
    dressed: bool,
    guarded_calls: BTreeSet<usize>,
}

impl Writer<'_> {
    fn process(mut self, process: &Process) -> Sketch {
        let mut sketch = Sketch::default();
        for (kind, rules) in process.0.iter().enumerate() {
            let mut lhs = self.head(kind);
            if self.sometimes() {
                // The other side of the guard explodes, but only a start term can get there.
                let value = self.rng.bool();
                let guard = helpers::guard(self.rng, value);
                let name = format!("if{kind}");
                let explosion = self.litter(&[Child { kind, copied: false }; 3]);
                sketch.rules.push(SketchRule::sure(lhs, self.carrying(&name, [guard], X)));
                sketch.rules.push(SketchRule::sure(self.carrying(&name, [truth(!value)], X), explosion));
                lhs = self.carrying(&name, [truth(value)], X);
            }
            for rule in rules {
                let sides = rule.litters.iter().map(|litter| self.litter(litter));
                let branches = rule.weights.iter().cloned().zip(sides).collect();
                sketch.rules.push(SketchRule { lhs: lhs.clone(), branches });
            }
        }
        for &kind in &self.guarded_calls {
            let when = |value| self.carrying(&format!("when{kind}"), [truth(value)], X);
            let nothing = if self.layout == Layout::Nested { X } else { stop() };
            sketch
                .rules
                .extend([SketchRule::sure(when(true), self.head(kind)), SketchRule::sure(when(false), nothing)]);
        }
        for (name, _) in sketch.symbols() {
            sketch.rules.extend(wrapper_rules(&name));
        }
        helpers::define(&mut sketch);
        sketch
    }

    fn sometimes(&mut self) -> bool {
        self.dressed && self.rng.usize(..4) == 0
    }

    /// `name(arguments)`, with `rest` as a last argument where calls are nested.
    fn carrying(&self, name: &str, arguments: impl IntoIterator<Item = Tree>, rest: Tree) -> Tree {
        app(name, arguments.into_iter().chain((self.layout == Layout::Nested).then_some(rest)))
    }

    fn head(&self, kind: usize) -> Tree {
        match self.layout {
            Layout::Numbered => app("g", [numeral(kind)]),
            _ => self.carrying(&format!("g{kind}"), [], X),
        }
    }

    fn guarded_call(&mut self, kind: usize, happens: bool, rest: Tree) -> Tree {
        self.guarded_calls.insert(kind);
        let guard = helpers::guard(self.rng, happens);
        self.carrying(&format!("when{kind}"), [guard], rest)
    }

    fn call(&mut self, kind: usize, rest: Tree) -> Tree {
        if self.sometimes() {
            return self.guarded_call(kind, true, rest);
        }
        let computed = self.sometimes();
        match self.layout {
            Layout::Numbered if computed => app("g", [helpers::lowered(self.rng, numeral(kind + 1), 1)]),
            Layout::Numbered => app("g", [numeral(kind)]),
            _ => self.carrying(&format!("g{kind}"), [], rest),
        }
    }

    fn litter(&mut self, litter: &[Child]) -> Tree {
        if self.layout == Layout::Nested {
            return litter.iter().fold(X, |rest, child| self.call(child.kind, rest));
        }
        let mut calls = Vec::new();
        for child in litter {
            let call = self.call(child.kind, X);
            calls.push(if child.copied { app("twice", [call]) } else { call });
        }
        if self.sometimes() {
            calls.push(self.guarded_call(0, false, X));
        }
        if calls.len() > 2 && !self.dressed {
            return app(&format!("c{}", calls.len()), calls);
        }
        calls.into_iter().reduce(|left, right| self.side_by_side(left, right)).unwrap_or_else(stop)
    }

    /// A wrapper that could erase a call is no help: the scheduler may run the call first.
    fn side_by_side(&mut self, left: Tree, right: Tree) -> Tree {
        if !self.sometimes() {
            return app("c2", [left, right]);
        }
        if self.rng.bool() {
            return app("either", [left, right]);
        }
        let value = self.rng.bool();
        app("if", [helpers::guard(self.rng, value), left, right])
    }
}

fn wrapper_rules(name: &str) -> Vec<SketchRule> {
    let rule = |arguments: Vec<Tree>, rhs| SketchRule::sure(app(name, arguments), rhs);
    match name {
        "twice" => vec![rule(vec![X], app("c2", [X, X]))],
        "either" => vec![rule(vec![X, Y], X), rule(vec![X, Y], Y)],
        "if" => vec![rule(vec![constant("true"), X, Y], X), rule(vec![constant("false"), X, Y], Y)],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rule(branches: &[(u128, &[usize])]) -> Rule {
        let litter = |kinds: &[usize]| kinds.iter().map(|&kind| Child { kind, copied: false }).collect();
        Rule {
            weights: branches.iter().map(|branch| branch.0.into()).collect(),
            litters: branches.iter().map(|branch| litter(branch.1)).collect(),
        }
    }

    fn dies_out(rules: Vec<Vec<Rule>>) -> bool {
        Process(rules).dies_out(Strategy::Full)
    }

    #[test]
    fn a_critical_process_dies_out_and_one_just_above_does_not() {
        let huge = 10u128.pow(30);
        let two_types = |more| vec![vec![rule(&[(1, &[1, 1])])], vec![rule(&[(huge + more, &[0]), (huge, &[])])]];
        assert!(dies_out(two_types(0)));
        assert!(!dies_out(two_types(1)));
    }

    #[test]
    fn only_a_subcritical_process_has_a_finite_mean() {
        let is_finite = |stops| Process(vec![vec![rule(&[(stops, &[]), (2, &[0, 0])])]]).is_subcritical(Strategy::Full);
        assert_eq!((is_finite(2), is_finite(3)), (false, true));
    }

    #[test]
    fn the_probability_is_that_of_the_worst_rule() {
        let process = Process(vec![vec![rule(&[(1, &[]), (1, &[0, 0])]), rule(&[(1, &[]), (3, &[0, 0])])]]);
        assert_eq!(process.start(&stop()).unwrap().written_probability(), "0.333333333333333333");
    }

    #[test]
    fn a_line_with_exactly_one_heir_never_ends() {
        assert!(!dies_out(vec![vec![rule(&[(1, &[0]), (1, &[0, 1])])], vec![rule(&[(1, &[])])]]));
    }

    #[test]
    fn the_scheduler_takes_the_worse_rule() {
        assert!(!dies_out(vec![vec![rule(&[(1, &[])]), rule(&[(1, &[]), (1, &[0, 0, 0])])]]));
    }

    #[test]
    fn a_copied_call_counts_twice_under_full_rewriting_only() {
        let mut copying = rule(&[(3, &[0]), (1, &[])]);
        copying.litters[0][0].copied = true;
        let process = Process(vec![vec![copying]]);
        assert!(process.dies_out(Strategy::Innermost));
        assert!(!process.dies_out(Strategy::Full));
    }
}
