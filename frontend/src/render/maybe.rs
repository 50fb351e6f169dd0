//! What a user can learn from a search that gave no verdict.

use surely_kernel::goals::Goal;
use surely_kernel::{Statement, Strategy, Verdict};

use super::document::Section;
use super::inline::{Text, literal, plural};
use super::notation::Notation;
use super::writer::Writer;
use super::{Stop, goals};

/// The most open goals that are shown.
const MAX_GOALS: usize = 10;

pub(super) fn reason(stop: &Stop) -> Text {
    match stop {
        Stop::Exhausted => text!["The search stopped because it had tried every method, so more time would not help."],
        Stop::TimeLimit => text!["The search stopped at the time limit. A longer one may help."],
        Stop::MemoryLimit => {
            text!["The search stopped at the memory limit. A larger ", literal("--memory"), " may help."]
        }
        Stop::CheckLimit(limit) => text!["The search found steps that are too large to check: ", literal(limit), "."],
        Stop::ExtraVariable => text![
            "A right side has a variable that its left side lacks, and tools disagree on what that means for \
             innermost rewriting. If it is meant as a constant, declare it."
        ],
        Stop::NoQuestion(why) => text!["There was no search: ", literal(why), "."],
        Stop::Bug(why) => text!["The search met a bug in surely: ", literal(why)],
    }
}

pub(super) fn other_strategy(statement: &Statement, verdict: Verdict) -> Text {
    text![match (statement.strategy == Strategy::Innermost, verdict) {
        (false, Verdict::Yes) if statement.property.is_about_runtime() =>
            "Under innermost rewriting the answer is YES.",
        (false, Verdict::Yes) => {
            "Under innermost rewriting the answer is YES. So only a scheduler that rewrites a redex before its \
             arguments could run forever."
        }
        (false, Verdict::No) => "Under innermost rewriting the answer is NO.",
        (true, Verdict::Yes) => "Under full rewriting the answer is YES.",
        (true, Verdict::No) => {
            "Under full rewriting the answer is NO. That does not settle the question, since an innermost scheduler \
             has fewer choices."
        }
    }]
}

pub(super) fn smallest_first(goals: &[Goal]) -> Vec<&Goal> {
    let mut goals: Vec<&Goal> = goals.iter().collect();
    goals.sort_by_cached_key(|goal| goal.weight());
    goals
}

pub(super) fn sections(notation: &Notation, goals: &[Goal], tried: &[&'static str]) -> Vec<Section> {
    let mut sections = Vec::new();
    for (index, goal) in smallest_first(goals).into_iter().take(MAX_GOALS).enumerate() {
        let mut out = Writer::new(notation);
        describe(&mut out, goal);
        let omitted = goals.len() - index - 1;
        if index + 1 == MAX_GOALS && omitted > 0 {
            out.say(text![omitted, plural(omitted, " more open goal is", " more open goals are"), " not shown."]);
        }
        let heading = match (index, goals.len()) {
            (_, 1) => text!["The goal left open"],
            (0, count) => text!["The smallest of ", count, " goals left open"],
            (_, count) => text!["Open goal ", index + 1, " of ", count],
        };
        sections.push(Section { depth: 0, heading, blocks: out.blocks });
    }
    if !tried.is_empty() {
        let mut out = Writer::new(notation);
        out.say(text![Text::joined(tried.iter().map(|method| literal(method)), ", "), "."]);
        sections.push(Section { depth: 0, heading: text!["Methods tried"], blocks: out.blocks });
    }
    sections
}

pub(super) fn describe(out: &mut Writer, goal: &Goal) {
    let (size, strategy) = (goals::size(goal), goals::strategy_word(goals::strategy_of(goal)));
    let doubt = match goal {
        Goal::System(_) => ". No method has shown that it terminates:",
        Goal::Runtime(_) => ". No method has bounded how often they are used:",
        Goal::Reducts(_) => ". No method has shown that a chain of these calls meets only finitely many terms:",
        Goal::Start(_) => ". No method has settled the question for its start term:",
        Goal::Adp(_) | Goal::Entered(_) => {
            ". No method has shown that the annotated calls almost surely come to an end:"
        }
        Goal::Dp(_) => ". No method has ruled out an infinite chain of these calls:",
    };
    out.say(text!["It has ", size, " and is about ", strategy, " rewriting", doubt]);
    goals::show_with_rules(out, goal);
}
