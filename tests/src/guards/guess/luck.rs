//! Guesses of the steps that count on luck.

use surely_kernel::goals::AdpProblem;
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::chosen_branches::{Choice, ChosenBranches};
use surely_kernel::rules::adps::geometric_drift::GeometricDrift;
use surely_kernel::statement::Rule;
use surely_kernel::terms::Symbol;

use super::all_or_some;
use super::functions::{Role, Shape, Signature, fraction};
use crate::guards::dice::Dice;

pub(super) fn chosen_branches(problem: &AdpProblem, signature: &Signature, dice: &mut Dice) -> Option<ChosenBranches> {
    let reached = problem.reached(&Work::default()).ok()?;
    let cut = all_or_some(signature.having(Role::Annotated).cloned().collect(), dice);
    let region = (!dice.one_in(3)).then(|| signature.piecewise(dice));
    let defined: Vec<&Symbol> = reached.iter().map(|(_, rule)| rule.root()).collect();
    let original = dice.pick(&defined).copied().filter(|_| dice.one_in(2));
    // At times the copy has a name that is taken.
    let copy = original.map(|symbol| Symbol::new(dice.of(["copy", "copy", "copy", "a", "s"]), symbol.arity()));
    let mut choices = Vec::new();
    for (id, rule) in reached.iter() {
        let own_copy = copy.clone().filter(|_| original == Some(rule.root()));
        for owner in [None].into_iter().chain(own_copy.map(Some)) {
            let branch = dice.below(rule.branches().len());
            let root =
                |call| copy.as_ref().filter(|_| original == Some(call) && dice.one_in(2)).unwrap_or(call).clone();
            let calls = reached.calls_in(&rule.branches()[branch].rhs).map(root).collect();
            choices.push(Choice { rule: id, branch, copy: owner, calls });
        }
    }
    Some(ChosenBranches { cut, region, copies: original.cloned().zip(copy).into_iter().collect(), choices })
}

pub(super) fn geometric_drift(problem: &AdpProblem, signature: &Signature, dice: &mut Dice) -> GeometricDrift {
    let rules = problem.annotated().keys().filter_map(|&adp| problem.all().get(adp).ok());
    let exponents = |rule: &Rule| rule.branches().iter().map(|_| dice.of([-2, -1, -1, 0, 0, 1])).collect();
    GeometricDrift {
        exponents: rules.map(exponents).collect(),
        interpretation: signature.interpretation(Shape::draw(dice), dice),
        base: fraction(dice.of([(2, 1), (2, 1), (3, 2), (1, 1), (1, 2)])),
    }
}
