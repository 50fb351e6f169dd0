//! Guesses of the steps on classical pairs.

use surely_kernel::base::ids::{PairId, RuleId};
use surely_kernel::certificate::Step;
use surely_kernel::estimates::{Pair, Rewriting, Usability, UsableRules};
use surely_kernel::goals::DpProblem;
use surely_kernel::limits::Work;
use surely_kernel::rules::pairs::dependency_graph::PairGraph;
use surely_kernel::rules::pairs::innermost_chains::{InnermostChains, Join};
use surely_kernel::rules::pairs::reduction_pair::PairRuleRemoval;
use surely_kernel::rules::pairs::remove_pairs::{Argument, RemovePairs};
use surely_kernel::rules::pairs::rewriting::RewritePair;
use surely_kernel::rules::pairs::transformation::{Instantiate, Narrow, instances_after, instances_before, narrowings};
use surely_kernel::statement::{RuleSet, critical_pairs, sure_step};
use surely_kernel::terms::{Position, Term};

use super::functions::{Role, Signature};
use super::{Shares, all_or_some, components};
use crate::guards::dice::Dice;
use crate::guards::draft::{places, redexes};

pub(super) const RULES: Shares = &[
    ("pair_graph", 4),
    ("pair_usable_rules", 2),
    ("remove_pairs", 8),
    ("pair_rule_removal", 3),
    ("innermost_chains", 1),
    ("pair_rewriting", 1),
    ("pair_narrowing", 2),
    ("pair_instantiation", 1),
    ("pair_forward_instantiation", 1),
];

pub(super) fn guess(rule: &str, problem: &DpProblem, dice: &mut Dice) -> Option<Step> {
    let (rules, work) = (problem.rewriting().rules(), Work::default());
    let ids: Vec<PairId> = problem.pairs().keys().copied().collect();
    let pair = *dice.pick(&ids)?;
    let chosen = problem.pair(pair).ok()?;
    let signature = || Signature::of(rules).with_pairs(problem.pairs().values());
    Some(match rule {
        "pair_graph" => {
            Step::PairGraph(PairGraph { components: components(problem.components(&work).ok(), ids.into_iter(), dice) })
        }
        "pair_usable_rules" => Step::PairUsableRules(usable_rules(problem.rewriting(), problem.pairs().values(), dice)),
        "remove_pairs" => {
            Step::RemovePairs(RemovePairs { strict: dice.some(ids), argument: argument(&signature(), dice) })
        }
        "pair_rule_removal" => Step::PairRuleRemoval(PairRuleRemoval {
            order: signature().monotone(dice).order(dice),
            strict: if dice.one_in(2) { Vec::new() } else { vec![pair] },
            keep: dice.some(rules.iter().map(|(id, _)| id)),
        }),
        "innermost_chains" => Step::InnermostChains(InnermostChains { joins: joins(rules, dice) }),
        "pair_rewriting" => {
            let (position, with) = dice.pick(&redexes(&chosen.rhs, rules))?.clone();
            Step::PairRewriting(RewritePair { pair, position, with })
        }
        "pair_narrowing" => {
            let argument = dice.below(chosen.rhs.args().len());
            let by = replacements(narrowings(problem, chosen, argument, &work).ok(), dice);
            Step::PairNarrowing(Narrow { pair, argument, by })
        }
        "pair_instantiation" => {
            let by = replacements(instances_after(problem, chosen, &work).ok(), dice);
            Step::PairInstantiation(Instantiate { pair, by })
        }
        "pair_forward_instantiation" => {
            let by = replacements(instances_before(problem, chosen, &work).ok(), dice);
            Step::PairForwardInstantiation(Instantiate { pair, by })
        }
        _ => return None,
    })
}

/// The rules that are usable by the kernel's estimate, or some of them.
pub(super) fn usable_rules<'a>(
    rewriting: &'a Rewriting,
    pairs: impl Iterator<Item = &'a Pair>,
    dice: &mut Dice,
) -> UsableRules {
    let usable =
        rewriting.usable_below(pairs, dice.of([Usability::ByRoot, Usability::ByUnification]), &Work::default());
    UsableRules { keep: all_or_some(usable.into_iter().flatten().collect(), dice) }
}

pub(super) fn argument(signature: &Signature, dice: &mut Dice) -> Argument {
    match dice.below(8) {
        0 => Argument::SizeChange {},
        1 | 2 => Argument::Subterm { projection: signature.projection(Role::Annotated, dice) },
        3 | 4 => {
            let open = dice.some(signature.having(Role::Defined).cloned());
            Argument::ReductionPair { order: signature.order(dice), open }
        }
        _ => Argument::ReductionPair { order: signature.order(dice), open: Vec::new() },
    }
}

/// The pairs that a transformation needs, or some of them. At times one has a variable in the place of a subterm.
fn replacements(needed: Option<Vec<Pair>>, dice: &mut Dice) -> Vec<Pair> {
    let mut pairs = all_or_some(needed.unwrap_or_default(), dice);
    if let Some(Pair { lhs, rhs }) = pairs.last_mut().filter(|_| dice.one_in(4)) {
        let variable = Term::var(surely_kernel::terms::Var(dice.below(lhs.variable_bound() as usize + 1) as u32));
        let side = if dice.one_in(2) { lhs } else { rhs };
        let position = dice.pick(&places(side)).expect("a term has a root").0.clone();
        *side = side.replace(&position.0, variable).expect("the position is in the term");
    }
    pairs
}

/// Both sides of each critical pair take a few steps, which may or may not meet.
fn joins(rules: &RuleSet, dice: &mut Dice) -> Vec<Join> {
    let work = Work::default();
    let critical = all_or_some(critical_pairs(rules, &work).unwrap_or_default(), dice);
    let mut path = |term: &Term| {
        let (mut term, mut path) = (term.clone(), Vec::<(Position, RuleId)>::new());
        while path.len() < 3
            && let Some((position, rule)) = dice.pick(&redexes(&term, rules)).cloned()
            && let Ok(next) = sure_step(rules, &term, &position, rule, &work)
        {
            term = next;
            path.push((position, rule));
        }
        path
    };
    let open = critical.into_iter().filter(|critical| critical.terms[0] != critical.terms[1]);
    open.map(|critical| Join { steps: critical.terms.each_ref().map(&mut path), terms: critical.terms }).collect()
}
