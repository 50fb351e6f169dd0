//! Rewriting and the instantiations of an ADP. The new ADPs are shown with what is left.

use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::AdpProblem;
use surely_kernel::rejection::Rejection;
use surely_kernel::rules::adps::instantiation::{Instances, RuleOverlap};
use surely_kernel::rules::adps::rewriting::Rewrite;
use surely_kernel::terms::{Renumbering, Substitution, Term};

use super::Explained;
use crate::render::document::Row;
use crate::render::inline::{Text, plural};
use crate::render::notation::{Marks, positions};
use crate::render::writer::Writer;

pub(super) fn rewriting(out: &mut Writer, problem: &AdpProblem, step: &Rewrite) -> Explained {
    let rule = problem.all().get(step.adp)?;
    let marks = Marks { annotated: &positions(problem, step.adp, step.branch), focus: Some(&step.position.0) };
    out.say(text![
        "In ",
        step.adp,
        ", rewrite ",
        out.notation.marked(&rule.branches()[step.branch].rhs, Some(rule.lhs()), marks),
        " with ",
        step.with,
        ". The rules that are usable there do not overlap, so the step can be taken in advance. The result is a new \
         ADP, and ",
        step.adp,
        " loses its annotations."
    ]);
    Ok("Rewriting")
}

pub(super) fn instantiation(out: &mut Writer, problem: &AdpProblem, step: &Instances) -> Explained {
    out.say(text!["An annotated term can reach ", step.adp, in_instances(step.substitutions.len())]);
    show(out, problem, step.adp, &step.substitutions, "its annotations")?;
    Ok("Instantiation")
}

pub(super) fn forward_instantiation(out: &mut Writer, problem: &AdpProblem, step: &Instances) -> Explained {
    let instances = in_instances(step.substitutions.len());
    out.say(text!["The annotated terms of ", step.adp, " can reach an ADP with annotations", instances]);
    show(out, problem, step.adp, &step.substitutions, "its annotations")?;
    Ok("Forward instantiation")
}

pub(super) fn rule_overlap(out: &mut Writer, problem: &AdpProblem, step: &RuleOverlap) -> Explained {
    let covered = step.covered.iter().filter_map(|&index| problem.annotations_of(step.adp).get(index));
    let terms = Text::list(covered.map(|mark| out.notation.annotated(&mark.pair.rhs, Some(&mark.pair.lhs))));
    out.say(text!["In ", step.adp, ", a rule applies within ", terms, in_instances(step.substitutions.len())]);
    let lost = plural(step.covered.len(), "that annotation", "those annotations");
    show(out, problem, step.adp, &step.substitutions, lost)?;
    Ok("Rule overlap instantiation")
}

fn in_instances(count: usize) -> &'static str {
    match count {
        0 => " in no instance.",
        1 => " only in this instance:",
        _ => " only in these instances:",
    }
}

fn show(
    out: &mut Writer,
    problem: &AdpProblem,
    adp: RuleId,
    substitutions: &[Vec<Term>],
    lost: &'static str,
) -> Result<(), Rejection> {
    let (notation, lhs) = (out.notation, problem.all().get(adp)?.lhs());
    out.computed_table(substitutions, |images| {
        let instance = Renumbering::default().apply(Substitution::of(images).apply(lhs))?;
        Ok(vec![Row::new(notation.term(lhs, Some(lhs)), "↦", notation.term(&instance, Some(&instance)))])
    })?;
    let added = plural(substitutions.len(), "The instance is added, and ", "The instances are added, and ");
    out.say(text![(!substitutions.is_empty()).then_some(added), adp, " loses ", lost, "."]);
    Ok(())
}
