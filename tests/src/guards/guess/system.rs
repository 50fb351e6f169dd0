//! Guesses of the steps on a system.

use surely_kernel::certificate::Step;
use surely_kernel::interpretations::multilinear::StrictBranch;
use surely_kernel::rules::system::duplicating_chain_criterion::Ranking;
use surely_kernel::rules::system::finite_model_removal::FiniteModelRemoval;
use surely_kernel::rules::system::monotone_order::MonotoneOrder;
use surely_kernel::rules::system::silent_switch::SilentSwitch;
use surely_kernel::rules::system::uncurrying::Uncurrying;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::{Symbol, Term};

use super::functions::{Role, Shape, Signature, exact};
use super::{Shares, all_or_some};
use crate::guards::dice::Dice;

pub(super) const RULES: Shares = &[
    ("chain_criterion", 8),
    ("dependency_pairs", 4),
    ("switch_to_innermost", 1),
    ("switch_to_full", 1),
    ("forget_probabilities", 1),
    ("silent_switch", 2),
    ("duplicating_chain_criterion", 3),
    ("monotone_order", 2),
    ("rule_removal", 3),
    ("finite_model_removal", 3),
    ("uncurrying", 1),
];

pub(super) fn guess(rule: &str, rules: &RuleSet, dice: &mut Dice) -> Option<Step> {
    Some(match rule {
        "chain_criterion" => Step::ChainCriterion {},
        "dependency_pairs" => Step::DependencyPairs {},
        "switch_to_innermost" => Step::SwitchToInnermost {},
        "switch_to_full" => Step::SwitchToFull {},
        "forget_probabilities" => Step::ForgetProbabilities {},
        "silent_switch" => {
            let Ranking { copied, ranks, .. } = ranking(rules, dice);
            Step::SilentSwitch(SilentSwitch { copied, ranks })
        }
        "duplicating_chain_criterion" => Step::DuplicatingChainCriterion(ranking(rules, dice)),
        "monotone_order" => Step::MonotoneOrder(monotone_order(rules, !dice.one_in(4), dice)),
        "rule_removal" => Step::RuleRemoval(monotone_order(rules, false, dice)),
        "finite_model_removal" => Step::FiniteModelRemoval(finite_model_removal(rules, dice)),
        "uncurrying" => Step::Uncurrying(uncurrying(rules, dice)?),
        _ => return None,
    })
}

fn ranking(rules: &RuleSet, dice: &mut Dice) -> Ranking {
    let signature = Signature::of(rules);
    Ranking {
        copied: signature.positions(Role::Defined, dice),
        ranks: (0..2).map(|_| dice.some(signature.all().cloned())).collect(),
        projection: if dice.one_in(2) { Vec::new() } else { signature.projection(Role::Defined, dice) },
    }
}

fn monotone_order(rules: &RuleSet, is_for_all: bool, dice: &mut Dice) -> MonotoneOrder {
    let strict = if is_for_all { rules.iter().collect() } else { dice.some(rules.iter()) };
    let strict = strict.into_iter().map(|(rule, own)| StrictBranch { rule, branch: dice.below(own.branches().len()) });
    let strict = strict.collect();
    let signature = Signature::of(rules).monotone(dice);
    MonotoneOrder { interpretation: signature.interpretation(Shape::draw(dice), dice), strict }
}

fn finite_model_removal(rules: &RuleSet, dice: &mut Dice) -> FiniteModelRemoval {
    let signature = Signature::of(rules).with_calls();
    let strict = dice.some(rules.iter().map(|(id, _)| id)).into_iter().collect();
    let weighted = dice.some(signature.having(Role::Defined));
    let weights =
        |symbol: &Symbol| (symbol.clone(), (0..symbol.arity()).map(|_| exact(dice.of([1, 2, 2, 3]))).collect());
    let weights = weighted.into_iter().map(weights).collect();
    FiniteModelRemoval { model: signature.finite_model(strict, dice), weights }
}

/// Any symbol serves as the application, and fuses with the symbols that stand in its head.
fn uncurrying(rules: &RuleSet, dice: &mut Dice) -> Option<Uncurrying> {
    let terms: Vec<&Term> = rules.iter().flat_map(|(_, rule)| rule.sides()).flat_map(Term::subterms).collect();
    let applied: Vec<&&Term> = terms.iter().filter(|term| !term.args().is_empty()).collect();
    let application = dice.pick(&applied)?.root()?.clone();
    let head = dice.below(application.arity());
    let mut heads: Vec<&Symbol> = terms
        .iter()
        .filter(|term| term.root() == Some(&application))
        .filter_map(|term| term.args()[head].root())
        .collect();
    heads.sort();
    heads.dedup();
    heads.retain(|&symbol| *symbol != application || dice.one_in(4));
    let fused = |symbol: &Symbol, dice: &mut Dice| {
        // At times the new name is taken.
        let name = if dice.one_in(8) { dice.of(["f", "g", "s"]).to_owned() } else { format!("{}_1", symbol.name()) };
        Symbol::new(&name, symbol.arity() + application.arity() - 1)
    };
    let fusions = all_or_some(heads, dice).into_iter().map(|symbol| (symbol.clone(), fused(symbol, dice))).collect();
    Some(Uncurrying { application, head, fusions })
}
