//! Usable terms and usable rules.

use surely_kernel::adp::AdpProblem;
use surely_kernel::rules::usable_rules::UsableRules;
use surely_kernel::rules::usable_terms::UsableTerms;

use super::Explained;
use crate::render::inline::{Text, plural};
use crate::render::writer::Writer;

pub(super) fn terms(out: &mut Writer, problem: &AdpProblem, step: &UsableTerms) -> Explained {
    let dropped = step.drop.iter().map(|&id| problem.annotation(id).map(|mark| (id.adp, &mark.pair)));
    let dropped = dropped.collect::<Result<Vec<_>, _>>()?;
    let terms =
        dropped.iter().map(|(adp, pair)| text![out.notation.annotated(&pair.rhs, Some(&pair.lhs)), " in ", *adp]);
    out.say(text![
        plural(dropped.len(), "The term ", "The terms "),
        Text::list(terms),
        " can never reach the left side of an ADP with annotations, so ",
        plural(dropped.len(), "it loses its annotation.", "they lose their annotations.")
    ]);
    Ok("Usable terms")
}

pub(super) fn rules_of_adps(out: &mut Writer, UsableRules { keep }: &UsableRules) -> &'static str {
    out.say(match keep.is_empty() {
        true => text!["No ADP can rewrite below an annotation, so all get the flag false."],
        false => text![
            "Only ",
            Text::list(keep.iter().copied()),
            " can rewrite below an annotation. Every other ADP gets the flag false."
        ],
    });
    "Usable rules"
}

pub(super) fn rules_of_pairs(out: &mut Writer, UsableRules { keep }: &UsableRules) -> &'static str {
    out.say(match keep.is_empty() {
        true => text!["No rule can rewrite the arguments of a right side, so all rules are dropped."],
        false => text![
            "Only ",
            Text::list(keep.iter().copied()),
            " can rewrite the arguments of a right side. Every other rule is dropped."
        ],
    });
    "Usable rules"
}
