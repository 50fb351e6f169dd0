//! Usable terms and usable rules.

use surely_kernel::base::hash::Set;
use surely_kernel::estimates::UsableRules;
use surely_kernel::goals::AdpProblem;
use surely_kernel::rules::adps::usable_terms::UsableTerms;

use super::Explained;
use crate::render::formulas::operands;
use crate::render::inline::Text;
use crate::render::writer::Writer;

pub(super) fn terms(out: &mut Writer, problem: &AdpProblem, step: &UsableTerms) -> Explained {
    let dropped = step.drop.iter().map(|&id| problem.annotation(id).map(|mark| (id.adp, &mark.pair)));
    let dropped = dropped.collect::<Result<Vec<_>, _>>()?;
    let mut seen = Set::default();
    let distinct: Vec<_> = dropped.iter().filter(|&entry| seen.insert(entry)).collect();
    let notation = out.notation;
    let groups = distinct.chunk_by(|a, b| a.0 == b.0).map(|group| {
        let terms = group.iter().map(|(_, pair)| notation.annotated(&pair.rhs, Some(&pair.lhs)));
        text![Text::list(terms), " in ", group[0].0]
    });
    out.say(text![
        "A term that can never reach the left side of an ADP with annotations loses its own annotation: ",
        operands(notation, groups, "; "),
        "."
    ]);
    Ok("Usable terms")
}

pub(super) fn rules_of_adps(out: &mut Writer, UsableRules { keep }: &UsableRules) -> &'static str {
    out.say(match keep.is_empty() {
        true => text!["No ADP can rewrite below an annotation, so all get the flag false."],
        false => text![
            "Only ",
            Text::labels(keep.iter().copied()),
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
            Text::labels(keep.iter().copied()),
            " can rewrite the arguments of a right side. Every other rule is dropped."
        ],
    });
    "Usable rules"
}
