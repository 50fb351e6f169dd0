//! The steps about the expected runtime that need no measure.

use surely_kernel::Strategy;
use surely_kernel::goals::RuntimeProblem;
use surely_kernel::limits::Work;
use surely_kernel::rules::runtime::finite_state::{FiniteState, Finiteness};
use surely_kernel::rules::runtime::follow_calls::Copies;
use surely_kernel::rules::runtime::level::Level;
use surely_kernel::rules::runtime::propagate::Propagate;
use surely_kernel::rules::runtime::reachable_rules::ReachableRules;

use super::{Explained, entry, piecewise};
use crate::render::inline::Text;
use crate::render::writer::Writer;

pub(super) fn reachable_rules(out: &mut Writer, ReachableRules { keep }: &ReachableRules) -> &'static str {
    out.say(text![
        "The first step from a basic term has a basic left side, and each later one descends from a call on a right \
         side. So the only rules that can fire are: ",
        Text::labels(keep.iter().copied()),
        "."
    ]);
    "Reachable rules"
}

fn no_call_is_copied(Copies { copied }: &Copies) -> Text {
    match copied.is_empty() {
        true => text!["No rule duplicates a variable."],
        false => text!["Only the contents of ", entry::arguments(copied), " may be copied, and no call gets there."],
    }
}

pub(super) fn follow_calls(out: &mut Writer, problem: &RuntimeProblem, step: &Copies) -> &'static str {
    let reason = match problem.strategy() {
        Strategy::Innermost => text!["An innermost step copies only normal forms."],
        _ => no_call_is_copied(step),
    };
    out.say(text![reason, " So each step uses up a call of the start term, or one that an earlier step has made."]);
    "Following the calls"
}

pub(super) fn orthogonal_switch(out: &mut Writer, step: &Copies) -> &'static str {
    out.say(text![
        "The left sides are linear and do not overlap. ",
        no_call_is_copied(step),
        " So with the same coins, no run is longer than an innermost one."
    ]);
    "Switch to innermost rewriting"
}

pub(super) fn propagate(out: &mut Writer, Propagate { rules }: &Propagate) -> &'static str {
    out.say(text![
        "A rule is used no more often than calls for it are made, by the start term or by other rules. In this order, \
         each of these is called only by rules that have a bound: ",
        Text::labels(rules.iter().copied()),
        "."
    ]);
    "Bounds from the callers"
}

pub(super) fn finite_state(out: &mut Writer, FiniteState { by }: &FiniteState) -> &'static str {
    let finiteness = match by {
        Finiteness::Termination => "the branches that change a term terminate, as rules of their own",
        Finiteness::Levels => "each infinite chain of the calls in its branches ends among finitely many terms",
    };
    out.say(text![
        "If a term has finitely many reducts, its runs are those of a finite decision process. If that almost surely \
         stops, its expected runtime is finite. So it is enough that ",
        finiteness,
        ", and that the system terminates almost surely."
    ]);
    "Finitely many reducts"
}

pub(super) fn level(out: &mut Writer, step: &Level, work: &Work) -> Explained {
    piecewise::show_functions(out, &step.functions, work)?;
    out.say(text![
        "No pair increases the value, and neither does a step below it. The value of a call bounds the depth of its \
         arguments, as far as a left side can look into them. Each call is a whole branch, so no context piles up. \
         Hence a chain of these pairs meets only finitely many terms."
    ]);
    Ok("Calls that do not grow")
}

pub(super) fn forget_levels(out: &mut Writer) -> &'static str {
    out.say(text![
        "A finite chain meets only finitely many terms. So it is enough that these pairs have no infinite one."
    ]);
    "Calls that come to an end"
}
