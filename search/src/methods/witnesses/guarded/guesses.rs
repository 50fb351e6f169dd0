//! Guesses of the terms that a walk visits.

use surely_kernel::limits::Work;
use surely_kernel::schedulers::Family;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Substitution, Term, Var, matches};

use crate::analyses::samples::Samples;
use crate::analyses::sorts::Sorts;
use crate::methods::witnesses::arguments::{Counting, Guess, Names, SETTINGS, recursive_symbols};

/// First come the generalisations of the calls that are `near`. Then come the families that single rules pump up, and
/// counted arguments of the symbols that are random and recursive.
pub(super) fn all(rules: &RuleSet, near: &[Term]) -> Option<Vec<Guess>> {
    let (names, random) = (Names::new(rules), rules.random_symbols(&Work::default()).ok()?);
    let sorts = Sorts::new(rules.iter().map(|(_, rule)| rule));
    let samples = Samples::new(&sorts, rules, SETTINGS);
    let counting = Counting { rules, sorts: &sorts, samples: &samples, names: &names };
    let mut symbols = recursive_symbols(rules);
    symbols.retain(|symbol| {
        random.contains(symbol) && (near.is_empty() || near.iter().any(|call| call.root() == Some(symbol)))
    });
    let mut guesses: Vec<Guess> = symbols.iter().flat_map(|symbol| counting.near(symbol, near)).collect();
    for (_, rule) in rules.iter().filter(|(_, rule)| random.contains(rule.root())) {
        let pumps = rule.right_sides().flat_map(Term::subterms).filter_map(|term| matches(rule.lhs(), term));
        guesses.extend(pumps.filter_map(|pump| pumped(rules, rule, &pump, &names)));
    }
    guesses.extend(symbols.into_iter().flat_map(|symbol| counting.guesses(symbol)));
    Some(guesses)
}

/// The instances of the left side under the powers of `pump`. Each variable that stays data becomes a family.
fn pumped(rules: &RuleSet, rule: &Rule, pump: &Substitution, names: &Names) -> Option<Guess> {
    let image = |var: Var| pump.apply(&Term::var(var));
    let mut data: Vec<Var> = (0..rule.lhs().variable_bound()).map(Var).collect();
    data.retain(|&var| rules.calls_in(&image(var)).next().is_none());
    while let Some(place) = data.iter().position(|&var| image(var).variables().any(|other| !data.contains(&other))) {
        data.remove(place);
    }
    data.iter().any(|&var| image(var).root().is_some()).then_some(())?;
    let member = |var: Var| names.fresh(format!("T{}_n", var.0 + 1), 0);
    let mut with_members = |var| if data.contains(&var) { Term::app(member(var), Vec::new()) } else { Term::var(var) };
    let term = rule.lhs().map_variables(&mut with_members);
    let family = |&var: &Var| Family {
        members: vec![member(var)],
        first: names.filler(),
        next: image(var).map_variables(&mut with_members),
    };
    Some(Guess {
        term,
        counters: 1,
        contexts: Vec::new(),
        families: data.iter().map(family).collect(),
        filler: names.filler(),
    })
}
