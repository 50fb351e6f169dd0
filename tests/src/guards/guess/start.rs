//! Guesses of the steps about one start term.

use surely_kernel::certificate::Step;
use surely_kernel::goals::{EnteredProblem, StartProblem};
use surely_kernel::limits::Work;
use surely_kernel::rules::start::explore::{Exploration, Explore};
use surely_kernel::rules::start::invariant::Invariant;
use surely_kernel::rules::start::returns::{Call, Entry, Returns, opaque};
use surely_kernel::rules::start::specialise::{Specialise, calls_of, calls_of_the_start, instances};
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term};

use super::functions::{Role, Signature, fraction};
use super::{Shares, adps, all_or_some, runtime};
use crate::guards::dice::Dice;
use crate::guards::draft::variables;

pub(super) const RULES: Shares = &[
    ("forget_start", 2),
    ("orthogonal_switch", 1),
    ("specialise", 2),
    ("explore", 2),
    ("returns", 4),
    ("chains_from_start", 2),
];

pub(super) const ON_ENTERED: Shares =
    &[("invariant", 6), ("forget_start", 1), ("dependency_graph", 2), ("usable_terms", 1)];

pub(super) fn guess(rule: &str, problem: &StartProblem, dice: &mut Dice) -> Option<Step> {
    Some(match rule {
        "forget_start" => Step::ForgetStart {},
        "chains_from_start" => Step::ChainsFromStart {},
        "orthogonal_switch" => Step::OrthogonalSwitch(runtime::copies(problem.rules(), dice)),
        "specialise" => Step::Specialise(Specialise { patterns: patterns(problem, dice)? }),
        "explore" => Step::Explore(Explore { expanded: expanded(problem, dice)? }),
        "returns" => Step::Returns(returns(problem, dice)),
        _ => return None,
    })
}

pub(super) fn on_entered(rule: &str, problem: &EnteredProblem, dice: &mut Dice) -> Option<Step> {
    let own = problem.adps();
    match rule {
        "forget_start" => Some(Step::ForgetStart {}),
        "invariant" => {
            let signature = Signature::of(own.all()).with_pairs(own.pairs());
            let tested = dice.some(signature.having(Role::Defined));
            let invariant = |symbol: &Symbol| (symbol.clone(), signature.tree(symbol, Role::Defined, dice));
            let invariants = tested.into_iter().map(invariant).collect();
            let strict = dice.some(own.annotated().keys().copied()).into_iter().collect();
            Some(Step::Invariant(Invariant { functions: signature.piecewise(dice), invariants, strict }))
        }
        _ => adps::guess(rule, own, dice),
    }
}

/// The calls of the start term, and then those that their rules make, of which some are made general.
fn patterns(problem: &StartProblem, dice: &mut Dice) -> Option<Vec<Term>> {
    const MOST: usize = 4;
    let work = Work::default();
    let (mut patterns, mut done) = (calls_of_the_start(problem, &work).ok()?, 0);
    while let Some(pattern) = patterns.get(done).filter(|_| done < MOST) {
        for rule in instances(problem, pattern, &work).ok()? {
            for call in calls_of(problem, &rule, &work).ok()? {
                let general = call.with_args(variables(call.args().len() as u32));
                if !patterns.contains(&call) && !patterns.contains(&general) {
                    patterns.push(if dice.one_in(3) { call } else { general });
                }
            }
        }
        done += 1;
    }
    Some(all_or_some(patterns, dice))
}

/// The first few terms, with gaps at times.
fn expanded(problem: &StartProblem, dice: &mut Dice) -> Option<Vec<usize>> {
    let work = Work::default();
    let mut exploration = Exploration::new(problem.rules(), problem.strategy(), problem.start(), &work).ok()?;
    let mut expanded = Vec::new();
    for number in 0..dice.of([2, 5, 8]) {
        if !dice.one_in(8) && exploration.expand(number, &work).is_ok() {
            expanded.push(number);
        }
    }
    Some(expanded)
}

/// Each call in the start term or in a rule returns something opaque, or some of the constructor terms of the rules.
fn returns(problem: &StartProblem, dice: &mut Dice) -> Returns {
    let rules = problem.rules();
    let terms = rules.iter().flat_map(|(_, rule)| rule.right_sides()).chain([problem.start()]).flat_map(Term::subterms);
    let mut skeletons: Vec<Term> = Vec::new();
    for term in terms.map(|term| skeleton(term, rules, true)) {
        if !skeletons.contains(&term) {
            skeletons.push(term);
        }
    }
    let (calls, mut results): (Vec<Term>, Vec<Term>) = skeletons.into_iter().partition(|term| rules.is_call(term));
    results.push(opaque());
    results.dedup();
    let has_rule =
        |call: &&Term| rules.iter().any(|(_, rule)| surely_kernel::terms::matches(rule.lhs(), call).is_some());
    let call = |call: &Term| {
        let listed = dice.some(&results).into_iter().take(3);
        let entry = |term: &Term| {
            let low = fraction(dice.of([(0, 1), (1, 3), (1, 2), (1, 1), (1, 1)]));
            Entry { term: term.clone(), low, high: fraction(dice.of([(2, 3), (1, 1), (9, 8), (2, 1)])) }
        };
        Call { call: call.clone(), results: listed.map(entry).collect() }
    };
    Returns { calls: calls.iter().filter(has_rule).take(4).map(call).collect() }
}

/// The term with an opaque one for all that no left side inspects.
fn skeleton(term: &Term, rules: &RuleSet, is_root: bool) -> Term {
    let is_inspected = |symbol: &Symbol| {
        rules.iter().any(|(_, rule)| rule.lhs().subterms().skip(1).any(|pattern| pattern.root() == Some(symbol)))
    };
    match term.root() {
        Some(root) if (is_root && rules.defines(root)) || is_inspected(root) => {
            term.with_args(term.args().iter().map(|arg| skeleton(arg, rules, false)).collect())
        }
        _ => opaque(),
    }
}
