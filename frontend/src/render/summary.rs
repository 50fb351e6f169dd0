//! The whole document: the result in words, the system, and the proof, the disproof or what is open.

use surely_formats::Diagnostic;
use surely_kernel::Theorem;
use surely_kernel::certificate::Evidence;
use surely_kernel::rules::witnesses::slow_witness::{Delay, Shown};
use surely_kernel::terms::{Symbol, Term};

use super::document::{Document, Section};
use super::inline::{Span, Text, literal, plural};
use super::notation::Notation;
use super::writer::Writer;
use super::{Finding, Report, claim, constants, delay, disproof, entry_points, headline, maybe, proof, steps, trees};

/// The most rules of the user's system that are shown.
const MAX_RULES: usize = 500;

/// The names for a report, which keep clear of the symbols that its certificate introduces.
pub(super) fn notation(report: &Report) -> Notation {
    let all_evidence = || report.theorem().into_iter().flat_map(Theorem::all_evidence);
    let from = report.statement.from.as_ref();
    let symbols = all_evidence().flat_map(symbols_of).chain(symbols_in(from.into_iter()));
    let mut notation = Notation::new(report.statement.system.rules(), symbols);
    for evidence in all_evidence() {
        match evidence {
            Evidence::Proof(_) => {}
            Evidence::Disproof(disproof) => trees::declare_powers(&mut notation, &disproof.contexts),
            Evidence::Delay(delay) => trees::declare_powers(&mut notation, &delay.contexts),
        }
    }
    if let Some(term) = from {
        notation.name_variables(term, report.variables);
    }
    notation
}

fn symbols_of(evidence: &Evidence) -> Vec<&Symbol> {
    match evidence {
        Evidence::Proof(proof) => proof.iter().flat_map(|inference| steps::new_symbols(&inference.step)).collect(),
        Evidence::Disproof(own) => symbols_in(disproof::terms(own)).collect(),
        Evidence::Delay(own) => symbols_in(delay::terms(own)).collect(),
    }
}

fn symbols_in<'a>(terms: impl Iterator<Item = &'a Term>) -> impl Iterator<Item = &'a Symbol> {
    terms.flat_map(Term::subterms).filter_map(Term::root)
}

pub(super) fn document(report: &Report) -> Document {
    let notation = notation(report);
    let mut summary = Writer::new(&notation);
    summary.say(claim::of(&notation, report));
    if let Some(variables) = claim::variables(&notation, report) {
        summary.say(variables);
    }
    let body = match &report.finding {
        Finding::Decided { theorem, .. } => {
            remarks(&mut summary, report, theorem);
            theorem.all_evidence().flat_map(|evidence| sections(&notation, report, evidence)).collect()
        }
        Finding::Open { goals, tried, other_strategy, .. } => {
            if let Some(verdict) = other_strategy {
                summary.say(maybe::other_strategy(report.question, *verdict));
            }
            maybe::sections(&notation, goals, tried)
        }
    };
    let sections = std::iter::once(system(&notation, report)).chain(body).collect();
    Document { headline: headline(report.question, report.theorem()), summary: summary.blocks, sections }
}

/// What follows the claim of a theorem.
fn remarks(out: &mut Writer, report: &Report, theorem: &Theorem) {
    constants::in_words(report, constants::steps(out.notation, theorem)).into_iter().for_each(|text| out.say(text));
    let start = start_of(theorem.evidence()).filter(|_| report.statement.from.is_none());
    if let Some(text) =
        start.and_then(|start| entry_points::suggestion(out.notation, report.statement.system.rules(), start))
    {
        out.say(text);
    }
    if let Some((line, _)) = report.warnings.first().and_then(Diagnostic::place) {
        let (were, first) =
            if report.warnings.len() == 1 { ("was a warning", "on") } else { ("were warnings", "the first on") };
        out.say(text![
            "There ",
            were,
            " about the file, ",
            first,
            " line ",
            line,
            ". The verdict is about the system as it was read, so compare the rules below with what you meant."
        ]);
    }
    out.say(basis(theorem));
}

/// The term from which a scheduler may run for ever, or takes infinitely many steps on average.
pub(super) fn start_of(evidence: &Evidence) -> Option<&Term> {
    match evidence {
        Evidence::Disproof(disproof) => Some(&disproof.start),
        Evidence::Delay(Delay { shows: Shown::Infinite(tree, _), .. }) => Some(&tree.nodes[0].term),
        Evidence::Proof(_) | Evidence::Delay(_) => None,
    }
}

fn sections(notation: &Notation, report: &Report, evidence: &Evidence) -> Vec<Section> {
    match evidence {
        Evidence::Proof(proof) => proof::sections(notation, proof),
        Evidence::Disproof(own) => disproof::sections(notation, report.statement, own),
        Evidence::Delay(own) => delay::sections(notation, report.statement, own),
    }
}

fn basis(theorem: &Theorem) -> Text {
    let rules = theorem.rules_used();
    if rules.is_empty() {
        let has_rules = !theorem.subject().system.rules().is_empty();
        return text![if has_rules { "That needs no proof." } else { "It has no rules." }];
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
