//! The steps that turn a goal into one of another kind, or change the whole system.

use surely_kernel::Strategy;
use surely_kernel::goals::SystemProblem;
use surely_kernel::interpretations::projection::ArgumentOf;
use surely_kernel::rules::system::duplicating_chain_criterion::Ranking;
use surely_kernel::rules::system::silent_switch::SilentSwitch;
use surely_kernel::rules::system::uncurrying::Uncurrying;
use surely_kernel::terms::Symbol;

use super::subterm;
use crate::render::inline::Text;
use crate::render::writer::Writer;

const CANONICAL: &str = "Each rule becomes an annotated dependency pair (ADP) with the flag true, in which $#$ marks \
                         every defined symbol on the right. The rules terminate almost surely if, almost surely, only \
                         finitely many steps are taken at annotations.";

pub(super) fn chain_criterion(out: &mut Writer, system: &SystemProblem) -> &'static str {
    out.say(text![(system.strategy() == Strategy::Full).then_some("No rule duplicates a variable. "), CANONICAL]);
    "Chain criterion"
}

pub(super) fn chains_from_start(out: &mut Writer) -> &'static str {
    out.say(text![CANONICAL, " Only the calls that the start term leads to matter."]);
    "Chain criterion from the start term"
}

pub(super) fn duplicating(out: &mut Writer, step: &Ranking) -> &'static str {
    out.say(text![ranking(&step.copied, &step.ranks), ", and the chain criterion applies."]);
    out.say(text![CANONICAL]);
    if !step.projection.is_empty() {
        out.say(text![
            "In the ranks of the following symbols, recursion is structural: a call within the rank hands on this \
             argument, or a subterm of it. A call that takes a proper subterm gets no annotation."
        ]);
        subterm::show_projection(out, &step.projection);
    }
    "Chain criterion for duplicating systems"
}

pub(super) fn arguments(all: &[ArgumentOf]) -> Text {
    Text::list(all.iter().map(|entry| text!["argument ", entry.argument.saturating_add(1), " of ", &entry.symbol]))
}

fn ranking(copied: &[ArgumentOf], ranks: &[Vec<Symbol>]) -> Text {
    let ranked = ranks.iter().zip(1..).filter(|(symbols, _)| !symbols.is_empty());
    let ranks = ranked.map(|(symbols, rank): (_, usize)| text![rank, " for ", Text::list(symbols), "; "]);
    text![
        "The arguments whose contents may be copied: ",
        arguments(copied),
        ". Take the rank ",
        Text::joined(ranks, ""),
        0,
        " for every other symbol. No rule calls a symbol of higher rank, and a call inside a copied argument has \
         lower rank. So no rule copies its own recursive calls"
    ]
}

pub(super) fn silent_switch(out: &mut Writer, step: &SilentSwitch) -> &'static str {
    out.say(text![
        "The left sides are linear, have no defined symbol below the root, and do not overlap. A call that may flip a \
         coin never becomes a term whose root some left side asks for. So no rule can see how a coin has fallen."
    ]);
    out.say(text![
        ranking(&step.copied, &step.ranks),
        ". Hence it is enough to prove termination under innermost rewriting."
    ]);
    "Switch to innermost rewriting, as no coin is seen"
}

pub(super) fn forget_probabilities(out: &mut Writer) -> &'static str {
    out.say(text![
        "Take each branch as a rule of its own. If these rules terminate, then every run ends, however the coins fall."
    ]);
    "Forgetting the probabilities"
}

pub(super) fn switch_to_innermost(out: &mut Writer) -> &'static str {
    out.say(text![
        "The rules are left-linear and right-linear, and do not overlap. So it is enough to prove termination under \
         innermost rewriting."
    ]);
    "Switch to innermost rewriting"
}

pub(super) fn switch_to_full(out: &mut Writer) -> &'static str {
    out.say(text![
        "Every innermost step is a rewrite step. So it is enough to prove termination under full rewriting."
    ]);
    "Switch to full rewriting"
}

pub(super) fn dependency_pairs(out: &mut Writer) -> &'static str {
    out.say(text![
        "No rule has probabilities. Each call of a defined symbol on a right side gives a dependency pair, whose roots \
         are marked with $#$. The rules terminate if there is no infinite minimal chain of these pairs."
    ]);
    "Dependency pairs"
}

pub(super) fn probability_removal(out: &mut Writer) -> &'static str {
    out.say(text![
        "Every ADP that has annotations or the flag true has only one branch. So each annotation becomes a classical \
         dependency pair, and it is enough to show that there is no infinite chain of these pairs."
    ]);
    "Probability removal"
}

pub(super) fn uncurrying(out: &mut Writer, step: &Uncurrying) -> &'static str {
    out.say(text![
        "Read ",
        &step.application,
        " as applying its argument ",
        step.head + 1,
        " to the others. No left side applies a variable. So an applied symbol can be fused with the application: ",
        Text::list(step.fusions.iter().map(|(symbol, fused)| text![symbol, " into ", fused])),
        ". The rules are $η$-expanded and uncurried, a rule is added for each fusion, and all are numbered afresh."
    ]);
    "Uncurrying"
}
