//! The one rule that gives a NO: a scheduler, with bounds on the probability that it stops.
//! `docs/rules/disproof.md` has the proof.

mod bound;
mod flaw;
mod normal;
mod powers;
mod tree;
mod witness;

use num_traits::{One, Signed};

pub use bound::Bound;
pub use flaw::Flaw;
pub use normal::NormalForms;
pub use powers::{Power, Powers};
pub use tree::{Node, Tree};
pub use witness::{Case, Context, Counter, Move, Pattern, PatternId, Sum, Summand, Witness};

use crate::limits::Work;
use crate::number::Rational;
use crate::rejection::Rejection;
use crate::rule::Rule;
use crate::statement::{StartTerms, Statement, Strategy};
use crate::term::Term;
use tree::Player;

/// A checked witness, with the term at each node of its trees.
#[derive(Clone, Debug)]
pub struct Disproof {
    pub contexts: Vec<Context>,
    pub patterns: Vec<CheckedPattern>,
    pub start: Term,
    pub tree: Tree,
    /// The start term runs forever with at least this probability, which is positive.
    pub survival: Rational,
}

#[derive(Clone, Debug)]
pub struct CheckedPattern {
    pub term: Term,
    pub bound: Bound,
    pub cases: Vec<CheckedCase>,
}

#[derive(Clone, Debug)]
pub struct CheckedCase {
    /// For each counter `n` of the pattern, a constant or `n` plus a constant.
    pub counters: Vec<Sum>,
    /// The pattern's bound at these counters. It is at least the value of the tree.
    pub bound: Bound,
    pub tree: Tree,
}

/// Checks that the statement's system does not have its property.
pub fn check(statement: &Statement, witness: &Witness, work: &Work) -> Result<Disproof, Rejection> {
    let statement = &statement.as_ast();
    let rules = statement.system.rules();
    if statement.strategy == Strategy::Innermost {
        rules.refuse_any(Rule::has_extra_variable, Rejection::ExtraVariable)?;
    }
    let powers = Powers::new(rules, &witness.contexts, work)?;
    let mut claims = Vec::new();
    for (id, pattern) in (0..).map(PatternId).zip(&witness.patterns) {
        work.keep(pattern.counters)?;
        powers.require_known_symbols(&pattern.term, pattern.counters)?;
        claims.push((pattern, Bound::new(&pattern.bound, pattern.counters, work)?.ok_or(Flaw::IllFormedBound(id))?));
    }
    let player = Player { statement, powers: &powers, patterns: &claims, work };
    let mut patterns = Vec::new();
    for (id, (pattern, bound)) in (0..).map(PatternId).zip(&claims) {
        let cases = check_cases(&player, id, pattern, bound)?;
        patterns.push(CheckedPattern { term: pattern.term.clone(), bound: bound.clone(), cases });
    }

    let start = witness.start.clone();
    powers.require_known_symbols(&start, 0)?;
    let is_call = |term: &Term| term.root().is_some_and(|root| rules.defines(root));
    let is_basic = is_call(&start) && !start.subterms().skip(1).any(is_call);
    Flaw::NotBasic(start.clone()).unless(statement.start == StartTerms::All || is_basic)?;
    let tree = player.play(&start, &witness.tree, 0, true)?;
    let survival = tree.value.summands().fold(Rational::one(), |rest, (factor, _)| rest - factor);
    Flaw::MayAlwaysStop.unless(survival.is_positive())?;
    Ok(Disproof { contexts: witness.contexts.clone(), patterns, start, tree, survival })
}

/// The cases cover all values of the counters, and in each the bound is at least the value of its tree.
fn check_cases(
    player: &Player,
    id: PatternId,
    pattern: &Pattern,
    bound: &Bound,
) -> Result<Vec<CheckedCase>, Rejection> {
    let any_value = |counter| Sum { constant: 0, counters: vec![Counter(counter)] };
    let mut boxes: Vec<Vec<Sum>> = vec![(0..pattern.counters).map(any_value).collect()];
    let mut checked = Vec::new();
    for case in &pattern.cases {
        player.work.keep(1 + pattern.counters)?;
        let mut counters = boxes.pop().ok_or(Flaw::CasesDoNotFit(id))?;
        match case {
            Case::Split(counter) => {
                let mut greater = counters.clone();
                let open = greater.get_mut(counter.0).filter(|sum| !sum.counters.is_empty());
                open.ok_or(Flaw::NoSuchCounter(*counter))?.constant += 1;
                counters[counter.0].counters.clear();
                boxes.extend([greater, counters]);
            }
            Case::Tree(moves) => {
                let root = player.powers.standard_form(&pattern.term, &counters)?;
                let tree = player.play(&root, moves, pattern.counters, false)?;
                let bound = bound.at(&counters, pattern.counters, player.work)?;
                Flaw::BoundTooLow(id, root).unless(bound.is_at_least(&tree.value, player.work)?)?;
                checked.push(CheckedCase { counters, bound, tree });
            }
        }
    }
    Flaw::CasesDoNotFit(id).unless(boxes.is_empty())?;
    Ok(checked)
}

#[cfg(test)]
mod tests;
