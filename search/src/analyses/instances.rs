//! Ground terms that a statement allows as start terms, and the calls that they lead to.

use rustc_hash::FxHashSet;
use surely_kernel::limits::Work;
use surely_kernel::rules::start::explore::Exploration;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Substitution, Symbol, Term};
use surely_kernel::{Statement, Strategy};

use super::calls::recursive_groups;
use super::samples::Samples;
use super::sorts::Sorts;

const TERMS_PER_SORT: usize = 5;

/// A constant that the rules lack.
pub(crate) fn foreign_constant(rules: &RuleSet) -> Term {
    let (taken, mut name): (FxHashSet<&str>, _) = (rules.symbols().map(Symbol::name).collect(), "z".to_owned());
    while taken.contains(name.as_str()) {
        name.push('\'');
    }
    Term::app(Symbol::new(&name, 0), Vec::new())
}

/// Up to `count` instances of the user's term, or so many basic terms for each symbol. The smallest come first.
pub(crate) fn start_terms(statement: &Statement, count: usize) -> Vec<Term> {
    let rules = statement.system.rules();
    if let Some(ground) = statement.from.as_ref().filter(|from| from.variable_bound() == 0) {
        return vec![ground.clone()];
    }
    let sorts = Sorts::new(rules.iter().map(|(_, rule)| rule));
    let (samples, foreign) = (Samples::new(&sorts, rules, TERMS_PER_SORT), foreign_constant(rules));
    let mut terms = match &statement.from {
        Some(from) => instances(from, &sorts, &samples, count),
        None => recursive_groups(rules).into_iter().flatten().flat_map(|symbol| samples.calls(symbol, count)).collect(),
    };
    terms.sort_by_key(Term::size);
    terms.iter().map(|term| term.map_variables(&mut |_| foreign.clone())).collect()
}

/// A variable takes the samples of the first place where it stands. It stays if the rules say nothing of that place.
fn instances(term: &Term, sorts: &Sorts, samples: &Samples, count: usize) -> Vec<Term> {
    let mut choices: Vec<&[Term]> = vec![&[]; term.variable_bound() as usize];
    for part in term.subterms().filter(|part| part.root().is_some_and(|root| sorts.knows(root))) {
        for (index, var) in part.args().iter().enumerate().filter_map(|(index, arg)| Some((index, arg.as_var()?))) {
            if let (Some(root), []) = (part.root(), choices[var.0 as usize]) {
                choices[var.0 as usize] = samples.of(sorts.argument(root, index));
            }
        }
    }
    let mut substitutions = vec![Substitution::default()];
    for (var, choices) in (0..).map(surely_kernel::terms::Var).zip(choices).filter(|(_, choices)| !choices.is_empty()) {
        let with = |known: &Substitution, choice: &Term| {
            Substitution(known.0.clone().into_iter().chain([(var, choice.clone())]).collect())
        };
        substitutions =
            substitutions.iter().flat_map(|known| choices.iter().map(|choice| with(known, choice))).collect();
        substitutions.sort_by_key(|known| known.0.values().map(Term::size).sum::<usize>());
        substitutions.truncate(count);
    }
    substitutions.iter().map(|substitution| substitution.apply(term)).collect()
}

/// The calls on normal forms in the first so many terms that each start reaches.
pub(crate) fn reached_calls(rules: &RuleSet, starts: &[Term], terms: usize, work: &Work) -> Vec<Term> {
    let (mut calls, mut seen) = (Vec::new(), FxHashSet::default());
    for start in starts {
        let Ok(mut exploration) = Exploration::new(rules, Strategy::Innermost, start, work) else { break };
        for number in 0..terms {
            let Ok(steps) = exploration.expand(number, work) else { break };
            let redexes = steps.iter().filter_map(|step| exploration.terms()[number].at(&step.position.0));
            calls.extend(redexes.filter(|&redex| seen.insert(redex.clone())).cloned());
        }
    }
    calls
}
