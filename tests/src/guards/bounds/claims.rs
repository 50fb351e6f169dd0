//! What a theorem claims, held against value iteration on small start terms.

use num_traits::ToPrimitive;
use surely_kernel::arithmetic::{Polynomial, Rational};
use surely_kernel::certificate::Evidence;
use surely_kernel::limits::Work;
use surely_kernel::rules::witnesses::slow_witness::{Delay, Shown};
use surely_kernel::schedulers::{Powers, Sum};
use surely_kernel::terms::{Symbol, Term, Var};
use surely_kernel::{Bounds, Growth, Property, Statement, Theorem, Verdict};

use super::iteration::{Process, SWEEPS};
use crate::guards::Tally;
use crate::guards::dice::Dice;
use crate::guards::draft::{random_term, symbols_of};
use crate::guards::tree::{Bindings, LARGE, Tree};

/// The error of floats, as a part of a value.
const SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::guards) enum Level {
    /// Every scheduler stops, and the runtime grows so.
    Stops(Growth),
    MayNotStop,
}

const AST: Level = Level::Stops(Growth::Infinite);

/// The least and the greatest level that the theorem leaves.
pub(in crate::guards) fn levels(theorem: &Theorem) -> (Level, Level) {
    let lower = theorem.all_evidence().map(|evidence| match evidence {
        Evidence::Proof(_) => Level::Stops(Growth::Polynomial(0)),
        Evidence::Delay(delay) => Level::Stops(delay.growth()),
        Evidence::Disproof(_) => Level::MayNotStop,
    });
    let upper = match (theorem.bounds(), theorem.verdict(), theorem.statement().property) {
        (Some(Bounds::Growth { upper, .. }), ..) if *upper < Growth::Infinite => Level::Stops(*upper),
        (Some(Bounds::Probability { lower, .. }), ..) if lower.to_string() == "1" => AST,
        (None, Verdict::Yes, Property::Ast | Property::Termination) => AST,
        (None, Verdict::Yes, _) => Level::Stops(Growth::Finite),
        _ => Level::MayNotStop,
    };
    (lower.max().expect("a theorem has evidence"), upper)
}

fn float(number: &Rational) -> f64 {
    number.to_f64().unwrap_or(f64::INFINITY)
}

fn expect(condition: bool, claim: &str, start: &Tree) -> Result<(), String> {
    if condition { Ok(()) } else { Err(format!("value iteration refutes {claim}, from {:?}", start.term())) }
}

/// A ground term without a defined symbol.
fn data(statement: &Statement, dice: &mut Dice) -> Tree {
    let rules = statement.system.rules();
    let mut constructors = symbols_of(rules);
    constructors.retain(|symbol| !rules.defines(symbol));
    constructors.push(Symbol::new("foreign", 0));
    let depth = 1 + dice.below(4);
    Tree::instance(&random_term(dice, &constructors, &[], depth), &Bindings::new())
}

pub(in crate::guards) fn examine(theorem: &Theorem, dice: &mut Dice, tally: &mut Tally) -> Result<(), String> {
    let statement = theorem.subject();
    // The second implementation of rewriting has nothing to put for an extra variable.
    if statement.system.rules().iter().any(|(_, rule)| rule.has_extra_variable()) {
        return Ok(());
    }
    let roots: Vec<&Symbol> = statement.system.rules().iter().map(|(_, rule)| rule.root()).collect();
    let generic =
        |root: &&Symbol| Term::app((*root).clone(), (0..root.arity() as u32).map(Var).map(Term::var).collect());
    let general = statement.from.clone().or_else(|| dice.pick(&roots).map(generic));
    if let Some(general) = general.filter(|_| theorem.verdict() == Verdict::Yes) {
        let values: Bindings = (0..general.variable_bound()).map(|var| (Var(var), data(statement, dice))).collect();
        let bound = theorem.steps_from(statement.from.is_none().then_some(&general), &Work::default());
        from_above(theorem, &Tree::instance(&general, &values), bound.map(|bound| at_sizes(&bound, &values)), tally)?;
    }
    for evidence in theorem.all_evidence() {
        match evidence {
            Evidence::Delay(delay) => from_below(statement, delay, dice, tally)?,
            Evidence::Disproof(disproof) => {
                let start = ground(&disproof.start);
                let (least, _) = Process::from(&start, statement).probability();
                expect(
                    least <= 1.0 - float(&disproof.survival) + SLACK,
                    "the probability of running for ever",
                    &start,
                )?;
            }
            Evidence::Proof(_) => {}
        }
    }
    Ok(())
}

fn at_sizes(bound: &Polynomial, values: &Bindings) -> f64 {
    let size = |variable: usize| values[&Var(variable as u32)].size() as f64;
    bound
        .terms()
        .iter()
        .map(|(factors, number)| float(number) * factors.iter().map(|own| size(own.0)).product::<f64>())
        .sum()
}

/// A constant that no rule has takes the place of each variable.
fn ground(term: &Term) -> Tree {
    let mut foreign = |var: Var| Term::app(Symbol::new(&format!("foreign{}", var.0), 0), Vec::new());
    Tree::instance(&term.map_variables(&mut foreign), &Bindings::new())
}

/// The claims about each scheduler.
fn from_above(theorem: &Theorem, start: &Tree, steps: Option<f64>, tally: &mut Tally) -> Result<(), String> {
    let process = Process::from(start, theorem.subject());
    expect(levels(theorem).1 == Level::MayNotStop || !process.may_be_trapped(), "that it stops", start)?;
    if let Some(steps) = steps {
        tally.note("a bound on the steps");
        expect(process.steps(0.0) <= steps * (1.0 + SLACK), &format!("the bound of {steps} steps"), start)?;
    }
    if let Some(Bounds::Probability { lower, .. }) = theorem.bounds() {
        tally.note("an interval");
        expect(float(&lower.0) <= process.probability().1 + SLACK, "the lower bound on the probability", start)?;
    }
    Ok(())
}

/// The claims about one slow scheduler.
fn from_below(statement: &Statement, delay: &Delay, dice: &mut Dice, tally: &mut Tally) -> Result<(), String> {
    if let Shown::Infinite(tree, _) = &delay.shows {
        tally.note("an infinite mean");
        let start = ground(&tree.nodes[0].term);
        expect(!Process::from(&start, statement).is_surely_finite(), "an infinite mean", &start)?;
    }
    let work = Work::default();
    let powers =
        Powers::new(statement.system.rules(), &delay.contexts, &work).expect("the kernel has checked the contexts");
    for pattern in delay.patterns.iter().take(4) {
        let sums: Vec<Sum> =
            (0..pattern.counters).map(|_| Sum { constant: dice.below(4), counters: Vec::new() }).collect();
        let Some(term) = powers.standard_form(&pattern.term, &sums).ok().filter(|term| term.size() <= LARGE) else {
            continue;
        };
        let Ok(steps) = pattern.steps.at(&sums, 0, &work) else { continue };
        let (start, claimed) = (ground(&term), steps.summands().map(|(factor, ..)| float(factor)).sum::<f64>());
        let most = Process::from(&start, statement).steps(SWEEPS as f64);
        tally.note("a least number of steps");
        expect(claimed.min(SWEEPS as f64) <= most * (1.0 + SLACK), &format!("at least {claimed} steps"), &start)?;
    }
    Ok(())
}
