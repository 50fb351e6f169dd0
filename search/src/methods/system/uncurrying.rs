//! Uncurrying: finds a binary symbol that acts as application, and fuses it with the symbols that it applies.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use surely_kernel::certificate::Step;
use surely_kernel::goals::SystemProblem;
use surely_kernel::rules::system::uncurrying::Uncurrying;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Symbol, Term};

use crate::analyses::systems::is_sure;
use crate::engine::{Budget, Method, Role};

/// A longer spine is data, such as a list, and no call.
const MOST_ARGUMENTS: usize = 12;

#[derive(Clone)]
pub(crate) struct Uncurry {
    /// The argument of the application that holds the function.
    pub head: usize,
}

impl Method for Uncurry {
    type Subject = SystemProblem;

    const ROLE: Role = Role::Enter;

    fn name(&self) -> &'static str {
        "uncurrying"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, system: &SystemProblem, _: &Budget) -> Option<Vec<Step>> {
        fusions(system.rules(), self.head).map(|step| vec![step])
    }
}

fn fusions(rules: &RuleSet, head: usize) -> Option<Step> {
    let application = application(rules).filter(|_| is_sure(rules))?;
    let is_applied = |term: &&Term| term.root() == Some(application);
    let applies_variable =
        |rule: &Rule| rule.lhs().subterms().filter(is_applied).any(|term| term.args()[head].as_var().is_some());
    if rules.iter().any(|(_, rule)| applies_variable(rule) || is_fusion(rule, application)) {
        return None;
    }
    let mut applied: BTreeMap<(&str, usize), usize> = BTreeMap::new();
    for term in subterms(rules).filter(is_applied) {
        let spine = std::iter::successors(Some(term), |term| is_applied(term).then(|| &term.args()[head]));
        let (arguments, end) = spine.take(MOST_ARGUMENTS + 1).enumerate().last()?;
        if let Some(symbol) = end.root().filter(|&symbol| symbol != application) {
            let most = applied.entry((symbol.name(), symbol.arity())).or_default();
            *most = arguments.max(*most);
        }
    }
    let mut taken: FxHashSet<Symbol> = subterms(rules).filter_map(Term::root).cloned().collect();
    let mut fusions = Vec::new();
    for ((name, arity), arguments) in applied {
        let mut symbol = Symbol::new(name, arity);
        for arity in arity + 1..=arity + arguments {
            let mut names = (0..).map(|primes| Symbol::new(&format!("{name}{}", "'".repeat(primes)), arity));
            let fused = names.find(|fused| taken.insert(fused.clone()))?;
            fusions.push((std::mem::replace(&mut symbol, fused.clone()), fused));
        }
    }
    (!fusions.is_empty()).then(|| Step::Uncurrying(Uncurrying { application: application.clone(), head, fusions }))
}

fn subterms(rules: &RuleSet) -> impl Iterator<Item = &Term> {
    rules.iter().flat_map(|(_, rule)| rule.right_sides().chain([rule.lhs()])).flat_map(Term::subterms)
}

/// A binary symbol that is the root of most left sides and makes up most of the symbols with arguments.
fn application(rules: &RuleSet) -> Option<&Symbol> {
    let mut roots = rules.iter().map(|(_, rule)| rule.root()).filter(|root| root.arity() == 2);
    let symbol = roots.find(|root| 2 * rules.with_root(root).count() > rules.len())?;
    let inner = || subterms(rules).filter_map(Term::root).filter(|root| root.arity() > 0);
    (2 * inner().filter(|&root| root == symbol).count() > inner().count()).then_some(symbol)
}

/// Whether the rule looks like one that uncurrying adds. Such a system is not uncurried again, so the search ends.
fn is_fusion(rule: &Rule, application: &Symbol) -> bool {
    let has_only_variables = |term: &Term| term.size() == term.args().len() + 1;
    let fuses = |head: &Symbol, rhs: &Term| {
        rhs.root().is_some_and(|fused| fused.arity() == head.arity() + 1 && fused.name().starts_with(head.name()))
    };
    rule.root() == application
        && rule
            .right_sides()
            .filter(|rhs| has_only_variables(rhs))
            .any(|rhs| rule.lhs().args().iter().filter_map(Term::root).any(|head| fuses(head, rhs)))
}
