//! The whole document: the result in words, the system, and the proof, the disproof or what is open.

use surely_formats::Diagnostic;
use surely_kernel::certificate::{Evidence, Step};
use surely_kernel::{Property, StartTerms, Theorem};

use super::document::{Document, Section};
use super::inline::{Span, Text, literal, plural};
use super::notation::Notation;
use super::writer::Writer;
use super::{Finding, Report, disproof, goals, maybe, proof, steps};

/// The most rules of the user's system that are shown.
const MAX_RULES: usize = 500;

/// The names for a report, which keep clear of the symbols that its certificate introduces.
pub(super) fn notation(report: &Report) -> Notation {
    let rules = report.statement.system.rules();
    match &report.finding {
        Finding::Decided { theorem, .. } => match theorem.evidence() {
            Evidence::Proof(proof) => {
                let steps = proof.iter().map(|inference| &inference.step);
                Notation::new(rules, steps.flat_map(|step: &Step| steps::new_symbols(step)))
            }
            Evidence::Disproof(disproof) => disproof::notation(rules, disproof),
        },
        Finding::Open { .. } => Notation::new(rules, []),
    }
}

pub(super) fn document(report: &Report) -> Document {
    let notation = notation(report);
    let mut summary = Writer::new(&notation);
    summary.say(claim(&notation, report));
    let body = match &report.finding {
        Finding::Decided { theorem, .. } => {
            if let Some((line, _)) = report.warnings.first().and_then(Diagnostic::place) {
                let (were, first) = if report.warnings.len() == 1 {
                    ("was a warning", "on")
                } else {
                    ("were warnings", "the first on")
                };
                summary.say(text![
                    "There ",
                    were,
                    " about the file, ",
                    first,
                    " line ",
                    line,
                    ". The verdict is about the system as it was read, so compare the rules below with what you meant."
                ]);
            }
            summary.say(basis(theorem));
            match theorem.evidence() {
                Evidence::Proof(proof) => proof::sections(&notation, proof),
                Evidence::Disproof(disproof) => disproof::sections(&notation, report.statement, disproof),
            }
        }
        Finding::Open { goals, tried, other_strategy, .. } => {
            if let Some(verdict) = other_strategy {
                summary.say(maybe::other_strategy(report.statement, *verdict));
            }
            maybe::sections(&notation, goals, tried)
        }
    };
    let sections = std::iter::once(system(&notation, report)).chain(body).collect();
    Document { verdict: report.verdict(), summary: summary.blocks, sections }
}

/// The result in a sentence or two.
pub(super) fn claim(notation: &Notation, Report { question, statement, finding, .. }: &Report) -> Text {
    let is_classical = statement.system.is_sure();
    let surely = (!question.system.is_sure()).then_some(match question.property {
        Property::Termination => " on every run",
        _ => " almost surely",
    });
    let from = (statement.start == StartTerms::Basic).then_some(" from basic start terms");
    let question = text![surely, " under ", goals::strategy_word(statement.strategy), " rewriting", from];
    match finding {
        Finding::Decided { theorem, .. } => match theorem.evidence() {
            Evidence::Proof(_) => text!["The system terminates", question, "."],
            Evidence::Disproof(disproof) => {
                text![
                    "The system does not terminate",
                    question,
                    ". ",
                    disproof::claim(notation, disproof, is_classical)
                ]
            }
        },
        Finding::Open { stop, .. } => {
            text!["It is not known whether the system terminates", question, ". ", maybe::reason(stop)]
        }
    }
}

fn basis(theorem: &Theorem) -> Text {
    let rules = theorem.rules_used();
    if rules.is_empty() {
        return text!["It has no rules."];
    }
    let which = plural(rules.len(), "the proof rule ", "the proof rules ");
    let standing = if theorem.is_verified() {
        plural(rules.len(), " It is verified in Lean.", " All of them are verified in Lean.")
    } else {
        plural(rules.len(), " It is not verified in Lean.", " Not all of them are verified in Lean.")
    };
    text![
        "The kernel has checked each step. The result rests on ",
        which,
        Text::list(rules.into_iter().map(literal)),
        ".",
        standing
    ]
}

/// It is written last, since it explains the notation that the other sections turned out to need.
fn system(notation: &Notation, Report { question, statement, .. }: &Report) -> Section {
    let mut out = Writer::new(notation);
    if statement.system.is_sure() && !question.system.is_sure() {
        out.say(text!["A run may take any branch, so the probabilities do not matter. Each branch is a rule here."]);
    }
    out.table_of_at_most(MAX_RULES, statement.system.rules().iter(), |(id, rule)| notation.rule(id, rule));
    let variables = notation.used_variables();
    let mut legend = match variables.len() {
        0 => text!["There are no variables."],
        count => {
            let names = Text::joined(variables.into_iter().map(Span::Variable), ", ");
            text![
                plural(count, "The only variable, here and below, is ", "The variables, here and below, are "),
                names,
                "."
            ]
        }
    };
    if notation.has_towers.get() {
        legend.push(" An exponent on a symbol says how often it is applied.");
    }
    if notation.has_elisions.get() {
        legend.push(" Dots stand for parts of a formula that are too large to show.");
    }
    out.say(legend);
    Section { depth: 0, heading: text!["System"], blocks: out.blocks }
}
