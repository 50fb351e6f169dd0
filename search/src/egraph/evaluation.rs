//! Innermost evaluation of sure calls, with sharing.
//!
//! Each class of the e-graph holds one normal form and the calls that are known to give it. So equal terms are stored
//! once, and no call is evaluated twice. A variable is a constant that no rule knows.

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};
use surely_kernel::base::ids::RuleId;
use surely_kernel::limits::{MAX_DEPTH, Work};
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Term, View};

use super::language::{Graph, Head, Node};

/// The name by which `--disable` turns the evaluation off.
pub(crate) const EGRAPH: &str = "egraph";
/// The most calls that may wait for one another.
const MAX_NESTING: usize = 1_000;

/// Why a term got no normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfinished {
    /// The evaluation came to this rule, which has several branches.
    Coin(RuleId),
    /// A call needs its own result.
    Loop,
    /// The fuel ran out, or a term or the nesting of calls grew too deep.
    TooLong,
}

pub(crate) struct Evaluator<'a> {
    rules: &'a RuleSet,
    graph: Graph,
    /// The normal form in each class that has one, with the classes of its arguments.
    values: FxHashMap<Id, (Term, Vec<Id>)>,
    /// The calls that are being evaluated.
    waiting: FxHashSet<Id>,
    fuel: Work,
}

impl<'a> Evaluator<'a> {
    /// All evaluations together may take so much `fuel`. A unit is about one visit to one symbol.
    pub(crate) fn new(rules: &'a RuleSet, fuel: usize) -> Self {
        let (graph, values, waiting) = Default::default();
        Self { rules, graph, values, waiting, fuel: Work::limited_to(fuel as u64) }
    }

    pub(crate) fn fuel_left(&self) -> usize {
        self.fuel.left() as usize
    }

    /// The normal form of the term. Where several rules match, each must lead to one, and the first gives the result.
    /// The result shares its equal subterms, so its size may be beyond any limit.
    pub(crate) fn normal_form(&mut self, term: &Term) -> Result<Term, Unfinished> {
        self.waiting.clear();
        let class = self.evaluate(term, &[])?;
        Ok(self.values[&class].0.clone())
    }

    /// The class of the instance in which variable `i` is `bindings[i]`, or else itself.
    fn evaluate(&mut self, term: &Term, bindings: &[Option<Id>]) -> Result<Id, Unfinished> {
        self.fuel.spend(1).map_err(|_| Unfinished::TooLong)?;
        if let Some(&Some(class)) = term.as_var().and_then(|var| bindings.get(var.0 as usize)) {
            return Ok(class);
        }
        let children = term.args().iter().map(|argument| self.evaluate(argument, bindings));
        let children: Vec<Id> = children.collect::<Result<_, _>>()?;
        let class = self.graph.add(Node { head: Head::of(term), children: children.clone() });
        if self.values.contains_key(&class) {
            return Ok(class);
        }
        let call = term.with_args(children.iter().map(|child| self.values[child].0.clone()).collect());
        if call.depth() > MAX_DEPTH || self.waiting.len() > MAX_NESTING {
            return Err(Unfinished::TooLong);
        }
        let Some(result) = self.result(class, &call, &children)? else {
            self.values.insert(class, (call, children));
            return Ok(class);
        };
        // A call is never an argument, so it has no parents. The result's class stays the root, and needs no rebuild.
        self.graph.union(result, class);
        Ok(result)
    }

    /// What the rules make of a call on normal forms, unless none matches.
    fn result(&mut self, class: Id, call: &Term, children: &[Id]) -> Result<Option<Id>, Unfinished> {
        if !self.rules.is_call(call) {
            return Ok(None);
        }
        if !self.waiting.insert(class) {
            return Err(Unfinished::Loop);
        }
        let mut first = None;
        for (id, rule) in self.rules.candidates(call, &self.fuel).map_err(|_| Unfinished::TooLong)? {
            let Some(bindings) = self.matcher(rule, children) else { continue };
            let [branch] = rule.branches() else { return Err(Unfinished::Coin(id)) };
            let result = self.evaluate(&branch.rhs, &bindings)?;
            first = first.or(Some(result));
        }
        self.waiting.remove(&class);
        Ok(first)
    }

    fn matcher(&self, rule: &Rule, children: &[Id]) -> Option<Vec<Option<Id>>> {
        let mut bindings = vec![None; rule.lhs().variable_bound() as usize];
        let mut pending: Vec<(&Term, Id)> = rule.lhs().args().iter().zip(children.iter().copied()).collect();
        while let Some((pattern, class)) = pending.pop() {
            let (value, children) = &self.values[&class];
            let fits = match pattern.view() {
                View::Var(var) => *bindings[var.0 as usize].get_or_insert(class) == class,
                View::App(symbol, _) => value.root() == Some(symbol),
            };
            if !fits {
                return None;
            }
            pending.extend(pattern.args().iter().zip(children.iter().copied()));
        }
        Some(bindings)
    }
}
